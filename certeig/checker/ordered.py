"""An interval for the k-th eigenvalue of every Hermitian member: Theorems T3 to T5."""

from fractions import Fraction

from . import spectrum
from .context import Context, Spectrum
from .dyadic import Dyadic
from .matrix import InputMatrix
from .node import Node
from .operator_witness import on_grid
from .regions import Piece
from .rounding import down, length, up


def hermitian_pieces(context: Context, general: Spectrum, witness: Node) -> list[Piece]:
    """One real piece for each eigenvalue, in increasing order."""
    intervals = _intervals(general)
    balls = {name: matrix for name, matrix in context.matrices.items() if not matrix.is_exact}
    if balls:
        if expected := context.expected:
            hermitian = all(m.is_hermitian for m in _midpoint(expected, witness).matrices.values())
            witness.require(hermitian, "is about Hermitian members, but the expected matrix is not Hermitian")
            # Different symbols can have the same enclosure.
            witness.require(
                expected.said_hermitian or not expected.symbolic,
                "is about Hermitian members, but the symbolic matrix is not known to be Hermitian",
            )
        moved = _weyl(context, balls, witness.keys("midpoint", *balls))
        intervals = [(max(a, c), min(b, d)) for (a, b), (c, d) in zip(intervals, moved, strict=True)]
    else:
        _require_hermitian(general, witness.keys())
    return [Piece((low + high) / 2, Fraction(0), (high - low) / 2, 1, True) for low, high in intervals]


def _require_hermitian(verified: Spectrum, place: Node) -> None:
    place.require(verified.operator.has_real_spectrum, "needs Hermitian matrices, and a congruence for B")


def _intervals(verified: Spectrum) -> list[tuple[Fraction, Fraction]]:
    """T3."""
    verified.X.meter.charge_fractions(len(verified.discs))
    discs = sorted(verified.discs, key=lambda disc: disc.re)
    return [(disc.re - disc.radius, disc.re + disc.radius) for disc in discs for _ in range(disc.count)]


def _weyl(context: Context, balls: dict[str, InputMatrix], witness: Node) -> list[tuple[Fraction, Fraction]]:
    """T5. The midpoint's spectrum is verified as a claim of its own, about matrices that we form."""
    nested = witness["midpoint"].keys("claim", "witness")
    nested["claim"]["type"].choice("spectrum")
    centre = _midpoint(context, nested)
    spectrum.verify(centre, nested["claim"], nested["witness"])
    verified = centre.require_spectrum(nested)
    _require_hermitian(verified, nested)

    L, eta = (None, Fraction(0)) if centre.B is None else _congruence(nested["witness"]["operator"], centre.B)
    shift, stretch = (_spread(witness[k], balls[k], L, eta) if k in balls else Fraction(0) for k in "AB")
    witness.require(stretch < 1, "does not prove every Hermitian B definite (T5)")
    intervals, divisors = _intervals(verified), (1 - stretch, 1 + stretch)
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
    """|L|, and η ≥ ‖I − sL*BL‖. The operator witness has been verified, with this very η below 1."""
    b, L = on_grid(B, operator["b_grid"].exponent()), operator["congruence"].dyadic(B.n, B.n)
    product = (L.adjoint() @ (b.C @ L)).times(operator["sign"].integer())
    return L.moduli_up(), product.distance_from_identity() + b.error * L.frobenius_up() ** 2


def _spread(node: Node, ball: InputMatrix, L: Dyadic | None, eta: Fraction) -> Fraction:
    """T4."""
    node.keys("bound", "weights", "grid")
    weights, radii = node["weights"].dyadic(ball.n, 1), ball.radii(node["grid"].exponent())
    node["weights"].require(weights.im is None and all(p > 0 for (p,) in weights.re), "must be positive")
    if radii is None or eta >= 1:
        node.reject("needs radii, and a definite B (T4)")
    image = radii @ weights if L is None else L.transpose() @ (radii @ (L @ weights))
    largest = max(up(image.entry(i, 0)[0]) / down(weights.entry(i, 0)[0]) for i in range(ball.n))
    return node["bound"].require_at_least(up(largest / (1 - eta)), "T4")
