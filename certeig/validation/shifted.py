"""Validating against a pencil with a singular B. A given ζ is judged as 1/(ζ − σ), and infinity as 0 (R2)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from flint import arb

from ..arith.balls import ZERO
from ..certify.spectrum import Disc
from ..engine.problem import Problem
from ..reductions.polynomial import ORIGIN, Job, Reduced, solve_polynomial
from .given import Given
from .intervals import quotient, separation
from .residuals import Cleared, Residual
from .truth import Truth


@dataclass(frozen=True)
class Shift:
    """The pencil's first solution, and the solver's output as it was given."""

    first: Reduced
    given: Given

    @classmethod
    def start(cls, problem: Problem, given: Given) -> tuple[Shift, Truth]:
        reduced = solve_polynomial(Job.of_pencil(problem), frozenset(given.numbers.values()))
        return cls(reduced, given), Truth(replace(reduced.problem, run=problem.run), reduced.proof)

    def moved(self) -> Given:
        """The output as eigenpairs of the reduced pencil."""
        values = [
            ORIGIN if index in self.given.infinite else value and self.first.plan.source(value)
            for index, value in enumerate(self.given.values)
        ]
        return replace(self.given, values=values, value_doubles=None, infinite=frozenset())


class Unshifted:
    """Turns what is found about the reduced pencil into the terms of A and B."""

    def __init__(self, shift: Shift, truth: Truth) -> None:
        self.solution = solution = replace(shift.first, problem=truth.problem).with_proof(truth.proof)
        self.given = shift.given
        self.discs: dict[int, Disc] = {disc.block: disc for disc in solution.discs}
        """Those of the finite eigenvalues, by their index in the truth."""

    @cached_property
    def _norms(self) -> list[arb]:
        return [Cleared(matrix).norm for matrix in self.solution.polynomial.coefficients]

    def residual(self, index: int, reduced: Residual) -> Residual:
        """As Bw − (A − σB)w/(ζ − σ) is (ζB − A)w/(ζ − σ). At infinity it is Bw, and is measured by ‖B‖."""
        a, b = self._norms
        if index in self.given.infinite:
            return Residual(reduced.size, quotient(reduced.size, b))
        value = self.given.numbers[index]
        size = reduced.size * separation(value, (self.solution.plan.reduction.shift or ZERO, ZERO))
        return Residual(size, quotient(size, a + separation(value) * b))
