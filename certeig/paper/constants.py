"""The constants of the paper's Table 1 that the algorithms use. proofs/paper_constants.py checks them."""

from flint import arb, fmpq

from ..arith.balls import precision
from ..guard import guarded


@guarded
@precision(256)
def _balls() -> tuple[arb, ...]:
    root, c_star = arb(3).sqrt(), arb(fmpq(1, 10_000))
    c_1 = root / 1000
    c_u = root / 1000 + 3 * c_1**2 * (root - 1) / (2 * (1 - 3 * c_1))
    return root, c_star, c_1, c_u, c_star * 25 / 28, (1 - 3 * c_1) * c_u - 3 * c_1**2 * root / 2


SQRT3, C_STAR, C_1, C_U, START_TEST, BUDGET = _balls()
"""μβ below START_TEST proves μ·dist < c* (Lemma P4). Choose_step's s″ solves Φs″ + β = BUDGET/r."""

MU_SLACK = 1.25
"""The factor within which r is sought. The paper allows √3, but the step is proportional to 1/r."""

STEP_BITS = 12
"""A step is known to this many bits, and is shortened by as much again."""

ROUNDING = 2.0**-21
"""Rounding a Newton iterate to an exact point moves it by at most ROUNDING/r."""
