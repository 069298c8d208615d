"""Splitting wide blocks once they are known accurately enough.

Less its centre and scaled up, a block of eigenvalues that agree to a hundred digits is an ordinary
small matrix, so double precision is usually all that is needed at any depth.
"""

import math
from dataclasses import replace

import numpy as np

from ..arith.dyadic import ALL, Dyadic
from ..limits import Run
from . import start
from .decomposition import Decomposition
from .grouping import MARGIN
from .products import product


def split(
    found: Decomposition, hermitian: bool, narrowest: np.ndarray, noise: float, run: Run
) -> Decomposition | None:
    """A decomposition with more blocks, or None if no block comes apart at this accuracy.

    `narrowest` gives, for each block, log₂ of a width below which it is left alone. `noise` is log₂ of
    an error in the matrix that no split need resolve.
    """
    n, unit = len(found.labels), math.floor(found.residual) - 20
    centres = found.centres(unit)
    offsets = found.offsets(centres)
    noises = max(found.residual, noise) + found.log_rows + n.bit_length() / 2
    parts = {}
    for block in np.flatnonzero(found.sizes > 1):
        run.tick("separating close eigenvalues", block / len(found.sizes))
        N = offsets[found.spans[block], found.spans[block]]
        if N.log2_size() > max(noises[block] + MARGIN, narrowest[block]):
            part = _divide(N, noises[block], hermitian)
            if len(part.sizes) > 1:
                parts[int(block)] = part
    if not parts:
        return None

    touched = np.isin(found.labels, list(parts))

    def patched(whole: Dyadic, pieces: list[Dyadic]) -> Dyadic:
        placed = [
            (found.spans[block], found.spans[block], piece)
            for block, piece in zip(parts, pieces, strict=True)
        ]
        return whole.masked(~touched) + Dyadic.assemble((n, n), placed)

    identity = Dyadic.identity(n)
    forward = patched(identity, [part.X for part in parts.values()])
    inverse = patched(identity, [part.Y for part in parts.values()])
    condition = max(0, inverse.ceiling() + found.Y.ceiling())
    fine = min(-60, unit - max(found.values.ceiling(), offsets.ceiling()) - 2 * condition)
    blocks = patched(offsets, [part.coupling + part.values.as_diagonal() for part in parts.values()])
    finer = Decomposition.of(
        found.X + product(found.X[ALL, touched], (forward - identity)[touched, ALL], fine),
        product(inverse, found.Y, -60 - condition),
        blocks + centres[slice(1), found.labels].as_diagonal(),
        np.concatenate(
            [parts[block].sizes if block in parts else [size] for block, size in enumerate(found.sizes)]
        ),
        max(found.residual, *(part.residual for part in parts.values())),
    )
    return replace(finer, origins=found.origins)


def _divide(N: Dyadic, noise: float, hermitian: bool) -> Decomposition:
    part = start.from_lapack(N, hermitian, noise)
    if len(part.sizes) > 1 or N.log2_size() - noise < 50 or _looks_nilpotent(N, noise):
        return part
    return start.from_arb(N, noise)


def _looks_nilpotent(N: Dyadic, noise: float) -> bool:
    """Whether some power of N is lost in the error that N's own error leaves in it."""
    guard = N.shape[0].bit_length() + 1
    for _ in range(guard):
        noise += N.log2_size() + guard
        N = N.matmul(N, math.floor(noise) - 4)
        if N.log2_size() <= noise + MARGIN:
            return True
    return False
