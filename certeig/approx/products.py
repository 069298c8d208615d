"""Products that are probably, not provably, accurate to a unit, and so are much cheaper."""

import math

import numpy as np

from ..arith import limbs as stacks
from ..arith.dyadic import Dyadic
from ..arith.limbs import BITS

_DOUBLE_BITS = 49
_MOST_EXACT_LIMBS = 14


def product(left: Dyadic, right: Dyadic, unit: int) -> Dyadic:
    """The leading limbs are multiplied exactly, and all that is left in plain doubles."""
    if left.is_zero() or right.is_zero():
        return left.matmul(right, unit)
    size = left.ceiling() + right.ceiling()
    exact = max(0, math.ceil((size - unit - _DOUBLE_BITS) / BITS))
    if not exact:
        rough = stacks.mixed_matmul(left.to_floats(-left.ceiling()), right.to_floats(-right.ceiling()))
        return Dyadic.from_floats(rough, unit, size)
    if exact > _MOST_EXACT_LIMBS or min(len(left.limbs), len(right.limbs)) < 3 or left.limbs[0].size < 2**12:
        return left.matmul(right, unit)
    # Shifted so that the top limbs are full: an almost empty one costs as many products as any.
    shifts = [(-factor.ceiling() - 2) % BITS for factor in (left, right)]
    a, b = left.shifted(shifts[0]), right.shifted(shifts[1])
    top = a.low + len(a.limbs) + b.low + len(b.limbs) - 2
    head_a, head_b = a.limbs[-exact:], b.limbs[-exact:]
    skip = max(0, len(head_a) + len(head_b) - 1 - exact)
    head = Dyadic(stacks.convolve(head_a, head_b, skip, True), top - len(head_a) - len(head_b) + 2 + skip)

    def below(factor: Dyadic, depth: int) -> np.ndarray | None:
        rest = factor.limbs[: max(0, len(factor.limbs) - depth)]
        return stacks.to_doubles(rest[-4:]) if len(rest) else None

    pairs = [(limb, below(b, exact - depth)) for depth, limb in enumerate(head_a[::-1])]
    pairs.append((below(a, exact), below(b, 0)))
    tails = [
        stacks.mixed_matmul(stacks.sparse_if_it_pays(x), y)
        for x, y in pairs
        if x is not None and y is not None
    ]
    if tails:
        head += Dyadic.from_floats(sum(tails[1:], tails[0]), unit + sum(shifts), BITS * (top - exact))
    return head.shifted(-sum(shifts)).rounded(unit)
