"""Eigenvectors with a sum of 1, with a chosen entry 1, or dual to each other."""

from fractions import Fraction

import numpy as np
import pytest
from flint import acb_mat, arb, ctx, fmpq

import certeig

from .planted import adjoint, column, is_zero

CHAIN = [["1/2", "1/2", 0], ["1/4", "1/2", "1/4"], [0, "1/3", "2/3"]]


def test_a_stationary_distribution():
    pair = certeig.eig(CHAIN, digits=30).pairs[-1]
    for y in (pair.scaled_left_vector("sum"), pair.scaled_left_vector("dual", right=0)):
        with ctx.workprec(300):
            assert all(entry.contains(arb(fmpq(k, 9))) for entry, k in zip(y, (2, 4, 3), strict=True))
        assert all(entry.imag.is_zero() and entry.rad() < 1e-30 for entry in y)
    assert all(entry.contains(1) for entry in certeig.eigenpair(CHAIN).scaled_vector(-1))


def test_a_tiny_entry_still_gives_all_the_digits():
    """The largest node of Gauss–Laguerre quadrature has a weight near 10^−28, and vₖ = ±Lₖ(λ)."""
    n = 20
    J = np.diag(2 * np.arange(n) + 1) + np.diag(np.arange(1, n), 1) + np.diag(np.arange(1, n), -1)
    v = certeig.eig(J).pairs[-1].scaled_vector(0)
    with ctx.workprec(400):
        node = certeig.eig(J, 100).pairs[-1].value
        assert all(entry.overlaps((-1) ** k * node.laguerre_l(k)) for k, entry in enumerate(v))
    assert max(entry.rad() for entry in v) < 1e-15 * max(entry.abs_lower() for entry in v)


@pytest.mark.parametrize("B", [None, [[2, 1j, 0], [0, 1, 0], [1, 0, 3]]])
def test_left_is_dual_to_right(B):
    A = [[1, 2j, 0], [3, 4, 1], [1j, 0, 7]]
    middle = acb_mat(B or np.eye(3).tolist())
    for pair in (*certeig.eig(A, B=B).pairs, certeig.eigenpair(A, B=B)):
        for right, v in ((None, pair.vector), ("sum", pair.scaled_vector("sum"))):
            y = adjoint(pair.scaled_left_vector("dual", right=right))
            assert is_zero(y * middle * column(v) - acb_mat([[1]]), 1e-13)
            assert is_zero(y * (acb_mat(A) - middle * pair.value))


def test_a_ball_gets_the_digits_that_it_can():
    pair = certeig.eig([["2 +/- 1e-6", 1], [0, 5]]).pairs[1]
    entry = pair.scaled_vector(0)[1]
    assert entry.contains(3 - 0.99e-6) and entry.contains(3 + 0.99e-6) and entry.rad() < 1e-4


def test_a_sum_that_is_nearly_or_exactly_zero():
    tiny = Fraction(1, 10**40)
    v = certeig.eig([[0, 0], [1 - tiny, 1]]).pairs[0].scaled_vector("sum")
    assert v[0].contains(10**40) and v[0].rad() < 1e25
    with pytest.raises(certeig.NotCertified, match="cannot be told from 0"):
        certeig.eig([[2, 1], [1, 2]]).pairs[0].scaled_vector("sum")


@pytest.mark.parametrize("scaling", [2, -3, True, 0.0, "dual", None])
def test_a_bad_scaling(scaling):
    pair = certeig.eig([[1, 2], [3, 4]]).pairs[0]
    with pytest.raises(certeig.InputError, match="the scaling must be"):
        pair.scaled_vector(scaling)
    with pytest.raises(certeig.InputError, match="right goes only"):
        pair.scaled_left_vector("sum", right=0)
