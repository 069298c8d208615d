"""The paper's rule as a path follower: one independent path for each pair of a start."""

import time
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial

from ..approx.candidate import Candidate
from ..arith.balls import midpoint, to_acb
from ..arith.matrix import Matrix
from ..errors import replacing_partial
from ..guard import guarded
from ..homotopy.legs import STAGE
from ..homotopy.segment import midpoint_matrix
from ..homotopy.starts import Start
from ..homotopy.tasks import run_all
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
    seconds = run.seconds_left()
    deadline = None if seconds is None else time.time() + seconds  # Another machine shares no other clock.
    calls = [
        partial(follow_path, target, start.matrix, pair, _share(run, index, len(start.pairs)), trace)
        if executor is None
        else partial(_work, target, start.matrix, _pack(pair), run.limits, deadline, trace)
        for index, pair in enumerate(start.pairs)
    ]
    outcomes: dict[int, Candidate | Packed | BaseException] = {}

    def arrived(_: object = None) -> list[Candidate]:
        ends = (end for end in outcomes.values() if not isinstance(end, BaseException))
        return [end if isinstance(end, Candidate) else _unpack(end) for end in ends]

    with replacing_partial(arrived):
        run_all(calls, executor, outcomes, partial(run.tick, STAGE))
    return arrived()


def _work(A: Matrix, A0: Matrix, pair: Packed, limits: Limits, deadline: float | None, trace: bool) -> Packed:
    @guarded
    def work(*, time_limit: float | None) -> Packed:
        return _pack(follow_path(A, A0, _unpack(pair), Run(limits, time_limit), trace))

    return work(time_limit=None if deadline is None else max(deadline - time.time(), 1e-9))


def _share(whole: Run, index: int, count: int) -> Run:
    """Reports the progress of one path as its share of the whole run, which keeps the deadline."""
    return Run(
        whole.limits,
        None,
        lambda stage, done: whole.tick(stage, None if done is None else (index + done) / count),
    )


def _pack(pair: Candidate) -> Packed:
    return [(midpoint(z.real), midpoint(z.imag)) for z in (pair.zeta, *pair.w)], pair.steps, pair.trace


def _unpack(packed: Packed) -> Candidate:
    numbers, steps, trace = packed
    zeta, *w = (to_acb(re, im) for re, im in numbers)
    return Candidate(zeta, w, steps, trace)
