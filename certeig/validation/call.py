"""`validate`: read the input and examine it."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any, cast

from ..arith.balls import dyadic, precision, to_arb
from ..arith.bounds import BOUND_BITS
from ..engine.problem import Problem
from ..errors import InputError, naming
from ..guard import outside
from ..limits import Limits, Progress, Run
from ..readers.inputs import as_entry, as_matrix
from ..results.spectrum import public_call
from ..results.validation import Validation
from .findings import examine
from .given import is_path, read_given

_FIRST_DIGITS = 15


@public_call
def validate(
    A: Any,
    w: Any,
    V: Any = None,
    *,
    B: Any = None,
    tolerance: Any = None,
    bits: int | None = None,
    progress: Progress | bool | None = None,
    time_limit: float | None = None,
    limits: Limits | None = None,
) -> Validation:
    """Prove how far a solver's eigenpairs are from true ones, and whether the solver is at fault.

    Each error is enclosed in a ball. Each pair is certified or refuted as an approximate eigenpair in
    Smale's sense, and eigenvalues that were missed or doubled are named.

    Parameters
    ----------
    A : matrix
        In any form that `eig` takes. A file is read as doubles, which is what a solver saw; pass
        ``certeig.load(path)`` for the exact text.
    w : array
        The solver's eigenvalues: any number of them, in any order.
    V : array, optional
        Its eigenvectors, one in each column, at any scale.
    B : matrix, optional
        The second matrix of the pencil Ax = λBx.
    tolerance : number, optional
        The backward error above which the solver is at fault: by default 10n·2^(1−bits), but at most half
        the digits.
    bits : int, optional
        The length of the solver's significand, if the types do not show it.
    progress, time_limit, limits : optional
        As for `eig`.

    Returns
    -------
    Validation
        For a sparse Hermitian problem of order above `limits.max_n`, a `SparseValidation`.

    Raises
    ------
    InputError
        If the shapes do not fit. NaN and zero vectors are findings, not errors.
    NotCertified
        If the true eigenvalues could not be proved.

    Examples
    --------
    >>> import certeig
    >>> report = certeig.validate([[2, 1], [1, 2]], [1, 3.000001], [[1, 1], [-1, 1]])
    >>> [(pair.verdict, pair.diagnosis) for pair in report.pairs]
    [('certified', 'good'), ('certified', 'unstable')]
    """
    run = Run(limits, time_limit, progress)
    if bits is not None and (type(bits) is not int or bits < 2):
        raise InputError(f"bits must be an integer of at least 2, not {bits!r}")
    matrix = as_matrix(A, float64=is_path(A), sparse=True, limits=limits)
    pencil = None if B is None else as_matrix(B, float64=is_path(B), sparse=True, limits=limits)
    given = read_given(w, V, matrix.n, bits, vector_limits(run.limits, matrix.n))
    digits = _FIRST_DIGITS if given.bits <= 53 else math.ceil(given.bits * math.log10(2)) + 6
    # Without the cap, random numbers would pass as the answer of a solver of few bits.
    usual = min(dyadic(10 * matrix.n, 1 - given.bits), dyadic(1, -(given.bits // 2)))
    allowed = usual if tolerance is None else as_bound(tolerance, "tolerance")
    if matrix.n > run.limits.max_n:
        with outside():
            from ..selecting import sparse_validation

        # It has the attributes that make sense for a part of the spectrum.
        return cast(Validation, sparse_validation(matrix, pencil, given, allowed, digits, run))
    problem = Problem(matrix, pencil, digits, run)
    with precision(BOUND_BITS):
        return Validation(examine(problem, given, to_arb(allowed).mid()))


def vector_limits(limits: Limits, n: int) -> Limits:
    """Those for reading vectors of a sparse matrix, which may be longer than `max_n`."""
    return replace(limits, max_n=max(limits.max_n, n))


def as_bound(value: Any, name: str) -> Fraction:
    with naming(name):
        entry = as_entry(value)
    if entry.im or entry.re < 0:
        raise InputError(f"{name} must be real and not negative")
    return entry.re
