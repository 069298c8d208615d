"""Excel workbooks (.xlsx and .xlsm). A sheet becomes a table of cells, as a CSV file does."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from ..errors import CerteigError, InputError, naming
from .cells import Row
from .literals import normalise
from .reading import Grid, Reading, quote
from .text import SPARE_LINES, read_cells
from .variables import optional_library

WORKBOOK = "xl/workbook.xml"
_MOST_ROWS = 2**20  # Excel has no more.
_MEMORY_PER_BYTE = 20  # Of XML, once it is parsed.
# Libraries that write formulas cannot compute them. They save 0 or nothing, and ask Excel to recompute.
_STALE_RESULTS = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)|calcMode=["']manual""")


def read_workbook(data: bytes, archive: zipfile.ZipFile, reading: Reading) -> Grid:
    openpyxl = optional_library("openpyxl", "Excel workbooks")
    size = sum(member.file_size for member in archive.infolist())
    reading.require_bytes(size)
    reading.limits.require("max_memory", _MEMORY_PER_BYTE * size, "the memory for such a workbook")

    def sheets(data_only: bool) -> dict[str, Any]:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)
        return {sheet.title: sheet for sheet in book.worksheets}

    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles.
            typed = sheets(data_only=False)
            name = _choose([title for title, sheet in typed.items() if any(_filled_rows(sheet))], reading)
            rows, formula = _rows(typed[name], reading)
            if formula:
                if _STALE_RESULTS.search(archive.read(WORKBOOK)):
                    raise _not_computed(formula)
                rows = _with_results(rows, sheets(data_only=True)[name], reading)
                reading.notify(f"took the saved results of the formulas, such as that in {formula}")
    except CerteigError:
        raise
    except Exception as error:  # openpyxl raises many kinds.
        raise InputError(f"the workbook is damaged or cut short ({error})") from None
    width = max(len(row.cells) for row in rows)
    with naming(f"sheet {quote(name)}"):
        return read_cells([Row(line, cells + [""] * (width - len(cells))) for line, cells in rows], reading)


def _choose(names: list[str], reading: Reading) -> str:
    if not names:
        raise InputError("the workbook is empty")
    if reading.variable in names or (reading.variable is None and len(names) == 1):
        return reading.variable or names[0]
    listed = ", ".join(map(quote, names[:20]))
    raise InputError(f"the sheets in use are {listed}; choose one with --variable or variable=")


def _filled_rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    sheet.reset_dimensions()  # Some programs state them wrongly, and openpyxl would cut the sheet to fit.
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > _MOST_ROWS:
            raise ValueError("too many rows")
        cells = list(row)
        while cells and cells[-1].value is None:
            cells.pop()
        if cells:
            yield number, cells


def _rows(sheet: Any, reading: Reading) -> tuple[list[Row], str | None]:
    """The rows as text, with = for each formula, and the address of the first formula."""
    rows: list[Row] = []
    formula = None
    for number, cells in _filled_rows(sheet):
        if (extent := max(len(rows), len(cells))) > reading.limits.max_n + SPARE_LINES:
            reading.limits.require("max_n", extent, "the number of rows or columns so far")
        formula = formula or next((cell.coordinate for cell in cells if cell.data_type == "f"), None)
        rows.append(Row(number, ["=" if c.data_type == "f" else _text(c.value, reading) for c in cells]))
    return rows, formula


def _with_results(typed: list[Row], sheet: Any, reading: Reading) -> list[Row]:
    """An empty result must not let a row or a column of formulas pass for a margin."""
    computed = dict(_rows(sheet, reading)[0])
    for number, cells in typed:
        results = computed.get(number, [])
        for column, cell in enumerate(cells):
            if cell == "=" and not any(results[column : column + 1]):
                raise _not_computed(f"row {number}, column {column + 1}")
    return [Row(number, cells) for number, cells in computed.items()]


def _not_computed(place: str) -> InputError:
    return InputError(
        f"the formula in {place} has no saved result that can be trusted; "
        "recalculate the workbook in a spreadsheet program and save it, or paste the values"
    )


def _text(value: Any, reading: Reading) -> str:
    if value is None:
        return ""
    if isinstance(value, str | bool):
        return normalise(str(value)).strip()
    if isinstance(value, int | float):  # A cell holds a double, and these are all its digits.
        return str(Decimal(float(value))).replace(".", reading.decimal or ".")
    return f"{value} (a date or time)"  # As Excel makes of 1/3. It is neither a number nor a label.
