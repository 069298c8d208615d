"""The result of `prove`."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from ..arith.balls import ZERO, precision, to_arb
from ..arith.exact_text import real_text
from ..arith.matrix import any_symbolic
from ..certificate.consequences import dual_section, statement_section
from ..certificate.proofs import proof_document
from ..certificate.writing import Certificate, Json, number
from ..certify.left import DualProof
from ..certify.regions import Circle, HalfPlane, Region
from ..certify.spectrum import SpectrumProof
from ..guard import Guarded
from ..questions.answers import POSITIVE, Answer, Inertia, Range
from ..questions.deciding import Decision
from ..report.table import named


class Theorem(Guarded):
    """A proved statement. `str` gives it in words, and `certificate` carries it to the checker.

    It is false only if the question had a yes or no for an answer, and the proved answer is no.
    """

    def __init__(self, words: str, value: Callable[[], Any], build: Callable[[], Json], exact: Any = None):
        self._words, self._value, self._exact = words, value, exact
        self.certificate = Certificate(build)

    @cached_property
    def value(self) -> Any:
        """What the method of the same name on a Spectrum returns."""
        return self._value()

    def to_dict(self) -> Json:
        """What `certeig prove --json` prints. The ends of an interval are exact, as text."""
        return {"statement": self._words, "value": _encoded(self._exact, real_text)}

    def __bool__(self) -> bool:
        return self._exact is not False

    def __str__(self) -> str:
        return self._words

    def __repr__(self) -> str:
        return f"<Theorem: {self}>"

    def __getstate__(self) -> dict[str, Any]:
        """Arb's balls do not pickle."""
        return {name: value for name, value in vars(self).items() if name != "value"}


def decided(decision: Decision, digits: int) -> Theorem:
    answer, proof, hermitian, _ = decision
    words = f"For {_scope(proof, hermitian)}, {answer.words}{_usual_name(answer, proof)}"
    words += "." * (answer.name != "ordered")
    build = partial(_statement_document, decision)
    return Theorem(words, partial(_as_balls, answer.value, digits), build, answer.value)


def about_duals(proof: DualProof, value: Callable[[], Any]) -> Theorem:
    what = "left eigenvectors" if proof.kind == "left" else "spectral projectors"
    words = f"For {_scope(proof.spectrum)}, the {what} lie in the balls given."
    return Theorem(words, value, partial(_dual_document, proof))


def _usual_name(answer: Answer, proof: SpectrumProof) -> str:
    """Positive eigenvalues do not make a pencil's A positive definite: B may be negative definite."""
    names: dict[Region | None, str] = {
        HalfPlane("left", ZERO, closed=False): "Hurwitz stable",
        Circle(ZERO, ZERO, Fraction(1), closed=False): "Schur stable",
    }
    if proof.subject.B is None:
        names[POSITIVE] = "positive definite"
    name = names.get(answer.region) if answer.name == "all_in" else None
    return f" ({'' if answer.value else 'not '}{name})" if name else ""


def _scope(proof: SpectrumProof, hermitian: bool = False) -> str:
    """The matrices that a statement is about."""
    subject, noun = proof.subject, "Hermitian " * hermitian + named(proof.subject)
    place = "an enclosure of the symbolic input" if any_symbolic(subject.A, subject.B) else "the ball"
    return f"the {noun}" if subject.is_exact else f"every {noun} in {place}"


def _statement_document(decision: Decision) -> Json:
    answer, proof, hermitian, weyl = decision
    value = _encoded(answer.value, number)
    return proof_document(proof, statement_section(answer.name, value, answer.region, hermitian, weyl))


def _dual_document(proof: DualProof) -> Json:
    return proof_document(proof.spectrum, dual_section(proof))


def _encoded(value: Any, spell: Callable[[Fraction], str]) -> Any:
    if isinstance(value, Range):
        return {"low": spell(value.low), "high": spell(value.high)}
    if isinstance(value, Inertia):
        return value._asdict()
    return [_encoded(item, spell) for item in value] if isinstance(value, list) else value


def _as_balls(value: Any, digits: int) -> Any:
    if isinstance(value, Range):
        with precision(4 * digits + 64):
            return to_arb((value.low + value.high) / 2, (value.high - value.low) / 2)
    return [_as_balls(item, digits) for item in value] if isinstance(value, list) else value
