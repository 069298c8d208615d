"""The range of the spectral abscissa, the spectral radius or a gap over all parameters."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from fractions import Fraction
from itertools import count, product

import numpy as np

from ..certify.family import Box
from ..certify.moving import Bounds, MovingDiscs
from ..certify.regions import Region
from .piece import Piece
from .survey import Job, Survey

BUDGET = 1000
"""The most pieces that are spent on narrowing a range, unless its digits were asked for."""

MOST_DIGITS = 12
"""The values that are attained are estimated in doubles, and so are the distances between discs."""

_PRECISE_SHARE = 8  # A frame is made precise if rounding causes one part in so many of the tolerance.


class Quantity:
    """Rigorous bounds on a piece, and estimates at a point."""

    def __init__(self, name: str, region: Region | None) -> None:
        self.name, self._region = name, region

    def bounds(self, discs: MovingDiscs) -> Bounds | None:
        if self._region is None:
            return discs.abscissa() if self.name == "spectral_abscissa" else discs.spectral_radius()
        sides = discs.sides(self._region)
        return None if set(sides) != {True, False} else discs.gap(np.array(sides))

    def is_missing(self, piece: Piece) -> bool:
        """Whether there is no gap to measure, since all eigenvalues are on one side of the region's edge."""
        if self._region is None or piece.discs is None:
            return False
        return set(piece.discs.sides(self._region)) in ({True}, {False})

    def attained(self, discs: MovingDiscs) -> tuple[Fraction, Fraction]:
        """About an upper bound on the least value on the piece, and a lower bound on the greatest."""
        measure: Callable[[np.ndarray], np.ndarray] = np.real if self.name == "spectral_abscissa" else np.abs
        points, radii = np.array([complex(*centre) for centre in discs.centres]), discs.radii
        lows, highs = [], []
        inside = None if self._region is None else np.array(discs.sides(self._region))
        for s in product((-1, 0, 1), repeat=len(discs.slopes)):
            z = points + np.array(s) @ discs.slopes
            if inside is None:
                lows.append((measure(z) + radii).max())
                highs.append((measure(z) - 2 * radii).max())
            else:
                between, reach = np.abs(z[inside, None] - z[~inside]), radii[inside, None] + radii[~inside]
                lows.append((between + 2 * reach).min())
                highs.append((between - reach).min())
        return Fraction(min(lows)), Fraction(max(highs))


class Ranging:
    """Halves the piece whose bounds reach farthest past the values that are attained."""

    def __init__(self, survey: Survey, quantity: Quantity, digits: int, budget: float) -> None:
        self.survey, self._quantity, self._digits, self._budget = survey, quantity, digits, budget
        self.stuck: list[Piece] = []
        self._proved: dict[int, tuple[Piece, Bounds]] = {}
        self._waiting: list[Job] = [(box, False) for box in survey.family.roots()]
        self._attained: tuple[Fraction, Fraction] | None = None
        self._lows: list[tuple[Fraction, int]] = []
        self._highs: list[tuple[Fraction, int]] = []
        self._serial = count()

    @property
    def proved(self) -> list[Piece]:
        return [piece for piece, _ in self._proved.values()]

    @property
    def left(self) -> list[Box]:
        return [piece.box for piece in self.stuck] + [box for box, _ in self._waiting]

    @property
    def bounds(self) -> Bounds:
        lows, highs = zip(*(bounds for _, bounds in self._proved.values()), strict=True)
        return min(lows), max(highs)

    def run(self) -> None:
        while self._waiting and not self.stuck:  # The survey limits the pieces.
            jobs = self._waiting[: self.survey.batch]
            pieces = self.survey.examine(jobs)
            del self._waiting[: len(jobs)]
            for piece in pieces:
                if not self._add(piece):
                    self._halve(piece)
        allowed = self.survey.run.limits.max_pieces - 2 * self.survey.batch
        last = min(self.survey.examined + self._budget, allowed)
        while not self.stuck and self.survey.examined < last and (chosen := self._worst()):
            self._narrow(chosen)

    def _halve(self, piece: Piece) -> None:
        if piece.is_saturated or self._quantity.is_missing(piece) or not self.survey.can_halve(piece):
            self.stuck.append(piece)
        else:
            self._waiting[:0] = [(half, piece.precise) for half in piece.box.halves(piece.axis)]

    def _add(self, piece: Piece, bounds: Bounds | None = None) -> bool:
        if piece.discs is None or (bounds := bounds or self._quantity.bounds(piece.discs)) is None:
            return False
        serial, (least, most) = next(self._serial), self._quantity.attained(piece.discs)
        self._proved[serial] = piece, bounds
        before = self._attained or (least, most)
        self._attained = min(least, before[0]), max(most, before[1])
        if self.survey.can_halve(piece) and not piece.is_saturated:
            heapq.heappush(self._lows, (bounds[0], serial))
            heapq.heappush(self._highs, (-bounds[1], serial))
        return True

    @property
    def _tolerance(self) -> Fraction:
        assert self._attained is not None
        return max(map(abs, self._attained)) / 10 ** min(self._digits, MOST_DIGITS)

    def _worst(self) -> list[int]:
        """The pieces that give each end, and those that are nearly as bad."""
        assert self._attained is not None
        chosen: set[int] = set()
        for heap, goal in ((self._lows, self._attained[0]), (self._highs, -self._attained[1])):
            limit = goal - self._tolerance
            most = self.survey.batch if heap is self._highs else self.survey.batch / 2
            while heap and heap[0][0] < limit and len(chosen) < most:
                end, serial = heapq.heappop(heap)
                if serial in self._proved:
                    chosen.add(serial)
                    limit = min(limit, (end + goal) / 2)
        return sorted(chosen)

    def _narrow(self, serials: list[int]) -> None:
        """A piece gives way to its halves only if both are proved, so the cover is whole at every moment."""
        parents, jobs = [self._proved[serial][0] for serial in serials], []
        for parent in parents:
            assert parent.radii is not None
            precise = parent.precise or _PRECISE_SHARE * parent.radii.from_rounding.max() > self._tolerance
            jobs += [
                (half, bool(precise and math.isfinite(parent.condition)))
                for half in parent.box.halves(parent.axis)
            ]
        halves = self.survey.examine(jobs)
        for k, serial in enumerate(serials):
            found = [self._covered(half) for half in halves[2 * k : 2 * k + 2]]
            if found[0] and found[1]:
                del self._proved[serial]
                for piece, bounds in found[0] + found[1]:
                    self._add(piece, bounds)

    def _covered(self, piece: Piece, depth: int = 2) -> list[tuple[Piece, Bounds]]:
        """The piece, or a few parts of it, if its middle was an unlucky place. Empty if that fails too."""
        if piece.discs is not None and (bounds := self._quantity.bounds(piece.discs)):
            return [(piece, bounds)]
        if not depth or self.survey.examined + 2 > self.survey.run.limits.max_pieces:
            return []
        halves = self.survey.examine([(half, False) for half in piece.box.halves(piece.axis)])
        first, second = (self._covered(half, depth - 1) for half in halves)
        return first + second if first and second else []
