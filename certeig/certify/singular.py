"""From a Gram matrix's spectrum to the singular values of every member: Theorem B7 of proofs/balls.md."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..arith.balls import ZERO, dyadic, log2_above
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from ..arith.rounding import cleared
from .enclosed import Exactly
from .forms import as_majorant, majorant_sizes
from .ordered import Bounds, ordered_bounds
from .sizes import Sizes
from .spectrum import SpectrumProof

_ROOT_BITS = 30


class Scales(NamedTuple):
    """The columns u and v of B7, and the least and the greatest factor from the scaled values to ours."""

    left: Dyadic
    right: Dyadic
    factors: Bounds


def cleared_midpoint(matrix: Matrix) -> tuple[Dyadic, Scales]:
    """The M of B7 without weights: u is a common denominator."""
    (M, d), (height, width) = cleared(matrix), matrix.shape
    left, right = Dyadic.from_integers([d] * height, None, (height, 1)), Dyadic.exactly(np.ones((width, 1)))
    return M, Scales(left, right, (Fraction(1, d), Fraction(1, d)))


def weighted_midpoint(matrix: Matrix, weights: list[Fraction], u: Dyadic, v: Dyadic) -> tuple[Dyadic, Scales]:
    """The M of B7, for positive columns that are best near the weights and their reciprocals."""
    M, plain = cleared_midpoint(matrix)
    left = (Exactly(u) * Exactly(plain.left)).value
    rows = [w / x for w, (x, _) in zip(weights, left.to_fractions(), strict=True)]
    columns = [1 / (w * x) for w, (x, _) in zip(weights, v.to_fractions(), strict=True)]
    scales = Scales(left, v, (min(rows) * min(columns), max(rows) * max(columns)))
    return (Exactly(u) * Exactly(M) * Exactly(v.T)).value, scales


class Spread(NamedTuple):
    """The e of B7. The witness has the format's keys."""

    size: Fraction
    witness: dict[str, Any]


def spread_of(
    matrix: Matrix, scales: Scales, grid: int, weigh: Callable[[Sizes], tuple[np.ndarray, np.ndarray]]
) -> Spread:
    """`weigh` chooses the weights of B1. The checker is to round the radii on the grid, far below them."""
    left, right = Sizes.of(scales.left), Sizes.of(scales.right.T)
    from_norm = matrix.norm * left.largest() * right.largest()
    if matrix.box.is_exact:
        return Spread(from_norm, {})
    radii = Sizes.of_radii(matrix) * left * right
    p, q = weigh(radii)
    a, b = majorant_sizes(radii, ZERO, p, q)
    # The last factor leaves room for the checker's root.
    root = root_above(a.largest() * b.largest(), _ROOT_BITS) * (1 + dyadic(1, -_ROOT_BITS))
    return Spread(from_norm + root, {"grid": grid, "majorant": as_majorant(a, b, p, q)})


def _unit_of_root(x: Fraction, bits: int) -> int:
    return log2_above(x) // 2 - bits - 2


def root_below(x: Fraction, bits: int) -> Fraction:
    """At most √x, to so many bits; 0 if x is not positive."""
    unit = _unit_of_root(x, bits)
    return dyadic(math.isqrt(math.floor(x * dyadic(1, -2 * unit))), unit) if x > 0 else ZERO


def root_above(x: Fraction, bits: int) -> Fraction:
    unit = _unit_of_root(x, bits)
    return dyadic(math.isqrt(math.ceil(x * dyadic(1, -2 * unit)) - 1) + 1, unit) if x > 0 else ZERO


def root_bounds(gram: SpectrumProof, spread: Fraction, factors: Bounds, bits: int) -> list[Bounds]:
    """For each singular value, from the largest down."""
    least, most = factors
    return [
        (max(root_below(low, bits) - spread, ZERO) * least, (root_above(high, bits) + spread) * most)
        for low, high in reversed(ordered_bounds(gram))
    ]
