"""Products that are probably, not provably, accurate to a unit, and so are much cheaper."""

from ..arith.dyadic import Dyadic
from ..arith.limbs import mixed_matmul

DOUBLE_BITS = 49
"""What a product in doubles keeps, relative to the product of the factors' largest entries."""

_KEPT_BITS = 58  # Of a factor: more than a double holds.


def product(left: Dyadic, right: Dyadic, unit: int) -> Dyadic:
    if left.ceiling() + right.ceiling() - unit > DOUBLE_BITS:
        return left.matmul(right, unit, sure=False)
    return columnwise_product(left, right.rounded(right.ceiling() - _KEPT_BITS), unit)


def columnwise_product(left: Dyadic, right: Dyadic, unit: int) -> Dyadic:
    """In doubles, where each column keeps its own digits, however much smaller it is than the others."""
    sizes = left.ceiling(), right.ceiling()
    rough = mixed_matmul(left.rounded(sizes[0] - _KEPT_BITS).to_floats(-sizes[0]), right.to_floats(-sizes[1]))
    return Dyadic.from_floats(rough, unit, sum(sizes))
