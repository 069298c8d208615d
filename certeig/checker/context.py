"""What the claims of one certificate share: the matrix, and the spectrum once it is verified."""

from dataclasses import dataclass
from fractions import Fraction
from hashlib import sha256

from . import spelling
from .blocks import Block
from .dyadic import Dyadic
from .geometry import Disc
from .matrix import InputMatrix
from .node import Node
from .operator_witness import Operator, read_operator
from .regions import Piece, exactly


@dataclass(frozen=True)
class VerifiedDisc(Disc):
    """A disc of a `spectrum` claim, with all that the claim says of it."""

    count: int
    kind: str
    real: bool
    vector_radius: Fraction
    mu: Fraction | None
    inverse_sigma: Fraction | None
    """For a simple disc, the S of S5."""
    tilt: Fraction
    """Each vector in the span of its columns is within this times its length of its invariant subspace."""

    def piece(self) -> Piece:
        return Piece(self.re, self.im, self.radius, self.count, self.real)


@dataclass(frozen=True)
class Spectrum:
    """A verified `spectrum` claim. `blocks[j]` goes with `discs[j]`, and g ≥ ‖I − YX‖ is below 1."""

    discs: list[VerifiedDisc]
    blocks: list[Block]
    operator: Operator
    X: Dyadic
    Y: Dyadic
    g: Fraction


class Context:
    """The `matrix` section. `spectrum` is the last such claim that has been verified."""

    is_rectangular = False

    def __init__(self, node: Node, *more_keys: str) -> None:
        node.keys("A", optional=["kind" if self.is_rectangular else "B", "symbolic", *more_keys])
        self.meter = node.meter
        self.A = InputMatrix(node["A"], rectangular=self.is_rectangular)
        self.n = self.meter.n = self.A.n
        self.B = InputMatrix(node["B"], self.n) if "B" in node else None
        self.symbolic = "symbolic" in node and node["symbolic"].boolean()
        self.said_hermitian = "hermitian" in node and node["hermitian"].boolean()
        self.spectrum: Spectrum | None = None
        self.refinement: list[Piece] | None = None
        """The discs of the last `refinement` claim."""
        self.expected: Context | None = None

    @property
    def matrices(self) -> dict[str, InputMatrix]:
        return {"A": self.A} if self.B is None else {"A": self.A, "B": self.B}

    @property
    def is_exact(self) -> bool:
        return all(matrix.is_exact for matrix in self.matrices.values())

    def operator(self, node: Node) -> Operator:
        """Verify an `operator` witness for this matrix or pencil."""
        return read_operator(node, self.A, self.B)

    def require_spectrum(self, claim: Node) -> Spectrum:
        if self.spectrum is None:
            claim.reject("needs a spectrum claim before it")
        return self.spectrum

    def require_one_matrix(self, claim: Node) -> None:
        claim.require(self.B is None and self.n > 0, "needs a matrix that is not empty, and no pencil")

    def scope(self, hermitian: bool = False) -> str:
        """The matrices that a statement is about."""
        if not self.is_exact:
            return "every Hermitian member of the ball (only)" if hermitian else "every member of the ball"
        return "this " + "Hermitian " * hermitian + ("matrix" if self.B is None else "pencil")

    def require_covers(self, expected: "Context", place: Node) -> None:
        """Every member of the expected matrix or pencil is a member of this one."""
        self.expected = expected
        place.require(expected.B is None or self.B is not None, "is not a pencil, but one was expected")
        place.require(self.B is None or expected.B is not None, "is a pencil, but none was expected")
        place.require(
            self.n == expected.n, f"has size {self.n}, but the expected matrix has size {expected.n}"
        )
        place.require(self.A.height == expected.A.height, f"must have {expected.A.height} rows, as expected")
        for name, matrix in self.matrices.items():
            if entry := expected.matrices[name].first_entry_outside(matrix):
                place[name].reject(
                    f"differs from the expected matrix in row {entry[0] + 1}, column {entry[1] + 1}"
                )

    def digest(self) -> str:
        """The SHA-256 of the canonical text of the matrix."""
        digest = sha256()
        for name, matrix in self.matrices.items():
            matrix.charge_pass()
            digest.update(f"{name} {matrix.n}\n".encode())
            digest.update(f"rows {matrix.height}\n".encode() * (matrix.height != matrix.n))
            for part, rows in matrix.parts.items():
                for line in (part, *rows):
                    digest.update(f"{line}\n".encode())
            if norm := matrix.norm:
                word = spelling.canonical(f"{norm.numerator:x}/{norm.denominator:x}", self.meter)
                digest.update(f"norm\n{word}\n".encode())
        return digest.hexdigest()

    def describe(self) -> list[str]:
        field = "real" if all(matrix.is_real for matrix in self.matrices.values()) else "complex"
        noun = "matrix" if self.B is None else "pencil"
        shape = f"{field} {self.A.height} x {self.n} {noun}"
        sentences = [
            f"The claims are about an exact {shape}."
            if self.is_exact
            else f"The claims are about a ball around a {shape}, and hold for every member of the ball "
            "unless they name fewer."
        ]
        sentences += [
            f"The ball round {name} admits every complex perturbation of 2-norm <= {exactly(matrix.norm)}."
            for name, matrix in self.matrices.items()
            if matrix.norm
        ]
        if self.expected is None:
            if self.symbolic:
                sentences.append(
                    "The certificate's writer says that these entries enclose symbolic ones. "
                    "The checker has not seen the symbols, and vouches only for the enclosure."
                )
        elif self.expected.symbolic:
            sentences.append(
                "They cover an enclosure of the expected matrix. Not the checker, but the program that "
                "called it (certeig.check, with Arb), vouches that this enclosure holds the symbolic entries."
            )
        elif self.expected.is_exact:
            sentences.append("They cover the expected matrix.")
        else:
            sentences.append(
                "They cover the expected matrix, a ball: its members are all members of this one."
            )
        if self.B is not None:
            sentences.append("The pencil is Ax = zBx, and its eigenpairs are those of inverse(B) A.")
        return sentences


class RectangularContext(Context):
    """A matrix of any shape. Only the claims on singular values and norms take it."""

    is_rectangular = True
