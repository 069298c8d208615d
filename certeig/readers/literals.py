"""One number written as text, read exactly."""

import numbers
import re
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq, fmpz

from ..arith.balls import ZERO
from ..arith.matrix import Entry
from ..arith.symbolic import require_binary_exponent
from ..errors import InputError
from ..limits import Limits
from .reading import Reading, quote

# No pattern in this package is possessive, since Python 3.11.2 mismatches those. Each stays linear because
# no two of its repeats can take the same characters.
_DIGITS = r"(?:\d+(?:\.\d*)?|\.\d+)"
_EXPONENT_MARK = r"(?:[edq]|\*\^| ?[*×x] ?10(?:\^|\*\*))"
# Mathematica appends a precision after a backtick. Fortran drops the E before a three-digit exponent.
_DECIMAL = rf"{_DIGITS}(?:`[`\d.]*)?(?:{_EXPONENT_MARK}[+-]?\d+)?"
_HEX = r"0x[\da-f]+(?:\.[\da-f]*)?p[+-]?\d+"
_RATIO = rf"(?:{_HEX}|{_DECIMAL}(?: ?//? ?{_DECIMAL})?)"
BALL = rf"(?:[+-]?{_RATIO})? ?± ?{_RATIO}"
_UNIT = r"(?:im|[ijⅈ])"
_SIZE = rf"(?:\[ ?{BALL} ?\]|\( ?{BALL} ?\)|\([+-]?{_RATIO}\)|{_RATIO})"
_FLAGS = re.ASCII | re.IGNORECASE

PLAIN = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eEdD]([+-]?\d{1,9}))?", re.ASCII)
_DECIMAL_PARTS = re.compile(rf"([+-]?)(\d*)(?:\.(\d*))?(?:`[`\d.]*)?(?:{_EXPONENT_MARK}(.+))?", _FLAGS)
_HEX_PARTS = re.compile(r"([+-]?)0x([\da-f]+)(?:\.([\da-f]*))?p(.+)", _FLAGS)
_FORTRAN = re.compile(r"([+-]?\d?\.\d+)([+-][1-9]\d\d)", re.ASCII)
_BARE_BALL = re.compile(BALL, _FLAGS)
_TERM = re.compile(
    rf" ?(?P<sign>[+-]?) ?(?P<second_sign>[+-]?)(?:"
    rf"(?:(?P<before>{_SIZE})(?: ?\* ?| ?))?{_UNIT}(?: ?\* ?(?P<after>{_SIZE}))?(?:/(?P<divisor>\d+))?"
    rf"|\((?P<grouped>[+-]?\d+)\*i\)/(?P<group_divisor>\d+)"
    rf"|(?P<real>{_SIZE}))",
    _FLAGS,
)
_NON_FINITE_WORD = r"(?:nan|inf(?:inity)?|∞|1\.#(?:inf|ind|qnan)0*|indeterminate|complexinfinity)"
_NON_FINITE = re.compile(rf"{_NON_FINITE_WORD}(?:16|32)?(?=\*?{_UNIT}?(?![a-z\d]))", _FLAGS)
_MISSING = re.compile(r"|na|n/a|#n/a|<na>|null|none|missing|-+|\?|#[a-z/0]+[!?]", _FLAGS)
_TEN = fmpz(10)
_FORM_ONLY = Limits(max_digits=1, max_exponent=1)
"""Limits that stop the conversion as soon as the form is known."""


class NotANumber(InputError):
    """The text is no number at all, as opposed to a number that is refused."""


class _LowestTerms(NamedTuple):
    """Fraction takes a Rational as it is, and would otherwise look for common factors in quadratic time."""

    numerator: int
    denominator: int


numbers.Rational.register(_LowestTerms)


def to_fraction(value: Any) -> Fraction:
    """A Fraction from another library's rational number."""
    reduced: Any = _LowestTerms(int(value.numerator), int(value.denominator))
    return Fraction(reduced)


def normalise(text: str) -> str:
    """Replace typographic signs, spaces and full-width characters by the ones that the grammar uses."""
    if not text.isascii():
        text = re.sub("[\uff01-\uff5e]", lambda wide: chr(ord(wide[0]) - 0xFEE0), text)
        text = re.sub("[\u2212\u2010-\u2013\ufe63]", "-", text)
        text = re.sub("[\xa0\u2000-\u200a\u202f\u205f\u3000]", " ", text)
        text = re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", text)
    return text.replace("+/-", "±")


def parse_entry(text: str, reading: Reading) -> Entry | None:
    """As parse_literal, but a matrix's entries must be finite."""
    entry = parse_literal(text, reading.limits)
    if entry is None and reading.square:
        raise InputError(f"{quote(text)} is not finite")
    return entry


def parse_literal(text: str, limits: Limits) -> Entry | None:
    """The value of a real or complex number or ball; None for NaN and infinities."""
    if plain := PLAIN.fullmatch(text):
        return Entry(to_fraction(_decimal(plain, limits)))
    text = " ".join(normalise(text).split())
    finite, non_finite_count = _NON_FINITE.subn("1", text)
    entry = _complex(finite, limits)
    if entry is None:
        raise NotANumber(_complaint(text))
    return None if non_finite_count else entry


def is_number(text: str) -> bool:
    """Whether the text has the form of a number, finite or not."""
    try:
        parse_literal(text, _FORM_ONLY)
    except InputError as error:
        return not isinstance(error, NotANumber)
    return True


def is_gap(text: str) -> bool:
    """Whether the text marks an entry that was lost, so that it cannot be a label."""
    return bool(_MISSING.fullmatch(text) or re.fullmatch(r"\.{2,}|[…⋮⋱⋯]|\*+|#+", text))


def _complaint(text: str) -> str:
    if not text:
        return "the cell is empty; every entry must be written out"
    if _MISSING.fullmatch(text):
        return f"{quote(text)} marks a missing value"
    if set(text) <= set("*#"):
        return f"{quote(text)} stands for a number too wide for its field; save it in a wider format"
    if is_gap(text):
        return f"{quote(text)} shows that the print was abridged; save the whole matrix"
    return f"{quote(text)} is not a number"


def _complex(text: str, limits: Limits) -> Entry | None:
    if text.startswith("(") and text.endswith(")") and text.count("(") == 1:
        if PLAIN.fullmatch(inside := text[1:-1].strip()) and not inside.startswith("-"):
            raise InputError(f"{quote(text)} is negative in a spreadsheet, positive elsewhere; use a sign")
        text = inside
        if text.count(",") == 1:
            first, second = (_terms(part.strip(), limits) for part in text.split(","))
            if first is None or second is None or re.search(_UNIT, text, _FLAGS):
                return None
            return Entry(first.re, second.re, first.re_radius, second.re_radius)
    return _terms(text, limits)


def _terms(text: str, limits: Limits) -> Entry | None:
    """Read a real term, an imaginary term, or a sum of one of each."""
    if fortran := _FORTRAN.fullmatch(text):
        text = "e".join(fortran.groups())
    if _BARE_BALL.fullmatch(text):
        text = f"[{text}]"
    terms: dict[bool, re.Match[str]] = {}
    position = 0
    while position < len(text) or not terms:
        term = _TERM.match(text, position)
        if term is None or (terms and not term["sign"]) or (term["second_sign"] and not terms):
            return None
        is_real = term["real"] is not None
        if is_real in terms or (term["before"] and term["after"]):
            return None
        terms[is_real], position = term, term.end()
    real, imaginary = (_term(terms[key], limits) if key in terms else (ZERO, ZERO) for key in (True, False))
    return Entry(real[0], imaginary[0], real[1], imaginary[1])


def _term(term: re.Match[str], limits: Limits) -> tuple[Fraction, Fraction]:
    middle, spread = _ball(term["real"] or term["before"] or term["after"] or term["grouped"] or "1", limits)
    if divisor := term["divisor"] or term["group_divisor"]:
        factor = _ratio("1/" + divisor, limits)
        middle, spread = middle * factor, spread * factor
    negative = (term["sign"] == "-") != (term["second_sign"] == "-")
    return to_fraction(-middle if negative else middle), to_fraction(spread)


def _ball(text: str, limits: Limits) -> tuple[fmpq, fmpq]:
    middle, _, spread = text.strip("[]()").replace(" ", "").partition("±")
    return _ratio(middle or "0", limits), _ratio(spread or "0", limits)


def _ratio(text: str, limits: Limits) -> fmpq:
    top, _, bottom = text.replace("//", "/").partition("/")
    if not bottom:
        return _real(top, limits)
    if re.search(r"[*×xX]10(?:\^|\*\*)", bottom):
        raise InputError(f"in {quote(text)} the power of ten may multiply or divide; write the number out")
    denominator = _real(bottom, limits)
    if not denominator:
        raise InputError(f"{quote(text)} divides by zero")
    return _real(top, limits) / denominator


def _real(text: str, limits: Limits) -> fmpq:
    if hexadecimal := _HEX_PARTS.fullmatch(text):
        sign, whole, fraction, power = hexadecimal.groups("")
        limits.require("max_digits", len(whole + fraction), "the number of digits")
        exponent = _exponent(power)
        require_binary_exponent(exponent, limits)
        return int(sign + whole + fraction, 16) * fmpq(2) ** (exponent - 4 * len(fraction))
    parts = _DECIMAL_PARTS.fullmatch(text)
    assert parts is not None
    return _decimal(parts, limits)


def _exponent(text: str) -> int:
    """Absurdly long exponents are cut short, and are still past every limit."""
    if len(text) < 40:
        return int(text)
    size = int(text.lstrip("+-0")[:40] or "0")
    return -size if text.startswith("-") else size


def _decimal(parts: re.Match[str], limits: Limits) -> fmpq:
    sign, whole, fraction, power = parts.groups("")
    digits = (whole + fraction).lstrip("0")
    if not digits:
        return fmpq(0)
    shift = (_exponent(power) if power else 0) - len(fraction)
    size = abs(shift + len(digits) - 1)
    if len(digits) > limits.max_digits or size > limits.max_exponent:
        limits.require("max_digits", len(digits), "the number of digits")
        limits.require("max_exponent", size, "the size of the decimal exponent")
    mantissa = fmpz("-" + digits if sign == "-" else digits)
    return fmpq(mantissa * _TEN**shift) if shift >= 0 else fmpq(mantissa, _TEN**-shift)
