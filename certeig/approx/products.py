"""Products that are probably, not provably, accurate to a unit, and so are much cheaper."""

from ..arith.dyadic import Dyadic
from ..arith.limbs import mixed_matmul

DOUBLE_BITS = 49
"""What a product in doubles keeps, relative to the product of the factors' largest entries."""


def product(left: Dyadic, right: Dyadic, unit: int) -> Dyadic:
    sizes = left.ceiling(), right.ceiling()
    if sum(sizes) - unit > DOUBLE_BITS:
        return left.matmul(right, unit, sure=False)
    a, b = (M.rounded(size - 56).to_floats(-size) for M, size in zip((left, right), sizes, strict=True))
    return Dyadic.from_floats(mixed_matmul(a, b), unit, sum(sizes))
