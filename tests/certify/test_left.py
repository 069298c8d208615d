"""Lemma T6 and Theorem T7."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from certeig.certify.left import prove_left, prove_projectors

from .by_hand import TWO, column_norms, defect, dyadic, exact, norm, operator, root, rough_inverse

X = np.array([[2, 1j, 0], [1, 3, -1], [0.5j, 1, 1.5]])
ERRORS = np.array([Fraction(1, 32), Fraction(1, 32), Fraction(1, 48)])
BITS = 15


def spectrum(errors):
    discs = [SimpleNamespace(count=count, vector_radius=errors[k]) for count, k in ((2, 0), (1, 2))]
    return SimpleNamespace(discs=discs)


def t6(X, Y, errors):
    g = defect(Y, X) + 3 * TWO**-BITS
    h = g * norm(Y) / (1 - g)
    f = root(errors @ abs(exact(Y @ Y.conj().T)) @ errors) + h * errors.sum()
    return h + (column_norms(Y.T) + h) * f / (1 - f)


@pytest.mark.parametrize("exponent", [0, 3000])
def test_left_vectors_and_projectors(exponent, roundings):
    Y, size = rough_inverse(X), TWO**exponent
    delta = t6(X, Y, ERRORS)
    terms = column_norms(X) * delta + ERRORS * (column_norms(Y.T) + delta)
    given = spectrum(ERRORS * size), dyadic(X, exponent), dyadic(Y, -exponent)
    for check in roundings():
        check.above(prove_left(*given, None, BITS).radii, [max(delta[:2]) / size, delta[2] / size])
        check.above(prove_projectors(*given, BITS).radii, [terms[:2].sum(), terms[2]])


def test_left_vectors_of_a_pencil(roundings):
    B, e = np.array([[1, 0.5, 0], [0, 1j, 0], [0.25, 0, -1]]), TWO**-7
    Y = rough_inverse(B @ X)
    delta = t6(B @ X, Y, (norm(B) + e) * ERRORS + e * column_norms(X))
    for check in roundings():
        found = prove_left(spectrum(ERRORS), dyadic(X), dyadic(Y), operator(B, spread=float(e)), BITS)
        check.above(found.radii, [max(delta[:2]), delta[2]])
    assert found.b_grid == -10


@pytest.mark.parametrize(("errors", "factor"), [(ERRORS * 64, 1), (ERRORS, 0)], ids=["f", "g"])
def test_a_basis_that_may_be_singular_is_declined(errors, factor):
    given = spectrum(errors), dyadic(X), dyadic(rough_inverse(X) * factor)
    assert prove_left(*given, None, BITS) is None and prove_projectors(*given, BITS) is None
