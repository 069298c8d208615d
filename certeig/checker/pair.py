"""The `pair` claim: one simple eigenpair, by Theorems N2 and N3."""

from fractions import Fraction

from .context import Context
from .dyadic import Dyadic
from .node import Node
from .rounding import hypot_up, shown, up


def verify(context: Context, claim: Node, witness: Node) -> list[str]:
    claim.keys("type", "re", "im", "radius", "real", "vector", "vector_radius", "mu")
    witness.keys("operator", "norm", "border", "inverse", optional=("kernel",))
    claim.require(context.n >= 2, "needs a matrix of size 2 or more")
    re, im, w = claim["re"].dyadic_number(), claim["im"].dyadic_number(), claim["vector"].dyadic(context.n, 1)
    claim["vector"].require(not w.is_zero(), "must not be zero")
    operator = context.operator(witness["operator"])
    nu = witness["norm"].require_at_least(operator.nu, "the Frobenius norm")
    shifted = operator.C.plus_diagonal(-re, -im)
    S = _inverse_sigma(witness, shifted, w, operator.error)

    r = up((shifted @ w).frobenius_up() / w.frobenius_down() + operator.error)
    turn = up(nu * r * S)
    beta = hypot_up(r + turn, turn)
    claim.require(8 * beta * S <= 1, "the residual is too large for an approximate eigenpair (N2)")
    rho = up(Fraction(111, 100) * beta)
    if "kernel" in witness:
        _verify_null_vector(context, witness["kernel"])
        claim.require(re == im == 0, "must have the centre 0 if there is a kernel")
    radius = claim["radius"].require_at_least(Fraction(0) if "kernel" in witness else rho, "N2")
    claim["radius"].require((radius + rho) * S < Fraction(3, 4), "may reach another eigenvalue (N2)")
    vector_radius = claim["vector_radius"].require_at_least(up(rho * w.frobenius_up() / nu), "N2")
    mu = claim["mu"].require_at_least(up(Fraction(4, 3) * nu * S), "N2")
    if real := claim["real"].boolean():
        claim["im"].require(im == 0, "must be 0 in a real disc")
        claim["real"].require(
            operator.proves_real(one_eigenvalue=True) or not radius, "does not follow from S6"
        )

    tilt = up(vector_radius) / w.frobenius_down()
    centre = shown(re, 15) + (f" {'-' if im < 0 else '+'} {shown(abs(im), 15)}i" if im else "")
    return [
        f"The stated disc, with centre about {centre} and radius about {shown(radius)}, holds exactly one "
        f"eigenvalue, which is simple{' and real' if real else ''}.",
        "It has an eigenvector within the stated distance of the vector, which is about "
        f"{shown(tilt)} times the vector's length{', and so says nothing' * (tilt >= 1)}.",
        "The centre and the vector are an approximate eigenpair in Smale's sense. "
        f"The bound on mu is about {shown(mu)}.",
        *(["B is invertible."] if context.B is not None else []),
    ]


def _verify_null_vector(context: Context, node: Node) -> None:
    """0 is an eigenvalue. N2 leaves room for only one so near the centre, so it is the one."""
    node.require(context.B is None and context.A.is_exact, "needs an exact matrix and no B")
    vector = node.dyadic(context.n, 1)
    node.require(not vector.is_zero() and (context.A.cleared()[0] @ vector).is_zero(), "is not a null vector")


def _inverse_sigma(witness: Node, shifted: Dyadic, w: Dyadic, error: Fraction) -> Fraction:
    """N3: an upper bound on 1/σ for every matrix within `error` of `shifted`."""
    n, t = w.height, witness["border"].dyadic_number()
    witness["border"].require(t > 0, "must be positive")
    Z = witness["inverse"].dyadic(n + 1, n + 1)
    g = up((Z @ bordered(shifted, w.times(t))).distance_from_identity() + error * Z.frobenius_up())
    witness["inverse"].require(g < 1, f"is not an approximate inverse: g is {shown(g)} (N3)")
    return up(Z.rows(slice(n)).columns(slice(n)).frobenius_up() + g * Z.frobenius_up() / (1 - g))


def bordered(corner: Dyadic, border: Dyadic) -> Dyadic:
    """[[corner, −border], [border*, 0]]."""
    exponent = min(corner.exponent, border.exponent)
    corner, border = corner.on_grid(exponent), border.on_grid(exponent)
    x, y = ([row[0] for row in part] for part in (border.re, border.imaginary_rows()))
    re = [[*row, -entry] for row, entry in zip(corner.re, x, strict=True)] + [[*x, 0]]
    im = [[*row, -entry] for row, entry in zip(corner.imaginary_rows(), y, strict=True)]
    im.append([*(-entry for entry in y), 0])
    return Dyadic(re, im if corner.im or border.im else None, exponent, len(re), corner.meter)
