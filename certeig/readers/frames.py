"""Data frames, whose labels are stated and need no guessing, and the layouts of pandas' `to_json`."""

from dataclasses import replace
from typing import Any

from ..errors import InputError
from .alignment import aligned
from .coordinates import refuse_list_headings
from .objects import from_object
from .reading import Grid, Reading


def from_frame(rows: list[list[Any]], across: list[str], down: list[str], reading: Reading) -> Grid:
    if reading.square:
        refuse_list_headings(" ".join(across), len(across))
    return from_object(aligned(rows, across, down, reading), reading)


def are_records(items: Any) -> bool:
    """Whether it is a list of objects whose members are single values."""
    if not (isinstance(items, list) and items and all(isinstance(item, dict) for item in items)):
        return False
    return not any(isinstance(value, list | dict) for item in items for value in item.values())


def from_records(records: list[dict[str, Any]], reading: Reading, index: str | None = None) -> Grid:
    """Each record is a row. `index` is the key of the row's label."""
    across = [key for key in _common_keys(records) if key != index]
    down = [str(record.get(index)) for record in records] if index else []
    return from_frame([[record[key] for key in across] for record in records], across, down, reading)


def from_schema(document: dict[str, Any], reading: Reading) -> Grid:
    """pandas' orient="table"."""
    keys = document["schema"].get("primaryKey", [None])
    if not isinstance(keys, list) or len(keys) != 1 or not isinstance(keys[0], str | None):
        raise InputError("the table's index must be one column; save the frame with index=False")
    return from_records(document["data"], reading, keys[0])


def from_nested(document: dict[str, dict[str, Any]], reading: Reading) -> Grid:
    """pandas' orient="columns" and orient="index" look alike, and each is the other's transpose."""
    outer, inner = list(document), _common_keys(list(document.values()))
    by_rows = [[document[a][b] for b in inner] for a in outer], inner, outer
    by_columns = [[document[a][b] for a in outer] for b in inner], outer, inner
    orient = reading.take_orient()
    if orient is None:
        reading.require_shape((len(inner), len(outer)))
        quietly = replace(reading, notify=lambda note: None)
        if aligned(*by_rows, quietly) != aligned(*by_columns, quietly):
            raise InputError(
                "the JSON does not say whether its outer keys are columns or rows; give --orient columns "
                "or orient='columns' for pandas' default to_json(), and rows for to_json(orient='index')"
            )
    return from_frame(*(by_rows if orient == "rows" else by_columns), reading)


def _common_keys(records: list[dict[str, Any]]) -> list[str]:
    for number, record in enumerate(records, 1):
        if record.keys() != records[0].keys():
            raise InputError(f"objects 1 and {number} have different keys; every entry must be written out")
    return list(records[0])
