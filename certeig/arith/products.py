"""Products of stacks of limbs, by the cheapest of three methods (proofs/kernels.md, K2, K3 and K7).

Short numbers are multiplied limb by limb, longer ones modulo primes, and very long ones by FLINT.
"""

import math
from typing import Any

import numpy as np
from flint import fmpz, fmpz_mat

from ..limits import check_clock
from . import limbs as stacks
from . import residues
from .limbs import BITS, mixed_matmul, real_view

# Costs are counted in multiplications and additions inside BLAS, as measured on x86-64.
_PASS = 15  # One numpy operation on one entry.
_CALL = 60_000  # One numpy call.
_SMALL_SIDE = 200  # Says how BLAS slows down on a product with few rows or columns.
_SPARSE_TERM = 30  # One term of a sparse product.
_SPARSE_SIZE = 256**2  # Below this, importing scipy costs more than a sparse product saves.
_CHEAP = 200 * _CALL  # A product by limbs that costs less is not worth a second thought.
_FLINT_TILE_WORK = 2 * 10**7  # Terms times limbs in one call of FLINT: a fraction of a second.
_DOUBLE_LIMBS = 4  # All that a double can hold of a stack.
_TAIL_BITS = 28  # A plain product of the limbs under a diagonal is this much closer than leaving them out.


def multiply(
    left: np.ndarray, right: np.ndarray, room: int, matrix: bool, sure: bool = True
) -> tuple[np.ndarray, int] | None:
    """(stack, k) with stack·2^(20k) within 2^room of the product, or None if zero is.

    Unless `sure`, the error is only probably that small.
    """
    inner = left.shape[2] if matrix else 1
    terms = (min(len(left), len(right)) * inner).bit_length()
    skip = max(0, (room - BITS - (terms if sure else terms // 2 - 4)) // BITS)  # K3
    if skip >= len(left) + len(right) - 1:
        return None
    idle_left, idle_right = max(0, skip - len(right) + 1), max(0, skip - len(left) + 1)
    left, right, idle = left[idle_left:], right[idle_right:], idle_left + idle_right
    skip -= idle
    first_exact = skip if sure or not matrix else max(skip, (room + _TAIL_BITS) // BITS - idle)

    sparse = sparse_form(left) if matrix else None
    method = _cheapest(left, right, sparse, matrix, skip, first_exact)
    if method == "flint":
        return _by_flint(left, right, matrix), idle
    if method == "residues":
        skip = max(0, skip - 1)  # K7 errs by more, relative to its lowest limb, than K3 does.
        return residues.multiply(left, right, _primes(left, right, inner), skip), skip + idle
    if not matrix:
        return _entry_by_entry(left, right, skip), skip + idle
    if first_exact > skip:
        skip = first_exact - _DOUBLE_LIMBS + 1
    return _by_diagonals(left, right, sparse, skip, first_exact), skip + idle


def _cheapest(
    left: np.ndarray, right: np.ndarray, sparse: Any, matrix: bool, skip: int, first_exact: int
) -> str:
    size = math.prod(stacks.product_shape(left.shape[1:], right.shape[1:], matrix))
    inner, limbs = left.shape[2] if matrix else 1, len(left) + len(right)
    factors = np.iscomplexobj(left) + np.iscomplexobj(right)
    pairs = int(np.clip(len(right) - first_exact + np.arange(len(left)), 0, len(right)).sum())
    if matrix:
        pairs += min(len(left), len(right)) * (first_exact > skip)
        dense = inner * (1 + min(_PASS, _SMALL_SIDE / min(left.shape[1], right.shape[2]) ** 1.5))
        term = dense if sparse is None else _SPARSE_TERM * sparse.nnz / (len(left) * left.shape[1])
        costs = {"limbs": pairs * size * term * 2**factors + (limbs - skip) * 12 * _CALL}
    else:
        costs = {"limbs": pairs * size * 2 * _PASS * 2**factors + min(len(left), len(right)) * 5 * _CALL}
    if costs["limbs"] < _CHEAP:
        return "limbs"
    entries, count = left[0].size + right[0].size + size, _primes(left, right, inner)
    if matrix and count <= residues.MOST_PRIMES:
        for_each_prime = size * inner + entries * (14 * _PASS + limbs * (1 + factors)) + limbs * 100 * _PASS
        costs["residues"] = count * for_each_prime * (1 + bool(factors)) + 2 * _CHEAP
    multiplying = min(len(left), len(right)) ** 0.6 * max(len(left), len(right)) * _PASS + _CALL / 10
    costs["flint"] = (size * inner * multiplying + entries * (_CALL + limbs * 50 * _PASS)) * (
        1 + factors
    ) + _CHEAP
    return min(costs, key=costs.__getitem__)


def _primes(left: np.ndarray, right: np.ndarray, inner: int) -> int:
    """Enough for each part of the product, which has two real terms for each complex one."""
    return residues.primes_needed(_bits(left) + _bits(right) + inner.bit_length() + 1)


def _bits(stack: np.ndarray) -> float:
    """Every part is below 2^bits."""
    return math.log2(np.abs(real_view(stack[-1])).max() + 1) + BITS * (len(stack) - 1)


def sparse_form(stack: np.ndarray) -> Any:
    """The limbs side by side, highest first, as a sparse matrix; None if BLAS is faster."""
    if stack[0].size < _SPARSE_SIZE:
        return None
    sample = stack[:, :: 1 + stack.shape[1] // 16]
    if np.count_nonzero(sample) * _SPARSE_TERM > sample.size:
        return None
    from scipy.sparse import csr_array

    limbs, rows, columns = np.unravel_index(np.flatnonzero(stack[::-1] != 0), stack.shape)
    places, (count, height, width) = (rows, limbs * stack.shape[2] + columns), stack.shape
    return csr_array((stack[count - 1 - limbs, rows, columns], places), (height, count * width))


def _by_diagonals(
    left: np.ndarray, right: np.ndarray, sparse: Any, skip: int, first_exact: int
) -> np.ndarray:
    """One BLAS product sums each diagonal from `first_exact` up. Doubles fill the limbs down to `skip`."""
    count, height, inner = left.shape
    row = sparse if sparse is not None else np.concatenate(left[::-1], axis=1)
    right = np.ascontiguousarray(right)
    top = count + len(right) - 1
    shape = max(top, first_exact) - skip + stacks.SPARE, height, right.shape[2]
    total = np.zeros(shape, np.result_type(left, right))
    # K2 counts the terms that are not zero.
    is_short = sparse is not None and np.diff(sparse.indptr).max() <= stacks.MAX_TERMS
    step = count if is_short else stacks.MAX_TERMS // inner
    for at in range(0, min(count, len(right)), step):
        if at:
            total = stacks.carry(total)
        for diagonal in range(first_exact, top):
            check_clock()
            first = max(0, diagonal - count + 1) + at
            last = min(len(right), diagonal + 1, first + step)
            if first < last:
                start = count - 1 - diagonal + first
                factor = row[:, start * inner : (start + last - first) * inner]
                total[diagonal - skip] += mixed_matmul(factor, right[first:last].reshape(-1, shape[2]))
    if first_exact > skip:
        tail = real_view(_tail(left, right, row, first_exact - 1))
        real_view(total)[: first_exact - skip] += stacks.from_doubles(tail, first_exact - skip)
    return stacks.carry_in_place(total)


def _tail(left: np.ndarray, right: np.ndarray, row: Any, diagonal: int) -> np.ndarray:
    """All terms up to this diagonal, in doubles and in its units."""

    def up_to(stack: np.ndarray, top: int) -> np.ndarray:
        doubles = stacks.to_doubles(stack[max(0, top + 1 - _DOUBLE_LIMBS) : top + 1])
        return doubles * 2.0 ** (BITS * (len(stack) - 1 - top)) if top >= len(stack) else doubles

    count, inner = len(left), left.shape[2]
    first, last = max(0, diagonal - len(right) + 1), min(count - 1, diagonal)
    total: Any = 0
    if isinstance(row, np.ndarray):
        total = mixed_matmul(up_to(left, first), up_to(right, diagonal - first))
    else:  # Sparse limbs are cheap enough to take one by one.
        first = max(0, first - _DOUBLE_LIMBS + 1) - 1
    for k in range(first + 1, last + 1):
        total = total + mixed_matmul(row[:, (count - 1 - k) * inner :][:, :inner], up_to(right, diagonal - k))
    return total


def _entry_by_entry(left: np.ndarray, right: np.ndarray, skip: int) -> np.ndarray:
    outer, inner = sorted((left, right), key=len)
    shape = np.broadcast_shapes(left.shape[1:], right.shape[1:])
    total = np.zeros((len(left) + len(right) - 1 - skip + stacks.SPARE, *shape), np.result_type(left, right))
    for index, limb in enumerate(outer):
        check_clock()
        if index and index % stacks.MAX_TERMS == 0:
            total = stacks.carry(total)
        first = max(0, skip - index)
        total[index + first - skip :][: max(0, len(inner) - first)] += limb * inner[first:]
    return stacks.carry_in_place(total)


def _by_flint(left: np.ndarray, right: np.ndarray, matrix: bool) -> np.ndarray:
    def parts(stack: np.ndarray) -> list[np.ndarray]:
        present = [stack.real, stack.imag] if np.iscomplexobj(stack) else [stack]
        return [
            np.array(list(map(fmpz, stacks.to_integers(x))), object).reshape(x.shape[1:]) for x in present
        ]

    shape = stacks.product_shape(left.shape[1:], right.shape[1:], matrix)
    side = max(1, math.isqrt(_FLINT_TILE_WORK // (left.shape[2] * (len(left) + len(right)))))

    def times(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        product = np.empty(shape, object)
        for rows in (slice(at, at + side) for at in range(0, shape[0], side)):
            for columns in (slice(at, at + side) for at in range(0, shape[1], side)):
                check_clock()
                if matrix:
                    tile = (fmpz_mat(a[rows].tolist()) * fmpz_mat(b[:, columns].tolist())).tolist()
                else:
                    tile = np.broadcast_to(a, shape)[rows, columns] * np.broadcast_to(b, shape)[rows, columns]
                product[rows, columns] = tile
        return product

    (a, *b), (c, *d) = parts(left), parts(right)
    product = [times(a, c)]
    if b and d:
        both = times(b[0], d[0])
        product = [product[0] - both, times(a + b[0], c + d[0]) - product[0] - both]
    elif b or d:
        product.append(times(b[0], c) if b else times(a, d[0]))
    stack = stacks.from_integers([int(x) for part in product for x in part.flat]).reshape(
        -1, len(product), *shape
    )
    return stack[:, 0] if len(product) == 1 else stack[:, 0] + 1j * stack[:, 1]
