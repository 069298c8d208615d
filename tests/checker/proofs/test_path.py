"""The `path` claim: Theorems T2 to T5 of proofs/paths.md."""

from fractions import Fraction
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.linalg import eig, inv

from certeig.checker import check

from .cases import assert_read_strictly, assert_told_apart, edge, spoilt, twins
from .spectra import FINE, bordered, diagonal, disc, on_grid
from .writing import TINY, Ball, document, edited, followed, noise, point, row, spelt

LEG, TRACKS = "witnesses.0.segments.0.0.", "claims.0.tracks"


def fits(draft):
    """T2, and pW < p of T3 or T4, for each step of the only leg."""
    leg, ends = (
        draft["witnesses"][0]["segments"][0][0],
        [draft["matrix"]["A"], draft["claims"][0]["vertices"][1]],
    )
    unit, ends = 2.0 ** leg["scale"], [on_grid(ball, leg["grid"] + leg["scale"]) for ball in ends]
    n, stations, grid = len(ends[0].C), [], 2.0 ** leg["grid"]
    spreads = [grid * (np.ceil(end.radii / unit / grid) + 1) for end in ends]
    for node in leg["nodes"]:
        t, X, Y, values = node["t"], node["vectors"], node["inverse"], node["values"]
        C = ((1 - t) * ends[0].C + t * ends[1].C) / unit
        S = (1 - t) * spreads[0] + t * spreads[1]
        F = X if leg["rule"] == "all" else bordered(C - values * np.eye(n), X)
        stations.append(
            SimpleNamespace(C=C, S=S, X=X, Y=Y, U=Y[:, :n], F=F, values=values, R=C @ X - X * values)
        )
    for step, (a, b) in zip(leg["steps"], pairwise(stations), strict=True):
        U, S, X, R = (np.maximum(abs(vars(a)[key]), abs(vars(b)[key])) for key in "USXR")
        Q = (b.C - a.C) @ (b.X - a.X) - (b.X - a.X) * (b.values - a.values)
        G = (
            np.maximum(*(abs(np.eye(len(e.Y)) - e.Y @ e.F) for e in (a, b)))
            + abs((b.Y - a.Y) @ (b.F - a.F)) / 4
        )
        W = (U @ (R + S @ X) + np.maximum(abs(a.U @ Q), abs(b.U @ Q)) / 4) / step["radii"]
        if leg["rule"] == "one":
            W = np.hstack([U @ (step["radii"] * np.eye(n) + S), W])
        if not (step["weights"] @ (G + W) < step["weights"]).all():
            return False
    return True


def ends_of(leg, j):
    unit, places = 2.0 ** leg["scale"], ((leg["nodes"][k], leg["steps"][k]) for k in (0, -1))
    return [
        point(unit * node["values"][0, j]) | {"radius": unit * step["radii"].real[0, j]}
        for node, step in places
    ]


def path(first, last, leg):
    tracks = [ends_of(leg, j) for j in range(leg["nodes"][0]["values"].size)]
    claim = {
        "type": "path",
        "vertices": ["A", last if isinstance(last, Ball) else Ball(last)],
        "tracks": tracks,
    }
    return document(claim, {"segments": [[leg]]}, first)


START = np.diag([-2 + 1j, 1, 2 + 3j]) + noise(1, 0.49, 3)
FIRST = Ball(4 * START, abs(noise(2, 1 / 128, 3).real))
LAST = Ball(4 * (START + noise(3, 1 / 2, 3)), 0, abs(noise(4, 1 / 128, 3).real))


def rough_nodes(rule):
    nodes = []
    for seed, t in enumerate((0, 3 / 4, 1)):
        C = ((1 - t) * FIRST.mid + t * LAST.mid).astype(complex) / 4
        values, X = eig(C)
        order = np.argsort(values.real)
        values, X = values[None, order], X[:, order] / np.diag(X[:, order]) + noise(10 + seed, 1 / 128, 3)
        values, X = (values, X) if rule == "all" else (values[:, :1], X[:, :1])
        Y = inv(X if rule == "all" else bordered(C - values * np.eye(3), X))
        nodes.append(
            {"t": t, "values": values, "vectors": X, "inverse": Y + noise(20 + seed, 1 / 64, len(Y))}
        )
    return nodes


def radius(rule, k, j, inside, outside):
    """Where radius j of step k stops fitting."""
    nodes, weights = rough_nodes(rule), row(5, 6, 7) if rule == "all" else row(5, 6, 7, 4)

    def make(a):
        radii = np.full((2, 1, nodes[0]["values"].size), 1 / 4)
        radii[k, 0, j] = a
        steps = [{"radii": r, "weights": weights} for r in radii]
        return path(FIRST, LAST, {"rule": rule, "scale": 2, "grid": -10, "nodes": nodes, "steps": steps})

    return edge(make, fits, inside, outside)


def straight(before, after, radii, times=(0, 1), grid=FINE):
    """A diagonal matrix, whose eigenvalues move in straight lines."""
    identity, weights = np.eye(len(before)), np.ones((1, len(before)))
    nodes = [
        {"t": t, "values": (1 - t) * row(*before) + t * row(*after), "vectors": identity, "inverse": identity}
        for t in times
    ]
    steps = [{"radii": row(*radii), "weights": weights}] * (len(times) - 1)
    return path(
        np.diag(before),
        np.diag(after),
        {"rule": "all", "scale": 0, "grid": grid, "nodes": nodes, "steps": steps},
    )


def apart(before, after):
    """T3: two eigenvalues with these differences, whose least coefficient is 5²."""
    ends = [7 + 2j, 7 + 2j + before], [1 - 3j, 1 - 3j + after]
    return twins(*(edited(straight(*ends, (2, r)), {TRACKS + ".1": ...}) for r in (3 - 2.0**-40, 3)))


def joined(track, known=Fraction(1, 4)):
    """The leg starts in D(3 + 2i, 2), the spectrum has D(3 + 2i, `known`), and the track has its own disc."""
    plain = straight([3 + 2j], [4], [2])
    draft = followed(diagonal(disc(3 + 2j, known)), plain["claims"][0], plain["witnesses"][0])
    return edited(draft, {"claims.1.tracks.0.0": track})


def circle(z, radius):
    return point(z) | {"radius": radius}


TWO = straight([0, 4], [1, 6], [1, 1])
ONE = straight([0], [1], [1 / 4])
COLLIDING = edited(straight([0, 4], [4, 0], [1 / 4, 1 / 4], (0, 1 / 4)), {"claims.0.stop": 1 / 4})
COLLIDING = edited(COLLIDING, {TRACKS: [track[:1] for track in COLLIDING["claims"][0]["tracks"]]})
END = diagonal(disc(1, 1 / 16))
WITH_END = edited(
    ONE,
    {
        "witnesses.0.spectra": [None, {"claim": END["claims"][0], "witness": END["witnesses"][0]}],
        TRACKS + ".0.1.radius": 1 / 8,
    },
)
BACK = straight([1], [0], [1 / 4], (0, 1 / 2))["witnesses"][0]["segments"][0]
THERE_AND_BACK = edited(
    ONE,
    {
        "claims.0.vertices": ["A", Ball([[1]]), "A"],
        "claims.0.stop": 1 / 2,
        "witnesses.0.segments": [ONE["witnesses"][0]["segments"][0], BACK],
    },
)
ONWARD = straight([1], [3], [1 / 4])
THREE = edited(
    ONE,
    {
        "claims.0.vertices": ["A", Ball([[1]]), Ball([[3]])],
        TRACKS: [[circle(z, 1 / 4) for z in (0, 1, 3)]],
        "witnesses.0.segments": [draft["witnesses"][0]["segments"][0] for draft in (ONE, ONWARD)],
    },
)
SHORT = straight([0], [1], [1 / 4], (0, 1 / 2))
HALVES = straight([0], [1], [1 / 4], (0, 1 / 2, 1))
CASES = {
    **{
        f"all pairs, least radius {j} of step {k}": radius("all", k, j, 1 / 4, 1e-4)
        for k in (0, 1)
        for j in (0, 2)
    },
    **{f"one pair, least radius of step {k}": radius("one", k, 0, 1 / 4, 1e-4) for k in (0, 1)},
    "one pair, greatest radius": radius("one", 0, 0, 1 / 4, 9),
    "a radius that equals the spread": twins(
        *(straight([0], [1], [a], grid=-2) for a in (1 / 4 + 2.0**-50, 1 / 4))
    ),
    "discs that touch at the start": apart(3 + 4j, 6 + 8j),
    "discs that touch at the end": apart(6 + 8j, 3 + 4j),
    "discs that may touch on the way": apart(7 + 1j, 2 + 11j),
    "eigenvalues that collide": twins(COLLIDING, straight([0, 4], [4, 0], [1 / 4, 1 / 4])),
    "a stop past the leg": spoilt(COLLIDING, {"claims.0.stop": Fraction(1, 4) + TINY}),
    "a disc past the stop": spoilt(COLLIDING, {TRACKS + ".0": [circle(0, 1 / 4), circle(9, 1 / 4)]}),
    "a stop at 0": spoilt(COLLIDING, {"claims.0.stop": 0}),
    "a stop at 1": spoilt(ONE, {"claims.0.stop": 1}),
    "a leg that ends early": twins(ONE, SHORT),
    "one of two legs ends early": twins(
        ONE,
        edited(
            SHORT, {"witnesses.0.segments.0": [d["witnesses"][0]["segments"][0][0] for d in (SHORT, ONE)]}
        ),
    ),
    "a stop on an earlier segment": spoilt(
        THERE_AND_BACK, {"witnesses.0.segments.0": SHORT["witnesses"][0]["segments"][0]}
    ),
    "a leg that starts late": twins(HALVES, straight([0], [1], [1 / 4], (1 / 2, 1))),
    "a leg that goes too far": twins(HALVES, straight([0], [1], [1 / 4], (0, 5 / 4))),
    "a leg that stands still": twins(HALVES, straight([0], [1], [1 / 4], (0, 0, 1))),
    "a leg without steps": spoilt(ONE, {LEG + "steps": [], LEG + "nodes.1": ...}),
    "a time that is not dyadic": spoilt(HALVES, {LEG + "nodes.1.t": Fraction(1, 2) + TINY / 3}),
    "a radius of 0": spoilt(HALVES, {LEG + "steps.1.radii": row(0)}),
    "a negative radius": twins(
        TWO,
        edited(straight([0, 4], [1, 6], [1, 1], (0, 1 / 4, 1 / 2, 1)), {LEG + "steps.1.radii": row(1, -1)}),
    ),
    "a complex weight": spoilt(ONE, {LEG + "steps.0.weights": row(1 + 1j)}),
    "one eigenvalue on two tracks": spoilt(TWO, {TRACKS + ".1": TWO["claims"][0]["tracks"][0]}),
    "tracks that swap": spoilt(TWO, {TRACKS + ".0.1": circle(6, 1), TRACKS + ".1.1": circle(1, 1)}),
    "a start with no eigenvalue": spoilt(ONE, {TRACKS + ".0.0": circle(1 / 8, 1 / 16)}),
    "a false end of the second segment": spoilt(THREE, {TRACKS + ".0.2": circle(1, 1 / 4)}),
    "no tracks": spoilt(ONE, {TRACKS: []}),
    "a start that leaves the leg's disc": twins(
        *(joined(circle(3.375 + 2.5j, r)) for r in (Fraction(11, 8), Fraction(11, 8) + TINY))
    ),
    "a start that leaves the spectrum's disc": twins(
        *(joined(circle(2.625 + 1.5j, r)) for r in (Fraction(7, 8), Fraction(7, 8) - TINY))
    ),
    "a start inside the spectrum's disc": twins(
        joined(circle(3 + 2j, 1 / 4)), joined(circle(3.125 + 2j, 1 / 16))
    ),
    "a start that touches the leg's disc on the right": twins(
        *(joined(circle(3.5 + 2j, r)) for r in (Fraction(3, 2), Fraction(3, 2) + TINY))
    ),
    "a start far larger than the leg's disc": twins(joined(circle(3 + 2j, 1)), joined(circle(4 + 2j, 3))),
    "an end with a false spectrum": spoilt(
        WITH_END, {"witnesses.0.spectra.1.claim.discs.0.re": 1.125, TRACKS + ".0.1": circle(1.125, 1 / 16)}
    ),
    "a spectrum for A": spoilt(
        WITH_END,
        {
            "witnesses.0.spectra.0": {
                key: diagonal(disc(0, 1))[key + s][0] for key, s in (("claim", "s"), ("witness", "es"))
            }
        },
    ),
    "a path that avoids A": spoilt(ONE, {"claims.0.vertices.0": Ball([[0]])}),
    "one vertex": spoilt(
        ONE, {"claims.0.vertices": ["A"], TRACKS: [[circle(9, 1)]], "witnesses.0.segments": []}
    ),
    "a vertex of another size": spoilt(ONE, {"claims.0.vertices.1": Ball(np.eye(2))}),
    "a pencil": spoilt(ONE, {"matrix.B": Ball([[2]])}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


def test_format():
    assert_read_strictly(WITH_END, "witnesses.0.segments.0")
    good, _ = CASES["one pair, greatest radius"]()
    assert_told_apart(lambda: (good, edited(good, {LEG + "rule": "unknown"})))


def test_a_rejection_names_the_disc_that_does_not_join():
    assert check(spelt(edited(THREE, {TRACKS + ".0.2.re": 4}))).reason.startswith("claims[0].tracks[0][2]: ")
