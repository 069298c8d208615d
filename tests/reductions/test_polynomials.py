"""`polyeig`, and `solve --polynomial`."""

import json

import numpy as np
import pytest
from flint import acb_mat, ctx, fmpz_poly

import certeig
from certeig.cli.main import main

from .planted import (
    adjoint,
    assert_eigenvectors,
    assert_roots,
    checked,
    column,
    determinant,
    is_zero,
    value_at,
)


@pytest.mark.parametrize("seed", range(8))
def test_against_exact_determinants(seed):
    """The leading coefficient, the constant one or both are singular for most seeds."""
    rng, degree = np.random.default_rng(seed), 1 + seed % 4
    coefficients = rng.integers(-3, 4, (degree + 1, 3, 3))
    if seed % 2:
        coefficients[-1, 0] = coefficients[-1, 1] * (seed % 3)
    if seed % 3 == 1:
        coefficients[0, :, 2] = coefficients[0, :, 0] * (seed % 2)
    s = certeig.polyeig(coefficients, 20)
    assert_roots(s, determinant(coefficients), 3 * degree)
    assert (s.n, s.digits, s.eigenvectors.nrows()) == (3, 20, 3)
    assert_eigenvectors(s, coefficients)
    checked(s, polynomial=coefficients)
    w, V = s.to_numpy()
    assert np.allclose(sum(A @ V * w**k for k, A in enumerate(coefficients)), 0)


@pytest.mark.parametrize(
    "roots",
    [range(1, 16), [0, 0, 0, 7, 7, -1], [1, 10**20, 10**20 + 1]],
    ids=["Wilkinson", "multiple", "spread"],
)
def test_roots(roots):
    p = fmpz_poly([1])
    for root in roots:
        p *= fmpz_poly([-root, 1])
    s = certeig.polyeig([*p.coeffs(), 0], 45)
    assert_roots(s, p, len(roots) + 1)
    assert s.digits == 45 and all(disc.is_real for disc in s.discs)
    assert [disc.jordan_blocks for disc in s.discs] == [(disc.multiplicity,) for disc in s.discs]
    checked(s)


def test_coefficients_of_very_different_sizes():
    rng = np.random.default_rng(0)
    sizes = 10**70, 10**90, 1
    coefficients = [rng.integers(-9, 10, (2, 2)).astype(object) * size for size in sizes]
    s = certeig.polyeig(coefficients)
    assert_roots(s, determinant(coefficients), 4)
    assert s.digits == 15 and checked(s, polynomial=coefficients)
    for pair in s.pairs:
        with ctx.workprec(100):
            size = sum(abs(pair.value) ** k * size for k, size in enumerate(sizes))
            assert is_zero(value_at(coefficients, pair.value) * column(pair.vector) / size, 1e-12)


def test_left_and_dual_vectors():
    rng = np.random.default_rng(2)
    coefficients = rng.integers(-3, 4, (4, 2, 2)) * np.array([64, 8, 1j, 1])[:, None, None]
    for leading in (1, 0):
        coefficients[-1, 0] *= leading
        derivative = [k * A for k, A in enumerate(coefficients)][1:]
        for pair in certeig.polyeig(coefficients).pairs:
            assert is_zero(adjoint(pair.left_vector) * value_at(coefficients, pair.value), 1e-6)
            y, x = adjoint(pair.scaled_left_vector("dual", right=1)), column(pair.scaled_vector(1))
            assert is_zero(y * value_at(derivative, pair.value) * x - acb_mat([[1]]))
    with pytest.raises(certeig.InputError, match="no spectral projectors"):
        _ = pair.projector


@pytest.mark.parametrize("wide", [{"radius": 1e-9}, {"norm": 1e-9}])
def test_a_ball_covers_its_members(wide):
    coefficients = [certeig.ball([[value]], **wide) for value in (-400, 3, 1)]
    s = certeig.polyeig(coefficients)
    assert 6 < s.digits < 15 and checked(s, polynomial=coefficients)
    for signs in np.ndindex(2, 2, 2):
        roots = np.sort(np.roots([1, 3, -400] + 0.99e-9 * (2 * np.array(signs) - 1)))
        assert all(ball.contains(root) for ball, root in zip(s.eigenvalues, roots.tolist(), strict=True))
    assert not certeig.check(certeig.polyeig([-400, 3, 1]).certificate, polynomial=coefficients)


def test_the_doubles_of_a_wide_cluster_are_unit_vectors():
    midpoints = [[0, 2], [0, 0]], [[0, 1], [0, -1]], [[0, 1], [2, -1]]
    s = certeig.polyeig([certeig.ball(A, np.max(A) / 100) for A in midpoints])
    assert [disc.multiplicity for disc in s.discs] == [4]
    assert np.allclose(np.linalg.norm(s.to_numpy()[1], axis=0), 1)


def test_a_coefficient_that_is_all_radius_does_not_set_the_scale():
    s = certeig.polyeig([[["0 +/- 1e-9"]], 1, 1, 0])
    assert s.infinite == 1 and s.eigenvalues[0].contains(-1) and s.eigenvalues[1].contains(0.99e-9)


@pytest.mark.parametrize(
    ("coefficients", "words"),
    [
        ([1], "two coefficients or more"),
        ("A.txt", "a list of the coefficients"),
        ([1, np.eye(2)], "coefficient 1 is 2×2"),
        ([1, [[1, 2]]], "coefficient 1: "),
        ([0, 0, 0], "vanishes for every λ"),
        ([np.ones((2, 2))] * 3, "vanishes for every λ"),
        ([1] * 5002, "the number of eigenvalues is 5001"),
    ],
)
def test_bad_input(coefficients, words):
    with pytest.raises(certeig.InputError, match=words):
        certeig.polyeig(coefficients)


def test_the_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    arrays = {"K": np.array([[2, -1], [-1, 2]]), "C": np.zeros((2, 2)), "M": np.diag([6, 0])}
    np.savez("all.npz", **arrays)
    for name, array in arrays.items():
        np.savetxt(name, array)
    assert (
        main(["solve", "--polynomial", *arrays, "-o", "c.json", "--json", "--vectors", "--scaling", "2"]) == 0
    )
    printed = json.loads(capsys.readouterr().out)
    assert (printed["n"], printed["infinite"]) == (2, 2)
    for disc, root in zip(printed["eigenvalues"], (-0.5, 0.5), strict=True):
        assert np.allclose([float(disc["im"]), *(float(x["re"]) for x in disc["vectors"][0])], [root, 2, 1])
    assert main(["check", "c.json", "--polynomial", "all.npz", "--variable", "K,C,M"]) == 0
    assert main(["check", "c.json", "--polynomial", "M", "C", "K"]) == 1
    for options in (
        ["--near", "1"],
        ["--variable", "K,C"],
        ["--vectors", "--scaling", "3"],
        ["--scaling", "1"],
    ):
        assert main(["solve", "--polynomial", *arrays, *options]) == 2
