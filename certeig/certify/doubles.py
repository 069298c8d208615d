"""The hypotheses of Theorem S3 from float64 BLAS alone (proofs/kernels.md, K5 and K6).

The decomposition is a double one plus a small correction. The residual of the first is found to
about twice double precision from short slices, and that of the correction needs one plain product.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..arith.bounds import down, up
from ..arith.dyadic import Dyadic
from ..arith.limbs import mixed_matmul, real_view
from .blocks import Basis
from .discs import Crowded, Evidence

LARGEST_SCALE = 200
"""The entries' exponent must be within this, so that nothing overflows and underflow stays below _FLOOR."""

_U = 2.0**-53
_FLOOR = 2.0**-500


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
    return np.sqrt(squares) + _FLOOR


def _length(vector: np.ndarray) -> float:
    parts = real_view(vector).ravel()
    return float(np.sqrt(np.dot(parts, parts))) + _FLOOR


def _modulus(values: np.ndarray) -> np.ndarray:
    """Above the modulus, and free of square roots."""
    return np.abs(values.real) + np.abs(values.imag)


def _gamma(n: int) -> float:
    """K5: the relative error of a dot product of n + 1 terms, real or complex, in any order."""
    return 3 * (n + 4) * _U


@dataclass(frozen=True)
class Residual:
    """R is within `error`, column by column, of AX − X·diag(values)."""

    A: np.ndarray
    X: np.ndarray
    values: np.ndarray
    R: np.ndarray
    error: np.ndarray


def slice_width(n: int) -> int:
    return (50 - n.bit_length()) // 2


def accurate_residual(
    A: np.ndarray, scale: int, X: np.ndarray, values: np.ndarray, depth: Literal[2, 3] = 2
) -> Residual | None:
    """K6 with `depth` slices, for parts of A below 2^scale. None if X or the values are out of its range."""
    n, width = len(A), slice_width(len(A))
    if not (np.abs(real_view(X)).max() <= 1 and np.abs(real_view(values)).max() <= 1.5 * n * 2.0**scale):
        return None

    def split(whole: np.ndarray, top: int) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """The slices, and what is left after none of them, one, and so on."""
        slices, rests = [], [whole]
        for level in range(1, depth + 1):
            slices.append(on_grid(rests[-1], top - level * width))
            rests.append(rests[-1] - slices[-1])
        return slices, rests

    (a, a_rests), (x, x_rests), (v, v_rests) = split(A, scale), split(X, 0), split(values, scale)
    a, v = [*a, a_rests[-1]], [*v, v_rests[-1]]
    del a_rests

    def term(i: int, right: np.ndarray) -> np.ndarray:
        product = right * -v[i]
        if a[i].any():
            product += mixed_matmul(a[i], right)
        return product

    R, error = term(0, x[0]), np.full(X.shape[1], 2 * _FLOOR)
    for level in range(1, depth):
        exact = term(0, x[level])
        for i in range(1, level + 1):
            exact += term(i, x[level - i])
        R += exact
        error += _U * norms(R)
    for i, rest in enumerate(reversed(x_rests)):
        R += term(i, rest)
        error += _U * norms(R) + _gamma(n) * (_length(a[i]) + _modulus(v[i])) * norms(rest)
    return Residual(A, X, values, R, error)


@dataclass(frozen=True)
class Corrected:
    """The exact sums X + dX and values + dvalues, with Y near the inverse of X."""

    X: np.ndarray
    dX: np.ndarray
    values: np.ndarray
    dvalues: np.ndarray
    Y: np.ndarray

    @cached_property
    def centres(self) -> Dyadic:
        return Dyadic.exactly(self.values[None]) + Dyadic.exactly(self.dvalues[None])

    def basis(self) -> Basis:
        return Basis(
            Dyadic.exactly(self.X) + Dyadic.exactly(self.dX),
            Dyadic.exactly(self.Y),
            self.centres,
            Dyadic.zeros(*self.X.shape),
        )


def measure(residual: Residual, corrected: Corrected, grid: int) -> Evidence:
    """Bound all that S3 asks for, for a checker that rounds A to multiples of 2^grid."""
    A, X, dX, Y, n = residual.A, residual.X, corrected.dX, corrected.Y, len(residual.A)
    a, x, dx, y = _length(A), norms(X), norms(dX), norms(Y, axis=1)
    distance = _distances(residual.values)
    nearest, moved = distance.min(axis=0), _modulus(corrected.dvalues)
    # The corrections must be small enough to vanish in the slack of `up` and `down`.
    small = (moved <= 2.0**-16 * nearest) & (nearest > 2.0**-400) & (dx <= 2.0**-16 * x) & (x > 0.5)

    G = Y @ X
    G.flat[:: n + 1] -= 1
    whole = _length(y)
    g = up(_length(G) + whole * (_gamma(n) * _length(x) + _length(dx)) + _FLOOR)
    if not (small.all() and g < 0.5):
        raise Crowded(~small)

    change = mixed_matmul(A, dX)
    change -= dX * residual.values
    change -= X * corrected.dvalues
    rounding = _gamma(n + 2) * ((a + _modulus(residual.values)) * dx + x * moved)
    change += residual.R
    delta = 2 * n * 2.0**grid
    r = up(norms(change) + residual.error + rounding + dx * moved + delta * x + 2 * _FLOOR)

    np.fill_diagonal(distance, 0)
    b = up(y + g * whole / (1 - g))
    return Evidence(
        distance=down(distance),
        x=up(x),
        b=b,
        r=r,
        rho=np.zeros(n),
        kappa=np.ones(n),
        far_rho=np.zeros(n),
        far_b=b,
        mean_offset=np.zeros(n),
        norm=np.array([up(a + delta)]),
    )


def _distances(values: np.ndarray) -> np.ndarray:
    """Between the values, with +∞ on the diagonal."""
    squares = np.square(values.real[:, None] - values.real)
    if np.iscomplexobj(values):
        squares += np.square(values.imag[:, None] - values.imag)
    np.fill_diagonal(squares, np.inf)
    return np.sqrt(squares, out=squares)
