"""The parameters of a family, in words and as a user gives them."""

import math
from fractions import Fraction

from ..arith.decimals import floor_log10
from ..arith.exact_text import complex_text, real_text
from ..certify.family import Family, Ranges

_ANGLE_PLACES = 12


def on_circle(x: Fraction) -> tuple[Fraction, Fraction]:
    """The real and imaginary parts of z at a coordinate."""
    u = x % 1
    re, im = (1 - u * u) / (1 + u * u), 2 * u / (1 + u * u)
    return [(re, im), (-im, re), (-re, -im), (im, -re)][math.floor(x) % 4]


def angle(x: Fraction) -> float:
    return math.floor(x) * math.pi / 2 + 2 * math.atan(x % 1)


def point_text(family: Family, point: Ranges) -> str:
    if family.shape == "circle":
        return f"{family.names[0]} = {complex_text(*on_circle(point[0][0]))}"
    return ", ".join(f"{name} = {real_text(x)}" for name, (x, _) in zip(family.names, point, strict=True))


def domain_text(family: Family) -> str:
    if family.shape == "circle":
        return f"every {family.names[0]} on the unit circle"
    return "every " + _ranges_text(family, family.ranges)


def about(family: Family, box: Ranges) -> str:
    """A box, with its ends moved out to short decimals. A part of a circle is named by its angles."""
    if family.shape == "circle":
        low, high = (
            Fraction(angle(x)) + sign * Fraction(1, 10**_ANGLE_PLACES)
            for x, sign in zip(box[0], (-1, 1), strict=True)
        )
        return "arg " + _ranges_text(family, (_outward(low, high),))
    return _ranges_text(family, tuple(_outward(*ends) for ends in box))


def _outward(low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
    if low == high:
        return low, high
    step = Fraction(10) ** (floor_log10(high - low) - 1)
    return low // step * step, -(-high // step) * step


def _ranges_text(family: Family, ranges: Ranges) -> str:
    pairs = zip(family.names, ranges, strict=True)
    return " and ".join(f"{name} in [{real_text(low)}, {real_text(high)}]" for name, (low, high) in pairs)
