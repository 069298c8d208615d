"""The paper's rule as a path follower: one independent path for each pair of a start."""

import time
from collections.abc import Iterator
from concurrent.futures import Executor, wait
from fractions import Fraction

from ..approx.candidate import Candidate
from ..arith.balls import midpoint, to_acb
from ..arith.matrix import Matrix
from ..errors import NotCertified
from ..homotopy.arithmetic import ARB_LOCK
from ..homotopy.legs import REMOTE_SECONDS, STAGE
from ..homotopy.segment import midpoint_matrix
from ..homotopy.starts import Start
from ..homotopy.tasks import Tasks
from ..limits import Limits, Run
from .forecast import require_in_reach
from .path import follow_path
from .trace import Trace

Packed = tuple[list[tuple[Fraction, Fraction]], int, Trace | None]
"""A Candidate in a form that pickles: ζ and then w, the steps and the trace."""


def follow(
    A: Matrix,
    start: Start,
    *,
    run: Run,
    executor: Executor | None = None,
    trace: bool = False,
    only_path: bool = False,
) -> list[Candidate]:
    """Follow each pair of `start` to the midpoint of A, as a `homotopy.retry.Follower`."""
    target = midpoint_matrix(A)
    for single in start.apart():
        require_in_reach(target, single, run, only_path)
    if executor is None:
        ends = _in_turn(target, start, run, trace)
    else:
        ends = _in_parallel(executor, target, start, run, trace)
    arrived: list[Candidate] = []
    try:
        for end in ends:
            arrived.append(end)
    except NotCertified as error:
        error.partial = arrived
        raise
    return arrived


def _in_turn(A: Matrix, start: Start, run: Run, trace: bool) -> Iterator[Candidate]:
    for index, pair in enumerate(start.pairs):
        yield follow_path(A, start.matrix, pair, _Share(run, index, len(start.pairs)), trace)


def _in_parallel(executor: Executor, A: Matrix, start: Start, run: Run, trace: bool) -> Iterator[Candidate]:
    run.tick(STAGE, 0.0)
    seconds = run.seconds_left()
    deadline = None if seconds is None else time.time() + seconds
    with Tasks(executor) as tasks:
        futures = [
            tasks.submit(_work, A, start.matrix, _pack(pair), run.limits, deadline, trace)
            for pair in start.pairs
        ]
        for done, future in enumerate(futures):
            # A task that no worker starts cannot watch the deadline itself.
            while not future.done():
                run.tick(STAGE, done / len(futures))
                wait([future], REMOTE_SECONDS)
            yield _unpack(future.result())
            run.tick(STAGE, (done + 1) / len(futures))


def _work(A: Matrix, A0: Matrix, pair: Packed, limits: Limits, deadline: float | None, trace: bool) -> Packed:
    with ARB_LOCK:
        run = Run(limits, None if deadline is None else max(deadline - time.time(), 1e-9))
        return _pack(follow_path(A, A0, _unpack(pair), run, trace))


class _Share(Run):
    """Reports the progress of one path as its share of the whole run."""

    def __init__(self, whole: Run, index: int, count: int) -> None:
        super().__init__(whole.limits)
        self._whole, self._index, self._count = whole, index, count

    def tick(self, stage: str, fraction: float | None = None) -> None:
        self._whole.tick(stage, None if fraction is None else (self._index + fraction) / self._count)


def _pack(pair: Candidate) -> Packed:
    return [(midpoint(z.real), midpoint(z.imag)) for z in (pair.zeta, *pair.w)], pair.steps, pair.trace


def _unpack(packed: Packed) -> Candidate:
    numbers, steps, trace = packed
    zeta, *w = (to_acb(re, im) for re, im in numbers)
    return Candidate(zeta, w, steps, trace)
