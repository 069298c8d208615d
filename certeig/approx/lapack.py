"""Block diagonalisation in double precision."""

from typing import NamedTuple

import numpy as np

from .grouping import MARGIN, crowded_blocks, join_nearest, settle

_TAME = 2.0**12  # Eigenvectors this well conditioned also serve as the basis of a cluster.


class Eigen(NamedTuple):
    """LAPACK's answer. `inverse` is None if the vectors are dependent in double precision."""

    values: np.ndarray
    vectors: np.ndarray
    inverse: np.ndarray | None


class Blocks(NamedTuple):
    X: np.ndarray
    Y: np.ndarray
    blocks: np.ndarray
    sizes: np.ndarray


def eigen(M: np.ndarray, hermitian: bool) -> Eigen | None:
    """None if LAPACK does not converge."""
    try:
        values, vectors = np.linalg.eigh(M) if hermitian else np.linalg.eig(M)
    except np.linalg.LinAlgError:
        return None
    if hermitian:
        return Eigen(values, vectors, np.ascontiguousarray(vectors.conj().T))
    if np.iscomplexobj(values) and not (np.iscomplexobj(M) or values.imag.any()):
        values, vectors = (
            values.real.copy(),
            vectors.real.copy(),
        )  # Some versions of numpy leave them complex.
    try:
        inverse = np.linalg.inv(vectors)
    except np.linalg.LinAlgError:
        return Eigen(values, vectors, None)
    return Eigen(values, vectors, inverse if np.abs(inverse).max() < 2.0**48 else None)


def block_diagonalise(
    M: np.ndarray, found: Eigen | None, noise: float = 0.0, schur: bool = True
) -> Blocks | None:
    """Split M, with entries below 1 and known to within `noise`, as finely as Newton can follow."""
    noise += 2.0**-52 * float(np.linalg.norm(M))
    with np.errstate(all="ignore"):
        if found is not None and found.inverse is not None:
            rows = np.linalg.norm(found.inverse, axis=1)
            # LAPACK's balancing can leave a residual far above the rounding error.
            residuals = np.linalg.norm(M @ found.vectors - found.vectors * found.values, axis=0)
            labels = settle(_log_gaps(found.values), np.log2(rows * (noise + residuals)))
            sizes = np.bincount(labels)
            if (rows[sizes[labels] > 1] < _TAME).all() and residuals.max() <= 2**10 * noise:
                order = np.argsort(labels, kind="stable")
                return Blocks(
                    found.vectors[:, order], found.inverse[order], np.diag(found.values[order]), sizes
                )
        return _from_schur_form(M, noise) if schur else None


def _log_gaps(values: np.ndarray) -> np.ndarray:
    return np.log2(np.abs(values[:, None] - values))


def _from_schur_form(M: np.ndarray, noise: float) -> Blocks | None:
    from scipy.linalg import schur

    try:
        T, Q = (np.asfortranarray(factor) for factor in schur(M, output="complex"))
    except np.linalg.LinAlgError:
        return None
    labels = settle(_log_gaps(T.diagonal()), np.full(len(M), np.log2(noise)))
    while True:  # Each round joins blocks, and a single block is never crowded.
        labels = _gather(T, Q, labels)
        split = _decoupled(T, np.bincount(labels))
        errors = np.log2(noise * np.linalg.norm(split.Y, axis=1))
        gaps = _log_gaps(T.diagonal())
        crowded = crowded_blocks(gaps, labels, errors)
        if not crowded.any():
            return split._replace(X=Q @ split.X, Y=split.Y @ Q.conj().T)
        labels = join_nearest(gaps, labels, crowded)[labels]


def _gather(T: np.ndarray, Q: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Reorder the Schur form in place so that its blocks are consecutive, and return the new labels."""
    from scipy.linalg.lapack import ztrexc

    current = labels.tolist()
    for target, label in enumerate(sorted(current)):
        source = current.index(label, target)
        if source > target:
            ztrexc(T, Q, source + 1, target + 1, overwrite_a=True, overwrite_q=True)
            current.insert(target, current.pop(source))
    return np.array(current)


def _decoupled(T: np.ndarray, sizes: np.ndarray) -> Blocks:
    """Block diagonalise a triangular matrix. Each block keeps a triangular form, on an orthonormal basis."""
    from scipy.linalg import solve_triangular

    X, Y = _eliminate(T, sizes)
    blocks = np.diag(T.diagonal())
    for end, size in zip(np.cumsum(sizes), sizes, strict=True):
        span = slice(end - size, end)
        X[:, span], triangle = np.linalg.qr(X[:, span])
        Y[span] = triangle @ Y[span]
        if size > 1 and triangle.diagonal().all():
            upper = (triangle @ T[span, span]).T
            blocks[span, span] = solve_triangular(triangle, upper, trans="T", check_finite=False).T
    return Blocks(X, Y, blocks, sizes)


def _eliminate(T: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A unit upper triangular X that removes what lies outside the blocks of T, and its inverse."""
    from scipy.linalg.lapack import ztrsyl

    X, Y = np.eye(len(T), dtype=complex), np.eye(len(T), dtype=complex)
    if len(sizes) > 1:
        half = len(sizes) // 2
        head, tail = slice(sizes[:half].sum()), slice(sizes[:half].sum(), None)
        Z, scale, _ = ztrsyl(T[head, head], T[tail, tail], -T[head, tail], isgn=-1)
        X[head, head], Y[head, head] = _eliminate(T[head, head], sizes[:half])
        X[tail, tail], Y[tail, tail] = _eliminate(T[tail, tail], sizes[half:])
        X[head, tail], Y[head, tail] = Z / scale @ X[tail, tail], -Y[head, head] @ Z / scale
    return X, Y


def one_pair(M: np.ndarray, hermitian: bool, near: complex | None) -> tuple[complex, np.ndarray] | None:
    """The eigenpair nearest to a point, or of largest modulus; None if it is not clear of its neighbours.

    LAPACK finds the values only, and inverse iteration the one vector.
    """
    n, rounding = len(M), 2.0**-52 * float(np.linalg.norm(M))
    try:
        values = np.linalg.eigvalsh(M) if hermitian else np.linalg.eigvals(M)
        costs = -np.abs(values) if near is None else np.abs(values - near)
        # Of a conjugate pair, take the one above the axis.
        best = int(np.lexsort((-values.imag, costs))[0])
        value = values[best] if values[best].imag else values[best].real
        inverse = np.linalg.inv(M - (value + rounding) * np.eye(n))
    except np.linalg.LinAlgError:
        return None
    with np.errstate(all="ignore"):
        # The inverse is nearly the right vector times the left one.
        row, column = np.unravel_index(np.abs(inverse).argmax(), inverse.shape)
        right, left = (v / np.linalg.norm(v) for v in (inverse[:, column], inverse[row]))
        error = 2.0**MARGIN * rounding / abs(left @ right)
    return (value, right) if error < np.abs(np.delete(values, best) - value).min() else None
