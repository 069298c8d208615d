"""The `jordan` claim: the Jordan blocks and the eigenvectors of multiple eigenvalues (J1 to J3)."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from .context import Context, Spectrum
from .dyadic import Dyadic
from .exact import exact_quotient
from .geometry import Disc
from .node import Node
from .rounding import counted, hypot_up, shown, up


class Structure(NamedTuple):
    sizes: list[int]
    radius: Fraction
    """Bounds the distance from the claimed vectors to a basis of the eigenspace."""


def verify(context: Context, claim: Node, witness: Node) -> list[str]:
    found, verified = verify_groups(context, claim, witness), context.require_spectrum(claim)
    return describe(verified, dict(enumerate(verified.discs)), found)


def verify_groups(context: Context, claim: Node, witness: Node) -> dict[int, Structure]:
    """What is proved, by the index of the disc."""
    verified = context.require_spectrum(claim)
    groups = claim.keys("type", "groups")["groups"].items()
    witness.keys("groups", *["exact_quotient"] * (bool(groups) and context.B is not None))
    evidence = witness["groups"].items(len(groups))
    if not groups:
        return {}
    claim.require(context.is_exact, "needs exact input")
    A, B = context.A, context.B
    matrix, denominator = A.cleared() if B is None else exact_quotient(witness["exact_quotient"], A, B)
    found = {}
    for group, own in zip(groups, evidence, strict=True):
        group.keys("blocks", "discs")
        own.keys("polynomial", "generators", "discs")
        sizes = [item.integer(1, context.n) for item in group["blocks"].items()]
        f = own["polynomial"].dyadic(1, range(2, context.n + 2))
        runs = sorted(Counter(sizes).items(), reverse=True)
        expansions = [
            _expansion(place, matrix, f, size, count)
            for place, (size, count) in zip(own["generators"].items(len(runs)), runs, strict=True)
        ]
        places = group["discs"].items()
        for place, help_ in zip(places, own["discs"].items(len(places)), strict=True):
            place.keys("disc", "vectors", "radius")
            help_.keys("re", "im", "combination", "pivots")
            j = place["disc"].integer(0, len(verified.discs) - 1)
            place["disc"].require(verified.discs[j].count == sum(sizes), "has another count than the blocks")
            root = _root(help_, f, denominator, verified.blocks[j].reach)
            found[j] = Structure(sizes, _verify_vectors(place, help_, expansions, root, len(sizes)))
    return found


def _expansion(node: Node, matrix: Dyadic, f: Dyadic, size: int, count: int) -> list[Dyadic]:
    """J1: the coefficients of V(z), highest first, for the generators of the blocks of one size."""
    images = node.dyadic(matrix.height, count)
    terms: list[Dyadic] = []
    for _ in range(size):
        vectors, terms = images, []
        for k in reversed(range(f.width)):  # Horner's rule, whose partial sums are the coefficients.
            multiple = vectors.times(*f.entry(0, k))
            terms.append(matrix @ terms[-1] + multiple if terms else multiple)
        images = terms.pop()
    node.require(images.is_zero(), "is not in the kernel of that power of the polynomial (J1)")
    return terms


def _root(node: Node, f: Dyadic, denominator: int, reach: Disc) -> Disc:
    """J2: a disc that holds a root of f, and that lies in the block's reach once it is scaled."""
    re, im = node["re"].dyadic_number(), node["im"].dyadic_number()
    value = slope = Dyadic.identity(1, node.meter).times(0)
    for k in reversed(range(f.width)):
        value, slope = value.times(re, im) + f.columns(slice(k, k + 1)), slope.times(re, im) + value
    node.require(not slope.is_zero(), "is a critical point of the polynomial (J2)")
    node.meter.note_length(value.bits + slope.bits + abs(value.exponent))
    node.meter.charge_fractions(8)
    radius = up((f.width - 1) * value.frobenius_up() / slope.frobenius_down())
    distance = Disc(re, im, radius).farthest_from(reach.re * denominator, reach.im * denominator)
    node.require(distance <= reach.radius * denominator, "is not near a root in the block's reach (J2)")
    return Disc(re, im, radius)


def _verify_vectors(
    place: Node, witness: Node, expansions: list[list[Dyadic]], root: Disc, count: int
) -> Fraction:
    """J3: the claimed vectors are near V(λ)·C, whose columns are therefore independent."""
    n = expansions[0][0].height
    vectors, C = place["vectors"].dyadic(n, count), witness["combination"].dyadic(count, count)
    modulus = up(hypot_up(root.re, root.im) + root.radius)
    difference, drift, start = vectors, Fraction(0), 0
    for leading, *others in expansions:
        value, size, slope = leading, leading.frobenius_up(), Fraction(0)
        for term in others:
            value = value.times(root.re, root.im) + term
            place.meter.charge_fractions(2, value.bits + abs(value.exponent))
            size, slope = up(size * modulus + term.frobenius_up()), up(slope * modulus + size)
        rows = C.rows(slice(start, start + leading.width))
        difference, start = difference - value @ rows, start + leading.width
        drift += root.radius * slope * rows.frobenius_up()
    radius = place["radius"].require_at_least(difference.frobenius_up() + drift, "J3")
    pivots = [item.integer(0, n - 1) for item in witness["pivots"].items(count)]
    selection = Dyadic([[int(i == pivot) for i in range(n)] for pivot in pivots], None, 0, n, place.meter)
    independent = (selection @ vectors).distance_from_identity() + radius < 1
    witness["pivots"].require(independent, "do not prove the eigenvectors independent (J3)")
    return radius


def describe(verified: Spectrum, discs: Mapping[int, Disc], found: dict[int, Structure]) -> list[str]:
    """`discs` has the discs that the reader knows, by their indices in the spectrum."""
    sentences, places = [], {j: place for place, j in enumerate(discs)}
    for j, (sizes, _) in sorted(found.items()):
        listed = ", ".join(map(str, sorted(sizes, reverse=True)))
        sentences.append(
            f"The eigenvalue of disc {places[j]}, {_location(discs[j])}, is "
            f"{'defective' if max(sizes) > 1 else 'semisimple'}: it has "
            f"{counted(len(sizes), 'Jordan block')}, of size{'s' * (len(sizes) > 1)} {listed}."
        )
    if found:
        radius = shown(max(up(structure.radius) for structure in found.values()))
        sentences.append(
            f"Each of those has a basis of eigenvectors within about {radius} of its stated vectors. In the "
            "pivot rows, that basis is within less than 1 of the identity."
        )
    if verified.operator.has_real_spectrum:
        sentences.append("Every Jordan block has size 1, as the problem is equivalent to a Hermitian one.")
    elif left := sum(verified.discs[j].count > 1 and j not in found for j in discs):
        sentences.append(f"The Jordan blocks are left open for {counted(left, 'disc')}.")
    else:
        sentences.append("The eigenvalue of every other disc is simple.")
    return sentences


def _location(disc: Disc) -> str:
    """A disc may be wide, so its centre alone would mislead."""
    centre = shown(disc.re, 10)
    if disc.im:
        centre += f" {'-' if disc.im < 0 else '+'} {shown(abs(disc.im), 10)}i"
    return f"with a radius of about {shown(up(disc.radius))} and a centre near {centre}"
