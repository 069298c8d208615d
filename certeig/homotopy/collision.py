"""Guessing early that a stalled walk is heading for a true collision. The guess can only make us decline.

The squared gap of two eigenvalues is analytic in t while the others keep away. Muller's method finds its
nearest zero in a few solves, where a walk would take hundreds of steps to close in on it.
"""

import math
from fractions import Fraction

from flint import acb

from ..arith.balls import dyadic, log2_above, midpoint, precision, to_acb, to_arb
from ..arith.matrix import Matrix
from ..engine.problem import Problem
from ..limits import Run
from ..solution import solve_all
from .segment import between, midpoint_matrix
from .witness import IsolatingDisc

MOST_SOLVES = 24
ISOLATION = 64
"""The third eigenvalue must be this many times as far away as the second."""


def collides(
    first: Matrix, last: Matrix, t: Fraction, disc: IsolatingDisc, depth: int, finest: int, run: Run
) -> bool:
    """Whether the eigenvalue in `disc` seems to meet another just after t, where steps are near 2^−depth."""
    samples: list[tuple[Fraction, acb]] = []
    points = [t - k * dyadic(1, -depth) for k in (2, 1, 0)]
    with precision(4 * finest):
        root, bits = acb(to_arb(t)), 3 * depth
        for k in range(MOST_SOLVES):
            matrix = midpoint_matrix(between(first, last, points[k]))
            squared_gap = _squared_gap(matrix, disc, bits, run)
            if squared_gap is None:
                return False
            samples.append((points[k], squared_gap))
            if k < 2:
                continue
            before, root = root, _nearest_root(samples[-3:])
            if not root.is_finite() or abs(root - before) < abs(root.imag) / 16:
                return False
            move = midpoint(abs(root - to_arb(points[k])))
            if move < dyadic(1, -finest):
                return t <= points[k] <= min(1 + dyadic(1, -finest), t + dyadic(1, 10 - depth))
            bits = max(bits, 64 - 3 * log2_above(move))
            grid = dyadic(1, -min(bits, finest + 8))
            points.append(round(midpoint(root.real) / grid) * grid)
    return False


def _squared_gap(matrix: Matrix, disc: IsolatingDisc, bits: int, run: Run) -> acb | None:
    """For the two eigenvalues nearest to the disc's centre; None if a third is about as near."""
    spectrum = solve_all(Problem(matrix, None, math.ceil(bits * math.log10(2)), run, exact=False))
    offsets = [(spectrum.value(d) - to_acb(*disc[:2])).mid() for d in spectrum.discs for _ in range(d.count)]
    offsets.sort(key=lambda offset: midpoint(abs(offset)))
    if len(offsets) > 2 and not abs(offsets[2]) > ISOLATION * abs(offsets[1]):
        return None
    return ((offsets[0] - offsets[1]) * (offsets[0] - offsets[1])).mid()


def _nearest_root(samples: list[tuple[Fraction, acb]]) -> acb:
    """The root, nearest to the last sample, of the parabola through three. Not finite if there is none."""
    (x0, f0), (x1, f1), (x2, f2) = ((to_arb(x), f) for x, f in samples)
    if f2 == 0:
        return acb(x2)
    slope = (f2 - f1) / (x2 - x1)
    curvature = (slope - (f1 - f0) / (x1 - x0)) / (x2 - x0)
    slope += curvature * (x2 - x1)
    spread = (slope * slope - 4 * curvature * f2).mid().sqrt()
    denominator = slope + spread if abs(slope + spread) > abs(slope - spread) else slope - spread
    root = x2 - 2 * f2 / denominator
    return root.mid() if root.is_finite() else root
