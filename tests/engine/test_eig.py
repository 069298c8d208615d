"""Simple spectra against planted values and mpmath."""

import pickle
from fractions import Fraction

import flint
import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import certeig
from certeig.approx.candidate import Candidate
from certeig.engine.one_pair import prove_candidate
from certeig.engine.problem import Problem
from certeig.readers.inputs import as_matrix
from certeig.results.eigenpair import lone_pair
from certeig.solution import Solution, solve_all
from tests import oracles
from tests.matrices import assert_spectrum, gaussian, holds, planted, to_mp

rationals = st.fractions(-50, 50, max_denominator=1000)


def unit_with_positive_largest(v):
    largest = max(v, key=abs)
    return v * (abs(largest) / largest / mp.norm(v))


@given(
    st.lists(rationals, min_size=1, max_size=8, unique=True), st.integers(0, 99), st.sampled_from([1, 15, 70])
)
def test_planted_pairs_are_inside_the_balls(values, seed, digits):
    A, S = planted([(value, 1) for value in values], seed)
    spectrum = certeig.eig(A, digits)
    with mp.workdps(200):
        assert_spectrum(spectrum, values, digits)
        for pair, value in zip(spectrum.pairs, sorted(values), strict=True):
            assert pair.is_real and pair.value.imag.is_zero() and holds(pair.value, value)
            v = mp.matrix([to_mp(row[values.index(value)]) for row in S])
            assert any(all(map(holds, pair.vector, sign * v / mp.norm(v))) for sign in (1, -1))
            assert all(to_mp(entry.rad()) <= mp.mpf(10) ** -digits for entry in pair.vector)


CASES = {
    "complex doubles": gaussian(6),
    "real doubles": gaussian(7).real,
    "hermitian": gaussian(5) + gaussian(5).conj().T,
    "nearly defective": np.array([[1, 1, 0], [1e-24, 1, 0], [0, 1, 3]]),
    "frank": np.array([[8.0 - max(i, j) if j >= i - 1 else 0 for j in range(8)] for i in range(8)]),
}


@pytest.mark.parametrize("digits", [1, 15, 60])
@pytest.mark.parametrize("name", CASES)
def test_newton_in_mpmath_meets_smales_inequality(name, digits):
    spectrum = certeig.eig(CASES[name], digits)
    single = certeig.eigenpair(CASES[name], near=1, digits=digits)
    with mp.workdps(400):
        A = mp.matrix(CASES[name].tolist())
        values, vectors = mp.eig(A)
        assert_spectrum(spectrum, values, digits)
        for pair in (spectrum.pairs[0], spectrum.pairs[-1], single):
            (k,) = [k for k, value in enumerate(values) if holds(pair.value, value)]
            assert pair.zeta.is_exact() and all(entry.is_exact() for entry in pair.w)
            w, v = mp.matrix([to_mp(entry) for entry in pair.w]), vectors[:, k]
            assert oracles.is_approximate_eigenpair(A, to_mp(pair.zeta), w, values[k], v)
            assert oracles.condition_number(A, values[k], v) <= to_mp(pair.mu)
            if name != "nearly defective":  # There two entries tie for the largest.
                assert all(map(holds, pair.vector, unit_with_positive_largest(v)))
    assert certeig.check(single.certificate, CASES[name])


def test_ten_thousand_digits():
    with mp.workdps(10_100):
        values = [(5 - mp.sqrt(33)) / 2, (5 + mp.sqrt(33)) / 2]
        spectrum = certeig.eig([[1, 2], [3, 4]], 10_000)
        assert_spectrum(spectrum, values, 10_000)
        assert holds(certeig.eigenpair([[1, 2], [3, 4]], digits=10_000).value, values[1])
    assert len(spectrum.to_dict()["eigenvalues"][0]["re"]) > 10_000


@pytest.mark.parametrize("digits", [15, 40])
def test_a_large_circulant_agrees_with_its_fourier_transform(digits):
    n = 70
    first = np.random.default_rng(1).integers(-99, 100, n)
    with mp.workdps(80):
        values = [
            mp.fsum(int(c) * mp.expjpi(mp.mpf(2 * j * k) / n) for j, c in enumerate(first)) for k in range(n)
        ]
        assert_spectrum(certeig.eig([np.roll(first, k) for k in range(n)], digits), values, digits)


def test_order_is_by_real_then_imaginary_part_even_when_real_parts_tie():
    S = np.array(planted([(0, 1)] * 6, 3)[1], float)
    rotations = np.kron(np.diag([2, 1, 3]), [[0, 1], [-1, 0]])
    for shift in (0, 5):
        spectrum = certeig.eig(np.rint(S @ rotations @ np.linalg.inv(S)) + shift * np.eye(6))
        assert np.rint(spectrum.to_numpy()[0].imag).tolist() == [-3, -2, -1, 1, 2, 3]
        assert len({pair.re for pair in spectrum.pairs}) == 1
        assert certeig.check(spectrum.certificate)


def test_a_nearly_real_pair_is_not_called_real():
    spectrum = certeig.eig([[3, 1e-14], [-1e-14, 3]])
    assert [pair.is_real for pair in spectrum.pairs] == [False, False]
    assert not certeig.eigenpair([[3, "1e-40"], ["-1e-40", 3]]).is_real


@pytest.mark.parametrize("name", CASES)
def test_to_numpy_has_numpys_shapes_and_types(name):
    A = CASES[name]
    w, V = certeig.eig(A).to_numpy()
    assert np.iscomplexobj(w) == (name in ("complex doubles", "real doubles"))
    assert np.abs(A @ V - V * w).max() < 1e-14 * np.abs(A).max()
    assert np.abs(np.linalg.norm(V, axis=0) - 1).max() < 1e-15


def test_one_pair_is_chosen_by_distance_or_by_modulus():
    A = planted([(-7, 1), (2, 1), (3, 1), (5, 2), (0, 1)])[0]
    chosen = [certeig.eigenpair(A, near) for near in (None, "2.4+9j", 2.6, "-1e900", 0.1)]
    assert [round(pair.re) for pair in chosen] == [-7, 2, 3, -7, 0]
    assert chosen[-1].value.is_zero() and all(certeig.check(pair.certificate, A) for pair in chosen)
    with pytest.raises(certeig.NotCertified) as caught:
        certeig.eigenpair(A, near=5)
    assert caught.value.reason == "multiple-eigenvalue" and len(caught.value.partial.pairs) == 4


def test_a_false_null_vector_does_not_make_a_pair_exact():
    certificate = certeig.eigenpair([[1, 2], [2, 4]], near=0).certificate.to_dict()
    assert certificate["claims"][0]["radius"] == "0" and certeig.check(certificate)
    certificate["matrix"]["A"]["re"][1] = f"2 {2**302 + 1:x}p-300"
    assert "null vector" in certeig.check(certificate).reason


@given(st.integers(0, 999), st.integers(0, 12))
def test_damaged_candidates_are_declined_or_give_the_truth(seed, accuracy):
    values = [Fraction(-2), Fraction(1, 3), Fraction(1, 2), Fraction(4)]
    A, S = planted([(value, 1) for value in values], seed)
    noise = gaussian(5, seed) * 2.0**-accuracy
    candidates = [
        Candidate(
            flint.acb(float(value) + noise[4, k]), [flint.acb(float(S[j][k]) + noise[j, k]) for j in range(4)]
        )
        for k, value in enumerate(values)
    ]
    problem = Problem(as_matrix(A), run=certeig.limits.Run(certeig.Limits(max_digits=15)))
    with mp.workdps(100):
        try:
            assert_spectrum(certeig.Spectrum(solve_all(problem, candidates)), values)
            pair = lone_pair(Solution(problem, prove_candidate(problem, candidates[0])))
            assert any(holds(pair.value, value) for value in values)
        except certeig.NotCertified:
            assert accuracy < 12


def test_results_do_not_depend_on_the_callers_precision():
    def solved():
        spectrum = certeig.eig([["1/3", 2], [3, "4+1j"]], 40)
        return spectrum.certificate.to_dict(), spectrum.to_dict(vectors=True)

    expected = solved()
    with flint.ctx.workprec(2), mp.workprec(2):
        assert solved() == expected


def test_results_and_errors_pickle():
    spectrum, pair = certeig.eig(gaussian(3)), certeig.eigenpair(gaussian(3))
    for result in (spectrum, pair, spectrum.pairs[0]):
        described = result.to_dict(vectors=True)
        copy = pickle.loads(pickle.dumps(result))
        assert copy.to_dict(vectors=True) == described and certeig.check(copy.certificate)
    assert pickle.loads(pickle.dumps(certeig.NotCertified("r", "d", "m", 5))).partial == 5


@pytest.mark.parametrize(
    "options",
    [{"digits": 0}, {"digits": 1.5}, {"digits": True}, {"digits": 10**9}, {"method": "qr"}, {"rule": "x"},
     {"start": "h"}, {"progress": 3}, {"limits": 3}, {"exact": "no"},
     {"time_limit": -1}, {"B": [[1]]}, {"limits": certeig.Limits(max_memory=10)}],
)  # fmt: skip
def test_bad_options_are_input_errors(options):
    with pytest.raises(certeig.InputError):
        certeig.eig([[1, 2], [3, 4]], **options)


@pytest.mark.parametrize("stop", [KeyboardInterrupt(), certeig.NotCertified("time-limit", "", "")])
def test_a_stopped_job_carries_what_was_proved(stop):
    stages = []

    def progress(stage, fraction):
        if "proving" in stages:
            raise stop
        stages.append(stage)

    with pytest.raises(type(stop)) as caught:
        certeig.eig(gaussian(4), 5000, progress=progress)
    assert 15 <= caught.value.partial.digits < 5000 and certeig.check(caught.value.partial.certificate)


def test_the_time_limit_ends_a_job():
    with pytest.raises(certeig.NotCertified) as caught:
        certeig.eig(gaussian(4), 5000, time_limit=1e-9)
    assert caught.value.reason == "time-limit"


def test_auto_falls_back_on_the_homotopy_when_no_start_is_found(monkeypatch):
    def fail(*arguments, **options):
        raise np.linalg.LinAlgError

    monkeypatch.setattr(np.linalg, "eig", fail)
    A = planted([(1, 1), (2, 1), (4, 1)])[0]
    with pytest.raises(certeig.NotCertified, match="no-start"):
        certeig.eig(A, method="newton")
    spectrum = certeig.eig(A)
    with mp.workdps(60):
        assert_spectrum(spectrum, [1, 2, 4])
    assert spectrum.pairs[0].steps > 0
