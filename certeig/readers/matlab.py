"""MATLAB's binary .mat files, versions 4 to 7.

scipy's reader unpacks and allocates whatever a file announces, can crash on a damaged one, and rounds
complex 64-bit integers, so the numeric part of the format is read here.
"""

import struct
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from math import prod

import numpy as np

from ..errors import InputError
from .objects import EXACT_INTEGERS, from_compressed_columns, from_parts, from_triplets
from .reading import CHUNK, Grid, Reading
from .variables import Variable, read_chosen, unreadable

_HEADER_BYTES = 128
_BYTE_ORDERS = {b"IM": "<", b"MI": ">"}
_MATRIX, _COMPRESSED = 14, 15
_ELEMENT_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_STRUCT_CLASS, _SPARSE_CLASS, _NUMERIC_CLASSES, _OPAQUE_CLASS = 2, 5, range(6, 16), 17
_COMPLEX_FLAG, _LOGICAL_FLAG = 0x800, 0x200
_VERSION_4_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_VERSION_4_FULL, _VERSION_4_SPARSE = 0, 2
_DAMAGE = (ValueError, LookupError, TypeError, OverflowError, RecursionError, struct.error, zlib.error)

Element = tuple[int, memoryview]
"""A type code and the bytes that it describes."""


def is_mat(data: bytes) -> bool:
    return _is_version_5(data) or _version_4_order(data) is not None


def read_mat(data: bytes, reading: Reading) -> Grid:
    try:
        return read_chosen((_version_5 if _is_version_5(data) else _version_4)(data, reading), reading)
    except InputError:
        raise
    except _DAMAGE:
        raise InputError("the .mat file is damaged or cut short") from None


def _is_version_5(data: bytes) -> bool:
    return data[124:_HEADER_BYTES] in (b"\x00\x01IM", b"\x01\x00MI")


def _version_5(data: bytes, reading: Reading) -> Iterator[Variable]:
    order = _BYTE_ORDERS[data[126:_HEADER_BYTES]]
    unpacked = 0

    def inflate(body: memoryview, size: int) -> memoryview:
        nonlocal unpacked
        reading.require_bytes(unpacked + size)
        unpacked += size
        return _inflate(body, size)

    contents: Callable[[], memoryview]
    for code, body in _elements(memoryview(data)[_HEADER_BYTES:], order):
        if code == _COMPRESSED:
            code, size = struct.unpack(order + "II", zlib.decompressobj().decompress(body[:CHUNK], 8))
            head = memoryview(zlib.decompressobj().decompress(body[:CHUNK], 4096))[8:]
            contents = partial(inflate, body, size)
        else:
            head, contents = body, body.toreadonly
        if code != _MATRIX:
            raise ValueError
        yield from _variables(head, contents, order, [], reading)


def _variables(
    head: memoryview, contents: Callable[[], memoryview], order: str, path: list[str], reading: Reading
) -> list[Variable]:
    """An array, or the fields of a struct. A field has no name of its own, but a `path` to it."""
    elements = _elements(head, order)
    flags = int(_numbers(_next(elements), order)[0])
    kind = flags & 0xFF
    shape = () if kind == _OPAQUE_CLASS else tuple(map(int, _numbers(_next(elements), order)))
    path = path or [bytes(_next(elements)[1]).decode("latin-1")]
    name = ".".join(path)
    if min(shape, default=0) < 0:
        raise ValueError
    if not name:  # A nameless array holds MATLAB's own records.
        return []
    if kind == _SPARSE_CLASS or kind in _NUMERIC_CLASSES:
        read = partial(_numeric, contents, order, flags, shape, reading)
        return [Variable(name, shape, read, kind == _SPARSE_CLASS, is_field=len(path) > 1)]
    if kind != _STRUCT_CLASS or shape != (1, 1):
        return [unreadable(name)]
    try:
        reading.limits.require("max_nesting", len(path), "the depth of the struct")
        return list(_fields(contents(), order, path, reading))
    except _DAMAGE as error:
        cause = error if isinstance(error, InputError) else "it is damaged"
        return [unreadable(name, f"cannot be opened: {cause}")]


def _fields(data: memoryview, order: str, path: list[str], reading: Reading) -> Iterator[Variable]:
    _, _, _, name_length, (_, names), *fields = _elements(data, order)
    step = int(_numbers(name_length, order)[0])
    for start, (code, body) in zip(range(0, len(names), step), fields, strict=True):
        name = bytes(names[start : start + step]).partition(b"\0")[0].decode("latin-1")
        if code != _MATRIX:
            raise ValueError
        if body:  # An empty field may have no header.
            yield from _variables(body, body.toreadonly, order, [*path, name], reading)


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
    rows, starts = (_numbers(part, order) for part in elements[:2])
    if flags & _LOGICAL_FLAG:  # MATLAB labels these bytes as doubles.
        are_bytes = len(elements[2][1]) < 8 * int(starts[-1])
        parts = [(np.frombuffer(elements[2][1], "u1") if are_bytes else _numbers(elements[2], order)) != 0]
    else:
        parts = [_numbers(part, order) for part in elements[2:]]
    return from_compressed_columns(shape, starts, rows, parts, reading)


def _version_4_order(data: bytes) -> str | None:
    """Version 4 has no signature, but its first header has few possible values."""
    for machine, order in enumerate("<>" if len(data) > 20 else ""):
        code, _, _, imaginary, name_length = struct.unpack_from(order + "5I", data)
        if code // 100 == 10 * machine and imaginary < 2 and 0 < name_length < 256:
            return order
    return None


def _version_4(data: bytes, reading: Reading) -> Iterator[Variable]:
    order, position = str(_version_4_order(data)), 0
    while position < len(data):
        code, rows, columns, imaginary, name_length = struct.unpack_from(order + "5I", data, position)
        dtype = np.dtype(order + _VERSION_4_TYPES[code // 10 % 10])
        start = position + 20 + name_length
        name = data[position + 20 : start].rstrip(b"\0").decode("latin-1")
        shape = (1 + bool(imaginary), columns, rows)
        parts = np.frombuffer(data, dtype, prod(shape), start).reshape(shape).transpose(0, 2, 1)
        position = start + parts.nbytes
        if code % 10 == _VERSION_4_FULL:
            yield Variable(name, (rows, columns), partial(from_parts, list(parts), reading))
        elif code % 10 == _VERSION_4_SPARSE and not imaginary and columns in (3, 4):
            yield _sparse_version_4(name, parts[0], reading)
        else:
            yield unreadable(name)


def _sparse_version_4(name: str, table: np.ndarray, reading: Reading) -> Variable:
    """Each row is i, j, the real part and perhaps the imaginary part. The last row states the shape."""
    places = table[:, :2].astype(float)
    if not ((places >= 0) & (places <= EXACT_INTEGERS) & (places == np.floor(places))).all():
        raise ValueError
    if table[-1, 2:].any():
        raise ValueError
    shape = tuple(map(int, places[-1]))
    rows, columns = places[:-1].T.astype(np.int64) - 1
    read = partial(from_triplets, shape, rows, columns, list(table[:-1, 2:].T), reading)
    return Variable(name, shape, read, is_sparse=True)
