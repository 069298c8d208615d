"""The checker's limits, and the meter that is charged before each large allocation or computation."""

from dataclasses import dataclass, field, fields
from math import isqrt
from typing import Any

from . import product
from .product import Multiply, Rows


class Rejected(Exception):
    """The certificate is not accepted. The message says where and why."""


class OverLimit(Rejected):
    """Checking would pass a limit. The message does not yet say where."""


def _limit(default: int, meaning: str) -> Any:
    return field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Sizes past which the checker refuses a certificate."""

    max_n: int = _limit(5_000, "the size of the matrix")
    max_bytes: int = _limit(2**31, "the size of the unpacked certificate")
    max_values: int = _limit(20_000_000, "the number of JSON values")
    max_nesting: int = _limit(32, "the depth of JSON nesting")
    max_number_length: int = _limit(2**20, "the number of characters in a number")
    max_exponent: int = _limit(2**21, "the size of a binary exponent")
    max_matrix_bytes: int = _limit(2**30, "the number of bytes in one integer matrix")
    max_work: int = _limit(10**12, "the estimated number of word operations")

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


class Meter:
    """The limits, the work done so far, and the integer matrix product of one check."""

    def __init__(self, limits: Limits, multiply: Multiply | None = None) -> None:
        self.limits = limits
        self._multiply = multiply or product.multiply
        self._work = 0

    def foresee(self, work: int) -> None:
        """Refuse now a computation whose steps would be charged about this much."""
        self.limits.require("max_work", self._work + work)

    def charge(self, work: int) -> None:
        self.foresee(work)
        self._work += work

    def charge_division(self, bits: int, other_bits: int) -> None:
        """Python's division and gcd take quadratic time, and are slow for each word."""
        self.charge(16 * (bits // 64 + 1) * (other_bits // 64 + 1))

    def allocate(self, entries: int, bits: int) -> None:
        """Announce a matrix with this many integers of this length."""
        self.limits.require("max_matrix_bytes", entries * max(bits, 0) // 8)
        self.charge(entries * (max(bits, 0) // 64 + 1))

    def multiply(self, a: Rows, b: Rows, width: int) -> Rows:
        """The product ab, where b has `width` columns."""
        a_bits, b_bits = product.bit_length(a), product.bit_length(b)
        if not (a_bits and b_bits):
            return [[0] * width for _ in a]
        self.allocate(max(len(a), len(b)) * width, a_bits + b_bits)
        self.charge(len(a) * len(b) * width * multiplication_cost(a_bits, b_bits))
        return self._multiply(a, b)
