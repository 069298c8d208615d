"""A strict reader of JSON values, which names its place in every rejection."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import NoReturn, TypeVar

from . import spelling
from .dyadic import Dyadic
from .limits import CALL, ENTRY, Meter, OverLimit, Rejected, integer_bytes
from .product import Rows
from .rounding import length, shown

T = TypeVar("T")


class RepeatedKey:
    """What the parser leaves in the place of an object that repeats a key."""


class Node:
    """A JSON value and its place. Call `keys` on each object before reading from it."""

    def __init__(self, value: object, place: str, meter: Meter) -> None:
        self.value = value
        self.place = place
        self.meter = meter

    def reject(self, why: str) -> NoReturn:
        raise Rejected(f"{self.place or 'certificate'}: {why}")

    def require(self, condition: bool, why: str) -> None:
        if not condition:
            self.reject(why)

    def require_at_least(self, bound: Fraction, theorem: str) -> Fraction:
        """This number, which must not be below a bound that `theorem` gives."""
        claimed = self.number()
        if claimed < bound:
            self.reject(f"is {shown(claimed)}, but {theorem} gives only {shown(bound)}")
        return claimed

    @contextmanager
    def limited(self) -> Iterator[None]:
        """Name this place if a limit is passed inside the block."""
        try:
            yield
        except OverLimit as error:
            self.reject(str(error))

    def _members(self) -> dict[str, object]:
        self.require(not isinstance(self.value, RepeatedKey), "repeats a key")
        if not isinstance(self.value, dict):
            self.reject("must be an object")
        return self.value

    def keys(self, *required: str, optional: Iterable[str] = ()) -> "Node":
        """This object, which must have the required keys and none that is not named."""
        known = {*required, *optional}
        for key in self._members():
            if key not in known:
                self.reject(f"has the unknown key {key[:40]!a}" if type(key) is str else "has a bad key")
        for key in required:
            self.require(key in self, f"lacks the key '{key}'")
        return self

    def __contains__(self, key: str) -> bool:
        return key in self._members()

    def __getitem__(self, key: str) -> "Node":
        self.require(key in self, f"lacks the key '{key}'")
        return Node(self._members()[key], f"{self.place}.{key}" if self.place else key, self.meter)

    def items(self, length: int | None = None) -> list["Node"]:
        if not isinstance(self.value, list):
            self.reject("must be a list")
        self.require(length in (None, len(self.value)), f"must have length {length}")
        self.meter.charge(CALL * len(self.value))
        return [Node(item, f"{self.place}[{i}]", self.meter) for i, item in enumerate(self.value)]

    def boolean(self) -> bool:
        if not isinstance(self.value, bool):
            self.reject("must be true or false")
        return self.value

    def integer(self, least: int = -(10**18), most: int = 10**18) -> int:
        if type(self.value) is not int or not least <= self.value <= most:
            self.reject(f"must be an integer from {least} to {most}")
        return self.value

    def limited_integer(self, limit: str, least: int = -(10**18)) -> int:
        """An integer whose absolute value is subject to the limit of this name."""
        value = self.integer(least)
        with self.limited():
            self.meter.limits.require(limit, abs(value))
        return value

    def exponent(self) -> int:
        """A binary exponent. It is cheap to write, but leads to fractions of that many bits."""
        value = self.limited_integer("max_exponent")
        with self.limited():
            self.meter.charge_division(abs(value), abs(value))
        self.meter.note_length(abs(value))
        return value

    def choice(self, *options: str) -> str:
        if not isinstance(self.value, str) or self.value not in options:
            self.reject("must be " + " or ".join(f'"{option}"' for option in options))
        return self.value

    def number(self) -> Fraction:
        if not isinstance(self.value, str) or not spelling.NUMBER.fullmatch(self.value):
            self.reject('must be a number such as "-1a/3p-5"')
        with self.limited():
            value = spelling.value(self.value, self.meter)
            self.meter.hold(length(value))  # A byte for each bit leaves room for what is derived from it.
        return value

    def nonnegative(self) -> Fraction:
        value = self.number()
        self.require(value >= 0, "must not be negative")
        return value

    def positive(self) -> Fraction:
        value = self.number()
        self.require(value > 0, "must be positive")
        return value

    def dyadic_number(self) -> Fraction:
        value = self.number()
        self.require(value.denominator.bit_count() == 1, "must be dyadic")
        return value

    def row(self, width: int, what: str, read: Callable[[str], T]) -> T:
        """Read a string of `width` words of lawful length. `read` raises ValueError for a bad spelling."""
        text, spelt = self.value, f"must be a string of {what} with single spaces between them"
        if not isinstance(text, str):
            self.reject(spelt)
        if text.count(" ") + 1 != width:
            self.reject(spelt if "  " in text else f"must have {width} entries")
        with self.limited():
            self.meter.charge(4 * len(text) + ENTRY * width)
            if len(text) > self.meter.limits.max_number_length:
                self.meter.limits.require("max_number_length", max(map(len, text.split(" "))))
            try:
                return read(text)
            except ValueError:
                self.reject(spelt)

    def _integer_rows(self, height: int, width: int) -> Rows:
        self.meter.reserve(integer_bytes(2 * height * width, 0))
        return [row.row(width, "hexadecimal integers", spelling.integers) for row in self.items(height)]

    def dyadic(self, height: int, width: int | range) -> Dyadic:
        """A dyadic matrix of this shape. Given a range of widths, the first row decides."""
        self.keys("exponent", "re", optional=["im"])
        if isinstance(width, range):
            first = self["re"].items(height)[0]
            found = first.value.count(" ") + 1 if isinstance(first.value, str) else 0
            first.require(found in width, f"must be a string of {width.start} to {width.stop - 1} entries")
            width = found
        real = self["re"]._integer_rows(height, width)
        imaginary = self["im"]._integer_rows(height, width) if "im" in self else []
        exponent = self["exponent"].exponent()
        matrix = Dyadic(real, imaginary if any(map(any, imaginary)) else None, exponent, width, self.meter)
        self.meter.note_length(matrix.bits)
        return matrix
