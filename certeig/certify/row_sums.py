"""The weighted ∞-norm of a matrix or of its inverse, for every member: Theorem B8 of proofs/balls.md."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import isqrt
from operator import mul
from typing import NamedTuple

import numpy as np

from ..arith.balls import ZERO, dyadic
from ..arith.bounds import up
from ..arith.dyadic import ALL, Dyadic
from ..arith.limbs import real_view
from ..arith.matrix import Matrix
from ..arith.rounding import rounded_midpoint
from ..limits import check_clock
from .columns import Doubles
from .doubles import LARGEST_SCALE, Slices
from .enclosed import Exactly, InFloats, Numbers, exactly
from .forms import Enclosed
from .sizes import Sizes

Bounds = tuple[Fraction, Fraction]

_BEYOND_TWO_DOUBLES = -100  # K8.


class Scales:
    """The column v of B8. It stands in for the `goals`, or is all ones if there are none."""

    def __init__(self, v: Dyadic, goals: list[Fraction] | None = None) -> None:
        sizes = Sizes.of(v)
        self.v, self.sizes = v, Sizes(sizes.values.ravel(), sizes.exponent)
        self._divisors, self._stretch = None, Fraction(1)
        if goals is not None:
            self._divisors = [x for x, _ in v.to_fractions()]
            ratios = [x / goal for x, goal in zip(self._divisors, goals, strict=True)]
            self._stretch = max(ratios) / min(ratios)

    def norm(self, M: Numbers, sums: Sizes, errors: Sizes, grid: int) -> Bounds:
        """Of a matrix N, if |N|v is within the errors of |M|v, which `sums` bounds.

        Only the rows that may be the largest are summed exactly, with moduli to within 2^grid.
        """
        divisors = self._divisors or [Fraction(1)] * len(sums.values)
        highs, (scales, _, exponent) = sums + errors, self.v.to_integers()
        rough = [(highs.fraction(i) / divisor, i) for i, divisor in enumerate(divisors)]
        low = high = ZERO
        for most, i in sorted(rough, reverse=True):
            if most < low:
                break
            check_clock()
            sum_of_row = _sum_of_moduli(exactly(M[slice(i, i + 1), ALL]), scales, grid)
            below, above = (x * dyadic(1, exponent) for x in sum_of_row)
            low = max(low, (below - errors.fraction(i)) / divisors[i])
            high = max(high, (above + errors.fraction(i)) / divisors[i])
        return low / self._stretch, high * self._stretch


def _sum_of_moduli(row: Dyadic, scales: list[int], grid: int) -> Bounds:
    """These leave room for the checker's roots, which are each within 2^grid as well."""
    re, im, exponent = row.to_integers()
    shift = max(0, exponent - grid)
    roots = [isqrt((x * x + y * y) << 2 * shift) for x, y in zip(re, im or [0] * len(re), strict=True)]
    total, slack = dyadic(sum(map(mul, roots, scales)), exponent - shift), dyadic(2 * sum(scales), grid)
    return total - slack, total + slack


@dataclass(frozen=True)
class Rounded:
    """A ball or its transpose, with a midpoint C that may be rounded to within 2^grid in each entry."""

    matrix: Matrix
    transposed: bool
    grid: int

    @cached_property
    def C(self) -> Dyadic:
        C = rounded_midpoint(self.matrix, self.grid)
        return C.T if self.transposed else C

    @cached_property
    def in_floats(self) -> InFloats:
        C = InFloats.midpoint(self.matrix, self.grid)
        return C.T if self.transposed else C

    @cached_property
    def radii(self) -> Sizes:
        radii = Sizes.of_radii(self.matrix)
        return radii.T if self.transposed else radii

    def rounding(self, y: Sizes) -> Sizes:
        """What our rounding of the midpoint and the checker's, and its rounding of the radii, add to |A|y."""
        return Sizes.above(np.full(len(self.radii.values), y.values.sum()), y.exponent + self.grid + 1)

    def norm(self, scales: Scales) -> Bounds:
        """Part 1."""
        v = scales.sizes
        errors = self.radii @ v + self.rounding(v) + Sizes.number(self.matrix.norm) * v.norms()
        return scales.norm(self.C, Sizes.of(self.C) @ v, errors, self.grid)


class Inverse(NamedTuple):
    """Z, with bounds on |Z| and on |I − ZC|."""

    ball: Rounded
    Z: Numbers
    sizes: Sizes
    defect: Sizes

    @classmethod
    def exactly(cls, ball: Rounded, Z: Dyadic) -> Inverse:
        return cls(ball, Z, Sizes.of(Z), _less_one(Exactly(Z @ ball.C)).sizes())

    @classmethod
    def in_doubles(cls, ball: Rounded, Z: np.ndarray) -> Inverse:
        return cls(ball, Z, InFloats(Z).sizes(), _less_one(InFloats(Z) @ ball.in_floats).sizes())

    def accurate_defect(self) -> InFloats:
        """ZC − I by K6, for a Z in doubles, and for the two doubles of K8 in the place of C."""
        ball, Z, expansion = self.ball, self.Z, self.ball.matrix.expansion
        assert isinstance(Z, np.ndarray) and expansion is not None
        # K6 takes the product the other way round.
        high, low = (M if M is None or ball.transposed else M.T.copy() for M in expansion[:2])
        assert high is not None
        scale, size = (math.frexp(np.abs(real_view(array)).max())[1] for array in (high, Z))
        if max(abs(scale), abs(size)) > LARGEST_SCALE // 2:
            raise FloatingPointError("out of the range of doubles")
        found = Slices(high, scale, 2, low).residual(Z.T.copy() * 2.0**-size, np.zeros(len(Z), Z.dtype))
        assert found is not None
        errors = np.broadcast_to(up(found.error[:, None] * 2.0**size), Z.shape)
        return _less_one(InFloats(found.R.T * 2.0**size, errors))

    def corrected(self, accurate_defect: InFloats, step: np.ndarray) -> Inverse:
        """For Z + step."""
        assert isinstance(self.Z, np.ndarray)
        C = self.ball.in_floats
        defect = (accurate_defect + InFloats(step) @ C).sizes()
        if C.radius is not None:
            defect += self.sizes @ C.sizes() * Sizes.number(dyadic(1, _BEYOND_TWO_DOUBLES))
        return Inverse(self.ball, Doubles((self.Z, step)), self.sizes + InFloats(step).sizes(), defect)


def _less_one(M: Enclosed) -> Enclosed:
    return M.plus_diagonal(type(M).of(-np.ones((1, 1))))


class InverseSums:
    """Part 2. If the ball has a norm, `two_norm` bounds the 2-norm of every member's inverse."""

    def __init__(self, inverse: Inverse, scales: Scales, two_norm: Fraction) -> None:
        self.inverse, self._scales, self.sums = inverse, scales, inverse.sizes @ scales.sizes
        epsilon = Sizes.number(inverse.ball.matrix.norm * two_norm)
        self.from_norm = inverse.sizes.norms() * epsilon * scales.sizes.norms()

    def from_precision(self, y: Sizes) -> Sizes:
        return self.inverse.defect @ y + self.inverse.sizes @ self.inverse.ball.rounding(y)

    def from_ball(self, y: Sizes) -> Sizes:
        return self.inverse.sizes @ (self.inverse.ball.radii @ y) + self.from_norm

    def errors(self, y: Sizes) -> Sizes:
        return self.from_precision(y) + self.from_ball(y)

    def norm(self, y: Sizes, grid: int) -> Bounds | None:
        """None unless y is above |Z|v and the errors that y causes."""
        errors = self.errors(y)
        if not ((self.sums + errors).in_units(y.exponent) < y.values).all():
            return None
        return self._scales.norm(self.inverse.Z, self.sums, errors, grid)
