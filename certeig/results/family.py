"""The result of `prove` for a family."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from typing import Any

from ..arith.exact_text import real_text
from ..certificate.balls import spelt
from ..certificate.consequences import statement_section
from ..certificate.families import family_document, spelt_ranges
from ..certificate.writing import Json, number
from ..certify.family import Family, Ranges
from ..questions.answers import Answer
from ..questions.families import RANGE_DIGITS, Covered, Refuted
from ..report.families import about, angle, domain_text, on_circle, point_text
from .theorem import Theorem, as_balls, encoded, statement_document, usual_name


class FamilyTheorem(Theorem):
    """A statement about a family: proved for every parameter, or refuted.

    It is false if it is refuted. Its `value` is then False for a question of yes or no, and None for a count
    that is proved to change.

    Attributes
    ----------
    counterexamples : list of tuple
        For a refutation, the parameters at which it is proved: one for a question of yes or no, and two at
        which a count differs. Each is a tuple of Fractions; on a circle, the real and imaginary parts of z.
    pieces : int
        How many pieces cover the domain.
    undecided : list of tuple
        Empty, except in the `partial` of a NotCertified: the boxes on which nothing is claimed. Each has a
        pair (low, high) for each parameter; on a circle, of approximate angles.

    Examples
    --------
    >>> import certeig
    >>> theorem = certeig.prove(certeig.family([[[-1]], [[1]]], (0, 3)), "hurwitz_stable")
    >>> bool(theorem), theorem.counterexamples[0][0] >= 1
    (False, True)
    """

    def __init__(self, found: Covered | Refuted, digits: int | None) -> None:
        family, self._holds = found.family, isinstance(found, Covered)
        self.counterexamples: list[tuple[Fraction, ...]] = []
        self.undecided: list[Any] = []
        noun = f"{family.n}×{family.n} {'matrix' if family.B is None else 'pencil'}"
        if isinstance(found, Covered):
            exact, self.pieces = found.answer.value, found.pieces
            self.undecided = [_as_given(family, box) for box in found.left]
            excepted = "".join(f", except for {about(family, box)}" for box in found.left)
            subject = f"the {'Hermitian ' * found.hermitian}{noun}{_members(family)}"
            words = f"For {subject} and {domain_text(family)}{excepted}, {_words(found.answer, family)}."
        else:
            exact, self.pieces = False if len(found.points) == 1 else None, 0
            self.counterexamples = [_as_point(family, point.ranges) for point, _ in found.points]
            places = (
                f"at {point_text(family, point.ranges)}, {_words(own.answer, family)}"
                for point, own in found.points
            )
            words = f"For the {noun}{_members(family)} {'; but '.join(places)}."
        super().__init__(
            words, partial(as_balls, exact, digits or RANGE_DIGITS), partial(_document, found), exact
        )

    def __bool__(self) -> bool:
        return self._holds

    def to_dict(self) -> Json:
        """What `certeig prove --json` prints."""
        return super().to_dict() | {
            "pieces": self.pieces,
            "counterexamples": [list(map(real_text, point)) for point in self.counterexamples],
            "undecided": [[[real_text(Fraction(x)) for x in ends] for ends in box] for box in self.undecided],
        }


def _words(answer: Answer, family: Family) -> str:
    return answer.words + usual_name(answer, family.B)


def _members(family: Family) -> str:
    return "" if family.is_exact else ", with any coefficients in their enclosures,"


def _as_point(family: Family, point: Ranges) -> tuple[Fraction, ...]:
    return on_circle(point[0][0]) if family.shape == "circle" else tuple(x for x, _ in point)


def _as_given(family: Family, box: Ranges) -> Any:
    return (tuple(map(angle, box[0])),) if family.shape == "circle" else box


def _document(found: Covered | Refuted) -> Json:
    if isinstance(found, Covered):
        answer = found.answer
        claim, _ = statement_section(
            answer.name, encoded(answer.value, number), answer.region, found.hermitian, None
        )
        claim |= {"except": list(map(spelt_ranges, found.left))} if found.left else {}
        return family_document(found.family, [claim], [spelt(found.cover())])
    claims, witnesses = [], []
    for point, decision in found.points:
        inner = statement_document(decision)
        claims.append(
            {"type": "member", "parameter": [number(x) for x, _ in point.ranges], "claims": inner["claims"]}
        )
        witnesses.append({"witnesses": inner["witnesses"]})
    return family_document(found.family, claims, witnesses)
