"""Left eigenvectors and spectral projectors, against invariant subspaces found by mpmath's SVD."""

import pickle
from fractions import Fraction

import flint
import mpmath as mp
import numpy as np
import pytest
import sympy

import certeig
from certeig import NotCertified, eig, eigenpair, prove
from certeig.checker import check
from tests import oracles
from tests.checker.test_by_hand import changed, number
from tests.statement_oracles import (
    assert_corruptions_are_rejected_or_true,
    ball,
    false_claims,
    fixture,
    holds,
    projector,
    to_mp,
)

CASES = {
    "real": ([[1, 2, 0], [-3, 1, 1], [0, 1, -4]], None),
    "complex": ([["1/3", 2 * sympy.I], [3, 4]], None),
    "Jordan": ([[1, 1, 0], [-1, 3, 0], [1, 1, 7]], None),
    "ill conditioned": ([[1, 1], [sympy.Rational(1, 10**50), 1]], None),
    "huge": ([[10**400, 2 * 10**400], [3 * 10**400, 5 * 10**400]], None),
    "pencil": ([[1, 2], [3, 4]], [[2, 1], [sympy.I, 1]]),
    "nearly singular B": ([[1, 2], [3, 5]], [[1, 1], [1, 1 + sympy.Rational(1, 10**20)]]),
    "one by one": ([["1/3"]], None),
}


def width(balls):
    return max(max(z.real.rad(), z.imag.rad()) for z in balls)


def assert_true(part, A, B, digits):
    B = sympy.eye(A.rows) if B is None else B
    exact = (B.inv() * A).applyfunc(lambda z: sympy.radsimp(z).expand())
    with mp.workdps(250):
        values = [z for z, _ in oracles.eigenvalues(exact)]
        nearest = min(values, key=lambda z: abs(z - to_mp(part.value)))
        P, left = projector(exact, lambda z: z == nearest)
        assert all(holds(part.projector[i, j], P[i, j]) for i in range(A.rows) for j in range(A.rows))
        assert width(part.projector.entries()) < flint.arb(10) ** -digits
        if part.kind == "simple":
            y = mp.inverse(oracles.mpmath_matrix(B)).H * left
            phases = [abs(z) / z / mp.norm(y) for z in y if abs(z) > 0.999 * mp.norm(y, mp.inf)]
            assert any(all(map(holds, part.left_vector, y * phase)) for phase in phases)
            assert width(part.left_vector) < flint.arb(10) ** -digits
        else:
            Y = mp.matrix([[to_mp(z) for z in row] for row in part.left_basis.tolist()])
            radius = to_mp(width(part.left_basis.entries())).real
            assert all(oracles.distance_to_span(left, Y[:, k]) <= radius for k in range(Y.cols))
            assert radius < 10.0**-digits < min(mp.svd_c(Y, compute_uv=False))


@pytest.mark.parametrize("digits", [5, 40])
@pytest.mark.parametrize("name", CASES)
def test_enclosures_hold_and_have_their_digits(name, digits):
    A, B = (None if rows is None else sympy.Matrix(rows) for rows in CASES[name])
    s = eig(A, digits, B=B)
    for part in s.discs:
        assert_true(part, A, B, digits)
    for statement in ("left_eigenvectors", "projectors"):
        verdict = certeig.check(prove(s, statement).certificate)
        assert verdict, verdict.reason


@pytest.mark.parametrize("name", ["real", "Jordan", "pencil"])
def test_a_lone_pair_has_them_too(name):
    A, B = (None if rows is None else sympy.Matrix(rows) for rows in CASES[name])
    assert_true(pickle.loads(pickle.dumps(eigenpair(A, digits=30, B=B))), A, B, 30)


def test_a_larger_matrix_satisfies_the_identities():
    A = np.random.default_rng(0).standard_normal((20, 20))
    s = eig(A)
    with flint.ctx.workprec(120):
        total = sum(s.projectors, flint.acb_mat(20, 20))
        assert total.contains(flint.acb_mat(np.eye(20).tolist())) and width(total.entries()) < 1e-13
        Y = s.left_eigenvectors.transpose().conjugate()
        images = Y * flint.acb_mat(A.tolist())
        assert all(images[i, j].overlaps(s.eigenvalues[i] * Y[i, j]) for i in range(20) for j in range(20))


@pytest.mark.parametrize("statement", ["left_eigenvectors", "projectors"])
@pytest.mark.parametrize("B", [None, ball([[2, 1, 0], [0, 1, 0], [0, 1, 3]], 1e-6)])
def test_a_ball_holds_its_corners(statement, B):
    certificate = prove(ball(CASES["Jordan"][0], 1e-6), statement, B=B).certificate.to_dict()
    assert check(certificate) and false_claims(certificate, corners=3) == []


@pytest.mark.parametrize("statement", ["left_eigenvectors", "projectors"])
def test_the_errors_of_orthogonal_vectors_add_in_squares(statement):
    A, radius = np.diag(np.arange(12.0)), 2.0**-7
    s = eig(ball(A.tolist(), radius))
    assert check(prove(s, statement).certificate.to_dict())
    for signs in np.random.default_rng(0).choice([-1, 1], (5, 12, 12)):
        values, V = np.linalg.eig(A + radius * signs)
        k = values.argmin()
        true = np.outer(V[:, k], np.linalg.inv(V)[k])
        assert s.discs[0].projector.contains(flint.acb_mat(true.tolist()))


def test_vague_vectors_are_declined():
    s = eig(ball(np.diag(range(12)).tolist(), 0.02))
    with pytest.raises(NotCertified, match="vague-vectors"):
        _ = s.discs[0].projector


@pytest.mark.parametrize("name", ["left", "projector"])
def test_corrupted_fields_are_rejected_or_true(name):
    assert_corruptions_are_rejected_or_true(fixture(name))


def test_the_rows_of_a_quotient_are_not_those_of_the_pencil():
    A, B = CASES["pencil"]
    rows, left = (prove(A, name, B=B).certificate.to_dict() for name in ("projectors", "left_eigenvectors"))
    forged = changed(left, claims__1__rows=rows["claims"][1]["rows"])
    assert false_claims(forged) and not check(forged)


@pytest.mark.parametrize("statement", ["left_eigenvectors", "projectors"])
def test_radii_that_ignore_the_error_of_the_vectors_are_rejected(statement):
    certificate = prove(ball([[1, 2], [3, 4]], 1e-3), statement).certificate.to_dict()
    forged = changed(certificate, claims__1__radii=["1p-40"] * 2)
    assert false_claims(forged) and "T7" in check(forged).reason


@pytest.mark.parametrize("statement", ["left_eigenvectors", "projectors"])
def test_the_checker_counts_every_term_that_the_solver_does(statement):
    certificate = prove([[1, 2], [3, 4]], statement, B=ball([[2, 1], [0, 1]], 1e-3)).certificate.to_dict()
    radii = certificate["claims"][1]["radii"]
    radii[0] = number(oracles.read_number(radii[0]) * Fraction(97, 100))
    assert "T7" in check(certificate).reason


def test_vectors_too_vague_to_invert_are_rejected():
    certificate = prove(ball(CASES["Jordan"][0], 1e-9), "projectors").certificate.to_dict()
    assert "f is" in check(changed(certificate, claims__0__discs__0__vector_radius="ff")).reason


def test_a_left_vector_that_is_hardly_known_still_holds_a_corner():
    A, radius = np.diag([*range(11), 100]), 2.0**-9
    true = np.abs(np.linalg.eigh(A + radius)[1][:, -1])
    y = eig(ball(A.tolist(), radius)).pairs[-1].left_vector
    assert all(entry.contains(x) for entry, x in zip(y, true.tolist(), strict=True))
