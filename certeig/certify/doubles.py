"""Residuals from float64 BLAS alone (proofs/kernels.md, K5 and K6).

The decomposition is a double one plus a small correction. The residual of the first is found to
about twice double precision from short slices, and that of the correction needs one plain product.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..arith.bounds import up
from ..arith.limbs import mixed_matmul, real_view
from ..arith.products import sparse_form
from .columns import Doubles

LARGEST_SCALE = 200
"""The entries' exponent must be within this, so that nothing overflows and underflow stays below FLOOR."""

FLOOR = 2.0**-500
_U = 2.0**-53
_LARGE_CORRECTION = 2.0**-14  # Past this, K5's bound for it would undo the correction, so K6 takes over.
_DYADIC_TO_DOUBLE = 2.0**-46  # K4.


def on_grid(values: np.ndarray, exponent: int) -> np.ndarray:
    """The nearest multiples of 2^exponent."""
    parts = real_view(values) * 2.0**-exponent
    np.rint(parts, out=parts)
    parts *= 2.0**exponent
    return parts.view(values.dtype)


def norms(matrix: np.ndarray, axis: int = 0) -> np.ndarray:
    """Norms of the columns, or with axis 1 of the rows, to within the slack of `up`."""
    parts = real_view(matrix)
    squares = np.einsum("ij,ij->i" if axis else "ij,ij->j", parts, parts)
    if np.iscomplexobj(matrix) and not axis:
        squares = squares[0::2] + squares[1::2]
    return np.sqrt(squares) + FLOOR


def length(array: np.ndarray) -> float:
    parts = real_view(array).ravel()
    return float(np.sqrt(np.dot(parts, parts))) + FLOOR


def _modulus(values: np.ndarray) -> np.ndarray:
    """Above the modulus, and free of square roots."""
    return np.abs(values.real) + np.abs(values.imag)


def gamma(n: int) -> float:
    """K5: the relative error of a dot product of n + 1 terms, in any order and any rounding mode."""
    return 6 * (n + 4) * _U


def slice_width(n: int) -> int:
    return (50 - n.bit_length()) // 2


def longest_row(A: np.ndarray) -> int:
    """The most terms in an entry of AX that are not zero. Only they can round."""
    return len(A) if A[0].all() else max(1, int(np.count_nonzero(A, axis=1).max()))


class Residual(NamedTuple):
    """R is within `error`, column by column, of AX − X·diag(values)."""

    R: np.ndarray
    error: np.ndarray


class Slices:
    """The matrix A + low, cut for K6 into `depth` slices and a rest. The parts of A are below 2^scale."""

    def __init__(self, A: np.ndarray, scale: int, depth: int = 2, low: np.ndarray | None = None) -> None:
        if depth not in (2, 3):
            raise ValueError("K6 covers two slices or three")
        self._n, self._scale, self._depth = (
            longest_row(A if low is None else (A != 0) | (low != 0)),
            scale,
            depth,
        )
        slices, rests = self._cut(A, scale)
        slices.append(rests[-1] if low is None else rests[-1] + low)
        self._lengths = [length(part) for part in slices]
        self._slices = [_as_factor(part) for part in slices]
        self._A, self._low = _as_factor(A), 0 if low is None else length(low)
        self.norm = length(A) + self._low

    def _cut(self, whole: np.ndarray, top: int) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """The slices, and what is left after none of them, one, and so on."""
        slices, rests = [], [whole]
        for level in range(1, self._depth + 1):
            slices.append(on_grid(rests[-1], top - level * slice_width(self._n)))
            rests.append(rests[-1] - slices[-1])
        return slices, rests

    def residual(self, X: np.ndarray, values: np.ndarray) -> Residual | None:
        """K6. None if X or the values are out of its range."""
        n = self._n
        if not (
            np.abs(real_view(X)).max() <= 1 and np.abs(real_view(values)).max() <= 1.5 * n * 2.0**self._scale
        ):
            return None
        (x, x_rests), (v, v_rests) = self._cut(X, 0), self._cut(values, self._scale)
        v.append(v_rests[-1])

        def term(i: int, right: np.ndarray) -> np.ndarray:
            return _shifted_product(self._slices[i], right, v[i])

        R, error = term(0, x[0]), np.full(X.shape[1], 2 * FLOOR)
        for level in range(1, self._depth):
            exact = term(0, x[level])
            for i in range(1, level + 1):
                exact += term(i, x[level - i])
            R += exact
            error += _U * norms(R)
        for i, rest in enumerate(reversed(x_rests)):
            R += term(i, rest)
            error += _U * norms(R) + gamma(n) * (self._lengths[i] + _modulus(v[i])) * norms(rest)
        return Residual(R, error)

    def corrected(
        self, before: Residual, X: Doubles, values: Doubles, wide: np.ndarray, coupling: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Bounds on the residuals of sums of two terms, given those of the first terms; and estimates.

        The coupling has a row and a column for each column under the mask `wide`.
        """
        (first, dX), (centres, moves) = X.terms, values.terms
        x, dx, moved = norms(first), norms(dX), _modulus(moves[0])
        change = _shifted_product(self._A, dX, centres[0])
        size, error = (self.norm + _modulus(centres[0])) * dx, before.error.copy()
        large = dx > _LARGE_CORRECTION
        if large.any() and (own := self.residual(dX.compress(large, axis=1), centres[0, large])):
            change[:, large], size[large] = own.R, norms(own.R)
            error[large] += own.error
        change -= first * moves[0]
        # What K5 multiplies by γ, and the terms that are left out.
        size, omitted = size + x * moved, dx * (moved + self._low)
        if wide.any():
            change[:, wide] -= first[:, wide] @ coupling
            size[wide] += length(x[wide]) * norms(coupling)
            omitted[wide] += length(dx[wide]) * norms(coupling)
        change += before.R
        computed, rounding = norms(change), error + gamma(self._n + len(coupling) + 2) * size
        return up(computed + rounding + omitted + 2 * FLOOR), computed + rounding / self._n**1.5


def _as_factor(matrix: np.ndarray) -> Any:
    if not matrix.any():
        return None
    sparse = sparse_form(matrix[None])
    return matrix if sparse is None else sparse


def _shifted_product(A: Any, X: np.ndarray, values: np.ndarray) -> np.ndarray:
    """AX − X·diag(values)."""
    product = X * -values
    if A is not None:
        product += mixed_matmul(A, X)
    return product


def from_radii(radii: np.ndarray, X: np.ndarray) -> np.ndarray:
    """Bounds the column norms of radii·|X|. The slack covers K5, and the rounding of a sum X."""
    return up(norms(radii @ np.abs(X)) + FLOOR)


def row_bounds(Y: Doubles) -> np.ndarray:
    return up(norms(Y.to_floats(), axis=1))


def inverse_defect(Y: np.ndarray, X: np.ndarray, paired: np.ndarray) -> np.ndarray:
    """Bounds ‖I − YX′‖_F for every X′ that rounds to X. A paired row of Y stands for its conjugate too."""
    G = Y @ X
    G.flat[:: len(X) + 1] -= 1
    rows = norms(G, axis=1) + (gamma(len(X)) + _DYADIC_TO_DOUBLE) * length(X) * norms(Y, axis=1)
    return up(np.array([length(rows * np.sqrt(1 + paired))]))
