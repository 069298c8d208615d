"""The `pair` claim for a sparse matrix: one simple eigenpair, by Theorems L7 and N2."""

from collections.abc import Iterator
from fractions import Fraction

from ..node import Node
from ..rounding import down, hypot_down, shown, sqrt_up, up
from .bounds import newton_step
from .context import SparseContext
from .factor import Term, factor_error
from .matrix import Integers, inner_product


def verify(context: SparseContext, claim: Node, witness: Node) -> list[str]:
    claim.keys("type", "re", "im", "radius", "real", "vector", "vector_radius", "mu")
    witness.keys("grid", "norm", "left", "shift", "factor")
    n = context.n
    claim.require(n >= 2 and context.B is None, "needs a matrix of size 2 or more, and no pencil")
    re, im = claim["re"].dyadic_number(), claim["im"].dyadic_number()
    w, u = claim["vector"].dyadic(1, n), witness["left"].dyadic(1, n)
    claim.require(not (w.is_zero() or u.is_zero()), "needs vectors that are not zero")
    A, rho = context.A.rounded(witness["grid"].exponent(), [0] * n)
    nu = witness["norm"].require_at_least(A.frobenius_up() + sqrt_up(Fraction(n)) * rho, "the Frobenius norm")
    witness["norm"].positive()

    r = up((A.times(w) - w.times(re, im)).frobenius_up() / w.frobenius_down() + rho)
    d = r + up((A.adjoint().times(u) - u.times(re, -im)).frobenius_up() / u.frobenius_down() + rho)
    cosine = down(hypot_down(*inner_product(u, w)) / (u.frobenius_up() * w.frobenius_up()))
    sigma = down(cosine * (_second_singular_value(witness, A, re, im) - rho - d) - d)
    claim.require(sigma > 0, "the least singular value is not proved positive (L7)")
    S = up(1 / sigma)

    beta = newton_step(r, S, nu)
    claim.require(8 * beta * S <= 1, "the residual is too large for an approximate eigenpair (N2)")
    reach = up(Fraction(111, 100) * beta)
    radius = claim["radius"].require_at_least(reach, "N2")
    claim["radius"].require((radius + reach) * S < Fraction(3, 4), "may reach another eigenvalue (N2)")
    vector_radius = claim["vector_radius"].require_at_least(up(reach * w.frobenius_up() / nu), "N2")
    mu = claim["mu"].require_at_least(up(Fraction(4, 3) * nu * S), "N2")
    if real := claim["real"].boolean():
        claim["real"].require(im == 0 and context.A.is_real, "needs a real matrix and a real centre (S6)")
    centre = shown(re, 15) + (f" {'-' if im < 0 else '+'} {shown(abs(im), 15)}i" if im else "")
    return [
        f"For {'this matrix' if context.is_exact else 'every member of the ball'}, the stated disc, with "
        f"centre about {centre} and radius about {shown(radius)}, holds exactly one eigenvalue, which is "
        f"simple{' and real' if real else ''}.",
        "It has an eigenvector within the stated distance of the vector, which is about "
        f"{shown(up(vector_radius) / w.frobenius_down())} times the vector's length.",
        "The centre and the vector are an approximate eigenpair in Smale's sense. "
        f"The bound on mu is about {shown(mu)}.",
    ]


def _second_singular_value(witness: Node, A: Integers, re: Fraction, im: Fraction) -> Fraction:
    """A lower bound on the second least singular value of A − (re + i·im)."""
    n, shift = A.n, witness["shift"].dyadic_number()
    terms: list[Term] = [
        (Fraction(1), A.exponent, _doubled(A.entries(), n)),
        (-re, 0, _doubled(((i, i, 1, 0) for i in range(n)), n)),
        (-im, 0, _doubled(((i, i, 0, 1) for i in range(n)), n)),
        (-shift, 0, ((i, i, 1, 0) for i in range(2 * n))),
    ]
    count, error = factor_error(witness["factor"], 2 * n, terms, 6 * len(A.places) + 14 * n, A.bits)
    witness["factor"].require(count <= n + 1, f"must have at most {n + 1} negative signs (L7)")
    return (shift - error) / 2


def _doubled(entries: Iterator[tuple[int, int, int, int]], n: int) -> Iterator[tuple[int, int, int, int]]:
    """Summands of [[M + M*, ·], [M − M*, −M − M*]], from the entries of M."""
    for i, j, re, im in entries:
        yield from ((i, j, re, im), (n + i, j, re, im), (n + i, n + j, -re, -im))
        yield from ((j, i, re, -im), (n + j, i, -re, im), (n + j, n + i, -re, im))
