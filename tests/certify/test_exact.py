"""The witnesses of S7 and S8, on matrices whose Jordan form is known."""

from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from flint import fmpz, fmpz_mat

from certeig.arith import modular
from certeig.certify import exact as algebra
from certeig.certify import polynomials
from certeig.certify.exact import ExactAlgebra, Kernel, count_distinct, distinct_eigenvalues, is_singular
from certeig.errors import NotCertified
from certeig.limits import Run

from .by_hand import ball, dyadic, exact, matrix

P, THIRD = modular.prime(0), Fraction(1, 3)


def triangular(diagonal, above=0):
    n = len(diagonal)
    return [[diagonal[i] if i == j else above * (j > i) for j in range(n)] for i in range(n)]


def monic_with_roots(roots):
    """Coefficients, constant first."""
    zero, found = exact([0]), exact([1])
    for root in exact(roots):
        found = np.hstack([zero, found]) - np.hstack([found, zero]) * np.array([root])
    return found.tolist()


@pytest.mark.parametrize(
    ("diagonal", "multiple"),
    [
        ([2, 2, -5], 1),
        ([4, 4, 8], 1),
        ([2**40, 2**40, 2**41], 1),
        ([THIRD, THIRD, Fraction(1, 2)], 6),
        ([0.25j, 0.25j, 0.5], 4),
        ([1 + 2j, 1 + 2j, 3 - 1j, -2j], 1),
        ([-(3**100), -(3**100), 1], 1),
        ([2.0**200 * -1j, 2.0**200 * -1j, 1], 1),
    ],
)
def test_the_radical_has_each_eigenvalue_of_the_least_integer_multiple_once(diagonal, multiple):
    A = matrix(triangular(diagonal, diagonal[0]))
    found = ExactAlgebra(A).radical()
    assert exact(found.coefficients)[0].tolist() == monic_with_roots([multiple * z for z in diagonal[1:]])
    assert distinct_eigenvalues(A) == len(diagonal) - 1


@pytest.mark.parametrize("entry", [-255, -255j, 127 - 127j, 255 + 255j])
def test_enough_bits_are_asked_for_the_characteristic_polynomial(entry, spy):
    """Each |λ| is at most n times the largest entry, and each coefficient at most Π(1 + |λ|)."""
    calls = spy(algebra, "radical")
    ExactAlgebra(matrix([[entry] * 7] * 6 + [[0] * 7])).radical()
    assert 2 ** calls[0][2] >= (1 + 7 * (abs(entry.real) + abs(entry.imag))) ** 7


@pytest.mark.parametrize("bits", [60, 61, 62, 123, 124])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_primes_suffice_for_the_longest_coefficient(bits, sign):
    entry = sign * (2**bits - 1)
    found = polynomials.radical(fmpz_mat([[entry]]), fmpz_mat([[0]]), bits, Run())
    assert exact(found.coefficients)[0].tolist() == monic_with_roots([entry])


def test_a_prime_that_joins_two_eigenvalues_gives_no_radical():
    prime = next(p for p in range(2**62 - 3, 0, -4) if fmpz(p).is_prime())
    assert polynomials.radical(fmpz_mat([[0, 0], [0, prime]]), fmpz_mat(2, 2), 62, Run()) is None


@pytest.mark.parametrize(
    ("diagonal", "count"),
    [([], 0), ([1, 2, 3], 3), ([0, P], 2), ([0, P * modular.prime(1)], None), ([Fraction(1, P)] * 2, 1)],
)
def test_unlucky_primes_give_no_wrong_count(diagonal, count):
    assert distinct_eigenvalues(matrix(triangular(diagonal))) == count


def test_no_count_without_a_proof(monkeypatch):
    assert distinct_eigenvalues(matrix([[ball(0, 1)]])) is None
    monkeypatch.setattr(algebra, "_MOST_COEFFICIENT_BITS", 0)
    assert [distinct_eigenvalues(matrix(triangular(own))) for own in ([1, 1], [1, 2])] == [None, 2]
    assert ExactAlgebra(matrix([[1]]), insist=True).radical() is not None


def test_blocks_that_share_an_eigenvalue_count_it_once():
    def count(*blocks):
        return count_distinct([ExactAlgebra(*map(matrix, block)) for block in blocks])

    assert count([triangular([THIRD, 2], 1)], [triangular([2, 2], 1)], [[[1]], [[3]]]) == 2
    assert count([[[Fraction(1, P)]]], [[[1]]], [[[P]], [[P]]]) == 2
    assert count([[[0, 2], [2, 0]], [[0, 1], [1, 0]]], [[[2]]]) == 1
    assert count([triangular([0, modular.prime(1), 0])]) == 2


def test_roots_modulo_a_prime_are_simple_and_need_an_invertible_b():
    A = matrix(triangular([1, 1], 1))
    assert ExactAlgebra(A).roots(0).degree() == 1
    assert ExactAlgebra(A, matrix(triangular([P, 1]))).roots(0) is None


@pytest.mark.parametrize("A", [[[Fraction(1, 5), 2], [3j, 4]], [[2.0**-70, 1], [0, 1]], [[P, 0], [0, 1]]])
@pytest.mark.parametrize("B", [[[THIRD, 1j], [2, 5]], [[P, 0], [0, 1]]])
def test_the_quotient_of_a_pencil(A, B):
    A, B = matrix(A), matrix(B)
    assert (exact(B) @ exact(ExactAlgebra(A, B).quotient) == exact(A)).all()


def test_a_singular_b_has_no_quotient():
    found = ExactAlgebra(matrix([[1, 0], [0, 1]]), matrix([[1, 1], [1, 1]]))
    assert found.quotient is None and found.radical() is None and found.kernel((Fraction(1), 0), 1) is None


@pytest.mark.parametrize(
    ("rows", "B", "value", "count"),
    [
        (triangular([THIRD, THIRD, THIRD, Fraction(1, 5)], 1), None, THIRD, 3),
        (triangular([0.5 + 0.25j, 0.5 + 0.25j, 2], 1), None, 0.5 + 0.25j, 2),
        (triangular([0, 0, 1]), None, 0, 2),
        (triangular([2, 2], 1), None, 2, 1),
        (triangular([2, 7], 1), None, 2, 1),
        ([[0, 1], [1, 0]], [[1, 1], [1, 0]], 1, 2),
    ],
)
def test_a_kernel_is_one(rows, B, value, count):
    found, n = ExactAlgebra(matrix(rows), B and matrix(B)), len(rows)
    kernel = found.kernel((Fraction(value.real), Fraction(value.imag)), count)
    shifted, K = exact(found.quotient) - exact(triangular([value] * n)), exact(kernel.basis)
    assert kernel.power <= count and not abs(reduce(np.matmul, [shifted] * kernel.power + [K])).any()
    assert ((abs(K[kernel.pivots]) > 0) == np.eye(count)).all()


@pytest.mark.parametrize(("value", "count"), [(1, 3), (1, 1), (2, 1), (0, 1), (1 + P, 2)])
@pytest.mark.parametrize("corner", [0, 1])
def test_no_kernel_of_the_wrong_value_or_dimension(value, count, corner):
    A = matrix([[1, 0, corner], [0, 1, 0], [0, 0, 3]])
    assert ExactAlgebra(A).kernel((Fraction(value), Fraction(0)), count) is None


def test_kernels_of_blocks_are_joined():
    first, second = (
        Kernel((1, 0), 1, dyadic([[2], [3]]), [1]),
        Kernel((1, 0), 2, dyadic(np.diag([4, 5])), [0, 1]),
    )
    found = Kernel.of_blocks(4, [(np.array([0, 2]), first), (np.array([1, 3]), second)])
    assert found.basis.to_floats().tolist() == [[2, 0, 0], [0, 4, 0], [3, 0, 0], [0, 0, 5]]
    assert (found.pivots, found.power) == ([2, 1, 3], 2)


def test_singularity_is_decided_or_declined(monkeypatch):
    assert is_singular(matrix([[1, 2], [THIRD, 2 * THIRD]])) and not is_singular(matrix([[P, 0], [0, 1]]))
    monkeypatch.setattr(modular, "null_space", lambda *_: None)
    with pytest.raises(NotCertified):
        is_singular(matrix([[1]]))
