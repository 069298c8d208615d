"""The discs of a ball: true at its vertices, tight when it is narrow, and useful when it is wide."""

import pickle

import numpy as np
import pytest
import scipy.linalg
from scipy.sparse.csgraph import connected_components

import certeig
from certeig import ball

from .members import MP, NOISE, Ball, assert_checks, eigenvalues, exact, gaussian, holds, number, random_ball

EXAMPLE = [[0, -1, -1], [2, "-0.7 +/- 0.699", 0], [1, 0.5, -1]]


def assert_holds_for(spectrum, A, B=None):
    values, vectors = MP.eig(A if B is None else B**-1 * A)
    for disc in spectrum.discs:
        centre = MP.mpc(number(disc.re), number(disc.im))
        inside = [k for k, z in enumerate(values) if abs(z - centre) <= number(disc.radius) + NOISE]
        assert len(inside) == disc.multiplicity
        for z in (values[k] for k in inside):
            assert holds(disc.value.real, z.real) and (abs(z.imag) < NOISE or holds(disc.value.imag, z.imag))
        if disc.kind == "cluster":
            span = np.linalg.qr(np.array(vectors.tolist(), complex)[:, inside])[0]
            columns, radii = certeig.to_midrad(disc.basis)
            distances = np.linalg.norm(columns - span @ (span.conj().T @ columns), axis=0)
            assert (distances <= radii.max(axis=0) + 1e-12).all()


@pytest.mark.parametrize("seed", range(24))
def test_vertices(seed):
    A = random_ball(seed, 2 + seed % 3, (1e-7, 0.02, 0.1, 0.3)[seed // 6])
    spectrum = pickle.loads(pickle.dumps(certeig.eig(A.given)))
    assert_checks(spectrum, A.given)
    assert spectrum.to_numpy()[1].shape == A.mid.shape
    for member in A.members(4):
        assert_holds_for(spectrum, member)


@pytest.mark.parametrize("seed", range(8))
def test_vertices_of_a_pencil(seed):
    A, B = (
        random_ball(seed, 3, 0.01),
        Ball(np.eye(3) + gaussian(seed, 3) / 5, np.eye(3) / 100, 1e-3 * (seed > 5)),
    )
    spectrum = certeig.eig(A.given, B=B.given)
    assert_checks(spectrum, A.given, B.given)
    for members in zip(A.members(3), B.members(3), strict=False):
        assert_holds_for(spectrum, *members)


def assert_tight(A, B=None):
    """The first-order width is |y|ᵀ(Δ_A + |λ|Δ_B)|x| + ε‖x‖‖y‖, with yBx = 1."""
    other = B or Ball(np.eye(len(A.mid)), 0 * A.radii)
    values, X = scipy.linalg.eig(A.mid, other.mid)
    Y, spectrum = np.linalg.pinv(other.mid @ X, 0), certeig.eig(A.given, B=B and B.given)
    assert_checks(spectrum, A.given, B and B.given)
    for disc in (disc for disc in spectrum.discs if disc.multiplicity == 1):
        j = np.abs(values - complex(disc.re, disc.im)).argmin()
        width = np.abs(Y[j]) @ (A.radii + abs(values[j]) * other.radii) @ np.abs(X[:, j])
        width += (A.norm + abs(values[j]) * other.norm) * np.linalg.norm(Y[j]) * np.linalg.norm(X[:, j])
        assert 0.99 * width < disc.radius < 1.5 * width
    return spectrum


SCALES = 10.0 ** np.arange(5)


@pytest.mark.parametrize("place", [(0, 4), (4, 0), (2, 2)])
@pytest.mark.parametrize("is_complex", [False, True])
def test_one_uncertain_entry_in_a_badly_scaled_matrix(place, is_complex):
    mid, radii = gaussian(2, 5, 5, is_complex) * SCALES / SCALES[:, None], np.zeros((5, 5))
    radii[place] = 1e-9 * abs(mid[place])
    assert len(assert_tight(Ball(mid, radii)).discs) == 5


@pytest.mark.parametrize("size", [1e-13, 1e-9])
def test_a_badly_scaled_pencil(size):
    A, B = gaussian(3, 5), (np.eye(5) + gaussian(4, 5) / 9) / SCALES / SCALES[:, None]
    assert len(assert_tight(Ball(A, size * np.abs(A)), Ball(B, size * np.abs(B))).discs) == 5


def test_a_simple_eigenvalue_beside_a_jordan_block():
    mid, radii = np.array([[1, 1, 0, 1e3], [0, 1, 1, 1], [0, 0, 1, 1], [0, 0, 0, 3]]), np.zeros((4, 4))
    radii[3, 3], radii[2, 0], radii[0, 3] = 1e-12, 1e-12, 1e-7
    A = ball(mid, radii)
    spectrum = certeig.eig(A)
    assert_checks(spectrum, A)
    assert [disc.multiplicity for disc in spectrum.discs] == [3, 1] and spectrum.discs[1].radius < 1.5e-12


def test_a_norm_costs_no_factor_of_the_size():
    M = gaussian(5, 24)
    assert len(assert_tight(Ball(M + M.T, 0 * M, 1e-6)).pairs) == 24
    assert_tight(Ball(M, 0 * M, 1e-9), Ball(np.eye(24) + M.T / 20, 0 * M, 1e-9))
    A = ball(np.diag([1] * 12 + [5] * 12), norm=0.1)
    spectrum = certeig.eig(A)
    assert_checks(spectrum, A)
    assert [disc.multiplicity for disc in spectrum.discs] == [12, 12]
    assert all(0.1 < disc.radius < 0.13 for disc in spectrum.discs)
    assert not any(disc.is_real for disc in certeig.eig(ball([[1, 0], [0, 2]], norm=1e-9)).discs)


def test_radii_below_what_doubles_resolve():
    mid, radii = gaussian(2, 4) * SCALES[:4] / SCALES[:4, None], 1e-40 * np.eye(4, k=3)
    X = np.linalg.eig(mid)[1]
    widths = np.einsum("ji,ik,kj->j", np.abs(np.linalg.inv(X)), radii, np.abs(X))
    found = [float(disc.radius) for disc in certeig.eig(ball(mid, radii), digits=60).discs]
    assert np.allclose(sorted(found), sorted(widths), rtol=0.2, atol=0)


@pytest.mark.parametrize("seed", [0, 2, 3, 6, 7, 10, 12, 13, 15, 16, 18, 21])
def test_never_less_than_gershgorin_or_bendixson(seed):
    A = random_ball(seed, 4, 0.15)
    radii = A.radii * (2**0.5 if np.iscomplexobj(A.mid) else 1)
    values, X = np.linalg.eig(A.mid)
    reach = 1.02 * (np.abs(np.linalg.inv(X)) @ radii @ np.abs(X)).sum(axis=1)
    groups, labels = connected_components(np.abs(values - values[:, None]) <= reach + reach[:, None])
    spectrum = certeig.eig(A.given)
    assert len(spectrum.discs) >= sum(np.bincount(labels) == 1) + (groups == 1)

    spread = np.linalg.norm(radii + radii.T, 2) / 2
    corners = np.array([complex(x, y) for xs, ys in certeig.to_rationals(spectrum) for x in xs for y in ys])
    for turn in (1, -1, 1j, -1j):
        bendixson = np.linalg.eigvalsh(turn * A.mid + (turn * A.mid).conj().T)[-1] / 2 + 1.02 * spread
        assert (turn * corners).real.max() < min(
            bendixson, ((turn * values).real + reach).max()
        ) + 0.02 * reach.max()


def test_a_wide_ball_whose_members_are_all_stable():
    spectrum = certeig.eig(EXAMPLE)
    assert len(spectrum.discs) == 3 and "refinement" in assert_checks(spectrum, EXAMPLE)
    assert "-0.25" in spectrum.table()
    theorem = certeig.prove(EXAMPLE, "spectral_abscissa")
    low, high = certeig.to_rationals(theorem)
    assert -0.8 < low < high < 0.25 and assert_checks(theorem, EXAMPLE)
    for entry in np.linspace(-1.399, -0.001, 9):
        values = eigenvalues(exact([[0, -1, -1], [2, entry, 0], [1, 0.5, -1]]))
        assert holds(theorem.value, max(z.real for z in values))
