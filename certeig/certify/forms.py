"""The Hermitian forms of Theorems B3 and B4 in proofs/balls.md, and the majorant of Lemma B1.

A form is built in either arithmetic of enclosed.py, and equals the one that the checker builds.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from ..arith.balls import ZERO, dyadic
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from .enclosed import Exactly, InFloats
from .regions import Circle, HalfPlane
from .sizes import Sizes

Enclosed = TypeVar("Enclosed", InFloats, Exactly)

_POWER_STEPS = 30  # A step shrinks no weight more than fivefold, so none underflows.
_CONVERGED = 1.001


class Majorant(NamedTuple):
    """B1: columns a and b, and the weights that prove them."""

    left: Dyadic
    right: Dyadic
    left_weights: Dyadic
    right_weights: Dyadic


def perron_weights(times: Callable[[np.ndarray], np.ndarray], n: int) -> np.ndarray:
    """Positive p for which the largest (Mp)/p is near its least, where `times` applies a symmetric M ≥ 0.

    Any positive weights would be sound.
    """
    weights, tried = np.ones(n), []
    for _ in range(_POWER_STEPS):
        ratios = times(weights) / weights
        tried.append((ratios.max(), weights))
        if ratios.max() <= _CONVERGED * ratios.min():
            break
        weights = weights * (1 + 4 * ratios / ratios.max()) / 5
    return min(tried, key=lambda attempt: attempt[0])[1]


def rounding_error(matrix: Matrix, grid: int) -> Fraction:
    """Covers our rounding of the midpoint and the checker's, in the 2-norm (S12)."""
    return 3 * matrix.n * dyadic(1, grid)


def ratios_above(image: Sizes, weights: np.ndarray) -> Sizes:
    return Sizes.above(image.values / weights, image.exponent)


def majorant_sizes(radii: Sizes, epsilon: Fraction, p: np.ndarray, q: np.ndarray) -> tuple[Sizes, Sizes]:
    """The a and b of B1, for these positive weights."""
    least = Sizes.number(epsilon)
    return ratios_above(radii @ Sizes(q, 0), p) + least, ratios_above(radii.T @ Sizes(p, 0), q) + least


def as_majorant(a: Sizes, b: Sizes, p: np.ndarray, q: np.ndarray) -> Majorant:
    return Majorant(a.exact(), b.exact(), Dyadic.exactly(p[:, None]), Dyadic.exactly(q[:, None]))


def clearing_factor(*numbers: Fraction) -> Fraction:
    """The d in [1, 2) that is a power of two times their common denominator."""
    common = math.lcm(*(x.denominator for x in numbers))
    return dyadic(common, 1 - common.bit_length())


def spread(kind: type[Enclosed], majorant: Majorant, factor: Fraction) -> Enclosed:
    """The column factor·(a + b)/2, which bounds a Hermitian perturbation."""
    return kind.of(majorant.left + majorant.right) * kind.number(factor / 2)


def shifted_form(
    A: Enclosed, B: Enclosed | None, majorants: list[Majorant], at: Fraction, sign: int
) -> Enclosed:
    """B3: d times sign·(A − at·B), less all that the ball can add to it."""
    kind, d = type(A), clearing_factor(at)
    H, loss = A if d == 1 else A * kind.number(d), spread(kind, majorants[0], d)
    if B is None:
        loss += kind.number(sign * d * at)
    else:
        H -= B * kind.number(d * at)
        loss += spread(kind, majorants[1], d * abs(at))
    return (H if sign > 0 else -H).plus_diagonal(-loss)


def count_between(n: int, low: tuple[int, int], high: tuple[int, int]) -> tuple[int, int]:
    """B3: the least and the most in an interval, from how many are above and below each of its ends."""
    (above_low, below_low), (above_high, below_high) = low, high
    return max(0, above_low + below_high - n), max(0, n - below_low - above_high)


def boundary_form(C: Enclosed, P: Enclosed, majorant: Majorant, region: HalfPlane | Circle) -> Enclosed:
    """B4. If it is positive, no member has an eigenvalue on the boundary."""
    kind = type(C)
    numbers = [region.at] if isinstance(region, HalfPlane) else [region.re, region.im, region.radius]
    d = clearing_factor(*numbers)
    a, b = (kind.of(column) * kind.number(d) for column in majorant[:2])
    if isinstance(region, HalfPlane):
        factor = d * region.sign
        turned = C * (kind.number(factor) if region.on_real_part else kind.number(ZERO, -factor))
        PM = P @ turned.plus_diagonal(kind.number(-factor * region.at))
        return -(PM + PM.H + P @ (a * P)).plus_diagonal(b)
    M = (C * kind.number(d)).plus_diagonal(kind.number(-d * region.re, -d * region.im))
    PM, scaled = P @ M, P * kind.number((d * region.radius) ** 2)
    first = (scaled - M.H @ PM).plus_diagonal(-(b * kind.number(d)))
    across, last = -(a * PM), (-(a * P * a.H)).plus_diagonal(a * kind.number(d))
    return kind.blocks([[first, across.H], [across, last]])
