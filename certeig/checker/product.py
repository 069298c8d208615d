"""The product of integer matrices in plain Python."""

from collections.abc import Callable
from itertools import chain, compress
from operator import mul

Rows = list[list[int]]
Multiply = Callable[[Rows, Rows], Rows]
"""An exact product. Neither factor is empty, and neither may be changed."""

_PACKING_BITS = 256
"""Past this length of the left factor's entries, padding the right factor costs more than packing saves."""


def bit_length(rows: Rows) -> int:
    """The length of the largest entry in absolute value; 0 for a zero matrix."""
    return max(map(int.bit_length, chain.from_iterable(rows)), default=0)


def multiply(a: Rows, b: Rows) -> Rows:
    if bit_length(a) <= _PACKING_BITS and min(len(a), len(b[0])) >= 4:
        return _multiply_packed(a, b)
    columns = list(zip(*b, strict=True))
    return [[_dot(row, column) for column in columns] for row in a]


def _dot(row: list[int], column: list[int] | tuple[int, ...]) -> int:
    return sum(map(mul, filter(None, row), compress(column, row)))


def _multiply_packed(a: Rows, b: Rows) -> Rows:
    """Write each row of b as the digits of one integer, so that one dot product gives a whole row of ab."""
    # Entries of b and ab are below `half` in absolute value, so adding it gives a digit of `size` bytes.
    size = (bit_length(a) + bit_length(b) + len(b).bit_length()) // 8 + 1
    half = 1 << (8 * size - 1)
    length = size * len(b[0])
    halves = int.from_bytes(half.to_bytes(size) * len(b[0]))
    packed = [int.from_bytes(b"".join([(x + half).to_bytes(size) for x in row])) - halves for row in b]
    result = []
    for row in a:
        digits = (_dot(row, packed) + halves).to_bytes(length)
        result.append([int.from_bytes(digits[i : i + size]) - half for i in range(0, length, size)])
    return result
