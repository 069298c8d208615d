"""The error terms of K5 and K6. No input reaches a worst case, so each is compared with its formula."""

import numpy as np
import pytest

from certeig.certify import doubles
from certeig.certify.columns import Doubles
from tests.matrices import gaussian

from .by_hand import TWO, Gaussian, column_norms, defect, exact, fractions, norm, rough_inverse

U, FLOOR = TWO**-53, TWO**-500


def k5(terms):
    return 6 * (terms + 3) * U


def sum_of_parts(values):
    return np.array([abs(z.re) + abs(z.im) for z in values])


def cut(whole, top, width, depth):
    """K6's slices followed by the rest, and what is left after each number of slices."""
    slices, rests = [], [whole]
    for level in range(1, depth + 1):
        step = TWO ** (top - level * width)
        nearest = np.frompyfunc(lambda z, h: Gaussian(round(z.re / h) * h, round(z.im / h) * h), 2, 1)
        slices.append(nearest(rests[-1], step))
        rests.append(rests[-1] - slices[-1])
    return [*slices, rests[-1]], rests


@pytest.mark.parametrize(("depth", "has_low"), [(2, False), (2, True), (3, False)])
def test_the_error_of_the_accurate_residual(depth, has_low):
    A = gaussian(3, 1) * [[1, 1, 0], [0, 1, 0], [0, 1, 1]]
    low = np.array([[0, 0, 2.0**-50], [0, 0, 0], [0, 0, 0]]) * has_low
    values, X = np.linalg.eig(A)
    X, n = np.ascontiguousarray(X * (0.7 - 0.6j)), 2 + has_low
    (a, _), (x, rests), (v, _) = (cut(exact(M), top, 24, depth) for M, top in ((A, 3), (X, 0), (values, 3)))
    a[-1] = a[-1] + exact(low)

    def T(i, right):
        return a[i] @ right - right * v[i]

    R, error = T(0, x[0]), 0
    for level in range(1, depth):
        for i in range(level + 1):
            R = R + T(i, x[level - i])
        error += U * column_norms(R)
    for i in range(depth + 1):
        R = R + T(i, rests[depth - i])
        error += U * column_norms(R)
        error += k5(n + 1) * (norm(a[i]) + sum_of_parts(v[i])) * column_norms(rests[depth - i])
    found = doubles.Slices(A, 3, depth, low if has_low else None).residual(X, values)
    assert (abs(fractions(found.error) / error - 1) < 2**-30).all()
    assert (column_norms(exact(found.R) - R) <= error).all()


def test_the_range_of_the_accurate_residual():
    slices = doubles.Slices(np.ones((2, 2)), 3)
    for x, value, is_covered in ((-1, -24, True), (-1.01, 1, False), (1, -24.1, False), (1.01j, 1, False)):
        found = slices.residual(np.array([[x, 0], [0, 0.5]]), np.array([value, 0.5]))
        assert (found is not None) == is_covered
    with pytest.raises(ValueError):
        doubles.Slices(np.ones((2, 2)), 3, depth=4)


def test_slices_are_as_wide_as_exact_sums_allow():
    assert [doubles.slice_width(n) for n in (1, 3, 4, 255, 256)] == [24, 24, 23, 21, 20]
    rows = [[[0, 0], [0, 0]], [[1, 0], [0, 1]], [[1, 0], [1, 1]], [[1, 1], [0, 1]]]
    assert [doubles.longest_row(np.array(A)) for A in rows] == [1, 1, 2, 2]


@pytest.mark.parametrize("wide", [[False, False, False], [True, False, True]])
@pytest.mark.parametrize("size_of_low", [0, 2.0**-5, 2.0**-47])
def test_the_bound_on_the_corrected_residual(wide, size_of_low, roundings):
    """The correction all but cancels the first residual, without rounding, so that every term shows."""
    wide, small = np.array(wide), 2.0**-45
    A, X, D, low = (np.round(2 * gaussian(3, seed)) for seed in range(4))
    values, moves = np.array([2 - 1j, -3, 1j]), np.array([1 + 2j, -2, 3j]) * small
    D, low, N = D * small, low * size_of_low, np.zeros((3, 3), complex)
    N[np.ix_(wide, wide)] = coupling = (np.array([[1, 2j], [-3, 1]]) * small)[: wide.sum(), : wide.sum()]
    left_over = np.round(2 * gaussian(3, 4)) * 2.0**-86
    before = doubles.Residual(left_over - (A @ D - D * values - X * moves - X @ N), np.full(3, 2.0**-87))

    x, d, moved, coupled = column_norms(X), column_norms(D), sum_of_parts(exact(moves)), column_norms(N)
    sizes = (norm(A) + norm(low) + sum_of_parts(exact(values))) * d + x * moved + norm(X[:, wide]) * coupled
    omitted = d * (norm(low) + moved) + norm(D[:, wide]) * coupled
    by_hand = column_norms(left_over) + TWO**-87 + k5(3 + 1 + 2 + int(wide.sum())) * sizes + omitted
    slices = doubles.Slices(A, 4, 2, low if size_of_low else None)
    assert abs(slices.norm - (norm(A) + norm(low))) < 2**-40
    for check in roundings():
        found, _ = slices.corrected(
            before, Doubles((X, D)), Doubles((values[None], moves[None])), wide, coupling
        )
        check.above(found, by_hand)


@pytest.mark.parametrize("size", [2.0**-5, 1.0])
def test_a_large_correction_goes_through_k6_if_it_is_in_range(size, roundings):
    """Only the first column is corrected. The first residual cancels the change exactly."""
    A, X, values = np.array([[1.0, 2], [-3, 1]]), np.eye(2), np.array([2.0, 5])
    D, error = np.array([[3, 0], [4, 0]]) * size, np.full(2, 2.0**-55)
    slices, change = doubles.Slices(A, 2), A @ D - D * values
    if size < 1:
        by_hand = fractions(slices.residual(D, values).error)[0] + k5(2 + 1 + 2) * norm(change)
    else:
        by_hand = k5(2 + 1 + 2) * (norm(A) + 2) * 5
    sums, none = (Doubles((X, D)), Doubles((values[None], np.zeros((1, 2))))), np.zeros(2, bool)
    for check in roundings():
        found, _ = slices.corrected(doubles.Residual(-change, error), *sums, none, np.zeros((0, 0)))
        check.above(found, [by_hand + TWO**-55, TWO**-55])


def test_underflow_is_paid_for_in_each_norm_and_each_product():
    tiny, none = np.full((2, 2), 2.0**-600), np.zeros(2, bool)

    def floors(found):
        return set(np.rint(np.ravel(found) / float(FLOOR)).tolist())

    slices, zeros = doubles.Slices(tiny, 0), Doubles((np.zeros((1, 2)),) * 2)
    before = doubles.Residual(0 * tiny, np.zeros(2))
    assert floors(doubles.norms(tiny)) == floors(doubles.length(tiny)) == {1}
    assert floors(slices.residual(tiny, np.zeros(2)).error) <= {1, 2}
    assert floors(doubles.from_radii(tiny, tiny)) == {2}
    assert floors(slices.corrected(before, Doubles((tiny, tiny)), zeros, none, np.zeros((0, 0)))[0]) <= {2, 3}


def test_what_the_radii_add_and_the_rows(roundings):
    radii, X = np.array([[1.0, 2], [0.5, 3]]), np.array([[3 + 4j, -1], [-2, 12 - 5j]])
    for check in roundings():
        check.above(doubles.from_radii(radii, X), column_norms(radii @ [[5, 1], [2, 13]]))
        check.above(doubles.row_bounds(Doubles((X, X), 2)), 8 * column_norms(X.T))


@pytest.mark.parametrize("corner", [0, 2.0**-45, 0.375])
def test_the_defect_of_an_inverse(corner, roundings):
    """With a corner of 0 the inverse is exact, and the bound is all rounding."""
    X = np.array([[2, 1 + 1j, 1 - 1j], [0, 1, 1], [corner, 2j, -2j]])
    Y, paired = rough_inverse(X)[:2], np.array([False, True])
    computed = column_norms((np.eye(2, 3) - Y @ X).T)
    rows = computed + (k5(3 + 1) + TWO**-46) * norm(X) * column_norms(Y.T)
    assert (defect(Y, X) == 0) == (corner == 0)
    for check in roundings():
        check.above(doubles.inverse_defect(Y, X, paired), norm(exact([rows[0], rows[1], rows[1]])))
