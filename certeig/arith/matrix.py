"""The user's matrix, held without any rounding."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property, partial, reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from flint import acb_mat

from .balls import ZERO, to_acb
from .dyadic import Dyadic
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


Radii = tuple[np.ndarray, ...]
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
    gives a better one. An array of `doubles` may have `radii`: arrays for the real and the imaginary parts.

    With a `norm`, the members are those of `box` plus every complex E with ‖E‖₂ ≤ norm. `entries` then
    holds them all, so that code which knows nothing of `norm` is loose but not wrong.
    """

    dyadic: Dyadic | None = None
    """The matrix, if it is a DyadicMatrix."""

    def __init__(
        self,
        n: int,
        entries: Mapping[Position, Entry] | None = None,
        symbols: Mapping[Position, Symbol] | None = None,
        doubles: np.ndarray | None = None,
        *,
        listing: Listing | None = None,
        margin: Entry = _NOTHING,
        radii: Radii = (),
        norm: Fraction = ZERO,
    ) -> None:
        self.n = n
        self.shape = next((held.shape for held in (doubles, listing) if held is not None), (n, n))
        self.radii, self.norm = radii, norm if n else ZERO
        self.symbols = symbols or {}
        self.margin = margin if n else _NOTHING
        self.array = doubles
        """The midpoint, if it was given as an array."""
        if listing is not None:
            self.listing = listing
        if entries is not None:
            assert not (any(margin) or norm)
            self.entries = {position: entry for position, entry in entries.items() if any(entry)}

    @classmethod
    def from_doubles(cls, array: np.ndarray) -> Matrix:
        """Copy an array of finite float64 or complex128."""
        return cls(len(array), doubles=_plain_copy(array))

    @cached_property
    def listing(self) -> Listing:
        """The entries without the margin."""
        if self.array is not None:
            if not self.radii:
                return Listing.from_doubles(self.array)
            fields = self.array.real, self.array.imag, *self.radii
            parts = (Rationals.from_doubles(field.ravel()) for field in fields)
            return Listing.of(self.shape, np.arange(self.array.size), *parts)
        return Listing.from_entries(self.shape, self.entries)

    @cached_property
    def entries(self) -> dict[Position, Entry]:
        """The nonzero entries."""
        listed = {position: Entry(*parts) for position, parts in self.listing.items()}
        margin = _widen(self.margin, Entry(ZERO, ZERO, self.norm, self.norm))
        if not any(margin):
            return listed
        everywhere: dict[Any, Entry] = dict.fromkeys(product(*map(range, self.shape)), margin)
        return everywhere | {position: _widen(entry, margin) for position, entry in listed.items()}

    @cached_property
    def doubles(self) -> np.ndarray | None:
        """The matrix, if it is exact and every entry is a double."""
        if self.symbols or not self.is_exact:
            return None
        return self.listing.as_doubles() if self.array is None else self.array

    def __getitem__(self, position: Position) -> Entry:
        return self.entries.get(position) or _NOTHING

    @property
    def has_own_radii(self) -> bool:
        """Whether some entry is wider than the margin."""
        return not self.listing.is_exact if self.array is None else bool(self.radii)

    @cached_property
    def is_exact(self) -> bool:
        return not (any(self.margin) or self.norm or self.has_own_radii)

    @cached_property
    def is_real(self) -> bool:
        """Whether every member is real."""
        if self.norm or self.margin.im_radius:
            return False
        if self.array is not None:
            return not (np.iscomplexobj(self.array) or self.radii[1:])
        return not (self.listing.im or self.listing.im_radius)

    @cached_property
    def is_hermitian(self) -> bool:
        """Whether the set of members equals its own conjugate transpose. A ball also has other members."""
        if self.array is not None:
            return all(np.array_equal(array, array.conj().T) for array in (self.array, *self.radii))
        return self.listing.is_hermitian()

    @cached_property
    def pattern(self) -> np.ndarray:
        """Where some member is not zero."""
        if any(self.margin) or self.norm:
            return np.ones(self.shape, bool)
        if self.array is None:
            return self.listing.dense(True)
        return reduce(np.logical_or, self.radii, self.array != 0)

    @cached_property
    def expansion(self) -> Expansion | None:
        """Of `box`. Without `doubles`, None if a nonzero part or radius is outside [2^−800, 2^800]."""
        if self.norm:
            return self.box.expansion
        if self.doubles is not None:
            return Expansion(self.doubles, None, None)
        high, low = self.midpoint().doubles, None
        if high is None:
            parts = [_two_doubles(part) for part in self.listing.parts[: 2 if self.listing.im else 1]]
            sizes = [part[0] for part in parts]
            high, low = (self.listing.dense(*terms) for terms in zip(*parts, strict=True))
        else:
            sizes = [real_view(high)]
        radii = [] if self.is_exact else self.rough_radii()
        if not all(map(_in_range, sizes + radii)):
            return None
        if not radii:
            return Expansion(high, low, None)
        return Expansion(high, low, np.full(high.shape, sum(radii) * (1 + 2.0**-40)))

    def rough_radii(self) -> list[np.ndarray]:
        """The radii of the real and of the imaginary parts, to a relative 2^−50, in arrays that broadcast.

        That accuracy holds only if there is an `expansion`.
        """
        return [self._radii(field) for field in (2, 3)]

    def _radii(self, field: int) -> np.ndarray:
        margin = _two_doubles(Rationals.from_fractions([self.margin[field]]))[0]
        if self.array is not None:
            return sum(self.radii[field - 2 : field - 1], margin)
        part = self.listing.parts[field] if self.has_own_radii else None
        return margin + self.listing.dense(_two_doubles(part)[0]) if part else margin

    def submatrix(self, rows: np.ndarray, columns: np.ndarray) -> Matrix:
        """The matrix on these rows and as many columns, in this order."""
        rows, columns = np.asarray(rows, np.intp), np.asarray(columns, np.intp)
        assert len(rows) == len(columns)
        if self.array is not None:
            array, *radii = (whole[np.ix_(rows, columns)] for whole in (self.array, *self.radii))
            own = tuple(radii) if any(part.any() for part in radii) else ()
            return Matrix(
                len(rows), doubles=_plain_copy(array), margin=self.margin, radii=own, norm=self.norm
            )
        listing, symbols = self.listing.take(rows, columns), {}
        if self.symbols:
            old_rows, old_columns = (rows % self.n).tolist(), (columns % self.n).tolist()
            for (i, row), (j, column) in product(enumerate(old_rows), enumerate(old_columns)):
                if symbol := self.symbols.get((row, column)):
                    symbols[i, j] = symbol
        return Matrix(len(rows), None, symbols, listing=listing, margin=self.margin, norm=self.norm)

    def widened(self, radius: Fraction, is_complex: bool = False) -> Matrix:
        """Add `radius` to every entry's radius. A real matrix stays real, unless `is_complex`."""
        if not radius:
            return self
        extra = Entry(ZERO, ZERO, radius, ZERO if self.box.is_real and not is_complex else radius)
        symbols = {position: partial(_wide_symbol, s, extra) for position, s in self.symbols.items()}
        return self._changed(symbols, _widen(self.margin, extra), self.norm)

    def with_norm(self, norm: Fraction) -> Matrix:
        return self if norm == self.norm else self._changed(self.symbols, self.margin, norm)

    @property
    def box(self) -> Matrix:
        """The members that the entries' own radii allow."""
        return self._box if self.norm else self

    @cached_property
    def _box(self) -> Matrix:
        return self.with_norm(ZERO)

    def _changed(self, symbols: Mapping[Position, Symbol], margin: Entry, norm: Fraction) -> Matrix:
        listing = self.listing if self.array is None else None
        return Matrix(
            self.n, None, symbols, self.array, listing=listing, margin=margin, radii=self.radii, norm=norm
        )

    def tightened(self, bits: int) -> Matrix:
        """The same matrix with its symbols enclosed to about `bits` bits."""
        if not self.symbols:
            return self
        enclosed = {position: symbol(bits) for position, symbol in self.symbols.items()}
        entries = self.box.entries | enclosed
        if self.shape != (self.n, self.n) or self.norm:
            listing = Listing.from_entries(self.shape, entries)
            return Matrix(self.n, None, self.symbols, listing=listing, norm=self.norm)
        return Matrix(self.n, entries, self.symbols)

    def midpoint(self) -> Matrix:
        """The exact matrix at the centre; for a symbol, the centre of its present enclosure."""
        return self if self.is_exact and not self.symbols else self._centre

    @cached_property
    def _centre(self) -> Matrix:
        if self.array is not None:
            return Matrix(self.n, doubles=self.array)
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


class DyadicMatrix(Matrix):
    """An exact matrix that we have computed, such as a product. It costs no Python work for each entry."""

    dyadic: Dyadic
    doubles = expansion = None
    is_exact, has_own_radii = True, False

    def __init__(self, dyadic: Dyadic, is_hermitian: bool = False) -> None:
        """`is_hermitian` spares the test, for a matrix that is so by its making."""
        super().__init__(dyadic.shape[0])
        self._is_made_hermitian = is_hermitian
        self.shape, self.dyadic = dyadic.shape, dyadic.real if dyadic.imag.is_zero() else dyadic

    @cached_property
    def listing(self) -> Listing:
        parts = map(Rationals.from_fractions, zip(*self.dyadic.to_fractions(), strict=True))
        return Listing.of(self.shape, np.arange(self.pattern.size), *parts)

    @cached_property
    def is_real(self) -> bool:
        return not self.dyadic.is_complex

    @cached_property
    def is_hermitian(self) -> bool:
        return self._is_made_hermitian or (self.dyadic - self.dyadic.H).is_zero()

    @cached_property
    def pattern(self) -> np.ndarray:
        """K1: a carried entry is 0 only if all its limbs are."""
        return np.count_nonzero(self.dyadic.limbs, axis=0) > 0

    def submatrix(self, rows: np.ndarray, columns: np.ndarray) -> Matrix:
        return DyadicMatrix(self.dyadic[rows, columns])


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
