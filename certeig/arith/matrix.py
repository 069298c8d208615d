"""The user's square matrix, held without any rounding."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

import numpy as np
from flint import acb_mat

from .balls import ZERO, to_acb
from .limbs import real_view
from .listing import Listing
from .rationals import MODERATE, Rationals

Position = tuple[int, int]


class Entry(NamedTuple):
    """The rectangle (re ± re_radius) + (im ± im_radius)·i; a point if both radii are 0."""

    re: Fraction
    im: Fraction = ZERO
    re_radius: Fraction = ZERO
    im_radius: Fraction = ZERO


Symbol = Callable[[int], Entry]
"""Encloses an irrational entry to about the given number of bits, relative to its size."""

_NOTHING = Entry(ZERO)
_RANGE = 800  # So far below MODERATE that a 64-bit word cannot bridge the gap (K8).


class Expansion(NamedTuple):
    """Doubles (K8): in each part |low| ≤ 2^−52·|high| and |midpoint − high − low| ≤ 2^−100·|high|.

    The arrays are shared with the matrix, and must not be changed.
    """

    high: np.ndarray
    low: np.ndarray | None
    """None if the midpoint is exactly `high`."""
    radius: np.ndarray | None
    """At least re_radius + im_radius, and at most 1 + 2^−20 times that. None for an exact matrix."""


class Matrix:
    """An exact matrix, a ball of matrices, or one with symbolic entries.

    It is made from one of `entries`, `doubles` and `listing`, and finds the others when they are asked for.
    Only `entries` costs a Python object for each nonzero entry. The radii of `margin` are added to every
    entry of `doubles` or `listing`, zeros too. For a symbol the matrix holds some enclosure, and `tightened`
    gives a better one.
    """

    def __init__(
        self,
        n: int,
        entries: Mapping[Position, Entry] | None = None,
        symbols: Mapping[Position, Symbol] | None = None,
        doubles: np.ndarray | None = None,
        *,
        listing: Listing | None = None,
        margin: Entry = _NOTHING,
    ) -> None:
        self.n = n
        self.symbols = symbols or {}
        self.margin = margin if n else _NOTHING
        self._array = doubles
        if listing is not None:
            self.listing = listing
        if entries is not None:
            assert not any(margin)
            self.entries = {position: entry for position, entry in entries.items() if any(entry)}

    @classmethod
    def from_doubles(cls, array: np.ndarray) -> Matrix:
        """Copy a square array of finite float64 or complex128."""
        return cls(len(array), doubles=_plain_copy(array))

    @cached_property
    def listing(self) -> Listing:
        """The entries without the margin."""
        if self._array is not None:
            return Listing.from_doubles(self._array)
        return Listing.from_entries((self.n, self.n), self.entries)

    @cached_property
    def entries(self) -> dict[Position, Entry]:
        """The nonzero entries."""
        listed = {position: Entry(*parts) for position, parts in self.listing.items()}
        if not any(self.margin):
            return listed
        everywhere = dict.fromkeys(product(range(self.n), range(self.n)), self.margin)
        return everywhere | {position: _widen(entry, self.margin) for position, entry in listed.items()}

    @cached_property
    def doubles(self) -> np.ndarray | None:
        """The matrix, if it is exact and every entry is a double."""
        if self.symbols or not self.is_exact:
            return None
        return self.listing.as_doubles() if self._array is None else self._array

    def __getitem__(self, position: Position) -> Entry:
        return self.entries.get(position) or _NOTHING

    @property
    def has_own_radii(self) -> bool:
        """Whether some entry is wider than the margin."""
        return self._array is None and not self.listing.is_exact

    @cached_property
    def is_exact(self) -> bool:
        return not (any(self.margin) or self.has_own_radii)

    @cached_property
    def is_real(self) -> bool:
        """Whether every member is real."""
        if self._array is not None:
            return not (self.margin.im_radius or np.iscomplexobj(self._array))
        return not (self.margin.im_radius or self.listing.im or self.listing.im_radius)

    @cached_property
    def is_hermitian(self) -> bool:
        """Whether the set of members equals its own conjugate transpose. A ball also has other members."""
        if self._array is not None:
            return bool((self._array == self._array.conj().T).all())
        return self.listing.is_hermitian()

    @cached_property
    def pattern(self) -> np.ndarray:
        """Where some member is not zero."""
        if any(self.margin):
            return np.ones((self.n, self.n), bool)
        return self.listing.dense(True) if self._array is None else self._array != 0

    @cached_property
    def expansion(self) -> Expansion | None:
        """None if a nonzero part or radius is outside [2^−800, 2^800], unless the matrix has `doubles`."""
        if self.doubles is not None:
            return Expansion(self.doubles, None, None)
        high, low = self.midpoint().doubles, None
        if high is None:
            parts = [_two_doubles(part) for part in self.listing.parts[: 2 if self.listing.im else 1]]
            sizes = [part[0] for part in parts]
            high, low = (self.listing.dense(*terms) for terms in zip(*parts, strict=True))
        else:
            sizes = [real_view(high)]
        radii = [] if self.is_exact else [self._radii(field) for field in (2, 3)]
        if not all(map(_in_range, sizes + radii)):
            return None
        if not radii:
            return Expansion(high, low, None)
        return Expansion(high, low, np.full(high.shape, sum(radii) * (1 + 2.0**-40)))

    def _radii(self, field: int) -> np.ndarray:
        """One field of every entry, roughly, in an array that broadcasts."""
        margin = _two_doubles(Rationals.from_fractions([self.margin[field]]))[0]
        part = self.listing.parts[field] if self.has_own_radii else None
        return margin + self.listing.dense(_two_doubles(part)[0]) if part else margin

    def submatrix(self, rows: np.ndarray, columns: np.ndarray) -> Matrix:
        """The matrix on these rows and as many columns, in this order."""
        rows, columns = np.asarray(rows, np.intp), np.asarray(columns, np.intp)
        assert len(rows) == len(columns)
        if self._array is not None:
            return Matrix(
                len(rows), doubles=_plain_copy(self._array[np.ix_(rows, columns)]), margin=self.margin
            )
        listing, symbols = self.listing.take(rows, columns), {}
        if self.symbols:
            old_rows, old_columns = (rows % self.n).tolist(), (columns % self.n).tolist()
            for (i, row), (j, column) in product(enumerate(old_rows), enumerate(old_columns)):
                if symbol := self.symbols.get((row, column)):
                    symbols[i, j] = symbol
        return Matrix(len(rows), None, symbols, listing=listing, margin=self.margin)

    def widened(self, radius: Fraction) -> Matrix:
        """Add `radius` to every entry's radius. A real matrix stays real."""
        if not radius:
            return self
        extra = Entry(ZERO, ZERO, radius, ZERO if self.is_real else radius)
        symbols = {position: partial(_wide_symbol, s, extra) for position, s in self.symbols.items()}
        listing = self.listing if self._array is None else None
        return Matrix(self.n, None, symbols, self._array, listing=listing, margin=_widen(self.margin, extra))

    def tightened(self, bits: int) -> Matrix:
        """The same matrix with its symbols enclosed to about `bits` bits."""
        if not self.symbols:
            return self
        enclosed = {position: symbol(bits) for position, symbol in self.symbols.items()}
        return Matrix(self.n, self.entries | enclosed, self.symbols)

    def midpoint(self) -> Matrix:
        """The exact matrix at the centre; for a symbol, the centre of its present enclosure."""
        return self if self.is_exact and not self.symbols else self._centre

    @cached_property
    def _centre(self) -> Matrix:
        if self._array is not None:
            return Matrix(self.n, doubles=self._array)
        listing = self.listing
        return Matrix(self.n, listing=Listing.of(listing.shape, listing.places, listing.re, listing.im))

    def to_acb_mat(self) -> acb_mat:
        """Balls that hold every member, at the current precision; dyadic entries stay exact."""
        if self.doubles is not None and self.n:
            return acb_mat(self.doubles.tolist())
        balls = acb_mat(self.n, self.n)
        for position, entry in self.entries.items():
            balls[position] = to_acb(*entry)
        return balls


def any_symbolic(*matrices: Matrix | None) -> bool:
    return any(matrix is not None and matrix.symbols for matrix in matrices)


def _plain_copy(array: np.ndarray) -> np.ndarray:
    return np.array(array.real if np.iscomplexobj(array) and not array.imag.any() else array, order="C")


def _widen(entry: Entry, by: Entry) -> Entry:
    return Entry(
        entry.re,
        entry.im,
        entry.re_radius + by.re_radius if entry.re_radius else by.re_radius,
        entry.im_radius + by.im_radius if entry.im_radius else by.im_radius,
    )


def _wide_symbol(symbol: Symbol, by: Entry, bits: int) -> Entry:
    return _widen(symbol(bits), by)


def _two_doubles(part: Rationals | None) -> tuple[np.ndarray, np.ndarray]:
    """K8's high and low. A number far outside the range is moved nearer to it, but stays outside."""
    if part is None:
        return np.zeros(1), np.zeros(1)
    high, low, exponents = part.two_doubles()
    powers = np.ldexp(1.0, exponents.clip(-MODERATE, MODERATE).astype(np.int32))
    return high * powers, low * powers


def _in_range(values: np.ndarray) -> bool:
    sizes = np.abs(values)
    return not ((sizes > 2.0**_RANGE) | ((sizes < 2.0**-_RANGE) & (sizes != 0))).any()
