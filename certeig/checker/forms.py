"""Hermitian forms: where one is positive (Lemma B2), and what a ball can add to one (Lemma B1)."""

from fractions import Fraction
from math import lcm
from typing import NamedTuple

from .dyadic import Dyadic
from .matrix import InputMatrix
from .node import Node
from .rounding import down, length, scaled, up


class Majorant(NamedTuple):
    """Columns a and b with 2|u*Dx| ≤ Σa|u|² + Σb|x|², for every difference D of a member from C."""

    left: Dyadic
    right: Dyadic


def positive_column(node: Node, height: int) -> Dyadic:
    column = node.dyadic(height, 1)
    node.require(column.im is None and all(x > 0 for (x,) in column.re), "must be real and positive")
    return column


def entries(column: Dyadic) -> list[Fraction]:
    """Those of a real column."""
    bits = column.bits + abs(column.exponent)
    column.meter.charge_fractions(column.height, bits)
    column.meter.reserve(column.height * bits)
    return [scaled(x, column.exponent) for (x,) in column.re]


def read_majorant(node: Node, shape: tuple[int, int], radii: Dyadic | None, epsilon: Fraction) -> Majorant:
    """B1, for the sums of a matrix within the radii and one whose 2-norm is at most ε."""
    node.keys("left", "right", "left_weights", "right_weights")
    a, p = (positive_column(node[key], shape[0]) for key in ("left", "left_weights"))
    b, q = (positive_column(node[key], shape[1]) for key in ("right", "right_weights"))
    t, s = _room(a, p, radii and radii @ q), _room(b, q, radii and radii.transpose() @ p)
    node.require(min(t, s) >= 0 and t * s >= epsilon**2, "does not cover the ball (B1)")
    return Majorant(a, b)


def _room(bound: Dyadic, weights: Dyadic, image: Dyadic | None) -> Fraction:
    """At most every bound − image/weight."""
    if image is None:
        return min(entries(bound))
    triples = zip(*map(entries, (bound, weights, image)), strict=True)
    return min(a - up(up(y) / down(p)) for a, p, y in triples)


def rounded_ball(matrix: InputMatrix, grid: int) -> tuple[Dyadic, Dyadic | None, Fraction]:
    """C, Δ and ε, such that each member is C + D + F with |D| ≤ Δ and ‖F‖₂ ≤ ε."""
    matrix.meter.charge_fractions(1, length(matrix.norm))
    return matrix.rounded(grid), matrix.radius_moduli(grid - 32), up(scaled(matrix.n, grid) + matrix.norm)


def rounded_with_majorant(node: Node, matrix: InputMatrix, more: Fraction) -> tuple[Dyadic, Majorant]:
    """The midpoint on the `grid`, and the `majorant` of the ball with `more` added to its norm."""
    C, radii, epsilon = rounded_ball(matrix, node["grid"].exponent())
    return C, read_majorant(node["majorant"], (matrix.n, matrix.n), radii, epsilon + more)


def positive_dimension(node: Node, key: str, H: Dyadic) -> int:
    """B2: Re x*Hx > 0 on a subspace of this dimension, which the basis at `key` spans if there is one."""
    if key not in node:
        return 0
    Z = node[key].dyadic(H.height, range(1, H.height + 1))
    distance = (Z.adjoint() @ (H @ Z)).distance_from_identity()
    node[key].require(distance < 1, "does not prove the form positive on its columns (B2)")
    return Z.width


def clearing_factor(node: Node, *numbers: Fraction) -> Fraction:
    """The d in [1, 2) that is a power of two times their common denominator. It makes them all dyadic."""
    node.meter.charge_fractions(len(numbers))
    common = lcm(*(x.denominator for x in numbers))
    return scaled(common, 1 - common.bit_length())
