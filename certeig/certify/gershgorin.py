"""Bounds on the entries of a ball after a similarity (Lemma B5), and the discs that they isolate (B6).

Lengths are doubles here. Outside their range a bound is infinite, or FloatingPointError is raised.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arith.balls import dyadic
from ..arith.bounds import as_doubles, down, moduli, up
from ..arith.dyadic import Dyadic, scale_floats
from ..arith.matrix import Matrix
from ..arith.rounding import rounded_midpoint
from .distances import Distances
from .doubles import FLOOR
from .enclosed import Exactly, Numbers, exactly
from .forms import Enclosed
from .sizes import Sizes

_MOST_DEFECT = 0.5
_CLEARANCE = 1 - 2.0**-7  # As in S10, so that the discs stay apart when they are written in decimals.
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
        return up(H + np.outer(defects / (1 - defects.max()), H.max(axis=0)))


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
        # S12: our rounded midpoint and the checker's are each within n·2^grid, and it adds that again.
        epsilon = Sizes.number(matrix.norm + 3 * matrix.n * dyadic(1, grid))
        return sizes @ (Sizes.of_radii(matrix) @ vectors) + rows * (vectors.T.norms() * epsilon)

    if residuals is None:
        unit = grid + vectors.exponent
        R = rounded_midpoint(A, grid).matmul(exactly(X), unit) - exactly(BX).times(centres, unit)
        H = (left @ kind.of(R)).sizes() + sizes @ Sizes(np.ones((A.n, 1)), unit + 1) + from_ball(A)
    else:
        H = rows * Sizes.above(residuals) + from_ball(A)
    K = (left @ kind.of(BX)).plus_diagonal(kind.number(Fraction(-1))).sizes()
    if B is not None:
        from_B = from_ball(B)
        H, K = H + from_B * Sizes.of(centres), K + from_B
    return Entries(H.in_units(0), K.in_units(0))


class Isolated(NamedTuple):
    """A disc's radius, that of its vectors, and the τ = 2^−shift of B6."""

    radius: float
    vector_radius: float
    shift: int


class Similar:
    """Every member is similar to diag(centres) + F with |F| ≤ G. `lengths` bounds the columns of X."""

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
        near, far = up(distances[columns] + own[columns]) + FLOOR, np.where(outside, down(distances), np.inf)
        inner = np.array([[near.max()], [rest.max()], [up(near + rest).max()]])
        return self._isolated((own * outside)[None], far[None], *inner)[0]

    def isolate_each(self, columns: np.ndarray, moves: np.ndarray) -> list[Isolated | None]:
        """B6 for the disc of each of these columns, whose centre is at most so far from the column's own."""
        between, itself = Distances(self.centres), (np.arange(len(columns)), columns)
        far = scale_floats(as_doubles(between.below(columns)), between.unit) - moves[:, None]
        own, rest = self.G[:, columns].T.copy(), self.G[columns]
        near = up(moves + own[itself])
        far[itself], own[itself], rest[itself] = np.inf, 0, 0
        rest = up(rest.sum(axis=1))
        return self._isolated(own, far, near, rest, up(near + rest))

    def _isolated(
        self, own: np.ndarray, far: np.ndarray, near: np.ndarray, rest: np.ndarray, whole: np.ndarray
    ) -> list[Isolated | None]:
        """Each disc has a row of `own` and of `far`. Its radius is near + τ·rest, and at most `whole`."""
        far = far * _CLEARANCE
        least = (own / np.maximum(far - near[:, None] - self.sums, FLOOR)).max(axis=1)
        first = np.clip(np.floor(-np.log2(least + FLOOR)), 0, _MOST_SHIFT).astype(int)
        found: list[Isolated | None] = [None] * len(near)
        waiting = np.arange(len(near))
        for less in (*range(_SHIFTS_TRIED), _MOST_SHIFT):
            shifts = np.maximum(first[waiting] - less, 0)
            tau = 2.0**-shifts
            radii = np.minimum(up(near[waiting] + tau * rest[waiting]), whole[waiting])
            # own/τ and the rest of a row add up to this, since the row's sum includes `own`.
            loads, room = up(own[waiting] * (1 / tau - 1)[:, None] + self.sums), far[waiting] - radii[:, None]
            fits = (up(loads) < room).all(axis=1)
            errors = up(tau * ((loads / room + _CHECKER_GRAIN) @ self.lengths)) + FLOOR
            for k in np.flatnonzero(fits).tolist():
                found[waiting[k]] = Isolated(float(radii[k]), float(errors[k]), int(shifts[k]))
            waiting = waiting[~fits]
        return found
