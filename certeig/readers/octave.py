"""The text that Octave's `save` writes, where a variable's type decides what its numbers mean."""

import re
from collections.abc import Iterator
from functools import partial
from math import prod
from typing import NamedTuple

from ..errors import InputError, naming
from .literals import parse_entry
from .reading import Cells, Grid, Reading, Value, numbered_lines, quote, whole_number
from .variables import Variable, read_chosen, unreadable

_START = re.compile(r"^[#%] name: (.*)\n[#%] type: (?:global )?(.*)", re.MULTILINE)
_FIELD = re.compile(r"[#%] (\w+): *(\d{1,30}) *")
NUMERIC_TYPE = re.compile(r"(?:(?:float|complex|bool|sparse|diagonal|u?int\d+) )*(?:matrix|scalar|bool)")


class _Record(NamedTuple):
    kind: str
    shape: tuple[int, ...]
    fields: dict[str, int]
    words: list[tuple[int, str]]
    """The data, each word with the number of its line."""


def is_octave(text: str) -> bool:
    return _START.search(text) is not None


def read_octave(text: str, reading: Reading) -> Grid:
    return read_chosen(_variables(text, reading), reading)


def _records(text: str) -> Iterator[tuple[str, _Record]]:
    starts = list(_START.finditer(text))
    ends = [match.start() for match in starts[1:]] + [len(text)]
    number, position = 1, 0
    for match, end in zip(starts, ends, strict=True):
        number, position = number + text.count("\n", position, match.end()), match.end()
        yield match[1].strip(), _record(match[2].strip(), text[position:end], number)


def _variables(text: str, reading: Reading) -> Iterator[Variable]:
    records = _records(text)
    for name, record in records:
        try:
            yield from _with_members(name, record, records, 0, reading)
        except RecursionError:
            raise InputError(f"{quote(name)} is nested too deeply") from None


def _with_members(
    name: str, record: _Record, following: Iterator[tuple[str, _Record]], depth: int, reading: Reading
) -> list[Variable]:
    """The members of a struct, a cell array or a function handle are the records that follow its own."""
    reading.limits.require("max_nesting", depth, "the depth of the struct")
    kind = record.kind
    if NUMERIC_TYPE.fullmatch(kind):
        return [Variable(name, record.shape, partial(_cells, record, reading), is_field=depth > 0)]
    count = (
        prod(record.shape) if kind == "cell" else 0 if "string" in kind else record.fields.get("length", 0)
    )
    members = []
    for k, (key, member) in zip(range(1, count + 1), following, strict=False):
        path = f"{name}{{{k}}}" if kind == "cell" else f"{name}.{key}"
        members += _with_members(path, member, following, depth + 1, reading)
    if members and kind in ("cell", "struct", "scalar struct"):
        return members
    shape = record.shape if "matrix" in kind else None
    refused = unreadable(name, f"has the type {quote(kind)}; save it as a full matrix", shape)
    return [refused._replace(is_field=depth > 0)]


def _cells(record: _Record, reading: Reading) -> Cells:
    values: dict[tuple[int, ...], Value] = {}
    for index, (number, word) in _placed(record):
        with naming(f"line {number}"):
            values[index] = parse_entry(word, reading)
    return Cells(record.shape, values)


def _record(kind: str, body: str, first_line: int) -> _Record:
    fields: dict[str, int] = {}
    words: list[tuple[int, str]] = []
    for number, line in numbered_lines(body, first_line):
        if field := _FIELD.fullmatch(line):
            fields[field[1]] = int(field[2])
        elif not line.lstrip().startswith(("#", "%")):
            words.extend((number, word) for word in line.split())
    if "ndims" in fields:
        sizes, words = words[: fields["ndims"]], words[fields["ndims"] :]
        return _Record(kind, tuple(_whole(*size) for size in sizes), fields, words)
    size = fields.get("size", 1)
    return _Record(kind, (fields.get("rows", size), fields.get("columns", size)), fields, words)


def _whole(number: int, word: str) -> int:
    return whole_number(word, f"line {number}: a size or an index")


def _placed(record: _Record) -> list[tuple[tuple[int, int], tuple[int, str]]]:
    kind, shape, fields, words = record
    if len(shape) != 2:
        raise InputError("the variable should have two dimensions")
    rows, columns = shape
    count = (
        3 * fields.get("nnz", 0) if "sparse" in kind else min(shape) if "diagonal" in kind else rows * columns
    )
    if len(words) != count:
        raise InputError(f"the header calls for {count} numbers, but {len(words)} follow")
    if "sparse" in kind:
        indices = [(_whole(*i) - 1, _whole(*j) - 1) for i, j in zip(words[::3], words[1::3], strict=True)]
        if len(set(indices)) < len(indices) or not all(
            0 <= i < rows and 0 <= j < columns for i, j in indices
        ):
            raise InputError("an index of the sparse matrix is repeated or out of range")
        return list(zip(indices, words[2::3], strict=True))
    if "diagonal" in kind:
        return [((k, k), word) for k, word in enumerate(words)]
    if "ndims" in fields:
        return [((k % rows, k // rows), word) for k, word in enumerate(words)]
    return [(divmod(k, columns), word) for k, word in enumerate(words)]
