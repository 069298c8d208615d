"""MATLAB's binary .mat files, versions 4 to 7.

scipy's reader unpacks and allocates whatever a file announces, can crash on a damaged one, and rounds
complex 64-bit integers, so the numeric part of the format is read here.
"""

import struct
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from math import prod
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from .objects import from_parts, from_sparse
from .reading import CHUNK, Grid, Reading, quote

_HEADER_BYTES = 128
_BYTE_ORDERS = {b"IM": "<", b"MI": ">"}
_MATRIX, _COMPRESSED = 14, 15
_ELEMENT_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_SPARSE_CLASS, _NUMERIC_CLASSES, _OPAQUE_CLASS = 5, range(6, 16), 17
_COMPLEX_FLAG, _LOGICAL_FLAG = 0x800, 0x200
_VERSION_4_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")

Element = tuple[int, memoryview]
"""A type code and the bytes that it describes."""


class _Variable(NamedTuple):
    name: str
    shape: tuple[int, ...]
    read: Callable[[], Grid] | None
    """None unless the variable is numeric."""
    is_sparse: bool = False


def is_mat(data: bytes) -> bool:
    return _is_version_5(data) or _version_4_order(data) is not None or data.startswith(b"\x89HDF")


def read_mat(data: bytes, reading: Reading) -> Grid:
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError("HDF5 files are not read; save the matrix as .npy, or in MATLAB with -v7, not -v7.3")
    try:
        listed = list((_version_5 if _is_version_5(data) else _version_4)(data, reading))
        variables = {variable.name: variable for variable in listed}
        if len(variables) < len(listed):
            raise InputError("the file has two variables of the same name")
        name, shape, read, is_sparse = variables[reading.choose({v.name: v.shape for v in listed})]
        if read is None:
            raise InputError(f"the variable {quote(name)} is not a numeric array that certeig reads")
        reading.require_shape(shape, is_sparse)
        return read()
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, OverflowError, struct.error, zlib.error):
        raise InputError("the .mat file is damaged or cut short") from None


def _is_version_5(data: bytes) -> bool:
    return data[124:_HEADER_BYTES] in (b"\x00\x01IM", b"\x01\x00MI", b"\x00\x02IM")


def _version_5(data: bytes, reading: Reading) -> Iterator[_Variable]:
    order = _BYTE_ORDERS[data[126:_HEADER_BYTES]]
    unpacked = 0
    contents: Callable[[], memoryview]
    for code, body in _elements(memoryview(data)[_HEADER_BYTES:], order):
        if code == _COMPRESSED:
            code, size = struct.unpack(order + "II", zlib.decompressobj().decompress(body[:CHUNK], 8))
            unpacked += size
            reading.require_bytes(unpacked)
            head = memoryview(zlib.decompressobj().decompress(body[:CHUNK], 4096))[8:]
            contents = partial(_inflate, body, size)
        else:
            head, contents = body, body.toreadonly
        if code != _MATRIX:
            raise ValueError
        elements = _elements(head, order)
        flags = int(_numbers(_next(elements), order)[0])
        kind = flags & 0xFF
        shape = () if kind == _OPAQUE_CLASS else tuple(map(int, _numbers(_next(elements), order)))
        name = bytes(_next(elements)[1]).decode("latin-1")
        if min(shape, default=0) < 0:
            raise ValueError
        if kind == _SPARSE_CLASS or kind in _NUMERIC_CLASSES:
            if name:  # A nameless array holds MATLAB's own records.
                read = partial(_numeric, contents, order, flags, shape, reading)
                yield _Variable(name, shape, read, kind == _SPARSE_CLASS)
        else:
            yield _Variable(name, shape, None)


def _inflate(body: memoryview, size: int) -> memoryview:
    stream = zlib.decompressobj()
    data = stream.decompress(body, size + 16)
    if not stream.eof:
        raise ValueError
    return memoryview(data)[8:]


def _elements(data: memoryview, order: str) -> Iterator[Element]:
    position = 0
    while position < len(data):
        code, size = struct.unpack_from(order + "II", data, position)
        if code >> 16:  # Up to four bytes share the tag's eight.
            code, size, start, end = code & 0xFFFF, code >> 16, position + 4, position + 8
        else:
            start = position + 8
            end = start + size + (0 if code == _COMPRESSED else -size % 8)
        if start + size > min(end, len(data)):
            raise ValueError
        yield code, data[start : start + size]
        position = end


def _next(elements: Iterator[Element]) -> Element:
    for element in elements:
        return element
    raise ValueError


def _numbers(element: Element, order: str) -> np.ndarray:
    return np.frombuffer(element[1], order + _ELEMENT_TYPES[element[0]])


def _numeric(
    contents: Callable[[], memoryview], order: str, flags: int, shape: tuple[int, ...], reading: Reading
) -> Grid:
    is_sparse = flags & 0xFF == _SPARSE_CLASS
    elements = list(_elements(contents(), order))[3:]
    if len(elements) != 2 * is_sparse + 1 + bool(flags & _COMPLEX_FLAG):
        raise ValueError
    if not is_sparse:
        return from_parts([_numbers(part, order).reshape(shape, order="F") for part in elements], reading)
    rows, starts = (_numbers(part, order).astype(np.int64, casting="same_kind") for part in elements[:2])
    count = starts[-1]
    if len(starts) != shape[1] + 1 or starts[0] or count > len(rows) or (np.diff(starts) < 0).any():
        raise ValueError
    if flags & _LOGICAL_FLAG:  # MATLAB labels these bytes as doubles.
        values = np.frombuffer(elements[2][1], "u1")[:count] != 0
        if len(elements[2][1]) >= 8 * count:
            values = _numbers(elements[2], order)[:count] != 0
    else:
        parts = [_numbers(part, order)[:count] for part in elements[2:]]
        values = parts[0].astype(parts[0].dtype.newbyteorder("=") if len(parts) == 1 else complex)
        if len(parts) == 2:
            values.imag = parts[1]
    from scipy import sparse

    columns = np.repeat(np.arange(shape[1]), np.diff(starts))
    return from_sparse(sparse.coo_array((values, (rows[:count], columns)), shape=shape), reading)


def _version_4_order(data: bytes) -> str | None:
    """Version 4 has no signature, but its first header has few possible values."""
    for machine, order in enumerate("<>" if len(data) > 20 else ""):
        code, _, _, imaginary, name_length = struct.unpack_from(order + "5I", data)
        if code // 100 == 10 * machine and imaginary < 2 and 0 < name_length < 256:
            return order
    return None


def _version_4(data: bytes, reading: Reading) -> Iterator[_Variable]:
    order, position = str(_version_4_order(data)), 0
    while position < len(data):
        code, rows, columns, imaginary, name_length = struct.unpack_from(order + "5I", data, position)
        dtype = np.dtype(order + _VERSION_4_TYPES[code // 10 % 10])
        start = position + 20 + name_length
        name = data[position + 20 : start].rstrip(b"\0").decode("latin-1")
        shape = (1 + bool(imaginary), columns, rows)
        parts = np.frombuffer(data, dtype, prod(shape), start).reshape(shape).transpose(0, 2, 1)
        position = start + parts.nbytes
        if code % 10 == 2:
            raise InputError("sparse matrices in version 4 .mat files are not read; save with -v7")
        yield _Variable(
            name, (rows, columns), None if code % 10 else partial(from_parts, list(parts), reading)
        )
