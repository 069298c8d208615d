"""The text that Octave's `save` writes, where a variable's type decides what its numbers mean."""

import re
from typing import NamedTuple

from ..errors import InputError, naming
from .literals import parse_entry
from .reading import Cells, Reading, Value, numbered_lines, quote, whole_number

_START = re.compile(r"^[#%] name: (.*)\n[#%] type: (?:global )?(.*)", re.MULTILINE)
_FIELD = re.compile(r"[#%] (\w+): *(\d{1,30}) *")
_NUMERIC = re.compile(r"(?:(?:float|complex|bool|sparse|diagonal|u?int\d+) )*(?:matrix|scalar|bool)")


class _Variable(NamedTuple):
    kind: str
    shape: tuple[int, ...]
    fields: dict[str, int]
    words: list[tuple[int, str]]
    """The data, each word with the number of its line."""


def is_octave(text: str) -> bool:
    return _START.search(text) is not None


def read_octave(text: str, reading: Reading) -> Cells:
    starts = list(_START.finditer(text))
    ends = [match.start() for match in starts[1:]] + [len(text)]
    variables: dict[str, _Variable] = {}
    number, position = 1, 0
    for match, end in zip(starts, ends, strict=True):
        number, position = number + text.count("\n", position, match.end()), match.end()
        name = match[1].strip()
        if name in variables:
            raise InputError(f"line {number - 1}: the name {quote(name)} appears twice")
        variables[name] = _variable(match[2].strip(), text[position:end], number)
    name = reading.choose({name: variable.shape for name, variable in variables.items()})
    variable = variables[name]
    if not _NUMERIC.fullmatch(variable.kind):
        raise InputError(f"{quote(name)} has the type {quote(variable.kind)}; save it as a full matrix")
    reading.require_shape(variable.shape)
    values: dict[tuple[int, ...], Value] = {}
    for index, (number, word) in _placed(variable):
        with naming(f"line {number}"):
            values[index] = parse_entry(word, reading)
    return Cells(variable.shape, values)


def _variable(kind: str, body: str, first_line: int) -> _Variable:
    fields: dict[str, int] = {}
    words: list[tuple[int, str]] = []
    for number, line in numbered_lines(body, first_line):
        if field := _FIELD.fullmatch(line):
            fields[field[1]] = int(field[2])
        elif not line.lstrip().startswith(("#", "%")):
            words.extend((number, word) for word in line.split())
    if "ndims" in fields:
        sizes, words = words[: fields["ndims"]], words[fields["ndims"] :]
        return _Variable(kind, tuple(_whole(*size) for size in sizes), fields, words)
    size = fields.get("size", 1)
    return _Variable(kind, (fields.get("rows", size), fields.get("columns", size)), fields, words)


def _whole(number: int, word: str) -> int:
    return whole_number(word, f"line {number}: a size or an index")


def _placed(variable: _Variable) -> list[tuple[tuple[int, int], tuple[int, str]]]:
    kind, shape, fields, words = variable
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
