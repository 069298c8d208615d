"""A number that is short to write and long to use is paid for at each use."""

import numpy as np
import pytest

from certeig.checker import Limits, check

from .balls import one_cluster
from .spectra import diagonal, disc
from .test_balls_discs import exact, finer, positive
from .test_balls_norms import norm_claim
from .test_balls_signs import signs
from .test_path import straight
from .writing import Ball, edited, spelt

BITS = 2**15
DIVISION = 16 * (BITS // 64) ** 2
"""The work of one division of such numbers."""


def is_past_the_limit(certificate, divisions):
    return "--max-work" in check(certificate, limits=Limits(max_work=divisions * DIVISION)).reason


CLAIMS = {
    "spectrum": (diagonal(*(disc(k, 1 / 4) for k in range(8))), 1),
    "operator": (one_cluster(Ball([[1]])), 4),
    "signs": (signs(1, Ball([[1]]))[0], 8),
    "gershgorin": (positive([1], [1]), 8),
    "path": (straight([0], [1], [1 / 4]), 8),
}


@pytest.mark.parametrize("name", CLAIMS)
def test_a_long_norm(name):
    draft, times = CLAIMS[name]
    short = spelt(draft | {key: draft[key] * times for key in ("claims", "witnesses")})
    assert not is_past_the_limit(short, 8)
    assert is_past_the_limit(edited(short, {"matrix.A.norm": f"1p-{BITS}"}), 8)


def test_centres_far_from_a_disc():
    """The first disc, round 0, needs a long root for each of the others."""
    n = 12
    rows = [" ".join(f"{i:x}p{BITS}" if i == j else "0" for j in range(n)) for i in range(n)]
    edits = {"matrix.A.re": rows, "witnesses.1.centres.exponent": BITS}
    edits |= dict.fromkeys(["claims.0.discs.0.radius", "witnesses.0.blocks.0.reach"], f"1p{BITS + 9}")
    certificate = edited(spelt(exact(range(n), [finer(0, 1), finer(9, 1, n - 1)], grid=-20)), edits)
    assert is_past_the_limit(certificate, 2 * n)


def test_moduli_on_a_fine_grid():
    """The sums of its 4 rows cost under 40 divisions, and its 128 roots cost one each."""
    A = Ball(np.full((4, 32), 1 + 1j))
    assert is_past_the_limit(spelt(norm_claim(A, "matrix", "inf", {"grid": -9, "sum_grid": -BITS})), 128)
