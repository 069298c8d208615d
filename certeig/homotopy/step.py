"""The rigorous test of one step between two nodes: Lemma T2, then Theorem T3 or T4 of proofs/paths.md."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .arithmetic import Arithmetic
from .enclosures import Balls, above, product
from .nodes import Node
from .rules import Bounds, perron, rule_for

MAX_LOAD = 15 / 16
"""The theorems need a load below 1. The rest is slack for short weights and for the checker's rounding."""


class ProvedStep(NamedTuple):
    """A proved step: each disc of these radii round the chord between two nodes holds one eigenvalue."""

    radii: list[Fraction]
    weights: list[Fraction]


class BoundedNode:
    """A node with the bounds that both of its steps use."""

    def __init__(self, node: Node, matrix: Balls, spread: np.ndarray, arithmetic: Arithmetic) -> None:
        self.node, self.matrix, self.spread, self.arithmetic = node, matrix, spread, arithmetic
        self.pairs = pairs = node.pairs(arithmetic)
        self.rule = rule_for(pairs.vectors)
        self.values, self.vectors, self.inverse = (arithmetic.balls(part) for part in pairs)
        self.frame = self.rule.frame(matrix, pairs.values, pairs.vectors, arithmetic)
        self.dual = self.inverse.rearranged(lambda array: array[:, : len(spread)])
        self.dual_size, self.vector_size = self.dual.magnitude(), self.vectors.magnitude()
        self.residual = (matrix @ self.vectors - self.vectors * self.values).magnitude()
        identity = arithmetic.balls(np.eye(len(pairs.inverse), dtype=pairs.inverse.dtype))
        self.inverse_error = (self.inverse @ self.frame - identity).magnitude()


def attempt(first: BoundedNode, last: BoundedNode) -> tuple[float, ProvedStep | None]:
    """An estimate of the load, which guides the next length, and the step if it is proved."""
    arithmetic = first.arithmetic
    comparison = first.rule.comparison(_bounds(first, last), first.pairs, last.pairs, arithmetic)
    if comparison is None:
        return math.inf, None
    radii, matrix = comparison
    weights = perron(matrix, arithmetic)
    if not (weights * abs(weights) > 0).all():  # None is subnormal, which a BLAS thread might read as 0.
        return math.inf, None
    loads = above(above(product(weights, matrix)) / weights)
    if not (loads < MAX_LOAD).all():
        return float(loads.max()), None
    return float(loads.max()), ProvedStep(radii, arithmetic.shortened(weights))


def _bounds(first: BoundedNode, last: BoundedNode) -> Bounds:
    moved = last.vectors - first.vectors
    bend = (last.matrix - first.matrix) @ moved - moved * (last.values - first.values)
    frame_bend = (last.inverse - first.inverse) @ (last.frame - first.frame)
    dual, spread = np.maximum(first.dual_size, last.dual_size), np.maximum(first.spread, last.spread)
    vectors = np.maximum(first.vector_size, last.vector_size)
    at_nodes = above(np.maximum(first.residual, last.residual) + product(spread, vectors))
    between = np.maximum((first.dual @ bend).magnitude(), (last.dual @ bend).magnitude())
    return Bounds(
        inverse_error=above(np.maximum(first.inverse_error, last.inverse_error) + frame_bend.magnitude() / 4),
        residual=above(product(dual, at_nodes) + between / 4),
        inverse=dual,
        spread=spread,
    )
