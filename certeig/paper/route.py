"""The paper's rule as a path follower: one independent path for each pair of a start."""

import time
from collections.abc import Generator
from concurrent.futures import Executor
from contextlib import closing
from fractions import Fraction

from ..approx.candidate import Candidate
from ..arith.balls import midpoint, to_acb
from ..arith.matrix import Matrix
from ..certify.exact import ExactAlgebra
from ..errors import NotCertified
from ..homotopy.arithmetic import ARB_LOCK
from ..homotopy.retry import midpoint_matrix
from ..homotopy.starts import Start
from ..limits import Limits, Run
from .path import STAGE, follow_path
from .patience import Patience
from .trace import Trace

DETOUR_BITS = 16
"""When other starts are at hand, a close encounter on the way is cheaper to avoid than to pass."""
LOW_CEILING, HIGH_CEILING = 10, 80
"""log₂ of the growth of μ at which to stop near a matrix that has, or may have, a multiple eigenvalue."""

Packed = tuple[list[tuple[Fraction, Fraction]], int, Trace | None]
"""A Candidate in a form that pickles: ζ and then w, the steps and the trace."""


def follow(
    A: Matrix,
    start: Start,
    *,
    run: Run,
    trace: bool = False,
    executor: Executor | None = None,
    detour_bits: int = DETOUR_BITS,
) -> list[Candidate]:
    """Follow each pair of `start` to the midpoint of A, as a `homotopy.retry.Follower`."""
    target = midpoint_matrix(A)
    multiple = ExactAlgebra(target).simple < A.n
    # Symbolic entries can hide a multiple eigenvalue that their midpoints do not have.
    ceiling = LOW_CEILING if multiple else HIGH_CEILING if A.symbols else None
    patience = Patience(ceiling, detour_bits, suspicious=multiple)
    if executor is None:
        outcomes = _in_turn(target, start, run, patience, trace)
    else:
        outcomes = _in_parallel(executor, target, start, run, patience, trace)
    arrived, failure = [], None
    with closing(outcomes):
        for outcome in outcomes:
            if isinstance(outcome, Candidate):
                arrived.append(outcome)
                continue
            failure = outcome
            # Beside a multiple eigenvalue some paths must fail, but the others still prove the simple ones.
            if ceiling is None or failure.reason == "time-limit":
                break
    if failure is not None:
        raise NotCertified(failure.reason, failure.detail, failure.remedy, arrived)
    return arrived


def _in_turn(
    A: Matrix, start: Start, run: Run, patience: Patience, trace: bool
) -> Generator[Candidate | NotCertified, None, None]:
    for index, pair in enumerate(start.pairs):
        try:
            yield follow_path(A, start.matrix, pair, _Share(run, index, len(start.pairs)), patience, trace)
        except NotCertified as error:
            yield error


def _in_parallel(
    executor: Executor, A: Matrix, start: Start, run: Run, patience: Patience, trace: bool
) -> Generator[Candidate | NotCertified, None, None]:
    run.tick(STAGE, 0.0)
    seconds = run.seconds_left()
    deadline = None if seconds is None else time.time() + seconds
    futures = [
        executor.submit(_work, A, start.matrix, _pack(pair), run.limits, deadline, patience, trace)
        for pair in start.pairs
    ]
    try:
        for done, future in enumerate(futures, 1):
            try:
                yield _unpack(future.result())
                run.tick(STAGE, done / len(futures))
            except NotCertified as error:
                yield error
    finally:
        # Wait for the paths under way: in a thread, they would go on changing the caller's precision.
        for future in [future for future in futures if future.cancel() is False]:
            future.exception()


def _work(
    A: Matrix,
    A0: Matrix,
    pair: Packed,
    limits: Limits,
    deadline: float | None,
    patience: Patience,
    trace: bool,
) -> Packed:
    with ARB_LOCK:
        run = Run(limits, None if deadline is None else max(deadline - time.time(), 1e-9))
        return _pack(follow_path(A, A0, _unpack(pair), run, patience, trace))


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
