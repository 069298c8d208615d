"""Upper bounds on the moduli in an array, as doubles that share one exponent (proofs/kernels.md, K10)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..arith.balls import dyadic, log2_above
from ..arith.bounds import moduli, up
from ..arith.dyadic import Dyadic, scale_floats
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range, radii_above
from .doubles import FLOOR

_RADIUS_BITS = 40  # Radii are rounded this far below the least of them.
_NO_SIZE = -(2**30)  # The exponent of zeros, which gives way to any other in a sum.


@dataclass(frozen=True)
class Sizes:
    """The numbers values·2^exponent. The values are below 2, and are not below FLOOR unless all are 0."""

    values: np.ndarray
    exponent: int

    @classmethod
    def above(cls, values: np.ndarray, exponent: int = 0) -> Sizes:
        """Above the true values of a formula that `up` covers. FloatingPointError if one is not finite."""
        largest = float(values.max())
        if not largest < math.inf:
            raise FloatingPointError("a bound is not finite")
        if not largest:
            return cls(values, _NO_SIZE)
        shift = math.frexp(largest)[1]
        return cls(up(scale_floats(values, -shift)) + FLOOR, exponent + shift)

    @classmethod
    def of(cls, matrix: Dyadic) -> Sizes:
        values, exponents = moduli(matrix)
        top = int(np.max(exponents))
        return cls.above(scale_floats(values, exponents - top), top)

    @classmethod
    def number(cls, value: Fraction) -> Sizes:
        """An array of one item, which broadcasts."""
        exponent = log2_above(value)
        return cls.above(np.array([float(value * dyadic(1, -exponent))]), exponent)

    @classmethod
    def of_radii(cls, matrix: Matrix, summed: bool = False) -> Sizes:
        """|re_radius + i·im_radius| for each entry, or if `summed` re_radius + im_radius."""
        if matrix.box.is_exact:
            return cls(np.zeros(matrix.shape), _NO_SIZE)
        if matrix.expansion is None:
            return cls.of(radii_above(matrix, exponent_range(matrix)[0] - _RADIUS_BITS))
        re, im = matrix.rough_radii()
        if summed or not (re.any() and im.any()):
            return cls.above(np.broadcast_to(re + im, matrix.shape))
        shift = math.frexp(max(re.max(), im.max()))[1]
        re, im = scale_floats(re, -shift), scale_floats(im, -shift)
        return cls.above(np.broadcast_to(np.sqrt(re * re + im * im), matrix.shape), shift)

    @property
    def T(self) -> Sizes:
        return Sizes(self.values.T, self.exponent)

    def column(self) -> Sizes:
        return Sizes(self.values[:, None], self.exponent)

    def __add__(self, other: Sizes) -> Sizes:
        top = max(self.exponent, other.exponent)
        return Sizes.above(self.in_units(top) + other.in_units(top), top)

    def __mul__(self, other: Sizes) -> Sizes:
        return Sizes.above(self.values * other.values, self.exponent + other.exponent)

    def __matmul__(self, other: Sizes) -> Sizes:
        return Sizes.above(self.values @ other.values, self.exponent + other.exponent)

    def norms(self) -> Sizes:
        """The 2-norm of each row, or of a vector."""
        squares = np.einsum("...i,...i", self.values, self.values)
        return Sizes.above(np.atleast_1d(np.sqrt(squares)), self.exponent)

    def in_units(self, unit: int) -> np.ndarray:
        """The doubles for these numbers over 2^unit. They may underflow or overflow."""
        return scale_floats(self.values, self.exponent - unit)

    def exact(self) -> Dyadic:
        """A vector, as a column."""
        return Dyadic.exactly(self.values[:, None], self.exponent)

    def fraction(self, index: int) -> Fraction:
        value = self.values.flat[index]
        return Fraction(value) * dyadic(1, self.exponent) if value else Fraction(0)

    def largest(self) -> Fraction:
        return self.fraction(int(self.values.argmax()))
