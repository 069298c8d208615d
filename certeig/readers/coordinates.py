"""Lists of positions and values, which must not pass for the rows of a matrix."""

import re

from ..errors import InputError, naming
from .literals import is_number, parse_entry
from .reading import Cells, Line, Reading, Value, numbered_lines, quote

SCIPY_HEADING = re.compile(
    r"<[\w ]{1,60} of dtype '\w+'\s+with (\d{1,18}) stored elements (?:\([\w =]+\) )?"
    r"and shape \((\d{1,18}), (\d{1,18})\)>(?:\s+Coords\s+Values)?"
)
_ELEMENT = re.compile(r'\s*"?\( *(\d{1,18}) *, *(\d{1,18}) *\)"?(?:\s*(?:->|[,;:=|])|\s)(.*)')
_COLUMN_NAMES = re.compile(
    r"(?:i j|rows? col(?:umn)?s?|from to) (?:[avwx]|\w\w+)(?: \w+)?|source target.*|re(?:al)? im(?:ag\w*)?"
)
LONGEST_LIST = 4
"""No list has more columns than two indices and two parts."""
_REMEDY = "save a sparse matrix with its size, as Matrix Market, .npz or .mat"


def read_scipy_print(text: str, heading: re.Match[str], reading: Reading) -> Cells:
    count, rows, columns = map(int, heading.groups())
    reading.require_shape((rows, columns))
    values: dict[tuple[int, ...], Value] = {}
    for number, line in numbered_lines(text[heading.end() :], 1 + text.count("\n", 0, heading.end())):
        with naming(f"line {number}"):
            if not (element := _ELEMENT.fullmatch(line)):
                fault = "shows that the print was abridged" if ":" in line else "is no element"
                raise InputError(f"{quote(line)} {fault}; {_REMEDY}")
            i, j = int(element[1]), int(element[2])
            if (i, j) in values or i >= rows or j >= columns:
                raise InputError(f"the position ({i}, {j}) is repeated or out of range")
            values[i, j] = parse_entry(element[3].strip(), reading)
    if len(values) != count:
        raise InputError(f"the heading calls for {count} elements, but {len(values)} follow; {_REMEDY}")
    return Cells((rows, columns), values)


def refuse_positions(lines: list[Line]) -> None:
    """Refuse rows that are all like `(0, 1)  4.5`, which state neither the size nor where counting starts."""
    rows = [line for line in lines if re.match(r'\s*"?[-+.(\d]', line[1])]
    elements = (_ELEMENT.fullmatch(text) for _, text in rows)
    if rows and all(e and "," not in e[3] and is_number(e[3].strip()) for e in elements):
        number, text = rows[0]
        raise InputError(f"line {number}: {quote(text.strip())} looks like a position and a value; {_REMEDY}")


def refuse_list_headings(text: str, width: int) -> None:
    """Three lines under `row, col, value` are no 3×3 matrix."""
    for number, line in numbered_lines(text) if width <= LONGEST_LIST else ():
        words = re.findall("[a-z]+", line[:200].lower())
        if len(words) == width and _COLUMN_NAMES.fullmatch(" ".join(words)):
            raise InputError(
                f"line {number}: {quote(line.strip())} heads a list, not the columns of a matrix; {_REMEDY}"
            )
