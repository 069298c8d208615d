"""F2 and F3: what discs with affine centres say about counts, the abscissa, the radius and a gap."""

from fractions import Fraction

import numpy as np
import pytest

from certeig.certify.moving import MovingDiscs, connected
from certeig.certify.regions import Circle, HalfPlane, Interval

from .by_hand import TWO, exact, root

FLOOR, ERROR, HAIR = TWO**-500, TWO**-42, TWO**-30
SLOPES = [(3 + 4j) / 8, (5 - 12j) / 16]
ALONG = Fraction(5, 8) + Fraction(33, 80)
"""How far these slopes move a centre in the direction of 3 + 4i."""


def discs(*rows):
    """Each row is a centre, a radius and the slopes."""
    centres, radii, *slopes = map(np.array, zip(*rows, strict=True))
    exactly = [(z.re, z.im) for z in exact(centres)]
    return MovingDiscs(exactly, centres[:, None] - centres, np.array(slopes, complex), radii * 1.0)


def assert_near(found, by_hand, tolerance=TWO**-36):
    assert all(abs(Fraction(x) - y) <= tolerance for x, y in zip(found, by_hand, strict=True))


def test_components():
    touching = np.eye(5, dtype=bool)
    for i, j in (0, 4), (4, 2), (1, 3):
        touching[i, j] = touching[j, i] = True
    assert [group.tolist() for group in connected(touching)] == [[0, 2, 4], [1, 3]]


def test_the_discs_at_a_point_and_at_the_corners():
    moving = discs((1 + 2j, 0.25, *SLOPES))
    (disc,) = moving.at((Fraction(1, 2), -2))
    assert (disc.re, disc.im, disc.radius) == (Fraction(9, 16), Fraction(15, 4), Fraction(1, 4))
    corners = {complex(disc.re, disc.im) for disc in moving.corners[0]}
    assert corners == {1 + 2j + s * SLOPES[0] + t * SLOPES[1] for s in (-1, 1) for t in (-1, 1)}
    assert [(disc.re, disc.radius) for disc in moving.still(np.array([3.0])).corners[0]] == [(1, 3)]


@pytest.mark.parametrize(
    ("below", "centre", "reach"),
    [
        (lambda x: HalfPlane("left", x, True), 1, Fraction(11 + 4, 16)),
        (lambda x: HalfPlane("lower", x, True), 2, Fraction(20 + 4, 16)),
        (lambda x: Interval(None, x, True), 1, Fraction(11 + 4, 16)),
    ],
)
def test_the_sides_of_a_line(below, centre, reach):
    moving = discs((1 + 2j, 0.25, *SLOPES))
    for factor, side in (
        (1 + 2 * ERROR, True),
        (1 + ERROR / 2, None),
        (-1 - ERROR / 2, None),
        (-1 - 2 * ERROR, False),
    ):
        assert moving.sides(below(centre + reach * factor)) == [side]


def test_the_sides_of_a_circle():
    moving = discs((7 + 10j, 0.25, *SLOPES))  # The centre of the circle is 6 + 8i away.
    farthest = root(Fraction(6 * 16 + 1, 16) ** 2 + Fraction(8 * 16 + 20, 16) ** 2) + Fraction(1, 4)
    nearest = 10 - ALONG - Fraction(1, 4)
    for radius, side in (
        (farthest + HAIR, True),
        (farthest - HAIR, None),
        (nearest, None),
        (nearest - HAIR, False),
    ):
        assert moving.sides(Circle(Fraction(1), Fraction(2), radius, True)) == [side]
    assert discs((1, 0.25, 8)).sides(Circle(Fraction(0), Fraction(0), Fraction(1), True)) == [None]
    assert discs((4j, 0.25, 3j)).sides(Circle(Fraction(0), Fraction(0), Fraction(2), True)) == [None]


def test_the_distance_between_two_centres():
    low, high = discs((7 + 10j, 0, SLOPES[0] + 1, SLOPES[1] - 2j), (1 + 2j, 0, 1, -2j)).distances
    error = ERROR * (10 + Fraction(5, 8) + Fraction(13, 16))
    farthest = root(Fraction(6 * 16 + 1, 16) ** 2 + Fraction(8 * 16 + 20, 16) ** 2)
    assert_near([low[0, 1], low[1, 0]], [10 - ALONG - error] * 2, TWO**-47)
    assert_near([high[0, 1], high[1, 0]], [farthest + error] * 2, TWO**-47)
    assert (low[0, 0], high[0, 0]) == (-FLOOR, FLOOR)
    low, _ = discs((3 * float(FLOOR), 0, 4), (0, 0, 0)).distances  # The direction is then shorter than 1.
    assert_near([low[0, 1]], [-3])


def test_discs_are_clear_only_with_room_to_spare(roundings):
    for _ in roundings():
        for distance, factor, is_clear in (
            (3 + 2.0**-36, 1, False),
            (3.1, 1, True),
            (6, 2, False),
            (6.1, 2, True),
        ):
            clear = discs((0, 1, 0), (distance, 2, 0)).clear(factor)
            assert clear.tolist() == [[False, is_clear], [is_clear, False]]


def test_the_abscissa_is_bounded_below_by_a_whole_group():
    moving = discs((-9, 1, 0), (5 + 9j, 1, 0.5), (3 + 9j, 2, 0.25j), (2, 0.5, 1), (1 - 9j, 6, 0))
    assert [group.tolist() for group in moving.groups] == [[0], [1, 2], [3], [4]]
    assert_near(moving.abscissa(), [1, 7])


def test_the_spectral_radius():
    low, high = discs((6 + 8j, 0.25, *SLOPES), (1, 0.5, 0, 0)).spectral_radius()
    farthest = root(Fraction(6 * 16 + 1, 16) ** 2 + Fraction(8 * 16 + 20, 16) ** 2)
    assert 0 < 10 - ALONG - Fraction(1, 4) - low < TWO**-190
    assert 0 < high - farthest - Fraction(1, 4) < TWO**-90
    assert discs((4, 1, 0)).spectral_radius()[0] < 3
    assert discs((1, 1, 8)).spectral_radius() == (0, 10)
    assert discs((0, 1, 0)).spectral_radius() == (0, 1)


def test_a_gap(roundings):
    """Discs 0 and 1 are a group, and so are 3 and 4. Either of a group may hold both its eigenvalues."""
    rows = (0, 1, 0), (1, 0.5, 0), (-30, 1, 0), (10, 2, 1), (12, 3, 0), (40, 1, 0)
    for check in roundings():
        low, high = discs(*rows).gap(np.arange(6) < 3)
        check.below(low, 10 - 1 - 1 - Fraction(5, 2))
        check.above(high, 12 + 4)
    assert discs((0, 1, 0), (1, 1, 0)).gap(np.array([True, False]))[0] == 0
