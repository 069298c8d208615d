"""The checker on the solver's certificates: it accepts them, and accepts no false variant of them."""

from fractions import Fraction

import flint
import numpy as np
import pytest

import certeig
from certeig.checker import check
from tests.checker.test_corruption import assert_corruptions_are_rejected_or_true

HIDDEN_JORDAN = [[1, 1, 0], [-1, 3, 0], [1, 1, 7]]
NEAR = Fraction(1, 10**100)


def ball(rows, radius):
    return flint.arb_mat([[flint.arb(x, radius) for x in row] for row in rows])


def gaussian(n):
    return np.random.default_rng(n).standard_normal((n, n, 2)) @ [1, 1j]


SMALL = {
    "simple": lambda: certeig.eig([["1/3", "2j"], [3, 4]]),
    "cluster": lambda: certeig.eig(ball(HIDDEN_JORDAN, 1e-12)),
    "multiple": lambda: certeig.eig([[1, 1, 1, 0], [1, 0, 0, 1], [0, 0, 1, 1], [0, 0, 1, 0]]),
    "zero": lambda: certeig.eig([[1, 2], [2, 4]]),
    "ball": lambda: certeig.eig(ball([[1, 2], [3, 4]], 1e-6)),
    "pencil": lambda: certeig.eig([[1, 2], [2, -1]], B=[[2, 1], [1, 3]]),
    "pair": lambda: certeig.eigenpair([[1, 2], [3, 4]], near=5),
}

DEMANDING = {
    "huge": lambda: certeig.eig([["1e400", "2e400"], ["3e400", "4e400"]]),
    "tiny": lambda: certeig.eig([["1e-100000", "2e-100000"], ["3e-100000", "4e-100000"]]),
    "unbalanced": lambda: certeig.eig([[1, "1e400"], ["1e-400", 2]]),
    "close": lambda: certeig.eig([[1, NEAR, 0], [NEAR, 1, 1], [0, 0, 2]]),
    "digits": lambda: certeig.eig(gaussian(3), digits=10_000),
    "pair with digits": lambda: certeig.eigenpair(gaussian(4), digits=1000),
    "Jordan": lambda: certeig.eig(HIDDEN_JORDAN, digits=50),
    "zero matrix": lambda: certeig.eig([[0] * 3] * 3),
    "one by one": lambda: certeig.eig([["1/3"]]),
    "empty": lambda: certeig.eig(np.zeros((0, 0))),
    "Gaussian": lambda: certeig.eig(gaussian(40)),
}


@pytest.mark.parametrize("name", SMALL)
def test_corrupted_fields_are_rejected_or_true(name):
    assert_corruptions_are_rejected_or_true(SMALL[name]().certificate.to_dict())


@pytest.mark.parametrize("name", DEMANDING)
def test_demanding_certificates_are_accepted(name):
    verdict = check(DEMANDING[name]().certificate.to_dict())
    assert verdict, verdict.reason


def test_a_lent_product_gives_the_same_verdict():
    calls = []

    def multiply(a, b):
        calls.append(1)
        return [list(map(int, row)) for row in (flint.fmpz_mat(a) * flint.fmpz_mat(b)).tolist()]

    certificate = certeig.eig(gaussian(6)).certificate.to_dict()
    assert check(certificate, multiply=multiply) == check(certificate)
    assert check(certificate) and calls
    assert certeig.check(certificate) == check(certificate)


def test_a_certificate_for_a_nearby_matrix_is_rejected():
    one, other = (certeig.eig([[1, 2], [3, x]]).certificate.to_dict() for x in (4, "4.000000000001"))
    assert not check(one | {"matrix": other["matrix"]})
    assert not check(one, expect=other["matrix"])
    assert check(one, expect=one["matrix"])


@pytest.mark.parametrize("part", [np.real, np.asarray])
def test_products_on_threads_give_the_same_verdict_and_leave_no_threads(part, monkeypatch):
    monkeypatch.setattr("certeig.verify._THREADED_SIZE", 1)
    certificate = certeig.eig(part(gaussian(40))).certificate
    verdict = certeig.check(certificate)
    assert verdict and verdict.proved == check(certificate.to_dict()).proved and flint.ctx.threads == 1
