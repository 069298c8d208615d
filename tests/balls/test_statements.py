"""Statements about balls: each takes the cheapest proof, and holds at the vertices."""

from contextlib import suppress

import numpy as np
import pytest

import certeig
from certeig import NotCertified, ball, prove

from .members import Ball, assert_checks, eigenvalues, gaussian, holds, random_ball
from .test_discs import EXAMPLE


def hermitian_ball(seed, n, size):
    A = random_ball(seed, n, size)
    return Ball(A.mid + A.mid.conj().T, A.radii + A.radii.T, A.norm)


def without_spectrum(A, *statement, B=None, **options):
    theorem = prove(A, *statement, B=B, **options)
    assert assert_checks(theorem, A, B) == ["statement"]
    return theorem.value


@pytest.mark.parametrize("is_complex", [False, True])
def test_planted_signs_need_no_spectrum(is_complex):
    Q = np.linalg.qr(gaussian(0, 70, 70, is_complex))[0]

    def planted(values, **radii):
        M = Q @ np.diag(values) @ Q.conj().T
        return ball(M + M.conj().T, **radii)

    assert without_spectrum(planted(np.linspace(1e-6, 1, 70), radius=1e-9), "positive_definite")
    assert not without_spectrum(planted(np.linspace(-1e-3, 1, 70)), "positive_definite")
    A = planted(np.arange(-20, 50) + 0.5, norm=1e-4)
    assert without_spectrum(A, "inertia") == (50, 20, 0)
    assert without_spectrum(A, "count_in_interval", "-10/3", 6, hermitian=True) == 5
    assert without_spectrum(planted(np.arange(70.0)), "count_in_interval", None, 9) == 5


def test_a_norm_may_nearly_reach_the_least_eigenvalue():
    A = 2 * np.eye(40) - np.eye(40, k=1) - np.eye(40, k=-1)
    least = 2 - 2 * np.cos(np.pi / 41)
    assert without_spectrum(ball(A, norm=0.99 * least), "positive_definite")
    assert prove(ball(-A, norm=0.99 * least), "hurwitz_stable")
    assert prove(ball(np.eye(40) - A / 2, norm=0.49 * least), "schur_stable")
    for statement, sign in (("positive_definite", 1), ("hurwitz_stable", -1)):
        with pytest.raises(NotCertified, match="input's radii leave this open"):
            prove(ball(sign * A, norm=1.01 * least), statement)


def test_a_graded_matrix_is_definite_within_relative_radii():
    scales = 10.0 ** -np.arange(0, 30, 5)
    A = (np.eye(6) + 0.1) * scales * scales[:, None]
    A = ball((A + A.T) / 2, 0.1 * (A + A.T) / 2)
    assert without_spectrum(A, "positive_definite") and certeig.eig(A).is_positive_definite()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_definite_pencil(sign):
    A, B = ball(np.diag([-3, 2, 5]), 1e-3), ball(sign * np.diag([1, 2, 4]), 1e-3, norm=1e-3)
    assert without_spectrum(A, "inertia", B=B) == ((2, 1, 0) if sign > 0 else (1, 2, 0))
    assert without_spectrum(A, "count_in_interval", -1.1, 1.1, B=B, hermitian=True) == 1


def test_what_factoring_cannot_decide_goes_to_the_spectrum():
    theorem = prove([[1, 1], [1, 1]], "inertia")
    assert theorem.value == (1, 0, 1) and "spectrum" in assert_checks(theorem, [[1, 1], [1, 1]])
    assert prove([["1e-900", 0], [0, 1]], "positive_definite")
    assert not prove([[0, 1], [-1, 0]], "hurwitz_stable")


def test_stability_needs_no_eigenvectors():
    jordan = np.eye(80, k=1) / 2
    assert without_spectrum(ball(jordan - np.eye(80), 1e-6), "hurwitz_stable", "1/3")
    assert not without_spectrum(jordan + np.diag([1] + [-1] * 79), "hurwitz_stable")
    assert without_spectrum(ball(1j * jordan, norm=1e-3), "schur_stable", "2/3")
    assert not without_spectrum(jordan + np.diag([2] + [0] * 79), "schur_stable")


def count_inside(test):
    return lambda values: sum(map(test, values))


GENERAL = {
    ("hurwitz_stable", -1): lambda values: all(z.real < 1 for z in values),
    ("schur_stable", "7/3"): lambda values: all(3 * abs(z) < 7 for z in values),
    ("count_in_half_plane", "upper", "1/3"): count_inside(lambda z: 3 * z.imag > 1),
    ("count_in_disc", 0.5 + 0.25j, 1.25): count_inside(lambda z: abs(z - 0.5 - 0.25j) <= 1.25),
    ("spectral_abscissa",): lambda values: max(z.real for z in values),
    ("spectral_radius",): lambda values: max(map(abs, values)),
}
HERMITIAN = {
    ("positive_definite",): lambda values: all(z.real > 0 for z in values),
    ("inertia",): lambda values: (sum(z.real > 0 for z in values), sum(z.real < 0 for z in values), 0),
    ("count_in_interval", "-2/3", 2): count_inside(lambda z: -2 <= 3 * z.real <= 6),
}


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("hermitian", [False, True])
def test_vertices(seed, hermitian):
    A = (hermitian_ball if hermitian else random_ball)(seed, 3, (0.03, 0.15)[seed // 6])
    B = Ball(np.diag([1, 1.25, 0.75]), np.eye(3) / 64) if seed % 6 == 1 else None
    others = B.members(4, hermitian) if B else [None] * 5
    spectra = [eigenvalues(*members) for members in zip(A.members(4, hermitian), others, strict=False)]
    decided = 0
    for statement, oracle in (HERMITIAN if hermitian else GENERAL).items():
        with suppress(NotCertified):
            theorem = prove(A.given, *statement, B=B and B.given, hermitian=hermitian)
            assert_checks(theorem, A.given, B and B.given)
            is_range, decided = "spectral" in statement[0], decided + 1
            for truth in map(oracle, spectra):
                assert holds(theorem.value, truth) if is_range else theorem.value == truth
    assert decided


def test_a_lyapunov_form_decides_what_no_discs_can():
    """The members of the ball round a Jordan block fill a disc, and every enclosure of it is wider."""
    A = ball(np.eye(6, k=1) - np.eye(6), norm=0.2)
    assert certeig.eig(A).is_hurwitz_stable()
    far = np.diag([0] * 6 + [3]) + np.pad(np.eye(6, k=1) - np.eye(6), (0, 1))
    theorem = prove(ball(far, norm=0.2), "count_in_half_plane", "right")
    assert theorem.value == 1 and assert_checks(theorem, ball(far, norm=0.2)) == ["statement"]


def test_the_radii_are_blamed_only_when_members_differ():
    with pytest.raises(NotCertified, match="input's radii leave this open"):
        prove(EXAMPLE, "hurwitz_stable", "0.3")
    dense = ball(np.eye(9, k=1) + np.diag(np.arange(9) / 100), 1e-3 * np.tri(9).T)
    with pytest.raises(NotCertified, match="our bounds that are too wide") as failure:
        certeig.eig(dense).count_in_disc(0, "0.045")
    assert failure.value.reason == "undecided" and "radii" not in failure.value.remedy


def test_ordered_eigenvalues_move_by_the_norm_alone():
    A = ball(np.diag(np.arange(1, 21)), norm=2)
    theorem = prove(A, "ordered_eigenvalues")
    assert_checks(theorem, A)
    for k, (low, high) in enumerate(certeig.to_rationals(theorem), 1):
        assert k - 2.1 < low <= k - 2 and k + 2 <= high < k + 2.1
