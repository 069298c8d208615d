"""The paper's algorithms, each ending in a certificate. docs/paper.md lists their common options."""

from concurrent.futures import Executor
from functools import partial
from typing import Any, TypedDict, Unpack

from ..engine.problem import Problem
from ..errors import InputError
from ..homotopy import retry, sharp
from ..homotopy.segment import midpoint_matrix
from ..homotopy.starts import Start
from ..limits import Limits, Run
from ..progress import Progress
from ..readers.inputs import as_matrix
from ..results.eigenpair import Eigenpair, lone_pair
from ..results.spectrum import Spectrum, public_call
from . import route
from .arguments import Triple, bits_for, require_nonzero
from .path import check_start


class Options(TypedDict, total=False):
    digits: int
    rule: str
    trace: bool
    limits: Limits | None
    time_limit: float | None
    progress: Progress | bool | None


@public_call
def path_follow(A: Any, A0: Any, zeta0: Any, w0: Any, **options: Unpack[Options]) -> Eigenpair:
    """Path-follow: the eigenpair of A to which (ζ₀, w₀) continues along the great circle from A₀.

    It first proves that (ζ₀, w₀) is within c*/μ of a simple eigenpair of A₀, or declines. Nothing needs
    to be normalised. Of a ball in A₀, ζ₀ or w₀ the midpoint is taken. No other path is tried after a stall.

    Parameters
    ----------
    A, A0 : matrix
        The end and the start of the path.
    zeta0, w0 : number and vector
        An approximate eigenpair of A0.
    **options
        `digits`, `trace`, `limits`, `time_limit`, `progress` and `rule`, as for `certeig.eig`, except that
        the rule is "paper" by default.

    Returns
    -------
    Eigenpair
        Proved as `certeig.eigenpair` proves it.

    Raises
    ------
    InputError
        If the input is malformed, ambiguous or past a limit.
    NotCertified
        If the path meets a multiple eigenvalue, or a limit is reached.

    Examples
    --------
    >>> from certeig import paper
    >>> paper.path_follow([[1, 1], [0, 3]], [[1, 0], [0, 2]], 1, [1, 0], rule="sharp").value.contains(1)
    True
    """
    problem, follower = _job(A, **options)
    origin = Triple.read(A0, zeta0, w0)
    require_nonzero(origin.A, "A0")
    if origin.A.n != problem.A.n:
        raise InputError(f"A and A0 must have one size, not {problem.A.n} and {origin.A.n}")
    start = Start(midpoint_matrix(origin.A), [origin.candidate()])
    if problem.A.n > 1:
        check_start(start.matrix, start.pairs[0], problem.run)
    if follower is sharp.follow:  # Only the record of its discs ties the sharp rule's ends to the pairs.
        follower = partial(follower, record=True)
    (candidate,) = retry.first_arrival(problem, partial(follower, only_path=True), [start])
    if candidate.path is not None:
        first = retry.certify_arrival(Problem(start.matrix, run=problem.run), start.pairs[0])
        retry.require_same(candidate.path.starts_at(first.discs[0]))
    return lone_pair(retry.certify_arrival(problem, candidate))


@public_call
def single_eigenpair(A: Any, *, seed: int | None = None, **options: Unpack[Options]) -> Eigenpair:
    """Single_Eigenpair: Path-follow(A, H, 1, e₁), where H = diag(1, 0, …, 0).

    For a real A, and after a stall, H is turned by a complex factor drawn from `seed`.

    Parameters
    ----------
    A : matrix
        In any form that `eig` takes.
    seed : int, optional
        For the random choices. None means 0, so that every run repeats.
    **options
        `digits`, `trace`, `limits`, `time_limit`, `progress` and `rule`, as for `certeig.eig`, except that
        the rule is "paper" by default.

    Returns
    -------
    Eigenpair
        Proved as `certeig.eigenpair` proves it.

    Raises
    ------
    InputError
        If the input is malformed, ambiguous or past a limit.
    NotCertified
        If the path meets a multiple eigenvalue, or a limit is reached.

    Examples
    --------
    >>> from certeig import paper
    >>> paper.single_eigenpair([[1, 2], [3, 4]], rule="sharp").is_real
    True
    """
    return lone_pair(retry.one_pair(*_job(A, **options), "h", seed=seed))


@public_call
def all_eigenpairs(
    A: Any, *, seed: int | None = None, executor: Executor | None = None, **options: Unpack[Options]
) -> Spectrum:
    """All_Eigenpairs: Path-follow(A, D, η_j, e_j) for each j, with the hexagonal lattice on D's diagonal.

    D is turned as H is in `single_eigenpair`. The n paths run on `executor` if one is given.

    Parameters
    ----------
    A : matrix
        In any form that `eig` takes.
    seed : int, optional
        For the random choices. None means 0, so that every run repeats.
    executor : concurrent.futures.Executor, optional
        Runs the paths.
    **options
        `digits`, `trace`, `limits`, `time_limit`, `progress` and `rule`, as for `certeig.eig`, except that
        the rule is "paper" by default.

    Returns
    -------
    Spectrum
        Proved as `certeig.eig` proves it.

    Raises
    ------
    InputError
        If the input is malformed, ambiguous or past a limit.
    NotCertified
        If the path meets a multiple eigenvalue, or a limit is reached.

    Examples
    --------
    >>> from certeig import paper
    >>> len(paper.all_eigenpairs([[1, 2], [3, 4]], rule="sharp").pairs)
    2
    """
    return Spectrum(retry.all_pairs(*_job(A, **options), "lattice", seed=seed, executor=executor))


@public_call
def random_initial_triple(A: Any, *, seed: int | None = None, **options: Unpack[Options]) -> Eigenpair:
    """Random_initial_triple: Path-follow from ψ_n(ω), for a random ω in Ω_n. It calls no eigensolver.

    Parameters
    ----------
    A : matrix
        In any form that `eig` takes.
    seed : int, optional
        For the random choices. None means 0, so that every run repeats.
    **options
        `digits`, `trace`, `limits`, `time_limit`, `progress` and `rule`, as for `certeig.eig`, except that
        the rule is "paper" by default.

    Returns
    -------
    Eigenpair
        Proved as `certeig.eigenpair` proves it.

    Raises
    ------
    InputError
        If the input is malformed, ambiguous or past a limit.
    NotCertified
        If the path meets a multiple eigenvalue, or a limit is reached.

    Examples
    --------
    >>> from certeig import paper
    >>> paper.random_initial_triple([[1, 2], [3, 4]], rule="sharp").is_real
    True
    """
    return lone_pair(retry.one_pair(*_job(A, **options), "omega", seed=seed))


@public_call
def random_scheme(
    A: Any, *, hermitian: bool = False, seed: int | None = None, **options: Unpack[Options]
) -> Eigenpair:
    """The randomised scheme: Path-follow from a random eigenpair of a Gaussian, or GUE, matrix.

    That eigenpair comes from certeig's own solver, and so from LAPACK.

    Parameters
    ----------
    A : matrix
        In any form that `eig` takes.
    hermitian : bool
        Start from a GUE matrix.
    seed : int, optional
        For the random choices. None means 0, so that every run repeats.
    **options
        `digits`, `trace`, `limits`, `time_limit`, `progress` and `rule`, as for `certeig.eig`, except that
        the rule is "paper" by default.

    Returns
    -------
    Eigenpair
        Proved as `certeig.eigenpair` proves it.

    Raises
    ------
    InputError
        If the input is malformed, ambiguous or past a limit.
    NotCertified
        If the path meets a multiple eigenvalue, or a limit is reached.

    Examples
    --------
    >>> from certeig import paper
    >>> paper.random_scheme([[1, 2], [3, 4]], rule="sharp").is_real
    True
    """
    return lone_pair(retry.one_pair(*_job(A, **options), "gue" if hermitian else "gaussian", seed=seed))


def _job(
    A: Any,
    *,
    digits: int = 15,
    rule: str = "paper",
    trace: bool = False,
    limits: Limits | None = None,
    time_limit: float | None = None,
    progress: Progress | bool | None = None,
) -> tuple[Problem, retry.Follower]:
    if rule not in ("paper", "sharp"):
        raise InputError(f"rule must be 'paper' or 'sharp', not {rule!r}")
    if trace and rule != "paper":
        raise InputError("trace needs rule='paper'")
    run = Run(limits, time_limit, progress)
    bits_for(digits, run.limits)
    problem = Problem(as_matrix(A, limits=limits), digits=digits, run=run)
    if rule == "paper":
        return problem, partial(route.follow, trace=trace)
    return problem, sharp.follow
