"""Closed discs in the complex plane, and the O(n²) comparisons between them in plain integers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import repeat
from math import isqrt
from operator import add, floordiv, lshift, rshift, sub

from .limits import Meter
from .rounding import BITS, ceil_on_grid, floor_on_grid, hypot_up, length, magnitude, scaled, up

_LEAST_80_BITS = 1 << 79


@dataclass(frozen=True)
class Disc:
    re: Fraction
    im: Fraction
    radius: Fraction

    def farthest_from(self, re: Fraction, im: Fraction) -> Fraction:
        """An upper bound on the distance from re + i·im to the points of the disc."""
        return hypot_up(self.re - re, self.im - im) + self.radius

    @property
    def bits(self) -> int:
        return max(map(length, (self.re, self.im, self.radius)))

    def meets(self, other: "Disc") -> bool:
        """Exactly whether the discs have a point in common."""
        return (self.re - other.re) ** 2 + (self.im - other.im) ** 2 <= (self.radius + other.radius) ** 2


def _grid_for(discs: Sequence[Disc], meter: Meter) -> int:
    """A grid far finer than every radius that is not zero."""
    sizes = [magnitude(x) for disc in discs for x in (disc.re, disc.im, disc.radius) if x]
    grid = (
        min((magnitude(disc.radius) for disc in discs if disc.radius), default=min(sizes, default=0)) - BITS
    )
    bits = max(max(sizes, default=0) - grid, 0)
    meter.allocate(8 * len(discs), bits)
    meter.charge(len(discs) ** 2 * (200 + bits // 16))
    return grid


def overlapping_pair(discs: Sequence[Disc], meter: Meter) -> tuple[int, int] | None:
    """The indices of two discs that meet, or None if they are pairwise disjoint."""
    grid = _grid_for(discs, meter)
    # Flooring moves the difference of two coordinates by less than 1, and each half-side has 1 to spare.
    boxes = [
        (floor_on_grid(d.re, grid), floor_on_grid(d.im, grid), ceil_on_grid(d.radius, grid) + 1)
        for d in discs
    ]
    for j, (x, y, r) in enumerate(boxes):
        for k in [k for k, (u, v, s) in enumerate(boxes[:j]) if abs(u - x) <= r + s >= abs(v - y)]:
            meter.charge_fractions(1, max(discs[j].bits, discs[k].bits))
            if discs[j].meets(discs[k]):
                return k, j
    return None


class Gaps:
    """Sums over K ≠ J of weight_K / γ_KJ, with γ_KJ = |c_K − c_J| − ρ_K − a_J as in S3.

    A number is a pair (mantissa, exponent) here, so that its cost and precision do not depend on its scale.
    """

    def __init__(
        self, reaches: Sequence[Disc], rhos: Sequence[Fraction], weights: list[list[Fraction]], meter: Meter
    ) -> None:
        grid = self._grid = _grid_for(reaches, meter)
        self._re = [floor_on_grid(disc.re, grid) for disc in reaches]
        self._im = [floor_on_grid(disc.im, grid) for disc in reaches]
        # Flooring the centres moves a distance by less than 2.
        self._reach = [ceil_on_grid(disc.radius, grid) + 2 for disc in reaches]
        self._rho = [ceil_on_grid(rho, grid) for rho in rhos]
        self._weights = [list(zip(*map(_long_mantissa, family), strict=True)) for family in weights]

    def sums(self, j: int) -> list[Fraction] | None:
        """Upper bounds on the sum for each family of positive weights, and then on the largest 1/γ_KJ.

        None if some γ_KJ is not proved positive.
        """
        if len(self._re) == 1:
            return [Fraction(0)] * (len(self._weights) + 1)
        # These lists are the checker's n² loop, so each is formed by one pass of built-in functions.
        dxs, dys = (list(map(abs, map(sub, _without(v, j), repeat(v[j])))) for v in (self._re, self._im))
        cuts = [(dx | dy | _LEAST_80_BITS).bit_length() - 80 for dx, dy in zip(dxs, dys, strict=True)]
        xs, ys = map(rshift, dxs, cuts), map(rshift, dys, cuts)
        distances = [isqrt(x * x + y * y) if y else x for x, y in zip(xs, ys, strict=True)]
        margins = map(sub, repeat(-self._reach[j]), _without(self._rho, j))
        gaps = list(map(add, distances, map(rshift, margins, cuts)))
        if min(gaps) <= 0:
            return None
        sums = [self._sum_of_quotients(_without(m, j), _without(e, j), gaps, cuts) for m, e in self._weights]
        return [*sums, up(1 / scaled(min(map(lshift, gaps, cuts)), self._grid))]

    def _sum_of_quotients(
        self, mantissas: list[int], exponents: list[int], gaps: list[int], cuts: list[int]
    ) -> Fraction:
        places = list(map(sub, exponents, cuts))
        top = max(places)
        total = sum(map(rshift, map(floordiv, mantissas, gaps), map(sub, repeat(top), places)))
        # Each term was rounded down by less than 1.
        return up(scaled(total + len(gaps), top - self._grid))


def _long_mantissa(x: Fraction) -> tuple[int, int]:
    """x rounded up, with enough bits that dividing by a gap's 81 leaves more than 60."""
    exponent = magnitude(x) - 148
    return ceil_on_grid(x, exponent), exponent


def _without(items: Sequence[int], index: int) -> list[int]:
    return [*items[:index], *items[index + 1 :]]
