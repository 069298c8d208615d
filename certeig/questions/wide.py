"""What is left to try when a ball's own radii keep its discs from answering a question."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from ..arith.balls import ZERO
from ..arith.decimals import floor_log10
from ..balls.positivity import BREAKDOWNS
from ..balls.separation import Separator
from ..balls.signs import Count
from ..certify.regions import Circle, HalfPlane, Interval, Region
from ..engine.problem import working_on
from ..limits import Run
from ..solution import WholeSolution
from . import answers
from .answers import Answer, Range
from .catalogue import Question
from .factoring import from_count

_LARGEST_FOR_RICCATI = 500  # It costs eight times the eigenvectors of the matrix.
_BISECTIONS, _BISECTION_WORK = 10, 10**7  # The most steps, and the most n³ for all of them together.
_SHOWN_DIGITS = 6  # Of the width of a range.


class WideBall:
    def __init__(self, spectrum: WholeSolution, run: Run | None) -> None:
        subject, self._known = spectrum.proof.subject, spectrum.sharpening
        self._problem = replace(spectrum.problem, A=subject.A, B=subject.B, run=run or spectrum.problem.run)
        self._n = subject.A.n

    @cached_property
    def _separator(self) -> Separator:
        return Separator(self._problem)

    def improved(self, question: Question, answer: Answer) -> Answer:
        with working_on(self._problem, []), suppress(*BREAKDOWNS):
            if question.region is not None:
                found = (from_count(question, count, self._n) for count in self._counts(question.region))
                return next(filter(None, found), answer)
            if answer.name in _LEVEL_SETS and not all(disc.single for disc in answer.blockers):
                return self._narrowed(answer)
        return answer

    def _counts(self, region: Region, costly: bool = True) -> Iterator[Count]:
        """From the cheapest witness to the dearest."""
        for similarity in self._known.similarities:
            if count := similarity.count(region):
                yield count
        if isinstance(region, Interval) or (isinstance(region, Circle) and not region.radius):
            return
        if count := self._separator.by_numerical_range(region):
            yield count
        if costly and self._n <= _LARGEST_FOR_RICCATI and (count := self._separator.by_riccati(region)):
            yield count

    def _narrowed(self, answer: Answer) -> Answer:
        """Move each end of the range towards the midpoint's value, as far as a count allows."""
        level_set, measure = _LEVEL_SETS[answer.name]
        (low, high), counts = answer.value, {}
        centre = Fraction(float(measure(np.linalg.eigvals(self._separator.rough)).max()))
        step = Fraction(10) ** (floor_log10(high - low) - _SHOWN_DIGITS)

        def moved(key: str, end: Fraction, sign: int, proves: Callable[[Count], bool]) -> Fraction:
            def attempt(at: Fraction, costly: bool) -> Fraction | None:
                at = sign * step * (sign * at // step + 1)
                if not low < at < high or (answer.name == "spectral_radius" and at <= 0):
                    return None
                count = next(filter(proves, self._counts(level_set(at, key == "high"), costly)), None)
                if count is not None:
                    counts[key] = count.witness
                return count and at

            for at in sorted(self._known_ends(answer.name, sign), key=lambda at: sign * at):
                if (proved := attempt(at, costly=False)) is not None:
                    end = proved
                    break
            unproved = centre
            for _ in range(min(_BISECTIONS, _BISECTION_WORK // self._n**3)):
                proved = attempt(middle := (end + unproved) / 2, costly=True)
                end, unproved = (end, middle) if proved is None else (proved, unproved)
            return end

        high = moved("high", high, 1, lambda count: count.least == self._n)
        low = moved("low", low, -1, lambda count: count.most < self._n)
        return replace(answers.range_answer(answer.name, Range(low, high)), counts=counts)

    def _known_ends(self, name: str, sign: int) -> list[Fraction]:
        """Those of the rectangle, and of Gershgorin's discs."""
        if name == "spectral_abscissa":
            side = "left" if sign > 0 else "right"
            return [fence.at for fence in self._known.fences if fence.side == side]
        ranges = (answers.spectral_radius(s.discs(), _SHOWN_DIGITS).value for s in self._known.similarities)
        return [bounds.high for bounds in ranges if sign > 0]


_LEVEL_SETS: dict[str, tuple[Callable[[Fraction, bool], Region], Callable[[np.ndarray], np.ndarray]]] = {
    "spectral_abscissa": (lambda at, closed: HalfPlane("left", at, closed), np.real),
    "spectral_radius": (lambda radius, closed: Circle(ZERO, ZERO, radius, closed), np.abs),
}
