"""What R's `dput` and `dump` write for a matrix or a data frame. The text is parsed, never evaluated."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import InputError
from .frames import from_frame
from .reading import Grid, Reading, quote, whole_number

START = re.compile(r"\s*(?:[\w.`]+ *(?:<-|=)\s*)?(?=structure\(|new\(\")")
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|`[^`]*`|[(),=]|[^\s(),="`][^(),="`]*|\S')
_RANGE = re.compile(r"(-?\d{1,10}):(-?\d{1,10})")
_OLD_NAMES = {".Dim": "dim", ".Dimnames": "dimnames", ".Names": "names"}
_KNOWN_ATTRIBUTES = {"dim", "dimnames", "names", "row.names", "class"}
_KNOWN_CLASSES = {"matrix", "array", "table", "data.frame", "tbl_df", "tbl"}
_LOGICALS = {"TRUE": "1", "FALSE": "0"}
_BYTES_PER_ENTRY = 100
_REMEDY = "write dput(as.matrix(A)), or Matrix::writeMM(A, file) for a sparse matrix"


class _Call(NamedTuple):
    function: str
    arguments: list[tuple[str, "_Call | str"]]
    """Each has its name, or an empty one."""


def read_dput(text: str, reading: Reading) -> Grid:
    tokens = (match[0].strip() for match in _TOKEN.finditer(text))
    try:
        _, call, after = _argument(next(tokens), tokens, 0, reading)
    except RecursionError:
        raise InputError("the R expression is nested too deeply") from None
    if after:
        raise InputError(f"cannot read {quote(after)} after the R object; keep one object in the file")
    if not (isinstance(call, _Call) and call.function == "structure" and call.arguments):
        raise InputError(f"this R object is not a plain matrix or data frame; {_REMEDY}")
    (_, data), *named = call.arguments
    attributes = {_OLD_NAMES.get(name, name): value for name, value in named}
    classes = set(_vector(attributes.get("class", "NULL"), reading))
    if unknown := sorted((attributes.keys() - _KNOWN_ATTRIBUTES) | (classes - _KNOWN_CLASSES)):
        raise InputError(f"{quote(unknown[0])} may change what the numbers mean; {_REMEDY}")
    if "data.frame" in classes and isinstance(data, _Call) and data.function == "list":
        return _data_frame(data, attributes, reading)
    return _matrix(data, attributes, reading)


def _matrix(data: _Call | str, attributes: dict[str, _Call | str], reading: Reading) -> Grid:
    shape = tuple(whole_number(size, "each dim") for size in _vector(attributes.get("dim", "NULL"), reading))
    if len(shape) != 2:
        raise InputError(f"this R object does not have two dimensions; {_REMEDY}")
    reading.require_shape(shape)
    height, width = shape
    _require_memory(height * width, reading)
    values = _vector(data, reading, height * width)
    if len(values) != height * width:
        raise InputError(f"dim calls for {height * width} entries, but there are {len(values)}")
    down: list[str] = []
    across: list[str] = []
    if isinstance(names := attributes.get("dimnames"), _Call):
        if names.function != "list" or len(names.arguments) != 2:
            raise InputError(f"cannot read the dimnames; {_REMEDY}")
        down, across = (_vector(labels, reading) for _, labels in names.arguments)
    return from_frame([values[i::height] for i in range(height)], across, down, reading)


def _data_frame(data: _Call, attributes: dict[str, _Call | str], reading: Reading) -> Grid:
    reading.limits.require("max_n", len(data.arguments), "the number of columns")
    columns = []
    for _, column in data.arguments:
        columns.append(_vector(column, reading))
        _require_memory(len(columns[-1]) * len(data.arguments), reading)
    if len(set(map(len, columns))) > 1:
        raise InputError("the columns of the data frame differ in length")
    across = _vector(attributes.get("names", "NULL"), reading) or [name for name, _ in data.arguments]
    down = _vector(attributes.get("row.names", "NULL"), reading)
    rows = [list(row) for row in zip(*columns, strict=True)]
    return from_frame(rows, across, [] if down[:1] == ["NA"] else down, reading)  # c(NA, -n) only counts.


def _require_memory(entries: int, reading: Reading) -> None:
    """A short range such as 1:9000000 stands for many entries."""
    reading.limits.require("max_memory", _BYTES_PER_ENTRY * entries, "the memory for so many entries")


def _vector(value: _Call | str, reading: Reading, most: int = 0) -> list[str]:
    """The elements as text. A range may be as long as `most`, or as a row."""
    if isinstance(value, str):
        if ends := _RANGE.fullmatch(value):
            first, last = map(int, ends.groups())
            if (length := abs(last - first) + 1) > max(most, 2):
                reading.limits.require("max_n", length, f"the length of {value}")
            step = 1 if first <= last else -1
            return list(map(str, range(first, last + step, step)))
        return [] if value == "NULL" else [_element(value)]
    elements = [_element(item) for _, item in value.arguments if isinstance(item, str)]
    if value.function != "c" or len(elements) < len(value.arguments):
        raise InputError(f"expected plain values, found {quote(value.function + '(…)')}; {_REMEDY}")
    return elements


def _element(token: str) -> str:
    if token.startswith(('"', "`")):
        return token[1:-1]
    return _LOGICALS.get(token) or re.sub(r"(?<=\d)L$", "", token)


def _argument(
    token: str, tokens: Iterator[str], depth: int, reading: Reading
) -> tuple[str, _Call | str, str]:
    """Parse `name = value`, or a value alone. The third result is the token after it."""
    reading.limits.require("max_nesting", depth, "the depth of the brackets")
    name, after = "", next(tokens, "")
    if after == "=":
        name, token, after = _element(token), next(tokens, ""), next(tokens, "")
    if token in ("", "(", ")", ",", "="):
        raise InputError("a value is missing from the R expression; is the file cut short?")
    if after != "(":
        return name, token, after
    call = _Call(token, [])
    while after != ")":
        following = next(tokens, "")
        if following == ")" and not call.arguments:
            break
        key, value, after = _argument(following, tokens, depth + 1, reading)
        call.arguments.append((key, value))
        if after not in (",", ")"):
            raise InputError(f"{quote(token + '(')} is not closed; is the file cut short?")
    return name, call, next(tokens, "")
