"""The `lyapunov` witness: a form that keeps every eigenvalue off a line or a circle (Theorem B4)."""

from fractions import Fraction

from .context import Context
from .dyadic import Dyadic
from .forms import Majorant, clearing_factor, positive_dimension, read_majorant, rounded_with_majorant
from .node import Node
from .regions import DiscRegion, HalfPlane


def count_range(context: Context, node: Node, region: HalfPlane | DiscRegion) -> tuple[int, int]:
    """The least and the most eigenvalues that the region can hold."""
    stand_in = "grid" if context.B is None else "operator"
    node.keys(stand_in, "majorant", "half", "basis", optional=["inside", "outside"])
    n = context.n
    if context.B is None:
        C, majorant = rounded_with_majorant(node, context.A, Fraction(0))
    else:
        operator = context.operator(node["operator"])
        C, majorant = operator.C, read_majorant(node["majorant"], (n, n), None, operator.error)
    P = clear_boundary(node, C, majorant, region)
    return positive_dimension(node, "inside", P), n - positive_dimension(node, "outside", P.times(-1))


def clear_boundary(node: Node, C: Dyadic, majorant: Majorant, region: HalfPlane | DiscRegion) -> Dyadic:
    """No matrix within the majorant of C has an eigenvalue on the boundary. Returns P."""
    half = node["half"].dyadic(C.height, C.width)
    P = half + half.adjoint()
    if isinstance(region, HalfPlane):
        H = _lyapunov_form(C, P, majorant, region, clearing_factor(node, region.at))
    else:
        H = _stein_form(C, P, majorant, region, clearing_factor(node, region.re, region.im, region.radius))
    node["basis"].require(positive_dimension(node, "basis", H) == H.height, "must be square")
    return P


def _lyapunov_form(C: Dyadic, P: Dyadic, majorant: Majorant, region: HalfPlane, d: Fraction) -> Dyadic:
    factor = d * region.sign
    turned = C.times(factor) if region.on_real_part else C.times(0, -factor)
    PM = P @ turned.plus_diagonal(-factor * region.at)
    a, b = (column.times(d).as_diagonal() for column in majorant)
    return (PM + PM.adjoint() + P @ (a @ P) + b).times(-1)


def _stein_form(C: Dyadic, P: Dyadic, majorant: Majorant, region: DiscRegion, d: Fraction) -> Dyadic:
    a, b = (column.times(d).as_diagonal() for column in majorant)
    T = C.times(d).plus_diagonal(-d * region.re, -d * region.im).beside(a)
    zero = P.times(0)
    left, right = P.times((d * region.radius) ** 2) - b.times(d), a.times(d)
    return left.beside(zero).adjoint().beside(zero.beside(right).transpose()) - T.adjoint() @ (P @ T)
