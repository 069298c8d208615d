"""The number of eigenvalues in a region, the same for every parameter."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from ..arith.balls import ZERO, precision
from ..arith.bounds import BOUND_BITS
from ..balls.positivity import BREAKDOWNS
from ..balls.separation import Separator
from ..balls.signs import count_by_signs
from ..certify.family import Box
from ..certify.regions import Circle, Inclusion, Interval, Region
from ..engine.problem import Problem
from ..errors import NotCertified
from .piece import Model, Piece
from .survey import Job, Survey, as_points

_FAR_FROM_NORMAL = 1e4  # Past this condition of its eigenvectors, a piece also tries a Lyapunov form.
_HALVINGS_FIRST = 3  # And after so many halvings, so does one whose discs overlap.
_LARGEST_FOR_RICCATI = 100
_DOUBT = 16  # A centre within so many times its rounding error of the boundary is in doubt.
_GUESS_EVERY = 12  # Halvings between two tries at a short fraction in a box that is still open.
_MOST_IN_DOUBT = 2  # Halvings in a row whose precise middles are on the boundary, before a box is left.


class Counting:
    """Divides the domain until each piece has the `wanted` count. If that is None, the first one found.

    `suspect` is shown a point whose count seems to differ or is in doubt. If it returns true, the search
    ends. Unless `patient`, so does the first box that is left.
    """

    def __init__(
        self,
        survey: Survey,
        region: Region,
        wanted: int | None,
        suspect: Callable[[Box], bool],
        patient: bool = True,
    ) -> None:
        self.survey, self.wanted, self._region, self._suspect = survey, wanted, region, suspect
        self._patient = patient
        self.proved: list[Piece] = []
        self.stuck: list[Piece] = []
        self._waiting: deque[Job] = deque((box, False) for box in survey.family.roots())
        self._doubts: dict[Box, int] = {}

    @property
    def left(self) -> list[Box]:
        return [piece.box for piece in self.stuck] + [box for box, _ in self._waiting]

    def run(self) -> None:
        finish = partial(_try_a_ball, self._region)
        while self._waiting:  # The survey limits the pieces.
            jobs = [self._waiting[k] for k in range(min(self.survey.batch, len(self._waiting)))]
            for piece in self.survey.examine(jobs, finish):
                if self._is_refuted(piece) or (self.stuck and not self._patient):
                    return
                self._waiting.popleft()

    def _is_refuted(self, piece: Piece) -> bool:
        count = _count(piece, self._region)
        if self.wanted is None:
            self.wanted = count
        if count is not None and count == self.wanted:
            self.proved.append(piece)
            self.survey.credit(piece.box)
            return False
        sides = _sides_at_the_middle(piece, self._region)
        inside, in_doubt = sides.count(True), None in sides
        differs = self.wanted is not None and not inside <= self.wanted <= inside + sides.count(None)
        if (count is not None or differs or (in_doubt and piece.precise)) and self._suspect(piece.box.centre):
            return True
        is_deep = piece.box.depth(piece.axis) % _GUESS_EVERY == _GUESS_EVERY - 1
        if self._patient and is_deep and _has_a_short_point(piece.box) and self._suspect(piece.box.simplest):
            return True
        doubts = self._doubts.pop(piece.box, 0) + 1 if (in_doubt and piece.precise) or not sides else 0
        if (
            count is not None
            or piece.is_saturated
            or doubts > _MOST_IN_DOUBT
            or not self.survey.can_halve(piece)
        ):
            self.stuck.append(piece)
            return False
        precise = piece.precise or (in_doubt and piece.condition < 2.0**40)
        for half in piece.box.halves(piece.axis):
            self._waiting.append((half, precise))
            self._doubts |= {half: doubts} if doubts else {}
        return False

    def witness(self) -> Callable[[], dict[str, Any]] | None:
        """What spells it out. None for a Hermitian pencil whose B is not proved definite throughout."""
        family, spell = self.survey.family, partial(self.survey.witness, self.proved, self.left)
        if not isinstance(self._region, Interval) or family.B is None:
            return spell
        axis = Interval(None, None, closed=True)
        count = None if self.left else count_by_signs(*family.member(family.roots()[0].corners[0]), axis)
        return None if count is None else lambda: spell() | {"definite": count.witness}


def _has_a_short_point(box: Box) -> bool:
    """Whether a fraction in it is too short to be there by chance."""
    pairs = zip(box.simplest.ranges, box.ranges, strict=True)
    return all(16 * x.denominator**2 * (high - low) <= 1 for (x, _), (low, high) in pairs)


def _count(piece: Piece, region: Region) -> int | None:
    if piece.ball is not None:
        return piece.count
    sides: list[bool | None] = [None] if piece.discs is None else piece.discs.sides(region)
    return None if None in sides else sides.count(True)


def _sides_at_the_middle(piece: Piece, region: Region) -> list[bool | None]:
    """An estimate. It is empty if B looks singular."""
    if piece.discs is not None and piece.radii is not None and piece.condition < 2.0**20:
        return piece.discs.still(_DOUBT * piece.radii.from_rounding).sides(region)
    is_real = isinstance(region, Interval)
    return [
        region.holds(Inclusion(re, ZERO if is_real else im, ZERO, 1, is_real, True))
        for re, im in as_points(piece.values)
    ]


def _is_hard(piece: Piece) -> bool:
    """Whether halving is likely to gain little: near a collision, the discs shrink only as a root."""
    if not len(piece.values):
        return False
    is_crowded = piece.discs is None or len(piece.discs.groups) < len(piece.values)
    is_deep = len(piece.box.path) >= _HALVINGS_FIRST
    return piece.condition > _FAR_FROM_NORMAL or piece.is_saturated or (is_crowded and is_deep)


def _try_a_ball(region: Region, model: Model, piece: Piece) -> None:
    """Its error is of first order, but it needs no eigenvectors."""
    if (
        not _is_hard(piece)
        or _count(piece, region) is not None
        or (isinstance(region, Circle) and not region.radius)
    ):
        return
    with suppress(NotCertified, *BREAKDOWNS), precision(BOUND_BITS):
        A, *rest = balls = model.ball(piece.box, isinstance(region, Interval))
        B, count = rest[0] if rest else None, None
        if isinstance(region, Interval):
            count = count_by_signs(A, B, region)
        else:
            separator = Separator(Problem(A, B))
            count = separator.by_lyapunov(region)
            count = count or (separator.by_riccati(region) if A.n <= _LARGEST_FOR_RICCATI else None)
        if count and count.least == count.most:
            piece.ball = {"ball": dict(zip("AB", balls, strict=False)), "count": count.witness}
            piece.count = count.least
