"""Ordered eigenvalues of the Hermitian members of a ball: Theorems T3 to T5 of proofs/statements.md."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.linalg import cholesky, inv

from certeig.checker import check, ordered

from .cases import (
    assert_read_strictly,
    assert_roundings_are_safe,
    assert_told_apart,
    at_least,
    at_most,
    least,
    spoilt,
    twins,
)
from .spectra import FINE, block, disc, eta, quotient, spectrum
from .writing import TINY, Ball, column, edited, followed, spelt

RADII, WEIGHTS, SMALL = np.array([[1, 3], [2, 5]]) / 1024, column(3, 2), Fraction(1, 2)
VALUE, WITNESS = "claims.1.value.", "witnesses.1."


def about(A, B, radius, **operator):
    """The eigenvalues −4 and 6 of the midpoint, in discs of this radius."""
    witness = {"grid": FINE} if B is None else quotient(A, B, grid=-10) | operator
    X = np.eye(2) if B is None else VECTORS
    discs = [disc(z, radius, vector_radius=1) for z in (6, -4)]
    return spectrum(A, discs, [block(6, 1), block(-4, 1)], X, inv(X), B, operator=witness)


def weyl(A, B=None, outer=3, alpha=Fraction(1, 4), phi=Fraction(1, 8)):
    congruence = {} if B is None else {"congruence": 1.125 * VECTORS, "sign": -1}
    midpoint = about(A.mid, B and Ball(B.mid), SMALL, **congruence)
    witness = {"midpoint": {"claim": midpoint["claims"][0], "witness": midpoint["witnesses"][0]}}
    for name, ball, bound in (("A", A, alpha), ("B", B, phi)):
        if ball and ball.re_radius.any():
            witness[name] = {"bound": bound, "weights": WEIGHTS, "grid": -20}
    value = [{"low": -99, "high": 99}] * 2
    claim = {"type": "statement", "name": "ordered", "members": "hermitian", "value": value}
    return followed(about(A, B, outer), claim, witness)


# With B = −FF* and A = −F·diag(6, −4)·F*, the columns of F⁻* are the eigenvectors.
FACTOR = cholesky(np.array([[1, -0.5 + 0.25j], [-0.5 - 0.25j, 1.3125]]))
VECTORS = inv(FACTOR).conj().T
A0, B0 = (-FACTOR @ np.diag(values) @ FACTOR.conj().T for values in ([6, -4], [1, 1]))
PLAIN = weyl(Ball(np.diag([6, -4]), RADII, RADII / 2))
PENCIL = weyl(Ball(A0, RADII), Ball(B0, RADII.T / 2))
ONLY_B = weyl(Ball(A0), Ball(B0, RADII.T / 2))
NARROW = weyl(Ball(np.diag([6, -4]), RADII), outer=Fraction(5, 8))
SKEW = np.array([[6, TINY], [0, -4]])


def spread(radii):
    """T4."""
    operator = PENCIL["witnesses"][1]["midpoint"]["witness"]["operator"]
    L = abs(operator["congruence"])
    return np.max(L.T @ radii @ L @ WEIGHTS / WEIGHTS) / (1 - eta(Ball(B0), operator))


BOUND = least(PENCIL, WITNESS + "A.bound", spread(RADII))
CASES = {
    "alpha of a pencil": BOUND,
    "phi": least(PENCIL, WITNESS + "B.bound", spread(RADII.T / 2)),
    "alpha of a matrix": at_least(PLAIN, WITNESS + "A.bound", Fraction(3, 2) * (2 * 3 + 5 * 2) / 1024 / 2),
    # The midpoint's eigenvalues are known to 1/2, α is 1/4, and φ is 1/8.
    "a matrix, from below": at_most(PLAIN, VALUE + "0.low", Fraction(-19, 4)),
    "a matrix, from above": at_least(PLAIN, VALUE + "1.high", Fraction(27, 4)),
    "negative, from below": at_most(PENCIL, VALUE + "0.low", Fraction(-19, 4) * 8 / 7),
    "negative, from above": at_least(PENCIL, VALUE + "0.high", Fraction(-13, 4) * 8 / 9),
    "positive, from below": at_most(PENCIL, VALUE + "1.low", Fraction(21, 4) * 8 / 9),
    "positive, from above": at_least(PENCIL, VALUE + "1.high", Fraction(27, 4) * 8 / 7),
    "an exact A": at_least(ONLY_B, VALUE + "1.high", Fraction(13, 2) * 8 / 7),
    "the ball's own disc, from below": at_most(NARROW, VALUE + "1.low", 6 - Fraction(5, 8)),
    "the ball's own disc, from above": at_least(NARROW, VALUE + "1.high", 6 + Fraction(5, 8)),
    "phi of 1": twins(*(edited(PENCIL, {WITNESS + "B.bound": phi}) for phi in (1 - TINY, 1))),
    "a negative weight": spoilt(PLAIN, {WITNESS + "A.weights": column(3, -2)}),
    "a weight of 0": spoilt(PLAIN, {WITNESS + "A.weights": column(3, 0)}),
    "a complex weight": spoilt(PLAIN, {WITNESS + "A.weights": column(3, 2 + 1j)}),
    "a midpoint that is not Hermitian": twins(PLAIN, weyl(Ball(SKEW, RADII))),
    "a false claim about the midpoint": spoilt(PLAIN, {WITNESS + "midpoint.claim.discs.0.re": 7}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


def test_roundings():
    assert_roundings_are_safe(BOUND, ordered)


def test_format():
    assert_read_strictly(PLAIN)


def test_the_expected_matrices_must_be_hermitian():
    good = spelt(PENCIL)
    for A, B, covered in (
        (A0, B0, True),
        (A0 + np.eye(2, k=1) / 2**20, B0, False),
        (A0, B0 + np.eye(2, k=1) / 2**20, False),
    ):
        assert bool(check(good, expect=spelt({"A": Ball(A), "B": Ball(B)}))) == covered


def test_symbols_are_hermitian_only_on_the_callers_word():
    expect = spelt(PLAIN["matrix"]) | {"symbolic": True}
    words = {}, {"hermitian": False}, {"hermitian": True}
    assert [bool(check(spelt(PLAIN), expect=expect | word)) for word in words] == [False, False, True]
