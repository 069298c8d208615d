"""Choose_step, and the three Newton iterations that follow it."""

from typing import NamedTuple

from flint import acb, acb_mat, arb

from .constants import BUDGET, C_1, MU_SLACK, ROUNDING, SQRT3, STEP_BITS
from .derivative import Derivative, require
from .norms import norm, unit


class Choice(NamedTuple):
    """What Choose_step computes. `r` is exact, and `s_double_prime` is not finite if Φ may be 0."""

    r: arb
    phi: arb
    beta: arb
    s_prime: arb
    s_double_prime: arb
    length: arb


def choose(DF: Derivative, A_dot: acb_mat) -> Choice:
    """Choose_step, for ‖B‖_F = 1. The length is not positive if (ζ, w) is too far from an eigenpair."""
    mu = DF.mu(MU_SLACK)
    r = mu.upper()
    require(r * 1.02 < SQRT3 * mu.lower())
    s_prime = C_1 / r
    phi, beta = DF.phi(A_dot), DF.beta()
    room = BUDGET / r - beta
    s_double_prime = room / phi
    # min(s′, s″), written so as not to divide by a Φ that may be 0.
    length = room / phi.max(room / s_prime) if room > 0 else room
    require(length.rel_accuracy_bits() > STEP_BITS)
    return Choice(r, phi, beta, s_prime, s_double_prime, length)


def correct(B: acb_mat, zeta: acb, w: acb_mat, r: arb) -> tuple[acb, acb_mat]:
    """N_B³(ζ, w)."""
    for _ in range(3):
        zeta, w = iterate(B, zeta, w, r)
    return zeta, w


def iterate(B: acb_mat, zeta: acb, w: acb_mat, r: arb) -> tuple[acb, acb_mat]:
    """N_B(ζ, w), enclosed and then rounded to an exact point within the room that Theorem P5 leaves."""
    zeta_ball, w_ball = Derivative(B, zeta, unit(w)).newton()
    zeta, w = zeta_ball.mid(), w_ball.mid()
    require(r * (abs(zeta_ball - zeta) + 2 * norm(w_ball - w)) < ROUNDING)
    return zeta, w


def clamp(zeta: acb) -> acb:
    """The point of the closed unit disc nearest to ζ."""
    return zeta / abs(zeta).max(arb(1))
