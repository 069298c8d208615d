"""The checker's limits, and the meter that is charged before each large allocation or computation."""

import weakref
from dataclasses import dataclass, field, fields
from math import isqrt
from typing import Any

from . import product
from .product import Multiply, MultiplyComplex, Rows

# A unit of work is about a nanosecond. These are what Python spends on a step, however short its numbers.
CALL, ENTRY = 4000, 32
_SHORTEST_FRACTION = 2048
"""An operation on fractions takes as long as dividing integers of this many bits."""


class Rejected(Exception):
    """The certificate is not accepted. The message says where and why."""


class OverLimit(Rejected):
    """Checking would pass a limit. The message does not yet say where."""


def _limit(default: int, meaning: str) -> Any:
    return field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Sizes past which the checker refuses a certificate.

    Parameters
    ----------
    max_n : int
        Bounds the size of the matrix.
    max_sparse_n : int
        Bounds the size of a matrix that stays sparse.
    max_bytes : int
        Bounds the size of the unpacked certificate.
    max_values : int
        Bounds the number of JSON values.
    max_nesting : int
        Bounds the depth of JSON nesting.
    max_number_length : int
        Bounds the number of characters in a number.
    max_exponent : int
        Bounds the size of a binary exponent.
    max_matrix_bytes : int
        Bounds the memory for integer matrices.
    max_memory : int
        Bounds the estimated memory in all.
    max_work : int
        Bounds the estimated number of word operations.

    Examples
    --------
    >>> from certeig import checker
    >>> checker.Limits(max_n=100).max_n
    100
    """

    max_n: int = _limit(5_000, "the size of the matrix")
    max_sparse_n: int = _limit(10_000_000, "the size of a matrix that stays sparse")
    max_bytes: int = _limit(2**31, "the size of the unpacked certificate")
    max_values: int = _limit(20_000_000, "the number of JSON values")
    max_nesting: int = _limit(32, "the depth of JSON nesting")
    max_number_length: int = _limit(2**20, "the number of characters in a number")
    max_exponent: int = _limit(2**21, "the size of a binary exponent")
    max_matrix_bytes: int = _limit(2**30, "the memory for integer matrices")
    max_memory: int = _limit(2**35, "the estimated memory in all")
    max_work: int = _limit(2 * 10**12, "the estimated number of word operations")

    def __post_init__(self) -> None:
        for limit in fields(self):
            value = getattr(self, limit.name)
            if type(value) is not int or value < 1:
                raise ValueError(f"the limit {limit.name} must be a positive integer, not {value!r}")

    def require(self, name: str, value: int) -> None:
        """Refuse `value` if it exceeds the limit called `name`."""
        if value > getattr(self, name):
            meaning = self.__dataclass_fields__[name].metadata["meaning"]
            flag = "--" + name.replace("_", "-")
            raise OverLimit(f"{meaning} is past the limit of {getattr(self, name)}; raise it with {flag}")


def multiplication_cost(bits: int, other_bits: int) -> int:
    """Word operations in one product of integers, roughly as for Karatsuba's method."""
    short, long = sorted((bits // 64 + 1, other_bits // 64 + 1))
    return long * min(short, 3 * isqrt(short))


def integer_bytes(count: int, bits: int) -> int:
    """The memory of so many of Python's integers, with their places in a list."""
    return count * (48 + max(bits, 0) // 7)


class Meter:
    """The limits, the work done and the memory held so far, and the integer matrix products of one check."""

    def __init__(
        self,
        limits: Limits,
        multiply: Multiply | None = None,
        multiply_complex: MultiplyComplex | None = None,
    ) -> None:
        self.limits = limits
        self._multiply, self._multiply_complex = multiply, multiply_complex
        self._work = self._longest = self._held = self.certificate_bytes = self.n = 0
        self._sizes: dict[object, int] = {}
        self._freed: list[object] = []

    def foresee(self, work: int) -> None:
        """Refuse now a computation whose steps would be charged about this much."""
        self.limits.require("max_work", self._work + work)

    def charge(self, work: int) -> None:
        self.foresee(work)
        self._work += work

    def charge_division(self, bits: int, other_bits: int) -> None:
        """Python's division and gcd take quadratic time, and are slow for each word."""
        self.charge(16 * (bits // 64 + 1) * (other_bits // 64 + 1))

    def note_length(self, bits: int) -> None:
        """The certificate has a number or an exponent of this length."""
        self._longest = max(self._longest, bits)

    def charge_fractions(self, count: int, bits: int | None = None) -> None:
        """A few operations on each of so many fractions: by default, as long as any that has been read."""
        bits = (self._longest if bits is None else bits) + _SHORTEST_FRACTION
        self.charge_division(count * bits, bits)

    def reserve(self, size: int) -> None:
        """Refuse now a step that needs so many more bytes."""
        while self._freed:
            self._held -= self._sizes.pop(self._freed.pop())
        self.limits.require("max_memory", self.certificate_bytes + self._held + size)
        # One vector in the file may lend its precision to a whole matrix. More than that is padding.
        self.limits.require("max_matrix_bytes", self._held + size - 4 * (self.n + 2) * self.certificate_bytes)

    def hold(self, size: int, owner: object = None) -> None:
        """Count so many bytes for as long as their owner lives, or else to the end."""
        self.reserve(size)
        self._held += size
        if owner is not None:  # A callback written in Python could swallow a KeyboardInterrupt.
            self._sizes[weakref.ref(owner, self._freed.append)] = size

    def allocate(self, entries: int, bits: int) -> None:
        """Announce a matrix with this many integers of this length."""
        self.limits.require("max_matrix_bytes", entries * max(bits, 0) // 8)
        self.reserve(integer_bytes(entries, bits))
        self.charge(entries * (max(bits, 0) // 16 + 1))

    def multiply(self, a: list[Rows], b: list[Rows], workspace: int) -> list[Rows]:
        """The real and imaginary parts of ab, from those of a and b."""
        self.reserve(workspace)
        if self._multiply:
            # GMP aborts when it cannot allocate. This raises MemoryError instead, and touches no page.
            bytes(workspace + 2**26)
        if len(a) == len(b) == 2 and self._multiply_complex:
            return self._multiply_complex(a, b)
        return product.multiply_parts(a, b, self._multiply or product.multiply)
