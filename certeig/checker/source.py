"""From a file or bytes to JSON values, within the limits."""

import gzip
import io
import json
import os
import zlib
from typing import IO

from .limits import Limits, Rejected
from .node import RepeatedKey

Source = str | os.PathLike[str] | bytes | dict[str, object]


def load(source: Source, limits: Limits) -> object:
    """The JSON value of a certificate. Raises OSError if a file cannot be read."""
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            limits.require("max_bytes", os.fstat(file.fileno()).st_size)
            source = _read(file, limits, keep=True)
    value = _parse(_unpack(source, limits), limits) if isinstance(source, bytes) else source
    _limit_nesting(value, limits)
    return value


def _read(stream: IO[bytes] | gzip.GzipFile, limits: Limits, *, keep: bool) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 20):
        size += len(chunk)
        limits.require("max_bytes", size)
        if keep:
            chunks.append(chunk)
    return b"".join(chunks)


def _unpack(data: bytes, limits: Limits) -> bytes:
    limits.require("max_bytes", len(data))
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        # Measure first, so that a small file cannot fill the memory on its way to being refused.
        _read(gzip.GzipFile(fileobj=io.BytesIO(data)), limits, keep=False)
        return _read(gzip.GzipFile(fileobj=io.BytesIO(data)), limits, keep=True)
    except (OSError, EOFError, zlib.error):
        raise Rejected("certificate: the gzip data is damaged or cut short") from None


def _parse(data: bytes, limits: Limits) -> object:
    limits.require("max_values", sum(map(data.count, b",[{")))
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


def _integer(text: str) -> int | None:
    """No field takes null, so an overlong integer is rejected at its place without being converted."""
    return int(text) if len(text) <= 20 else None


def _limit_nesting(value: object, limits: Limits) -> None:
    level, depth = [value], 0
    while containers := {id(item): item for item in level if isinstance(item, list | dict)}:
        depth += 1
        limits.require("max_nesting", depth)
        level = [
            x for item in containers.values() for x in (item.values() if isinstance(item, dict) else item)
        ]
