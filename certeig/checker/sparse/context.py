"""What the claims about a sparse matrix share: the matrix, its scaled form, and the order found so far."""

from fractions import Fraction
from hashlib import sha256
from typing import NamedTuple

from .. import spelling
from ..node import Node
from ..regions import exactly
from .bounds import Order, Sizes
from .matrix import Integers, SparseMatrix


class Scaled(NamedTuple):
    """A verified `hermitian` claim: the rounded DAD and DBD, for D = diag(2^scales)."""

    A: Integers
    B: Integers
    scales: list[int]
    sizes: Sizes


class SparseContext:
    """A `matrix` section of the kind "sparse"."""

    def __init__(self, node: Node, *more_keys: str) -> None:
        node.keys("kind", "A", optional=["B", "symbolic", *more_keys])
        self.meter = node.meter
        self.A = SparseMatrix(node["A"])
        self.n = self.A.n
        self.B = SparseMatrix(node["B"], self.n) if "B" in node else None
        self.matrices = {"A": self.A} | ({} if self.B is None else {"B": self.B})
        self.is_exact = all(matrix.is_exact for matrix in self.matrices.values())
        self.symbolic = "symbolic" in node and node["symbolic"].boolean()
        self.said_hermitian = "hermitian" in node and node["hermitian"].boolean()
        self.expected: SparseContext | None = None
        self.scaled: Scaled | None = None
        self.order = Order(self.n)

    def require_hermitian(self, claim: Node) -> Scaled:
        """This also pays for a few searches of what is known of the order."""
        if self.scaled is None:
            claim.reject("needs a hermitian claim before it")
        self.meter.charge_fractions(2 * len(self.order.floors) + 8)
        return self.scaled

    def require_hermitian_midpoints(self, claim: Node) -> None:
        """So that the claims are not empty, and cover the matrix that the caller has in mind."""
        for name, matrix in self.matrices.items():
            claim.require(matrix.has_hermitian_midpoint(), f"the midpoint of {name} is not Hermitian")
        if self.expected is not None:
            claim.require(
                all(matrix.has_hermitian_midpoint() for matrix in self.expected.matrices.values()),
                "is about Hermitian members, but the expected matrix is not Hermitian",
            )
            # Different symbols can have the same enclosure.
            claim.require(
                self.expected.said_hermitian or not self.expected.symbolic,
                "is about Hermitian members, but the symbolic matrix is not known to be Hermitian",
            )

    def require_covers(self, expected: "SparseContext", place: Node) -> None:
        self.expected = expected
        place.require(expected.B is None or self.B is not None, "is not a pencil, but one was expected")
        place.require(self.B is None or expected.B is not None, "is a pencil, but none was expected")
        place.require(
            self.n == expected.n, f"has size {self.n}, but the expected matrix has size {expected.n}"
        )
        for name, matrix in self.matrices.items():
            place[name].require(expected.matrices[name].is_inside(matrix), "differs from the expected matrix")

    def digest(self) -> str:
        digest = sha256()
        for name, matrix in self.matrices.items():
            self.meter.charge(len(matrix.places) * matrix.bits)
            widths = (f"{x.numerator:x}/{x.denominator:x}" for x in (*matrix.margins, matrix.norm))
            lines = [f"sparse {name} {self.n}", " ".join(f"{place:x}" for place in matrix.places)]
            lines.append(" ".join(spelling.canonical(width, self.meter) for width in widths))
            for line in lines:
                digest.update(f"{line}\n".encode())
            for part, words in matrix.parts.items():
                digest.update(f"{part}\n{' '.join(words)}\n".encode())
        return digest.hexdigest()

    def scope(self) -> str:
        noun = "matrix" if self.B is None else "pencil"
        return f"this Hermitian {noun}" if self.is_exact else "every Hermitian member of the ball (only)"

    def describe(self) -> list[str]:
        field = "real" if all(matrix.is_real for matrix in self.matrices.values()) else "complex"
        shape = f"sparse {field} {self.n} x {self.n} {'matrix' if self.B is None else 'pencil Ax = zBx'}"
        sentences = [f"The claims are about {'an exact' if self.is_exact else 'a ball around a'} {shape}."]
        sentences += [
            f"The ball round {name} admits every complex perturbation of 2-norm <= {exactly(matrix.norm)}."
            for name, matrix in self.matrices.items()
            if matrix.norm > Fraction(0)
        ]
        if self.expected is not None:
            sentences.append("They cover the expected matrix.")
        if (self.expected or self).symbolic:
            sentences.append("The checker has not seen the symbolic entries, but only an enclosure of them.")
        return sentences
