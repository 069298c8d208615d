"""Bounds on the entries of a ball after a similarity (Lemma B5), and the discs that they isolate (B6).

Lengths are doubles here. Outside their range there is no bound, or FloatingPointError is raised.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arith.bounds import as_doubles, down, moduli, up
from ..arith.dyadic import ALL, Dyadic, scale_floats
from ..arith.matrix import Matrix
from ..arith.rounding import rounded_midpoint
from ..limits import check_clock
from .distances import Distances
from .doubles import FLOOR
from .enclosed import Exactly, Numbers, exactly
from .forms import Enclosed, rounding_error
from .sizes import Sizes
from .spectrum import Disc

_MOST_DEFECT = 0.5
_CLEARANCE = 1 - 2.0**-7  # As in S10, so that the discs stay apart when they are written in decimals.
_APART = Fraction(129, 128)  # The same for two discs whose radii are known.
_LARGEST = 2.0**250  # Of G, so that nothing overflows, and a distance that does is as good as infinite.
_SHIFTS_TRIED = 3
_CHECKER_GRAIN = 2.0**-60  # The checker takes each z_k of B6 to within this times τ.
_MOST_SHIFT = 400


class Entries(NamedTuple):
    """Upper bounds on |W(AX − BXD)| and on |I − WBX|, for every member."""

    H: np.ndarray
    K: np.ndarray

    def bound(self, shifts: np.ndarray) -> np.ndarray | None:
        """The G of B5, once the columns of X are multiplied by 2^shifts and the rows of W divided."""
        H, K = (scale_floats(M, shifts - shifts[:, None]) + FLOOR for M in self)
        defects = up(K.sum(axis=1))
        if not defects.max() < _MOST_DEFECT:
            return None
        G = up(H + np.outer(defects / (1 - defects.max()), H.max(axis=0)))
        return G if G.max() < _LARGEST else None


class Frame(NamedTuple):
    """X, W and a row of centres. The checker is to round A and B on the grid."""

    X: Numbers
    W: Numbers
    centres: Dyadic
    grid: int
    residuals: np.ndarray | None = None
    """Without B, bounds on the columns of CX − XD for the checker's C, if they are known."""


def measure(kind: type[Enclosed], A: Matrix, B: Matrix | None, frame: Frame) -> Entries:
    X, W, centres, grid, residuals = frame
    left, BX = kind.of(W), X if B is None else rounded_midpoint(B, grid) @ exactly(X)
    sizes, vectors = left.sizes(), kind.of(X).sizes()
    rows = sizes.norms().column()

    def from_ball(matrix: Matrix) -> Sizes:
        epsilon = Sizes.number(matrix.norm + rounding_error(matrix, grid))
        return sizes @ (Sizes.of_radii(matrix) @ vectors) + rows * (vectors.T.norms() * epsilon)

    if residuals is None:
        unit = grid + vectors.exponent
        R = rounded_midpoint(A, grid).matmul(exactly(X), unit) - exactly(BX).times(centres, unit)
        H = (left @ kind.of(R)).sizes() + sizes @ Sizes(np.ones((A.n, 1)), unit + 1) + from_ball(A)
    else:
        H = rows * Sizes.above(residuals) + from_ball(A)
    K = (left @ kind.of(BX)).plus_diagonal(kind.of(-np.ones((1, 1)))).sizes()
    if B is not None:
        from_B = from_ball(B)
        H, K = H + from_B * Sizes.of(centres), K + from_B
    return Entries(H.in_units(0), K.in_units(0))


class Isolated(NamedTuple):
    """A disc's radius, that of its vectors, and the τ = 2^−shift of B6."""

    radius: float
    vector_radius: float
    shift: int


class _Rows(NamedTuple):
    """The terms of B6, with a row or an item for each disc. A radius is min(near + τ·rest, whole)."""

    own: np.ndarray
    """Above the sum of each row of G over the disc's columns."""
    far: np.ndarray
    """Below the distance to each centre, and infinite for the disc's own."""
    near: np.ndarray
    rest: np.ndarray
    whole: np.ndarray


class Similar:
    """Every member is similar to diag(centres) + F with |F| ≤ G. `lengths` bounds the columns of X.

    No entry of G is below FLOOR, so the slack of a sum with one covers what a distance loses to underflow.
    """

    def __init__(self, centres: Dyadic, G: np.ndarray, lengths: np.ndarray) -> None:
        self.centres, self.G, self.lengths, self.sums = centres, G, lengths, up(G.sum(axis=1))

    def distances(self, re: Fraction, im: Fraction) -> np.ndarray:
        """From a dyadic point to each centre, to a relative 2^−45, but for underflow."""
        return scale_floats(*moduli(self.centres - Exactly.number(re, im).value))[0]

    def isolate(self, columns: np.ndarray, distances: np.ndarray) -> Isolated | None:
        """B6 for one disc, whose centre has these distances."""
        outside = np.ones(len(distances), bool)
        outside[columns] = False
        own, rest = up(self.G[:, columns].sum(axis=1)), up(self.G[np.ix_(columns, outside)].sum(axis=1))
        near, far = up(distances[columns] + own[columns]), np.where(outside, down(distances), np.inf)
        inner = np.array([[near.max()], [rest.max()], [up(near + rest).max()]])
        return self._isolated(_Rows(own[None], far[None], *inner))[0]

    def isolate_each(self, columns: np.ndarray, discs: list[Disc]) -> list[Isolated | None]:
        """B6 for each of these columns, with the centre of its disc."""
        pairs = zip(discs, self.centres[ALL, columns].to_fractions(), strict=True)
        moves = up(np.array([float(abs(disc.re - re) + abs(disc.im - im)) for disc, (re, im) in pairs]))
        between, itself = Distances(self.centres), (np.arange(len(columns)), columns)
        far = scale_floats(as_doubles(between.below(columns)), between.unit) - moves[:, None]
        own, rest = self.G[:, columns].T.copy(), self.G[columns]
        near = up(moves + own[itself])
        far[itself], rest[itself] = np.inf, 0
        rest = up(rest.sum(axis=1))
        return self._isolated(_Rows(own, far, near, rest, up(near + rest)))

    def _isolated(self, rows: _Rows) -> list[Isolated | None]:
        """Any τ is sound, and a smaller one gives a smaller disc. The last that is tried is 1."""
        rows = rows._replace(far=rows.far * _CLEARANCE)
        least = (rows.own / np.maximum(rows.far - rows.near[:, None] - self.sums, FLOOR)).max(axis=1)
        first = np.clip(np.floor(-np.log2(least + FLOOR)), 0, _MOST_SHIFT).astype(int)
        found: dict[int, Isolated | None] = dict.fromkeys(range(len(first)))
        for less in (*range(_SHIFTS_TRIED), _MOST_SHIFT):
            waiting = [k for k, disc in found.items() if disc is None]
            shifts = np.maximum(first[waiting] - less, 0)
            found.update(zip(waiting, self._test(_Rows(*(x[waiting] for x in rows)), shifts), strict=True))
        return list(found.values())

    def _test(self, rows: _Rows, shifts: np.ndarray) -> list[Isolated | None]:
        tau = 2.0**-shifts
        radii = np.minimum(up(rows.near + tau * rows.rest), rows.whole)
        # own/τ and the rest of a row add up to this, since the row's sum includes `own`.
        loads, room = up(rows.own * (1 / tau - 1)[:, None] + self.sums), rows.far - radii[:, None]
        fits = (up(loads) < room).all(axis=1)
        errors = up(tau * ((loads / room + _CHECKER_GRAIN) @ self.lengths)) + FLOOR
        discs = map(Isolated, radii.tolist(), errors.tolist(), shifts.tolist())
        return [disc if does_fit else None for disc, does_fit in zip(discs, fits, strict=True)]


def meet(one: Disc, other: Disc) -> bool:
    """Whether they are too near to stand in one list."""
    reach, across = _APART * (one.radius + other.radius), abs(one.re - other.re)
    return across <= reach and across**2 + (one.im - other.im) ** 2 <= reach**2


def meeting(discs: list[Disc]) -> Iterator[tuple[int, int]]:
    """The indices of each pair that meets, from a sweep along the real axis."""
    spans = sorted((d.re - _APART * d.radius, d.re + _APART * d.radius, k) for k, d in enumerate(discs))
    for at, (_, right, k) in enumerate(spans, 1):
        check_clock()
        for left, _, j in spans[at:]:
            if left > right:
                break
            if meet(discs[k], discs[j]):
                yield k, j


def lies_within(inner: Disc, outer: Disc) -> bool:
    room = outer.radius - inner.radius
    return room >= 0 and (inner.re - outer.re) ** 2 + (inner.im - outer.im) ** 2 <= room**2
