"""`eig` and `eigenpair`: read the input and choose a route."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, get_args

from .certify.exact import Value
from .certify.spectrum import SpectrumProof
from .engine.one_pair import cost, prove_nearest
from .engine.problem import Accuracy, Problem
from .errors import InputError, NotCertified
from .guard import outside
from .limits import Limits, Progress, Run, as_digits
from .readers.inputs import as_entry, as_matrix
from .reductions.polynomial import Job, solve_any, solve_polynomial
from .results.eigenpair import Eigenpair, lone_pair
from .results.spectrum import Spectrum, public_call
from .solution import AnySolution, Solution, solve_with

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from .homotopy.retry import Follower

Method = Literal["auto", "newton", "homotopy"]
Rule = Literal["sharp", "paper"]
Path = str | os.PathLike[str]


@public_call
def eig(
    A: Any,
    digits: int = 15,
    method: Method = "auto",
    *,
    B: Any = None,
    accuracy: Accuracy = "relative",
    exact: bool | None = None,
    rule: Rule = "sharp",
    start: str | None = None,
    seed: int | None = None,
    trace: bool = False,
    certify_path: bool = False,
    checkpoint: Path | None = None,
    executor: Executor | None = None,
    progress: Progress | bool | None = None,
    time_limit: float | None = None,
    limits: Limits | None = None,
) -> Spectrum:
    """Prove enclosures of all eigenvalues and eigenvectors of Av = λv, or of Av = λBv.

    The result is a set of disjoint discs. Each is proved to hold exactly its stated number of eigenvalues,
    so none is missed or doubled, and comes with an enclosure of its eigenvector or invariant subspace. A
    simple pair is also proved to be an approximate eigenpair in Smale's sense: Newton's method converges
    quadratically from it. For a ball of matrices, all this holds for every member.

    Parameters
    ----------
    A : matrix
        A nested list, a numpy, scipy, sympy, mpmath or flint matrix, a `ball`, or the path of a file.
        Nothing is rounded: 0.1 is the double, and "0.1" is 1/10.
    digits : int
        Each eigenvalue gets a radius of at most 10^−digits times its modulus, and each entry of a unit
        eigenvector one of at most 10^−digits, unless the input's own radii forbid it. The working precision
        is chosen for you.
    method : {"auto", "newton", "homotopy"}
        "newton" refines the answers of LAPACK. "homotopy" calls no eigensolver, and takes neither pencils
        nor multiple eigenvalues. "auto" is "newton", and then the homotopy if no start was found.
    B : matrix, optional
        The second matrix of a pencil. If it is singular, the eigenvalues are the finite ones, and the
        result's `infinite` counts the rest.
    accuracy : {"relative", "normwise"}
        With "normwise" the radii are at most 10^−digits·‖A‖, as LAPACK aims at. Closer eigenvalues then
        form clusters, and no digits are promised of the vectors. It is far quicker if eigenvalues are tiny
        or close.
    exact : bool, optional
        True insists on proving multiplicities and zero eigenvalues by exact algebra, and False never tries.
        By default that is done where it is cheap.
    rule : {"sharp", "paper"}
        For the homotopy: long proved steps, or the Choose_step of Armentano, Beltrán, Bürgisser, Cucker and
        Shub.
    start : {"lattice", "h", "omega", "gaussian", "gue"}, optional
        The matrix at which the homotopy starts: by default "lattice" for all pairs, and "h" for one.
    seed : int, optional
        For the homotopy's random choices. The same seed gives the same run.
    trace : bool
        Keep each step of the paper's rule, in each pair's `trace`.
    certify_path : bool
        With the sharp rule, put the homotopy's path in the certificate too.
    checkpoint : path, optional
        With the sharp rule, save progress in this file, and resume from it.
    executor : concurrent.futures.Executor, optional
        Runs the homotopy's independent paths.
    progress : bool or callable, optional
        True for a status line on a terminal, or a function of the stage's name and the fraction done, which
        may be None.
    time_limit : float, optional
        In seconds. When it is reached, NotCertified carries what was proved so far.
    limits : Limits, optional
        The sizes past which the job is refused.

    Returns
    -------
    Spectrum
        It unpacks as ``w, V``, which are Arb balls, and has a `certificate` for `check`.

    Raises
    ------
    InputError
        If the input is malformed, ambiguous or past a limit, or det(A − λB) vanishes for every λ.
    NotCertified
        If no proof was found. Its `partial` holds what was proved so far.

    Examples
    --------
    >>> import certeig
    >>> spectrum = certeig.eig([[1, 2], [3, 4]], digits=20)
    >>> w, V = spectrum
    >>> w[1].real.str(20, radius=False)
    '5.3722813232690143299'
    >>> bool(certeig.check(spectrum.certificate))
    True
    """
    problem = make_problem(A, B, digits, exact, progress, time_limit, limits, accuracy)
    homotopy = _Homotopy(method, rule, start, seed, trace, certify_path, checkpoint, executor)
    if method == "homotopy":
        return homotopy.all_pairs(problem)
    try:
        return Spectrum(solve_any(problem).sharpened(problem.run))
    except NotCertified as failure:
        if not homotopy.may_rescue(problem, failure):
            raise
        return homotopy.all_pairs(problem)


@public_call
def eigenpair(
    A: Any,
    near: Any = None,
    digits: int = 15,
    method: Method = "auto",
    *,
    B: Any = None,
    exact: bool | None = None,
    rule: Rule = "sharp",
    start: str | None = None,
    seed: int | None = None,
    trace: bool = False,
    certify_path: bool = False,
    checkpoint: Path | None = None,
    executor: Executor | None = None,
    progress: Progress | bool | None = None,
    time_limit: float | None = None,
    limits: Limits | None = None,
) -> Eigenpair:
    """Prove one simple eigenpair of Av = λv, or of Av = λBv.

    The disc is proved to hold exactly one eigenvalue, and the pair to be an approximate eigenpair in
    Smale's sense. That it is the nearest to `near`, or the largest, is not proved: for that, use `eig`.

    Parameters
    ----------
    A : matrix
        In any form that `eig` takes. A sparse matrix of order above `limits.max_n` stays sparse, and its
        pair has no left vector.
    near : number, optional
        Look for the finite eigenvalue nearest to this. By default, take one of largest modulus, or for the
        homotopy the end of one path.
    digits, method, B, exact : optional
        As for `eig`.
    rule, start, seed, trace, certify_path, checkpoint, executor : optional
        The options of the homotopy, as for `eig`.
    progress, time_limit, limits : optional
        As for `eig`.

    Returns
    -------
    Eigenpair

    Raises
    ------
    InputError
        If the input is malformed, ambiguous or past a limit.
    NotCertified
        If that eigenvalue is multiple, or no proof was found.

    Examples
    --------
    >>> import certeig
    >>> certeig.eigenpair([[1, 2], [3, 4]], near=0).value.real.str(10, radius=False)
    '-0.3722813233'
    """
    run = Run(limits, time_limit, progress)
    homotopy = _Homotopy(method, rule, start, seed, trace, certify_path, checkpoint, executor)
    A = as_matrix(A, sparse=B is None and method != "homotopy", limits=limits)
    point = None if near is None else as_entry(near, limits=limits)[:2]
    if A.n > run.limits.max_n:
        with outside():
            from .selecting import sparse_eigenpair

        return sparse_eigenpair(A, point, as_digits(digits), run)
    problem = make_problem(A, B, digits, exact, progress, time_limit, limits)
    if problem.n == 0:
        raise InputError("the 0×0 matrix has no eigenpair")
    if method != "homotopy":
        try:
            return _chosen(solve_with(partial(prove_nearest, near=point), problem), point)
        except NotCertified as failure:
            if failure.reason != "singular-b" and not homotopy.may_rescue(problem, failure):
                raise
        if problem.B is not None:
            return _nearest_in(Spectrum(solve_polynomial(Job.of_pencil(problem))), point)
    # Where a path ends cannot be foreseen, so aiming at a point takes all of them.
    return homotopy.one_pair(problem) if point is None else _nearest_in(homotopy.all_pairs(problem), point)


def _chosen(solution: AnySolution, near: Value | None) -> Eigenpair:
    if isinstance(solution.proof, SpectrumProof):
        return _nearest_in(Spectrum(Solution(solution.problem, solution.proof).sharpened()), near)
    return lone_pair(solution)


def _nearest_in(spectrum: Spectrum, near: Value | None) -> Eigenpair:
    options: list[Any] = spectrum.pairs if near is None else spectrum.discs
    chosen = min(options, key=lambda part: cost(part._disc, near), default=None)
    if isinstance(chosen, Eigenpair):
        return chosen
    if not spectrum.discs:
        raise NotCertified(
            "infinite", "no eigenvalue is proved finite", "Use eig, which counts them.", spectrum
        )
    detail = (
        "no eigenvalue is proved simple"
        if chosen is None
        else f"the nearest eigenvalue is not simple: {chosen}"
    )
    reason = (
        "multiple-eigenvalue" if all(part.kind == "multiple" for part in spectrum.clusters) else "cluster"
    )
    raise NotCertified(reason, detail, "Use eig, which encloses invariant subspaces.", spectrum)


def make_problem(
    A: Any,
    B: Any,
    digits: int,
    exact: bool | None,
    progress: Progress | bool | None,
    time_limit: float | None,
    limits: Limits | None,
    accuracy: Accuracy = "relative",
) -> Problem:
    run = Run(limits, time_limit, progress)
    exact = as_exact(exact)
    if not (isinstance(accuracy, str) and accuracy in get_args(Accuracy)):
        raise InputError(f"accuracy must be 'relative' or 'normwise', not {accuracy!r}")
    digits = as_digits(digits)
    pencil = None if B is None else as_matrix(B, limits=limits)
    return Problem(
        as_matrix(A, limits=limits),
        pencil,
        digits,
        run,
        exact,
        accuracy=accuracy,
    )


def as_exact(exact: Any) -> bool | None:
    if exact not in (None, True, False):
        raise InputError(f"exact must be True, False or None, not {exact!r}")
    return None if exact is None else bool(exact)


@dataclass(frozen=True)
class _Homotopy:
    """The options of the homotopy route, which is imported only if it is taken."""

    method: str
    rule: str
    start: str | None
    seed: int | None
    trace: bool
    certify_path: bool
    checkpoint: Path | None
    executor: Executor | None

    def __post_init__(self) -> None:
        for name, choices in (("method", ("auto", "newton", "homotopy")), ("rule", ("sharp", "paper"))):
            if getattr(self, name) not in choices:
                raise InputError(f"{name} must be one of {', '.join(choices)}, not {getattr(self, name)!r}")
        asked = [name for name in ("start", "trace", "certify_path", "checkpoint") if getattr(self, name)]
        if asked and self.method != "homotopy":
            raise InputError(f"{asked[0]} needs method='homotopy'")
        if self.rule == "paper" and (self.certify_path or self.checkpoint):
            raise InputError("path certificates and checkpoints need rule='sharp'")
        if self.rule == "sharp" and self.trace:
            raise InputError("trace needs rule='paper'")

    def may_rescue(self, problem: Problem, failure: NotCertified) -> bool:
        return self.method == "auto" and failure.reason == "no-start" and problem.B is None

    def _follower(self) -> Follower:
        if self.rule == "paper":
            with outside():  # Another thread may be importing it, and need a turn for its constants.
                from .paper.route import follow

            return partial(follow, trace=self.trace)
        from .homotopy import sharp

        return partial(sharp.follow, checkpoint=self.checkpoint, record=self.certify_path)

    def all_pairs(self, problem: Problem) -> Spectrum:
        from .homotopy import retry

        start = self.start or "lattice"
        return Spectrum(
            retry.all_pairs(problem, self._follower(), start, seed=self.seed, executor=self.executor)
        )

    def one_pair(self, problem: Problem) -> Eigenpair:
        from .homotopy import retry

        return lone_pair(retry.one_pair(problem, self._follower(), self.start or "h", seed=self.seed))
