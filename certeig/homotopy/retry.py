"""From a path follower to a certified result: try starts in turn, and name the reason if none arrives."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Protocol

from flint import acb, arb

from ..approx.candidate import Candidate
from ..arith.balls import precision, to_acb
from ..arith.matrix import Entry, Matrix
from ..certify.exact import ExactAlgebra, distinct_eigenvalues
from ..engine.all_pairs import certify_spectrum
from ..engine.one_pair import certify_pair
from ..engine.problem import Problem
from ..errors import InputError, NotCertified
from ..limits import Run
from ..results.eigenpair import Eigenpair
from ..results.spectrum import Spectrum
from .starts import Start, starts

SYMBOL_BITS = 256
MOST_SEPARATE_PATHS = 16
"""Up to this n, the simple pairs beside a multiple eigenvalue are worth a path each."""
GAVE_UP = ("stall", "ill-conditioned")


class Follower(Protocol):
    """Follows each pair of a start to the midpoint of A, for n ≥ 2.

    If a path fails, it raises NotCertified with the candidates that did arrive as `partial`. The reason is
    "stall" if another start may do better, and "ill-conditioned" if the end of the path is to blame.
    """

    def __call__(
        self, A: Matrix, start: Start, *, run: Run, trace: bool = False, executor: Executor | None = None
    ) -> list[Candidate]: ...


def one_pair(
    problem: Problem, follower: Follower, start: str = "h", *, seed: int | None = None, trace: bool = False
) -> Eigenpair:
    """The eigenpair at the end of one path."""
    series = starts(start, problem.A, all_pairs=False, seed=seed)
    (candidate,) = first_arrival(problem, follower, series, trace)
    return certify_arrival(problem, candidate)


def all_pairs(
    problem: Problem,
    follower: Follower,
    start: str = "lattice",
    *,
    seed: int | None = None,
    trace: bool = False,
    executor: Executor | None = None,
) -> Spectrum:
    """The whole spectrum, from n paths."""
    if problem.A.n == 0:
        return certify_spectrum(problem, [])
    series = starts(start, problem.A, all_pairs=True, seed=seed)
    return certify_spectrum(problem, first_arrival(problem, follower, series, trace, executor))


def first_arrival(
    problem: Problem,
    follower: Follower,
    series: Iterable[Start],
    trace: bool,
    executor: Executor | None = None,
) -> list[Candidate]:
    """The ends of the paths from the first start that reaches A. A failure carries a list of Eigenpair."""
    if problem.B is not None:
        raise InputError("the homotopy does not solve pencils; use method='newton'")
    A, target = problem.A, midpoint_matrix(problem.A)
    if A.n == 1:
        with precision(SYMBOL_BITS):
            return [Candidate(to_acb(*target[0, 0]).mid(), [acb(1)])]
    distinct = distinct_eigenvalues(target) or A.n
    multiple = distinct < A.n
    simple = ExactAlgebra(target).simple if multiple else A.n
    if not simple:
        raise _multiple_eigenvalue(A, distinct, [])
    follow = partial(follower, A, run=problem.run, trace=trace, executor=executor)
    arrived: list[Candidate] = []
    for start in series:
        whole = len(start.pairs) == A.n
        if whole and multiple and A.n <= MOST_SEPARATE_PATHS:
            raise _multiple_eigenvalue(A, distinct, _certified(problem, _separately(follow, start, simple)))
        try:
            return follow(start)
        except NotCertified as error:
            failure, arrived = error, max(arrived, error.partial or [], key=len)
        if failure.reason not in GAVE_UP or (whole and (multiple or failure.reason == "ill-conditioned")):
            break
    if multiple and failure.reason in GAVE_UP:
        raise _multiple_eigenvalue(A, distinct, _certified(problem, arrived))
    raise NotCertified(failure.reason, failure.detail, failure.remedy, _certified(problem, arrived))


def _separately(follow: Callable[[Start], list[Candidate]], start: Start, wanted: int) -> list[Candidate]:
    """The ends of those paths that arrive, one at a time, until there are as many as `wanted`."""
    arrived: list[Candidate] = []
    for pair in start.pairs:
        if len(arrived) < wanted:
            with suppress(NotCertified):
                arrived += follow(Start(start.matrix, [pair]))
    return arrived


def _certified(problem: Problem, arrived: list[Candidate]) -> list[Eigenpair]:
    """What can be proved of the pairs that arrived, even if time is up: it is little beside their paths."""
    unhurried, proved = replace(problem, run=Run(problem.run.limits)), []
    for candidate in arrived:
        with suppress(NotCertified):
            proved.append(certify_arrival(unhurried, candidate))
    return proved


def certify_arrival(problem: Problem, candidate: Candidate) -> Eigenpair:
    """Certify the end of a path, and prove that refining it kept to the same eigenpair (Lemma P6)."""
    pair = certify_pair(problem, candidate)
    if problem.A.n > 1:
        with precision(64):
            squares = (entry.abs_lower() ** 2 for entry in problem.A.to_acb_mat().entries())
            if not 4 * abs(pair.value - candidate.zeta) * pair.mu.upper() < 3 * sum(squares, arb(0)).sqrt():
                raise NotCertified(
                    "path-jump",
                    "the certified eigenvalue is not proved to be the one that was followed",
                    "Give the entries with smaller radii, or ask for more digits.",
                )
    return pair


def midpoint_matrix(A: Matrix) -> Matrix:
    """The exact matrix that a path heads for. Unlike one with symbols, it can be pickled."""
    if A.is_exact and not A.symbols:
        return A
    entries = A.tightened(SYMBOL_BITS).entries
    return Matrix(A.n, {position: Entry(entry.re, entry.im) for position, entry in entries.items()})


def _multiple_eigenvalue(A: Matrix, distinct: int, proved: list[Eigenpair]) -> NotCertified:
    subject = "the matrix" if A.is_exact else "the midpoint of the matrix"
    return NotCertified(
        "multiple-eigenvalue",
        f"{subject} has {A.n} eigenvalues but only {distinct} distinct, and no path ends on a multiple one",
        "Use method='newton', which certifies multiple eigenvalues.",
        proved,
    )
