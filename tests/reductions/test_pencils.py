"""Pencils whose B is singular."""

import math
import pickle
import runpy
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from flint import acb, acb_mat, ctx, fmpz_poly
from scipy.linalg import block_diag

import certeig
from certeig.arith.modular import prime
from certeig.reductions import choices

from .planted import (
    adjoint,
    assert_eigenvectors,
    assert_roots,
    checked,
    determinant,
    is_zero,
    jordan,
    unimodular,
    value_at,
    weierstrass,
)

A, B = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 3]]), np.diag([1, 1, 0])
ROOT_TWO = [[0, 2], [1, 0]]


def test_a_rotation_and_an_infinite_eigenvalue():
    s = certeig.eig(A, B=B, digits=40)
    assert (s.n, s.infinite, s.beyond, s.digits) == (3, 1, math.inf, 40)
    assert all(value.contains(root) for value, root in zip(s.eigenvalues, (-1j, 1j), strict=True))
    assert "2 finite, and 1 infinite" in checked(s, A, B=B) and "inverse(A - sB) B" in checked(s)
    assert "2 simple, 1 infinite" in s.table() and "1 infinite" in s.to_latex()
    assert (s.to_dict()["infinite"], s.to_dict()["beyond"]) == (1, "inf")
    assert pickle.loads(pickle.dumps(s)).table() == s.table()
    w, V = s.to_numpy()
    assert V.shape == (3, 2) and np.allclose(A @ V, B @ V * w)
    for other in ({"matrix": A}, {"matrix": A, "B": 2 * B}, {"matrix": B, "B": A}, {"polynomial": [A, B]}):
        assert not certeig.check(s.certificate, **other)


def test_an_invertible_b_is_not_reduced():
    s = certeig.eig(A, B=np.diag([1, 1, 1e-60]))
    assert (s.infinite, len(s.eigenvalues), s.digits) == (0, 3, 15) and "infinite" not in s.to_dict()
    assert [claim["type"] for claim in s.certificate.to_dict()["claims"]] == ["spectrum"]


@pytest.mark.parametrize(
    ("blocks", "infinite", "roots", "sizes"),
    [
        ([ROOT_TWO], [1, 1], [-2, 0, 1], [(1,), (1,)]),
        ([[[0]], [[3]]], [3, 1], [0, -3, 1], [(1,), (1,)]),
        ([jordan(0, 2), [[0]]], [4], [0, 0, 0, 1], [(2, 1)]),
        ([jordan(ROOT_TWO, 2)], [2, 2], [4, 0, -4, 0, 1], [(2,), (2,)]),
    ],
)
def test_planted_weierstrass_forms(blocks, infinite, roots, sizes):
    left, right = weierstrass(blocks, infinite, seed=len(roots))
    s = certeig.eig(left, B=right, digits=20)
    assert_roots(s, fmpz_poly(roots), len(left))
    assert s.digits == 20 and [disc.jordan_blocks for disc in s.discs] == sizes
    assert_eigenvectors(s, [left, -right])
    assert ("is defective" in checked(s, left, B=right)) == (max(sizes) > (1,))


@pytest.mark.parametrize("seed", range(8))
def test_sparse_integer_pencils_against_their_determinants(seed):
    rng = np.random.default_rng(seed)
    left, right = rng.integers(-2, 3, (2, 4, 4)) * (rng.random((2, 4, 4)) < 0.55)
    right[seed % 4] = right[0] * (seed % 3 == 0) * (seed % 4 > 0)
    if (exact := determinant([left, -right])).is_zero():
        with pytest.raises(certeig.InputError, match="vanishes for every λ"):
            certeig.eig(left, B=right)
        return
    s = certeig.eig(left, B=right)
    assert_roots(s, exact, 4)
    checked(s, left, B=right)


def test_constraints_of_index_two_need_no_exact_algebra_and_hold_for_a_ball():
    rng = np.random.default_rng(1)
    K, G = rng.standard_normal((6, 6)), rng.standard_normal((6, 2))
    left, right = np.block([[K, G], [G.T, np.zeros((2, 2))]]), np.diag([1.0] * 6 + [0, 0])
    null = np.linalg.svd(G)[0][:, 2:]
    expected = np.sort_complex(np.linalg.eigvals(null.T @ K @ null))
    for matrix in (left, certeig.ball(left, 1e-13 * abs(left))):
        s = certeig.eig(matrix, B=right, exact=False)
        assert (s.infinite, s.beyond) == (4, math.inf) and np.allclose(s.to_numpy()[0], expected)
        checked(s, matrix, B=right)


def test_without_exact_algebra_the_rest_lie_beyond_a_modulus():
    left, right = weierstrass([ROOT_TWO], [2], seed=0)
    s = certeig.eig(left, B=right, exact=False)
    assert s.infinite == 2 and 1e10 < s.beyond < math.inf and s.digits == 15
    assert "2 of modulus at least" in checked(s) and "or of modulus at least" in s.table()
    assert Fraction(s.to_dict()["beyond"]) == s.beyond


@pytest.mark.parametrize("wide", [{"radius": 1e-6}, {"norm": 1e-6}])
@pytest.mark.parametrize("corner", [0, 3])
def test_a_ball_round_a_singular_b_covers_its_members(wide, corner):
    """With 0 in the corner, A is singular too and the shift is not 0."""
    left, right = np.diag([corner, 2, 3]), np.diag([1, 1, 0])
    balls = certeig.ball(left, **wide), certeig.ball(right, **wide)
    s = certeig.eig(balls[0], B=balls[1])
    checked(s, balls[0], B=balls[1])
    assert s.infinite == 1 and 1e4 < s.beyond <= (3 - 1e-6) / 1e-6
    low, high = sorted((corner, 2))
    for sign in (-1, 1):
        members = [(value + sign * 0.99e-6) / (1 - sign * 0.99e-6) for value in (low, high)]
        assert all(ball.contains(value) for ball, value in zip(s.eigenvalues, members, strict=True))


def test_a_ball_that_holds_a_singular_pencil_is_declined():
    with pytest.raises(certeig.NotCertified, match="may be singular") as caught:
        certeig.eig([[1, 0], [0, "1 +/- 2"]], B=[[1, 0], [0, 0]])
    assert caught.value.reason == "singular-b"


def test_symbolic_entries():
    left, right = sympy.Matrix([[sympy.pi, 1], [1, 2]]), sympy.Matrix([[sympy.sqrt(2), 0], [0, 0]])
    s = certeig.eig(left, B=right, digits=50)
    with ctx.workprec(400):
        assert s.eigenvalues[0].contains((acb.pi() - 0.5) / acb(2).sqrt()) and s.digits == 50
    assert "enclosure of the expected pencil" in checked(s, left, B=right)


def test_a_tiny_eigenvalue_beside_an_exact_zero_gets_its_digits():
    s = certeig.eig([[0, 0, 0, 0], [1, "1e-30", 0, 0], [1, 1, 1, 0], [1, 1, 1, 1]], B=np.diag([1, 1, 1, 0]))
    assert s.digits == 15 and s.eigenvalues[0].is_zero() and abs(s.pairs[1].re * 10**30 - 1) < 1e-15
    checked(s)


def test_a_pencil_that_only_primes_take_for_singular_is_solved():
    hidden = math.prod(map(prime, range(16)))
    s = certeig.eig([[hidden, 0], [0, hidden**20]], B=[[hidden, 0], [0, 0]])
    assert s.infinite == 1 and s.eigenvalues[0].contains(1)


def test_a_regular_pencil_with_an_eigenvalue_at_every_shift_that_is_tried(monkeypatch):
    """The largest entries are equal, so the shifts are 0 and −1, and then 1, 2 and 3."""
    monkeypatch.setattr(choices, "_USUAL_SHIFTS", (-1,))
    monkeypatch.setattr(choices, "_RANDOM_SHIFTS", 0)
    left, right = np.diag([0, -2, 2, 2, 2]), np.diag([2, 2, 2, 1, 0])
    s = certeig.eig(left, B=right)
    assert_roots(s, fmpz_poly([0, 2, -1, -2, 1]), 5)
    checked(s, left, B=right)


@pytest.mark.parametrize(("wide", "tall", "factor"), [(0, 2, 1), (2, 0, 1), (1, 2, 1j), (2, 2, 1)])
def test_planted_singular_kronecker_forms(wide, tall, factor):
    """Unless a block is empty, no one vector is in the kernel for every λ, on either side."""
    rng = np.random.default_rng(0)
    P, Q = (unimodular(wide + tall + 2, rng)[0] for _ in range(2))
    left, right = (
        P @ block_diag(np.eye(wide, wide + 1, k), np.eye(tall + 1, tall, -k), [[3 - 2 * k]]) @ Q
        for k in (0, 1)
    )
    with pytest.raises(certeig.InputError, match="vanishes for every λ"):
        certeig.eig(factor * left, B=right)


def test_one_pair():
    assert certeig.eigenpair(A, B=B, near=-5j).value.contains(-1j)
    largest = certeig.eigenpair(np.diag([1, 5, 2]), B=B)
    assert largest.value.contains(5) and largest.zeta.real < 1 and checked(largest)
    with pytest.raises(certeig.NotCertified, match="no eigenvalue is proved finite"):
        certeig.eigenpair([[1]], B=[[0]])


def test_left_vectors_and_projectors():
    left, right = weierstrass([ROOT_TWO, [[0]]], [2], seed=3)
    for pair in certeig.eig(left, B=right).pairs:
        assert is_zero(adjoint(pair.left_vector) * value_at([left, -right], pair.value))
        x, y = acb_mat([pair.vector]).transpose(), adjoint(pair.scaled_left_vector("dual"))
        assert is_zero(x * y * acb_mat(right.tolist()) - pair.projector)


def test_a_time_limit_leaves_the_eigenvalues_of_the_pencil():
    def stop(stage, fraction):
        stages.append(stage)
        if "proving" in stages[:-1]:
            raise KeyboardInterrupt

    stages = []
    with pytest.raises(KeyboardInterrupt) as caught:
        certeig.eig([[1, 2, 1], [3, 4, 0], [0, 0, 1]], B=B, digits=1000, progress=stop)
    partial = caught.value.partial
    assert partial.infinite == 1 and np.allclose(partial.to_numpy()[0], np.roots([1, -5, -2])[::-1])
    checked(partial)


def test_poiseuille_flow_has_one_unstable_mode():
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/orr_sommerfeld.py"))
    left, right = example["orr_sommerfeld"](60)
    s = certeig.eig(left, B=right, digits=8)
    assert s.count_in_half_plane("upper", closed=True) == 1
    mode = max(s.discs, key=lambda disc: disc.im)
    assert s.infinite == 4 and abs(mode.value - (0.23752649 + 0.00373967j)) < 1e-7
