"""Jordan blocks, the eigenvectors of multiple eigenvalues, and the columns of `to_numpy`."""

import pickle

import numpy as np
import pytest

import certeig

from .planted import assert_eigenvectors, checked, jordan, similar

ROOT_TWO, ROTATION, ROOT_OF_I = [[0, 2], [1, 0]], [[0, -1], [1, 0]], [[0, 1j], [1, 0]]
CUBIC = [[0, 0, 1], [1, 0, 1], [0, 1, 0]]
PLANTED = {
    "one block": ([jordan(3, 5)], [(5,)]),
    "the same nullity": ([jordan(0, 2), jordan(0, 2), jordan(1, 3), [[1]]], [(2, 2), (3, 1)]),
    "a semisimple one too": ([jordan(-1, 2), np.eye(3), [[2]]], [(2,), (1, 1, 1), (1,)]),
    "irrational": ([jordan(ROOT_TWO, 3), ROOT_TWO, ROOT_TWO], [(3, 1, 1)] * 2),
    "two fields": ([jordan(CUBIC, 2), ROTATION, ROTATION], [(2,), (2,), (1, 1), (1, 1), (2,)]),
    "conjugates that differ": ([[[-1j]], [[-1j]], jordan(1j, 2)], [(1, 1), (2,)]),
    "over the Gaussian integers": (
        [jordan(ROOT_OF_I, 2), *[np.conj(ROOT_OF_I)] * 2],
        [(2,), (1, 1), (1, 1), (2,)],
    ),
}


def assert_numpys_convention(spectrum, A, ranks=None, tolerance=1e-12):
    w, V = spectrum.to_numpy()
    assert np.allclose(np.linalg.norm(V, axis=0), 1)
    assert np.linalg.norm(A @ V - V * w) <= tolerance * np.linalg.norm(A)
    assert ranks is None or np.linalg.matrix_rank(V, 1e-9) == ranks


@pytest.mark.parametrize("name", PLANTED)
def test_planted_jordan_forms(name):
    blocks, sizes = PLANTED[name]
    A = similar(blocks, seed=len(name))
    s = certeig.eig(A, digits=25)
    assert [disc.jordan_blocks for disc in s.discs] == sizes
    assert_eigenvectors(s, [A, -np.eye(len(A))])
    assert all(entry.rad() < 1e-25 for cluster in s.clusters for entry in cluster.eigenvectors.entries())
    defective = [own for own in sizes if own[0] > 1]
    assert checked(s, A).count("is defective") == s.table().count("is defective") == len(defective)
    listed = [tuple(disc["jordan_blocks"]) for disc in s.to_dict()["eigenvalues"] if "jordan_blocks" in disc]
    assert listed == defective
    assert_numpys_convention(s, A, sum(map(len, sizes)))
    assert pickle.loads(pickle.dumps(s.clusters[0])).jordan_blocks == s.clusters[0].jordan_blocks


def test_fractions_and_a_coupling_far_below_the_digits():
    s = certeig.eig([["1/3", "1e-80", 0], [0, "1/3", 0], [0, 0, "1/3"]])
    assert s.clusters[0].jordan_blocks == (2, 1) and "sizes 2, 1" in checked(s)
    assert all(entry.contains(0) for entry in s.clusters[0].eigenvectors.tolist()[1])


def test_a_pencil_with_an_invertible_b():
    B = np.array([[2, 1, 0], [1, 2, 1], [0, 1, 2]])
    A = B @ similar([jordan(5, 2), [[5]]], seed=0)
    s = certeig.eig(A, B=B)
    assert s.clusters[0].jordan_blocks == (2, 1)
    assert_eigenvectors(s, [A, -B])


def test_a_large_matrix_is_examined_only_when_asked():
    A = np.diag(np.r_[0, 0, 0, 1:208.0])
    A[0, 1] = 1
    s = certeig.eig(A)
    assert "defective" not in s.table()
    assert s.clusters[0].jordan_blocks == (2, 1) and "1-3 is defective" in s.table()


def test_a_hermitian_matrix_needs_no_algebra():
    A = np.ones((3, 3))
    s = certeig.eig(A)
    assert s.clusters[0].jordan_blocks == (1, 1) and "defective" not in s.table()
    assert_eigenvectors(s, [A, -np.eye(3)])
    assert_numpys_convention(s, A, 3)


@pytest.mark.parametrize("options", [{"exact": False}, {"accuracy": "normwise"}, {"radius": 1e-20}])
def test_a_cluster_declines_but_its_doubles_are_eigenvectors(options):
    A = similar([jordan(3, 2), np.eye(2)], seed=1)
    options = dict(options)
    s = certeig.eig(certeig.ball(A, options.pop("radius", 0)), **options)
    for name in ("jordan_blocks", "eigenvectors"):
        with pytest.raises(certeig.NotCertified, match="not proved equal"):
            getattr(s.clusters[1], name)
    assert_numpys_convention(s, A, 3)


def test_a_small_block_beside_a_large_eigenvalue():
    V = certeig.eig([[1, 1, 0], [0, 1, 0], [0, 0, 1e20]]).to_numpy()[1]
    assert np.allclose(V, [[1, 1, 0], [0, 0, 0], [0, 0, 1]])
