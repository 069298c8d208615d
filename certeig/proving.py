"""`prove`: a statement about a spectrum, with a certificate that carries it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from inspect import signature
from typing import TYPE_CHECKING, Any

from .arith.matrix import Matrix
from .certify.family import Family
from .certify.regions import Interval
from .engine.problem import bounded_by
from .errors import InputError, NotCertified, replacing_partial
from .guard import outside
from .limits import Limits, Progress, Run, as_digits
from .questions.catalogue import STATEMENTS, Question, flag
from .questions.deciding import decide_cheaply, require_fit
from .questions.duals import Kind
from .questions.norms import NORMS, NormQuestion
from .readers.inputs import as_matrix, is_sparse
from .reductions.jordan import require_single
from .reductions.polynomial import solve_any
from .results.spectrum import Spectrum, public_call
from .results.theorem import Theorem, about_a_norm, about_duals, about_jordan_blocks, decided
from .solve import make_problem

if TYPE_CHECKING:
    from concurrent.futures import Executor

_DUALS: dict[str, Kind] = {"left_eigenvectors": "left", "projectors": "projector"}
_STRUCTURES = (*_DUALS, "jordan_blocks")


@public_call
def prove(
    A: Any,
    statement: str,
    *arguments: Any,
    B: Any = None,
    digits: int | None = None,
    closed: bool | None = None,
    hermitian: bool = False,
    weights: Any = None,
    exact: bool | None = None,
    executor: Executor | None = None,
    progress: Progress | bool | None = None,
    time_limit: float | None = None,
    limits: Limits | None = None,
) -> Theorem:
    """Prove a statement about the eigenvalues or a norm, or prove that it is false.

    Counts are with multiplicity. For a ball the answer holds for every member, and for a family at every
    parameter. For a singular B or a matrix polynomial it is about the finite eigenvalues.

    Parameters
    ----------
    A : matrix, Spectrum or Family
        A matrix in any form that `eig` takes; the result of `eig` or `polyeig`; or a `family`.
    statement : str
        One of these, with its arguments in brackets:

        - "hurwitz_stable" (margin=0), "schur_stable" (radius=1), "positive_definite": yes or no;
        - "count_in_disc" (centre, radius), "count_in_half_plane" (side, at=0), "count_in_interval"
          (low, high), "inertia": counts. The side is "left", "right", "lower" or "upper";
        - "spectral_abscissa", "spectral_radius", "gap" (near, radius=None), "ordered_eigenvalues",
          "norm" (p), "inverse_norm" (p), "resolvent_norm" (centre, radius): enclosures;
        - "left_eigenvectors", "projectors", "jordan_blocks": those, with a certificate.
    *arguments
        Those in brackets above. They are read exactly, as entries are.
    B : matrix, optional
        The second matrix of the pencil Ax = λBx.
    digits : int, optional
        The digits of an enclosure, and those from which a decision starts: 15 by default, and 6 for the
        ends of a family's range.
    closed : bool, optional
        Whether a region includes its boundary. By default a disc and an interval do, and a half-plane does
        not.
    hermitian : bool
        Restrict a statement about a ball to its Hermitian members.
    weights : sequence, optional
        For a norm: a vector x has the norm of diag(weights)·x.
    exact : bool, optional
        As for `eig`.
    executor : concurrent.futures.Executor, optional
        Runs the pieces of a family.
    progress, time_limit, limits : optional
        As for `eig`.

    Returns
    -------
    Theorem
        It has the answer as `value`, and a `certificate`. It is false if the proved answer is no. For a
        family it is a `FamilyTheorem`.

    Raises
    ------
    InputError
        If the statement is unknown, or does not fit the matrix.
    NotCertified
        With the reason "undecided", if neither answer was proved: an eigenvalue may be on the boundary, or
        the members of a ball may differ.

    Examples
    --------
    >>> import certeig
    >>> print(certeig.prove([[-1, 5], [0, -2]], "hurwitz_stable"))
    For the 2×2 matrix, every eigenvalue lies in the half-plane Re z < 0 (Hurwitz stable).
    >>> certeig.prove([[-1, 5], [0, -2]], "count_in_disc", 0, "1.5").value
    1
    """
    question = _pose(
        statement, arguments, {"closed": closed, "weights": weights}, flag(hermitian, "hermitian")
    )
    if isinstance(A, Family):
        if B is not None or exact is not None or not isinstance(question, Question):
            raise InputError("a family has its B already, and takes neither exact nor a norm or a structure")
        return _prove_family(
            A,
            question,
            None if digits is None else as_digits(digits),
            Run(limits, time_limit, progress),
            executor,
        )
    given = A if isinstance(A, Spectrum) else None
    if given is not None and (B is not None or exact is not None):
        raise InputError("a Spectrum already has its B and its choice of exact")
    if digits is None:
        digits = 15 if given is None else given._asked
    if isinstance(question, NormQuestion):
        if given is not None:
            A, B = given._proof.subject.A, given._proof.subject.B
        return _prove_norm(question, A, B, as_digits(digits), Run(limits, time_limit, progress))

    if given is None:
        run, digits = Run(limits, time_limit, progress), as_digits(digits)
        A = as_matrix(A, sparse=True, limits=limits)
        B = None if B is None else as_matrix(B, sparse=True, limits=limits)
        if question is not None and (theorem := _by_cuts(A, B, question, digits, run)) is not None:
            return theorem
        problem = replace(make_problem(A, B, digits, exact, None, None, limits), run=run)
        if question is not None:
            require_fit(question, problem.A, problem.B)
            if decision := decide_cheaply(problem, question):
                return decided(decision, problem.digits, question.hermitian)
        spectrum, run = Spectrum(solve_any(problem).sharpened(problem.run)), problem.run
    else:
        spectrum, run = given, Run(limits, time_limit, progress)
        run.limits.require("max_n", given.n, "the size of the matrix")
        if given._asked != as_digits(digits):
            spectrum = Spectrum(given._solution.again(as_digits(digits), run).sharpened(run))
    if question is not None:
        return spectrum._decide(question, run)
    with replacing_partial(lambda _: spectrum):
        return _prove_structure(spectrum, statement, run)


def _by_cuts(A: Matrix, B: Matrix | None, question: Question, digits: int, run: Run) -> Theorem | None:
    """The sparse route, for counts of a Hermitian problem. None leaves the question to the dense one."""
    matrices, must = [A] if B is None else [A, B], A.n > run.limits.max_n
    if not (question.name == "inertia" or isinstance(question.region, Interval)):
        return None
    if not (must or all(map(is_sparse, matrices))):
        return None
    if not (question.hermitian or all(M.is_exact and not M.symbols and M.is_hermitian for M in matrices)):
        return None
    require_fit(question, A, B)
    with outside():
        from .selecting import sparse_theorem

    try:
        return sparse_theorem(A, B, question, digits, run)
    except NotCertified as failure:
        if must or failure.reason == "time-limit":
            raise
    return None


def _prove_family(
    family: Family, question: Question, digits: int | None, run: Run, executor: Executor | None
) -> Theorem:
    from .questions.families import Covered, decide_family
    from .results.family import FamilyTheorem

    run.limits.require("max_n", family.n, "the size of the matrix")
    run.limits.require("max_digits", digits or 1, "the number of digits")
    with replacing_partial(lambda part: FamilyTheorem(part, digits) if isinstance(part, Covered) else None):
        return FamilyTheorem(decide_family(family, question, digits, run, executor), digits)


def _prove_structure(spectrum: Spectrum, statement: str, run: Run) -> Theorem:
    if spectrum.n == 0:
        raise InputError("the 0×0 matrix has no eigenvectors")
    solution, duals = spectrum._solution, spectrum._duals
    if statement in _DUALS:
        proof = duals.proved(_DUALS[statement], run)
        return about_duals(solution, proof, partial(getattr, spectrum, statement))
    # The claim rests on the proof's own discs, and not on the finer ones of a ball.
    for disc in solution.discs if spectrum._reduced else solution.proof.discs:
        require_single(disc)
    return about_jordan_blocks(
        solution, duals.jordan.proved(run), list(map(duals.jordan.sizes, solution.discs))
    )


def _prove_norm(question: NormQuestion, A: Any, B: Any, digits: int, run: Run) -> Theorem:
    if B is not None:
        raise InputError("a norm is of one matrix, and takes no B")
    matrix = as_matrix(A, square=question.is_square or None, limits=run.limits)
    if not matrix.n:
        raise InputError("this statement needs a matrix of size 1 or more")
    with bounded_by(run, matrix, digits):
        return about_a_norm(question.answer(matrix, digits, run), digits)


def _pose(
    statement: str, arguments: tuple[Any, ...], given: dict[str, Any], hermitian: bool
) -> Question | NormQuestion | None:
    """None for left eigenvectors, projectors and Jordan blocks, which do not follow from the discs."""
    poses: dict[str, Any] = STATEMENTS | NORMS
    if not isinstance(statement, str) or statement not in (*poses, *_STRUCTURES):
        raise InputError(
            f"the statement must be one of {', '.join([*poses, *_STRUCTURES])}, not {statement!r}"
        )
    options = {name: value for name, value in given.items() if value is not None}
    if statement in _STRUCTURES:
        if arguments or options or hermitian:
            raise InputError(f"{statement} takes no arguments, and neither closed nor hermitian")
        return None
    try:
        signature(poses[statement]).bind(*arguments, **options)
    except TypeError as error:
        raise InputError(f"{statement}: {error}") from None
    if hermitian and statement in NORMS:
        raise InputError(f"{statement} is proved for all members, and does not take hermitian")
    question = poses[statement](*arguments, **options)
    return replace(question, hermitian=True, restricted=True) if hermitian else question
