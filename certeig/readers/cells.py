"""Cutting a line of text into cells, and settling what the commas and points in them mean."""

import re
from typing import NamedTuple

from ..errors import InputError
from .reading import Ambiguous, Line, Reading, quote


class Row(NamedTuple):
    line: int
    cells: list[str]


class Dialect(NamedTuple):
    separator: str
    """One character; a space stands for any white space."""
    padded: bool = False
    """Whether `1. +2.j` is one number, as numpy prints it, and not two, as MATLAB reads it."""


_ENCLOSED = r""""[^"]*"|(?<![\w.])'[^']*'(?!\w)|\([^()]*\)|\[[^\[\]]*\]"""
_WORD = re.compile(rf"(?:{_ENCLOSED}|\w+|\S)+")
_JOINS_NEXT, _JOINS_PREVIOUS = tuple("+-±*/×"), tuple("±*/×")
_OPENING_MARKS = "\"'(["
_JOINING_MARKS = (*_OPENING_MARKS, *_JOINS_PREVIOUS, "+ ", "- ", "+\t", "-\t")
_IMAGINARY_UNITS = ("i", "j", "I", "J", "im")
_WORDS_PER_CELL = 16


def split(line: Line, dialect: Dialect, reading: Reading | None = None) -> Row:
    number, text = line
    separator = None if dialect.separator == " " else dialect.separator
    most = _WORDS_PER_CELL * reading.limits.max_n if reading else -1
    cells = text.split(separator, most)
    if reading and len(cells) > most:
        reading.limits.require("max_n", most, f"line {number} is too long: a lower bound on its cells")
    if separator is None:
        if dialect.padded or any(mark in text for mark in _JOINING_MARKS):
            cells = _joined(_WORD.findall(text), dialect.padded)
    elif any(mark in text for mark in _OPENING_MARKS):
        mark = re.escape(separator)
        cells = re.findall(rf"((?:{_ENCLOSED}|\w+|[^{mark}])*){mark}", text + separator)
    if '"' in text or "'" in text:
        return Row(number, [_unquoted(cell.strip()) for cell in cells])
    return Row(number, cells if separator is None else [cell.strip() for cell in cells])


def _joined(words: list[str], padded: bool) -> list[str]:
    """Put back together the numbers that have spaces inside, such as `1 + 2i` and `1 ± 0.1`."""
    cells: list[list[str]] = []
    for word in words:
        last = cells[-1][-1] if cells else ""
        imaginary = word.startswith(("+", "-")) and word.endswith(_IMAGINARY_UNITS)
        joins = last.endswith(_JOINS_NEXT) or word.startswith(_JOINS_PREVIOUS) or word in ("+", "-")
        overflow = "**" in (last[:2], word[:2])
        if (
            cells
            and not overflow
            and (joins or (padded and imaginary and not last.endswith(_IMAGINARY_UNITS)))
        ):
            cells[-1].append(word)
        else:
            cells.append([word])
    return [" ".join(cell) for cell in cells]


def _unquoted(cell: str) -> str:
    """Spreadsheets also mark a number as text by ="1" or '1."""
    if quoted := re.fullmatch(r"""=?"(.*)"|'(.*?)'?""", cell):
        return (quoted[1] or quoted[2] or "").strip()
    return cell


def _convention(decimal: str, grouping: str) -> re.Pattern[str]:
    """The runs of digits and marks that are well formed under one decimal mark."""
    point = re.escape(decimal)
    fraction = rf"(?:{point}\d*)?" if decimal == "." else rf"(?:{point}\d+)?"
    return re.compile(rf"[1-9]\d{{0,2}}([{grouping} '’])\d{{3}}(?:\1\d{{3}})*{fraction}|\d*{fraction}")


_CONVENTIONS = {".": _convention(".", ","), ",": _convention(",", ".")}
_RUN = re.compile(r"[.,]?\d(?:[\d.,]+|[ '’](?=\d))*")
_PAIR = re.compile(r"\([^,]*,[^,]*\)")


def with_decimal_points(rows: list[Row], separator: str, reading: Reading) -> list[Row]:
    """Rewrite decimal commas as points and drop marks between thousands, if there is one way to do so."""
    text = "\n".join("\n".join(row.cells) for row in rows)
    if reading.decimal != "," and separator != ";" and not any(mark in text for mark in ",'’ "):
        return rows
    every_cell_is_a_pair = all(_PAIR.fullmatch(cell) for row in rows for cell in row.cells)
    if every_cell_is_a_pair and reading.decimal != ",":
        return rows
    marks = reading.decimal or (".," if "," in text or separator == ";" else ".")
    readings, errors = [], []
    for mark in marks:
        try:
            readings.append(
                [Row(row.line, [_rewritten(cell, mark, row.line) for cell in row.cells]) for row in rows]
            )
        except InputError as error:
            errors.append(error)
    if not readings:
        raise InputError("; ".join(map(str, errors)))
    for first, last in zip(readings[0], readings[-1], strict=True):
        for one, other in zip(first.cells, last.cells, strict=True):
            if one != other:
                raise Ambiguous(
                    f"line {first.line}: a cell could be {quote(one)} or {quote(other)}; "
                    "name the decimal mark with --decimal or decimal="
                )
    return readings[0]


def _rewritten(cell: str, mark: str, line: int) -> str:
    if mark == "." and _PAIR.fullmatch(cell):
        return cell

    def plain(run: re.Match[str]) -> str:
        if not (match := _CONVENTIONS[mark].fullmatch(run[0])):
            raise InputError(f"line {line}: {quote(cell)} is not a number with the decimal mark {mark!r}")
        return (run[0].replace(match[1], "") if match[1] else run[0]).replace(mark, ".")

    return _RUN.sub(plain, cell)
