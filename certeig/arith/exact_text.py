"""Rational numbers as text that means exactly them."""

from fractions import Fraction

from flint import fmpq, fmpz

from .decimals import spell


def real_text(value: Fraction) -> str:
    """A decimal if the number has one, else a fraction."""
    places = value.denominator.bit_length()
    mantissa, rest = divmod(fmpz(value.numerator) * fmpz(10) ** places, value.denominator)
    if rest:
        return str(fmpq(value.numerator, value.denominator))
    digits = str(mantissa)
    zeros = len(digits) - len(digits.rstrip("0"))
    if zeros < places + 6:
        zeros = min(zeros, places)  # 1000 reads better than 1e3.
    return spell(int(mantissa // fmpz(10) ** zeros), zeros - places)


def complex_text(re: Fraction, im: Fraction) -> str:
    if not im:
        return real_text(re)
    return f"{real_text(re)} {'-' if im < 0 else '+'} {real_text(abs(im))}j"
