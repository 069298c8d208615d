"""How certificates are read: values, numbers, input matrices and the document."""

import hashlib
import math
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from certeig.checker import check, spelling
from certeig.checker.limits import Rejected
from certeig.checker.matrix import InputMatrix
from certeig.checker.node import Node, RepeatedKey

from .cases import assert_told_apart, spoilt, twins
from .spectra import block, diagonal, disc, quotient, spectrum
from .writing import TINY, Ball, edited, followed, node, raw, spelt


def wide(*rows, **more):
    return {"exponent": 0, "re": list(rows)} | more


# The reader, a value that it takes, what it makes of it, and values that it refuses.
READERS = {
    "keys": (
        lambda n: n.keys("a", optional=["b"]).value,
        {"a": 1},
        {"a": 1},
        [{}, {"a": 1, "c": 1}, ["a"], RepeatedKey()],
    ),
    "member": (lambda n: n["a"].value, {"a": 1}, 1, [{}]),
    "items": (lambda n: len(n.items(1)), [0], 1, [[], [0, 0], "a"]),
    "boolean": (Node.boolean, False, False, [0, "true"]),
    "least": (lambda n: n.integer(1, 3), 1, 1, [0, True, 1.0]),
    "most": (lambda n: n.integer(1, 3), 3, 3, [4]),
    "size": (lambda n: n.limited_integer("max_n", 0), 0, 0, [-1, 10**9]),
    "choice": (lambda n: n.choice("a", "b"), "b", "b", ["c", 0]),
    "number": (Node.number, "-1a/3p-5", Fraction(-26, 96), [1, "1/0", "1.5", " 1"]),
    "exponent": (Node.number, "bp3", 88, ["1p"]),
    "nonnegative": (Node.nonnegative, "0", 0, ["-1p-99"]),
    "positive": (Node.positive, "1p-99", Fraction(1, 2**99), ["0", "-1"]),
    "dyadic number": (Node.dyadic_number, "3/4", Fraction(3, 4), ["1/3"]),
    "at least": (lambda n: n.require_at_least(Fraction(1), "S3"), "1", 1, ["ffff/10000"]),
    "dyadic": (
        lambda n: n.dyadic(2, 2).entry(1, 0),
        wide("1 2", "-a 4", im=["0 0", "3 0"]),
        (-10, 3),
        [
            wide("1 2"),
            wide("1 2", "3"),
            wide("1 2", 3),
            wide("1 2", "3 1_0"),
            wide("1 2", "3 4", x=0),
            wide("1 2", "3 4", im=["1 1"]),
        ],
    ),
    "any width": (lambda n: n.dyadic(1, range(1, 3)).width, wide("1 2"), 2, [wide("1 2 3"), wide(0), wide()]),
    "input": (
        lambda n: InputMatrix(n, 2).entry("re", 1, 0),
        {"n": 2, "re": ["1 2", "6/4 0"]},
        Fraction(3, 2),
        [
            {"n": 1, "re": ["1"]},
            {"n": 2, "re": ["1 2"]},
            {"n": 2, "re": ["1 2", "3 1_0"]},
            {"n": 2, "re": ["1 2", "3 4"], "radius": ["1 1", "1 1"]},
            {"n": 2, "re": ["1 2", "3 4"], "re_radius": ["-1 1", "1 1"]},
            {"n": 2, "re": ["1 2", "3 4"], "im_radius": ["1 1", "1 -1"]},
        ],
    ),
}


@pytest.mark.parametrize("name", READERS)
def test_readers(name):
    read, good, result, bad = READERS[name]
    assert read(raw(good)) == result
    for value in bad:
        with pytest.raises(Rejected):
            read(raw(value))


SPELLINGS = {
    "-0/3p9": "0",
    "01": "1",
    "c": "3p2",
    "3/4": "3p-2",
    "a/ap1": "1p1",
    "-1e/24p-3": "-5/3p-4",
    "2p-1": "1",
}


@pytest.mark.parametrize("text", SPELLINGS)
def test_equal_numbers_are_spelt_alike(text):
    assert spelling.canonical(text, raw(None).meter) == SPELLINGS[text]


NUMBERS = [
    Fraction(x) for x in ("0", "1/2", "-1/2", "3/8", "-5/8", "7/3", "-7/12", "-2/5", "12", "-1/1000", "5/2")
]


@pytest.mark.parametrize("grid", [-5, -1, 0, 2])
def test_midpoints_go_to_the_nearest_point_of_a_grid_and_radii_go_up(grid):
    unit = Fraction(2) ** grid
    for x, y in pairwise([*NUMBERS, NUMBERS[0]]):
        A = InputMatrix(node({"n": 1, "re": [x], "im": [y], "re_radius": [abs(x)], "im_radius": [abs(y)]}))
        assert A.rounded(grid).entry(0, 0) == tuple(
            unit * math.floor(z / unit + Fraction(1, 2)) for z in (x, y)
        )
        assert A.radii(grid).entry(0, 0) == (unit * sum(math.ceil(abs(z) / unit) for z in (x, y)), 0)
        cleared, d = A.cleared()
        assert d == math.lcm(x.denominator, y.denominator) and cleared.exponent == 0
        assert cleared.entry(0, 0) == (d * x, d * y)


def test_even_integers_have_the_denominator_1():
    cleared, d = InputMatrix(node(Ball([[4 + 8j]]))).cleared()
    assert (cleared.entry(0, 0), d) == ((4, 8), 1)


@pytest.mark.parametrize(
    ("ball", "real", "exact", "hermitian"),
    [
        (Ball([[1, 2], [2, 3]]), True, True, True),
        (Ball([[1, 2 + 1j], [2 - 1j, 3]]), False, True, True),
        (Ball([[1, 1j], [1j, 3]]), False, True, False),
        (Ball([[1, -1j], [-1j, 3]]), False, True, False),
        (Ball([[1, 0], [0, 1j]]), False, True, False),
        (Ball([[1, 0, 0], [0, 1, 2], [0, 0, 1]]), True, True, False),
        (Ball([[1]], 1), True, False, False),
        (Ball([[1]], 0, 1), False, False, False),
    ],
)
def test_what_all_members_are(ball, real, exact, hermitian):
    A = InputMatrix(node(ball))
    assert (A.is_real, A.is_exact, A.is_hermitian) == (real, exact, hermitian)
    assert (A.radii(0) is None) == exact and (A.cleared()[0].im is None or not real)


def test_the_hash_is_of_the_documented_text():
    draft = spectrum([[6]], [disc(3, 1)], [block(3)], B=[[2]], operator=quotient([[6]], [[2]]))
    assert check(spelt(draft)).sha256 == hashlib.sha256(b"A 1\nre\n3p1\nB 1\nre\n1p1\n").hexdigest()


TRUE = diagonal(disc(1, 1))
CASES = {
    "another format": spoilt(TRUE, {"format": "other"}),
    "another version": spoilt(TRUE, {"version": 2}),
    "an unknown key": spoilt(TRUE, {"unknown": 0}),
    "an unknown matrix": spoilt(TRUE, {"matrix.C": Ball([[1]])}),
    "symbolic is a boolean": twins(*(edited(TRUE, {"matrix.symbolic": value}) for value in (True, "yes"))),
    "no claims": spoilt(TRUE, {"claims": [], "witnesses": []}),
    "no witness": spoilt(TRUE, {"witnesses": []}),
    "a false claim after a true one": twins(
        *(followed(TRUE, diagonal(disc(z, 1))["claims"][0], TRUE["witnesses"][0]) for z in (1.5, 3))
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


def cluster(A, B=None):
    operator = {"operator": quotient(A, B)} if B else {}
    return spectrum(A, [disc(0, 99, 2)], [block(0, 99, np.zeros((2, 2)))], B=B, **operator)


def moved(by, radius=0):
    return Ball([[1, 2], [3, Fraction(4) + by]], [[0, 0], [0, radius]])


BALL, IDENTITY = cluster(Ball([[1, 2], [3, 4]], 1, 1 / 2)), Ball(np.eye(2))
EXACT, PENCIL = cluster(moved(0)), cluster(moved(0), IDENTITY)
EXPECTED = {
    "itself": (EXACT, {"A": moved(0)}, True),
    "another entry": (EXACT, {"A": moved(TINY)}, False),
    "a ball round it": (EXACT, {"A": moved(0, TINY)}, False),
    "touching above": (BALL, {"A": moved(Fraction(3, 4), Fraction(1, 4))}, True),
    "touching below": (BALL, {"A": moved(Fraction(-3, 4), Fraction(1, 4))}, True),
    "above": (BALL, {"A": moved(Fraction(3, 4), Fraction(1, 4) + TINY)}, False),
    "below": (BALL, {"A": moved(Fraction(-3, 4) - TINY, Fraction(1, 4))}, False),
    "an imaginary part": (BALL, {"A": Ball([[1, 2], [3, 4 + 0.75j]])}, False),
    "another size": (EXACT, {"A": Ball([[1]])}, False),
    "a pencil": (EXACT, {"A": moved(0), "B": IDENTITY}, False),
    "no pencil": (PENCIL, {"A": moved(0)}, False),
    "the pencil": (PENCIL, {"A": moved(0), "B": IDENTITY}, True),
    "another B": (PENCIL, {"A": moved(0), "B": moved(0)}, False),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_every_member_of_the_expected_matrix_must_be_covered(name):
    draft, expect, covered = EXPECTED[name]
    assert bool(check(spelt(draft), expect=spelt(expect))) == covered


def test_a_rejection_names_its_place():
    for path, place in (("unknown", "certificate"), ("matrix.unknown", "matrix"), ("matrix.A", "matrix.A")):
        assert check(spelt(edited(TRUE, {path: 0}))).reason.startswith(place + ": ")


@pytest.mark.parametrize("text", ["0 0", "0 3", "3 0", "3p2 5", "0 -5p-1", "3p-2 5p4", "1/3 1p3"])
def test_one_matrix_on_several_grids(text):
    A = InputMatrix(raw({"n": 2, "re": [text, "0 0"], "im": ["0 0", text]}))
    for grid in (-4, -4, -1, 0, 3, -4):
        unit = Fraction(2) ** grid
        for j, word in enumerate(text.split()):
            nearest = unit * math.floor(raw(word).number() / unit + Fraction(1, 2))
            assert (A.rounded(grid).entry(0, j), A.rounded(grid).entry(1, j)) == ((nearest, 0), (0, nearest))
