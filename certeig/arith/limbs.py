"""Big integers as stacks of short float64 limbs, on which BLAS is exact (proofs/kernels.md, K1 to K3).

A stack has shape (limbs, rows, columns), least significant limb first, and is real or complex.
It is *carried* when every real and imaginary part is an integer of size at most 2^19 + 2^14.
"""

import numpy as np

BITS = 20
BASE = float(2**BITS)
MAX_TERMS = 7_000
"""How many products of carried limbs can be added without rounding."""

_WORD_BYTES = 5  # Two limbs.


def real_view(array: np.ndarray) -> np.ndarray:
    """The same memory with real and imaginary parts side by side."""
    return np.ascontiguousarray(array).view(np.float64)


def carry(raw: np.ndarray, passes: int = 2) -> np.ndarray:
    """Carry integers of size up to 2^53, or up to 2^33 in one pass. The stack grows by `passes` limbs."""
    stack = np.zeros((len(raw) + passes, *raw.shape[1:]), raw.dtype)
    stack[: len(raw)] = raw
    parts = real_view(stack)
    for top in range(len(raw), len(stack)):
        high = parts[:top] * (1 / BASE)
        np.rint(high, out=high)
        parts[1 : top + 1] += high
        high *= BASE
        parts[:top] -= high
    return stack


def mixed_matmul(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """left @ right, without making a real left factor complex, which would double the work."""
    if np.iscomplexobj(right) and not np.iscomplexobj(left):
        return (left @ real_view(right)).view(np.complex128)
    return left @ right


def convolve(left: np.ndarray, right: np.ndarray, skip: int, matrix: bool) -> np.ndarray:
    """The carried product of two stacks, as matrices or entry by entry, less its `skip` lowest diagonals."""
    multiply = mixed_matmul if matrix else np.multiply
    shape = product_shape(left.shape[1:], right.shape[1:], matrix)
    total = np.zeros((len(left) + len(right) - 1 - skip, *shape), np.result_type(left, right))
    room = MAX_TERMS // max(1, left.shape[2] if matrix else 1)
    left_is_short = len(left) <= len(right)
    short, long = (left, right) if left_is_short else (right, left)
    for index, limb in enumerate(short):
        if index and index % room == 0:
            total = carry(total)
        first = max(0, skip - index)
        if first < len(long):
            term = multiply(limb, long[first:]) if left_is_short else multiply(long[first:], limb)
            total[index + first - skip : index + len(long) - skip] += term
    return carry(total)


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
    return carry(raw, passes=1)
