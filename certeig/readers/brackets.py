"""Matrices in brackets, as numpy, MATLAB, Mathematica, Sage and others print them, cut into rows."""

import re

from ..errors import InputError
from .literals import BALL
from .reading import Line, Reading, numbered_lines, quote

_BALL = rf"\[ ?(?i:{BALL}) ?\]"
_BRACKET = re.compile(rf"{_BALL}|([\[\]{{}}])")
_WRAPPER = r"(?:\w+\.)*(?:(?:as)?array|Array|tensor|mat|matrix|(?:Immutable|Mutable)?(?:Dense)?Matrix)\("
# R's labels [,1] and [1,] open no matrix, and neither does a ball.
_OPENING = re.compile(
    rf"^[ \t]*(?:[A-Za-z_][\w.]* *(?::?=|<-) *)?(?P<wrapper>{_WRAPPER}\s*)?"
    rf"(?:(?:Complex|Float|Int|Rational|Big)\w*(?:\{{\w+\}})?)?"
    rf"(?=[\[{{])(?!{_BALL}|\[\d+ rows |\[,\d+\]| *\[ *\d+,\] +[^\s\[])",
    re.MULTILINE,
)
_KEYWORDS = r"(?:,\s*(?:dtype=[\w.'\"<>]+|shape=\([\d, ]*\))\s*)*"
_NUMPY_ITEM = re.compile(
    r"(?<=[\[,])(\s*)(?:"
    r"(?:np|numpy)\.(?:(?:float|complex)\d+|c?longdouble)\('?([-+.\w]+)'?\)"
    r"|(?:np|numpy)\.u?int\d+\((-?\d+)\)"
    r"|(?:np\.)?array\((\[[^\[\]]*\])(?:,\s*dtype=(?:float|complex)\d+)?\)"
    r")(?=\s*[,\]])"
)


def without_numpy_types(text: str) -> str:
    """A list prints its items as `np.float64(1.5)` or `array([1., 2.])`."""
    return (
        _NUMPY_ITEM.sub(r"\1\2\3\4", text) if "np." in text or "array(" in text or "numpy." in text else text
    )


def bracketed_rows(text: str, reading: Reading) -> tuple[str, list[Line]] | None:
    """The text before a bracketed matrix, and its rows without brackets. None if there is no such matrix."""
    opening = _OPENING.search(text) if "[" in text or "{" in text else None
    if opening is None:
        return None
    require_nesting(text, reading)
    rows: list[Line] = []
    opened: list[str] = []
    outermost = deepest = 0
    position, number = opening.end(), 1 + text.count("\n", 0, opening.end())
    previous = ""
    for match in _BRACKET.finditer(text, position):
        if not (bracket := match[1]):
            continue
        between = text[position : match.start()]
        if bracket in "[{":
            outermost += not opened
            opened.append(bracket)
            deepest = max(deepest, len(opened))
        elif not opened or opened.pop() + bracket not in ("[]", "{}"):
            raise InputError(f"line {number + between.count(chr(10))}: {bracket!r} closes nothing")
        if bracket in "]}" and previous in "[{":
            if len(opened) + 1 != deepest:
                raise InputError(f"line {number}: the rows are nested unevenly")
            rows.append((number, between))
            reading.limits.require("max_n", len(rows), "the number of rows so far")
        elif between.strip() not in ("", ",", ";"):
            stray = between.strip(" \t\n,")
            hint = ": the print was abridged; save the whole matrix" if "..." in stray else ""
            raise InputError(f"line {number}: {quote(stray)} is outside the rows{hint}")
        if deepest > 2 or (deepest == 2 and outermost > 1):
            raise InputError(
                f"line {number}: the brackets hold more than one matrix, or more than two dimensions"
            )
        position, number, previous = match.end(), number + between.count("\n"), bracket
    if opened:
        raise InputError(f"line {number}: a bracket is never closed; is the file cut short?")
    ending = _KEYWORDS + r"\)" if opening["wrapper"] else ""
    rest = text[position:].strip()
    if not re.fullmatch(rf"{ending}\s*;?", rest):
        raise InputError(f"line {number}: cannot read {quote(rest)} after the matrix")
    altered = r"[^\s,01]|\d\d" if "bool" in rest else r"[./]|[eE]-" if "int" in rest else None
    if altered and any(re.search(altered, row) for _, row in rows):
        raise InputError(f"line {number}: {quote(rest)} would change the entries")
    if deepest == 1 and len(rows) == 1 and (reading.square or ";" in rows[0][1]):
        rows = _matlab_rows(*rows[0])
    elif any(";" in row for _, row in rows):
        raise InputError("block matrices are not read; write the matrix out")
    return text[: opening.start()], [(number, " ".join(row.split())) for number, row in rows]


def require_nesting(text: str, reading: Reading) -> None:
    depth = 0
    for bracket in re.finditer(r"[\[\]{}]", text):
        depth += 1 if bracket[0] in "[{" else -1
        reading.limits.require("max_nesting", depth, "the depth of the brackets")


def _matlab_rows(first: int, body: str) -> list[Line]:
    """A semicolon or a line break ends a row, unless three dots continue it."""
    body = re.sub(r"(?<=[\s,;])\.\.\.[ \t]*\n", " ", body)
    return [
        (number, row)
        for number, line in numbered_lines(body, first)
        for row in line.split(";")
        if row.strip()
    ]
