"""Discs whose centres move linearly over a piece, and what they say of the eigenvalues (F2 and F3)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import product

import numpy as np

from ..arith.balls import ZERO
from ..arith.bounds import up
from .columns import members_of
from .doubles import FLOOR
from .family import Number
from .regions import Circle, Inclusion, Interval, Region
from .singular import root_above, root_below

Bounds = tuple[Fraction, Fraction]

_DISTANCE_ERROR = 2.0**-42  # Of the distance and the motion of two centres: K4, and a few roundings.
_ROOT_BITS = 200
_STRICTLY = 1 - Fraction(1, 2**_ROOT_BITS)  # The checker wants a distance that is strictly less.


def connected(touching: np.ndarray) -> list[np.ndarray]:
    """The components of a symmetric relation."""
    labels = np.arange(len(touching))
    while ((least := np.where(touching, labels, labels[:, None]).min(axis=1)) != labels).any():
        labels = least
    return [group for group in members_of(labels) if len(group)]


@dataclass(frozen=True)
class MovingDiscs:
    """Disc i has the centre centres[i] + Σ s_j·slopes[j, i], for |s_j| ≤ 1."""

    centres: list[Number]
    gaps: np.ndarray
    """The differences of the centres, each to a relative 2^−45."""
    slopes: np.ndarray
    radii: np.ndarray

    @cached_property
    def _slopes(self) -> list[list[Number]]:
        return [[(Fraction(z.real), Fraction(z.imag)) for z in own] for own in self.slopes.T.tolist()]

    def at(self, s: tuple[Fraction | int, ...]) -> list[Inclusion]:
        """The discs at one point of the piece."""
        discs = []
        for (re, im), slopes, radius in zip(self.centres, self._slopes, self.radii.tolist(), strict=True):
            for factor, (x, y) in zip(s, slopes, strict=True):
                re, im = re + factor * x, im + factor * y
            discs.append(Inclusion(re, im, Fraction(radius), 1, False, False))
        return discs

    @cached_property
    def corners(self) -> list[tuple[Inclusion, ...]]:
        """For each disc, its places at the corners of the piece. It stays in their convex hull."""
        return list(zip(*map(self.at, product((-1, 1), repeat=len(self.slopes))), strict=True))

    def still(self, radii: np.ndarray) -> MovingDiscs:
        """Other discs round the centres at the middle, for estimates."""
        return replace(self, slopes=self.slopes[:0], radii=radii)

    def sides(self, region: Region) -> list[bool | None]:
        """For each disc: True if it stays inside, False if outside. An interval needs real eigenvalues."""
        return [self._side(i, region) for i in range(len(self.centres))]

    def _side(self, i: int, region: Region) -> bool | None:
        if not isinstance(region, Circle):
            on_real_part = isinstance(region, Interval) or region.on_real_part
            swept = self._swept(i, 0 if on_real_part else 1)
            return region.holds(replace(swept, im=ZERO, real=True) if isinstance(region, Interval) else swept)
        if (side := region.holds(self._swept(i, 2))) is not None:
            return side
        if all(map(region.holds, self.corners[i])):
            return True
        along, square = self._along(i, region.re, region.im)
        reach = region.radius + Fraction(self.radii[i])
        return False if along > 0 and along**2 > reach**2 * square else None

    @cached_property
    def _reaches(self) -> np.ndarray:
        """How far each disc reaches from its middle: in the real part, in the imaginary part, and at all."""
        parts = np.array([self.slopes.real, self.slopes.imag, self.slopes])
        return (np.abs(parts).sum(axis=1) + self.radii) * (1 + _DISTANCE_ERROR)

    def _swept(self, i: int, direction: int) -> Inclusion:
        return Inclusion(*self.centres[i], Fraction(self._reaches[direction, i]), 1, False, False)

    def _along(self, i: int, re: Fraction, im: Fraction) -> tuple[Fraction, Fraction]:
        """F3: the centre stays at least along/√square from the point."""
        x, y = self.centres[i][0] - re, self.centres[i][1] - im
        square = x * x + y * y
        return square - sum(abs(x * u + y * v) for u, v in self._slopes[i]), square

    @cached_property
    def distances(self) -> tuple[np.ndarray, np.ndarray]:
        """Bounds from below and above on the distance between two centres, over the whole piece."""
        moves, size = self.slopes[:, :, None] - self.slopes[:, None], np.abs(self.gaps)
        error = _DISTANCE_ERROR * (size + np.abs(moves).sum(axis=0)) + FLOOR
        along = np.abs((moves * (self.gaps.conj() / (size + FLOOR))).real).sum(axis=0)
        signs = np.array(list(product((-1, 1), repeat=len(moves))))
        farthest = np.abs(self.gaps + np.tensordot(signs, moves, 1)).max(axis=0)
        return size - along - error, farthest + error

    def clear(self, factor: float = 1) -> np.ndarray:
        """Which two discs stay apart, even with their radii so many times larger."""
        return self.distances[0] > up(factor * (self.radii + self.radii[:, None]))

    @cached_property
    def groups(self) -> list[np.ndarray]:
        """The discs of a group stay clear of all others, so it holds as many eigenvalues as it has discs."""
        return connected(~(self.clear() & self.clear().T))

    def abscissa(self) -> Bounds:
        swept = (self._swept(i, 0) for i in range(len(self.radii)))
        return self._largest([(disc.low, disc.high) for disc in swept])

    def spectral_radius(self) -> Bounds:
        ranges = []
        for i, own in enumerate(self.corners):
            along, square = self._along(i, ZERO, ZERO)
            least = root_below(along**2 / square, _ROOT_BITS) * _STRICTLY if along > 0 else ZERO
            most = root_above(max(disc.square_distance(ZERO, ZERO) for disc in own), _ROOT_BITS)
            ranges.append((max(ZERO, least - own[0].radius), most + own[0].radius))
        return self._largest(ranges)

    def _largest(self, ranges: list[Bounds]) -> Bounds:
        low = max(min(ranges[i][0] for i in group) for group in self.groups)
        return low, max(high for _, high in ranges)

    def gap(self, inside: np.ndarray) -> Bounds:
        """From the eigenvalues of the marked discs, which lie in a region, to the others, which do not."""
        reach = up(self.radii + self.radii[:, None])
        low, high = self.distances[0] - reach, self.distances[1] + reach
        inner, outer = (
            [own for group in self.groups if len(own := group[side[group]])] for side in (inside, ~inside)
        )
        nearest = min(high[np.ix_(one, other)].max() for one in inner for other in outer)
        return max(ZERO, Fraction(low[np.ix_(inside, ~inside)].min())), Fraction(nearest)
