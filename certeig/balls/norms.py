"""The 1-norm and the ∞-norm of a matrix or of its inverse, as far as its radii allow (Theorem B8)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..approx import riccati
from ..approx.inverse import NoConvergence
from ..arith.balls import ZERO, log2_above
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range
from ..certify.doubles import on_grid
from ..certify.exact import is_singular
from ..certify.row_sums import Inverse, InverseSums, Rounded, Scales
from ..certify.sizes import Sizes
from ..engine.problem import SYMBOL_GUARD
from ..limits import Run
from .positivity import BREAKDOWNS
from .singular import prove_singular, rounded_column, spanned_bits, wanted_bits

_MOST_ROUNDS = 7  # Each doubles the bits, which the condition of the matrix uses up.
_TWO_NORM_DIGITS = 3
_DOUBLE_BITS = 60  # Of the largest entry of an inverse in doubles.
_GRID_MARGIN = 4  # The checker rounds the matrix and its radii this much finer than we do.
_NEUMANN_STEPS = 3
_ROOM = 1 + 2.0**-7  # Above the slack of a few bounds in a row.
_MOST_SPAN = 500  # Sizes hold no more bits than these, so wider weights gain nothing from more precision.


class NormProof(NamedTuple):
    matrix: Matrix
    low: Fraction
    high: Fraction
    witness: dict[str, Any]

    @property
    def width(self) -> Fraction:
        return self.high - self.low


class RowSums:
    """The ∞-norm of the matrix, or with `transposed` the 1-norm."""

    def __init__(
        self, A: Matrix, weights: list[Fraction] | None, transposed: bool, digits: int, run: Run
    ) -> None:
        self._A, self._transposed, self._digits, self._run = A, transposed, digits, run
        self._bits = wanted_bits(digits) + 2 * max(A.shape).bit_length()
        self._witness: dict[str, Any] = {}
        if weights is None:
            self._scales = Scales(Dyadic.exactly(np.ones((A.shape[0] if transposed else A.shape[1], 1))))
        else:
            goals = weights if transposed else [1 / w for w in weights]
            self._scales = Scales(rounded_column(goals, self._bits), goals)
            self._witness["scales"] = self._scales.v
            # The weights may shrink the largest entry by their span, and magnify an error by as much.
            self._bits += 2 * min(spanned_bits(weights), _MOST_SPAN)

    def of_matrix(self) -> NormProof:
        A = self._A.tightened(self._bits + SYMBOL_GUARD)
        grid = exponent_range(A)[1] - self._bits
        low, high = Rounded(A, self._transposed, grid).norm(self._scales)
        return NormProof(A, low, high, self._witness | {"grid": grid - _GRID_MARGIN, "sum_grid": grid})

    def of_inverse(self) -> NormProof | None:
        """None if a member may be singular."""
        A, witness, two_norm = self._A.tightened(self._bits + SYMBOL_GUARD), self._witness, ZERO
        if A.norm:
            singular = prove_singular(A, _TWO_NORM_DIGITS, self._run, only=-1)
            if not singular.bounds[-1][0]:
                return None
            A, two_norm = singular.matrix, 1 / singular.bounds[-1][0]
            witness = witness | {"two_norm": two_norm, "singular": singular.witness}
        proofs: list[NormProof] = []
        for inverse in self._inverses(A):
            with suppress(*BREAKDOWNS):
                sums = InverseSums(inverse, self._scales, two_norm)
                if proof := self._proof(sums, witness):
                    proofs.append(proof)
                    # More precision narrows the radii of symbols too.
                    if self._is_final(proofs) or (_is_saturated(sums) and not A.symbols):
                        break
                elif _is_saturated(sums) and inverse.defect.exponent < -_DOUBLE_BITS // 2:
                    break
        return min(proofs, key=lambda proof: proof.width, default=None)

    def _is_final(self, proofs: list[NormProof]) -> bool:
        """Whether the last has the digits, or more precision has left the width about as it was."""
        sizes = [log2_above(proof.width) for proof in proofs[-2:]]
        has_stalled = len(sizes) == 2 and abs(sizes[0] - sizes[1]) <= 1
        return has_stalled or proofs[-1].width * 10**self._digits <= proofs[-1].low

    def _inverses(self, A: Matrix) -> Iterator[Inverse]:
        """Ever more accurate ones. Exact input always needs more than doubles give."""
        least, scale = exponent_range(A)
        if not A.is_exact:
            with suppress(*BREAKDOWNS):
                yield from _inverses_in_doubles(Rounded(A, self._transposed, least - _DOUBLE_BITS))
        for bits in (self._bits << k for k in range(_MOST_ROUNDS)):
            self._run.tick(f"inverting at {bits} bits")
            if not A.norm:  # Otherwise the bound on the 2-norm is for the symbols as they are.
                A = A.tightened(2 * bits + SYMBOL_GUARD)
            ball = Rounded(A, self._transposed, min(least - _DOUBLE_BITS, scale - 2 * bits))
            try:
                Z = riccati.inverse(ball.C, bits).rounded(-scale - bits - A.n.bit_length())
            except (NoConvergence, *BREAKDOWNS):
                if bits == self._bits and is_singular(A.midpoint()):
                    return
            else:
                yield Inverse.exactly(ball, Z)

    def _proof(self, found: InverseSums, witness: dict[str, Any]) -> NormProof | None:
        ball, sums = found.inverse.ball, found.sums
        least_sum = sums.exponent + math.frexp(sums.values.min())[1]
        sum_grid = least_sum - self._scales.sizes.exponent - self._bits
        keys = {"grid": ball.grid - _GRID_MARGIN, "sum_grid": sum_grid, "inverse": found.inverse.Z}
        for y in _candidates(found):
            if bounds := found.norm(y, sum_grid):
                return NormProof(ball.matrix, *bounds, witness | keys | {"sums": y.exact()})
        return None


def _inverses_in_doubles(ball: Rounded) -> Iterator[Inverse]:
    """LAPACK's, and that after a Newton step, for radii of about one unit in the last place."""
    Z = np.linalg.inv(ball.in_floats.mid)
    unit = math.frexp(np.abs(Z).max())[1] - _DOUBLE_BITS
    Z = on_grid(Z, unit)
    yield (first := Inverse.in_doubles(ball, Z))
    defect = first.accurate_defect()
    yield first.corrected(defect, on_grid(-defect.mid @ Z, unit - _DOUBLE_BITS // 2))


def _is_saturated(found: InverseSums) -> bool:
    """Whether the radii cause more of the error than the precision does."""
    return found.from_precision(found.sums).largest() < found.from_ball(found.sums).largest()


def _candidates(found: InverseSums) -> Iterator[Sizes]:
    """Vectors y that may pass the test of B8: from a few steps of Neumann's series, and then from its sum."""
    y = first = found.sums + found.from_norm
    for _ in range(_NEUMANN_STEPS):
        y = found.sums + found.errors(y)
        yield Sizes.above(y.values * _ROOM, y.exponent)
    ball, _, sizes, defect = found.inverse
    G = (defect + sizes @ ball.radii).in_units(0)
    solved = np.linalg.solve(np.eye(len(G)) - _ROOM * G, first.values * _ROOM)
    if (solved > 0).all():
        yield Sizes.above(solved, first.exponent)
