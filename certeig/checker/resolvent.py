"""The `resolvent` claim: the largest 2-norm of (z − A)⁻¹ on a circle (Theorem B9)."""

from .context import Context
from .forms import clearing_factor, rounded_with_majorant
from .lyapunov import clear_boundary
from .node import Node
from .operator_witness import on_grid
from .regions import DiscRegion, exactly, read_range, read_region


def verify(context: Context, claim: Node, witness: Node) -> list[str]:
    claim.keys("type", "region", "value")
    witness.keys("lyapunov", "re", "im", "vector")
    context.require_one_matrix(claim)
    region, (low, high) = read_region(claim["region"]), read_range(claim["value"])
    if not isinstance(region, DiscRegion):
        claim["region"].reject("must be a disc")
    claim["value"].require(high > 0, "must have a positive upper end")
    form = witness["lyapunov"].keys("grid", "majorant", "half", "basis")
    clear_boundary(form, *rounded_with_majorant(form, context.A, 1 / high), region)

    re, im, x = witness["re"].number(), witness["im"].number(), witness["vector"].dyadic(context.n, 1)
    claim.meter.charge_fractions(8)
    on_circle = (re - region.re) ** 2 + (im - region.im) ** 2 == region.radius**2
    witness.require(on_circle and not x.is_zero(), "needs a point on the circle, and a vector that is not 0")
    operator, d = on_grid(context.A, form["grid"].exponent()), clearing_factor(witness, re, im)
    image = ((operator.C @ x).times(d) - x.times(d * re, d * im)).frobenius_up() / d
    image += (operator.delta + operator.epsilon) * x.frobenius_up()
    image += (operator.radii @ x.moduli_up()).frobenius_up() if operator.radii else 0
    claim["value"]["low"].require(low * image <= x.frobenius_down(), "is too high (B9)")
    return [
        f"Statement: for {context.scope()}, no eigenvalue is on the boundary of {region.text}, and the "
        f"largest 2-norm of inverse(z - A) on that circle lies in [{exactly(low)}, {exactly(high)}]."
    ]
