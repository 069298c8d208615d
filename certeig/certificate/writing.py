"""Writing certificates in the format of docs/certificate.md."""

import gzip
import json
import os
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, reduce
from operator import or_
from typing import Any

import numpy as np

from ..arith.dyadic import Dyadic
from ..arith.matrix import Entry, Matrix, any_symbolic
from ..atomic import write_atomically

Json = dict[str, Any]

VERSION = 1


class Certificate:
    """Claims about a matrix with their witnesses. It is built when first used."""

    def __init__(self, build: Callable[[], Json]) -> None:
        self._build = build

    @cached_property
    def _text(self) -> str:
        return json.dumps(self._build(), separators=(",", ":"))

    def to_dict(self) -> Json:
        """A copy of the JSON document."""
        return json.loads(self._text)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate atomically, compressed if the name ends in `.gz`."""
        data = self._text.encode() + b"\n"
        if os.fspath(path).lower().endswith(".gz"):
            data = gzip.compress(data, compresslevel=1, mtime=0)  # Digits gain little from higher levels.
        write_atomically(path, data)

    def __getstate__(self) -> Json:
        return {"_text": self._text}

    def __repr__(self) -> str:
        return "<certeig.Certificate>"


def document(A: Matrix, B: Matrix | None, claims: list[Json], witnesses: list[Json]) -> Json:
    return {
        "format": "certeig-certificate",
        "version": VERSION,
        "matrix": matrix_section(A, B),
        "claims": claims,
        "witnesses": witnesses,
    }


def matrix_section(A: Matrix, B: Matrix | None) -> Json:
    section: Json = {"A": input_matrix(A)}
    if B is not None:
        section["B"] = input_matrix(B)
    if any_symbolic(A, B):
        section["symbolic"] = True
    return section


def number(value: Fraction | float) -> str:
    numerator, denominator = value.as_integer_ratio()
    if not numerator:
        return "0"
    above, below = _trailing_zeros(numerator), _trailing_zeros(denominator)
    if above < 16:
        above = 0
    text = f"{numerator >> above:x}"
    if denominator >> below != 1:
        text += f"/{denominator >> below:x}"
    return f"{text}p{above - below}" if above or below else text


def input_matrix(matrix: Matrix) -> Json:
    n = matrix.n
    encoded: Json = {"n": n}
    if matrix.doubles is not None:
        encoded["re"] = _double_rows(matrix.doubles.real)
        if not matrix.is_real:
            encoded["im"] = _double_rows(matrix.doubles.imag)
        return encoded
    for index, key in enumerate(Entry._fields):
        parts = {position: entry[index] for position, entry in matrix.entries.items() if entry[index]}
        if parts or key == "re":
            rows = [["0"] * n for _ in range(n)]
            for (i, j), part in parts.items():
                rows[i][j] = number(part)
            encoded[key] = [" ".join(row) for row in rows]
    return encoded


def dyadic_matrix(matrix: Dyadic) -> Json:
    re, im, exponent = matrix.to_integers()
    common = _trailing_zeros(reduce(or_, re + (im or []), 0) or 1)
    rows, width = matrix.shape
    encoded: Json = {"exponent": exponent + common}
    for key, values in (("re", re), ("im", im)):
        if values is not None:
            words = [f"{value >> common:x}" for value in values]
            encoded[key] = [" ".join(words[row * width : (row + 1) * width]) for row in range(rows)]
    return encoded


def _double_rows(array: np.ndarray) -> list[str]:
    return [" ".join([number(x) if x else "0" for x in row]) for row in array.tolist()]


def _trailing_zeros(value: int) -> int:
    return (value & -value).bit_length() - 1
