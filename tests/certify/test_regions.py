"""Lemma T1, against the points of a piece that are deepest in a region and farthest out of it."""

import operator
from fractions import Fraction
from itertools import product

import pytest

from certeig.certify.regions import SIDES, Circle, HalfPlane, Inclusion, Interval

pytestmark = pytest.mark.parametrize(("closed", "precedes"), [(True, operator.le), (False, operator.lt)])


def piece(re, im, radius, real):
    return Inclusion(Fraction(re), Fraction(im), Fraction(radius), 1, real, True)


def verdict(memberships):
    found = set(memberships)
    return found.pop() if len(found) == 1 else None


def test_a_disc_and_a_circle(closed, precedes):
    """The disc's centre is 5t from the circle's."""
    for t, radius in product(range(5), (0, 3, 5, 10, 15)):
        distances = max(0, 5 * t - radius), 5 * t + radius
        found = Circle(1, -2, 10, closed).holds(piece(1 + 3 * t, -2 + 4 * t, radius, False))
        assert found is verdict(precedes(distance, 10) for distance in distances)


def test_a_segment_and_a_circle(closed, precedes):
    for re, radius, size in product(range(-6, 9), (0, 2), (3, 5)):
        squares = [(x - 1) ** 2 + 3**2 for x in range(re - radius, re + radius + 1)]
        found = Circle(1, 3, size, closed).holds(piece(re, 0, radius, True))
        assert found is verdict(precedes(square, size**2) for square in squares)


def test_half_planes(closed, precedes):
    for side, at, real in product(SIDES, range(-4, 7), (False, True)):
        centre = 3 if real else 3 - 1j
        points = [centre + step for step in ((2, -2) if real else (2, -2, 2j, -2j))]
        parts = [z.real if side in ("left", "right") else z.imag for z in points]
        inside = [precedes(x, at) if side in ("left", "lower") else precedes(at, x) for x in parts]
        assert HalfPlane(side, at, closed).holds(piece(centre.real, centre.imag, 2, real)) is verdict(inside)


def test_intervals(closed, precedes):
    for low, high, re in product((None, -1), (None, 3), range(-3, 6)):
        region = Interval(low, high, closed)
        inside = [
            (low is None or precedes(low, x)) and (high is None or precedes(x, high))
            for x in (re - 1, re, re + 1)
        ]
        assert region.holds(piece(re, 0, 1, True)) is verdict(inside)
        assert region.holds(piece(re, 0, 1, False)) is verdict([*inside, False])
    assert [Interval(0, 9, closed).holds(piece(4, im, 1, False)) for im in (-2, 1, 2)] == [False, None, False]
