"""Candidates in doubles for the witnesses of Hermitian forms: bases, and solutions of Lyapunov's equation."""

import numpy as np

from ..arith.dyadic import scale_floats
from ..limits import check_clock

_KEPT_BITS = 40  # Of each row of a witness. More would only lengthen the certificate.
_SMALL_TRIANGLE = 64
_SIGN_STEPS = 40  # Enough for an eigenvalue within 2^−30 of the imaginary axis.
_SIGN_TOLERANCE = 2.0**-26  # The last step squares it.


def shortened(M: np.ndarray, bits: int = _KEPT_BITS) -> np.ndarray:
    """Each row, rounded to so many bits of its largest entry."""
    exponents = np.frexp(np.abs(M).max(axis=1, keepdims=True))[1] - bits
    return np.round(M * scale_floats(np.ones(1), -exponents)) * scale_floats(np.ones(1), exponents)


def positive_basis(H: np.ndarray) -> np.ndarray | None:
    """A Z with Z*HZ near I, from Cholesky's factor; None if H does not look positive definite."""
    if not (H.diagonal().real > 0).all():
        return None
    try:
        Z = shortened(_triangular_inverse(np.linalg.cholesky(H)).conj().T)
    except np.linalg.LinAlgError:
        return None
    return Z if np.isfinite(Z).all() else None


def _triangular_inverse(L: np.ndarray) -> np.ndarray:
    """By halves. scipy has this, but its BLAS threads would contend with numpy's."""
    if len(L) <= _SMALL_TRIANGLE:
        return np.tril(np.linalg.inv(L))
    half, inverse = len(L) // 2, np.zeros_like(L)
    first = inverse[:half, :half] = _triangular_inverse(L[:half, :half])
    last = inverse[half:, half:] = _triangular_inverse(L[half:, half:])
    inverse[half:, :half] = -last @ (L[half:, :half] @ first)
    return inverse


def split_by_sign(H: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Columns on which H looks positive, and columns on which it looks negative, from LDL*."""
    from scipy.linalg import ldl

    L, D, order = ldl((H + H.conj().T) / 2, check_finite=False)
    Z = np.empty_like(L)
    Z[order] = _triangular_inverse(L[order]).conj().T
    values, pairs = D.diagonal().real.copy(), np.flatnonzero(D.diagonal(1))[:, None] + [0, 1]
    values[pairs], turns = np.linalg.eigh(D[pairs[:, :, None], pairs[:, None]])
    Z[:, pairs] = np.einsum("ikj,kjl->ikl", Z[:, pairs], turns)
    return Z[:, values > 0], Z[:, values < 0]


def positive_basis_within(H: np.ndarray, columns: np.ndarray) -> np.ndarray | None:
    """The same as `positive_basis`, for the span of the columns."""
    turn = positive_basis(columns.conj().T @ H @ columns) if columns.size else None
    return None if turn is None else shortened(columns @ turn)


def lyapunov_solution(M: np.ndarray) -> np.ndarray | None:
    """A Hermitian P of norm about 1 with M*P + PM negative definite, by Newton's iteration for sign(M).

    M need not be stable. None if an eigenvalue looks too near to the imaginary axis.
    """
    W = np.eye(len(M), dtype=M.dtype)
    for _ in range(_SIGN_STEPS):
        check_clock()
        inverse = np.linalg.inv(M)
        size = np.linalg.norm(M)
        scale = np.sqrt(np.linalg.norm(inverse) / size)
        W = (scale * W + inverse.conj().T @ W @ inverse / scale) / 2
        before, M = M, (scale * M + inverse / scale) / 2
        if not np.isfinite(change := np.linalg.norm(M - before) / size):
            break
        if change < _SIGN_TOLERANCE:
            P = -M.conj().T @ W
            return (P + P.conj().T) / (2 * min(np.linalg.norm(P), np.linalg.norm(P, 1)))
    return None
