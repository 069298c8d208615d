"""The claims `statement` and `member` about a family: at every parameter, and at one."""

from collections.abc import Callable
from fractions import Fraction

from .. import counting, refinement, spectrum, statement
from ..node import Node
from ..regions import Interval, exactly, read_range, read_region
from ..rounding import counted
from .context import FamilyContext
from .cover import Leaf, count_range, leaves
from .discs import Moving
from .domain import Ranges, read_ranges

_COUNTS, _RANGES = ("count", "all_in", "inertia"), ("spectral_abscissa", "spectral_radius", "gap")
_OF_A_MEMBER = {"spectrum": spectrum.verify, "refinement": refinement.verify, "statement": statement.verify}


def verify(family: FamilyContext, claim: Node, witness: Node) -> list[str]:
    name = claim["name"].choice(*_COUNTS, *_RANGES)
    claim.keys(
        "type",
        "name",
        "members",
        "value",
        *["region"] * (name in ("count", "all_in", "gap")),
        optional=["except"],
    )
    hermitian = claim["members"].choice("all", *["hermitian"] * (name in _COUNTS)) == "hermitian"
    places = claim["except"].items() if "except" in claim else []
    excepted = [read_ranges(place, len(family.domain.ranges)) for place in places]
    words = (
        _count(family, claim, witness, excepted, hermitian)
        if name in _COUNTS
        else _range(family, claim, witness, excepted)
    )
    scope = "every parameter" + "".join(f"\n  except where {family.domain.text(box)}" for box in excepted)
    whose = " and every choice of members that makes the family Hermitian" * (
        hermitian and not family.is_exact
    )
    pencil = (" B is definite." if hermitian else " B is invertible.") * ("B" in family.terms)
    return [f"Statement: for {scope}{whose}, {words}.{pencil}"]


def _count(family: FamilyContext, claim: Node, witness: Node, excepted: list[Ranges], hermitian: bool) -> str:
    name, value, n = claim["name"].value, claim["value"], family.n
    positive = Node({"shape": "interval", "low": "0", "closed": False}, claim.place, claim.meter)
    region = read_region(positive if name == "inertia" else claim["region"])
    least, most = count_range(family, witness, excepted, region, hermitian, counting.count_range)
    value.require(least == most, f"is known only to be from {least} to {most}")
    if name == "all_in":
        value.require(value.boolean() and least == n, "must be true, with every eigenvalue in the region")
        return f"every eigenvalue lies in {region.text}"
    if name == "count":
        value.require(value.integer() == least, f"must be {least}")
        verb = "lies" if least == 1 else "lie"
        return f"exactly {counted(least, 'eigenvalue')} {verb} in {region.text}, counting multiplicity"
    counts = {"positive": least, "negative": n - least, "zero": 0}
    value.require({key: value.keys(*counts)[key].integer() for key in counts} == counts, f"must be {counts}")
    return "the eigenvalues number {positive} positive, {negative} negative and {zero} zero".format(**counts)


def _range(family: FamilyContext, claim: Node, witness: Node, excepted: list[Ranges]) -> str:
    name, (low, high) = claim["name"].value, read_range(claim["value"])
    text, found = (
        f"[{exactly(low)}, {exactly(high)}]",
        list(leaves(family, witness.keys("grid", "pieces"), excepted)),
    )
    witness["pieces"].require(bool(found), "must prove something")
    if name == "gap":
        region = read_region(claim["region"])
        claim["region"].require(not isinstance(region, Interval), "must be a disc or a half-plane")
        while found:
            leaf = found.pop()
            _require_gap(leaf, leaf.sides(region), low, high)
        return f"the distance from the eigenvalues in {region.text} to the nearest other lies in {text}"

    def tests(disc: Moving) -> tuple[bool, bool]:
        if name == "spectral_radius":
            return low <= 0 or disc.is_beyond(low), disc.is_within(high)
        reals = [corner.re for corner in disc.corners()]
        return low <= min(reals) - disc.radius, max(reals) + disc.radius <= high

    while found:  # A leaf is dropped once it is checked, and its matrices with it.
        leaf = found.pop()
        above, below = zip(*map(tests, leaf.discs.discs), strict=True)
        leaf.node.require(all(below), "does not prove the upper end (F2)")
        leaf.node.require(
            any(all(above[i] for i in group) for group in leaf.discs.groups),
            "does not prove the lower end (F2)",
        )
    return f"the {str(name).replace('_', ' ')} lies in {text}"


def _require_gap(leaf: Leaf, sides: list[bool | None], low: Fraction, high: Fraction) -> None:
    discs = leaf.discs.discs
    inside, outside = ([i for i, side in enumerate(sides) if side is wanted] for wanted in (True, False))
    leaf.discs.charge_pairs(len(inside) * len(outside))
    apart = {(i, j): discs[i].minus(discs[j]) for i in inside for j in outside}
    leaf.node.require(
        low <= 0 or all(each.is_beyond(low) for each in apart.values()), "does not prove the lower end (F2)"
    )
    # A group may have discs on both sides, and the part on each side holds its own number of eigenvalues.
    inner, outer = (
        [own for group in leaf.discs.groups if (own := [i for i in group if sides[i] is side])]
        for side in (True, False)
    )
    near = any(
        all(apart[i, j].is_within(high) for i in one for j in other) for one in inner for other in outer
    )
    leaf.node.require(near, "does not prove the upper end (F2)")


def verify_member(family: FamilyContext, claim: Node, witness: Node) -> list[str]:
    point, claims = (
        family.domain.read_point(claim.keys("type", "parameter", "claims")["parameter"]),
        claim["claims"].items(),
    )
    member, sentences = family.member(point, claim), []
    for inner, proof in zip(claims, witness.keys("witnesses")["witnesses"].items(len(claims)), strict=True):
        check: Callable[..., list[str]] = _OF_A_MEMBER[inner["type"].choice(*_OF_A_MEMBER)]
        if "members" in inner and inner["members"].value == "hermitian":
            family.require_hermitian(inner)
        sentences += check(member, inner, proof)
    return [
        f"For the one parameter {family.domain.text(point.ranges)} only:",
        *(f"  {line}" for line in sentences),
    ]
