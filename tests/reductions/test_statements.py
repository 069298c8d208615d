"""Statements about pencils with a singular B, about polynomials, and about Jordan blocks."""

import pickle

import numpy as np
import pytest

import certeig

from .planted import checked, jordan, similar, weierstrass

A, B = [[0, -1, 0], [1, 0, 0], [0, 0, 3]], np.diag([1, 1, 0])
K, M = np.array([[2, -1, 0], [-1, 2, -1], [0, -1, 1]]), np.diag([1, 1, 0])  # (3 ± √5)/2.


@pytest.mark.parametrize(
    ("left", "statement", "value"),
    [
        (A, ("count_in_disc", 0, 1), 2),
        (A, ("count_in_half_plane", "upper"), 1),
        (A, ("hurwitz_stable",), False),
        (A, ("schur_stable", 2), True),
        (np.diag([3, 0, 1]), ("count_in_interval", 3, None), 1),
        (K, ("positive_definite",), True),
        (K, ("count_in_interval", 0, 1), 1),
        (K - M, ("inertia",), (1, 1, 0)),
        (np.diag([0, 5, 1]), ("inertia",), (1, 0, 1)),
    ],
)
def test_statements_leave_infinity_out(left, statement, value):
    theorem = certeig.prove(left, *statement, B=B)
    assert theorem.value == value and "pencil, apart from 1 infinite eigenvalue" in str(theorem)
    assert "Statement: for this pencil, apart from 1 infinite eigenvalue" in checked(theorem, left, B=B)


def test_ranges():
    s, (low, high) = certeig.eig(K, B=M), (3 + np.array([-1, 1]) * 5**0.5) / 2
    found = [*s.ordered_eigenvalues(), s.spectral_radius(), s.spectral_abscissa(), s.gap(0)]
    assert np.allclose(list(map(float, found)), [low, high, high, high, high - low], rtol=1e-14)
    for name in ("ordered_eigenvalues", "spectral_radius", "left_eigenvectors", "projectors"):
        theorem = pickle.loads(pickle.dumps(certeig.prove(s, name, digits=30)))
        checked(theorem, K, B=M)


def test_a_polynomial():
    coefficients = [K, np.diag([1, 0, 0]), M]
    s = certeig.polyeig(coefficients)
    for name in ("hurwitz_stable", "left_eigenvectors", "jordan_blocks"):
        theorem = certeig.prove(s, name)
        assert theorem and "degree 2, apart from 2 infinite eigenvalues" in str(theorem)
        checked(theorem, polynomial=coefficients)
    with pytest.raises(certeig.NotCertified, match="could not be proved real"):
        s.inertia()
    with pytest.raises(certeig.InputError, match="needs a matrix"):
        certeig.prove(s, "norm", 2)
    with pytest.raises(certeig.InputError, match="1 or more finite"):
        certeig.polyeig([1, 0]).spectral_radius()


def test_large_eigenvalues_of_a_ball_may_be_anywhere():
    ball = certeig.ball(M, 1e-9)
    s = certeig.eig(K, B=ball)
    assert s.count_in_interval(0, 1) == 1 and not s.is_hurwitz_stable()
    theorem = certeig.prove(K, "count_in_disc", 0, 100, B=ball)
    assert theorem.value == 2 and "1 eigenvalue of modulus" in checked(theorem, K, B=ball)
    for ask in (s.spectral_radius, s.is_positive_definite, lambda: s.count_in_disc(0, 1e12)):
        with pytest.raises(certeig.NotCertified, match="may be finite"):
            ask()
    with pytest.raises(certeig.NotCertified, match="radii leave this open"):
        s.count_in_disc(0, (3 + 5**0.5) / 2)


@pytest.mark.parametrize(
    ("left", "right", "sizes", "words"),
    [
        (similar([np.eye(2), [[2]]], 0), None, [(1, 1), (1,)], "is semisimple"),
        (np.ones((3, 3)), None, [(1, 1), (1,)], "Every Jordan block has size 1"),
        (jordan(4, 2), 2 * np.eye(2), [(2,)], "near 2, is defective"),
        (*weierstrass([jordan(3, 2), [[3]]], [2], 1), [(2, 1)], "near 3, is defective"),
    ],
)
def test_jordan_blocks_as_a_theorem(left, right, sizes, words):
    theorem = pickle.loads(pickle.dumps(certeig.prove(left, "jordan_blocks", B=right)))
    assert theorem.value == sizes and theorem.to_dict()["value"] == list(map(list, sizes))
    assert words in checked(theorem, left, B=right)
    with pytest.raises(certeig.NotCertified, match="not proved equal"):
        certeig.prove(left, "jordan_blocks", B=right, exact=False)
