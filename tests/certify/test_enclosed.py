"""K10 and Lemma B2: arrays of bounds, and the two arithmetics that bound every entry."""

from fractions import Fraction

import numpy as np
import pytest

from certeig.arith.matrix import Matrix
from certeig.certify.columns import Doubles
from certeig.certify.enclosed import Exactly, InFloats
from certeig.certify.sizes import Sizes

from .by_hand import TWO, Gaussian, ball, dyadic, exact, matrix

FLOOR = TWO**-500
M, N = np.array([[3 + 4j, -2], [1j, 12 - 5j]]), np.array([[-1, 8 + 6j], [7, -4j]])
R, S = np.array([[1, 2], [3, 5]]) / 8, np.array([[7, 1], [2, 3]]) / 4
THIRD = Fraction(1, 3)


def rationals(values):
    return np.frompyfunc(Fraction, 1, 1)(np.asarray(values))


def held(sizes):
    """The numbers that it stands for."""
    return rationals(sizes.values) * TWO**sizes.exponent if sizes.values.any() else rationals(sizes.values)


def gamma(n):
    return 6 * (n + 4) * TWO**-53


@pytest.mark.parametrize("exponent", [3000, -3000])
def test_sizes_share_an_exponent_and_have_a_floor(exponent, roundings):
    for check in roundings():
        found = Sizes.above(np.array([12, 0, 2.0**-700, 5]), exponent)
        check.above(held(found), np.array([12, 16 * FLOOR, 16 * FLOOR, 5]) * TWO**exponent)
        assert found.values.max() < 2
        check.above(held(Sizes.number(THIRD * TWO**exponent)), THIRD * TWO**exponent)
        check.above(held(Sizes.of(dyadic(M, exponent))), rationals(abs(M)) * TWO**exponent)


def test_sizes_of_entries_that_differ_by_more_than_a_double_can(roundings):
    entries = dyadic([[0, 3, 0]], 3000) + dyadic([[5, 0, 0]], 2700) + dyadic([[0, 0, 1]])
    for check in roundings():
        found = held(Sizes.of(entries))[0]
        check.above(found[:2], [5 * TWO**2700, 3 * TWO**3000])
        assert found[2] >= 1


@pytest.mark.parametrize("bad", [np.inf, np.nan])
def test_sizes_must_be_finite(bad):
    with pytest.raises(FloatingPointError):
        Sizes.above(np.array([1, bad]))


def test_arithmetic_on_sizes(roundings):
    a, b, zero = Sizes(R, 3003), Sizes(S, 3000), Sizes.above(np.zeros((2, 2)), 9000)
    x, y, row = held(a), held(b), Sizes(np.array([[3, 4], [5, 12]]) / 8, -3000)
    assert zero.largest() == 0 and a.largest() == x.max() and a.fraction(1) == x[0, 1]
    assert (held(a.T) == x.T).all() and (a.in_units(3001) == 4 * R).all()
    column = Sizes(R[0], 7)
    assert (held(column.column()) == held(column)[:, None]).all()
    assert (exact(column.exact()) == exact(128 * R[:1].T)).all()
    for check in roundings():
        check.above(held(a + b), x + y)
        check.above(held(a + row), x + held(row))
        check.above(held(row + a), x + held(row))
        check.above(held(zero + row), held(row))
        check.above(held(a * b), x * y)
        check.above(held(a @ b), x @ y)
        check.above(held(row.norms()), rationals([5, 13]) * TWO**-3003)


@pytest.mark.parametrize("exponent", [0, 700, -700, 3000, -3000])
def test_sizes_of_radii(exponent, roundings):
    """Beyond doubles, the radii of the two parts are added."""
    unit = TWO**exponent
    parts = [[(3, 4), (THIRD, 0)], [(0, 2), (12, 5)]]
    given = matrix([[ball(0, re * unit, im * unit) for re, im in row] for row in parts])
    sums, moduli = np.array([7, THIRD, 2, 17]) * unit, np.array([5, THIRD, 2, 13]) * unit
    for check in roundings():
        check.above(held(Sizes.of_radii(given, summed=True)), sums)
        check.above(held(Sizes.of_radii(given)), moduli if abs(exponent) < 800 else sums)


@pytest.mark.parametrize("parts", [(1, TWO**-700), (TWO**-700, 1), (1, 0), (0, 1)])
def test_radii_of_very_different_sizes(parts, roundings):
    given = matrix(
        [[ball(0, parts[0] * TWO**100, parts[1] * TWO**100), ball(0, TWO**-700, TWO**-700)], [0, 0]]
    )
    for check in roundings():
        check.above(Sizes.of_radii(given).largest(), TWO**100)


def test_a_norm_is_not_among_the_radii(roundings):
    plain = Matrix.from_doubles(R * 2.0**900).with_norm(THIRD)
    assert not Sizes.of_radii(plain).values.any()
    for check in roundings():
        check.above(held(Sizes.of_radii(Matrix.from_doubles(R).widened(THIRD))), [THIRD] * 4)


@pytest.mark.parametrize("factor", [1, 2.0**-600])
def test_moduli_in_doubles(factor, roundings):
    """The squares of the small ones underflow."""
    for check in roundings():
        floor = FLOOR * (factor < 1)
        check.above(held(InFloats(M * factor).sizes()), rationals(abs(M)) * (factor == 1) + floor)
        check.above(held(InFloats(M, R).sizes()), abs(M) + R)
        check.above(held(InFloats(-R * factor).sizes()), R * factor)


def test_the_range_of_doubles():
    assert InFloats(np.array([[2.0**249, 1]])).sizes().largest() > 2**249
    for bad in 2.0**250, -(2.0**250), 2.0**250 * 1j, np.nan:
        with pytest.raises(FloatingPointError):
            InFloats(np.array([[1, bad]])).sizes()
    for parts in (TWO**3000, 0), (-(TWO**3000), 0), (0, TWO**3000), (0, -(TWO**3000)):
        with pytest.raises(FloatingPointError):
            InFloats.number(*parts)
    with pytest.raises(FloatingPointError):
        InFloats.midpoint(matrix([[TWO**-3000]]), 0)


def test_conversions_to_doubles(roundings):
    third = InFloats.midpoint(matrix([[THIRD]]), 0)
    assert InFloats.of(M).radius is None and InFloats.midpoint(Matrix.from_doubles(M), 0).radius is None
    assert third.mid == 1 / 3 and InFloats.number(THIRD, TWO).mid == 1 / 3 + 2j
    assert InFloats.number(THIRD).mid.dtype == float
    for check in roundings():
        check.above(third.radius, Fraction(1 / 3) * TWO**-45)
        check.above(InFloats.of(Doubles((M, M))).radius, abs(M) * 2.0**-44)
        check.above(InFloats.of(dyadic([[1]], -3000)).radius, FLOOR)


@pytest.mark.parametrize(("r", "s"), [(R, S), (R, None), (None, S), (None, None)])
def test_k10(r, s, roundings):
    a, b, m, n = InFloats(M, r), InFloats(N, s), rationals(abs(M)), rationals(abs(N))
    r, s = (rationals(0 * R if x is None else x) for x in (r, s))
    for found, mid in (a + b, M + N), (a - b, M - N), (a * b, M * N), (a @ b, M @ N), (a.H, M.conj().T):
        assert (found.mid == mid).all()
    for check in roundings():
        check.above((a + b).radius, r + s + abs(exact(M + N)) * TWO**-52)
        check.above((a * b).radius, m * (gamma(1) * n + s) + r * (n + s))
        check.above((a @ b).radius, m @ (gamma(2) * n + s) + r @ (n + s))
        faint = InFloats(N, abs(N) * 2.0**-48)
        check.above((InFloats(M) * faint).radius, m * n * (gamma(1) + TWO**-48))
        check.above((a.H @ InFloats(np.eye(2))).radius, m.T * gamma(2) + r.T)
        check.above((InFloats(R * 2.0**-600) * InFloats(S * 2.0**-600)).radius, [FLOOR] * 4)


def test_diagonals_and_blocks_in_doubles(roundings):
    a, column = InFloats(M.real, R), InFloats(N[:, 1:], S[:, 1:])
    whole = InFloats.blocks([[a, InFloats(N)]])
    assert (whole.mid == np.hstack([M.real, N])).all() and (whole.radius == np.hstack([R, 0 * R])).all()
    assert (a.plus_diagonal(column).mid == M.real + np.diag(N[:, 1])).all()
    for check in roundings():
        check.above(a.plus_diagonal(column).radius, R + np.diag(S[:, 1]))
        check.above(InFloats(R).plus_diagonal(InFloats(R[:1, :1])).radius, np.diag([2, 6]) * 2.0**-55)


def test_exact_arithmetic():
    a, b = Exactly.of(M / 3), Exactly.of(dyadic(N / 7))
    x, y = exact(M / 3), exact(N / 7)
    for found, by_hand in [
        (a + b, x + y),
        (a - b, x - y),
        (a * b, x * y),
        (a @ b, x @ y),
        (-a.H, exact(-M.conj().T / 3)),
        (a.plus_diagonal(Exactly.of(N[:, :1])), x + exact(np.diag(N[:, 0]))),
        (
            a.plus_diagonal(Exactly.number(Fraction(3, 2), Fraction(-5, 8))),
            x + exact(np.eye(2) * (1.5 - 0.625j)),
        ),
        (Exactly.number(Fraction(3, 8), TWO), np.array([[Gaussian(Fraction(3, 8), TWO)]])),
        (Exactly.blocks([[a, b], [b, b]]), np.block([[x, y], [y, y]])),
        (Exactly.midpoint(Matrix.from_doubles(M), -9), exact(M)),
    ]:
        assert (exact(found.value) == by_hand).all()
    for parts in (THIRD, TWO), (TWO, THIRD):
        with pytest.raises(ValueError, match="dyadic"):
            Exactly.number(*parts)


Z = np.array([[1, 1j], [0, 2], [0, 0]])
GRAM = np.array([[4, -2j, 0], [2j, 2, 0], [0, 0, -4]]) / 4
"""Z*·GRAM·Z = I, though the matrix is not definite."""
JUST_BELOW, JUST_ABOVE = 1 - 2.0**-8, 1 + 2.0**-20


@pytest.mark.parametrize("kind", [InFloats, Exactly])
@pytest.mark.parametrize("sign", [1, -1])
def test_b2_allows_a_defect_of_three_quarters(kind, sign):
    for factor in JUST_BELOW, JUST_ABOVE:
        H = GRAM * (1 + sign * factor * 0.75 / 2**0.5)
        assert kind.of(H).is_positive_on(Z) == (factor < 1)


def test_b2_pays_for_the_radii():
    radii = np.array([[1, 2, 9], [3, 1, 9], [9, 9, 9]])
    cost = np.linalg.norm((abs(Z).T @ radii @ abs(Z)).sum(axis=1))
    for factor in JUST_BELOW, JUST_ABOVE:
        H = InFloats(GRAM * (1 + 0.25 / 2**0.5), radii * factor * 0.5 / cost)
        assert H.is_positive_on(Z) == (factor < 1)


def test_b2_pays_for_cancellation():
    """Here z*Hz = 1 exactly, and |z|ᵀ|H||z| is 4·size."""
    for factor in JUST_BELOW, JUST_ABOVE:
        size = round(factor * 0.75 / (3 * gamma(2) * 4))
        H = np.array([[size + 1.0, size], [size, size]])
        assert InFloats(H).is_positive_on(np.array([[1.0], [-1.0]])) == (factor < 1)
