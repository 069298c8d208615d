"""All that is found out about a solver's output, at the precision that it takes."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import arb

from ..arith.balls import midpoint, precision, to_arb
from ..arith.bounds import BOUND_BITS
from ..certify.spectrum import SpectrumProof
from ..engine.problem import Problem
from ..errors import NotCertified
from ..guard import guarded
from ..report.validation import Diagnosis
from ..solution import unhurried
from .clusters import tally
from .given import Given
from .hints import find_hints
from .intervals import may_vanish, quotient
from .pair_errors import PairErrors, enclose_errors
from .residuals import Residual
from .sensitivity import Sensitivity, power
from .sharpening import first_truth, refined, tightened
from .shifted import Shift, Unshifted
from .smale import NEEDS_PRECISION, Judge, Ruling
from .truth import Truth

_ILL_CONDITIONED = 10**4  # μ/n. The μ of a random matrix stays far below this.


@dataclass(frozen=True)
class Findings:
    """Callers set the Arb precision to BOUND_BITS."""

    truth: Truth
    given: Given
    tolerance: arb
    errors: dict[int, PairErrors]
    rulings: list[Ruling]
    shift: Shift | None = None
    """For a singular B. All the above is then about the reduced pencil."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Arb's balls do not pickle, so they are measured again. The deadline is left behind."""
        problem = unhurried(self.truth.problem)
        tolerance = midpoint(self.tolerance)
        return _restored, (problem, self.truth.proof, self.given, tolerance, self.rulings, self.shift)

    @cached_property
    def unshifted(self) -> Unshifted | None:
        return Unshifted(self.shift, self.truth) if self.shift else None

    def residual(self, index: int) -> Residual | None:
        """For the matrix or the pencil as it was given."""
        found = self.errors[index].residual
        return self.unshifted.residual(index, found) if self.unshifted and found else found

    @cached_property
    def sensitivity(self) -> Sensitivity:
        return Sensitivity(self.truth)

    @cached_property
    def diagnoses(self) -> list[Diagnosis]:
        return [self._diagnose(index) for index in range(len(self.rulings))]

    def _diagnose(self, index: int) -> Diagnosis:
        if self.given.fault(index):
            return "invalid"
        if not self._is_stable(index):
            return "unstable"
        pair, residual = self.errors[index], self.residual(index)
        if residual is not None and not residual.backward_error <= self.tolerance:
            return "unknown"
        disc = self.truth.discs[pair.disc]
        if disc.kind == "multiple":
            return "multiple"
        if disc.mu is None or len(pair.cluster) > 1:
            return "ill-conditioned"
        most = _ILL_CONDITIONED * self.truth.n
        if disc.mu <= most:
            return "good"
        amplified = pair.angle and pair.residual and pair.angle.size > most * pair.residual.backward_error
        return (
            "ill-conditioned"
            if amplified or power(self.sensitivity.log_mu_floors[pair.disc]) > most
            else "good"
        )

    def _is_stable(self, index: int) -> bool:
        """Whether the backward error may be within the tolerance. Without a vector it is estimated."""
        pair, residual = self.errors[index], self.residual(index)
        if residual is not None:
            return not residual.backward_error > self.tolerance
        return self.sensitivity.can_reach(self.given.numbers[index], pair.value_error, self.tolerance)

    @cached_property
    def sound(self) -> list[bool]:
        return [self._is_sound(index) for index in range(len(self.rulings))]

    def _is_sound(self, index: int) -> bool:
        diagnosis, verdict = self.diagnoses[index], self.rulings[index].verdict
        if diagnosis in ("invalid", "unstable", "unknown"):
            return False
        pair, half_the_digits = self.errors[index], self.tolerance.sqrt()
        if verdict == "certified" or diagnosis == "multiple":
            return True
        accurate = quotient(pair.value_error, self.truth.norm) <= half_the_digits
        accurate = accurate and (pair.cluster_angle is None or pair.cluster_angle.size <= half_the_digits)
        return bool(accurate) and (verdict == "undecided" or len(pair.cluster) > 1)

    @cached_property
    def tally(self) -> tuple[list[int], list[int]]:
        """The discs of the missed finite eigenvalues, and the indices of the repeated pairs."""
        order = sorted(self.errors, key=lambda index: self.diagnoses[index] in ("invalid", "unstable"))
        places = {index: (self.errors[index].disc, self.errors[index].cluster) for index in order}
        missed, repeats = tally(self.truth, places, self.given.vectors, float(self.tolerance))
        return [j for j in missed if not self.unshifted or j in self.unshifted.discs], repeats

    @cached_property
    def notes(self) -> list[str]:
        unstable = [index for index, diagnosis in enumerate(self.diagnoses) if diagnosis == "unstable"]
        return self.given.notes + find_hints(self.truth, self.given, unstable)


@guarded
def _restored(
    problem: Problem,
    proof: SpectrumProof,
    given: Given,
    allowed: Fraction,
    rulings: list[Ruling],
    shift: Shift | None = None,
) -> Findings:
    with precision(BOUND_BITS):
        truth, tolerance = Truth(problem, proof), to_arb(allowed)
        return Findings(truth, given, tolerance, enclose_errors(truth, given, tolerance), rulings, shift)


def examine(problem: Problem, given: Given, tolerance: arb) -> Findings:
    """Sharpen the spectrum until every enclosure is sharp and every verdict is known."""
    try:
        shift, first = None, first_truth(problem, given)
    except NotCertified as failure:
        if failure.reason != "singular-b":
            raise
        shift, first = Shift.start(problem, given)
        given = shift.moved()
    truth = first
    judge = Judge(given, problem.run.seconds_left() is not None, shift is not None)
    while True:  # `refined` has a limit.
        errors = enclose_errors(truth, given, tolerance)
        rulings = None
        blurred = sorted({pair.disc for pair in errors.values() if not pair.is_settled(given.bits)})
        if not blurred:
            rulings = judge.rule(truth, errors)
            if NEEDS_PRECISION not in rulings:
                break
        guesses = [given.numbers[index] for index, pair in errors.items() if may_vanish(pair.value_error)]
        finer = (tightened(truth, blurred) if truth is first else None) or refined(truth, guesses)
        if finer is None:
            break
        truth = finer
    return Findings(truth, given, tolerance, errors, rulings or judge.rule(truth, errors), shift)
