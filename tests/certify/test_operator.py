"""A matrix or a pencil as one dyadic matrix with errors (Lemmas S6 and S9)."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from certeig.certify import operator as code
from certeig.certify.operator import PencilWitness, Subject

from .by_hand import (
    TWO,
    ball,
    column_norms,
    defect,
    dyadic,
    exact,
    fractions,
    matrix,
    norm,
    operator,
    rough_inverse,
)

A, B = np.array([[1, 2j], [-3, 4]]), np.array([[3, 1 + 1j], [0.5, -2]])
RADII = np.array([[1, 2], [0, 3]]) / 256


def test_what_is_known_of_a_subject():
    real, hermitian, wide = matrix([[1, 2], [3, 4]]), matrix([[1, 1j], [-1j, 1]]), matrix([[ball(1, 1)]])
    pairs = [(real, None), (real, real), (hermitian, None), (real, hermitian), (wide, None), (real, wide)]
    assert [Subject(*pair, 0).is_real for pair in pairs] == [True, True, False, False, True, True]
    assert [Subject(*pair, 0).is_exact for pair in pairs] == [True, True, True, True, False, False]
    assert [Subject(M, None, 0).has_real_spectrum for M in (real, hermitian, wide)] == [False, True, False]
    for L in (None, dyadic(B)):
        pencil = Subject(hermitian, hermitian, 0, PencilWitness(0, dyadic(A), dyadic(B), L))
        assert pencil.has_real_spectrum == (L is not None)


@pytest.mark.parametrize("entry", [Fraction(64, 7), Fraction(1, 127), Fraction(2**19 + 1, 2**20), TWO**20])
def test_the_least_norm(entry):
    M = matrix([[entry]])
    pencil = PencilWitness(0, dyadic(float(entry)), dyadic(1))
    for subject in (Subject(M, None, 0), Subject(matrix([[0]]), M, 0, pencil)):
        assert entry / 16 < TWO**subject.least_norm <= entry


@pytest.mark.parametrize("radius", [0, Fraction(1, 7)])
def test_a_matrix_is_enclosed_with_room_for_the_checkers_rounding(radius):
    M = matrix([[Fraction(1000, 3), 0, 1], [ball(1j, radius, radius / 2), 1, 0], [0, 0, Fraction(1, 5)]])
    found = code.enclose_matrix(M, 29)
    step = TWO ** (found.scale - 29)
    assert abs(exact(found.C) - exact(M)).max() <= step and TWO**found.subject.grid <= step
    assert fractions([found.rounding, found.spread]).tolist() == [2 * 3 * step, 0]
    assert 0 <= exact(found.radii)[1, 0].re - radius * 3 / 2 < step * 2**-30


@pytest.mark.parametrize("exponent", [0, 3000])
def test_norms_over_the_members(exponent, roundings):
    given, size = operator(A, RADII, 1 / 64, 1 / 32, scale=3, unit=-17, exponent=exponent), TWO**exponent
    uncertainty, X = norm(RADII) + Fraction(3, 64), np.array([[3 + 4j, -1], [-2, 0]])
    for check in roundings():
        check.above(given.uncertainty(), uncertainty * size)
        check.above(given.norm(), (norm(A) + uncertainty) * size)
        # |X| is rounded to 2^(unit − scale), so that much is added to it.
        check.above(given.radii_times(dyadic(X)), column_norms(RADII @ (abs(X) + 2.0**-20)) * size)


def test_the_defect_pays_for_its_product(roundings):
    Z = rough_inverse(B)
    for check in roundings():
        check.above(code.defect(dyadic(Z), dyadic(B), -10), defect(Z, B) + 2 * TWO**-10)


def test_a_pencil(roundings):
    a, b = operator(A, RADII, 1 / 64), operator(B, RADII.T * 2, 1 / 128, grid=-12)
    Z = rough_inverse(B)
    C, g = Z @ A, defect(Z, B) + 2 * TWO**-40 + norm(Z) * (2 * norm(RADII) + TWO**-7)
    gain = norm(Z) / (1 - g)
    for check in roundings():
        found = code.enclose_pencil(a, b, dyadic(C), dyadic(Z), 50, None)
        check.above(found.rounding, gain * (norm(A - B @ C) + 2 * TWO**-10 + TWO**-6 + TWO**-7 * norm(C)))
        check.above(found.spread, gain * (norm(RADII) + 2 * norm(RADII) * norm(C)))
    assert found.subject.pencil.b_grid == -12 and not found.subject.has_real_spectrum


def test_a_pencil_whose_b_may_be_singular_is_declined():
    one, b = dyadic(1), operator(np.eye(1), radii=1)
    assert code.enclose_pencil(operator(np.eye(1)), b, one, one, 50, None) is None


@pytest.mark.parametrize("sign", [1, -1])
def test_definiteness(sign):
    """L*BL = sign·diag(1, 3/4), which leaves 1/4 for ‖L‖² times the rounding error of B."""
    H, L = sign * np.array([[16, -16j], [16j, 19]]), np.array([[1, 2j], [0, 2]]) / 4
    size, Z = float(norm(L) ** 2), dyadic(np.linalg.inv(H))
    a, b = operator(np.eye(2)), operator(H, rounding=0.24 / size)

    def is_proved(a, b, sign):
        return code.enclose_pencil(a, b, Z, Z, 50, (dyadic(L), sign)).subject.has_real_spectrum

    assert is_proved(a, b, sign) and not is_proved(a, b, -sign)
    assert not is_proved(a, operator(H, rounding=0.26 / size), sign)
    assert not is_proved(operator(A), b, sign)
    assert not is_proved(a, replace(b, subject=operator(B).subject), sign)
