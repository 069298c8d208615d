"""The paper's quantities against mpmath, which gets them from an explicit basis of w⊥ and an SVD."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from flint import acb, arb, ctx
from hypothesis import given
from hypothesis import strategies as st

import certeig
from certeig import InputError, NotCertified, paper
from certeig.homotopy.starts import complex_gaussian, haar_unitary, lattice_start
from proofs import paper_constants

seeds, sizes = st.integers(0, 2**32), st.integers(2, 5)
TABLE = paper_constants.table()
C1, CU, C_STAR = float(TABLE.one), float(TABLE.u), 1e-4


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(120):
        yield


def holds(ball, value, digits=15):
    """Whether the ball holds an mpmath number, and is as tight as promised."""
    with ctx.workprec(500):
        near = acb(value) * acb(arb(1, 1e-100), arb(0, 1e-100))
        return ball.is_finite() and acb(ball).overlaps(near) and ball.rad() <= abs(near) / 10**digits


def oracle(A, zeta, w):
    """(μ, μ_F, ζ̇, ẇ, β) from the paper's formulas."""
    A, w, n = mpmath.matrix(A.tolist()), mpmath.matrix(w.tolist()), len(w)
    basis = mpmath.qr(mpmath.matrix([[entry] + [0] * (n - 1) for entry in w]))[0][:, 1:]
    shifted, size = A - mpmath.mpc(zeta) * mpmath.eye(n), mpmath.mnorm(A, "f")
    compressed = basis.H * shifted * basis
    inverse = compressed**-1
    w_dot = basis * (inverse * (basis.H * A * w))
    zeta_dot = -(w.H * shifted * (w - w_dot))[0] / mpmath.norm(w) ** 2
    beta = mpmath.hypot(abs(zeta_dot) / size, mpmath.norm(w_dot) / mpmath.norm(w))
    sigma = min(mpmath.svd_c(compressed, compute_uv=False))
    return size / sigma, size * mpmath.mnorm(inverse, "f"), zeta_dot, w_dot, beta


def any_triple(seed, n):
    rng = np.random.default_rng(seed)
    return complex_gaussian(rng, n, n), complex(complex_gaussian(rng)), 3 * complex_gaussian(rng, n)


def near_eigenpair(seed, n):
    """A unit matrix, a pair within c*/μ of an eigenpair of it, and a unit tangent at the matrix."""
    rng = np.random.default_rng(seed)
    B, direction = complex_gaussian(rng, n, n), complex_gaussian(rng, n, n)
    B /= np.linalg.norm(B)
    direction -= B * np.vdot(B, direction).real
    values, vectors = np.linalg.eig(B)
    j = rng.integers(n)
    shift = complex_gaussian(rng, n + 1)
    shift *= (
        0.99 * rng.random() * C_STAR / float(paper.mu(B, values[j], vectors[:, j])) / np.linalg.norm(shift)
    )
    return B, values[j] + shift[0], vectors[:, j] + shift[1:], direction / np.linalg.norm(direction)


def phi(B, direction, zeta, w):
    w = w / np.linalg.norm(w)
    bordered = np.block([[B - zeta * np.eye(len(w)), -w[:, None]], [w.conj(), 0]])
    return np.linalg.norm(np.linalg.solve(bordered, np.append(direction @ w, 0)))


@given(seeds, sizes, st.sampled_from([1, 15, 60]))
def test_mu_newton_and_beta_match_the_definitions(seed, n, digits):
    A, zeta, w = any_triple(seed, n)
    mu, mu_f, zeta_dot, w_dot, beta = oracle(A, zeta, w)
    assert holds(paper.mu(A, zeta, w, digits=digits), mu, digits)
    assert holds(paper.mu_frobenius(A, zeta, w, digits=digits), mu_f, digits)
    assert holds(paper.beta(A, zeta, w, digits=digits), beta, digits)
    value, vector = paper.newton(A, zeta, w, digits=digits)
    assert holds(value, zeta - zeta_dot, digits)
    assert all(holds(vector[j], complex(w[j]) - w_dot[j], digits - 1) for j in range(n))


@given(seeds, sizes)
def test_mu_of_a_normal_matrix_is_the_norm_over_the_gap(seed, n):
    rng = np.random.default_rng(seed)
    values, U = complex_gaussian(rng, n), haar_unitary(n, rng)
    A = (U * values) @ U.conj().T
    expected = [np.linalg.norm(values) / np.sort(abs(values - value))[1] for value in values]
    assert float(paper.mu(A, values[0], U[:, 0])) == pytest.approx(expected[0], rel=1e-9)
    assert float(paper.mu_max(A)) == pytest.approx(max(expected), rel=1e-9)
    assert float(paper.mu_average(A)) == pytest.approx(np.sqrt(np.mean(np.square(expected))), rel=1e-9)


@given(seeds, sizes, st.floats(0.01, 0.99), st.sampled_from([1, 30]))
def test_mu_is_lipschitz_even_for_a_large_lambda(seed, n, eps, stretch):
    A, zeta, w = any_triple(seed, n)
    A, zeta, w = A / np.linalg.norm(A), stretch * zeta, w / np.linalg.norm(w)
    mu = float(paper.mu(A, zeta, w))
    moves, reach = any_triple(seed + 1, n), eps / (4 * np.sqrt(3) * mu)
    for scale in min(reach, 1) / 1.5 ** np.arange(30):
        A2, zeta2, w2 = (x + scale * move for x, move in zip((A, zeta, w), moves, strict=True))
        A2 /= np.linalg.norm(A2)
        distance = np.hypot(np.linalg.norm(A - A2), float(paper.dist(A, (zeta, w), (zeta2, w2))))
        if distance <= reach:
            break
    mu2 = float(paper.mu(A2, zeta2, w2))
    assert mu / (1 + eps) <= mu2 <= (1 + eps) * mu
    assert abs(1 / mu - 1 / mu2) <= np.sqrt(6) * distance


@given(seeds, sizes, st.floats(0, 1))
def test_beta_is_bounded_by_the_distance_and_along_a_circle(seed, n, fraction):
    B, zeta, w, direction = near_eigenpair(seed, n)
    mu, beta = float(paper.mu(B, zeta, w)), float(paper.beta(B, zeta, w))
    true = certeig.eigenpair(B, near=zeta, digits=30)
    distance = paper.dist(B, (zeta, w), (true.value, true.vector))
    assert beta / 2 <= distance <= 2 * beta
    s = fraction * C1 / mu
    drift, slack = s * phi(B, direction, zeta, w), beta + 1.5 * C1**2 / mu
    moved = paper.beta(np.cos(s) * B + np.sin(s) * direction, zeta, w)
    assert (drift - slack) / (1 + 3 * C1) <= moved <= (drift + slack) / (1 - 3 * C1)


@given(seeds, sizes)
def test_choose_step_meets_its_specification_and_the_least_step(seed, n):
    B, zeta, w, direction = near_eigenpair(seed, n)
    step = float(paper.choose_step(B, direction, zeta, w))
    mu, *_, beta = oracle(B, zeta, w)
    beta_plus = (step * phi(B, direction, zeta, w) + beta + 1.5 * C1**2 / mu) / (1 - 3 * C1)
    assert mu * step <= C1 * (1 + 1e-12) and mu * beta_plus <= CU * (1 + 1e-12)
    assert mu * step >= 1e-3 or mu * beta_plus >= 1e-3
    assert step >= 2.9e-4 / mu**2


def test_choose_step_with_phi_zero_and_far_from_an_eigenpair():
    H, direction = [[1, 0], [0, 0]], [[0, 0], [0, 1]]
    assert holds(paper.choose_step(H, direction, 1, [1, 0]), mpmath.sqrt(3) / 1000, 8)
    with pytest.raises(NotCertified) as caught:
        paper.choose_step(H, direction, 0.9, [1, 0])
    assert caught.value.reason == "precondition"


def test_left_eigenvector_and_the_condition_of_the_eigenvalue():
    A = [[1, "3j"], [0, 2]]
    u = paper.left_eigenvector(A, 1, [2, 0])
    assert holds(u[0], 2) and holds(u[1], 6j)
    assert holds(paper.mu_eigenvalue(A, 1, [2, 0]), mpmath.sqrt(10))


def test_dist_keeps_its_digits_at_a_tiny_angle():
    A, tiny = [[3, 0], [0, 4]], Fraction(1, 10**60)
    assert holds(paper.dist(A, (0, [1, 0]), (0, ["1j", tiny])), mpmath.atan(mpmath.mpf(10) ** -60))
    assert holds(paper.dist(A, (5, [1, 0]), (0, [0, 7])), mpmath.hypot(1, mpmath.pi / 2))
    assert paper.dist(A, (1, [1, 3]), (1, [2, 6])) < 1e-100


def test_infinity_is_proved_and_a_huge_value_is_not_taken_for_it():
    third = Fraction(1, 3)
    for value in (
        paper.mu([[third, 1], [0, third]], third, [1, 0]),
        paper.mu_frobenius([[0, 0], [0, 0]], 0, [1, 1]),
        paper.mu_eigenvalue([[1, 0], [0, 1]], 1, [1, "1j"]),
        paper.mu_max(np.diag([1, 0, 0])),
        paper.mu_average(np.eye(2), frobenius=True),
    ):
        assert value.mid() == arb.pos_inf()
    gap = Fraction(1, 10**400)
    assert holds(paper.mu([[third, 0], [0, third + gap]], third, [1, 0]), mpmath.sqrt(2) / 3 * 10**400)


def test_what_cannot_be_decided_is_declined():
    for call in (
        lambda: paper.mu([[1, 0], [0, "1 +/- 0.1"]], 1, [1, 0]),
        lambda: paper.mu([[sympy.sqrt(2), 0], [0, sympy.sqrt(2)]], sympy.sqrt(2), [1, 0]),
        lambda: paper.newton(np.eye(2), 1, [1, 0]),
    ):
        with pytest.raises(NotCertified) as caught:
            call()
        assert caught.value.reason == "singular"


def test_a_ball_gives_the_value_of_every_member():
    ball = paper.mu([[0, 0], [0, "1 +/- 0.001"]], "-1 +/- 0.001", [1, 0])
    assert ball.rad() < 0.02
    assert all(ball.contains(a / (a + b)) for a in (0.9991, 1.0009) for b in (0.9991, 1.0009))


@pytest.mark.parametrize(
    "zeta, w",
    [
        (acb(1), [acb(2), acb(0)]),
        (Fraction(1), (Fraction(1, 3), 0)),
        (np.float32(1), np.array([[1j], [0]])),
        (mpmath.mpc(1), mpmath.matrix([1, 0])),
        (sympy.Integer(1), sympy.Matrix([5, 0])),
        ("1", ["1e-400", "0"]),
    ],
)
def test_scalars_and_vectors_of_any_type(zeta, w):
    assert holds(paper.mu([[1, 0], [0, -1]], zeta, w), mpmath.sqrt(0.5))


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: paper.mu(np.eye(2), 1, [0, 0]), "w must not be zero"),
        (lambda: paper.mu(np.eye(2), 1, [1, 0, 0]), "2 entries"),
        (lambda: paper.mu(np.eye(2), 1, [1, np.nan]), "w: "),
        (lambda: paper.mu(np.eye(2), None, [1, 0]), "zeta: "),
        (lambda: paper.mu(np.eye(2), 1, [1, 0], digits=0), "digits"),
        (lambda: paper.beta(np.zeros((2, 2)), 1, [1, 0]), "zero matrix"),
        (lambda: paper.dist(np.eye(2), 1, 2), "two pairs"),
        (lambda: paper.choose_step(np.eye(2), np.eye(3), 1, [1, 0]), "one size"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize("n, squared_norm", [(2, 1), (7, 6), (8, 9), (13, 24), (19, 48), (20, 55)])
def test_the_lattice_fills_its_shells_in_order(n, squared_norm):
    assert float(paper.mu_max(lattice_start(n).matrix, digits=6)) == pytest.approx(
        squared_norm**0.5, rel=1e-5
    )


def test_the_constants_are_those_of_the_proofs():
    assert [name for name, true in paper_constants.facts() if not true] == []
    assert paper.constants.BUDGET.overlaps(TABLE.budget) and paper.constants.C_1.overlaps(TABLE.one)


def test_a_ball_round_the_eigenvalue_of_the_zero_matrix_has_no_finite_mu():
    with pytest.raises(NotCertified, match="singular"):
        paper.mu([[0, 0], [0, 0]], "0 +/- 1", [1, 0])
