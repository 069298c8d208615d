"""From whatever the user has to an exact matrix."""

import os
import warnings
from fractions import Fraction
from typing import Any

import numpy as np

from ..arith.balls import ZERO
from ..arith.matrix import Entry, Matrix
from ..errors import InputError, naming
from ..guard import guarded, outside
from ..limits import DEFAULT_LIMITS, Limits
from .entries import as_doubles, enclosure, nearest_doubles, to_cells, to_matrix
from .files import read_file
from .objects import from_object
from .reading import Cells, Grid, Notify, Reading, Value
from .scalars import to_value

__all__ = ["as_entry", "as_matrix", "load", "read_array"]

BYTES_PER_BALL = 200
"""What each entry costs a job that needs `Matrix.entries`."""


@guarded
def as_matrix(
    source: Any,
    *,
    float64: bool = False,
    radius: Any = None,
    limits: Limits | None = None,
    notify: Notify | None = None,
    variable: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
) -> Matrix:
    """The square matrix in a Python object, a file, or standard input ("-"), without rounding.

    `float64` rounds each entry to the nearest double, and `radius` then widens each into a ball.
    `notify` is told what was skipped in a file; by default that is a warning. Three options settle what
    a file leaves open: `variable` picks one of several arrays, `decimal` is "." or ",", and `header` says
    whether the first row holds labels.
    """
    reading = Reading(limits or DEFAULT_LIMITS, _announcer(notify), True, float64, variable, decimal, header)
    if isinstance(source, Matrix) and (not float64 or source.doubles is not None):
        reading.require_shape((source.n, source.n))
        matrix = source
    else:
        matrix = to_matrix(_grid(source, reading))
    if radius is None or not (radius := _radius(radius, reading.limits)):
        return matrix
    reading.limits.require("max_memory", BYTES_PER_BALL * matrix.n**2, "the memory for so many balls")
    return matrix.widened(radius)


@guarded
def load(path: str | os.PathLike[str], **options: Any) -> Matrix:
    """Read a matrix file exactly, for `eig` and the other calls.

    The options are `float64`, `radius`, `limits`, `notify`, `variable`, `decimal` and `header`;
    docs/input.md describes them and the formats.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path, found a value of type {type(path).__name__}")
    return as_matrix(path, **options)


@guarded
def read_array(
    source: Any,
    *,
    float64: bool = False,
    limits: Limits | None = None,
    notify: Notify | None = None,
    variable: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
) -> np.ndarray:
    """A vector or a rectangular array, which may hold NaN and infinities.

    The result has a floating-point type if every entry is a float; float32 input stays float32.
    Otherwise it is an object array of `Entry`, with None for what is not finite. A text file with one
    row or one column gives a 1×n or n×1 array.
    """
    reading = Reading(limits or DEFAULT_LIMITS, _announcer(notify), False, float64, variable, decimal, header)
    grid = _grid(source, reading)
    if isinstance(grid, np.ndarray):
        return np.array(grid, dtype=grid.dtype.newbyteorder("="), ndmin=1)
    if (doubles := as_doubles(grid)) is not None:
        return np.atleast_1d(doubles)
    array = np.empty(grid.shape, dtype=object)
    array.fill(Entry(ZERO))
    for index, value in to_cells(grid).values.items():
        array[index] = None if value is None else enclosure(value)
    return np.atleast_1d(array)


def as_entry(value: Any, *, limits: Limits | None = None) -> Entry:
    """One finite number or ball, exactly. A symbolic value gives a narrow ball."""
    converted = to_value(value, limits or DEFAULT_LIMITS)
    if converted is None:
        raise InputError("expected a finite number, found NaN or an infinity")
    return enclosure(converted)


def _announcer(notify: Notify | None) -> Notify:
    return outside()(notify or _warn)


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=2)


def _grid(source: Any, reading: Reading) -> Grid:
    grid: Grid
    if isinstance(source, str | os.PathLike):
        grid = read_file(source, reading)
    elif not isinstance(source, Matrix):
        grid = from_object(source, reading)
    elif source.doubles is not None:
        grid = source.doubles
    elif source.is_exact and not source.symbols:
        grid = source.listing
    else:
        values: dict[Any, Value] = {**source.entries, **source.symbols}
        grid = Cells((source.n, source.n), values)
    return nearest_doubles(grid) if reading.float64 and not isinstance(grid, np.ndarray) else grid


def _radius(value: Any, limits: Limits) -> Fraction:
    with naming("radius"):
        entry = as_entry(value, limits=limits)
    if entry.im or entry.im_radius or entry.re < 0:
        raise InputError("radius must be real and not negative")
    return entry.re + entry.re_radius
