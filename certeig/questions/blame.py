"""Why a statement about a ball is undecided: its members differ, or our bounds are too wide.

This is a search in floating point. It chooses the words of a message, and proves nothing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range, rounded_midpoint
from ..balls.positivity import BREAKDOWNS
from ..certify.operator import Subject
from ..certify.regions import Inclusion
from ..errors import NotCertified
from ..limits import check_clock
from .answers import Answer
from .catalogue import Question

_DOUBLE_BITS = 60
_MOST_SUSPECTS = 3  # Eigenvalues that are pushed. Each costs up to four eigenvalue problems.
_NUDGE = 2.0**-44  # Of the largest eigenvalue: what rounding in doubles may do.


def members_differ(subject: Subject, question: Question, answer: Answer) -> bool:
    """Whether two members seem to have different answers, or one to lie on the boundary."""
    with suppress(*BREAKDOWNS), np.errstate(all="ignore"):
        found = set()
        for values in _spectra_of_members(subject, question.hermitian, answer.blockers):
            check_clock()
            found.add(_answer_for(question, values))
            if len(found) > 1 or None in found:
                return True
    return False


def _answer_for(question: Question, values: np.ndarray) -> object:
    radius = Fraction(_NUDGE * np.abs(values).max())
    points = [Inclusion(Fraction(z.real), Fraction(z.imag), radius, 1, z.imag == 0, True) for z in values]
    try:
        answer = question.answer(sorted(points, key=lambda point: point.re), 1)
    except NotCertified:
        return None
    return answer.value is not None if answer.name == "gap" else answer.value


def _spectra_of_members(
    subject: Subject, hermitian: bool, blockers: Sequence[Inclusion]
) -> Iterator[np.ndarray]:
    """The midpoint's, and those of members that move a blocking eigenvalue farthest, to first order."""
    A, B = _midpoint(subject.A), np.eye(subject.A.n) if subject.B is None else _midpoint(subject.B)
    values, X = np.linalg.eig(np.linalg.solve(B, A))
    yield values.real if hermitian else values
    Y = np.linalg.pinv(B @ X)
    places = [complex(blocker.re, blocker.im) for blocker in blockers]
    gaps = [abs(values - z) - float(blocker.radius) for z, blocker in zip(places, blockers, strict=True)]
    suspects = sorted(np.flatnonzero(np.min(gaps, axis=0) <= 0), key=lambda j: -values[j].real)
    for j in suspects[:: max(1, (len(suspects) - 1) // (_MOST_SUSPECTS - 1))]:
        gradient = np.outer(Y[j], X[:, j])
        for direction in (1, -1) if hermitian else (1, -1, 1j, -1j):
            moved = A + _extreme(subject.A, direction * gradient, hermitian)
            other = B
            if subject.B is not None:
                other = B + _extreme(subject.B, -direction * values[j] * gradient, hermitian)
            found = np.linalg.eigvals(np.linalg.solve(other, moved))
            yield found.real if hermitian else found


def _midpoint(matrix: Matrix) -> np.ndarray:
    return rounded_midpoint(matrix, exponent_range(matrix)[0] - _DOUBLE_BITS).to_floats()


def _extreme(matrix: Matrix, gradient: np.ndarray, hermitian: bool) -> np.ndarray:
    """The change within the ball that makes the real part of Σ gradient·change largest."""
    re, im = matrix.rough_radii()
    change = re * np.sign(gradient.real) - (1j * im * np.sign(gradient.imag) if im.any() else 0)
    if matrix.norm:
        change = change + float(matrix.norm) * gradient.conj() / np.linalg.norm(gradient)
    return (change + change.conj().T) / 2 if hermitian else change
