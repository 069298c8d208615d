"""Matrix arithmetic with a bound on every entry: quick in doubles (K10), or exact at any precision.

The two classes have the same methods, so a formula is written once and run with either.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..arith.balls import ZERO
from ..arith.bounds import frobenius, up
from ..arith.dyadic import Dyadic
from ..arith.limbs import BITS, mixed_matmul
from ..arith.matrix import Matrix
from ..arith.rounding import rounded_midpoint
from .columns import Doubles
from .doubles import FLOOR, gamma, length
from .sizes import Sizes

Numbers = np.ndarray | Dyadic | Doubles
"""An exact matrix: its doubles mean just what they are. A sum of doubles has at most two terms."""

_LARGEST = 2.0**250  # Of a factor, for K5.
_CONVERSION = 2.0**-45  # K4 and K8: the relative error of the double for an exact number.
_SUM = 2.0**-52  # The relative error of a complex sum.
_MOST_DEFECT = 0.75  # B2 allows 1. The rest is for the checker's own rounding of the matrix.


def exactly(numbers: Numbers) -> Dyadic:
    return Dyadic.exactly(numbers) if isinstance(numbers, np.ndarray) else numbers.exact()


def _modulus(values: np.ndarray) -> np.ndarray:
    """Above the modulus. It raises FloatingPointError outside the range of K5."""
    sizes = np.abs(values) if np.isrealobj(values) else np.sqrt(values.real**2 + values.imag**2) + FLOOR
    if not sizes.max() < _LARGEST:
        raise FloatingPointError("out of the range of doubles")
    return sizes


@dataclass(frozen=True)
class InFloats:
    """Each entry is within `radius` of `mid`. None stands for no radii."""

    mid: np.ndarray
    radius: np.ndarray | None = None

    @classmethod
    def of(cls, numbers: Numbers) -> InFloats:
        return cls(numbers) if isinstance(numbers, np.ndarray) else cls._converted(numbers.to_floats())

    @classmethod
    def _converted(cls, mid: np.ndarray) -> InFloats:
        return cls(mid, _CONVERSION * _modulus(mid) + FLOOR)

    @classmethod
    def number(cls, re: Fraction, im: Fraction = ZERO) -> InFloats:
        if max(abs(re), abs(im)) > _LARGEST:
            raise FloatingPointError("out of the range of doubles")
        return cls._converted(np.array([[complex(re, im) if im else float(re)]]))

    @classmethod
    def midpoint(cls, matrix: Matrix, grid: int) -> InFloats:
        if (expansion := matrix.expansion) is None:
            raise FloatingPointError("out of the range of doubles")
        return cls(expansion.high) if expansion.low is None else cls._converted(expansion.high)

    @classmethod
    def blocks(cls, rows: list[list[InFloats]]) -> InFloats:
        radii = [[np.broadcast_to(block._radius, block.mid.shape) for block in row] for row in rows]
        return cls(np.block([[block.mid for block in row] for row in rows]), np.block(radii))

    @property
    def _radius(self) -> np.ndarray | float:
        return 0.0 if self.radius is None else self.radius

    @property
    def T(self) -> InFloats:
        return InFloats(self.mid.T, None if self.radius is None else self.radius.T)

    @property
    def H(self) -> InFloats:
        return InFloats(self.mid.conj(), self.radius).T

    def __neg__(self) -> InFloats:
        return InFloats(-self.mid, self.radius)

    def __add__(self, other: InFloats) -> InFloats:
        mid = self.mid + other.mid
        return InFloats(mid, up(_SUM * _modulus(mid) + self._radius + other._radius))

    def __sub__(self, other: InFloats) -> InFloats:
        return self + -other

    def __mul__(self, other: InFloats) -> InFloats:
        """Entry by entry; rows and columns broadcast."""
        return InFloats(self.mid * other.mid, self._product_radius(other, np.multiply, 1))

    def __matmul__(self, other: InFloats) -> InFloats:
        return InFloats(
            mixed_matmul(self.mid, other.mid), self._product_radius(other, np.matmul, len(other.mid))
        )

    def _product_radius(self, other: InFloats, times: np.ufunc, terms: int) -> np.ndarray:
        left, right = _modulus(self.mid), _modulus(other.mid)
        radius = times(left, _modulus(gamma(terms) * right + other._radius))
        if self.radius is not None:
            radius += times(_modulus(self.radius), right + other._radius)
        return up(radius) + FLOOR

    def plus_diagonal(self, column: InFloats) -> InFloats:
        """The column may have one entry for all."""
        own = InFloats(
            self.mid.diagonal()[:, None], None if self.radius is None else self.radius.diagonal()[:, None]
        )
        diagonal = own + column
        mid, radius = self.mid.astype(diagonal.mid.dtype), np.zeros(self.mid.shape) + self._radius
        np.fill_diagonal(mid, diagonal.mid)
        np.fill_diagonal(radius, diagonal._radius)
        return InFloats(mid, radius)

    def sizes(self) -> Sizes:
        return Sizes.above(_modulus(self.mid) + self._radius)

    def is_positive_on(self, basis: Numbers) -> bool:
        """B2, for a basis that is held in doubles."""
        assert isinstance(basis, np.ndarray)
        (n, k), Z = basis.shape, _modulus(basis)
        image = mixed_matmul(self.mid, basis)
        G = mixed_matmul(basis.conj().T, image)
        G.flat[:: k + 1] -= 1
        # The row sums of a bound on the error of G. Their 2-norm is above its Frobenius norm.
        sums, entries = Z.sum(axis=1), 3 * gamma(n) * _modulus(self.mid) + self._radius
        errors = Z.T @ _modulus(_modulus(entries) @ _modulus(sums) + FLOOR)
        return bool(up(length(G) + length(errors)) < _MOST_DEFECT)


@dataclass(frozen=True)
class Exactly:
    value: Dyadic

    @classmethod
    def of(cls, numbers: Numbers) -> Exactly:
        return cls(exactly(numbers))

    @classmethod
    def number(cls, re: Fraction, im: Fraction = ZERO) -> Exactly:
        common = math.lcm(re.denominator, im.denominator)
        if common.bit_count() != 1:
            raise ValueError("the number is not dyadic")
        return cls(
            Dyadic.from_integers([int(re * common)], [int(im * common)], (1, 1), 1 - common.bit_length())
        )

    @classmethod
    def midpoint(cls, matrix: Matrix, grid: int) -> Exactly:
        """Rounded to within 2^grid in each entry. The caller pays for that."""
        return cls(rounded_midpoint(matrix, grid))

    @classmethod
    def blocks(cls, rows: list[list[Exactly]]) -> Exactly:
        return cls(Dyadic.beside([Dyadic.beside([block.value for block in row]).T for row in rows]).T)

    @property
    def H(self) -> Exactly:
        return Exactly(self.value.H)

    def __neg__(self) -> Exactly:
        return Exactly(-self.value)

    def __add__(self, other: Exactly) -> Exactly:
        return Exactly(self.value + other.value)

    def __sub__(self, other: Exactly) -> Exactly:
        return Exactly(self.value - other.value)

    def __mul__(self, other: Exactly) -> Exactly:
        return Exactly(self.value.times(other.value, BITS * (self.value.low + other.value.low) + 1))

    def __matmul__(self, other: Exactly) -> Exactly:
        return Exactly(self.value @ other.value)

    def plus_diagonal(self, column: Exactly) -> Exactly:
        return self + Exactly((column.value.T + Dyadic.zeros(1, self.value.shape[0])).as_diagonal())

    def sizes(self) -> Sizes:
        return Sizes.of(self.value)

    def is_positive_on(self, basis: Numbers) -> bool:
        """B2."""
        Z = exactly(basis)
        return bool(frobenius(Z.H @ (self.value @ Z) - Dyadic.identity(Z.shape[1])) < _MOST_DEFECT)
