"""Which approximate eigenvalues cannot be told apart."""

import math

import numpy as np

MARGIN = 7
"""Newton's method is trusted to separate eigenvalues that are 2^MARGIN times their error apart."""

_SPARE_POWERS = 40  # Beyond those that end a nilpotent series.
_TIE = 2.0**-10  # In log₂. Taking all ties keeps the groups of a real matrix symmetric about the real axis.


def components(links: np.ndarray) -> np.ndarray:
    """The connected component of each vertex, numbered from 0, for a symmetric boolean matrix."""
    firsts = np.arange(len(links))
    unseen = np.count_nonzero(links, axis=1) > links.diagonal()
    for first in np.flatnonzero(unseen):
        reached = np.array([first] * int(unseen[first]), int)
        while len(reached):
            firsts[reached], unseen[reached] = first, False
            reached = np.flatnonzero(links[reached].any(axis=0) & unseen)
    return np.unique(firsts, return_inverse=True)[1]


def joined(labels: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """New labels, under which the blocks first[k] and second[k] are one."""
    links = np.zeros((labels.max() + 1,) * 2, bool)
    links[first, second] = links[second, first] = True
    return components(links)[labels]


def nearest(log_gaps: np.ndarray) -> np.ndarray:
    """Mark the least entries of each row.

    An error bound that is inflated by a near-Jordan pair would reach across the whole spectrum, so
    we join only the nearest and then measure again. Each round at least halves the crowded blocks.
    """
    return (log_gaps <= log_gaps.min(axis=1, keepdims=True) + _TIE) & (log_gaps < np.inf)


def series_growth(N: np.ndarray, log_gap: float) -> float:
    """log₂ of the largest term of Σ (2N/gap)^p, or +∞ if they do not fall.

    A block with this coupling acts on its neighbours as if its gap were that much smaller.
    """
    power, size, worst = N, 0.0, 0.0
    for _ in range(2 * len(N) + _SPARE_POWERS):
        norm = np.linalg.norm(power)
        if not norm or (size := size + math.log2(norm) + 1 - log_gap) < 0:
            return worst
        power, worst = power / norm @ N, max(worst, size)
    return math.inf
