"""Exact algebra: the witnesses of Theorem S7 (multiplicities) and Lemma S8 (exact eigenvalues)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from operator import mul

import numpy as np
from flint import fmpz_mat, nmod_poly

from ..arith import modular
from ..arith.dyadic import Dyadic
from ..arith.limbs import BITS
from ..arith.matrix import Entry, Matrix
from ..arith.residues import reduced
from ..arith.rounding import cleared
from ..errors import NotCertified
from ..limits import Run
from .polynomials import Radical, least_integers, radical

Value = tuple[Fraction, Fraction]

# Past these, exact algebra costs far more than the solve. β is the bits of an entry plus log₂ n.
MOST_RADICAL_WORK = 3 * 10**9  # n⁴β
_MOST_COEFFICIENT_BITS = 200_000  # nβ
_MOST_KERNEL_WORK = 10**11  # n³β times the power

_PRIMES = 16  # Tried in turn, while they divide something that matters.
_CONFIRMING_PRIMES = 3
_RECOUNTED_SIZE = 200  # Up to here a second count of the distinct eigenvalues costs next to nothing.


@dataclass(frozen=True)
class Kernel:
    """(A − value)^power · basis = 0, and the basis is diagonal and invertible in the rows `pivots`.

    With a power of 0 there is no basis, and the multiplicity of the value rests on Lemma R5.
    """

    value: Value
    power: int
    basis: Dyadic
    pivots: list[int]

    @classmethod
    def of_blocks(cls, n: int, blocks: Sequence[tuple[np.ndarray, Kernel]]) -> Kernel:
        """For a block diagonal matrix, from the kernels of the blocks on these rows."""
        pivots: list[int] = []
        pieces = []
        for rows, kernel in blocks:
            pieces.append((rows, slice(len(pivots), len(pivots) + len(kernel.pivots)), kernel.basis))
            pivots += rows[kernel.pivots].tolist()
        power = max(kernel.power for _, kernel in blocks)
        return cls(blocks[0][1].value, power, Dyadic.assemble((n, len(pivots)), pieces), pivots)


class ExactAlgebra:
    """Facts about an exact matrix or pencil. A witness is None if it is too costly, unless we `insist`."""

    def __init__(self, A: Matrix, B: Matrix | None = None, insist: bool = False, run: Run | None = None):
        self.A, self.B, self.n = A, B, A.n
        self._insist, self._run = insist, run or Run()
        self._radical: Radical | None = None
        self._kernels: dict[tuple[Value, int], Kernel | None] = {}
        self._roots: dict[int, nmod_poly | None] = {}

    @cached_property
    def _pencil(self) -> tuple[Dyadic, Dyadic | None, int]:
        """(M, N, d): the problem is that of N⁻¹M/d, with no N for a matrix."""
        M, d = cleared(self.A)
        if self.B is None:
            return M, None, d
        N, factor = cleared(self.B)
        return _times(M, factor), N, d

    def _image(self, index: int) -> np.ndarray | None:
        """B⁻¹A modulo a prime; None if the prime divides a denominator."""
        (M, N, d), p = self._pencil, modular.prime(index)
        if d % p == 0:
            return None
        image = reduced(modular.image(M, index) * pow(d, -1, p), p)
        if N is None:
            return image
        inverse, rows, _ = modular.eliminate(modular.image(N, index), p)
        return modular.times(inverse, image[rows], p) if len(rows) == self.n else None

    def roots(self, index: int) -> nmod_poly | None:
        """Modulo a prime, a polynomial whose roots are simple, and nearly always all the eigenvalues."""
        if index not in self._roots:
            self._run.tick("counting the distinct eigenvalues")
            image = self._image(index)
            f = None if image is None else modular.minimal_polynomial(image, modular.prime(index))
            self._roots[index] = None if f is None else f // f.gcd(f.derivative())
        return self._roots[index]

    def seems_defective(self) -> bool:
        """Whether the minimal polynomial has a repeated root modulo a prime."""
        index, image = next(((k, M) for k in range(_PRIMES) if (M := self._image(k)) is not None), (0, None))
        f = None if image is None else modular.minimal_polynomial(image, modular.prime(index))
        return f is None or f.gcd(f.derivative()).degree() > 0

    def likely_power(self, value: Value, count: int) -> int | None:
        """An e at which (A − value)^e seems to have a kernel of dimension `count`."""
        d = math.lcm(*(part.denominator for part in value))
        for index in range(_PRIMES):
            if d % (p := modular.prime(index)) and (image := self._image(index)) is not None:
                shift = modular.image(_number(value, d), index) * pow(d, -1, p)
                shifted, power, nullity = reduced(image - reduced(shift, p) * np.eye(self.n), p), 1, 0
                while (found := self.n - len(modular.eliminate(shifted, p)[1])) > nullity and found < count:
                    shifted, power, nullity = modular.times(shifted, shifted, p), 2 * power, found
                if found <= count:
                    return min(power, count) if found == count else None
        return None

    @cached_property
    def _quotient(self) -> tuple[Dyadic, int] | None:
        """(d·B⁻¹A, d) exactly."""
        M, N, d = self._pencil
        if N is None:
            return M, d
        if not self._insist and self.n**4 * (_bits(M) + _bits(N)) > MOST_RADICAL_WORK:
            return None
        for index in range(_PRIMES):
            found = modular.null_space(Dyadic.beside([N, -M]), index, self.n)
            if found is not None and found[1] == list(range(self.n, 2 * self.n)):
                K = found[0]
                return K[slice(self.n), slice(None)], d * int(K[[self.n], [0]].to_fractions()[0][0])
        return None

    @property
    def quotient(self) -> Matrix | None:
        """B⁻¹A exactly."""
        if self._quotient is None:
            return None
        multiple, d = self._quotient
        entries = enumerate(multiple.to_fractions())
        return Matrix(self.n, {divmod(k, self.n): Entry(re / d, im / d) for k, (re, im) in entries})

    def may_afford_radical(self, most_work: int) -> bool:
        return self._insist or self._radical is not None or self.n**4 * self.n.bit_length() <= most_work

    def radical(self, most_work: int = MOST_RADICAL_WORK) -> Radical | None:
        """S7's p for the least integer multiple of the matrix. Once found, at whatever price, it is kept."""
        n = self.n
        if self._radical is None and self.may_afford_radical(most_work) and self._quotient:
            (re, im), _ = least_integers(*self._quotient)
            largest = max(abs(x) + abs(y) for x, y in zip(re, im, strict=True))
            bits = n * ((n * largest).bit_length() + 1)  # 1 + |λ| is below 2^(bits/n).
            if self._insist or (n**3 * bits <= most_work and bits <= _MOST_COEFFICIENT_BITS):
                parts = fmpz_mat(n, n, re), fmpz_mat(n, n, im)
                self._radical = radical(*parts, bits + n.bit_length() + 1, self._run)
        return self._radical

    def kernel(self, value: Value, count: int) -> Kernel | None:
        if (value, count) not in self._kernels:
            self._kernels[value, count] = self._find_kernel(value, count)
        return self._kernels[value, count]

    def _is_no_root(self, value: Value) -> bool:
        """Whether a prime suggests that this is no eigenvalue, which is cheaper than eliminating."""
        d, p, roots = math.lcm(*(part.denominator for part in value)), modular.prime(0), self.roots(0)
        return bool(
            d % p
            and roots is not None
            and roots(int(modular.image(_number(value, d), 0)[0, 0]) * pow(d, -1, p))
        )

    def _find_kernel(self, value: Value, count: int) -> Kernel | None:
        if self._quotient is None or (any(value) and self._is_no_root(value)):
            return None
        (M, d), common = self._quotient, math.lcm(*(part.denominator for part in value))
        shifted = _times(M, common) - Dyadic.identity(self.n).times(_number(value, common * d), 0)
        size, bits = self.n * (1 + shifted.is_complex), _bits(shifted)
        # A Hermitian matrix has no Jordan blocks, so its kernel need not be measured first.
        power = (
            1 if count == 1 or (self.B is None and self.A.is_hermitian) else self.likely_power(value, count)
        )
        if power is None or not (self._insist or size**3 * bits * power <= _MOST_KERNEL_WORK):
            return None
        self._run.tick("finding an exact eigenspace")
        for _ in range((power - 1).bit_length()):
            shifted @= shifted
        for index in range(2):
            if (found := modular.null_space(shifted, index, count)) is not None:
                return Kernel(value, power, *found) if len(found[1]) == count else None
        return None


def _number(value: Value, factor: int) -> Dyadic:
    """An integer multiple of the value."""
    return Dyadic.from_integers([int(value[0] * factor)], [int(value[1] * factor)], (1, 1))


def _times(M: Dyadic, factor: int) -> Dyadic:
    return M if factor == 1 else M.times(Dyadic.from_integers([factor], None, (1, 1)), BITS * M.low)


def multiple_of(M: Dyadic, number: Dyadic) -> Dyadic:
    """Exactly."""
    return M.times(number, BITS * (M.low + number.low))


def _bits(M: Dyadic) -> int:
    """About those of an entry, as an integer, plus log₂ n."""
    lowest = int(np.bitwise_or.reduce(np.abs(M.limbs[0].view(float)).astype(int), axis=None)) or 1
    return max(0, M.ceiling() - BITS * M.low - (lowest & -lowest).bit_length()) + M.shape[0].bit_length() + 1


def count_distinct(blocks: Sequence[ExactAlgebra]) -> int:
    """At most the number of distinct eigenvalues of these blocks together, and almost always that."""
    n, counts = sum(block.n for block in blocks), []
    for index in range(_PRIMES):
        factors = [block.roots(index) for block in blocks]
        if all(factor is not None for factor in factors):
            product: nmod_poly = reduce(mul, factors)
            counts.append(product.degree() - product.gcd(product.derivative()).degree())
            if counts[-1] == n or len(counts) > (n <= _RECOUNTED_SIZE):
                break
    return max(counts, default=0)


def distinct_eigenvalues(matrix: Matrix) -> int | None:
    """The proved number of distinct eigenvalues; None for a ball, or if the proof is too costly."""
    if not matrix.is_exact:
        return None
    algebra = ExactAlgebra(matrix)
    if (least := count_distinct([algebra]) if matrix.n else 0) == matrix.n:
        return least
    found = algebra.radical()
    return least if found is not None and found.coefficients.shape[1] - 1 == least else None


def seems_singular(matrix: Matrix) -> bool:
    """Whether the midpoint is singular modulo a few primes."""
    M = cleared(matrix)[0]
    images = ((modular.image(M, index), modular.prime(index)) for index in range(_CONFIRMING_PRIMES))
    return all(len(modular.eliminate(image, p)[1]) < matrix.n for image, p in images)


def is_singular(matrix: Matrix) -> bool:
    """Decide exactly, for an exact matrix. Only finitely many primes divide a minor that is not zero."""
    M = cleared(matrix)[0]
    for index in range(len(modular.moduli().primes)):
        if (found := modular.null_space(M, index, matrix.n)) is not None:
            return bool(found[1])
    raise NotCertified(
        "precision-limit", "every prime tried hides the rank of the matrix", "Scale the matrix."
    )
