"""`validate` against mpmath at far higher precision, and against planted faults."""

import json
from fractions import Fraction
from functools import cache

import flint
import mpmath as mp
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse.linalg
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import certeig
from certeig.report.validation import ERRORS
from certeig.validation import smale
from certeig.validation.angles import sines_in_doubles
from tests import oracles

DPS = 150

# numpy 2.4.6 answers this for COMPANION: balancing costs the first two vectors their last entry.
COMPANION = [[-1, -1, 9e-32], [1, 0, 0], [0, 1, 0]]
NUMPY_VALUES = [-0.5 + 0.8660254037844385j, -0.5 - 0.8660254037844385j, 0]
NUMPY_VECTORS = [
    [
        0.3535533905932739 - 0.6123724356957945j,
        0.3535533905932739 + 0.6123724356957945j,
        -9.921013541693341e-48,
    ],
    [-0.7071067811865476, -0.7071067811865476, 9e-32],
    [0, 0, 1],
]


def gaussian(n, seed=0):
    return np.random.default_rng(seed).standard_normal((n, n))


def frank(n):
    return np.array([[n - max(i, j) if j >= i - 1 else 0 for j in range(n)] for i in range(n)], float)


def wilkinson(n):
    return np.diag(np.abs(np.arange(n) - n // 2)) + np.eye(n, k=1) + np.eye(n, k=-1)


def rational(x):
    if isinstance(x, str | Fraction):
        return sympy.Rational(x)
    if isinstance(x, mp.mpf | mp.mpc):
        parts = [
            (-1) ** sign * sympy.Integer(m) * sympy.Integer(2) ** e
            for sign, m, e, _ in (x.real._mpf_, x.imag._mpf_)
        ]
        return parts[0] + sympy.I * parts[1]
    return sympy.Rational(complex(x).real) + sympy.I * sympy.Rational(complex(x).imag)


def exact(rows):
    return sympy.Matrix(
        [[rational(x) for x in row] for row in (rows.tolist() if hasattr(rows, "tolist") else rows)]
    )


def ends(ball):
    mid, rad = (mp.ldexp(*map(int, part.man_exp())) for part in (ball.mid(), ball.rad()))
    return mid - rad, mid + rad


class Oracle:
    """The true quantities for exact sympy matrices. Use it inside `mp.workdps`."""

    def __init__(self, A, B=None):
        self.A, self.B = oracles.mpmath_matrix(A), None if B is None else oracles.mpmath_matrix(B)
        quotient = A if B is None else B.inv() * A
        self.C, self.spectrum = oracles.mpmath_matrix(quotient), oracles.eigenvalues(quotient)
        self.basis = cache(
            lambda *chosen: oracles.invariant_basis(self.C, [self.spectrum[j] for j in chosen])
        )

    def nearest(self, value):
        return sorted(range(len(self.spectrum)), key=lambda j: abs(self.spectrum[j][0] - value))

    def value_error(self, value):
        return abs(self.spectrum[self.nearest(value)[0]][0] - value)

    def angle(self, indices, w):
        basis = self.basis(*indices)
        return mp.atan2(oracles.distance_to_span(basis, w), mp.norm(basis.H * w))

    def residual(self, value, w):
        return mp.norm(self.A * w - value * (w if self.B is None else self.B * w)) / mp.norm(w)

    def backward_error(self, value, w):
        size = mp.mnorm(self.A, "f") + (0 if self.B is None else abs(value) * mp.mnorm(self.B, "f"))
        return self.residual(value, w) / size

    def converges(self, value, w, j):
        eigenvalue, multiplicity = self.spectrum[j]
        return multiplicity == 1 and oracles.is_approximate_eigenpair(
            self.C, value, w, eigenvalue, self.basis(j), 8
        )


def assert_agrees_with_mpmath(A, w, V, B=None):
    report = certeig.validate(A, w, V, B=B)
    with mp.workdps(DPS):
        oracle, vectors, noise = (
            Oracle(exact(A), None if B is None else exact(B)),
            exact(V),
            mp.mpf(10) ** -70,
        )
        for pair, given_value in zip(report.pairs, w, strict=True):
            value, x = oracles.to_mpmath(rational(given_value)), oracles.mpmath_matrix(vectors[:, pair.index])
            j = oracle.nearest(
                mp.mpc(*(ends(part)[0] for part in (pair.eigenvalue.real, pair.eigenvalue.imag)))
            )[0]
            truths = {
                "value_error": oracle.value_error(value),
                "angle": oracle.angle([j], x),
                "residual": oracle.residual(value, x),
                "backward_error": oracle.backward_error(value, x),
            }
            if abs(oracle.spectrum[j][0]) > noise:
                truths["relative_error"] = truths["value_error"] / abs(oracle.spectrum[j][0])
            for name, truth in truths.items():
                low, high = ends(getattr(pair, name))
                assert low - noise <= truth <= high + noise, (pair, name)
                assert high - low <= high / 99 or (name == "angle" and pair.diagnosis == "multiple"), (
                    pair,
                    name,
                )
            if pair.mu is not None:
                mu = oracles.condition_number(oracle.C, oracle.spectrum[j][0], oracle.basis(j))
                assert mu <= ends(pair.mu)[1]
                assert min(mu, 1e14) / 2 < pair.vector_condition < 2 * mu
            converges = any(oracle.converges(value, x, k) for k in oracle.nearest(value))
            assert pair.verdict == ("certified" if converges else "refuted"), pair
    verdict = certeig.check(report.certificate, A, B=B)
    assert verdict, verdict.reason
    return report


@settings(max_examples=25)
@given(st.integers(2, 4), st.integers(0, 10**6), st.sampled_from([0, 1e-9, 0.02, 0.1, 0.3, 1]), st.booleans())
def test_perturbed_pairs_get_true_errors_and_verdicts(n, seed, size, is_complex):
    A = gaussian(n, seed) + is_complex * 1j * gaussian(n, seed + 1)
    w, V = np.linalg.eig(A)
    report = assert_agrees_with_mpmath(
        A, w + size * gaussian(n, seed + 2)[0], V + size * gaussian(n, seed + 3)
    )
    assert report.ok == (size == 0)


@pytest.mark.parametrize("size", [0, 0.05, 0.5])
def test_a_pencil_is_judged_as_its_quotient(size):
    A, B = gaussian(3, 1), gaussian(3, 2)
    w, V = scipy.linalg.eig(A, B)
    assert assert_agrees_with_mpmath(A, w + size, V + size, B).ok == (size == 0)


def test_a_singular_pencil_is_refused():
    with pytest.raises(certeig.InputError, match="the pencil is singular"):
        certeig.validate(np.diag([1, 0]), [1, np.inf], np.eye(2), B=np.diag([1, 0]))


def test_verdicts_on_a_line_through_the_edge_of_smales_set():
    A, shifts = [[0, 2], [0, 1]], [Fraction(k, 16) for k in range(-14, 9)]
    report = assert_agrees_with_mpmath(A, shifts, [[1] * len(shifts), ["1/5"] * len(shifts)])
    assert {pair.verdict for pair in report.pairs} == {"certified", "refuted"}
    assert len({pair.reason for pair in report.pairs}) >= 4


def test_numpys_answer_for_a_companion_matrix_is_caught():
    report = assert_agrees_with_mpmath(COMPANION, NUMPY_VALUES, NUMPY_VECTORS)
    assert not report
    assert [pair.diagnosis for pair in report.pairs] == ["unstable", "unstable", "good"]
    assert 0.70 < report.pairs[0].residual < 0.71
    assert "the solver is at fault in 2" in report.summary


def test_swapped_vectors_are_named():
    A = gaussian(4) + gaussian(4).T
    w, V = np.linalg.eigh(A)
    report = assert_agrees_with_mpmath(A, w, V[:, [2, 1, 0, 3]])
    assert [pair.sound for pair in report.pairs] == [False, True, False, True]
    assert "vector 0 fits value 2" in report.notes[0]


def test_a_duplicate_is_doubled_and_its_victim_missed():
    report = certeig.validate(np.diag([1, 2, 3]), [3, 1, 3], [[0, 1, 0], [0, 0, 0], [1, 0, -5]])
    assert not report
    assert [float(z.real) for z in (*report.missed, *report.doubled)] == [2, 3]
    assert [pair.doubled for pair in report.pairs] == [False, False, True]


def test_one_vector_twice_for_a_double_eigenvalue_is_doubled():
    report = certeig.validate(np.diag([1, 1, 3]), [1, 1, 3], [[1, 2, 0], [1, 2, 0], [0, 0, 1]])
    assert not report
    assert [float(z.real) for z in (*report.missed, *report.doubled)] == [1, 1]


@pytest.mark.parametrize(
    ("spoil", "note"),
    [
        (lambda A, V: V.T, "look transposed:"),
        (lambda A, V: V.conj().T, "transposed and conjugated"),
        (lambda A, V: V.conj(), "look conjugated"),
        (lambda A, V: np.linalg.inv(V).conj().T, "left eigenvectors"),
    ],
)
def test_mix_ups_are_named(spoil, note):
    A = gaussian(4) + 1j * gaussian(4, 1)
    w, V = np.linalg.eig(A)
    report = certeig.validate(A, w, spoil(A, V))
    assert not report
    assert note in report.notes[0]


@pytest.mark.parametrize("A", [frank(10), wilkinson(13)], ids=["Frank", "Wilkinson"])
def test_classic_matrices_are_ill_conditioned_and_not_the_solvers_fault(A):
    w, V = np.linalg.eig(A)
    report = certeig.validate(A, w, V)
    worst = [max(report.pairs, key=lambda pair: pair.vector_condition).index]
    assert_agrees_with_mpmath(A, w[worst], V[:, worst])
    assert "not at fault; the problem is ill-conditioned" in report.summary


def test_hopeless_eigenvalues_are_unsound_but_not_blamed_on_the_solver():
    report = certeig.validate(frank(18), *np.linalg.eig(frank(18)))
    assert not report
    assert not report.missed
    diagnoses = [pair.diagnosis for pair in sorted(report.pairs, key=lambda pair: float(pair.value.real))]
    assert diagnoses[:6] + diagnoses[-3:] == ["ill-conditioned"] * 6 + ["good"] * 3
    assert all(pair.verdict != "undecided" for pair in report.pairs)


@pytest.mark.parametrize(
    "A",
    [np.ones((4, 4)) + np.eye(4), np.array([[3, 1, 1], [-1, 1, 2], [0, 0, 5.0]])],
    ids=["semisimple", "Jordan"],
)
def test_a_sound_answer_for_a_multiple_eigenvalue_passes(A):
    report = assert_agrees_with_mpmath(A, *np.linalg.eig(A))
    assert report
    multiple = [pair for pair in report.pairs if pair.diagnosis == "multiple"]
    assert len(multiple) == len(A) - 1
    assert all(pair.verdict == "refuted" and pair.angle < 1e-14 for pair in multiple)


def test_a_double_eigenvalue_that_rounding_has_split_passes():
    Q = np.linalg.qr(gaussian(4))[0]
    A = Q @ np.diag([1, 1, 2, 3]) @ Q.T
    A += A.T
    w, V = np.linalg.eigh(A)
    report = assert_agrees_with_mpmath(A, w, V)
    assert report
    assert [pair.cluster_size for pair in report.pairs] == [2, 2, 1, 1]
    with mp.workdps(DPS):
        oracle = Oracle(exact(A))
        low, high = ends(report.pairs[0].cluster_angle)
        assert low <= oracle.angle(oracle.nearest(2)[:2], mp.matrix(V[:, 0].tolist())) <= high < 1e-14


def test_exact_pairs_have_errors_of_exactly_zero():
    report = certeig.validate([["1/3", 1], [0, "1/7"]], ["1/3", "1/7"], [["1/3", "-21/4"], [0, 1]])
    assert all(getattr(pair, name).is_zero() for pair in report.pairs for name in ERRORS)
    assert [pair.verdict for pair in report.pairs] == ["certified"] * 2
    assert certeig.check(report.certificate)


def test_an_exact_value_or_an_exact_vector_alone_has_one_error_of_zero():
    report = assert_agrees_with_mpmath([[2, 1], [1, 2]], [3, 1 + 2.0**-50], [[1, 1], [1 + 2.0**-40, -1]])
    first, second = report.pairs
    assert first.value_error.is_zero() and second.angle.is_zero()
    assert 3.99 < second.ulps < 4.01


def test_errors_far_below_the_range_of_doubles_get_two_digits():
    (pair,) = certeig.validate([[1, 1e-200], [1e-200, 0]], [1], [1, 0]).pairs
    assert pair.value_error.overlaps(flint.arb("1e-400 +/- 1e-410"))
    assert pair.value_error.rel_accuracy_bits() >= 7


@pytest.mark.parametrize(
    ("A", "value", "vector", "reason"),
    [
        (np.eye(2), 1, [1, 0], "no eigenvalue is simple"),
        (np.zeros((2, 2)), 1, [1, 0], "no eigenvalue is simple"),
        (np.diag([1, 2, 3]), 2, [1, 0, 0], "does not exist"),
        (np.diag([1, 1, 3]), 1, [1, 1, 0], "does not exist"),
        (np.diag([1, 1, 3]), 1, [1, 1, 1], "does not exist"),
        (np.diag([1, 2]), np.nan, [1, 0], "value is not finite"),
        (np.diag([1, 2]), 1, [0, 0], "vector is zero"),
        (np.diag([1, 2]), 1, [np.inf, 0], "vector is not finite"),
        (np.diag([1, 2]), "1/3", ["1/3", np.nan], "vector is not finite"),
    ],
)
def test_reasons_for_refuting(A, value, vector, reason):
    report = certeig.validate(A, [value], vector)
    assert report.pairs[0].verdict == "refuted"
    assert reason in report.pairs[0].reason
    assert certeig.check(report.certificate)


def test_a_pair_is_undecided_when_the_work_runs_out(monkeypatch):
    monkeypatch.setattr(smale, "_NEWTON_WORK", 0)
    arguments = np.diag([1, 2]), [1.4], [1, 0.7]
    assert certeig.validate(*arguments).pairs[0].verdict == "undecided"
    assert certeig.validate(*arguments, time_limit=60).pairs[0].verdict != "undecided"


def test_a_subset_from_arpack():
    A = gaussian(30)
    w, V = scipy.sparse.linalg.eigs(A, k=4, v0=np.ones(30))
    for vectors in (V, V.T):
        report = certeig.validate(A, w, vectors)
        assert report
        assert len(report.missed) == 26
    assert "rows" in report.notes[0]


def test_values_alone():
    A = frank(10)
    w = np.linalg.eigvals(A)
    report = certeig.validate(A, np.diag(w))
    assert report and certeig.check(report.certificate)
    assert all(pair.verdict == "undecided" and pair.angle is None for pair in report.pairs)
    w[w.real.argmax()] += 1e-9
    assert [pair.diagnosis for pair in certeig.validate(A, w).pairs].count("unstable") == 1


def test_scaling_and_order_do_not_matter():
    A, order = gaussian(4), [2, 0, 3, 1]
    w, V = np.linalg.eig(A)
    plain = certeig.validate(A, w, V)
    scaled = certeig.validate(A, w[order], V[:, order] * [2.0**900, -(2.0**-900), 1j, 1])
    assert scaled and certeig.check(scaled.certificate)
    assert all(scaled.pairs[at].angle.overlaps(plain.pairs[i].angle) for at, i in enumerate(order))


@pytest.mark.parametrize("scale", [2.0**900, 2.0**-900])
def test_the_scale_of_the_matrix_does_not_matter(scale):
    w, V = np.linalg.eig(gaussian(3))
    plain, scaled = (certeig.validate(gaussian(3) * s, w * s, V) for s in (1, scale))
    assert scaled and certeig.check(scaled.certificate)
    assert all(a.ulps.overlaps(b.ulps) for a, b in zip(plain.pairs, scaled.pairs, strict=True))


def test_float32_is_held_to_its_own_precision():
    A = gaussian(4).astype(np.float32)
    w, V = scipy.linalg.eig(A)
    report = assert_agrees_with_mpmath(A, w, V)
    assert report.ok and report.bits == 24
    assert not certeig.validate(A, w, V, bits=53)


def test_a_large_float32_answer_needs_no_newton_steps():
    A = gaussian(150).astype(np.float32)
    assert {pair.reason for pair in certeig.validate(A, *scipy.linalg.eig(A)).pairs} == {
        "the basin theorem applies"
    }


def test_mpmath_is_held_to_its_own_precision():
    with mp.workprec(130):
        w, V = mp.eig(mp.matrix(gaussian(3)))
    report = assert_agrees_with_mpmath(gaussian(3), w, V)
    assert report.ok and report.bits == 130


def test_a_ball_gives_bounds_for_every_member():
    w, V = np.linalg.eig([[1, 1], [1, 0]])
    report = certeig.validate([[flint.arb(1, 1e-8), 1], [1, 0]], w, V)
    member = certeig.validate([[1 + 1e-8, 1], [1, 0]], w, V)
    for wide, narrow in zip(report.pairs, member.pairs, strict=True):
        assert (wide.verdict, wide.diagnosis) == ("certified", "unknown")
        assert all(getattr(wide, name).overlaps(getattr(narrow, name)) for name in ERRORS)
    assert certeig.check(report.certificate)


def test_symbols_are_enclosed_tightly_enough():
    report = certeig.validate([[sympy.sqrt(2), 0], [0, 3]], [2**0.5], [1, 1e-17])
    assert report and certeig.check(report.certificate)
    assert 9.66e-17 < report.pairs[0].value_error < 9.67e-17


@pytest.mark.parametrize(
    ("A", "w", "V"), [([[2]], [2], [[3]]), (np.zeros((0, 0)), [], None), (np.eye(2), [], [[], []])]
)
def test_degenerate_sizes(A, w, V):
    report = certeig.validate(A, w, V)
    assert report and certeig.check(report.certificate)
    assert repr(report).startswith("Sound")


def test_a_path_is_read_as_doubles(tmp_path):
    path = tmp_path / "A.txt"
    path.write_text("0.1 0\n0 2\n")
    assert certeig.validate(path, [0.1]).pairs[0].value_error.is_zero()
    assert 5.5e-18 < certeig.validate(certeig.load(path), [0.1]).pairs[0].value_error < 5.6e-18


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([1, 2], np.eye(3)), {}, "shape 3×3"),
        ((np.ones((2, 2)),), {}, "diagonal"),
        (([flint.arb(1, 1)],), {}, "midpoints"),
        ((["one"],), {}, "the values"),
        (([1],), {"tolerance": -1}, "tolerance"),
        (([1],), {"bits": 1.5}, "bits"),
        (([1],), {"bits": 10**9}, "limit"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(certeig.InputError, match=message):
        certeig.validate(np.eye(2), *arguments, **options)


def test_the_report_as_text_html_json_and_picture(tmp_path):
    A = scipy.linalg.block_diag(np.eye(2), gaussian(43))
    w, V = np.linalg.eig(A)
    w[20], V[:, 21] = np.nan, 1
    report = certeig.validate(A, w, V)
    assert "worst 40 of 45" in repr(report)
    assert "#21 refuted: the value is not finite" in report._repr_html_()
    data = json.loads(json.dumps(report.to_dict(), allow_nan=False))
    low, high = map(float, data["pairs"][21]["angle"])
    assert low < report.pairs[21].angle < high < 1.01 * low
    assert len(report.plot(tmp_path / "errors.png").axes) == 2
    assert (tmp_path / "errors.png").read_bytes().startswith(b"\x89PNG")


@given(st.integers(2, 30), st.integers(0, 10**6), st.integers(0, 80), st.booleans(), st.booleans())
def test_the_kernel_for_sines_is_within_its_error(n, seed, closeness, complex_x, complex_w):
    rng = np.random.default_rng(seed)

    def draw(is_complex):
        return rng.standard_normal((n, 1)) + (1j * rng.standard_normal((n, 1)) if is_complex else 0)

    X = draw(complex_x) * 2.0 ** rng.integers(-30, 1, (n, 1))
    X /= np.linalg.norm(X)
    dX, W = draw(complex_x) * 2.0**-55, (X + draw(complex_w) * 2.0**-closeness) * draw(complex_w)[0]
    W *= 2.0 ** -np.frexp(max(np.abs(W.real).max(), np.abs(W.imag).max()))[1]
    (sine,), (error,) = sines_in_doubles(X, dX, W)
    with mp.workdps(80):
        x, w = mp.matrix(X.tolist()) + mp.matrix(dX.tolist()), mp.matrix(W.tolist())
        truth = oracles.distance_to_span(w / mp.norm(w), x) / mp.norm(x)
        assert abs(truth - sine) <= error + sine * 2.0**-40
    assert error < 1e-19 + sine * 1e-12
