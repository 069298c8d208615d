"""The `factor` witness: how far a Hermitian matrix H is from G·diag(signs)·G*, exactly."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from fractions import Fraction
from operator import mul

from ..limits import CALL, ENTRY, Meter, integer_bytes, multiplication_cost
from ..node import Node
from ..product import Rows
from ..rounding import scaled
from .matrix import BYTES_FOR_A_ROW, read_integers, read_places

Term = tuple[Fraction, int, Iterable[tuple[int, int, int, int]]]
"""A dyadic multiplier, an exponent, and entries (row, column, re, im) to be multiplied by 2^exponent."""

_BYTES_FOR_A_KEY = 64
_WIDE, _STRIP = 12, 96  # A panel this wide goes to the fast matrix product, so many rows at a time.


def factor_error(node: Node, n: int, terms: list[Term], count: int, bits: int) -> tuple[int, Fraction]:
    """The number of negative signs, and a bound on ‖H − G·diag(signs)·G*‖₂.

    H is the Hermitian matrix with the lower triangle of the sum of the terms. Together they have at most
    `count` entries, of at most `bits` bits.
    """
    node.keys("exponent", "signs", "places", "re", optional=["im"])
    meter, signs = node.meter, read_integers(node["signs"], n)
    node["signs"].require(all(sign in (-1, 1) for sign in signs), "must each be 1 or -1")
    places = read_places(node["places"], n)
    parts = [read_integers(node[key], len(places)) for key in ("re", "im") if key in node]
    own_bits = max(max(map(int.bit_length, part), default=0) for part in parts)
    own_exponent = 2 * node["exponent"].exponent()

    # The lower triangle of G·diag(signs)·G*, row by row: its real and its imaginary part.
    product: list[list[dict[int, int]]] = [[{} for _ in range(n)] for _ in range(2)]
    held, stored = BYTES_FOR_A_ROW * n + integer_bytes(3 * len(places), 64), 0
    entry_bytes = 2 * (_BYTES_FOR_A_KEY + integer_bytes(1, 2 * own_bits))
    meter.charge(CALL * (n + len(places) // 4))
    for rows, columns in _panels(places, n):
        size, width = len(rows), len(columns) * len(parts)
        cost = width * (ENTRY + multiplication_cost(own_bits, own_bits)) + 8 * ENTRY
        meter.charge(len(parts) * size * (size + 1) // 2 * cost)
        meter.reserve(held + entry_bytes * (stored + size * (size + 1) // 2 + size * width))
        left = _dense_rows(rows, columns, places, parts, n)
        own_signs = [signs[column] for column, _ in columns] * len(parts)
        right = [list(map(mul, row, own_signs)) for row in left]
        stored += _accumulate(product[0], rows, _lower_product(left, right, meter, own_bits))
        if len(parts) == 2:  # The imaginary part of (p + iq)(p' − iq') is qp' − pq'.
            turned = [row[len(columns) :] + [-x for x in row[: len(columns)]] for row in left]
            _accumulate(product[1], rows, _lower_product(turned, right, meter, own_bits))

    exponents = [exponent + 1 - factor.denominator.bit_length() for factor, exponent, _ in terms]
    finest = min(own_exponent, *exponents)
    factors = [
        term[0].numerator << exponent - finest for term, exponent in zip(terms, exponents, strict=True)
    ]
    longest = max(bits + max(map(int.bit_length, factors)), 2 * own_bits + own_exponent - finest)
    meter.reserve(held + 2 * (stored + count) * (_BYTES_FOR_A_KEY + integer_bytes(1, longest)))
    meter.charge((stored + count) * (CALL // 4 + longest // 8) + count * multiplication_cost(bits, longest))
    for part in product:
        for row in part:
            for j in row:
                row[j] <<= own_exponent - finest
    for factor, (_, _, entries) in zip(factors, terms, strict=True):
        for i, j, *entry in entries:
            for part, x in zip(product, entry, strict=True):
                if x and i >= j:
                    part[i][j] = part[i].get(j, 0) - factor * x
    sums = [0] * n
    for part in product:
        for i, row in enumerate(part):
            sums[i] += sum(map(abs, row.values())) - abs(row.get(i, 0))
            for j, x in row.items():
                sums[j] += abs(x)
    return signs.count(-1), scaled(max(sums), finest)


def _panels(places: list[int], n: int) -> Iterator[tuple[list[int], list[tuple[int, slice]]]]:
    """Runs of columns that nearly fill the rows of their first one. Any such split gives the same sum."""
    rows: list[int] = []
    known: set[int] = set()
    columns: list[tuple[int, slice]] = []
    start = 0
    for column in range(n):
        end = bisect_left(places, (column + 1) * n, start)
        own = [place - column * n for place in places[start:end]]
        if not (known.issuperset(own) and len(rows) <= min(len(own) + 2 * len(columns), 8 * len(own))):
            yield rows, columns
            rows, known, columns = own, set(own), []
        columns.append((column, slice(start, end)))
        start = end
    yield rows, columns


def _dense_rows(
    rows: list[int], columns: list[tuple[int, slice]], places: list[int], parts: list[list[int]], n: int
) -> list[list[int]]:
    """The rows of a panel, each with its real parts first."""
    dense = []
    for part in parts:
        for column, span in columns:
            entries = dict(zip(places[span], part[span], strict=True))
            dense.append([entries.get(column * n + i, 0) for i in rows])
    return list(map(list, zip(*dense, strict=True)))


def _accumulate(total: list[dict[int, int]], rows: list[int], products: Iterable[list[int]]) -> int:
    """Add a lower triangle at these rows and columns. Returns the number of new entries."""
    added = 0
    for k, (i, terms) in enumerate(zip(rows, products, strict=True), 1):
        row = total[i]
        added -= len(row)
        for j, x in zip(rows[:k], terms, strict=False):
            row[j] = row.get(j, 0) + x
        added += len(row)
    return added


def _lower_product(left: Rows, right: Rows, meter: Meter, bits: int) -> Iterator[list[int]]:
    """Each row of left·rightᵀ, at least as far as the diagonal."""
    for start in range(0, len(left), _STRIP):
        strip, others = left[start : start + _STRIP], right[: start + _STRIP]
        if len(left[0]) < _WIDE:
            yield from ([sum(map(mul, x, y)) for y in others[:k]] for k, x in enumerate(strip, start + 1))
        else:
            workspace = integer_bytes(4 * len(others) * (_STRIP + len(left[0])), 2 * bits)
            yield from meter.multiply([strip], [list(map(list, zip(*others, strict=True)))], workspace)[0]
