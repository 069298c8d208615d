"""Arrays of complex balls, in doubles and in Arb, with one interface.

The rounding bounds of `DoubleBalls` are Lemma T6 of proofs/paths.md.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb, arb_mat

EPS = 2.0**-52
TINY = 2.0**-300
"""Covers every underflow, and is large enough that radii never become slow subnormal numbers."""
HUGE = 2.0**400
"""Larger centres count as infinite: a BLAS thread that rounds towards zero hides an overflow."""
GROWTH = 1 + 2.0**-26
"""Covers the rounding in a sum of up to 2^24 products of nonnegative doubles."""


def above(computed: np.ndarray) -> np.ndarray:
    """An upper bound on a computed sum of products of two nonnegative numbers, in doubles or in Arb."""
    return _each(arb.upper, computed) if computed.dtype == object else computed * GROWTH + TINY


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The matrix product of two arrays of doubles, or of two arrays of arb or acb."""
    if left.dtype != object:
        return left @ right
    kind = acb_mat if any(isinstance(x, acb) for side in (left, right) for x in side.flat) else arb_mat
    return to_array(kind(left.tolist()) * kind(right.tolist()))


def to_array(matrix: Any) -> np.ndarray:
    return np.fromiter(matrix.entries(), dtype=object).reshape(matrix.nrows(), matrix.ncols())


def _each(function: Any, array: np.ndarray) -> np.ndarray:
    return np.frompyfunc(function, 1, 1)(array)


class DoubleBalls:
    """Discs with the given centres and radii. An overflow leaves inf or NaN, which no test accepts."""

    def __init__(self, centre: np.ndarray, radius: np.ndarray | None = None) -> None:
        self.centre = centre
        self.radius = np.zeros(centre.shape) if radius is None else radius

    @cached_property
    def _modulus(self) -> np.ndarray:
        # Not np.abs: IEEE 754 does not bound the error of hypot.
        modulus = above(np.sqrt(self.centre.real**2 + self.centre.imag**2))
        return np.where(modulus < HUGE, modulus, np.inf)

    def _sum(self, other: DoubleBalls, centre: np.ndarray) -> DoubleBalls:
        rounding = EPS * (np.abs(centre.real) + np.abs(centre.imag))
        return DoubleBalls(centre, above(self.radius + other.radius + rounding))

    def _product(self, other: DoubleBalls, multiply: np.ufunc, terms: int) -> DoubleBalls:
        own_share = multiply(self.radius, other.magnitude())
        other_share = multiply(self._modulus, above(3 * terms * EPS * other._modulus + other.radius))
        return DoubleBalls(multiply(self.centre, other.centre), above(own_share + other_share))

    def __add__(self, other: DoubleBalls) -> DoubleBalls:
        return self._sum(other, self.centre + other.centre)

    def __sub__(self, other: DoubleBalls) -> DoubleBalls:
        return self._sum(other, self.centre - other.centre)

    def __mul__(self, other: DoubleBalls) -> DoubleBalls:
        return self._product(other, np.multiply, 1)

    def __matmul__(self, other: DoubleBalls) -> DoubleBalls:
        return self._product(other, np.matmul, len(other.centre))

    def rearranged(self, move: Any) -> DoubleBalls:
        """The balls as `move` lays them out; it may copy, drop or transpose entries, and add zeros."""
        return DoubleBalls(move(self.centre), move(self.radius))

    def conjugate(self) -> DoubleBalls:
        return DoubleBalls(self.centre.conj(), self.radius)

    def magnitude(self) -> np.ndarray:
        """Upper bounds on the absolute values."""
        return above(self._modulus + self.radius)

    def real_floor(self) -> np.ndarray:
        """Lower bounds on the real parts."""
        return np.nextafter(self.centre.real - self.radius, -np.inf)


class ArbBalls:
    """The same operations on an array of acb, at the current precision."""

    def __init__(self, balls: np.ndarray, radius: np.ndarray | None = None) -> None:
        self._balls = balls if radius is None else balls + _each(lambda r: acb(arb(0, r), arb(0, r)), radius)

    @property
    def centre(self) -> np.ndarray:
        return _each(lambda z: acb(z).mid(), self._balls)

    def __add__(self, other: ArbBalls) -> ArbBalls:
        return ArbBalls(self._balls + other._balls)

    def __sub__(self, other: ArbBalls) -> ArbBalls:
        return ArbBalls(self._balls - other._balls)

    def __mul__(self, other: ArbBalls) -> ArbBalls:
        return ArbBalls(self._balls * other._balls)

    def __matmul__(self, other: ArbBalls) -> ArbBalls:
        return ArbBalls(product(self._balls, other._balls))

    def rearranged(self, move: Any) -> ArbBalls:
        return ArbBalls(move(self._balls))

    def conjugate(self) -> ArbBalls:
        return ArbBalls(self._balls.conj())

    def magnitude(self) -> np.ndarray:
        return _each(acb.abs_upper, self._balls)

    def real_floor(self) -> np.ndarray:
        return _each(lambda z: z.real.lower(), self._balls)


Balls = Any
"""DoubleBalls or ArbBalls; the two are never mixed."""
