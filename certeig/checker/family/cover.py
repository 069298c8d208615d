"""The pieces of a family's domain, and the count of eigenvalues in a region over all of them."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property

from ..context import Context
from ..dyadic import Dyadic
from ..node import Node
from ..operator_witness import on_grid
from ..regions import Interval, Region, read_region
from ..rounding import length
from .context import FamilyContext
from .discs import Discs
from .domain import Box, Ranges
from .taylor import Expansion, expansions

CountRange = Callable[[Context, Node, Region, bool], tuple[int, int]]
"""Verifies a count for a ball."""


class Leaf:
    """A piece that is not split, with its witness."""

    def __init__(self, family: FamilyContext, box: Box, node: Node, grid: int) -> None:
        self.family, self.box, self.node, self._grid = family, box, node, grid

    @cached_property
    def discs(self) -> Discs:
        with self.node.limited():
            A, B = expansions(self.family, self.box, self._grid)
            return Discs(self.node.keys("discs")["discs"], A, B, self.family.n, len(self.box.ranges))

    def sides(self, region: Region) -> list[bool | None]:
        sides = [disc.side(region) for disc in self.discs.discs]
        self.node.require(None not in sides, "has a disc on the boundary of the region (F2)")
        return sides

    def ball(self) -> Context:
        """F4: a ball that holds the family on this piece, or on a circle a positive multiple of it."""
        place = self.node.keys("ball", "count")["ball"]
        needs_b = "B" in self.family.terms or self.family.domain.shape == "circle"
        ball = Context(place.keys("A", *["B"] * needs_b))
        place.require(ball.n == self.family.n, f"must have size {self.family.n}")
        on_piece = dict(zip("AB", expansions(self.family, self.box, self._grid), strict=True))
        for name, matrix in ball.matrices.items():
            centre = on_grid(matrix, self._grid)
            reach = _distance(on_piece[name], centre.C) + centre.delta
            place[name].require(reach <= matrix.norm, "does not hold the piece (F4)")
        return ball


def _distance(own: Expansion, C: Dyadic) -> Fraction:
    parts = [matrix if any(powers) else matrix - C for powers, matrix in own.polynomial.items()]
    return sum((matrix.operator_norm_up() for matrix in filter(None, [*parts, own.radii])), own.epsilon)


def leaves(family: FamilyContext, witness: Node, excepted: list[Ranges]) -> Iterator[Leaf]:
    """F5: with the excepted boxes they cover the domain. For one parameter they come in its order."""
    grid, waiting = witness["grid"].exponent(), family.domain.roots()[::-1]
    nodes = witness["pieces"].items()
    for node in nodes:
        node.require(bool(waiting), "is one too many: the domain is covered already")
        box = waiting.pop()
        family.meter.charge_fractions(8 + len(excepted), sum(length(x) for ends in box.ranges for x in ends))
        if node.value is None:
            family.meter.charge_fractions(len(excepted))
            node.require(any(map(box.lies_in, excepted)), "is left out, but the claim does not except it")
        elif type(node.value) is int:
            waiting += box.halves(node.integer(0, len(box.ranges) - 1))[::-1]
            family.meter.hold(sum(length(x) for ends in box.ranges for x in ends))
        else:
            yield Leaf(family, box, node, grid)
    witness["pieces"].require(not waiting, "do not cover the domain")
    witness["pieces"].require(any(isinstance(node.value, dict) for node in nodes), "must prove something")


def count_range(
    family: FamilyContext,
    witness: Node,
    excepted: list[Ranges],
    region: Region,
    hermitian: bool,
    for_ball: CountRange,
) -> tuple[int, int]:
    """The least and the most eigenvalues in the region, at any parameter that is not excepted."""
    is_interval = isinstance(region, Interval)
    witness.require(hermitian or not is_interval, "needs a Hermitian family, to count in an interval")
    require_real_spectrum(family, witness, hermitian, excepted, for_ball)
    counts: list[int] = []
    for leaf in leaves(family, witness, excepted):
        if "ball" in leaf.node:
            leaf.node.require("split" not in leaf.node["count"], "must not split its ball again")
            counts += for_ball(leaf.ball(), leaf.node["count"], region, is_interval)
        else:
            counts.append(leaf.sides(region).count(True))
    return min(counts), max(counts)


def require_real_spectrum(
    family: FamilyContext, witness: Node, hermitian: bool, excepted: list[Ranges], for_ball: CountRange
) -> None:
    """F6, if the claim is about Hermitian members. This also checks the keys of the witness."""
    is_pencil = hermitian and "B" in family.terms
    witness.keys("grid", "pieces", *["definite"] * is_pencil)
    if hermitian:
        family.require_hermitian(witness)
    if is_pencil:
        witness.require(not excepted, "cannot show B definite across an excepted box (F6)")
        corner = family.domain.point(*(low for low, _ in family.domain.ranges))
        axis = read_region(Node({"shape": "interval", "closed": True}, witness.place, family.meter))
        witness["definite"].keys("signs")
        for_ball(family.member(corner, witness), witness["definite"], axis, True)
