"""Each method of multiplying stacks of limbs, against Python's integers (K2, K3 and K7)."""

import numpy as np
import pytest

from certeig.arith import products, residues
from certeig.arith.dyadic import Dyadic

LARGEST_LIMB = 2**19 + 2**14
KINDS = [(False, False), (False, True), (True, False), (True, True)]


@pytest.fixture(params=["limbs", "residues", "flint"])
def method(request, monkeypatch):
    monkeypatch.setattr(products, "_cheapest", lambda *_: request.param)
    return request.param


def draw(seed, shape, is_complex, density=1.0):
    rng = np.random.default_rng(seed)
    re, im = rng.integers(-LARGEST_LIMB, LARGEST_LIMB + 1, (2, *shape)) * (rng.random(shape[1:]) < density)
    return Dyadic(re + 1j * im if is_complex else re * 1.0, 0)


def integers(M):
    return [
        sum(limb.astype(int).astype(object) << 20 * (M.low + k) for k, limb in enumerate(part))
        for part in (M.limbs.real, M.limbs.imag)
    ]


def true_product(left, right, times=np.matmul):
    (a, b), (c, d) = integers(left), integers(right)
    return times(a, c) - times(b, d), times(a, d) + times(b, c)


def squared_error(result, truth):
    assert max(np.abs(result.limbs.real).max(), np.abs(result.limbs.imag).max()) <= LARGEST_LIMB
    return sum((found - true) ** 2 for found, true in zip(integers(result), truth, strict=True)).max()


@pytest.mark.parametrize("kinds", KINDS)
@pytest.mark.parametrize("lengths", [(1, 1), (2, 9), (12, 3), (40, 41)])
def test_products_are_exact_or_within_their_unit(method, kinds, lengths):
    left, right = draw(1, (lengths[0], 3, 5), kinds[0]), draw(2, (lengths[1], 5, 4), kinds[1])
    truth = true_product(left, right)
    assert squared_error(left @ right, truth) == 0
    for unit in range(0, 20 * sum(lengths) + 40, 1 + 2 * sum(lengths)):
        assert squared_error(left.matmul(right, unit), truth) <= 4**unit


@pytest.mark.parametrize("method", ["limbs", "flint"], indirect=True)
@pytest.mark.parametrize("kinds", KINDS)
@pytest.mark.parametrize("shape", [(3, 4), (1, 4), (3, 1)])
def test_products_entry_by_entry_broadcast(method, kinds, shape):
    left, right = draw(3, (7, 3, 4), kinds[0]), draw(4, (5, *shape), kinds[1])
    truth = true_product(left, right, np.multiply)
    assert squared_error(left.times(right, 0), truth) == 0
    for unit in range(0, 280, 13):
        assert squared_error(left.times(right, unit), truth) <= 4**unit


@pytest.mark.parametrize("limb", [LARGEST_LIMB, (1 - 1j) * (LARGEST_LIMB - 1)])
@pytest.mark.parametrize("length, inner", [(3, 1023), (3, 1024), (2, 7000), (60, 127)])
def test_the_largest_limbs_in_the_longest_sums(method, limb, length, inner):
    row = Dyadic(np.full((length, 1, inner), limb * 1.0), 0)
    truth = true_product(row, row.T)
    assert squared_error(row @ row.T, truth) == 0
    for unit in range(20 * length, 20 * length + 20, 3):
        assert squared_error(row.matmul(row.T, unit), truth) <= 4**unit


@pytest.mark.parametrize("method", ["residues"], indirect=True)
def test_the_longest_numbers_that_residues_take(method):
    left, right = draw(5, (1950, 1, 2), True), Dyadic(np.full((11, 2, 1), -LARGEST_LIMB * (1 + 1j)), 0)
    assert residues.MOST_PRIMES - 16 < products._primes(left.limbs, right.limbs, 2) <= residues.MOST_PRIMES
    truth = true_product(left, right)
    assert squared_error(left @ right, truth) == 0
    assert squared_error(left.matmul(right, 20_000), truth) <= 4**20_000


@pytest.mark.parametrize("method", ["residues"], indirect=True)
def test_residues_in_several_tiles(method):
    left, right = draw(6, (20, 53, 2), False), draw(7, (20, 2, 203), True)
    assert squared_error(left @ right, true_product(left, right)) == 0


@pytest.mark.parametrize("method", ["limbs"], indirect=True)
@pytest.mark.parametrize("kinds", KINDS)
def test_a_sparse_factor(method, kinds):
    left, right = draw(8, (3, 260, 260), kinds[0], density=0.01), draw(9, (4, 260, 2), kinds[1])
    assert products.sparse_form(left.limbs) is not None
    truth = true_product(left, right)
    assert squared_error(left @ right, truth) == 0
    for unit in (55, 70, 101):
        assert squared_error(left.matmul(right, unit), truth) <= 4**unit


def test_the_moduli_are_those_of_the_theorem():
    primes, roots = (column.ravel().astype(int) for column in residues.moduli())
    assert len(set(primes)) == residues.MOST_PRIMES
    assert primes.min() > 2**residues.PRIME_BITS and primes.max() <= 2**22 - 8
    assert (primes[:, None] % np.arange(2, 2049)).all()
    assert not ((roots * roots + 1) % primes).any()


def test_the_longest_sums_of_residues_do_not_round():
    p, row = int(residues.moduli().primes[0, 0]), np.full((1, 5000), 2.0**21 - 1)
    assert int(residues.modular_product(row, row.T, p)[0, 0]) % p == 5000 * (2**21 - 1) ** 2 % p


@pytest.mark.parametrize("complex_columns", [0, 3])
@pytest.mark.parametrize("left_is_complex", [False, True])
def test_real_columns_are_multiplied_apart(left_is_complex, complex_columns):
    left = draw(0, (2, 2, 128), left_is_complex)
    right = draw(1, (2, 128, 128), True).real_where(np.arange(128) >= 3)
    right = Dyadic(right.limbs.real + 1j * right.limbs.imag * bool(complex_columns), 0)
    (a, b), (c, d), (re, im) = integers(left), integers(right), integers(left @ right)
    assert (re == a @ c - b @ d).all() and (im == a @ d + b @ c).all()
