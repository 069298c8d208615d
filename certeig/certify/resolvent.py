"""The lower bound of Theorem B9 in proofs/balls.md. Callers set the Arb precision to BOUND_BITS."""

from fractions import Fraction

from ..arith.balls import to_arb, upper
from ..arith.bounds import down, frobenius, up
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from .enclosed import Exactly
from .forms import clearing_factor
from .ordered import on_grid


def image_above(A: Matrix, grid: int, re: Fraction, im: Fraction, x: Dyadic) -> Fraction:
    """Bounds ‖(z − A)x‖/‖x‖ for every member, with z = re + i·im."""
    operator, d = on_grid(A, grid), clearing_factor(re, im)
    image = Exactly(operator.C @ x) * Exactly.number(d) - Exactly(x) * Exactly.number(d * re, d * im)
    from_radii = operator.radii_times(x)[0]
    least_length = down(frobenius(x) * (1 - 2.0**-10))
    ratio = (frobenius(image.value) / to_arb(d) + from_radii) / least_length
    return upper(up(ratio + 2 * operator.rounding + to_arb(A.norm)))
