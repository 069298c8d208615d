"""Input matrices: rational midpoints and radii, kept as rows of canonically spelt numbers."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from math import lcm

from . import spelling
from .dyadic import Dyadic
from .limits import CALL, ENTRY, integer_bytes, multiplication_cost
from .node import Node
from .product import Rows
from .rounding import length

PARTS = ("re", "im", "re_radius", "im_radius")


class InputMatrix:
    """The set of matrices that an input matrix stands for. `parts` holds only the parts that are not zero."""

    def __init__(self, node: Node, n: int | None = None, rectangular: bool = False) -> None:
        node.keys("n", "re", *["rows"] * rectangular, optional=[*PARTS, "norm"])
        self.meter = node.meter
        self.n = node["n"].limited_integer("max_n", least=0)
        node["n"].require(n in (None, self.n), f"must be {n}")
        self.height = node["rows"].limited_integer("max_n", least=1) if rectangular else self.n
        self.norm = node["norm"].nonnegative() if "norm" in node else Fraction(0)
        """Any complex matrix with at most this 2-norm may be added to a member."""
        self._zero = [" ".join("0" * self.n)] * self.height
        self._exponents: set[int] = set()
        self._is_dyadic, self._nonzero, self._characters = True, 0, 0
        self._last_rounded: tuple[int, Dyadic] | None = None
        self.parts: dict[str, list[str]] = {}
        for name in PARTS:
            if name in node:
                rows = [self._read_row(row, name.endswith("radius")) for row in node[name].items(self.height)]
                if rows != self._zero:
                    self.parts[name] = rows

    def _read_row(self, node: Node, is_radius: bool) -> str:
        text = node.row(self.n, "numbers", self._canonical)
        node.require(not (is_radius and (text[0] == "-" or " -" in text)), "has a negative radius")
        return text

    def _canonical(self, text: str) -> str:
        """The row in its canonical spelling. This also notes the sizes that the meter will need."""
        if not spelling.CANONICAL_DYADIC_ROW.fullmatch(text):
            if not spelling.NUMBER_ROW.fullmatch(text):
                raise ValueError("not a row of numbers")
            words = text.split(" ")
            respelt = {word: spelling.canonical(word, self.meter) for word in set(words)}
            self.meter.charge(CALL // 4 * len(respelt))
            text = " ".join(map(respelt.__getitem__, words))
            self._is_dyadic &= "/" not in text
        written, nonzero = spelling.EXPONENT.findall(text), self.n - text.count(" 0") - (text[0] == "0")
        exponents = {*map(int, set(written)), *[0] * (len(written) < nonzero)}
        self.meter.limits.require("max_exponent", max(map(abs, exponents), default=0))
        self._exponents |= exponents
        self._nonzero, self._characters = self._nonzero + nonzero, self._characters + len(text)
        return text

    def charge_pass(self, bytes_for_a_word: int = 0) -> None:
        """Pay for one pass over the text, which may keep so many bytes for each nonzero word."""
        self.meter.charge(CALL + ENTRY * self._characters)
        self.meter.reserve(
            16 * self.n * self.height + 2 * self._characters + bytes_for_a_word * self._nonzero
        )

    @property
    def is_real(self) -> bool:
        return "im" not in self.parts and "im_radius" not in self.parts and not self.norm

    @property
    def has_radii(self) -> bool:
        return "re_radius" in self.parts or "im_radius" in self.parts

    @property
    def is_exact(self) -> bool:
        return not (self.has_radii or self.norm)

    @cached_property
    def is_hermitian(self) -> bool:
        """Whether the matrix is exact and equal to its adjoint."""
        return self.is_exact and self.has_adjoint_midpoint(self)

    def has_adjoint_midpoint(self, other: "InputMatrix") -> bool:
        """Whether the midpoint is the adjoint of that of another matrix of the same size."""

        def negated(word: str) -> str:
            return word if word == "0" else word[1:] if word[0] == "-" else "-" + word

        def mirrors(name: str, image: Callable[[str], str]) -> bool:
            columns = zip(*(row.split(" ") for row in other.rows(name)), strict=True)
            return all(
                " ".join(map(image, column)) == row
                for row, column in zip(self.rows(name), columns, strict=True)
            )

        other.charge_pass(64)
        return mirrors("re", str) and mirrors("im", negated)

    def rows(self, part: str) -> list[str]:
        return self.parts.get(part, self._zero)

    def entry(self, part: str, i: int, j: int) -> Fraction:
        return spelling.value(self.rows(part)[i].split(" ")[j], self.meter)

    def _converted(self, part: str, convert: Callable[[str], int]) -> Rows:
        """Convert each entry; one that is repeated in a row, as zeros are, only once."""
        result = []
        for row in self.rows(part):
            words = row.split(" ")
            values = {word: convert(word) for word in set(words)}
            result.append(list(map(values.__getitem__, words)))
        return result

    def _midpoint(self, convert: Callable[[str], int], exponent: int) -> Dyadic:
        imaginary = self._converted("im", convert) if "im" in self.parts else None
        return Dyadic(self._converted("re", convert), imaginary, exponent, self.n, self.meter)

    def _floor(self, numerator: int, denominator: int, shift: int) -> int:
        """⌊2^shift·numerator/denominator⌋."""
        numerator = numerator << shift if shift >= 0 else numerator >> -shift
        if (bits := denominator.bit_length()) > 128:
            self.meter.charge_division(max(numerator.bit_length() - bits, 0), bits)
        return numerator // denominator

    def _announce(self, bits: int) -> None:
        """A pass that makes the entries longer than their text by so many bits."""
        self.charge_pass(integer_bytes(1, bits))
        self.meter.allocate(min(self._nonzero, self.n * self.height), bits)

    def _announce_grid(self, grid: int) -> None:
        self._announce(max(self._exponents, default=grid) - grid)

    def rounded(self, grid: int) -> Dyadic:
        """The midpoint, each part rounded to the nearest multiple of 2^grid, ties upward.

        The error is at most n·2^grid in the Frobenius norm.
        """

        def nearest(word: str) -> int:
            numerator, denominator, exponent = spelling.split(word)
            if denominator == 1 and exponent >= grid:
                return numerator << exponent - grid
            return self._floor(numerator, denominator, exponent - grid + 1) + 1 >> 1

        if self._last_rounded is None or self._last_rounded[0] != grid:
            self._last_rounded, finest = None, min(self._exponents, default=grid)
            is_on_grid = self._is_dyadic and finest >= grid
            self._announce_grid(finest if is_on_grid else grid)
            midpoint = self._exactly(finest) if is_on_grid else self._midpoint(nearest, grid)
            self._last_rounded = grid, midpoint.trimmed()
        return self._last_rounded[1]

    def _exactly(self, finest: int) -> Dyadic:
        """A dyadic midpoint with no exponent below `finest`. The usual case, and a quick one."""
        shifts = {str(exponent or ""): exponent - finest for exponent in self._exponents}

        def integers(row: str) -> list[int]:
            words = row.split(" ")
            return [0 if w == "0" else int((p := w.partition("p"))[0], 16) << shifts[p[2]] for w in words]

        imaginary = list(map(integers, self.parts["im"])) if "im" in self.parts else None
        return Dyadic(list(map(integers, self.rows("re"))), imaginary, finest, self.n, self.meter)

    def radii(self, grid: int) -> Dyadic | None:
        """re_radius + im_radius, each rounded up to a multiple of 2^grid. None if there are none."""
        return self._radii(grid, lambda re, im: re + im)

    def radius_moduli(self, grid: int) -> Dyadic | None:
        """The same with |re_radius + i·im_radius|, rounded up."""
        return self._radii(grid, lambda re, im: replace(re, im=im.re).moduli_up())

    def _radii(self, grid: int, combine: Callable[[Dyadic, Dyadic], Dyadic]) -> Dyadic | None:
        def ceiling(word: str) -> int:
            numerator, denominator, exponent = spelling.split(word)
            return -self._floor(-numerator, denominator, exponent - grid)

        if not self.has_radii:
            return None
        self._announce_grid(grid)
        re, im = (Dyadic(self._converted(p, ceiling), None, grid, self.n, self.meter) for p in PARTS[2:])
        return combine(re, im).trimmed()

    def cleared(self) -> tuple[Dyadic, int]:
        """(d·midpoint, d) for the least common denominator d. The matrix has exponent 0."""
        self.charge_pass(512)
        words = {word for part in PARTS[:2] for row in self.rows(part) for word in row.split(" ")}
        numbers = {word: spelling.split(word) for word in words}
        twos = -min([0, *(exponent for _, _, exponent in numbers.values())])
        top = max((p.bit_length() + exponent for p, _, exponent in numbers.values()), default=0)
        odd = 1
        # Sorted, since integers can be chosen so that a set of them takes quadratic time.
        for denominator, _ in groupby(sorted(denominator for _, denominator, _ in numbers.values())):
            self.meter.charge_division(odd.bit_length(), denominator.bit_length())
            odd = lcm(odd, denominator)
            self.meter.limits.require("max_number_length", odd.bit_length() // 4)
        self._announce(top + twos + odd.bit_length())
        self.meter.note_length(twos + odd.bit_length())
        self.meter.charge(len(numbers) * multiplication_cost(odd.bit_length(), odd.bit_length() + top + twos))
        integers = {word: self._floor(p * odd, q, e + twos) for word, (p, q, e) in numbers.items()}
        return self._midpoint(integers.__getitem__, 0), odd << twos

    def first_entry_outside(self, outer: "InputMatrix") -> tuple[int, int] | None:
        """A place where some member of this matrix leaves `outer`, of the same size; else None."""
        excess = max(self.norm - outer.norm, Fraction(0))  # No part of an entry is above the 2-norm.
        for part in PARTS[:2]:
            tables = [matrix.rows(name) for matrix in (self, outer) for name in (part, part + "_radius")]
            for i, rows in enumerate(zip(*tables, strict=True)):
                if rows[:2] == rows[2:] and not excess:
                    continue
                for j, words in enumerate(zip(*(row.split(" ") for row in rows), strict=True)):
                    if words[:2] != words[2:] or excess:
                        centre, radius, outer_centre, reach = (spelling.value(w, self.meter) for w in words)
                        self.meter.charge(length(excess))
                        if abs(centre - outer_centre) + radius + excess > reach:
                            return i, j
        return None
