"""Lemma B5 and Theorem B6."""

from fractions import Fraction
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest

from certeig.arith.matrix import Matrix
from certeig.certify.enclosed import Exactly
from certeig.certify.gershgorin import Entries, Frame, Similar, lies_within, measure, meet, meeting

from .by_hand import TWO, column_norms, dyadic, exact
from .test_enclosed import FLOOR, M, N, R, S, rationals

X, W, CENTRES = np.array([[3, 2j], [-1, 2]]), np.array([[1, 2j], [-3, 5]]) / 8, np.array([[2, 3 - 4j]])
GRID = -8


def given(mid, radii, norm):
    return Matrix(2, doubles=mid, radii=(radii,), norm=norm)


def from_ball(radii, norm):
    lengths = np.outer(column_norms(W.T), column_norms(X))
    return rationals(abs(W) @ radii @ abs(X)) + (norm + 3 * 2 * TWO**GRID) * lengths


def residual(BX):
    """The two products are each within 2^GRID of the size of X, which is below 4."""
    return abs(exact(W @ (M @ X - BX * CENTRES))) + rationals(abs(W) @ np.ones((2, 2))) * 2 * 4 * TWO**GRID


def test_the_entries_of_a_matrix(roundings):
    A, frame = given(M, R, Fraction(1, 3)), Frame(X, W, dyadic(CENTRES), GRID)
    for check in roundings():
        H, K = measure(Exactly, A, None, frame)
        check.above(H, residual(X) + from_ball(R, A.norm))
        check.above(K, abs(exact(W @ X - np.eye(2))))
        H, _ = measure(Exactly, A, None, frame._replace(residuals=np.array([3.0, 7.0])))
        check.above(H, np.outer(column_norms(W.T), [3, 7]) + from_ball(R, A.norm))


def test_the_entries_of_a_pencil(roundings):
    A, B = given(M, R, Fraction(1, 3)), given(N, S, Fraction(1, 5))
    for check in roundings():
        H, K = measure(Exactly, A, B, Frame(X, W, dyadic(CENTRES), GRID))
        check.above(H, residual(N @ X) + from_ball(R, A.norm) + from_ball(S, B.norm) * [2, 5])
        check.above(K, abs(exact(W @ N @ X - np.eye(2))) + from_ball(S, B.norm))


def test_b5(roundings):
    scales = np.array([[1, 2], [1 / 2, 1]])
    H, K = rationals(R * scales), rationals(S / 8 * scales)
    defects = K.sum(axis=1)
    for check in roundings():
        found = Entries(R, S / 8).bound(np.array([2, 3]))
        check.above(found, H + np.outer(defects, H.max(axis=0)) / (1 - defects.max()))
        check.above(Entries(0 * R, 0 * S).bound(np.zeros(2, int)), [FLOOR] * 4)


@pytest.mark.parametrize(("h", "k", "holds"), [(1, 0.24, True), (1, 0.25, False), (1, np.nan, False)])
def test_b5_needs_a_small_defect(h, k, holds):
    found = Entries(h * R, np.array([[0, 0], [k, k]])).bound(np.zeros(2, int))
    assert (found is not None) == holds


@pytest.mark.parametrize(("h", "holds"), [(2.0**249, True), (2.0**250, False), (np.nan, False)])
def test_b5_stays_in_range(h, holds):
    assert (Entries(np.array([[1, h], [1, 1]]), 0 * R).bound(np.zeros(2, int)) is not None) == holds


G = np.array([[4, 1, 2, 3], [3, 2, 9, 1], [5, 7, 1, 2], [2, 6, 3, 4]]) / 64
POINTS, LENGTHS = np.array([[0, 1 / 8, 3 + 4j, -9]]), np.array([1, 2, 3, 5.0])


def disc(re, im=0, radius=0):
    return SimpleNamespace(re=Fraction(re), im=Fraction(im), radius=Fraction(radius))


def assert_b6(found, G, columns, distances, lengths=LENGTHS):
    """The hypotheses hold for the τ that was chosen. Returns the least radius and vector radius for it."""
    tau, G, outside = TWO**-found.shift, rationals(G), [i for i in range(len(G)) if i not in columns]
    loads = G[:, columns].sum(axis=1) + tau * G[:, outside].sum(axis=1)
    radius = (distances + loads)[columns].max()
    assert found.radius >= radius and tau <= 1
    z = loads[outside] / (distances[outside] * Fraction(127, 128) - Fraction(found.radius))
    assert all(0 < share < tau for share in z)
    # The checker rounds each z up by τ·2^−60, and we pay that for every column.
    return radius, z @ rationals(lengths[outside]) + tau * TWO**-60 * rationals(lengths).sum() + FLOOR


@pytest.mark.parametrize("columns", [[0, 1], [2]])
def test_b6_for_a_group(columns, roundings):
    centre = POINTS[0, columns[0]] + 1 / 32
    distances = abs(exact(POINTS[0] - centre))
    for check in roundings():
        similar = Similar(dyadic(POINTS), G, LENGTHS)
        near = similar.distances(Fraction(centre.real), Fraction(centre.imag))
        found = similar.isolate(np.array(columns), near)
        radius, vectors = assert_b6(found, G, columns, distances)
        # Row 1 has the largest of both terms, so taking them apart loses nothing.
        check.above([found.radius, found.vector_radius], [radius, vectors])
        assert found.shift >= 4


@pytest.mark.parametrize("exponent", [0, 150])
@pytest.mark.parametrize("move", [0, 1 / 64, -1 / 64, 1j / 64, -1j / 64])
def test_b6_for_each_column(move, exponent, roundings):
    """A centre that has moved is paid for in both directions."""
    unit, columns = 2.0**exponent, np.array([3, 2, 0])
    discs = [disc(z.real, z.imag) for z in (POINTS[0, columns] + move) * unit]
    for check in roundings():
        *found, crowded = Similar(dyadic(POINTS * unit), G * unit, LENGTHS).isolate_each(columns, discs)
        assert crowded is None
        for j, isolated in zip(columns, found, strict=False):
            distances = abs((abs(exact(POINTS[0] - POINTS[0, j])) - Fraction(abs(move))) * Fraction(unit))
            check.above(isolated[:2], assert_b6(isolated, G * unit, [j], distances))


def test_a_diagonal_move_costs_both_parts(roundings):
    for check in roundings():
        similar = Similar(dyadic([[0]]), np.array([[1.0]]), np.array([0.0]))
        (found,) = similar.isolate_each(np.array([0]), [disc(3, 4)])
        check.above(found[:2], [8, FLOOR])


def test_the_checkers_grain_shows_when_nothing_else_does(roundings):
    G = np.array([[1, 1], [2.0**-500, 2.0**-500]])
    for check in roundings():
        (found,) = Similar(dyadic([[0, 64]]), G, LENGTHS[:2]).isolate_each(np.array([0]), [disc(0)])
        check.above(found[:2], assert_b6(found, G, [0], rationals([0, 64]), LENGTHS[:2]))


def test_gershgorins_discs_are_the_last_resort(roundings):
    """With τ = 1 the radius is the largest row sum, 5, and the other disc has the radius 9."""
    G = np.array([[2, 2, 1], [0.5, 0.5, 3.5], [4, 4, 1]])
    for check in roundings():
        for factor in 1 + float(check.excess), 1 - 2.0**-40:
            similar = Similar(dyadic([[0, 0, 14 * 128 / 127 * factor]]), G, LENGTHS[:3])
            found = similar.isolate(np.arange(2), similar.distances(Fraction(0), Fraction(0)))
            assert (found is None) == (factor < 1)
            if found:
                check.above(found.radius, 5)


@pytest.mark.parametrize(("re", "im"), [(3, 4), (-3, -4), (5, 0), (-5, 0), (0, 5)])
def test_discs_that_meet_or_nest(re, im):
    """The centres are 5 apart, and radii count as 129/128 of themselves."""
    reach, little = Fraction(5 * 128, 129), TWO**-80
    one = disc(7, 2, reach / 4)
    for gap, does_meet in (0, True), (little, False):
        other = disc(7 + re, 2 + im, 3 * reach / 4 - gap)
        assert meet(one, other) == does_meet and len(list(meeting([one, other]))) == does_meet
        assert lies_within(disc(7 + re, 2 + im, 2), disc(7, 2, 7 - gap)) == does_meet
    assert lies_within(one, one) and not lies_within(disc(7 + re, 2 + im, 9), one)


@pytest.mark.parametrize("left", [0, 20])
def test_the_sweep_finds_every_pair(left):
    discs = [disc(*row) for row in np.random.default_rng(0).random((20, 3)) * [8, 2, 1] - [left, 0, 0]]
    by_hand = [(i, j) for (i, a), (j, b) in combinations(enumerate(discs), 2) if meet(a, b)]
    assert sorted(tuple(sorted(pair)) for pair in meeting(discs)) == by_hand != []
