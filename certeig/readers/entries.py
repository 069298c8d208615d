"""The steps from values that were read to a Matrix: rounding, and the test for doubles."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from ..arith.listing import Listing
from ..arith.matrix import Entry, Matrix, Symbol
from ..arith.rationals import Rationals, is_double
from ..errors import InputError, naming
from .reading import Cells, Grid, place

FIRST_BITS = 128
"""How tightly a symbolic entry is enclosed until a job asks for more."""


def enclosure(value: Entry | Symbol) -> Entry:
    return value if isinstance(value, Entry) else value(FIRST_BITS)


def to_matrix(grid: Grid) -> Matrix:
    if not grid.shape[0]:
        return Matrix.from_doubles(np.zeros((0, 0)))
    if isinstance(grid, np.ndarray):
        if not np.isfinite(grid).all():
            raise _not_finite(tuple(np.argwhere(~np.isfinite(grid))[0]))
        return Matrix.from_doubles(grid.astype(complex if grid.dtype.kind == "c" else float, copy=False))
    if isinstance(grid, Listing):
        return Matrix(grid.shape[0], listing=grid)
    entries: dict[Any, Any] = dict(grid.values)
    symbols: dict[Any, Symbol] = {}
    for index, value in grid.values.items():
        if value is None:
            raise _not_finite(index)
        if not isinstance(value, Entry):
            with naming(place(index)):
                entries[index] = first = enclosure(value)
            if first.re_radius or first.im_radius:
                symbols[index] = value
    return Matrix(grid.shape[0], entries, symbols)


def _not_finite(index: tuple[int, ...]) -> InputError:
    return InputError(f"{place(index)}: the entry is not finite (NaN or an infinity)")


def to_cells(grid: Cells | Listing) -> Cells:
    return grid if isinstance(grid, Cells) else Cells(grid.shape, {i: Entry(*e) for i, e in grid.items()})


def as_doubles(grid: Cells | Listing) -> np.ndarray | None:
    """The same array in floating point, or None if that would change an entry."""
    if isinstance(grid, Listing):
        return grid.as_doubles()
    for value in filter(None, grid.values.values()):
        if not isinstance(value, Entry) or any(value[2:]) or not all(map(is_double, value[:2])):
            return None
    return nearest_doubles(grid)


def nearest_doubles(grid: Cells | Listing) -> np.ndarray:
    """Round each entry to the nearest double, ties to even."""
    if isinstance(grid, Listing):
        with suppress(OverflowError):
            re, im = (part.nearest_doubles() if part else None for part in (grid.re, grid.im))
            return grid.dense(0.0 if re is None else re, im if im is not None and im.any() else None)
    cells = to_cells(grid)
    rounded = _rounded(cells)
    array = np.zeros(cells.shape, dtype=complex if any(z.imag for z in rounded) else float)
    for index, z in zip(cells.values, rounded, strict=True):
        array[index] = z
    return array


def nearest_listed(grid: Cells | Listing) -> Listing:
    """The same as `nearest_doubles` for a matrix, without its zeros."""
    if isinstance(grid, Listing):
        with suppress(OverflowError):
            parts = (part and Rationals.from_doubles(part.nearest_doubles()) for part in (grid.re, grid.im))
            return Listing.of(grid.shape, grid.places, *parts)
    cells = to_cells(grid)
    values = np.array(_rounded(cells), complex)
    if np.isnan(values).any():
        raise _not_finite(list(cells.values)[np.isnan(values).argmax()])
    places = np.array([i * cells.shape[1] + j for i, j in cells.values], np.int64)
    return Listing.of(cells.shape, places, *map(Rationals.from_doubles, (values.real, values.imag)))


def _rounded(cells: Cells) -> list[complex]:
    rounded = []
    for index, value in cells.values.items():
        try:
            rounded.append(math.nan if value is None else _nearest(value))
        except OverflowError:
            raise InputError(f"{place(index)}: the entry is too large for a double; drop float64") from None
        except InputError as error:
            raise InputError(f"{place(index)}: {error}") from None
    return rounded


def _nearest(value: Entry | Symbol) -> complex:
    if isinstance(value, Entry):
        if value.re_radius or value.im_radius:
            raise InputError("a ball has no nearest double; drop float64")
        return complex(float(value.re), float(value.im)) if value.im else float(value.re)
    # Rounding is monotone, so a value between two that round alike rounds the same way.
    for bits in (FIRST_BITS, 4096):
        re, im, re_radius, im_radius = value(bits)
        low = _nearest(Entry(re - re_radius, im - im_radius))
        if low == _nearest(Entry(re + re_radius, im + im_radius)):
            return low
    raise InputError("the entry is too near the middle of two doubles to round; simplify it")
