"""The sharp rule against the paper's, and two jobs against one, on complex Gaussian matrices."""

from collections.abc import Iterator
from functools import partial
from statistics import median

import numpy as np

import certeig
from certeig.arith.matrix import Matrix
from certeig.cli.workers import local_processes
from certeig.homotopy import sharp
from certeig.homotopy.retry import Follower
from certeig.homotopy.starts import h_start
from certeig.limits import Limits, Run
from certeig.paper import route

from .harness import Row, best_time, gaussian

MATRICES = {4: 5, 8: 3, 16: 1}
"""How many of each size; the paper's rule is slow. The last size sets the time to beat."""
MOST_STEPS = 5000
"""The paper's rule is stopped here, so its steps and its time are lower bounds."""
BATCH_SIZE, BATCH_N = 24, 32


def run() -> Iterator[Row]:
    for n, count in MATRICES.items():
        ours = [_steps(sharp.follow, gaussian(n, seed)) for seed in range(count)]
        runs = [
            best_time(partial(_steps, route.follow, gaussian(n, seed)), repeats=1) for seed in range(count)
        ]
        times, theirs = zip(*runs, strict=True)
        yield Row(
            f"steps for one pair, n = {n}",
            median(ours),
            median(theirs),
            "the paper's rule" + _if_stopped(median(theirs)),
            floor=1 / 50,
            unit="steps",
            note=f"median of {count}, on the same paths",
        )
    peer = f"the paper's rule, one pair at n = {n}" + _if_stopped(median(theirs))
    for n, floor in ((32, 1), (64, None)):
        A = gaussian(n)
        seconds, spectrum = best_time(lambda A=A: certeig.eig(A, method="homotopy"))
        _require_spectrum(spectrum, A)
        case, note = f"all pairs by homotopy, n = {n}", f"{spectrum.pairs[0].steps} steps"
        yield Row(case, seconds, median(times), peer, floor, note=note)
    yield _two_jobs()


def _steps(follow: Follower, A: np.ndarray) -> int:
    try:
        (end,) = follow(Matrix.from_doubles(A), h_start(len(A)), run=Run(Limits(max_steps=MOST_STEPS)))
    except certeig.NotCertified as error:
        if follow is not route.follow or error.reason != "step-limit":
            raise
        return MOST_STEPS
    _require_among([end.zeta], np.linalg.eigvals(A))
    return end.steps


def _if_stopped(steps: float) -> str:
    return f", stopped unfinished after {MOST_STEPS} steps" if steps == MOST_STEPS else ""


def _two_jobs() -> Row:
    batch, times = [gaussian(BATCH_N, seed) for seed in range(BATCH_SIZE)], []
    for jobs in (1, 2):
        with local_processes(jobs) as pool:
            certeig.eig_many(batch[: 2 * jobs], executor=pool, method="homotopy")
            seconds, spectra = best_time(
                lambda p=pool: certeig.eig_many(batch, executor=p, method="homotopy")
            )
        for spectrum, A in zip(spectra, batch, strict=True):
            _require_spectrum(spectrum, A)
        times.append(seconds)
    case = f"two jobs, {BATCH_SIZE} matrices by homotopy, n = {BATCH_N}"
    return Row(case, times[1], times[0], "one job", floor=1 / 1.6, note="workers already started")


def _require_spectrum(spectrum: certeig.Spectrum, A: np.ndarray) -> None:
    if len(spectrum.pairs) != len(A):
        raise AssertionError("not every eigenvalue was proved simple")
    _require_among(spectrum.eigenvalues, np.linalg.eigvals(A))


def _require_among(balls: list, values: np.ndarray) -> None:
    if not all(np.abs(values - complex(ball.mid())).min() < 1e-9 for ball in balls):
        raise AssertionError("a path did not end on the expected eigenvalue")
