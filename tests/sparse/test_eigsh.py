"""`eigsh`, against closed forms and the dense route."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
import sympy
from flint import acb_mat, arb, ctx
from scipy import sparse

import certeig
from certeig import InputError, Limits, NotCertified, eigsh
from certeig.limits import Run
from certeig.sparse import factors, search
from tests.sparse.problems import band, bilinear, exact_values, graph_laplacian, grid


def assert_proves(selection, truth, indices, A, B=None, digits=15):
    assert selection.indices == list(indices) and selection.digits == digits
    for index, ball in zip(indices, selection.eigenvalues, strict=True):
        assert ball.real.overlaps(arb(truth[index])) and ball.real.rad() <= abs(ball) * arb(10) ** -digits
    verdict = certeig.check(selection.certificate, A, B=B)
    assert verdict, verdict.reason


@pytest.mark.parametrize(
    ("options", "indices"),
    [
        ({"k": 4}, range(4)),
        ({"k": 2}, range(3)),  # The second is double.
        ({"k": 2, "which": "largest"}, range(253, 256)),
        ({"k": 1, "near": -50}, range(1)),
        ({"k": 3, "near": 4}, range(120, 136)),  # Sixteenfold, where the whole diagonal vanishes.
        ({"between": ("0.1", "0.5")}, range(1, 8)),
        ({"between": (-np.inf, "0.1")}, range(1)),
        ({"between": (9, 10)}, range(0)),
    ],
)
def test_a_square_with_its_multiple_eigenvalues(options, indices):
    assert_proves(eigsh(grid(16), **options), exact_values(16), indices, grid(16))


@pytest.mark.parametrize("point", [0.3, 1.01])
def test_the_nearest_are_the_nearest(point):
    (K, M), truth = bilinear(14, 17), exact_values(14, 17, is_pencil=True)
    nearest = sorted(np.argsort([abs(float(value) - point) for value in truth])[:5])
    assert_proves(eigsh(K, 5, M, near=point), truth, nearest, K, M)


def test_more_eigenvalues_than_one_slice_holds():
    assert_proves(eigsh(grid(14, 15), 70), exact_values(14, 15), range(70), grid(14, 15))


@pytest.mark.parametrize("digits", [3, 15, 70])
def test_the_vectors_of_a_badly_scaled_negative_definite_pencil(digits):
    n = 210
    scales = 2.0 ** (np.arange(n) % 7 * 3)
    K, M = (
        -sparse.diags_array(scales) @ band(n, *row) @ sparse.diags_array(scales)
        for row in ((-1, 2, -1), (1, 4, 1))
    )
    lowest = eigsh(K, 2, M, digits=digits)
    with ctx.workprec(400):
        cosines = [(arb(j) / (n + 1)).cos_pi() for j in (1, 2)]
        assert_proves(lowest, [(1 - c) / (2 + c) for c in cosines], range(2), K, M, digits)
        for j, pair in enumerate(lowest.pairs, 1):
            vector = [(arb(j * i) / (n + 1)).sin_pi() / scale for i, scale in enumerate(scales, 1)]
            length = sum(x * x for x in vector).sqrt() * (1 if pair.vector[7].real > 0 else -1)
            assert all(ball.contains(x / length) for ball, x in zip(pair.vector, vector, strict=True))
            assert max(ball.rad() for ball in pair.vector) <= arb(10) ** -digits
    assert len(lowest.pairs) == 2


@pytest.mark.parametrize("seed", range(4))
def test_agreement_with_the_dense_route(seed):
    rng = np.random.default_rng(seed)
    R = (rng.integers(-9, 9, (12, 12)) + 1j * (seed % 2) * rng.integers(-9, 9, (12, 12))) * (
        rng.random((12, 12)) < 0.3
    )
    A = (
        (R + R.conj().T).tolist()
        if seed % 2
        else [[Fraction(int(x), 7) for x in row] for row in (R + R.T).real]
    )
    B = band(12, 1j, 3, -1j) if seed > 1 else None
    dense, few = certeig.eig(A, 30, B=B), eigsh(A, 3, B, which="largest", digits=30)
    assert_proves(few, [value.real for value in dense.eigenvalues], range(9, 12), A, B, 30)
    for ours, theirs in zip(few.pairs, dense.pairs[9:], strict=True):
        assert acb_mat([ours.vector]).overlaps(acb_mat([theirs.vector]))


def test_a_graph_has_an_exact_zero_for_each_component():
    L = graph_laplacian(sparse.block_diag([band(size, 1, 0, 1) for size in (60, 70, 90)]))
    lowest = eigsh(L, 4)
    assert_proves(lowest, [0, 0, 0, 2 - 2 * (arb(1) / 90).cos_pi()], range(4), L)
    assert (lowest.discs[0].kind, lowest.discs[0].radius) == ("multiple", 0)


def test_a_huge_cluster_is_enclosed_by_counts():
    """A star's Laplacian has the eigenvalues 0, 1 and n. Its long row needs exact products in pieces."""
    weights = sparse.lil_array((450, 450))
    weights[0, 1:] = weights[1:, 0] = 1
    L = graph_laplacian(weights.tocsr())
    largest = eigsh(L, 2, which="largest")
    crowd, top = largest.discs
    assert largest.indices == list(range(1, 450)) and certeig.check(largest.certificate, L)
    assert crowd.value.contains(1) and crowd.digits >= 2 and top.value.contains(450) and top.digits == 15
    assert (
        "without vectors" in largest.table()
        and "vectors" not in largest.to_dict(vectors=True)["eigenvalues"][0]
    )
    with pytest.raises(NotCertified, match="without vectors"):
        largest.to_numpy()


def test_an_eigenvalue_at_an_end_of_the_interval():
    A = sparse.diags_array(np.arange(300.0))
    assert_proves(eigsh(A, between=(3, 5)), range(300), range(3, 6), A)
    with pytest.raises(NotCertified, match="undecided"):
        eigsh(certeig.ball(A, norm="1e-6"), between=(3, 5))


@pytest.mark.parametrize("kind", ["margin", "radii", "norm"])
def test_a_ball_is_as_wide_as_its_members_need(kind):
    """Each has a Hermitian member that moves the lowest eigenvalue by most of what Weyl allows."""
    A, size = grid(15), 1e-7
    options, extreme = {
        "margin": ({"radius": size / 225}, np.full((225, 225), size / 225)),
        "radii": ({"radius": abs(A) * size / 8}, abs(A).toarray() * size / 8),
        "norm": ({"norm": size}, size * np.eye(225)),
    }[kind]
    ball = certeig.ball(A, **options)
    lowest = eigsh(ball, 1)
    assert certeig.check(lowest.certificate, ball) and certeig.check(lowest.certificate, A)
    assert lowest.discs[0].radius < 1.01 * size and not certeig.check(eigsh(A, 1).certificate, ball)
    for sign in (-1, 1):
        assert lowest.eigenvalues[0].contains(scipy.linalg.eigvalsh(A.toarray() + sign * extreme)[0])


def test_symbols_get_their_digits_and_only_mirrored_ones_are_covered():
    root = sympy.sqrt(2)
    A, nearly = (sympy.Matrix([[1, root], [x, 1]]) for x in (root, root + sympy.exp(-(10**4))))
    lowest = eigsh(A, 1, digits=150)
    with ctx.workprec(1000):
        assert_proves(lowest, [1 - arb(2).sqrt()], [0], A, digits=150)
    assert "Hermitian members" in certeig.check(lowest.certificate, nearly).reason


def test_a_ball_round_b():
    K, M = bilinear(15)
    B = certeig.ball(M, norm="1e-6")
    lowest = eigsh(K, 1, B)
    assert certeig.check(lowest.certificate, K, B=B)
    assert lowest.eigenvalues[0].contains(
        scipy.linalg.eigvalsh(K.toarray(), M.toarray() + 1e-6 * np.eye(225))[0]
    )


def test_an_eigenvalue_that_the_iteration_skips_is_found(monkeypatch):
    lanczos, calls = search.Search._lanczos, []

    def skipping(*arguments):
        calls.append(X := lanczos(*arguments))
        return np.delete(X, 1, axis=1) if len(calls) == 1 else X

    monkeypatch.setattr(search.Search, "_lanczos", skipping)
    assert_proves(eigsh(grid(15, 17), 4), exact_values(15, 17), range(4), grid(15, 17))
    assert calls


@pytest.mark.parametrize("bad_call", range(1, 4))
def test_a_wrong_factorisation_costs_a_retry_and_never_a_wrong_count(monkeypatch, bad_call):
    splu, calls = factors.splu, []

    def spoilt(H, **options):
        calls.append(H)
        return splu(sparse.csc_array(H - 0.01 * sparse.eye_array(255) * (len(calls) == bad_call)), **options)

    monkeypatch.setattr(factors, "splu", spoilt)
    assert_proves(eigsh(grid(15, 17), 4), exact_values(15, 17), range(4), grid(15, 17))


def test_the_result_pickles_and_exports():
    lowest = eigsh(grid(4), 3)
    assert lowest.eigenvectors.ncols() == 3 and lowest.pairs[0].left_vector[0].overlaps(
        lowest.pairs[0].vector[0]
    )
    copy = pickle.loads(pickle.dumps(lowest))
    assert copy.table() == lowest.table() and certeig.check(copy.certificate)
    w, V = copy.to_numpy()
    assert np.allclose(grid(4) @ V, V * w) and np.allclose(certeig.to_midrad(copy)[0], w)
    with pytest.raises(InputError, match="whole spectrum"):
        lowest.pairs[0].scaled_vector(0)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"k": 0}, "k must be"),
        ({"k": np.array([1, 2])}, "k must be"),
        ({"between": np.array(3)}, "a pair"),
        ({"k": 17}, "from 1 to 16"),
        ({"which": "SM"}, "which must be"),
        ({"near": 1j}, "real"),
        ({"near": 1, "between": (0, 1)}, "only one"),
        ({"between": 1}, "a pair"),
        ({"B": np.eye(3)}, "B is 3×3"),
        ({"B": np.tri(16)}, "not exactly Hermitian"),
        ({"limits": Limits(max_memory=5000)}, "sparse factors"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(InputError, match=words):
        eigsh(grid(4), **options)


@pytest.mark.parametrize("B", [[[1, 2], [2, 1]], [[1, 1], [1, 1]], [[1, 0], [0, -1]], [[0, 1], [1, 0]]])
def test_b_must_be_definite(B):
    with pytest.raises(NotCertified, match="not-definite"):
        eigsh(np.eye(2), 1, B)


def test_the_entries_of_the_factor_are_counted_exactly():
    A = grid(6, 7)
    expected = np.count_nonzero(scipy.linalg.cholesky(A.toarray()))
    assert factors._factor_entries(A, 10**6) == expected


def test_a_random_graph_is_refused_before_it_is_ordered_but_a_tree_is_not(monkeypatch):
    rng, n, limits = np.random.default_rng(0), 6000, Limits(max_memory=2**26)
    minimum_degree, sizes = factors._minimum_degree, []
    monkeypatch.setattr(factors, "_minimum_degree", lambda G: sizes.append(G.shape[0]) or minimum_degree(G))
    R = sparse.coo_array((np.ones(5 * n), rng.integers(0, n, (2, 5 * n))), shape=(n, n))
    with pytest.raises(InputError, match="sparse factors"):
        eigsh(R + R.T, limits=limits)
    assert max(sizes) < n
    tree = sparse.csr_array((np.ones(n), (np.arange(n), np.arange(n) // 3)), shape=(n, n))
    assert sorted(factors.fill_reducing_order(tree, Run(limits), False)) == list(range(n))
