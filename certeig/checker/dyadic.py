"""Exact complex matrices of dyadic numbers, and bounds on their norms."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce
from math import isqrt
from operator import add, mul, or_, sub

from .limits import Meter, multiplication_cost
from .product import Rows, bit_length
from .rounding import BITS, scaled, sqrt_down, sqrt_up


@dataclass(frozen=True, eq=False, repr=False)
class Dyadic:
    """The matrix (re + i·im)·2^exponent with `width` columns. `im` is None when it is known to be zero."""

    re: Rows
    im: Rows | None
    exponent: int
    width: int
    meter: Meter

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
    def bits(self) -> int:
        return max(map(bit_length, self.parts))

    def is_zero(self) -> bool:
        return self.bits == 0

    def imaginary_rows(self) -> Rows:
        return self.im or [[0] * self.width for _ in self.re]

    def entry(self, i: int, j: int) -> tuple[Fraction, Fraction]:
        return scaled(self.re[i][j], self.exponent), scaled(self.im[i][j] if self.im else 0, self.exponent)

    def trace(self) -> tuple[Fraction, Fraction]:
        re, im = (sum(row[i] for i, row in enumerate(part)) for part in (self.re, self.im or []))
        return scaled(re, self.exponent), scaled(im, self.exponent)

    def _mapped(self, change: Callable[[Rows], Rows], exponent: int, width: int) -> "Dyadic":
        return Dyadic(change(self.re), change(self.im) if self.im else None, exponent, width, self.meter)

    def rows(self, span: slice) -> "Dyadic":
        return self._mapped(lambda part: part[span], self.exponent, self.width)

    def columns(self, span: slice) -> "Dyadic":
        width = len(range(self.width)[span])
        return self._mapped(lambda part: [row[span] for row in part], self.exponent, width)

    def transpose(self) -> "Dyadic":
        def flip(part: Rows) -> Rows:
            return list(map(list, zip(*part, strict=True))) or [[] for _ in range(self.width)]

        return self._mapped(flip, self.exponent, self.height)

    def adjoint(self) -> "Dyadic":
        return replace(self, im=self.im and _times(self.im, -1)).transpose()

    def on_grid(self, exponent: int) -> "Dyadic":
        """Rounded to the nearest multiples of 2^exponent, which is exact for a finer grid."""
        shift = self.exponent - exponent
        if shift == 0:
            return self
        if shift > 0:
            self.meter.allocate(self.height * self.width, self.bits + shift)
            return self._mapped(lambda p: [[x << shift for x in row] for row in p], exponent, self.width)
        cut = -shift - 1
        return self._mapped(lambda p: [[(x >> cut) + 1 >> 1 for x in row] for row in p], exponent, self.width)

    def trimmed(self) -> "Dyadic":
        """The same matrix with the shortest integers."""
        union = reduce(or_, (reduce(or_, row, 0) for part in self.parts for row in part), 0)
        return self.on_grid(self.exponent + (union & -union).bit_length() - 1) if union else self

    def _combined(self, other: "Dyadic", operation: Callable[[int, int], int]) -> "Dyadic":
        _require_shape((self.height, self.width) == (other.height, other.width))
        exponent = min(self.exponent, other.exponent)
        a, b = self.on_grid(exponent), other.on_grid(exponent)
        im = a.im if b.im is None else _each(operation, a.imaginary_rows(), b.im)
        return replace(a, re=_each(operation, a.re, b.re), im=im)

    def __add__(self, other: "Dyadic") -> "Dyadic":
        return self._combined(other, add)

    def __sub__(self, other: "Dyadic") -> "Dyadic":
        return self._combined(other, sub)

    def __matmul__(self, other: "Dyadic") -> "Dyadic":
        _require_shape(self.width == other.height)

        def times(a: Rows, b: Rows) -> Rows:
            return self.meter.multiply(a, b, other.width)

        re, im = times(self.re, other.re), None
        if self.im and other.im:
            both = times(self.im, other.im)
            sums = times(_each(add, self.re, self.im), _each(add, other.re, other.im))
            re, im = _each(sub, re, both), _each(sub, sums, _each(add, re, both))
        elif self.im or other.im:
            im = times(self.im or self.re, other.im or other.re)
        return Dyadic(re, im, self.exponent + other.exponent, other.width, self.meter)

    def times(self, re: Fraction | int, im: Fraction | int = 0) -> "Dyadic":
        """Multiplied by the dyadic number re + i·im."""
        if re.denominator.bit_count() != 1 or im.denominator.bit_count() != 1:
            raise ValueError("the factor is not dyadic")
        places = max(re.denominator, im.denominator).bit_length()
        p, q = (x.numerator << (places - x.denominator.bit_length()) for x in (re, im))
        entries, bits = self.height * self.width, max(p.bit_length(), q.bit_length())
        self.meter.allocate(entries, self.bits + bits)
        self.meter.charge(entries * multiplication_cost(self.bits, bits))
        exponent = self.exponent - places + 1
        if q == 0:
            return self._mapped(lambda part: _times(part, p), exponent, self.width)
        x, y = self.re, self.imaginary_rows()
        real, imaginary = _each(sub, _times(x, p), _times(y, q)), _each(add, _times(x, q), _times(y, p))
        return Dyadic(real, imaginary, exponent, self.width, self.meter)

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
        return Dyadic(_each(_modulus_up, self.re, self.im), None, self.exponent - 32, self.width, self.meter)

    @cached_property
    def _sum_of_squares(self) -> int:
        self.meter.charge(self.height * self.width * multiplication_cost(self.bits, self.bits))
        return sum(sum(map(mul, row, row)) for part in self.parts for row in part)

    def frobenius_up(self) -> Fraction:
        return sqrt_up(Fraction(self._sum_of_squares), self.exponent)

    def frobenius_down(self) -> Fraction:
        return sqrt_down(Fraction(self._sum_of_squares), self.exponent)

    def operator_norm_up(self) -> Fraction:
        """The lesser of the Frobenius norm and √(‖·‖₁‖·‖_∞)."""
        moduli = self.moduli_up()
        by_rows, by_columns = (max(map(sum, m.re), default=0) for m in (moduli, moduli.transpose()))
        return min(self.frobenius_up(), sqrt_up(Fraction(by_rows * by_columns), moduli.exponent))

    def distance_from_identity(self) -> Fraction:
        """An upper bound on ‖I − self‖_F."""
        return self.plus_diagonal(-1).frobenius_up()


def _require_shape(fits: bool) -> None:
    if not fits:
        raise ValueError("the shapes of the matrices do not fit")


def _each(operation: Callable[[int, int], int], a: Rows, b: Rows) -> Rows:
    return [list(map(operation, x, y)) for x, y in zip(a, b, strict=True)]


def _times(rows: Rows, factor: int) -> Rows:
    return [[x * factor for x in row] for row in rows]


def _modulus_up(re: int, im: int) -> int:
    """An upper bound on 2³²|re + i·im|."""
    x, y = abs(re) << 32, abs(im) << 32
    if not (x and y):
        return x + y
    cut = max((x | y).bit_length() - BITS, 0)
    return isqrt((-x >> cut) ** 2 + (-y >> cut) ** 2) + 1 << cut
