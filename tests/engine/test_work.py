"""Only what is hard is paid for. These tests count work, and time nothing."""

from fractions import Fraction
from itertools import count
from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest
import scipy.linalg
import sympy
from flint import arb

import certeig
from certeig import limits
from certeig.approx.newton import Newton
from certeig.engine import one_pair
from certeig.engine.policy import Policy
from tests.matrices import assert_spectrum, gaussian, holds

INTEGERS = np.random.default_rng(0).integers(-9999, 10000, (12, 12))
ROWS = INTEGERS.tolist()

# name: (A, B, a number c such that the eigenvalues are those of c·INTEGERS)
WELL_CONDITIONED = {
    "tiny doubles": (INTEGERS * 2.0**-1000, None, 2.0**-1000),
    "huge complex doubles": (INTEGERS * 2.0**1000 * 1j, None, 2.0**1000 * 1j),
    "decimals": ([[f"{x}e-4" for x in row] for row in ROWS], None, 1e-4),
    "rationals": ([[Fraction(x, 7) for x in row] for row in ROWS], None, 1 / 7),
    "balls": ([[arb(x, 1e-25) for x in row] for row in ROWS], None, 1),
    "symbols": (sympy.Matrix(ROWS) * sympy.sqrt(2), None, 2**0.5),
    "pencil": (INTEGERS.T @ INTEGERS, INTEGERS.T, 1),
}


@pytest.fixture
def moved(monkeypatch):
    """How many columns each general Newton step moves."""
    counts, step = [], Newton.step

    def counted(self, C, target, linear):
        counts.append(int((self.found.error > target).sum()))
        step(self, C, target, linear)

    monkeypatch.setattr(Newton, "step", counted)
    return counts


@pytest.mark.parametrize("name", WELL_CONDITIONED)
def test_well_conditioned_input_takes_no_general_step(name, moved):
    A, B, factor = WELL_CONDITIONED[name]
    spectrum = certeig.eig(A, B=B)
    assert moved == [] and spectrum.digits == 15 and certeig.check(spectrum.certificate)
    gaps = np.abs(np.linalg.eigvals(INTEGERS)[:, None] - spectrum.to_numpy()[0] / factor)
    assert gaps.min(axis=1).max() < 1e-8


def test_only_the_hard_columns_take_general_steps(moved):
    values = [Fraction(1, 10**30), 1 + Fraction(1, 10**25), *map(Fraction, range(1, 31))]
    H = scipy.linalg.hadamard(32).astype(object)
    spectrum = certeig.eig((H * np.array(values) @ H / 32).tolist())
    assert moved and max(moved) <= 3
    with mp.workdps(150):
        assert_spectrum(spectrum, values)


def test_a_real_matrix_refines_one_of_each_conjugate_pair(moved):
    spectrum = certeig.eig(np.roll(np.eye(12), 1, axis=0), 60)
    assert max(moved) <= 7
    with mp.workdps(150):
        assert_spectrum(spectrum, [mp.root(1, 12, k) for k in range(12)], 60)


@pytest.mark.parametrize("gap", [Fraction(1, 2), Fraction(1, 10**20)])
def test_one_pair_does_not_resolve_the_tiny_eigenvalues(gap, monkeypatch):
    spectra, prove = [], one_pair.prove_spectrum
    monkeypatch.setattr(one_pair, "prove_spectrum", lambda job: spectra.append(prove(job)) or spectra[-1])
    values = [Fraction(1), 1 - gap, *(Fraction(1, 10 ** (100 + 20 * k)) for k in range(14))]
    H = scipy.linalg.hadamard(16).astype(object)
    pair = certeig.eigenpair((H * np.array(values) @ H / 16).tolist())
    assert all(spectrum.sizes.max() == 14 for spectrum in spectra) and (gap < 1e-15 or not spectra)
    with mp.workdps(100):
        assert holds(pair.value, 1) and pair.digits == 15 and certeig.check(pair.certificate)


@pytest.mark.parametrize(
    "A, digits",
    [(np.eye(9, k=1) + np.diag([0] * 8 + [1e-200]), 15), (gaussian(12), 20_000)],
    ids=["chain", "digits"],
)
def test_the_clock_is_read_inside_the_steps(A, digits, monkeypatch):
    """Each reading takes a second, so the limit is met within a few steps only if there are many in each."""
    stages = []
    monkeypatch.setattr(limits, "time", SimpleNamespace(monotonic=count().__next__))
    with pytest.raises(certeig.NotCertified) as stop:
        certeig.eig(A, digits, time_limit=200, progress=lambda stage, _: stages.append(stage))
    assert stop.value.reason == "time-limit" and len(stages) < 50


@pytest.mark.parametrize("matrices", [1, 2])
def test_the_default_limits_admit_the_largest_size(matrices):
    default = certeig.Limits()
    policy = Policy([SimpleNamespace(n=5000)] * matrices, 53, False, False, default)
    assert default.max_n >= 5000 and policy.least_memory <= default.max_memory


@pytest.mark.parametrize("solve", [certeig.eig, certeig.eigenpair])
def test_a_refusal_comes_before_any_work(solve):
    stages, small = [], certeig.Limits(max_memory=10**6)
    with pytest.raises(certeig.InputError, match="working memory"):
        solve(gaussian(30), digits=1000, limits=small, progress=lambda stage, _: stages.append(stage))
    assert stages == []


DIAGONALS = {
    "graded": [Fraction(1, 7**k) for k in range(30)],
    "close": [1 + Fraction(k, 10**12) for k in range(30)],
    "past the range of doubles": [Fraction(k + 1, 10**400) for k in range(5)],
    "complex": [complex(1, k * 2.0**-30) for k in range(12)],
}


@pytest.mark.parametrize("name", DIAGONALS)
def test_a_shuffled_triangular_matrix_is_solved_by_substitution(name, moved):
    diagonal, rng = DIAGONALS[name], np.random.default_rng(0)
    A = np.triu(rng.integers(1, 10, (len(diagonal),) * 2)).astype(object)
    np.fill_diagonal(A, diagonal)
    order = rng.permutation(len(A))
    spectrum = certeig.eig(A[np.ix_(order, order)].tolist())
    assert moved == [] and len(spectrum.pairs) == len(A)
    with mp.workdps(30_000):
        assert_spectrum(spectrum, [mp.mpmathify(value) for value in diagonal])
