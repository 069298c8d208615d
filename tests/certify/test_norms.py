"""Theorems B7, B8 and B9."""

from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from certeig.arith.matrix import Matrix
from certeig.certify import singular
from certeig.certify.doubles import Slices
from certeig.certify.enclosed import InFloats
from certeig.certify.resolvent import image_above, level_majorant
from certeig.certify.row_sums import Inverse, InverseSums, Rounded, Scales
from certeig.certify.sizes import Sizes

from .by_hand import TWO, Gaussian, column_norms, dyadic, exact, matrix, norm, root, rough_inverse
from .test_enclosed import THIRD, M, R, held, rationals
from .test_ordered import spectrum

BALL, GRID = Matrix(2, doubles=M, radii=(R,), norm=THIRD), -6
P, Q = np.array([1, 0.25]), np.array([0.5, 0.75])
V = rationals([3, 0.5])


def reals(column):
    return np.array([z.re for z in exact(column).flat])


@pytest.mark.parametrize(
    "x", [Fraction(2), Fraction(9), 9 + TWO**-90, 9 - TWO**-90, TWO**3001 / 3, TWO**-3001]
)
def test_roots(x):
    low, high = singular.root_below(x, 20), singular.root_above(x, 20)
    assert low**2 <= x <= high**2 and high - low <= low * TWO**-20


def test_the_roots_of_b7():
    found = singular.root_bounds(spectrum((-1, 1, 1), (0, 1, 1), (17, 8, 2)), TWO, (THIRD, Fraction(7)), 20)
    assert found == [(THIRD, 49), (THIRD, 49), (0, 21), (0, 14)]
    assert singular.root_below(Fraction(0), 9) == singular.root_above(Fraction(-1), 9) == 0


def test_the_scaled_midpoint():
    given = matrix([[THIRD, 1], [2, 5]])
    M, scales = singular.cleared_midpoint(given)
    assert list(reals(M)) == [1, 3, 6, 15] and scales.factors == (THIRD, THIRD)
    assert list(reals(scales.left)) == [3, 3] and list(reals(scales.right)) == [1, 1]
    M, scales = singular.weighted_midpoint(given, [TWO, Fraction(7)], dyadic([[1], [2]]), dyadic([[4], [8]]))
    assert list(reals(M)) == [4, 24, 48, 240] and list(reals(scales.left)) == [3, 6]
    assert scales.factors == (Fraction(2, 3) / 56, Fraction(7, 6) / 8)


def test_the_spread_of_b7(roundings):
    scales = singular.Scales(dyadic([[3], [5]]), dyadic([[7], [2]]), None)
    radii, p, q = rationals(R * [[3], [5]] * [7, 2]), rationals(P), rationals(Q)
    a, b = radii @ q / p, radii.T @ p / q
    for check in roundings():
        size, witness = singular.spread_of(BALL, scales, GRID, lambda _: (P, Q))
        check.above(size, 35 * THIRD + root(a.max() * b.max()))
        size, witness = singular.spread_of(BALL.box, scales, GRID, lambda _: (P, Q))
        left, right = map(reals, witness["majorant"][:2])
        check.above([*left, *right], [*a, *b])
        assert size >= root(left.max() * right.max()) * (1 + TWO**-31)
        size, witness = singular.spread_of(BALL.midpoint().with_norm(THIRD), scales, GRID, None)
        check.above(size, 35 * THIRD)


def test_the_majorant_of_b9(roundings):
    radii, p, q, epsilon = rationals(R), rationals(P), rationals(Q), THIRD + 6 * TWO**GRID + Fraction(1, 5)
    for check in roundings():
        a, b = map(reals, level_majorant(BALL, GRID, Fraction(5), P, Q)[:2])
        check.above([*a, *b], np.repeat([max(radii @ q / p), max(radii.T @ p / q)], 2) + epsilon)


def test_the_image_of_b9(roundings):
    """Each rounding of the midpoint is within 2n·2^GRID. So are the moduli of x, beside entries of 2^4."""
    x, z = np.array([[3 + 4j], [-2]]), Gaussian(Fraction(2, 3), Fraction(-7, 5))
    A = Matrix(2, doubles=M, radii=(R,), norm=THIRD)
    image = norm(exact(M @ x) - exact(x) * z) + norm(R @ (abs(x) + 2.0 ** (GRID - 8)))
    for check in roundings():
        found = image_above(A, GRID, z.re, z.im, dyadic(x))
        check.above(found, image / (norm(x) * (1 - TWO**-10)) + 8 * TWO**GRID + THIRD)


def scales(goals=None):
    return Scales(dyadic([[3], [0.5]]), goals or list(V))


@pytest.mark.parametrize("rows", [[0, 1], [1, 0]])
def test_the_largest_row(rows):
    """One row has the greater lower bound, and the other the greater upper bound."""
    entries, errors = np.array([[3 + 4j, -10], [1, 1j]]), np.array([1, 7]) / 4
    v, goals = np.array([[3], [0.5]]), [Fraction(6), Fraction(5, 4)]
    sums, slack = np.array([20, 3.5]), 2 * 3.5 * 2.0**-30
    found = Scales(dyadic(v[rows]), [goals[k] for k in rows]).norm(
        entries[rows][:, rows], Sizes(sums[rows] / 16, 4), Sizes(errors[rows], 0), -30
    )
    low, high = (rationals(sums) + sign * rationals(errors + slack) for sign in (-1, 1))
    assert found == (low[0] / 3 / Fraction(5, 4), high[1] * 2 * Fraction(5, 4))


@pytest.mark.parametrize("rows", list(permutations(range(3))))
def test_a_row_is_skipped_only_if_it_cannot_be_the_largest(rows):
    """Only its error makes the last row reach above the second."""
    rows, ones = list(rows), Scales(dyadic(np.ones((3, 1))))
    entries = np.array([[1.0, 0, 0], [3, 3, 4], [8, 0, 0]])[rows]
    sums, errors = (Sizes(np.array(x)[rows] / 16, 4) for x in ([1, 10, 8], [0, 0, 3]))
    assert ones.norm(entries, sums, errors, -90) == (10 - 6 * TWO**-90, 11 + 6 * TWO**-90)
    low, high = Rounded(Matrix.from_doubles(entries), False, -90).norm(ones)
    assert 10 - TWO**-80 < low < 10 < high < 10 + TWO**-80
    loose = Sizes(np.array([30, 40, 8])[rows] / 16, 4)
    assert ones.norm(entries, loose, Sizes.above(np.zeros(3)), -90)[0] == 10 - 6 * TWO**-90


@pytest.mark.parametrize(("exponent", "grid"), [(0, -60), (0, -9), (40, -9), (-40, -50), (-40, -30)])
def test_moduli_are_on_the_grid(exponent, grid):
    row, sums = dyadic([[2**20 + 1 + 2**20 * 1j, 2 - 1j]], exponent), Sizes(np.ones(1), exponent + 21)
    low, high = Scales(dyadic([[1], [1]])).norm(row, sums, Sizes.above(np.zeros(1)), grid)
    slack, total = 2 * TWO**grid, sum(abs(exact(row)).flat)
    # Both our roots and the checker's may err by 2^grid each.
    assert low + slack <= total and total + slack <= high <= low + 4 * slack


@pytest.mark.parametrize("transposed", [False, True])
def test_the_norm_of_a_ball(transposed, roundings):
    C, radii = (rationals(x.T if transposed else x) for x in (abs(M), R))
    # The last term is for two roundings of the midpoint, and two of the moduli.
    errors = radii @ V + THIRD * norm(exact(V)) + 4 * V.sum() * TWO**GRID
    for check in roundings():
        low, high = Rounded(BALL, transposed, GRID).norm(scales())
        check.above(high, max((C @ V + errors) / V))
        check.below(low, max((C @ V - errors) / V))


def test_a_rectangle_has_as_many_errors_as_rows():
    wide = Matrix(1, doubles=np.ones((1, 3)))
    assert [len(Rounded(wide, turned, 0).rounding(Sizes(np.ones(3), 0)).values) for turned in (0, 1)] == [
        1,
        3,
    ]


@pytest.mark.parametrize("transposed", [False, True])
def test_the_defect_of_an_inverse(transposed, roundings):
    C = M.T if transposed else M
    Z = rough_inverse(C)
    for check in roundings():
        ball = Rounded(BALL, transposed, GRID)
        for found in Inverse.exactly(ball, dyadic(Z)), Inverse.in_doubles(ball, Z):
            check.above(held(found.sizes), abs(exact(Z)))
            check.above(held(found.defect), abs(exact(Z @ C - np.eye(2))))


@pytest.mark.parametrize("transposed", [False, True])
def test_an_accurate_defect(transposed, roundings):
    """It holds the defect for the exact entries, and its radii are those of K6."""
    rows = [[THIRD * 2**30, Fraction(2**30, 7)], [Fraction(2**30, 11), Fraction(2**33, 5)]]
    given = matrix(rows)
    C, high, low = (x.T if transposed else x for x in (np.array(rows), *given.expansion[:2]))
    Z = np.linalg.inv(high) * (1 + R / 64)
    for check in roundings():
        found = Inverse.in_doubles(Rounded(given, transposed, GRID), Z).accurate_defect()
        errors = abs(rationals(Z) @ C - np.eye(2, dtype=int) - rationals(found.mid))
        assert (errors <= found.radius + 2.0**-97).all() and found.radius.max() < 2.0**-50
        # The entries of C are below 2^31, and those of Z below 2^−28.
        by_k6 = Slices(high.T.copy(), 31, 2, low.T.copy()).residual(Z.T.copy() * 2**28, np.zeros(2)).error
        check.above(found.radius[[0, 1], [1, 0]], by_k6 * 2.0**-28)


@pytest.mark.parametrize(("c", "z"), [(101, 0), (-103, 0), (0, 101), (0, -103)])
def test_an_accurate_defect_needs_the_range_of_k6(c, z):
    ball = Rounded(Matrix.from_doubles(np.array([[-(2.0**c), 0], [0, 0]])), False, GRID)
    with pytest.raises(FloatingPointError):
        Inverse(ball, np.array([[-(2.0**z), 0], [0, 0]]), None, None).accurate_defect()


def test_a_corrected_inverse(roundings):
    Z, step, defect = rough_inverse(M), R / 64, np.array([[1, -2], [3, 4j]]) / 8
    for check in roundings():
        first = Inverse.in_doubles(Rounded(BALL, False, GRID), Z)
        found = first.corrected(InFloats(defect), step)
        assert (exact(found.Z.exact()) == exact(Z + step)).all()
        check.above(held(found.sizes), abs(exact(Z)) + rationals(step))
        check.above(held(found.defect), abs(exact(defect + step @ M)))

        rows = [[THIRD, 1], [2, 5]]
        first = Inverse.in_doubles(Rounded(matrix(rows), False, GRID), R)
        found = first.corrected(InFloats(0 * R), 0 * R)
        check.above(held(found.defect), rationals(R) @ np.array(rows) * TWO**-100)


def inverse_sums():
    ball = Rounded(Matrix(2, doubles=M, radii=(R,), norm=THIRD / 8), False, GRID)
    return InverseSums(Inverse.exactly(ball, dyadic(rough_inverse(M))), scales(), Fraction(3, 2))


def errors_of_b8(y):
    Z = exact(rough_inverse(M))
    G = abs(Z @ exact(M) - exact(np.eye(2))) + abs(Z) @ (rationals(R) + 2 * TWO**GRID)
    return abs(Z) @ V, G @ y + THIRD / 8 * Fraction(3, 2) * column_norms(Z.T) * norm(exact(V))


def test_the_norm_of_an_inverse(roundings):
    y = Sizes(np.array([1, 0.75]), 1)
    sums, errors = errors_of_b8(held(y))
    for check in roundings():
        found = inverse_sums()
        check.above(held(found.errors(y)), errors)
        check.above(found.norm(y, -90)[1] * (1 + TWO**-70), max((sums + errors) / V))


def test_the_hypothesis_of_b8_must_hold_in_every_row():
    least = rationals([0, 0])
    for _ in range(40):  # This converges to the least y, from below.
        least = rationals(sum(errors_of_b8(least)).astype(float))
    for factors, holds in ([1.02, 1.02], True), ([1.02, 0.999], False), ([0.999, 1.02], False):
        assert (inverse_sums().norm(Sizes(least.astype(float) * factors, 0), -90) is not None) == holds
