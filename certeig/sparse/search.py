"""Where the wanted eigenvalues are, and rough eigenvectors for them. Nothing here is a bound."""

from __future__ import annotations

from bisect import insort
from collections.abc import Container, Iterator
from contextlib import suppress

import numpy as np
import scipy.linalg
from scipy.sparse.linalg import ArpackError, ArpackNoConvergence, LinearOperator, eigs, eigsh

from ..errors import NotCertified
from .factors import Elimination
from .pencil import Pencil, Probe

SLICE = 48
"""So many eigenvalues are found and refined together, unless no cut can part them."""
FRACTIONS = (0.4871, 0.5613, 0.3739)
"""Where an interval is split. Its very middle is too often an eigenvalue, or gives a zero pivot."""

_DENSE = 200  # Up to this order LAPACK proposes all the pairs at once.
_SPARE = 4  # Further eigenvalues to ask for, so that a gap shows.
_RESTARTS = 15  # If ARPACK needs more, a better shift is cheaper.
_BLOCK_STEPS = 10
_MOST_HALVINGS = 200
_FRUITLESS_HALVINGS = 5  # After these a small cluster is taken whole.
_HALVINGS_BEFORE_ITERATING = 6


def no_cut() -> NotCertified:
    return NotCertified(
        "no-cut",
        "no stable factorisation was found that parts these eigenvalues from the others",
        "Ask for other eigenvalues, or use eig.",
    )


class Search:
    """The probes made so far, in order, and a pool of B-orthonormal approximate eigenvectors."""

    def __init__(self, pencil: Pencil) -> None:
        self.pencil, self.probes = pencil, list(pencil.outer_probes())
        self.values, self.vectors = np.zeros(0), np.zeros((pencil.n, 0), pencil.dtype)
        if pencil.n <= _DENSE:
            self.values, self.vectors = scipy.linalg.eigh(pencil.stiffness.toarray(), pencil.mass.toarray())

    def probe(self, at: float) -> Probe | None:
        if known := [probe for probe in self.probes if probe.at == at]:
            return known[0]
        if (found := self.pencil.probe(at)) is not None:
            insort(self.probes, found)
        return found

    def near(self, at: float) -> Probe:
        """A probe at this point, or as near as a trustworthy count can be had."""
        at = min(max(at, self.probes[0].at), self.probes[-1].at)
        for offset in (0.0, *(FRACTIONS[0] * 2.0**-power for power in range(40, 0, -6))):
            found = self.probe(at + offset)
            if found and (found.is_clear or found.error < offset):
                return found
        return self.probes[-1]

    def _split(self, low: float, high: float) -> Probe | None:
        """None if the interval is as narrow as counts can tell."""
        for fraction in FRACTIONS:
            found = self.probe(low + fraction * (high - low))
            if found and 4 * found.error < high - low:
                return found
        return None

    def boundary(self, index: int, side: int, slack: int) -> Probe:
        """A clear probe with `index` eigenvalues below it, or a few fewer (side −1) or more (side 1).

        If a cluster is in the way, the probe is just beyond that.
        """
        brackets: list[tuple[int, int]] = []
        for _ in range(_MOST_HALVINGS):
            outward = self.probes[::side]
            k = next(k for k, probe in enumerate(outward) if side * (probe.count - index) >= 0)
            fitting = [p for p in outward[k:] if p.is_clear and 0 <= side * (p.count - index) <= slack]
            if fitting:
                return fitting[0]
            inner, outer = outward[max(k - 1, 0)], outward[k]
            brackets.append((inner.count, outer.count))
            if brackets.count(brackets[-1]) > _FRUITLESS_HALVINGS:
                slack = max(slack, SLICE)
            if not self._split(*sorted((inner.at, outer.at))):
                break
        step = abs(outer.at - inner.at) + min(inner.error, outer.error)
        for power in range(_MOST_HALVINGS):
            at = outer.at + side * step * (1.7**power - 1)
            if not self.probes[0].at < at < self.probes[-1].at:
                break
            if (found := self.probe(at)) and found.is_clear and side * (found.count - index) >= 0:
                return found
        return self.probes[::side][-1]

    def clearest(self, probe: Probe, proved: Container[float]) -> Probe:
        """The probe in the same gap whose cut is proved already, or else likeliest to succeed."""
        if probe.count in (0, self.pencil.n):
            return probe
        rivals = (p for p in self.probes if p.count == probe.count and p.is_clear)
        return max(rivals, key=lambda p: (p.at in proved, p.room / p.error))

    def slices(self, low: Probe, high: Probe, wanted: range) -> Iterator[tuple[Probe, Probe]]:
        """Pairs of clear probes round the wanted eigenvalues, with few between them or a single cluster."""
        size = high.count - low.count
        if size <= 0 or high.count <= wanted.start or low.count >= wanted.stop:
            return
        if size <= SLICE:
            yield low, high
            return
        middle = low.count + size // 2
        below = self.boundary(middle, -1, size // 4)
        beyond = below if middle - below.count <= size // 4 else self.boundary(middle, 1, size // 4)
        below, beyond = max(below, low), min(beyond, high)
        if not low.count <= below.count <= beyond.count <= high.count:
            raise no_cut()
        if (below.count, beyond.count) == (low.count, high.count):
            yield below, beyond
            return
        for ends in ((low, below), (below, beyond), (beyond, high)):
            yield from self.slices(*ends, wanted)

    def seed(self, shift: Probe, count: int) -> list[Probe]:
        """The quick way: iterate at one shift, and probe in the first good gap past `count` eigenvalues."""
        if count <= SLICE and len(self.values) < self.pencil.n:
            self._iterate(shift, count + _SPARE, in_block=False)
        distances = np.sort(np.abs(self.values - shift.at))[count - 1 : count + _SPARE]
        if len(distances) < 2:
            return []
        gaps = np.diff(distances)
        k = int(np.argmax(gaps >= gaps.max() / 4))
        reach = float(distances[k] + FRACTIONS[0] * gaps[k])
        ends = [
            shift if shift.count == count_there else self.probe(shift.at + side * reach)
            for side, count_there in ((-1, 0), (1, self.pencil.n))
        ]
        return [end for end in ends if end and end.is_clear]

    def _inside(self, low: Probe, high: Probe) -> np.ndarray:
        return (self.values > low.at) & (self.values < high.at)

    def pairs(self, low: Probe, high: Probe) -> tuple[np.ndarray, np.ndarray]:
        """All between two clear probes. The counts say where an iteration has skipped one."""
        pending = [(low, high)]
        for _ in range(_MOST_HALVINGS + 4 * (high.count - low.count)):
            if not pending or self._inside(low, high).sum() >= high.count - low.count:
                break
            pending += self._fill(*pending.pop())
        inside = self._inside(low, high)
        if inside.sum() != high.count - low.count:
            raise NotCertified(
                "no-start", "the iteration did not find the eigenvalues that were counted", "Use eig."
            )
        values, vectors = self._ritz(self.vectors[:, inside])
        if self.pencil.n > _DENSE:
            self.values, self.vectors = self.values[~inside], self.vectors[:, ~inside]
        return values, vectors

    def _fill(self, low: Probe, high: Probe) -> list[tuple[Probe, Probe]]:
        """Look for what the pool lacks between two probes. Returns the intervals to look at next."""
        if (missing := high.count - low.count - int(self._inside(low, high).sum())) <= 0:
            return []
        shift, is_split = None, False
        for _ in range(_HALVINGS_BEFORE_ITERATING):
            if not (middle := self._split(low.at, high.at)) or not middle.is_clear:
                break
            shift, is_split = middle, low.count < middle.count < high.count
            if is_split:
                break
            low, high = (middle, high) if middle.count <= low.count else (low, middle)
        self._iterate(shift or min(low, high, key=lambda probe: probe.error), missing, not is_split)
        return [(low, shift), (shift, high)] if shift and is_split else [(low, high)]

    def _deflated(self, X: np.ndarray) -> np.ndarray:
        if not len(self.values):
            return X
        return X - self.vectors @ (self.vectors.conj().T @ (self.pencil.mass @ X))

    def _ritz(self, X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Rayleigh–Ritz pairs in the span of X, without its nearly dependent directions."""
        weights, Q = scipy.linalg.eigh(X.conj().T @ (self.pencil.mass @ X))
        kept = weights > 1e-10 * weights[-1]
        X = X @ (Q[:, kept] / np.sqrt(weights[kept]))
        values, Q = scipy.linalg.eigh(
            *(X.conj().T @ (M @ X) for M in (self.pencil.stiffness, self.pencil.mass))
        )
        return values, X @ Q

    def _iterate(self, shift: Probe, count: int, in_block: bool) -> None:
        """Add to the pool what converges of the `count` new pairs nearest to the shift."""
        pencil, room = self.pencil, self.pencil.n - len(self.values)
        if (elimination := pencil.eliminated(shift.at)) is None or room < 1:
            return
        pencil.run.tick("iterating")
        if in_block or 2 * count + 20 > room:
            X = pencil.random.standard_normal((pencil.n, min(count + _SPARE, room))).astype(pencil.dtype)
            for _ in range(_BLOCK_STEPS):
                X = self._deflated(elimination.solve(pencil.mass @ self._deflated(X)))
                X = scipy.linalg.qr(X, mode="economic", check_finite=False)[0]
        else:
            X = self._lanczos(elimination, shift.at, count)
        if not X.shape[1] or not np.isfinite(X).all():
            return
        values, X = self._ritz(self._deflated(X))
        residuals = np.linalg.norm(pencil.stiffness @ X - pencil.mass @ X * values, axis=0)
        converged = residuals <= np.minimum(1e-6 * np.abs(values - shift.at), 1e-9) + shift.error
        self.values = np.concatenate([self.values, values[converged]])
        self.vectors = np.hstack([self.vectors, X[:, converged]])

    def _lanczos(self, elimination: Elimination, at: float, count: int) -> np.ndarray:
        pencil = self.pencil
        inverse = LinearOperator(
            pencil.mass.shape, lambda x: self._deflated(elimination.solve(x)), dtype=pencil.dtype
        )
        start = self._deflated(pencil.random.standard_normal(pencil.n).astype(pencil.dtype))
        options = {"sigma": at, "OPinv": inverse, "v0": start, "maxiter": _RESTARTS, "tol": 1e-13}
        A, B = (M.astype(pencil.dtype, copy=False) for M in (pencil.stiffness, pencil.mass))
        with suppress(ArpackError):
            try:
                return (eigs if pencil.dtype.kind == "c" else eigsh)(A, count, pencil.B and B, **options)[1]
            except ArpackNoConvergence as stop:
                return stop.eigenvectors
        return np.zeros((pencil.n, 0))
