"""Reading a file: unpack it, decode it, and tell its format from its content."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from dataclasses import replace
from typing import BinaryIO

from ..errors import InputError, naming
from . import dput, harwell_boeing
from .archives import ZIP_MAGIC, read_zip
from .coordinates import LONGEST_LIST, SCIPY_HEADING, read_scipy_print
from .displays import without_comments
from .foreign import refuse_foreign
from .hdf5 import is_hdf5, read_hdf5
from .json_matrix import is_json, read_json
from .latex import is_latex, read_latex
from .literals import normalise
from .market import BANNER, read_market
from .matlab import is_mat, read_mat
from .numpy_files import NPY_MAGIC, read_npy
from .octave import is_octave, read_octave
from .plain import plain_lines
from .reading import CHUNK, UNPACK_OR_EXPORT, Grid, Reading
from .text import read_text

MEMORY_PER_CHARACTER = 20

# Markdown's fences and a terminal's colours come along when text is pasted.
_DECORATION = re.compile(r"^```\w* *$|\x1b\[[\d;]*m", re.MULTILINE)
_LEADING_COMMENTS = re.compile(r"(?:\s*(?:#|//).*)*")
_PLAIN_HEAD = re.compile(rb"(?:\xef\xbb\xbf)?((?:#[\t -~]*\r?\n)*)")
# The mark of UTF-32 begins with that of UTF-16, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_file(path: str | os.PathLike[str], reading: Reading) -> Grid:
    name = "standard input" if path == "-" else os.fsdecode(path)
    data = _contents(path, name, reading)
    notes: list[str] = []
    reading_this = replace(reading, notify=notes.append)
    with naming(name):
        grid = _read_bytes(data, reading_this)
    if reading_this.orient:
        notes.append("ignored orient: this file itself says which are the rows")
    for note in notes:
        reading.notify(f"{name}: {note}")
    return grid


def _contents(path: str | os.PathLike[str], name: str, reading: Reading) -> bytes:
    try:
        if path == "-":
            binary = getattr(sys.stdin, "buffer", None)
            return _read_all(binary or io.BytesIO(sys.stdin.read().encode() if sys.stdin else b""), reading)
        with open(path, "rb") as file:
            reading.require_bytes(os.fstat(file.fileno()).st_size)
            return _read_all(file, reading)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}") from None


def _read_all(file: BinaryIO, reading: Reading) -> bytes:
    data = io.BytesIO()
    while chunk := file.read(CHUNK):
        data.write(chunk)
        reading.require_bytes(data.tell())
    return data.getvalue()


def _read_bytes(data: bytes, reading: Reading) -> Grid:
    depth = 0
    while data.startswith(b"\x1f\x8b"):
        depth += 1
        reading.limits.require("max_nesting", depth, "the number of layers of gzip")
        data = _gunzip(data, reading)
    refuse_foreign(data)
    if data.startswith(ZIP_MAGIC):
        return read_zip(data, reading)
    if is_hdf5(data):
        return read_hdf5(data, reading)
    if is_mat(data):
        return read_mat(data, reading)
    if data.startswith(NPY_MAGIC):
        _refuse_variable(reading)
        return read_npy(io.BytesIO(data), reading)
    reading.limits.require("max_memory", MEMORY_PER_CHARACTER * len(data), "the memory for so much text")
    if (plain := _plain_table(data, reading)) is not None:
        return plain
    return _read_decoded(_decode(data, reading), reading)


def _read_decoded(text: str, reading: Reading) -> Grid:
    if is_json(uncommented := _LEADING_COMMENTS.sub(lambda match: "\n" * match[0].count("\n"), text, 1)):
        return read_json(uncommented, reading)
    if is_octave(text) and not BANNER.match(text):
        return read_octave(text, reading)
    _refuse_variable(reading)
    if BANNER.search(text):
        return read_market(text, reading)
    if "stored elements" in text and (heading := SCIPY_HEADING.match(text, len(text) - len(text.lstrip()))):
        return read_scipy_print(text, heading, reading)
    if header := harwell_boeing.HEADER.match(text):
        return harwell_boeing.read_harwell_boeing(text, header, reading)
    if start := dput.START.match(uncommented):
        return dput.read_dput(uncommented[start.end() :], reading)
    if is_latex(text):
        return read_latex(text, reading)
    return read_text(text, reading)


def _plain_table(data: bytes, reading: Reading) -> Grid | None:
    """A square of decimals under comments, as `numpy.savetxt` writes it, if it has no second reading."""
    head = _PLAIN_HEAD.match(data)
    assert head is not None
    start, comments = head.end(), head[1].decode().replace("\r", "")
    if reading.header or reading.row_labels or reading.decimal == "," or reading.variable is not None:
        return None
    if without_comments(comments).strip() or is_octave(comments):
        return None
    delimiter = next((mark for mark in (b",", b"\t") if data.find(mark, start) >= 0), b"")
    if delimiter == b"," and data.find(b" ", start) >= 0 and data.find(b" ,", start) >= 0:
        return None  # 1 ,5 may be 1 and a half.
    table = plain_lines(data, reading, delimiter, start)
    if table is None or not table.sizes.shape[0] == table.sizes.shape[1] > LONGEST_LIST:
        return None
    reading.require_shape(table.sizes.shape)
    return table.listing(table.sizes.shape)


def _refuse_variable(reading: Reading) -> None:
    if reading.variable is not None:
        raise InputError("a variable was asked for, but this format has no named variables")


def _gunzip(data: bytes, reading: Reading) -> bytes:
    """Measure first and keep nothing, so that a small file cannot fill the memory."""
    try:
        with gzip.open(io.BytesIO(data)) as file:
            while file.read(CHUNK):
                reading.require_bytes(file.tell())
            file.seek(0)
            return file.read()
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged or cut short ({error})") from None


def _decode(data: bytes, reading: Reading) -> str:
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"the {encoding.upper()} text is damaged at byte {error.start}") from None
        # Digits are the same in every legacy code page, so a wrong guess can garble only labels.
        text = data.decode("cp1252", errors="replace")
    text = normalise(text).rstrip("\x1a").replace("\r\n", "\n")
    for line_break in "\r\f\x85\u2028\u2029":
        text = text.replace(line_break, "\n")
    if "```" in text or "\x1b" in text:
        text = _DECORATION.sub("", text)
    if re.search("[\x00-\x08\x0b\x0e-\x1f]", text):
        raise InputError(
            f"this is neither text nor a .npy, .npz, .mat, .h5, .xlsx or .gz file; {UNPACK_OR_EXPORT}"
        )
    # A few characters with a long exponent become a long integer.
    exponents = (int(match[1]) for match in re.finditer(r"[eEdDqQpP^][+-]?0*([1-9]\d{3,8})", text))
    digits = sum(min(exponent, reading.limits.max_exponent) for exponent in exponents)
    reading.limits.require("max_memory", digits // 2, "the memory for entries with such exponents")
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if len(head) > 1 and len(data) % 2 == 0:
        for high_bytes, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
            if 2 * high_bytes.count(0) > len(high_bytes):
                return encoding
    return "utf-8"
