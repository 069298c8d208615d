"""Real bases for the blocks of a real matrix that lie on the real axis."""

from dataclasses import replace

import numpy as np

from ..arith.dyadic import Dyadic
from .decomposition import Decomposition


def on_real_axis(found: Decomposition, unit: int) -> np.ndarray:
    """Mark the blocks that are nearer their own mirror image than any other block could be."""
    return found.centres(unit).imag.log2_entries()[0] < found.log_centre_gaps(unit).min(axis=0) - 4


def with_real_bases(found: Decomposition, C: Dyadic, blocks: np.ndarray, bits: int) -> Decomposition:
    """Turn the marked blocks so that their columns are nearly real, and drop what is not.

    The real part of a vector in a real invariant subspace is in it too, so no accuracy is lost.
    """
    if not (blocks.any() and found.X.is_complex):
        return found
    doubles, n = found.X.to_floats(), len(found.labels)
    blocks = blocks.copy()
    single = (blocks & (found.sizes == 1))[found.labels]
    phases = np.where(single, real_phases(doubles), 1)[None]
    unit = -bits - 2 * max(0, found.Y.ceiling()) - 20
    X = found.X.times(Dyadic.from_floats(phases, -60), unit)
    Y = found.Y.times(Dyadic.from_floats(1 / phases.T, -60), unit)

    turns = {
        block: turn
        for block in np.flatnonzero(blocks & (found.sizes > 1))
        if (turn := _turn_to_real(doubles[:, found.spans[block]])) is not None
    }
    blocks &= (found.sizes == 1) | np.isin(np.arange(len(blocks)), list(turns))
    if turns:
        forward, back = np.eye(n, dtype=complex), np.eye(n, dtype=complex)
        for block, turn in turns.items():
            span = found.spans[block]
            forward[span, span], back[span, span] = turn, np.linalg.inv(turn)
        X, Y = X.matmul(Dyadic.from_floats(forward, -60), unit), Dyadic.from_floats(back, -60).matmul(Y, unit)
    turned = replace(found, X=X.real_where(blocks[found.labels]), Y=Y)
    turned = replace(turned, inverse_bits=min(found.inverse_bits, 40 - max(0, Y.ceiling())))
    return turned.projected(C, bits) if turns else turned


def real_phases(columns: np.ndarray) -> np.ndarray:
    """For each column, the unit factor that makes its largest entry positive."""
    largest = columns[np.abs(columns).argmax(axis=0), np.arange(columns.shape[1])]
    return np.abs(largest) / largest


def _turn_to_real(V: np.ndarray) -> np.ndarray | None:
    """T with VT real and orthonormal; None if the span of V is not its own conjugate."""
    k = V.shape[1]
    basis, singular, _ = np.linalg.svd(np.hstack([V.real, V.imag]), full_matrices=False)
    if k < len(singular) and not singular[k] < 2.0**-30 * singular[k - 1]:
        return None
    return np.linalg.lstsq(V, basis[:, :k])[0]
