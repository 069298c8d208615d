"""The `statement` claim and its regions: Theorems T1 and T2 of proofs/statements.md, at exact thresholds."""

from fractions import Fraction

import numpy as np
import pytest

from certeig.checker import check

from .cases import assert_read_strictly, assert_told_apart, at_least, at_most, spoilt, twins
from .spectra import diagonal, disc
from .writing import TINY, edited, followed, point, spelt


def statement(discs, name, value, members="all", **region):
    claim = {"type": "statement", "name": name, "members": members, "value": value}
    return followed(diagonal(*discs), claim | ({"region": {"closed": True} | region} if region else {}), {})


def circle(z, radius=1):
    return {"shape": "disc", "radius": radius} | point(z)


def half_plane(side, at=0):
    return {"shape": "half_plane", "side": side, "at": at}


ROUND, FLAT = disc(7 + 3j, 2), disc(7, 2, real=True)
INTERVAL = {"shape": "interval"}

# The piece and the region; the key that moves its boundary; the values at which the boundary touches the
# piece from around it and from outside it; and the direction in which the region grows.
BOUNDARIES = {
    "disc and disc": (ROUND, circle(4 - 1j), "radius", 7, 3, 1),
    "segment and disc, beyond its left end": (FLAT, circle(0 + 12j), "radius", 15, 13, 1),
    "segment and disc, beyond its right end": (FLAT, circle(14 + 12j), "radius", 15, 13, 1),
    "segment and disc, above it": (FLAT, circle(6 + 4j), "radius", 5, 4, 1),
    "disc and left": (ROUND, half_plane("left"), "at", 9, 5, 1),
    "disc and right": (ROUND, half_plane("right"), "at", 5, 9, -1),
    "disc and lower": (ROUND, half_plane("lower"), "at", 5, 1, 1),
    "disc and upper": (ROUND, half_plane("upper"), "at", 1, 5, -1),
    "segment and left": (FLAT, half_plane("left"), "at", 9, 5, 1),
    "segment and upper": (FLAT, half_plane("upper"), "at", 0, 0, -1),
    "segment and high end": (FLAT, INTERVAL, "high", 9, 5, 1),
    "segment and low end": (FLAT, INTERVAL, "low", 5, 9, -1),
}


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("name", BOUNDARIES)
def test_a_piece_is_inside_or_outside_exactly_as_far_as_the_boundary(name, closed):
    piece, region, key, around, outside, growth = BOUNDARIES[name]

    def proves(inside, position):
        fields = region | {key: position, "closed": closed}
        return bool(check(spelt(statement([piece], "all_in", inside, **fields))))

    steps = -growth * TINY, 0, growth * TINY
    assert [proves(True, around + step) for step in steps] == [False, closed, True]
    assert [proves(False, outside + step) for step in steps] == [True, not closed, False]


def span(name, discs, **region):
    return statement(discs, name, {"low": -99, "high": 99}, **region)


def inertia(discs, positive, negative, zero):
    return statement(
        discs, "inertia", {"positive": positive, "negative": negative, "zero": zero}, "hermitian"
    )


THREE = [disc(3 + 4j, 1, 2), disc(-5 - 12j, 2), disc(9 + 12j, 3)]
LOW, HIGH = "claims.1.value.low", "claims.1.value.high"
COUNT = statement(THREE, "count", 3, **half_plane("right"))
RIGHT, LEFT = (
    statement(THREE, "all_in", inside, **half_plane("right", at)) for inside, at in ((True, -9), (False, 0))
)
GAP = span("gap", THREE, **circle(3 + 4j, 2))  # The nearest centres are 10 apart.
SIGNS = [disc(-4, 1), disc(3, 1, 2), disc(6, 1)]
ZERO = {"disc": 0, "power": 1, "basis": np.eye(1), "pivots": [0]}
SINGULAR = edited(inertia([disc(0, 0)], 0, 0, 1), {"witnesses.0.kernels": [ZERO]})
POINT = edited(span("spectral_radius", [disc(0, 0)]), {"witnesses.0.kernels": [ZERO]})
KERNELS = [
    {"disc": 0, "power": 1, "basis": np.eye(4, 2), "pivots": [0, 1]},
    {"disc": 1, "power": 1, "basis": np.eye(4, 1, -2), "pivots": [2]},
]
TWO_ZEROS = edited(
    inertia([disc(0, 0, 2), disc(-1, 0), disc(-3, 1)], 0, 2, 2), {"witnesses.0.kernels": KERNELS}
)
ORDERED = statement(
    SIGNS[::-1], "ordered", [{"low": c - 1, "high": c + 1} for c in (-4, 3, 3, 6)], "hermitian"
)
CASES = {
    "a count": spoilt(COUNT, {"claims.1.value": 2}),
    "a count with a disc on the boundary": spoilt(
        COUNT, {"claims.1.region.at": Fraction(5, 2), "claims.1.value": 1}
    ),
    "all are inside": spoilt(RIGHT, {"claims.1.region.at": 0}),
    "one is outside": spoilt(LEFT, {"claims.1.region.at": -9}),
    "a disc inside a smaller one": twins(
        *(statement([ROUND], "all_in", True, **circle(7 + 3j, r)) for r in (2, 1))
    ),
    "a region with a negative radius": twins(
        *(statement([FLAT], "all_in", True, **circle(7, r)) for r in (2, -2))
    ),
    "a disc on the real axis": twins(
        *(statement([p], "all_in", True, **INTERVAL) for p in (FLAT, disc(7, 2)))
    ),
    "a disc that touches the real axis": twins(
        *(statement([disc(7 - 3j, r)], "all_in", False, **INTERVAL) for r in (3 - TINY, 3))
    ),
    "abscissa, from below": at_most(span("spectral_abscissa", THREE), LOW, 6),
    "abscissa, from above": at_least(span("spectral_abscissa", THREE), HIGH, 12),
    "radius, from below": at_most(span("spectral_radius", THREE), LOW, 12),
    "radius, from above": at_least(span("spectral_radius", THREE), HIGH, 18),
    "radius, from below at 0": at_most(span("spectral_radius", [disc(1, 2)]), LOW, 0),
    "radius, from above at 0": at_least(POINT, HIGH, 0),
    "gap, from below": at_most(GAP, LOW, 6),
    "gap, from above": at_least(GAP, HIGH, 14),
    "gap, negative": spoilt(GAP, {HIGH: -99}),
    "inertia": twins(inertia(SIGNS, 3, 1, 0), inertia(SIGNS, 2, 2, 0)),
    "two zeros": spoilt(TWO_ZEROS, {"claims.1.value.zero": 1}),
    "a sign left out": twins(inertia([disc(1, 0.5)], 1, 0, 0), inertia([disc(1, 1)], 0, 0, 0)),
    "positive, touching 0": twins(*(inertia([disc(1, r)], 1, 0, 0) for r in (1 - TINY, 1))),
    "negative, touching 0": twins(*(inertia([disc(-1, r)], 0, 1, 0) for r in (1 - TINY, 1))),
    "zero, within a radius": twins(SINGULAR, inertia([disc(0, 1)], 0, 0, 1)),
    "zero, on the rim": twins(SINGULAR, inertia([disc(1, 1)], 0, 0, 1)),
    "inertia of members that are not Hermitian": twins(
        inertia([disc(3, 1)], 1, 0, 0),
        edited(inertia([disc(3 + 1j, 1)], 1, 0, 0), {"claims.1.members": "all"}),
    ),
    "i is Hermitian": twins(inertia([disc(3, 1)], 1, 0, 0), inertia([disc(3 + 1j, 1)], 1, 0, 0)),
    "ordered, from below": at_most(ORDERED, "claims.1.value.2.low", 2),
    "ordered, from above": at_least(ORDERED, "claims.1.value.0.high", -3),
    "no spectrum": spoilt(COUNT, {"claims.0": ..., "witnesses.0": ...}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


FORMATS = {
    "half-plane": statement([ROUND], "count", 1, **half_plane("right")),
    "interval": statement([FLAT], "count", 1, **INTERVAL),
    "gap": GAP,
    "inertia": SINGULAR,
    "ordered": ORDERED,
}


@pytest.mark.parametrize("name", FORMATS)
def test_format(name):
    assert_read_strictly(FORMATS[name])
