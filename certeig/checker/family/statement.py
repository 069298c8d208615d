"""The claims `statement` and `member` about a family: at every parameter, and at one."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import product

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
    has_region = name in ("count", "all_in", "gap")
    claim.keys("type", "name", "members", "value", *["region"] * has_region, optional=["except"])
    hermitian = claim["members"].choice("all", *["hermitian"] * (name in _COUNTS)) == "hermitian"
    places = claim["except"].items() if "except" in claim else []
    excepted = [read_ranges(place, len(family.domain.ranges)) for place in places]
    if name in _COUNTS:
        words = _count(family, claim, witness, excepted, hermitian)
    else:
        words = _range(family, claim, witness, excepted)
    return [_describe(family, excepted, hermitian, words)]


def _describe(family: FamilyContext, excepted: list[Ranges], hermitian: bool, words: str) -> str:
    scope = "every parameter" + "".join(f"\n  except where {family.domain.text(box)}" for box in excepted)
    if hermitian and not family.is_exact:
        scope = f"every choice of members that makes the family Hermitian, and for {scope}"
    if "B" in family.terms:
        words += ". B is definite" if hermitian else ". B is invertible" + " there" * bool(excepted)
    return f"Statement: for {scope}, {words}."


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
    text = f"[{exactly(low)}, {exactly(high)}]"
    cover = leaves(family, witness.keys("grid", "pieces"), excepted)
    if name == "gap":
        region = read_region(claim["region"])
        claim["region"].require(not isinstance(region, Interval), "must be a disc or a half-plane")
        for leaf in cover:
            _require_gap(leaf, leaf.sides(region), low, high)
        return f"the distance from the eigenvalues in {region.text} to the nearest other lies in {text}"

    def tests(disc: Moving) -> tuple[bool, bool]:
        if name == "spectral_radius":
            return low <= 0 or disc.is_beyond(low), disc.is_within(high)
        reals = [corner.re for corner in disc.corners()]
        return low <= min(reals) - disc.radius, max(reals) + disc.radius <= high

    for leaf in cover:
        above, below = zip(*map(tests, leaf.discs.discs), strict=True)
        leaf.node.require(all(below), "does not prove the upper end (F2)")
        is_reached = any(all(above[i] for i in group) for group in leaf.discs.groups)
        leaf.node.require(is_reached, "does not prove the lower end (F2)")
    return f"the {str(name).replace('_', ' ')} lies in {text}"


def _require_gap(leaf: Leaf, sides: list[bool | None], low: Fraction, high: Fraction) -> None:
    discs = leaf.discs.discs

    def on_side(side: bool, indices: Iterable[int]) -> list[Moving]:
        return [discs[i] for i in indices if sides[i] is side]

    def differences(some: list[Moving], others: list[Moving]) -> Iterator[Moving]:
        return (one.minus(other) for one in some for other in others)

    inside, outside = (on_side(side, range(len(discs))) for side in (True, False))
    leaf.discs.charge_pairs(len(inside) * len(outside))
    is_far = low <= 0 or all(each.is_beyond(low) for each in differences(inside, outside))
    leaf.node.require(is_far, "does not prove the lower end (F2)")
    # A group may have discs on both sides, and the part on each side holds its own number of eigenvalues.
    inner, outer = ([on_side(side, group) for group in leaf.discs.groups] for side in (True, False))
    pairs = product(filter(None, inner), filter(None, outer))
    is_near = any(all(each.is_within(high) for each in differences(*pair)) for pair in pairs)
    leaf.node.require(is_near, "does not prove the upper end (F2)")


def verify_member(family: FamilyContext, claim: Node, witness: Node) -> list[str]:
    claim.keys("type", "parameter", "claims")
    point, claims = family.domain.read_point(claim["parameter"]), claim["claims"].items()
    claim["claims"].require(bool(claims), "must not be empty")
    member, sentences = family.member(point, claim), []
    for inner, proof in zip(claims, witness.keys("witnesses")["witnesses"].items(len(claims)), strict=True):
        check: Callable[..., list[str]] = _OF_A_MEMBER[inner["type"].choice(*_OF_A_MEMBER)]
        if "members" in inner and inner["members"].value == "hermitian":
            family.require_hermitian(inner)
        sentences += check(member, inner, proof)
    heading = f"For the one parameter {family.domain.text(point.ranges)} only:"
    return [heading, *(f"  {line}" for line in sentences)]
