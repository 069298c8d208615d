"""From the user's exact matrix to dyadic ones."""

import math
from dataclasses import replace

import numpy as np

from .balls import log2_above
from .bounds import log2
from .dyadic import Dyadic
from .limbs import BITS, real_view
from .listing import Listing, Part
from .matrix import Matrix
from .rationals import floor


def exponent_range(matrix: Matrix) -> tuple[int, int]:
    """About log₂ of the smallest and of the largest nonzero part of an entry, radii included."""
    if matrix.dyadic is not None:
        found = matrix.dyadic.log2_entries()[matrix.pattern]
        return (math.floor(found.min()) + 1, math.floor(found.max()) + 1) if found.size else (0, 0)
    sizes = [log2_above(radius) for radius in (*matrix.margin, matrix.norm) if radius]
    doubles = matrix.midpoint().doubles
    for array in () if doubles is None else (doubles, *matrix.radii):
        if largest := (parts := np.abs(real_view(array))).max(initial=0):
            sizes += [math.frexp(x)[1] for x in (parts.min(where=parts > 0, initial=largest), largest)]
    if doubles is None or (matrix.has_own_radii and not matrix.radii):
        sizes += [size for part in matrix.listing.parts if part for size in part.exponent_range()]
    return min(sizes, default=0), max(sizes, default=0)


def rounded_midpoint(matrix: Matrix, unit: int) -> Dyadic:
    """The midpoint to within 2^unit in each entry."""
    if matrix.dyadic is not None:
        return matrix.dyadic.rounded(unit)
    if (doubles := matrix.midpoint().doubles) is not None:
        return Dyadic.from_floats(doubles, max(unit, exponent_range(matrix.midpoint())[0] - 53))
    listing, unit = matrix.listing, (unit - 1) // BITS * BITS
    row = listing.re.rounded(unit) if listing.re else Dyadic.zeros(1, len(listing.places))
    if listing.im:
        im = listing.im.rounded(unit)
        row += Dyadic(im.limbs * 1j, im.low)
    return _scatter(matrix, row)


def cleared(matrix: Matrix) -> tuple[Dyadic, int]:
    """(d·midpoint, d) exactly, for a positive integer d."""
    if matrix.dyadic is not None:
        return matrix.dyadic, 1
    if (doubles := matrix.midpoint().doubles) is not None:
        return Dyadic.exactly(doubles), 1
    parts = matrix.listing.parts[:2]
    d = math.lcm(*(scale.denominator for part in parts if part for scale in part.scales))
    re, im = (part and replace(part, scales=[scale * d for scale in part.scales]) for part in parts)
    return rounded_midpoint(
        Matrix(matrix.n, listing=Listing(matrix.listing.shape, matrix.listing.places, re, im)), 1
    ), d


def radii_above(matrix: Matrix, unit: int) -> Dyadic:
    """Multiples of 2^unit, each at least re_radius + im_radius and less than 5·2^unit more. Zeros stay."""
    margin = Dyadic.from_integers(
        [-floor(-matrix.margin.re_radius - matrix.margin.im_radius, unit)], None, (1, 1), unit
    )
    radii = Dyadic(np.tile(margin.limbs, (1, *matrix.shape)), margin.low)
    for array in matrix.radii:
        radii += Dyadic.from_floats(array, unit) + Dyadic.from_floats(1.0 * (array != 0), unit, unit)
    for part in _listed_radii(matrix):
        if part:
            radii += _scatter(matrix, part.rounded(unit) + Dyadic.from_floats(part.signs[None], unit, unit))
    return radii


def least_column_radius(matrix: Matrix) -> float:
    """About log₂ of the least, over the columns, of the largest radius in a column."""
    margin = matrix.margin.re_radius + matrix.margin.im_radius + matrix.norm
    widest = np.full(matrix.n, log2_above(margin) if margin else -np.inf, float)
    for array in matrix.radii:
        widest = np.maximum(widest, log2(array.max(axis=0)))
    for part in _listed_radii(matrix):
        if part:
            high, _, exponents = part.two_doubles()
            np.maximum.at(widest, matrix.listing.indices()[1], log2(high) + exponents)
    return widest.min()


def _listed_radii(matrix: Matrix) -> tuple[Part, ...]:
    return matrix.listing.parts[2:] if matrix.has_own_radii and not matrix.radii else ()


def _scatter(matrix: Matrix, row: Dyadic) -> Dyadic:
    rows, columns = matrix.listing.indices()
    return Dyadic.assemble(matrix.shape, [(rows[None], columns[None], row)])
