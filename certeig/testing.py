"""Assertions for the test suites of eigensolvers. docs/validation.md describes them."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from flint import arb

from .arith.balls import precision, to_arb
from .arith.bounds import BOUND_BITS
from .errors import InputError
from .guard import guarded
from .limits import Limits
from .report.validation import ValidatedPair, shown
from .results.validation import Validation
from .validation.call import as_bound, validate

__all__ = ["assert_eigenpairs"]

_MOST_COMPLAINTS = 10


@guarded
def assert_eigenpairs(
    A: Any,
    w: Any,
    V: Any = None,
    *,
    B: Any = None,
    tolerance: Any = None,
    rtol: Any = None,
    atol: Any = None,
    angle: Any = None,
    certified: bool = False,
    complete: bool = True,
    bits: int | None = None,
    time_limit: float | None = None,
    limits: Limits | None = None,
) -> Validation:
    """Fail a test if the solver that gave w and V is at fault.

    It is at fault for NaN, a zero vector, a backward error above `tolerance`, or a doubled or missed
    eigenvalue. Bad conditioning is no fault, and fails only the further demands below.

    Parameters
    ----------
    A, w, V, B, tolerance, bits : optional after w
        As for `certeig.validate`.
    rtol, atol : number, optional
        Demand an eigenvalue error of at most atol + rtol times the eigenvalue's modulus.
    angle : number, optional
        Demand at most this angle to the true vector, or to the subspace of its cluster.
    certified : bool
        Demand that each pair is an approximate eigenpair in Smale's sense.
    complete : bool
        False allows a subset of the eigenvalues.
    time_limit, limits : optional
        As for `certeig.eig`.

    Returns
    -------
    Validation

    Raises
    ------
    AssertionError
        With the complaints, and a table of the worst pairs.

    Examples
    --------
    >>> from certeig.testing import assert_eigenpairs
    >>> assert_eigenpairs([[2, 1], [1, 2]], [1, 3], [[1, 1], [-1, 1]], rtol=1e-15).ok
    True
    """
    __tracebackhide__ = True  # pytest then points at the caller.
    asked = {"rtol": rtol, "atol": atol, "angle": angle}
    bounds = {name: as_bound(value, name) for name, value in asked.items() if value is not None}
    report = validate(A, w, V, B=B, tolerance=tolerance, bits=bits, time_limit=time_limit, limits=limits)
    if not isinstance(report, Validation):
        raise InputError("the matrix is past max_n; for a sparse one, assert validate(A, w, V).ok instead")
    with precision(BOUND_BITS):
        complaints = [
            f"#{pair.index + 1}: {complaint}"
            for pair in report.pairs
            for complaint in (*_faults(pair, report.tolerance), *_unmet(pair, bounds, certified))
        ]
    if complete and report.missed:
        hint = " (pass complete=False for a subset)" * (len(report.pairs) < report.n)
        complaints.insert(0, f"{len(report.missed)} of {report.n} eigenvalues were not returned{hint}")
    if not complaints:
        return report
    if (more := len(complaints) - _MOST_COMPLAINTS) > 0:
        complaints[_MOST_COMPLAINTS:] = [f"and {more} more"]
    listed = "".join(f"\n  {complaint}" for complaint in complaints)
    raise AssertionError(f"The eigenpairs fail:{listed}\n\n{report.table(_MOST_COMPLAINTS)}")


def _faults(pair: ValidatedPair, tolerance: arb) -> Iterator[str]:
    if pair.diagnosis == "invalid":
        yield pair.reason
    elif pair.backward_error is not None and not pair.backward_error <= tolerance:
        yield f"the backward error is {shown(pair.backward_error)}, and tolerance allows {shown(tolerance)}"
    elif pair.diagnosis == "unstable":
        yield f"the value is {shown(pair.value_error)} from an eigenvalue, more than its condition explains"
    if pair.doubled:
        yield "it repeats an eigenvalue, or a vector, of other pairs"


def _unmet(pair: ValidatedPair, bounds: dict[str, Fraction], certified: bool) -> Iterator[str]:
    if pair.value_error is None or pair.eigenvalue is None or pair.diagnosis == "invalid":
        return
    excuse = {
        "ill-conditioned": "; the problem is ill-conditioned",
        "multiple": "; the eigenvalue is multiple",
    }
    why = excuse.get(pair.diagnosis, "")
    if "atol" in bounds or "rtol" in bounds:
        atol, rtol = (to_arb(bounds.get(name, Fraction(0))) for name in ("atol", "rtol"))
        allowed = atol + rtol * abs(pair.eigenvalue)
        if not pair.value_error <= allowed:
            yield f"the value error is {shown(pair.value_error)}, and {shown(allowed)} is allowed{why}"
    if "angle" in bounds:
        allowed = to_arb(bounds["angle"])
        if pair.cluster_angle is None:
            yield "an angle was asked for, but no vector was given"
        elif not pair.cluster_angle <= allowed:
            yield f"the angle is {shown(pair.cluster_angle)}, and {shown(allowed)} is allowed{why}"
    if certified and pair.verdict != "certified":
        yield f"it is {pair.verdict}: {pair.reason}{why}"
