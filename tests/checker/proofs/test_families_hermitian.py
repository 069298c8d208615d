"""Hermitian families (F6), and a ball that is split into a family (F7)."""

from fractions import Fraction

import numpy as np
import pytest

from certeig.checker import check

from .cases import assert_read_strictly, assert_told_apart, spoilt, twins
from .families import CIRCLE, HAIR, box, cover, family, half_plane, interval, leaf, lines, round_region, says
from .test_balls_signs import signs
from .test_families_discs import FIRST, WIDE, ball_leaf
from .writing import Ball, Integer, document, edited, spelt

POSITIVE = interval(low=0)


def by_signs(A, B=None, **ends):
    return signs(len(A.mid), A, B, **ends)[0]["witnesses"][0]["count"]


def split(value, region, entries, piece, A, B=None, members="all", **witness):
    places = [
        {"matrix": M, "row": Integer(i), "column": Integer(j), "part": part} for M, i, j, part in entries
    ]
    claim = {"type": "statement", "name": "count", "members": members, "value": value, "region": region}
    return document(claim, {"count": {"split": {"entries": places, "cover": cover([piece]) | witness}}}, A, B)


def count_of(draft):
    return draft["witnesses"][0]["count"]


def radius(draft, bound):
    return twins(*(edited(draft, {"claims.0.region.radius": bound + step}) for step in (HAIR, -HAIR)))


def pencil(*signs_of_b):
    """A = 2B, so the discs are the same whether B is definite or not."""
    B, one = np.diag(signs_of_b), Ball(np.eye(2))
    matrix, piece = family(box((1, 3)), {1: 2 * B}, {1: B}), leaf([2, 2], [0, 0], W=B / 2)
    return says(
        "count", 2, matrix, [piece], POSITIVE, "hermitian", definite=by_signs(Ball(2 * np.eye(2)), one)
    )


INERTIA = says(
    "inertia", {"positive": 2, "negative": 1, "zero": 0}, *lines([-2, 3, 4], [1, 1, -1]), None, "hermitian"
)
COUNT = says("count", 1, *lines([4], [1], 1), POSITIVE, "hermitian")
PENCIL = pencil(1, 1)
CHAIN = family(CIRCLE, {0: [[4]], 1: [[0.125j]], -1: [[-0.125j]]})
ROUND = says("count", 1, CHAIN, [leaf([4], [0], W=[[0.75]])] * 4, POSITIVE, "hermitian")
HOLDER = Ball([[4]], norm=1.125)
SIGNS = says(
    "count",
    1,
    lines([4], [1])[0],
    [{"ball": {"A": HOLDER}, "count": by_signs(HOLDER, low=0)}],
    POSITIVE,
    "hermitian",
)
IN_A_DISC = says("count", 1, SIGNS["matrix"], [ball_leaf([[1]], A=HOLDER)], WIDE, "hermitian")

RE, IM, OF_B = ("A", 0, 0, "re"), ("A", 0, 0, "im"), ("B", 0, 0, "re")
NEAR = round_region(0, 9)
BOTH_PARTS = split(1, NEAR, [RE, IM], leaf([0], [3], [4j]), Ball([[0]], 3, 4, Fraction(1, 3)))
THREE = split(1, NEAR, [RE, OF_B, IM], leaf([0], [1], [0], [1j]), Ball([[0]], 1, 1), Ball([[1]], 0.5))
SHEAR = np.array([[0, 0.25], [0, 0]])
SHEARED = edited(leaf([0, 4], [0, 0]), {"discs.vectors.1": SHEAR, "discs.inverse.1": -SHEAR})
CORNER = split(1, round_region(0, HAIR), [("A", 0, 1, "re")], SHEARED, Ball(np.diag([0, 4]), 4 * SHEAR))
OFF_DIAGONAL, ZEROS, ENTRY = 1 - np.eye(2), np.zeros((2, 2)), "witnesses.0.count.split.entries.0."


def mirrored(part, X, ball):
    """The Hermitian members have the eigenvalues ±t, and some others have ±i."""
    piece = leaf([0, 0], [1, -1], X=X, W=np.conj(X).T / 2)
    return split(2, half_plane("lower", HAIR), [("A", 0, 1, part)], piece, ball, members="hermitian")


REAL = mirrored("re", [[1, 1], [1, -1]], Ball(ZEROS, OFF_DIAGONAL))
IMAGINARY = mirrored("im", [[1, 1], [-1j, 1j]], Ball(ZEROS, 0, OFF_DIAGONAL))
DIAGONAL = split(1, interval(low=-9), [RE], leaf([0], [1]), Ball([[0]], 1, 1), members="hermitian")
AGAIN = count_of(split(1, WIDE, [RE], leaf([4], [0]), HOLDER))
DEFINITE = PENCIL["witnesses"][0]["definite"]
SPLIT_AXIS = count_of(split(2, interval(), [RE], leaf([2, 2], [0, 0]), ZEROS, definite=DEFINITE))

CASES = {
    "the inertia": spoilt(INERTIA, {"claims.0.value.positive": 1, "claims.0.value.negative": 2}),
    "a zero": spoilt(INERTIA, {"claims.0.value.zero": 1}),
    "the inertia of all members": spoilt(INERTIA, {"claims.0.members": "all"}),
    "an interval for all members": spoilt(COUNT, {"claims.0.members": "all"}),
    "a slope that is not Hermitian": spoilt(COUNT, {"matrix.A.1.matrix": Ball([[1 + 0.125j]])}),
    "no mirrored term": spoilt(ROUND, {"matrix.A.2": ...}),
    "a term that is not mirrored": spoilt(ROUND, {"matrix.A.2.matrix": Ball([[0.125j]])}),
    "an indefinite B": twins(PENCIL, pencil(1, -1)),
    "no witness that B is definite": spoilt(PENCIL, {"witnesses.0.definite": ...}),
    "a witness for no B": spoilt(COUNT, {"witnesses.0.definite": DEFINITE}),
    "a B that is not Hermitian": spoilt(PENCIL, {"matrix.B.0.matrix": Ball([[1, HAIR], [0, 1]])}),
    "a pencil with an exception": spoilt(PENCIL, {"claims.0.except": [box((2, 2))["ranges"]]}),
    "definite by a split": spoilt(PENCIL, {"witnesses.0.definite": SPLIT_AXIS}),
    "a ball with signs": spoilt(SIGNS, {"claims.0.value": 0}),
    "a ball with signs on one side": spoilt(SIGNS, {FIRST + "count.signs.low.above": ...}),
    "a ball that is split again": spoilt(IN_A_DISC, {FIRST + "count": AGAIN}),
    "both parts and a norm": radius(BOTH_PARTS, 5 + 1 / 3),
    "a singular B": spoilt(THREE, {"matrix.B": Ball([[1]], 1)}),
    "another entry": spoilt(CORNER, {ENTRY + "row": Integer(1), ENTRY + "column": Integer(0)}),
    "a negative row": spoilt(CORNER, {ENTRY + "row": Integer(-2)}),
    "a column too high": spoilt(CORNER, {ENTRY + "column": Integer(2)}),
    "an entry of no B": spoilt(CORNER, {ENTRY + "matrix": "B"}),
    "another part": spoilt(CORNER, {ENTRY + "part": "re_radius"}),
    "a real mirror": spoilt(REAL, {"claims.0.members": "all"}),
    "an imaginary mirror": spoilt(IMAGINARY, {"claims.0.members": "all"}),
    "a mirror and a norm": spoilt(DIAGONAL, {"matrix.A": Ball([[0]], 1, 1, HAIR)}),
    "an imaginary diagonal": spoilt(DIAGONAL, {ENTRY + "part": "im"}),
}


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    assert_told_apart(CASES[name])


@pytest.mark.parametrize("draft", [INERTIA, BOTH_PARTS])
def test_reading(draft):
    assert_read_strictly(draft)


@pytest.mark.parametrize("count", [0, 4])
def test_the_number_of_entries_is_named_as_the_fault(count):
    assert "entries" in check(spelt(split(1, NEAR, [RE] * count, leaf([0]), Ball([[0]])))).reason


EXPECTED = [
    ({}, True),
    ({"A.0.matrix": Ball([[4 + 0.5j]])}, False),
    ({"symbolic": True}, False),
    ({"symbolic": True, "hermitian": False}, False),
    ({"symbolic": True, "hermitian": True}, True),
]


@pytest.mark.parametrize(("edits", "is_hermitian"), EXPECTED)
def test_the_expected_family_must_be_hermitian(edits, is_hermitian):
    draft = edited(COUNT, {"matrix.A.0.matrix": Ball([[4]], 1, 1)})
    assert bool(check(spelt(draft), expect=spelt(edited(draft["matrix"], edits)))) == is_hermitian


def test_the_verdict_names_the_hermitian_members_of_a_ball():
    one_ball = edited(COUNT, {"claims.0.except": [box((0, 0))["ranges"]]})
    assert "members that makes the family Hermitian, and for every parameter\n" in str(check(spelt(one_ball)))
    assert "choice" not in str(check(spelt(INERTIA)))
    assert check(spelt(PENCIL)).proved[-1].endswith("B is definite.")
