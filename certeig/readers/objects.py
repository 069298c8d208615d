"""Lists, and the arrays and matrices of numpy, scipy, mpmath, sympy and flint."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np
from flint import acb_mat, arb_mat, fmpq_mat, fmpz_mat

from ..arith.balls import ZERO
from ..arith.listing import Listing
from ..arith.matrix import Entry
from ..arith.rationals import Rationals
from ..errors import InputError
from .alignment import aligned
from .plain import plain_words
from .reading import Cells, Grid, Reading, Value, place
from .scalars import library, to_value

EXACT_INTEGERS = 2**53
"""Every integer up to this size is a double."""
_SHORT_DIGITS = 20  # Those of a 64-bit word.


def from_object(source: Any, reading: Reading) -> Grid:
    if isinstance(source, np.ndarray):
        return from_ndarray(source, reading)
    if isinstance(source, list | tuple | range):
        return _from_lists(source, reading)
    if isinstance(source, fmpz_mat | fmpq_mat | arb_mat | acb_mat):
        shape = source.nrows(), source.ncols()
        reading.require_shape(shape)
        return _convert(shape, zip(np.ndindex(shape), source.entries(), strict=True), reading)
    packages = library(source)
    if "scipy" in packages and hasattr(source, "tocoo"):
        return from_sparse(source, reading)
    if "mpmath" in packages and hasattr(source, "rows"):
        shape = source.rows, source.cols
        reading.require_shape(shape)
        return _convert(shape, ((index, source[index]) for index in np.ndindex(shape)), reading)
    if "sympy" in packages and hasattr(source, "todok"):
        reading.require_shape(source.shape)
        explicit = source.to_Matrix() if hasattr(source, "to_Matrix") else source
        return _convert(source.shape, explicit.todok().items(), reading)
    if "sympy" in packages and hasattr(source, "tolist"):
        return _from_lists(source.tolist(), reading)
    if "pandas" in packages and hasattr(source, "columns"):
        # One common type would round the large integers in a frame that also has floats.
        rows = source.to_numpy(dtype=object).tolist()
        across, down = (list(map(str, labels)) for labels in (source.columns, source.index))
        return _from_lists(aligned(rows, across, down, reading), reading)
    if hasattr(source, "__array__") and hasattr(source, "dtype") and not isinstance(source, np.generic):
        return from_ndarray(np.asanyarray(source), reading)
    if reading.square:
        raise InputError(
            "expected a nested list, an array, a scipy, mpmath, sympy or flint matrix, or a path; "
            f"found a value of type {type(source).__name__}"
        )
    return _convert((), [((), source)], reading)


def from_ndarray(array: np.ndarray, reading: Reading) -> Grid:
    if array.dtype.kind == "O" and array.ndim == 1:
        return _from_lists(array.tolist(), reading)
    reading.require_shape(array.shape)
    if type(array) is not np.ndarray:
        if array.dtype.names is None and np.ma.is_masked(array):
            raise InputError(
                f"{place(tuple(np.argwhere(np.ma.getmaskarray(array))[0]))}: the entry is masked"
            )
        array = np.asarray(array)
    if array.dtype.char in "efdFD":
        return array
    if array.dtype.kind not in "biufcOUST":
        raise InputError(f"an array of type {array.dtype} does not hold numbers")
    if array.dtype.kind in "biu" and _small_integers(array):
        return array.astype(float)
    if array.dtype.kind in "iu" and array.ndim == 2 and reading.admits(_SHORT_DIGITS):
        return Listing.of(array.shape, np.arange(array.size), Rationals.from_integers(array.ravel()))
    if (
        array.dtype.kind in "OU"
        and array.ndim == 2
        and (listing := _short(array.ravel().tolist(), array.shape, reading))
    ):
        return listing
    return _convert(array.shape, np.ndenumerate(array), reading)


def from_parts(parts: Sequence[np.ndarray], reading: Reading) -> Grid:
    """A real array, or the real and imaginary parts of a complex one."""
    if len(parts) == 1:
        return from_ndarray(parts[0], reading)
    real, imaginary = parts
    if all(part.dtype.char in "fd" or (part.dtype.kind in "iu" and _small_integers(part)) for part in parts):
        array = real.astype("F" if real.dtype.char == imaginary.dtype.char == "f" else "D")
        array.imag = imaginary
        return array
    values: dict[tuple[int, ...], Value] = {}
    for index in np.ndindex(real.shape):
        x, y = to_value(real[index], reading.limits), to_value(imaginary[index], reading.limits)
        values[index] = Entry(x.re, y.re) if isinstance(x, Entry) and isinstance(y, Entry) else None
    return Cells(real.shape, values)


def _small_integers(array: np.ndarray) -> bool:
    return not array.size or max(-int(array.min()), int(array.max())) <= EXACT_INTEGERS


def _is_row(item: Any) -> bool:
    if isinstance(item, np.ndarray):
        return item.ndim > 0
    return isinstance(item, list | tuple | range) and not isinstance(item, Entry)


def _from_lists(source: Sequence[Any], reading: Reading) -> Grid:
    shape: tuple[int, ...] = (len(source),)
    nested = bool(source) and _is_row(source[0])
    if nested:
        shape = (len(source), len(source[0]))
        for number, row in enumerate(source, 1):
            if not _is_row(row):
                raise InputError(f"row {number} is a value of type {type(row).__name__}, not a list")
            if len(row) != shape[1]:
                raise InputError(f"row {number} has {len(row)} entries, but row 1 has {shape[1]}")
    reading.require_shape(shape)
    flat = list(chain.from_iterable(source) if nested else source)
    kinds = set(map(type, flat))
    if kinds <= {bool, int, float, complex, np.float64, np.complex128, np.float32, np.complex64} and (
        int not in kinds or all(abs(item) <= EXACT_INTEGERS for item in flat if type(item) is int)
    ):
        array = np.array(flat, dtype=float if kinds <= {bool, int} else None)
        return array.reshape(shape)
    listing = _short(flat, shape, reading) if nested else None
    return listing or _convert(shape, zip(np.ndindex(shape), flat, strict=True), reading)


def _short(flat: list[Any], shape: tuple[int, ...], reading: Reading) -> Listing | None:
    """A matrix of plain decimals, or of fractions that no limit can refuse."""
    kinds = set(map(type, flat))
    if kinds == {str}:
        return plain_words(flat, shape, reading)
    if not (kinds <= {int, Fraction} and reading.admits(_SHORT_DIGITS)):
        return None
    part = Rationals.from_fractions(flat)
    if part and any(max(scale.as_integer_ratio()) >= 2**64 for scale in part.scales):
        return None
    return Listing.of(shape, np.arange(len(flat)), part)


def from_sparse(source: Any, reading: Reading) -> Grid:
    reading.require_shape(source.shape, is_sparse=True)
    triplets = source.tocoo()
    merged = triplets.copy()
    merged.sum_duplicates()
    if triplets.dtype.kind == "b" or (triplets.dtype.char not in "gG" and merged.nnz == triplets.nnz):
        if not reading.keeps_sparse(source.shape):
            return from_ndarray(triplets.toarray(), reading)
        if np.isfinite(merged.data).all():  # Otherwise the loop below finds the place.
            return _listed(merged)
    indices = zip(*(axis.tolist() for axis in triplets.coords), strict=True)
    # scipy would add duplicates in floating point, or let integers wrap round.
    sums: dict[tuple[int, ...], Any] = {}
    for index, item in zip(indices, triplets.data, strict=True):
        term: Any = to_value(item, reading.limits)
        total = sums.get(index, Entry(ZERO))
        finite = isinstance(term, Entry) and total is not None
        sums[index] = Entry(total.re + term.re, total.im + term.im) if finite else None
    return Cells(source.shape, sums)


def from_compressed_columns(
    shape: tuple[int, ...],
    starts: np.ndarray,
    rows: np.ndarray,
    parts: Sequence[np.ndarray],
    reading: Reading,
) -> Grid:
    """MATLAB's sparse layout, counted from 0. Raises ValueError or TypeError if the arrays do not fit."""
    starts, rows = (indices.astype(np.int64, casting="same_kind") for indices in (starts, rows))
    count = starts[-1]
    if len(starts) != shape[1] + 1 or starts[0] or count > len(rows) or (np.diff(starts) < 0).any():
        raise ValueError("bad column pointers")
    columns = np.repeat(np.arange(shape[1]), np.diff(starts))
    return from_triplets(shape, rows[:count], columns, [part[:count] for part in parts], reading)


def from_triplets(
    shape: tuple[int, ...],
    rows: np.ndarray,
    columns: np.ndarray,
    parts: Sequence[np.ndarray],
    reading: Reading,
) -> Grid:
    from scipy import sparse

    values = parts[0].astype(parts[0].dtype.newbyteorder("="))
    if len(parts) == 2:
        joined = from_parts(parts, reading)
        if not isinstance(joined, np.ndarray):
            raise ValueError("the parts of a complex sparse matrix must be doubles")
        values = joined
    return from_sparse(sparse.coo_array((values, (rows, columns)), shape=shape), reading)


def _listed(triplets: Any) -> Listing:
    places, values = triplets.row.astype(np.int64) * triplets.shape[1] + triplets.col, triplets.data
    if values.dtype.kind in "biu":
        return Listing.of(triplets.shape, places, Rationals.from_integers(values))
    parts = (Rationals.from_doubles(part.astype(float)) for part in (values.real, values.imag))
    return Listing.of(triplets.shape, places, *parts)


def _convert(shape: tuple[int, ...], items: Iterable[tuple[tuple[int, ...], Any]], reading: Reading) -> Cells:
    values: dict[tuple[int, ...], Value] = {}
    for index, item in items:
        try:
            values[index] = to_value(item, reading.limits)
        except InputError as error:
            raise InputError(f"{place(index)}: {error}") from None
    return Cells(tuple(shape), values)
