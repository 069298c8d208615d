"""The two bounds of Theorem B9 in proofs/balls.md. Callers set the Arb precision to BOUND_BITS."""

from fractions import Fraction

import numpy as np

from ..arith.balls import to_arb, upper
from ..arith.bounds import down, frobenius, up
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from .enclosed import Exactly
from .forms import Majorant, as_majorant, clearing_factor, majorant_sizes, rounding_error
from .ordered import on_grid
from .sizes import Sizes

_FROBENIUS_EXCESS = 2.0**-10  # `frobenius` is above the norm by less than this share.


def level_majorant(A: Matrix, grid: int, high: Fraction, p: np.ndarray, q: np.ndarray) -> Majorant:
    """For the ball with 1/high added to its norm. Each column is constant, as in Riccati's equation."""
    sizes = majorant_sizes(Sizes.of_radii(A), A.norm + rounding_error(A, grid) + 1 / high, p, q)
    a, b = (Sizes(np.full(A.n, column.values.max()), column.exponent) for column in sizes)
    return as_majorant(a, b, p, q)


def image_above(A: Matrix, grid: int, re: Fraction, im: Fraction, x: Dyadic) -> Fraction:
    """Bounds ‖(z − A)x‖/‖x‖ for every member, with z = re + i·im."""
    operator, d = on_grid(A, grid), clearing_factor(re, im)
    image = Exactly(operator.C @ x) * Exactly.number(d) - Exactly(x) * Exactly.number(d * re, d * im)
    from_radii = operator.radii_times(x)[0]
    least_length = down(frobenius(x) * (1 - _FROBENIUS_EXCESS))
    ratio = (frobenius(image.value) / to_arb(d) + from_radii) / least_length
    return upper(up(ratio + 2 * operator.rounding + to_arb(A.norm)))
