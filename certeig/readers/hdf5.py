"""HDF5 files: plain datasets, MATLAB's -v7.3 and Octave's -hdf5. The last two hold each matrix transposed."""

import io
import re
from collections.abc import Iterator
from functools import partial
from math import prod
from typing import Any

import numpy as np

from ..errors import CerteigError, InputError
from .objects import from_compressed_columns, from_parts
from .octave import NUMERIC_TYPE
from .reading import Grid, Reading, quote
from .variables import Variable, optional_library, read_chosen, unreadable

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_MATLAB_HEADER_END = (b"\x00\x02IM", b"\x02\x00MI")
_MATLAB_NUMERIC = re.compile(r"double|single|logical|u?int\d+")
_MATLAB_RECORDS = ("#refs#", "#subsystem#")
_PART_NAMES = (("real", "imag"), ("re", "im"), ("r", "i"))
_CHANGES_THE_ENTRIES = re.compile(r"scale|scaling|offset|factor|multiplier|transpose", re.IGNORECASE)
_MARKS_A_GAP = ("_FillValue", "missing_value")


def is_hdf5(data: bytes) -> bool:
    return data.startswith(_SIGNATURE) or data[124:128] in _MATLAB_HEADER_END


def read_hdf5(data: bytes, reading: Reading) -> Grid:
    h5py = optional_library("h5py", "HDF5 and MATLAB -v7.3 files")
    try:
        with h5py.File(io.BytesIO(data), "r") as file:
            return read_chosen(_members(file, "", 1, set(), reading), reading)
    except CerteigError:
        raise
    except Exception as error:  # h5py raises many kinds.
        raise InputError(f"the HDF5 file is damaged or cut short, or needs a plug-in ({error})") from None


def _child(group: Any, key: str) -> Any:
    """None for a link, which may lead to another file."""
    import h5py

    return group[key] if isinstance(group.get(key, getlink=True), h5py.HardLink) else None


def _members(group: Any, prefix: str, depth: int, seen: set[Any], reading: Reading) -> Iterator[Variable]:
    """The variables in a group and below it. Groups can form cycles, so each is entered once."""
    seen.add(group.id)
    for key in group:
        if key in _MATLAB_RECORDS:
            continue
        name, node = prefix + key, _child(group, key)
        try:
            found = (
                unreadable(name, "is a link; name its target") if node is None else _node(name, node, reading)
            )
        except (TypeError, ValueError, LookupError, AttributeError, OSError) as error:
            found = unreadable(name, f"cannot be opened: {error}")
        if isinstance(found, Variable):
            yield found._replace(is_field=prefix.endswith("."))
        elif depth > reading.limits.max_nesting:
            yield unreadable(name, "is nested too deeply; raise --max-nesting or Limits(max_nesting=...)")
        elif found[0].id not in seen:
            yield from _members(found[0], name + found[1], depth + 1, seen, reading)


def _node(name: str, node: Any, reading: Reading) -> Variable | tuple[Any, str]:
    """A variable, or else a group to enter and the mark that joins the names in it."""
    if "MATLAB_class" in node.attrs:
        return _matlab(name, node, reading)
    if "OCTAVE_NEW_FORMAT" in node.attrs:
        return _octave(name, node, reading)
    if "pandas_type" in node.attrs:
        return unreadable(name, "is in pandas' own layout; pass certeig the frame from pandas.read_hdf")
    if hasattr(node, "keys"):
        return node, "/"
    if not _holds_numbers(node):
        return unreadable(name)
    shape = node.shape[::-1] if reading.orient == "columns" else node.shape
    return Variable(name, shape, partial(_plain, node, reading))


def _matlab(name: str, node: Any, reading: Reading) -> Variable | tuple[Any, str]:
    kind = _text(node.attrs["MATLAB_class"])
    if kind == "struct" and hasattr(node, "keys"):
        return node, "."
    if not _MATLAB_NUMERIC.fullmatch(kind) or node.attrs.get("MATLAB_empty"):
        return unreadable(name)
    if "MATLAB_sparse" in node.attrs:
        shape = np.asarray(node.attrs["MATLAB_sparse"]).item(), _child(node, "jc").size - 1
        return Variable(name, shape, partial(_sparse, node, ("jc", "ir"), shape, reading), is_sparse=True)
    return _transposed(name, node, reading)


def _octave(name: str, node: Any, reading: Reading) -> Variable | tuple[Any, str]:
    kind, value = _text(_scalar(node, "type", reading)), _child(node, "value")
    if kind == "scalar struct":
        return value, "."
    if not NUMERIC_TYPE.fullmatch(kind) or "OCTAVE_EMPTY_MATRIX" in node.attrs:
        return unreadable(name)
    if "sparse" in kind:
        shape = _scalar(value, "nr", reading), _scalar(value, "nc", reading)
        return Variable(
            name, shape, partial(_sparse, value, ("cidx", "ridx"), shape, reading), is_sparse=True
        )
    return _transposed(name, value, reading)


def _text(value: Any) -> str:
    return value.decode("latin-1") if isinstance(value, bytes) else str(value)


def _scalar(group: Any, key: str, reading: Reading) -> Any:
    return _array(_child(group, key), reading).item()


def _holds_numbers(node: Any) -> bool:
    if getattr(node, "shape", None) is None:
        return False
    if node.dtype.names:
        return node.dtype.names in _PART_NAMES and all(node.dtype[k].kind in "iuf" for k in range(2))
    return node.dtype.kind in "biufc" and "enum" not in (node.dtype.metadata or {})


def _transposed(name: str, dataset: Any, reading: Reading) -> Variable:
    if not _holds_numbers(dataset):
        return unreadable(name)
    return Variable(
        name, dataset.shape[::-1], lambda: from_parts(_parts(_array(dataset, reading).T), reading)
    )


def _plain(dataset: Any, reading: Reading) -> Grid:
    array = _array(dataset, reading)
    for key in dataset.attrs:
        if _CHANGES_THE_ENTRIES.search(key) or (
            key in _MARKS_A_GAP and np.isin(dataset.attrs[key], array).any()
        ):
            raise InputError(
                f"the attribute {quote(key)} may change the entries; pass certeig the array as it is meant"
            )
    orient = reading.take_orient()
    if orient is None and not np.array_equal(array, array.T):
        reading.notify(
            "read the dataset row by row, as h5py and C write it; if MATLAB, Julia, R or Fortran wrote it, "
            "that is the transpose: give --orient columns or orient='columns'"
        )
    return from_parts(_parts(array.T if orient == "columns" else array), reading)


def _sparse(group: Any, keys: tuple[str, str], shape: tuple[int, int], reading: Reading) -> Grid:
    starts = _array(_child(group, keys[0]), reading).ravel()
    if not starts.any():  # MATLAB then leaves out the other two arrays.
        return from_compressed_columns(shape, starts, starts[:0], [np.zeros(0)], reading)
    rows, values = (_array(_child(group, key), reading).ravel() for key in (keys[1], "data"))
    return from_compressed_columns(shape, starts, rows, _parts(values), reading)


def _array(dataset: Any, reading: Reading) -> np.ndarray:
    """A small file can announce a huge dataset, or a huge chunk of one."""
    if dataset.external or dataset.is_virtual:
        raise InputError(f"the numbers of {quote(dataset.name)} are in other files; save them in this one")
    reading.require_bytes(max(dataset.size, prod(dataset.chunks or ())) * dataset.dtype.itemsize)
    if dataset.size and not dataset.id.get_storage_size():
        raise InputError(f"the dataset {quote(dataset.name)} was created, but never written")
    return np.asarray(dataset[()])


def _parts(array: np.ndarray) -> list[np.ndarray]:
    if array.dtype.names is None:
        return [array]
    if array.dtype.names not in _PART_NAMES:
        raise ValueError("unknown fields")
    return [array[name] for name in array.dtype.names]
