"""Block diagonalisation in double precision."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arith.dyadic import Dyadic
from ..arith.limbs import mixed_matmul
from ..certify.columns import NO_COUPLING, Columns, Doubles, members_of, renumbered, twinned
from ..certify.doubles import length, norms
from ..limits import check_clock
from .grouping import MARGIN, joined, nearest, series_growth

_ROUNDING = 2.0**-52
_TAME = 2.0**12  # Eigenvectors this well conditioned also serve as the basis of a cluster.
_SKEW = 8.0  # But past this an orthonormal one is taken if the cluster is isolated, for a tighter disc.
_SORTED_SIZE = 100  # From here a block triangular order saves LAPACK more than it costs to find.
_PATIENCE = 2  # Bases found in vain, after which a better similarity is the cheaper way on.

# The distance from a block's centre to the other eigenvalues, in radii of the block. Newton's method sums a
# series in the inverse of this ratio, and a proof needs the lesser.
_ISOLATION, _LEAST_ISOLATION = 8.0, 2.5


class Eigen(NamedTuple):
    """A solver's answer, with unit vectors."""

    values: np.ndarray
    vectors: np.ndarray


def eigen(M: np.ndarray, hermitian: bool) -> Eigen:
    """LAPACK's answer. For a real matrix, each eigenvalue above the axis is followed by its conjugate."""
    check_clock()
    if hermitian:
        return Eigen(*np.linalg.eigh(M))
    if len(M) < _SORTED_SIZE or 4 * np.count_nonzero(M) > 3 * M.size:
        return Eigen(*np.linalg.eig(M))
    from scipy.sparse import csgraph, csr_array

    order = np.argsort(
        -csgraph.connected_components(csr_array(M != 0), connection="strong")[1], kind="stable"
    )
    values, vectors = np.linalg.eig(M[np.ix_(order, order)])
    return Eigen(values, vectors[np.argsort(order)])


def block_diagonalise(
    M: np.ndarray, hermitian: bool, noise: float = 0.0, coarse: bool = False, known: Eigen | None = None
) -> Columns[Doubles] | None:
    """Split M, with entries below 1 and known to within `noise`, as finely as Newton's method can follow.

    None if that leaves one block, unless M is Hermitian. Only if `coarse` does it settle for blocks that
    are barely isolated.
    """
    with np.errstate(all="ignore"):
        values, X = known or eigen(M, hermitian)
        check_clock()
        if hermitian:
            return _hermitian(values.real, X, noise + _ROUNDING / 2 * np.abs(values).max())
        noise += _ROUNDING * length(M)
        upper = np.flatnonzero(values.imag[:-1] > 0)
        folded = np.isrealobj(M) and np.count_nonzero(values.imag) == 2 * len(upper)
        if folded := folded and (values[upper + 1] == values[upper].conj()).all():
            kept = values.imag >= 0
            values, X = values[kept], X.compress(kept, axis=1)
            if not len(upper):
                values, X = values.real, X.real
        return _Search(M, noise, coarse).run(values, np.ascontiguousarray(X), folded)


def _hermitian(values: np.ndarray, X: np.ndarray, noise: float) -> Columns[Doubles]:
    order, labels = np.argsort(values), np.zeros(len(values), int)
    labels[order[1:]] = np.cumsum(np.diff(values[order]) > 2.0**MARGIN * noise)
    return _columns(X, X.conj().T, values, None, labels, np.zeros(len(X), bool), noise, np.isrealobj(X))


def _columns(
    X: np.ndarray,
    Y: np.ndarray,
    values: np.ndarray,
    coupling: np.ndarray | None,
    labels: np.ndarray,
    paired: np.ndarray,
    errors: np.ndarray | float,
    folded: bool,
) -> Columns[Doubles]:
    wide = np.bincount(labels)[labels] > 1
    inside = Dyadic.zeros(wide.sum(), wide.sum()) if wide.any() else NO_COUPLING
    if coupling is not None:
        inside = Dyadic.from_floats(coupling[np.ix_(wide, wide)], -80)
    columns, rows, row = (Doubles((np.ascontiguousarray(array),)) for array in (X, Y, values[None]))
    error = np.full(len(labels), np.log2(np.max(errors) + 2.0**-100))
    return Columns(columns, rows, row, inside, labels, paired, error, np.zeros_like(labels), folded)


def _inverse(X: np.ndarray, paired: np.ndarray, folded: bool) -> np.ndarray:
    """The rows for X, beside which its conjugates stand. If it is singular, the good rows keep their size."""
    square = np.hstack([X.real, X.imag[:, paired]]) if folded and np.iscomplexobj(X) else X
    try:
        inverse = np.linalg.inv(square)
    except np.linalg.LinAlgError:
        inverse = np.full_like(square, np.inf)
    if not length(inverse) < 1 / _ROUNDING:
        inverse = np.linalg.inv(
            square + 4 * _ROUNDING * np.random.default_rng(0).standard_normal(square.shape)
        )
    if not paired.any():
        return inverse
    Y = inverse[: len(paired)].astype(complex)
    Y[paired] = (Y[paired] - 1j * inverse[len(paired) :]) / 2
    return Y


class _Search:
    """Joins eigenvalues into blocks, and finds a basis for each, until every block is clear of the others."""

    def __init__(self, M: np.ndarray, noise: float, coarse: bool) -> None:
        self._M, self._noise, self._coarse = M, noise, coarse
        self._isolation = _LEAST_ISOLATION if coarse else _ISOLATION
        self._schur: tuple[np.ndarray, np.ndarray] | None = None

    def run(self, values: np.ndarray, X: np.ndarray, folded: bool) -> Columns[Doubles] | None:
        M, n, h = self._M, len(self._M), len(values)
        paired = (values.imag > 0) & folded
        Y, z = _inverse(X, paired, folded), twinned(values, paired)
        rows = norms(Y, axis=1)
        squares = np.square(values.real[:, None] - z.real) + np.square(values.imag[:, None] - z.imag)
        np.fill_diagonal(squares, np.inf)
        if rows.max() < _TAME and (np.square(2.0**MARGIN * self._noise * rows) < squares.min(axis=1)).all():
            return _columns(X, Y, values, None, np.arange(h), paired, self._noise * rows, folded)

        # LAPACK's balancing can leave a residual far above the rounding error.
        residuals = norms(mixed_matmul(M, X) - X * values)
        errors, wild = twinned(rows * (self._noise + residuals), paired), twinned(~(rows < _TAME), paired)
        mirror = np.arange(n)
        mirror[np.flatnonzero(paired)], mirror[h:] = np.arange(h, n), np.flatnonzero(paired)
        gaps, tame_errors = np.log2(np.abs(z[:, None] - z)), np.log2(np.minimum(errors, _TAME * self._noise))
        labels = joined(
            np.arange(n), *np.nonzero(gaps < MARGIN + np.minimum(tame_errors, tame_errors[:, None]))
        )
        for _ in range(n if self._coarse else _PATIENCE):
            labels = self._settled(z, gaps, labels, errors, wild, mirror)
            if not labels.any():
                return None
            mixed = np.bincount(labels, (labels == labels[mirror]) & (z.imag != 0) & folded) > 0
            wide, must = np.bincount(labels) > 1, mixed | (np.bincount(labels, wild) > 0)
            rebased = wide & (must | (np.bincount(labels, twinned(rows, paired) > _SKEW) > 0))
            for block in np.flatnonzero(rebased):
                rebased[block] = not self._too_near(z, labels == block).any()
            if (wide & must & ~rebased).any():
                return self.run(z, twinned(X, paired), False)  # No real basis suits a chain round the axis.
            found = self._rebased(z, twinned(X, paired), labels, rebased, wild, mirror, folded)
            if found is None:
                return None
            # The conjugates stay after the other columns, but those of a real block are now real columns.
            columns, order = found
            measured = np.empty(n)
            measured[order] = twinned(self._noise * norms(columns.Y.to_floats(), axis=1), columns.paired)
            errors = np.where(rebased[labels], measured, errors)
            outside = np.where(labels[:, None] == labels, np.inf, gaps)
            growth, N = np.zeros(n), columns.coupling.to_floats()
            for members in members_of(columns.labels[columns.wide]):
                if len(members):
                    own = order[np.flatnonzero(columns.wide)[members]]
                    growth[own] = growth[mirror[own]] = series_growth(
                        N[np.ix_(members, members)], outside[own].min()
                    )
            separation = (outside - growth).min(axis=1) - growth
            crowded = rebased[labels] & ~(np.log2(errors) + MARGIN < separation)
            if not crowded.any():
                return replace(columns, error=np.full(len(columns.labels), np.log2(errors.max())))
            labels = _join_nearest(outside, labels, crowded)
        return None

    def _too_near(self, z: np.ndarray, members: np.ndarray) -> np.ndarray:
        """Mark the other eigenvalues from which this block is not isolated."""
        distances = np.abs(z - z[members].mean())
        return ~members & (distances <= self._isolation * distances[members].max())

    def _settled(
        self,
        z: np.ndarray,
        gaps: np.ndarray,
        labels: np.ndarray,
        errors: np.ndarray,
        wild: np.ndarray,
        mirror: np.ndarray,
    ) -> np.ndarray:
        """Join until the errors are small beside the gaps, and each block of wild vectors is isolated."""
        while True:  # Each round joins blocks.
            check_clock()
            across = np.bincount(labels, z.imag > 0) * np.bincount(labels, z.imag <= 0) > 0
            firsts = np.unique(labels, return_index=True)[1][labels]
            links = [
                (labels[mirror], labels[mirror[firsts]]),
                (labels[across[labels]], labels[mirror[across[labels]]]),
            ]
            blobs = (np.bincount(labels, wild) > 0) & (np.bincount(labels) > 1)
            for block in np.flatnonzero(blobs):
                others = labels[self._too_near(z, labels == block)]
                links.append((np.full_like(others, block), others))
            outside = np.where(labels[:, None] == labels, np.inf, gaps)
            crowded = ~blobs[labels] & ~(np.log2(errors) + MARGIN < outside.min(axis=1))
            rows, columns = np.nonzero(nearest(outside[crowded]))
            links.append((labels[crowded][rows], labels[columns]))
            coarser = joined(labels, *map(np.concatenate, zip(*links, strict=True)))
            if coarser.max() == labels.max():
                return labels
            labels = coarser

    def _rebased(
        self,
        z: np.ndarray,
        X: np.ndarray,
        labels: np.ndarray,
        rebased: np.ndarray,
        wild: np.ndarray,
        mirror: np.ndarray,
        folded: bool,
    ) -> tuple[Columns[Doubles], np.ndarray] | None:
        """Orthonormal bases for the marked blocks, and where each column and conjugate came from."""
        real = (labels == labels[mirror]) & folded
        kept = real | (z.imag > 0) | (not folded)
        X, values = X.astype(np.result_type(X, z if folded else 1j)), z.astype(X.dtype if folded else complex)
        blocks = [
            members for members in members_of(labels) if rebased[labels[members[0]]] and kept[members[0]]
        ]
        for members in blocks:
            span = self._subspace(z, members) if wild[members].any() else X[:, members]
            if span is None:
                return None
            if real[members[0]]:
                span = np.hstack([span.real, span.imag])
            X[:, members] = np.linalg.svd(span, full_matrices=False)[0][:, : len(members)]
            values[members] = z[members].mean().real if real[members[0]] else z[members].mean()
        paired = ~real[kept] & folded
        X, values = X.compress(kept, axis=1), values[kept]
        if folded and not paired.any():
            X, values = X.real, values.real
        Y, coupling = _inverse(X, paired, folded), np.zeros((len(values),) * 2, X.dtype)
        for members in blocks:
            own = (np.cumsum(kept) - 1)[members]
            block = Y[own] @ (
                mixed_matmul(self._M, np.ascontiguousarray(X[:, own])) - X[:, own] * values[own]
            )
            coupling[np.ix_(own, own)] = block.real if real[members[0]] else block
        order = np.concatenate([np.flatnonzero(kept), mirror[kept][paired]])
        return _columns(X, Y, values, coupling, renumbered(labels[kept]), paired, 0.0, folded), order

    def _subspace(self, z: np.ndarray, members: np.ndarray) -> np.ndarray | None:
        """The invariant subspace of some eigenvalues, from the Schur form."""
        from scipy.linalg import lapack, rsf2csf, schur

        check_clock()
        if self._schur is None:
            form = schur(self._M, check_finite=False)
            self._schur = rsf2csf(*form, check_finite=False) if np.isrealobj(self._M) else form
        T, Q = self._schur
        chosen = np.isin(np.abs(T.diagonal()[:, None] - z).argmin(axis=1), members)
        if chosen.sum() != len(members):
            return None
        return lapack.ztrsen(chosen, T, Q, job="N")[1][:, : len(members)]


def _join_nearest(outside: np.ndarray, labels: np.ndarray, crowded: np.ndarray) -> np.ndarray:
    """Join each block that has a crowded column with the block nearest to it."""
    least = np.full(labels.max() + 1, np.inf)
    np.minimum.at(least, labels, outside.min(axis=1))
    wanting = (np.bincount(labels, crowded) > 0)[labels] & (outside.min(axis=1) <= least[labels])
    rows, columns = np.nonzero(nearest(outside[wanting]))
    return joined(labels, labels[wanting][rows], labels[columns])
