"""A matrix or a pencil that is a polynomial in some parameters."""

from fractions import Fraction
from hashlib import sha256

from ..context import Context
from ..matrix import PARTS, InputMatrix
from ..matrix_polynomial import spelt_number, weighted_sum
from ..node import Node
from ..rounding import length
from .domain import Box, Domain, Powers

Terms = dict[Powers, InputMatrix]

_MEANINGS = {
    "box": "Each coefficient is multiplied by the parameters to its powers.",
    "circle": "Each coefficient is multiplied by z to its power, where z = i^k (1 + iu)/(1 - iu) for "
    "t = k + u with 0 <= u <= 1. So z goes once round the unit circle, anticlockwise from 1.",
    "polygon": "Coefficient k is the value at t = k, and the family is linear in between.",
}


class FamilyContext:
    def __init__(self, node: Node, *more_keys: str) -> None:
        node.keys("kind", "domain", "A", optional=["B", "symbolic", *more_keys])
        self.meter, self.domain = node.meter, Domain(node["domain"])
        self._flags = {key: node[key].value for key in ("symbolic", *more_keys) if key in node}
        self._coefficients: dict[tuple[str, Powers], Context] = {}
        self.terms: dict[str, Terms] = {name: {} for name in "AB" if name in node}
        for name, terms in self.terms.items():
            node[name].require(bool(node[name].items()), "must not be empty")
            for place in node[name].items():
                powers = self.domain.read_powers(place.keys("powers", "matrix")["powers"])
                place.require(powers not in terms, "repeats the powers of another term")
                section = Node({"A": place["matrix"].value} | self._flags, place.place, self.meter)
                own = self._coefficients[name, powers] = Context(section, *more_keys)
                terms[powers] = own.A
        self.n, *other_sizes = {own.n for own in self._coefficients.values()}
        node.require(not other_sizes and self.n > 0, "must have coefficients of one size, which is not 0")
        self.degree = max(abs(powers[0]) for _, powers in self._coefficients)
        self.is_exact = all(own.is_exact for own in self._coefficients.values())
        self.expected: FamilyContext | None = None

    def member(self, point: Box, place: Node) -> Context:
        """The matrix or the pencil at a point: exact, or a ball that holds it for all the coefficients."""
        origin, is_circle = (0,) * len(point.ranges), self.domain.shape == "circle"
        common = self.domain.weight(point, origin, self.degree)[origin][0] if is_circle else 1
        section = {}
        for name, terms in self.terms.items():
            summands: dict[str, list[tuple[Fraction, list[str]]]] = {part: [] for part in PARTS}
            norm = Fraction(0)
            for powers, matrix in terms.items():
                x, y = (part / common for part in self.domain.weight(point, powers, self.degree)[origin])
                matrix.charge_pass()
                self.meter.charge_fractions(1, length(norm) + length(matrix.norm) + length(x))
                re, im, re_radius, im_radius = map(matrix.rows, PARTS)
                summands["re"] += [(x, re), (-y, im)]
                summands["im"] += [(y, re), (x, im)]
                summands["re_radius"] += [(abs(x), re_radius), (abs(y), im_radius)]
                summands["im_radius"] += [(abs(y), re_radius), (abs(x), im_radius)]
                norm += matrix.norm * (1 if is_circle else abs(x))
            rows = {part: weighted_sum(own, self.meter) for part, own in summands.items()}
            section[name] = {"n": self.n, "norm": spelt_number(norm), **rows}
        return Context(Node(section, place.place, self.meter))

    def require_hermitian(self, place: Node) -> None:
        """The midpoints make a family that is Hermitian at every parameter, and so do the expected ones."""
        for family in filter(None, (self, self.expected)):
            for terms in family.terms.values():
                for powers, matrix in terms.items():
                    mirror = terms.get((-powers[0],) if self.domain.shape == "circle" else powers)
                    is_mirrored = mirror is not None and matrix.has_adjoint_midpoint(mirror)
                    place.require(is_mirrored, "is about Hermitian members, but the family is not Hermitian")
        flags = self.expected._flags if self.expected else {}
        known = not flags.get("symbolic") or flags.get("hermitian") is True
        place.require(known, "is about Hermitian members, but the symbols are not known to be Hermitian")

    def require_covers(self, expected: "FamilyContext", place: Node) -> None:
        self.expected = expected
        ours, theirs = ((f.domain.shape, f.domain.ranges, set(f._coefficients)) for f in (self, expected))
        place.require(ours == theirs, "has another domain or other powers than the expected family")
        for (name, powers), own in self._coefficients.items():
            term = Node({"A": None}, f"{place.place}.{name}{list(powers)}", self.meter)
            own.require_covers(expected._coefficients[name, powers], term)

    def digest(self) -> str:
        lines = [f"family {self.domain.shape} {self.domain.text(self.domain.ranges)}"]
        for name, powers in sorted(self._coefficients):
            lines.append(f"{name} {' '.join(map(str, powers))} {self._coefficients[name, powers].digest()}")
        return sha256("".join(f"{line}\n" for line in lines).encode()).hexdigest()

    def describe(self) -> list[str]:
        noun = "pencils Ax = zBx" if "B" in self.terms else "matrices"
        lists = (
            f"{name} has the powers {', '.join(str(list(p)) for p in terms)}"
            for name, terms in self.terms.items()
        )
        sentences = [
            f"The claims are about a family of {self.n} x {self.n} {noun}, "
            f"for {self.domain.text(self.domain.ranges)}.",
            f"{_MEANINGS[self.domain.shape]} {'; '.join(lists)}.",
        ]
        if not self.is_exact:
            sentences.append(
                "Some coefficients are balls. The claims hold for every choice of their members."
            )
        if (self.expected or self)._flags.get("symbolic"):
            who = "The calling program" if self.expected else "The certificate's writer"
            sentences.append(f"{who}, and not the checker, vouches that they enclose symbolic entries.")
        return sentences + ["They cover the expected family."] * (self.expected is not None)
