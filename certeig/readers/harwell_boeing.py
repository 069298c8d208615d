"""Harwell–Boeing and Rutherford–Boeing files, rewritten as the Matrix Market file with the same entries."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ..errors import InputError, naming
from .market import read_market
from .reading import Grid, Line, Reading, quote, whole_number

HEADER = re.compile(
    r".*\n *\d+(?: +\d+){3}(?: +(?P<right_hand_lines>\d{1,14}))? *\n"
    r" *(?P<type>[RCIPQ][SUHZR][AE]) +(?P<sizes>\d{1,14} +\d{1,14} +\d{1,14})(?: +\d+)? *\n"
    r" *(?P<formats>\(.*)\n",
    re.IGNORECASE | re.ASCII,
)
_HEADER_LINES = 4
_FIELDS = {"R": "real", "C": "complex", "I": "integer", "P": "pattern"}
_SYMMETRIES = {"U": "general", "R": "general", "S": "symmetric", "H": "hermitian", "Z": "skew-symmetric"}
_FORMAT = re.compile(
    r"\((?:(?P<scale>[+-]?\d)P,?)?(?P<count>[1-9]\d{0,3})?(?:ES|[IEDFG])(?P<width>[1-9]\d{0,3})"
    r"(?:\.(?P<decimals>\d{1,4})(?:E\d)?)?\)"
)
# Fortran may leave out the exponent's letter, or print a space for its plus sign.
_NUMBER = re.compile(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[EDQ] ?([+-]?\d+)|([+-]\d{1,3}))?", re.I | re.ASCII)


class _Format(NamedTuple):
    per_line: int
    width: int
    decimals: int
    scale: int


def read_harwell_boeing(text: str, header: re.Match[str], reading: Reading) -> Grid:
    kind, symmetry, assembly = tuple(header["type"].upper())
    if assembly == "E" or kind == "Q":
        what = "separate finite elements" if assembly == "E" else "no values"
        raise InputError(f"a file of type {header['type']} holds {what}; save the assembled matrix")
    rows, columns, count = map(int, header["sizes"].split())
    reading.require_shape((rows, columns), is_sparse=True)
    formats = re.findall(r"\([^()]*\)", header["formats"].upper().replace(" ", ""))
    parts = {"P": 0, "C": 2}.get(kind, 1)
    if len(formats) < 2 + bool(parts) or re.search(r"\([^()]*\(", header["formats"]):
        raise InputError(f"line 4: cannot read the formats {quote(header['formats'].strip())}")

    # A last line without its line break may have lost digits.
    lines = enumerate(text[header.end() :].split("\n"), _HEADER_LINES + 1)
    last = None if text.endswith("\n") else text.count("\n") + 1
    if has_right_hand_sides := int(header["right_hand_lines"] or 0):
        next(lines)
        reading.notify("skipped the right-hand sides")
    starts = _integers(_fields(lines, columns + 1, _format(formats[0]), last))
    if starts[0] != 1 or starts[-1] != count + 1 or starts != sorted(starts):
        raise InputError(f"the column pointers do not rise from 1 to {count + 1}")
    indices = _integers(_fields(lines, count, _format(formats[1]), last))
    values = []
    if parts:
        form = _format(formats[2])
        values = [_decimal(field, form) for field in _fields(lines, parts * count, form, last)]
    if not has_right_hand_sides and (extra := next((n for n, line in lines if line.strip()), None)):
        raise InputError(f"line {extra}: the file goes on after the {count} entries that line 3 calls for")

    market = [f"%%MatrixMarket matrix coordinate {_FIELDS[kind]} {_SYMMETRIES[symmetry]}", header["sizes"]]
    for column, (start, end) in enumerate(pairwise(starts), 1):
        for k in range(start - 1, end - 1):
            market.append(" ".join([str(indices[k]), str(column), *values[parts * k : parts * (k + 1)]]))
    try:
        return read_market("\n".join(market), reading)
    except InputError as error:  # Its line numbers are not those of the file.
        raise InputError(re.sub(r"^line \d+: ", "", str(error))) from None


def _format(text: str) -> _Format:
    if not (match := _FORMAT.fullmatch(text)):
        raise InputError(f"line 4: cannot read the Fortran format {quote(text)}")
    decimals = 0 if "I" in text else int(match["decimals"] or 0)
    return _Format(int(match["count"] or 1), int(match["width"]), decimals, int(match["scale"] or 0))


def _fields(lines: Iterator[Line], count: int, form: _Format, unfinished: int | None) -> Iterator[Line]:
    """Fields may touch. Some programs, scipy among them, write narrower ones than they declare."""
    for done in range(0, count, form.per_line):
        number, line = next(lines, (0, ""))
        line, expected = line.rstrip(), min(form.per_line, count - done)
        if not line:
            raise InputError("the file is cut short, or has a blank line among its numbers")
        words, length = line.split(), expected * form.width
        if len(line) == length and (len(words) != expected or max(map(len, words)) > form.width):
            words = [line[k : k + form.width].strip() for k in range(0, length, form.width)]
        elif len(words) != expected or len(line) > length or (len(line) < length and number == unfinished):
            raise InputError(f"line {number}: expected {expected} fields of {form.width} characters")
        yield from ((number, word) for word in words)


def _integers(fields: Iterator[Line]) -> list[int]:
    return [whole_number(word, f"line {number}: an index") for number, word in fields]


def _decimal(field: Line, form: _Format) -> str:
    number, word = field
    match = _NUMBER.fullmatch(word)
    exponent = match and (match[2] or match[3])
    if match and not (("." not in word and form.decimals) or (form.scale and not exponent)):
        return f"{match[1]}e{exponent}" if exponent else match[1]
    if match and not match[1].strip("+-.0"):
        return "0"
    with naming(f"line {number}"):
        if not match:
            raise InputError(f"{quote(word)} is not a number")
        raise InputError(
            f"under the format on line 4, Fortran scales {quote(word)} by a power of ten and other programs "
            "do not; write it with a decimal point and an exponent"
        )
