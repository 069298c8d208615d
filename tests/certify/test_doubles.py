"""The float64 kernels against exact rationals."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certeig.approx.products import product
from certeig.arith.dyadic import Dyadic
from certeig.certify import doubles
from certeig.certify.columns import Doubles
from tests.matrices import gaussian

exact = np.vectorize(Fraction, otypes=[object])
seeds = st.integers(0, 2**32)


def parts(*summands):
    return sum(exact(np.real(x)) for x in summands), sum(exact(np.imag(x)) for x in summands)


def true_residual(A, X, values):
    (a, b), (x, y), (p, q) = A, X, values
    return a @ x - b @ y - x * p + y * q, a @ y + b @ x - x * q - y * p


def problem(seed, scale, spread, real):
    """Entries from 2^scale down by up to `spread` bits, which reaches the subnormals."""
    rng, n = np.random.default_rng(seed), 2 + seed % 6
    A = (
        gaussian(n, seed)
        / 8
        * 2.0**scale
        * 2.0 ** -(rng.integers(0, spread + 1, (n, n)) * ~np.eye(n, dtype=bool))
    )
    A = A.real.copy() if real else A
    values, X = np.linalg.eig(A / 2.0**scale)
    return A, np.ascontiguousarray(X) * (1 - 2.0**-50), values * 2.0**scale


@given(
    seeds,
    st.sampled_from([-200, 0, 7, 200]),
    st.sampled_from([0, 60, 1070]),
    st.booleans(),
    st.integers(2, 3),
)
def test_the_accurate_residual_is_within_its_error(seed, scale, spread, real, depth):
    A, X, values = problem(seed, scale, spread, real)
    found = doubles.Slices(A, scale, depth).residual(X, values)
    (re, im), (found_re, found_im) = true_residual(parts(A), parts(X), parts(values)), parts(found.R)
    assert (((re - found_re) ** 2 + (im - found_im) ** 2).sum(axis=0) <= exact(found.error) ** 2).all()
    assert (found.error < 2.0 ** (scale - 84)).all()


@given(
    seeds, st.sampled_from([-200, 0, 200]), st.sampled_from([0, 60, 1070]), st.sampled_from([-100, -52, -30])
)
def test_the_corrected_residual_is_bounded_whatever_the_correction(seed, scale, spread, size):
    A, X, values = problem(seed, scale, spread, False)
    noise = gaussian(len(A), seed + 1) * 2.0**size
    moves, slices = noise[:1] * 2.0**scale, doubles.Slices(A, scale)
    sums = Doubles((X, noise)), Doubles((values[None], moves))
    bounds, _ = slices.corrected(slices.residual(X, values), *sums, np.zeros(len(A), bool), np.zeros((0, 0)))
    re, im = true_residual(parts(A), parts(X, noise), parts(values, moves[0]))
    assert ((re**2 + im**2).sum(axis=0) <= exact(bounds) ** 2).all()


@pytest.mark.parametrize("depth", [2, 3])
@pytest.mark.parametrize("top", [1 - 2.0**-21, 1 - 2.0**-22 - 2.0**-42 + 2.0**-43 - 2.0**-53])
def test_the_longest_sums_of_the_largest_slices(top, depth):
    n = 255
    A, X = np.full((n, n), top * (1 + 1j)), np.full((n, n), top * (1 - 1j))
    found = doubles.Slices(A, 0, depth).residual(X, values := np.full(n, n * top * (1 + 1j)))
    true = 2 * Fraction(top) * (n * Fraction(top) - Fraction(values[0].real))
    assert all(
        n * (Fraction(x) - true) ** 2 <= Fraction(found.error[0]) ** 2 for x in np.unique(found.R.real)
    )


@given(seeds, st.integers(10, 130), st.sampled_from([0, -3000, 3000]))
def test_wide_products_meet_their_unit(seed, bits, exponent):
    left, right = (
        Dyadic.from_floats(gaussian(64, seed + k), -60) + Dyadic.from_floats(gaussian(64, k), -150, -60)
        for k in (1, 2)
    )
    left, unit = left.shifted(exponent + seed % 20), exponent - bits
    whole = left @ right
    assert (left.matmul(right, unit) - whole).log2_entries().max() <= unit
    assert (product(left, right, unit) - whole).log2_entries().max() <= unit + 6


def test_sparse_and_strip_by_strip_products_are_exact():
    rng = np.random.default_rng(0)
    left = rng.integers(-(2**30), 2**30, (400, 400)) * (rng.random((400, 400)) < 0.005)
    right = rng.integers(-(2**25), 2**25, (400, 50))
    found = Dyadic.from_floats(left, 0) @ Dyadic.from_floats(right * (1 + 1j), 0)
    assert found.to_fractions() == [(x, x) for x in (left @ right).ravel().tolist()]
