"""Exact linear algebra on BLAS, against FLINT and Python's integers."""

import random

import numpy as np
import pytest
from flint import fmpz_mat, nmod_mat

from certeig.arith import modular
from certeig.arith.dyadic import Dyadic
from tests.matrices import jordan, planted

P = modular.prime(0)


def in_flint(M):
    return nmod_mat(*M.shape, M.astype(int).ravel().tolist(), P)


def balanced(M):
    return ((M + P // 2) % P - P // 2).astype(float)


def dyadic(re, im=None):
    return Dyadic.from_integers(re.ravel().tolist(), None if im is None else im.ravel().tolist(), re.shape)


@pytest.mark.parametrize(
    "height, width, rank", [(1, 1, 1), (3, 3, 0), (40, 70, 33), (70, 40, 40), (530,) * 3]
)
def test_elimination_inverts_a_largest_submatrix(height, width, rank):
    rng = np.random.default_rng(rank)
    M = balanced(rng.integers(P, size=(height, rank)) @ rng.integers(P, size=(rank, width)))
    M[:, 1::37] = 0
    inverse, rows, columns = modular.eliminate(M, P)
    assert len(rows) == len(columns) == in_flint(M).rank()
    assert (inverse.astype(int) @ M[np.ix_(rows, columns)].astype(int) % P == np.eye(len(rows))).all()


@pytest.mark.parametrize(
    "M",
    [
        np.zeros((1, 1)),
        np.eye(5),
        jordan((0, 30), (0, 4), (7, 2), (7, 2)),
        np.array(planted([(2, 3), (2, 1), (-1, 2), (5, 1)])[0], float),
        balanced(np.random.default_rng(0).integers(P, size=(70, 70))),
    ],
)
def test_minimal_polynomials(M):
    assert modular.minimal_polynomial(M, P) == in_flint(M).minpoly()


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("n, rank, bits", [(2, 1, 3), (4, 4, 30), (3, 0, 1), (6, 4, 300), (36, 33, 5)])
def test_null_spaces_are_exact_and_whole(n, rank, bits, is_complex):
    rng = random.Random(n)

    def draw(*shape):
        entries = [rng.randint(-(2**bits), 2**bits) for _ in range(shape[0] * shape[1])]
        return np.array(entries, object).reshape(shape)

    a, b, c, d = draw(n, rank), draw(n, rank) * is_complex, draw(rank, n), draw(rank, n) * is_complex
    re, im = a @ c - b @ d, a @ d + b @ c
    assert fmpz_mat(np.block([[re, -im], [im, re]]).tolist()).rank() == 2 * rank
    K, pivots = modular.null_space(dyadic(re, im), 0, n)
    assert K.shape == (n, n - rank) and len(pivots) == n - rank
    if rank < n:
        x, y = np.array(K.to_fractions(), object).T.reshape(2, n, n - rank)
        assert not (re @ x - im @ y).any() and not (re @ y + im @ x).any()
        assert ((x[pivots] != 0) == np.eye(n - rank)).all() and not y[pivots].any()
        assert modular.null_space(dyadic(re, im), 0, n - rank - 1) is None


def test_a_prime_that_hides_the_rank_gives_no_null_vector():
    M = dyadic(np.array([[1, 1], [1, 1 + P]]))
    assert modular.null_space(M, 0, 2) is None
    assert modular.null_space(M, 1, 2)[1] == []
