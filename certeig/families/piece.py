"""One piece of a family: find a frame that follows the eigenvectors to first order, and prove its discs."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ..approx.inverse import NoConvergence, improve_inverse
from ..arith.balls import log2_above
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range
from ..balls.positivity import BREAKDOWNS
from ..certify.doubles import FLOOR, on_grid
from ..certify.enclosed import exactly
from ..certify.family import Box, Family
from ..certify.moving import MovingDiscs, connected
from ..certify.taylor import (
    Coefficients,
    Expansion,
    Frame,
    Radii,
    Slopes,
    Transformed,
    disc_radii,
    enclosing_norm,
    transformed,
)

GRID_BITS = 260
"""The checker rounds the family this far below its least entry, which is below all that a piece resolves."""

_PRECISE_BITS, _NEWTON_STEPS = 170, 2  # Two steps from doubles, and as many again after parting a cluster.
_KEPT_BITS = 56  # Of the largest entry of a frame in doubles.
_DISTINCT = 40  # Bits below the largest centre, within which two centres count as one eigenvalue.
_ROUNDING = 2.0**-50
_LEAST_SCALE = -450  # The exponent of a family so small that the floor of our bounds would hide it.
_SLIGHT = 2.0**-6  # A change so much smaller than the radii is not worth halving.
_BLURRED = 2.0**-6  # Of B, relative to its least singular value. Then no halving helps.
_COLLAPSED = 2.0**-30  # Of the least singular value of B, relative to its value at the start.
_SINGULAR_FRAME = 2.0**23  # About the condition of the eigenvectors of a Jordan block of two, in doubles.


@dataclass
class Piece:
    """What is known on a box. `discs` is None if nothing was proved."""

    box: Box
    precise: bool
    axis: int = 0
    """The one on which the family changes most."""
    values: np.ndarray = field(default_factory=lambda: np.zeros(0))
    """The eigenvalues at the middle, in doubles. Empty if B looks singular there."""
    condition: float = math.inf
    discs: MovingDiscs | None = None
    radii: Radii | None = None
    frames: tuple[Frame, Slopes] | None = None
    ball: dict[str, Any] | None = None
    """The witness, if a ball round the piece proves what its discs do not."""
    count: int = 0
    """What that ball proves."""
    is_within_radii: bool = False
    """Whether the family changes far less on the piece than the radii of B allow."""

    @property
    def is_saturated(self) -> bool:
        """Whether the coefficients' radii cause most of each disc, so that halving gains little."""
        if self.radii is None or self.discs is None:
            return self.is_within_radii
        reaches = self.radii.whole + np.abs(self.discs.slopes).sum(axis=0)
        return bool((2 * self.radii.from_balls > reaches).all())

    def witness(self) -> dict[str, Any]:
        if self.ball is not None:
            return self.ball
        assert self.frames is not None
        (X, W, centres), (turns, backs, moves) = map(exactly, self.frames[0]), self.frames[1]
        return {
            "discs": {
                "vectors": [X, *(X @ Dyadic.exactly(turn) for turn in turns)],
                "inverse": [W, *(Dyadic.exactly(back) @ W for back in backs)],
                "centres": [centres.T, *(row[:, None] for row in moves)],
            }
        }


class Model:
    """A family, made ready for its pieces. It pickles, so that workers can have it."""

    def __init__(self, family: Family) -> None:
        self.family = family
        least, most = zip(*map(exponent_range, family.matrices), strict=True)
        ends = [abs(log2_above(x)) for own in family.ranges for x in own if x]
        degree = max(sum(map(abs, powers)) for terms in family.named_terms.values() for powers in terms)
        self._weight_bits = degree * max(ends, default=0)
        self.grid = min(0, *least) - max(0, *most) - self._weight_bits - GRID_BITS

    @cached_property
    def _coefficients(self) -> list[Coefficients]:
        for terms in self.family.named_terms.values():
            sizes = [exponent_range(matrix)[1] for matrix in terms.values() if matrix.pattern.any()]
            if sizes and max(sizes) + self._weight_bits < _LEAST_SCALE:
                raise FloatingPointError("out of the range of doubles")
        return [Coefficients(self.family, terms, self.grid) for terms in (self.family.A, self.family.B)]

    def examine(self, box: Box, precise: bool) -> Piece:
        """With `precise`, the frame at the middle has about 50 digits."""
        A, B = (own.on(box) for own in self._coefficients)
        shares = _shares(A) + _shares(B)
        piece = Piece(box, precise, int(np.argmax(shares)))
        piece.is_within_radii = not self.family.is_exact and _is_within_radii(B, shares.sum())
        with suppress(NoConvergence, *BREAKDOWNS):
            exact = [own.exactly_on(box) for own in self._coefficients] if precise else None
            frame = _frame(A, B, piece)
            frame = frame if exact is None else _refined(frame, exact[0][0], exact[1][0])
            small = transformed(A, B, frame, exact)
            slopes = _slopes(small, len(box.ranges))
            if radii := disc_radii(A, B, small, slopes):
                piece.discs, piece.radii, piece.frames = _discs(frame, slopes, radii), radii, (frame, slopes)
        return piece

    def ball(self, box: Box, hermitian: bool) -> list[Matrix]:
        """F4: A, and B if it is needed, as balls with a norm."""
        balls, needs_b = [], self.family.B is not None or self.family.shape == "circle"
        for coefficients in self._coefficients[: 2 if needs_b else 1]:
            own = coefficients.on(box)
            midpoint = _middle(own)
            midpoint = (midpoint + midpoint.conj().T) / 2 if hermitian else midpoint
            balls.append(Matrix.from_doubles(midpoint).with_norm(enclosing_norm(own, midpoint)))
        return balls

    def seems_singular(self, box: Box) -> bool:
        """Whether B is far nearer to a singular matrix here than at the first parameter. An estimate."""
        points = box.centre, self.family.roots()[0].corners[0]
        here, first = (np.linalg.norm(_middle(self._coefficients[1].on(point)), -2) for point in points)
        return bool(here < _COLLAPSED * first)


def _middle(own: Expansion) -> np.ndarray:
    return own.polynomial.terms[0]


def _changes(own: Expansion) -> np.ndarray:
    """About how much the matrix changes along each axis."""
    sizes = np.linalg.norm(own.polynomial.terms, axis=(1, 2))
    return sizes @ (np.array(own.polynomial.monomials) > 0)


def _shares(own: Expansion) -> np.ndarray:
    """The same, relative to its size."""
    return _changes(own) / _size(own)


def _size(own: Expansion) -> float:
    return float(np.linalg.norm(_middle(own)) + _changes(own).sum() + FLOOR)


def _is_within_radii(B: Expansion, change: float) -> bool:
    width = np.linalg.norm(B.radii) + B.epsilon
    return bool(width * _SLIGHT > max(change, _ROUNDING) * _size(B))


def _shortened(M: np.ndarray) -> np.ndarray:
    return on_grid(M, math.frexp(np.abs(M).max())[1] - _KEPT_BITS)


def _frame(A: Expansion, B: Expansion, piece: Piece) -> Frame:
    """At a Jordan block, noise of the size of the piece gives the vectors that suit the piece."""
    second = _middle(B)
    inverse = np.linalg.inv(second)
    if (np.abs(inverse) @ B.polynomial.error).max() > _BLURRED:
        raise np.linalg.LinAlgError("B is singular to within its rounding")
    M = inverse @ _middle(A)
    is_hermitian = np.abs(M - M.conj().T).max() <= _ROUNDING * np.abs(M).max()
    values, X = np.linalg.eigh(M) if is_hermitian else np.linalg.eig(M)
    piece.values, piece.condition = values, np.linalg.cond(X)
    if not (piece.precise or piece.condition < _SINGULAR_FRAME):
        size = _changes(A).sum() / np.linalg.norm(second) + 2.0**-45 * np.linalg.norm(M)
        other, Y = np.linalg.eig(M + size * np.random.default_rng(0).uniform(-1, 1, M.shape) / len(M))
        values, X = (other, Y) if np.linalg.cond(Y) < piece.condition / 16 else (values, X)
    X = _shortened(X)
    return Frame(X, _shortened(np.linalg.inv(second @ X)), values[None])


def _mixing(E: np.ndarray, gaps: np.ndarray, size: float) -> np.ndarray:
    """The first-order turn of the eigenvectors. Those that are too close for it are left mixed."""
    apart = np.abs(gaps) > 2 * np.abs(E) + size
    return np.where(apart, -E / np.where(apart, gaps, 1), 0)


def _refined(frame: Frame, A: Dyadic, B: Dyadic) -> Frame:
    X, W, centres = map(exactly, frame)
    unit = max(centres.ceiling(), A.ceiling() - B.ceiling()) - _PRECISE_BITS
    for step in range(2 * _NEWTON_STEPS + 1):
        BX = B @ X
        W = improve_inverse(BX, W, _PRECISE_BITS // 2)
        E = (W @ (A @ X - BX.times(centres, unit + BX.ceiling()))).to_floats()
        gaps, least = (centres.T - centres).to_floats(), 2.0 ** (unit + _DISTINCT)
        turn, moves = _mixing(E, gaps, least), E.diagonal()
        if step == _NEWTON_STEPS:
            if (parted := _parted(E, gaps, least)) is None:
                break
            turn, moves = parted[0] - np.eye(len(E)), parted[1]
            W = Dyadic.from_floats(np.linalg.inv(parted[0]), -_PRECISE_BITS) @ W
        X += X.matmul(Dyadic.from_floats(turn, -_PRECISE_BITS), -_PRECISE_BITS)
        centres += Dyadic.from_floats(moves[None], unit)
    return Frame(X, improve_inverse(B @ X, W, _PRECISE_BITS // 2), centres)


def _parted(E: np.ndarray, gaps: np.ndarray, least: float) -> tuple[np.ndarray, np.ndarray] | None:
    """Eigenvectors for the clusters that Newton's method left mixed, and the moves of their centres."""
    mixed = (np.abs(gaps) <= 2 * np.abs(E) + least) & (np.abs(E) > least)
    basis, moves, has_changed = np.eye(len(E), dtype=complex), E.diagonal().astype(complex), False
    for group in connected(mixed | mixed.T):
        block, offsets = np.ix_(group, group), gaps[group, group[0]]
        values, vectors = np.linalg.eig(E[block] + np.diag(offsets))
        if len(group) > 1 and np.linalg.cond(vectors) < _SINGULAR_FRAME:
            basis[block], moves[group], has_changed = vectors, values - offsets, True
    return (basis, moves) if has_changed else None


def _slopes(small: Transformed, axes: int) -> Slopes:
    centres = small.centres.mid
    gaps, size = centres.T - centres, 2.0**-_DISTINCT * np.abs(centres).max()
    found = []
    for axis in range(axes):
        step = tuple(int(k == axis) for k in range(axes))
        stretch = small.B.term(step)
        E = small.A.term(step) - stretch * centres
        turn = _shortened(_mixing(E, gaps, size))
        found.append((turn, _shortened(-stretch - turn), E.diagonal()))
    return Slopes(*map(np.array, zip(*found, strict=True)))


def _discs(frame: Frame, slopes: Slopes, radii: Radii) -> MovingDiscs:
    row = frame.centres
    if isinstance(row, np.ndarray):
        centres, gaps = [(Fraction(z.real), Fraction(z.imag)) for z in row[0].tolist()], row.T - row
    else:
        centres, gaps = exactly(row).to_fractions(), (exactly(row).T - exactly(row)).to_floats()
    return MovingDiscs(centres, gaps, slopes.centres, radii.whole)
