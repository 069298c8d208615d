"""Walking along a segment in proved steps, in stretches that can run on any worker."""

import math
import time
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise

from ..arith.balls import dyadic, log2_above
from ..guard import give_way, guarded
from ..limits import Run
from .nodes import Node, next_node
from .segment import Segment
from .step import BoundedNode, ProvedStep, attempt

TARGET_LOAD = 0.6
WIDE_LOAD = 0.5
"""A walk ends where the input's radii alone load a step this much."""
SHORT = Fraction(1, 2**24)
PATIENCE = 8
"""A narrow place takes a few short steps for each bit of its depth. Many more in a row are a crawl."""


@dataclass(frozen=True)
class Walk:
    """The state of a walk. Its steps are the same however it is cut into stretches."""

    node: Node
    length: Fraction = Fraction(1)
    count: int = 0
    short: int = 0
    """How many of the last steps were below SHORT."""
    obstacle: str | None = None
    """Why it stopped short: "narrow" if the steps became too fine, "wide" for the input's radii."""
    history: list[tuple[Node, ProvedStep]] = field(default_factory=list)
    """If it is recorded: each earlier node, and the step that left it."""

    @property
    def arrived(self) -> bool:
        return self.node.t == 1

    @property
    def nodes(self) -> list[Node]:
        return [node for node, _ in self.history] + [self.node]


@guarded
def stretch(segment: Segment, walk: Walk, finest: int, record: bool, seconds: float, max_steps: int) -> Walk:
    """Go on for about `seconds`, and at least one step. The result's history holds the new steps only."""
    deadline = time.monotonic() + seconds
    history: list[tuple[Node, ProvedStep]] = []
    current: BoundedNode | None = None
    while True:
        give_way()
        arithmetic = walk.node.arithmetic()
        with arithmetic.active():
            if current is None or current.arithmetic.bits != arithmetic.bits:
                current = BoundedNode(walk.node, *segment.at(walk.node.t, arithmetic), arithmetic)
            if segment.widest > dyadic(1, -walk.node.bits) and not attempt(current, current)[0] < WIDE_LOAD:
                return replace(walk, obstacle="wide", history=history)
            longest = _longest_step(segment, current, walk.length, finest)
        if longest is None or walk.short > PATIENCE * finest:
            return replace(walk, obstacle="narrow", history=history)
        current, step, length = longest
        if record:
            history.append((walk.node, step))
        walk = Walk(current.node, length, walk.count + 1, walk.short + 1 if length < SHORT else 0)
        if walk.arrived or walk.count >= max_steps or time.monotonic() > deadline:
            return replace(walk, history=history)


def retrace(
    segment: Segment, nodes: list[Node], origin: Node, run: Run
) -> list[tuple[Node, ProvedStep]] | None:
    """Prove the steps between given nodes, as `stretch` does. Returns their history, or None if one fails.

    The first node must stand for the eigenvalues of `origin`. A lone node must pass a step of length 0.
    """
    history: list[tuple[Node, ProvedStep]] = []
    current: BoundedNode | None = None
    for here, there in list(pairwise(nodes)) or [(nodes[0], nodes[0])]:
        run.tick("proving the checkpoint", len(history) / len(nodes))
        arithmetic = here.arithmetic()
        with arithmetic.active():
            if current is None or current.arithmetic.bits != arithmetic.bits:
                current = BoundedNode(here, *segment.at(here.t, arithmetic), arithmetic)
            reached = BoundedNode(there, *segment.at(there.t, arithmetic), arithmetic)
            step = attempt(current, reached)[1]
        if step is None or not (here.t < there.t or here is there):
            return None
        history.append((here, step))
        current = reached
    offsets = nodes[0].centres() - origin.centres()
    if not all(x * x + y * y < r * r for x, y, r in zip(*offsets, history[0][1].radii, strict=True)):
        return None
    return history[: len(nodes) - 1]


def _longest_step(
    segment: Segment, current: BoundedNode, length: Fraction, finest: int
) -> tuple[BoundedNode, ProvedStep, Fraction] | None:
    """Try `length` and then shorter ones. Returns the node reached, the proof, and the next length."""
    arithmetic, start, failures = current.arithmetic, current.node.t, 0
    while length >= dyadic(1, -finest):
        grid = dyadic(1, log2_above(length) - 5)
        t = min(Fraction(1), (start + length) // grid * grid)
        matrix, spread = segment.at(t, arithmetic)
        node = next_node(t, matrix.centre, current.pairs, arithmetic)
        load = math.inf
        if node is not None:
            reached = BoundedNode(node, matrix, spread, arithmetic)
            load, step = attempt(current, reached)
            if step is not None:
                return reached, step, (t - start) * _factor(load, current.rule.idle_load)
        failures += 1
        length = (t - start) * min(_factor(load, current.rule.idle_load), Fraction(7, 8) / failures)
    return None


def _factor(load: float, idle: float) -> Fraction:
    """By how much to stretch a step; the load grows with the square of the length."""
    if not math.isfinite(load):
        return Fraction(1, 2)
    factor = math.sqrt((TARGET_LOAD - idle) / max(load - idle, 1 / 64))
    return Fraction(round(64 * min(max(factor, 1 / 4), 4 if load < idle + 1 / 32 else 2)), 64)
