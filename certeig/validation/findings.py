"""All that is found out about a solver's output, at the precision that it takes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from flint import arb

from ..engine.problem import Problem
from .clusters import is_nearly_eigenvalue, tally
from .conditions import Conditions, power
from .given import Given
from .hints import find_hints
from .intervals import log2_estimate, may_vanish, quotient
from .measure import Measured, measure
from .smale import NEEDS_PRECISION, Judge, Ruling
from .truth import Truth, first_truth

Diagnosis = Literal["good", "multiple", "ill-conditioned", "unstable", "invalid", "unknown"]

_ILL_CONDITIONED = 10**4  # μ/n. The μ of a random matrix stays far below this.


@dataclass(frozen=True)
class Findings:
    """Callers set the Arb precision to BOUND_BITS."""

    truth: Truth
    given: Given
    tolerance: arb
    measured: dict[int, Measured]
    rulings: list[Ruling]

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions(self.truth)

    @cached_property
    def diagnoses(self) -> list[Diagnosis]:
        return [self._diagnose(index) for index in range(len(self.rulings))]

    def _diagnose(self, index: int) -> Diagnosis:
        if self.given.fault(index):
            return "invalid"
        if not self._is_stable(index):
            return "unstable"
        pair = self.measured[index]
        if pair.residual is not None and not pair.residual.backward_error <= self.tolerance:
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
            "ill-conditioned" if amplified or power(self.conditions.log_floors[pair.disc]) > most else "good"
        )

    def _is_stable(self, index: int) -> bool:
        """Whether the backward error may be within the tolerance. Without a vector it is estimated."""
        pair, truth = self.measured[index], self.truth
        if pair.residual is not None:
            return not pair.residual.backward_error > self.tolerance
        change = self.tolerance * truth.norm
        if not pair.value_error > change:
            return True
        first_order = log2_estimate(change) + truth.log_conditions[pair.disc] + 4
        if truth.discs[pair.disc].count == 1 and log2_estimate(pair.value_error) > first_order:
            return False
        return is_nearly_eigenvalue(truth, truth.scaled([self.given.numbers[index]])[0], self.tolerance)

    @cached_property
    def sound(self) -> list[bool]:
        return [self._is_sound(index) for index in range(len(self.rulings))]

    def _is_sound(self, index: int) -> bool:
        diagnosis, verdict = self.diagnoses[index], self.rulings[index].verdict
        if diagnosis in ("invalid", "unstable", "unknown"):
            return False
        pair, half_the_digits = self.measured[index], self.tolerance.sqrt()
        if verdict == "certified" or diagnosis == "multiple":
            return True
        accurate = quotient(pair.value_error, self.truth.norm) <= half_the_digits
        accurate = accurate and (pair.cluster_angle is None or pair.cluster_angle.size <= half_the_digits)
        return bool(accurate) and (verdict == "undecided" or len(pair.cluster) > 1)

    @cached_property
    def tally(self) -> tuple[list[int], list[int]]:
        """The discs of the missed eigenvalues, and the indices of the repeated pairs."""
        order = sorted(self.measured, key=lambda index: self.diagnoses[index] in ("invalid", "unstable"))
        places = {index: (self.measured[index].disc, self.measured[index].cluster) for index in order}
        return tally(self.truth, places, self.given.vectors, float(self.tolerance))

    @cached_property
    def notes(self) -> list[str]:
        unstable = [index for index, diagnosis in enumerate(self.diagnoses) if diagnosis == "unstable"]
        return self.given.notes + find_hints(self.truth, self.given, unstable)


def examine(problem: Problem, given: Given, tolerance: arb) -> Findings:
    """Double the digits of the spectrum until every enclosure is sharp and every verdict is known."""
    truth, judge = first_truth(problem, given), Judge(given, problem.run.seconds_left() is not None)
    while True:  # `refined` has a limit.
        measured = measure(truth, given, tolerance)
        rulings = None
        if all(pair.is_settled(given.bits) for pair in measured.values()):
            rulings = judge.rule(truth, measured)
            if NEEDS_PRECISION not in rulings:
                break
        finer = truth.refined([given.numbers[i] for i, p in measured.items() if may_vanish(p.value_error)])
        if finer is None:
            break
        truth = finer
    return Findings(truth, given, tolerance, measured, rulings or judge.rule(truth, measured))
