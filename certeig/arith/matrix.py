"""The user's square matrix, held without any rounding."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import acb_mat

from .balls import ZERO, to_acb

Position = tuple[int, int]


class Entry(NamedTuple):
    """The rectangle (re ± re_radius) + (im ± im_radius)·i; a point if both radii are 0."""

    re: Fraction
    im: Fraction = ZERO
    re_radius: Fraction = ZERO
    im_radius: Fraction = ZERO


Symbol = Callable[[int], Entry]
"""Encloses an irrational entry to about the given number of bits, relative to its size."""


class Matrix:
    """An exact matrix, a ball of matrices, or one with symbolic entries.

    `doubles` is set when every entry is a double, and spares the fast route n² Python objects.
    `entries` lists the nonzero entries in every case; for a symbol it holds some enclosure, and
    `tightened` gives a better one.
    """

    def __init__(
        self,
        n: int,
        entries: Mapping[Position, Entry] | None = None,
        symbols: Mapping[Position, Symbol] | None = None,
        doubles: np.ndarray | None = None,
    ) -> None:
        self.n = n
        self.symbols = symbols or {}
        self.doubles = doubles
        if entries is not None:
            self.entries = {position: entry for position, entry in entries.items() if any(entry)}

    @classmethod
    def from_doubles(cls, array: np.ndarray) -> Matrix:
        """Copy a square array of finite float64 or complex128."""
        if np.iscomplexobj(array) and not array.imag.any():
            array = array.real
        return cls(len(array), doubles=np.array(array, order="C"))

    @cached_property
    def entries(self) -> dict[Position, Entry]:
        assert self.doubles is not None
        rows, columns = np.nonzero(self.doubles)
        values = self.doubles[rows, columns].tolist()
        return {
            (i, j): Entry(Fraction(value.real), Fraction(value.imag) if value.imag else ZERO)
            for i, j, value in zip(rows.tolist(), columns.tolist(), values, strict=True)
        }

    def __getitem__(self, position: Position) -> Entry:
        return self.entries.get(position) or Entry(ZERO)

    @cached_property
    def is_exact(self) -> bool:
        return self.doubles is not None or not any(e.re_radius or e.im_radius for e in self.entries.values())

    @cached_property
    def is_real(self) -> bool:
        """Whether every member is real."""
        if self.doubles is not None:
            return not np.iscomplexobj(self.doubles)
        return not any(e.im or e.im_radius for e in self.entries.values())

    @cached_property
    def is_hermitian(self) -> bool:
        """Whether the set of members equals its own conjugate transpose. A ball also has other members."""
        if self.doubles is not None:
            return bool((self.doubles == self.doubles.conj().T).all())
        return all(self[j, i] == e._replace(im=-e.im) for (i, j), e in self.entries.items())

    def tightened(self, bits: int) -> Matrix:
        """The same matrix with its symbols enclosed to about `bits` bits."""
        if not self.symbols:
            return self
        enclosed = {position: symbol(bits) for position, symbol in self.symbols.items()}
        return Matrix(self.n, self.entries | enclosed, self.symbols)

    def midpoint(self) -> Matrix:
        """The exact matrix at the centre; for a symbol, the centre of its present enclosure."""
        if self.is_exact and not self.symbols:
            return self
        return Matrix(self.n, {position: Entry(e.re, e.im) for position, e in self.entries.items()})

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
