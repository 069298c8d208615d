"""The two working arithmetics of a path: doubles while they suffice, and Arb beyond.

Both hold numbers in numpy arrays, so the step rules are written once.
"""

import math
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, arb

from ..arith.balls import exact_arb, midpoint, precision, to_acb, to_arb
from .enclosures import ArbBalls, Balls, DoubleBalls, to_array

DOUBLE_BITS = 53
SHORT_BITS = 8
"""The length of the mantissas of radii and weights."""


class Fixed(NamedTuple):
    """The exact array (re + im·i)·2^exponent. The integers are int64, or Python's when they are long."""

    exponent: int
    re: np.ndarray
    im: np.ndarray

    def fits_doubles(self) -> bool:
        return abs(self.exponent) <= 900 and max(np.abs(self.re).max(), np.abs(self.im).max()) <= 2**53


class Doubles:
    bits = DOUBLE_BITS

    def active(self) -> AbstractContextManager[None]:
        return nullcontext()

    def balls(self, centre: np.ndarray, radius: np.ndarray | None = None) -> Balls:
        return DoubleBalls(centre, radius)

    def reals(self, values: Sequence[Fraction] | np.ndarray) -> np.ndarray:
        """The nearest numbers; exact for short dyadic values."""
        return np.array(values, dtype=float)

    def complexes(self, re: np.ndarray, im: np.ndarray) -> np.ndarray:
        """The nearest numbers to arrays of rationals."""
        return self.reals(re) + 1j * self.reals(im)

    def from_acb(self, array: np.ndarray) -> np.ndarray:
        return array.astype(complex)

    def load(self, fixed: Fixed) -> np.ndarray:
        """The array, exactly."""
        if not fixed.fits_doubles():
            raise OverflowError("a node does not fit in doubles")
        return self.complexes(fixed.re, fixed.im) * 2.0**fixed.exponent

    def rounded(self, array: np.ndarray, exponent: int) -> Fixed:
        units = np.rint(array * 2.0**-exponent)
        return Fixed(exponent, units.real.astype(np.int64), units.imag.astype(np.int64))

    def shortened(self, positive: np.ndarray) -> list[Fraction]:
        """Each number rounded down to SHORT_BITS bits."""
        mantissas, exponents = np.frexp(positive)
        short = np.ldexp(np.floor(np.ldexp(mantissas, SHORT_BITS)), exponents - SHORT_BITS)
        return [Fraction(value) for value in short.flat]

    def centre(self, array: np.ndarray) -> np.ndarray:
        return array

    def inverse(self, matrix: np.ndarray) -> np.ndarray:
        """Solved for row by row, which keeps I − inverse·matrix small."""
        try:
            return np.linalg.inv(matrix.T).T
        except np.linalg.LinAlgError:
            raise ZeroDivisionError("singular matrix") from None

    def log2(self, value: float) -> float:
        """An estimate, which is NaN for NaN."""
        return float(np.log2(value)) if value else -math.inf


class Multiprecision:
    def __init__(self, bits: int) -> None:
        self.bits = bits

    def active(self) -> AbstractContextManager[None]:
        return precision(self.bits)

    def balls(self, centre: np.ndarray, radius: np.ndarray | None = None) -> Balls:
        return ArbBalls(centre, radius)

    def reals(self, values: Sequence[Fraction] | np.ndarray) -> np.ndarray:
        return np.frompyfunc(to_arb, 1, 1)(np.array(values, dtype=object))

    def complexes(self, re: np.ndarray, im: np.ndarray) -> np.ndarray:
        return np.frompyfunc(to_acb, 2, 1)(re, im)

    def from_acb(self, array: np.ndarray) -> np.ndarray:
        return self.centre(array)

    def load(self, fixed: Fixed) -> np.ndarray:
        def entry(re: int, im: int) -> acb:
            return acb(exact_arb(re, fixed.exponent), exact_arb(im, fixed.exponent))

        return np.frompyfunc(entry, 2, 1)(fixed.re, fixed.im)

    def rounded(self, array: np.ndarray, exponent: int) -> Fixed:
        def units(part: arb) -> int:
            mantissa, shift = (int(x) for x in part.mid().man_exp())
            shift -= exponent
            return mantissa << shift if shift >= 0 else ((mantissa >> (-shift - 1)) + 1) >> 1

        return Fixed(exponent, *np.frompyfunc(lambda z: (units(z.real), units(z.imag)), 1, 2)(array))

    def shortened(self, positive: np.ndarray) -> list[Fraction]:
        with precision(SHORT_BITS):
            return [midpoint(+value.mid()) for value in positive.flat]

    def centre(self, array: np.ndarray) -> np.ndarray:
        return np.frompyfunc(lambda z: z.mid(), 1, 1)(array)

    def inverse(self, matrix: np.ndarray) -> np.ndarray:
        identity = acb_mat(len(matrix), len(matrix), 1)
        return self.centre(to_array(acb_mat(matrix.T.tolist()).solve(identity, algorithm="approx"))).T

    def log2(self, value: arb) -> float:
        if not value.is_finite():
            return math.nan
        mantissa, exponent = value.mid().man_exp()
        return math.log2(int(mantissa)) + int(exponent) if mantissa > 0 else -math.inf


Arithmetic = Doubles | Multiprecision


def arithmetic_with(bits: int) -> Arithmetic:
    """The cheapest arithmetic with at least this precision."""
    return Doubles() if bits <= DOUBLE_BITS else Multiprecision(64 * math.ceil(bits / 64))
