"""A family on one piece, and the radii of its moving discs, in doubles (Lemma F1 and Theorem F2).

Outside the range of doubles this raises FloatingPointError.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache, cached_property
from operator import add
from typing import NamedTuple

import numpy as np

from ..arith.balls import ZERO, dyadic
from ..arith.bounds import up
from ..arith.dyadic import ALL, Dyadic
from ..arith.matrix import Matrix
from ..arith.rationals import floor
from ..arith.rounding import rounded_midpoint
from .doubles import FLOOR, gamma, length, norms
from .enclosed import InFloats, Numbers, exactly
from .family import Box, Family, Number, Powers, Terms
from .gershgorin import Entries
from .sizes import Sizes

_CONVERSION = 2.0**-52  # From a complex fraction to the nearest doubles.
_LARGEST = 2.0**250  # Of a factor, for K5.


@cache
def _collector(monomials: tuple[Powers, ...]) -> tuple[tuple[Powers, ...], np.ndarray]:
    """The distinct monomials, the constant first, and the matrix of 0 and 1 that adds up their terms."""
    distinct = tuple(sorted(set(monomials)))
    return distinct, np.array([[own == other for other in monomials] for own in distinct], float)


@cache
def _products(one: tuple[Powers, ...], other: tuple[Powers, ...]) -> tuple[Powers, ...]:
    return tuple(tuple(map(add, first, second)) for first in one for second in other)


class Polynomial:
    """K11: a stack of square coefficients. Their errors add up to at most `error`, entry by entry."""

    def __init__(
        self, monomials: tuple[Powers, ...], terms: np.ndarray, error: np.ndarray | float = 0.0
    ) -> None:
        self.monomials, self.terms = monomials, terms
        self.size = up(np.abs(terms).sum(axis=0)) + FLOOR
        self.error = np.broadcast_to(up(error) + FLOOR, self.size.shape)
        if not self.moduli().max() < _LARGEST:
            raise FloatingPointError("out of the range of doubles")

    @classmethod
    def of(cls, monomials: tuple[Powers, ...], terms: list[InFloats]) -> Polynomial:
        radii = [term.radius for term in terms if term.radius is not None]
        return cls(monomials, np.array([term.mid for term in terms]), sum(radii))

    @classmethod
    def _collected(cls, monomials: tuple[Powers, ...], terms: np.ndarray, error: np.ndarray) -> Polynomial:
        distinct, collector = _collector(monomials)
        return cls(distinct, (collector @ terms.reshape(len(monomials), -1)).reshape(-1, *error.shape), error)

    def term(self, powers: Powers) -> np.ndarray:
        return self.terms[self.monomials.index(powers)] if powers in self.monomials else 0 * self.terms[0]

    def moduli(self) -> np.ndarray:
        """Bounds each entry over the whole piece, but for one rounding."""
        return self.size + self.error

    def combined(self, plus: list[Polynomial], minus: list[Polynomial]) -> Polynomial:
        parts = [self, *plus, *minus]
        terms = np.concatenate([self.terms, *(part.terms for part in plus), *(-part.terms for part in minus)])
        error = sum(part.error + gamma(len(parts)) * part.size for part in parts)
        return self._collected(sum((part.monomials for part in parts), ()), terms, np.asarray(error))

    def __matmul__(self, other: Polynomial) -> Polynomial:
        rounding = gamma(len(self.size) + min(len(self.terms), len(other.terms)) + 4)
        error = self.size @ (rounding * other.size + other.error) + self.error @ other.moduli()
        monomials = _products(self.monomials, other.monomials)
        return self._collected(monomials, self.terms[:, None] @ other.terms, error)


class Expansion(NamedTuple):
    """On the piece each member is the polynomial + D + E, with |D| ≤ `radii` and ‖E‖₂ ≤ `epsilon`."""

    polynomial: Polynomial
    radii: np.ndarray
    epsilon: float


class Coefficients:
    """Those of A or of B. `grid` is the checker's, whose rounding the expansions pay for."""

    def __init__(self, family: Family, terms: Terms | None, grid: int) -> None:
        if terms is None:
            last = int(family.ranges[0][1]) if family.shape == "polygon" else 0
            one = Matrix.from_doubles(np.eye(family.n))
            terms = {(k, *[0] * (len(family.ranges) - 1)): one for k in range(last + 1)}
        self._family, self._terms, self._grid, n = family, terms, grid, family.n
        midpoints = [InFloats.midpoint(matrix, grid) for matrix in terms.values()]
        self._rows = np.array([own.mid.ravel() for own in midpoints])
        sizes = np.array([own.sizes().in_units(0).ravel() for own in midpoints])
        radii = np.array([np.zeros(n * n) if own.radius is None else own.radius.ravel() for own in midpoints])
        self._roundings = up((gamma(len(terms)) + _CONVERSION) * sizes + radii) + FLOOR
        self._radii = np.array([Sizes.of_radii(M).in_units(0).ravel() for M in terms.values()])
        self._errors = np.array([float(M.norm + 6 * n * dyadic(1, grid)) for M in terms.values()])
        self._length = norms(sizes, axis=1).sum()

    def on(self, box: Box) -> Expansion:
        (monomials, weights), n = self._weights(box), self._family.n
        table = np.array([[complex(*number) for number in row] for row in weights])
        table = table if table.imag.any() else table.real
        largest = up(np.abs(table).sum(axis=0)) + FLOOR
        if not max(largest.max(), self._length) < _LARGEST:
            raise FloatingPointError("out of the range of doubles")
        error = largest @ self._roundings + len(monomials) * self._length * FLOOR  # A weight may underflow.
        polynomial = Polynomial(monomials, (table @ self._rows).reshape(-1, n, n), error.reshape(n, n))
        epsilon = up(largest @ self._errors + 6 * len(monomials) * 2.0**self._grid * self._length) + FLOOR
        return Expansion(polynomial, up(largest @ self._radii).reshape(n, n) + FLOOR, epsilon)

    @cached_property
    def _exact_rows(self) -> Dyadic:
        midpoints = (rounded_midpoint(matrix, self._grid) for matrix in self._terms.values())
        return Dyadic.beside([_reshaped(midpoint, -1, 1) for midpoint in midpoints]).T

    def exactly_on(self, box: Box) -> list[Dyadic]:
        """The coefficients of the expansion, on the grid. Its `epsilon` covers their errors."""
        table, n = self._weights(box)[1], self._family.n
        re, im = ([floor(number[k], self._grid) for row in table for number in row] for k in (0, 1))
        rows = Dyadic.from_integers(re, im, (len(table), len(self._terms)), self._grid) @ self._exact_rows
        return [_reshaped(rows[[k], ALL], n, n) for k in range(len(table))]

    def _weights(self, box: Box) -> tuple[tuple[Powers, ...], list[list[Number]]]:
        """The monomials, and for each the factor of every coefficient."""
        weights = [self._family.weight(box, own) for own in self._terms]
        monomials = tuple(sorted(set().union(*weights)))
        return monomials, [[weight.get(own, (ZERO, ZERO)) for weight in weights] for own in monomials]


def _reshaped(matrix: Dyadic, height: int, width: int) -> Dyadic:
    return Dyadic(matrix.limbs.reshape(len(matrix.limbs), height, width), matrix.low)


class Frame(NamedTuple):
    """X, W and a row of centres, at the middle of a piece."""

    X: Numbers
    W: Numbers
    centres: Numbers


class Transformed(NamedTuple):
    """WAX less the centres, and WBX less I. Both are small, so doubles hold them even for a precise frame."""

    A: Polynomial
    B: Polynomial
    centres: InFloats
    right: np.ndarray
    left: np.ndarray
    """Bounds on |X| and |W|."""


def transformed(A: Expansion, B: Expansion, frame: Frame, exact: list[list[Dyadic]] | None) -> Transformed:
    """`exact` holds the coefficients of A and of B, if doubles would lose too much of them."""
    origin, n = A.polynomial.monomials[:1], len(A.radii)
    X, W = (Polynomial.of(origin, [InFloats.of(M)]) for M in frame[:2])
    results = []
    for k, (own, diagonal) in enumerate(((A, frame.centres), (B, np.ones((1, n))))):
        if exact is None:
            assert isinstance(diagonal, np.ndarray)
            constant = Polynomial(origin, np.diag(diagonal[0])[None])
            results.append((W @ own.polynomial @ X).combined([], [constant]))
        else:
            terms = [exactly(frame.W) @ term @ exactly(frame.X) for term in exact[k]]
            terms[0] -= exactly(diagonal).as_diagonal()
            results.append(Polynomial.of(own.polynomial.monomials, list(map(InFloats.of, terms))))
    return Transformed(results[0], results[1], InFloats.of(frame.centres), X.moduli(), W.moduli())


class Slopes(NamedTuple):
    """For each axis: X moves by X·turn, W by back·W, and the centres by a row."""

    turns: np.ndarray
    backs: np.ndarray
    centres: np.ndarray


class Radii(NamedTuple):
    """Gershgorin's, with estimates of the parts that rounding and the coefficients' radii cause."""

    whole: np.ndarray
    from_rounding: np.ndarray
    from_balls: np.ndarray


def disc_radii(A: Expansion, B: Expansion, small: Transformed, slopes: Slopes) -> Radii | None:
    """F2. None if W is not near enough to the inverse of BX."""
    axes, n = len(slopes.turns), len(A.radii)
    affine = tuple(tuple(int(j == k) for j in range(axes)) for k in range(-1, axes))
    one, centres, radius = np.eye(n), small.centres.mid, small.centres.radius
    X, W = (Polynomial(affine, np.concatenate([one[None], moves])) for moves in slopes[:2])
    moves = Polynomial(affine[1:], slopes.centres[:, None] * one)
    conversion = 0 if radius is None else radius * one
    values = Polynomial(affine, np.concatenate([(centres * one)[None], moves.terms]), conversion)
    # The centres themselves cancel in DX − XD, which leaves the gaps between them.
    gaps = small.centres.T - small.centres
    commutator = Polynomial.of(affine[1:], [gaps * InFloats(turn) for turn in slopes.turns])
    BX = small.B @ X
    residual = W @ (small.A @ X).combined([commutator], [BX @ values, X @ moves])
    defect = (W @ BX.combined([X], [])).combined([], [Polynomial(affine[:1], one[None])])

    left, right = up(W.moduli() @ small.left) + FLOOR, up(small.right @ X.moduli()) + FLOOR
    lengths = np.outer(norms(left, axis=1), norms(right))
    from_A, from_B = (up(left @ (own.radii @ right + FLOOR) + own.epsilon * lengths) for own in (A, B))
    from_balls = from_A + from_B * values.moduli().diagonal()
    G = Entries(up(residual.moduli() + from_balls), up(defect.moduli() + from_B)).bound(np.zeros(n, int))
    if G is None:
        return None
    rounding = np.abs(residual.terms[0]) + residual.error
    return Radii(up(G.sum(axis=1)), rounding.sum(axis=1), from_balls.sum(axis=1))


def enclosing_norm(own: Expansion, midpoint: np.ndarray) -> Fraction:
    """F4: at least the distance in the 2-norm from this matrix to each member, on the whole piece."""
    rest = own.polynomial.combined([], [Polynomial(own.polynomial.monomials[:1], midpoint[None])])
    sizes = [np.abs(term) + FLOOR for term in rest.terms] + [own.radii]
    each = (min(np.sqrt(M.sum(axis=0).max() * M.sum(axis=1).max()), length(M)) for M in sizes)
    return Fraction(up(sum(each) + len(sizes) * length(np.array(rest.error)) + 2 * own.epsilon))
