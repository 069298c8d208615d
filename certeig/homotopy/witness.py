"""Nodes, steps and legs in the JSON of docs/certificate-paths.md."""

from bisect import bisect_left
from fractions import Fraction

import numpy as np

from ..arith.balls import dyadic
from ..certificate.writing import Json, number
from .arithmetic import Fixed
from .nodes import Node
from .rules import rule_for
from .segment import Segment
from .step import ProvedStep
from .walk import Walk

IsolatingDisc = tuple[Fraction, Fraction, Fraction]
"""The real and imaginary parts of the centre, and the radius."""


def leg_witness(segment: Segment, walk: Walk) -> Json:
    return {
        "rule": rule_for(walk.node.vectors.re).name,
        "scale": segment.scale,
        # Fine enough to lie within the allowance that `Segment` made at every step.
        "grid": -max(node.arithmetic().bits for node in walk.nodes) - 4,
        "nodes": [node_json(node) for node in walk.nodes],
        "steps": [_step_json(step) for _, step in walk.history],
    }


def node_json(node: Node) -> Json:
    parts = {name: _fixed_json(getattr(node, name)) for name in ("values", "vectors", "inverse")}
    return {"t": number(node.t), **parts}


def _step_json(step: ProvedStep) -> Json:
    return {"radii": _row_json(step.radii), "weights": _row_json(step.weights)}


def disc_json(disc: IsolatingDisc) -> Json:
    return dict(zip(("re", "im", "radius"), map(number, disc), strict=True))


def discs_at(segment: Segment, walk: Walk, t: Fraction) -> list[IsolatingDisc]:
    """For each pair of a recorded walk, a disc that holds its eigenvalue at t and no other."""
    nodes = walk.nodes
    k = max(0, bisect_left(nodes, t, key=lambda node: node.t) - 1)
    share = (t - nodes[k].t) / (nodes[k + 1].t - nodes[k].t)
    before, after = nodes[k].centres(), nodes[k + 1].centres()
    scaled = np.vstack([before + (after - before) * share, np.array(walk.history[k][1].radii)])
    return list(zip(*(scaled * dyadic(1, segment.scale)), strict=True))


def _fixed_json(fixed: Fixed) -> Json:
    def rows(part: np.ndarray) -> list[str]:
        return [" ".join([f"{x:x}" for x in row]) for row in part.tolist()]

    imaginary = {"im": rows(fixed.im)} if fixed.im.any() else {}
    return {"exponent": fixed.exponent, "re": rows(fixed.re), **imaginary}


def _row_json(positive: list[Fraction]) -> Json:
    """A row of dyadic numbers."""
    denominator = max(x.denominator for x in positive)
    words = [f"{x.numerator * (denominator // x.denominator):x}" for x in positive]
    return {"exponent": 1 - denominator.bit_length(), "re": [" ".join(words)]}
