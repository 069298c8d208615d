"""The 1-norm and the ∞-norm of a matrix or of its inverse, as far as its radii allow (Theorem B8)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..approx.inverse import NoConvergence, improve_inverse, rough_inverse
from ..arith.balls import ZERO, dyadic
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range, rounded_midpoint
from ..certify.columns import Doubles
from ..certify.doubles import on_grid
from ..certify.enclosed import Exactly, InFloats, Numbers
from ..certify.exact import is_singular
from ..certify.row_sums import accurate_defect, bounds_the_inverse, largest_row
from ..certify.sizes import Sizes
from ..engine.problem import SYMBOL_GUARD
from ..limits import Run
from .positivity import BREAKDOWNS
from .singular import prove_singular, rounded_column, wanted_bits

_MOST_ROUNDS = 7  # Each doubles the bits, which the condition of the matrix uses up.
_TWO_NORM_DIGITS = 3
_DOUBLE_BITS = 60  # Of the largest entry of an inverse in doubles.
_GRID_MARGIN = 4  # The checker rounds the matrix and its radii this much finer than we do.
_NEUMANN_STEPS = 3
_ROOM = 1 + 2.0**-7  # Above the slack of a few bounds in a row.


class NormProof(NamedTuple):
    matrix: Matrix
    low: Fraction
    high: Fraction
    witness: dict[str, Any]


class _Inverse(NamedTuple):
    """Z with bounds on |Z| and on |I − ZC|, where C is within 2^grid of the matrix's midpoint."""

    matrix: Matrix
    grid: int
    Z: Numbers
    sizes: Sizes
    defect: Sizes


class _Attempt(NamedTuple):
    proof: NormProof | None
    is_saturated: bool
    """Whether the radii cause more of the error than the precision does."""


class RowSums:
    """The ∞-norm of the matrix, or with `transposed` the 1-norm."""

    def __init__(
        self, A: Matrix, weights: list[Fraction] | None, transposed: bool, digits: int, run: Run
    ) -> None:
        self._A, self._transposed, self._digits, self._run = A, transposed, digits, run
        self._bits, self._witness, self._stretch = (
            wanted_bits(digits) + 2 * max(A.shape).bit_length(),
            {},
            Fraction(1),
        )
        self._v = Dyadic.exactly(np.ones((A.shape[0] if transposed else A.shape[1], 1)))
        if weights is not None:
            goals = weights if transposed else [1 / w for w in weights]
            self._v = self._witness["scales"] = rounded_column(goals, self._bits)
            ratios = [x / goal for (x, _), goal in zip(self._v.to_fractions(), goals, strict=True)]
            self._stretch = max(ratios) / min(ratios)
        sizes = Sizes.of(self._v)
        self._sizes = Sizes(sizes.values[:, 0], sizes.exponent)
        self._bits += round(np.log2(sizes.values.max() / sizes.values.min()))

    def of_matrix(self) -> NormProof:
        A = self._A.tightened(self._bits + SYMBOL_GUARD)
        grid = exponent_range(A)[1] - self._bits
        C, radii = self._oriented(rounded_midpoint(A, grid)), self._radii(A)
        errors = (
            radii @ self._sizes
            + self._rounding(grid, self._sizes)
            + Sizes.number(A.norm) * self._sizes.norms()
        )
        return self._proof(
            A, C, Sizes.of(C) @ self._sizes, errors, {"grid": grid - _GRID_MARGIN, "sum_grid": grid}
        )

    def of_inverse(self) -> NormProof | None:
        """None if a member may be singular."""
        A, witness, two_norm = self._A.tightened(self._bits + SYMBOL_GUARD), {}, ZERO
        if A.norm:
            singular = prove_singular(A, _TWO_NORM_DIGITS, self._run, only=-1)
            if not singular.bounds[-1][0]:
                return None
            A, two_norm = singular.matrix, 1 / singular.bounds[-1][0]
            witness = {"two_norm": two_norm, "singular": singular.witness}
        best = None
        for inverse in self._inverses(A):
            with suppress(*BREAKDOWNS):
                proof, is_saturated = self._attempt(inverse, two_norm, witness)
                best = proof or best
                has_digits = proof and (proof.high - proof.low) * 10**self._digits <= proof.low
                if has_digits or (is_saturated and not (A.symbols and proof)):
                    break
        return best

    def _inverses(self, A: Matrix) -> Iterator[_Inverse]:
        """Ever more accurate ones. Exact input always needs more than doubles give."""
        least, scale = exponent_range(A)
        with suppress(*BREAKDOWNS):
            yield from () if A.is_exact else self._inverses_in_doubles(A, least - _DOUBLE_BITS)
        for bits in (self._bits << k for k in range(_MOST_ROUNDS)):
            self._run.tick(f"inverting at {bits} bits")
            A, grid = (
                A if A.norm else A.tightened(2 * bits + SYMBOL_GUARD),
                min(least - _DOUBLE_BITS, scale - 2 * bits),
            )
            C = self._oriented(rounded_midpoint(A, grid))
            try:
                Z = improve_inverse(C, rough_inverse(C, bits), bits).rounded(-scale - bits - A.n.bit_length())
            except (NoConvergence, *BREAKDOWNS):
                if bits == self._bits and not A.symbols and is_singular(A.midpoint()):
                    return
                continue
            yield _Inverse(
                A, grid, Z, Sizes.of(Z), Exactly(Z @ C).plus_diagonal(Exactly.number(Fraction(-1))).sizes()
            )

    def _inverses_in_doubles(self, A: Matrix, grid: int) -> Iterator[_Inverse]:
        """LAPACK's, and that after a Newton step, for radii of about one unit in the last place."""
        M = InFloats.midpoint(A, grid)
        M = M.T if self._transposed else M
        Z = np.linalg.inv(M.mid)
        unit = math.frexp(np.abs(Z).max())[1] - _DOUBLE_BITS
        Z = on_grid(Z, unit)
        sizes = InFloats(Z).sizes()
        yield _Inverse(
            A, grid, Z, sizes, (InFloats(Z) @ M).plus_diagonal(InFloats.number(Fraction(-1))).sizes()
        )

        assert A.expansion is not None
        low = A.expansion.low
        G = accurate_defect(Z, M.mid, low.T if self._transposed and low is not None else low)
        step = on_grid(G.mid @ Z, unit - _DOUBLE_BITS // 2)
        defect = (G - InFloats(step) @ M).sizes()
        if low is not None:  # K8.
            defect += sizes @ M.sizes() * Sizes.number(dyadic(1, -100))
        yield _Inverse(A, grid, Doubles((Z, step)), sizes + InFloats(step).sizes(), defect)

    def _attempt(self, found: _Inverse, two_norm: Fraction, witness: dict[str, Any]) -> _Attempt:
        A, grid, Z, inverse, product = found
        radii, sums = self._radii(A), inverse @ self._sizes
        from_norm = inverse.norms() * Sizes.number(A.norm * two_norm) * self._sizes.norms()

        def from_precision(y: Sizes) -> Sizes:
            return product @ y + inverse @ self._rounding(grid, y)

        def errors(y: Sizes) -> Sizes:
            return from_precision(y) + inverse @ (radii @ y) + from_norm

        is_saturated = from_precision(sums).largest() < (inverse @ (radii @ sums) + from_norm).largest()
        for y in _candidates(sums + from_norm, lambda y: sums + errors(y), lambda: product + inverse @ radii):
            if bounds_the_inverse(y, sums, errors(y)):
                sum_grid = (
                    sums.exponent - self._sizes.exponent - self._bits - round(-np.log2(sums.values.min()))
                )
                keys = {"grid": grid - _GRID_MARGIN, "sum_grid": sum_grid, "inverse": Z, "sums": y.exact()}
                return _Attempt(self._proof(A, Z, sums, errors(y), keys | witness), is_saturated)
        return _Attempt(None, is_saturated and product.exponent < -_DOUBLE_BITS // 2)

    def _oriented(self, C: Dyadic) -> Dyadic:
        return C.T if self._transposed else C

    def _radii(self, A: Matrix) -> Sizes:
        return Sizes.of_radii(A).T if self._transposed else Sizes.of_radii(A)

    def _rounding(self, grid: int, y: Sizes) -> Sizes:
        """What our rounding of the midpoint and the checker's, and its rounding of the radii, add to |A|y."""
        height = self._A.shape[1] if self._transposed else self._A.shape[0]
        return Sizes.above(np.full(height, y.values.sum()), y.exponent) * Sizes.number(dyadic(2, grid))

    def _proof(self, A: Matrix, M: Numbers, sums: Sizes, errors: Sizes, witness: dict[str, Any]) -> NormProof:
        low, high = largest_row(M, sums, errors, self._v, witness["sum_grid"])
        return NormProof(A, low / self._stretch, high * self._stretch, self._witness | witness)


def _candidates(first: Sizes, step: Callable[[Sizes], Sizes], whole: Callable[[], Sizes]) -> Iterator[Sizes]:
    """Vectors y that may satisfy step(y) < y: from a few steps, and then from solving (I − G)y = first."""
    y = first
    for _ in range(_NEUMANN_STEPS):
        y = step(y)
        yield Sizes.above(y.values * _ROOM, y.exponent)
    G = whole().in_units(0)
    solved = np.linalg.solve(np.eye(len(G)) - _ROOM * G, first.values * _ROOM)
    if (solved > 0).all():
        yield Sizes.above(solved, first.exponent)
