"""The result of `prove`."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from ..arith.balls import ZERO, precision, to_arb
from ..arith.exact_text import real_text
from ..balls.fences import Sharpening
from ..certificate.balls import spelt
from ..certificate.consequences import dual_section, statement_section
from ..certificate.proofs import Section
from ..certificate.writing import Certificate, Json, document, number
from ..certify.left import DualProof
from ..certify.regions import Circle, HalfPlane, Region
from ..guard import Guarded
from ..questions.answers import POSITIVE, Answer, Inertia, Range
from ..questions.deciding import Decision
from ..questions.norms import NormAnswer
from ..reductions.jordan import JordanProof
from ..reductions.polynomial import Reduced
from ..reductions.writing import jordan_section, solution_document
from ..report.discs import jordan_words
from ..report.table import counted, members, polynomial_members
from ..solution import Solution, WholeSolution

_END_LINES = 10  # Of a long theorem, at each end.


class Theorem(Guarded):
    """A proved statement. `str` gives it in words, and `certificate` carries it to the checker.

    It is false only if the question had a yes or no for an answer, and the proved answer is no.

    A long one prints only its ends; `value` and `to_dict` have all of it.

    Attributes
    ----------
    certificate : Certificate
        The proof, for `check`.

    Examples
    --------
    >>> import certeig
    >>> theorem = certeig.prove([[1, 2], [2, 1]], "positive_definite")
    >>> bool(theorem), bool(certeig.check(theorem.certificate))
    (False, True)
    """

    def __init__(self, words: str, value: Callable[[], Any], build: Callable[[], Json], exact: Any = None):
        self._words, self._value, self._exact = words, value, exact
        self.certificate = Certificate(build)
        self._region: Region | None = None

    @cached_property
    def value(self) -> Any:
        """What the method of the same name on a Spectrum returns."""
        return self._value()

    def to_dict(self) -> Json:
        """What `certeig prove --json` prints. The ends of an interval are exact, as text."""
        return {"statement": self._words, "value": encoded(self._exact, real_text)}

    def __bool__(self) -> bool:
        return self._exact is not False

    def __str__(self) -> str:
        lines = self._words.splitlines()
        if (left_out := len(lines) - 2 * _END_LINES) > 1:
            lines[_END_LINES:-_END_LINES] = [f"  … and {left_out} more, which `value` holds …"]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Theorem: {self}>"

    def __getstate__(self) -> dict[str, Any]:
        """Arb's balls do not pickle."""
        return {name: value for name, value in vars(self).items() if name != "value"}


def decided(decision: Decision, digits: int, hermitian: bool | None = None) -> Theorem:
    """`hermitian` says whether to call the matrix so, if that is not as the proof has it."""
    answer, A, B = decision[:3]
    scope = members(A, B, decision.hermitian if hermitian is None else hermitian)
    if isinstance(decision.spectrum, Reduced):
        scope = _finite_scope(decision.spectrum)
    words = f"For {scope}, {answer.words}{usual_name(answer, B)}" + "." * (answer.name != "ordered")
    build = partial(statement_document, decision)
    theorem = Theorem(words, partial(as_balls, answer.value, digits), build, answer.value)
    theorem._region = POSITIVE if answer.name == "inertia" else answer.region
    return theorem


def about_a_norm(answer: NormAnswer, digits: int) -> Theorem:
    words = f"For {members(answer.matrix)}, {answer.words}."
    return Theorem(
        words, partial(as_balls, answer.value, digits), partial(_norm_document, answer), answer.value
    )


def about_duals(given: WholeSolution, proof: DualProof, value: Callable[[], Any]) -> Theorem:
    what = "left eigenvectors" if proof.kind == "left" else "spectral projectors"
    solution = (
        given.with_proof(proof.spectrum)
        if isinstance(given, Reduced)
        else Solution(given.problem, proof.spectrum)
    )
    words = f"For {_scope(solution)}, the {what} lie in the balls given."
    return Theorem(words, value, partial(_dual_document, solution, proof))


def about_jordan_blocks(solution: WholeSolution, proof: JordanProof, sizes: list[tuple[int, ...]]) -> Theorem:
    """`sizes` has those of each disc."""
    defective = [
        f"{solution.text(disc)} has {jordan_words(own)}"
        for disc, own in zip(solution.discs, sizes, strict=True)
        if max(own) > 1
    ]
    rest = f"every {'other ' * bool(defective)}Jordan block has size 1"
    words = f"For {_scope(solution)}, {'; '.join([*defective, rest])}."
    return Theorem(words, sizes.copy, partial(_jordan_document, solution, proof), list(map(list, sizes)))


def _scope(solution: WholeSolution) -> str:
    subject = solution.proof.subject
    return _finite_scope(solution) if isinstance(solution, Reduced) else members(subject.A, subject.B)


def _finite_scope(solution: Reduced) -> str:
    """Says how infinity is counted."""
    scope, beyond = polynomial_members(solution.polynomial), solution.finite.beyond
    if beyond is not None:
        rest = counted(solution.infinite, "eigenvalue")
        return f"{scope}, apart from {rest} of modulus {real_text(beyond)} or more"
    return scope + f", apart from {counted(solution.infinite, 'infinite eigenvalue')}" * bool(
        solution.infinite
    )


def usual_name(answer: Answer, B: object) -> str:
    """Positive eigenvalues do not make a pencil's A positive definite: B may be negative definite."""
    names: dict[Region | None, str] = {
        HalfPlane("left", ZERO, closed=False): "Hurwitz stable",
        Circle(ZERO, ZERO, Fraction(1), closed=False): "Schur stable",
    }
    if B is None:
        names[POSITIVE] = "positive definite"
    name = names.get(answer.region) if answer.name == "all_in" else None
    return f" ({'' if answer.value else 'not '}{name})" if name else ""


def sharpening_sections(sharpening: Sharpening) -> list[Section]:
    """The claims that follow the spectrum of a ball: its finer discs, and the sides of its rectangle."""
    sides = [
        (statement_section("all_in", True, fence, False, None)[0], spelt({"count": count.witness}))
        for fence, count in sharpening.fences.items()
    ]
    return [*_refinement_sections(sharpening), *sides]


def _refinement_sections(sharpening: Sharpening) -> list[Section]:
    return [] if sharpening.refinement is None else [spelt(sharpening.refinement.section())]


def statement_document(decision: Decision) -> Json:
    answer, A, B, hermitian, spectrum, weyl = decision
    hermitian &= not isinstance(spectrum, Reduced)  # Its eigenvalues are then real for all members.
    claim, witness = statement_section(
        answer.name, encoded(answer.value, number), answer.region, hermitian, weyl
    )
    witness |= spelt(answer.counts)
    if spectrum is None:
        return document(A, B, [claim], [witness])
    finer = [] if hermitian else _refinement_sections(spectrum.sharpening)
    return solution_document(spectrum, *finer, (claim, witness))


def _norm_document(answer: NormAnswer) -> Json:
    return document(answer.matrix, None, [spelt(answer.claim)], [spelt(answer.witness)])


def _dual_document(solution: WholeSolution, proof: DualProof) -> Json:
    return solution_document(solution, dual_section(proof))


def _jordan_document(solution: WholeSolution, proof: JordanProof) -> Json:
    return solution_document(solution, jordan_section(solution, proof))


def encoded(value: Any, spell: Callable[[Fraction], str]) -> Any:
    if isinstance(value, Range):
        return {"low": spell(value.low), "high": spell(value.high)}
    if isinstance(value, Inertia):
        return value._asdict()
    return [encoded(item, spell) for item in value] if isinstance(value, list) else value


def as_balls(value: Any, digits: int) -> Any:
    if isinstance(value, Range):
        with precision(4 * digits + 64):
            return to_arb((value.low + value.high) / 2, (value.high - value.low) / 2)
    return [as_balls(item, digits) for item in value] if isinstance(value, list) else value
