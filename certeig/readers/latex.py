"""One LaTeX matrix or table, cut into cells. Whatever stands round it must be known to leave it unchanged."""

import re

from ..errors import InputError
from .cells import Row
from .displays import without_comments
from .labels import skip
from .reading import Grid, Reading, quote
from .text import SPARE_LINES, read_cells

_BEGIN = re.compile(r"\\begin\{((?:[pbB]?(?:small)?matrix)\*?|array|tabular)\}")
_COMMENT = re.compile(r"(\\.)|%.*")
# Other column types can insert text, as r@{.}l does.
_COLUMNS = re.compile(r"\s*(?:\[[tbc]\])?\{(?:[lcrS| ]|@\{\}|p\{[\w.]+\}|\*\{\d+\}\{[lcrS|]+\})*\}")
_ALIGNMENT = re.compile(r"(?:\[[lcr]\])?")
_CAPTION = re.compile(r"\\caption\{((?:[^{}]|\{[^{}]*\})*)\}")
_SURROUNDINGS = re.compile(
    r"\\(?:begin|end)\{(?:equation|displaymath|align|gather|table|center)\*?\}(?:\[[htbpH!]+\])?"
    r"|\\label\{[^{}]*\}|\\(?:centering|displaystyle)\b|\\left[(\[]|\\right[)\]]|\\[\[\](),;]|[$\s]"
)
_NAME = re.compile(r"(?:[A-Za-z]|\\[A-Za-z]+(?:\{[A-Za-z]\})?)(?:_\w|_\{\w+\})?&?:?=")
_FACTOR = re.compile(r"\d+(?:\.\d+)?(?:/\d+)?")
_ROW_END = re.compile(r"\\\\(?:\[-?[\d.]+ ?(?:pt|ex|em|mm|cm)\])?")
_RULE = re.compile(r"\\(?:toprule|midrule|bottomrule|hline)\b|\\(?:cline|cmidrule)\{[\d-]+\}")
# A fraction must be a whole term: 1\frac{1}{2} is not 11/2.
_NUMERATOR = r"(?:\{ ?(-? ?[\d.]* ?[ij]?) ?\}|(\d))"
_DENOMINATOR = r"(?:\{ ?([\d.]+) ?\}|(\d))"
_FRACTION = rf"(^|[-+]) ?\\[dt]?frac ?{_NUMERATOR} ?{_DENOMINATOR}(?= ?(?:[-+ij]|$))"
_SPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\$|\\phantom\{[-+0]\}|\\displaystyle\b", ""),
        (r"\\(?:mathrm|text|textbf|num)\{([^{}]*)\}", r" \1 "),
        (r"\\[,;: ]|~", " "),
        (r"\{,\}", ","),
        (r"\\[lcvd]?dots\b", "..."),
        (r"\\sqrt\b", "√"),
        (r"\\pi\b", "π"),
        (r"\s+", " "),
        (r"^ | $", ""),
        (r" ?\\(?:cdot|times) ?10\^(?:\{([-+]?\d+)\}|(\d)(?!\d))", r"×10^\1\2"),
        (_FRACTION, r"\1\2\3/\4\5"),
        (r" ?/ ?", "/"),
    )
]


def is_latex(text: str) -> bool:
    return "\\begin{" in text and "\\begin{" in without_comments(text)


def read_latex(source: str, reading: Reading) -> Grid:
    text = _COMMENT.sub(r"\1", source)
    beginnings = list(_BEGIN.finditer(text))
    if len(beginnings) != 1:
        raise InputError(
            f"found {len(beginnings)} LaTeX matrices; keep one matrix, pmatrix, bmatrix, array or tabular"
        )
    environment = beginnings[0][1]
    options = (_ALIGNMENT if "matrix" in environment else _COLUMNS).match(text, beginnings[0].end())
    if options is None:
        raise InputError(f"cannot read the column types of the {environment}; use l, c and r")
    body, end, after = text[options.end() :].partition(f"\\end{{{environment}}}")
    if not end:
        raise InputError(f"the {environment} never ends; is the file cut short?")
    if re.search(r"\\multi(?:column|row)", body):
        raise InputError("a cell spans several columns or rows; give each its own entry")
    first, last = (1 + text.count("\n", 0, place) for place in (options.end(), len(text) - len(after)))
    if rest := _bare(after, last, reading).strip(".,"):
        raise InputError(f"line {last}: {quote(rest)} after the matrix may change it; keep the matrix alone")
    factor = _factor(_bare(text[: beginnings[0].start()], first, reading), first, reading)
    is_table = environment == "tabular"
    rows = _rows(body, first, reading)
    for row in () if is_table else rows:
        if any("I" in cell or "J" in cell for cell in row.cells):
            raise InputError(f"line {row.line}: I and J may be blocks; write them out, or write i for √-1")
    return read_cells(rows, reading, labelled=is_table, factor=factor)


def _bare(text: str, line: int, reading: Reading) -> str:
    """What is left without the delimiters and the caption."""
    for caption in _CAPTION.findall(text):
        skip(line, re.sub(r"[${}]", "", caption).replace("\\times", "×"), reading, "'s caption")
    return _SURROUNDINGS.sub("", _CAPTION.sub("", text))


def _factor(before: str, line: int, reading: Reading) -> tuple[int, str] | None:
    if name := _NAME.match(before):
        before = before[name.end() :]
    if not before:
        return None
    if not _FACTOR.fullmatch(factor := _plain(before)):
        raise InputError(
            f"line {line}: {quote(before)} before the matrix may change it; keep the matrix alone"
        )
    reading.notify(f"multiplied every entry by the factor {quote(factor)} on line {line}")
    return line, factor


def _rows(body: str, line: int, reading: Reading) -> list[Row]:
    rows: list[Row] = []
    for row in _ROW_END.split(_RULE.sub("", body)):
        if row.strip():
            if (extent := max(len(rows), row.count("&"))) > reading.limits.max_n + SPARE_LINES:
                reading.limits.require("max_n", extent, "the number of rows or columns so far")
            start = line + row.count("\n", 0, len(row) - len(row.lstrip()))
            rows.append(Row(start, [_plain(cell) for cell in re.split(r"(?<!\\)&", row)]))
        line += row.count("\n")
    return rows


def _plain(cell: str) -> str:
    """The cell in the spelling of a plain table."""
    if re.search(r"[\\${~/\n]", cell):
        for pattern, replacement in _SPELLINGS:
            cell = pattern.sub(replacement, cell)
    return cell.strip()
