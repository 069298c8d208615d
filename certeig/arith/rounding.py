"""From the user's exact matrix to dyadic and integer ones."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from .balls import log2_above
from .dyadic import Dyadic
from .limbs import real_view
from .matrix import Entry, Matrix


def exponent_range(matrix: Matrix) -> tuple[int, int]:
    """About log₂ of the smallest and of the largest nonzero part of an entry, radii included."""
    if matrix.doubles is not None:
        parts = np.abs(real_view(matrix.doubles))
        sizes = [math.frexp(x)[1] for x in (parts[parts > 0].min(), parts.max())] if parts.any() else []
    else:
        sizes = [log2_above(part) for entry in matrix.entries.values() for part in entry if part]
    return min(sizes, default=0), max(sizes, default=0)


def rounded_midpoint(matrix: Matrix, unit: int) -> Dyadic:
    """The midpoint to within 2^unit in each entry."""
    if matrix.doubles is not None:
        return Dyadic.from_floats(matrix.doubles, unit)
    return _scatter(matrix, unit - 1, lambda entry: (_floor(entry.re, unit - 1), _floor(entry.im, unit - 1)))


def radii_above(matrix: Matrix, unit: int) -> Dyadic:
    """re_radius + im_radius for each entry, rounded up to a multiple of 2^unit."""
    return _scatter(matrix, unit, lambda entry: (-_floor(-entry.re_radius - entry.im_radius, unit), 0))


def _floor(value: Fraction, unit: int) -> int:
    numerator, denominator = value.numerator, value.denominator
    return (numerator << -unit) // denominator if unit < 0 else numerator // (denominator << unit)


def _scatter(matrix: Matrix, unit: int, integers: Callable[[Entry], tuple[int, int]]) -> Dyadic:
    if not matrix.entries:
        return Dyadic.zeros(matrix.n, matrix.n)
    re, im = zip(*map(integers, matrix.entries.values()), strict=True)
    rows, columns = np.array(list(matrix.entries)).T
    listed = Dyadic.from_integers(list(re), list(im), (1, len(re)), unit)
    return Dyadic.assemble((matrix.n, matrix.n), [(rows[None], columns[None], listed)])
