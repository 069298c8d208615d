"""Tracks along curves and of pencils, against closed forms."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import acb, arb, ctx

import certeig
from certeig import NotCertified, family, track
from certeig.arith.matrix import Matrix

from .test_statements import bicycle, chain, planted, x


def roots_of(n, centre=0):
    """The eigenvalues are the n-th roots of z − centre."""
    corner = np.eye(n, k=1 - n)
    return family({0: np.eye(n, k=1) - centre * corner, 1: corner}, "circle")


def checked(F, **options):
    result = track(F, **options)
    assert certeig.check(result.certificate, F)
    return result


@pytest.mark.parametrize("n", [2, 3, 5])
def test_a_loop_round_an_exceptional_point_turns_the_roots(n):
    loop = checked(roots_of(n))
    for i, j in enumerate(loop.permutation):
        assert abs(complex(loop.start[j]) / complex(loop.start[i]) - np.exp(2j * np.pi / n)) < 1e-12


def test_the_circle_itself_is_followed():
    """Both points lie outside every polygon with a few hundred corners that avoids z = (3 + 4i)/5."""
    assert checked(roots_of(2, (0.6 + 0.8j) * (1 - 1e-5))).permutation == (1, 0)
    assert checked(roots_of(2, (0.6 + 0.8j) * (1 + 1e-5))).permutation == (0, 1)


def test_at_an_angle_and_over_angles():
    loop = track(roots_of(2), near=1)
    with ctx.workprec(200):
        for angle in (0, 1, 4, 6):
            (value,) = loop.at(angle)
            assert value.contains(acb(0, arb(angle) / 2).exp()) and value.rad() < 1e-14
        (swept,) = loop.at((1, 2))
        assert all(swept.contains(acb(0, arb(k) / 20).exp()) for k in range(10, 21)) and swept.rad() < 0.3


def test_a_curve_that_misses_a_collision_narrowly():
    coupling = sympy.Rational(1, 10**20)
    A = sympy.Matrix([[x**2 - sympy.Rational(1, 2), coupling], [coupling, 0]])
    assert checked(family(A, {x: ("0.70710678118654", "0.70710678118655")})).matching == [(0, 0), (1, 1)]


def test_a_collision_leaves_the_part_before_it():
    F = family(planted(x**2, 2), {x: (-1, 2)})
    with pytest.raises(NotCertified) as failure:
        track(F, max_depth=16)
    partial = failure.value.partial
    assert failure.value.reason == "collision" and 2 - 1e-2 < partial.parameter**2 < 2
    assert certeig.check(partial.certificate, F) and partial.at("1/2")[0].contains(arb("0.25"))


def test_a_chosen_eigenvalue_passes_a_collision_of_others():
    castering = checked(bicycle(0, 10), near=-5.5)
    assert abs(complex(castering.end[0]) + 24.6245963502) < 1e-9


def test_a_pencil_along_segments():
    """det(A − λB) = 0 at λ = a/b, for each diagonal entry."""
    result = track(np.diag([1, 4]), np.diag([2, 6]), B=[np.diag([1, 2]), np.diag([4, 1])])
    assert certeig.check(result.certificate) and result.matching == [(0, 0), (1, 1)]
    with ctx.workprec(200):
        assert result.at("1/2")[0].contains(arb(3) / 5) and result.at("1/2")[1].contains(arb(10) / 3)


@pytest.mark.parametrize("last", [np.diag([1, -2]), -2 * np.eye(2)])
def test_a_singular_b_is_not_taken_for_a_collision(last):
    with pytest.raises(NotCertified, match=r"B may be singular just after t = 0\.3333"):
        track(np.diag([1, 4]), np.diag([2, 6]), B=[np.eye(2), last], max_depth=34)


def test_a_loop_ends_at_the_same_ball():
    A, B = np.diag([1, 4]), np.eye(2)
    first = certeig.ball(A, norm="0.01")
    box = Matrix(2, first.entries)  # The least box round it.
    assert track(first, 2 * A, first, B=B).permutation == (0, 1)
    assert track(first, 2 * A, box, B=B).permutation is None


def test_a_chain_of_matrices_over_an_interval():
    low, high = track(np.diag([0, 2]), np.diag([1, 4]), np.diag([0, 3])).at((Fraction(1, 2), Fraction(3, 2)))
    assert low.contains(arb(0.75, 0.2499)) and high.contains(arb(3.5, 0.4999)) and high.rad() < 0.55


def test_a_real_spectrum_is_drawn_against_the_parameter():
    (axes,) = track(chain("0.5")).plot().axes
    angles, values = axes.lines[0].get_data()
    assert np.abs(np.abs(values) - np.abs(1 + 0.5 * np.exp(1j * angles))).max() < 1e-9


def test_the_time_limit_stops_the_forming_of_the_first_matrix(monkeypatch):
    monkeypatch.setattr("certeig.families.curve.solve_all", lambda _: pytest.fail("the matrix was finished"))
    with pytest.raises(NotCertified) as failure:
        track(roots_of(3), time_limit=1e-9)
    assert failure.value.reason == "time-limit"
