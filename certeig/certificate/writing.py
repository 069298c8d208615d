"""Writing certificates in the format of docs/certificate.md."""

import json
import os
import zlib
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ..arith.dyadic import Dyadic
from ..arith.limbs import BITS
from ..arith.matrix import Entry, Matrix, any_symbolic
from ..atomic import write_atomically
from ..guard import Guarded
from .rows import LEAST_WRITTEN_EXPONENT, double_rows, limb_rows, scattered_rows

Json = dict[str, Any]

VERSION = 1

_GZIP = 16 + zlib.MAX_WBITS
_SAMPLE = 2**14


class Certificate(Guarded):
    """Claims about a matrix, with the witnesses from which `check` proves them again.

    Every result has one, which is built when it is first used. Save it to keep a result: later releases
    will read it. A pickle is only for passing a result between processes.

    Examples
    --------
    >>> import certeig
    >>> certificate = certeig.eig([[1, 2], [3, 4]]).certificate
    >>> [claim["type"] for claim in certificate.to_dict()["claims"]]
    ['spectrum']
    """

    def __init__(self, build: Callable[[], Json]) -> None:
        self._build = build

    @cached_property
    def _document(self) -> Json:
        return self._build()

    def to_dict(self) -> Json:
        """A copy of the JSON document."""
        return _copied(self._document)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate atomically, compressed if the name ends in `.gz`."""
        data = (json.dumps(self._document, separators=(",", ":")) + "\n").encode()
        write_atomically(path, _packed(data) if os.fspath(path).lower().endswith(".gz") else data)

    def __getstate__(self) -> Json:
        return {"_document": self._document}

    def __repr__(self) -> str:
        return "<certeig.Certificate>"


def _copied(value: Any) -> Any:
    """New containers around the same strings, which are nearly all of a certificate."""
    if isinstance(value, dict):
        return {key: _copied(item) for key, item in value.items()}
    return list(map(_copied, value)) if isinstance(value, list | tuple) else value


def _packed(data: bytes) -> bytes:
    """gzip. Searching for repeats is slow, and gains nothing on random digits, so a sample decides."""

    def pack(text: bytes, strategy: int) -> bytes:
        packer = zlib.compressobj(1, wbits=_GZIP, strategy=strategy)
        return packer.compress(text) + packer.flush()

    sample = b"".join(data[at : at + _SAMPLE] for at in range(0, len(data), 64 * _SAMPLE))
    return pack(data, min((zlib.Z_HUFFMAN_ONLY, zlib.Z_DEFAULT_STRATEGY), key=lambda s: len(pack(sample, s))))


def document(A: Matrix, B: Matrix | None, claims: list[Json], witnesses: list[Json]) -> Json:
    return {
        "format": "certeig-certificate",
        "version": VERSION,
        "matrix": matrix_section(A, B),
        "claims": claims,
        "witnesses": witnesses,
    }


def matrix_section(A: Matrix, B: Matrix | None) -> Json:
    section: Json = {"A": input_matrix(A)} | ({"kind": "rectangular"} if A.shape != (A.n, A.n) else {})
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
    if above < LEAST_WRITTEN_EXPONENT:
        above = 0
    text = f"{numerator >> above:x}"
    if denominator >> below != 1:
        text += f"/{denominator >> below:x}"
    return f"{text}p{above - below}" if above or below else text


def input_matrix(matrix: Matrix) -> Json:
    (height, n), box = matrix.shape, matrix.box
    encoded: Json = {"n": n} | ({"rows": height} if height != n else {})
    midpoint, margin = box.midpoint().doubles, box.margin[2:]
    if midpoint is not None and (not any(margin) if box.radii else not box.has_own_radii):
        arrays = zip(Entry._fields, (midpoint.real, midpoint.imag, *box.radii), strict=False)
        encoded |= {key: double_rows(array) for key, array in arrays if key == "re" or array.any()}
        radii = zip(Entry._fields[2:], margin, strict=True)
        encoded |= {key: [" ".join([number(radius)] * n)] * height for key, radius in radii if radius}
    else:
        for index, key in enumerate(Entry._fields):
            words = {i * n + j: number(entry[index]) for (i, j), entry in box.entries.items() if entry[index]}
            if words or key == "re":
                encoded[key] = scattered_rows((height, n), words.items())
    return encoded | ({"norm": number(matrix.norm)} if matrix.norm else {})


def dyadic_matrix(matrix: Dyadic) -> Json:
    limbs = matrix.limbs
    parts = {"re": limbs.real} | ({"im": limbs.imag} if matrix.is_complex and limbs.imag.any() else {})
    # The lowest limb is zero only in a zero matrix.
    union = np.bitwise_or.reduce(
        [np.bitwise_or.reduce(part[0].astype(np.int32), None) for part in parts.values()]
    )
    common = _trailing_zeros(int(union) or 1)
    return {"exponent": BITS * matrix.low + common} | {
        key: limb_rows(part, common) for key, part in parts.items()
    }


def _trailing_zeros(value: int) -> int:
    return (value & -value).bit_length() - 1
