"""Moving discs (F2 and F3), a ball round a piece (F4), and the statements that rest on them."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.linalg import eig, inv, solve

from certeig.checker import check, gershgorin
from certeig.checker.family import taylor
from certeig.checker.family.discs import Moving
from certeig.checker.regions import read_region

from .balls import rough_ball
from .cases import (
    assert_read_strictly,
    assert_roundings_are_safe,
    assert_told_apart,
    at_least,
    greatest,
    least,
    spoilt,
    twins,
)
from .families import (
    CIRCLE,
    HAIR,
    box,
    disc_radii,
    family,
    half_plane,
    interval,
    leaf,
    lines,
    on_arc,
    polygon,
    round_region,
    says,
    span,
)
from .spectra import FINE, on_grid, power_norm
from .writing import TINY, Ball, edited, node, noise, spelt

LOW, HIGH, FIRST = "claims.0.value.low", "claims.0.value.high", "witnesses.0.pieces.0."


def test_the_corners_and_the_difference():
    one, other = Moving([(1, 2), (10, 30), (100, 500)], 3), Moving([(4, 7), (2, 1), (5, 9)], 8)
    corners = [(-109, -528, 3), (91, 472, 3), (-89, -468, 3), (111, 532, 3)]
    assert [(c.re, c.im, c.radius) for c in one.corners()] == corners
    assert one.minus(other) == Moving([(-3, -5), (8, 29), (95, 491)], 11)


def test_the_least_distance():
    """From 2 + 7i the centre is 30 + 40i, and the slopes move it along that line by 5 and by −10."""
    disc = Moving([(32, 47), (-1, 7), (-10, -5)], 3)
    assert disc.is_beyond(32 - TINY, 2, 7) and not disc.is_beyond(32, 2, 7)
    assert not Moving([(1, 0), (9, 0)], 0).is_beyond(0)


def test_the_greatest_distance():
    disc = Moving([(2, 3), (1, 1)], 2)
    assert disc.is_within(7) and not disc.is_within(7 - TINY)
    assert Moving([(0, 0)], 2).is_within(2) and not Moving([(0, 0)], 2).is_within(1)


# The disc runs from 2 + 3i to 8 + 3i, so its real parts run from 1 to 9.
SIDES = [
    (half_plane("left", 9, True), True),
    (half_plane("left", 9), None),
    (half_plane("left", 5), None),
    (half_plane("left", 1), False),
    (half_plane("left", 1, True), None),
    (round_region(5 + 7j, 6, True), True),
    (round_region(5 + 7j, 6), None),
    (round_region(5 + 7j, 3.5), None),
    (round_region(5 + 7j, 3 - TINY), False),
    (interval(low=1 - TINY, high=9 + TINY), True),
    (interval(low=1 + TINY), None),
    (interval(high=9 - TINY), None),
    (interval(low=9 + TINY), False),
    (interval(high=1 - TINY), False),
    (interval(low=4, high=6), None),
    (interval(low=9), None),
    (interval(high=1), None),
    (interval(True, low=1), None),
    (interval(True, high=9), None),
]


@pytest.mark.parametrize(("region", "side"), SIDES)
def test_the_side_of_a_region(region, side):
    assert Moving([(5, 3), (3, 0)], 1).side(read_region(node(region))) is side


# A complex pencil of balls, for t from 1 + 4/16 to 1 + 5/16 on the circle. No term of a bound vanishes.
GRID, ARC = -8, (1, 9 / 32, 1 / 32)
MIDPOINTS = {0: np.diag([-3, 4]) + noise(1, 1, 2), 1: noise(2, 1, 2), -1: noise(3, 1 / 2, 2)}
A = {p: rough_ball(M + noise(4, 1 / 100, 2), 1 / 64, p + 5) for p, M in MIDPOINTS.items()}
B = {0: rough_ball(2 * np.eye(2) + noise(5, 1 / 4, 2), 1 / 64, 7), 1: Ball(noise(6, 1 / 4, 2))}
a, b = (on_arc(terms, *ARC, GRID) for terms in (A, B))
VALUES, VECTORS = eig(solve(b.P[0], a.P[0]))
X = np.array([VECTORS * [1, 1.5], noise(7, 1 / 64, 2)])
W = np.array([inv(b.P[0] @ X[0]) + noise(8, 1 / 256, 2), noise(9, 1 / 128, 2)])
CENTRES = np.array([VALUES[None], noise(10, 1 / 32, 1, 2)])
REACH = abs(CENTRES[1, 0].real) + disc_radii(a, b, X, W, CENTRES)


def on_the_arc(name, value, piece, region=None):
    pieces = [None, 0, 0, None, 0, 0, piece, *[None] * 5]
    return says(
        name, value, family(CIRCLE, A, B), pieces, region, excepted=[[(0, 1.25)], [(1.3125, 4)]], grid=GRID
    )


DISCS = {"discs": {"vectors": list(X), "inverse": list(W), "centres": [row.T for row in CENTRES]}}
ROUGH = on_the_arc("spectral_abscissa", span(-99, 99), DISCS)
UPPER_END = least(ROUGH, HIGH, max(VALUES.real + REACH))


def ball_leaf(inverse, **balls):
    n = len(inverse)
    count = {"vectors": np.eye(n), "inverse": np.array(inverse), "centres": np.zeros((n, 1)), "grid": FINE}
    return {"ball": balls, "count": {"gershgorin": count | ({"b_grid": FINE} if "B" in balls else {})}}


def least_norm(own, ball):
    """F4. The midpoint is rounded too."""
    centre = on_grid(ball, GRID)
    parts = [own.P[0] - centre.C, *own.P[1:], own.radii]
    return sum(power_norm(M, 1) for M in parts) + own.epsilon + centre.delta


ROUND_A, ROUND_B = (Ball(own.P[0] + noise(11, 1 / 100, 2), norm=rho) for own, rho in ((a, 3 / 4), (b, 1 / 2)))
WIDE = round_region(0, 999)
BALLS = on_the_arc("count", 2, ball_leaf(np.eye(2) / 2, A=spelt(ROUND_A), B=spelt(ROUND_B)), WIDE)
BALL = "witnesses.0.pieces.6.ball."


def ranged(name, *moving, region=None):
    return says(name, span(0, 99), *lines(*moving), region)


def near(draft, path, bound):
    side = 1 if path == HIGH else -1
    return twins(*(edited(draft, {path: bound + sign * HAIR}) for sign in (side, -side)))


# The first two discs are one group, and the third is apart from them.
GROUPED = [8, 7, 1], [1 / 2, -1 / 2, 0], [1 / 4, 1 / 8, 0]
ABSCISSA, RADIUS = (
    ranged("spectral_abscissa", *GROUPED),
    ranged("spectral_radius", [8j, 7j, 1], [0.5j, -0.5j, 0], GROUPED[2]),
)
CHAIN = ranged("spectral_abscissa", [1, 7, 5, 3], None, 1.125)
ZERO = family(box((0, 0)), {1: [[0]]}), [leaf([0], [0])]
LEFT = half_plane("left", 0)
GAP = ranged(
    "gap", [-2, -3, -20, 4, 5, 30], [0.25, 0, 0, -0.25, 0, 0], [0.5, 0.5, 0, 0.5, 0.5, 0], region=LEFT
)
ACROSS = ranged("gap", [-1.5 + 1j, 1.5], [12j, 0], region=LEFT)
SMALL_B = [leaf([0], [0], W=[[1]])]
COUNT = says("count", 1, *lines([-2, 3, 4], [1, 1, -1]), LEFT)
ALL_IN = says("all_in", True, *lines([-2, -3], [1, 1]), LEFT)
CORNERS = says(
    "spectral_abscissa",
    span(0, 9),
    family(polygon(2), {0: [[1]], 1: [[3]], 2: [[7]]}),
    [leaf([2], [1]), leaf([5], [2])],
)
PLANE = family(box((-1, 1), (-1, 1)), {(0, 0): [[9]], (1, 0): [[1]], (0, 1): [[2]], (1, 1): [[4]]})
TWO_AXES = says("spectral_abscissa", span(0, 99), PLANE, [leaf([9], [1], [2])])
IN_A_BALL = says("count", 1, PLANE, [ball_leaf([[1]], A=Ball([[9]], norm=7 + HAIR))], WIDE)
ROUND_ZERO = says("count", 1, ZERO[0], [ball_leaf([[1]], A=spelt(Ball([[0]])))], WIDE, grid=0)
TURNING = says(
    "count",
    1,
    family(CIRCLE, {1: [[1]]}),
    [ball_leaf([[0.75]], A=Ball([[0]], norm=3), B=Ball([[1.25]], norm=0.875))] * 4,
    WIDE,
)

CASES = {
    "F2, the upper end": UPPER_END,
    "F2, the lower end": greatest(ROUGH, LOW, max(VALUES.real - REACH)),
    "F4, for A": least(BALLS, BALL + "A.norm", least_norm(a, ROUND_A)),
    "F4, for B": least(BALLS, BALL + "B.norm", least_norm(b, ROUND_B)),
    "F4, with two axes": spoilt(IN_A_BALL, {FIRST + "ball.A": Ball([[9]], norm=7)}),
    "F4, exactly": at_least(ROUND_ZERO, FIRST + "ball.A.norm", Fraction(1)),
    "a ball of another size": spoilt(
        IN_A_BALL, {FIRST[:-1]: ball_leaf(np.eye(2), A=Ball(np.eye(2), norm=99))}
    ),
    "a ball with a B": spoilt(
        IN_A_BALL, {FIRST[:-1]: ball_leaf([[1]], A=Ball([[9]], norm=8), B=Ball([[1]], norm=0.5))}
    ),
    "a pencil needs a B": spoilt(IN_A_BALL, {"matrix.B": family(PLANE["domain"], {(1, 0): [[1]]})["A"]}),
    "a circle needs a B": spoilt(TURNING, {FIRST[:-1]: ball_leaf([[1]], A=Ball([[0]], norm=3))}),
    "a ball on the boundary": spoilt(IN_A_BALL, {"claims.0.region.radius": 15}),
    "the abscissa, above": near(ABSCISSA, HIGH, 8.75),
    "the abscissa, below": near(ABSCISSA, LOW, 6.375),
    "the radius, above": near(RADIUS, HIGH, 8.75),
    "the radius, below": near(RADIUS, LOW, 6.375),
    "a chain is one group": near(edited(CHAIN, {LOW: -1}), LOW, -0.125),
    "an exact abscissa": at_least(says("spectral_abscissa", span(0, 0), *ZERO), HIGH, 0),
    "an exact radius": at_least(says("spectral_radius", span(0, 0), *ZERO), HIGH, 0),
    "the gap, below": near(GAP, LOW, 4.5),
    "the gap, above": near(GAP, HIGH, 9),
    "a group on both sides": near(ACROSS, HIGH, 178**0.5),
    "a gap with one side empty": spoilt(GAP, {"claims.0.region.at": 50}),
    "a gap across a disc": spoilt(GAP, {"claims.0.region.at": -3}),
    "a gap round an interval": spoilt(GAP, {"claims.0.region": interval(high=0)}),
    "B is singular at an end": twins(
        *(
            says("count", 1, family(box((-1, 1)), {0: [[0]]}, {0: [[1]], 1: [[slope]]}), SMALL_B, WIDE)
            for slope in (1 - HAIR, 1)
        )
    ),
    "a count": spoilt(COUNT, {"claims.0.value": 2}),
    "a disc on the boundary": spoilt(COUNT, {"claims.0.region.at": 2.5}),
    "a count needs a region": spoilt(COUNT, {"claims.0.region": ...}),
    "a range has no region": spoilt(ABSCISSA, {"claims.0.region": LEFT}),
    "a range for Hermitian members": spoilt(ABSCISSA, {"claims.0.members": "hermitian"}),
    "not all in": spoilt(ALL_IN, {"claims.0.value": False}),
    "one outside": twins(ALL_IN, edited(COUNT, {"claims.0.name": "all_in", "claims.0.value": True})),
    "a polygon, above": near(CORNERS, HIGH, 7),
    "a polygon, below": near(CORNERS, LOW, 1),
    "two axes": near(TWO_AXES, HIGH, 16),
}


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    assert_told_apart(CASES[name])


@pytest.mark.parametrize("count", [0, 1])
def test_a_count_that_changes_across_an_exception(count):
    pieces = [0, 0, leaf([0.5], [0.5]), None, leaf([3], [1])]
    draft = says("count", count, family(box((0, 4)), {1: [[1]]}), pieces, excepted=[[(1, 2)]])
    unchanging, changing = (
        edited(draft, {"claims.0.region": LEFT | {"at": at}}) for at in (10 * count - 1, 1.5)
    )
    assert_told_apart(twins(unchanging, changing))


def test_roundings():
    assert_roundings_are_safe(UPPER_END, taylor, gershgorin)


@pytest.mark.parametrize("draft", [COUNT, GAP, IN_A_BALL])
def test_reading(draft):
    assert_read_strictly(draft)


def test_b_is_invertible_only_where_nothing_is_excepted():
    sentence = check(spelt(ROUGH)).proved[-1]
    assert "except where 0 <= t <= 1.25" in sentence and sentence.endswith("B is invertible there.")
