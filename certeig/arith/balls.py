"""Exact passage between Arb balls and rationals, clear of python-flint's traps."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import acb, arb, ctx, fmpq

from ..guard import exchange_precision

ZERO = Fraction(0)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Set Arb's process-wide precision, and put the caller's back afterwards."""
    saved = exchange_precision(ctx, max(2, bits), wait=True)
    try:
        yield
    finally:
        exchange_precision(ctx, saved, wait=False)


def dyadic(mantissa: int, exponent: int) -> Fraction:
    """mantissa · 2^exponent."""
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


def exact_arb(mantissa: int, exponent: int) -> arb:
    """mantissa · 2^exponent with radius 0, whatever the precision."""
    return arb((mantissa, exponent))


def midpoint(x: arb) -> Fraction:
    mantissa, exponent = x.mid().man_exp()
    return dyadic(int(mantissa), int(exponent))


def radius(x: arb) -> Fraction:
    return midpoint(x.rad())


def upper(x: arb) -> Fraction:
    """The exact upper end of a ball. Raises ValueError if it is not finite."""
    return midpoint(x) + radius(x)


def lower(x: arb) -> Fraction:
    """The exact lower end of a ball. Raises ValueError if it is not finite."""
    return midpoint(x) - radius(x)


def to_arb(value: Fraction, spread: Fraction = ZERO) -> arb:
    """A ball that holds value ± spread. A dyadic value stays exact; others round at the current precision."""
    denominator = value.denominator
    if denominator & (denominator - 1) == 0:
        ball = exact_arb(value.numerator, 1 - denominator.bit_length())
    else:
        ball = arb(fmpq(value.numerator, denominator))
    if not spread:
        return ball
    return arb(ball.mid(), to_arb(spread + radius(ball)).abs_upper())


def to_acb(re: Fraction, im: Fraction, re_spread: Fraction = ZERO, im_spread: Fraction = ZERO) -> acb:
    return acb(to_arb(re, re_spread), to_arb(im, im_spread))


def enclosing_disc(z: acb) -> tuple[Fraction, Fraction, Fraction]:
    """The centre and radius of a disc around a complex ball."""
    low, high = sorted((radius(z.real), radius(z.imag)))
    return midpoint(z.real), midpoint(z.imag), high + low / 2


def log2_above(value: Fraction) -> int:
    """An e with 2^(e−2) < |value| < 2^e, for a nonzero value."""
    return abs(value.numerator).bit_length() - value.denominator.bit_length() + 1
