"""Matrix Market files, with decimals read exactly."""

import re
from collections.abc import Iterator

import numpy as np

from ..arith.balls import ZERO
from ..arith.listing import Listing
from ..arith.matrix import Entry
from ..arith.rationals import Rationals
from ..errors import InputError, naming
from .literals import parse_entry
from .plain import Decimals, plain_lines
from .reading import Cells, Grid, Reading, Value, numbered_lines, quote, whole_number

# Loose on purpose: read as a plain table, a file with a damaged banner could pass for a 3×3 matrix.
BANNER = re.compile(
    r"^[ \t]*(?:%+(?!%) ?|(?=MatrixMarket))(?:MatrixMarket|\S*(?= +matrix +(?:coordinate|array)\b))",
    re.IGNORECASE | re.MULTILINE,
)

_NUMBERS_PER_ENTRY = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}
# The factors that take the real and imaginary parts of an entry to those of its mirror image.
_MIRRORS = {"general": None, "symmetric": (1, 1), "skew-symmetric": (-1, -1), "hermitian": (1, -1)}


def read_market(text: str, reading: Reading) -> Grid:
    lines = numbered_lines(text)
    for number, line in lines:
        if BANNER.match(line):
            break
        reading.notify(f"skipped line {number}, before the banner: {quote(line)}")
    layout, field, symmetry = _banner(line)
    records = ((number, words) for number, line in lines if (words := line.partition("%")[0].split(None, 9)))
    size_line = next(records, None)
    if size_line is None:
        raise InputError("the line with the size of the matrix is missing")
    coordinate = layout == "coordinate"
    number, words = size_line
    if len(words) != 2 + coordinate:
        raise InputError(
            f"line {number}: the size takes {2 + coordinate} numbers, not {quote(' '.join(words))}"
        )
    rows, columns, *announced = (whole_number(word, f"line {number}: each size") for word in words)
    reading.require_shape((rows, columns), is_sparse=coordinate)
    if symmetry != "general" and rows != columns:
        raise InputError(f"a {symmetry} matrix must be square, not {rows}×{columns}")
    count = announced[0] if coordinate else _stored_count(rows, columns, symmetry)

    width = 2 * coordinate + _NUMBERS_PER_ENTRY[field]
    table = plain_lines("".join(text.split("\n", number)[number:]).encode(), reading)
    complete = table is not None and table.sizes.shape == (count, width)
    if table and complete and (listing := _listing(table, (rows, columns), coordinate, field, symmetry)):
        return listing
    positions = _column_order(rows, columns, symmetry)
    values: dict[tuple[int, ...], Value] = {}
    found = 0
    for number, words in records:
        found += 1
        if found > count:
            continue
        with naming(f"line {number}"):
            if len(words) != width:
                raise InputError(f"a {layout} {field} entry takes {width} numbers, found {len(words)}")
            i, j = (_index(words[0], rows), _index(words[1], columns)) if coordinate else next(positions)
            _store(values, i, j, _entry(words[2 * coordinate :], field, reading), symmetry)
    if found != count:
        raise InputError(f"line {size_line[0]} calls for {count} entries, but {found} follow")
    return Cells((rows, columns), values)


def _banner(line: str) -> tuple[str, str, str]:
    words = BANNER.sub("", line).lower().split()
    choices = (["matrix"], ["coordinate", "array"], list(_NUMBERS_PER_ENTRY), list(_MIRRORS))
    if len(words) != len(choices):
        raise InputError("the banner should be like '%%MatrixMarket matrix coordinate real general'")
    for word, known in zip(words, choices, strict=True):
        if word not in known:
            raise InputError(f"the banner has {quote(word)} in place of {' or '.join(known)}")
    _, layout, field, symmetry = words
    if field == "pattern" and (layout == "array" or symmetry == "skew-symmetric"):
        raise InputError("a pattern matrix can be neither an array nor skew-symmetric")
    return layout, field, symmetry


def _listing(
    table: Decimals, shape: tuple[int, int], coordinate: bool, field: str, symmetry: str
) -> Listing | None:
    """The matrix of a faultless file. The loop over its lines names a fault."""
    if coordinate:
        indices = table.sizes[:, :2]
        if not (table.bare[:, :2].all() and indices.min() >= 1 and (indices.max(axis=0) <= shape).all()):
            return None
        i, j = indices.T.astype(np.int64) - 1
    else:
        stored = np.ones(shape[::-1], bool)
        j, i = np.nonzero(stored if symmetry == "general" else np.triu(stored, symmetry == "skew-symmetric"))
    if field.endswith("integer") and table.exponents.min() < 0:
        return None
    parts = [table.part(k) for k in range(2 * coordinate, table.sizes.shape[1])]
    parts = parts or [Rationals.from_integers(np.ones(len(i), int))]
    if mirror := _MIRRORS[symmetry]:
        signed = list(zip(parts, mirror, strict=False))
        if any(part and sign < 0 and part.signs[i == j].any() for part, sign in signed):
            return None
        images = np.flatnonzero(i != j)
        both = np.concatenate([np.arange(len(i)), images])
        parts = [
            part and part.take(both, (np.arange(len(both)) >= len(i)) & (sign < 0)) for part, sign in signed
        ]
        i, j = np.concatenate([i, j[images]]), np.concatenate([j, i[images]])
    places = i * shape[1] + j
    return Listing.of(shape, places, *parts) if np.diff(np.sort(places)).all() else None


def _stored_count(rows: int, columns: int, symmetry: str) -> int:
    if symmetry == "general":
        return rows * columns
    return rows * (rows - 1 if symmetry == "skew-symmetric" else rows + 1) // 2


def _column_order(rows: int, columns: int, symmetry: str) -> Iterator[tuple[int, int]]:
    for j in range(columns):
        top = 0 if symmetry == "general" else j + (symmetry == "skew-symmetric")
        yield from ((i, j) for i in range(top, rows))


def _index(word: str, size: int) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 30 and 1 <= int(word) <= size):
        raise InputError(f"the index {quote(word)} is not a whole number from 1 to {size}")
    return int(word) - 1


def _entry(words: list[str], field: str, reading: Reading) -> Entry | None:
    parts = []
    for word in words or ["1"]:
        part = parse_entry(word, reading)
        if part is None:
            return None
        if any(part[1:]) or (field.endswith("integer") and part.re.denominator != 1):
            raise InputError(f"{quote(word)} does not fit the banner, which says {field}")
        parts.append(part.re)
    return Entry(parts[0], parts[1] if field == "complex" else ZERO)


def _store(values: dict[tuple[int, ...], Value], i: int, j: int, entry: Entry | None, symmetry: str) -> None:
    mirror = _MIRRORS[symmetry]
    if (i, j) in values:
        also = f", counting its mirror image in a {symmetry} file" if mirror and i != j else ""
        raise InputError(
            f"entry ({i + 1}, {j + 1}) is given twice{also}; some programs add such entries and others "
            "keep the last, so list it once, with its whole value"
        )
    values[i, j] = entry
    if mirror:
        image = None if entry is None else Entry(mirror[0] * entry.re, mirror[1] * entry.im)
        if i == j and image != entry:
            rule = "real" if symmetry == "hermitian" else "zero"
            raise InputError(f"the diagonal of a {symmetry} matrix must be {rule}")
        values[j, i] = image
