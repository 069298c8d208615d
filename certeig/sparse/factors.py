"""Factors G·diag(signs)·G* of a Hermitian matrix. SuperLU proposes them, and Lemma L8 bounds their error."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import spilu, splu

from ..limits import Run, check_clock
from .scaled import above, part_sizes

BYTES_PER_ENTRY = 120
"""For each entry of a real factor: SuperLU's L and U, our copies, and the factors that a proof keeps."""

_FIRST_PART, _GROWTH = 2000, 1.3  # The parts of a graph from which its fill is forecast.
_REAL_FILL = 50  # With fewer entries in a column, their growth says nothing yet.
_UNIT = 2.0**-53
_FACTOR_BITS = 58  # Below the root of the largest entry of the matrix. Two of Python's digits hold that.
_ENTRIES_AT_ONCE = 2**21
_SAMPLE_RATIO = 8  # About how much larger a row sum is than its product with a random vector.
_LARGEST = 2.0**200  # K5 allows no larger factors.
_SYMMETRIC: dict[str, Any] = {"diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}


class Factor(NamedTuple):
    """Row i of G belongs to row order[i] of the matrix. Its entries are multiples of 2^exponent."""

    G: sparse.csc_array
    signs: np.ndarray
    order: np.ndarray
    exponent: int


def fill_reducing_order(pattern: sparse.csr_array, run: Run, is_complex: bool) -> np.ndarray:
    """Minimum degree, with crowded rows last. It refuses a factor that would pass the memory limit."""
    run.tick("ordering")
    n, size = pattern.shape[0], BYTES_PER_ENTRY * (1 + is_complex)
    graph = sparse.csr_array((np.ones(pattern.nnz), pattern.indices, pattern.indptr), (n, n))
    graph, most = graph + graph.T, run.limits.max_memory // size
    is_crowded = np.diff(graph.indptr) > 10 * math.sqrt(n)  # Minimum degree is quadratic in those.
    rest, may_not_fit = np.flatnonzero(~is_crowded), n * (n + 1) // 2 > most
    inner, what = graph[rest][:, rest], "the estimated bytes for the sparse factors"
    if may_not_fit:
        run.limits.require("max_memory", size * _forecast(inner, most, run), what)
    order = np.concatenate([rest[_minimum_degree(inner)], np.flatnonzero(is_crowded)])
    if may_not_fit:
        run.limits.require("max_memory", size * _factor_entries(graph[order][:, order], most), what)
    return order


def _minimum_degree(graph: sparse.csr_array) -> np.ndarray:
    """scipy offers its ordering only with a factorisation, so this one is made to drop everything."""
    if (n := graph.shape[0]) < 2:
        return np.arange(n)
    dominant = for_superlu(graph + 4.0 * n * sparse.eye_array(n))
    return np.argsort(spilu(dominant, 1.0, 1.0, permc_spec="MMD_AT_PLUS_A", **_SYMMETRIC).perm_c)


def _forecast(graph: sparse.csr_array, most: int, run: Run) -> int:
    """The entries of the factor, if growing parts of the graph suggest more than `most`. Otherwise 0.

    A graph without small separators, such as a random one, would take hours just to be ordered.
    """
    if (n := graph.shape[0]) <= _FIRST_PART:
        return 0
    outward = reverse_cuthill_mckee(for_superlu(graph), symmetric_mode=True)[::-1]
    graph = graph[outward][:, outward]
    if int(np.abs(np.subtract(*graph.nonzero())).max(initial=0)) ** 2 // 2 <= most:
        return 0
    count, previous = _FIRST_PART, math.inf
    while count < n:
        run.tick("ordering", count / n)
        order = _minimum_degree(graph[:count, :count])
        entries = _factor_entries(graph[order][:, order], most)
        power = max(
            (p for p in (2, 3) if entries > max(previous * _GROWTH**p, _REAL_FILL * count)), default=0
        )
        if (forecast := int(entries * (n / count) ** power)) > most:
            return forecast
        count, previous = int(count * _GROWTH), entries
    return 0


def _factor_entries(graph: sparse.csr_array, most: int) -> int:
    """Symbolic elimination, which stops once it has counted more than `most`."""
    upper = sparse.triu(graph, 1, "csr")
    starts, total = upper.indptr.tolist(), 0
    inherited: dict[int, set[int]] = {}
    for column in range(upper.shape[0]):
        rows = inherited.pop(column, None) or set()
        rows.update(upper.indices[starts[column] : starts[column + 1]].tolist())
        rows.discard(column)
        if (total := total + len(rows) + 1) > most:
            break
        if rows:
            parent = min(rows)
            smaller, inherited[parent] = sorted((rows, inherited.get(parent, set())), key=len)
            inherited[parent] |= smaller
    return total


def for_superlu(matrix: Any) -> sparse.csc_array:
    matrix = sparse.csc_array(matrix)
    return sparse.csc_array(
        (matrix.data, matrix.indices.astype("i"), matrix.indptr.astype("i")), matrix.shape
    )


class Elimination:
    """Elimination on the diagonal, without pivoting. Nothing but `proved` is a bound."""

    def __init__(self, H: sparse.csc_array, order: np.ndarray, lu: Any) -> None:
        self._H, self._order, self._lu = H, order, lu
        self.factor, self.expected_error = self._symmetric_factor()

    @classmethod
    def of(cls, matrix: sparse.csr_array, order: np.ndarray) -> Elimination | None:
        """None if a pivot is zero or overflows."""
        check_clock()
        H = for_superlu(matrix[order][:, order])
        if not H.diagonal().all():  # SuperLU would pivot, and the factor could pass the memory limit.
            return None
        try:
            lu = splu(H, permc_spec="NATURAL", **_SYMMETRIC)
        except RuntimeError:
            return None
        if not (np.array_equal(lu.perm_r, lu.perm_c) and np.array_equal(lu.perm_c, np.arange(len(order)))):
            return None
        found = cls(H, order, lu)
        return found if np.abs(found.factor.G.data).max() < _LARGEST else None

    def solve(self, right: np.ndarray) -> np.ndarray:
        check_clock()
        solution = np.empty(right.shape, np.result_type(right, self._H.dtype))
        solution[self._order] = self._lu.solve(np.asfortranarray(right[self._order], solution.dtype))
        return solution

    def _scaled(self, L: Any, pivots: np.ndarray) -> tuple[Factor, float, float]:
        """L·√|pivots| on a grid, with a guess at its own error, and the bound on rounding in `proved`."""
        L = sparse.csc_array(L)
        exponent = math.frexp(np.abs(self._H.data).max())[1] // 2 - _FACTOR_BITS
        values = L.data * (np.sqrt(np.abs(pivots)) * 2.0**-exponent).repeat(np.diff(L.indptr))
        np.rint(values, out=values)
        values *= 2.0**exponent
        G, signs = sparse.csc_array((values, L.indices, L.indptr), L.shape), np.where(pivots < 0, -1, 1)
        x = np.random.default_rng(0).standard_normal((len(pivots), 2))
        sample = np.abs(G @ (signs[:, None] * (G.T @ x).conj()) - self._H @ x).max()
        return Factor(G, signs, self._order, exponent), _SAMPLE_RATIO * sample, _rounding_errors(G).max()

    def _symmetric_factor(self) -> tuple[Factor, float]:
        L, U = self._lu.L, self._lu.U
        pivots = U.diagonal().real
        factor, error, rounding = self._scaled(L, pivots)
        if error > rounding:
            # After small pivots L and U are no longer mirror images. Their mean errs to second order only.
            mirrored = (sparse.diags_array(1 / pivots) @ U).conj().T
            factor, error, rounding = self._scaled((L + mirrored) / 2, pivots)
        return factor, float(error + rounding)

    @property
    def count(self) -> int:
        return int((self.factor.signs < 0).sum())

    def proved(self, negligible: float = 0.0) -> tuple[Factor, Fraction]:
        """The factor without its negligible entries, and the largest row sum of |H − G·diag(signs)·G*|."""
        G, signs = self.factor.G, self.factor.signs
        if negligible:
            G = G.copy()
            G.data[np.abs(G.data) < negligible] = 0
            G.eliminate_zeros()
        sums = _rounding_errors(G)
        right = sparse.csr_array(
            (G.data.conj() * signs.repeat(np.diff(G.indptr)), G.indices, G.indptr), G.shape
        )
        left, H = G.tocsr(), self._H.tocsr()
        ends = np.unique(np.searchsorted(left.indptr, np.arange(0, G.nnz, _ENTRIES_AT_ONCE)[1:])).tolist()
        for start, end in zip([0, *ends], [*ends, len(sums)], strict=True):
            check_clock()
            sums[start:end] += row_sums(left[start:end] @ right - H[start:end])
        return self.factor._replace(G=G), above(sums.max())


def row_sums(matrix: sparse.csr_array) -> np.ndarray:
    sizes = sparse.csr_array((part_sizes(matrix.data), matrix.indices, matrix.indptr), matrix.shape)
    return sizes @ np.ones(matrix.shape[1])


def _rounding_errors(G: sparse.csc_array) -> np.ndarray:
    """For each row, K5's bound on the errors in the computed G·diag(signs)·G*, added over the parts."""
    sizes = sparse.csc_array((part_sizes(G.data), G.indices, G.indptr), G.shape)
    terms = np.bincount(G.indices, minlength=G.shape[0])
    factor = 9 if np.iscomplexobj(G.data) else 3
    return factor * _UNIT * (terms + 3) * (sizes @ (sizes.T @ np.ones(G.shape[0])))
