"""What sets the all-pairs step apart from the one-pair step. The theorems are in proofs/paths.md."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arith.balls import dyadic
from .arithmetic import Arithmetic
from .enclosures import Balls, above, product


class Pairs(NamedTuple):
    """Approximate eigenvalues (1×k) and eigenvectors (n×k), and an approximate inverse of their frame."""

    values: np.ndarray
    vectors: np.ndarray
    inverse: np.ndarray


class Bounds(NamedTuple):
    """Entrywise upper bounds that hold along a whole step, by Lemma T2."""

    inverse_error: np.ndarray
    residual: np.ndarray
    inverse: np.ndarray
    spread: np.ndarray


Comparison = tuple[list[Fraction], np.ndarray]
"""The radii of the discs, and the matrix W whose spectral radius must be below 1."""


def perron(matrix: np.ndarray, arithmetic: Arithmetic) -> np.ndarray:
    """A positive row near the left Perron vector of a nonnegative matrix."""
    matrix = matrix + arithmetic.reals([dyadic(1, -4 * arithmetic.bits)])  # No weight may be 0.
    weights = matrix.sum(axis=0, keepdims=True)
    for _ in range(2):
        weights = product(weights / weights.max(), matrix)
    for _ in range(5):  # The geometric mean damps the period 2 that a close pair of eigenvalues causes.
        weights = np.sqrt(weights * product(weights, matrix))
        weights = arithmetic.centre(weights / weights.max())
    return weights


def _differences(values: np.ndarray) -> np.ndarray:
    """λ_j − λ_i at (i, j), and 1 on the diagonal."""
    differences = values - values.T
    np.fill_diagonal(differences, differences[0, 0] + 1)
    return differences


class AllPairs:
    """Theorem T3. The frame is the matrix X of all n eigenvectors."""

    name = "all"
    idle_load = 0.0

    def frame(self, matrix: Balls, values: np.ndarray, vectors: np.ndarray, arithmetic: Arithmetic) -> Balls:
        return arithmetic.balls(vectors)

    def pairs(
        self, matrix: np.ndarray, values: np.ndarray, vectors: np.ndarray, arithmetic: Arithmetic
    ) -> Pairs:
        return Pairs(values, vectors, arithmetic.inverse(vectors))

    def corrected(self, pairs: Pairs, error: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One Newton step, from the residual in the eigenbasis."""
        values = pairs.values + error.diagonal()
        mixing = error / _differences(values)
        np.fill_diagonal(mixing, 1)
        return values, product(pairs.vectors, mixing)

    def aligned(self, pairs: Pairs, previous: Pairs, arithmetic: Arithmetic) -> Pairs:
        """Scale each vector so that the chord from the previous node stays close to the eigenvectors."""
        forward = (previous.inverse.T * pairs.vectors).sum(axis=0)
        backward = (pairs.inverse.T * previous.vectors).sum(axis=0)
        scales = np.sqrt(arithmetic.centre(backward * forward)) / forward
        return Pairs(pairs.values, pairs.vectors * scales, pairs.inverse / scales[:, None])

    def sensitivity(self, pairs: Pairs, arithmetic: Arithmetic) -> float:
        """log₂ of the most load that a residual with entries up to 1 can cause."""
        gaps = np.abs(_differences(pairs.values)).min(axis=1)
        return 1 + arithmetic.log2((np.abs(pairs.inverse).sum(axis=1) / gaps).sum())

    def comparison(
        self, bounds: Bounds, first: Pairs, last: Pairs, arithmetic: Arithmetic
    ) -> Comparison | None:
        before, after = (arithmetic.balls(p.values) - arithmetic.balls(p.values.T) for p in (first, last))
        ends = (before, before), (before, after), (after, after)
        squared_gaps = np.minimum.reduce([(x * y.conjugate()).real_floor() for x, y in ends])
        # Any positive number will do on the diagonal; this one is above every squared gap.
        np.fill_diagonal(squared_gaps, arithmetic.reals([Fraction(64 * len(squared_gaps) ** 2)]))
        if not (squared_gaps > 0).all():
            return None
        radii = arithmetic.shortened(np.sqrt(squared_gaps.min(axis=0)) * (63 / 128))
        reach = arithmetic.reals(radii)
        both = above(reach + reach[:, None])
        if not (above(both * both) < squared_gaps).all():
            return None
        return radii, above(bounds.inverse_error + bounds.residual / reach)


class OnePair:
    """Theorem T4. The frame is the bordered matrix [[C − ζ, −w], [w*, 0]]."""

    name = "one"
    idle_load = 0.25
    """The load of a step of length 0, which is spent on the width of the disc."""

    def frame(self, matrix: Balls, values: np.ndarray, vectors: np.ndarray, arithmetic: Arithmetic) -> Balls:
        return matrix.rearranged(self._padded) - arithmetic.balls(self._border(values, vectors))

    def pairs(
        self, matrix: np.ndarray, values: np.ndarray, vectors: np.ndarray, arithmetic: Arithmetic
    ) -> Pairs:
        return Pairs(
            values, vectors, arithmetic.inverse(self._padded(matrix) - self._border(values, vectors))
        )

    def corrected(self, pairs: Pairs, error: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One Newton step, from its correction to w and ζ."""
        return pairs.values - error[-1:], unit_columns(pairs.vectors - error[:-1])

    def aligned(self, pairs: Pairs, previous: Pairs, arithmetic: Arithmetic) -> Pairs:
        """Turn the vector to face the previous one."""
        overlap = (pairs.vectors.conj() * previous.vectors).sum()
        turn = overlap / abs(overlap)
        inverse = pairs.inverse.copy()
        inverse[:, -1] *= turn
        inverse[-1] /= turn
        return Pairs(pairs.values, pairs.vectors * turn, inverse)

    def sensitivity(self, pairs: Pairs, arithmetic: Arithmetic) -> float:
        """The extra half power is for the last row of the inverse, which is rounded like the larger ones."""
        sizes = np.abs(pairs.inverse)
        return 2 + arithmetic.log2(1 + sizes[-1].sum()) + 1.5 * arithmetic.log2(sizes.sum(axis=0).max())

    def comparison(
        self, bounds: Bounds, first: Pairs, last: Pairs, arithmetic: Arithmetic
    ) -> Comparison | None:
        resolvent = bounds.inverse[:-1]
        weights = perron(resolvent, arithmetic)
        growth = (product(weights, resolvent) / weights).max(keepdims=True)
        if not np.isfinite(arithmetic.log2(growth.item())):
            return None
        radii = arithmetic.shortened(self.idle_load / growth)
        reach = arithmetic.reals(radii)
        columns = [bounds.inverse * reach + product(bounds.inverse, bounds.spread), bounds.residual / reach]
        return radii, above(bounds.inverse_error + np.hstack(columns))

    @staticmethod
    def _padded(matrix: np.ndarray) -> np.ndarray:
        padded = np.zeros((len(matrix) + 1,) * 2, dtype=matrix.dtype)
        padded[:-1, :-1] = matrix
        return padded

    @staticmethod
    def _border(values: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        border = np.full((len(vectors) + 1,) * 2, values.item() * 0)
        np.fill_diagonal(border[:-1, :-1], values)
        border[:-1, -1:] = vectors
        border[-1:, :-1] = -vectors.conj().T
        return border


Rule = AllPairs | OnePair


def rule_for(vectors: np.ndarray) -> Rule:
    return AllPairs() if vectors.shape[0] == vectors.shape[1] else OnePair()


def unit_columns(vectors: np.ndarray) -> np.ndarray:
    sizes = np.abs(vectors)
    return vectors / np.sqrt((sizes * sizes).sum(axis=0))
