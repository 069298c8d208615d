"""`eigsh`, and the sparse routes of `eigenpair`, `prove` and `validate`."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from numbers import Integral
from typing import Any, Literal, cast

import numpy as np

from .arith.exact_text import real_text
from .arith.matrix import Matrix
from .certificate.consequences import statement_section
from .certificate.writing import Certificate
from .certify.exact import Value
from .certify.regions import Interval
from .errors import InputError, naming
from .limits import Limits, Progress, Run, as_digits
from .questions import answers, catalogue
from .questions.catalogue import Question
from .questions.deciding import Decision, require_fit
from .readers.inputs import as_entry, as_matrix
from .results.comparison import SparseValidation
from .results.eigenpair import Eigenpair
from .results.selection import Selection, SparseSolution, group_bases, views
from .results.spectrum import public_call
from .results.theorem import Theorem, decided
from .sparse import statements
from .sparse.groups import Group
from .sparse.hermitian import Prover, working
from .sparse.judging import judge
from .sparse.pair import prove_pair
from .sparse.writing import Proof
from .validation.given import Given

_SIDES = {"smallest": -1, "largest": 1}


@public_call
def eigsh(
    A: Any,
    k: int = 6,
    B: Any = None,
    *,
    which: Literal["smallest", "largest"] = "smallest",
    near: Any = None,
    between: tuple[Any, Any] | None = None,
    digits: int = 15,
    progress: Progress | bool | None = None,
    time_limit: float | None = None,
    limits: Limits | None = None,
) -> Selection:
    """Prove a few eigenpairs of Ax = λx or Ax = λBx, for Hermitian A and definite B, and that none is missed.

    Each eigenvalue gets its index in the whole ordered spectrum, and a radius of at most 10^−digits·|λ|. Each
    entry of a unit eigenvector gets a radius of at most 10^−digits. A simple pair is an approximate eigenpair
    in Smale's sense. A sparse matrix stays sparse. For a ball, all this holds for each Hermitian member.

    Parameters
    ----------
    A : matrix
        A scipy sparse matrix, a path, or any other form that `eig` takes. It must be exactly Hermitian.
    k : int
        How many eigenvalues are wanted. A cluster or a tie that k would cut is returned whole.
    B : matrix, optional
        Hermitian, and positive or negative definite.
    which : "smallest" or "largest"
        The end of the spectrum, by value and not by modulus.
    near : real number, optional
        Take the k eigenvalues nearest to this point instead.
    between : (low, high), optional
        Take all the eigenvalues with low ≤ λ ≤ high instead, whatever k is. An end may be infinite.
    digits : int
        The significant digits to prove.
    progress, time_limit, limits
        As for `eig`. The limits `max_sparse_n` and `max_memory` apply.

    Returns
    -------
    Selection
        With `eigenvalues`, `eigenvectors`, `indices` and `certificate`. Its `digits` are fewer than those
        asked for if the input is a ball, or if a cluster of more than 200 is enclosed by counts alone.

    Raises
    ------
    InputError
        If a matrix is not Hermitian, or its factors would pass the memory limit.
    NotCertified
        If B is not proved definite, or an eigenvalue cannot be told from an end of the interval.

    Examples
    --------
    >>> from certeig import eigsh
    >>> import scipy.sparse
    >>> A = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(1000, 1000))
    >>> lowest = eigsh(A, k=2, digits=10)
    >>> lowest.indices, lowest.eigenvalues[0].real.str(10, radius=False)
    ([0, 1], '9.849886677e-6')
    """
    run, digits = Run(limits, time_limit, progress), as_digits(digits)
    if not isinstance(which, str) or which not in _SIDES:
        raise InputError(f"which must be 'smallest' or 'largest', not {which!r}")
    if (which == "largest") + (near is not None) + (between is not None) > 1:
        raise InputError("give only one of which, near and between")
    point, interval = None if near is None else _point(near), None if between is None else _interval(between)
    A, B = (
        as_matrix(A, sparse=True, limits=limits),
        None if B is None else as_matrix(B, sparse=True, limits=limits),
    )
    if not A.n:
        raise InputError("the 0×0 matrix has no eigenvalues")
    if interval is None and (isinstance(k, bool) or not isinstance(k, Integral) or not 1 <= k <= A.n):
        raise InputError(f"k must be an integer from 1 to {A.n}, not {k!r}")
    require_fit(catalogue.inertia(), A, B)
    with working(run, digits):
        prover = Prover(A, B, digits, run)
        if interval is not None:
            groups, choice = prover.between(interval), f"all in {interval}"
        elif point is not None:
            (groups, interval), choice = prover.nearest(int(k), point), f"the nearest to {real_text(point)}"
        else:
            groups, choice = prover.extreme(int(k), _SIDES[which]), f"the {which}"
        return selection(prover, groups, digits, choice, interval)


def selection(
    prover: Prover, groups: list[Group], digits: int, choice: str, interval: Interval | None = None
) -> Selection:
    """The certificate also says that the interval holds no further eigenvalue."""
    proof, count = Proof(prover), sum(group.count for group in groups)
    sections = [] if interval is None else [statement_section("count", count, interval, True, None)]
    is_real = all(matrix.is_real for matrix in (proof.A, proof.B) if matrix)
    solution = SparseSolution.of(group_bases(groups, proof), digits, is_real)
    return Selection(solution, Certificate(partial(proof.document, *sections)), proof.A, proof.B, choice)


def _point(near: Any) -> Fraction:
    with naming("near"):
        entry = as_entry(near)
    if any(entry[1:]):
        raise InputError("near must be a real rational number")
    return entry.re


def _interval(between: Any) -> Interval:
    ends = list(between) if isinstance(between, np.ndarray) and between.ndim == 1 else between
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError(f"between must be a pair (low, high), not {between!r}")
    return cast(Interval, catalogue.count_in_interval(*ends).region)


def sparse_eigenpair(A: Matrix, near: Value | None, digits: int, run: Run) -> Eigenpair:
    with working(run, digits):
        proof = prove_pair(A, near, digits, run)
    solution = SparseSolution.of({proof.disc: proof.vector}, digits, A.is_real)
    return cast(Eigenpair, views(solution, Certificate(proof.document), False)[0])


def sparse_theorem(A: Matrix, B: Matrix | None, question: Question, digits: int, run: Run) -> Theorem:
    """For the inertia, or a question about a real interval."""
    with working(run, digits):
        prover, region = Prover(A, B, digits, run), question.region
        if not isinstance(region, Interval):
            answer = answers.inertia_answer(*statements.inertia(prover))
        elif question.name == "count":
            answer = answers.count_answer(region, statements.count_bounds(prover, region)[0])
        else:
            answer = answers.all_in_answer(region, statements.count_bounds(prover, region, True)[0] == A.n)
    proof, value = Proof(prover), answer.value._asdict() if region is None else answer.value
    theorem = decided(Decision(answer, proof.A, proof.B, True), digits, question.hermitian)
    section = statement_section(answer.name, value, answer.region, True, None)
    theorem.certificate = Certificate(partial(proof.document, section))
    return theorem


def sparse_validation(
    A: Matrix, B: Matrix | None, given: Given, tolerance: Fraction, digits: int, run: Run
) -> SparseValidation:
    require_fit(catalogue.inertia(), A, B)
    values = {k: value for k, value in given.numbers.items() if not given.fault(k)}
    with working(run, digits):
        prover = Prover(A, B, digits, run)
        judgement = judge(prover, values, None if given.vectors is None else given.vectors.rounded, tolerance)
        truth = selection(prover, judgement.groups, digits, "around those given")
    return SparseValidation(judgement, truth, given, tolerance)
