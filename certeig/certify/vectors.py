"""Balls around vectors and matrices whose error is known in norm."""

from fractions import Fraction

import numpy as np
from flint import acb, acb_mat, arb

from ..arith.balls import ZERO, to_acb, to_arb
from ..arith.dyadic import Dyadic


def widened(matrix: Dyadic, radius: Fraction) -> acb_mat:
    """Balls, at the current precision, that hold all within `radius` of each entry."""
    spread = to_acb(ZERO, ZERO, radius, radius)
    return acb_mat(*matrix.shape, [entry + spread for entry in matrix.to_acbs()])


def leading_entry(column: Dyadic) -> int:
    """The index of the largest entry, to within rounding."""
    return int(np.abs(column.to_floats(-column.ceiling())).argmax())


def unit_vector(column: Dyadic, radius: Fraction, real: bool) -> list[acb]:
    """Lemma S11: a vector within `radius` of the column, made a unit one and turned."""
    w = column.to_acbs()
    largest = w[leading_entry(column)]
    length = sum((abs(entry) * abs(entry) for entry in w), arb(0)).sqrt()
    factor = largest.conjugate() / (abs(largest) * length)
    error = (arb(16) / 5 * to_arb(radius) / length).abs_upper()
    if not error < 1.5:
        error = arb(2)  # The lemma needs t ≤ 1/2, but no two entries of unit vectors differ by more.
    spread = acb(arb(0, error), arb(0, error))
    balls = [entry * factor + spread for entry in w]
    return [acb(ball.real) for ball in balls] if real else balls
