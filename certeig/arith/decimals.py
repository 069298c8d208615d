"""Exact numbers as decimal text, rounded in a stated direction."""

import math
from fractions import Fraction
from typing import NamedTuple

from flint import fmpz

_TEN = Fraction(10)


class DecimalDisc(NamedTuple):
    """Decimal strings whose disc, read exactly, contains the disc that they were made from."""

    re: str
    im: str
    radius: str

    @property
    def centre(self) -> str:
        if self.im == "0":
            return self.re
        sign, size = ("-", self.im[1:]) if self.im.startswith("-") else ("+", self.im)
        return f"{self.im}j" if self.re == "0" else f"{self.re} {sign} {size}j"


def floor_log10(value: Fraction) -> int:
    """The e with 10^e ≤ value < 10^(e+1), for a positive value."""
    if value <= 0:
        raise ValueError("only a positive number has a logarithm")
    exponent = (
        math.floor((value.numerator.bit_length() - value.denominator.bit_length() + 1) * math.log10(2)) + 1
    )
    while _TEN**exponent > value:
        exponent -= 1
    return exponent


def spell(mantissa: int, exponent: int) -> str:
    """mantissa · 10^exponent, with every digit of the mantissa shown."""
    if not mantissa:
        return "0"
    sign, digits = "-" * (mantissa < 0), str(fmpz(abs(mantissa)))  # Python refuses very long integers.
    whole = len(digits) + exponent
    if exponent == 0:
        return sign + digits
    if exponent < 0 < whole:
        return f"{sign}{digits[:whole]}.{digits[whole:]}"
    if -4 < whole <= 0:
        return f"{sign}0.{'0' * -whole}{digits}"
    return sign + _scientific(digits, whole - 1)


def _scientific(digits: str, exponent: int) -> str:
    return f"{digits[0]}{'.' * (len(digits) > 1)}{digits[1:]}e{exponent}"


def above(value: Fraction, digits: int = 2) -> str:
    """Digits that are not below a non-negative value."""
    if not value:
        return "0"
    exponent = floor_log10(value) - digits + 1
    text = str(math.ceil(value / _TEN**exponent))
    if -1 <= exponent <= 2:
        return _shortest(int(text) * 10 ** (exponent + 1), -1)
    return _scientific(text.rstrip("0"), exponent + len(text) - 1)


def at_place(re: Fraction, im: Fraction, radius: Fraction, place: int, digits: int = 2) -> DecimalDisc:
    """Round the centre to a multiple of 10^place, and widen the radius to match."""
    step = _TEN**place
    x, y = round(re / step), round(im / step)
    moved = abs(re - x * step), abs(im - y * step)
    radius += max(moved) + min(moved) / 2  # At least their hypotenuse.
    if radius:
        return DecimalDisc(spell(x, place), spell(y, place), above(radius, digits))
    return DecimalDisc(_shortest(x, place), _shortest(y, place), "0")


def _shortest(mantissa: int, place: int) -> str:
    digits = str(fmpz(mantissa))
    zeros = max(0, min(len(digits) - len(digits.rstrip("0")), -place))
    return spell(mantissa // 10**zeros, place + zeros)


def in_full(re: Fraction, im: Fraction, radius: Fraction, extra: int = 0) -> DecimalDisc:
    """A disc that is wider by less than 10^−extra/5; the same point, if it is a dyadic one."""
    if radius:
        return at_place(re, im, radius, floor_log10(radius / 32) - extra, 2 + extra)
    return at_place(re, im, radius, -max(re.denominator, im.denominator).bit_length())


def proved_digits(
    re: Fraction, im: Fraction, radius: Fraction, digits: int, gap: Fraction | None = None
) -> DecimalDisc:
    """Only digits that are right to within one in the last place.

    At most `digits` of them, unless it takes more to tell the disc from another that is `gap` away.
    """
    size = max(abs(re), abs(im))
    places = [floor_log10(size) - digits + 1] if size else []
    if places and gap:
        places = [min(places[0], floor_log10(gap) - 1)]
    if radius:
        places.append(_last_proved_place(radius))
    return at_place(re, im, radius, max(places, default=0))


def to_places(re: Fraction, im: Fraction, radius: Fraction, places: int) -> DecimalDisc:
    """Up to `places` digits after the point, each right to within one in the last place."""
    return at_place(re, im, radius, max(-places, _last_proved_place(radius)) if radius else -places)


def _last_proved_place(radius: Fraction) -> int:
    return floor_log10(4 * radius) + 1
