"""Exact algebra: the witnesses of Theorem S7 (multiplicities) and Lemma S8 (exact eigenvalues)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import fmpq_mat, nmod, nmod_mat, nmod_poly

from ..arith.dyadic import Dyadic
from ..arith.integers import IntegerMatrix, null_space, reduced, residue, roots_of_minus_one
from ..arith.matrix import Entry, Matrix
from ..limits import Run
from .polynomials import Polynomials, characteristic

Value = tuple[Fraction, Fraction]

# Past these, exact algebra costs far more than the solve. β is the bits of an entry plus log₂ n.
_MOST_RADICAL_WORK = 3 * 10**9  # n⁴β
_MOST_COEFFICIENT_BITS = 200_000  # nβ
_MOST_KERNEL_WORK = 10**11  # n³β times the power


@dataclass(frozen=True)
class Kernel:
    """(A − value)^power · basis = 0, and the basis is diagonal and invertible in the rows `pivots`."""

    value: Value
    power: int
    basis: Dyadic
    pivots: list[int]


class ExactAlgebra:
    """Facts about an exact matrix or pencil. A witness is None if it is too costly, unless we `insist`."""

    def __init__(self, A: Matrix, B: Matrix | None = None, insist: bool = False, run: Run | None = None):
        self.A, self.B, self.n = A, B, A.n
        self._insist = insist
        self._run = run or Run()
        self._polynomials: Polynomials | None = None
        self._kernels: dict[tuple[Value, int], Kernel | None] = {}

    @cached_property
    def _residues(self) -> tuple[nmod_mat, nmod]:
        """B⁻¹A modulo a prime, and the image of i there. What follows from it guides, and proves nothing."""
        for _, i in zip(range(16), roots_of_minus_one(), strict=False):
            try:
                image = reduced(self.A, i)
                return (image if self.B is None else reduced(self.B, i).solve(image)), i
            except ZeroDivisionError:
                continue
        return nmod_mat(self.n, self.n, i.modulus()), i

    @cached_property
    def distinct(self) -> int:
        """A lower bound on the number of distinct eigenvalues, and almost always that number."""
        return self.n - self._repeated.degree()

    @cached_property
    def simple(self) -> int:
        """Almost always the number of simple eigenvalues."""
        repeated = self._repeated
        return self.n - 2 * repeated.degree() + repeated.gcd(repeated.derivative()).degree()

    @cached_property
    def _repeated(self) -> nmod_poly:
        chi = self._residues[0].charpoly()
        return chi.gcd(chi.derivative())

    def likely_power(self, value: Value, count: int) -> int | None:
        """An e at which (A − value)^e seems to have a kernel of dimension `count`."""
        image, i = self._residues
        shifted = nmod_mat(image)
        for k in range(self.n):
            shifted[k, k] -= residue(Entry(*value), i)
        power, nullity = 1, self.n - shifted.rank()
        while 0 < nullity < count and power < count:
            shifted, power, before = shifted * shifted, 2 * power, nullity
            nullity = self.n - shifted.rank()
            if nullity == before:
                break
        return min(power, count) if nullity == count else None

    @cached_property
    def quotient(self) -> Matrix | None:
        """B⁻¹A exactly."""
        if self.B is None:
            return self.A
        a, b = IntegerMatrix(self.A), IntegerMatrix(self.B)
        if not self._insist and self.n**4 * (a.bits + b.bits) > _MOST_RADICAL_WORK:
            return None
        step = 1 if self.A.is_real and self.B.is_real else 2
        solved = fmpq_mat(b.embedded(step)).solve(fmpq_mat(a.embedded(step)))
        factor = Fraction(b.denominator, a.denominator)
        parts = [[factor * Fraction(int(x.p), int(x.q)) for x in row[::step]] for row in solved.tolist()]
        indices = [(i, j) for i in range(self.n) for j in range(self.n)]
        return Matrix(
            self.n, {(i, j): Entry(*(parts[step * i + s][j] for s in range(step))) for i, j in indices}
        )

    def polynomials(self, most_work: int = _MOST_RADICAL_WORK) -> Polynomials | None:
        """Once found, at whatever price, they are kept."""
        if self._polynomials is None and self.quotient is not None:
            matrix = IntegerMatrix(self.quotient)
            bits = self.n * (matrix.bits + 1)
            if self._insist or (self.n**3 * bits <= most_work and bits <= _MOST_COEFFICIENT_BITS):
                self._polynomials = characteristic(matrix, bits + self.n.bit_length() + 2, self._run)
        return self._polynomials

    @property
    def radical(self) -> Dyadic | None:
        """A row of coefficients p, constant first, such that χ divides pχ′ for the integer matrix."""
        if (polynomials := self.polynomials()) is None:
            return None
        length = polynomials.radical[0].length()
        re, im = ([int(part[k]) for k in range(length)] for part in polynomials.radical)
        return Dyadic.from_integers(re, im, (1, length))

    def kernel(self, value: Value, count: int) -> Kernel | None:
        if (value, count) not in self._kernels:
            self._kernels[value, count] = self._find_kernel(value, count)
        return self._kernels[value, count]

    def _find_kernel(self, value: Value, count: int) -> Kernel | None:
        power = self.likely_power(value, count)
        if power is None or self.quotient is None:
            return None
        entries = dict(self.quotient.entries)
        for k in range(self.n):
            entries[k, k] = Entry(self.quotient[k, k].re - value[0], self.quotient[k, k].im - value[1])
        shifted = Matrix(self.n, entries)
        matrix, step = IntegerMatrix(shifted), 1 if shifted.is_real else 2
        if not self._insist and (step * self.n) ** 3 * matrix.bits * power > _MOST_KERNEL_WORK:
            return None
        self._run.tick("finding an exact eigenspace")
        basis, pivots = null_space(matrix.embedded(step) ** power, step)
        return Kernel(value, power, basis, pivots) if len(pivots) == count else None


def distinct_eigenvalues(matrix: Matrix) -> int | None:
    """The proved number of distinct eigenvalues; None for a ball, or if the proof is too costly."""
    if not matrix.is_exact:
        return None
    algebra = ExactAlgebra(matrix)
    if algebra.distinct == matrix.n:
        return matrix.n
    radical = algebra.radical
    return algebra.distinct if radical is not None and radical.shape[1] - 1 == algebra.distinct else None


def is_singular(matrix: Matrix) -> bool:
    """Decide exactly, for an exact matrix."""
    if ExactAlgebra(matrix)._residues[0].rank() == matrix.n:
        return False
    embedded = IntegerMatrix(matrix).embedded(1 if matrix.is_real else 2)
    return embedded.rank() < embedded.nrows()
