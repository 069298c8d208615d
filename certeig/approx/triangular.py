"""The eigenvectors of a matrix that is triangular after a permutation, by substitution.

The general start would uncover their condition 40 bits at a time, though the eigenvalues are known.
All sizes are base-2 logarithms.
"""

import math

import numpy as np

from ..arith.dyadic import ALL, Dyadic, scale_floats
from ..certify.columns import NO_COUPLING, Columns
from ..limits import check_clock
from .decomposition import Decomposition
from .products import product
from .sylvester import Division, differences

_HEADROOM = 200  # A column in doubles is scaled down when it grows past this.
_FEW_ROWS = 24  # Up to here Python's integers cost less than the calls of BLAS.
_BASIN_BITS = 24  # With a margin, what Smale's claim needs beyond twice the sensitivity.


def triangular_order(pattern: np.ndarray) -> np.ndarray | None:
    """The order of rows and columns that makes the matrix upper triangular, if there is one."""
    links = pattern & ~np.eye(len(pattern), dtype=bool)
    waiting, order = links.sum(axis=0), []
    while len(ready := np.flatnonzero(waiting == 0)):
        order += ready.tolist()
        waiting -= links[ready].sum(axis=0)
        waiting[ready] = -1
    return np.array(order) if len(order) == len(pattern) else None


class Triangle:
    """An upper triangular matrix with distinct eigenvalues, and the sizes of its eigenvectors."""

    def __init__(self, T: Dyadic) -> None:
        n, self._scale = T.shape[0], T.ceiling()
        off = ~np.eye(n, dtype=bool)
        mantissas, exponents = differences(T.diagonal().shifted(-self._scale), np.arange(n), off)
        mantissas, exponents = np.where(off, mantissas, 1), np.where(off, exponents, 0)
        M = T.to_floats(-self._scale)
        self._right = _growth(M, mantissas, exponents)
        self._left = _growth(_flipped(M), -_flipped(mantissas), _flipped(exponents))[::-1]
        gaps = np.log2(np.abs(mantissas)) + exponents
        self.sensitivity = math.ceil((self._right + self._left - gaps).max())

    def bits(self, wanted_bits: int) -> int:
        """The precision at which a proof will probably succeed."""
        guard = 2 * len(self._right).bit_length()
        return self.sensitivity + max(self.sensitivity + _BASIN_BITS, wanted_bits) + guard

    def decomposition(self, T: Dyadic, order: np.ndarray, bits: int) -> Decomposition:
        """That of the matrix which `order` makes into T, now given to this many bits."""
        n, unit, back = len(order), -bits - len(order).bit_length(), np.argsort(order)
        M, off, backwards = T.shifted(-self._scale), ~np.eye(n, dtype=bool), np.arange(n)[::-1]
        weights = Division(M.diagonal(), np.arange(n), off, -unit)(Dyadic(off[None] * 1.0, 0), unit)
        X = _substituted(M, weights + Dyadic.identity(n), _powers(-self._right), unit)
        M, weights = M.T[backwards, backwards], (Dyadic.identity(n) - weights).T[backwards, backwards]
        Y = _substituted(M, weights, _powers(-self._left[::-1]), unit).T[backwards, backwards]
        Y, zeros = Y.scaled((self._right + self._left)[:, None]), np.zeros(n, int)
        rest = NO_COUPLING, np.arange(n), zeros > 0, np.full(n, self._scale - bits, float), zeros
        return Columns(X[back, ALL], Y[ALL, back], T.diagonal(), *rest, not T.is_complex)


def _flipped(M: np.ndarray) -> np.ndarray:
    """The upper triangular matrix whose right eigenvectors are the left ones of M, backwards."""
    return np.ascontiguousarray(M.T[::-1, ::-1])


def _powers(exponents: np.ndarray) -> Dyadic:
    return Dyadic.identity(len(exponents)).scaled(exponents)


def _growth(M: np.ndarray, mantissas: np.ndarray, exponents: np.ndarray) -> np.ndarray:
    """The length of each eigenvector that has 1 on the diagonal, given the gaps."""
    X, growth = np.eye(len(M), dtype=M.dtype), np.zeros(len(M), int)
    for row in reversed(range(len(M) - 1)):
        check_clock()
        rest = slice(row + 1, None)
        entries = M[row, rest] @ X[rest, rest] / mantissas[row, rest]
        sizes = np.where(entries == 0, 0, np.frexp(np.abs(entries))[1] - exponents[row, rest])
        shifts = np.where(sizes > _HEADROOM, sizes, 0)
        if shifts.any():
            X[rest, rest] = scale_floats(X[rest, rest], -shifts)
        X[row, rest] = scale_floats(entries, -exponents[row, rest] - shifts)
        growth[rest] += shifts
    return growth + np.rint(np.log2(np.linalg.norm(X, axis=0))).astype(int)


def _substituted(M: Dyadic, weights: Dyadic, start: Dyadic, unit: int) -> Dyadic:
    """X = weights ∘ (start + NX), with N the part of M above its diagonal. Halving keeps that on BLAS."""
    if M.shape[0] <= _FEW_ROWS and not (M.is_complex or weights.is_complex or start.is_complex):
        return _in_integers(M, weights, start, unit)
    if M.shape[0] == 1:
        return weights.times(start, unit)
    top, bottom = slice(half := M.shape[0] // 2), slice(half, None)
    right = slice(half, None)  # The bottom rows are zero to the left of these columns.
    lower = _substituted(M[bottom, bottom], weights[bottom, right], start[bottom, right], unit)
    pull = Dyadic.assemble((half, start.shape[1]), [(ALL, right, product(M[top, bottom], lower, unit))])
    upper = _substituted(M[top, top], weights[top, ALL], start[top, ALL] + pull, unit)
    return Dyadic.assemble(start.shape, [(top, ALL, upper), (bottom, right, lower)])


def _in_integers(M: Dyadic, weights: Dyadic, start: Dyadic, unit: int) -> Dyadic:
    """The same, row by row, for real matrices."""

    def integers(matrix: Dyadic) -> tuple[np.ndarray, int]:
        entries, _, exponent = matrix.to_integers()
        return np.array(entries, object).reshape(matrix.shape) << max(0, exponent), max(0, -exponent)

    (N, places), (W, weight_places), (X, spare) = map(integers, (M, weights, start.shifted(-unit)))
    for row in reversed(range(len(N))):
        pull = (X[row, row:] >> spare) + (N[row, row + 1 :] @ X[row + 1 :, row:] >> places)
        X[row, row:] = W[row, row:] * pull >> weight_places
    return Dyadic.from_integers(X.ravel().tolist(), None, X.shape, unit)
