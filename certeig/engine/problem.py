"""A job for the engine: the input, and what is asked of it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ..approx.inverse import NoConvergence, improve_inverse, rough_inverse
from ..approx.pencil import congruence
from ..arith.balls import ZERO, precision
from ..arith.bounds import BOUND_BITS, frobenius
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range
from ..certify.exact import ExactAlgebra, Value, seems_singular
from ..certify.operator import Operator, enclose_matrix, enclose_pencil
from ..errors import InputError, NotCertified
from ..limits import Run
from .policy import Policy

Accuracy = Literal["relative", "normwise"]

SYMBOL_GUARD = 64
"""Symbols are enclosed this many bits finer than the work, so that their radii never count."""

_FIRST_INVERSE_BITS = 128  # Enough for every B that doubles can invert.
_ROUGH_INVERSE_BITS = 40
_KNOWN_CLUSTER_BITS = 180  # A cluster mostly takes a step past doubles, and B⁻¹A is too dear to form twice.
_BYTES_PER_ENTRY = 200  # A dozen arrays of doubles. Each digit adds about 16 more.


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
    accuracy: Accuracy = "relative"
    known: tuple[tuple[Value, int], ...] = ()
    """Points that the caller proves to be eigenvalues of every member, each at least so many times."""

    def __post_init__(self) -> None:
        if self.B is not None and self.B.n != self.n:
            raise InputError(f"A is {self.n}×{self.n} but B is {self.B.n}×{self.B.n}")
        self.run.limits.require("max_n", self.n, "the order of the matrix")
        self.run.limits.require("max_digits", self.digits, "the number of digits")
        self.run.limits.require("max_memory", self.policy.least_memory, "the working memory in bytes")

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
    def policy(self) -> Policy:
        # Nothing can be measured against a norm of 0, and relative digits are normwise ones too.
        normwise = self.accuracy == "normwise" and bool(self.A.midpoint().pattern.any())
        return Policy(self.matrices, self.wanted_bits, normwise, bool(self.exact), self.run.limits)

    @cached_property
    def algebra(self) -> ExactAlgebra | None:
        if not self.is_exact or self.exact is False or (self.policy.normwise and not self.exact):
            return None
        return ExactAlgebra(self.A, self.B, bool(self.exact), self.run)

    def operator(self, bits: int) -> Operator:
        """The matrix, or B⁻¹A, to this many bits of its largest entry."""
        if self.B is None:
            return _enclosed(self.A, bits)
        if self.known and bits <= _KNOWN_CLUSTER_BITS:
            return self._cluster_operator
        return self._quotient(bits)

    @cached_property
    def _cluster_operator(self) -> Operator:
        return self._quotient(_KNOWN_CLUSTER_BITS)

    def _quotient(self, bits: int) -> Operator:
        assert self.B is not None
        Z, L = self._inverse_of_b
        extra = 2 * max(0, Z.ceiling() + exponent_range(self.B)[1]) + self.n.bit_length()
        a, b = _enclosed(self.A, bits + extra), _enclosed(self.B, bits + extra + _ROUGH_INVERSE_BITS)
        C = improve_inverse(b.C, Z, bits + extra).matmul(a.C, a.unit - b.scale, sure=False)
        operator = enclose_pencil(a, b, C, Z, bits, L)
        if operator is None:
            raise _not_invertible()
        return operator

    @cached_property
    def _inverse_of_b(self) -> tuple[Dyadic, tuple[Dyadic, int] | None]:
        """A rough inverse of B, and a congruence to ±I if the pencil looks definite."""
        assert self.B is not None
        bits, pattern = _FIRST_INVERSE_BITS, self.B.pattern
        if not (pattern.any(axis=0).all() and pattern.any(axis=1).all()):
            raise _not_invertible()
        while bits <= max(_FIRST_INVERSE_BITS, self.policy.ceiling_bits):
            self.run.tick("inverting B")
            b = _enclosed(self.B, bits)
            try:
                Z = improve_inverse(b.C, rough_inverse(b.C, bits), _ROUGH_INVERSE_BITS)
                if frobenius(Z) * b.rounding < 2.0**-30:
                    hermitian = self.is_exact and self.A.is_hermitian and self.B.is_hermitian
                    return Z, congruence(b.C, bits // 16) if hermitian else None
            except NoConvergence:
                pass
            if bits == _FIRST_INVERSE_BITS and not self.B.symbols and seems_singular(self.B):
                break
            bits *= 2
        raise _not_invertible()


def _enclosed(matrix: Matrix, bits: int) -> Operator:
    return enclose_matrix(matrix.tightened(bits + SYMBOL_GUARD), bits)


def _not_invertible() -> NotCertified:
    return NotCertified(
        "singular-b", "B could not be proved invertible", "Give B with smaller radii, or exchange A and B."
    )


@contextmanager
def working_on(problem: Problem, proved: list[Any]) -> Iterator[None]:
    """Set Arb's precision and the clock. If the work is stopped, `partial` is the last of `proved`."""
    try:
        with precision(BOUND_BITS), problem.run.in_charge(), np.errstate(all="ignore"):
            yield
    except (NotCertified, KeyboardInterrupt) as stop:
        if getattr(stop, "partial", None) is None:
            stop.partial = proved[-1] if proved else None  # type: ignore[union-attr]
        raise


@contextmanager
def bounded_by(run: Run, matrix: Matrix, digits: int) -> Iterator[None]:
    """The same for work on a dense matrix of any shape, once it has passed the limits."""
    run.limits.require("max_n", max(matrix.shape), "the size of the matrix")
    run.limits.require("max_digits", digits, "the number of digits")
    run.limits.require(
        "max_memory",
        math.prod(matrix.shape) * (_BYTES_PER_ENTRY + 16 * digits),
        "the working memory in bytes",
    )
    with precision(BOUND_BITS), run.in_charge(), np.errstate(all="ignore"):
        yield
