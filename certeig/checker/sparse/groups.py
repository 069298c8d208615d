"""The `groups` claim: consecutive eigenvalues with their indices and vectors (L3 to L6)."""

from fractions import Fraction
from itertools import pairwise
from operator import lshift

from ..dyadic import Dyadic
from ..node import Node
from ..rounding import shown, sqrt_up, up
from .bounds import smale_excess
from .context import Scaled, SparseContext
from .counts import numbered
from .matrix import inner_product


class _Group:
    """At least `count` eigenvalues lie in [low, high], by Theorem L3."""

    def __init__(self, context: SparseContext, claim: Node, witness: Node, first: int) -> None:
        pencil = context.require_hermitian(claim)
        self.claim = claim.keys("count", "centre", "radius", "vectors", "vector_radius", optional=["mu"])
        witness.keys("values", optional=["kernel", "pivots"])
        self.first, self.count = first, claim["count"].integer(1, context.n - first)
        self.centre = claim["centre"].number()
        self.values = [node.dyadic_number() for node in witness["values"].items(self.count)]
        claim.meter.charge_fractions(self.count)
        self.vectors = _rows(claim["vectors"].dyadic(self.count, context.n))
        bounds = pencil.sizes.group(self.centre, self.values, *_residual(pencil, self.vectors, self.values))
        if bounds is None:
            claim["vectors"].reject("are not proved independent (L3)")
        reach, self.eta = bounds
        self.low, self.high = self.centre - reach, self.centre + reach
        if "kernel" in witness or "pivots" in witness:
            _verify_kernel(context, witness, self.centre, self.count)
            reach = Fraction(0)
        self.radius = claim["radius"].require_at_least(reach, "L3")
        self.reach = reach


def _rows(matrix: Dyadic) -> list[Dyadic]:
    return [matrix.rows(slice(k, k + 1)) for k in range(matrix.height)]


def _residual(pencil: Scaled, vectors: list[Dyadic], values: list[Fraction]) -> tuple[Fraction, Fraction]:
    """‖AX − BX·diag(values)‖_F and ‖I − X*BX‖_F, for X = D⁻¹·vectors."""
    largest, meter = max(pencil.scales), pencil.A.meter
    shifts, X = [largest - scale for scale in pencil.scales], []
    for w in vectors:
        meter.allocate(2 * w.width, w.bits + max(shifts))
        re, *im = ([list(map(lshift, part[0], shifts))] for part in w.parts)
        X.append(Dyadic(re, im[0] if im else None, w.exponent - largest, w.width, meter))
    residual = gram = Fraction(0)
    for j, (x, value) in enumerate(zip(X, values, strict=True)):
        image = pencil.B.times(x)
        residual += (pencil.A.times(x) - image.times(value)).frobenius_up() ** 2
        for i, other in enumerate(X):
            real, imaginary = inner_product(other, image)
            gram += up(abs(real - (i == j))) ** 2 + up(abs(imaginary)) ** 2
    return sqrt_up(residual), sqrt_up(gram)


def _verify_kernel(context: SparseContext, witness: Node, centre: Fraction, count: int) -> None:
    """Lemma L6."""
    node = witness["kernel"]
    node.require(context.is_exact, "needs an exact matrix")
    kernel = node.dyadic(count, context.n)
    pivots = [pivot.integer(0, context.n - 1) for pivot in witness["pivots"].items(count)]
    is_diagonal = all(
        bool(row[p]) == (i == j) for i, row in enumerate(kernel.re) for j, p in enumerate(pivots)
    )
    node.require(kernel.im is None and is_diagonal, "must be real, and diagonal and invertible at the pivots")
    A, a = context.A.cleared()
    B, b = (None, 1) if context.B is None else context.B.cleared()
    for x in _rows(kernel):
        right = (x if B is None else B.times(x)).times(a * centre.numerator)
        node.require((A.times(x).times(b * centre.denominator) - right).is_zero(), "is not a kernel (L6)")


def verify(context: SparseContext, claim: Node, witness: Node) -> list[str]:
    claim.keys("type", "first", "groups")
    first = end = claim["first"].integer(0, context.n - 1)
    nodes, groups = claim["groups"].items(), []
    claim["groups"].require(bool(nodes), "must not be empty")
    for node, own in zip(nodes, witness.keys("groups")["groups"].items(len(nodes)), strict=True):
        groups.append(_Group(context, node, own, end))
        end += groups[-1].count
    for group, following in pairwise(groups):
        following.claim.require(group.high < following.low, "is not above the group before it (L3)")
    room = context.order.gap(first, end - first, groups[0].low, groups[-1].high)
    claim.require(room is None or room > 0, "the cuts do not show that no eigenvalue is missed (L3)")
    for group in groups:
        context.order.add_range(
            group.first, group.count, group.centre - group.reach, group.centre + group.reach
        )
    return [_verify_vectors(context, group) for group in groups]


def _verify_vectors(context: SparseContext, group: _Group) -> str:
    claim, order, span = group.claim, context.order, (group.first, group.count)
    sizes = context.require_hermitian(claim).sizes
    gap = order.gap(*span, min(group.values), max(group.values))
    radius = claim["vector_radius"].require_at_least(sizes.vector_radius(group.eta, gap), "L4")
    tilt = up(radius / min(vector.frobenius_down() for vector in group.vectors))
    words = (
        f"{numbered(*span)} within about {shown(group.radius)} of the stated centre, about "
        f"{shown(group.centre, 17)}. Each stated vector is within about {shown(tilt)} times its length of a "
        "basis vector of the eigenspace."
    )
    if "mu" not in claim:
        return words
    claim["mu"].require(group.count == 1, "needs a count of 1")
    S, nu = sizes.condition(order.gap(*span, group.low, group.high))
    mu = claim["mu"].require_at_least(up(S * nu), "L5")
    claim.require(smale_excess(S, nu, group.radius, tilt) <= 1, "is not an approximate eigenpair by S5")
    return f"{words} They are an approximate eigenpair in Smale's sense, with mu at most about {shown(mu)}."
