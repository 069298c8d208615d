"""What programs print round a matrix: comments, headings, a common factor, blocks of columns."""

import re
from itertools import takewhile
from typing import NamedTuple

from ..errors import InputError
from .reading import Line, numbered_lines, quote

# A spreadsheet's #N/A and #### are lost entries, and `50 %` is not a comment either.
_COMMENT = re.compile(
    r"^[ \t]*(?:#(?!N/A|[A-Z/0]+[!?]|##+[ \t,;]+[-+\d.][-+\d.eE \t,;#]*$)|%|//|!).*"
    r"|[ \t](?:# |#(?=[a-z])|% *(?=[A-Za-z])|// +(?=[A-Za-z])).*",
    re.MULTILINE,
)
_FACTOR = re.compile(r"(?:\w+ *= *)?(\d{1,20}(?:\.\d{0,20})?(?:[eE][+-]?\d{1,3})?) *\*")
_HEADING = re.compile(r"(\d{1,9})(?: ?[×x] ?(\d{1,9}) +[A-Za-z].*|-element .*:)")
# "3×3 grid" need not be the size of the matrix.
_STATES_THE_SHAPE = re.compile(
    r"\d+[×x-]\S+ .*:|[\d ×x]+(?:[A-Za-z]\w* )?(?i:matrix|array)(?! of blocks)\b.*"
)
_COLUMNS = re.compile(r"Columns? (\d{1,9})(?: (?:through|and) (\d{1,9}))?:?")
_GRID_RULE = re.compile(r"\+(?:[-=]{3,}\+)+|\|(?:-{3,}\+)+-{3,}\|")


class Display(NamedTuple):
    lines: list[Line]
    notes: list[str]
    factor: Line | None
    """MATLAB's common factor."""
    shape: tuple[int, int] | None
    """The shape that a heading announces."""


def comments(text: str) -> list[Line]:
    """The comments before anything else, without their marks. They may hold the labels of the columns."""
    leading = takewhile(lambda line: _COMMENT.fullmatch(line[1]), numbered_lines(text))
    return [(number, line.lstrip().lstrip("#%/!")) for number, line in leading]


def without_comments(text: str) -> str:
    return _COMMENT.sub("", text) if any(mark in text for mark in ("#", "%", "//", "!")) else text


def undress(lines: list[Line]) -> Display:
    """Take out the lines that say something about the matrix, leaving its rows and any titles."""
    kept: list[Line] = []
    notes: list[str] = []
    factor = shape = None
    among_rows = False
    for number, line in lines:
        text = line.strip()
        if _GRID_RULE.fullmatch(text):
            continue
        if not among_rows and factor is None and (match := _FACTOR.fullmatch(text)):
            factor = number, match[1]
            notes.append(f"multiplied every entry by the factor {quote(match[1])} on line {number}")
        elif not among_rows and (match := _HEADING.fullmatch(text)):
            if _STATES_THE_SHAPE.fullmatch(text[:100] + text[100:][-1:]):
                shape = int(match[1]), int(match[2] or 1)
            notes.append(f"skipped line {number}, which is a heading: {quote(text)}")
        elif not among_rows and re.search(r"\d[ )]*\*$", text[-40:]):
            raise InputError(f"line {number}: cannot read the factor {quote(text)}")
        else:
            among_rows = among_rows or text[0] in "+-.(0123456789"
            kept.append(
                (number, line.replace("⋅", "0") if shape and not re.search(r"\S⋅|⋅\S", line) else line)
            )
    return Display(_side_by_side(kept), notes, factor, shape)


def _side_by_side(lines: list[Line]) -> list[Line]:
    """Join the blocks, headed "Columns 1 through 6" and so on, in which MATLAB prints a wide matrix."""
    titles: list[Line] = []
    blocks: list[list[Line]] = []
    columns = 0
    for number, line in lines:
        if heading := _COLUMNS.fullmatch(line.strip()):
            if int(heading[1]) != columns + 1:
                raise InputError(f"line {number}: expected the block that starts at column {columns + 1}")
            columns = int(heading[2] or heading[1])
            blocks.append([])
        else:
            (blocks[-1] if blocks else titles).append((number, line))
    if len(set(map(len, blocks))) > 1:
        raise InputError("the blocks of columns differ in their numbers of rows")
    return titles + [
        (parts[0][0], " ".join(text for _, text in parts)) for parts in zip(*blocks, strict=True)
    ]
