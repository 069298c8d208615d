"""Steps 1 to 3 of a `spectrum` claim: Theorems S1 to S4, from X, Y and the blocks of Λ."""

from dataclasses import dataclass
from fractions import Fraction

from .dyadic import Dyadic
from .geometry import Disc, Gaps, overlapping_pair
from .limits import multiplication_cost
from .node import Node
from .operator_witness import Operator
from .rounding import down, magnitude, scaled, shown, sqrt_up, up


@dataclass(frozen=True)
class Shape:
    """A block Λ_J = c_J + N_J, with the constants of its fitted norm."""

    span: slice
    """Its columns in X, and its rows in Y."""
    reach: Disc
    """D(c_J, a_J)."""
    offset: Dyadic | None
    rho: Fraction
    kappa: Fraction
    far_rho: Fraction
    far_kappa: Fraction
    """A second fit, for the block as a neighbour of others."""


@dataclass(frozen=True)
class Block(Shape):
    """A block for which S3 holds, with upper bounds on the quantities of these names there."""

    x: Fraction
    b: Fraction
    r: Fraction
    q: Fraction
    m: Fraction
    omega: Fraction
    inverse_gap: Fraction
    """An upper bound on every 1/γ_KJ."""
    least_x: Fraction = Fraction(0)
    """A lower bound on ‖X_J‖_F."""

    def eigenvalue_disc(self) -> Disc:
        """S3(1)."""
        return Disc(self.reach.re, self.reach.im, up(self.rho + self.b * self.omega))

    def mean_disc(self) -> Disc:
        """S3(3)."""
        re, im = self.offset.trace() if self.offset else (Fraction(0), Fraction(0))
        width = self.span.stop - self.span.start
        return Disc(self.reach.re + re / width, self.reach.im + im / width, up(self.b * self.omega))

    def vector_error(self) -> Fraction:
        """S3(2)."""
        return up(self.kappa * self.omega * self.m)

    def inverse_sigma(self) -> Fraction | None:
        """S4: an upper bound on 1/σ* for a block of width 1, or None if the theorem does not apply."""
        f = up(1 + self.b * self.omega * self.inverse_gap)
        return up(f * self.m / (1 - up(f * self.q))) if self.offset is None and up(f * self.q) < 1 else None


def read_shape(node: Node, span: slice) -> Shape:
    width = span.stop - span.start
    wide_keys = ("offset", "rho", "powers") if width > 1 else ()
    node.keys("re", "im", "reach", *wide_keys, optional=["far_rho"] if wide_keys else [])
    reach = Disc(node["re"].dyadic_number(), node["im"].dyadic_number(), node["reach"].positive())
    if width == 1:
        return Shape(span, reach, None, *[Fraction(0), Fraction(1)] * 2)
    offset, powers = node["offset"].dyadic(width, width), node["powers"].integer(1, width)

    def fit(key: str) -> tuple[Fraction, Fraction]:
        rho = node[key].positive()
        with node.limited():
            kappa = _fitted_norm(offset, down(rho), powers)
        if kappa is None:
            node[key].reject("is too small for the last power of the offset (S2)")
        return rho, kappa

    near = fit("rho")
    return Shape(span, reach, offset, *near, *(fit("far_rho") if "far_rho" in node else near))


def _fitted_norm(N: Dyadic, rho: Fraction, powers: int) -> Fraction | None:
    """S2: κ, or None if ‖N^P‖ ≤ ρ^P is not proved. Both remain valid for any larger ρ."""
    # The loop runs on N/2^e with 2^e ≈ ρ, so that its numbers do not depend on the scale.
    unit = scaled(1, -magnitude(rho))
    N, rho = N.times(unit).trimmed(), rho * unit
    size = N.frobenius_up()
    growth = max(magnitude(size) + 3, 0) if size else 0
    if powers > 1:
        N.meter.limits.require("max_exponent", powers * growth)
        N.meter.foresee((powers - 1) * N.width**3 * multiplication_cost(N.bits, N.bits))
    power, error, rho_power, kappa = N, Fraction(0), rho, Fraction(1)
    for p in range(1, powers):
        kappa = max(kappa, up((power.operator_norm_up() + error) / rho_power))
        power, error, rho_power = N @ power, up(error * size), down(rho_power * rho)
        # Each further power multiplies error/ρ^p by at most 2^growth, so it ends negligible.
        grid = magnitude(rho_power) - (powers - p - 1) * growth - 2 * N.width.bit_length() - 40
        if grid > power.exponent:
            power, error = power.on_grid(grid), error + scaled(N.width, grid)
    return kappa if power.operator_norm_up() + error <= rho_power else None


def inverse_defect(node: Node, X: Dyadic, Y: Dyadic) -> Fraction:
    """S1: g ≥ ‖I − YX‖ with g < 1."""
    g = (Y @ X).distance_from_identity()
    node.require(g < 1, f"is not an approximate inverse of the vectors: g is {shown(g)} (S1)")
    return g


def _residuals(operator: Operator, X: Dyadic, shapes: list[Shape]) -> tuple[list[Fraction], ...]:
    """x_J, r_J and a lower bound on ‖X_J‖_F. Everything is transposed, so that a block is a run of rows."""
    vectors, images = X.transpose(), (operator.C @ X).transpose()
    spread = (operator.radii @ X.moduli_up()).transpose() if operator.radii else None
    xs, rs, least_xs = [], [], []
    for shape in shapes:
        own = vectors.rows(shape.span)
        residual = images.rows(shape.span) - own.times(shape.reach.re, shape.reach.im)
        if shape.offset:
            residual -= shape.offset.transpose() @ own
        from_radii = spread.rows(shape.span).frobenius_up() if spread else 0
        x, computed = own.frobenius_up(), residual.frobenius_up()
        # This pays for the operations on fractions that give the block's other bounds.
        bits = max(abs(magnitude(size)) for size in (x, computed, operator.delta, operator.epsilon))
        X.meter.charge_fractions(1, bits)
        X.meter.hold(2 * bits)
        xs.append(x)
        least_xs.append(own.frobenius_down())
        rs.append(up(computed + from_radii + operator.delta * x + operator.epsilon * _length(own, operator)))
    return xs, rs, least_xs


def _length(rows: Dyadic, operator: Operator) -> Fraction:
    """Bounds the 2-norm. The Frobenius norm serves, but for ε it would cost a block of k a factor k (S15)."""
    if operator.epsilon and rows.height > 1:
        return sqrt_up((rows @ rows.adjoint()).operator_norm_up())
    return rows.frobenius_up()


def verify_blocks(
    node: Node, shapes: list[Shape], operator: Operator, X: Dyadic, Y: Dyadic, g: Fraction
) -> list[Block]:
    """The hypotheses of S3, for the list of blocks at `node`."""
    reaches = [shape.reach for shape in shapes]
    if pair := overlapping_pair(reaches, node.meter):
        node.reject(f"the reaches of blocks {pair[0]} and {pair[1]} overlap (S3)")
    xs, rs, least_xs = _residuals(operator, X, shapes)
    correction = up(g * Y.frobenius_up() / (1 - g))
    rows = [_length(Y.rows(shape.span), operator) + correction for shape in shapes]
    bs = [up(shape.kappa * row) for shape, row in zip(shapes, rows, strict=True)]
    far_bs = [up(shape.far_kappa * row) for shape, row in zip(shapes, rows, strict=True)]
    weights = [[b * factor for b, factor in zip(far_bs, factors, strict=True)] for factors in (rs, xs)]
    gaps = Gaps(reaches, [shape.far_rho for shape in shapes], weights, node.meter)
    blocks = []
    for j, (place, shape) in enumerate(zip(node.items(), shapes, strict=True)):
        sums = gaps.sums(j)
        if sums is None or sums[0] >= 1:
            place.reject("is too near the other blocks for their residuals (S3)")
        q, m, inverse_gap = sums
        omega = up(rs[j] / (1 - q))
        block = Block(
            **vars(shape),
            x=xs[j],
            b=bs[j],
            r=rs[j],
            q=q,
            m=m,
            omega=omega,
            inverse_gap=inverse_gap,
            least_x=least_xs[j],
        )
        place["reach"].require_at_least(block.eigenvalue_disc().radius, "S3")
        blocks.append(block)
    return blocks
