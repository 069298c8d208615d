"""Splitting wide blocks once they are known accurately enough.

Less its centre and scaled up, a block of eigenvalues that agree to a hundred digits is an ordinary
small matrix, so double precision is usually all that is needed at any depth.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arith.bounds import log_lengths
from ..arith.dyadic import ALL, Dyadic
from ..certify.blocks import means, starts_of
from ..certify.columns import NO_COUPLING, Columns, members_of, renumbered, twinned
from .decomposition import Decomposition, side_by_side, unfolded, without_noise
from .inverse import improve_inverse
from .products import DOUBLE_BITS, product

SPLIT_MARGIN = 22
"""A block is split once it is known to this many bits, so that Newton's method starts quickly."""

HARMLESS_CONDITION = 10
"""log₂ of a condition that the margins absorb."""


def largest_in_block(values: np.ndarray, labels: np.ndarray) -> np.ndarray:
    largest = np.full(labels.max() + 1, -np.inf)
    np.maximum.at(largest, labels, values)
    return largest[labels]


def noise_guard(width: int) -> float:
    """The bits by which the norm of a block's error exceeds its largest entry."""
    return width.bit_length() / 2


def block_sizes(columns: Columns) -> tuple[np.ndarray, np.ndarray]:
    """For each column of a wide block, log₂ of its block's centre and of the block less that centre."""
    labels = renumbered(columns.labels[columns.wide])
    order, sizes = np.argsort(labels, kind="stable"), np.bincount(labels)
    diagonal = columns.diagonal().exact()[ALL, columns.wide]
    centres = means(diagonal[ALL, order], sizes, math.floor(columns.error.min()) - 4)[ALL, labels]
    off_diagonal = log_lengths(columns.coupling.masked(~np.eye(len(labels), dtype=bool)))
    widths = np.maximum((diagonal - centres).log2_entries()[0], off_diagonal)
    return centres.log2_entries()[0], np.maximum.reduceat(widths[order], starts_of(sizes))[labels]


class Split(NamedTuple):
    found: Decomposition
    origins: np.ndarray
    """The column that each was before; −1 for those of a block that was split."""
    condition: int
    """log₂ of that of the new bases, by which the errors of all the other columns may have grown."""


def split(
    found: Decomposition,
    chosen: np.ndarray,
    scale: int,
    divide: Callable[[Decomposition, np.ndarray, Dyadic], Decomposition | None],
) -> Split | None:
    """Try to `divide` each block under the mask, given its columns and its Λ. None if none comes apart."""
    parts, blocks, places = [], [], np.cumsum(found.wide) - 1
    for members in (members for members in members_of(found.labels) if chosen[members[0]]):
        block = found.coupling[places[members], places[members]] + found.values[ALL, members].as_diagonal()
        is_real = found.folded and not found.paired[members[0]]
        if (part := divide(found, members, block.real if is_real else block)) is None:
            continue
        if is_real and not part.folded:
            finer = split(unfolded(found), twinned(chosen, found.paired), scale, divide)
            origins = np.append(twinned(np.arange(len(chosen)), found.paired), -1)
            return finer and finer._replace(origins=origins[finer.origins])
        part = part if is_real else replace(unfolded(part), folded=found.folded)
        error = np.maximum(
            part.error - noise_guard(len(members)), found.error[members].max() + _condition(part)
        )
        parts.append(replace(part, paired=part.paired | found.paired[members[0]], error=error))
        blocks.append(members)
    if not parts:
        return None

    members, kept = np.concatenate(blocks), np.ones(len(chosen), bool)
    forward = Dyadic.beside([part.X for part in parts], diagonally=True)
    back = Dyadic.beside([part.Y for part in parts], diagonally=True)
    condition, rows = max(map(_condition, parts)), found.Y
    if condition > HARMLESS_CONDITION:  # The new basis magnifies the errors of Y too.
        rows = improve_inverse(found.X, rows, condition + DOUBLE_BITS, found.paired)
    Y = product(back, rows[members, ALL], -DOUBLE_BITS - max(0, forward.ceiling() + found.X.ceiling()))
    # The new columns must stay as accurate as the old ones were.
    unit = math.floor(found.error[members].min()) - scale - max(Y.ceiling(), found.Y.ceiling()) - 4
    fresh = side_by_side([replace(part, X=NO_COUPLING, Y=NO_COUPLING) for part in parts])
    fresh, kept[members] = replace(fresh, X=product(found.X[ALL, members], forward, unit), Y=Y), False
    origins = np.append(np.flatnonzero(kept), [-1] * len(fresh.labels))
    others = [replace(found, Y=rows).take(kept)] if kept.any() else []
    others = [replace(other, error=other.error + max(0, condition - HARMLESS_CONDITION)) for other in others]
    return Split(without_noise(side_by_side([*others, fresh])), origins, condition)


def _condition(part: Decomposition) -> int:
    return max(0, part.X.ceiling() + part.Y.ceiling())
