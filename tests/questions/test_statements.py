"""Statements, against planted spectra."""

import json
import math
import pickle
from fractions import Fraction as F

import flint
import mpmath as mp
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import certeig
from certeig import InputError, NotCertified, eig, prove
from certeig.cli.main import main
from tests.statement_oracles import ball, false_claims, holds

TURN = [[0, 1], [-1, 0]]
IRRATIONAL_TURN = [[0, 1], [-2, 0]]


def planted(*values):
    """A dense matrix with these eigenvalues, in which equal neighbours form Jordan blocks."""
    n = len(values)
    T = sympy.Matrix(n, n, lambda i, j: sympy.sympify(values[i]) if i == j else int(j == i + 1))
    S = sympy.Matrix(n, n, lambda i, j: min(i, j) + 1)
    return (S * T * S.inv()).expand()


def checked(*arguments, **options):
    theorem = prove(*arguments, **options)
    verdict = certeig.check(theorem.certificate)
    assert verdict, verdict.reason
    return theorem


def undecided(*arguments, **options):
    with pytest.raises(NotCertified) as failure:
        prove(*arguments, **options)
    assert failure.value.reason == "undecided"
    return failure.value


thirds = st.integers(-3, 3).map(lambda k: F(k, 3))
points = st.tuples(thirds, st.one_of(st.just(F(0)), thirds))


@given(st.lists(points, min_size=1, max_size=4), points, st.integers(0, 5), st.booleans())
def test_counts_on_a_grid_where_many_eigenvalues_are_on_the_boundary(values, centre, steps, closed):
    s = eig(planted(*(x + sympy.I * y for x, y in values)))
    (a, b), radius = centre, F(steps, 3)

    def below(x, y):
        return x <= y if closed else x < y

    in_disc = sum(below((x - a) ** 2 + (y - b) ** 2, radius**2) for x, y in values)
    assert checked(s, "count_in_disc", a + sympy.I * b, radius, closed=closed).value == in_disc
    in_interval = sum(y == 0 and below(a, x) and below(x, a + radius) for x, y in values)
    assert checked(s, "count_in_interval", a, a + radius, closed=closed).value == in_interval
    side = ("left", "right", "lower", "upper")[steps % 4]
    sides = [{"left": (x, a), "right": (a, x), "lower": (y, a), "upper": (a, y)}[side] for x, y in values]
    assert checked(s, "count_in_half_plane", side, a, closed=closed).value == sum(below(*p) for p in sides)
    assert s.is_hurwitz_stable() is all(x < 0 for x, _ in values)
    assert s.is_schur_stable() is all(x * x + y * y < 1 for x, y in values)


def test_the_methods_give_plain_values_and_leave_the_spectrum_alone():
    s = eig(planted("1/3", 2, -5))
    before = s.to_dict()
    counts = s.count_in_disc(0, "1/3"), s.count_in_half_plane("left"), s.count_in_interval(-math.inf, None)
    assert counts == (1, 1, 3) and {type(count) for count in counts} == {int}
    assert s.is_hurwitz_stable(margin=-3) and s.is_schur_stable(radius=6) and not s.is_schur_stable(radius=5)
    assert s.to_dict() == before


@pytest.mark.parametrize("exponent", [60, 400])
@pytest.mark.parametrize("sign", [-1, 1])
def test_an_eigenvalue_just_off_the_boundary_is_decided(sign, exponent):
    shift = F(sign, 10**exponent)
    assert checked([[shift, 1], [-2, shift]], "hurwitz_stable").value is (sign < 0)
    assert checked([[0, 1], [-1 - shift, 1]], "schur_stable").value is (sign < 0)
    assert checked([[1, 1], [shift, 1]], "count_in_interval", 0, 2).value == 1 + sign


def test_a_boundary_just_off_an_irrational_eigenvalue_is_decided():
    root = F(math.isqrt(2 * 10**400), 10**200)
    assert eig([[0, 1], [2, 0]]).count_in_disc(0, root) == 0
    assert eig([[0, 1], [2, 0]]).count_in_disc(0, root + F(1, 10**200)) == 2


def test_an_irrational_eigenvalue_on_the_boundary_is_undecided():
    s = eig(IRRATIONAL_TURN)
    assert undecided(s, "hurwitz_stable").partial is s
    undecided([[0, 1], [-1, 1]], "count_in_disc", 0, 1)
    undecided([[0, "1j"], ["-2j", 0]], "count_in_interval", 0, 2)
    undecided(TURN, "hurwitz_stable", exact=False)
    undecided([["-1e-60", 1], [-2, "-1e-60"]], "hurwitz_stable", limits=certeig.Limits(max_digits=30))


def test_one_eigenvalue_outside_refutes_stability_while_others_are_undecided():
    A = sympy.diag(sympy.Matrix(IRRATIONAL_TURN), 1)
    theorem = checked(A, "hurwitz_stable")
    assert theorem.value is False and not theorem
    undecided(A, "count_in_half_plane", "left")


def test_a_ball_across_the_boundary_is_undecided_without_solving_again():
    stages = []
    undecided(eig(ball(TURN, 1e-9)), "hurwitz_stable", progress=lambda stage, _: stages.append(stage))
    assert set(stages) == {"looking for a Lyapunov form"}


def test_balls_symbols_and_pencils():
    assert checked(ball([[-(2.0**-200), 1], [-2, -(2.0**-200)]], 1e-100), "hurwitz_stable")
    assert checked([[-sympy.exp(-150), sympy.pi], [-2, 0]], "hurwitz_stable")
    assert checked(ball([[-4, 2], [-3, -4]], 0.01), "hurwitz_stable", B=ball([[2, 1], [0, 1]], 0.01))
    B = sympy.Matrix([[2, 1], [1, 3]])
    assert checked(B * planted("1/7", 3), "count_in_interval", "1/7", 3, B=B, closed=False).value == 0


@pytest.mark.parametrize("digits", [1, 15, 70])
def test_radius_abscissa_and_gap_have_their_digits(digits):
    tiny = sympy.Rational(1, 10**30)
    s = eig(planted(tiny + 2 * sympy.I, -3 + sympy.I, -1, -1 - tiny), digits)
    with mp.workdps(250):
        wanted = {
            ("spectral_radius",): mp.sqrt(10),
            ("spectral_abscissa",): mp.mpf(10) ** -30,
            ("gap", -1): mp.mpf(10) ** -30,
            ("gap", -3 + 1j): mp.hypot(2 - mp.mpf(10) ** -30, 1),
        }
        for (name, *arguments), true in wanted.items():
            value = getattr(s, name)(*arguments)
            assert holds(value, true) and value.rad() <= abs(value) / 10**digits
            assert checked(s, name, *arguments).value.overlaps(value)


def test_a_gap_is_between_distinct_eigenvalues():
    s = eig(planted(2, 2, 5))
    assert s.gap(s.eigenvalues[0]).contains(3)
    undecided(planted(2, 2), "gap", 2)


def test_the_gap_of_a_cluster_is_not_given_for_that_of_an_eigenvalue():
    close = eig(planted(1, 1 + sympy.Rational(1, 10**300), 5), exact=False)
    low, high = certeig.to_rationals(close.gap(1))
    assert close.clusters and low <= F(1, 10**300) <= high
    merged = eig(ball(np.diag([1, 1, 5]).tolist(), 0.001))
    with pytest.raises(NotCertified, match="give a radius"):
        merged.gap(1)
    for s in (close, merged):
        assert abs(s.gap(1, "1/2") - 4) < 0.1 and "the 2 eigenvalues" in str(checked(s, "gap", 1, "1/2"))


@pytest.mark.parametrize("radius", ["1/2", 9])
def test_a_gap_needs_eigenvalues_on_both_sides(radius):
    undecided(planted(1, 2), "gap", 0, radius)


@pytest.mark.parametrize(
    "statement", [("spectral_radius",), ("spectral_abscissa",), ("gap", 0), ("gap", 1, 3)]
)
def test_enclosures_for_a_ball_hold_at_its_corners(statement):
    theorem = checked(ball([[1, 2, 0], [-3, 1, 1], [0, 1, -4]], 0.01), *statement)
    assert theorem.value.rad() < 0.3
    assert false_claims(theorem.certificate.to_dict(), corners=4) == []


def test_the_empty_matrix():
    empty = np.zeros((0, 0))
    assert checked(empty, "count_in_disc", 0, 1).value == 0 and checked(empty, "hurwitz_stable")


@pytest.mark.parametrize(
    ("arguments", "B"),
    [
        (([[1]], "hurwitz_stable", -5), None),
        (([[2]], "schur_stable", 3), None),
        (([[-1]], "positive_definite"), [[-1]]),
    ],
)
def test_a_matrix_is_not_called_stable_or_definite_when_it_is_not(arguments, B):
    theorem = checked(*arguments, B=B)
    words = str(theorem) + str(certeig.check(theorem.certificate))
    assert theorem and "stable" not in words and "definite" not in words


def test_a_theorem_pickles():
    theorem = prove(TURN, "spectral_radius")
    assert theorem.value.contains(1)
    copy = pickle.loads(pickle.dumps(theorem))
    assert copy.value.contains(1) and str(copy) == str(theorem) and certeig.check(copy.certificate)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((TURN, "stable"), {}, "must be one of"),
        ((TURN, "count_in_disc", 0), {}, "radius"),
        ((TURN, "count_in_disc", 0, -1), {}, "not be negative"),
        ((TURN, "count_in_disc", 0, 1j), {}, "must be real"),
        ((TURN, "count_in_disc", math.nan, 1), {}, "the centre"),
        ((TURN, "count_in_disc", flint.arb(0, 1), 1), {}, "not a ball"),
        ((TURN, "count_in_interval", 2, 1), {}, "above the upper"),
        ((TURN, "count_in_interval", math.inf, None), {}, "the lower end"),
        ((TURN, "count_in_half_plane", "up"), {}, "the side"),
        ((TURN, "hurwitz_stable"), {"closed": True}, "closed"),
        ((TURN, "count_in_disc", 0, 1), {"closed": "False"}, "True or False"),
        ((TURN, "count_in_disc", 0, 1), {"hermitian": "no"}, "True or False"),
        ((TURN, "projectors", 1), {}, "no arguments"),
        ((TURN, "inertia"), {}, "not exactly Hermitian"),
        (([[1]], "gap", 0), {}, "size 2"),
        ((np.zeros((0, 0)), "spectral_radius"), {}, "size 1"),
    ],
)
def test_bad_statements_are_refused(arguments, options, message):
    with pytest.raises(InputError, match=message):
        prove(*arguments, **options)


@pytest.mark.parametrize(
    ("rows", "words", "status", "printed"),
    [
        ("-1 5\n0 -2", "hurwitz-stable", 0, "Proved."),
        ("-1 5\n0 -2", "hurwitz-stable 1", 1, "Refuted."),
        ("-1 5\n0 -2", "hurwitz-stable --radius 0.001", 0, "in the ball"),
        ("-1 5\n0 -2", "count-in-disc -1+1j 1 --equals 1", 0, "exactly 1"),
        ("-1 5\n0 -2", "count-in-disc -1+1j 1 --open --equals 1", 1, "exactly 0"),
        ("-1 5\n0 -2", "count-in-interval -inf -3/2", 0, "exactly 1"),
        ("1 1\n1 1", "inertia --equals 1 0 1", 0, "1 zero"),
        ("1 1\n1 1", "positive-definite", 1, "not positive definite"),
        ("0 1\n-2 0", "hurwitz-stable", 1, "undecided"),
        ("0 1\n-2 0", "hurwitz-stable --equals 1", 2, "--equals"),
        ("0 1\n-2 0", "count-in-disc 0", 2, "radius"),
    ],
)
def test_the_command(tmp_path, capsys, rows, words, status, printed):
    (tmp_path / "a.txt").write_text(rows)
    assert main(["prove", str(tmp_path / "a.txt"), *words.split()]) == status
    assert printed in "".join(capsys.readouterr())


def test_check_prints_the_statement_with_its_exact_parameters(tmp_path, capsys):
    matrix, certificate = str(tmp_path / "a.txt"), str(tmp_path / "a.json")
    (tmp_path / "a.txt").write_text("1 2\n3 4")
    radius = "1.000000000000000000000000000001"
    assert main(["prove", matrix, "count-in-disc", "1/3", radius, "-o", certificate, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["verdict"], printed["value"]) == ("proved", 1) and radius in printed["statement"]
    assert main(["check", certificate, "--matrix", matrix]) == 0
    assert f"exactly 1 eigenvalue lies in the disc |z - (1/3)| <= {radius}," in capsys.readouterr().out


def test_very_long_parameters_are_printed():
    assert "1e-5000" in str(checked([[1, 2], [3, 4]], "count_in_disc", 0, "1e-5000"))
