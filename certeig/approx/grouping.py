"""Which approximate eigenvalues cannot be told apart."""

import numpy as np

MARGIN = 7
"""Newton's method is trusted to separate eigenvalues that are 2^MARGIN times their error apart."""


def join_nearest(log_gaps: np.ndarray, labels: np.ndarray, crowded: np.ndarray) -> np.ndarray:
    """Number the blocks anew, so that each crowded block shares a number with its nearest neighbours.

    An error bound that is inflated by a near-Jordan pair would reach across the whole spectrum, so
    we join only the nearest and then measure again. Each round at least halves the crowded blocks.
    """
    outside = np.where(labels[:, None] == labels, np.inf, log_gaps)
    nearest = np.full(len(crowded), np.inf)
    np.minimum.at(nearest, labels, outside.min(axis=1))
    # Ties are all taken, which keeps the groups of a real matrix symmetric about the real axis.
    rows, columns = np.nonzero(crowded[labels, None] & (outside <= nearest[labels, None] + 2.0**-10))
    first, second = labels[rows], labels[columns]
    groups = np.arange(len(crowded))
    while not np.array_equal(groups[first], groups[second]):
        least = np.minimum(groups[first], groups[second])
        np.minimum.at(groups, first, least)
        np.minimum.at(groups, second, least)
        groups = groups[groups]
    return np.unique(groups, return_inverse=True)[1]


def crowded_blocks(log_gaps: np.ndarray, labels: np.ndarray, log_errors: np.ndarray) -> np.ndarray:
    """Mark the blocks with a column whose eigenvalue is too near another block for its error."""
    nearest = np.where(labels[:, None] == labels, np.inf, log_gaps).min(axis=1)
    unclear = ~(log_errors + MARGIN < nearest) & (nearest < np.inf)
    return np.bincount(labels, unclear | _surrounded(log_gaps, labels)) > 0


def _surrounded(log_gaps: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Mark the columns that lie well inside another block.

    Two Jordan blocks of one eigenvalue scatter into concentric rings, which may be far apart.
    """
    inside = np.zeros(len(labels), bool)
    for block in np.flatnonzero(np.bincount(labels) > 1):
        members = labels == block
        farthest = log_gaps[members].max(axis=0)
        inside |= ~members & (farthest < farthest[members].max() - 0.4)
    return inside


def settle(log_gaps: np.ndarray, log_errors: np.ndarray) -> np.ndarray:
    """The block of each eigenvalue, once no block is crowded, for errors that joining does not change."""
    labels = np.arange(len(log_errors))
    while (crowded := crowded_blocks(log_gaps, labels, log_errors)).any():
        labels = join_nearest(log_gaps, labels, crowded)[labels]
    return labels
