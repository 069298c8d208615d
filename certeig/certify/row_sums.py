"""The weighted ∞-norm of a matrix or of its inverse, for every member: Theorem B8 of proofs/balls.md."""

from __future__ import annotations

import math
from fractions import Fraction
from math import isqrt
from operator import mul

import numpy as np

from ..arith.balls import dyadic
from ..arith.bounds import up
from ..arith.dyadic import ALL, Dyadic
from ..arith.limbs import real_view
from .doubles import LARGEST_SCALE, Slices
from .enclosed import InFloats, Numbers, exactly
from .sizes import Sizes


def largest_row(M: Numbers, sums: Sizes, errors: Sizes, v: Dyadic, grid: int) -> tuple[Fraction, Fraction]:
    """Bounds on the largest x_i/v_i, if each x_i is within its error of (|M|v)_i, which `sums` bounds.

    Only the rows that may be the largest are summed exactly, with complex moduli to within 2^grid.
    """
    divisors = (
        [x for x, _ in v.to_fractions()]
        if v.shape[0] == len(sums.values)
        else [Fraction(1)] * len(sums.values)
    )
    highs = sums + errors
    rough = (
        np.log2(highs.values)
        + highs.exponent
        - (v.log2_entries()[:, 0] if v.shape[0] == len(divisors) else 0)
    )
    scales, _, exponent = v.to_integers()
    low = high = Fraction(0)
    for i in np.argsort(-rough).tolist():
        if highs.fraction(i) < low * divisors[i]:
            continue
        below, above = _sum_of_moduli(exactly(M[slice(i, i + 1), ALL]), scales, grid)
        low = max(low, (below * dyadic(1, exponent) - errors.fraction(i)) / divisors[i])
        high = max(high, (above * dyadic(1, exponent) + errors.fraction(i)) / divisors[i])
    return low, high


def _sum_of_moduli(row: Dyadic, scales: list[int], grid: int) -> tuple[Fraction, Fraction]:
    """These leave room for the checker's roots, which are each within 2^grid as well."""
    re, im, exponent = row.to_integers()
    shift = max(0, exponent - grid)
    roots = [isqrt(x * x + y * y << 2 * shift) for x, y in zip(re, im or [0] * len(re), strict=True)]
    total, slack = dyadic(sum(map(mul, roots, scales)), exponent - shift), dyadic(2 * sum(scales), grid)
    return total - slack, total + slack


def bounds_the_inverse(y: Sizes, sums: Sizes, errors: Sizes) -> bool:
    """Whether |Z|v and the errors that y causes add up to less than y."""
    highs = (sums + errors).in_units(y.exponent)
    return bool(((highs < y.values) & (y.values > 0)).all())


def accurate_defect(Z: np.ndarray, high: np.ndarray, low: np.ndarray | None) -> InFloats:
    """I − Z(high + low), by K6. The caller pays for the rest of K8's error."""
    scale, size = (math.frexp(np.abs(real_view(array)).max())[1] for array in (high, Z))
    if max(abs(scale), abs(size)) > LARGEST_SCALE // 2:
        raise FloatingPointError("out of the range of doubles")
    slices = Slices(high.T.copy(), scale, 2, None if low is None else low.T.copy())
    found = slices.residual(np.ascontiguousarray(Z.T) * 2.0**-size, np.zeros(len(Z), Z.dtype))
    assert found is not None
    errors = np.broadcast_to(up(found.error[:, None] * 2.0**size), Z.shape)
    return InFloats(found.R.T * -(2.0**size), errors).plus_diagonal(InFloats.number(Fraction(1)))
