"""From a file or bytes to JSON values, within the limits."""

import gzip
import io
import json
import os
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import IO

from .limits import ENTRY, Meter, Rejected
from .node import RepeatedKey

Source = str | os.PathLike[str] | bytes | dict[str, object]

_CHUNK = 2**20
_USUAL_PACKING = 8
"""Data that unpacks to more than this many times its size is measured before it is kept."""
_BYTES_FOR_A_VALUE = 400


def load(source: Source, meter: Meter) -> object:
    """The JSON value of a certificate. Raises OSError if a file cannot be read."""
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            _admit(os.fstat(file.fileno()).st_size, meter)
            source = b"".join(_chunks(file, meter))
    value = _parse(_unpack(source, meter), meter) if isinstance(source, bytes) else source
    _measure(value, meter)
    return value


def _admit(size: int, meter: Meter, values: int = 0, copies: int = 4) -> None:
    """The file, its text, the strings in that and their canonical spelling are each a copy."""
    meter.limits.require("max_bytes", size)
    meter.limits.require("max_memory", copies * size + _BYTES_FOR_A_VALUE * values)


def _chunks(stream: IO[bytes] | gzip.GzipFile, meter: Meter) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        _admit(size, meter)
        meter.charge(8 * len(chunk))
        yield chunk


def _unpack(data: bytes, meter: Meter) -> bytes:
    _admit(len(data), meter)
    if not data.startswith(b"\x1f\x8b"):
        return data
    meter.charge(ENTRY * len(data))
    try:
        chunks = _chunks(gzip.GzipFile(fileobj=io.BytesIO(data)), meter)
        first = list(islice(chunks, _USUAL_PACKING * len(data) // _CHUNK + 1))
        # So that a small file cannot fill the memory on its way to being refused.
        is_all = not sum(map(len, chunks))
        return b"".join(first if is_all else _chunks(gzip.GzipFile(fileobj=io.BytesIO(data)), meter))
    except (OSError, EOFError, zlib.error):
        raise Rejected("certificate: the gzip data is damaged or cut short") from None


def _parse(data: bytes, meter: Meter) -> object:
    values = len(data) - len(data.translate(None, b",[{"))
    meter.limits.require("max_values", values)
    # One wide character makes a whole string four times as large.
    _admit(len(data), meter, values, copies=4 if data.isascii() and b"\\" not in data else 12)
    meter.charge(4 * len(data) + ENTRY**2 * values)
    try:
        return json.loads(data.decode("utf-8-sig"), object_pairs_hook=_object, parse_int=_integer)
    except UnicodeDecodeError as error:
        raise Rejected(f"certificate: byte {error.start} is not UTF-8") from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise Rejected(f"certificate: the JSON is malformed or cut short at {where}") from None
    except RecursionError:
        raise Rejected("certificate: the JSON nesting is too deep to parse") from None


def _object(pairs: list[tuple[str, object]]) -> object:
    members = dict(pairs)
    return members if len(members) == len(pairs) else RepeatedKey()


def _integer(text: str) -> object:
    """An overlong integer becomes a value that no field takes, and is rejected at its place."""
    return int(text) if len(text) <= 20 else object()


def _measure(value: object, meter: Meter) -> None:
    """Limit the nesting, and count the memory of the parsed certificate."""
    level, depth = [value], 0
    while containers := {id(item): item for item in level if isinstance(item, list | dict)}:
        depth += 1
        meter.limits.require("max_nesting", depth)
        level = [
            x for item in containers.values() for x in (item.values() if isinstance(item, dict) else item)
        ]
        meter.certificate_bytes += sum(
            _BYTES_FOR_A_VALUE + (4 * len(x) if isinstance(x, str) else 0) for x in level
        )
