"""The operator of a pencil: Lemma S9."""

import numpy as np
import pytest
from numpy.linalg import cholesky, inv

from certeig.checker import operator_witness

from .cases import (
    assert_read_strictly,
    assert_roundings_are_safe,
    assert_told_apart,
    edge,
    least,
    spoilt,
    twins,
)
from .spectra import FINE, block, disc, eta, operator, quotient, spectrum
from .writing import Ball, edited, noise

OPERATOR = "witnesses.0.operator"


def cluster(A, B, witness, radius=64, **fields):
    """One disc round 0 for all the eigenvalues. S3 gives it the radius ρ + √n·(‖C‖ + δ√n)."""
    n = len(witness["quotient"])
    wide = block(0, 64, np.zeros((n, n))) if n > 1 else block(0, 64)
    return spectrum(A, [disc(0, radius, n, **fields)], [wide], B=B, operator=witness)


def rough():
    A, B = Ball(noise(1, 1, 2), 1 / 64, 1 / 128), Ball(2 * np.eye(2) + noise(2, 1 / 2, 2), 1 / 128)
    draft = cluster(A, B, quotient(A, B, 1 / 512, -6))
    problem = operator(draft["matrix"], draft["witnesses"][0]["operator"])
    return least(draft, "claims.0.discs.0.radius", 2**0.5 * np.linalg.norm(problem.C) + 2 * problem.delta)


def definite(stretch, sign=-1, A=((1, 1j), (-1j, 2))):
    B = sign * np.array([[2, 0.5 + 0.25j], [0.5 - 0.25j, 1]])
    L = stretch * inv(cholesky(sign * B)).conj().T
    return cluster(A, B, quotient(A, B, grid=-5) | {"congruence": L, "sign": sign}, real=True)


def scalar(B, Z=1, grid=FINE, **fields):
    """The pencil (1, B), taken for 1."""
    witness = {"grid": FINE, "b_grid": grid, "quotient": np.eye(1), "inverse": Z * np.eye(1)}
    return cluster([[1]], B, witness, 2, **fields)


SWAP, MIRROR, E = [[0, 1], [1, 0]], np.diag([1, -1]), 2.0**-20
INDEFINITE = cluster(SWAP, MIRROR, quotient(SWAP, MIRROR))  # Its eigenvalues are ±i.
REAL, CONGRUENCE = (
    {"claims.0.discs.0.real": True},
    {OPERATOR + ".congruence": np.eye(2), OPERATOR + ".sign": 1},
)
TURN = [[1, E], [-E, 1]]
BOUNDS = {
    "the distance to the quotient": rough(),
    "B is definite": edge(definite, lambda d: eta(d["matrix"]["B"], d["witnesses"][0]["operator"]) < 1, 1, 2),
}
CASES = BOUNDS | {
    "a ball with a singular B": twins(scalar(Ball([[1]], 1 / 4)), scalar(Ball([[1]], 4))),
    "g of 1": twins(scalar([[1]]), scalar([[1]], 0)),
    "±i are real": spoilt(INDEFINITE, REAL),
    "±i are real, by a congruence": spoilt(INDEFINITE, REAL | CONGRUENCE),
    "a congruence of 0": twins(
        *(
            edited(scalar([[1]]), {OPERATOR + ".congruence": L * np.eye(1), OPERATOR + ".sign": 1})
            for L in (1, 0)
        )
    ),
    "A is not Hermitian": twins(definite(1, 1), definite(1, 1, ((0, 1), (-1, 0)))),
    "B is not Hermitian": spoilt(cluster(np.eye(2), TURN, quotient(np.eye(2), TURN)), REAL | CONGRUENCE),
    "a sign of 2": spoilt(definite(0.75, 1), {OPERATOR + ".sign": 2}),
    "a sign alone": spoilt(INDEFINITE, {OPERATOR + ".sign": 1}),
    "a congruence alone": spoilt(INDEFINITE, {OPERATOR + ".congruence": np.eye(2)}),
    "a real eigenvalue with a complex B": twins(scalar([[1]], real=True), scalar([[1 + E * 1j]], real=True)),
    "a real eigenvalue with a complex A": spoilt(
        scalar([[1]], real=True), {"matrix.A": Ball([[1 + E * 1j]])}
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


@pytest.mark.parametrize("name", BOUNDS)
def test_roundings(name):
    assert_roundings_are_safe(BOUNDS[name], operator_witness)


def test_format():
    assert_read_strictly(definite(1))
