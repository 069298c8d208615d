"""The `statement` claim: what follows from the discs of a verified spectrum (Theorem T2).

Every comparison is exact. A distance is compared through its square.
"""

from collections.abc import Callable
from fractions import Fraction

from .context import Context
from .node import Node
from .ordered import hermitian_pieces
from .regions import Piece, Region, exactly, read_region
from .rounding import counted, length

_ORIGIN = Piece(Fraction(0), Fraction(0), Fraction(0), 0, True)


def verify(context: Context, claim: Node, witness: Node) -> list[str]:
    name = claim["name"].choice(*_RULES)
    claim.keys("type", "name", "members", "value", *["region"] * (name in ("count", "all_in", "gap")))
    verified = context.require_spectrum(claim)
    hermitian = claim["members"].choice("all", "hermitian") == "hermitian"
    claim["members"].require(hermitian or name not in ("inertia", "ordered"), 'must be "hermitian"')
    if hermitian:
        pieces = hermitian_pieces(context, verified, witness)
    else:
        witness.keys()
        pieces = [Piece(d.re, d.im, d.radius, d.count, d.real) for d in verified.discs]
    _charge(claim, pieces, len(pieces))
    words = _RULES[name](claim, pieces)
    remark = _usual_name(claim, hermitian and context.B is None) if name == "all_in" else ""
    sentences = [f"Statement: for {_scope(context, hermitian)}, {words}{remark}."]
    if hermitian and "midpoint" in witness:
        sentences.append("That statement does not cover the members that are not Hermitian.")
        if context.expected and context.expected.symbolic:
            sentences.append("The calling program vouches that the symbolic matrix is Hermitian.")
    return sentences


def _scope(context: Context, hermitian: bool) -> str:
    if not context.is_exact:
        return "every Hermitian member of the ball (only)" if hermitian else "every member of the ball"
    return "this " + "Hermitian " * hermitian + ("matrix" if context.B is None else "pencil")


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


def _count(claim: Node, pieces: list[Piece]) -> str:
    region, inside, _ = _split(claim, pieces)
    count = sum(piece.count for piece in inside)
    claim["value"].require(claim["value"].integer() == count, f"must be {count}")
    verb = "lies" if count == 1 else "lie"
    return f"exactly {counted(count, 'eigenvalue')} {verb} in {region.text}, counting multiplicity"


def _all_in(claim: Node, pieces: list[Piece]) -> str:
    region, holds = read_region(claim["region"]), claim["value"].boolean()
    if holds:
        claim["value"].require(all(map(region.contains, pieces)), "an enclosure is not inside the region")
        return f"every eigenvalue lies in {region.text}"
    claim["value"].require(any(map(region.misses, pieces)), "no enclosure is outside the region")
    return f"an eigenvalue lies outside {region.text}"


def _inertia(claim: Node, pieces: list[Piece]) -> str:
    counts = {
        "positive": sum(piece.re > piece.radius for piece in pieces),
        "negative": sum(piece.re < -piece.radius for piece in pieces),
        "zero": sum(piece.re == piece.radius == 0 for piece in pieces),
    }
    value = claim["value"].keys(*counts)
    value.require(sum(counts.values()) == len(pieces), "the sign of an eigenvalue is not proved")
    for key, count in counts.items():
        value[key].require(value[key].integer() == count, f"must be {count}")
    return "the eigenvalues number {positive} positive, {negative} negative and {zero} zero".format(**counts)


def _range(node: Node) -> tuple[Fraction, Fraction, str]:
    low, high = node.keys("low", "high")["low"].number(), node["high"].number()
    return low, high, f"[{exactly(low)}, {exactly(high)}]"


def _ordered(claim: Node, pieces: list[Piece]) -> str:
    lines = []
    for k, (node, piece) in enumerate(zip(claim["value"].items(len(pieces)), pieces, strict=True), 1):
        low, high, text = _range(node)
        node.require(low <= piece.re - piece.radius and piece.re + piece.radius <= high, "is too narrow")
        lines.append(f"\n  eigenvalue {k} lies in {text}")
    return "the eigenvalues are real, and in increasing order" + ",".join(lines)


def _spectral_abscissa(claim: Node, pieces: list[Piece]) -> str:
    low, high, text = _range(claim["value"])
    claim["value"]["low"].require(any(low <= piece.re - piece.radius for piece in pieces), "is too high")
    claim["value"]["high"].require(all(piece.re + piece.radius <= high for piece in pieces), "is too low")
    return f"the spectral abscissa lies in {text}"


def _at_least(low: Fraction, one: Piece, other: Piece) -> bool:
    """Whether all points of the two pieces are at least this far apart."""
    square = (one.re - other.re) ** 2 + (one.im - other.im) ** 2
    return low <= 0 or (low + one.radius + other.radius) ** 2 <= square


def _at_most(high: Fraction, one: Piece, other: Piece) -> bool:
    room = high - one.radius - other.radius
    return room >= 0 and (one.re - other.re) ** 2 + (one.im - other.im) ** 2 <= room**2


def _spectral_radius(claim: Node, pieces: list[Piece]) -> str:
    low, high, text = _range(claim["value"])
    claim["value"]["low"].require(any(_at_least(low, _ORIGIN, piece) for piece in pieces), "is too high")
    claim["value"]["high"].require(all(_at_most(high, _ORIGIN, piece) for piece in pieces), "is too low")
    return f"the spectral radius lies in {text}"


def _gap(claim: Node, pieces: list[Piece]) -> str:
    region, inside, outside = _split(claim, pieces)
    low, high, text = _range(claim["value"])
    _charge(claim, pieces, len(inside) * len(outside))
    claim["value"]["low"].require(all(_at_least(low, a, b) for a in inside for b in outside), "is too high")
    claim["value"]["high"].require(any(_at_most(high, a, b) for a in inside for b in outside), "is too low")
    count = sum(piece.count for piece in inside)
    group = counted(count, "eigenvalue")
    return f"the distance from the {group} in {region.text} to the nearest other lies in {text}"


_RULES: dict[str, Callable[[Node, list[Piece]], str]] = {
    "count": _count,
    "all_in": _all_in,
    "inertia": _inertia,
    "ordered": _ordered,
    "spectral_abscissa": _spectral_abscissa,
    "spectral_radius": _spectral_radius,
    "gap": _gap,
}
