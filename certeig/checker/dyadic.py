"""Exact complex matrices of dyadic numbers, and bounds on their norms."""

from collections.abc import Callable
from dataclasses import InitVar, dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce
from itertools import chain
from math import isqrt
from operator import add, mul, or_, sub

from .limits import CALL, ENTRY, Meter, integer_bytes, multiplication_cost
from .product import Rows, each, independent_blocks
from .rounding import BITS, scaled, sqrt_down, sqrt_up

_LEAST_SPLIT = 32
"""In a smaller product, looking for zero blocks costs more than it can save."""


@dataclass(frozen=True, eq=False, repr=False)
class Dyadic:
    """The matrix (re + i·im)·2^exponent with `width` columns. `im` is None when it is known to be zero.

    The meter counts its memory for as long as it lives. If it has a `base`, it shares the integers of that.
    """

    re: Rows
    im: Rows | None
    exponent: int
    width: int
    meter: Meter
    base: InitVar["Dyadic | None"] = None

    def __post_init__(self, base: "Dyadic | None") -> None:
        rows = len(self.parts) * self.height
        size = 16 * rows * (self.width + 8) + (0 if base else integer_bytes(self.nonzero, self.bits))
        vars(self)["_base"] = base
        self.meter.hold(size, self)
        self.meter.charge(CALL + ENTRY * rows * (self.width + 8) + (0 if base else size // 2))

    @classmethod
    def identity(cls, n: int, meter: Meter) -> "Dyadic":
        return cls([[0] * i + [1] + [0] * (n - 1 - i) for i in range(n)], None, 0, n, meter)

    @property
    def height(self) -> int:
        return len(self.re)

    @property
    def parts(self) -> list[Rows]:
        return [self.re] if self.im is None else [self.re, self.im]

    @cached_property
    def _values(self) -> list[int]:
        """The nonzero integers, so that zeros cost one pass only."""
        return list(filter(None, chain.from_iterable(chain(*self.parts))))

    @property
    def nonzero(self) -> int:
        return len(self._values)

    @cached_property
    def bits(self) -> int:
        return max(map(int.bit_length, self._values), default=0)

    def is_zero(self) -> bool:
        return self.bits == 0

    def imaginary_rows(self) -> Rows:
        return self.im or [[0] * self.width for _ in self.re]

    def entry(self, i: int, j: int) -> tuple[Fraction, Fraction]:
        re, im = self.re[i][j], self.im[i][j] if self.im else 0
        self.meter.charge_fractions(1, max(re.bit_length(), im.bit_length(), abs(self.exponent)))
        return scaled(re, self.exponent), scaled(im, self.exponent)

    def trace(self) -> tuple[Fraction, Fraction]:
        re, im = (sum(row[i] for i, row in enumerate(part)) for part in (self.re, self.im or []))
        return scaled(re, self.exponent), scaled(im, self.exponent)

    def _mapped(self, change: Callable[[Rows], Rows], exponent: int, width: int) -> "Dyadic":
        return Dyadic(change(self.re), change(self.im) if self.im else None, exponent, width, self.meter)

    def _view(self, pick: Callable[[Rows], Rows], width: int) -> "Dyadic":
        return Dyadic(
            pick(self.re), pick(self.im) if self.im else None, self.exponent, width, self.meter, self
        )

    def rows(self, span: slice) -> "Dyadic":
        return self._view(lambda part: part[span], self.width)

    def columns(self, span: slice) -> "Dyadic":
        return self._view(lambda part: [row[span] for row in part], len(range(self.width)[span]))

    def _taken(self, rows: list[int], columns: list[int]) -> "Dyadic":
        return self._view(lambda part: [[part[i][j] for j in columns] for i in rows], len(columns))

    def transpose(self) -> "Dyadic":
        def flip(part: Rows) -> Rows:
            return list(map(list, zip(*part, strict=True))) or [[] for _ in range(self.width)]

        return self._view(flip, self.height)

    def adjoint(self) -> "Dyadic":
        return replace(self, im=self.im and _times(self.im, -1)).transpose()

    def as_diagonal(self) -> "Dyadic":
        """The square matrix with this column on its diagonal."""
        n = self.height
        self.meter.reserve(16 * len(self.parts) * n * n)
        return self._view(lambda part: [[0] * i + x + [0] * (n - 1 - i) for i, x in enumerate(part)], n)

    def beside(self, other: "Dyadic") -> "Dyadic":
        """The columns of both."""
        exponent = min(self.exponent, other.exponent)
        a, b = self.on_grid(exponent), other.on_grid(exponent)
        re, im = (
            [x + y for x, y in zip(*pair, strict=True)]
            for pair in ((a.re, b.re), (a.imaginary_rows(), b.imaginary_rows()))
        )
        return Dyadic(re, im if a.im or b.im else None, exponent, a.width + b.width, self.meter)

    def row_sums(self) -> "Dyadic":
        return self._mapped(lambda part: [[sum(row)] for row in part], self.exponent, 1)

    def on_grid(self, exponent: int) -> "Dyadic":
        """Rounded to the nearest multiples of 2^exponent, which is exact for a finer grid."""
        shift = self.exponent - exponent
        if shift == 0:
            return self
        if shift > 0:
            self._announce(self.bits + shift)
            return self._mapped(lambda p: [[x << shift for x in row] for row in p], exponent, self.width)
        cut = -shift - 1
        return self._mapped(lambda p: [[(x >> cut) + 1 >> 1 for x in row] for row in p], exponent, self.width)

    def _announce(self, bits: int) -> None:
        """Each nonzero entry is about to become this long, in a copy."""
        self.meter.allocate(min(self.nonzero, self.height * self.width), bits)
        self.meter.reserve(integer_bytes(2 * self.nonzero, bits))

    def trimmed(self) -> "Dyadic":
        """The same matrix with the shortest integers."""
        union = reduce(or_, self._values, 0)
        return self.on_grid(self.exponent + (union & -union).bit_length() - 1) if union else self

    def _combined(self, other: "Dyadic", operation: Callable[[int, int], int]) -> "Dyadic":
        _require_shape((self.height, self.width) == (other.height, other.width))
        exponent = min(self.exponent, other.exponent)
        a, b = self.on_grid(exponent), other.on_grid(exponent)
        im = a.im if b.im is None else each(operation, a.imaginary_rows(), b.im)
        return replace(a, re=each(operation, a.re, b.re), im=im)

    def __add__(self, other: "Dyadic") -> "Dyadic":
        return self._combined(other, add)

    def __sub__(self, other: "Dyadic") -> "Dyadic":
        return self._combined(other, sub)

    def __matmul__(self, other: "Dyadic") -> "Dyadic":
        _require_shape(self.width == other.height)
        if self.width < _LEAST_SPLIT or 2 * self.nonzero > len(self.parts) * self.height * self.width:
            return self._dense_product(other)
        self.meter.charge(4 * ENTRY * self.width * (self.width + self.height + other.width))
        result = [[[0] * other.width for _ in self.re] for _ in max(self.parts, other.parts, key=len)]
        pieces = []  # Kept, so that the meter counts their integers.
        for rows, inner, columns in independent_blocks(self.parts, other.parts):
            pieces.append(self._taken(rows, inner)._dense_product(other._taken(inner, columns)))
            for target, part in zip(result, pieces[-1].parts, strict=False):
                for i, row in zip(rows, part, strict=True):
                    for j, x in zip(columns, row, strict=True):
                        target[i][j] = x
        pieces.clear()
        return self._product_from(result, other)

    def _dense_product(self, other: "Dyadic") -> "Dyadic":
        m, k, n, bits = self.height, self.width, other.width, self.bits + other.bits
        if self.is_zero() or other.is_zero():
            return self._product_from([[[0] * n for _ in range(m)]], other)
        self.meter.allocate(max(m, k) * n, bits)
        products = len(self.parts) + len(other.parts) - 1
        self.meter.charge(products * (m * k * n * multiplication_cost(self.bits, other.bits) + CALL))
        self.meter.charge(products * 4 * ENTRY * (m * k + k * n + m * n))
        # A fast product copies its factors, and pads them to the length of the result unless they are thin.
        copies = sum(integer_bytes(factor.nonzero, factor.bits) for factor in (self, other))
        padded = integer_bytes(m * n + k * n + m * k * (min(m, n) >= 8), bits)
        self.meter.charge(copies)
        workspace = 2 * copies + 3 * min(products, 2) * padded
        return self._product_from(self.meter.multiply(self.parts, other.parts, workspace), other)

    def _product_from(self, parts: list[Rows], other: "Dyadic") -> "Dyadic":
        im = parts[1] if len(parts) > 1 else None
        return Dyadic(parts[0], im, self.exponent + other.exponent, other.width, self.meter)

    def times(self, re: Fraction | int, im: Fraction | int = 0) -> "Dyadic":
        """Multiplied by the dyadic number re + i·im."""
        if re.denominator.bit_count() != 1 or im.denominator.bit_count() != 1:
            raise ValueError("the factor is not dyadic")
        places = max(re.denominator, im.denominator).bit_length()
        p, q = (x.numerator << (places - x.denominator.bit_length()) for x in (re, im))
        bits = max(p.bit_length(), q.bit_length())
        self._announce(self.bits + bits)
        self.meter.charge(bits // 16 + self.nonzero * multiplication_cost(self.bits, bits))
        exponent = self.exponent - places + 1
        if q == 0:
            return self._mapped(lambda part: _times(part, p), exponent, self.width)
        rows = list(zip(self.re, self.imaginary_rows(), strict=True))
        real = [[x * p - y * q for x, y in zip(*row, strict=True)] for row in rows]
        imaginary = [[x * q + y * p for x, y in zip(*row, strict=True)] for row in rows]
        return Dyadic(real, imaginary, exponent, self.width, self.meter)

    def times_columns(self, factors: "Dyadic") -> "Dyadic":
        """Each column times its entry of a column of factors. A sparse factor is cheap on the left."""
        return (factors.as_diagonal() @ self.transpose()).transpose()

    def plus_diagonal(self, re: Fraction | int, im: Fraction | int = 0) -> "Dyadic":
        """self + (re + i·im)·I, for a square matrix and a dyadic number."""
        _require_shape(self.height == self.width)
        shift = Dyadic.identity(1, self.meter).times(re, im)
        exponent = min(self.exponent, shift.exponent)
        matrix, shift = self.on_grid(exponent), shift.on_grid(exponent)

        def moved(part: Rows, by: int) -> Rows:
            return [[*row[:i], row[i] + by, *row[i + 1 :]] for i, row in enumerate(part)]

        imaginary = moved(matrix.imaginary_rows(), shift.im[0][0]) if shift.im else matrix.im
        return replace(matrix, re=moved(matrix.re, shift.re[0][0]), im=imaginary)

    def moduli_up(self) -> "Dyadic":
        """An upper bound on the modulus of each entry, within a relative 2⁻³⁰."""
        if self.im is None:
            return replace(self, re=[list(map(abs, row)) for row in self.re])
        return Dyadic(each(_modulus_up, self.re, self.im), None, self.exponent - 32, self.width, self.meter)

    @cached_property
    def _sum_of_squares(self) -> int:
        self.meter.charge(self.nonzero * multiplication_cost(self.bits, self.bits))
        return sum(map(mul, self._values, self._values))

    def _frobenius(self, root: Callable[[Fraction, int], Fraction]) -> Fraction:
        self.meter.charge(CALL + self.bits + abs(self.exponent))
        return root(Fraction(self._sum_of_squares), self.exponent)

    def frobenius_up(self) -> Fraction:
        return self._frobenius(sqrt_up)

    def frobenius_down(self) -> Fraction:
        return self._frobenius(sqrt_down)

    def operator_norm_up(self) -> Fraction:
        """The lesser of the Frobenius norm and √(‖·‖₁‖·‖_∞)."""
        moduli = self.moduli_up()
        by_rows, by_columns = (
            max((sum(filter(None, row)) for row in m.re), default=0) for m in (moduli, moduli.transpose())
        )
        return min(self.frobenius_up(), sqrt_up(Fraction(by_rows * by_columns), moduli.exponent))

    def distance_from_identity(self) -> Fraction:
        """An upper bound on ‖I − self‖_F."""
        return self.plus_diagonal(-1).frobenius_up()


def _require_shape(fits: bool) -> None:
    if not fits:
        raise ValueError("the shapes of the matrices do not fit")


def _times(rows: Rows, factor: int) -> Rows:
    return [[x * factor for x in row] for row in rows]


def _modulus_up(re: int, im: int) -> int:
    """An upper bound on 2³²|re + i·im|."""
    x, y = abs(re) << 32, abs(im) << 32
    if not (x and y):
        return x + y
    cut = max((x | y).bit_length() - BITS, 0)
    return isqrt((-x >> cut) ** 2 + (-y >> cut) ** 2) + 1 << cut
