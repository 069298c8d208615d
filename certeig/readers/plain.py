"""Lines of short decimals, read exactly by numpy. Anything else is left to the general readers."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arith.listing import Listing, Part
from ..arith.rationals import Rationals
from .reading import Reading

_BATCH = 2**17  # Bytes whose arrays stay in the cache.
_MOST_DIGITS = 19  # They fit a 64-bit word.
_MOST_ZEROS = 20  # Before those digits.
_EXPONENT_DIGITS = 3

# A mark is any byte but a digit.
_GAP, _SIGN, _POINT, _E, _E_SIGN, _OTHER = range(6)
_KINDS = np.full(256, _OTHER, np.uint8)
for _kind, _marks in ((_GAP, b" \t,\n"), (_SIGN, b"+-"), (_POINT, b"."), (_E, b"eEdD")):
    _KINDS[list(_marks)] = _kind

# The grammar: which mark may follow which, without and with digits between them.
_MAY_FOLLOW = np.zeros((6, 2, 6), bool)
for _mark, _at_once, _after_digits in (
    (_GAP, [_GAP, _SIGN, _POINT], [_GAP, _POINT, _E]),
    (_SIGN, [_POINT], [_GAP, _POINT, _E]),
    (_POINT, [_GAP, _E], [_GAP, _E]),
    (_E, [_E_SIGN], [_GAP]),
    (_E_SIGN, [], [_GAP]),
):
    _MAY_FOLLOW[_mark, 0, _at_once] = _MAY_FOLLOW[_mark, 1, _after_digits] = True

_TO_SPACES = bytes.maketrans(b"\t,\neEdD", b" " * 7)


class Decimals(NamedTuple):
    """The table of the numbers ±sizes·10^exponents."""

    negative: np.ndarray
    sizes: np.ndarray
    exponents: np.ndarray
    bare: np.ndarray
    """Which were written in digits alone."""

    def part(self, columns: int | slice = slice(None)) -> Part:
        negative, sizes, exponents = (field[:, columns].ravel() for field in self[:3])
        return Rationals.scaled(negative, sizes, exponents, lambda exponent: Fraction(10) ** exponent)

    def listing(self, shape: tuple[int, ...]) -> Listing:
        return Listing.of(shape, np.arange(self.sizes.size), self.part())


def plain_words(words: Sequence[str], shape: tuple[int, ...], reading: Reading) -> Listing | None:
    """The matrix whose entries these are, row by row."""
    data = "\n".join(words).encode(errors="replace")
    table = plain_lines(data, reading) if data.count(b"\n") == len(words) - 1 else None
    return table.listing(shape) if table and table.sizes.shape == (len(words), 1) else None


def plain_lines(data: bytes, reading: Reading, delimiter: bytes = b"", start: int = 0) -> Decimals | None:
    """Equally long rows, with spaces or else exactly one delimiter (a comma or a tab) between entries."""
    longest = _MOST_DIGITS + _MOST_ZEROS
    if not reading.admits(10**_EXPONENT_DIGITS + longest):
        return None
    batches: list[Decimals] = []
    while start < len(data):
        end = data.find(b"\n", start + _BATCH) + 1 or len(data)
        if end - start > _BATCH + 2 * longest * reading.limits.max_n:
            return None
        lines, start = data[start:end], end
        if not lines.isspace():
            batch = _batch(lines.replace(b"\r\n", b"\n") + b"\n", delimiter)
            if batch is None or (batches and batch.sizes.shape[1] != batches[0].sizes.shape[1]):
                return None
            batches.append(batch)
        elif lines.strip(b" \r\n"):
            return None
    return Decimals(*map(np.concatenate, zip(*batches, strict=True))) if batches else None


def _batch(lines: bytes, delimiter: bytes) -> Decimals | None:
    text = np.frombuffer(b"\n" + lines, np.uint8)
    places = np.flatnonzero(text - ord("0") > 9)
    marks = text.take(places)
    kinds = _KINDS.take(marks)
    kinds[1:][(kinds[:-1] == _E) & (kinds[1:] == _SIGN)] = _E_SIGN
    runs = np.diff(places) - 1  # The digits after each mark.
    before, has_digits, after = kinds[:-1], runs > 0, kinds[1:]
    if not _MAY_FOLLOW.take(before * 12 + has_digits * np.uint8(6) + after).all():
        return None
    # The last mark before the end of each mantissa.
    last = np.flatnonzero((before == _POINT) | ((before <= _SIGN) & has_digits & (after != _POINT)))
    dotted, scaled = before.take(last) == _POINT, after.take(last) == _E
    first = last - dotted
    digits = runs.take(last) + dotted * runs.take(first)
    width = _width(marks, last, delimiter)
    if not (width and _fit_words(text, places.take(first) + 1, digits)):
        return None
    if (runs[before >= _E] > _EXPONENT_DIGITS).any():
        return None
    sizes = np.fromstring(lines.translate(_TO_SPACES, b".+-"), np.uint64, sep=" ")
    exponents = -runs.take(last) * dotted
    if len(powers := np.flatnonzero(scaled)):
        words = powers + np.arange(1, len(powers) + 1)
        signs = np.where(marks.take(last.take(powers) + 2) == ord("-"), -1, 1)
        exponents[powers] += signs * sizes.take(words).astype(int)
        sizes = np.delete(sizes, words)
    bare = (before.take(last) == _GAP) & ~scaled
    fields = marks.take(first) == ord("-"), sizes, exponents.astype(np.int16), bare
    return Decimals(*(field.reshape(-1, width) for field in fields))


def _width(marks: np.ndarray, numbers: np.ndarray, delimiter: bytes) -> int:
    """How many numbers each line has that is not blank; 0 if they differ or are wrongly separated."""
    counts = np.diff(np.searchsorted(numbers, np.flatnonzero(marks == ord("\n"))))
    width = int(counts.max())
    if not width or (counts % width).any():
        return 0
    found = np.flatnonzero((marks == ord(",")) | (marks == ord("\t")))
    if not delimiter:
        return 0 if len(found) else width
    rows = numbers.reshape(-1, width)
    if len(found) != rows[:, 1:].size or (marks.take(found) != ord(delimiter)).any():
        return 0
    between = found.reshape(len(rows), width - 1)
    return width if ((rows[:, :-1] < between) & (between <= rows[:, 1:])).all() else 0


def _fit_words(text: np.ndarray, starts: np.ndarray, digits: np.ndarray) -> bool:
    """Whether each mantissa has digits, and not too many after its leading zeros."""
    if digits.min() < 1 or digits.max() > _MOST_DIGITS + _MOST_ZEROS:
        return False
    while (long := digits > _MOST_DIGITS).any():
        starts, digits = starts[long], digits[long]
        starts += text[starts] == ord(".")
        if (text[starts] != ord("0")).any():
            return False
        starts, digits = starts + 1, digits - 1
    return True
