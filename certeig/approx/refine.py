"""Newton's method on a whole decomposition, doubling the precision at each step."""

import math
from dataclasses import replace

import numpy as np

from ..arith.dyadic import ALL, Dyadic
from ..limits import Run
from .decomposition import Decomposition
from .inverse import NoConvergence, improve_inverse
from .products import product

_MOST_STEPS = 200
_NEAR_MISS = 16


def refine(C: Dyadic, scale: int, found: Decomposition, bits: int, run: Run) -> Decomposition:
    """Bring the residual down to about 2^(scale − bits)."""
    guard = len(found.labels).bit_length() // 2 + 2
    best, setbacks = math.inf, 0
    for _ in range(_MOST_STEPS):
        run.tick(f"refining to {bits} bits", min(1, max(0, scale - found.residual) / bits))
        level = _next_level(found, scale, bits)
        R = _residual(C, found, scale - level - guard)
        size = max(R.log2_size(), scale - level - guard)
        found = replace(found, residual=size)
        stalled = size > best - 2
        # The proof measures the residual for itself, so a near miss only costs it a few bits.
        if size <= scale - bits + (_NEAR_MISS if stalled else 0):
            return found
        if size > scale - level:
            setbacks, best = setbacks + stalled, min(best, size)
            if setbacks > 4:
                break
            found = _newton_step(found, R, scale, level + 2 * guard, careful=setbacks > 0)
            if found.residual <= scale - bits:
                return found
    raise NoConvergence


def _attainable_gain(found: Decomposition, scale: int) -> int:
    """A step gains as many bits as its correction is small, and doubles give 42 at no extra cost."""
    return math.ceil(max(42, min(found.log_nearest.min(), scale) - found.residual + 4))


def _next_level(found: Decomposition, scale: int, goal: int) -> int:
    """The precision of the next step: if possible a rung of a ladder that halves down from the goal."""
    if found.residual <= scale - goal:
        return goal
    kept = max(0, scale - found.residual) + 2 * max(0, found.Y.ceiling())
    gain = _attainable_gain(found, scale)
    least = max(kept + gain / 3, found.loss(scale) + 40)
    reachable = max(kept + gain, least)
    level = goal
    while level > reachable + 8 and level > 64:
        level = level // 2 + 24
    return level if level >= least else min(goal, math.ceil(reachable))


def _residual(C: Dyadic, found: Decomposition, unit: int) -> Dyadic:
    R = product(C, found.X, unit) - found.X.times(found.values, unit)
    if found.coupling.is_zero():
        return R
    return R - product(found.X[ALL, found.wide], found.coupling[found.wide, ALL], unit)


def _newton_step(found: Decomposition, R: Dyadic, scale: int, level: int, careful: bool) -> Decomposition:
    """Unless `careful`, each product gets only the digits that the step can gain."""
    n, condition = len(found.labels), max(0, found.Y.ceiling())
    guard = n.bit_length() // 2 + 1
    gain = math.ceil(found.residual - scale + level)
    if not careful and condition < 20:
        gain = min(gain, _attainable_gain(found, scale))
    else:
        gain += 2 * condition
    Y, inverse_bits = found.Y, found.inverse_bits
    if careful or inverse_bits < gain - 6:
        Y, inverse_bits = improve_inverse(found.X, Y, gain), gain
    unit = max(scale - level, math.floor(found.residual) - gain)
    E = product(Y, R, unit)
    Z, unsolved = _solve_sylvester(found, E, scale, unit, gain)
    step = Z.log2_size() + guard
    if step > condition + 20:
        raise NoConvergence
    # What Newton's method leaves is the product of the correction with the error that it corrects.
    left = max(unsolved, E.log2_size() + step + 1, found.residual - inverse_bits + 1, unit + guard)
    coupling = found.coupling
    if found.wide.any():
        coupling += E.masked(found.inside & ~np.eye(n, dtype=bool))
    if -step < inverse_bits:
        Y -= product(Z, Y, -math.ceil(inverse_bits) - guard)
    return replace(
        found,
        X=found.X + product(found.X, Z, unit - scale),
        Y=Y,
        values=found.values + E.diagonal(),
        coupling=coupling,
        residual=left,
        inverse_bits=min(inverse_bits, -2 * step) - 1,
    )


def _solve_sylvester(
    found: Decomposition, E: Dyadic, scale: int, unit: int, gain: int
) -> tuple[Dyadic, float]:
    """Z with ZΛ − ΛZ = E outside the blocks to about 2^unit, and log₂ of what is left unsolved.

    The coupling is nearly nilpotent or small, so the series in it ends soon.
    """
    N, wide = found.coupling, found.wide
    strong = not N.is_zero() and N.log2_size() > found.log_nearest.min() - 8
    divide = _Division(found, scale, scale - unit if strong else gain)
    Z = term = divide(E, unit - scale)
    if N.is_zero():
        return Z, -math.inf
    rows, columns = N[wide, ALL], N[ALL, wide]
    for _ in range(2 * int(found.sizes.max()) + 40):
        if (size := N.log2_size() + term.log2_size()) <= unit:
            break
        pull = product(columns, term[wide, ALL], unit) - product(term[ALL, wide], rows, unit)
        if (size := pull.log2_size()) <= unit + 2:
            break
        term = divide(pull, unit - scale)
        Z += term
        if term.log2_size() > scale - unit:
            raise NoConvergence
    return Z, size


class _Division:
    """Divides each entry outside the blocks by λ_column − λ_row, to about `bits` bits; zeroes the rest."""

    def __init__(self, found: Decomposition, scale: int, bits: int) -> None:
        outside = ~found.inside
        gaps, (mantissas, exponents) = found.gaps, found.gaps.to_scaled_floats()
        if not mantissas[outside].all():
            raise NoConvergence
        self._rough = np.divide(1, mantissas, out=np.zeros_like(mantissas), where=outside), -exponents
        self._fine = None
        known, floor = 48, -max(scale, gaps.ceiling()) - 4
        if known < bits:
            fine = Dyadic.from_floats(self._rough[0], floor - known, -exponents)
            ones = Dyadic(outside[None].astype(float), 0)
            rungs = [bits]
            while rungs[-1] > 2 * known - 4:
                rungs.append(rungs[-1] // 2 + 2)
            for rung in reversed(rungs):
                fine += fine.times(ones - gaps.times(fine, -rung), floor - rung)
            self._fine = fine

    def __call__(self, E: Dyadic, unit: int) -> Dyadic:
        if self._fine is not None:
            return self._fine.times(E, unit)
        mantissas, exponents = E.to_scaled_floats()
        return Dyadic.from_floats(mantissas * self._rough[0], unit, exponents + self._rough[1])
