"""Validating a solver against a pencil whose B is singular."""

import pickle

import numpy as np
import pytest
import scipy.linalg
from numpy.linalg import norm

import certeig
from certeig.testing import assert_eigenpairs

from .planted import checked, weierstrass


def problem(zero_rows=2, singular_a=False):
    A, B = np.random.default_rng(5).standard_normal((2, 6, 6))
    B[:zero_rows] = 0
    A[:, 0] *= not singular_a
    return A, B


@pytest.mark.parametrize("singular_a", [False, True])
def test_qz_is_sound(singular_a):
    A, B = problem(singular_a=singular_a)
    w, V = scipy.linalg.eig(A, B)
    report = assert_eigenpairs(A, w, V, B=B, atol=1e-12)
    assert report.ok and report.infinite == 2 and "2 infinite eigenvalues" in report.table()
    assert [pair.infinite for pair in report.pairs] == list(abs(w) > 1e10)
    assert all(pair.verdict == "certified" for pair in report.pairs if not pair.infinite)
    assert "Smale's sense is proved for 4 given pairs" in checked(report, A, B=B)
    assert pickle.loads(pickle.dumps(report)).to_dict() == report.to_dict()


@pytest.mark.parametrize("singular_a", [False, True])
def test_errors_are_those_of_the_pencil(singular_a):
    A, B = problem(singular_a=singular_a)
    w, V = scipy.linalg.eig(A, B)
    finite = abs(w) < 1e10
    w, V = w[finite] + 1e-5, V[:, finite]
    report = certeig.validate(A, w, V, B=B)
    assert not report.missed and {pair.diagnosis for pair in report.pairs} == {"unstable"}
    for pair, value, v in zip(report.pairs, w, V.T, strict=True):
        residual = norm(A @ v - value * B @ v) / norm(v)
        expected = 1e-5, residual, residual / (norm(A) + abs(value) * norm(B))
        found = pair.value_error, pair.residual, pair.backward_error
        assert np.allclose(list(map(float, found)), expected, rtol=1e-6, atol=0)
    checked(report, A, B=B)


def test_an_infinite_value_in_the_place_of_a_finite_one(tmp_path):
    A, B = np.diag([2, 3, 1]), np.diag([1, 1, 0])
    assert certeig.validate(A, [2, 3, np.inf], np.eye(3), B=B).ok
    assert certeig.validate(A, [2, 3], B=B).ok
    report = certeig.validate(A, [2, np.inf, np.inf], np.eye(3), B=B)
    assert not report.ok and report.pairs[1].diagnosis == "unstable" and report.missed[0].contains(3)
    assert report.pairs[1].backward_error.contains(0.5**0.5) and "inf" in report.table()
    assert certeig.validate(A, [2, 3, np.nan], np.eye(3), B=B).pairs[2].diagnosis == "invalid"
    assert certeig.validate(A, [0, 3, 1e17], B=B).pairs[0].diagnosis == "unstable"


def test_an_infinite_eigenvalue_of_index_two():
    A, B = weierstrass([[[0, 2], [1, 0]]], [2], seed=4)
    report = certeig.validate(A, *scipy.linalg.eig(A, B), B=B)
    assert report.ok and sum(pair.infinite for pair in report.pairs) == 2 and checked(report, A, B=B)


def test_validate_calls_an_eigenvalue_infinite_only_if_that_is_proved():
    report = certeig.validate(np.diag([1, 2, 1]), [1.0, 2.0], B=certeig.ball(np.diag([1, 1, 1e-10]), 1e-9))
    assert "1 eigenvalue at infinity or of modulus" in str(report) and "beyond" in report.to_dict()
