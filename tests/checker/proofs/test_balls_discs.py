"""The `gershgorin` witness and the `refinement` claim: B5 and B6 of proofs/balls.md."""

from fractions import Fraction
from math import isqrt

import numpy as np
import pytest
from numpy.linalg import inv, norm

from certeig.checker import check, forms, gershgorin

from .balls import COUNT, one_cluster, rough_ball, similarity, statement
from .cases import (
    assert_read_strictly,
    assert_roundings_are_safe,
    assert_told_apart,
    at_least,
    greatest,
    least,
    spoilt,
    twins,
)
from .spectra import diagonal, disc, quotient
from .writing import TINY, Ball, Integer, column, document, edited, followed, noise, point, spelt

SIMILARITY, DISCS, PROOFS = COUNT + "gershgorin.", "claims.1.discs.", "witnesses.1.discs."
CENTRES = column(-3 + 2j, -3.125 + 2.125j, 2 - 1j)
X = (np.eye(3) + noise(1, 1 / 4, 3)) * [1, 1.25, 0.75]
MIDPOINT, FACTOR = X * CENTRES.T @ inv(X) + noise(2, 1 / 128, 3), 2 * np.eye(3) + noise(3, 1 / 4, 3)
A, BA, B = (
    rough_ball(MIDPOINT, 1 / 256),
    rough_ball(FACTOR @ MIDPOINT, 1 / 256),
    rough_ball(FACTOR, 1 / 512, 4),
)


def counted(A, B=None):
    """Two discs lie to the left of the line, until it comes too near to the third."""
    witness, G = similarity(A, B, X, CENTRES)
    count = {"count": {"gershgorin": witness | {"vectors": X}}}
    draft = statement("count", 2, count, A, B, shape="half_plane", side="left", at=0)
    return draft, greatest(draft, "claims.0.region.at", 2 - G[2].sum())


def plain(values, grid=-3):
    """For a diagonal matrix, every entry of G is n·2^grid."""
    return {"inverse": np.eye(len(values)), "centres": column(*values), "grid": grid}


def positive(values, inverse):
    witness = plain(values) | {"vectors": np.eye(len(values)), "inverse": np.diag(inverse)}
    count = {"count": {"gershgorin": witness}}
    return statement("all_in", True, count, np.diag(values), shape="half_plane", side="right", at=0)


def finer(z, radius, count=1, **fields):
    return point(z) | {"radius": radius, "count": count, "real": False, "vector_radius": 9} | fields


def refined(base, discs, witness, X, shift=2):
    proofs = [{"shift": Integer(shift)}] * len(discs)
    return followed(base, {"type": "refinement", "discs": discs, "vectors": X}, witness | {"discs": proofs})


WITNESS, G = similarity(A, None, X, CENTRES)
PAIR_CENTRE, PAIR_RADIUS, TAU = -3.0625 + 2j, 1 / 2, 1 / 4
ROUGH = refined(one_cluster(A), [finer(PAIR_CENTRE, PAIR_RADIUS, 2), finer(2 - 1j, 1 / 4)], WITNESS, X)
DISTANCES = abs(CENTRES[:, 0] - PAIR_CENTRE)
LOADS = G[:, :2].sum(axis=1) + TAU * G[:, 2]
LAST_LOADS = G[:, 2] + TAU * G[:, :2].sum(axis=1)


def exact(values, discs, grid=-3, shift=2, B=None):
    operator = {"operator": quotient(np.diag(values), B)} if B else {}
    witness = plain(values, grid) | ({"b_grid": -20} if B else {})
    return refined(
        one_cluster(Ball(np.diag(values)), B, **operator), discs, witness, np.eye(len(values)), shift
    )


def kept(first, index=0):
    """The spectrum's first disc stays, and its second is refined."""
    base = diagonal(disc(0, 1 / 4, real=True), disc(8, 2))
    draft = refined(base, [first, finer(8, 1)], plain([0, 8]), np.eye(2))
    return edited(draft, {DISCS + "0.vector_radius": ..., PROOFS + "0": {"kept": index}})


def then_all_in(draft, radius):
    claim = statement("all_in", True, {}, A, shape="disc", re=0, im=0, radius=radius)["claims"][0]
    return followed(draft, claim, {})


def real(draft):
    return edited(draft, {DISCS + "0.real": True})


MATRIX, MATRIX_EDGE = counted(A)
PENCIL, PENCIL_EDGE = counted(BA, B)
TWO, KEPT = exact([0, 8], [finer(0, 1), finer(8, 1)]), kept(finer(0, 1 / 4, real=True))
FAINT = exact([0, 8], [finer(0, 1), finer(8, 1)], grid=-100)
ONE, EMPTY = exact([2], [finer(2, 1)]), np.zeros((0, 0))
NOTHING = document({"type": "spectrum", "discs": [], "vectors": EMPTY}, {}, EMPTY)
NOTHING["witnesses"] = [{"operator": {"grid": 0}, "inverse": EMPTY, "blocks": []}]
NO_SIMILARITY = {"inverse": EMPTY, "centres": EMPTY, "grid": 0}
BOUNDS = {
    "a disc of a pencil": PENCIL_EDGE,
    "the vectors of one column": least(
        ROUGH,
        DISCS + "1.vector_radius",
        LAST_LOADS[:2] / (abs(CENTRES[:2, 0] - CENTRES[2]) - 1 / 4) @ norm(X, axis=0)[:2],
    ),
}
CASES = BOUNDS | {
    "a disc of a matrix": MATRIX_EDGE,
    "a wrong count": spoilt(MATRIX, {"claims.0.value": 1}),
    "two discs outside": spoilt(
        edited(MATRIX, {"claims.0.region.side": "right", "claims.0.value": 1}), {"claims.0.value": 2}
    ),
    "a b_grid for one matrix": spoilt(MATRIX, {SIMILARITY + "b_grid": 0}),
    "κ of 1": twins(positive([1, 2], [1, 1]), positive([1, 2], [1, 0])),
    "κ of 2": twins(positive([1, 2], [1, 1]), positive([1, 2], [1, -1])),
    "a count for no matrix": twins(
        NOTHING,
        statement(
            "count", 0, {"count": {"gershgorin": NO_SIMILARITY | {"vectors": EMPTY}}}, EMPTY, shape="interval"
        ),
    ),
    "the least radius of a pair": least(ROUGH, DISCS + "0.radius", max((DISTANCES + LOADS)[:2])),
    "the greatest radius of a pair": greatest(
        edited(ROUGH, {DISCS + "1.radius": 1.125 * LAST_LOADS[2]}),
        DISCS + "0.radius",
        DISTANCES[2] - LOADS[2] / TAU,
    ),
    "the vectors of a pair": least(
        ROUGH, DISCS + "0.vector_radius", LOADS[2] / (DISTANCES[2] - PAIR_RADIUS) * norm(X[:, 2])
    ),
    # The load is (1 + 1/4)·2⁻⁹⁹, and the gap is 7.
    "a z that is far below τ": spoilt(FAINT, {DISCS + "0.vector_radius": Fraction(5, 28 * 2**99) - TINY}),
    "τ above 1": twins(*(exact([2], [finer(2, 1)], shift=shift) for shift in (0, -1))),
    "discs that overlap": twins(*(exact([0, 8], [finer(0, 4), finer(8, r)]) for r in (4 - TINY, 4))),
    "an eigenvalue left out": twins(TWO, exact([0, 8], [finer(0, 1)])),
    "a disc with no eigenvalue": twins(ONE, exact([2], [finer(2, 1), finer(9, 1, 0)])),
    "a refinement for no matrix": twins(NOTHING, refined(NOTHING, [], NO_SIMILARITY, EMPTY)),
    "no spectrum": spoilt(ONE, {"claims.0": ..., "witnesses.0": ...}),
    "a real disc off the axis": twins(real(ONE), real(exact([2], [finer(2 + 0.25j, 1)]))),
    "a real disc of two": spoilt(exact([0, 0], [finer(0, 1, 2)]), {DISCS + "0.real": True}),
    "a real disc of a ball with a norm": spoilt(real(ONE), {"matrix.A": Ball([[2]], norm=TINY)}),
    "a real disc with a complex B": twins(
        *(real(exact([2], [finer(2, 1)], B=Ball([[b]]))) for b in (1, 1 + 2.0**-20 * 1j))
    ),
    "a kept disc that shrinks": spoilt(KEPT, {DISCS + "0.radius": Fraction(1, 4) - TINY}),
    "a kept disc before the first": twins(KEPT, kept(finer(0, 1 / 4, real=True), -2)),
    "a kept disc after the last": twins(KEPT, kept(finer(0, 1 / 4, real=True), 2)),
    "a kept disc with vectors": spoilt(KEPT, {DISCS + "0.vector_radius": 9}),
    "a statement on the finer discs": at_least(
        edited(then_all_in(KEPT, 9), {"claims.2.region.closed": True}), "claims.2.region.radius", 9
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


@pytest.mark.parametrize("name", BOUNDS)
def test_roundings(name):
    assert_roundings_are_safe(BOUNDS[name], gershgorin, forms)


def test_a_disc_that_is_too_small_by_next_to_nothing():
    """The distance is √2, and the load is 1/8."""
    short = Fraction(isqrt(2 << 2000), 2**1000) + Fraction(1, 8)
    assert_told_apart(twins(*(exact([2], [finer(3 + 1j, r)]) for r in (short + Fraction(1, 2**60), short))))


def test_a_gap_that_is_too_small_by_next_to_nothing():
    """The load of 5/16 needs a gap above 5/4. Rounding the centre and the radius must not give that."""

    def accepts(centre, radius):
        return bool(check(spelt(exact([0, 8], [finer(centre, radius), finer(8, 1 / 2)]))))

    assert accepts(0, Fraction(27, 4) - Fraction(1, 2**60))
    for bits in range(100, 300, 6):
        step = Fraction(1, 2**bits)
        assert not accepts(step * 255 / 256, Fraction(27, 4) - step * 254 / 256)


@pytest.mark.parametrize("draft", [PENCIL, KEPT], ids=["count", "refinement"])
def test_format(draft):
    assert_read_strictly(draft)


def test_the_verdict_measures_a_vector_radius_by_the_shortest_vector():
    scaled = {"claims.1.vectors": np.diag([4, 1 / 2]), "witnesses.1.inverse": np.diag([1 / 4, 2])}
    verdict = check(spelt(edited(exact([0, 0], [finer(0, 9, 2)]), scaled)))
    assert "at most about 18 times a vector's length" in str(verdict)
