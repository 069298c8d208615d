"""The constants of the paper's Table 1 that the algorithms use. proofs/paper_constants.py checks them."""

from flint import arb, fmpq

from ..arith.balls import precision

with precision(256):
    SQRT3 = arb(3).sqrt()
    C_STAR = arb(fmpq(1, 10_000))
    START_TEST = C_STAR * 25 / 28
    """μβ below this proves μ·dist < c* (Lemma P4)."""
    C_1 = SQRT3 / 1000
    C_U = SQRT3 / 1000 + 3 * C_1**2 * (SQRT3 - 1) / (2 * (1 - 3 * C_1))
    BUDGET = (1 - 3 * C_1) * C_U - 3 * C_1**2 * SQRT3 / 2
    """Choose_step's equation for s″, rearranged, is Φs″ + β = BUDGET/r."""

MU_SLACK = 1.25
"""The factor within which r is sought. The paper allows √3, but the step is proportional to 1/r."""

STEP_BITS = 12
"""A step is known to this many bits, and is shortened by as much again."""

ROUNDING = 2.0**-21
"""Rounding a Newton iterate to an exact point moves it by at most ROUNDING/r."""
