"""The `statement` claim: what follows from verified discs (Theorem T2), or from a count in a region.

Every comparison is exact. A distance is compared through its square.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property

from .context import Context
from .counting import count_range
from .node import Node
from .ordered import hermitian_pieces
from .regions import Piece, Region, exactly, read_range, read_region
from .rounding import counted, length

_ORIGIN = Piece(Fraction(0), Fraction(0), Fraction(0), 0, True)
_POSITIVE = {"shape": "interval", "low": "0", "closed": False}
_COUNTED = {"count": ["count"], "all_in": ["count"], "inertia": ["count"]}
_COUNTED |= {"spectral_abscissa": ["low", "high"], "spectral_radius": ["low", "high"]}
"""The keys under which a statement's witness may count eigenvalues for itself."""


class _Evidence:
    """What a statement may rest on. The spectrum is asked for only if it is used."""

    def __init__(self, context: Context, claim: Node, witness: Node, hermitian: bool) -> None:
        self._context, self._claim, self._witness, self._hermitian = context, claim, witness, hermitian
        self.n = context.n
        self._keys = [key for key in _COUNTED.get(str(claim["name"].value), []) if key in witness]
        if self._keys or not hermitian:
            witness.keys(*self._keys)

    @cached_property
    def pieces(self) -> list[Piece]:
        verified = self._context.require_spectrum(self._claim)
        if self._hermitian:
            pieces = hermitian_pieces(self._context, verified, self._witness)
        else:
            pieces = self._context.refinement or [disc.piece() for disc in verified.discs]
        _charge(self._claim, pieces, len(pieces))
        return pieces

    def count(self, key: str, region: object) -> tuple[int, int] | None:
        """The least and the most eigenvalues in the region, if the witness has this key."""
        if key not in self._keys:
            return None
        place = self._witness[key]
        spelt = region if isinstance(region, Node) else Node(region, place.place, place.meter)
        return count_range(self._context, place, read_region(spelt), self._hermitian)


def verify(context: Context, claim: Node, witness: Node) -> list[str]:
    name = claim["name"].choice(*_RULES)
    claim.keys("type", "name", "members", "value", *["region"] * (name in ("count", "all_in", "gap")))
    hermitian = claim["members"].choice("all", "hermitian") == "hermitian"
    claim["members"].require(hermitian or name not in ("inertia", "ordered"), 'must be "hermitian"')
    words = _RULES[name](claim, _Evidence(context, claim, witness, hermitian))
    remark = _usual_name(claim, hermitian and context.B is None) if name == "all_in" else ""
    sentences = [f"Statement: for {context.scope(hermitian)}, {words}{remark}."]
    if hermitian and not context.is_exact:
        sentences.append("That statement does not cover the members that are not Hermitian.")
        if context.expected and context.expected.symbolic:
            sentences.append("The calling program vouches that the symbolic matrix is Hermitian.")
    return sentences


def verify_on_pieces(context: Context, claim: Node, witness: Node, pieces: list[Piece]) -> str:
    """For every member, about the eigenvalues in these disjoint pieces alone. Returns what holds of them."""
    name = claim["name"].choice(*_RULES)
    claim.keys("type", "name", "members", "value", *["region"] * (name in ("count", "all_in", "gap")))
    claim["members"].choice("all")
    _charge(claim, pieces, sum(piece.count for piece in pieces))
    if name in ("inertia", "ordered"):
        claim.require(all(piece.real for piece in pieces), "needs eigenvalues that are proved real")
        pieces = [piece for piece in sorted(pieces, key=lambda piece: piece.re) for _ in range(piece.count)]
    evidence = _Evidence(context, claim, witness.keys(), False)
    evidence.pieces, evidence.n = pieces, len(pieces)
    return _RULES[name](claim, evidence)


def _usual_name(claim: Node, is_hermitian_matrix: bool) -> str:
    names = {"the half-plane Re z < 0": "Hurwitz stable", "the disc |z| < 1": "Schur stable"}
    if is_hermitian_matrix:
        names["the real interval 0 < z"] = "positive definite"
    name = names.get(read_region(claim["region"]).text)
    return f" ({'' if claim['value'].boolean() else 'not '}{name})" if name else ""


def _charge(claim: Node, pieces: list[Piece], comparisons: int) -> None:
    """Pay for comparisons between the longest numbers of the pieces and of the claim."""
    bits = max((piece.bits for piece in pieces), default=0)
    for node in (claim[key] for key in ("region", "value") if key in claim):
        if isinstance(node.value, dict):
            texts = [key for key in ("re", "im", "radius", "at", "low", "high") if key in node]
            bits += sum(length(node[key].number()) for key in texts)
    claim.meter.charge_fractions(comparisons, 2 * bits)


def _split(claim: Node, pieces: list[Piece]) -> tuple[Region, list[Piece], list[Piece]]:
    """The region, the pieces inside it, and those outside it."""
    region = read_region(claim["region"])
    inside = [piece for piece in pieces if region.contains(piece)]
    outside = [piece for piece in pieces if not region.contains(piece)]
    claim["region"].require(all(map(region.misses, outside)), "has an enclosure on its boundary (T1)")
    return region, inside, outside


def _exact_count(place: Node, bounds: tuple[int, int]) -> int:
    place.require(bounds[0] == bounds[1], f"is known only to be from {bounds[0]} to {bounds[1]}")
    return bounds[0]


def _count(claim: Node, evidence: _Evidence) -> str:
    if bounds := evidence.count("count", claim["region"]):
        count = _exact_count(claim["value"], bounds)
    else:
        count = sum(piece.count for piece in _split(claim, evidence.pieces)[1])
    claim["value"].require(claim["value"].integer() == count, f"must be {count}")
    verb, region = "lies" if count == 1 else "lie", read_region(claim["region"])
    return f"exactly {counted(count, 'eigenvalue')} {verb} in {region.text}, counting multiplicity"


def _all_in(claim: Node, evidence: _Evidence) -> str:
    region, holds = read_region(claim["region"]), claim["value"].boolean()
    bounds = evidence.count("count", claim["region"])
    if holds:
        inside = bounds[0] == evidence.n if bounds else all(map(region.contains, evidence.pieces))
        claim["value"].require(inside, "an enclosure is not inside the region")
        return f"every eigenvalue lies in {region.text}"
    outside = bounds[1] < evidence.n if bounds else any(map(region.misses, evidence.pieces))
    claim["value"].require(outside, "no enclosure is outside the region")
    return f"an eigenvalue lies outside {region.text}"


def _inertia(claim: Node, evidence: _Evidence) -> str:
    if bounds := evidence.count("count", _POSITIVE):  # B3 leaves no eigenvalue at 0 if these agree.
        positive = _exact_count(claim["value"], bounds)
        counts = {"positive": positive, "negative": evidence.n - positive, "zero": 0}
    else:
        counts = {
            "positive": sum(piece.re > piece.radius for piece in evidence.pieces),
            "negative": sum(piece.re < -piece.radius for piece in evidence.pieces),
            "zero": sum(piece.re == piece.radius == 0 for piece in evidence.pieces),
        }
    value = claim["value"].keys(*counts)
    value.require(sum(counts.values()) == evidence.n, "the sign of an eigenvalue is not proved")
    for key, count in counts.items():
        value[key].require(value[key].integer() == count, f"must be {count}")
    return "the eigenvalues number {positive} positive, {negative} negative and {zero} zero".format(**counts)


def _range(node: Node) -> tuple[Fraction, Fraction, str]:
    low, high = read_range(node)
    return low, high, f"[{exactly(low)}, {exactly(high)}]"


def _ordered(claim: Node, evidence: _Evidence) -> str:
    lines, pieces = [], evidence.pieces
    for k, (node, piece) in enumerate(zip(claim["value"].items(len(pieces)), pieces, strict=True), 1):
        low, high, text = _range(node)
        node.require(low <= piece.re - piece.radius and piece.re + piece.radius <= high, "is too narrow")
        lines.append(f"\n  eigenvalue {k} lies in {text}")
    return "the eigenvalues are real, and in increasing order" + ",".join(lines)


def _largest(
    claim: Node,
    evidence: _Evidence,
    level_set: Callable[[object], dict[str, object]],
    reaches: Callable[[Fraction, Piece], bool],
    stays_below: Callable[[Fraction, Piece], bool],
) -> str:
    """The range of the largest value that a function takes at an eigenvalue. It is less in the level set."""
    (low, high, text), value = _range(claim["value"]), claim["value"]
    under = evidence.count("low", level_set(value["low"].value) | {"closed": False})
    reached = under[1] < evidence.n if under else any(reaches(low, piece) for piece in evidence.pieces)
    value["low"].require(reached, "is too high")
    under = evidence.count("high", level_set(value["high"].value) | {"closed": True})
    bounded = under[0] == evidence.n if under else all(stays_below(high, piece) for piece in evidence.pieces)
    value["high"].require(bounded, "is too low")
    return text


def _spectral_abscissa(claim: Node, evidence: _Evidence) -> str:
    return "the spectral abscissa lies in " + _largest(
        claim,
        evidence,
        lambda at: {"shape": "half_plane", "side": "left", "at": at},
        lambda low, piece: low <= piece.re - piece.radius,
        lambda high, piece: piece.re + piece.radius <= high,
    )


def _at_least(low: Fraction, one: Piece, other: Piece) -> bool:
    """Whether all points of the two pieces are at least this far apart."""
    square = (one.re - other.re) ** 2 + (one.im - other.im) ** 2
    return low <= 0 or (low + one.radius + other.radius) ** 2 <= square


def _at_most(high: Fraction, one: Piece, other: Piece) -> bool:
    room = high - one.radius - other.radius
    return room >= 0 and (one.re - other.re) ** 2 + (one.im - other.im) ** 2 <= room**2


def _spectral_radius(claim: Node, evidence: _Evidence) -> str:
    return "the spectral radius lies in " + _largest(
        claim,
        evidence,
        lambda radius: {"shape": "disc", "re": "0", "im": "0", "radius": radius},
        lambda low, piece: _at_least(low, _ORIGIN, piece),
        lambda high, piece: _at_most(high, _ORIGIN, piece),
    )


def _gap(claim: Node, evidence: _Evidence) -> str:
    pieces = evidence.pieces
    region, inside, outside = _split(claim, pieces)
    low, high, text = _range(claim["value"])
    _charge(claim, pieces, len(inside) * len(outside))
    claim["value"]["low"].require(all(_at_least(low, a, b) for a in inside for b in outside), "is too high")
    claim["value"]["high"].require(any(_at_most(high, a, b) for a in inside for b in outside), "is too low")
    count = sum(piece.count for piece in inside)
    group = counted(count, "eigenvalue")
    return f"the distance from the {group} in {region.text} to the nearest other lies in {text}"


_RULES: dict[str, Callable[[Node, _Evidence], str]] = {
    "count": _count,
    "all_in": _all_in,
    "inertia": _inertia,
    "ordered": _ordered,
    "spectral_abscissa": _spectral_abscissa,
    "spectral_radius": _spectral_radius,
    "gap": _gap,
}
