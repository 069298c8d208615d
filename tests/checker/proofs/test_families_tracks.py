"""The `track` claim about a family: Theorem F8."""

import numpy as np
import pytest

from certeig.checker import check

from .balls import nested
from .cases import assert_read_strictly, assert_told_apart, spoilt, twins
from .families import CIRCLE, about, box, cover, family, leaf, lines, polygon
from .spectra import diagonal, disc
from .writing import TINY, Integer, edited, spelt


def spectrum_of(*values):
    return nested(diagonal(*(disc(z, 1 / 4) for z in values)))


def indices(*values):
    return list(map(Integer, values))


def track(matrix, pieces, starts, first, ends=None, last=None, **stop):
    claim = {"type": "track", "starts": indices(*starts)} | (stop or {"ends": indices(*ends)})
    return about(matrix, claim, cover(pieces) | {"first": first} | ({"last": last} if last else {}))


def swapped(proof):
    """The same spectrum of a 2×2 diagonal matrix, in the other order."""
    flip, discs, blocks = np.eye(2)[::-1], proof["claim"]["discs"], proof["witness"]["blocks"]
    edits = {"claim.discs": discs[::-1], "witness.blocks": blocks[::-1]}
    return edited(proof, edits | {"claim.vectors": flip, "witness.inverse": flip})


# The eigenvalues go from 0 and 4 to 4 and 8. The second piece has them in the other order.
FLIP = np.eye(2)[::-1]
RISING = family(box((1, 3)), {0: np.diag([-2, 2]), 1: 2 * np.eye(2)})
HALVES = [0, leaf([1, 5], [1, 1]), leaf([7, 3], [1, 1], X=FLIP, W=FLIP)]
START = spectrum_of(0, 4)
WHOLE = track(RISING, HALVES, [0, 1], START, [1, 0], swapped(spectrum_of(4, 8)))
EARLY = track(RISING, [*HALVES[:2], None], [1], START, stop=2)
BENT = family(polygon(2), {0: np.diag([0, 4]), 1: np.diag([2, 6]), 2: np.diag([4, 8])})
CORNERS = track(BENT, HALVES[1:], [0], START, [0], spectrum_of(4, 8))

CONSTANT, STILL = family(box((1, 3)), {0: np.diag([0, 4])}), leaf([0, 4], [0, 0])
LOOP = track(CONSTANT | {"domain": CIRCLE}, [STILL] * 4, [1, 0], START, [1, 0])
LOOSE = track(CONSTANT, [leaf([0, 3], [0, 0])], [0], START, [0], START)
"""Its second disc reaches from 2 to 4."""
POINT = track(CONSTANT | {"domain": box((1, 1))}, [0, STILL, STILL], [0], START, [0], START)
STOPPED = track(CONSTANT, [STILL], [0], START, stop=2)
RADIUS = "witnesses.0.{}.claim.discs.{}.radius"


def crossing(*starts):
    return track(*lines([0, 0, 9], [1, -1, 0]), starts, spectrum_of(-1, 1, 9), starts, spectrum_of(1, -1, 9))


def from_a_cluster(start):
    first = nested(diagonal(disc(0, 1, 2), disc(9, 1)))
    return track(*lines([0, 0, 9]), [start], first, stop=0)


CASES = {
    "other ends": spoilt(WHOLE, {"claims.0.ends": indices(0, 1)}),
    "a false first spectrum": spoilt(WHOLE, {"witnesses.0.first.claim.discs.0.re": 1 / 2}),
    "a false last spectrum": spoilt(WHOLE, {"witnesses.0.last.claim.discs.0.re": 8.5}),
    "a polygon": spoilt(CORNERS, {"claims.0.ends": indices(1)}),
    "no track": spoilt(STOPPED, {"claims.0.starts": []}),
    "one track twice": spoilt(STOPPED, {"claims.0.starts": indices(0, 0)}),
    "a negative start": spoilt(STOPPED, {"claims.0.starts": indices(-1)}),
    "a start too high": spoilt(STOPPED, {"claims.0.starts": indices(2)}),
    "a start in a cluster": twins(from_a_cluster(1), from_a_cluster(0)),
    "a stop past the pieces": spoilt(EARLY, {"claims.0.stop": 2 + TINY}),
    "a stop at the start": spoilt(STOPPED, {"claims.0.stop": 1}),
    "a stop at the end": spoilt(STOPPED, {"claims.0.stop": 3}),
    "a gap without a stop": spoilt(POINT, {"witnesses.0.pieces.2": None}),
    "a piece after a gap": spoilt(
        STOPPED, {"witnesses.0.pieces": cover([0, STILL, 0, None, STILL])["pieces"]}
    ),
    "a stop and a last spectrum": spoilt(STOPPED, {"witnesses.0.last": START}),
    "a loop and a last spectrum": spoilt(LOOP, {"witnesses.0.last": START}),
    "a stop on a circle": twins(
        track(LOOP["matrix"], [STILL, *[None] * 3], [0], START, stop=1), edited(LOOP, {"claims.0.stop": 1})
    ),
    "two parameters": spoilt(STOPPED, {"matrix": family(box((1, 3), (0, 1)), {(0, 0): np.diag([0, 4])})}),
    "a crossing": twins(crossing(2), crossing(2, 0)),
    "a start that meets two discs": twins(
        *(edited(LOOSE, {RADIUS.format("first", 0): r}) for r in (1.99, 2))
    ),
    "an end that meets two discs": twins(
        *(
            edited(
                LOOSE,
                {
                    "claims.0.starts": indices(1),
                    "claims.0.ends": indices(0),
                    "witnesses.0.last": swapped(START),
                    RADIUS.format("last", 1): r,
                },
            )
            for r in (1.99, 2)
        )
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    assert_told_apart(CASES[name])


def test_reading():
    assert_read_strictly(LOOSE)


def test_only_a_whole_circle_is_a_loop():
    assert check(spelt(LOOP)).proved[-1].endswith("Track i ends where track p[i] starts, for p = [0, 1].")
    assert "loop" not in str(check(spelt(LOOSE)))
    sentences = check(spelt(EARLY)).proved
    assert "from t = 1 to t = 2. That took 1 piece." in sentences[-2]
    assert sentences[-1].startswith("Track 0 starts in the disc with centre about 4 + 0i")
    assert "That took 2 pieces." in str(check(spelt(WHOLE)))
