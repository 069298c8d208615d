"""From a path follower to a proof: try starts in turn, and name the reason if none arrives."""

from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import suppress
from itertools import islice
from typing import Protocol

from flint import acb, arb

from ..approx.candidate import Candidate
from ..arith.balls import precision, to_acb, to_arb
from ..arith.matrix import Matrix
from ..certify.exact import ExactAlgebra, distinct_eigenvalues
from ..engine.one_pair import prove_candidate
from ..engine.problem import Problem
from ..errors import InputError, NotCertified, replacing_partial
from ..guard import guarded
from ..limits import Run
from ..solution import AnySolution, WholeSolution, solve_all, solve_with, unhurried
from .segment import SYMBOL_BITS, midpoint_matrix
from .sharp import arrivals
from .starts import Start, starts

MOST_SEPARATE_PATHS = 16
"""Up to this n, the simple pairs beside a multiple eigenvalue are worth a path each."""
GAVE_UP = ("stall", "ill-conditioned")


class Follower(Protocol):
    """Follows the one pair of a start, or all n, to the midpoint of A, for n ≥ 2.

    If a path fails, it raises NotCertified with any candidates that did arrive as `partial`. The reason is
    "stall" if another start may do better, and "ill-conditioned" if the end of the path is to blame.
    A close encounter on the way is a stall, unless this is the `only_path`.
    """

    def __call__(
        self, A: Matrix, start: Start, *, run: Run, executor: Executor | None = None, only_path: bool = False
    ) -> list[Candidate]: ...


def one_pair(
    problem: Problem, follower: Follower, start: str = "h", *, seed: int | None = None
) -> AnySolution:
    """The eigenpair at the end of one path."""
    (candidate,) = first_arrival(problem, follower, starts(start, problem.A, all_pairs=False, seed=seed))
    return certify_arrival(problem, candidate)


def all_pairs(
    problem: Problem,
    follower: Follower,
    start: str = "lattice",
    *,
    seed: int | None = None,
    executor: Executor | None = None,
) -> WholeSolution:
    """The whole spectrum, from n paths."""
    if problem.A.n == 0:
        return solve_all(problem, [])
    series = starts(start, problem.A, all_pairs=True, seed=seed)
    return solve_all(problem, first_arrival(problem, follower, series, executor, whole=True))


def first_arrival(
    problem: Problem,
    follower: Follower,
    series: Iterable[Start],
    executor: Executor | None = None,
    *,
    whole: bool = False,
) -> list[Candidate]:
    """The ends of the paths from the first start that reaches A. A failure carries a list of solutions."""
    if problem.B is not None:
        raise InputError("the homotopy does not solve pencils; use method='newton'")
    A, target = problem.A, midpoint_matrix(problem.A)
    if A.n == 1:
        with precision(SYMBOL_BITS):
            return [Candidate(to_acb(*target[0, 0]).mid(), [acb(1)])]
    distinct = distinct_eigenvalues(target) or A.n
    if distinct < A.n:
        # Long steps tell soonest which paths end on a simple eigenvalue, whatever the follower.
        radical = ExactAlgebra(target).radical()
        simple = radical.simple if radical else 0
        if not simple or (whole and A.n > MOST_SEPARATE_PATHS):
            raise _multiple_eigenvalue(A, distinct)
        if whole:
            ends = _simple_ends(target, next(iter(series)), simple, problem.run)
            raise _multiple_eigenvalue(A, distinct, _certified(problem, ends))
        series = (start for start, _ in arrivals(target, series, problem.run))
    failure = None
    arrived: list[Candidate] = []
    with replacing_partial(lambda _: _certified(problem, arrived)):
        for start in series:
            try:
                return follower(A, start, run=problem.run, executor=executor)
            except (NotCertified, KeyboardInterrupt) as stop:
                failure, reason = stop, getattr(stop, "reason", None)
                arrived = max(arrived, getattr(stop, "partial", None) or [], key=len)
            if reason not in GAVE_UP or (whole and reason == "ill-conditioned"):
                break
        raise failure or _multiple_eigenvalue(A, distinct)


def _simple_ends(A: Matrix, start: Start, count: int, run: Run) -> list[Candidate]:
    """The ends of the `count` paths that lead to simple eigenvalues, or of those that arrive in time."""
    ends = []
    with suppress(NotCertified):
        for _, end in islice(arrivals(A, start.apart(), run), count):
            ends.append(end)
    return ends


@guarded
def _certified(problem: Problem, arrived: list[Candidate]) -> list[AnySolution]:
    """What can be proved of the pairs that arrived, even if time is up: it is little beside their paths."""
    problem, proved = unhurried(problem), []
    for candidate in arrived:
        with suppress(NotCertified):
            proved.append(certify_arrival(problem, candidate))
    return proved


def certify_arrival(problem: Problem, candidate: Candidate) -> AnySolution:
    """Certify the end of a path, and see that refining it kept to the same eigenpair.

    That is proved for a recorded path (T5), and for a candidate with μ*d ≤ 1/4 (Lemma P6).
    """
    pair = solve_with(lambda job: prove_candidate(job, candidate), problem, [candidate])
    (disc,) = pair.discs
    if candidate.path is not None:
        require_same(candidate.path.ends_at(disc))
    elif problem.A.n > 1:
        assert disc.mu is not None
        with precision(64):
            squares = (entry.abs_lower() ** 2 for entry in problem.A.to_acb_mat().entries())
            size = sum(squares, arb(0)).sqrt()
            require_same(4 * abs(pair.value(disc) - candidate.zeta) * to_arb(disc.mu).upper() < 3 * size)
    return pair


def require_same(proved: bool) -> None:
    if not proved:
        raise NotCertified(
            "path-jump",
            "the certified eigenvalue is not proved to be the one that was followed",
            "Give the entries with smaller radii, or ask for more digits.",
        )


def _multiple_eigenvalue(A: Matrix, distinct: int, proved: Iterable[AnySolution] = ()) -> NotCertified:
    subject = "the matrix" if A.is_exact else "the midpoint of the matrix"
    return NotCertified(
        "multiple-eigenvalue",
        f"{subject} has {A.n} eigenvalues but only {distinct} distinct, and no path ends on a multiple one",
        "Use eig with method='newton', which certifies multiple eigenvalues.",
        list(proved),
    )
