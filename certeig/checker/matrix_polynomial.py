"""A matrix polynomial or a pencil of any rank, and the pencil with an invertible B that it reduces to."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from . import spelling
from .context import Context
from .limits import ENTRY, Meter
from .matrix import PARTS, InputMatrix
from .node import Node
from .regions import Piece
from .rounding import length, scaled


class Finite(NamedTuple):
    """A verified `finite` claim."""

    reduced: Context
    """The reduced pencil, with its spectrum."""
    discs: dict[int, Piece]
    """The discs of finite eigenvalues, each under the index of its disc in that spectrum."""
    beyond: Fraction | None
    """The other eigenvalues have at least this modulus. None if they are infinite."""
    matrix: str
    """In words, the matrix that the reduced pencil stands for."""


class _FirstAsA(Node):
    """A section whose `A` is the first coefficient, which keeps its own place in a rejection."""

    def __init__(self, first: Node, flags: dict[str, object], place: str) -> None:
        super().__init__({"A": first.value} | flags, place, first.meter)
        self._first = first

    def __getitem__(self, key: str) -> Node:
        return self._first if key == "A" else super().__getitem__(key)


class PolynomialContext(Context):
    """A `matrix` section of the kind "polynomial", or "pencil", whose polynomial is A − zB."""

    def __init__(self, node: Node, *more_keys: str) -> None:
        self.is_pencil = node["kind"].value == "pencil"
        keys = ["A", "B"] if self.is_pencil else ["coefficients"]
        node.keys("kind", *keys, optional=["symbolic", *more_keys])
        self._places = [node["A"], node["B"]] if self.is_pencil else node["coefficients"].items()
        node.require(len(self._places) >= 2, "must have two coefficients or more")
        flags = {key: node[key].value for key in ("symbolic", *more_keys) if key in node}
        super().__init__(_FirstAsA(self._places[0], flags, node.place), *more_keys)
        self.coefficients = [self.A, *(InputMatrix(place, self.n) for place in self._places[1:])]
        self.degree = len(self.coefficients) - 1
        self.noun = "pencil" if self.is_pencil else "matrix polynomial"
        self.finite: Finite | None = None

    @property
    def matrices(self) -> dict[str, InputMatrix]:
        names = "AB" if self.is_pencil else (f"A{k}" for k in range(self.degree + 1))
        return dict(zip(names, self.coefficients, strict=True))

    def require_finite(self, claim: Node) -> Finite:
        if self.finite is None:
            claim.reject("needs a finite claim before it")
        return self.finite

    def require_covers(self, expected: Context, place: Node) -> None:
        self.expected = expected
        place.require(
            list(expected.matrices) == list(self.matrices) and expected.n == self.n,
            f"is a {self.noun} of size {self.n} and degree {self.degree}, but another was expected",
        )
        for theirs, ours, own_place in zip(
            expected.matrices.values(), self.coefficients, self._places, strict=True
        ):
            if entry := theirs.first_entry_outside(ours):
                own_place.reject(
                    f"differs from the expected matrix in row {entry[0] + 1}, column {entry[1] + 1}"
                )

    def describe(self) -> list[str]:
        equation = (
            "The pencil is Ax = zBx, and B need not be invertible."
            if self.is_pencil
            else f"The problem is P(z)x = 0, where P(z) is the sum of z^k Ak for k from 0 to {self.degree}."
        )
        return [*(sentence.replace("matrix", self.noun) for sentence in super().describe()), equation]

    def reduced(self, node: Node, shift: Fraction | None) -> Context:
        """R1 and R2: the companion pencil (L, R), or with a shift σ the pencil (R, L − σR)."""
        with node.limited():
            left, right = self._companion(node["scale"].exponent(), node["weight"].exponent())
            if shift is not None:
                terms = [(0, 0, Fraction(1), left), (0, 0, -shift, right)]
                left, right = right, _assembled(terms, 1, self.meter)
            return Context(Node({"A": left.section(), "B": right.section()}, node.place, self.meter))

    def _companion(self, scale: int, weight: int) -> tuple["_Spelt", "_Spelt"]:
        n, last = self.n, self.degree - 1
        self.meter.limits.require("max_n", max(n, 1) * self.degree)
        self.meter.limits.require("max_exponent", abs(scale) * self.degree + abs(weight))
        self.meter.allocate(self.degree + 1, abs(scale) * self.degree + abs(weight))
        *lower, leading = (_Spelt(n, matrix.parts, matrix.norm) for matrix in self.coefficients)
        ones = [" ".join("0" * i + "1" + "0" * (n - 1 - i)) for i in range(n)]
        identity = _Spelt(n, {"re": ones}, Fraction(0))
        left = [(j, j + 1, scaled(1, weight + scale), identity) for j in range(last)]
        left += [(last, k, scaled(1, k * scale), matrix) for k, matrix in enumerate(lower)]
        right = [(j, j, scaled(1, weight), identity) for j in range(last)]
        right += [(last, last, scaled(1 if self.is_pencil else -1, last * scale), leading)]
        return _assembled(left, self.degree, self.meter), _assembled(right, self.degree, self.meter)


@dataclass(frozen=True)
class _Spelt:
    """An input matrix as text. A part that is absent is zero."""

    n: int
    parts: dict[str, list[str]]
    norm: Fraction

    def section(self) -> dict[str, object]:
        zero = [" ".join("0" * self.n)] * self.n
        return {"n": self.n, "re": zero, "norm": spelt_number(self.norm)} | self.parts


_Term = tuple[int, int, Fraction, _Spelt]
"""The row and the column of a block, and a multiple of a matrix that is added there."""


def _assembled(terms: list[_Term], blocks: int, meter: Meter) -> _Spelt:
    """R3: a ball that holds the sum of the terms, whichever members they take."""
    n, terms = terms[0][3].n, [term for term in terms if term[2]]
    parts = {}
    for part in (name for name in PARTS if any(name in matrix.parts for *_, matrix in terms)):
        meter.allocate((n * blocks) ** 2, 0)
        meter.charge(8 * ENTRY * (n * blocks) ** 2)  # The zero blocks are spelt out too.
        summands: dict[tuple[int, int], list[tuple[Fraction, list[str]]]] = {}
        for i, j, factor, matrix in terms:
            if part in matrix.parts:
                multiple = abs(factor) if part.endswith("radius") else factor
                summands.setdefault((i, j), []).append((multiple, matrix.parts[part]))
        sums = {place: weighted_sum(own, meter) for place, own in summands.items()}
        zero = [" ".join("0" * n)] * n
        parts[part] = [
            " ".join(row)
            for i in range(blocks)
            for row in zip(*(sums.get((i, j), zero) for j in range(blocks)), strict=True)
        ]
    for _, _, factor, matrix in terms:
        meter.charge_fractions(blocks, length(factor) + length(matrix.norm))
    return _Spelt(n * blocks, parts, sum((abs(factor) * m.norm for _, _, factor, m in terms), Fraction(0)))


def weighted_sum(summands: list[tuple[Fraction, list[str]]], meter: Meter) -> list[str]:
    """The rows of a linear combination. Entries that are repeated in a row, as zeros are, are added once."""
    factors, tables = zip(*summands, strict=True)
    if factors == (1,):
        return tables[0]

    def entry(words: tuple[str, ...]) -> str:
        values = [spelling.value(word, meter) for word in words]
        bits = sum(map(length, (*factors, *values)))
        meter.charge_division(4 * bits, bits)
        return spelt_number(sum((f * value for f, value in zip(factors, values, strict=True)), Fraction(0)))

    result = []
    for rows in zip(*tables, strict=True):
        columns = list(zip(*(row.split(" ") for row in rows), strict=True))
        spelt = {words: entry(words) for words in set(columns)}
        row = list(map(spelt.__getitem__, columns))
        meter.hold(3 * sum(map(len, row)))  # The block, the whole row, and its canonical spelling.
        result.append(" ".join(row))
    return result


def spelt_number(x: Fraction) -> str:
    return f"{x.numerator:x}/{x.denominator:x}" if x else "0"  # Rows of zeros are then read quickly.
