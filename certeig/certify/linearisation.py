"""A matrix polynomial as a pencil with an invertible B: Lemmas R1 to R3 and R5 of proofs/pencils.md."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arith.balls import ZERO, dyadic
from ..arith.dyadic import Dyadic
from ..arith.listing import Listing
from ..arith.matrix import DyadicMatrix, Entry, Matrix, Position
from ..arith.rounding import cleared
from ..limits import check_clock
from .exact import multiple_of

Pencil = tuple[Matrix, Matrix]
_Term = tuple[int, int, Fraction, Matrix]
"""The row and the column of a block, and a dyadic multiple of a matrix that is added there."""


@dataclass(frozen=True)
class Polynomial:
    """Σ λᵏ·coefficients[k]; or for a pencil, whose coefficients are A and B, A − λB."""

    coefficients: tuple[Matrix, ...]
    is_pencil: bool = False

    @property
    def n(self) -> int:
        return self.coefficients[0].n

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def noun(self) -> str:
        return "pencil" if self.is_pencil else "matrix polynomial"

    @property
    def is_exact(self) -> bool:
        return all(matrix.is_exact for matrix in self.coefficients)

    def tightened(self, bits: int) -> Polynomial:
        return replace(self, coefficients=tuple(matrix.tightened(bits) for matrix in self.coefficients))


class Reduction(NamedTuple):
    """The companion pencil with γ = 2^scale and w = 2^weight, and the σ of R2 if it is shifted."""

    scale: int
    weight: int
    shift: Fraction | None = None


def companion(polynomial: Polynomial, scale: int, weight: int) -> Pencil:
    """R1: (L, R)."""
    *lower, leading = polynomial.coefficients
    last, identity = polynomial.degree - 1, Matrix.from_doubles(np.eye(polynomial.n))
    left = [(j, j + 1, dyadic(1, weight + scale), identity) for j in range(last)]
    left += [(last, k, dyadic(1, k * scale), matrix) for k, matrix in enumerate(lower)]
    right = [(j, j, dyadic(1, weight), identity) for j in range(last)]
    right += [(last, last, dyadic(1 if polynomial.is_pencil else -1, last * scale), leading)]
    return _assembled(left, polynomial.degree), _assembled(right, polynomial.degree)


def shifted(pencil: Pencil, shift: Fraction | None) -> Pencil:
    """R2: (R, L − σR)."""
    left, right = pencil
    if shift is None:
        return pencil
    return right, _assembled([(0, 0, Fraction(1), left), (0, 0, -shift, right)], 1)


def _assembled(terms: list[_Term], blocks: int) -> Matrix:
    """R3: the ball that the checker forms. A symbol becomes its present enclosure."""
    n, terms = terms[0][3].n, [term for term in terms if term[2]]
    if blocks == len(terms) == terms[0][2] == 1 and not terms[0][3].symbols:
        return terms[0][3]
    if n and all(matrix.dyadic is not None or matrix.doubles is not None for *_, matrix in terms):
        return DyadicMatrix(_exact_sum(terms, n, blocks))
    entries: dict[Position, Entry] = {}
    for row, column, factor, matrix in terms:
        factors = factor, factor, abs(factor), abs(factor)
        for (i, j), entry in matrix.box.entries.items():
            check_clock()
            place = row * n + i, column * n + j
            fields = zip(entries.get(place, Entry(ZERO)), factors, entry, strict=True)
            entries[place] = Entry(*(old + multiple * new if new else old for old, multiple, new in fields))
    norm = sum((abs(factor) * matrix.norm for _, _, factor, matrix in terms), ZERO)
    return Matrix(n * blocks, listing=Listing.from_entries((n * blocks,) * 2, entries), norm=norm)


def _exact_sum(terms: list[_Term], n: int, blocks: int) -> Dyadic:
    sums: dict[Position, Dyadic] = {}
    for row, column, factor, matrix in terms:
        scalar = Dyadic.from_integers([factor.numerator], None, (1, 1), 1 - factor.denominator.bit_length())
        multiple = multiple_of(cleared(matrix)[0], scalar)
        sums[row, column] = sums[row, column] + multiple if (row, column) in sums else multiple
    pieces = [(slice(i * n, i * n + n), slice(j * n, j * n + n), block) for (i, j), block in sums.items()]
    return Dyadic.assemble((n * blocks,) * 2, pieces)


class Orders(NamedTuple):
    """R5: entry (i, j) of the k-th coefficient is 0 whenever k < rows[i] + columns[j]."""

    rows: list[int]
    columns: list[int]

    @property
    def multiplicity(self) -> int:
        """The determinant vanishes to at least this order at 0."""
        return sum(self.rows) + sum(self.columns)


def lowest_powers(coefficients: tuple[Matrix, ...]) -> np.ndarray:
    """For each entry, the first coefficient in which it may be nonzero; infinite if there is none."""
    powers = np.full(coefficients[0].shape, np.inf)
    for k, matrix in reversed(list(enumerate(coefficients))):
        powers[matrix.pattern] = k
    return powers


def orders_from(powers: np.ndarray, columns: np.ndarray) -> Orders:
    """R5: the largest orders of the rows that these integer orders of the columns allow."""
    return Orders((powers - columns).min(axis=1).astype(int).tolist(), columns.astype(int).tolist())
