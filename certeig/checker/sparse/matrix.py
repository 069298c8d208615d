"""Sparse input matrices, and their midpoints as integers on a grid."""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, compress, pairwise
from math import lcm
from operator import lt, mul

from .. import spelling
from ..dyadic import Dyadic
from ..limits import CALL, ENTRY, Meter, integer_bytes, multiplication_cost
from ..matrix import PARTS
from ..node import Node
from ..product import multiply_parts
from ..rounding import ceil_on_grid, floor_on_grid, length, scaled, sqrt_up

MARGINS = ("re_margin", "im_margin")
BYTES_FOR_A_ROW = 400
"""What the checker keeps for each row, however empty."""


def word_count(node: Node) -> int:
    return node.value.count(" ") + 1 if isinstance(node.value, str) else 1


def read_integers(node: Node, count: int) -> list[int]:
    """A string of so many integers, which may be none."""
    if not count:
        node.require(node.value == "", "must be an empty string")
        return []
    node.meter.reserve(integer_bytes(2 * count, 0))
    integers = node.row(count, "hexadecimal integers", spelling.integers)
    node.meter.note_length(max(map(int.bit_length, integers)))
    return integers


def read_places(node: Node, n: int) -> list[int]:
    places = read_integers(node, 0 if node.value == "" else word_count(node))
    node.require(all(map(lt, [-1, *places], [*places, n * n])), f"must increase, from 0 to below {n}^2")
    return places


def _words(text: str) -> list[str]:
    if not all(map(spelling.NUMBER.fullmatch, words := text.split(" "))):
        raise ValueError("not a row of numbers")
    return words


def _negated(word: str) -> str:
    return word if word == "0" else word[1:] if word[0] == "-" else "-" + word


class SparseMatrix:
    """The set of matrices that a sparse input matrix stands for. Entries that are all zero are dropped."""

    def __init__(self, node: Node, n: int | None = None) -> None:
        node.keys("n", "places", optional=[*PARTS, *MARGINS, "norm"])
        self.meter = node.meter
        self.n = node["n"].limited_integer("max_sparse_n", least=1)
        node["n"].require(n in (None, self.n), f"must be {n}")
        self.norm, *self.margins = (
            node[key].nonnegative() if key in node else Fraction(0) for key in ("norm", *MARGINS)
        )
        self.values = {"0": Fraction(0)}
        """Of each canonical word."""
        with node.limited():
            places = read_places(node["places"], self.n)
            self.meter.hold(BYTES_FOR_A_ROW * (self.n + len(places)))
            self.meter.charge(CALL * (self.n + len(places)))
            parts = {key: self._read_part(node[key], len(places)) for key in PARTS if key in node}
        for key in parts.keys() & PARTS[2:]:
            node[key].require(not any(word[0] == "-" for word in parts[key]), "has a negative radius")
        kept = [set(words) != {"0"} for words in zip(*parts.values(), strict=True)]
        self.places = list(compress(places, kept))
        self.parts = {key: list(compress(words, kept)) for key, words in parts.items() if set(words) != {"0"}}
        self.bits = max(map(length, self.values.values()))

    def _read_part(self, node: Node, count: int) -> list[str]:
        words = node.row(count, "numbers", _words)
        respelt = {word: spelling.canonical(word, self.meter) for word in set(words)}
        for word in respelt.values():
            self.values[word] = spelling.value(word, self.meter)
            self.meter.hold(BYTES_FOR_A_ROW + length(self.values[word]) // 4)
        return list(map(respelt.__getitem__, words))

    def words(self, part: str) -> list[str]:
        return self.parts.get(part) or ["0"] * len(self.places)

    def numbers(self, part: str) -> Iterator[Fraction]:
        return map(self.values.__getitem__, self.words(part))

    @property
    def is_real(self) -> bool:
        return not ("im" in self.parts or "im_radius" in self.parts or self.margins[1] or self.norm)

    @property
    def is_exact(self) -> bool:
        return not (self.parts.keys() & PARTS[2:] or any(self.margins) or self.norm)

    def has_hermitian_midpoint(self) -> bool:
        """It compares the canonical words, since a short word may stand for a very long number."""
        self.meter.charge(len(self.places) * (CALL + self.bits))
        listed = zip(self.places, self.words("re"), self.words("im"), strict=True)
        entries = [(place, re, im) for place, re, im in listed if (re, im) != ("0", "0")]
        images = [(place % self.n * self.n + place // self.n, re, _negated(im)) for place, re, im in entries]
        return sorted(images) == entries

    def is_inside(self, outer: "SparseMatrix") -> bool:
        """Whether each kind of width is at most that of `outer`, with room for the midpoints' distance."""
        widths = zip([self.norm, *self.margins], [outer.norm, *outer.margins], strict=True)
        if any(inner > wider for inner, wider in widths):
            return False
        if (self.places, self.parts) == (outer.places, outer.parts):
            return True
        self.meter.charge_fractions(len(self.places) + len(outer.places))
        for part, margin, wider in zip(PARTS[:2], self.margins, outer.margins, strict=True):
            for place in (*self.places, *outer.places):
                (centre, radius), (other, reach) = self._ball(part, place), outer._ball(part, place)
                if abs(centre - other) + radius + margin > reach + wider:
                    return False
        return True

    def _ball(self, part: str, place: int) -> list[Fraction]:
        k = bisect_left(self.places, place)
        is_listed = self.places[k : k + 1] == [place]
        keys = part, part + "_radius"
        return [self.values[self.parts[key][k] if is_listed and key in self.parts else "0"] for key in keys]

    def cleared(self) -> tuple["Integers", int]:
        """(d·midpoint, d) for the least common denominator d."""
        common = 1
        for value in self.values.values():
            self.meter.charge_division(common.bit_length(), value.denominator.bit_length())
            common = lcm(common, value.denominator)
            self.meter.limits.require("max_number_length", common.bit_length() // 4)
        self.meter.allocate(2 * len(self.values), self.bits + common.bit_length())
        self.meter.charge_fractions(len(self.values), self.bits + common.bit_length())
        integers = {word: int(value * common) for word, value in self.values.items()}
        parts = [list(map(integers.__getitem__, self.words(key))) for key in self._midpoint_keys()]
        return Integers(self.n, self.places, parts, 0, self.meter), common

    def _midpoint_keys(self) -> tuple[str, ...]:
        return PARTS[: 1 + ("im" in self.parts)]

    def rounded(self, grid: int, scales: list[int], sign: int = 1) -> tuple["Integers", Fraction]:
        """sign·D·midpoint·D rounded down, for D = diag(2^scales), and the ρ of Lemma L0."""
        n, largest = self.n, max(scales)
        bits = self.bits + abs(grid) + 2 * max(map(abs, scales))
        self.meter.allocate(2 * (n + len(self.places)), bits)
        self.meter.hold(integer_bytes(2 * len(self.places), bits))
        self.meter.charge_division(4 * len(self.places) * (bits + 512), self.bits)
        self.meter.charge_fractions(8)  # The margins and the norm may be long, and so then is ρ.
        units = [grid - scales[place // n] - scales[place % n] for place in self.places]
        parts = [
            [sign * x for x in map(floor_on_grid, self.numbers(key), units)] for key in self._midpoint_keys()
        ]
        radii = [map(ceil_on_grid, self.numbers(key), units) for key in PARTS[2:] if key in self.parts]
        widths = [2 + sum(both) for _, *both in zip(units, *radii, strict=True)]
        dense = (n * sum(self.margins) + self.norm) * scaled(1, 2 * largest)
        rho = scaled(largest_line_sum(n, self.places, widths), grid) + dense
        return Integers(n, self.places, parts, grid, self.meter), rho


def largest_line_sum(n: int, places: list[int], sizes: list[int]) -> int:
    """Over the rows and the columns. It bounds the 2-norm."""
    rows, columns = [0] * n, [0] * n
    for place, size in zip(places, sizes, strict=True):
        rows[place // n] += size
        columns[place % n] += size
    return max(*rows, *columns)


class Integers:
    """A sparse matrix of Gaussian integers, times 2^exponent. `parts` has the real, then any imaginary."""

    def __init__(self, n: int, places: list[int], parts: list[list[int]], exponent: int, meter: Meter):
        self.n, self.places, self.parts, self.exponent, self.meter = n, places, parts, exponent, meter
        meter.charge(CALL // 4 * (n + len(places)))
        self.bits = max(max(map(int.bit_length, part), default=0) for part in parts)
        self._columns = [place % n for place in places]
        self._starts = [bisect_left(places, i * n) for i in range(n + 1)]

    @classmethod
    def identity(cls, n: int, meter: Meter) -> "Integers":
        return cls(n, list(range(0, n * n, n + 1)), [[1] * n], 0, meter)

    def entries(self) -> Iterator[tuple[int, int, int, int]]:
        """The row, the column, and the real and imaginary parts."""
        for place, re, *im in zip(self.places, *self.parts, strict=True):
            yield place // self.n, place % self.n, re, sum(im)

    def adjoint(self) -> "Integers":
        images = sorted((j * self.n + i, re, -im) for i, j, re, im in self.entries())
        places, *parts = ([image[k] for image in images] for k in range(3))
        return Integers(self.n, places, parts, self.exponent, self.meter)

    def frobenius_up(self) -> Fraction:
        self.meter.charge(2 * len(self.places) * multiplication_cost(self.bits, self.bits))
        return sqrt_up(Fraction(sum(sum(map(mul, part, part)) for part in self.parts)), self.exponent)

    def norm_up(self) -> Fraction:
        sizes = [abs(re) + abs(im) for _, _, re, im in self.entries()]
        return scaled(largest_line_sum(self.n, self.places, sizes), self.exponent)

    def times(self, vector: Dyadic) -> Dyadic:
        """The product with a vector. Both vectors are written as one row."""
        count = self.n + len(self.places)
        self.meter.allocate(2 * count, self.bits + vector.bits)
        self.meter.charge(4 * count * (4 * ENTRY + multiplication_cost(self.bits, vector.bits)))

        def real_product(matrix: list[list[int]], x: list[list[int]]) -> list[list[int]]:
            sums = [0, *accumulate(map(mul, matrix[0], map(x[0].__getitem__, self._columns)))]
            return [[sums[end] - sums[start] for start, end in pairwise(self._starts)]]

        re, *im = multiply_parts([[part] for part in self.parts], vector.parts, real_product)
        return Dyadic(re, im[0] if im else None, self.exponent + vector.exponent, self.n, self.meter)


def inner_product(x: Dyadic, y: Dyadic) -> tuple[Fraction, Fraction]:
    """x*y, for vectors that are written as one row."""
    x.meter.charge(4 * x.width * (ENTRY + multiplication_cost(x.bits, y.bits)))
    x.meter.charge_fractions(1, x.bits + y.bits + abs(x.exponent + y.exponent))
    a, b, c, d = (part[0] if part else [] for part in (x.re, x.im, y.re, y.im))
    re, im = sum(map(mul, a, c)) + sum(map(mul, b, d)), sum(map(mul, a, d)) - sum(map(mul, b, c))
    return scaled(re, x.exponent + y.exponent), scaled(im, x.exponent + y.exponent)
