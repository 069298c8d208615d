"""What every reader is given, and what it hands back."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arith.listing import Listing
from ..arith.matrix import Entry, Symbol
from ..errors import InputError
from ..limits import Limits

SPARSE_FROM = 500
"""Up to this order a sparse matrix is quicker as an array."""
CHUNK = 2**20
"""Bytes to read or unpack between two checks of the size."""
UNPACK_OR_EXPORT = "unpack it, or save the matrix as CSV with all its digits"
"""A spreadsheet exports only the digits that it shows."""

Notify = Callable[[str], None]
Line = tuple[int, str]
"""A line's number and its text."""
Value = Entry | Symbol | None
"""None stands for NaN or an infinity."""


class Cells(NamedTuple):
    """An array of exact values. Positions that are left out hold zero."""

    shape: tuple[int, ...]
    values: dict[tuple[int, ...], Value]


Grid = np.ndarray | Cells | Listing
"""A numpy array has a floating-point type that fits in a double. A listing is exact, with two dimensions."""


class Ambiguous(InputError):
    """The text has two readings, so no other dialect should be tried."""


@dataclass(slots=True)
class Reading:
    """The options of one call. `square` asks for a finite square matrix, not just any vector or table."""

    limits: Limits
    notify: Notify
    square: bool = True
    float64: bool = False
    variable: str | None = None
    decimal: str | None = None
    header: bool | None = None
    sparse: bool = False
    """Whether the caller takes a matrix that stays sparse, and may then be larger than `max_n`."""
    row_labels: bool = False
    orient: str | None = None
    """Whether a file that does not say so lists "rows" or "columns"."""

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}")
        if self.header not in (None, True, False):
            raise InputError(f"header must be True or False, not {self.header!r}")
        if self.row_labels not in (True, False):
            raise InputError(f"row_labels must be True or False, not {self.row_labels!r}")
        if self.orient not in (None, "rows", "columns"):
            raise InputError(f"orient must be 'rows' or 'columns', not {self.orient!r}")
        if not isinstance(self.variable, str | None):
            raise InputError(f"variable must be a name, not {self.variable!r}")

    def take_orient(self) -> str | None:
        """Use the option up. If no reader does, the user is told that it had no effect."""
        orient, self.orient = self.orient, None
        return orient

    def keeps_sparse(self, shape: tuple[int, ...]) -> bool:
        is_square = len(shape) == 2 and shape[0] == shape[1]
        return self.sparse and is_square and shape[0] > min(SPARSE_FROM, self.limits.max_n)

    def require_shape(self, shape: tuple[int, ...], is_sparse: bool = False) -> None:
        """Refuse an unusable shape. Readers call this before they allocate."""
        if is_sparse and self.keeps_sparse(shape):
            self.limits.require("max_sparse_n", shape[0], "the order of the sparse matrix")
        elif len(shape) == 2 and shape[0] == shape[1]:
            self.limits.require("max_n", shape[0], "the order of the matrix")
        elif self.square and shape != (0,):
            raise InputError(f"expected a square matrix, found {describe(shape)}")
        elif len(shape) > 2:
            raise InputError(f"expected a vector or a matrix, found {describe(shape)}")
        else:
            self.limits.require("max_n", max(shape, default=0), "the length of the array")

    def require_bytes(self, count: int) -> None:
        self.limits.require("max_bytes", count, "the unpacked size in bytes")

    def admits(self, digits: int) -> bool:
        """Whether numbers with up to so many digits, and exponents up to that size, are within the limits."""
        return digits <= min(self.limits.max_digits, self.limits.max_exponent)

    def choose(self, shapes: Mapping[str, tuple[int, ...]]) -> str:
        """Which of a file's variables to read: the one asked for, or the only one that could be meant."""
        if not shapes:
            raise InputError("the file holds no array")
        names = ", ".join(map(quote, list(shapes)[:20]))
        if self.variable is not None:
            if self.variable not in shapes:
                raise InputError(f"there is no variable {quote(self.variable)}, only {names}")
            return self.variable
        if len(shapes) == 1:
            return next(iter(shapes))
        fitting = [name for name, shape in shapes.items() if self.could_be_meant(shape)]
        if not fitting:
            wanted = "square matrix" if self.square else "array"
            hint = "; to read a single number, name it with --variable or variable="
            raise InputError(f"the file holds {names}, but no {wanted}{hint * ((1, 1) in shapes.values())}")
        if any(re.search(r"(?:\b|_)im(?:ag|aginary)?(?:\b|_)", name, re.IGNORECASE) for name in fitting[:20]):
            raise InputError(f"the file holds {names}; save real and imaginary parts as one complex array")
        if len(fitting) > 1:
            raise InputError(f"the file holds {names}; choose one with --variable or variable=")
        self.notify(f"read the variable {quote(fitting[0])}, out of {names}")
        return fitting[0]

    def could_be_meant(self, shape: tuple[int, ...]) -> bool:
        several = 0 not in shape and max(shape, default=0) > 1
        return several and (not self.square or (len(shape) == 2 and shape[0] == shape[1]))


def numbered_lines(text: str, first: int = 1) -> Iterator[Line]:
    """The lines that are not blank, one at a time."""
    number, position = first, 0
    for match in re.finditer(r"^[^\S\n]*\S.*", text, re.MULTILINE):
        number += text.count("\n", position, match.start())
        position = match.start()
        yield number, match[0]


def whole_number(word: str, what: str) -> int:
    if not re.fullmatch("[0-9]{1,30}", word):
        raise InputError(f"{what} should be a whole number, not {quote(word)}")
    return int(word)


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
