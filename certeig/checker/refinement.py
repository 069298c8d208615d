"""The `refinement` claim: finer discs for a ball than those of its `spectrum` claim (Theorem B6)."""

from fractions import Fraction
from itertools import accumulate, pairwise

from .context import Context
from .geometry import overlapping_pair
from .gershgorin import Similarity, similarity_keys
from .node import Node
from .regions import Piece
from .rounding import counted, shown, up


def verify(context: Context, claim: Node, witness: Node) -> list[str]:
    claim.keys("type", "discs", "vectors")
    witness.keys("discs", *similarity_keys(context))
    n, coarse = context.n, context.require_spectrum(claim)
    places = claim["discs"].items()
    pieces = [_read_piece(place, n) for place in places]
    edges = [0, *accumulate(piece.count for piece in pieces)]
    claim["discs"].require(edges[-1] == n > 0, f"the counts must add up to {n}, which must not be 0")
    if pair := overlapping_pair(pieces, context.meter):
        claim["discs"].reject(f"discs {pair[0]} and {pair[1]} overlap")

    X = claim["vectors"].dyadic(n, n)
    similarity, ratios = Similarity(context, witness, X), []
    is_real = all(matrix.is_real for matrix in context.matrices.values())
    proofs = witness["discs"].items(len(places))
    for place, piece, proof, ends in zip(places, pieces, proofs, pairwise(edges), strict=True):
        if "vector_radius" in place:
            shift = proof.keys("shift")["shift"].limited_integer("max_exponent", least=0)
            error = similarity.isolate(place, piece, slice(*ends), shift)
            vector_radius = place["vector_radius"].require_at_least(error, "B6")
            shortest = min(X.columns(slice(j, j + 1)).frobenius_down() for j in range(*ends))
            ratios.append(up(up(vector_radius) / shortest))
            by_symmetry = is_real and piece.count == 1 and piece.im == 0
            place["real"].require(by_symmetry or not piece.real, "does not follow from S6")
        else:
            kept = coarse.discs[proof.keys("kept")["kept"].integer(0, len(coarse.discs) - 1)]
            place.require(piece == kept.piece(), "must be the disc of the spectrum that it names")
    context.refinement = pieces
    return _describe(pieces, ratios)


def _describe(pieces: list[Piece], ratios: list[Fraction]) -> list[str]:
    """A certificate may scale its vectors at will, so `ratios` has each vector radius over their length."""
    sentences = [
        f"All eigenvalues also lie in a second list of {counted(len(pieces), 'disjoint disc')}, each with "
        f"exactly its stated count. The largest radius is about {shown(max(up(p.radius) for p in pieces))}.",
        "Those that are marked real hold real eigenvalues.",
    ]
    if ratios:
        sentences.append(
            "Each that has a vector radius has a basis of its invariant subspace within that distance of its "
            f"vectors. The distance is at most about {shown(max(ratios))} times a vector's length."
        )
    return sentences


def _read_piece(place: Node, n: int) -> Piece:
    place.keys("re", "im", "radius", "count", "real", optional=["vector_radius"])
    re, im, radius = place["re"].number(), place["im"].number(), place["radius"].nonnegative()
    return Piece(re, im, radius, place["count"].integer(1, n), place["real"].boolean())
