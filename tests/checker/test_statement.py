"""The checker on `statement` claims: forgeries, and damage to every field."""

import pytest
from flint import acb, arb

from certeig import Spectrum, prove
from certeig.checker import check
from certeig.engine.problem import Problem
from certeig.readers.inputs import as_matrix
from certeig.solution import solve_all
from tests.checker.test_by_hand import changed, number
from tests.statement_oracles import assert_corruptions_are_rejected_or_true, ball, false_claims, fixture

SPIRAL = [[-1, 2], [-2, -1]]
SADDLE = [[1, 2], [3, 4]]
SQUARE = [[acb(arb(0, 0.125), arb(0.125, 0.125))]]

GOOD = {
    "disc": (SPIRAL, "count_in_disc", "-1+1j", 1),
    "real disc": (SADDLE, "count_in_disc", "1j", 2),
    "half-plane": (ball(SPIRAL, 0.125), "count_in_half_plane", "upper", 1),
    "interval": ([[1, 2], [2, 4]], "count_in_interval", 0, 4),
    "stable": (SPIRAL, "hurwitz_stable", "1/2"),
    "unstable": (SADDLE, "schur_stable", 3),
    "radius": (SPIRAL, "spectral_radius"),
    "abscissa": (ball(SADDLE, 0.125), "spectral_abscissa"),
    "gap": (SPIRAL, "gap", 2j),
}


def forged(statement, **edits):
    """A statement that rests on the discs of a `spectrum` claim alone."""
    A, *question = statement
    certificate = prove(Spectrum(solve_all(Problem(as_matrix(A)))), *question).certificate.to_dict()
    return changed(certificate, **{"claims__1__" + key: value for key, value in edits.items()})


@pytest.mark.parametrize("name", GOOD)
def test_corrupted_fields_are_rejected_or_true(name):
    assert_corruptions_are_rejected_or_true(forged(GOOD[name]))


FORGERIES = {
    "a boundary eigenvalue in an open disc": lambda: forged(GOOD["disc"], region__closed=False),
    "an end in an open interval": lambda: forged(GOOD["interval"], region__closed=False),
    "a marginal matrix called stable": lambda: forged(([[0, 1], [-1, 0]], "hurwitz_stable"), value=True),
    "a ball across the line called stable": lambda: forged(
        (ball(SPIRAL, 0.125), "hurwitz_stable"), region__at=number("-0.99")
    ),
    "a ball across the line called unstable": lambda: forged(
        (ball(SPIRAL, 0.125), "hurwitz_stable"), region__at=number("-0.99"), value=False
    ),
    "a nearly real pair counted as real": lambda: forged(
        (ball([[3, 1e-14], [-1e-14, 3]], 1e-13), "count_in_disc", 3, 1),
        region={"shape": "interval", "closed": True},
    ),
    "a disc smaller than the enclosure at its centre": lambda: forged(
        (ball([[0, 0], [0, 0]], 0.125), "count_in_disc", 0, 1), region__radius="0"
    ),
    "a disc that misses only the centre of the enclosure": lambda: forged(
        (SQUARE, "count_in_disc", 1, "1/2"), region__radius=number("15/16")
    ),
    "a centre off the axis for an eigenvalue that may be on it": lambda: changed(
        forged((SQUARE, "count_in_interval", 2, 3), region__low=None), matrix__A__im_radius=["1/8"]
    ),
    "the midpoint's radius as a lower bound": lambda: forged(
        (ball([[1]], 0.125), "spectral_radius"), value__low=number("0.99")
    ),
    "a negative radius, whose square would do": lambda: forged(GOOD["radius"], value__high="-3"),
    "the second largest as the abscissa": lambda: forged(GOOD["abscissa"], value={"low": "-1", "high": "0"}),
    "a gap with nothing outside": lambda: forged(GOOD["gap"], region__radius="ff"),
    "the inertia of a matrix that is not Hermitian": lambda: forged(
        (SPIRAL, "spectral_radius"),
        name="inertia",
        members="hermitian",
        value={"positive": 0, "negative": 2, "zero": 0},
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_forgeries_are_false_and_rejected(name):
    certificate = FORGERIES[name]()
    assert false_claims(certificate, corners=6)
    assert check(certificate).reason.startswith(("claims[1]", "witnesses[1]"))


def test_a_statement_needs_a_spectrum_before_it():
    certificate = forged(GOOD["stable"])
    for key in ("claims", "witnesses"):
        certificate[key].reverse()
    assert "needs a spectrum" in check(certificate).reason


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("statement", "every member of the ball, every eigenvalue lies in the half-plane Re z < 0 (Hurwitz"),
        ("ordered", "every Hermitian member of the ball (only), the eigenvalues are real"),
        ("ordered", "does not cover the members that are not Hermitian"),
        ("left", "yA = zyB"),
        ("projector", "spectral projector"),
    ],
)
def test_stored_certificates_stay_valid(name, words):
    assert words in str(check(fixture(name)))
    assert false_claims(fixture(name)) == []
