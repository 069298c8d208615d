"""Statements for every parameter, against Routh's criterion and planted spectra."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
import sympy
from sympy import Rational

import certeig
from certeig import InputError, Limits, NotCertified, family, prove
from examples import bicycle as benchmark
from examples.bicycle import bicycle

x, y, z, s = sympy.symbols("x y z s")
MIXING = sympy.Matrix([[1, 2], [3, 7]])


def planted(first, second=-1, coupling=1):
    return MIXING * sympy.Matrix([[first, coupling], [0, second]]) * MIXING.inv()


def chain(w):
    return family({-1: [[0, w], [0, 0]], 0: [[0, 1], [1, 0]], 1: [[0, 0], [w, 0]]}, "circle")


def proved(F, *arguments, **options):
    theorem = prove(F, *arguments, **options)
    verdict = certeig.check(theorem.certificate, F)
    assert verdict, verdict.reason
    return theorem


def routh_minors(polynomial):
    """All are positive exactly if every root has a negative real part."""
    a = sympy.Poly(polynomial, s).all_coeffs()
    n = len(a) - 1
    H = sympy.Matrix(n, n, lambda i, j: a[2 * j - i + 1] / a[0] if 0 <= 2 * j - i + 1 <= n else 0)
    return [sympy.expand(H[:k, :k].det()) for k in range(1, n + 1)]


def stable_throughout(minors, low, high):
    return all(m.subs(x, low) > 0 and not sympy.Poly(m, x).count_roots(low, high) for m in minors)


@pytest.fixture(scope="module")
def bicycle_minors():
    M, C, K0, K2 = (sympy.Matrix(own) for own in (benchmark.M, benchmark.C, benchmark.K0, benchmark.K2))
    P = s**2 * M + s * x * C + Rational(981, 100) * K0 + x**2 * K2
    return routh_minors(P[0, 0] * P[1, 1] - P[0, 1] * P[1, 0])


def test_the_bicycle_is_stable(bicycle_minors):
    theorem = proved(bicycle("4.3", 6), "hurwitz_stable")
    assert theorem and theorem.value is True and theorem.pieces <= 20 and not theorem.undecided
    assert stable_throughout(bicycle_minors, Rational(43, 10), 6)
    assert not certeig.check(theorem.certificate, bicycle("4.2", 6))
    assert str(pickle.loads(pickle.dumps(theorem))) == str(theorem)


@pytest.mark.parametrize("speeds", [("4.2", "6.1"), ("4.3", "6.025"), ("4.29", 5)])
def test_the_bicycle_is_refuted_on_a_wider_range(speeds, bicycle_minors):
    theorem = proved(bicycle(*speeds), "hurwitz_stable")
    ((speed,),) = theorem.counterexamples
    assert not theorem and theorem.value is False and Fraction(speeds[0]) <= speed <= Fraction(speeds[1])
    assert not all(minor.subs(x, speed) > 0 for minor in bicycle_minors)


@pytest.mark.parametrize("seed", range(12))
def test_random_cubics_agree_with_routh(seed):
    rng = np.random.default_rng(seed)
    a, b, c = (
        int(p) + Rational(int(q), 3) * x + Rational(int(r), 7) * x**2
        for p, q, r in zip(rng.integers(1, 4, 3), *rng.integers(-3, 4, (2, 3)), strict=True)
    )
    F = family(sympy.Matrix([[0, 1, 0], [0, 0, 1], [-c, -b, -a]]) + 0 * x * sympy.eye(3), {x: (-1, 1)})
    assert bool(proved(F, "hurwitz_stable")) == stable_throughout(
        routh_minors(s**3 + a * s**2 + b * s + c), -1, 1
    )


def test_a_failure_in_a_window_of_width_1e_9_is_found():
    half, centre = Rational(1, 2 * 10**9), Rational(314159265358, 10**12)
    theorem = proved(family(planted(half**2 - (x - centre) ** 2), {x: (0, 1)}), "hurwitz_stable")
    assert not theorem and abs(theorem.counterexamples[0][0] - centre) <= half
    assert proved(
        family(planted(-(half**2) - (x - centre) ** 2), {x: ("0.31415926", "0.31415927")}), "hurwitz_stable"
    )


def test_a_touch_is_refuted_at_a_fraction_and_else_left_in_a_small_box():
    touching = proved(family(planted(-((x - Rational(1, 3)) ** 2)), {x: (0, 1)}), "hurwitz_stable")
    assert touching.counterexamples == [(Fraction(1, 3),)]

    F = family(planted(-((x**2 - 2) ** 2)), {x: ("1.41421356237309504", "1.41421356237309505")})
    with pytest.raises(NotCertified, match=r"x in \[1\.41421356") as failure:
        prove(F, "hurwitz_stable")
    (((low, high),),) = failure.value.partial.undecided
    assert low**2 < 2 < high**2 and high - low < 1e-19
    verdict = certeig.check(failure.value.partial.certificate, F)
    assert verdict and "except" in str(verdict) and "except" in str(failure.value.partial)


def test_collisions_and_crossings_do_not_stop_a_count():
    assert proved(family([[[0, 1], [-1, 0]], [[0, 0], [0, -1]]], (1, 3)), "hurwitz_stable")
    assert proved(family(planted(x, -x, 0), {x: (-1, 1)}), "count_in_disc", 0, "1.01").value == 2
    jordan = family([np.eye(20, k=1) - 2 * np.eye(20), np.eye(20, k=2) / 2], (-1, 1))
    assert proved(jordan, "hurwitz_stable").pieces <= 4


def test_a_count_that_changes_is_shown_at_two_parameters():
    theorem = proved(family(planted(x), {x: (-1, 2)}), "count_in_half_plane", "right")
    assert not theorem and theorem.value is None
    assert sorted(t > 0 for (t,) in theorem.counterexamples) == [False, True]


def test_the_error_on_a_piece_is_of_second_order():
    """A margin that is 10⁴ times smaller, along the whole range, costs about 100 times the pieces at most."""
    turning = sympy.Matrix([[1, x], [x, 1 + x**2]])
    families = (
        turning * sympy.diag(-margin, -1) * turning.adjugate()
        for margin in (Rational(1, 2), Rational(1, 20000))
    )
    wide, narrow = (prove(family(own.expand(), {x: (0, 1)}), "hurwitz_stable").pieces for own in families)
    assert wide <= 4 and narrow <= 256


def test_three_parameters():
    A = sympy.Matrix([[0, 1, 0], [0, 0, 1], [-1 - z, -3 - x * y, -2 - x]])
    assert proved(family(A, {x: (0, 0.5), y: (-0.5, 0.5), z: (0, 1)}), "hurwitz_stable")
    ((a, b, c),) = proved(family(A, {x: (0, 1), y: (-1, 1), z: (0, 6)}), "hurwitz_stable").counterexamples
    assert (2 + a) * (3 + a * b) <= 1 + c


@pytest.mark.parametrize(
    ("name", "least", "most"), [("spectral_abscissa", -1, Fraction(1, 4)), ("spectral_radius", 1, 2)]
)
def test_ranges_are_sharp(name, least, most):
    theorem = proved(family(planted(x - x**2), {x: (-1, 1)}), name, digits=4)
    low, high = map(float, (theorem.value.lower(), theorem.value.upper()))
    assert least - 1e-3 < low <= least and most <= high < most + 1e-3


def test_the_gap_of_a_two_band_chain():
    theorem = proved(chain("0.8"), "gap", -1, digits=3)
    assert 0.396 < theorem.value.lower() < 0.4 and 3.6 < theorem.value.upper() < 3.604
    assert tuple(proved(chain("0.8"), "inertia").value) == (1, 1, 0)
    assert proved(chain("0.8"), "count_in_interval", "-0.19", "0.19").value == 0
    assert (-1, 0) in proved(chain(1), "inertia").counterexamples


def test_a_hermitian_pencil_with_a_ball():
    terms = [certeig.ball([[2, 1], [1, 2]], "0.1"), [[1, 0], [0, -1]]]
    assert proved(family(terms, (-1, 1), B=[np.eye(2), np.eye(2) / 4]), "positive_definite")
    assert not proved(family(terms, (-1, 3), B=[np.eye(2), np.eye(2) / 4]), "positive_definite")
    with pytest.raises(NotCertified):
        prove(family(terms, (-1, 1), B=[[1, 0], [0, -1]]), "inertia")


def test_a_singular_b_is_named():
    with pytest.raises(NotCertified, match="B may be singular"):
        prove(
            family(-sympy.eye(2), {x: ("1.4142", "1.4143")}, B=sympy.diag(1, (x**2 - 2) ** 2)),
            "hurwitz_stable",
        )


@pytest.mark.parametrize("statement", ["hurwitz_stable", "spectral_abscissa"])
def test_a_b_that_is_too_wide_is_not_halved_for_long(statement):
    F = family([-np.eye(2), np.eye(2) / 4], (0, 1), B=certeig.ball(np.eye(2), 2))
    with pytest.raises(NotCertified, match="radii are too wide"):
        prove(F, statement, limits=Limits(max_pieces=100))


def test_a_gap_needs_eigenvalues_on_both_sides():
    with pytest.raises(NotCertified, match="all eigenvalues or none"):
        prove(family({1: np.diag([1, 2])}, (-1, 1)), "gap", 0, "0.5", limits=Limits(max_pieces=100))


def test_a_range_stops_at_the_digits_that_doubles_can_tell():
    F = family([[[-1]], [["1/3"]]], (0, 1))
    theorem = prove(F, "spectral_abscissa", digits=25, limits=Limits(max_pieces=500))
    assert theorem.pieces <= 4 and 0 <= theorem.value.upper() * 3 + 2 < 1e-8


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_a_scale_that_doubles_cannot_hold_is_named(scale):
    assert proved(family([[[-(scale**0.3)]], [[scale**0.3 / 2]]], (0, 1)), "hurwitz_stable")
    with pytest.raises(NotCertified, match="Scale its entries"):
        prove(family([[[-scale]], [[scale / 2]]], (0, 1)), "hurwitz_stable")


def test_a_wide_ball_is_split():
    def wide(radius):
        return [[0, -1, -1], [2, f"-0.7 +/- {radius}", 0], [1, 0.5, -1]]

    minors = routh_minors(
        sympy.Matrix([[0, -1, -1], [2, x, 0], [1, Rational(1, 2), -1]]).charpoly(s).as_expr()
    )
    assert stable_throughout(minors, Rational(-1399, 1000), Rational(-1, 1000))
    theorem = proved(wide("0.699"), "hurwitz_stable")
    assert theorem and "split" in theorem.certificate.to_dict()["witnesses"][0]["count"]
    assert not stable_throughout(minors, Rational(-1401, 1000), Rational(1, 1000))
    with pytest.raises(NotCertified):
        prove(wide("0.701"), "hurwitz_stable")


def test_an_executor_proves_the_same_and_reports_progress():
    reports = []
    with ThreadPoolExecutor(2) as executor:
        theorem = proved(
            bicycle("4.3", 6),
            "hurwitz_stable",
            executor=executor,
            progress=lambda *report: reports.append(report),
        )
    assert theorem.pieces == prove(bicycle("4.3", 6), "hurwitz_stable").pieces and reports


def test_a_limit_leaves_what_was_proved():
    F = family(planted(-((x**2 - 2) ** 2)), {x: (0, 2)})
    with pytest.raises(NotCertified, match="max_pieces") as failure:
        prove(F, "hurwitz_stable", limits=Limits(max_pieces=20))
    partial = failure.value.partial
    assert any(low**2 < 2 < high**2 for ((low, high),) in partial.undecided)
    assert certeig.check(partial.certificate, F)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: family([[[1]], [[1, 0], [0, 1]]], (0, 1)), "one size"),
        (lambda: family([[[1]]], (1, 0)), "above its upper"),
        (lambda: family([[[1]]], (0, "1j")), "real and rational"),
        (lambda: family([[[1]]], "square"), "expected a range"),
        (lambda: family([[[1]]], [(0, 1)] * 4), "at most 3"),
        (lambda: family([[[1]]], [(0, 1)] * 2), "give a dict"),
        (lambda: family({-1: [[1]]}, (0, 1)), "from 0 to 64"),
        (lambda: family({1: [["one"]]}, (0, 1)), "power 1"),
        (lambda: family(sympy.Matrix([[sympy.sin(x)]]), {x: (0, 1)}), "row 1, column 1"),
        (lambda: family(sympy.Matrix([[x + y]]), {x: (0, 1)}), "no range for y"),
        (lambda: prove(family([[[0, 1], [0, 0]]], (0, 1)), "inertia"), "Hermitian"),
        (lambda: prove(chain(1), "norm", 1), "neither"),
        (lambda: certeig.eig(chain(1)), "prove and track"),
        (lambda: certeig.track(family({(0, 1): [[1]]}, [(0, 1)] * 2)), "one parameter"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()
