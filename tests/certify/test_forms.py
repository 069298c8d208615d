"""Lemma B1, and the forms of Theorems B3 and B4."""

from fractions import Fraction

import numpy as np
import pytest

from certeig.certify import forms
from certeig.certify.enclosed import Exactly, InFloats
from certeig.certify.regions import Circle, HalfPlane
from certeig.certify.sizes import Sizes

from .by_hand import TWO, dyadic, exact, matrix
from .test_enclosed import M, N, R, held, rationals

P = np.array([[2, 1 + 1j], [1 - 1j, -3]])
A_COLUMNS, B_COLUMNS = np.array([[1, 3], [5, 2]]) / 8, np.array([[7, 2], [1, 9]]) / 16
ONE = np.eye(2)


def majorant(columns):
    return forms.Majorant(dyadic(columns[0]).T, dyadic(columns[1]).T, None, None)


def assert_form(build, by_hand):
    assert (exact(build(Exactly).value) == exact(by_hand)).all()
    assert (build(InFloats).mid == by_hand).all()


def test_b1(roundings):
    radii, p, q = Sizes(R, 3000), np.array([1, 0.25]), np.array([0.5, 0.75])
    epsilon = TWO**3000 / 3
    for check in roundings():
        a, b = forms.majorant_sizes(radii, epsilon, p, q)
        check.above(held(a), held(radii) @ rationals(q) / rationals(p) + epsilon)
        check.above(held(b), held(radii).T @ rationals(p) / rationals(q) + epsilon)
    columns = [[z.re for z in exact(column).flat] for column in forms.as_majorant(a, b, p, q)]
    assert columns == [list(x) for x in (held(a), held(b), p, q)]


@pytest.mark.parametrize("radii", [[[1, 3], [3, 8]], [[0, 64], [64, 1]], [[5, 0], [0, 0]], [[0, 0], [0, 0]]])
def test_the_weights_are_positive_and_near_the_best(radii):
    radii = np.array(radii)
    p = forms.perron_weights(radii.__matmul__, 2)
    assert (p > 2.0**-70).all() and (radii @ p / p).max() <= 1.002 * np.linalg.eigvalsh(radii)[-1]


def test_three_roundings_of_the_midpoint():
    assert forms.rounding_error(matrix([[0, 0], [0, 0]]), -9) == 3 * 2 * TWO**-9


def test_the_clearing_factor():
    assert forms.clearing_factor(Fraction(1, 3), Fraction(7, 10), TWO) == Fraction(30, 16)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("at", "d"), [(Fraction(-5, 3), 1.5), (Fraction(5, 4), 1)])
def test_b3(at, d, sign):
    majorants, shift = [majorant(A_COLUMNS), majorant(B_COLUMNS)], float(at * Fraction(d))
    from_A, from_B = np.diag(A_COLUMNS.mean(axis=0)), np.diag(B_COLUMNS.mean(axis=0))
    assert_form(
        lambda kind: forms.shifted_form(kind.of(M), None, majorants, at, sign),
        sign * (d * M - shift * ONE) - d * from_A,
    )
    assert_form(
        lambda kind: forms.shifted_form(kind.of(M), kind.of(N), majorants, at, sign),
        sign * (d * M - shift * N) - d * from_A - abs(shift) * from_B,
    )


def test_the_counts_of_b3():
    """Each pair is how many of 10 eigenvalues are known to be above an end, and below it."""
    assert forms.count_between(10, (7, 2), (1, 8)) == (5, 7)
    assert forms.count_between(10, (1, 8), (7, 2)) == (0, 0)


@pytest.mark.parametrize(("side", "turn"), [("left", 1), ("right", -1), ("lower", -1j), ("upper", 1j)])
def test_b4_for_a_half_plane(side, turn):
    """It is Re(turn·z) < ±5/3, and d is 3/2."""
    region = HalfPlane(side, Fraction(5, 3), closed=False)
    moved = 1.5 * turn * M - (2.5 if side in ("left", "lower") else -2.5) * ONE
    a, b = (1.5 * np.diag(column) for column in A_COLUMNS)
    assert_form(
        lambda kind: forms.boundary_form(kind.of(M), kind.of(P), majorant(A_COLUMNS), region),
        -(moved.conj().T @ P + P @ moved + P @ a @ P + b),
    )


def test_b4_for_a_circle():
    d = 105 / 64
    region = Circle(Fraction(1, 3), Fraction(-2, 5), Fraction(9, 7), closed=False)
    a, b = map(np.diag, A_COLUMNS)
    T = np.hstack([d * M - (35 - 42j) / 64 * ONE, d * a])
    first = np.block([[(135 / 64) ** 2 * P - d**2 * b, 0 * ONE], [0 * ONE, d**2 * a]])
    assert_form(
        lambda kind: forms.boundary_form(kind.of(M), kind.of(P), majorant(A_COLUMNS), region),
        first - T.conj().T @ P @ T,
    )
