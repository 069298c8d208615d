"""Long vectors of exact rationals, without a Python object for each."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from .balls import ZERO, dyadic, log2_above
from .dyadic import Dyadic

MODERATE = 900
"""Up to this exponent nothing in K8 overflows or underflows."""

_WORD = 2**64
_SCALE_BITS = 110  # More than two doubles hold (K8).
_SPLITTER = 2.0**27 + 1  # Veltkamp's.
_FEW = 100  # Up to here Python's integers are quicker than numpy's calls.


@dataclass(frozen=True, eq=False)
class Rationals:
    """The numbers signs[k] · sizes[k] · scales[codes[k]], not all zero.

    The sizes are 64-bit words. Decimals share a few powers of ten as their scales, doubles share powers of
    two, and fractions their denominators. A number with a longer numerator is its own scale.
    The constructors return None for a vector of zeros.
    """

    signs: np.ndarray
    sizes: np.ndarray
    codes: np.ndarray
    scales: list[Fraction]

    @classmethod
    def scaled(
        cls, negative: np.ndarray, sizes: np.ndarray, keys: np.ndarray, scale: Callable[[int], Fraction]
    ) -> Rationals | None:
        """±sizes[k] · scale(keys[k]), for integer keys in a modest range and positive scales."""
        nonzero = sizes != 0
        if not nonzero.any():
            return None
        keys = np.where(nonzero, keys, keys[nonzero.argmax()])
        least = int(keys.min())
        keys -= least
        used = np.bincount(keys) > 0
        codes = (np.cumsum(used, dtype=np.int32) - 1)[keys]
        scales = [scale(least + key) for key in np.flatnonzero(used).tolist()]
        return cls(nonzero * (1 - 2 * negative.astype(np.int8)), sizes, codes, scales)

    @classmethod
    def from_doubles(cls, values: np.ndarray) -> Rationals | None:
        mantissas, exponents = np.frexp(np.abs(values))
        sizes = (mantissas * 2.0**53).astype(np.uint64)
        return cls.scaled(values < 0, sizes, exponents, lambda exponent: dyadic(1, exponent - 53))

    @classmethod
    def from_integers(cls, values: np.ndarray) -> Rationals | None:
        words = values.astype(np.uint64)
        return cls.scaled(
            values < 0, np.where(values < 0, -words, words), np.ones(len(values), int), Fraction
        )

    @classmethod
    def from_fractions(cls, values: Sequence[Fraction]) -> Rationals | None:
        if not any(values):
            return None
        known: dict[tuple[int, int], int] = {}
        scales: list[Fraction] = []
        signs, sizes, codes = [], [], []
        for value in values:
            top, bottom = value.as_integer_ratio()
            size = abs(top) if abs(top) < _WORD else 1
            code = known.setdefault((abs(top) // size, bottom), len(known)) if top else 0
            if top and code == len(scales):
                scales.append(abs(value) if size == 1 else Fraction(1, bottom))
            signs.append((top > 0) - (top < 0))
            sizes.append(size)
            codes.append(code)
        return cls(np.array(signs, np.int8), np.array(sizes, np.uint64), np.array(codes, np.int32), scales)

    def take(self, indices: np.ndarray | slice, negate: np.ndarray | bool = False) -> Rationals | None:
        negative = (self.signs[indices] < 0) ^ negate
        return self.scaled(negative, self.sizes[indices], self.codes[indices], self.scales.__getitem__)

    def __getitem__(self, k: int) -> Fraction:
        return int(self.signs[k]) * int(self.sizes[k]) * self.scales[self.codes[k]]

    def fractions(self) -> list[Fraction]:
        fields = zip(self.signs.tolist(), self.sizes.tolist(), self.codes.tolist(), strict=True)
        return [self.scales[code] * (sign * size) if sign else ZERO for sign, size, code in fields]

    def is_symmetric(self, mirror: np.ndarray, sign: int) -> bool:
        """Whether self[k] = sign · self[mirror[k]] for all k."""
        differ = (self.sizes != self.sizes[mirror]) | (self.codes != self.codes[mirror])
        differ |= self.signs != sign * self.signs[mirror]
        # 1.5 and 1.50 are stored differently.
        return all(self[k] == sign * self[mirror[k]] for k in map(int, np.flatnonzero(differ)))

    def as_doubles(self) -> np.ndarray | None:
        """The same numbers, if all of them are doubles."""
        if not all(is_double(self[k]) for k in range(min(len(self.sizes), 4))):
            return None
        ratios = [(*_odd_part(scale.numerator), *_odd_part(scale.denominator)) for scale in self.scales]
        if any(top >= 2**53 or bottom >= _WORD for top, _, bottom, _ in ratios):
            return None
        factors, divisors, shifts = zip(*((a, b, up - down) for a, up, b, down in ratios), strict=True)
        quotients, rests = np.divmod(self.sizes, np.array(divisors, np.uint64)[self.codes])
        if rests.any():
            return None
        lowest_bits = np.maximum(quotients & -quotients, 1).astype(float)
        odd = quotients / lowest_bits * np.array(factors, float)[self.codes]  # Exact if below 2^53.
        exponents = np.where(odd, np.frexp(lowest_bits)[1] - 1 + np.array(shifts)[self.codes], 0)
        if odd.max() >= 2**53 or exponents.min() < -1074 or (np.frexp(odd)[1] + exponents).max() > 1024:
            return None
        with np.errstate(under="ignore"):
            return np.ldexp(odd * self.signs, exponents.astype(np.int32))

    def two_doubles(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(high, low, e) with each number (high + low)·2^e to a relative 2^−102, and |high| < 2^64 (K8)."""
        leading, trailing, exponents = self._scale_table()
        head, tail = leading[self.codes], trailing[self.codes]
        size, rest = _fast_two_sum(*self._halves())
        product = size * head
        (a, b), (c, d) = _split(size), _split(head)
        error = ((a * c - product) + a * d + b * c) + b * d
        high, low = _fast_two_sum(product, error + (size * tail + rest * head))
        return high, low, exponents[self.codes]

    def nearest_doubles(self) -> np.ndarray:
        """Round to nearest, ties to even. Raises OverflowError if a number is too large."""
        high, low, exponents = self.two_doubles()
        moderate = exponents.clip(-MODERATE, MODERATE)
        rounded = np.ldexp(high, moderate.astype(np.int32))
        # Rounding is monotone, and this factor on `low` covers K8's error wherever a tie is near.
        for k in np.flatnonzero((high + low * (1 + 2.0**-40) != high) | (moderate != exponents)).tolist():
            rounded[k] = float(self[k])
        return rounded

    def exponent_range(self) -> tuple[int, int]:
        """About log₂ of the smallest and of the largest nonzero size."""
        leading, _, exponents = self._scale_table()
        places = (np.frexp(self.sizes * leading[self.codes])[1] + exponents[self.codes])[self.signs != 0]
        return int(places.min()), int(places.max())

    def rounded(self, unit: int) -> Dyadic:
        """A row of multiples of 2^unit, each less than 2^unit away. Such a multiple stays as it is."""
        if len(self.sizes) <= _FEW:
            return _floors(self.fractions(), unit)
        # The table's error and the product's are each at most 1/8, and dropping limbs adds 0.52 (K1).
        fine = -int(self.sizes.max()).bit_length() - 3
        table = _floors(self.scales, unit + fine).shifted(-unit)
        top, bottom = (Dyadic.from_floats(half[None], 0) for half in self._halves())
        scales = Dyadic(table.limbs.take(self.codes, axis=2), table.low)
        return (top + bottom).times(scales, -3).rounded(0).shifted(unit)

    def _halves(self) -> tuple[np.ndarray, np.ndarray]:
        """Two doubles that add up to each signed size exactly."""
        bottom = self.sizes & 0xFFFFFFFF
        return (self.sizes - bottom).astype(float) * self.signs, bottom.astype(float) * self.signs

    def _scale_table(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each scale as (leading + trailing)·2^exponent, with `leading` between 1/4 and 1."""
        exponents = [log2_above(scale) for scale in self.scales]
        words = [floor(scale, e - _SCALE_BITS) for scale, e in zip(self.scales, exponents, strict=True)]
        pairs = np.array([(float(word), float(word - int(float(word)))) for word in words])
        leading, trailing = pairs.T * 2.0**-_SCALE_BITS
        return leading, trailing, np.array(exponents)


def floor(value: Fraction, unit: int) -> int:
    """⌊value / 2^unit⌋."""
    numerator, denominator = value.numerator, value.denominator
    return (numerator << -unit) // denominator if unit < 0 else numerator // (denominator << unit)


def _floors(values: list[Fraction], unit: int) -> Dyadic:
    return Dyadic.from_integers([floor(value, unit) for value in values], None, (1, len(values)), unit)


def is_double(value: Fraction) -> bool:
    try:
        return float(value).as_integer_ratio() == value.as_integer_ratio()
    except OverflowError:
        return False


def _odd_part(value: int) -> tuple[int, int]:
    zeros = (value & -value).bit_length() - 1
    return value >> zeros, zeros


def _fast_two_sum(large: np.ndarray, small: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    total = large + small
    return total, small - (total - large)


def _split(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two summands of 26 bits each."""
    spread = values * _SPLITTER
    head = spread - (spread - values)
    return head, values - head
