"""Matrices far from normal get a start without Arb's solvers, which no clock can stop."""

import re
from fractions import Fraction
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
import sympy

import certeig
from certeig.approx.pair import one_in_doubles
from tests import oracles
from tests.matrices import assert_spectrum


def grcar(n):
    return sum(np.eye(n, k=k, dtype=int) for k in range(4)) - np.eye(n, k=-1, dtype=int)


def frank(n):
    return np.triu(n - np.maximum.outer(np.arange(n), np.arange(n)), -1)


@pytest.mark.parametrize("A", [grcar(10), frank(14)], ids=["grcar", "frank"])
def test_integer_matrices(A):
    with mp.workdps(60):
        assert_spectrum(certeig.eig(A), [value for value, _ in oracles.eigenvalues(sympy.Matrix(A))])


@pytest.mark.parametrize("left", [Fraction(1, 100), Fraction(-1, 10**12)])
def test_the_skin_effect(left):
    n = 30
    A = [[1 if j == i + 1 else left * (j == i - 1) for j in range(n)] for i in range(n)]
    with mp.workdps(80):
        hop = mp.sqrt(mp.mpf(left.numerator) / left.denominator)
        assert_spectrum(certeig.eig(A), [2 * hop * mp.cospi(mp.mpf(k) / (n + 1)) for k in range(1, n + 1)])


@pytest.mark.parametrize("coupling", [1, 1e6, 1e3j])
def test_a_permuted_triangular_matrix(coupling):
    rng = np.random.default_rng(0)
    diagonal, order = rng.random(24), rng.permutation(24)
    A = np.diag(diagonal) + coupling * np.triu(rng.standard_normal((24, 24)), 1)
    with mp.workdps(60):
        assert_spectrum(certeig.eig(A[np.ix_(order, order)]), diagonal.tolist())


@pytest.mark.parametrize("near, expected", [(None, 9.0), (4.9, 5.0), (5 + 2j, 5.0)])
def test_arnoldis_method_finds_the_wanted_pair(near, expected, monkeypatch):
    monkeypatch.delattr(np.linalg, "eigvals")
    rng = np.random.default_rng(1)
    diagonal = np.concatenate([np.arange(2.0, 10), rng.random(292)])
    M = np.diag(diagonal) + np.triu(rng.standard_normal((300, 300)), 1) / 1e4
    value, vector = one_in_doubles(M, False, near)
    assert abs(value - expected) < 1e-10
    assert np.linalg.norm(M @ vector - expected * vector) < 1e-9


def test_no_solver_of_arb_is_called():
    package = Path(certeig.__file__).parent
    sources = [path for name in ("approx", "certify", "engine") for path in (package / name).glob("*.py")]
    call = re.compile(r"(?<!linalg)\.(eig|inv|solve)\(")
    lines = [line for path in sources for line in path.read_text(encoding="utf-8").splitlines()]
    calls = [line for line in lines if call.search(line)]
    assert sources and all(re.search(r"\b(frame|rest)\.solve\(", line) for line in calls), calls
