"""Majorants, positive forms and the `signs` witness: B1 to B3 of proofs/balls.md."""

from fractions import Fraction

import numpy as np
import pytest

from certeig.checker import check, forms

from .balls import (
    COUNT,
    bases,
    clearing,
    found,
    longest_basis,
    majorant,
    room,
    rough_ball,
    rounded,
    star,
    statement,
)
from .cases import assert_read_strictly, assert_roundings_are_safe, assert_told_apart, edge, spoilt, twins
from .writing import TINY, Ball, column, edited, noise, spelt

SIGNS, GRID = COUNT + "signs.", -8
MAJORANT = SIGNS + "A.majorant"


def hermitian(diagonal, seed):
    return rough_ball(np.diag(diagonal) + noise(seed, 1 / 8, 3) + star(noise(seed, 1 / 8, 3)), 1 / 64, seed)


def part(ball):
    """The witness for one matrix, its C, and its m."""
    near = rounded(ball, GRID)
    bounds = majorant(near.radii, near.epsilon)
    return {"grid": GRID, "majorant": bounds}, near.C, np.diag((bounds["left"] + bounds["right"])[:, 0] / 2)


def signs(value, A, B=None, sign=1, name="count", **ends):
    """A statement on the interval with these ends, and the form for each of its bases."""
    witness, positive, C_B, m_B = {}, {}, np.eye(len(A.mid)), 0
    witness["A"], C_A, m_A = part(A)
    if B:
        witness["B"], C_B, m_B = part(B)
        positive["definite"] = sign * C_B - m_B
        witness |= {"sign": sign} | bases(**positive)
    for key, at in ends.items():
        H, m = sign * (C_A - float(at) * C_B), m_A + abs(float(at)) * m_B
        sides = {"above": clearing(at) * (H - m), "below": clearing(at) * (-H - m)}
        witness[key] = bases(**sides)
        positive |= {f"{key}.{side}": form for side, form in sides.items()}
    region = {} if name == "inertia" else {"shape": "interval", **ends}
    return statement(name, value, {"count": {"signs": witness}}, A, B, "hermitian", **region), positive


A, B = hermitian([-4, 1, 6], 1), hermitian([-2, -3, -1], 2)
ENDS = {"low": Fraction(-4, 3), "high": Fraction(8, 5)}
(MATRIX, MATRIX_FORMS), (PENCIL, PENCIL_FORMS) = signs(1, A, **ENDS), signs(1, A, B, -1, **ENDS)
AXIS, INERTIA = signs(3, A)[0], signs({"positive": 2, "negative": 1, "zero": 0}, A, name="inertia", low=0)[0]


def least_majorant(key, row):
    near, bound = rounded(A, GRID), found(AXIS, f"{MAJORANT}.{key}")

    def covers(draft):
        t, s = room(found(draft, MAJORANT), near.radii)
        return min(t, s) >= 0 and t * s >= near.epsilon**2

    return edge(
        lambda x: edited(AXIS, {f"{MAJORANT}.{key}": np.where(column(0, 1, 2) == row, x * bound, bound)}),
        covers,
        1,
        0,
    )


def without_radii(left):
    """ε is 2·2⁻⁴ + 1/8."""
    bounds = {MAJORANT + ".left": column(1, left), MAJORANT + ".right": column(1 / 2, 1)}
    return edited(signs(2, Ball(np.eye(2), norm=Fraction(1, 8)))[0], {SIGNS + "A.grid": -4} | bounds)


def all_in(holds, **ends):
    return signs(holds, A, name="all_in", **ends)[0]


SMALL, SCALAR = np.full((3, 1), 2.0**-30), signs(1, Ball([[1]]), low=0)[0]
BOUNDS = {f"row {i} of the {key} bound": least_majorant(key, i) for key, i in (("left", 0), ("right", 1))}
CASES = BOUNDS | {
    **{f"{key} of a matrix": longest_basis(MATRIX, SIGNS + key, H) for key, H in MATRIX_FORMS.items()},
    **{f"{key} of a pencil": longest_basis(PENCIL, SIGNS + key, H) for key, H in PENCIL_FORMS.items()},
    **{f"no basis {key}": spoilt(MATRIX, {SIGNS + key: ...}) for key in MATRIX_FORMS},
    "ts equals ε²": twins(without_radii(Fraction(1, 8)), without_radii(Fraction(1, 8) - TINY)),
    "t and s are both negative": spoilt(AXIS, {MAJORANT + ".left": SMALL, MAJORANT + ".right": SMALL}),
    "a weight of 0": spoilt(without_radii(1), {MAJORANT + ".left_weights": column(1, 0)}),
    "a complex weight": spoilt(without_radii(1), {MAJORANT + ".left_weights": column(1, 1 + 1j)}),
    "a basis of 0": spoilt(SCALAR, {SIGNS + "low.above": column(0)}),
    "a wrong count": spoilt(MATRIX, {"claims.0.value": 2}),
    "ends in the wrong order": spoilt(signs(0, A, low=3, high=-2)[0], {"claims.0.value": -1}),
    "only a high end": spoilt(signs(2, A, high=3)[0], {"claims.0.value": 3}),
    "all are inside": twins(all_in(True, low=-5, high=7), all_in(True, low=-4, high=7)),
    "one is outside": twins(all_in(False, low=-2, high=7), all_in(False, low=-5, high=7)),
    "a wrong inertia": spoilt(INERTIA, {"claims.0.value": {"positive": 1, "negative": 2, "zero": 0}}),
    "a sign left open": spoilt(INERTIA, {SIGNS + "low.below": ...}),
    "an indefinite B": twins(*(signs(3, A, hermitian([2, 3, x], 2))[0] for x in (1, -1))),
    "a sign of 2": twins(signs(3, A, B, -1)[0], signs(3, A, B, -2)[0]),
    "a B for one matrix": spoilt(AXIS, {SIGNS + "sign": 1}),
    "a half-plane": spoilt(
        AXIS, {"claims.0.region": {"shape": "half_plane", "side": "left", "at": 0, "closed": True}}
    ),
    "members that are not Hermitian": spoilt(MATRIX, {"claims.0.members": "all"}),
    "i is Hermitian": spoilt(SCALAR, {"matrix.A": Ball([[1 + 2.0**-20 * 1j]])}),
    "a midpoint that is not Hermitian": spoilt(
        PENCIL, {"matrix.B": rough_ball(B.mid + np.eye(3, k=1) / 2**20, 1 / 64, 2)}
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


def test_roundings():
    assert_roundings_are_safe(BOUNDS["row 0 of the left bound"], forms)


def test_format():
    assert_read_strictly(PENCIL)


def test_an_exact_matrix_is_covered_only_if_it_is_hermitian():
    for skew, covered in ((0, True), (2.0**-20, False)):
        expect = spelt({"A": Ball(A.mid + skew * np.eye(3, k=1))})
        assert bool(check(spelt(MATRIX), expect=expect)) == covered
