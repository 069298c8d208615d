"""Lemmas F1, F5 and F6: the pieces of a domain, the weights on a piece, and the member at a point."""

import math
from fractions import Fraction
from itertools import product

import pytest

from certeig.arith.matrix import Entry
from certeig.certify.family import Box, Family

from .by_hand import Gaussian, ball, matrix

ONE = matrix([[1]])
THIRD, TINY = Fraction(1, 3), Fraction(1, 10**9)


def ranges(*pairs):
    return tuple((Fraction(low), Fraction(high)) for low, high in pairs)


def box(*pairs, chart=0):
    return Box(chart, ranges(*pairs))


def on_box(A, B=None, axes=1):
    return Family("box", ranges(*[(0, 2)] * axes), A, B)


def on_circle(A, B=None):
    return Family("circle", ranges((0, 4)), A, B)


def value(weight, *s):
    """Of a polynomial in the coordinates of a piece."""
    factors = [math.prod(x**k for x, k in zip(s, powers, strict=True)) for powers in weight]
    return Gaussian(*(sum(f * z[k] for f, z in zip(factors, weight.values(), strict=True)) for k in (0, 1)))


def circle_point(chart, u):
    z = Gaussian((1 - u * u) / (1 + u * u), 2 * u / (1 + u * u))
    return math.prod([Gaussian(0, 1)] * chart, start=z)


def test_halves_cover_their_box():
    whole = box((1, 2), (3, 7), (5, 6), chart=2)
    first, second = whole.halves(1)
    assert first == (2, ranges((1, 2), (3, 5), (5, 6)), ((1, 0),))
    assert second == (2, ranges((1, 2), (5, 7), (5, 6)), ((1, 1),))
    deeper = second.halves(0)[0].halves(1)[1]
    assert deeper.path == ((1, 1), (0, 0), (1, 1)) and list(map(deeper.depth, range(3))) == [1, 2, 0]
    assert whole.centre == box((1.5, 1.5), (5, 5), (5.5, 5.5), chart=2)
    assert box((1, 2)).corners == [box((1, 1)), box((2, 2))]


@pytest.mark.parametrize(
    ("low", "high", "simplest"),
    [
        (THIRD, THIRD + TINY, THIRD),
        (THIRD - TINY, THIRD, THIRD),
        (2, 4, 3),
        ("2/5", "6/5", 1),
        (Fraction(1, 17) - TINY, Fraction(1, 17) + 2 * TINY, Fraction(1, 17)),
        (THIRD + TINY**9, THIRD + 2 * TINY**9, THIRD + TINY**9),
    ],
)
def test_the_simplest_point_is_in_the_box(low, high, simplest):
    assert box((low, high)).simplest == box((simplest, simplest))


def test_the_charts_cover_the_domain():
    assert on_box({(0, 0): ONE}, axes=2).roots() == [box((0, 2), (0, 2))]
    assert on_circle({(0,): ONE}).roots() == [box((k, k + 1), chart=k) for k in range(4)]


def test_a_weight_on_a_box_is_a_product_of_powers():
    weight = on_box({(3, 2): ONE}, axes=2).weight(box((1, 5), (-2, THIRD)), (3, 2))
    for s, r in product(range(4), range(3)):
        assert value(weight, s, r) == Gaussian((3 + 2 * s) ** 3 * Fraction(7 * r - 5, 6) ** 2, 0)


def test_a_segment_weighs_its_two_corners():
    polygon = Family("polygon", ranges((0, 3)), {(k,): ONE for k in range(4)})
    weights = [polygon.weight(box(("5/4", "3/2"), chart=1), (k,)) for k in range(4)]
    assert [value(weight, -1) for weight in weights] == [Gaussian(x, 0) for x in (0, 0.75, 0.25, 0)]
    assert [value(weight, 1) for weight in weights] == [Gaussian(x, 0) for x in (0, 0.5, 0.5, 0)]


@pytest.mark.parametrize("chart", [0, 3])
def test_a_weight_on_the_circle_is_a_power_times_a_common_factor(chart):
    family = on_circle({(2,): ONE}, {(-3,): ONE, (0,): ONE})
    piece = box(
        (chart + Fraction(2, 5) - Fraction(2, 7), chart + Fraction(2, 5) + Fraction(2, 7)), chart=chart
    )
    for power in (-3, 0, 2):
        weight = family.weight(piece, (power,))
        for s in range(-3, 4):
            u = Fraction(2, 5) + Fraction(2, 7) * s
            z = circle_point(chart, u)
            factors = [z if power > 0 else Gaussian(z.re, -z.im)] * abs(power)
            assert value(weight, s) == math.prod(factors, start=Gaussian((1 + u * u) ** 3, 0))


def test_the_member_of_a_box():
    slope = matrix([[ball(1 + 2j, 3, 5)]]).with_norm(Fraction(7))
    A, B = on_box({(0,): ONE.with_norm(THIRD), (1,): slope}, {(2,): ONE}).member(box((-2, -2)))
    assert A.box.entries == {(0, 0): Entry(-1, -4, 6, 10)} and A.norm == 14 + THIRD
    assert B.entries == {(0, 0): Entry(4)} and on_box({(0,): ONE}).member(box((1, 1)))[1] is None


def test_the_member_of_a_box_with_two_parameters():
    assert on_box({(1, 2): ONE}, axes=2).member(box((2, 2), (3, 3)))[0].entries == {(0, 0): Entry(18)}


def test_the_member_of_a_polygon_lies_between_two_corners():
    polygon = Family("polygon", ranges((0, 2)), {(k,): matrix([[4**k]]) for k in range(3)})
    assert polygon.member(box((1.25, 1.25), chart=1))[0].entries == {(0, 0): Entry(7)}


def test_the_member_of_a_circle_turns_each_rectangle():
    family = on_circle({(1,): matrix([[ball(5 + 10j, 15, 35)]]).with_norm(Fraction(7)), (0,): ONE})
    A, _ = family.member(box((2.5, 2.5), chart=2))  # z = −(3 + 4i)/5
    assert A.box.entries == {(0, 0): Entry(1 + 5, -10, 9 + 28, 12 + 21)} and A.norm == 7
    assert family.member(box((0, 0)))[0].box.entries == {(0, 0): Entry(6, 10, 15, 35)}
    assert family.member(box((1, 1)))[0].box.entries == {(0, 0): Entry(-9, 5, 35, 15)}


def test_a_family_is_exact_if_every_coefficient_is():
    assert on_box({(0,): ONE}, {(0,): ONE}).is_exact
    assert not on_box({(0,): ONE}, {(0,): matrix([[ball(1, 1)]])}).is_exact


def test_which_families_are_hermitian():
    H, M, adjoint = matrix([[1, 2j], [-2j, 3]]), matrix([[1j, 2], [0, 0]]), matrix([[-1j, 0], [2, 0]])
    assert on_box({(0,): H, (1,): H}).is_hermitian
    assert not on_box({(0,): H}, {(1,): M}).is_hermitian
    assert on_circle({(0,): H, (1,): M, (-1,): adjoint}).is_hermitian
    assert not on_circle({(0,): H, (1,): H}).is_hermitian
    assert not on_circle({(1,): M, (-1,): M}).is_hermitian
