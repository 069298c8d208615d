"""The scaling, the shift and the orders that a reduction is tried with. No bound rests on them."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ..arith import modular
from ..arith.balls import ZERO, dyadic
from ..arith.matrix import Matrix
from ..arith.residues import reduced
from ..arith.rounding import cleared, exponent_range, rounded_midpoint
from ..certify.linearisation import Orders, Pencil, Polynomial, lowest_powers, orders_from
from ..limits import Run
from .regularity import exact_shifts, singular

_USUAL_SHIFTS = (-1, 1, -2, Fraction(1, 2), Fraction(-1, 4), 4)
"""Times ‖L‖/‖R‖. The first makes a semidefinite pencil definite, and 1/σ is dyadic for all."""
_RANDOM_SHIFTS, _RANDOM_BITS = 4, 30
_SHIFT_COST = {True: 24, False: 4}
"""For exact input and for a ball: the bits of condition that a shift other than 0 must save."""
_RESOLVED_BITS = 44  # Past this condition, doubles cannot tell a matrix from a singular one.


def scaling(polynomial: Polynomial) -> tuple[int, int]:
    """γ brings the first and the last coefficient to one size, and w the identities to that of the rest."""
    midpoints = (matrix.midpoint() for matrix in polynomial.coefficients)
    sizes = {k: exponent_range(M)[1] for k, M in enumerate(midpoints) if M.pattern.any()}
    if polynomial.degree == 1 or not sizes:
        return 0, 0
    first, last = min(sizes), max(sizes)
    scale = round((sizes[first] - sizes[last]) / max(last - first, 1))
    return scale, max(size + k * scale for k, size in sizes.items()) - scale


def forced_orders(polynomial: Polynomial, at_infinity: bool) -> Orders | None:
    """The best orders for R5, from a matching of least weight. None if they force no eigenvalue."""
    powers = lowest_powers(polynomial.coefficients[:: -1 if at_infinity else 1])
    if not powers.diagonal().any():
        return None
    from scipy.optimize import linear_sum_assignment

    try:
        rows, matched = linear_sum_assignment(powers)
    except ValueError:  # Every term of the determinant has a zero factor.
        raise singular(polynomial) from None
    detours, columns = powers - powers[rows, matched][:, None], np.zeros(polynomial.n)
    for _ in rows:  # Bellman and Ford's method gives the dual solution.
        lower = (detours + columns[matched][:, None]).min(axis=0)
        if (lower == columns).all():
            break
        columns = lower
    orders = orders_from(powers, columns)
    return orders if orders.multiplicity > 0 else None


def shifts(polynomial: Polynomial, pencil: Pencil, run: Run) -> Iterator[Fraction | None]:
    """The σ at which the midpoint of L − σR is invertible, the best first. None stands for R itself.

    For exact input they do not end, unless it is singular, which raises InputError.
    """
    if polynomial.n == 0:
        yield None
        return
    (left, left_size), (right, right_size) = map(_in_doubles, pencil)
    unit, cost = dyadic(1, left_size - right_size), _SHIFT_COST[polynomial.is_exact]
    conditions: dict[Fraction | None, float] = {}
    scores: dict[Fraction | None, float] = {}

    def candidates() -> Iterator[Fraction | None]:
        for multiple in (*[None] * (not polynomial.is_pencil), ZERO, *_USUAL_SHIFTS):
            run.tick("choosing a shift")
            shift = None if multiple is None else multiple * unit
            conditions[shift] = _log_condition(right if multiple is None else left - float(multiple) * right)
            scores[shift] = conditions[shift] + cost * bool(shift)
            if scores[shift] <= cost:  # No later one can do better.
                del scores[shift]
                yield shift
        yield from sorted(scores, key=scores.__getitem__)
        draw = random.Random(0).getrandbits
        yield from (dyadic(draw(_RANDOM_BITS), -_RANDOM_BITS) * unit for _ in range(_RANDOM_SHIFTS))

    for index, shift in enumerate(candidates()):
        run.tick("choosing a shift")
        if conditions.get(shift, math.inf) < _RESOLVED_BITS or is_invertible(pencil, shift, index):
            yield shift
    if polynomial.is_exact:
        yield from exact_shifts(polynomial, pencil, unit, run)


def is_invertible(pencil: Pencil, shift: Fraction | None, index: int) -> bool:
    """Whether the midpoint of L − σR, or of R for None, is invertible modulo one prime."""
    p, ((left, left_factor), (right, right_factor)) = modular.prime(index), map(cleared, pencil)
    top, bottom = (1, 0) if shift is None else shift.as_integer_ratio()
    image = reduced(modular.image(left, index) * (bottom * right_factor % p), p)
    image -= reduced(modular.image(right, index) * (top * left_factor % p), p)
    return len(modular.eliminate(reduced(image, p), p)[1]) == len(image)


def _in_doubles(matrix: Matrix) -> tuple[np.ndarray, int]:
    size = exponent_range(matrix)[1]
    return rounded_midpoint(matrix, size - 64).to_floats(-size), size


def _log_condition(M: np.ndarray) -> float:
    """M is a combination of matrices whose largest entries are near 1, and it may have cancelled."""
    try:
        size = np.abs(np.linalg.inv(M)).sum(axis=0).max()
    except np.linalg.LinAlgError:
        return math.inf
    return math.log2(size) if 0 < size < math.inf else math.inf
