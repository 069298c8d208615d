"""Eigenvectors with a scaling of the user's choice, in ball arithmetic on proved enclosures (Lemma R7)."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import acb, arb

from ..arith.balls import precision, to_arb
from ..arith.dyadic import Dyadic
from ..arith.matrix import any_symbolic
from ..certify.spectrum import Disc
from ..certify.vectors import leading_entry, widened
from ..errors import InputError, NotCertified
from ..reductions.polynomial import Reduced
from .duals import Duals, meet

_EXTRA_DIGITS = (0, 25, 75, 175, 375)
"""Tried in turn. Dividing by a sum or an entry of size 10^−k costs k digits."""

Measure = Callable[[list[acb]], acb]
"""The number that is 1 for the vector that is wanted, and that scales as the vector does."""


def scaled_right(duals: Duals, disc: Disc, scaling: Any) -> list[acb]:
    measure = _measure(scaling, duals.solution.columns(disc))

    def attempt(sharper: Duals, own: Disc) -> list[acb]:
        return _divided(_balls(sharper.solution.columns(own), own.vector_radius), measure)

    return _to_digits(duals, disc, attempt)


def scaled_left(duals: Duals, disc: Disc, scaling: Any, right: Any) -> list[acb]:
    column, is_dual = duals.solution.columns(disc), isinstance(scaling, str) and scaling == "dual"
    if right is not None and not is_dual:
        raise InputError("right goes only with the scaling 'dual'")
    if not is_dual:
        measure = _measure(scaling, column, ", 'dual'")
    else:
        measure = _unit_measure(column) if right is None else _measure(right, column)

    def attempt(sharper: Duals, own: Disc) -> list[acb]:
        row, radius = sharper.left_rows(own)
        if not is_dual:
            return _divided(_balls(row.H, radius), measure)
        factor, solution = measure(_balls(*sharper.dual_column(own))), sharper.solution
        if isinstance(solution, Reduced):
            factor /= solution.pairing(own)
        return [entry * factor.conjugate() for entry in _balls(row.H, radius)]

    return _to_digits(duals, disc, attempt)


def _measure(scaling: Any, column: Dyadic, more: str = "") -> Measure:
    n = column.shape[0]
    if isinstance(scaling, str) and scaling == "sum":
        return lambda vector: sum(vector, acb(0))
    if isinstance(scaling, bool) or not hasattr(scaling, "__index__") or not -n <= scaling < n:
        raise InputError(f"the scaling must be 'sum'{more} or an index from 0 to {n - 1}, not {scaling!r}")
    return lambda vector: vector[scaling]


def _unit_measure(column: Dyadic) -> Measure:
    """That of `Eigenpair.vector`."""
    k = leading_entry(column)
    return lambda v: sum((abs(entry) * abs(entry) for entry in v), arb(0)).sqrt() * v[k] / abs(v[k])


def _balls(column: Dyadic, radius: Fraction) -> list[acb]:
    return widened(column, radius).entries()


def _divided(vector: list[acb], measure: Measure) -> list[acb]:
    divisor = measure(vector)
    return [entry / divisor for entry in vector]


def _to_digits(duals: Duals, disc: Disc, attempt: Callable[[Duals, Disc], list[acb]]) -> list[acb]:
    """The digits count from the largest entry. A ball of matrices gets those that its radii allow."""
    solution = duals.solution
    matrices = (
        solution.polynomial.coefficients if isinstance(solution, Reduced) else solution.problem.matrices
    )
    may_improve = solution.proof.subject.is_exact or any_symbolic(*matrices)
    best, asked = None, solution.problem.digits
    for extra in _EXTRA_DIGITS if may_improve else [0]:
        sharper = duals.sharper(extra)
        met = [other for other in sharper.solution.discs if meet(disc, other)]
        if [other.count for other in met] != [1]:  # T8.
            break
        with precision(sharper.solution.problem.wanted_bits + 64):
            vector = attempt(sharper, met[0])
            if not all(entry.is_finite() for entry in vector):
                continue
            best = (
                [acb(entry.real) for entry in vector]
                if disc.real and solution.proof.subject.is_real
                else vector
            )
            allowed = max(entry.abs_lower() for entry in best) * to_arb(Fraction(1, 10**asked))
            if all(entry.rad() <= allowed for entry in best):
                return best
    if best is None or solution.proof.subject.is_exact:
        raise NotCertified(
            "zero-scale",
            "the sum or the entry that is to be 1 cannot be told from 0",
            "Choose another scaling, or ask for more digits.",
        )
    return best
