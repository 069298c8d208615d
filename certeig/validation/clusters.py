"""Eigenvalues that a solver cannot tell apart, and those that it missed or returned twice.

These are judgements in floating point, drawn from the proved spectrum. No bound rests on them.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping

import numpy as np
from flint import arb

from .angles import Discs
from .given import Vectors
from .intervals import log2_estimate, separation
from .sensitivity import SVD_NOISE, Sensitivity
from .truth import Truth

_ROOM = 4  # A whole decomposition has a larger backward error than any one of its pairs.


def find_clusters(truth: Truth, noise: arb) -> list[Discs]:
    """For each disc, all the discs that a change of the input by the relative `noise` can merge with it."""
    count = len(truth.discs)
    if count < 2:
        return [(0,)] * count
    sensitivity, change = Sensitivity(truth), _ROOM * noise
    log_reach = sensitivity.log_reach(change)
    reach = np.exp2(log_reach - truth.scale) + SVD_NOISE * np.abs(truth.centres)
    near = np.triu(np.abs(truth.centres[:, None] - truth.centres) <= reach[:, None] + reach, 1)
    ends = np.argwhere(near).tolist()
    edges = [(log2_estimate(separation(truth.centre(i), truth.centre(j))), i, j) for i, j in ends]

    clusters = np.arange(count)
    for log_gap, i, j in sorted(edges):
        if clusters[i] == clusters[j] or log_gap > np.logaddexp2(log_reach[i], log_reach[j]):
            continue
        is_short = log_gap <= sensitivity.log_least_reach(truth.centre(i), change) + 1
        left, right = clusters == clusters[i], clusters == clusters[j]
        if is_short or sensitivity.is_nearly_eigenvalue(_halfway(truth.centres, left, right), change):
            clusters[right] = clusters[i]
        else:  # Neither reaches halfway. This keeps the number of SVDs below twice that of the discs.
            log_reach[[i, j]] = np.minimum(log_reach[[i, j]], log_gap - 1.1)
    members = defaultdict(list)
    for j, label in enumerate(clusters.tolist()):
        members[label].append(j)
    shared = {label: tuple(discs) for label, discs in members.items()}
    return [shared[label] for label in clusters.tolist()]


def _halfway(centres: np.ndarray, left: np.ndarray, right: np.ndarray) -> complex:
    """Between the closest members of two clusters. The middle of a longer line may lie inside one."""
    steps = centres[right] - centres[left, None]
    row, column = np.unravel_index(np.abs(steps).argmin(), steps.shape)
    return centres[left][row] + steps[row, column] / 2


def tally(
    truth: Truth, places: Mapping[int, tuple[int, Discs]], vectors: Vectors | None, tolerance: float
) -> tuple[list[int], list[int]]:
    """The discs of the missed eigenvalues, and the indices of the pairs that repeat another.

    `places` gives the nearest disc and the cluster of each value, with the most credible pairs first.
    """
    returned: dict[Discs, list[int]] = defaultdict(list)
    for index, (_, cluster) in places.items():
        returned[cluster].append(index)
    touched = {j for cluster in returned for j in cluster}
    missed = [j for j, disc in enumerate(truth.discs) if j not in touched for _ in range(disc.count)]
    repeats = []
    for cluster, indices in returned.items():
        room = Counter({j: truth.discs[j].count for j in cluster})
        size, kept = room.total(), indices
        if size > 1 and vectors is not None and _has_full_eigenspace(truth, cluster, tolerance):
            kept = _independent(vectors, indices, min(tolerance**0.5, 1e-3))
        kept = kept[:size]
        repeats += sorted(set(indices) - set(kept))
        room.subtract(places[index][0] for index in kept)
        missed += list(room.elements())[: size - len(kept)]
    return sorted(missed, key=truth.centre), sorted(repeats)


def _has_full_eigenspace(truth: Truth, cluster: Discs, tolerance: float) -> bool:
    """Whether the matrix is nearly scalar on the subspace. If not, stable vectors may well be parallel."""
    Q = np.linalg.qr(truth.columns(cluster).to_floats())[0]
    offset = truth.matrix @ Q - Q * truth.centres[list(cluster)].mean()
    return bool(np.linalg.norm(offset) <= max(tolerance, truth.n * SVD_NOISE) * np.linalg.norm(truth.matrix))


def _independent(vectors: Vectors, indices: list[int], least: float) -> list[int]:
    """Without each vector that lies within the angle `least` of the span of those before it."""
    kept, basis = [], np.zeros((len(vectors.rounded), 0))
    for index in indices:
        rest = column = vectors.rounded[:, index]
        for _ in range(2):
            rest = rest - basis @ (basis.conj().T @ rest)
        if vectors.faults[index]:
            kept.append(index)
        elif np.linalg.norm(rest) > max(least, SVD_NOISE**0.75) * np.linalg.norm(column):
            kept.append(index)
            basis = np.column_stack([basis, rest / np.linalg.norm(rest)])
    return kept
