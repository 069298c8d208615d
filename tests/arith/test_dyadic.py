"""The limb kernels against Python's exact integers."""

import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certeig.arith import balls, bounds, limbs
from certeig.arith.dyadic import Dyadic

TWO = Fraction(2)
seeds = st.integers(0, 2**32)
bit_lengths = st.sampled_from([1, 19, 20, 40, 59, 61, 150, 500, 4000])
exponents = st.sampled_from([0, -7, 33, -1100, 1100, -5000])


def draw(rng, shape, bits, exponent):
    """A Dyadic with entries of very different sizes, and the same as arrays of Fractions."""
    size = shape[0] * shape[1]

    def part():
        return [
            rng.choice([-1, 0, 1, 1]) * rng.getrandbits(rng.choice([bits, rng.randint(1, bits)]))
            for _ in range(size)
        ]

    re, im = part(), part() if rng.random() < 0.6 else [0] * size
    exact = [np.array(values, object).reshape(shape) * TWO**exponent for values in (re, im)]
    return Dyadic.from_integers(re, im, shape, exponent), *exact


def squared_errors(result, re, im):
    assert np.abs(limbs.real_view(result.limbs)).max() <= 2**19 + 2**14
    return [
        (x - a) ** 2 + (y - b) ** 2
        for (x, y), a, b in zip(result.to_fractions(), re.flat, im.flat, strict=True)
    ]


@given(seeds, bit_lengths, bit_lengths, exponents, exponents)
def test_sums_and_products_are_exact(seed, bits, other_bits, exponent, other_exponent):
    rng = random.Random(seed)
    left, a, b = draw(rng, (3, 3), bits, exponent)
    right, c, d = draw(rng, (3, 3), other_bits, other_exponent)
    assert not any(squared_errors(left + right, a + c, b + d))
    assert not any(squared_errors(left - right, a - c, b - d))
    assert not any(squared_errors(left @ right, a @ c - b @ d, a @ d + b @ c))
    assert not any(squared_errors(left.H, a.T, -b.T))


@given(seeds, bit_lengths, bit_lengths, exponents)
def test_shortened_products_stay_within_their_unit(seed, bits, other_bits, exponent):
    rng = random.Random(seed)
    left, a, b = draw(rng, (4, 4), bits, exponent)
    right, c, d = draw(rng, (4, 4), other_bits, 0)
    for _ in range(4):
        unit = exponent + rng.randint(-30, bits + other_bits + 30)
        assert max(squared_errors(left.matmul(right, unit), a @ c - b @ d, a @ d + b @ c)) <= 4 ** Fraction(
            unit
        )
        assert max(squared_errors(left.times(right, unit), a * c - b * d, a * d + b * c)) <= 4 ** Fraction(
            unit
        )
        assert max(squared_errors(left.rounded(unit), a, b)) <= 4 ** Fraction(unit)


@pytest.mark.parametrize("inner", [3000, 7000, 15001])
def test_longest_sums_of_largest_limbs_do_not_round(inner):
    limb = 2**19 + 2**14 - 1
    value = sum(limb << 20 * k for k in range(5))
    row = Dyadic(np.full((5, 1, inner), limb * (1 + 1j)), 0)
    assert (row @ row.T).to_fractions() == [(0, 2 * inner * value**2)]


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=4, max_size=4),
    st.integers(-1200, 1100),
)
def test_doubles_round_within_their_unit(values, unit):
    re, im = (np.array([[Fraction(x) for x in values[k::2]]]) for k in (0, 1))
    array = np.array([values]).view(complex)
    assert max(squared_errors(Dyadic.from_floats(array, unit), re, im)) <= 4 ** Fraction(unit)
    assert not any(squared_errors(Dyadic.from_floats(array, -1074), re, im))


@given(seeds, bit_lengths, exponents)
def test_column_norms_are_tight_upper_bounds(seed, bits, exponent):
    matrix, re, im = draw(random.Random(seed), (3, 5), bits, exponent)
    with balls.precision(bounds.BOUND_BITS):
        norms = bounds.column_norms(matrix)
    for norm, square in zip(norms, (re * re + im * im).sum(axis=0), strict=True):
        assert square <= balls.upper(norm) ** 2 <= square * Fraction(101, 100)


@pytest.mark.parametrize("value", [1e-200, 1e200])
def test_range_errors_are_trapped(value):
    with bounds.no_range_errors(), pytest.raises(FloatingPointError):
        np.full(9, value) * np.full(9, value)
