"""Proposing the nodes of a path by Newton's method. Nothing here is trusted."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import acb

from ..approx.candidate import Candidate
from ..arith.balls import dyadic, exact_arb, precision
from ..limits import Run
from .arithmetic import DOUBLE_BITS, Arithmetic, Fixed, arithmetic_with
from .enclosures import product
from .rules import Pairs, rule_for, unit_columns
from .segment import Segment

NEGLIGIBLE = -6
"""log₂ of the load that rounding, or an unfinished Newton iteration, may put on a step."""
HEADROOM = 3
"""How many more bits than its predecessor a node can always ask for."""


class Node(NamedTuple):
    """Pairs at the parameter t, rounded to the `bits` that they need."""

    t: Fraction
    values: Fixed
    vectors: Fixed
    inverse: Fixed

    @property
    def bits(self) -> int:
        return -self.values.exponent

    def pairs(self, arithmetic: Arithmetic) -> Pairs:
        return Pairs(*(arithmetic.load(part) for part in (self.values, self.vectors, self.inverse)))

    def centres(self) -> np.ndarray:
        """The real and the imaginary parts of the values, as two rows of rationals."""
        exponent, re, im = self.values
        return np.vstack([re, im]).astype(object) * dyadic(1, exponent)

    def size(self) -> int:
        """Roughly its memory, in bytes."""
        return 2000 + 2 * (self.vectors.re.size + self.inverse.re.size) * (8 + self.bits // 64 * 40)

    def arithmetic(self) -> Arithmetic:
        """The arithmetic of the step that leaves this node."""
        bits = self.bits + HEADROOM + _guard_bits(len(self.vectors.re))
        if not all(part.fits_doubles() for part in (self.values, self.vectors, self.inverse)):
            bits = max(bits, DOUBLE_BITS + 1)
        return arithmetic_with(bits)


def first_node(segment: Segment, candidates: list[Candidate], max_bits: int, run: Run) -> Node | None:
    """The node at t = 0 from approximate pairs of the first matrix, at whatever precision it takes."""
    bits = DOUBLE_BITS
    while bits <= max_bits:
        run.tick("starting the path")
        arithmetic = arithmetic_with(bits)
        with arithmetic.active():
            values = np.array([[c.zeta * exact_arb(1, -segment.scale) for c in candidates]], dtype=object)
            vectors = unit_columns(np.array([[acb(x) for x in c.w] for c in candidates], dtype=object).T)
            matrix = segment.at(Fraction(0), arithmetic)[0].centre
            pairs = _converged(matrix, arithmetic.from_acb(values), arithmetic.from_acb(vectors), arithmetic)
            node = None if pairs is None else _rounded(Fraction(0), matrix, pairs, arithmetic)
        if node is not None:
            return node
        bits = 2 * arithmetic.bits
    return None


def next_node(t: Fraction, matrix: np.ndarray, previous: Pairs, arithmetic: Arithmetic) -> Node | None:
    """The node for `matrix`, or None if it is too far from the previous pairs."""
    rule = rule_for(previous.vectors)
    values, vectors = rule.corrected(previous, _error(previous, _residual(matrix, previous), arithmetic))
    pairs = _converged(matrix, values, vectors, arithmetic)
    return (
        None if pairs is None else _rounded(t, matrix, rule.aligned(pairs, previous, arithmetic), arithmetic)
    )


def candidates_at(segment: Segment, node: Node) -> list[Candidate]:
    """The node's pairs, polished to the working precision and scaled back."""
    arithmetic = node.arithmetic()
    with arithmetic.active():
        matrix, pairs = segment.at(node.t, arithmetic)[0].centre, node.pairs(arithmetic)
        for _ in range(3):
            error = _error(pairs, _residual(matrix, pairs), arithmetic)
            values, vectors = rule_for(pairs.vectors).corrected(pairs, error)
            pairs = _completed(matrix, values, unit_columns(vectors), arithmetic)
    with precision(arithmetic.bits):
        return [
            Candidate((acb(value) * exact_arb(1, segment.scale)).mid(), [acb(x) for x in vector])
            for value, vector in zip(pairs.values[0].tolist(), pairs.vectors.T.tolist(), strict=True)
        ]


def _guard_bits(n: int) -> int:
    """What doubles lose, beyond the rounding of a node, to the a-priori bound on a product."""
    return n.bit_length() + 1


def _residual(matrix: np.ndarray, pairs: Pairs) -> np.ndarray:
    return product(matrix, pairs.vectors) - pairs.vectors * pairs.values


def _error(pairs: Pairs, residual: np.ndarray, arithmetic: Arithmetic) -> np.ndarray:
    # Arb multiplies wide balls at a lower precision, which would stall Newton's method.
    return arithmetic.centre(product(pairs.inverse[:, : len(residual)], arithmetic.centre(residual)))


def _completed(matrix: np.ndarray, values: np.ndarray, vectors: np.ndarray, arithmetic: Arithmetic) -> Pairs:
    return rule_for(vectors).pairs(matrix, arithmetic.centre(values), arithmetic.centre(vectors), arithmetic)


def _size(array: np.ndarray, arithmetic: Arithmetic) -> float:
    return arithmetic.log2(arithmetic.centre(np.abs(arithmetic.centre(array))).max())


def _converged(
    matrix: np.ndarray, values: np.ndarray, vectors: np.ndarray, arithmetic: Arithmetic
) -> Pairs | None:
    rule, before = rule_for(vectors), math.inf
    for _ in range(arithmetic.bits.bit_length() + 1):
        try:
            pairs = _completed(matrix, values, vectors, arithmetic)
        except ZeroDivisionError:
            break
        residual = _residual(matrix, pairs)
        if _size(residual, arithmetic) + rule.sensitivity(pairs, arithmetic) <= NEGLIGIBLE:
            return pairs
        # The residual itself may grow while Newton converges, if the vectors are nearly parallel.
        error = _error(pairs, residual, arithmetic)
        if not (size := _size(error, arithmetic)) < before:
            break
        before = size
        values, vectors = rule.corrected(pairs, error)
    return None


def _rounded(t: Fraction, matrix: np.ndarray, pairs: Pairs, arithmetic: Arithmetic) -> Node | None:
    """Round to as few bits as leave the load negligible; None if the arithmetic has too few."""
    n = len(pairs.vectors)
    vector_size, inverse_size = _size(pairs.vectors, arithmetic), _size(pairs.inverse, arithmetic)
    residual_size = vector_size + 1 + arithmetic.log2(1 + np.abs(matrix).sum(axis=1).max())
    needed = rule_for(pairs.vectors).sensitivity(pairs, arithmetic) + residual_size - NEGLIGIBLE
    if not -math.inf < needed + inverse_size < math.inf or needed > arithmetic.bits - _guard_bits(n):
        return None
    bits = math.ceil(needed)
    return Node(
        t,
        arithmetic.rounded(pairs.values, -bits),
        arithmetic.rounded(pairs.vectors, math.ceil(vector_size) - bits),
        arithmetic.rounded(pairs.inverse, math.ceil(inverse_size) - bits),
    )
