"""A job for the engine, and its matrix at a given precision."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..approx.inverse import NoConvergence, improve_inverse, rough_inverse
from ..approx.pencil import congruence
from ..arith.balls import ZERO, log2_above
from ..arith.bounds import frobenius
from ..arith.dyadic import Dyadic
from ..arith.limbs import BITS
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range
from ..certify.exact import ExactAlgebra, Value, is_singular
from ..certify.operator import Operator, enclose_matrix, enclose_pencil
from ..errors import InputError, NotCertified
from ..limits import Run

BASIN_BITS = 14
"""We aim at μ·dist below 2^−14, so that μ at the returned pair is below our bound too."""

_BYTES_PER_LIMB, _SPARE_LIMBS = 12 * 16, 4  # A solve holds about a dozen complex matrices.
_SYMBOL_GUARD = 64
_NOISE_MARGIN = 14
_SEARCH_WORK = 5 * 10**10  # n³ times limbs²: what we spend unasked on telling close from equal.
_SEARCH_BITS = 2**16


@dataclass(frozen=True)
class Problem:
    A: Matrix
    B: Matrix | None = None
    digits: int = 15
    run: Run = field(default_factory=Run)
    exact: bool | None = None
    """True insists on exact algebra whatever it costs, and False forbids it."""
    exact_values: tuple[Value, ...] = ((ZERO, ZERO),)
    """Points that are proved to be eigenvalues exactly, if they are."""

    def __post_init__(self) -> None:
        if self.B is not None and self.B.n != self.n:
            raise InputError(f"A is {self.n}×{self.n} but B is {self.B.n}×{self.B.n}")
        self.run.limits.require("max_digits", self.digits, "the number of digits")
        self.run.limits.require("max_memory", self.memory(self.wanted_bits), "the working memory in bytes")

    @property
    def n(self) -> int:
        return self.A.n

    @property
    def matrices(self) -> list[Matrix]:
        return [self.A] if self.B is None else [self.A, self.B]

    @property
    def wanted_bits(self) -> int:
        """Three more than the digits need: printing, sorting and normalising each widen a ball a little."""
        return math.ceil(self.digits * math.log2(10)) + 3

    @property
    def is_exact(self) -> bool:
        return all(matrix.is_exact for matrix in self.matrices)

    @property
    def is_hermitian(self) -> bool:
        return self.B is None and self.A.is_hermitian

    @cached_property
    def algebra(self) -> ExactAlgebra | None:
        if not self.is_exact or self.exact is False:
            return None
        return ExactAlgebra(self.A, self.B, bool(self.exact), self.run)

    def memory(self, bits: int) -> int:
        """An estimate, in bytes."""
        return _BYTES_PER_LIMB * self.n**2 * (bits // BITS + _SPARE_LIMBS)

    @cached_property
    def span(self) -> int:
        """The bits between the smallest and the largest entry."""
        return sum(high - low for low, high in map(exponent_range, self.matrices))

    @cached_property
    def noise(self) -> float:
        """log₂ of a size far below what the radii let any vector's residual reach; −∞ if there is none."""
        if self.B is not None or self.A.is_exact or self.A.symbols:
            return -math.inf
        widest = [ZERO] * self.n
        for (_, column), entry in self.A.entries.items():
            widest[column] = max(widest[column], entry.re_radius, entry.im_radius)
        return log2_above(min(widest)) - _NOISE_MARGIN if all(widest) else -math.inf

    @property
    def useful_bits(self) -> int:
        """`wanted_bits`, or fewer where the radii leave no more to find."""
        return math.ceil(max(1, min(self.wanted_bits, exponent_range(self.A)[1] - self.noise)))

    @property
    def search_bits(self) -> float:
        """The highest precision that is tried only to separate a cluster."""
        if self.exact:
            return self._most_bits
        return min(_SEARCH_BITS, BITS * math.sqrt(_SEARCH_WORK / self.n**3), self._most_bits)

    @property
    def ceiling_bits(self) -> float:
        """The highest precision that is tried at all."""
        natural = 8 * (self.wanted_bits + self.span + 64)
        return min(max(natural, self.search_bits) if self.is_exact else natural, self._most_bits)

    @property
    def _most_bits(self) -> float:
        limits = self.run.limits
        limbs = limits.max_memory / (_BYTES_PER_LIMB * self.n**2) - _SPARE_LIMBS
        return min(16 * limits.max_digits + 4096, BITS * limbs)

    def operator(self, bits: int) -> Operator:
        if self.B is None:
            return _enclosed(self.A, bits)
        Z, L = self._inverse_of_b
        extra = 2 * max(0, Z.ceiling() + exponent_range(self.B)[1]) + self.n.bit_length()
        a, b = _enclosed(self.A, bits + extra), _enclosed(self.B, bits + extra + 40)
        C = improve_inverse(b.C, Z, bits + extra).matmul(a.C, a.unit - b.scale)
        operator = enclose_pencil(a, b, C, Z, bits, L)
        if operator is None:
            raise _not_invertible()
        return operator

    @cached_property
    def _inverse_of_b(self) -> tuple[Dyadic, tuple[Dyadic, int] | None]:
        """A rough inverse of B, and a congruence to ±I if the pencil looks definite."""
        assert self.B is not None
        if self.B.is_exact and is_singular(self.B):
            raise InputError("B is singular, and certeig solves only pencils whose B is invertible")
        bits = 128
        while bits <= max(128, self.ceiling_bits):
            self.run.tick("inverting B")
            b = _enclosed(self.B, bits)
            try:
                Z = improve_inverse(b.C, rough_inverse(b.C, bits), 40)
                if frobenius(Z) * b.rounding < 2.0**-30:
                    hermitian = self.is_exact and self.A.is_hermitian and self.B.is_hermitian
                    return Z, congruence(b.C, bits // 16) if hermitian else None
            except NoConvergence:
                pass
            bits *= 2
        raise _not_invertible()


def _enclosed(matrix: Matrix, bits: int) -> Operator:
    return enclose_matrix(matrix.tightened(bits + _SYMBOL_GUARD), bits)


def _not_invertible() -> NotCertified:
    return NotCertified(
        "singular-b", "B could not be proved invertible", "Give B with smaller radii, or exchange A and B."
    )


@contextmanager
def keeping_progress(proved: list[Any]) -> Iterator[None]:
    """Attach the last item of `proved`, as `partial`, to a NotCertified or a Ctrl-C that passes through."""
    try:
        yield
    except (NotCertified, KeyboardInterrupt) as stop:
        if getattr(stop, "partial", None) is None:
            stop.partial = proved[-1] if proved else None  # type: ignore[union-attr]
        raise
