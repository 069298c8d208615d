"""Residuals and backward errors of the given pairs, and the vectors among them that are exact."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import arb

from ..arith.balls import to_arb
from ..arith.bounds import frobenius, up
from ..arith.dyadic import Dyadic
from ..arith.limbs import BITS
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range, radii_above
from ..certify.doubles import Slices, norms
from ..certify.exact import Value
from ..report.validation import is_sharp
from .given import Given, cleared
from .intervals import around, lengths, quotient, separation, whole_length
from .truth import Truth


class Residual(NamedTuple):
    size: arb
    """‖Aw − ζBw‖/‖w‖."""
    backward_error: arb


class Cleared:
    """The midpoint of a matrix as `numerator`/`denominator`. Each member is within `spread` of it."""

    def __init__(self, matrix: Matrix) -> None:
        n = matrix.n
        if matrix.doubles is not None:
            self.numerator, self.denominator = Dyadic.exactly(matrix.doubles), 1
        else:
            entries = [matrix.box[i, j][:2] for i in range(n) for j in range(n)]
            self.numerator, self.denominator = cleared(entries, (n, n))
        fine = exponent_range(matrix)[0] - 40
        entries_part = arb(0) if matrix.is_exact else frobenius(radii_above(matrix, fine))
        self.spread, whole = (up(entries_part + to_arb(matrix.norm) * k) for k in (1, arb(n).sqrt()))
        self.norm = around(whole_length(self.numerator) / self.denominator, whole)


class Residuals:
    def __init__(self, truth: Truth, given: Given) -> None:
        self._truth, self._given = truth, given

    @cached_property
    def _A(self) -> Cleared:
        return Cleared(self._truth.A)

    @cached_property
    def _B(self) -> Cleared | None:
        return None if self._truth.B is None else Cleared(self._truth.B)

    def enclose(self) -> dict[int, Residual]:
        """Lemma V2, for every pair."""
        residuals = self._in_doubles() if self._given.pairs else {}
        rest = [index for index in self._given.pairs if index not in residuals]
        return residuals | self._exactly(rest) if rest else residuals

    def _in_doubles(self) -> dict[int, Residual]:
        """The residuals that the engine's kernel for doubles (K6) encloses sharply."""
        truth, vectors, values = self._truth, self._given.vectors, self._given.value_doubles
        A = truth.plain
        if not (vectors and vectors.are_doubles) or values is None or A is None:
            return {}
        kind, W = np.result_type(A, vectors.rounded, values), vectors.rounded
        computed = Slices(A, truth.scale).residual(W.astype(kind, copy=False), values.astype(kind))
        if computed is None:
            return {}
        # The floor covers that of `norms`, and entries of W that underflowed when they were scaled.
        sizes, errors, scales = (
            norms(computed.R).tolist(),
            (up(computed.error) + 2.0**-490).tolist(),
            norms(W),
        )
        balls = {i: around(sizes[i] / scales[i], errors[i] / scales[i]) for i in self._given.pairs}
        return {i: Residual(ball, ball / truth.norm) for i, ball in balls.items() if is_sharp(ball)}

    def _images(self, indices: list[int]) -> tuple[Dyadic, Dyadic, Dyadic, int]:
        """W, then AW and BW for the midpoints, both multiplied by the integer that follows them."""
        assert self._given.vectors is not None
        self._truth.problem.run.tick("computing exact residuals")
        W, A, B = self._given.vectors.columns(indices), self._A, self._B
        AW, BW = A.numerator @ W, W if B is None else B.numerator @ W
        other = 1 if B is None else B.denominator
        return W, _times(AW, _integer(other)), _times(BW, _integer(A.denominator)), A.denominator * other

    def _exactly(self, indices: list[int]) -> dict[int, Residual]:
        W, AW, BW, factor = self._images(indices)
        values = [self._given.numbers[index] for index in indices]
        numerators, denominators = zip(*(cleared([value], (1, 1)) for value in values), strict=True)
        R = _times(AW, Dyadic.beside(list(map(_integer, denominators)))) - _times(
            BW, Dyadic.beside(numerators)
        )
        residuals, A, B = {}, self._A, self._B
        columns = zip(indices, values, denominators, lengths(R), lengths(W), strict=True)
        for index, value, denominator, length, scale in columns:
            spread, norm = A.spread, A.norm
            if B is not None:
                spread, norm = spread + separation(value) * B.spread, norm + separation(value) * B.norm
            size = around(length / (scale * (factor * denominator)), spread)
            residuals[index] = Residual(size, quotient(size, norm))
        return residuals

    def exact_eigenvalues(self, indices: list[int]) -> dict[int, Value]:
        """For those of the vectors that are exactly eigenvectors, their eigenvalues (Lemma V3)."""
        if not (indices and self._truth.proof.subject.is_exact):
            return {}
        _, AW, BW, _ = self._images(indices)
        pivots = np.arange(self._truth.n)[:, None] == BW.log2_entries().argmax(axis=0)
        ones = Dyadic.exactly(np.ones((1, self._truth.n)))
        tops, bottoms = ones @ AW.masked(pivots), ones @ BW.masked(pivots)
        crosses = lengths(_times(AW, bottoms) - _times(BW, tops))
        columns = zip(indices, crosses, tops.to_fractions(), bottoms.to_fractions(), strict=True)
        return {
            index: ((a * c + b * d) / (c * c + d * d), (b * c - a * d) / (c * c + d * d))
            for index, cross, (a, b), (c, d) in columns
            if cross.is_zero()
        }


def _integer(value: int) -> Dyadic:
    return Dyadic.from_integers([value], None, (1, 1))


def _times(left: Dyadic, right: Dyadic) -> Dyadic:
    """The exact product, entry by entry."""
    return left.times(right, BITS * (left.low + right.low) + 1)
