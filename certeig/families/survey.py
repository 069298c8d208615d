"""Examining the pieces of a family, here or on an executor, and spelling out how they cover its domain."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ..certify.family import Box, Family, Ranges
from ..errors import NotCertified
from ..guard import guarded
from ..homotopy.tasks import run_all
from ..limits import Run
from .piece import Model, Piece

Job = tuple[Box, bool]
"""A box, and whether it needs a precise frame."""

LEAST_DEPTH, DEPTH_PER_DIGIT = 64, 4
"""The halvings along one axis after which a piece is left undecided."""

_ROUND = 32  # Pieces between two looks at the clock, or in one task for a worker.
_TASKS = 16
_MOST_LISTED = 200  # More boxes that are left are named by the one box round them all.


class Survey:
    def __init__(self, family: Family, run: Run, executor: Executor | None, digits: int) -> None:
        self.family, self.run, self.model, self._executor = family, run, Model(family), executor
        self.depth, self.examined, self.done = max(LEAST_DEPTH, DEPTH_PER_DIGIT * digits), 0, 0.0

    @property
    def batch(self) -> int:
        """How many pieces are best examined together."""
        return (
            max(1, _ROUND * 4**2 // max(4, self.family.n) ** 2) if self._executor is None else _ROUND * _TASKS
        )

    def examine(
        self, jobs: Sequence[Job], finish: Callable[[Model, Piece], None] | None = None
    ) -> list[Piece]:
        """`finish` goes on with each piece, on the worker."""
        if self.examined + len(jobs) > self.run.limits.max_pieces:
            detail = f"the family takes more than {self.run.limits.max_pieces} pieces"
            raise NotCertified(
                "step-limit", detail, "Raise max_pieces (--max-pieces), or take a smaller domain."
            )
        self.examined += len(jobs)
        size = len(jobs) if self._executor is None else -(-len(jobs) // _TASKS)
        calls = [
            partial(_examined, self.model, jobs[at : at + size], finish) for at in range(0, len(jobs), size)
        ]
        outcomes: dict[int, list[Piece]] = {}
        run_all(
            calls, self._executor, outcomes, lambda _: self.run.tick("covering the parameters", self.done)
        )
        return [piece for k in range(len(calls)) for piece in outcomes[k]]

    def credit(self, box: Box) -> None:
        """For the progress report."""
        self.done += 0.5 ** len(box.path) / len(self.family.roots())

    def can_halve(self, piece: Piece) -> bool:
        low, high = piece.box.ranges[piece.axis]
        return low < high and piece.box.depth(piece.axis) < self.depth

    def witness(self, pieces: Iterable[Piece], left: Iterable[Box] = ()) -> dict[str, Any]:
        """The halvings in preorder (F5). The pieces and the boxes that are left make up the domain."""
        leaves = [*((piece.box, piece.witness()) for piece in pieces), *((box, None) for box in left)]
        items: list[Any] = []
        for box, witness in sorted(leaves, key=lambda leaf: (leaf[0].chart, leaf[0].path)):
            # A box is the first leaf of each halving that it follows only by first halves.
            first = max((k + 1 for k, (_, side) in enumerate(box.path) if side), default=0)
            items += [*(axis for axis, _ in box.path[first:]), witness]
        return {"grid": self.model.grid, "pieces": items}


@guarded
def _examined(
    model: Model, jobs: Sequence[Job], finish: Callable[[Model, Piece], None] | None
) -> list[Piece]:
    try:
        pieces = [model.examine(box, precise) for box, precise in jobs]
    except (FloatingPointError, OverflowError):
        raise NotCertified(
            "precision-limit",
            "the family is outside the range of doubles",
            "Scale its entries and its parameters.",
        ) from None
    for piece in pieces:
        if finish is not None:
            finish(model, piece)
    return pieces


def merged(boxes: Sequence[Box]) -> list[Ranges]:
    """A few boxes that hold all of these: those that touch are joined."""
    hulls: list[Ranges] = []
    for ranges in sorted(box.ranges for box in boxes):
        while touching := [hull for hull in hulls if len(hulls) > _MOST_LISTED or _touch(hull, ranges)]:
            hulls = [hull for hull in hulls if hull not in touching]
            ranges = tuple(
                (min(low for low, _ in own), max(high for _, high in own))
                for own in zip(ranges, *touching, strict=True)
            )
        hulls.append(ranges)
    return sorted(hulls)


def _touch(one: Ranges, other: Ranges) -> bool:
    return all(a <= d and c <= b for (a, b), (c, d) in zip(one, other, strict=True))


def as_points(values: np.ndarray) -> list[tuple[Fraction, Fraction]]:
    return [(Fraction(z.real), Fraction(z.imag)) for z in values.tolist()]
