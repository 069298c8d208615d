"""Newton's correction in doubles, for a well conditioned decomposition."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arith.dyadic import Dyadic
from ..certify.columns import Columns, twinned
from .sylvester import series

_NEIGHBOURHOOD = 30  # Doubles cannot correct a column along one whose eigenvalue agrees to this many bits.


class Frame(NamedTuple):
    """Columns and their conjugates in doubles, with Λ in units of 2^scale."""

    X: np.ndarray
    Y: np.ndarray
    values: np.ndarray
    coupling: np.ndarray
    wide: np.ndarray

    @classmethod
    def of(cls, parts: Sequence[Columns], scale: int) -> Frame:
        def joined(arrays: list[np.ndarray], axis: int) -> np.ndarray:
            whole = [twinned(array, part.paired, axis) for array, part in zip(arrays, parts, strict=True)]
            return whole[0] if len(whole) == 1 else np.concatenate(whole, axis)

        return cls(
            joined([part.X.to_floats() for part in parts], -1),
            joined([part.Y.to_floats() for part in parts], -2),
            joined([part.values.to_floats(-scale)[0] for part in parts], -1),
            Dyadic.beside([part.full_coupling for part in parts], diagonally=True).to_floats(-scale),
            joined([part.wide for part in parts], -1),
        )

    def solve(
        self, E: np.ndarray, inverse_gaps: np.ndarray, coupling: np.ndarray | None = None
    ) -> np.ndarray:
        """Z with ZΛ′ − ΛZ = E wherever `inverse_gaps` is not zero. `coupling` is that of Λ′."""
        return series(E, inverse_gaps, self.wide, self.coupling, coupling)


def with_neighbours(parts: Sequence[Columns], chosen: np.ndarray, scale: int, condition: float) -> np.ndarray:
    """Add to the chosen columns all that a frame cannot stand in for: the rest of their blocks, their
    conjugates, and those with eigenvalues very near. Each part's columns are followed by their conjugates.
    """
    values = np.concatenate([twinned(part.values.to_floats(-scale)[0], part.paired) for part in parts])
    labels = np.concatenate([part.full_labels + k * len(values) for k, part in enumerate(parts)])
    points = values.real + 1j * np.abs(values.imag) if any(part.paired.any() for part in parts) else values
    reach, fresh = 2.0 ** (max(0, condition) - _NEIGHBOURHOOD), chosen
    while fresh.any() and not chosen.all():  # Each round adds columns.
        near, others = np.isin(labels, labels[fresh]) & ~chosen, np.flatnonzero(~chosen)
        near[others] |= (np.abs(points[others, None] - points[fresh]) < reach).any(axis=1)
        chosen, fresh = chosen | near, near
    return chosen
