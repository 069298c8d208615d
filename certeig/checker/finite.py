"""The `finite` claim: the eigenvalues of a pencil or a polynomial, from those of its reduction (R1 to R6)."""

from dataclasses import replace
from fractions import Fraction

from . import spectrum
from .context import Spectrum, VerifiedDisc
from .geometry import Disc, overlapping_pair
from .matrix import InputMatrix
from .matrix_polynomial import Finite, PolynomialContext
from .node import Node
from .regions import Piece, exactly
from .rounding import counted, length, nearness, shown, up

ZERO = Fraction(0)


def verify(context: PolynomialContext, claim: Node, witness: Node) -> list[str]:
    claim.keys("type", "reduction", "spectrum", "discs", "infinite", optional=["beyond"])
    witness.keys("spectrum", optional=["zero", "infinity"])
    reduction = claim["reduction"].keys("scale", "weight", optional=["shift"])
    shift = reduction["shift"].number() if "shift" in reduction else None
    reduced = context.reduced(reduction, shift)
    claim["spectrum"]["type"].choice("spectrum")
    spectrum.verify(reduced, claim["spectrum"], witness["spectrum"])
    verified = reduced.require_spectrum(claim)
    sources = list(verified.discs)
    # With σ = 0 no eigenvalue is 0, and without a shift none is infinite, so R5 then rejects any orders.
    if "zero" in witness:
        _place_exactly(witness["zero"], context.coefficients, sources, -1 / shift if shift else ZERO)
    if "infinity" in witness:
        _place_exactly(witness["infinity"], context.coefficients[::-1], sources, ZERO)
    reduced.spectrum = verified = replace(verified, discs=sources)

    discs: dict[int, Piece] = {}
    parts = {}
    for place in claim["discs"].items():
        place.keys("of", "re", "im", "radius", "count", "kind", "real", "part")
        j = place["of"].integer(0, len(sources) - 1)
        place["of"].require(j not in discs, "is repeated")
        discs[j] = _verify_disc(place, sources[j], shift)
        parts[j] = place["part"].integer(0, context.degree - 1)
        holds_zero = discs[j].meets(Disc(ZERO, ZERO, ZERO))
        place["part"].require(parts[j] == 0 or not holds_zero, "must be 0 in a disc that holds 0 (R1)")
    if pair := overlapping_pair(list(discs.values()), context.meter):
        claim["discs"].reject(f"discs {pair[0]} and {pair[1]} overlap")
    rest = [source for j, source in enumerate(sources) if j not in discs]
    beyond = _verify_rest(claim, rest, list(discs.values()), shift)
    context.finite = Finite(reduced, discs, beyond, _named(context, shift))
    return _describe(context, context.finite, verified, parts)


def _place_exactly(
    node: Node, coefficients: list[InputMatrix], sources: list[VerifiedDisc], point: Fraction
) -> None:
    """R5: zero entries force a power of z on the determinant. It fills a disc, which shrinks to the point."""
    node.keys("disc", "rows", "columns")
    rows, columns = (
        [item.integer() for item in node[key].items(coefficients[0].n)] for key in ("rows", "columns")
    )
    for power, matrix in enumerate(coefficients):
        matrix.charge_pass()
        for order, *texts in zip(rows, *matrix.parts.values(), strict=True):
            barred = [j for j, other in enumerate(columns) if order + other > power]
            tables = (text.split(" ") for text in texts)
            vanish = all(words[j] == "0" for words in tables for j in barred)
            node.require(vanish and not (barred and matrix.norm), "needs an entry to be 0 that is not (R5)")
    j = node["disc"].integer(0, len(sources) - 1)
    source = sources[j]
    node.meter.charge_fractions(4)
    node["disc"].require(source.meets(Disc(point, ZERO, ZERO)), "does not hold that eigenvalue")
    node.require(source.count <= sum(rows) + sum(columns), "accounts for too few eigenvalues (R5)")
    kind = "multiple" if source.count > 1 else source.kind
    sources[j] = replace(source, re=point, im=ZERO, radius=ZERO, real=True, kind=kind)


def _verify_disc(place: Node, source: VerifiedDisc, shift: Fraction | None) -> Piece:
    """R4: the claimed disc contains the image of its source."""
    disc = Disc(place["re"].number(), place["im"].number(), place["radius"].number())
    place.meter.charge_fractions(8, 4 * source.bits + disc.bits + length(shift or ZERO))
    image: Disc = source
    if shift is not None:
        square = source.re**2 + source.im**2 - source.radius**2
        place["of"].require(square > 0, "may hold an infinite eigenvalue (R4)")
        image = Disc(shift + source.re / square, -source.im / square, source.radius / square)
    room = Disc(disc.re, disc.im, disc.radius - image.radius)
    inside = room.radius >= 0 and room.meets(Disc(image.re, image.im, ZERO))
    place["radius"].require(inside, "does not cover the image of the reduced disc (R4)")
    place["count"].require(place["count"].integer() == source.count, f"must be {source.count}")
    place["kind"].choice(source.kind)
    real = source.real and disc.im == 0
    place["real"].require(place["real"].boolean() == real, f"must be {str(real).lower()}")
    return Piece(disc.re, disc.im, disc.radius, source.count, real)


def _verify_rest(
    claim: Node, rest: list[VerifiedDisc], discs: list[Piece], shift: Fraction | None
) -> Fraction | None:
    """R4: the eigenvalues that are not listed are infinite, or at least as large as the modulus returned."""
    count = sum(source.count for source in rest)
    claim["infinite"].require(claim["infinite"].integer() == count, f"must be {count}")
    claim["discs"].require(shift is not None or not rest, "must list every disc, as there is no shift")
    claim.meter.charge_fractions(len(rest) + len(discs))
    sizes = [source.farthest_from(ZERO, ZERO) for source in rest]
    if "beyond" not in claim:
        claim["infinite"].require(not any(sizes), "counts eigenvalues that are not proved infinite")
        return None
    beyond = claim["beyond"].positive()
    reach = beyond + abs(shift or ZERO)
    claim["beyond"].require(all(size * reach <= 1 for size in sizes), "is too large (R4)")
    inside = all(disc.farthest_from(ZERO, ZERO) < beyond for disc in discs)
    claim["beyond"].require(inside, "does not enclose every listed disc")
    return beyond


def _named(context: PolynomialContext, shift: Fraction | None) -> str:
    A, B = "AB" if context.is_pencil else "LR"
    size = context.n * context.degree
    companion = "" if context.is_pencil else f" of the {size} x {size} companion pencil Lv = zRv"
    if shift is None:
        return f"the matrix inverse({B}) {A}{companion}"
    return (
        f"the matrix inverse({A} - s{B}) {B}{companion}, with s = {exactly(shift)} and eigenvalues 1/(z - s)"
    )


def _describe(
    context: PolynomialContext, finite: Finite, verified: Spectrum, parts: dict[int, int]
) -> list[str]:
    listed, total = [verified.discs[j] for j in finite.discs], finite.reduced.n
    count = sum(source.count for source in listed)
    rest = (
        f"{total - count} infinite"
        if finite.beyond is None
        else f"{total - count} of modulus at least {exactly(finite.beyond)}, which may or may not be infinite"
    )
    sentences = [
        f"The {context.noun} is regular. With multiplicity it has {counted(total, 'eigenvalue')}: "
        f"{count} finite{'' if finite.beyond is None else ' and smaller'}, and {rest}."
    ]
    if not listed:
        return sentences
    sentences.append(
        f"Those {count} lie in {counted(len(listed), 'disjoint disc')}, each with exactly its stated count. "
        f"The largest radius is about {shown(max(up(disc.radius) for disc in finite.discs.values()))}."
    )
    sentences += _describe_vectors(context, verified, parts)
    if mus := [up(source.mu) for source in listed if source.mu is not None]:
        sentences.append(
            f"A simple eigenvalue is proved for {counted(len(mus), 'disc')}, with an approximate eigenpair "
            f"in Smale's sense of {finite.matrix}. The largest bound on its mu is about {shown(max(mus))}."
        )
    if multiple := sum(source.kind == "multiple" for source in listed):
        sentences.append(f"A single multiple eigenvalue is proved for {counted(multiple, 'disc')}.")
    if clusters := sum(source.kind == "cluster" and source.count > 1 for source in listed):
        sentences.append(
            f"Whether the eigenvalues are equal is left open for {counted(clusters, 'cluster')}."
        )
    if real := sum(disc.count for disc in finite.discs.values() if disc.real):
        sentences.append(f"The eigenvalues in the discs marked real, {real} in all, are real.")
    return sentences


def _describe_vectors(context: PolynomialContext, verified: Spectrum, parts: dict[int, int]) -> list[str]:
    if context.is_pencil:
        return [
            "Each disc's deflating subspace has a basis within the stated distance of its vectors. "
            + nearness([verified.discs[j].tilt for j in parts], "vector")
        ]
    n, tilts, sentences = context.n, [], []
    for j, part in parts.items():
        if verified.discs[j].count == 1:
            vector = verified.X.columns(verified.blocks[j].span).rows(slice(part * n, part * n + n))
            size = vector.frobenius_down()
            tilts.append(up(verified.discs[j].vector_radius / size) if size else Fraction(1))
    if tilts:
        sentences.append(
            f"For each disc of count 1, the stated part of its vector, of length {n}, is within the stated "
            f"distance of the line of the x with P(z)x = 0. {nearness(tilts, 'vector')}"
        )
    if len(tilts) < len(parts):
        sentences.append(
            "For each disc of a larger count, the stated parts of its vectors are within the stated distance "
            "of the columns of X in a minimal invariant pair (X, T), where T has the disc's eigenvalues."
        )
    return sentences
