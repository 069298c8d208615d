"""Following simple eigenvalues along a family with one parameter (Theorem F8)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..certify.family import Box
from ..certify.regions import Inclusion
from ..certify.spectrum import Disc
from .piece import Piece
from .survey import Survey

AnyDisc = Inclusion | Disc

_CLEARANCE = 2.0  # With this much room, the discs of the next piece can soon be joined to these.
_ROUNDING_SHARE = 8  # A frame is made precise if rounding causes one part in so many of a disc in the way.


def only_one_met(disc: AnyDisc, cover: Sequence[AnyDisc]) -> int | None:
    """The cover holds every eigenvalue, so that disc of it holds the one in `disc`."""
    met = [k for k, other in enumerate(cover) if _meet(disc, other)]
    return met[0] if len(met) == 1 else None


def _meet(one: AnyDisc, other: AnyDisc) -> bool:
    along, reach = abs(one.re - other.re), one.radius + other.radius
    return along <= reach and along**2 + (one.im - other.im) ** 2 <= reach**2


class Following:
    """`steps` holds each proved piece in order, with the disc that each track has on it."""

    def __init__(
        self, survey: Survey, starts: Sequence[AnyDisc], roots: list[Box], widest: Fraction | None = None
    ) -> None:
        """`widest` bounds the radius of a followed disc, where halving can bring it down."""
        self.survey, self.discs, self._widest = survey, list(starts), widest
        self.steps: list[tuple[Piece, list[int]]] = []
        self.obstacle: Piece | None = None
        self._waiting: list[Piece | tuple[Box, bool]] = [(box, False) for box in reversed(roots)]

    @property
    def left(self) -> list[Box]:
        return [item.box if isinstance(item, Piece) else item[0] for item in self._waiting]

    def run(self) -> None:
        while self._waiting:  # The survey limits the pieces.
            self._examine_next()
            piece = self._waiting[-1]
            assert isinstance(piece, Piece)
            own, can_gain = self._joined(piece), self.survey.can_halve(piece) and not piece.is_saturated
            if (
                own is not None
                and piece.discs is not None
                and not (can_gain and self._is_too_wide(piece, own))
            ):
                ends = piece.discs.at((1,))
                self.steps.append((piece, own))
                self.discs = [ends[k] for k in own]
                self.survey.credit(piece.box)
                self._waiting.pop()
            elif can_gain:
                self._waiting[-1:] = [
                    (half, _needs_precision(piece)) for half in reversed(piece.box.halves(0))
                ]
            else:
                self.obstacle = piece
                return

    def _examine_next(self) -> None:
        """Those that wait behind it are examined too, since each will be needed."""
        if not isinstance(self._waiting[-1], Piece):
            jobs = {k: item for k, item in enumerate(self._waiting) if not isinstance(item, Piece)}
            places = list(jobs)[-self.survey.batch :]
            for k, piece in zip(places, self.survey.examine([jobs[k] for k in places]), strict=True):
                self._waiting[k] = piece

    def _joined(self, piece: Piece) -> list[int] | None:
        if piece.discs is None:
            return None
        clear = piece.discs.clear(1 if piece.is_saturated else _CLEARANCE)
        alone = (clear & clear.T).sum(axis=1) == len(clear) - 1
        if alone.sum() < len(self.discs):
            return None
        begins = piece.discs.at((-1,))
        own = [k for disc in self.discs if (k := only_one_met(disc, begins)) is not None and alone[k]]
        return own if len(own) == len(self.discs) else None

    def _is_too_wide(self, piece: Piece, own: list[int]) -> bool:
        return (
            self._widest is not None
            and piece.discs is not None
            and piece.discs.radii[own].max() > self._widest
        )

    def involved(self) -> tuple[int, ...]:
        """The tracks that are nearest to another eigenvalue where the proof ends. An estimate."""
        if not self.steps:
            return ()
        piece, own = self.steps[-1]
        assert piece.discs is not None
        distances = np.abs(piece.discs.gaps)
        np.fill_diagonal(distances, np.inf)
        nearest = distances[own].min(axis=1)
        return tuple(np.flatnonzero(nearest <= 16 * nearest.min()).tolist())


def _needs_precision(piece: Piece) -> bool:
    if piece.precise or piece.discs is None or piece.radii is None:
        return piece.precise
    crowded = piece.discs.clear(_CLEARANCE).sum(axis=1) < len(piece.radii.whole) - 1
    motion = piece.radii.whole + np.abs(piece.discs.slopes).sum(axis=0)
    return bool((crowded & (_ROUNDING_SHARE * piece.radii.from_rounding > motion)).any())
