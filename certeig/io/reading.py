"""What every reader is given, and what it hands back."""

from collections.abc import Callable
from dataclasses import dataclass
from math import isqrt, prod
from typing import NamedTuple

import numpy as np

from ..arith.matrix import Entry, Symbol
from ..errors import InputError
from ..limits import Limits

Notify = Callable[[str], None]
Value = Entry | Symbol | None
"""None stands for NaN or an infinity."""


class Cells(NamedTuple):
    """An array of exact values. Positions that are left out hold zero."""

    shape: tuple[int, ...]
    values: dict[tuple[int, ...], Value]


Grid = np.ndarray | Cells
"""A numpy array has a floating-point type that fits in a double."""


@dataclass(slots=True)
class Reading:
    """The options of one call. `square` asks for a finite square matrix, not just any vector or table."""

    limits: Limits
    notify: Notify
    square: bool = True
    variable: str | None = None
    decimal: str | None = None
    header: bool | None = None

    def require_shape(self, shape: tuple[int, ...]) -> None:
        """Refuse an unusable shape. Readers call this before they allocate."""
        if len(shape) == 2 and shape[0] == shape[1]:
            self.limits.require("max_n", shape[0], "the order of the matrix")
        elif self.square and shape != (0,):
            raise InputError(f"expected a square matrix, found {describe(shape)}")
        elif len(shape) > 2:
            raise InputError(f"expected a vector or a matrix, found {describe(shape)}")
        else:
            self.limits.require("max_n", max(shape, default=0), "the length of the array")

    def require_count(self, count: int) -> None:
        """Refuse more entries than the largest matrix has, while the shape is still unknown."""
        self.limits.require("max_n", isqrt(count), "the order that so many entries need")

    def require_bytes(self, shape: tuple[int, ...], item_size: int) -> None:
        self.limits.require("max_bytes", prod(shape) * item_size, "the unpacked size in bytes")


def describe(shape: tuple[int, ...]) -> str:
    if len(shape) < 2:
        return f"a vector of length {shape[0]}" if shape else "a single value"
    return f"an array of shape {'×'.join(map(str, shape))}"


def place(index: tuple[int, ...]) -> str:
    """A position as people count, from 1."""
    if len(index) == 2:
        return f"row {index[0] + 1}, column {index[1] + 1}"
    return f"entry {index[0] + 1}" if index else "the value"


def quote(text: str) -> str:
    """Someone's text, made short and safe to print."""
    return repr(text if len(text) <= 40 else text[:37] + "…")
