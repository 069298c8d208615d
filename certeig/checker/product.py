"""The product of integer matrices in plain Python."""

from collections.abc import Callable, Iterator
from itertools import chain, compress
from operator import add, mul, sub

Rows = list[list[int]]
Multiply = Callable[[Rows, Rows], Rows]
"""An exact product. Neither factor is empty, and neither may be changed."""
MultiplyComplex = Callable[[list[Rows], list[Rows]], list[Rows]]
"""The same for complex matrices, each a list of its real and its imaginary part."""

_PACKING_BITS = 256
"""Past this length of the left factor's entries, padding the right factor costs more than packing saves."""


def bit_length(rows: Rows) -> int:
    """The length of the largest entry in absolute value; 0 for a zero matrix."""
    return max(map(int.bit_length, chain.from_iterable(rows)), default=0)


def each(operation: Callable[[int, int], int], a: Rows, b: Rows) -> Rows:
    return [list(map(operation, x, y)) for x, y in zip(a, b, strict=True)]


def multiply_parts(a: list[Rows], b: list[Rows], times: Multiply) -> list[Rows]:
    """The product of matrices that are listed as a real part and perhaps an imaginary one."""
    if len(a) == 1 or len(b) == 1:
        return [times(x, y) for x in a for y in b]
    re, both, sums = times(a[0], b[0]), times(a[1], b[1]), times(each(add, *a), each(add, *b))
    return [each(sub, re, both), each(sub, sums, each(add, re, both))]


def independent_blocks(a: list[Rows], b: list[Rows]) -> Iterator[tuple[list[int], list[int], list[int]]]:
    """Indices (I, K, J) such that ab is a[I, K]·b[K, J] on each I × J, and zero elsewhere."""
    # Columns of a get the same label if some row is nonzero in both.
    labels, firsts = list(range(len(b[0]))), {}
    for i, rows in enumerate(zip(*a, strict=True)):
        met = set().union(*(compress(labels, row) for row in rows))
        if met:
            first = firsts[i] = min(met)  # A label is one of the columns that bear it.
            if len(met) > 1:
                labels = [first if label in met else label for label in labels]
    blocks: dict[int, tuple[list[int], list[int]]] = {label: ([], []) for label in labels}
    for i, first in firsts.items():
        blocks[labels[first]][0].append(i)
    for k, label in enumerate(labels):
        blocks[label][1].append(k)
    columns = list(range(len(b[0][0])))
    for outer, inner in blocks.values():
        yield outer, inner, sorted(set().union(*(compress(columns, part[k]) for part in b for k in inner)))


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
