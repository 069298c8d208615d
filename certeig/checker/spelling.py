"""The spelling of numbers: `[-]HEX[/HEX][p[-]DECIMAL]`."""

import re
from fractions import Fraction
from math import gcd

from .limits import CALL, Meter


def _row_of(item: str) -> re.Pattern[str]:
    return re.compile(f"(?:{item})(?: (?:{item}))*")


# Python 3.11.2 gets possessive quantifiers wrong, so there are none. These patterns are linear without them:
# a word can be read in one way only, so each step back fails at the next character.
_NUMBER = r"-?[0-9a-f]+(?:/0*[1-9a-f][0-9a-f]*)?(?:p-?[0-9]{1,18})?"
NUMBER = re.compile(_NUMBER)
NUMBER_ROW = _row_of(_NUMBER)
CANONICAL_DYADIC_ROW = _row_of(r"0|-?[1-9a-f][0-9a-f]*(?<=[13579bdf])(?:p-?[1-9][0-9]{0,17}|)")
EXPONENT = re.compile(r"p(-?[0-9]+)")


def integers(row: str) -> list[int]:
    """Raises ValueError unless the row is hexadecimal integers with single spaces between them."""
    if row.encode().translate(None, b"0123456789abcdef- "):
        raise ValueError("a character that int() may accept, but the format does not")
    return [0 if word == "0" else int(word, 16) for word in row.split(" ")]


def split(number: str) -> tuple[int, int, int]:
    """The numerator, denominator and exponent of a well-spelt number."""
    ratio, _, exponent = number.partition("p")
    numerator, _, denominator = ratio.partition("/")
    return int(numerator, 16), int(denominator, 16) if denominator else 1, int(exponent) if exponent else 0


def value(number: str, meter: Meter) -> Fraction:
    meter.limits.require("max_number_length", len(number))
    numerator, denominator, exponent = split(number)
    meter.limits.require("max_exponent", abs(exponent))
    # This also pays for the few operations on fractions in which the number will take part.
    bits = 4 * len(number)
    meter.charge_division(bits + abs(exponent), bits + abs(exponent) // 16)
    meter.charge(CALL)
    meter.note_length(bits + abs(exponent))
    return Fraction(numerator << max(exponent, 0), denominator << max(-exponent, 0))


def canonical(number: str, meter: Meter) -> str:
    """The shortest spelling with an odd numerator and denominator. Equal numbers get the same one."""
    numerator, denominator, exponent = split(number)
    if numerator == 0:
        return "0"
    above, below = (numerator & -numerator).bit_length() - 1, (denominator & -denominator).bit_length() - 1
    numerator, denominator, exponent = numerator >> above, denominator >> below, exponent + above - below
    if denominator > 1:
        meter.charge_division(numerator.bit_length(), denominator.bit_length())
        common = gcd(numerator, denominator)
        numerator, denominator = numerator // common, denominator // common
    return (
        f"{numerator:x}"
        + (f"/{denominator:x}" if denominator > 1 else "")
        + (f"p{exponent}" if exponent else "")
    )
