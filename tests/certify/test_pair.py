"""Theorems N2 and N3, and the unit eigenvector of S11."""

from fractions import Fraction

import numpy as np
import pytest

from certeig.arith import balls
from certeig.certify import pair, vectors

from .by_hand import TWO, defect, dyadic, exact, norm, operator, root, rough_inverse

C = np.array([[1 + 1j, 2, 1j], [0, -3, 1], [0, 0, 4j]])
ZETA, W = 1 + 1j + 2.0**-9, np.array([[1.5j], [2.0**-10], [-(2.0**-9)]])


def bordered(C, zeta, w, t):
    return np.block([[C - zeta * np.eye(len(C)), -t * w], [t * w.conj().T, 0]])


M = bordered(C, ZETA, W, 4)
Z = rough_inverse(M)
DEFECT, RESIDUAL = defect(Z, M), norm(C @ W - ZETA * W)
z, CORNER, LENGTH = norm(Z), norm(Z[:3, :3]), norm(W)


def prove(epsilon, exponent=0):
    given = operator(C, spread=float(epsilon), scale=2, exponent=exponent)
    return pair.prove_pair(given, dyadic(ZETA, exponent), dyadic(W), dyadic(Z, -exponent))


def by_hand(epsilon, nu, bits):
    """S and β. M and ZM are taken to `bits` bits, Cw and ζw to 2^−19, and ‖w‖ is known to 2^−10."""
    g = DEFECT + 4 * TWO**-bits + z * (epsilon + 4 * TWO ** (2 - bits))
    S = CORNER + g * z / (1 - g)
    r = (RESIDUAL + 3 * 2 * TWO**-19) / (LENGTH * (1 - TWO**-10)) + epsilon
    return S, root((r + nu * r * S) ** 2 + (nu * r * S) ** 2)


@pytest.mark.parametrize("zeta", [ZETA, C[0, 0]])
@pytest.mark.parametrize("A", [C, C[0, 0] * np.eye(3)])
@pytest.mark.parametrize("border", [5, -25])
def test_the_bordered_matrix(A, zeta, border):
    w = W + 2.0**-30 + 2.0**-42
    found = pair.bordered(dyadic(A), dyadic(zeta), dyadic(w), border, 45)
    assert abs(exact(found) - exact(bordered(A, zeta, w, 2.0**border))).max() <= TWO ** (border - 45)


@pytest.mark.parametrize("exponent", [0, 3000])
def test_the_conclusions(exponent, roundings, spy):
    calls, epsilon, size = spy(pair, "bordered"), TWO**-10, TWO**exponent
    for check in roundings():
        proof = prove(epsilon, exponent)
        nu = proof.norm / size
        S, beta = by_hand(epsilon, nu, calls[-1][-1])
        check.above(nu, norm(C) + epsilon)
        check.above(proof.disc.radius, Fraction(111, 100) * beta * size)
        check.above(proof.disc.vector_radius, Fraction(111, 100) * beta * LENGTH / nu)
        check.above(proof.disc.mu, 4 * nu * S / 3)
        assert proof.basin >= beta * S > proof.basin / 2


def test_the_test_is_passed_only_up_to_one_eighth(roundings, spy):
    calls, passes, fails = spy(pair, "bordered"), Fraction(0), Fraction(1, 4)
    prove(0)
    for _ in range(16):
        middle = (passes + fails) / 2
        S, beta = by_hand(middle, norm(C) + middle, calls[-1][-1])
        passes, fails = (middle, fails) if 8 * beta * S <= 1 else (passes, middle)
    assert prove(passes * 15 / 16) is not None
    for _ in roundings():
        assert prove(fails) is None


def test_a_false_inverse_proves_nothing():
    assert pair.prove_pair(operator(C, scale=2), dyadic(100), dyadic(W), dyadic(Z, -30)) is None


@pytest.mark.parametrize(
    ("rows", "zeta", "is_real"),
    [
        ([[0, 1], [0, 2]], 0, True),
        ([[0, 0, 0], [0, 2, 1j], [0, -1j, 2]], 0, True),
        ([[0, 1], [0, 2]], 2.0**-12 * 1j, False),
        ([[2.0**-12 * 1j, 1], [0, 2]], 0, False),
    ],
)
def test_which_eigenvalues_are_called_real(rows, zeta, is_real):
    A, w = np.array(rows), np.eye(len(rows), 1)
    inverse = dyadic(rough_inverse(bordered(A, zeta, w, 1)))
    assert pair.prove_pair(operator(A), dyadic(zeta), dyadic(w), inverse).disc.real == is_real


def test_a_null_vector_makes_the_eigenvalue_exact_but_does_not_make_it_simple():
    A, w = np.array([[0, 1], [0, 2j]]), np.eye(2, 1)
    inverse = dyadic(rough_inverse(bordered(A, 0, w, 1)))
    disc = pair.prove_zero(operator(A), dyadic(w), inverse, None).disc
    assert (disc.re, disc.im, disc.radius, disc.real) == (0, 0, 0, True)
    assert pair.prove_zero(operator(A * [1, 0]), dyadic(w), inverse, None) is None


def assert_rectangle(found, centre, radius, im_radius):
    for part, middle, half in ((found.real, centre[0], radius), (found.imag, centre[1], im_radius)):
        assert (
            0 <= middle - half - balls.lower(part) < 2**-20
            and 0 <= balls.upper(part) - middle - half < 2**-20
        )


@pytest.mark.parametrize("exponent", [0, 3000])
@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize(("t", "error"), [(Fraction(1, 64), Fraction(1, 20)), (Fraction(9, 16), 2)])
def test_the_unit_vector(exponent, real, t, error):
    """(3, 4i, −12i) has length 13, and is turned by i."""
    found = vectors.unit_vector(dyadic([[3], [4j], [-12j]], exponent), 13 * t * TWO**exponent, real)
    for entry, (re, im) in zip(found, [(0, 3), (-4, 0), (12, 0)], strict=True):
        assert_rectangle(
            entry, (Fraction(re, 13), 0 if real else Fraction(im, 13)), error, 0 if real else error
        )


def test_a_widened_matrix():
    assert_rectangle(vectors.widened(dyadic(1 + 2j), Fraction(1, 3))[0, 0], (1, 2), *[Fraction(1, 3)] * 2)
