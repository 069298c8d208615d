"""Matrices of exact dyadic numbers at any precision, with products at the speed of BLAS.

An argument called `unit` is an exponent: the result is within 2^unit of the exact one in every entry.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb, acb_mat

from . import limbs as stacks
from . import products
from .balls import ZERO, dyadic, exact_arb
from .limbs import BITS, real_view

ALL = slice(None)

_ONE_SCALE_LIMBS = 20  # Up to here all entries, and their squares, fit doubles with one common exponent.
_UNEVEN_SIZE = 2**14  # From this many entries it pays to look for columns of different lengths.
_NO_EXPONENT = -(2**40)


class Dyadic:
    """The matrix Σ_k limbs[k] · 2^(20(low + k)). It is never changed in place."""

    __slots__ = ("limbs", "low")

    def __init__(self, limbs: np.ndarray, low: int) -> None:
        first, last = 0, len(limbs)
        while last > 1 and not limbs[last - 1].any():
            last -= 1
        while first < last - 1 and not limbs[first].any():
            first += 1
        self.limbs = limbs[first:last]
        self.low = low + first

    @classmethod
    def zeros(cls, rows: int, columns: int) -> Dyadic:
        return cls(np.zeros((1, rows, columns)), 0)

    @classmethod
    def identity(cls, n: int) -> Dyadic:
        return cls(np.eye(n)[None], 0)

    @classmethod
    def from_floats(cls, values: np.ndarray, unit: int, exponents: np.ndarray | int = 0) -> Dyadic:
        """Round values · 2^exponents, entry by entry."""
        values = np.ascontiguousarray(values, np.complex128 if np.iscomplexobj(values) else np.float64)
        parts, low = real_view(values), unit // BITS
        largest = max(parts.max(initial=0), -parts.min(initial=0))
        if not np.isfinite(largest):
            raise FloatingPointError("not a finite number")
        if np.ndim(exponents):
            exponents = np.broadcast_to(exponents, values.shape).repeat(
                2 if np.iscomplexobj(values) else 1, axis=1
            )
        elif (top := max(low, int(math.frexp(largest)[1] + exponents) // BITS)) - low < _ONE_SCALE_LIMBS:
            stack = stacks.from_doubles(scale_floats(parts, exponents - BITS * top), top - low + 1)
            return cls(stack.view(values.dtype), low)
        return cls(stacks.from_scattered_doubles(parts, exponents - BITS * low).view(values.dtype), low)

    @classmethod
    def exactly(cls, values: np.ndarray, exponents: np.ndarray | int = 0) -> Dyadic:
        """values · 2^exponents without rounding."""
        places = [
            (np.frexp(part)[1] + exponents)[part != 0].min(initial=0) for part in (values.real, values.imag)
        ]
        return cls.from_floats(values, int(min(places)) - 53, exponents)

    @classmethod
    def from_integers(
        cls, re: list[int], im: list[int] | None, shape: tuple[int, ...], exponent: int = 0
    ) -> Dyadic:
        """Exactly (re + i·im) · 2^exponent, from entries listed row by row."""
        if im is not None and any(im):
            both = stacks.from_integers(re + im)
            stack = both[:, : len(re)] + 1j * both[:, len(re) :]
        else:
            stack = stacks.from_integers(re)
        return cls(stack.reshape(len(stack), *shape), 0).shifted(exponent)

    @classmethod
    def from_midpoints(cls, balls: Sequence[acb], shape: tuple[int, int], unit: int) -> Dyadic:
        def integer(part: Any) -> int:
            mantissa, exponent = map(int, part.mid().man_exp())
            shift = exponent - unit + 1
            return mantissa << shift if shift >= 0 else mantissa >> -shift

        return cls.from_integers(
            [integer(ball.real) for ball in balls], [integer(ball.imag) for ball in balls], shape, unit - 1
        )

    @classmethod
    def assemble(cls, shape: tuple[int, ...], pieces: Sequence[tuple[Any, Any, Dyadic]]) -> Dyadic:
        """Zero but for each (rows, columns, piece), placed by numpy's indexing where all is 0."""
        present = [(rows, columns, piece) for rows, columns, piece in pieces if not piece.is_zero()]
        if not present:
            return cls.zeros(*shape)
        low = min(piece.low for *_, piece in present)
        count = max(piece.low + len(piece.limbs) for *_, piece in present) - low
        stack = np.zeros((count, *shape), complex if any(p.is_complex for *_, p in present) else float)
        for rows, columns, piece in present:
            stack[piece.low - low :][: len(piece.limbs), rows, columns] = piece.limbs
        return cls(stack, low)

    @classmethod
    def beside(cls, pieces: Sequence[Dyadic], diagonally: bool = False) -> Dyadic:
        """The pieces from left to right, or down the diagonal."""
        if len(pieces) == 1:
            return pieces[0]
        ends = np.cumsum([piece.shape for piece in pieces], axis=0).tolist()
        placed = [
            (
                slice(bottom - piece.shape[0], bottom) if diagonally else ALL,
                slice(right - piece.shape[1], right),
                piece,
            )
            for (bottom, right), piece in zip(ends, pieces, strict=True)
        ]
        return cls.assemble((ends[-1 if diagonally else 0][0], ends[-1][1]), placed)

    def exact(self) -> Dyadic:
        return self

    @property
    def shape(self) -> tuple[int, ...]:
        return self.limbs.shape[1:]

    @property
    def is_complex(self) -> bool:
        return np.iscomplexobj(self.limbs)

    @property
    def real(self) -> Dyadic:
        return Dyadic(self.limbs.real, self.low)

    @property
    def imag(self) -> Dyadic:
        return Dyadic(self.limbs.imag, self.low)

    @property
    def T(self) -> Dyadic:
        return Dyadic(np.ascontiguousarray(self.limbs.transpose(0, 2, 1)), self.low)

    @property
    def H(self) -> Dyadic:
        return Dyadic(self.T.limbs.conj(), self.low)

    def is_zero(self) -> bool:
        return not self.limbs[-1].any()

    def log2_size(self) -> float:
        """Within about 1 of log₂ of the largest entry, and −∞ for zero. An estimate, not a bound."""
        top = real_view(self.limbs[-1])
        largest = float(max(top.max(initial=0), -top.min(initial=0)))
        return math.log2(largest) + BITS * (self.low + len(self.limbs) - 1) if largest else -math.inf

    def ceiling(self) -> int:
        """Roughly the exponent of the largest entry, for choosing units; 0 for zero."""
        return 0 if self.is_zero() else math.ceil(self.log2_size())

    def __getitem__(self, index: tuple[Any, Any]) -> Dyadic:
        """The submatrix with these rows and columns, each a slice or an array of indices."""
        limbs = self.limbs
        for axis, chosen in enumerate(index, 1):
            if isinstance(chosen, slice):
                limbs = limbs[(ALL,) * axis + (chosen,)]
            elif np.asarray(chosen).dtype != bool:
                limbs = limbs.take(chosen, axis)
            elif not chosen.all():
                limbs = limbs.compress(chosen, axis)
        return Dyadic(limbs, self.low)

    def diagonal(self) -> Dyadic:
        """The diagonal, as a row."""
        return Dyadic(self.limbs.diagonal(axis1=1, axis2=2)[:, None].copy(), self.low)

    def as_diagonal(self) -> Dyadic:
        """The square matrix with this row on its diagonal."""
        indices = np.arange(self.shape[1])[None]
        return Dyadic.assemble((self.shape[1],) * 2, [(indices, indices, self)])

    def masked(self, keep: np.ndarray) -> Dyadic:
        return Dyadic(self.limbs * keep, self.low)

    def real_where(self, mask: np.ndarray) -> Dyadic:
        """Drop the imaginary parts under the mask."""
        return self.real if mask.all() else Dyadic(np.where(mask, self.limbs.real, self.limbs), self.low)

    def column_sums(self, starts: np.ndarray) -> Dyadic:
        """Add up the runs of columns that begin at `starts`."""
        return Dyadic(stacks.carry(np.add.reduceat(self.limbs, starts, axis=2)), self.low)

    def scaled(self, exponents: np.ndarray) -> Dyadic:
        """Exactly self · 2^exponents, entry by entry; rows and columns broadcast."""
        if not exponents.any():
            return self
        whole, rest = np.divmod(np.atleast_2d(exponents), BITS)
        limbs, lowest = stacks.carry(self.limbs * (1 << rest)), int(whole.min())
        stack = np.zeros((len(limbs) + int(whole.max()) - lowest, *self.shape), limbs.dtype)
        places = np.broadcast_to(np.arange(len(limbs))[:, None, None] + whole - lowest, limbs.shape)
        np.put_along_axis(stack, places, limbs, axis=0)
        return Dyadic(stack, self.low + lowest)

    def shifted(self, exponent: int) -> Dyadic:
        """Exactly self · 2^exponent."""
        whole, rest = divmod(exponent, BITS)
        return Dyadic(stacks.carry(self.limbs * 2.0**rest) if rest else self.limbs, self.low + whole)

    def rounded(self, unit: int) -> Dyadic:
        drop = unit // BITS - self.low
        if drop >= len(self.limbs):
            return Dyadic.zeros(*self.shape)
        return Dyadic(self.limbs[drop:], self.low + drop) if drop > 0 else self

    def __neg__(self) -> Dyadic:
        return Dyadic(-self.limbs, self.low)

    def __add__(self, other: Dyadic) -> Dyadic:
        return self._combine(other, np.add)

    def __sub__(self, other: Dyadic) -> Dyadic:
        return self._combine(other, np.subtract)

    def _combine(self, other: Dyadic, operation: np.ufunc) -> Dyadic:
        terms = [term for term in (self, other) if not term.is_zero()] or [self]
        low = min(term.low for term in terms)
        count = max(term.low + len(term.limbs) for term in terms) - low + 1
        shape = np.broadcast_shapes(self.shape, other.shape)
        total = np.zeros((count, *shape), np.result_type(self.limbs, other.limbs))
        for term, apply in ((self, np.add), (other, operation)):
            if not term.is_zero():
                window = total[term.low - low :][: len(term.limbs)]
                apply(window, term.limbs, out=window)
        return Dyadic(stacks.carry_in_place(total), low)

    def __matmul__(self, other: Dyadic) -> Dyadic:
        return self.matmul(other, BITS * (self.low + other.low) + 1)

    def matmul(self, other: Dyadic, unit: int, sure: bool = True) -> Dyadic:
        """Unless `sure`, the product is only probably within the unit, and cheaper."""
        inner = self.shape[1]
        if inner > stacks.MAX_TERMS:
            head, tail = slice(inner // 2), slice(inner // 2, None)
            first = self[ALL, head].matmul(other[head, ALL], unit - 1, sure)
            return first + self[ALL, tail].matmul(other[tail, ALL], unit - 1, sure)
        if (real := other._many_real_columns()) is not None:
            factors = (real, other.real[ALL, real]), (~real, other[ALL, ~real])
            pieces = [(ALL, part, self.matmul(factor, unit, sure)) for part, factor in factors if part.any()]
            return Dyadic.assemble((self.shape[0], len(real)), pieces)
        if (large := other._few_large_columns()) is None:
            return self._product(other, unit, True, sure)
        pieces = [(ALL, part, self._product(other[ALL, part], unit, True, sure)) for part in (large, ~large)]
        return Dyadic.assemble((self.shape[0], len(large)), pieces)

    def _many_real_columns(self) -> np.ndarray | None:
        """Mark them, if the matrix is complex and most columns are real, since those cost half."""
        if not self.is_complex or self.limbs[0].size < _UNEVEN_SIZE:
            return None
        real = np.count_nonzero(self.limbs.imag, axis=(0, 1)) == 0
        return real if real.mean() > 0.5 else None

    def _few_large_columns(self) -> np.ndarray | None:
        """Mark them, if the others are much shorter and so are better multiplied on their own."""
        if self.limbs[0].size < _UNEVEN_SIZE:
            return None
        large, depth = np.zeros(self.shape[1], bool), 0
        for limb in self.limbs[::-1]:
            if 3 * (more := large | limb.any(axis=0)).sum() > len(large):
                break
            large, depth = more, depth + 1
        return large if depth > 1 else None

    def times(self, other: Dyadic, unit: int) -> Dyadic:
        """The product entry by entry; rows and columns broadcast."""
        return self._product(other, unit, False, True)

    def _product(self, other: Dyadic, unit: int, matrix: bool, sure: bool) -> Dyadic:
        low = self.low + other.low
        room, is_zero = unit - 1 - BITS * low, self.is_zero() or other.is_zero()
        if not is_zero and (product := products.multiply(self.limbs, other.limbs, room, matrix, sure)):
            return Dyadic(product[0], low + product[1]).rounded(unit - 1)
        return Dyadic.zeros(*stacks.product_shape(self.shape, other.shape, matrix))

    def to_scaled_floats(self) -> tuple[np.ndarray, np.ndarray | int]:
        """(m, e) with each entry m·2^e to a relative 2^−46, and m zero or between 2^−400 and 2^20 (K4)."""
        count = len(self.limbs)
        exponents: np.ndarray | int
        if count <= _ONE_SCALE_LIMBS:
            leading, exponents = self.limbs, BITS * (self.low + count - 1)
        else:
            tops = count - 1 - np.argmax(self.limbs[::-1] != 0, axis=0)
            indices = tops + np.arange(-4, 1)[:, None, None]
            leading = np.take_along_axis(self.limbs, np.maximum(indices, 0), axis=0) * (indices >= 0)
            exponents = np.where(leading[-1] != 0, BITS * (self.low + tops), _NO_EXPONENT)
        return stacks.to_doubles(leading), exponents

    def to_floats(self, shift: np.ndarray | int = 0) -> np.ndarray:
        """Doubles near self · 2^shift, which overflow or underflow as doubles do."""
        mantissas, exponents = self.to_scaled_floats()
        return scale_floats(mantissas, exponents + shift)

    def log2_entries(self) -> np.ndarray:
        """Estimates of log₂ of each modulus."""
        mantissas, exponents = self.to_scaled_floats()
        with np.errstate(divide="ignore"):
            return np.log2(np.abs(mantissas)) + exponents

    def to_integers(self) -> tuple[list[int], list[int] | None, int]:
        """(re, im, exponent) for `from_integers`; im is None for a real matrix."""
        has_imag = self.is_complex and self.limbs.imag.any()
        im = stacks.to_integers(self.limbs.imag) if has_imag else None
        return stacks.to_integers(self.limbs.real), im, BITS * self.low

    def to_fractions(self) -> list[tuple[Fraction, Fraction]]:
        re, im, exponent = self.to_integers()
        if im is None:
            return [(dyadic(x, exponent), ZERO) for x in re]
        return [(dyadic(x, exponent), dyadic(y, exponent)) for x, y in zip(re, im, strict=True)]

    def to_acbs(self) -> list[acb]:
        """The entries, row by row, with radius 0."""
        re, im, exponent = self.to_integers()
        pairs = zip(re, im or [0] * len(re), strict=True)
        return [acb(exact_arb(x, exponent), exact_arb(y, exponent)) for x, y in pairs]

    def to_acb_mat(self) -> acb_mat:
        return acb_mat(*self.shape, self.to_acbs())


def scale_floats(values: np.ndarray, exponents: np.ndarray | int) -> np.ndarray:
    """values · 2^exponents for exponents of any size, real or complex."""
    with np.errstate(over="ignore", under="ignore"):
        if not isinstance(exponents, np.ndarray) and abs(exponents) < 1000:
            return (real_view(values) * 2.0**exponents).view(values.dtype)
        powers = np.clip(exponents, -4000, 4000).astype(np.int32)
        if not np.iscomplexobj(values):
            return np.ldexp(values, powers)
        scaled = np.empty(np.broadcast_shapes(values.shape, powers.shape), np.complex128)
        scaled.real, scaled.imag = np.ldexp(values.real, powers), np.ldexp(values.imag, powers)
    return scaled
