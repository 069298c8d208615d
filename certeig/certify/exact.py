"""Exact algebra: the witnesses of Theorem S7 (multiplicities) and Lemma S8 (exact eigenvalues)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import count as count_from

from flint import fmpq_mat, fmpz, fmpz_mat, fmpz_poly, nmod, nmod_mat, nmod_poly

from ..arith.dyadic import Dyadic
from ..arith.matrix import Entry, Matrix
from ..limits import Run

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
        self._kernels: dict[tuple[Value, int], Kernel | None] = {}

    @cached_property
    def _residues(self) -> tuple[nmod_mat, nmod]:
        """B⁻¹A modulo a prime, and the image of i there. What follows from it guides, and proves nothing."""
        for _, i in zip(range(16), _roots_of_minus_one(), strict=False):
            try:
                image = _reduced(self.A, i)
                return (image if self.B is None else _reduced(self.B, i).solve(image)), i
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
            shifted[k, k] -= _residue(Entry(*value), i)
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
        a, b = _Integers(self.A), _Integers(self.B)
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

    @cached_property
    def radical(self) -> Dyadic | None:
        """A row of coefficients p, constant first, such that χ divides pχ′ for the integer matrix."""
        if self.quotient is None:
            return None
        matrix = _Integers(self.quotient)
        bits = self.n * (matrix.bits + 1)
        if not self._insist and (self.n**3 * bits > _MOST_RADICAL_WORK or bits > _MOST_COEFFICIENT_BITS):
            return None
        chi, p, cofactor = _lift_polynomials(matrix, bits + self.n.bit_length() + 2, self._run)
        derivative = (chi[0].derivative(), chi[1].derivative())
        if _times(p, derivative) != _times(chi, cofactor):
            return None
        length = p[0].length()
        re, im = ([int(part[k]) for k in range(length)] for part in p)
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
        matrix, step = _Integers(shifted), 1 if shifted.is_real else 2
        if not self._insist and (step * self.n) ** 3 * matrix.bits * power > _MOST_KERNEL_WORK:
            return None
        self._run.tick("finding an exact eigenspace")
        basis, pivots = _null_space(matrix.embedded(step) ** power, step)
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
    embedded = _Integers(matrix).embedded(1 if matrix.is_real else 2)
    return embedded.rank() < embedded.nrows()


class _Integers:
    """An exact matrix times the least common denominator of its parts."""

    def __init__(self, matrix: Matrix) -> None:
        self.n = matrix.n
        self.denominator = d = math.lcm(*{part.denominator for e in matrix.entries.values() for part in e})
        self.entries = {
            position: (e.re.numerator * (d // e.re.denominator), e.im.numerator * (d // e.im.denominator))
            for position, e in matrix.entries.items()
        }
        largest = max((abs(re) + abs(im) for re, im in self.entries.values()), default=0)
        self.bits = (self.n * largest).bit_length() or 1
        """Every eigenvalue is below 2^bits."""

    def part(self, index: int) -> fmpz_mat:
        part = fmpz_mat(self.n, self.n)
        for position, entry in self.entries.items():
            part[position] = entry[index]
        return part

    def embedded(self, step: int) -> fmpz_mat:
        """With step 2, the real matrix that acts on interleaved real and imaginary parts."""
        if step == 1:
            return self.part(0)
        real = fmpz_mat(2 * self.n, 2 * self.n)
        for (i, j), (re, im) in self.entries.items():
            real[2 * i, 2 * j] = real[2 * i + 1, 2 * j + 1] = re
            real[2 * i + 1, 2 * j], real[2 * i, 2 * j + 1] = im, -im
        return real


def _null_space(matrix: fmpz_mat, step: int) -> tuple[Dyadic, list[int]]:
    reduced, denominator, rank = matrix.rref()
    rows, size = reduced.tolist()[:rank], matrix.ncols()
    leading = [next(j for j, x in enumerate(row) if x) for row in rows]
    free = sorted(set(range(0, size, step)) - set(leading))
    columns = []
    for j in free:
        column = [0] * size
        column[j] = int(denominator)
        for row, lead in zip(rows, leading, strict=True):
            column[lead] = -int(row[j])
        common = math.gcd(*column)
        columns.append([x // common for x in column])
    re, *im = ([column[i] for i in range(s, size, step) for column in columns] for s in range(step))
    return Dyadic.from_integers(re, im[0] if im else None, (size // step, len(free))), [
        j // step for j in free
    ]


def _roots_of_minus_one() -> Iterator[nmod]:
    """√−1 modulo each prime 4k + 1 below 2^62 in turn."""
    for candidate in count_from(2**62 - 3, -4):
        if fmpz(candidate).is_prime():
            yield nmod(-1, candidate).sqrt()


def _residue(entry: Entry, i: nmod) -> nmod:
    prime = i.modulus()
    re = nmod(entry.re.numerator, prime) / entry.re.denominator
    return re + i * entry.im.numerator / entry.im.denominator if entry.im else re


def _reduced(matrix: Matrix, i: nmod) -> nmod_mat:
    image = nmod_mat(matrix.n, matrix.n, i.modulus())
    for position, entry in matrix.entries.items():
        image[position] = _residue(entry, i)
    return image


Gaussian = tuple[fmpz_poly, fmpz_poly]


def _times(f: Gaussian, g: Gaussian) -> Gaussian:
    return f[0] * g[0] - f[1] * g[1], f[0] * g[1] + f[1] * g[0]


def _lift_polynomials(matrix: _Integers, bits: int, run: Run) -> list[Gaussian]:
    """χ, χ/g and χ′/g for g = gcd(χ, χ′), by Chinese remainders. Only χ is sure to be right."""
    re, im = matrix.part(0), matrix.part(1)
    lifted, modulus = [fmpz_poly()] * 6, 1
    for i in _roots_of_minus_one():
        run.tick("computing the characteristic polynomial", modulus.bit_length() / bits)
        prime = i.modulus()
        a, b = nmod_mat(re, prime), nmod_mat(im, prime) * i
        plus = _factor_images(a + b)
        minus = plus if im.is_zero() else _factor_images(a - b)
        residues = [
            part for f, g in zip(plus, minus, strict=True) for part in ((f + g) / 2, (f - g) / (2 * i))
        ]
        for index, target in enumerate(residues):
            digits = (target - nmod_poly(lifted[index], prime)) / nmod(modulus, prime)
            balanced = [(int(x) + prime // 2) % prime - prime // 2 for x in digits.coeffs()]
            lifted[index] = lifted[index] + fmpz_poly(balanced) * modulus
        modulus *= prime
        if modulus.bit_length() > bits:
            break
    return list(zip(lifted[0::2], lifted[1::2], strict=True))


def _factor_images(image: nmod_mat) -> list[nmod_poly]:
    chi = image.charpoly()
    common = chi.gcd(chi.derivative())
    return [chi, chi // common, chi.derivative() // common]
