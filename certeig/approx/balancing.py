"""A diagonal similarity D⁻¹CD with D = diag(2^shifts), which is exact and keeps the zeros."""

import numpy as np

from ..arith.bounds import log_lengths
from ..arith.dyadic import Dyadic

_WORTH_BALANCING = 16  # Bits between the largest and the smallest scale.
_ANCHOR = 1e-9  # Makes the Laplacian invertible, and is too small to move a shift.


def balancing_shifts(C: Dyadic) -> np.ndarray | None:
    """Those that even out the entries, if that brings the matrix nearer to a normal one."""
    logs = C.log2_entries()
    present = np.isfinite(logs) & ~np.eye(len(logs), dtype=bool)
    if not present.any():
        return None
    # Least squares make log₂|C_ij| − d_i + d_j most nearly constant.
    excess, links = np.where(present, logs - logs[present].mean(), 0), present + present.T.astype(float)
    laplacian = np.diag(links.sum(axis=0) + _ANCHOR) - links
    shifts = np.linalg.solve(laplacian, excess.sum(axis=1) - excess.sum(axis=0))
    # The eigenvalues stay, so a smaller Frobenius norm is a smaller departure from normality.
    before, after = (np.logaddexp2.reduce(2 * M[present]) for M in (logs, logs + shifts - shifts[:, None]))
    return np.rint(shifts).astype(int) if after < before and np.ptp(shifts) > _WORTH_BALANCING else None


def lifted_lengths(X: Dyadic, Y: Dyadic, shifts: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
    """log₂ of the norms of the columns of DX and of the rows of YD⁻¹."""
    if shifts is None:
        return log_lengths(X), log_lengths(Y.T)
    columns, rows = X.log2_entries() + shifts[:, None], Y.log2_entries().T - shifts[:, None]
    return _norms(columns), _norms(rows)


def _norms(logs: np.ndarray) -> np.ndarray:
    largest = logs.max(axis=0)
    return largest + np.log2(np.exp2(2 * (logs - largest)).sum(axis=0)) / 2
