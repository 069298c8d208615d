"""`singular_values`: read the input, and prove them."""

from __future__ import annotations

from typing import Any

from .balls.singular import prove_singular
from .engine.problem import bounded_by
from .errors import InputError
from .limits import Limits, Progress, Run, as_digits
from .readers.inputs import as_matrix
from .results.singular import SingularValues
from .results.spectrum import public_call


@public_call
def singular_values(
    A: Any,
    digits: int = 15,
    *,
    exact: bool | None = None,
    progress: Progress | bool | None = None,
    time_limit: float | None = None,
    limits: Limits | None = None,
) -> SingularValues:
    """Prove an interval for each singular value σ₁ ≥ σ₂ ≥ … of a square or rectangular matrix.

    Parameters
    ----------
    A : matrix
        In any form that `eig` takes, or a `ball`. For a ball the intervals hold for every member.
    digits : int
        Each value gets a radius of at most 10^−digits times itself, however small it is, unless the radii
        of a ball forbid.
    exact : bool, optional
        True insists on proving zero values exactly, whatever it costs, and False never tries. By default
        they are proved when that is cheap.
    progress : bool or function, optional
        True shows a status line. A function is called with the stage and the fraction done.
    time_limit : float, optional
        In seconds.
    limits : Limits, optional
        The sizes past which the job is refused.

    Returns
    -------
    SingularValues
        With `values`, a list of `flint.arb` from the largest down, and a `certificate`.

    Raises
    ------
    InputError
        If the matrix is malformed, empty or past a limit.
    NotCertified
        If time or precision runs out.

    Examples
    --------
    >>> import certeig
    >>> s = certeig.singular_values([[3, 0], [4, 0], [0, 0]])
    >>> s.values[0].contains(5), s.values[1].is_zero()
    (True, True)
    """
    run, digits = Run(limits, time_limit, progress), as_digits(digits)
    matrix = as_matrix(A, square=False, limits=limits)
    if not matrix.n:
        raise InputError("an empty matrix has no singular values")
    with bounded_by(run, matrix, digits):
        return SingularValues(prove_singular(matrix, digits, run, exact=exact), digits)
