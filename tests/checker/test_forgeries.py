"""Certificates that ask the most of the checker: the tightest claims, and the longest fractions."""

from fractions import Fraction

import numpy as np
import pytest

from certeig.checker import Limits, check
from certeig.checker.node import Node
from tests import oracles
from tests.checker.test_by_hand import block, changed, disc, dyadic, matrix, number, one_pair, pair, spectrum

FAR = 2**21


def diagonal(n):
    A = matrix([[i * (i == j) for j in range(n)] for i in range(n)])
    return spectrum(A, [disc(i) for i in range(n)], [block(i) for i in range(n)])


@pytest.mark.parametrize(
    "certificate",
    [
        changed(diagonal(4), claims__0__vectors__exponent=FAR, witnesses__0__inverse__exponent=-FAR),
        one_pair(vector=dyadic([[1], [0]], exponent=FAR)),
    ],
)
def test_long_exponents_count_as_work(certificate):
    changed(certificate, witnesses__0__operator__grid=-FAR // 2)
    assert "--max-work" in check(certificate, limits=Limits(max_work=10**9)).reason


def test_a_long_exponent_counts_again_in_each_block():
    def verdict(n):
        certificate = changed(diagonal(n), witnesses__0__operator__grid=-(2**17))
        return check(certificate, limits=Limits(max_work=10**9))

    assert verdict(2)
    assert "--max-work" in verdict(30).reason


def coarse(x):
    return Fraction(round(x * 4096), 4096)


def coarse_matrix(values):
    return dyadic(*(np.rint(4096 * part).astype(int).tolist() for part in (values.real, values.imag)), -12)


def poor_certificate(kind, rng):
    """Its witnesses are for a matrix near the one that it is about."""

    def noise(*shape):
        return rng.normal(size=shape) + 1j * rng.normal(size=shape)

    centres = 3 * np.arange(3) + noise(3) / 4
    centres[1] = centres[0] if kind == "cluster" else centres[1]
    offset = np.array([[0, kind == "cluster"], [0, 0]], float)
    X = np.eye(3) + noise(3, 3) / 8
    Y = np.linalg.inv(X)
    A = X @ (np.diag(centres) + np.pad(offset, (0, 1))) @ Y + noise(3, 3) / 1000
    re, im = ([list(map(coarse, row)) for row in part] for part in (A.real, A.imag))
    ball = matrix(re, im=im, re_radius=[[Fraction(1, 2000)] * 3] * 3)
    points = [(coarse(z.real), coarse(z.imag)) for z in centres]
    if kind == "pair":
        w = X[:, :1]
        Z = np.linalg.inv(np.block([[A - centres[0] * np.eye(3), -w], [w.conj().T, np.zeros((1, 1))]]))
        x, y = points[0]
        return pair(ball, x, coarse_matrix(w), coarse_matrix(Z), im=number(y), real=False)
    discs, blocks = [disc(*z, real=False) for z in points], [block(*z, reach="1/2") for z in points]
    if kind == "cluster":
        discs[:2] = [disc(*points[0], count=2, kind="cluster", real=False)]
        blocks[:2] = [
            blocks[0] | {"offset": coarse_matrix(offset), "rho": "1/8", "powers": 2, "far_rho": "1"}
        ]
    return spectrum(ball, discs, blocks, coarse_matrix(X), coarse_matrix(0.9 * Y))


def tightest(certificate):
    """Lower or raise each claimed number to the very bound that the checker compares it with."""
    bounds = {}

    def record(node, bound, theorem):
        bounds[node.place] = bound
        return bound

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Node, "require_at_least", record)
        check(certificate)
    for place, bound in bounds.items():
        if not place.endswith("reach"):
            path = place.replace("]", "").replace("[", ".").replace(".", "__")
            changed(certificate, **{path: number(bound)})
    return certificate


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["simple", "cluster", "pair"])
def test_the_tightest_claims_from_poor_witnesses_are_true(kind, seed):
    certificate = tightest(poor_certificate(kind, np.random.default_rng(seed)))
    verdict = check(certificate)
    assert verdict, verdict.reason
    assert oracles.false_claims(certificate, dps=40) == []
