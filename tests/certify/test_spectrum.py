"""What a finished proof claims of each disc (S6 to S8, and S10)."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from certeig.certify.blocks import Assembly, Basis, Blocks, Piece
from certeig.certify.columns import Doubles
from certeig.certify.discs import Bounds
from certeig.certify.exact import Kernel
from certeig.certify.operator import Subject
from certeig.certify.spectrum import ExactFacts, SpectrumProof, empty_proof

from .by_hand import ball, columns, dyadic, matrix, panel

REAL, COMPLEX, HERMITIAN, BALL = [[0, 1], [2, 0]], [[1j]], [[0, 1j], [-1j, 0]], [[ball(0, 1)]]
RADICAL = ExactFacts(radical=dyadic([0, 1]))


def kernel(re, im=0):
    return Kernel((Fraction(re), Fraction(im)), 1, dyadic(1), [0])


def proof(centres, sizes=None, rows=REAL, facts=None, **changes):
    usual = Bounds(2, 1, 0.5, 1000, 0.25, 9, 2.0**-20, True)._replace(**changes)
    bounds = Bounds(*(np.broadcast_to(value, len(centres)) * 1 for value in usual))
    bounds = bounds._replace(radius=bounds.radius * 1.0)
    basis, sizes = Basis(None, None, dyadic(centres), {}), np.array(sizes or [1] * len(centres))
    return SpectrumProof(Subject(matrix(rows), None, 0), sizes, bounds, basis, facts=facts or ExactFacts())


@pytest.mark.parametrize(
    ("centre", "count", "options", "claim"),
    [
        (8, 1, {}, (8, 1, "simple", True, 9)),
        (8, 1, {"facts": RADICAL}, (8, 1, "simple", True, 9)),
        (8, 1, {"simple": False}, (8, 1, "cluster", True, None)),
        (8 + 1j, 1, {}, (8, 1, "simple", False, 9)),
        (8, 1, {"rows": COMPLEX}, (8, 1, "simple", False, 9)),
        (8, 2, {}, (8, 1, "cluster", False, None)),
        (8, 2, {"rows": HERMITIAN}, (8, 1, "cluster", True, None)),
        (8, 2, {"facts": RADICAL}, (8, 0.5, "multiple", True, None)),
        (
            8,
            2,
            {"facts": ExactFacts(kernels={0: kernel(7)}), "rows": COMPLEX},
            (7, 0, "multiple", True, None),
        ),
        (8, 2, {"facts": ExactFacts(kernels={0: kernel(7, 1)})}, (7, 0, "multiple", False, None)),
    ],
)
def test_the_claim_of_a_disc(centre, count, options, claim):
    (disc,) = proof([centre], [count], **options).discs
    assert (disc.re, disc.radius, disc.kind, disc.real, disc.mu) == claim
    assert (disc.count, disc.vector_radius) == (count, 0.25)


def test_a_kernel_counts_only_inside_its_disc():
    kernels = dict(enumerate([kernel(4, 6), kernel(4, 6.01), kernel(-2.01, -2), kernel(-2, -2)]))
    kept = ExactFacts(kernels=kernels).within(dyadic([1 + 2j] * 4), np.full(4, 5.0))
    assert list(kept.kernels) == [0, 3]


def test_columns_follow_the_order_of_the_discs():
    assert proof([90, 10, 50], [2, 3, 1]).columns.tolist() == [2, 3, 4, 5, 0, 1]


@pytest.mark.parametrize(
    ("options", "freedom"),
    [
        ({}, 4),
        ({"basin": 2.0**-9, "simple": False}, 4),
        ({"basin": 2.0**-10}, 2.0**-9),
        ({"nearest": 64}, 2.0**-9),
        ({"nearest": [1000, 5.5]}, 4),
        ({"nearest": [1000, 5]}, 2.0**-9),
        ({"rows": BALL}, 2.0**-9),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_centre_moves_no_farther_than_s10_allows_and_the_radius_pays(options, freedom, sign):
    for shift, moves in ((freedom, True), (freedom * 1.125, False)):
        found = proof([100 + sign * shift + 50j, 100], radius=[2, 1], **options)
        disc = next(disc for disc in found.discs if disc.block == 0)
        assert (disc.re, disc.radius) == ((100, 2 + shift) if moves else (100 + sign * shift, 2))


def test_ties_are_ordered_by_the_imaginary_part():
    found = proof([-101 - 9j, 100 + 9j, -1 + 9j, -100 + 9j, 1.5 - 9j, 101 - 9j], radius=[2, 1, 1, 1, 1, 2])
    places = [(re, im) for re in (-100, 0, 100) for im in (-9, 9)]
    assert [(disc.re, disc.im) for disc in found.discs] == places
    assert [disc.radius for disc in found.discs] == [3, 1, 2.5, 2, 3, 1]


def test_the_empty_proof():
    none = matrix([])
    assert empty_proof(none, None).discs == [] and empty_proof(none, None).subject.pencil is None
    assert empty_proof(none, none).subject.pencil is not None


def test_a_basis_is_given_in_doubles_only_as_promised():
    X, dX = np.array([[0.75, 0.5j], [0, 0.5], [0, 0]]), np.full((3, 2), 2.0**-18)

    def found(X=X, dX=dX, groups=(0, 1, 2), is_dyadic=False, is_split=False):
        part = panel(columns(X, X.T, [1, 2j], [0, 1], None, [False, True]))
        part = part if is_dyadic else replace(part, X=Doubles((X, dX)), Y=Doubles((X.T,)))
        parts = [part.take(np.arange(2) == k) for k in (0, 1)] if is_split else [part]
        subject, zero = Subject(matrix(np.eye(3).tolist()), None, 0), np.zeros(1)
        blocks = Blocks(
            Assembly(subject, [Piece(np.arange(3), parts, zero, zero)], zero, zero), np.array(groups)
        )
        return SpectrumProof(subject, blocks.sizes, None, blocks)

    doubles, basis = found().doubles, found().basis
    assert (doubles.X + doubles.dX == basis.X.to_floats()).all() and (basis.Y.to_floats() == doubles.Y).all()
    assert proof([1]).doubles is None and proof([1]).basis.offsets == {}
    for change in (
        {"X": X * [0.5, 1], "dX": dX / 4},
        {"dX": dX * [4, 1]},
        {"groups": (0, 2, 1)},
        {"groups": (0, 1, 1)},
        {"is_dyadic": True},
        {"is_split": True},
    ):
        assert found(**change).doubles is None
