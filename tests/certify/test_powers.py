"""Lemma S2, with the norm of a power as the certificate format defines it."""

from unittest.mock import Mock

import numpy as np
import pytest
from flint import arb

from certeig.arith.dyadic import Dyadic
from certeig.certify import powers

from .by_hand import TWO, dyadic, exact, fractions, norm, root

SHIFT = np.array([[0, 3, 1j, 0], [0, 0, 2, 0], [0, 0, 0, -5], [0, 0, 0, 0]])
COLUMN = np.array([[0, 0, 4], [0, 0, 3], [0, 0, 0]])
NEARLY_JORDAN = np.array([[0, 4], [2.0**-20, 0]])


def size_of_power(N, p):
    power = np.linalg.matrix_power(N, p)
    moduli = abs(exact(power))
    return min(norm(power), root(moduli.sum(axis=0).max() * moduli.sum(axis=1).max()))


@pytest.mark.parametrize("N", [SHIFT, SHIFT.T, COLUMN, COLUMN.T, np.array([[1, 1, 0], [0, 0, 1], [1, 0, 0]])])
def test_the_norm_of_one_power(N, roundings):
    size = size_of_power(N, 1)
    for check in roundings():
        fit = powers.fit_norm(dyadic(N), -100, -100, allowed=10, room=20)
        check.above(fit[:4], [size, 1, size, 1])
        assert fit.powers == 1


def test_rounded_powers_carry_their_error(roundings, spy):
    """A product errs by k units in the Frobenius norm. The checker's norm of that may be k times ours."""
    calls, sizes = spy(Dyadic, "matmul"), [size_of_power(SHIFT, p) for p in range(1, 5)]
    for check in roundings():
        calls.clear()
        found, _ = powers._rounded_power_norms(dyadic(SHIFT), -12, -np.inf, -np.inf)
        errors = [0]
        for _, _, unit in calls:
            errors.append(errors[-1] * sizes[0] + 4 * TWO**unit)
        check.above(found, np.array(sizes) + 4 * np.array(errors))


@pytest.mark.parametrize("exponent", [0, -3000])
@pytest.mark.parametrize("N", [SHIFT, NEARLY_JORDAN, np.diag([1 / 64, 8], 1)])
def test_the_fitted_constants(N, exponent, roundings):
    sizes = [1, *(size_of_power(N, p) for p in range(1, len(N) + 1))]
    for check in roundings():
        fit = powers.fit_norm(dyadic(N, exponent), exponent - 100, exponent - 80, exponent - 5, exponent + 1)
        assert fit.powers == len(N)
        for rho, kappa in (fit[:2], fit[2:4]):
            rho = fractions(rho)[0] / TWO**exponent
            assert sizes[-1] <= rho**fit.powers
            check.above(kappa, max(size / rho**p for p, size in enumerate(sizes[:-1])))


@pytest.mark.parametrize("choices", [(1, 2**-9 - 2**-21), (2**-9 - 2**-21, 1), (8, 8)])
def test_a_choice_of_rho_is_not_trusted(choices, monkeypatch, roundings):
    """The spectral radius is 2^−9, and no ρ is below it. No κ is below 1, however large ρ is."""
    for _ in roundings():
        monkeypatch.setattr(powers, "_two_to", Mock(side_effect=map(arb, choices)))
        fit = powers.fit_norm(dyadic(NEARLY_JORDAN), -100, -80, -5, 1)
        assert min(fit.rho, fit.far_rho) >= 2**-9 and min(fit.kappa, fit.far_kappa) >= 1
