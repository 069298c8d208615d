"""An input matrix with a `norm`, or with `rows`, in the reader and in the older claims: Lemma S15."""

import hashlib
from fractions import Fraction

import numpy as np
import pytest
from numpy.linalg import inv, norm

from certeig.checker import blocks, check, operator_witness, ordered
from certeig.checker import validation as validation_module
from certeig.checker.limits import Rejected
from certeig.checker.matrix import InputMatrix

from .balls import one_cluster, operator, rough_ball, star
from .cases import assert_roundings_are_safe, assert_told_apart, at_least, least, spoilt, twins
from .spectra import block, bordered, defect, disc, eta, power_norm, quotient, spectrum
from .test_ordered import A0, B0, PENCIL, PLAIN, RADII, WEIGHTS
from .test_path import straight
from .validations import ANY, validation
from .writing import TINY, Ball, column, document, edited, node, noise, raw, spelt

A = rough_ball(noise(1, 1, 3), 1 / 16)
B = rough_ball(2 * np.eye(3) + noise(2, 1 / 4, 3), 1 / 64, 3)
X = np.eye(3) + noise(4, 1 / 4, 3)
Y = inv(X) + noise(5, 1 / 64, 3)


def without_norm(ball):
    return Ball(ball.mid, ball.re_radius, ball.im_radius)


def cluster(A, B=None):
    """S3 for one block, with the 2-norms of S15."""
    witness = quotient(A, B, 1 / 512, -8) if B else {"grid": -8}
    near, g = operator(A, B, witness), defect(Y @ X)
    x, y = (np.sqrt(power_norm(gram, 1)) for gram in (star(X) @ X, Y @ star(Y)))
    r = norm(near.C @ X) + norm(near.radii @ abs(X)) + near.delta * norm(X) + near.epsilon * x
    draft = edited(one_cluster(A, B, operator=witness), {"claims.0.vectors": X, "witnesses.0.inverse": Y})
    return least(draft, "claims.0.discs.0.radius", (y + g * norm(Y) / (1 - g)) * r)


def simple(epsilon):
    return spectrum(Ball([[1]], norm=epsilon), [disc(1, 1 / 2)], [block(1, 1)], operator={"grid": -4})


def pair():
    """The Frobenius norm of diag(0, 1) + F can be 1 + √2·ε, as far as the checker knows."""
    w, ball = column(1, 0), Ball(np.diag([0, 1]), norm=2.0**-7)
    claim = {"type": "pair", "re": 0, "im": 0, "radius": 1 / 4, "real": False, "vector": w}
    witness = {"operator": {"grid": -99}, "border": 1, "inverse": inv(bordered(np.diag([0, 1]), w))}
    draft = document(claim | {"vector_radius": 1, "mu": 9}, witness, ball)
    return least(draft, "witnesses.0.norm", 1 + np.sqrt(2) * ball.norm)


def given_pair():
    """V2: the residual moves by ε, and the Frobenius norm by √n·ε."""
    w, box, mid = noise(6, 1, 3, 1), norm((A.re_radius + A.im_radius).astype(float)), A.mid.astype(complex)
    draft = validation(one_cluster(A), 1, w, backward_error=ANY)
    high = (norm(mid @ w - w) / norm(w) + box + A.norm) / (norm(mid) - box - np.sqrt(3) * A.norm)
    return least(draft, "claims.1.pairs.0.backward_error.1", high)


def path(radius):
    """On the grid of quarters, the norm 1/3 counts as 1/2, and the rounding adds 1/4."""
    ends = {"matrix.A": Ball([[0]], norm=Fraction(1, 3)), "claims.0.vertices.1": Ball([[4]])}
    track = [{"re": z, "im": 0, "radius": radius} for z in (0, 4)]
    scale = {"witnesses.0.segments.0.0.scale": 2, "claims.0.tracks": [track]}
    return edited(straight([0], [1], [radius / 4], grid=-4), ends | scale)


def hermitian_pencil():
    """T4, with the symmetric part of the radii."""
    witness, epsilon = PENCIL["witnesses"][1]["midpoint"]["witness"]["operator"], Fraction(1, 300)
    L = witness["congruence"]
    m = np.max(abs(L).T @ (RADII + RADII.T) / 2 @ abs(L) @ WEIGHTS / WEIGHTS) + epsilon * power_norm(
        star(L) @ L, 1
    )
    draft = edited(PENCIL, {"matrix.A": Ball(A0, RADII, norm=epsilon)})
    return least(draft, "witnesses.1.A.bound", m / (1 - eta(Ball(B0), witness)))


TALL = Ball([[1], [2]], norm=Fraction(1, 3))
NORM = {"type": "norm", "of": "matrix", "p": "1", "value": {"low": 0, "high": 9}}
RECTANGULAR = edited(document(NORM, {"grid": -9, "sum_grid": 0}, TALL), {"matrix.kind": "rectangular"})
BOUNDS = {
    "a cluster": (cluster(A), blocks, operator_witness),
    "the Frobenius norm": (pair(), operator_witness),
    "a backward error": (given_pair(), validation_module),
    "Hermitian members of a pencil": (hermitian_pencil(), ordered),
}
CASES = {name: case for name, (case, *_) in BOUNDS.items()} | {
    "a pencil": cluster(A, B),
    "a pencil with a norm in A": cluster(A, without_norm(B)),
    "a pencil with a norm in B": cluster(without_norm(A), B),
    "a simple eigenvalue": at_least(simple(1 / 4), "claims.0.discs.0.radius", Fraction(5, 16)),
    "a real eigenvalue": twins(*(edited(simple(e), {"claims.0.discs.0.real": True}) for e in (0, TINY))),
    "a negative norm": twins(simple(TINY), simple(-TINY)),
    "a path": twins(path(3 / 4 + 2.0**-50), path(3 / 4)),
    "Hermitian members with no radii": at_least(
        edited(PLAIN, {"matrix.A": Ball(np.diag([6, -4]), norm=1 / 8)}), "witnesses.1.A.bound", Fraction(1, 8)
    ),
    "a midpoint with no congruence": spoilt(
        PENCIL, {"witnesses.1.midpoint.witness.operator." + key: ... for key in ("congruence", "sign")}
    ),
    "a rectangular pencil": spoilt(RECTANGULAR, {"matrix.B": Ball([[1]])}),
    "rows without a kind": spoilt(RECTANGULAR, {"matrix.kind": ...}),
    "an unknown kind": spoilt(RECTANGULAR, {"matrix.kind": "tall"}),
    "the spectrum of a rectangular matrix": spoilt(
        simple(0), {"matrix.kind": "rectangular", "matrix.A": {"n": 1, "rows": 1, "re": ["1"]}}
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


@pytest.mark.parametrize("name", BOUNDS)
def test_roundings(name):
    assert_roundings_are_safe(*BOUNDS[name])


def test_a_norm_makes_a_ball_of_complex_matrices():
    ball = InputMatrix(node(Ball([[1]], norm=TINY)))
    assert not (ball.is_real or ball.is_exact or ball.is_hermitian or ball.has_radii)


def test_a_rectangular_matrix_has_a_row():
    with pytest.raises(Rejected):
        InputMatrix(raw({"n": 1, "rows": 0, "re": []}), rectangular=True)


def test_matrices_side_by_side():
    coarse, fine = (node(column(x)).dyadic(1, 1) for x in (3, 0.25 + 0.5j))
    for left, right in ((coarse, fine), (fine, coarse)):
        assert [left.beside(right).entry(0, j) for j in (0, 1)] == [left.entry(0, 0), right.entry(0, 0)]


def test_the_hash_includes_the_norm():
    assert (
        check(spelt(simple(Fraction(1, 12)))).sha256
        == hashlib.sha256(b"A 1\nre\n1\nnorm\n1/3p-2\n").hexdigest()
    )


def around_one(re_radius, im_radius, epsilon, mid=1):
    return {"A": Ball([[mid]], re_radius, im_radius, epsilon)}


# A norm that is greater than the certificate's must fit into both of its radii.
BOTH, ROUND = one_cluster(around_one(1, 2, 3)["A"]), simple(1 / 4)
EXPECTED = {
    "the same norm": (ROUND, around_one(0, 0, 1 / 4), True),
    "a greater norm": (ROUND, around_one(0, 0, Fraction(1, 4) + TINY), False),
    "a norm within the radii": (BOTH, around_one(0, 0, 4), True),
    "a norm beyond the real radius": (BOTH, around_one(0, 0, 4 + TINY), False),
    "a norm beyond the imaginary radius": (BOTH, around_one(0, 1 + TINY, 4), False),
    "a lesser norm and a greater radius": (BOTH, around_one(1 + TINY, 0, 0), False),
    "a tall matrix": (RECTANGULAR, {"kind": "rectangular", "A": TALL}, True),
    "a wider matrix": (
        RECTANGULAR,
        {"kind": "rectangular", "A": {"n": 2, "rows": 2, "re": ["1 0", "2 0"]}},
        False,
    ),
    "a taller matrix": (RECTANGULAR, {"kind": "rectangular", "A": Ball([[1], [2], [3]])}, False),
    "another kind": (ROUND, {"kind": "rectangular", "A": {"n": 1, "rows": 1, "re": ["1"]}}, False),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_every_member_of_the_expected_matrix_must_be_covered(name):
    draft, expect, covered = EXPECTED[name]
    assert bool(check(spelt(draft), expect=spelt(expect))) == covered
