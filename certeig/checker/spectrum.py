"""The `spectrum` claim: disjoint discs that hold all the eigenvalues."""

from fractions import Fraction
from itertools import accumulate, pairwise

from .blocks import Block, inverse_defect, read_shape, verify_blocks
from .context import Context, Spectrum, VerifiedDisc
from .exact import verify_exact
from .geometry import Disc, overlapping_pair
from .node import Node
from .operator_witness import Operator
from .rounding import counted, nearness, shown, sqrt_up, up

_DISC_KEYS = ("re", "im", "radius", "count", "vector_radius", "real", "kind")


def verify(context: Context, claim: Node, witness: Node) -> list[str]:
    claim.keys("type", "discs", "vectors")
    witness.keys("operator", "inverse", "blocks", optional=["radical", "kernels", "exact_quotient"])
    n = context.n
    places = [place.keys(*_DISC_KEYS, optional=["mu"]) for place in claim["discs"].items()]
    edges = [0, *accumulate(place["count"].integer(1, n) for place in places)]
    claim["discs"].require(edges[-1] == n, f"the counts add up to {edges[-1]}, not to {n}")
    discs = [
        Disc(place["re"].number(), place["im"].number(), place["radius"].nonnegative()) for place in places
    ]
    if pair := overlapping_pair(discs, context.meter):
        claim["discs"].reject(f"discs {pair[0]} and {pair[1]} overlap")

    X, Y = claim["vectors"].dyadic(n, n), witness["inverse"].dyadic(n, n)
    spans = [slice(*pair) for pair in pairwise(edges)]
    shapes = list(map(read_shape, witness["blocks"].items(len(discs)), spans))
    operator = context.operator(witness["operator"])
    g = inverse_defect(witness["inverse"], X, Y)
    blocks = verify_blocks(witness["blocks"], shapes, operator, X, Y, g)
    single = verify_exact(witness, context.A, context.B, discs, blocks)

    verified = [
        _verify_disc(places[j], discs[j], block, single.get(j), operator) for j, block in enumerate(blocks)
    ]
    context.spectrum = Spectrum(verified, blocks, operator, X, Y, g)
    return _describe(verified, context)


def _verify_disc(
    place: Node, disc: Disc, block: Block, single: Disc | None, operator: Operator
) -> VerifiedDisc:
    """Steps 3 to 5 for one disc. If S7 or S8 leaves it one distinct eigenvalue, `single` holds that."""
    count, kind = block.span.stop - block.span.start, place["kind"].choice("simple", "multiple", "cluster")
    proved = single or block.eigenvalue_disc()
    place["radius"].require_at_least(proved.farthest_from(disc.re, disc.im), "S3")
    vector_radius = place["vector_radius"].require_at_least(block.vector_error(), "S3")
    if kind == "multiple":
        place["kind"].require(count >= 2 and single is not None, "needs a count of 2 or more, and S7 or S8")
    if real := place["real"].boolean():
        place["im"].require(disc.im == 0, "must be 0 in a real disc")
        by_symmetry = operator.proves_real(one_eigenvalue=count == 1 or single is not None)
        place["real"].require(by_symmetry or proved.radius == 0, "does not follow from S6")
    if count == 1:
        tilt = up(vector_radius) / block.least_x
    else:  # As U_J X_J = I, no singular value of X_J is below 1/‖U_J‖.
        tilt = sqrt_up(Fraction(count)) * up(vector_radius) * up(block.b / block.kappa)
    mu = S = None
    if kind == "simple":
        place["count"].require(count == 1, "must be 1 in a simple disc")
        S = _verify_basin(place, block, operator.nu, disc.radius, tilt)
        mu = place["mu"].require_at_least(up(operator.nu * S), "S5")
    else:
        place.require("mu" not in place, "has a mu, but is not simple")
    return VerifiedDisc(disc.re, disc.im, disc.radius, count, kind, real, vector_radius, mu, S, up(tilt))


def _verify_basin(place: Node, block: Block, nu: Fraction, radius: Fraction, t: Fraction) -> Fraction:
    """S4 and S5: the centre and the vector are an approximate eigenpair. Returns S, which is 0 if n = 1."""
    S = block.inverse_sigma()
    if S is None:
        place.reject("the condition number is not bounded (S4)")
    within = 2 * t <= 1 and 25 * S**2 * (up(radius) ** 2 + up(Fraction(21, 20) * nu * t) ** 2) <= 1
    place.require(S == 0 or within, "the radii are too large for an approximate eigenpair (S5)")
    return S


def _describe(discs: list[VerifiedDisc], context: Context) -> list[str]:
    if not discs:
        return ["There are no eigenvalues."]
    sentences = [
        f"All eigenvalues lie in {counted(len(discs), 'disjoint disc')}, each with exactly its stated count. "
        f"The largest radius is about {shown(max(up(disc.radius) for disc in discs))}.",
        "Each disc's invariant subspace has a basis within the stated distance of its vectors. "
        + nearness([disc.tilt for disc in discs], "vector"),
    ]
    if mus := [up(disc.mu) for disc in discs if disc.mu is not None]:
        sentences.append(
            "A simple eigenvalue, with an approximate eigenpair in Smale's sense, is proved for "
            f"{counted(len(mus), 'disc')}. The largest bound on mu is about {shown(max(mus))}."
        )
    if multiple := sum(disc.kind == "multiple" for disc in discs):
        sentences.append(f"A single multiple eigenvalue is proved for {counted(multiple, 'disc')}.")
    if clusters := sum(disc.kind == "cluster" and disc.count > 1 for disc in discs):
        sentences.append(
            f"Whether the eigenvalues are equal is left open for {counted(clusters, 'cluster')}."
        )
    if real := sum(disc.count for disc in discs if disc.real):
        sentences.append(f"The eigenvalues in the discs marked real, {real} in all, are real.")
    if context.B is not None:
        sentences.append("B is invertible.")
    return sentences
