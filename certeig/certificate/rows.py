"""The rows of a certificate's matrices, spelt with numpy.

A *table* has one column of characters for each entry, padded anywhere with NUL.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np

from ..arith.limbs import BITS

LEAST_WRITTEN_EXPONENT = 16
"""An integer with fewer trailing zero bits is written out. Checkpoints hash this spelling."""

_STRIP = 2**16  # Limbs at a time, so that a table stays in the cache.
_SPARSE = 4  # If at most one entry in so many is not zero, only those are spelt.
_DOUBLE_LIMBS, _FRACTION_BITS, _LEAST_EXPONENT = 3, 52, -1074


def limb_rows(limbs: np.ndarray, shift: int) -> list[str]:
    """The integers of a real carried stack, divided exactly by 2^shift, for a shift within one limb."""
    return _rows(limbs, lambda values: _limb_table(values.astype(np.int32), shift))


def double_rows(array: np.ndarray) -> list[str]:
    """As `number` spells them. Only their bits are read, so subnormal numbers cannot be flushed to zero."""
    bits = np.ascontiguousarray(array, np.float64).view(np.int64)
    return _rows(np.where(bits << 1 == 0, 0, bits)[None], lambda values: _double_table(values[0]))


def scattered_rows(shape: tuple[int, int], words: Iterable[tuple[int, str]]) -> list[str]:
    """Zeros, but for these words at their places, which are counted row by row."""
    height, width = shape
    by_row, rows = defaultdict(list), []
    for place, word in words:
        by_row[place // width].append((place % width, word))
    for i in range(height):
        row = ["0"] * width
        for j, word in by_row[i]:
            row[j] = word
        rows.append(" ".join(row))
    return rows


def _rows(stack: np.ndarray, spell: Callable[[np.ndarray], list[np.ndarray]]) -> list[str]:
    depth, height, width = stack.shape
    step, rows = _STRIP // max(depth * width, 1) + 1, []
    for start in range(0, height, step):
        strip = stack[:, start : start + step]
        shape, values = strip.shape[1:], strip.reshape(depth, -1)
        places = np.flatnonzero(values.any(axis=0))
        if _SPARSE * len(places) <= values.shape[1]:
            words = _lines(spell(values[:, places]), 1) if len(places) else []
            rows += scattered_rows(shape, zip(places.tolist(), words, strict=True))
        else:
            rows += _lines(spell(values), width)
    return rows


def _lines(tables: list[np.ndarray], width: int) -> list[str]:
    """Each entry's characters from the tables in turn, with `width` entries to a line."""
    ends = np.full(tables[0].shape[-1], ord(" "), np.uint8)
    ends[width - 1 :: width] = ord("\n")
    return np.vstack([*tables, ends]).T.tobytes().translate(None, b"\0").decode().split("\n")[:-1]


def _running_maximum(table: np.ndarray) -> np.ndarray:
    """Down each column, in place. numpy's `accumulate` is many times slower along this axis."""
    for step in (2**k for k in range(len(table).bit_length())):
        table[step:] = np.maximum(table[step:], table[:-step])
    return table


def _limb_table(limbs: np.ndarray, shift: int) -> list[np.ndarray]:
    # Limbs have either sign. The highest nonzero one so far gives the sign of the sum so far.
    ranks = 2 * np.arange(1, len(limbs) + 1, dtype=np.int32)[:, None]
    highest = _running_maximum((ranks + (limbs < 0)) * (limbs != 0))
    negative = highest[-1] & 1
    digits = limbs * (1 - 2 * negative)
    digits[1:] -= (highest[:-1] != 0) & (highest[:-1] & 1 != negative)
    digits &= 2**BITS - 1
    shifted = digits >> shift
    shifted[:-1] |= (digits[1:] & (2**shift - 1)) << (BITS - shift)
    return _hexadecimal(negative != 0, shifted)


def _double_table(bits: np.ndarray) -> list[np.ndarray]:
    biased = bits >> _FRACTION_BITS & 0x7FF
    mantissas = bits & (2**_FRACTION_BITS - 1) | (biased > 0).astype(np.int64) << _FRACTION_BITS
    zeros = np.maximum(np.frexp((mantissas & -mantissas).astype(float))[1] - 1, 0)
    exponents = np.where(bits == 0, 0, np.maximum(biased - 1, 0) + _LEAST_EXPONENT + zeros)
    written_out = range(LEAST_WRITTEN_EXPONENT)
    mantissas = (
        mantissas >> zeros << np.where((exponents >= 0) & (exponents < written_out.stop), exponents % 4, 0)
    )
    least = int(exponents.min())
    endings = np.array(
        ["0" * (e // 4) if e in written_out else f"p{e}" for e in range(least, exponents.max() + 1)], "S"
    )
    digits = (mantissas >> BITS * np.arange(_DOUBLE_LIMBS)[:, None] & 2**BITS - 1).astype(np.int32)
    return [
        *_hexadecimal(bits < 0, digits),
        endings[exponents - least].view(np.uint8).reshape(len(bits), -1).T,
    ]


def _hexadecimal(negative: np.ndarray, digits: np.ndarray) -> list[np.ndarray]:
    """Tables for a sign, and for limbs from 0 to 2^BITS − 1, least significant first."""
    shifts = range(BITS - 4, -1, -4)
    nibbles = np.stack([(digits[::-1] >> shift).astype(np.uint8) & 15 for shift in shifts], axis=1).reshape(
        -1, len(negative)
    )
    shown = _running_maximum(nibbles != 0)
    shown[-1] = True
    characters = nibbles + np.uint8(ord("0")) + (nibbles > 9) * np.uint8(ord("a") - ord("9") - 1)
    return [negative * np.uint8(ord("-")), characters * shown]
