"""Directed rounding of fractions to about 64 significant bits, at any scale. Zero stays zero."""

from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from math import isqrt

BITS = 64


def scaled(integer: int, exponent: int) -> Fraction:
    """integer·2^exponent."""
    return Fraction(integer << exponent) if exponent >= 0 else Fraction(integer, 1 << -exponent)


def magnitude(x: Fraction) -> int:
    """For x ≠ 0, an e with 2^(e−1) < |x| < 2^(e+1)."""
    return x.numerator.bit_length() - x.denominator.bit_length()


def length(x: Fraction) -> int:
    return x.numerator.bit_length() + x.denominator.bit_length()


def _floor(numerator: int, denominator: int, exponent: int) -> int:
    if denominator.bit_count() == 1:
        exponent, denominator = exponent + denominator.bit_length() - 1, 1
    return (numerator >> exponent if exponent >= 0 else numerator << -exponent) // denominator


def floor_on_grid(x: Fraction, exponent: int) -> int:
    """⌊x / 2^exponent⌋."""
    return _floor(x.numerator, x.denominator, exponent)


def ceil_on_grid(x: Fraction, exponent: int) -> int:
    """⌈x / 2^exponent⌉."""
    return -_floor(-x.numerator, x.denominator, exponent)


def down(x: Fraction) -> Fraction:
    exponent = magnitude(x) - BITS
    return scaled(floor_on_grid(x, exponent), exponent)


def up(x: Fraction) -> Fraction:
    exponent = magnitude(x) - BITS
    return scaled(ceil_on_grid(x, exponent), exponent)


def sqrt_down(x: Fraction, shift: int = 0) -> Fraction:
    """At most √x·2^shift. Multiplying afterwards would cost a long division."""
    exponent = magnitude(x) // 2 - BITS
    return scaled(isqrt(floor_on_grid(x, 2 * exponent)), exponent + shift)


def sqrt_up(x: Fraction, shift: int = 0) -> Fraction:
    """At least √x·2^shift."""
    exponent = magnitude(x) // 2 - BITS
    square = ceil_on_grid(x, 2 * exponent)
    return scaled(isqrt(square - 1) + 1 if square else 0, exponent + shift)


def hypot_up(x: Fraction, y: Fraction) -> Fraction:
    return sqrt_up(up(abs(x)) ** 2 + up(abs(y)) ** 2)


def hypot_down(x: Fraction, y: Fraction) -> Fraction:
    return sqrt_down(down(abs(x)) ** 2 + down(abs(y)) ** 2)


def shown(x: Fraction, digits: int = 3) -> str:
    """Roughly x, in decimal. For messages only."""
    wide, narrow = (Context(prec=p, Emin=MIN_EMIN, Emax=MAX_EMAX) for p in (40, digits))
    exponent = magnitude(x) - 2 * BITS
    value = wide.multiply(floor_on_grid(x, exponent), wide.power(2, exponent))
    value = narrow.normalize(value)
    return f"{value:f}" if -5 < value.adjusted() < digits else f"{value:e}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def nearness(ratios: list[Fraction], noun: str) -> str:
    """For each disc, every vector in a span is within its ratio times its length of a subspace."""
    useful = [ratio for ratio in ratios if ratio < 1]
    if not useful:
        return f"The {noun}s are too short or too nearly dependent for that to say anything."
    vague = counted(len(ratios) - len(useful), "disc")
    return (
        f"Each {noun} in their span is within about {shown(max(useful))} times its length of that subspace"
        + f", except for {vague} whose {noun}s are too short or too nearly dependent" * (useful != ratios)
        + "."
    )
