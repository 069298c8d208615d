"""Statements about the finite eigenvalues of a pencil with a singular B, or of a matrix polynomial (R8)."""

from __future__ import annotations

from fractions import Fraction

from ..arith.balls import ZERO
from ..arith.exact_text import real_text
from ..certify.regions import Circle, Inclusion, Interval, Region
from ..errors import InputError, NotCertified
from ..reductions.polynomial import Reduced
from .catalogue import Question


def require_answerable(solution: Reduced, question: Question) -> None:
    """Raise unless the discs of the finite eigenvalues are all that the question needs."""
    beyond, region = solution.finite.beyond, question.region
    if beyond is not None and not _ignores_the_rest(solution, question.name, region, beyond):
        raise NotCertified(
            "undecided",
            f"some eigenvalues may be finite, and are known only to have a modulus above {real_text(beyond)}",
            "Count within that modulus, or give exact input and insist with exact=True (--exact).",
        )
    if sum(disc.count for disc in solution.discs) < question.least_n:
        raise InputError(f"this statement needs {question.least_n} or more finite eigenvalues")
    if question.hermitian and not all(disc.real for disc in solution.discs):
        raise NotCertified(
            "not-definite",
            "the finite eigenvalues could not be proved real",
            "Use a statement that does not need them to be, such as a count in a half-plane.",
        )


def _ignores_the_rest(solution: Reduced, name: str, region: Region | None, beyond: Fraction) -> bool:
    """A count within the modulus does, and so does a refutation by one finite eigenvalue."""
    if name == "all_in" and region is not None:
        discs = (Inclusion(d.re, d.im, d.radius, d.count, d.real, False) for d in solution.discs)
        return any(region.holds(disc) is False for disc in discs)
    if name == "count" and isinstance(region, Circle):
        whole = Inclusion(region.re, region.im, region.radius, 0, False, False)
        return bool(Circle(ZERO, ZERO, beyond, closed=False).holds(whole))
    if name == "count" and isinstance(region, Interval):
        return all(end is not None and abs(end) < beyond for end in (region.low, region.high))
    return False
