"""An interval for the k-th eigenvalue of every Hermitian member: Theorems T3 to T5."""

from fractions import Fraction

from . import spectrum
from .context import Context, Spectrum
from .dyadic import Dyadic
from .forms import entries, positive_column
from .matrix import InputMatrix
from .node import Node
from .operator_witness import on_grid
from .regions import Piece
from .rounding import down, length, up


def hermitian_pieces(context: Context, general: Spectrum, witness: Node) -> list[Piece]:
    """One real piece for each eigenvalue, in increasing order."""
    intervals = intervals_in_order(general)
    balls = {name: matrix for name, matrix in context.matrices.items() if not matrix.is_exact}
    if balls:
        require_hermitian_midpoint(context, witness)
        moved = _weyl(context, balls, witness.keys("midpoint", *balls))
        intervals = [(max(a, c), min(b, d)) for (a, b), (c, d) in zip(intervals, moved, strict=True)]
    else:
        witness.keys().require(
            general.operator.has_real_spectrum, "needs Hermitian matrices, and a congruence for B"
        )
    return [Piece((low + high) / 2, Fraction(0), (high - low) / 2, 1, True) for low, high in intervals]


def require_hermitian_midpoint(context: Context, place: Node) -> None:
    """So that the statement is not empty, and covers the matrix that the caller has in mind."""
    for subject, whose in ((context, "the"), (context.expected, "the expected")):
        if subject is not None:
            centre = subject if subject.is_exact else _midpoint(subject, place)
            hermitian = all(matrix.is_hermitian for matrix in centre.matrices.values())
            place.require(hermitian, f"is about Hermitian members, but {whose} matrix is not Hermitian")
    # Different symbols can have the same enclosure.
    place.require(
        context.expected is None or context.expected.said_hermitian or not context.expected.symbolic,
        "is about Hermitian members, but the symbolic matrix is not known to be Hermitian",
    )


def intervals_in_order(verified: Spectrum) -> list[tuple[Fraction, Fraction]]:
    """T3."""
    verified.X.meter.charge_fractions(len(verified.discs))
    discs = sorted(verified.discs, key=lambda disc: disc.re)
    return [(disc.re - disc.radius, disc.re + disc.radius) for disc in discs for _ in range(disc.count)]


def _weyl(context: Context, balls: dict[str, InputMatrix], witness: Node) -> list[tuple[Fraction, Fraction]]:
    """T5, for a Hermitian midpoint. Its spectrum is a claim of its own, about matrices that we form."""
    nested = witness["midpoint"].keys("claim", "witness")
    nested["claim"]["type"].choice("spectrum")
    centre = _midpoint(context, nested)
    spectrum.verify(centre, nested["claim"], nested["witness"])
    verified = centre.require_spectrum(nested)

    L, eta = (None, Fraction(0)) if centre.B is None else _congruence(nested["witness"]["operator"], centre.B)
    shift, stretch = (_spread(witness[k], balls[k], L, eta) if k in balls else Fraction(0) for k in "AB")
    witness.require(stretch < 1, "does not prove every Hermitian B definite (T5)")
    intervals, divisors = intervals_in_order(verified), (1 - stretch, 1 + stretch)
    bits = length(shift) + length(stretch) + max(length(end) for ends in intervals for end in ends)
    witness.meter.charge_division(8 * context.n * bits, bits)
    return [
        (min((low - shift) / d for d in divisors), max((high + shift) / d for d in divisors))
        for low, high in intervals
    ]


def _midpoint(context: Context, place: Node) -> Context:
    section = {
        name: {"n": matrix.n, "re": matrix.rows("re"), "im": matrix.rows("im")}
        for name, matrix in context.matrices.items()
    }
    return Context(Node(section, place.place, context.meter))


def _congruence(operator: Node, B: InputMatrix) -> tuple[Dyadic, Fraction]:
    """L, and η ≥ ‖I − sL*BL‖. The operator witness has been verified, with this very η below 1."""
    b, L = on_grid(B, operator["b_grid"].exponent()), operator["congruence"].dyadic(B.n, B.n)
    product = (L.adjoint() @ (b.C @ L)).times(operator["sign"].integer())
    return L, product.distance_from_identity() + b.error * L.frobenius_up() ** 2


def _spread(node: Node, ball: InputMatrix, L: Dyadic | None, eta: Fraction) -> Fraction:
    """T4, for an η below 1."""
    node.keys("bound", "weights", "grid")
    weights, radii = positive_column(node["weights"], ball.n), ball.radii(node["grid"].exponent())
    largest = ball.norm * ((L.adjoint() @ L).operator_norm_up() if L and ball.norm else 1)
    if radii:
        if ball.norm:  # Then only the sum of the two perturbations is Hermitian.
            radii = (radii + radii.transpose()).times(Fraction(1, 2))
        sizes = L and L.moduli_up()
        image = radii @ weights if sizes is None else sizes.transpose() @ (radii @ (sizes @ weights))
        largest += max(up(y) / down(p) for y, p in zip(entries(image), entries(weights), strict=True))
    return node["bound"].require_at_least(up(largest / (1 - eta)), "T4")
