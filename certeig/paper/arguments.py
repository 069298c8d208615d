"""The arguments of the paper's functions, read exactly, and the search for a precision that suffices."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from flint import acb, acb_mat, arb

from ..approx.candidate import Candidate
from ..arith.balls import precision, to_acb
from ..arith.matrix import Entry, Matrix
from ..errors import InputError, NotCertified, naming
from ..limits import DEFAULT_LIMITS, Limits, as_digits
from ..readers.inputs import as_entry, as_matrix, read_array
from .derivative import Derivative, Imprecise, require
from .norms import column, norm, unit

T = TypeVar("T")


@dataclass(frozen=True)
class Triple:
    """(A, ζ, w) as the user gave it: exact numbers or balls, of any scale."""

    A: Matrix
    zeta: Entry
    w: list[Entry]

    @classmethod
    def read(cls, A: Any, zeta: Any, w: Any) -> "Triple":
        matrix = as_matrix(A)
        return cls(matrix, read_scalar(zeta, "zeta"), read_vector(w, matrix.n))

    def numbers(self) -> list[Entry]:
        return [*self.A.entries.values(), self.zeta, *self.w]

    def candidate(self) -> Candidate:
        """The midpoints of ζ and w, rounded far below any gap of A if they are not dyadic."""
        with precision(2 * self.A.n * height(self.numbers()) + 256):
            zeta, *w = (to_acb(entry.re, entry.im).mid() for entry in (self.zeta, *self.w))
        return Candidate(zeta, w)

    def derivative(self, bits: int) -> tuple[Derivative, arb]:
        """DF at (A/‖A‖_F, ζ/‖A‖_F, w/‖w‖), and ‖A‖_F."""
        A = self.A.tightened(bits).to_acb_mat()
        size = norm(A)
        return Derivative(unit(A), to_acb(*self.zeta) / size, unit(balls(self.w)), "precond"), size


def read_scalar(value: Any, name: str) -> Entry:
    with naming(name):
        return as_entry(value)


def read_vector(source: Any, n: int, name: str = "w") -> list[Entry]:
    with naming(name):
        array = read_array(source)
    if array.shape not in ((n,), (n, 1), (1, n)):
        raise InputError(f"{name} must be a vector of {n} entries, not of shape {array.shape}")
    entries = [read_scalar(np.nan if item is None else item, name) for item in array.flat]
    if not any(any(entry) for entry in entries):
        raise InputError(f"{name} must not be zero")
    return entries


def require_nonzero(A: Matrix, name: str = "A") -> None:
    if not A.entries:
        raise InputError(f"{name} must not be the zero matrix")


def balls(vector: list[Entry]) -> acb_mat:
    return column([to_acb(*entry) for entry in vector])


def bits_for(digits: int, limits: Limits = DEFAULT_LIMITS) -> int:
    digits = as_digits(digits)
    limits.require("max_digits", digits, "digits")
    return digits * 10 // 3 + 4


def height(numbers: Iterable[Entry]) -> int:
    """The most bits in any numerator or denominator."""
    parts = (part for entry in numbers for part in entry)
    return max((max(part.numerator.bit_length(), part.denominator.bit_length()) for part in parts), default=0)


def enclose(evaluate: Callable[[int], T], numbers: list[Entry], digits: int, order: int = 1) -> T:
    """`evaluate(bits)` at doubling precision, until the balls that it returns have `digits` digits.

    A value that may be 0, or one from input balls, cannot get them. So the doubling ends well past the size
    of the `numbers` that went in, or past `order` times that size while the value is not even finite.
    """
    target, size = bits_for(digits), height(numbers) + 32
    has_radii = any(entry.re_radius or entry.im_radius for entry in numbers)
    bits, last = target + 64, 4 * (target + order * size)
    best = None
    while True:
        with precision(bits), suppress(Imprecise):
            value = evaluate(bits)
            require(all(ball.is_finite() for part in _parts(value) for ball in part))
            if all(_is_tight(part, target) for part in _parts(value)):
                return value
            if best is None:
                last = 4 * max(bits, target + size)
            elif has_radii and not _width(value) < _width(best) / 2:
                return value
            best = value
        if bits >= last:
            break
        bits *= 2
    if best is None:
        raise singular()
    return best


def singular() -> NotCertified:
    return NotCertified(
        "singular",
        "A − ζ is not proved invertible on the complement of w, or a norm is not proved nonzero",
        "Give exact input or smaller radii, away from a multiple eigenvalue.",
    )


def _parts(value: Any) -> list[list[arb | acb]]:
    """The scalars and vectors in a result, each as a list."""
    parts = value if isinstance(value, tuple) else (value,)
    return [part if isinstance(part, list) else [part] for part in parts]


def _is_tight(vector: list[arb | acb], bits: int) -> bool:
    size = sum((ball.abs_lower() for ball in vector), arb(0)) / len(vector)
    return all(ball.rad() * arb(2) ** bits <= size for ball in vector)


def _width(value: Any) -> arb:
    return sum((ball.rad() for part in _parts(value) for ball in part), arb(0))
