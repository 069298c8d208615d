"""Tables of numbers in text. Each plausible dialect is tried, and those that succeed must agree."""

import re
from dataclasses import replace
from fractions import Fraction
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from ..arith.matrix import Entry
from ..errors import InputError
from .brackets import bracketed_rows, without_numpy_types
from .cells import Dialect, Row, split, with_decimal_points
from .columns import aligned_columns
from .coordinates import refuse_list_headings, refuse_positions
from .displays import comments, undress, without_comments
from .labels import body, is_label, skip
from .literals import PLAIN, is_gap, is_number, parse_entry
from .plain import plain_words
from .reading import Ambiguous, Cells, Grid, Line, Reading, Value, numbered_lines, quote

SPARE_LINES = 1000
"""Room for titles and notes, beyond the rows that the limit on n allows."""


class _Table(NamedTuple):
    rows: list[Row]
    notes: list[str]
    dialect: Dialect

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0].cells)


def read_text(source: str, reading: Reading) -> Grid:
    text = without_numpy_types(without_comments(source))
    if not text.strip():
        raise InputError("found no numbers: the input is empty")
    bracketed = bracketed_rows(text, reading)
    display = undress(_lines(bracketed[0] if bracketed else text, reading))
    if bracketed is None:
        lines = display.lines
        is_bare = display.factor is None and display.shape is None
        if is_bare and reading.header is not False and (printed := aligned_columns(lines)):
            _skip_titles(printed[0], reading)
            return read_cells(printed[1], replace(reading, header=True, row_labels=True))
        if len(lines) == 1 and reading.square and _has_several_rows(lines[0][1]):
            lines = [(lines[0][0], row) for row in lines[0][1].split(";")]
    else:
        lines = bracketed[1]
        _skip_titles(display.lines, reading)
        if not any(row for _, row in lines) and len(lines) < 2:
            return np.zeros((0, 0))
    refuse_positions(lines)
    table = _only_table(lines, comments(source)[-SPARE_LINES:], bracketed is not None, reading)
    if reading.square:
        refuse_list_headings(source, table.shape[1])
    if bracketed and reading.header:
        reading.notify("took no row for labels: a matrix in brackets has no header")
    if display.shape not in (None, table.shape):
        raise InputError(f"the heading announces the shape {display.shape}, but the rows have {table.shape}")
    for note in display.notes + table.notes:
        reading.notify(note)
    return _numbers(table, display.factor, reading)


def read_cells(rows: list[Row], reading: Reading, labelled: bool = True, factor: Line | None = None) -> Grid:
    """A table that its own format has cut into cells. If `labelled`, it may have titles and labels."""
    if not any(any(row.cells) for row in rows):
        raise InputError("found no numbers: the table is empty")
    if not labelled:
        _require_rectangle(rows, reading)
    table = _table(rows, [], Dialect("\t"), not labelled, reading)
    if reading.square:
        refuse_list_headings("\n".join(" ".join(row.cells) for row in rows[:SPARE_LINES]), table.shape[1])
    if reading.decimal:
        table = table._replace(rows=with_decimal_points(table.rows, "\t", reading))
    for note in table.notes:
        reading.notify(note)
    return _numbers(table, factor, reading)


def _has_several_rows(line: str) -> bool:
    """As in `1 2; 3 4`."""
    before, _, last = line.rstrip("; \t").rpartition(";")
    return bool(re.search(r"\d[ ,]", before) and re.search(r"\d", last))


def _lines(text: str, reading: Reading) -> list[Line]:
    lines = []
    for line in numbered_lines(text):
        lines.append(line)
        if len(lines) > reading.limits.max_n + SPARE_LINES:
            reading.limits.require("max_n", len(lines), "the number of lines so far")
    return lines


def _skip_titles(lines: list[Line], reading: Reading) -> None:
    for number, line in lines:
        if not is_label(line.split()[0]) or re.search(r"[-+*/(\\]\s*$", line):
            raise InputError(f"line {number}: cannot read {quote(line)} before the matrix")
        skip(number, line, reading)


def _dialects(lines: list[Line], bracketed: bool, reading: Reading) -> list[Dialect]:
    """The dialects that could apply, the most specific first."""
    text = "\n".join(line for _, line in lines)
    separators = "," if bracketed else ";\t|" if reading.decimal == "," and '"' not in text else ";\t|,"
    dialects = [Dialect(separator) for separator in separators if separator in text]
    padded = any(unit in text for unit in "ijIJ") and re.search(r"\s[+-][^\s,;]*(?:[ijIJ]|im)\b", text)
    return [*dialects, Dialect(" "), *([Dialect(" ", padded=True)] if padded else [])]


def _only_table(lines: list[Line], remarks: list[Line], bracketed: bool, reading: Reading) -> _Table:
    tables: list[_Table] = []
    failures: list[tuple[int, InputError]] = []
    scores: dict[Dialect, int] = {}
    dialects = _dialects(lines, bracketed, reading)
    for dialect in dialects:
        spaced = bracketed and dialect.separator == " "
        rows = [split(_without_commas(line) if spaced else line, dialect, reading) for line in lines]
        scores[dialect] = _plausibility(rows)
        try:
            table = _table(rows, remarks, dialect, bracketed, reading)
            # A lone 1,5 is more likely two numbers than one.
            if not bracketed and (table.shape[1] > 1 or reading.decimal):
                table = table._replace(rows=with_decimal_points(table.rows, dialect.separator, reading))
            if len(dialects) > 1 and not any(_same(table, other) for other in tables):
                _require_numbers(table.rows, reading)
            tables.append(table)
        except Ambiguous:
            raise
        except InputError as error:
            failures.append((scores[dialect], error))
    # The wrong separator can leave one column, by taking most of the numbers for labels and titles.
    best = max(score for dialect, score in scores.items() if not dialect.padded)
    tables = [
        t for t in tables if t.shape[1] > 1 or not t.notes or scores[t.dialect._replace(padded=False)] == best
    ]
    if not tables:
        raise max(failures, key=lambda failure: failure[0])[1]
    if not reading.square:
        tables = _preferred(tables)
    for other in tables[1:]:
        if not _same(tables[0], other):
            raise InputError(
                f"the text can be read as {tables[0].shape} or {other.shape} entries, starting with "
                f"{quote(tables[0].rows[0].cells[0])} or {quote(other.rows[0].cells[0])}; "
                "name the decimal mark with --decimal or decimal=, or put semicolons between the entries"
            )
    return tables[0]


def _without_commas(line: Line) -> Line:
    """Inside brackets a comma always separates, and MATLAB lets it alternate with spaces."""
    number, text = line
    if re.search(", ?,", text):
        return line
    if "(" not in text:
        return number, text.replace(",", " ")
    return number, re.sub(r"(\([^()]*\))|,", lambda match: match[1] or " ", text)


def _same(one: _Table, other: _Table) -> bool:
    return [row.cells for row in one.rows] == [row.cells for row in other.rows]


def _preferred(tables: list[_Table]) -> list[_Table]:
    """When any shape will do, `1. +2.j` is one number if that makes every entry look alike."""
    padded = tables[-1]
    if padded.dialect.padded and all(
        re.fullmatch(r"[^.]*\.[^+-]*[+-].*j", c) for row in padded.rows for c in row.cells
    ):
        return [padded]
    return [table for table in tables if table.shape[0] == table.shape[1] > 1] or tables


def _plausibility(rows: list[Row]) -> int:
    """How many numbers a dialect finds in a sample. The best one's complaint is the one to show."""
    sample = [cell for row in rows[:10] + rows[10:][-10:] for cell in row.cells[:20]]
    return sum(is_number(cell.replace(",", ".")) or is_gap(cell) for cell in sample)


def _table(
    rows: list[Row], remarks: list[Line], dialect: Dialect, bracketed: bool, reading: Reading
) -> _Table:
    notes: list[str] = []
    if bracketed:
        rows = [Row(line, cells[:-1] if cells and not cells[-1] else cells) for line, cells in rows]
    else:
        headings = [split(line, dialect) for line in remarks]
        rows = body(rows, headings, dialect.separator != " ", replace(reading, notify=notes.append))
    try:
        _require_rectangle(rows, reading)
    except InputError as error:
        _require_numbers(rows[:100], reading, commas=True)
        raise InputError(
            "; ".join([str(error), *notes[:3], *([] if bracketed else _label_hint(rows))])
        ) from None
    if not (bracketed or rows[0].cells[0] or notes):
        raise InputError(
            f"line {rows[0].line}, entry 1: the cell is empty; only if that row and the first column "
            "are labels, say so with --header or header=True"
        )
    return _Table(rows, notes, dialect)


def _label_hint(rows: list[Row]) -> list[str]:
    """The option that would make the table square."""
    widths = {len(row.cells) for row in rows}
    if widths == {len(rows) + 1}:
        return ["if the first column holds labels, say so with --row-labels or row_labels=True"]
    if widths == {len(rows) - 1}:
        return ["if the first row holds labels, say so with --header or header=True"]
    return []


def _require_rectangle(rows: list[Row], reading: Reading) -> None:
    first = rows[0]
    for row in rows:
        if len(row.cells) != len(first.cells) or not row.cells:
            raise InputError(
                f"the rows are ragged: line {row.line} has {len(row.cells)} entries, "
                f"but line {first.line} has {len(first.cells)}"
            )
    reading.require_shape((len(rows), len(first.cells)))


def _require_numbers(rows: list[Row], reading: Reading, commas: bool = False) -> None:
    """Raise at the first cell that is not a number, at little cost for rows of plain decimals."""
    for row in rows:
        if not all(map(PLAIN.fullmatch, row.cells)):
            for column, cell in enumerate(row.cells):
                if not (is_number(cell) or (commas and re.fullmatch(r"[-+\d.,' eE]*\d", cell))):
                    _entry(row, column, reading)


def _entry(row: Row, column: int, reading: Reading) -> Entry | None:
    try:
        return parse_entry(row.cells[column], reading)
    except InputError as error:
        raise InputError(f"line {row.line}, entry {column + 1}: {error}") from None


def _numbers(table: _Table, common_factor: Line | None, reading: Reading) -> Grid:
    cells = list(chain.from_iterable(row.cells for row in table.rows))
    factor = None if common_factor is None else _factor(common_factor, reading)
    if factor is None and (listing := plain_words(cells, table.shape, reading)):
        return listing
    known: dict[str, Entry | None] = {}
    for row in table.rows:
        for column, cell in enumerate(row.cells):
            if cell not in known:
                entry = _entry(row, column, reading)
                known[cell] = (
                    entry if entry is None or factor is None else Entry(*(factor * x for x in entry))
                )
    values: dict[tuple[int, ...], Value] = dict(
        zip(product(*map(range, table.shape)), map(known.get, cells), strict=True)
    )
    return Cells(table.shape, values)


def _factor(line: Line, reading: Reading) -> Fraction:
    entry = _entry(Row(line[0], [line[1]]), 0, reading)
    assert entry is not None
    return entry.re
