"""The `lyapunov` witness and the `resolvent` claim: B4 and B9 of proofs/balls.md."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.linalg import norm

from certeig.checker import operator_witness, resolvent

from .balls import (
    COUNT,
    found,
    longest_basis,
    lyapunov,
    majorant,
    operator,
    room,
    rough_ball,
    rounded,
    statement,
)
from .cases import (
    assert_read_strictly,
    assert_roundings_are_safe,
    assert_told_apart,
    at_most,
    edge,
    greatest,
    least,
    spoilt,
    twins,
)
from .spectra import quotient
from .writing import TINY, Ball, column, document, edited, noise

FORM, GRID = COUNT + "lyapunov.", -10
A = rough_ball(np.diag([2 + 2j, -1 - 1j, -2 + 3j]) + noise(1, 1 / 16, 3), 1 / 256)
NEAR = rounded(A, GRID)
CIRCLE = {"shape": "disc", "re": Fraction(1, 3), "im": Fraction(6, 5), "radius": Fraction(16, 7)}


def half_plane(side, at=Fraction(1, 3)):
    return {"shape": "half_plane", "side": side, "at": at}


def count(region):
    witness, H = lyapunov(NEAR.C, majorant(NEAR.radii, NEAR.epsilon), region)
    return {"lyapunov": {"grid": GRID} | witness}, H


def counted(value, region):
    witness, H = count(region)
    return statement("count", value, {"count": witness}, A, **region), H


def pencil():
    """The least majorant for a quotient, whose error is all in the 2-norm."""
    B = rough_ball(2 * np.eye(3) + noise(2, 1 / 4, 3), 1 / 1024, 3)
    BA = rough_ball(B.mid.astype(complex) @ NEAR.C, 1 / 1024, 4)
    stand_in = quotient(BA, B, 1 / 1024, -12)
    near = operator(BA, B, stand_in)
    bounds = majorant(near.radii, near.delta + near.epsilon)
    witness = {"operator": stand_in} | lyapunov(near.C, bounds, half_plane("left"))[0]
    draft = statement("count", 2, {"count": {"lyapunov": witness}}, BA, B, **half_plane("left"))
    return edge(
        lambda x: edited(draft, {FORM + "majorant.left": x * bounds["left"]}),
        lambda d: np.prod(room(found(d, FORM + "majorant"), near.radii)) >= (near.delta + near.epsilon) ** 2,
        1,
        0,
    )


def largest(name, level_set, low, high):
    """The real parts are about −2, −1 and 2, and the moduli 1.4, 2.8 and 3.6."""
    witness = {"low": count(level_set(low))[0], "high": count(level_set(high))[0]}
    return statement(name, {"low": low, "high": high}, witness, A)


def abscissa(low, high):
    return largest("spectral_abscissa", lambda at: half_plane("left", at), low, high)


def radius(low, high):
    return largest("spectral_radius", lambda r: {"shape": "disc", "re": 0, "im": 0, "radius": r}, low, high)


def resolvent_claim(A, region, z, x, high, grid=GRID):
    near = rounded(A, grid)
    witness, _ = lyapunov(near.C, majorant(near.radii, near.epsilon + 1 / high), region)
    form = {"grid": grid} | {key: witness[key] for key in ("majorant", "half", "basis")}
    claim = {"type": "resolvent", "region": region | {"closed": True}, "value": {"low": 0, "high": high}}
    return document(claim, {"lyapunov": form, "re": z[0], "im": z[1], "vector": x}, A)


POINT = (CIRCLE["re"] + CIRCLE["radius"] * 12 / 13, CIRCLE["im"] + CIRCLE["radius"] * 5 / 13)
VECTOR = column(3, 0, 0) + noise(5, 1 / 2, 3, 1)
RESOLVENT, LOW, HIGH = (
    resolvent_claim(A, CIRCLE, POINT, VECTOR, 64),
    "claims.0.value.low",
    "claims.0.value.high",
)
UNIT_CIRCLE = {"shape": "disc", "re": 0, "im": 0, "radius": 1}
SCALAR = resolvent_claim(Ball([[4]]), UNIT_CIRCLE, (1, 0), column(2), 8, -3)


def lower_end():
    near, size = operator(A, None, {"grid": GRID}), norm(VECTOR)
    image = norm(complex(*POINT) * VECTOR - near.C @ VECTOR) + norm(near.radii @ abs(VECTOR))
    return greatest(RESOLVENT, LOW, size / (image + (near.delta + near.epsilon) * size))


def upper_end():
    t, s = room(found(RESOLVENT, "witnesses.0.lyapunov.majorant"), NEAR.radii)
    return least(RESOLVENT, HIGH, 1 / (np.sqrt(t * s) - NEAR.epsilon))


COUNTS = {
    side: counted(k, half_plane(side)) for side, k in (("left", 2), ("right", 1), ("lower", 1), ("upper", 2))
}
COUNTS["disc"] = counted(1, CIRCLE)
LEFT, PENCIL, LOWER_END = COUNTS["left"][0], pencil(), lower_end()
CASES = {
    **{
        f"the form for {name}": longest_basis(draft, FORM + "basis", H) for name, (draft, H) in COUNTS.items()
    },
    "the majorant of a pencil": PENCIL,
    "a wrong count": spoilt(LEFT, {"claims.0.value": 1}),
    "nothing inside": spoilt(LEFT, {FORM + "inside": ...}),
    "nothing outside": spoilt(LEFT, {FORM + "outside": ...}),
    "a form that is positive on a plane only": spoilt(
        LEFT, {FORM + "basis": found(LEFT, FORM + "basis")[:, :2]}
    ),
    "an interval": spoilt(LEFT, {"claims.0.region": {"shape": "interval", "closed": True}}),
    "the abscissa, from below": twins(abscissa(1, 3), abscissa(3, 3)),
    "the abscissa, from above": twins(abscissa(-3, 3), abscissa(1, 1)),
    "the radius, from below": twins(radius(2, 4), radius(4, 4)),
    "the radius, from above": twins(radius(1, 5), radius(2, 2)),
    "an end with no witness": spoilt(abscissa(1, 3), {"witnesses.0.low": ...}),
    "the resolvent, from below": LOWER_END,
    "the resolvent, from above": upper_end(),
    "the resolvent of a number": at_most(SCALAR, LOW, 1 / (3 + Fraction(1, 8))),
    "an upper end of 0": spoilt(SCALAR, {HIGH: 0}),
    "a negative upper end": spoilt(SCALAR, {HIGH: -8}),
    "a point off the circle": spoilt(RESOLVENT, {"witnesses.0.im": POINT[1] + TINY}),
    "a vector of 0": spoilt(SCALAR, {"witnesses.0.vector": column(0)}),
    "a form that proves nothing": spoilt(SCALAR, {"witnesses.0.lyapunov.half": column(0)}),
    "the resolvent on a line": twins(
        SCALAR, resolvent_claim(Ball([[4]]), half_plane("left"), (1, 0), column(2), 8)
    ),
    "the resolvent of a pencil": spoilt(SCALAR, {"matrix.B": Ball([[4]])}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


def test_roundings():
    assert_roundings_are_safe(LOWER_END, resolvent, operator_witness)
    assert_roundings_are_safe(PENCIL, operator_witness)


@pytest.mark.parametrize("draft", [LEFT, SCALAR], ids=["count", "resolvent"])
def test_format(draft):
    assert_read_strictly(draft)
