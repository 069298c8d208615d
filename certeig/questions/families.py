"""Statements about a family: proved for every parameter, or refuted at one."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from ..arith.balls import precision
from ..arith.bounds import BOUND_BITS
from ..arith.decimals import floor_log10
from ..certify.family import Box, Family, Ranges
from ..certify.ordered import not_definite
from ..certify.regions import Circle, Interval
from ..engine.problem import Problem
from ..errors import InputError, NotCertified, replacing_partial
from ..families.counts import Counting
from ..families.piece import Piece
from ..families.ranges import BUDGET, Quantity, Ranging
from ..families.survey import Survey, merged
from ..limits import Run
from ..report.families import about
from ..solution import solve_all
from . import answers
from .answers import Answer, Range
from .catalogue import Question
from .deciding import Decision, decide, decide_cheaply

RANGE_DIGITS = 6
"""By default each end of a range is this near to a value that is attained, relative to the larger end."""

_LEAVE_OUT = "Leave that place out of the domain."
_POINT_DIGITS = 15
_MOST_POINTS = 128  # Each is a whole proof about one matrix.
_SCAN = 64  # Points at which an eigenvalue is looked for, to draw a circle round it.


@dataclass(frozen=True)
class Covered:
    """An answer for every parameter outside the boxes that are `left`."""

    family: Family
    answer: Answer
    hermitian: bool
    cover: Callable[[], dict[str, Any]]
    pieces: int
    left: list[Ranges] = field(default_factory=list)


@dataclass(frozen=True)
class Refuted:
    """The answers at some points: one that is false, or two counts that differ."""

    family: Family
    points: list[tuple[Box, Decision]]


def decide_family(
    family: Family, question: Question, digits: int | None, run: Run, executor: Executor | None
) -> Covered | Refuted:
    if family.n < question.least_n:
        raise InputError(f"this statement needs matrices of size {question.least_n} or more")
    survey = Survey(family, run, executor, digits or _POINT_DIGITS)
    with precision(BOUND_BITS), run.in_charge():
        if question.name in ("count", "all_in", "inertia"):
            return _Counter(survey, question).decide()
        if question.quantity is None:
            raise InputError("a family takes counts, stability, definiteness and the ranges of a spectrum")
        return _range(survey, question, digits)


class _Counter:
    def __init__(self, survey: Survey, question: Question) -> None:
        self._survey, self._family, self._region = survey, survey.family, question.region or answers.POSITIVE
        self._hermitian = isinstance(self._region, Interval)
        self._question = replace(question, hermitian=self._hermitian, restricted=True)
        self._points: dict[Ranges, tuple[Box, Decision] | None] = {}
        self._refuted: Refuted | None = None
        if self._hermitian and not self._family.is_hermitian:
            raise InputError("this statement needs a family that is exactly Hermitian at every parameter")
        if self._hermitian and self._family.symbolic and not question.restricted:
            raise InputError(
                "the family has symbolic entries; if you know it to be Hermitian, pass hermitian=True"
            )
        wanted = self._family.n if question.name == "all_in" else None
        self._counting = Counting(survey, self._region, wanted, self._suspect)

    def decide(self) -> Covered | Refuted:
        counting = self._counting
        with replacing_partial(lambda _: self._covered()):
            counting.run()
            for piece in [] if self._refuted else counting.stuck[: _MOST_POINTS // 16]:
                if any(map(self._suspect, [piece.box.simplest, *piece.box.corners])):
                    break
        if self._refuted:
            return self._refuted
        if counting.left:
            trouble = f"an eigenvalue may be on the boundary of {self._region}"
            remedy = "It may be exactly on it: move the boundary, or leave that place out of the domain."
            raise undecided(self._family, counting.stuck, trouble, remedy, self._covered())
        if (covered := self._covered()) is None:
            raise not_definite()
        return covered

    def _covered(self) -> Covered | None:
        counting, n, name = self._counting, self._family.n, self._question.name
        if counting.wanted is None or not counting.proved or (cover := counting.witness()) is None:
            return None
        answer = answers.count_answer(self._region, counting.wanted)
        if name != "count":
            answer = (
                answers.all_in_answer(self._region, True)
                if name == "all_in"
                else answers.inertia_answer(counting.wanted, n - counting.wanted, 0)
            )
        return Covered(
            self._family, answer, self._hermitian, cover, len(counting.proved), merged(counting.left)
        )

    def _suspect(self, point: Box) -> bool:
        """Whether a proof at this point refutes the statement."""
        found = self._at(point)
        if found is not None and self._question.name == "all_in":
            self._refuted = Refuted(self._family, [found]) if found[1].answer.value is False else None
        elif found is not None:
            others = [piece.box.centre for piece in self._counting.proved[:1]]
            known = [*map(self._at, others), *self._points.values()]
            other = next((one for one in known if one and one[1].answer.value != found[1].answer.value), None)
            self._refuted = other and Refuted(self._family, [other, found])
        return self._refuted is not None

    def _at(self, point: Box) -> tuple[Box, Decision] | None:
        if point.ranges not in self._points and len(self._points) < _MOST_POINTS:
            self._points[point.ranges] = None
            problem = Problem(*self._family.member(point), _POINT_DIGITS, self._survey.run)
            try:
                decision = decide_cheaply(problem, self._question) or decide(
                    solve_all(problem).sharpened(problem.run), self._question, problem.run
                )
                self._points[point.ranges] = point, decision
            except NotCertified as failure:
                if failure.reason == "time-limit":
                    raise
        return self._points.get(point.ranges)


def _range(survey: Survey, question: Question, digits: int | None) -> Covered:
    assert question.quantity is not None
    name, region = question.quantity, question.gap_region
    if name == "gap" and region is None:
        assert question.near is not None
        region = _circle_round(survey, complex(*question.near))
    ranging = Ranging(
        survey, Quantity(name, region), digits or RANGE_DIGITS, float("inf") if digits else BUDGET
    )

    def covered(_: object = None) -> Covered | None:
        if not ranging.proved:
            return None
        value = _outward(Range(*ranging.bounds), digits or RANGE_DIGITS)
        words = f"the distance from the eigenvalues in {region} to the nearest other lies in {value}"
        answer = answers.range_answer(name, value) if region is None else Answer(name, value, words, region)
        cover = partial(survey.witness, ranging.proved, ranging.left)
        return Covered(survey.family, answer, False, cover, len(ranging.proved), merged(ranging.left))

    with replacing_partial(covered):
        ranging.run()
    if ranging.left:
        trouble, remedy = "the eigenvalues could not be enclosed", _LEAVE_OUT
        if region is not None:
            trouble = f"{region} may hold all eigenvalues or none, or have one on its edge"
            remedy = "Choose another disc, or leave that place out of the domain."
        raise undecided(survey.family, ranging.stuck, trouble, remedy, covered())
    found = covered()
    assert found is not None
    return found


def _outward(bounds: Range, digits: int) -> Range:
    """Each end is an extreme, so it keeps its digits however wide the range is."""
    size = max(map(abs, bounds))
    step = Fraction(10) ** (floor_log10(size) - digits - 1) if size else Fraction(1)
    return Range(bounds.low // step * step, -(-bounds.high // step) * step)


def _circle_round(survey: Survey, near: complex) -> Circle:
    """One that seems to hold the eigenvalue nearest to a point, and no other, at every parameter."""
    own: list[complex] = []
    others: list[complex] = []
    roots = survey.family.roots()
    steps = max(2, round((_SCAN / len(roots)) ** (1 / len(survey.family.ranges))))
    for root in roots:
        shares = [Fraction(k, steps) for k in range(steps + 1)]
        axes = [[low + (high - low) * share for share in shares] for low, high in root.ranges]
        for point in product(*axes):
            survey.run.tick("looking for the gap")
            (piece,) = survey.examine([(root.point(point), False)])
            values = sorted(piece.values, key=lambda z: abs(z - near))
            own, others = own + values[:1], others + values[1:]
    if own:
        z = np.array(own, complex)
        centre = complex(z.real.min() + z.real.max(), z.imag.min() + z.imag.max()) / 2
        inner, outer = np.abs(z - centre).max(), np.abs(np.array(others) - centre).min()
        if inner < outer:
            step = Fraction(10) ** floor_log10(Fraction(outer - inner) / 16)
            re, im, radius = (
                round(Fraction(x) / step) * step for x in (centre.real, centre.imag, (inner + outer) / 2)
            )
            return Circle(re, im, radius, closed=True)
    raise NotCertified(
        "undecided",
        "no circle was found that keeps that eigenvalue apart from the others",
        "Give a centre and a radius.",
    )


def undecided(
    family: Family, stuck: list[Piece], trouble: str, remedy: str, partial: Covered | None
) -> NotCertified:
    boxes = merged([piece.box for piece in stuck])
    where = about(family, boxes[0]) + (f", and in {len(boxes) - 1} more places" if boxes[1:] else "")
    if stuck[0].discs is None and family.B is not None:
        trouble, remedy = "B may be singular", _LEAVE_OUT
    if stuck[0].is_saturated:
        remedy = "The coefficients' radii are too wide for our bounds there: narrow them."
    return NotCertified("undecided", f"for {where}, {trouble}", remedy, partial)
