"""A solver's output, held exactly."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ..arith.balls import ZERO, dyadic
from ..arith.dyadic import ALL, Dyadic, scale_floats
from ..arith.matrix import Entry
from ..certify.exact import Value
from ..errors import InputError, naming
from ..limits import Limits
from ..readers.inputs import read_array
from .intervals import as_value

DOUBLE_BITS = 53


class Vectors:
    """Given vectors, each divided by a positive `scale` that makes it dyadic, with largest part in [1/2, 1).

    A vector that is zero or not finite has a `fault`, and the first unit vector stands in its place.
    """

    def __init__(self, array: np.ndarray) -> None:
        self.are_doubles = array.dtype != object
        finite: Any = (np.isfinite(array) if self.are_doubles else array.astype(bool)).all(axis=0)
        nonzero = (array != 0 if self.are_doubles else np.frompyfunc(_is_nonzero, 1, 1)(array)).any(axis=0)
        self.faults = [
            None if is_finite and is_nonzero else "the vector is " + ("zero" if is_finite else "not finite")
            for is_finite, is_nonzero in zip(finite, nonzero, strict=True)
        ]
        faulty = ~(finite & nonzero.astype(bool))
        array[:, faulty] = 0 if self.are_doubles else _boxed(Entry(ZERO))
        array[:1, faulty] = 1 if self.are_doubles else _boxed(Entry(Fraction(1)))
        self._array = array

    @cached_property
    def _exponents(self) -> np.ndarray:
        parts = np.maximum(np.abs(self._array.real), np.abs(self._array.imag))
        return np.frexp(parts.max(axis=0, initial=0))[1]

    @cached_property
    def _cleared(self) -> list[tuple[Dyadic, Fraction]]:
        return [_cleared_column(column) for column in self._array.T]

    def scale(self, index: int) -> Fraction:
        return dyadic(1, int(self._exponents[index])) if self.are_doubles else self._cleared[index][1]

    def columns(self, indices: list[int]) -> Dyadic:
        """The scaled vectors, exactly."""
        if self.are_doubles:
            return Dyadic.exactly(self._array[:, indices], -self._exponents[indices])
        pieces = [(ALL, slice(at, at + 1), self._cleared[index][0]) for at, index in enumerate(indices)]
        return Dyadic.assemble((len(self._array), len(indices)), pieces)

    @cached_property
    def rounded(self) -> np.ndarray:
        """The scaled vectors in doubles. If they were given as floats, only underflow changes them."""
        if self.are_doubles:
            return scale_floats(self._array, -self._exponents)
        return self.columns(list(range(len(self.faults)))).to_floats()

    def rounded_rows(self) -> np.ndarray:
        """Roughly the transpose of the given array, times one number."""
        scales = [self.scale(index) for index in range(len(self.faults))]
        largest = max(scales)
        return (self.rounded * [float(scale / largest) for scale in scales]).T


@dataclass(frozen=True)
class Given:
    values: list[Value | None]
    """None for what is not finite."""
    value_doubles: np.ndarray | None
    """The values, if they are all floats, with 0 for what is not finite."""
    vectors: Vectors | None
    bits: int
    """The length of the significand of the solver's type."""
    notes: list[str]
    infinite: frozenset[int] = frozenset()
    """The indices of the floats that are infinite, which is a fault unless B is singular."""

    def fault(self, index: int) -> str | None:
        if self.values[index] is None:
            return "the value is not finite"
        return None if self.vectors is None else self.vectors.faults[index]

    @cached_property
    def numbers(self) -> dict[int, Value]:
        """The finite values."""
        return {index: value for index, value in enumerate(self.values) if value is not None}

    @cached_property
    def pairs(self) -> list[int]:
        """The indices that have a finite value and a usable vector."""
        return [] if self.vectors is None else [index for index in self.numbers if not self.fault(index)]


def read_given(w: Any, V: Any, n: int, bits: int | None, limits: Limits) -> Given:
    values = _as_list(_read(w, "the values", bits, limits))
    arrays, notes = [(w, values)], []
    vectors = None
    if V is not None:
        array = _read(V, "the vectors", bits, limits)
        arrays.append((V, array))
        if array.size == n * len(values) and ((array.ndim == 1 and len(values) <= 1) or not array.size):
            array = array.reshape(n, len(values))
        elif array.shape == (len(values), n) != (n, len(values)):
            array = array.T
            notes.append("The vectors were given as rows, and were transposed.")
        if array.shape != (n, len(values)):
            shape = "×".join(map(str, array.shape))
            raise InputError(
                f"the vectors have shape {shape}, but {len(values)} value(s) of a {n}×{n} matrix "
                f"need {n}×{len(values)}, a vector in each column"
            )
        vectors = Vectors(_widened(array))
    if n == 0 and len(values):
        raise InputError("the 0×0 matrix has no eigenvalues")
    bits = bits or _significand_bits(arrays)
    if values.dtype == object:
        return Given([entry and entry[:2] for entry in values], None, vectors, bits, notes)
    finite = np.isfinite(values)
    doubles = _widened(np.where(finite, values, 0))
    exact = [as_value(z) if ok else None for z, ok in zip(doubles.tolist(), finite, strict=True)]
    return Given(exact, doubles, vectors, bits, notes, frozenset(np.flatnonzero(np.isinf(values)).tolist()))


def is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def cleared(values: list[Value], shape: tuple[int, int]) -> tuple[Dyadic, int]:
    """The values times their least common denominator, and that denominator."""
    common = math.lcm(*{part.denominator for value in values for part in value})
    re, im = ([x.numerator * (common // x.denominator) for x in parts] for parts in zip(*values, strict=True))
    return Dyadic.from_integers(re, im, shape), common


def _cleared_column(column: np.ndarray) -> tuple[Dyadic, Fraction]:
    values = [entry[:2] for entry in column]
    integers, common = cleared(values, (len(column), 1))
    top = int(common * max(abs(part) for value in values for part in value)).bit_length()
    return integers.shifted(-top), dyadic(1, top) / common


def _read(source: Any, what: str, bits: int | None, limits: Limits) -> np.ndarray:
    with naming(what):
        array = read_array(source, float64=is_path(source) and (bits or 0) <= DOUBLE_BITS, limits=limits)
    if array.dtype == object and any(entry and any(entry[2:]) for entry in array.flat):
        raise InputError(f"{what} must be exact numbers, not balls or symbols; pass their midpoints")
    return array


def _as_list(values: np.ndarray) -> np.ndarray:
    """A row, a column or, as MATLAB returns them, a diagonal matrix."""
    if values.ndim == 1 or min(values.shape) <= 1:
        return values.ravel()
    if values.shape[0] == values.shape[1]:
        others = values[~np.eye(len(values), dtype=bool)]
        if not (any(map(_is_nonzero, others)) if others.dtype == object else others.any()):
            return values.diagonal()
    rows, columns = values.shape
    raise InputError(f"the values must be a list or a diagonal matrix, not a full {rows}×{columns} array")


def _significand_bits(arrays: list[tuple[Any, np.ndarray]]) -> int:
    """That of the narrowest numpy type, or else the longest significand that occurs."""
    types = [getattr(source, "dtype", None) for source, _ in arrays]
    types += [array.dtype for _, array in arrays if array.real.itemsize < 8]
    widths = [np.finfo(kind).nmant + 1 for kind in types if isinstance(kind, np.dtype) and kind.kind in "fc"]
    if widths:
        return min(widths)
    entries = [entry for _, array in arrays if array.dtype == object for entry in array.flat if entry]
    numerators = [x.numerator for entry in entries for x in entry if x and x.denominator.bit_count() == 1]
    return max([DOUBLE_BITS, *((x // (x & -x)).bit_length() for x in numerators)])


def _widened(array: np.ndarray) -> np.ndarray:
    """A copy, in doubles if it holds floats."""
    return np.array(array, object if array.dtype == object else np.result_type(array, float), order="C")


def _is_nonzero(entry: Entry | None) -> bool:
    return entry is None or any(entry)


def _boxed(entry: Entry) -> np.ndarray:
    """Keep numpy from taking the entry for a sequence."""
    box = np.empty(1, object)
    box[0] = entry
    return box
