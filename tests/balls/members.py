"""Small balls, their vertices, and what mpmath finds for those at 60 digits."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np

import certeig

MP = mpmath.mp.clone()
MP.dps = 60
NOISE = MP.mpf(10) ** -40


@dataclass
class Ball:
    mid: np.ndarray
    radii: np.ndarray
    norm: float = 0.0

    @property
    def given(self):
        return certeig.ball(self.mid, self.radii, norm=self.norm)

    def members(self, most=8, hermitian=False):
        """The midpoint, and all vertices if they are few. Each has a rank-one part within the norm."""
        rng, is_complex = np.random.default_rng(0), np.iscomplexobj(self.mid)
        places = np.argwhere(np.triu(self.radii) if hermitian else self.radii)
        corners = [1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j] if is_complex else [1, -1]
        is_few = len(corners) ** len(places) <= most and not self.norm
        choices = product(corners, repeat=len(places)) if is_few else rng.choice(corners, (most, len(places)))
        yield exact(self.mid)
        for signs in choices:
            D = np.zeros(self.mid.shape, complex)
            D[tuple(places.T)] = self.radii[tuple(places.T)] * np.array(signs)
            u, v = (rng.standard_normal(k) + 1j * rng.standard_normal(k) for k in self.mid.shape)
            if hermitian:
                D, v = (
                    np.triu(D, 1) + np.triu(D, 1).conj().T + np.diag(D.diagonal().real),
                    u * rng.choice([-1, 1]),
                )
            F = (
                exact(u[:, None])
                * exact(v[:, None]).H
                / (np.linalg.norm(u) * np.linalg.norm(v) * (1 + 1e-12))
            )
            yield exact(self.mid) + exact(D) + F * self.norm


def exact(array):
    return MP.matrix(np.asarray(array).tolist())


def eigenvalues(A, B=None):
    M = A if B is None else B**-1 * A
    return [M[0, 0]] if M.rows == 1 else MP.eig(M, right=False)


def singular_values(A):
    return sorted(MP.svd(A.apply(MP.mpc), compute_uv=False), reverse=True)


def norm(A, p):
    return singular_values(A)[0] if p == 2 else MP.mnorm(A, p if p == 1 else "inf")


def number(x):
    return MP.mpf(Fraction(x).numerator) / Fraction(x).denominator


def holds(ball, x):
    """Whether the `arb` holds the real number, but for the oracle's own noise."""
    low, high = map(number, certeig.to_rationals(ball))
    return low - NOISE * abs(x) <= x <= high + NOISE * abs(x)


def assert_checks(result, A, B=None):
    verdict = certeig.check(result.certificate, A, B=B)
    assert verdict, verdict.reason
    return [claim["type"] for claim in result.certificate.to_dict()["claims"]]


def gaussian(seed, height, width=None, is_complex=False):
    draws = np.random.default_rng(seed).standard_normal((2, height, width or height))
    return draws[0] + 1j * draws[1] if is_complex else draws[0]


def random_ball(seed, n, size, width=None):
    """Real or complex, with few or many radii, with or without a norm, and sometimes badly scaled."""
    rng, shape = np.random.default_rng(seed), (n, width or n)
    rows = 10.0 ** (rng.integers(0, 4, n) * (seed % 4 == 3))
    scales = rows[:, None] / (1 if width else rows)
    radii = size * rng.random(shape) * (rng.random(shape) < (0.3, 1)[seed % 2]) * scales
    radii[0, -1] += size * scales[0, -1]
    return Ball(gaussian(seed, *shape, seed % 3 == 2) * scales, radii, size / 10 * (seed % 5 == 4))
