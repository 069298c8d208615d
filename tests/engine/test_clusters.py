"""Multiple, close and defective eigenvalues, extreme scales, balls and symbols."""

import random
from collections import Counter
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import scipy.linalg
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import certeig
from certeig.readers.inputs import as_matrix
from tests import oracles
from tests.matrices import (
    assert_spectrum,
    gaussian,
    holds,
    jordan,
    laplacian,
    laplacian_values,
    planted,
    to_mp,
)


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(300):
        yield


def kinds(spectrum):
    return [(disc.kind, disc.multiplicity) for disc in spectrum.discs]


def assert_resolved(spectrum, values, digits=15):
    assert_spectrum(spectrum, values, digits)
    assert all(disc.kind != "cluster" for disc in spectrum.discs) and spectrum.digits == digits


@given(
    st.lists(st.tuples(st.fractions(-3, 3, max_denominator=3), st.integers(1, 4)), min_size=1, max_size=4),
    st.integers(0, 99),
    st.sampled_from([3, 15, 50]),
)
def test_hidden_jordan_blocks_get_exact_multiplicities_and_all_digits(blocks, seed, digits):
    A, S = planted(blocks, seed)
    values = [value for value, size in blocks for _ in range(size)]
    spectrum = certeig.eig(A, digits)
    assert_resolved(spectrum, values, digits)
    assert [disc.multiplicity for disc in spectrum.discs] == [k for _, k in sorted(Counter(values).items())]
    inverse = mp.matrix([[to_mp(x) for x in row] for row in S]) ** -1
    coordinates = inverse * mp.matrix([[to_mp(x) for x in row] for row in spectrum.eigenvectors.tolist()])
    for j, value in enumerate(sorted(values)):
        outside = [coordinates[i, j] for i in range(len(values)) if values[i] != value]
        assert mp.norm(outside) <= mp.mnorm(inverse, "f") * mp.mpf(10) ** -digits


@pytest.mark.parametrize(
    "blocks",
    [
        [(1, 12), (3, 10), (5, 1)],
        [(1, 9), (1, 2), (1, 1), (-1, 8)],
        [(0, 8), (0, 3), (2, 5)],
        [(0, 20)],
        [(2, 7), (2, 7), (-1, 8)],
    ],
)
def test_long_jordan_blocks(blocks):
    assert_resolved(certeig.eig(planted(blocks)[0]), [value for value, size in blocks for _ in range(size)])


@pytest.mark.parametrize("digits", [5, 30])
def test_without_exact_algebra_a_jordan_block_is_a_cluster_with_the_digits(digits):
    spectrum = certeig.eig(planted([(1, 3), (2, 1)])[0], digits, exact=False)
    assert_spectrum(spectrum, [1, 1, 1, 2], digits)
    assert kinds(spectrum) == [("cluster", 3), ("simple", 1)]


@pytest.mark.parametrize("m", [2, 3, 5, 10])
def test_laplacians(m):
    spectrum = certeig.eig(laplacian(m))
    assert_resolved(spectrum, laplacian_values(m))
    assert all(disc.is_real for disc in spectrum.discs) and spectrum.to_numpy()[1].dtype == float


def test_past_the_size_of_exact_algebra_one_can_insist():
    A, values = laplacian(12), laplacian_values(12)
    default = certeig.eig(A)
    assert "cluster" in dict(kinds(default))
    assert_spectrum(default, values)
    assert "cluster" not in dict(kinds(certeig.eig(A, exact=True)))


def test_a_large_graph_laplacian_has_an_exact_zero():
    n = 150
    path = np.eye(n, k=1) + np.eye(n, k=-1)
    spectrum = certeig.eig(np.diag(path.sum(axis=0)) - path)
    assert spectrum.eigenvalues[0].is_zero()
    assert_resolved(spectrum, [2 - 2 * mp.cospi(mp.mpf(k) / n) for k in range(n)])


@pytest.mark.parametrize("n", [2, 8, 32])
def test_hadamard_matrices(n):
    assert_resolved(certeig.eig(scipy.linalg.hadamard(n)), [-mp.sqrt(n), mp.sqrt(n)] * (n // 2))


@pytest.mark.parametrize("cycles", [(2, 3), (1, 1, 4), (6, 4, 3, 3), (17, 12, 12)])
def test_permutations(cycles):
    P = scipy.linalg.block_diag(*[np.roll(np.eye(k), 1, axis=1) for k in cycles])
    assert_resolved(certeig.eig(P), [mp.expjpi(mp.mpf(2 * j) / k) for k in cycles for j in range(k)])


@pytest.mark.parametrize("n", [4, 5, 8, 13])
def test_symbolic_fourier_matrices(n):
    F = sympy.Matrix(n, n, lambda j, k: sympy.exp(-2 * sympy.I * sympy.pi * j * k / n))
    counts = {1: n // 4 + 1, -1: (n + 2) // 4, -1j: (n + 1) // 4, 1j: (n - 1) // 4}
    spectrum = certeig.eig(F, 30)
    assert_spectrum(spectrum, [unit * mp.sqrt(n) for unit, count in counts.items() for _ in range(count)], 30)
    assert ("symbolic" in spectrum.certificate.to_dict()["matrix"]) == (n != 4)


def test_symbols_are_enclosed_as_tightly_as_needed():
    A = sympy.Matrix([[sympy.sqrt(2), 1], [0, sympy.pi]])
    assert_resolved(certeig.eig(A, 200), [mp.sqrt(2), +mp.pi], 200)
    assert all(certeig.check(certeig.eig(A, digits).certificate, A) for digits in (15, 200))
    assert not certeig.check(certeig.eig(A).certificate, A + sympy.eye(2) / 10**20)
    singular = certeig.eig(sympy.Matrix([[sympy.sqrt(2), 1], [2, sympy.sqrt(2)]]))
    assert singular.digits == 0 and holds(singular.eigenvalues[0], 0) and singular.discs[1].digits == 15


TINY = Fraction(1, 10**100)


@pytest.mark.parametrize(
    "blocks",
    [
        [(1, 1), (1 + TINY, 1), (3, 1)],
        [(1, 2), (1 + TINY, 2)],
        [(0, 1), (TINY, 1), (TINY**2, 1), (1, 1)],
        [(0, 2), (TINY, 1)],
        [(1, 1), (1, 1), (1 + TINY, 1)],
    ],
)
def test_close_is_told_from_equal(blocks):
    assert_resolved(
        certeig.eig(planted(blocks, 1)[0]), [value for value, size in blocks for _ in range(size)]
    )


def test_a_nearly_defective_pair_is_separated():
    assert_resolved(certeig.eig([[1, 1], [TINY**2, 1]]), [1 - TINY, 1 + TINY])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("diagonal", "coupling"),
    [([1 + 1e-10] * 3 + [1e-10, 1, 1, 2], 1e8), ([0, 2, 1e-6, 1, 1e-6, 1e-6, 0], 1e3)],
)
def test_strongly_coupled_jordan_blocks_close_together(diagonal, coupling, seed):
    A = np.triu(coupling * gaussian(7, seed).real, 1) + np.diag(diagonal)
    assert_resolved(certeig.eig(A, 40), diagonal, 40)


@pytest.mark.parametrize("exact", [None, False])
def test_a_start_beyond_double_precision(exact):
    """The roots of Wilkinson's polynomial of degree 24, from its companion matrix."""
    coefficients = sympy.Poly(sympy.prod(sympy.Symbol("x") - k for k in range(1, 25))).all_coeffs()
    A = [[-int(c) for c in coefficients[1:]], *np.eye(23, 24, dtype=int).tolist()]
    assert_resolved(certeig.eig(A, exact=exact), range(1, 25))


@pytest.mark.parametrize(
    "factor", [Fraction(10) ** 400, Fraction(10) ** -400, Fraction(5e-324), Fraction(2**1020)]
)
def test_uniform_scales(factor):
    spectrum = certeig.eig([[2 * factor, factor], [factor, 2 * factor]])
    assert [round(pair.re / factor) for pair in spectrum.pairs] == [1, 3] and spectrum.digits == 15
    assert all(
        abs(pair.re - k * factor) <= pair.radius for pair, k in zip(spectrum.pairs, (1, 3), strict=True)
    )
    assert certeig.check(spectrum.certificate)


def test_badly_balanced_and_graded_matrices():
    A = planted([(k, 1) for k in range(1, 6)])[0]
    weights = [Fraction(10) ** k for k in (0, 200, -200, 30, -90)]
    assert_resolved(
        certeig.eig(
            [
                [x * u / v for x, v in zip(row, weights, strict=True)]
                for row, u in zip(A, weights, strict=True)
            ]
        ),
        range(1, 6),
    )
    graded = [Fraction(10) ** (-25 * k) for k in range(8)]
    assert_resolved(certeig.eig(planted([(value, 1) for value in graded])[0]), graded)


@pytest.mark.parametrize("triangle", [np.triu, np.tril])
def test_random_triangular_matrices(triangle):
    A = triangle(gaussian(50).real)
    assert_resolved(certeig.eig(A), A.diagonal().tolist())


@pytest.mark.parametrize("unit", [1, 1 + 2j])
def test_wide_jordan_blocks(unit):
    blocks = [(1, 15), (2, 9), (2, 5), (7, 1)]
    A = np.array(planted(blocks)[0], dtype=float) * unit
    assert_resolved(certeig.eig(A, 30), [unit * value for value, size in blocks for _ in range(size)], 30)


def test_a_frank_matrix():
    """Its eigenvalues come in reciprocal pairs."""
    spectrum = certeig.eig([[48 - max(i, j) if j >= i - 1 else 0 for j in range(48)] for i in range(48)])
    values = spectrum.eigenvalues
    assert all((low * high).contains(1) for low, high in zip(values, reversed(values), strict=True))
    assert len(spectrum.pairs) == 48 and spectrum.digits == 15 and certeig.check(spectrum.certificate)


@pytest.mark.parametrize("gap", [1e-3, 1e-13])
def test_many_close_jordan_blocks_in_a_triangular_matrix(gap):
    diagonal = [k % 3 + k % 2 * gap for k in range(16)]
    assert_resolved(certeig.eig(np.triu(100 * gaussian(16).real, 1) + np.diag(diagonal)), diagonal)


def test_a_convection_matrix_far_from_normal():
    n = 60
    A = 2 * np.eye(n) - 4 * np.eye(n, k=1) - np.eye(n, k=-1) / 16
    assert_resolved(certeig.eig(A), [2 - mp.cospi(mp.mpf(k) / (n + 1)) for k in range(1, n + 1)])


@pytest.mark.parametrize("dtype", [np.float32, np.longdouble, np.int64])
def test_numpy_types_are_taken_exactly(dtype):
    entry = dtype(2**62 + 1) if dtype is np.int64 else dtype(1) / dtype(3)
    (pair,) = certeig.eig(np.array([[entry]]), 40).pairs
    exact = Fraction(int(entry)) if dtype is np.int64 else Fraction(*entry.as_integer_ratio())
    assert abs(pair.re - exact) <= pair.radius < Fraction(1, 10**20)


def test_the_smallest_matrices():
    assert kinds(certeig.eig(np.zeros((4, 4)))) == [("multiple", 4)]
    assert certeig.eigenpair([["2+1j"]]).to_numpy()[0] == 2 + 1j
    empty = certeig.eig(np.zeros((0, 0)))
    assert (
        empty.eigenvalues == [] and empty.to_numpy()[1].shape == (0, 0) and certeig.check(empty.certificate)
    )


BALLS = {
    "simple": np.rint(4 * gaussian(4)),
    "real": np.rint(4 * gaussian(4).real),
    "jordan": jordan((1, 3), (4, 1)),
}


@pytest.mark.parametrize("exponent", [-1, 1, 3, 6, 30])
@pytest.mark.parametrize("name", BALLS)
def test_claims_about_a_ball_hold_at_its_corners(name, exponent):
    spectrum = certeig.eig(as_matrix(BALLS[name], radius=Fraction(10) ** -exponent))
    assert certeig.check(spectrum.certificate)
    assert oracles.false_claims(spectrum.certificate.to_dict(), dps=80, corners=1) == []
    if exponent >= 6:
        assert len(spectrum.pairs) == (1 if name == "jordan" else 4)
        assert max(pair.radius for pair in spectrum.pairs) < 100 * Fraction(10) ** -min(exponent, 15)


def test_a_false_second_fit_is_rejected():
    certificate = certeig.eig(as_matrix(BALLS["jordan"], radius="1e-9")).certificate.to_dict()
    block = certificate["witnesses"][0]["blocks"][0]
    for far_rho, cause in (("1p-200", "S2"), ("3", "too near")):
        block["far_rho"] = far_rho
        assert cause in certeig.check(certificate).reason


def test_a_wide_ball_keeps_the_eigenvalues_that_it_can_isolate():
    spectrum = certeig.eig(as_matrix(np.diag([1, 1.001, 50, 100]), radius="0.01"))
    assert [disc.multiplicity for disc in spectrum.discs] == [2, 1, 1] and spectrum.digits < 15


def test_radii_relative_to_graded_entries_keep_small_eigenvalues_apart():
    A = [[f"1e-{10 * i} +/- 1e-{10 * i + 8}" if i == j else 0 for j in range(4)] for i in range(4)]
    spectrum = certeig.eig(A)
    assert len(spectrum.discs) == 4 and all(disc.radius < disc.re / 10**7 for disc in spectrum.discs)
    assert certeig.check(spectrum.certificate)


@settings(max_examples=20)
@given(st.integers(0, 999), st.sampled_from([0, 15, 60]))
def test_pencils_with_planted_values(seed, condition):
    rng = random.Random(seed)
    blocks = [(rng.randint(-2, 2), rng.randint(1, 2)) for _ in range(3)]
    C = sympy.Matrix(planted(blocks, seed)[0])
    n = C.rows
    B = sympy.Matrix(planted([(Fraction(10) ** -condition, 1)] + [(k, 1) for k in range(1, n)], seed + 1)[0])
    B *= 1 + seed % 2 * sympy.I
    spectrum = certeig.eig((B * C).expand(), B=B.expand())
    assert_resolved(spectrum, [value for value, size in blocks for _ in range(size)])
    assert "B is invertible." in certeig.check(spectrum.certificate).proved


@pytest.mark.parametrize("sign", [1, -1])
def test_a_definite_hermitian_pencil_is_proved_real(sign):
    G, H = np.rint(3 * gaussian(4)), np.rint(3 * gaussian(4, 1))
    A, B = G + G.conj().T, sign * (H @ H.conj().T)
    values = mp.eig(mp.matrix(B.tolist()) ** -1 * mp.matrix(A.tolist()), right=False)
    spectrum, pair = certeig.eig(A, B=B), certeig.eigenpair(A, B=B)
    assert_resolved(spectrum, values)
    assert all(disc.is_real for disc in [pair, *spectrum.discs])
    assert holds(pair.value, max(values, key=abs)) and certeig.check(pair.certificate, A, B=B)
    assert not certeig.check(pair.certificate, A)


def test_an_indefinite_hermitian_pencil_is_not():
    assert_resolved(spectrum := certeig.eig([[0, 1], [1, 0]], B=[[1, 0], [0, -1]]), [1j, -1j])
    assert not any(disc.is_real for disc in spectrum.discs)


def test_a_b_that_is_or_may_be_singular():
    nilpotent = certeig.eig(np.eye(2), B=[[1, 1j], [1j, -1]])
    assert (nilpotent.eigenvalues, nilpotent.infinite, nilpotent.beyond) == ([], 2, np.inf)
    ball = certeig.eig(np.eye(2), B=[[1, 0], [0, "0.01 +/- 0.02"]])
    assert ball.eigenvalues[0].contains(1) and ball.infinite == 1 and 1 < ball.beyond <= 1 / 0.03
