"""Telling a table's numbers from its titles and labels. What might be a damaged entry is never a label."""

import re
from dataclasses import replace

from ..errors import InputError
from .alignment import aligned, find_labels, is_index, matching
from .cells import Row
from .literals import is_gap, is_number
from .reading import Ambiguous, Reading, quote

_FORMULA = re.compile(r"(?:pi|π|true|false)$|(?:sqrt|exp|log|sin|cos|tan)[(\[]|√|=.", re.IGNORECASE)
_STARTS_LIKE_A_NUMBER = re.compile(r"[-+±(\[$€£ ]*[.,]?\d")
_R_LABEL = re.compile(r"\[ *\d+,\]|\[,\d+\]")
_INDEX_NAME = re.compile(r"|id|idx|index|row[._ ]?names?|unnamed: 0", re.IGNORECASE)
_COUNTER_NAME = re.compile(r"rows?|no\.?|nr\.?", re.IGNORECASE)
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|all):?", re.IGNORECASE)
_DELETE_TOTALS = "if so, delete every row and column of totals"
_GENERATED_NAME = re.compile(r"\D*\d+\]?|[A-Za-z]")
_OPERATION = re.compile(
    r"[×x*] ?(?:10 ?(?:\^|\*\*)|1e[-+]?\d)|^\^|^\(?(?:[×*/]|x(?= ?100)) ?\d[\d.]*\)?$|=[^=]*[^-*=][-*/×]$"
    r"|^\D*\b(?:scal(?:e|ed|ing)|factor|multipl\w+|times|divided?)\b\D{1,20}\d[\d.,e^*/+-]*\W*$",
    re.IGNORECASE,
)


def is_label(cell: str) -> bool:
    if _R_LABEL.fullmatch(cell):
        return True
    return not (_STARTS_LIKE_A_NUMBER.match(cell) or _FORMULA.match(cell) or is_gap(cell) or is_number(cell))


def skip(number: int, text: str, reading: Reading, role: str = ", which is text") -> None:
    """Report a line that is left out, unless it may be a factor or some other operation."""
    if _OPERATION.search(text[:200].strip()):
        raise InputError(
            f"line {number}: {quote(text)} may change the entries; if it does, write them as they are meant, "
            "and if not, start the line with #"
        )
    reading.notify(f"skipped line {number}{role}: {quote(text)}")


def body(rows: list[Row], comments: list[Row], delimited: bool, reading: Reading) -> list[Row]:
    """The rows in the order of the columns, without titles, labels, notes and margins. Says what it skips."""
    rows = _without_margins(rows)
    if len(rows) > 2 and not rows[0].cells[0] and _is_rule(rows[1].cells):  # Markdown's, under a header.
        del rows[1]
    elif len(rows) > 2 and delimited and not is_label(rows[0].cells[0]) and _is_markdown_rule(rows[1].cells):
        del rows[1]
        reading = replace(reading, header=reading.header is not False)
    data = [k for k, row in enumerate(rows) if not _is_prose(row.cells)]
    if not data:
        raise InputError("found no row of numbers")
    start, end = data[0], data[-1] + 1
    while end - start > 1 and _is_stray(rows[start], rows[(start + end) // 2], end - start - 1):
        start += 1
    while end - start > 1 and _is_stray(rows[end - 1], rows[(start + end - 1) // 2], end - start - 1):
        end -= 1
    titles, table, notes = rows[:start], rows[start:end], rows[end:]
    header, sides = None, []
    if reading.header is not False:
        if delimited and len(table) > 1 and _are_labels(remarks := _last_column(table)):
            reading.notify(f"skipped the last column, which is text: {quote(' '.join(remarks))}")
            sides.append(remarks)
            width = len(table[0].cells) - 1
            titles = [Row(row.line, row.cells[:width]) if any(row.cells[:width]) else row for row in titles]
            table = [Row(row.line, row.cells[:-1]) for row in table]
        if titles and _is_text_header(titles[-1].cells, table):
            header = titles.pop()
        elif len(table) > 1 and (reading.header or _is_index_header(table, delimited, reading)):
            header, *table = table
    for row in titles + notes:
        skip(row.line, " ".join(row.cells).strip(), reading)
    if header is not None:
        skip(header.line, " ".join(header.cells).strip(), reading, " as column labels")
    if _has_row_labels(header, table, reading):
        reading.notify(f"skipped the first column as row labels: {quote(' '.join(_first_column(table)))}")
        table = _without_totals(table, reading)
        sides.insert(0, _first_column(table))
        table = [Row(row.line, row.cells[1:]) for row in table]
    else:
        table = _without_margins(table)
    if table[0].cells[0].endswith(tuple(",;|")):
        return table  # The wrong separator, whose labels mean nothing.
    if header and reading.square and _TOTAL.fullmatch(_names(header, 1)[0]):
        raise Ambiguous(f"line {header.line}: the last column may hold totals; {_DELETE_TOTALS}")
    # Labels may stand in any line that was skipped, and to the left or the right of the rows.
    width, skipped = len(table[0].cells), [*filter(None, [header]), *titles[::-1], *notes, *comments[::-1]]
    for side in sides:
        if names := find_labels((_names(line, width) for line in skipped), side):
            return aligned(table, names, side, reading)
    return aligned(table, _names(header, width), sides[0], reading) if header and sides else table


def _names(line: Row, count: int) -> list[str]:
    return [cell for cell in line.cells if cell][-count:] or [""]


def _without_totals(table: list[Row], reading: Reading) -> list[Row]:
    last = table[-1]
    if not _TOTAL.fullmatch(last.cells[0]):
        return table
    if len(table) != _filled_length(last.cells):
        raise Ambiguous(f"line {last.line} may hold totals, not entries; {_DELETE_TOTALS}")
    reading.notify(f"skipped line {last.line} as a row of totals")
    return table[:-1]


def _without_margins(rows: list[Row]) -> list[Row]:
    """Drop empty rows, and empty columns at the sides. An empty cell under a full one stays."""
    rows = [row for row in rows if any(row.cells)]
    left = min((next(k for k, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    right = max((_filled_length(row.cells) for row in rows), default=0)
    return [Row(row.line, row.cells[left:right]) for row in rows]


def _filled_length(cells: list[str]) -> int:
    return len(cells) - next(k for k, cell in enumerate(reversed(cells)) if cell)


def _first_column(table: list[Row]) -> list[str]:
    return [row.cells[0] for row in table]


def _last_column(table: list[Row]) -> list[str]:
    """Empty unless every row has something else as well."""
    return [row.cells[-1] for row in table] if all(any(row.cells[:-1]) for row in table) else []


def _are_labels(cells: list[str]) -> bool:
    """Among other names, i, j and im are names too."""
    return all(cell.lower() in ("i", "j", "im") or is_label(cell) for cell in cells) and any(
        map(is_label, cells)
    )


def _is_rule(cells: list[str]) -> bool:
    text = "".join(cells)
    return not text.strip("-=_+:| ") and re.search("[-=_]{3}", text) is not None


def _is_markdown_rule(cells: list[str]) -> bool:
    """Shorter dashes could mark missing entries."""
    return all(re.fullmatch(r":-+:?|-+:|-{3,}", cell) for cell in cells)


def _is_prose(cells: list[str]) -> bool:
    """Whether a line starts with a word and is not a label followed by entries."""
    filled = [cell for cell in cells[: _filled_length(cells)] if cell]
    if _is_rule(filled):
        return True
    if not is_label(filled[0]):
        return False
    rest = filled[1:]
    return not rest or _are_labels(filled) or 2 * sum(map(is_label, rest[:9])) >= len(rest[:9])


def _is_stray(row: Row, typical: Row, other_rows: int) -> bool:
    """Whether a line such as "Matrix 1" is text, and neither a labelled row nor a mistyped one."""
    first, usual = (next(filter(None, r.cells)) for r in (row, typical))
    if not is_label(first):
        return False
    length, width = _filled_length(row.cells), _filled_length(typical.cells)
    return _is_prose(row.cells) or length < width or (not is_label(usual) and other_rows == width)


def _is_text_header(cells: list[str], table: list[Row]) -> bool:
    names, width = cells[: _filled_length(cells)], _filled_length(table[0].cells)
    if len(names) == width:
        return all(names[1:])
    return len(names) == width - 1 > 1 and all(_GENERATED_NAME.fullmatch(name) for name in names)


def _is_index_header(table: list[Row], delimited: bool, reading: Reading) -> bool:
    """Whether the first row only counts the columns, or names them as the first column names the rows."""
    first, *rest = table
    cells, width = first.cells[: _filled_length(first.cells)], _filled_length(rest[0].cells)
    side = _first_column(rest)
    names = cells if len(cells) == width - 1 else cells[1:] if not cells[0] or is_label(cells[0]) else []
    if len(names) > 1 and matching(names, side):
        return True
    labelled = is_index(side) or _are_labels(side)
    if len(cells) == width - 1:
        return labelled and is_index(cells) and width > 2
    if not cells[0]:
        return labelled and is_index(cells[1:]) and (width > 2 or cells[1] == side[0] == "0" or len(rest) > 1)
    if is_label(cells[0]):
        return is_index(cells[1:]) and width > 2 and labelled and (is_index(side) or len(rest) == width - 1)
    # pandas, without its index. Where other shapes are allowed, the row must also look unlike the others.
    looks_different = reading.square or all(re.search("[.e]", cell) for cell in rest[0].cells[:width])
    return delimited and cells[0] == "0" and is_index(cells) and len(rest) == width > 1 and looks_different


def _has_row_labels(header: Row | None, table: list[Row], reading: Reading) -> bool:
    side, width = _first_column(table), _filled_length(table[0].cells)
    if reading.row_labels or reading.header is False:
        return reading.row_labels and all(_filled_length(row.cells) > 1 for row in table)
    # Under the wrong separator, a;1;2,5 would be a label and the number 5.
    if width < 2 or not all(side) or any(re.search(r"[;\t|] *[-+]?\d", cell) for cell in side):
        return False
    if _are_labels(side):
        return True
    if header is None:
        return False
    corner, *names = header.cells[: _filled_length(header.cells)]
    if _INDEX_NAME.fullmatch(corner) and (not corner or len(names) + 1 == width):
        return True
    if len(names) + 2 == width:
        return bool(reading.header or is_index(side) or matching([corner, *names], side))
    if len(names) > 1 and matching(names, side):
        return True
    return is_index(side) and bool(_COUNTER_NAME.fullmatch(corner) or (is_label(corner) and is_index(names)))
