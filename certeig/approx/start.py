"""First decompositions: from LAPACK, from Arb's QR algorithm, or from given pairs."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from flint import arb

from ..arith.balls import precision
from ..arith.bounds import log2
from ..arith.dyadic import Dyadic
from ..arith.limbs import BITS
from . import lapack
from .candidate import Candidate
from .decomposition import Decomposition
from .grouping import crowded_blocks, join_nearest
from .inverse import NoConvergence, rough_inverse
from .products import product

_DOUBLE_UNIT = -60
_WORTH_BALANCING = 16


def undivided(C: Dyadic) -> Decomposition:
    """One block, which is always right."""
    n = C.shape[0]
    return Decomposition.of(Dyadic.identity(n), Dyadic.identity(n), C, np.array([n]), -math.inf)


def from_lapack(
    C: Dyadic, hermitian: bool, noise: float = -math.inf, found: lapack.Eigen | None = None
) -> Decomposition:
    """`noise` is log₂ of the error in C. `found`, if given, is LAPACK's answer for C."""
    size = C.ceiling()
    M = C.to_floats(-size)
    found = lapack.eigen(M, hermitian) if found is None else found._replace(values=found.values * 2.0**-size)
    split = lapack.block_diagonalise(M, found, 2.0 ** min(noise - size, 0))
    if split is None or len(split.sizes) == 1:
        return undivided(C)
    X, Y = (Dyadic.from_floats(factor, _DOUBLE_UNIT) for factor in split[:2])
    blocks = Dyadic.from_floats(split.blocks, size + _DOUBLE_UNIT, size)
    return replace(
        Decomposition.of(X, Y, blocks, split.sizes, size - 48), inverse_bits=48 - 2 * max(0, Y.ceiling())
    )


def from_balanced(C: Dyadic) -> Decomposition | None:
    """Separate all eigenvalues after a diagonal similarity that evens out the entries, if that works."""
    logs = C.log2_entries()
    shifts = _balancing_shifts(logs)
    if np.ptp(shifts) < _WORTH_BALANCING:
        return None
    similarity = shifts - shifts[:, None]
    size = math.ceil((logs + similarity).max())
    M = C.to_floats(similarity - size)
    split = lapack.block_diagonalise(M, lapack.eigen(M, False), schur=False)
    if split is None or split.sizes.max() > 1:
        return None
    with np.errstate(divide="ignore"):
        lengths = np.rint(np.logaddexp2.reduce(2 * (np.log2(np.abs(split.X)) + shifts[:, None])) / 2).astype(
            int
        )
    unit = _DOUBLE_UNIT - int(np.ptp(shifts))
    X = Dyadic.from_floats(split.X, unit, shifts[:, None] - lengths)
    Y = Dyadic.from_floats(split.Y, unit, lengths[:, None] - shifts)
    blocks = Dyadic.from_floats(split.blocks, size + _DOUBLE_UNIT, size)
    return Decomposition.of(X, Y, blocks, split.sizes, C.ceiling() - 40)


def _balancing_shifts(logs: np.ndarray) -> np.ndarray:
    """The d for which log₂|C_ij| − d_i + d_j is most nearly constant over the nonzero entries."""
    present = np.isfinite(logs) & ~np.eye(len(logs), dtype=bool)
    if not present.any():
        return np.zeros(len(logs), int)
    excess = np.where(present, logs - logs[present].mean(), 0)
    links = present + present.T.astype(float)
    laplacian = np.diag(links.sum(axis=0) + 1e-9) - links
    return np.rint(np.linalg.solve(laplacian, excess.sum(axis=1) - excess.sum(axis=0))).astype(int)


def from_triangular(C: Dyadic) -> Decomposition | None:
    """For a triangular matrix with distinct eigenvalues, however ill-conditioned: back substitution."""
    n, diagonal = C.shape[0], C.diagonal()
    upper, lower = (C.masked(side).is_zero() for side in (np.tri(n, k=-1), np.tri(n, k=-1).T))
    if not (upper or lower) or np.isinf((diagonal - diagonal.T).log2_entries()).sum() > n:
        return None
    order = slice(None, None, 1 if upper else -1)
    triangle, bits = C[order, order].to_acb_mat(), 128 + len(C.limbs) * BITS
    for _ in range(2):  # The first pass finds how nearly parallel the vectors are, and so the bits needed.
        with precision(bits):  # Arb's QR algorithm has nothing to do here.
            values, vectors = triangle.eig(right=True, algorithm="approx")
        growth = math.ceil(-log2(np.array([vectors[k, k].abs_upper() for k in range(n)])).min())
        if 128 + 3 * growth <= bits:
            break
        bits = 128 + 3 * growth
    entries = [entry for row in vectors.tolist()[order] for entry in row]
    return _from_pairs(values, entries, C.ceiling(), bits, C.ceiling() - bits + n.bit_length())


def from_arb(C: Dyadic, noise: float) -> Decomposition:
    """Split C as finely as an error of 2^noise allows, for when double precision cannot.

    Adding seeded noise of that size leaves no Jordan block and no symmetry for the QR algorithm to
    stall on, and twice the bits cover the ill-conditioned eigenvectors that result.
    """
    n, unit = C.shape[0], math.ceil(noise)
    bits = 2 * max(C.ceiling() - unit, 30) + 60
    real, imag = np.random.default_rng(n).uniform(-1, 1, (2, n, n))
    shaken = C + Dyadic.from_floats(real + 1j * imag, unit - 40, unit)
    with precision(bits):  # Near a Jordan block QR gains only about a bit an iteration.
        values, vectors = shaken.to_acb_mat().eig(right=True, algorithm="approx", maxiter=bits + 30 * n)
    if not all(entry.is_finite() for entry in values + vectors.entries()):
        raise NoConvergence
    found = _from_pairs(values, vectors.entries(), C.ceiling(), bits, noise + n.bit_length())
    # Arb does not say if it has converged.
    R = product(shaken, found.X, unit) - found.X.times(found.values, unit)
    found = replace(found, residual=max(found.residual, R.log2_size()))
    while True:  # Each round joins blocks, and a single block is never crowded.
        errors = found.residual + found.log_rows[found.labels]
        crowded = crowded_blocks(found.log_gaps, found.labels, errors)
        if not crowded.any():
            return found
        groups = join_nearest(found.log_gaps, found.labels, crowded)
        if not groups.any():
            return undivided(C)
        found = found.merged(groups, shaken, bits)


def from_candidates(candidates: Sequence[Candidate], scale: int) -> Decomposition:
    bits = candidate_bits(candidates)
    vectors = [pair.w[row] for row in range(len(candidates)) for pair in candidates]
    found = _from_pairs([pair.zeta for pair in candidates], vectors, scale, bits, 0)
    return replace(found, residual=scale - bits / 2)


def candidate_bits(candidates: Sequence[Candidate]) -> int:
    """A precision that keeps all the digits of these pairs."""
    return 100 + max(entry.mid().bits() for pair in candidates for entry in (pair.zeta, *pair.w))


def _from_pairs(values: list, vectors: list, scale: int, bits: int, residual: float) -> Decomposition:
    n = len(values)
    X = unit_columns(vectors, n, bits)
    diagonal = Dyadic.from_midpoints(values, (1, n), scale - bits)
    return Decomposition.of(X, rough_inverse(X, bits), diagonal.as_diagonal(), np.ones(n, int), residual)


def unit_columns(entries: list, count: int, bits: int) -> Dyadic:
    """`count` columns of balls, listed row by row, each scaled to about unit length."""
    columns = []
    with precision(bits):
        for index in range(count):
            column = [entry.mid() for entry in entries[index::count]]
            length = sum((entry.abs_upper() * entry.abs_upper() for entry in column), arb(0)).sqrt().mid()
            if not (length.is_finite() and length > 0):
                raise NoConvergence
            columns += [entry / length for entry in column]
    return Dyadic.from_midpoints(columns, (count, len(entries) // count), -bits).T
