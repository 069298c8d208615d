"""Lemmas T3 and T4 and Theorem T5."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from certeig.certify.operator import PencilWitness, Subject
from certeig.certify.ordered import Spread, WeylProof, prove_weyl
from certeig.errors import NotCertified

from .by_hand import TWO, ball, defect, dyadic, exact, fractions, matrix, norm


def spectrum(*discs):
    return SimpleNamespace(
        discs=[SimpleNamespace(re=Fraction(re), radius=Fraction(r), count=k) for re, r, k in discs]
    )


@pytest.mark.parametrize(
    ("spreads", "general", "intervals"),
    [
        ({"A": 2}, [(0, 99, 3)], [(-15, -9), (21, 39)]),
        ({"B": 0.5}, [(0, 99, 3)], [(-26, Fraction(-22, 3)), (Fraction(46, 3), 74)]),
        ({"A": 2, "B": 0.5}, [(0, 99, 3)], [(-30, -6), (14, 78)]),
        ({"A": 2, "B": 0.5}, [(-10, 10, 1), (30, 10, 2)], [(-20, -6), (20, 40)]),
    ],
)
def test_weyls_intervals(spreads, general, intervals):
    """The midpoint has one eigenvalue in [−13, −11] and two in [23, 37]."""
    spreads = {name: Spread(Fraction(bound), None, 0) for name, bound in spreads.items()}
    found = WeylProof(spectrum((-12, 1, 1), (30, 7, 2)), spreads).inclusions(spectrum(*general))
    assert [(piece.low, piece.high) for piece in found] == intervals
    assert [(piece.count, piece.single) for piece in found] == [(1, True), (2, False)]


RADII = np.array([[1, 3], [3, 8]]) / 256
BALL = matrix([[ball(0, 1 / 256), ball(0, 1 / 256, 2 / 256)], [ball(0, 1 / 256, 2 / 256), ball(0, 8 / 256)]])
B, L = np.array([[16, -16j], [16j, 19]]), np.array([[1, 2j], [0, 2]]) / 4
ETA = defect(L.conj().T, B @ L) + 2 * TWO**-40 + norm(L) ** 2 * 2 * 2 * TWO**-10


def assert_t4(check, spread, M, eta):
    """The weights are a witness for the bound, which is near the least that any weights give."""
    p = np.array([z.re for z in exact(spread.weights).flat])
    m = max(fractions(M).reshape(2, 2) @ p / p)
    assert min(p) > 0 and m < 1.01 * np.linalg.eigvalsh(M)[-1]
    check.above(spread.bound, m / (1 - eta))
    assert TWO**spread.grid <= RADII.min() * 2**-29


def test_the_spread_of_a_matrix(roundings):
    centre = SimpleNamespace(subject=Subject(BALL.midpoint(), None, 0))
    for check in roundings():
        assert_t4(check, prove_weyl(Subject(BALL, None, 0), centre).spreads["A"], RADII, 0)


def test_a_row_without_radii_keeps_a_positive_weight():
    wide = matrix([[ball(0, 1), ball(0, 3), 0], [ball(0, 3), ball(0, 8), 0], [0, 0, 0]])
    found = prove_weyl(Subject(wide, None, 0), SimpleNamespace(subject=Subject(wide.midpoint(), None, 0)))
    assert (found.spreads["A"].weights.to_floats() > 0).all()


def pencil_centre(sign, L=L):
    witness = PencilWitness(-10, None, None, dyadic(L), sign)
    return SimpleNamespace(subject=Subject(BALL.midpoint(), matrix((sign * B).tolist()), 0, witness))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_spread_of_a_pencil(sign, roundings):
    centre = pencil_centre(sign)
    for check in roundings():
        spreads = prove_weyl(Subject(BALL, centre.subject.B, 0), centre).spreads
        assert list(spreads) == ["A"]
        assert_t4(check, spreads["A"], abs(L).T @ RADII @ abs(L), ETA)


@pytest.mark.parametrize(("radius", "factor"), [(3, 1), (1 / 256, 2)], ids=["φ", "η"])
def test_a_b_that_may_not_be_definite_is_declined(radius, factor):
    wide = matrix([[16, -16j], [16j, ball(19, radius)]])
    with pytest.raises(NotCertified, match="definite"):
        prove_weyl(Subject(BALL, wide, 0), pencil_centre(1, L * factor))


def test_the_spread_of_b(roundings):
    """Row 1 of |L| is (0, 1/2), so m is a quarter of the radius."""
    wide = matrix([[16, -16j], [16j, ball(19, 2)]])
    for check in roundings():
        check.above(
            prove_weyl(Subject(BALL, wide, 0), pencil_centre(1)).spreads["B"].bound, 1 / (2 - 2 * ETA)
        )
