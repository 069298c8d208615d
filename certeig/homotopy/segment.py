"""The straight segment between two matrices, scaled so that its entries are below 1."""

import hashlib
from fractions import Fraction
from typing import Any

import numpy as np

from ..arith.balls import ZERO, dyadic, log2_above
from ..arith.matrix import Entry, Matrix
from .arithmetic import Arithmetic, Doubles
from .enclosures import Balls, above

SYMBOL_BITS = 256


def midpoint_matrix(A: Matrix) -> Matrix:
    """The exact matrix that a path heads for. Unlike one with symbols, it can be pickled."""
    return A.tightened(SYMBOL_BITS).midpoint()


def scale_of(*matrices: Matrix) -> int:
    """An e such that every midpoint and radius is below 2^e, and the largest not far below."""
    parts = (part for matrix in matrices for entry in matrix.entries.values() for part in entry)
    return max((log2_above(part) for part in parts if part), default=0)


def finest_step(*matrices: Matrix) -> int:
    """By default a path is given up when its steps fall below 2^−this.

    Input with finer detail can hold a narrower miss, so the figure grows with the length of the entries.
    """
    parts = (part for matrix in matrices for entry in matrix.entries.values() for part in entry[:2])
    scale = scale_of(*matrices)
    return 96 + 2 * max((max(0, scale + part.denominator.bit_length()) for part in parts if part), default=0)


def between(first: Matrix, last: Matrix, t: Fraction) -> Matrix:
    """(1 − t)·first + t·last, exactly; for 0 ≤ t ≤ 1 it holds that mean of any two members."""
    entries = {
        at: Entry(*((1 - t) * x + t * y for x, y in zip(first[at], last[at], strict=True)))
        for at in first.entries.keys() | last.entries.keys()
    }
    return Matrix(first.n, entries)


class Segment:
    """2^−scale·((1 − t)·first + t·last) for 0 ≤ t ≤ 1, as a path of midpoints and one of entry radii."""

    def __init__(self, first: Matrix, last: Matrix) -> None:
        self.n = first.n
        self.scale = scale_of(first, last)
        self._parts = np.full((2, 3, self.n, self.n), ZERO, dtype=object)
        unit = dyadic(1, -self.scale)
        for end, matrix in enumerate((first, last)):
            for (i, j), entry in matrix.entries.items():
                parts = entry.re, entry.im, entry.re_radius + entry.im_radius
                self._parts[end, :, i, j] = [part * unit for part in parts]
        self.widest: Fraction = self._parts[:, 2].max()
        self._converted: dict[int, list[tuple[Balls, np.ndarray]]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_converted": {}}  # Arb balls do not pickle.

    def digest(self, label: list[Fraction]) -> str:
        """A name for the segment together with a few numbers."""
        parts = " ".join(f"{x.numerator:x}/{x.denominator:x}" for x in (*label, *self._parts.flat))
        return hashlib.sha256(f"{self.scale} {parts}".encode()).hexdigest()

    def at(self, t: Fraction, arithmetic: Arithmetic) -> tuple[Balls, np.ndarray]:
        """Balls round the midpoint matrix at t, and upper bounds on the entry radii."""
        (first, first_radii), (last, last_radii) = self._ends(arithmetic)
        shares = arithmetic.reals([1 - t, t])
        stay, move = (self._widened(shares[k : k + 1], arithmetic) for k in (0, 1))
        radii = above(first_radii * above(shares[:1]) + last_radii * above(shares[1:]))
        return first * stay + last * move, radii

    def rough(self, t: Fraction) -> np.ndarray:
        """The midpoint matrix at t in doubles."""
        return self.at(t, Doubles())[0].centre

    def _ends(self, arithmetic: Arithmetic) -> list[tuple[Balls, np.ndarray]]:
        converted = self._converted  # Another thread may replace it meanwhile.
        if arithmetic.bits not in converted:
            allowance = dyadic(1, -arithmetic.bits)
            ends = [
                (self._widened(arithmetic.complexes(re, im), arithmetic), arithmetic.reals(radii + allowance))
                for re, im, radii in self._parts
            ]
            converted = {arithmetic.bits: [(centre, above(radii)) for centre, radii in ends]}
            self._converted = converted
        return converted[arithmetic.bits]

    @staticmethod
    def _widened(nearest: np.ndarray, arithmetic: Arithmetic) -> Balls:
        """Balls that cover the conversion of parts below 1, and the checker's own rounding of them."""
        error = arithmetic.reals([dyadic(1, 2 - arithmetic.bits)])
        return arithmetic.balls(nearest, np.broadcast_to(error, nearest.shape))
