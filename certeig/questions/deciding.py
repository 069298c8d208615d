"""Raise the precision of a spectrum until it answers a question, or until that is hopeless."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from ..arith import decimals
from ..arith.balls import ZERO, precision
from ..arith.bounds import BOUND_BITS
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range
from ..certify.exact import Value
from ..certify.operator import Subject
from ..certify.ordered import WeylProof, not_definite, prove_weyl
from ..certify.regions import Inclusion
from ..certify.spectrum import Disc
from ..engine.problem import Problem
from ..engine.submatrix import FIRST_BITS
from ..errors import InputError, NotCertified
from ..limits import Run
from ..reductions.polynomial import Reduced
from ..solution import WholeSolution
from .answers import POSITIVE, Answer
from .blame import members_differ
from .catalogue import Question
from .factoring import by_factoring, from_count
from .finite import require_answerable
from .wide import WideBall

_USUAL_DIGITS = 15
_SHOWN_DIGITS = 6
_SPARE_DIGITS = 70
_LONG_INPUT_DIGITS = 10_000  # Divided by n: the most digits that long entries add to the search.


class Decision(NamedTuple):
    """An answer, and the proofs that it follows from."""

    answer: Answer
    A: Matrix
    B: Matrix | None
    hermitian: bool
    spectrum: WholeSolution | None = None
    """None if the answer's own count decides it. If it is a reduction, A and B are the reduced pencil."""
    weyl: WeylProof | None = None


def decide_cheaply(problem: Problem, question: Question) -> Decision | None:
    """By factoring, if that suffices."""
    A, B = (matrix and matrix.tightened(FIRST_BITS) for matrix in (problem.A, problem.B))
    assert A is not None
    found = by_factoring(replace(problem, A=A, B=B), question)
    return found and Decision(found[0], A, B, found[1])


def decide(given: WholeSolution, question: Question, run: Run | None = None) -> Decision:
    """An enclosure that cannot get its digits is returned as it is. Anything else is decided or declined."""
    if not isinstance(given, Reduced):
        require_fit(question, given.proof.subject.A, given.proof.subject.B)
    elif given.polynomial.is_pencil:
        require_fit(question, *given.polynomial.coefficients)
    spectrum, digits, ceiling = given, given.problem.digits, 0
    while True:  # Each round raises the digits, up to the ceiling.
        inclusions, weyl = _inclusions(spectrum, question, run)
        answer = question.answer(inclusions, digits)
        if not any(_may_shrink(inclusion, spectrum) for inclusion in answer.blockers):
            break
        ceiling = ceiling or _ceiling(given, question, digits)
        sharper = _sharper(spectrum, _guesses(answer, question), ceiling, run)
        if sharper is None:
            break
        spectrum = sharper
    subject = spectrum.proof.subject
    if answer.blockers and not (subject.is_exact or isinstance(spectrum, Reduced)):
        if not question.hermitian:
            answer = WideBall(spectrum, run).improved(question, answer)
        elif decision := decide_cheaply(replace(given.problem, run=run or given.problem.run), question):
            return decision
    if answer.value is None:
        answer = _last_resort(question, answer, spectrum, run or given.problem.run)
    decision = Decision(answer, subject.A, subject.B, question.hermitian)
    return decision if "count" in answer.counts else decision._replace(spectrum=spectrum, weyl=weyl)


def _last_resort(question: Question, answer: Answer, spectrum: WholeSolution, run: Run) -> Answer:
    """Split a ball whose members seem to agree. Otherwise decline, and say why."""
    subject = spectrum.proof.subject
    seem_to_differ = cache(partial(members_differ, subject, question, answer))
    region = POSITIVE if question.name == "inertia" else question.region
    with precision(BOUND_BITS), run.in_charge():
        if region is not None and not (subject.is_exact or isinstance(spectrum, Reduced) or seem_to_differ()):
            from ..families.splitting import count_by_splitting  # Seldom needed, and it loads the workers.

            count = count_by_splitting(subject.A, subject.B, region, question.hermitian, run)
            if decided := from_count(question, count, subject.A.n):
                return decided
        raise _undecided(answer, spectrum, seem_to_differ)


def require_fit(question: Question, A: Matrix, B: Matrix | None) -> None:
    if A.n < question.least_n:
        raise InputError(f"this statement needs a matrix of size {question.least_n} or more")
    for name, matrix in (("A", A), ("B", B)):
        if question.hermitian and matrix is not None:
            _require_hermitian(matrix, name, question.restricted)


def _require_hermitian(matrix: Matrix, name: str, restricted: bool) -> None:
    if not matrix.midpoint().is_hermitian:
        what = name if matrix.is_exact else f"the midpoint of {name}"
        raise InputError(
            f"this statement is about Hermitian matrices, and {what} is not exactly Hermitian; "
            f"for its quadratic form, give ({name} + {name}*)/2"
        )
    # Different symbols can have the same enclosure, and then the user's matrix is no Hermitian member.
    for (i, j), symbol in () if restricted else matrix.symbols.items():
        if matrix.symbols.get((j, i)) != symbol or matrix.box[i, j].im or matrix.box[i, j].im_radius:
            raise InputError(
                f"the symbolic entry of {name} in row {i + 1}, column {j + 1} is not real and written as its "
                f"mirror image is; if you know {name} to be Hermitian, use prove with hermitian=True"
            )


def _inclusions(
    spectrum: WholeSolution, question: Question, run: Run | None
) -> tuple[list[Inclusion], WeylProof | None]:
    proof, subject, hermitian = spectrum.proof, spectrum.proof.subject, question.hermitian
    if isinstance(spectrum, Reduced):
        require_answerable(spectrum, question)
        return [_as_inclusion(disc, hermitian) for disc in spectrum.discs], None
    if not hermitian or subject.is_exact:
        if hermitian and not subject.has_real_spectrum:
            raise not_definite()
        return [_as_inclusion(disc, hermitian) for disc in spectrum.discs], None
    B = None if subject.B is None else subject.B.midpoint()
    centre = spectrum.again(spectrum.problem.digits, run, A=subject.A.midpoint(), B=B).proof
    if not centre.subject.has_real_spectrum:
        raise not_definite()
    weyl = prove_weyl(subject, centre)
    return weyl.inclusions(proof), weyl


def _as_inclusion(disc: Disc, hermitian: bool) -> Inclusion:
    """T3: a disc's real eigenvalues are within its radius of the real part of its centre."""
    single = disc.count == 1 or disc.kind == "multiple"
    return Inclusion(
        disc.re, ZERO if hermitian else disc.im, disc.radius, disc.count, hermitian or disc.real, single
    )


def _may_shrink(inclusion: Inclusion, spectrum: WholeSolution) -> bool:
    """An inclusion that lacks the digits asked for is as small as the input's radii allow."""
    if spectrum.proof.subject.is_exact or spectrum.problem.digits < _USUAL_DIGITS:
        return True
    return inclusion.radius * 10**spectrum.problem.digits <= abs(inclusion.re) + abs(inclusion.im)


def _ceiling(spectrum: WholeSolution, question: Question, digits: int) -> int:
    """Long entries or parameters can put an eigenvalue nearer to a boundary, so they buy more digits."""
    subject = spectrum.proof.subject
    bits = _input_bits(subject) + max(map(_length, question.marks), default=0)
    extra = min(math.ceil(2 * bits * math.log10(2)), _LONG_INPUT_DIGITS // subject.A.n)
    return 2 * max(digits, _USUAL_DIGITS) + _SPARE_DIGITS + extra


def _input_bits(subject: Subject) -> int:
    bits = 0
    for matrix in filter(None, (subject.A, subject.B)):
        if matrix.doubles is not None:
            bits += max(map(abs, exponent_range(matrix)))
        else:
            bits += max((_length(part) for entry in matrix.entries.values() for part in entry), default=0)
    return bits


def _length(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _sharper(
    spectrum: WholeSolution, guesses: list[Value], ceiling: int, run: Run | None
) -> WholeSolution | None:
    if spectrum.problem.digits >= ceiling:
        return None
    digits = 3 * max(spectrum.problem.digits, _USUAL_DIGITS)
    values = (*spectrum.problem.exact_values, *guesses)
    try:
        digits = digits if 3 * digits < 2 * ceiling else ceiling
        return spectrum.again(digits, run, exact_values=values).sharpened(run)
    except InputError:  # The digits or the memory are past the user's limits.
        return None
    except NotCertified as failure:
        if failure.reason == "time-limit":
            raise
        return None


def _guesses(answer: Answer, question: Question) -> list[Value]:
    """Rational points that may be the very eigenvalues in the way."""
    marks = [ZERO, *question.marks]
    points = [
        [_snap(part, inclusion.radius, marks) for part in (inclusion.re, inclusion.im)]
        for inclusion in answer.blockers
        if inclusion.radius
    ]
    return [(re, im) for re, im in points if re is not None and im is not None]


def _snap(value: Fraction, radius: Fraction, marks: Sequence[Fraction]) -> Fraction | None:
    """A mark within the radius, else a fraction too short to be there by chance."""
    short = value.limit_denominator(max(1, math.isqrt(math.floor(1 / radius)) >> 8))
    nearest = min(marks, key=lambda mark: abs(mark - value))
    return next((guess for guess in (nearest, short) if abs(guess - value) <= radius), None)


def _undecided(answer: Answer, spectrum: WholeSolution, seem_to_differ: Callable[[], bool]) -> NotCertified:
    inclusion = answer.blockers[0]
    near = decimals.proved_digits(inclusion.re, inclusion.im, inclusion.radius / 100, _SHOWN_DIGITS).centre
    detail = (
        f"an eigenvalue near {near} is known to within {decimals.above(inclusion.radius)}, and {answer.words}"
    )
    if _may_shrink(inclusion, spectrum):
        detail = f"at {spectrum.problem.digits} digits {detail}"
        remedy = "It may be exactly on the boundary: move the boundary, or ask for more digits."
    elif isinstance(spectrum, Reduced):
        remedy = "The input's radii leave this open: narrow them, or move the boundary."
    elif seem_to_differ():
        remedy = (
            "Members seem to differ: the input's radii leave this open. Narrow them, or move the boundary."
        )
    else:
        remedy = (
            "The members that were tried all agree, so it may be our bounds that are too wide, and not the "
            "ball. Split it into smaller ones."
        )
    return NotCertified("undecided", detail, remedy)
