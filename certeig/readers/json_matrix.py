"""JSON: a list of rows, or a data frame. Numbers stay text until they are read exactly."""

import json
import re
from typing import Any

from ..errors import InputError
from .alignment import aligned
from .brackets import require_nesting
from .frames import are_records, from_nested, from_records, from_schema
from .objects import from_object
from .reading import Grid, Reading, quote

_PART_NAMES = (("re", "im"), ("real", "imag"))
_SIZE_NAMES = ("n", "rows", "cols", "columns", "nrow", "ncol", "nrows", "ncols")


def is_json(text: str) -> bool:
    """Whether the text needs a JSON parser. Plain nested lists are read like those of other languages."""
    return bool(re.match(r'[\s\[]*\{\s*"[^"]*"\s*:', text) or re.match(r'\s*\[[^#%{]*\{\s*"', text))


def read_json(text: str, reading: Reading) -> Grid:
    require_nesting(re.sub(r'"(?:[^"\\]+|\\.?)*"?', "", text), reading)
    document = _parsed(text)
    if reading.variable is None:
        if are_records(document):
            return from_records(document, reading)
        if isinstance(document, dict) and are_records(list(document.values())):
            return from_nested(document, reading)
        if (
            isinstance(document, dict)
            and isinstance(document.get("schema"), dict)
            and are_records(document.get("data"))
        ):
            return from_schema(document, reading)
    if isinstance(document, dict):
        document = _member(document, reading)
    if not isinstance(document, list):
        raise InputError("expected a list of rows in the JSON")
    return from_object(document, reading)


def _parsed(text: str) -> Any:
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object)
    # pandas' lines=True writes a list of records without its brackets and commas.
    lines = text.strip().split("\n")
    if len(lines) > 1 and all(line.startswith("{") and line.rstrip().endswith("}") for line in lines):
        text = "[" + ",\n".join(lines) + "]"
    try:
        return decoder.decode(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: bad JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def _member(document: dict[str, Any], reading: Reading) -> Any:
    name = reading.choose({name: _shape(value) for name, value in document.items()})
    # Three triplets [i, j, value] of a sparse matrix look like a 3×3 one, but for the size beside them.
    shape = [str(size) for size in _shape(document[name])]
    for key, stated in document.items() if reading.variable is None or shape[1:] == ["3"] else ():
        is_size = key == "shape" or (key in _SIZE_NAMES and isinstance(stated, str) and stated.isdigit())
        if is_size and key != name and stated != shape and not (isinstance(stated, str) and stated in shape):
            raise InputError(
                f"{quote(name)} does not have the size that {key!r} states; list every row in full"
            )
    across, down = (
        next((v for key, v in document.items() if re.match(start, key) and len(_shape(v)) == 1), None)
        for start in ("(?i)col", "(?i)row|index")
    )
    if across and down and isinstance(document[name], list):
        return aligned(document[name], list(map(str, across)), list(map(str, down)), reading)
    return document[name]


def _object(pairs: list[tuple[str, Any]]) -> Any:
    members: dict[str, Any] = {}
    for name, value in pairs:
        if name in members:
            raise InputError(f"the key {quote(name)} appears twice in one object")
        members[name] = value
    for real, imaginary in _PART_NAMES:
        if members.keys() == {real, imaginary}:
            return _complex(members[real], members[imaginary])
    return members


def _complex(real: Any, imaginary: Any) -> Any:
    """Join two numbers, or two arrays entry by entry, in the spelling (re,im)."""
    if isinstance(real, str) and isinstance(imaginary, str):
        return f"({real},{imaginary})"
    if isinstance(real, list) and isinstance(imaginary, list) and len(real) == len(imaginary):
        return list(map(_complex, real, imaginary))
    raise InputError("real and imaginary parts must be two numbers, or two arrays of one shape")


def _shape(value: Any) -> tuple[int, ...]:
    return (len(value), *_shape(value[0] if value else None)) if isinstance(value, list) else ()
