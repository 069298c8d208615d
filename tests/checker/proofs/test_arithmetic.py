"""The checker's arithmetic against plain fractions. Every comparison is exact."""

import math
import random
from fractions import Fraction
from itertools import pairwise, permutations, product

import numpy as np
import pytest

from certeig.checker import polynomial, rounding
from certeig.checker.dyadic import Dyadic
from certeig.checker.geometry import Disc, Gaps, overlapping_pair
from certeig.checker.product import multiply

from .writing import TINY, raw

SLACK = 1 + Fraction(1, 2**28)


def meter():
    return raw(None).meter


def fractions(count):
    rng = random.Random(1)
    denominators = (rng.choice([1, 3, rng.getrandbits(90) + 1]) for _ in range(count))
    return [
        Fraction(rng.getrandbits(99) - 2**98, d) * Fraction(2) ** rng.randint(-300, 300) for d in denominators
    ]


NUMBERS = [*fractions(24), *(Fraction(x) + e for x in (0, 1, -3, 4) for e in (0, TINY, -TINY, TINY / 3))]


def test_grids():
    for x, exponent in product(NUMBERS, (-70, 0, 5)):
        unit = Fraction(2) ** exponent
        assert rounding.floor_on_grid(x, exponent) == math.floor(x / unit)
        assert rounding.ceil_on_grid(x, exponent) == math.ceil(x / unit)
        assert rounding.scaled(-3, exponent) == -3 * unit


def test_directed_rounding():
    for x in NUMBERS:
        assert x - abs(x) / 2**60 <= rounding.down(x) <= x <= rounding.up(x) <= x + abs(x) / 2**60
        assert not x or Fraction(1, 2) < abs(x) / Fraction(2) ** rounding.magnitude(x) < 2


def assert_roots(low, square, high):
    assert low >= 0 and low**2 <= square <= high**2 <= low**2 * SLACK


def test_roots():
    for x in map(abs, NUMBERS):
        assert_roots(rounding.sqrt_down(x, 3), 64 * x, rounding.sqrt_up(x, 3))
    assert rounding.sqrt_down(Fraction(9)) == 3 == rounding.sqrt_up(Fraction(9))


def test_hypotenuses():
    sides = [
        (Fraction(3 * s) + e, Fraction(4 * s) + f)
        for s in (1, -1)
        for e in (0, TINY, -TINY)
        for f in (0, TINY, -TINY)
    ]
    for x, y in [*sides, *pairwise(NUMBERS)]:
        assert_roots(rounding.hypot_down(x, y), x * x + y * y, rounding.hypot_up(x, y))


def integers(rng, height, width, bits):
    return [[rng.randint(-(2**bits), 2**bits) for _ in range(width)] for _ in range(height)]


@pytest.mark.parametrize("inner", [1, 3, 300])
def test_integer_products(inner):
    rng = random.Random(inner)
    for bits in [(20, b) for b in range(9, 17)] if inner < 9 else [(3, 4)]:
        largest = (
            [[2 ** bits[0] - 1] * inner] * 4,
            [[(-1) ** j * (2 ** bits[1] - 1) for j in range(5)]] * inner,
        )
        for a, b in (largest, (integers(rng, 4, inner, bits[1]), integers(rng, inner, 5, bits[0]))):
            for rows in (a, a[:2]):
                assert multiply(rows, b) == (np.array(rows, object) @ np.array(b, object)).tolist()


def dyadic(seed, height, width, is_complex, bits=6):
    rng = random.Random(seed)
    re, im = (integers(rng, height, width, bits) for _ in range(2))
    return Dyadic(re, im if is_complex else None, rng.randint(-9, 9), width, meter())


def value(M):
    """Doubles are exact for such short numbers."""
    return (np.array(M.re) + 1j * np.array(M.im or 0)) * 2.0**M.exponent


@pytest.mark.parametrize("kinds", list(product([False, True], repeat=2)), ids=str)
def test_matrix_operations_are_exact(kinds):
    for seed in range(3):
        A, B, C = (
            dyadic(seed, 3, 3, kinds[0]),
            dyadic(seed + 3, 3, 2, kinds[1]),
            dyadic(seed + 6, 3, 2, kinds[0]),
        )
        a, b, c = map(value, (A, B, C))
        re, im = [(Fraction(3, 8), Fraction(-5, 2)), (Fraction(7), Fraction(3, 1024)), (Fraction(5, 4), 0)][
            seed
        ]
        for found, expected in (
            (A @ B, a @ b),
            (B + C, b + c),
            (B - C, b - c),
            (B.times(re, im), b * complex(re, im)),
            (A.plus_diagonal(re, im), a + complex(re, im) * np.eye(3)),
            (B.adjoint(), b.conj().T),
            (A.rows(slice(2)).columns(slice(1, 3)), a[:2, 1:]),
            (Dyadic.identity(3, meter()), np.eye(3)),
            (B.times(48).trimmed(), 48 * b),
        ):
            assert (found.height, found.width) == expected.shape and (value(found) == expected).all()
        assert complex(*A.trace()) == np.trace(a) and complex(*B.entry(2, 1)) == b[2, 1]


def test_shapes_and_factors_must_fit():
    A, B = dyadic(1, 2, 2, False), dyadic(2, 2, 3, False)
    third = Fraction(1, 3)
    for misfit in (
        lambda: A + B,
        lambda: B @ A,
        lambda: B.plus_diagonal(1),
        lambda: A.times(third),
        lambda: A.times(1, third),
    ):
        with pytest.raises(ValueError):
            misfit()


def test_a_matrix_is_zero_only_if_both_parts_are():
    assert [Dyadic([[x]], [[y]], 0, 1, meter()).is_zero() for x, y in ((0, 0), (0, 1), (1, 0))] == [
        True,
        False,
        False,
    ]


def test_a_coarser_grid_takes_the_nearest_points():
    entries = list(range(-9, 10))
    for exponent in (1, 2, 3):
        nearest = [math.floor(x / 2**exponent + 0.5) for x in entries]
        assert Dyadic([entries], None, 0, len(entries), meter()).on_grid(exponent).re == [nearest]


def test_moduli():
    rng, big = random.Random(1), 2**200
    entries = [
        (0, -3),
        (-3, 0),
        (0, 0),
        (1, 1),
        (-1, 2),
        (3 * big + 1, 4 * big),
        (3 * big, -4 * big - 1),
        (1, big),
        (big, 1),
    ]
    entries += [(rng.getrandbits(200), rng.getrandbits(200)) for _ in range(40)]
    re, im = map(list, zip(*entries, strict=True))
    moduli = Dyadic([re], [im], -3, len(re), meter()).moduli_up()
    for j, (x, y) in enumerate(entries):
        bound = 8 * moduli.entry(0, j)[0]
        assert bound >= 0 and x * x + y * y <= bound**2 <= (x * x + y * y) * SLACK
    assert Dyadic([[-3, 2]], None, 0, 2, meter()).moduli_up().re == [[3, 2]]


@pytest.mark.parametrize(
    ("rows", "frobenius", "square"),
    [
        ([[4, -1], [0, 2]], 21, 20),
        ([[4, 0], [-1, 2]], 21, 20),
        ([[1, 1], [1, 0]], 3, 3),
        ([[3, 1, 1], [1, 0, 0]], 12, 12),
    ],
)
def test_norms(rows, frobenius, square):
    """`square` is the lesser of ‖·‖_F² and ‖·‖₁‖·‖_∞."""
    for parts in ((rows, None), ([[0] * len(row) for row in rows], rows)):
        A = Dyadic(*parts, -1, len(rows[0]), meter())
        assert_roots(2 * A.frobenius_down(), frobenius, 2 * A.frobenius_up())
        assert square <= 4 * A.operator_norm_up() ** 2 <= square * SLACK


def test_the_distance_from_the_identity():
    assert 14 <= Dyadic([[3, 1], [0, -2]], None, 0, 2, meter()).distance_from_identity() ** 2 <= 14 * SLACK


def pairs(roots):
    return [(int(c.real), int(c.imag)) for c in np.atleast_1d(np.poly(roots))[::-1]]


@pytest.mark.parametrize("n", [1, 3, 7])
def test_the_characteristic_polynomial_of_a_disguised_triangle(n):
    T, L = (
        np.triu(value(dyadic(n, n, n, True, 2)) / 2.0 ** dyadic(n, n, n, True, 2).exponent),
        np.eye(n) + np.eye(n, k=-1),
    )
    A = L @ T @ np.rint(np.linalg.inv(L))
    parts = (part.astype(int).tolist() for part in (A.real, A.imag))
    assert polynomial.characteristic(Dyadic(*parts, 0, n, meter())) == pairs(np.diag(T))


@pytest.mark.parametrize(
    ("roots", "zeros", "divides"),
    [
        ([2 + 1j, 2 + 1j, -3j, 5], [2 + 1j, -3j, 5], True),
        ([2 + 1j, 2 + 1j, -3j, 5], [2 + 1j, -3j, 5, 1j], True),
        ([2 + 1j, 2 + 1j, -3j, 5], [2 + 1j, 5], False),
        ([0, 0, 1], [0], False),
        ([1], [2], False),
        ([1j], [2j], False),
    ],
)
def test_a_radical_vanishes_at_every_root(roots, zeros, divides):
    assert polynomial.divides_product_with_derivative(pairs(roots), pairs(zeros), meter()) == divides


UNIT = Fraction(1, 2**rounding.BITS)
"""The grid on which discs are compared, if the least radius is between 1 and 2."""
OFFSETS = [0, UNIT * Fraction(127, 128)]


@pytest.mark.parametrize("direction", [(1, 0), (0, 1), (Fraction(3, 5), Fraction(-4, 5))], ids=str)
def test_discs_that_touch_overlap(direction):
    for offset, more, other in product(OFFSETS, repeat=3):
        first, far = Disc(7 + offset, 9 + offset, 1 + more), Disc(Fraction(99), Fraction(0), Fraction(1))
        re, im = (
            x + step * (3 + more + other) for x, step in zip((first.re, first.im), direction, strict=True)
        )
        for discs in permutations([first, Disc(re, im, 2 + other)]):
            assert overlapping_pair([far, *discs], meter()) == (1, 2)
        assert overlapping_pair([far, first, Disc(re, im, 2 + other - TINY)], meter()) is None


def test_the_farthest_point_of_a_disc():
    for e in (TINY, -TINY):
        assert (
            7 + e
            <= Disc(Fraction(6), Fraction(3), Fraction(2)).farthest_from(1 - e, Fraction(3))
            <= 7 * SLACK
        )


@pytest.mark.parametrize("step", [(3, 4, 5), (4, 0, 4)], ids=str)
@pytest.mark.parametrize("size", [1, 2**30])
def test_a_gap_of_a_few_grid_points_is_not_overestimated(size, step):
    """One centre is on the grid, and the other is moved towards it from 0 by less than the grid."""
    unit, (x, y, distance) = UNIT if size == 1 else Fraction(size, 2**77), step
    fractions = Fraction(0), unit * Fraction(127, 512)
    for shift, a, rho, room, order in product(fractions, fractions, fractions, (0, 3, 4, 12), (1, -1)):
        centres = [(x * shift, y * shift), (Fraction(x * size), Fraction(y * size))][::order]
        reach, near = (distance - 2) * size + 4 * a - room * unit, 2 * size + 4 * rho
        discs = [
            Disc(*centres[0], reach),
            Disc(*centres[1], Fraction(1)),
            Disc(Fraction(-(2**99)), Fraction(0), Fraction(1)),
        ]
        gamma = distance * (size - shift) - reach - near
        sums = Gaps(discs, [Fraction(0), near, Fraction(0)], [[Fraction(1)] * 3], meter()).sums(0)
        assert (gamma > 0 and min(sums) >= 1 / gamma) if sums else room < 12


def test_sums_over_gaps():
    rng = random.Random(1)
    for _ in range(40):
        distances = [Fraction(rng.getrandbits(70) + 2**70, 2**70) * scale for scale in (1, 2**20)]
        weights = [Fraction(rng.getrandbits(60) + 1, 3) * d for d in distances]
        discs = [
            Disc(Fraction(x), Fraction(y), TINY) for x, y in ((distances[0], 0), (0, 0), (0, -distances[1]))
        ]
        gaps = Gaps(discs, [Fraction(0)] * 3, [[weights[0], Fraction(1), weights[1]]], meter())
        exact = (
            sum(w / (d - TINY) for w, d in zip(weights, distances, strict=True)),
            1 / (distances[0] - TINY),
        )
        assert all(x <= bound <= x * SLACK for x, bound in zip(exact, gaps.sums(1), strict=True))


def test_trimming_leaves_the_shortest_integers():
    shorter = Dyadic([[12, 0]], [[-8, 4]], 1, 2, meter()).trimmed()
    assert (shorter.re, shorter.im, shorter.exponent) == ([[3, 0]], [[-2, 1]], 3) and shorter.bits == 2


def test_a_matrix_without_rows_has_a_transpose():
    assert Dyadic([], None, 0, 2, meter()).transpose().height == 2


@pytest.mark.parametrize("kinds", [(False, True), (True, False), (True, True)], ids=str)
def test_sparse_products_are_exact(kinds):
    """Wide enough to be split into blocks, which later rows join, and with rows and columns of zeros."""
    rng = random.Random(1)

    def sparse(height, width, is_complex):
        parts = [
            [[rng.choice([0] * 24 + [-3, 5]) for _ in range(width)] for _ in range(height)] for _ in "ri"
        ]
        return Dyadic(parts[0], parts[1] if is_complex else None, 2, width, meter())

    A, B = sparse(9, 36, kinds[0]), sparse(36, 7, kinds[1])
    assert (value(A @ B) == value(A) @ value(B)).all()
