"""From whatever the user has to an exact matrix."""

import os
import warnings
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ..arith.balls import ZERO
from ..arith.listing import Listing
from ..arith.matrix import Entry, Matrix
from ..errors import InputError, naming
from ..guard import guarded, outside
from ..limits import DEFAULT_LIMITS, Limits
from .entries import as_doubles, enclosure, nearest_doubles, nearest_listed, to_cells, to_matrix
from .files import read_file
from .objects import from_object
from .radii import with_radii
from .reading import SPARSE_FROM, Cells, Grid, Notify, Reading, Value, describe
from .scalars import to_value

__all__ = ["as_entry", "as_matrix", "ball", "is_sparse", "load", "read_array"]

_SPARSE_RATIO = 20  # With more than one entry in so many, the factors are dense.
BYTES_PER_BALL = 200
"""What each entry costs a job that needs `Matrix.entries`."""


@guarded
def as_matrix(
    source: Any,
    *,
    float64: bool = False,
    radius: Any = None,
    radius_variable: str | None = None,
    norm: Any = None,
    square: bool | None = True,
    sparse: bool = False,
    limits: Limits | None = None,
    notify: Notify | None = None,
    variable: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    row_labels: bool = False,
    orient: str | None = None,
) -> Matrix:
    """The square matrix in a Python object, a file, or standard input ("-"), without rounding.

    The options are those of `load`, and two more.
    `square=False` reads any rectangle, and None does so if the source is no square matrix.
    With `sparse`, a large sparse matrix stays sparse, and `max_sparse_n` bounds it in the place of `max_n`.
    """
    if hasattr(source, "named_terms"):
        raise InputError("a family is not one matrix: only prove and track take it")
    reading = Reading(
        limits or DEFAULT_LIMITS,
        _announcer(notify),
        True,
        float64,
        variable,
        decimal,
        header,
        sparse,
        row_labels,
        orient,
    )
    matrix = _read_shape(source, reading, square)
    is_complex = not matrix.box.is_real or getattr(getattr(source, "dtype", None), "kind", "") == "c"
    if radius_variable is not None or _is_array(radius):
        with naming("radius"):
            # Rounding to doubles could make a radius smaller.
            exactly = replace(reading, float64=False, variable=radius_variable)
            radii = _read_shape(source if radius is None else radius, exactly, square)
            matrix = with_radii(matrix, radii, is_complex)
    elif radius is not None and (radius := _size(radius, "radius", reading.limits)):
        if matrix.n <= reading.limits.max_n:  # A larger one is sparse, and is never spelt out.
            reading.limits.require("max_memory", BYTES_PER_BALL * matrix.n**2, "the memory for so many balls")
        matrix = matrix.widened(radius, is_complex)
    return matrix if norm is None else matrix.with_norm(matrix.norm + _size(norm, "norm", reading.limits))


def is_sparse(matrix: Matrix) -> bool:
    """Whether it is large, and is held as a list of few entries."""
    is_listed = matrix.array is None and matrix.shape == (matrix.n, matrix.n)
    return is_listed and matrix.n > SPARSE_FROM and _SPARSE_RATIO * len(matrix.listing.places) <= matrix.n**2


def _read_shape(source: Any, reading: Reading, square: bool | None) -> Matrix:
    if square is None:  # Labels are read by other rules in a square matrix, so those come first.
        try:
            return _read_shape(source, reading, not (isinstance(source, str) and source == "-"))
        except InputError as error:
            if "expected a square matrix" not in str(error):
                raise
    reading = replace(reading, square=bool(square))
    if reading.variable is not None and not isinstance(source, str | os.PathLike):
        raise InputError("a variable was asked for, but only a file has named variables")
    if isinstance(source, Matrix):
        reading.require_shape(source.shape, is_sparse=source.array is None)
        if not reading.float64 or (not reading.keeps_sparse(source.shape) and source.doubles is not None):
            return source
    grid = _grid(source, reading)
    if not all(grid.shape):
        return Matrix.from_doubles(np.zeros((0, 0)))
    if len(grid.shape) != 2:
        raise InputError(f"expected a matrix, found {describe(grid.shape)}")
    matrix = to_matrix(grid)
    if matrix.shape == grid.shape:
        return matrix
    return Matrix(matrix.n, None, matrix.symbols, listing=Listing.from_entries(grid.shape, matrix.entries))


def _is_array(radius: Any) -> bool:
    """Text is a number if it reads as one, and else a path."""
    if isinstance(radius, str):
        try:
            as_entry(radius)
        except InputError:
            return os.path.exists(radius)
        return False
    has_rows = bool(getattr(radius, "shape", ())) or hasattr(radius, "nrows") or hasattr(radius, "rows")
    return has_rows or (isinstance(radius, list | tuple | os.PathLike) and not isinstance(radius, Entry))


@guarded
def ball(mid: Any, radius: Any = 0, *, norm: Any = 0, limits: Limits | None = None) -> Matrix:
    """Make a set of matrices, to pass to any call in the place of one matrix.

    Its members are mid + D + E, for every D with |D| ≤ radius entry by entry and every complex E with
    ‖E‖₂ ≤ norm. Whatever certeig proves about a ball holds for each member.

    Parameters
    ----------
    mid : matrix
        The midpoint, in any form that `eig` takes. It may be rectangular for `singular_values`.
    radius : number or matrix
        One radius for all entries, zeros too, or an array with the shape of `mid`. If `mid` is real, so is D.
        If it is complex, or has a complex dtype, the real and imaginary parts each have this radius.
    norm : number
        A bound on the 2-norm of a further perturbation, such as the part of an operator that a truncation
        leaves out.
    limits : Limits, optional
        The sizes past which the input is refused.

    Returns
    -------
    Matrix
        An opaque value. Nothing is rounded: 0.1 is the double, and "0.1" is 1/10.

    Raises
    ------
    InputError
        If a radius is negative, not real or not finite, or the shapes differ.

    Examples
    --------
    >>> import certeig
    >>> A = certeig.ball([[2, 1], [1, 2]], [[0.1, 0], [0, 0]], norm="1/100")
    >>> certeig.prove(A, "positive_definite").value
    True
    """
    return as_matrix(mid, radius=radius, norm=norm, square=None, sparse=True, limits=limits)


@guarded
def load(path: Any, **options: Any) -> Matrix:
    """Read a matrix exactly, from a file or a Python object, for `eig` and the other calls.

    Those calls take files and arrays too. Use `load` to give options: to round the entries to doubles, to
    widen them into balls, or to settle what a file leaves open. Whatever certeig then proves is about the
    matrix that `load` returns. A float stands for its binary value, and the text 0.1 for 1/10.

    Parameters
    ----------
    path : str, path or matrix
        A file, "-" for standard input, or a square matrix as a nested list, a numpy array, a pandas frame,
        or a scipy, mpmath, sympy or flint matrix. A file's content decides its format: a table such as CSV,
        a printed matrix, LaTeX, JSON, Matrix Market, Harwell–Boeing, Rutherford–Boeing, .npy, .npz, .mat,
        Octave's text, R's dput, HDF5 or .xlsx. The last two, and MATLAB's -v7.3, need the extra "files".
    float64 : bool, default False
        Round each entry to the nearest double, ties to even.
    radius : number, matrix or path, optional
        Widen each entry, zeros too, by this radius, after any rounding. An array or a file gives each entry
        its own. A real matrix stays real; in a complex one, the real and imaginary parts both widen.
    radius_variable : str, optional
        The name of an array of radii, in the file `radius` if that is given, and otherwise in `path`.
    norm : number, optional
        Admit every further perturbation whose 2-norm is at most this.
    variable : str, optional
        The array, struct field ("S.K"), dataset ("group/A") or sheet to read from a file that has several.
    decimal : {".", ","}, optional
        The decimal mark of a table. The other mark may separate thousands.
    header : bool, optional
        True if the first row of a table holds labels, even if they are numbers. False if nothing is a label.
    row_labels : bool, default False
        True if the first column of a table holds labels, even if they are numbers.
    orient : {"rows", "columns"}, optional
        What a plain HDF5 dataset lists first, or what the outer keys of a JSON object of objects name.
    limits : Limits, optional
        The sizes past which the input is refused.
    notify : callable, optional
        Called with a message for each thing that is skipped, chosen or reordered. The default is a warning.

    Returns
    -------
    Matrix
        An opaque value that every call accepts. A large sparse matrix stays sparse.

    Raises
    ------
    InputError
        If the input is not a finite square matrix, is past a limit, or has two readings. The message names
        the place, and the option that settles the matter if there is one.

    See Also
    --------
    ball : A set of matrices, which may be rectangular.

    Examples
    --------
    Entries that were measured to within 0.01:

    >>> import certeig
    >>> A = certeig.load([[2.0, 1.0], [1.0, 2.0]], radius="0.01")
    >>> certeig.prove(A, "positive_definite").value
    True

    A file with decimal commas:

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "a.csv")
    ...     _ = file.write_text("1,125;2\\n2;4\\n")
    ...     A = certeig.load(file, decimal=",")
    >>> certeig.prove(A, "positive_definite").value
    True
    """
    return as_matrix(path, sparse=True, **options)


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
    row_labels: bool = False,
    orient: str | None = None,
) -> np.ndarray:
    """A vector or a rectangular array, which may hold NaN and infinities.

    The result has a floating-point type if every entry is a float; float32 input stays float32.
    Otherwise it is an object array of `Entry`, with None for what is not finite. A text file with one
    row or one column gives a 1×n or n×1 array.
    """
    reading = Reading(
        limits or DEFAULT_LIMITS,
        _announcer(notify),
        False,
        float64,
        variable,
        decimal,
        header,
        False,
        row_labels,
        orient,
    )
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
    elif not reading.keeps_sparse(source.shape) and source.doubles is not None:
        grid = source.doubles
    elif source.is_exact and not source.symbols:
        grid = source.listing
    else:
        values: dict[Any, Value] = {**source.entries, **({} if source.norm else source.symbols)}
        grid = Cells(source.shape, values)
    if not reading.float64 or isinstance(grid, np.ndarray):
        return grid
    return nearest_listed(grid) if reading.keeps_sparse(grid.shape) else nearest_doubles(grid)


def _size(value: Any, name: str, limits: Limits) -> Fraction:
    with naming(name):
        entry = as_entry(value, limits=limits)
    if entry.im or entry.im_radius or entry.re < 0:
        raise InputError(f"{name} must be real and not negative")
    return entry.re + entry.re_radius
