"""Whether a given pair is an approximate eigenpair à la Smale (Theorems V8 and V10)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from flint import arb

from ..approx.inverse import NoConvergence
from ..arith.balls import precision, to_arb
from ..arith.bounds import power_of_two
from ..certify.exact import Value
from ..errors import NotCertified
from ..report.validation import Verdict
from .given import Given
from .intervals import ORIGIN, arcsine, around, between, hypot, root, separation
from .newton import Point, StepWitness, has_no_iterate, newton_step, starting_point
from .pair_errors import PairErrors
from .truth import Truth

_NEWTON_WORK = 4 * 10**9  # Σ n³ over all steps: what is spent unless there is a time limit.
_PLAIN_BITS = 256  # Past this precision, a step is charged more.
_MARGIN = 1 + 2.0**-20  # Room for the checker's rounding.


@dataclass(frozen=True)
class Ruling:
    verdict: Verdict
    reason: str
    disc: int | None = None
    """For a certified pair, that of the associated eigenpair."""
    start: Value | None = None
    steps: tuple[StepWitness, ...] = ()


NEEDS_PRECISION = Ruling("undecided", "the enclosures of Newton's iterates were too wide to decide")
_OUT_OF_WORK = Ruling("undecided", "the work allowed for Newton's iterates ran out; a time limit replaces it")
_OUT_OF_TIME = Ruling("undecided", "the time ran out before Newton's iterates were followed")
_NO_ITERATE = Ruling("refuted", "the first Newton iterate does not exist")
_AT_INFINITY = Ruling(
    "undecided", "Newton's iterates are not followed towards a multiple infinite eigenvalue"
)
_NONE_SIMPLE = Ruling("refuted", "no eigenvalue is simple")


class Judge:
    """Rules on each pair. Refutations and the work that is left last from one spectrum to the next."""

    def __init__(self, given: Given, timed: bool, shifted: bool = False) -> None:
        """If `shifted`, the eigenvalue 0 stands for infinity."""
        self._shifted = shifted
        self._given, self._work = given, math.inf if timed else _NEWTON_WORK
        self._refuted: dict[int, Ruling] = {}

    def rule(self, truth: Truth, errors: dict[int, PairErrors]) -> list[Ruling]:
        candidates = [j for j, disc in enumerate(truth.discs) if disc.kind != "multiple"]
        rulings = []
        for index in range(len(self._given.values)):
            if fault := self._given.fault(index):
                ruling = Ruling("refuted", fault)
            elif self._given.vectors is None:
                ruling = Ruling("undecided", "no vector was given")
            elif not candidates:
                ruling = _NONE_SIMPLE
            elif self._shifted and truth.discs[j := errors[index].disc].count > 1 and truth.holds(j, ORIGIN):
                ruling = _AT_INFINITY
            else:
                known = self._refuted.get(index) or _at_once(truth, self._given.numbers[index], errors[index])
                ruling = known or self._follow(truth, index, candidates)
            if ruling.verdict == "refuted":
                self._refuted[index] = ruling
            rulings.append(ruling)
        return rulings

    def _follow(self, truth: Truth, index: int, candidates: list[int]) -> Ruling:
        assert self._given.vectors is not None
        cost = truth.n**3 * max(1, truth.bits // _PLAIN_BITS) ** 2
        if interrupted := self._interruption(truth, index, cost):
            return interrupted
        value, vector = self._given.numbers[index], self._given.vectors.columns([index])
        start = point = starting_point(value, vector, truth.operator)
        first = _Distances(truth, point)
        unbroken, kept, steps = set(candidates), set(candidates), []
        for k in range(1, truth.bits.bit_length()):
            if interrupted := self._interruption(truth, index, cost):
                return interrupted
            self._work -= cost
            try:
                point, step = newton_step(truth.operator, point, truth.bits)
            except NoConvergence:
                exact = k == 1 and truth.proof.subject.is_exact
                singular = exact and has_no_iterate(truth.A, truth.B, value, vector)
                return _NO_ITERATE if singular else NEEDS_PRECISION
            steps.append(step)
            current, gaps = _Distances(truth, point), np.abs(truth.centres - truth.scaled([point.value]))
            for j in sorted(unbroken, key=gaps.__getitem__):
                distance, allowed = current.total(j), first.total(j) * power_of_two(1 - 2**k)
                if distance > allowed:
                    unbroken.remove(j)
                elif not _MARGIN * distance <= allowed:
                    kept.discard(j)
                elif j in kept and _is_in_basin(truth, j, *current.parts(j), k):
                    reason = f"Smale's inequality holds up to iterate {k}, and the basin theorem takes over"
                    return Ruling("certified", reason, j, start.value, tuple(steps))
            if not unbroken:
                reason = f"by Newton iterate {k}, Smale's inequality has failed for every simple eigenpair"
                return Ruling("refuted", reason)
        return NEEDS_PRECISION

    def _interruption(self, truth: Truth, index: int, cost: int) -> Ruling | None:
        try:
            truth.problem.run.tick("following Newton's iterates", index / len(self._given.values))
        except NotCertified:
            return _OUT_OF_TIME
        return _OUT_OF_WORK if self._work < cost else None


def _at_once(truth: Truth, value: Value, errors: PairErrors) -> Ruling | None:
    assert errors.angle is not None and errors.residual is not None
    j = errors.disc
    if truth.discs[j].kind == "multiple" and errors.residual.size.is_zero() and truth.holds(j, value):
        return _NO_ITERATE
    if truth.n == 1:
        return Ruling("certified", "Newton's method solves a 1×1 problem in one step", j)
    if _is_in_basin(truth, j, errors.value_error, errors.angle.size, 0):
        return Ruling("certified", "the basin theorem applies", j)
    return None


def _is_in_basin(truth: Truth, j: int, gap: arb, angle: arb, k: int) -> bool:
    """Whether Theorem V8 at iterate k gives Smale's inequality for every later iterate."""
    if (bound := truth.discs[j].mu) is None:
        return False
    mu, allowed = to_arb(bound), power_of_two(-(2**k)) / (3 * _MARGIN)
    if not mu * gap / truth.norm <= allowed:
        return False
    return bool((1 + mu) * angle <= allowed or truth.projector_bound(j) * angle <= allowed)


class _Distances:
    """Balls that hold the distances from one iterate to every eigenpair of a disc."""

    def __init__(self, truth: Truth, point: Point) -> None:
        self._truth, self._point, w = truth, point, point.vector
        self._products = (w.H @ truth.proof.basis.X).to_acbs()
        self._square = (w.H @ w).to_acbs()[0].real

    def parts(self, j: int) -> tuple[arb, arb]:
        """The distance between the values, and the angle."""
        truth, point, column = self._truth, self._point, self._truth.span(j).start
        gap = around(separation(point.value, truth.centre(j)), truth.radii[j] + point.value_error)
        if truth.discs[j].count > 1:
            return gap, between(arb(0), arb.pi() / 2)
        with precision(2 * truth.bits):
            product, square = abs(self._products[column]), truth.basis_squares[column]
            sine = root(1 - product * product / (square * self._square))
        tilt = to_arb(truth.discs[j].vector_radius) / square.sqrt() + point.vector_error / self._square.sqrt()
        return gap, arcsine(around(sine, tilt))

    def total(self, j: int) -> arb:
        gap, angle = self.parts(j)
        return hypot(gap / self._truth.norm, angle)
