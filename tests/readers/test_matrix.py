"""Each view of a Matrix, against the fractions that it was made from."""

import pickle
import random
from fractions import Fraction as F

import numpy as np
import pytest
import sympy

from certeig.arith.listing import Listing
from certeig.arith.matrix import Entry, Matrix
from certeig.arith.rationals import Rationals
from certeig.arith.rounding import exponent_range, radii_above, rounded_midpoint
from certeig.readers.inputs import as_matrix

NUMBERS = {
    "decimal": lambda rng: F(rng.randrange(10**19), 10 ** rng.randrange(25)),
    "word": lambda rng: F(2**64 - rng.randrange(2**11), rng.choice([1, 3, 2**64 - 1])),
    "fraction": lambda rng: F(rng.randrange(100), rng.randrange(1, 100)),
    "long": lambda rng: F(rng.getrandbits(300), rng.getrandbits(300)) * F(2) ** rng.randint(-780, 780),
    "double": lambda rng: F(rng.random()) * F(2) ** rng.randint(-700, 700),
}


def drawn(kind, n, fields, seed=0):
    rng = random.Random(f"{kind} {n} {fields} {seed}")

    def part(k):
        sign = rng.choice([1, -1]) if k < 2 else 1
        return sign * NUMBERS[kind](rng) if k in fields and rng.random() < 0.85 else F(0)

    return {index: Entry(*map(part, range(4))) for index in np.ndindex(n, n)}


def parts(z):
    return F(z.real), F(z.imag)


@pytest.mark.parametrize("radius", [0, F(1, 10**9)])
@pytest.mark.parametrize("fields", [(0,), (1,), (0, 1), (0, 2), (0, 1, 2, 3)])
@pytest.mark.parametrize(("kind", "n"), [*((kind, 13) for kind in NUMBERS), ("decimal", 3)])
def test_views_agree_with_the_entries(kind, n, fields, radius):
    entries = drawn(kind, n, fields)
    matrix = Matrix(n, listing=Listing.from_entries((n, n), entries))
    if kind == "double" and matrix.is_exact:
        matrix = Matrix.from_doubles(matrix.doubles)
    matrix = pickle.loads(pickle.dumps(matrix.widened(radius)))
    extra = radius, radius * (1 in fields)
    entries = {at: Entry(*e[:2], e[2] + extra[0], e[3] + extra[1]) for at, e in entries.items()}
    with np.errstate(all="raise"):
        high, low, spread = matrix.expansion
    assert (low is None) == (kind == "double") and high.flags.c_contiguous
    assert (spread is None) == matrix.is_exact == (not radius and 2 not in fields)
    assert (matrix.doubles is not None) == (low is None and spread is None)
    assert matrix.is_real == (1 not in fields) == (high.dtype == float)
    for at, entry in entries.items():
        assert matrix.pattern[at] == any(entry)
        for x, h, l in zip(entry[:2], parts(high[at]), parts(0 if low is None else low[at]), strict=True):  # noqa: E741
            assert abs(l) <= abs(h) / 2**52 and abs(x - h - l) <= abs(h) / 2**100
        assert sum(entry[2:]) <= F(0 if spread is None else spread[at]) <= sum(entry[2:]) * (1 + F(1, 2**20))
    sizes = [abs(x) for entry in entries.values() for x in entry if x]
    least, most = (F(2) ** e for e in exponent_range(matrix))
    assert least / 4 <= min(sizes) and most / 4 <= max(sizes) <= 2 * most
    for unit in (37, -20, -333):
        centres, radii = (f(matrix, unit).to_fractions() for f in (rounded_midpoint, radii_above))
        for entry, (re, im), (bound, _) in zip(entries.values(), centres, radii, strict=True):
            assert (re - entry.re) ** 2 + (im - entry.im) ** 2 <= F(4) ** unit * any(entry[:2])
            assert 0 <= bound - sum(entry[2:]) <= 5 * F(2) ** unit * any(entry[2:])
    rows, columns = [2, 0, 2], [1, 2, 0]
    part = matrix.submatrix(rows, columns)
    assert "entries" not in vars(matrix)
    assert all(part[i, j] == entries[rows[i], columns[j]] for i, j in np.ndindex(3, 3))
    assert matrix.entries == {at: entry for at, entry in entries.items() if any(entry)}
    assert matrix.midpoint().entries == {at: Entry(*e[:2]) for at, e in entries.items() if any(e[:2])}


def decimals(*pairs):
    digits, exponents = zip(*pairs, strict=True)
    sizes = np.array([abs(x) for x in digits], np.uint64)
    return Rationals.scaled(
        np.array([x < 0 for x in digits]), sizes, np.array(exponents), lambda e: F(10) ** e
    )


@pytest.mark.parametrize(
    ("value", "is_double"),
    [
        *((x, True) for x in (2**53, 2**64 - 2**11, 2**1024 - 2**971, F(3, 2**1074), F(2**53 - 1, 2**1074))),
        *((x, False) for x in (2**53 + 1, 2**64 - 1, 2**1024, F(3, 2**1075), F(1, 3), F(1, 3**50), 3**50)),
    ],
)
def test_doubles_are_recognised_exactly(value, is_double):
    doubles = Rationals.from_fractions([F(1)] * 9 + [F(0), -F(value)]).as_doubles()
    assert doubles.tolist() == [1] * 9 + [0, -value] if is_double else doubles is None


def test_the_spelling_of_a_decimal_does_not_matter():
    assert decimals((25, -2), (-2500, -4), (0, 99), (1, 22)).as_doubles().tolist() == [0.25, -0.25, 0, 1e22]
    assert decimals(*[(1, 0)] * 9, (1, 23)).as_doubles() is None
    exact = decimals(*[(25, -2), (1, -1)] * 60).rounded(-10).to_fractions()
    assert exact[::2] == [(F(1, 4), 0)] * 60
    for below, expected in (((110, -2), True), ((111, -2), False), ((-11, -1), False), ((0, 0), False)):
        listing = Listing.of((2, 2), np.arange(4), decimals((1, 0), (11, -1), below, (0, 0)))
        assert Matrix(2, listing=listing).is_hermitian == expected


def test_hermitian_needs_conjugate_centres_and_equal_radii():
    assert as_matrix([["0.1", "1+0.1j"], ["1-0.1j", 0]], radius=1).is_hermitian
    for rows in ([["0.1j"]], [[0, "0.1j"], ["0.1j", 0]], [[0, "1 +/- 1"], ["1 +/- 2", 0]]):
        assert not as_matrix(rows).is_hermitian


def test_the_range_of_an_expansion():
    for size in (F(2) ** 801, F(2) ** -801, F(10) ** 5000, F(10) ** -5000):
        with np.errstate(all="raise"):
            assert as_matrix([[size, 0], [0, "0.1"]]).expansion is None
            assert as_matrix([[1]], radius=size).expansion is None
    assert as_matrix([[5e-324]]).expansion.high[0, 0] == 5e-324
    assert 1 < as_matrix([["1 +/- 1e-999"]], radius=1).expansion.radius[0, 0] < 1.000001
    assert as_matrix([["1e999", 0], [0, "0.1"]]).submatrix([1], [1]).expansion.high[0, 0] == 0.1


def test_a_submatrix_keeps_its_symbols():
    matrix = as_matrix([[1, sympy.pi], [0, 2]], radius=F(1, 10))
    moved = matrix.submatrix([1, 0], [1, 0]).tightened(400)
    assert moved[1, 0] == matrix.tightened(400)[0, 1] != matrix[0, 1]
    assert not matrix.submatrix([1], [0]).symbols
    assert matrix.submatrix([], []).n == 0
