"""Big integers as stacks of short float64 limbs, on which BLAS is exact (proofs/kernels.md, K1 to K3).

A stack has shape (limbs, rows, columns), least significant limb first, and is real or complex.
It is *carried* when every real and imaginary part is an integer of size at most 2^19 + 2^14.
"""

from typing import Any

import numpy as np

BITS = 20
BASE = float(2**BITS)
MAX_TERMS = 7_000
"""How many products of carried limbs can be added without rounding."""

SPARE = 2
"""The limbs that carrying can add."""

_WORD_BYTES = 5  # Two limbs.
_WIDE_LIMB = 2**11  # From here a numpy call for each limb costs little beside its work.
_STRIP = 2**14  # Doubles that stay in the cache from one limb to the next.


def real_view(array: np.ndarray) -> np.ndarray:
    """The same memory with real and imaginary parts side by side."""
    return np.ascontiguousarray(array).view(np.float64)


def carry(raw: np.ndarray) -> np.ndarray:
    """A carried stack with the same value as one of integers up to 2^52 in size."""
    stack = np.zeros((len(raw) + SPARE, *raw.shape[1:]), raw.dtype)
    stack[: len(raw)] = raw
    return carry_in_place(stack)


def carry_in_place(stack: np.ndarray) -> np.ndarray:
    """As `carry`, for a contiguous stack that ends in SPARE zero limbs, or in one after a sum of two."""
    parts = stack.reshape(len(stack), -1).view(np.float64)
    if parts.shape[1] >= _WIDE_LIMB:  # Limb by limb, in strips that stay in the cache.
        steps = [
            (parts[k, at : at + _STRIP], parts[k + 1, at : at + _STRIP])
            for at in range(0, parts.shape[1], _STRIP)
            for k in range(len(parts) - 1)
        ]
    else:  # All limbs at once, twice.
        steps = [(parts[:-1], parts[1:])] * 2
    for lower, upper in steps:
        high = lower * (1 / BASE)
        np.rint(high, out=high)
        lower -= high * BASE
        upper += high
    return stack


def from_doubles(parts: np.ndarray, count: int) -> np.ndarray:
    """Round real numbers to `count` limbs, the highest of weight 1. Up to 2^19 they come carried."""
    stack = np.empty((count, *parts.shape))
    for limb in stack[::-1]:
        np.rint(parts, out=limb)
        parts = parts - limb
        parts *= BASE
    return stack


def from_scattered_doubles(parts: np.ndarray, exponents: np.ndarray | int) -> np.ndarray:
    """Round the real numbers parts · 2^exponents to integers, however far apart their sizes are."""
    mantissas, powers = np.frexp(parts)
    places = np.where(mantissas == 0, 0, powers + np.asarray(exponents, np.int64))
    # A double spans at most four limbs, counted down from the one that holds its leading bit.
    tops = np.maximum(places // BITS, 0)
    digits = from_doubles(np.ldexp(mantissas, np.maximum(places - tops * BITS, -64).astype(np.int32)), 4)
    stack = np.zeros((int(tops.max(initial=0)) + 4 + SPARE, *parts.shape))
    np.put_along_axis(stack, tops + np.arange(4)[:, None, None], digits, axis=0)
    return carry_in_place(stack[3:])


def to_doubles(stack: np.ndarray) -> np.ndarray:
    """The value in units of the highest limb."""
    total = stack[0].copy()
    for limb in stack[1:]:
        total *= 1 / BASE
        total += limb
    return total


def mixed_matmul(left: Any, right: np.ndarray) -> np.ndarray:
    """left @ right, without making a real left factor complex, which would double the work."""
    if np.iscomplexobj(right) and not np.iscomplexobj(left):
        return (left @ real_view(right)).view(np.complex128)
    return left @ right


def product_shape(left: tuple[int, ...], right: tuple[int, ...], matrix: bool) -> tuple[int, ...]:
    return (left[0], right[1]) if matrix else np.broadcast_shapes(left, right)


def to_integers(stack: np.ndarray) -> list[int]:
    """The entries of a real carried stack, row by row."""
    count, size = len(stack), stack[0].size
    limbs = np.zeros((count + 2 - count % 2, size), np.int64)
    limbs[:count] = stack.reshape(count, size)
    words = limbs[0::2] + (limbs[1::2] << BITS)
    if count <= 3:
        return (words[0] + (words[-1] << 2 * BITS) if len(words) > 1 else words[0]).tolist()
    for index in range(len(words) - 1):  # Two's complement: only the top word keeps a sign.
        words[index + 1] += words[index] >> 2 * BITS
    octets = np.ascontiguousarray(words.T, "<i8").view(np.uint8).reshape(size, len(words), 8)
    data, width = octets[:, :, :_WORD_BYTES].tobytes(), len(words) * _WORD_BYTES
    return [int.from_bytes(data[at : at + width], "little", signed=True) for at in range(0, len(data), width)]


def from_integers(values: list[int]) -> np.ndarray:
    """A carried stack of shape (limbs, len(values))."""
    count = max(map(int.bit_length, values), default=0) // (2 * BITS) + 1
    data = b"".join([value.to_bytes(count * _WORD_BYTES, "little", signed=True) for value in values])
    octets = np.zeros((len(values), count, 8), np.uint8)
    octets[:, :, :_WORD_BYTES] = np.frombuffer(data, np.uint8).reshape(len(values), count, _WORD_BYTES)
    words = octets.view("<i8")[:, :, 0].T
    words[-1] -= (words[-1] >> (2 * BITS - 1)) << 2 * BITS
    raw = np.empty((2 * count, len(values)))
    raw[0::2] = words & (2**BITS - 1)
    raw[1::2] = words >> BITS
    return carry(raw)
