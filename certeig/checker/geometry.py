"""Closed discs in the complex plane, and the O(n²) comparisons between them in plain integers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt

from .limits import Meter
from .rounding import BITS, ceil_on_grid, floor_on_grid, hypot_up, magnitude, scaled, up

_LEAST_80_BITS = 1 << 79


@dataclass(frozen=True)
class Disc:
    re: Fraction
    im: Fraction
    radius: Fraction

    def farthest_from(self, re: Fraction, im: Fraction) -> Fraction:
        """An upper bound on the distance from re + i·im to the points of the disc."""
        return hypot_up(self.re - re, self.im - im) + self.radius

    def meets(self, other: "Disc") -> bool:
        """Exactly whether the discs have a point in common."""
        return (self.re - other.re) ** 2 + (self.im - other.im) ** 2 <= (self.radius + other.radius) ** 2


def _grid_for(discs: Sequence[Disc], meter: Meter) -> int:
    """A grid far finer than every radius that is not zero."""
    sizes = [magnitude(x) for disc in discs for x in (disc.re, disc.im, disc.radius) if x]
    grid = (
        min((magnitude(disc.radius) for disc in discs if disc.radius), default=min(sizes, default=0)) - BITS
    )
    meter.charge(len(discs) ** 2 * (100 + max(max(sizes, default=0) - grid, 0) // 16))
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
            numbers = [z for disc in (discs[j], discs[k]) for z in (disc.re, disc.im, disc.radius)]
            bits = max(z.numerator.bit_length() + z.denominator.bit_length() for z in numbers)
            meter.charge_division(bits + 2048, bits + 2048)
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
        self._weights = [[_long_mantissa(weight) for weight in family] for family in weights]

    def sums(self, j: int) -> list[Fraction] | None:
        """Upper bounds on the sum for each family of positive weights, and then on the largest 1/γ_KJ.

        None if some γ_KJ is not proved positive.
        """
        x, y, reach = self._re[j], self._im[j], self._reach[j]
        gaps = []
        for u, v, rho in zip(
            _without(self._re, j), _without(self._im, j), _without(self._rho, j), strict=True
        ):
            dx, dy = abs(u - x), abs(v - y)
            cut = (dx | dy | _LEAST_80_BITS).bit_length() - 80
            dx, dy = dx >> cut, dy >> cut
            gaps.append((isqrt(dx * dx + dy * dy) + (-(rho + reach) >> cut), cut))
        if not gaps:
            return [Fraction(0)] * (len(self._weights) + 1)
        if min(gaps)[0] <= 0:
            return None
        sums = [self._sum_of_quotients(_without(family, j), gaps) for family in self._weights]
        return [*sums, up(1 / scaled(min(gap << cut for gap, cut in gaps), self._grid))]

    def _sum_of_quotients(self, weights: list[tuple[int, int]], gaps: list[tuple[int, int]]) -> Fraction:
        pairs = list(zip(weights, gaps, strict=True))
        top = max([exponent - cut for (_, exponent), (_, cut) in pairs])
        total = sum([mantissa // gap >> top - exponent + cut for (mantissa, exponent), (gap, cut) in pairs])
        # Each term was rounded down by less than 1.
        return up(scaled(total + len(pairs), top - self._grid))


def _long_mantissa(x: Fraction) -> tuple[int, int]:
    """x rounded up, with enough bits that dividing by a gap's 81 leaves more than 60."""
    exponent = magnitude(x) - 148
    return ceil_on_grid(x, exponent), exponent


def _without(items: list, index: int) -> list:
    return items[:index] + items[index + 1 :]
