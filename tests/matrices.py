"""Families of matrices whose spectra are known, and exact comparisons with them."""

import random
from fractions import Fraction

import flint
import mpmath as mp
import numpy as np
import scipy.linalg

import certeig


def gaussian(n, seed=0):
    rng = np.random.default_rng(seed)
    return rng.standard_normal((n, n)) + 1j * rng.standard_normal((n, n))


def unimodular(n, seed):
    rng = random.Random(seed)
    lower, upper = (
        flint.fmpz_mat(
            [[1 if i == j else rng.randint(-1, 1) * (side * (i - j) > 0) for j in range(n)] for i in range(n)]
        )
        for side in (1, -1)
    )
    return flint.fmpq_mat(lower * upper)


def fractions(matrix):
    return [[Fraction(int(x.p), int(x.q)) for x in row] for row in matrix.tolist()]


def planted(blocks, seed=0):
    """Jordan blocks (value, size) hidden by a similarity S. Returns the matrix and S."""
    values = [Fraction(value) for value, size in blocks for _ in range(size)]
    links = [k > 0 for _, size in blocks for k in range(size)]
    n = len(values)
    J, S = flint.fmpq_mat(n, n), unimodular(n, seed)
    for k, value in enumerate(values):
        J[k, k] = flint.fmpq(value.numerator, value.denominator)
        if links[k]:
            J[k - 1, k] = 1
    return fractions(S * J * S.inv()), fractions(S)


def laplacian(m):
    """The five-point Laplacian on an m×m grid."""
    line = 2 * np.eye(m) - np.eye(m, k=1) - np.eye(m, k=-1)
    return np.kron(line, np.eye(m)) + np.kron(np.eye(m), line)


def laplacian_values(m):
    line = [2 - 2 * mp.cospi(mp.mpf(k) / (m + 1)) for k in range(1, m + 1)]
    return [a + b for a in line for b in line]


def jordan(*blocks):
    return scipy.linalg.block_diag(*[value * np.eye(size) + np.eye(size, k=1) for value, size in blocks])


def to_mp(x):
    """An exact ball's midpoint or a Fraction, at mpmath's current precision."""
    if isinstance(x, flint.acb):
        return mp.mpc(to_mp(x.real), to_mp(x.imag))
    if isinstance(x, flint.arb):
        return mp.mpf(tuple(map(int, x.mid().man_exp())))
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else mp.mpmathify(x)


def holds(ball, value):
    """Whether a finite ball holds an mpmath number, give or take mpmath's own error."""
    error = to_mp(value) - to_mp(ball)
    blur = 2**20 * mp.eps * (1 + abs(to_mp(value)))
    return ball.is_finite() and all(
        abs(miss) <= to_mp(part.rad()) + blur
        for miss, part in ((error.real, ball.real), (error.imag, ball.imag))
    )


def assert_spectrum(spectrum, values, digits=15):
    """Each disc holds exactly its count of `values`, has the digits, and the certificate is accepted."""
    assert len(values) == spectrum.n == len(spectrum.eigenvalues)
    for disc in spectrum.discs:
        assert sum(holds(disc.value, value) for value in values) == disc.multiplicity, disc
        assert to_mp(disc.value.rad()) <= mp.mpf(10) ** -digits * abs(to_mp(disc.value)), disc
    verdict = certeig.check(spectrum.certificate)
    assert verdict, verdict.reason
