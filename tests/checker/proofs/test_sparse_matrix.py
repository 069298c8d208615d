"""Sparse input matrices and factors, against dense arithmetic."""

import tracemalloc
from fractions import Fraction
from hashlib import sha256

import numpy as np
import pytest

from certeig.checker import Limits, check
from certeig.checker.sparse.factor import factor_error
from certeig.checker.sparse.matrix import Integers, largest_line_sum

from .sparse import Hermitian, Sparse, error_of, integers, section, spelt_factor
from .writing import edited, node, spelt

DRAFT = spelt(Hermitian(Sparse([[2, 1], [1, 0]])).document())
PENCIL = spelt(Hermitian(Sparse(np.eye(2)), Sparse(np.eye(2))).document())


@pytest.mark.parametrize(("n", "density"), [(5, 0), (9, 0.3), (14, 1), (100, 1)])
@pytest.mark.parametrize("imaginary", [0, 1j])
@pytest.mark.parametrize("exponent", [-3, 2])
def test_the_error_of_a_factor(n, density, imaginary, exponent):
    """Narrow and wide panels, and more rows than one strip."""
    rng = np.random.default_rng(n)
    G, H = (rng.integers(-9, 9, (n, n)) + imaginary * rng.integers(-9, 9, (n, n)) for _ in range(2))
    G, signs = np.tril(G * (rng.random((n, n)) < density)) * 2.0**exponent, rng.choice([-1, 1], n)
    G[-1] *= 64  # The last row has the largest sum.
    G[:, 13:] = 0
    H[np.diag_indices(n)] = H.diagonal().real
    entries = [(i, j, int(z.real), int(z.imag)) for (i, j), z in np.ndenumerate(H)]
    terms = [(Fraction(3, 4), 1, entries), (Fraction(-5), 0, [(i, i, 1, 0) for i in range(n)])]
    found = factor_error(node(spelt_factor(G, signs, exponent)), n, terms, n * n, 8)
    assert found == ((signs < 0).sum(), error_of(1.5 * H - 5 * np.eye(n), G, signs))


@pytest.mark.parametrize(
    "edits",
    [
        {"matrix.A.places": "0 2 1"},
        {"matrix.A.places": "0 1 2 2", "matrix.A.re": "2 1 1 0"},
        {"matrix.A.places": "-1 1 2", "matrix.A.re": "0 1 1"},
        {"matrix.A.places": "1 2 4", "matrix.A.re": "1 1 0"},
        {"matrix.A.places": 0},
        {"matrix.A.re": "2 1 x"},
        {"matrix.A.re": "2 1"},
        {"matrix.A.re_radius": "0 0 -1"},
        {"matrix.A.im_radius": "-1 0 0"},
        {"matrix.A.norm": "-1"},
        {"matrix.A.other": "0"},
        {"matrix.other": "0"},
        {"matrix.symbolic": 1},
        {"matrix.A": {"n": 0, "places": ""}},
    ],
)
def test_a_malformed_matrix(edits):
    assert check(DRAFT) and not check(edited(DRAFT, edits))


@pytest.mark.parametrize(
    "edits",
    [
        {"matrix.B.n": 3, "matrix.B.places": "0 4"},
        {"matrix.B": {"n": 1, "places": "0", "re": "1"}},
        {"witnesses.0.factor.signs": "1 2", "witnesses.0.factor.re": "2d4 200"},
        {"witnesses.0.factor.places": "", "witnesses.0.shift": "1"},
        {"witnesses.0.scales": "0 -400000"},
    ],
)
def test_a_malformed_witness(edits):
    assert check(PENCIL) and not check(edited(PENCIL, edits))


@pytest.mark.parametrize("places", [[0, 1, 2], [0, 3, 6]])
def test_the_norm_is_bounded_by_rows_and_by_columns(places):
    assert largest_line_sum(3, places, [1, 2, 4]) == 7


def test_the_frobenius_norm_is_rounded_up():
    assert 3 < Integers(2, [0, 1], [[1, -1], [0, 1]], 0, node(0).meter).frobenius_up() ** 2 < 3.001


def test_b_must_have_the_size_of_a():
    assert "must be 2" in check(edited(PENCIL, {"matrix.B.n": 3})).reason


def test_limits():
    assert "--max-sparse-n" in check(DRAFT, limits=Limits(max_sparse_n=1)).reason
    assert "limit" in check(edited(DRAFT, {"matrix.A.n": 10**7})).reason
    assert check(edited(DRAFT, {"matrix.A": {"n": 9, "places": ""}}), limits=Limits(max_n=1))


MID = np.array([[2, 1j], [-1j, 0]])
OUTER = Sparse(
    MID, np.array([[1, 0], [0, 2]]), np.array([[0, 1], [0, 0]]), {"re_margin": 2, "im_margin": 1, "norm": 4}
)


@pytest.mark.parametrize(
    ("inner", "is_inside"),
    [
        (OUTER, True),
        (Sparse(MID + np.array([[3, 1j], [-1j, -4]])), True),
        (Sparse(MID, 0, np.array([[0, 2], [0, 0]])), True),
        (Sparse(MID + np.array([[-3.25, 0], [0, 0]])), False),
        (Sparse(MID + np.array([[0, 2.25j], [0, 0]])), False),
        (Sparse(MID + np.array([[0, 0], [0, 1.25j]])), False),
        (Sparse(MID + np.array([[1, 0], [0, 0]]), np.diag([1, 0]), 0, {"re_margin": 1}), True),
        (Sparse(MID + np.array([[1.25, 0], [0, 0]]), np.diag([1, 0]), 0, {"re_margin": 1}), False),
        (Sparse(MID * np.array([[0, 1], [1, 1]]), widths={"re_margin": 1}), True),
        (Sparse(MID * np.array([[0, 1], [1, 1]]), widths={"re_margin": 1.25}), False),
        (Sparse(MID, OUTER.re_radius, OUTER.im_radius, {"norm": 5}), False),
        (Sparse(MID, OUTER.re_radius, OUTER.im_radius, {"im_margin": 2}), False),
        (Sparse(MID, 2 * OUTER.re_radius, OUTER.im_radius, OUTER.widths), False),
        (Sparse(np.eye(3)), False),
    ],
)
def test_the_expected_matrix(inner, is_inside):
    verdict = check(spelt(Hermitian(OUTER).document()), expect=spelt(section(inner)))
    assert bool(verdict) == is_inside and verdict.reason.startswith("matrix") != is_inside


def test_the_expected_matrix_must_be_a_hermitian_member():
    ball, plain, skew = Sparse(np.eye(2), widths={"re_margin": 1 / 16}), np.eye(2), np.eye(2, k=1) / 16
    draft = spelt(Hermitian(ball, ball).document())

    def covers(A, B, **keys):
        return bool(check(draft, expect=spelt(section(Sparse(A), Sparse(B))) | keys))

    assert covers(plain + skew + skew.T, plain)
    assert not covers(plain + skew, plain) and not covers(plain, plain + skew)
    assert covers(plain, plain, symbolic=True, hermitian=True)
    assert not covers(plain, plain, symbolic=True) and not covers(
        plain, plain, symbolic=True, hermitian=False
    )


def test_a_long_number_is_not_copied_for_each_of_its_places():
    n, bits = 200, 2**20
    matrix = {"n": n, "places": integers(range(n)), "im": " ".join([f"1p{bits}"] * n)}
    tracemalloc.start()
    verdict, peak = check(edited(DRAFT, {"matrix.A": matrix})), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "not Hermitian" in verdict.reason and peak < n * bits // 8 // 10


def test_other_places_sizes_and_kinds_are_not_the_expected_matrix():
    one, two = Sparse(np.diag([1, 0])), Sparse(np.eye(2))
    draft = spelt(Hermitian(one).document())
    for other in (np.diag([0, 1]), np.eye(2), np.diag([1, 0, 0])):
        assert not check(draft, expect=spelt(section(Sparse(other))))
    assert check(PENCIL, expect=spelt(section(two, two))) and not check(
        PENCIL, expect=spelt(section(two, one))
    )
    assert not check(PENCIL, expect=spelt(section(two))) and not check(draft, expect=spelt(section(one, one)))


def test_the_hash_depends_on_the_values_and_not_on_their_spelling():
    text = "sparse A 2\n0 1 2\n0 0 1/3\nre\n1p1 1 1\n"
    edits = {"matrix.A.places": "0 1 2 3", "matrix.A.re": "4/2 01 1 0", "matrix.A.im": "0 0 0 0/5"}
    for draft in (DRAFT, edited(DRAFT, edits)):
        assert check(edited(draft, {"matrix.A.norm": "2/6"})).sha256 == sha256(text.encode()).hexdigest()
    assert check(PENCIL).sha256 != check(spelt(Hermitian(Sparse(np.eye(2))).document())).sha256
