"""One step of the paper's rule, against one ball inversion of the same size and precision."""

from collections.abc import Iterator

import numpy as np
from flint import acb_mat

from certeig.arith.balls import precision
from certeig.arith.matrix import Matrix
from certeig.homotopy.starts import draw_omega, generator, psi
from certeig.limits import Run
from certeig.paper.path import FIRST_BITS
from certeig.paper.route import follow

from .harness import Row, best_time, gaussian

INVERSIONS = 200


def run() -> Iterator[Row]:
    for n in (8, 16):
        yield _row(n)


def _row(n: int) -> Row:
    # A short arc between dense matrices: its steps cost what those of a whole path do.
    start = psi(draw_omega(n, generator(n)))
    assert start.matrix.doubles is not None
    target = start.matrix.doubles + gaussian(n) / 32
    seconds, (end,) = best_time(lambda: follow(Matrix.from_doubles(target), start, run=Run()))
    if not np.abs(np.linalg.eigvals(target) - complex(end.zeta)).min() < 1e-10:
        raise AssertionError("the path did not end on an eigenvalue")
    with precision(FIRST_BITS):
        full_length = acb_mat(target.tolist()) / 3
        peer, _ = best_time(lambda: [full_length.inv() for _ in range(INVERSIONS)])
    return Row(
        f"one step of the paper's rule, n = {n}",
        seconds / end.steps,
        peer / INVERSIONS,
        "acb_mat.inv",
        floor=8,
        note=f"mean of {end.steps} steps at {FIRST_BITS} bits",
    )
