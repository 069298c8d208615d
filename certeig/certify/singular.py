"""From a Gram matrix's spectrum to the singular values of every member: Theorem B7 of proofs/balls.md."""

from __future__ import annotations

from fractions import Fraction
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from ..arith.balls import ZERO, dyadic, log2_above
from ..arith.rationals import floor
from .forms import as_majorant, majorant_sizes
from .ordered import ordered_bounds
from .sizes import Sizes
from .spectrum import SpectrumProof

_ROOT_BITS = 30


class Spread(NamedTuple):
    """Bounds the 2-norm of diag(left)·(member − midpoint)·diag(right). The witness has the format's keys."""

    size: Fraction
    witness: dict[str, Any]


def spread_of(
    norm: Fraction,
    left: Sizes,
    right: Sizes,
    weighted: tuple[Sizes, np.ndarray, np.ndarray] | None,
    grid: int,
) -> Spread:
    """`weighted` holds the scaled radii, if there are any, and the weights of B1 for them."""
    size = norm * _largest(left) * _largest(right)
    if weighted is None:
        return Spread(size, {})
    radii, p, q = weighted
    a, b = majorant_sizes(radii, ZERO, p, q)
    root = root_above(a.largest() * b.largest(), _ROOT_BITS) * (1 + dyadic(1, -_ROOT_BITS))
    return Spread(size + root, {"grid": grid, "majorant": as_majorant(a, b, p, q)})


def _largest(sizes: Sizes) -> Fraction:
    return Sizes(sizes.values.ravel(), sizes.exponent).largest()


def root_below(x: Fraction, bits: int) -> Fraction:
    """At most √x, to so many bits; 0 if x is not positive."""
    unit = log2_above(x) // 2 - bits - 2
    return dyadic(isqrt(floor(x, 2 * unit)), unit) if x > 0 else ZERO


def root_above(x: Fraction, bits: int) -> Fraction:
    unit = log2_above(x) // 2 - bits - 2
    return dyadic(isqrt(-floor(-x, 2 * unit) - 1) + 1, unit) if x > 0 else ZERO


def root_bounds(
    gram: SpectrumProof, spread: Fraction, factors: tuple[Fraction, Fraction], bits: int
) -> list[tuple[Fraction, Fraction]]:
    """For each singular value, from the largest down."""
    return [
        (
            max(root_below(low, bits) - spread, ZERO) * factors[0],
            (root_above(high, bits) + spread) * factors[1],
        )
        for low, high in reversed(ordered_bounds(gram))
    ]
