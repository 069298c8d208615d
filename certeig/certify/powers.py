"""The constants ρ and κ of Lemma S2 for one wide block."""

import math
from typing import NamedTuple

import numpy as np
from flint import arb

from ..arith.bounds import column_norms, frobenius, log2, power_of_two, up
from ..arith.dyadic import Dyadic

_FIRST_BITS = 60  # Below the ρ that would do: the powers are tried at this precision first.
_MOST_WORK = 4 * 10**9  # Powers times k³; it keeps the cost cubic for very wide blocks.


class Fit(NamedTuple):
    rho: arb
    kappa: arb
    far_rho: arb
    far_kappa: arb
    powers: int


def fit_norm(N: Dyadic, unit: int, noise: float, allowed: float, room: float) -> Fit:
    """Choose ρ, and prove κ for it. `noise` is log₂(‖U_J‖·r_J) and `allowed` is log₂ of a ρ that would do.

    A large ρ keeps κ small and the basis tight, so take the largest that is allowed, and failing
    that the one with the least reach. The neighbours see the block through a second fit, with ρ up to 2^room.
    """
    norms = _power_norms(N, unit, noise, allowed, room)
    logs = log2(np.array(norms))
    counts = np.arange(1, len(norms) + 1)
    least = logs / counts + 2.0**-9
    if least[0] <= allowed:
        return _plain(norms)
    choices = np.append(np.linspace(least.min(), least[0], 256), max(allowed - 1, least.min()))
    powers = 1 + np.argmax(least[:, None] <= choices, axis=0)
    growth = np.where(counts[:, None] < powers, logs[:, None] - counts[:, None] * choices, 0).max(axis=0)
    reach = np.logaddexp2(choices, 1 + noise + np.maximum(growth, 0))
    fits = reach <= allowed
    best = np.argmax(np.where(fits, choices, -np.inf)) if fits.any() else np.argmin(reach)
    used = norms[: powers[best]]
    rho, far_rho = _two_to(choices[best]), _two_to(max(choices[best], min(least[0], room)))
    if not all(up(used[-1]) <= choice ** len(used) for choice in (rho, far_rho)):
        return _plain(norms)
    return Fit(rho, _kappa(used, rho), far_rho, _kappa(used, far_rho), len(used))


def _plain(norms: list[arb]) -> Fit:
    return Fit(up(norms[0]), arb(1), up(norms[0]), arb(1), 1)


def _two_to(exponent: float) -> arb:
    whole = math.floor(exponent)
    return arb(2.0 ** (exponent - whole)) * power_of_two(whole)


def _kappa(norms: list[arb], rho: arb) -> arb:
    return max([arb(1)] + [up(norm / rho**p) for p, norm in enumerate(norms[:-1], 1)])


def _power_norms(N: Dyadic, unit: int, noise: float, allowed: float, room: float) -> list[arb]:
    """Bounds on ‖N^p‖ for p = 1, 2, …, for as long as a further power may help."""
    # An error may grow by ‖N‖ with each power, and must end small beside the same power of the gap.
    excess = math.ceil(max(0, log2(_operator_norm(N)) - room))
    step = math.floor(max(unit, allowed - _FIRST_BITS))
    for _ in range(4):
        norms, lost = _rounded_power_norms(N, step, noise, allowed)
        if not (lost and (excess or step > unit) and log2(norms[-1]) / len(norms) > allowed - 1.25):
            break
        step = unit if step > unit else step - len(norms) * excess
    return norms


def _rounded_power_norms(N: Dyadic, unit: int, noise: float, allowed: float) -> tuple[list[arb], bool]:
    """The bounds, and whether the last power was lost in its rounding error."""
    k, size = N.shape[0], _operator_norm(N)
    log_size = math.floor(log2(size))
    power, error, norms = N, arb(0), []
    for p in range(1, min(k, max(4, _MOST_WORK // k**3)) + 1):
        if p > 1:
            step_unit = unit + (p - 1) * log_size
            power = power.matmul(N, step_unit)
            error = up(error * size + k * power_of_two(step_unit))  # In the Frobenius norm.
        computed = _operator_norm(power)
        norms.append(up(computed + k * error))  # The checker's norm of the error may be k times ours.
        trace = power.diagonal().column_sums(np.zeros(1, int)).log2_size()
        spectral_radius_floor = max(noise, (trace - math.log2(k)) / p)
        if computed < k * error:
            return norms, True
        if log2(norms[-1]) / p <= max(allowed - 1.25, spectral_radius_floor + 0.25):
            break
    return norms, False


def _operator_norm(M: Dyadic) -> arb:
    mixed = (max(column_norms(M, order=1)) * max(column_norms(M.T, order=1))).sqrt()
    return min(frobenius(M), up(mixed))
