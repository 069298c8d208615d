"""Newton's method on a whole decomposition, doubling the precision at each step."""

import math
from dataclasses import replace

import numpy as np

from ..arith.dyadic import ALL, Dyadic
from ..certify.blocks import residual
from ..limits import Run
from .decomposition import Decomposition
from .inverse import NoConvergence, improve_inverse

_MOST_STEPS = 200


def refine(C: Dyadic, scale: int, found: Decomposition, bits: int, run: Run) -> Decomposition:
    """Bring the residual down to about 2^(scale − bits)."""
    guard = len(found.labels).bit_length()
    wide = found.sizes[found.labels] > 1
    loss = found.loss(scale)
    best, setbacks = math.inf, 0
    for _ in range(_MOST_STEPS):
        accuracy = min(bits, max(0, scale - found.residual))
        run.tick(f"refining to {bits} bits", accuracy / bits)
        level = _next_level(bits, max(2 * accuracy + max(0, found.Y.ceiling()), loss + 60))
        R = residual(C, found.X, found.values, found.coupling, wide, scale - level - 4)
        size = max(R.log2_size(), scale - level - 2)
        found = replace(found, residual=size)
        if size <= scale - bits:
            return found
        if size > scale - level:
            setbacks += size > best - 2
            if setbacks > 4:
                break
            best = min(best, size)
            found = _newton_step(found, R, scale, level + guard + 2)
            if found.residual <= scale - bits:
                return found
    raise NoConvergence


def _next_level(goal: int, reachable: float) -> int:
    """The highest reachable rung of a ladder that ends at the goal, so that no step is a short one."""
    level = goal
    while level > reachable + 8 and level > 160:
        level = level // 2 + 24
    return level if level > 0.6 * reachable else min(goal, math.ceil(reachable))


def _newton_step(found: Decomposition, R: Dyadic, scale: int, level: int) -> Decomposition:
    n, condition = len(found.labels), max(0, found.Y.ceiling())
    gain = math.ceil(found.residual - scale + level) + condition
    Y = improve_inverse(found.X, found.Y, gain + condition)
    E = Y.matmul(R, scale - level)
    Z, unsolved = _solve_sylvester(found, E, scale, level, gain)
    # What Newton's method leaves is the product of the correction with the error that it corrects.
    left = max(unsolved, E.log2_size() + Z.log2_size() + n.bit_length() + 2, scale - level + n.bit_length())
    coupling = found.coupling
    if len(found.sizes) < n:
        coupling += E.masked(found.inside & ~np.eye(n, dtype=bool))
    X = found.X + found.X.matmul(Z, -level)
    if X.log2_size() > 8 + found.X.log2_size():
        raise NoConvergence
    return replace(found, X=X, Y=Y, values=found.values + E.diagonal(), coupling=coupling, residual=left)


def _solve_sylvester(
    found: Decomposition, E: Dyadic, scale: int, level: int, gain: int
) -> tuple[Dyadic, float]:
    """Z with ZΛ − ΛZ = E outside the blocks, and log₂ of what is left unsolved.

    The coupling is nearly nilpotent or small, so the series in it ends soon.
    """
    N, wide = found.coupling, found.sizes[found.labels] > 1
    strong = not N.is_zero() and N.log2_size() > found.log_nearest.min() - 8
    reciprocals = _reciprocal_gaps(found, scale, level if strong else gain)
    Z = term = reciprocals.times(E, -level)
    if N.is_zero():
        return Z, -math.inf
    rows, columns = N[wide, ALL], N[ALL, wide]
    for _ in range(2 * int(found.sizes.max()) + 40):
        pull = columns.matmul(term[wide, ALL], scale - level) - term[ALL, wide].matmul(rows, scale - level)
        if pull.log2_size() <= scale - level + 2:
            break
        term = reciprocals.times(pull, -level)
        Z += term
        if term.log2_size() > level:
            raise NoConvergence
    return Z, pull.log2_size()


def _reciprocal_gaps(found: Decomposition, scale: int, bits: int) -> Dyadic:
    """1/(λ_column − λ_row) to about `bits` bits outside the blocks, and 0 inside."""
    outside = ~found.inside
    gaps = found.values - found.values.T
    mantissas, exponents = gaps.to_scaled_floats()
    if not mantissas[outside].all():
        raise NoConvergence
    floor = -max(scale, gaps.ceiling()) - 4
    first = np.divide(1, mantissas, out=np.zeros_like(mantissas), where=outside)
    reciprocals = Dyadic.from_floats(first, floor - min(bits, 50), -exponents)
    ones, known = Dyadic(outside[None].astype(float), 0), 46
    while known < bits:
        known = min(2 * known - 2, bits)
        error = ones - gaps.times(reciprocals, -known - 2)
        reciprocals += reciprocals.times(error, floor - known)
    return reciprocals
