"""Exact matrices as integer ones, and modulo primes."""

import math
from collections.abc import Iterator
from itertools import count as count_from

from flint import fmpz, fmpz_mat, nmod, nmod_mat

from .dyadic import Dyadic
from .matrix import Entry, Matrix


class IntegerMatrix:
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


def null_space(matrix: fmpz_mat, step: int) -> tuple[Dyadic, list[int]]:
    echelon, denominator, rank = matrix.rref()
    rows, size = echelon.tolist()[:rank], matrix.ncols()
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


def roots_of_minus_one() -> Iterator[nmod]:
    """√−1 modulo each prime 4k + 1 below 2^62 in turn."""
    for candidate in count_from(2**62 - 3, -4):
        if fmpz(candidate).is_prime():
            yield nmod(-1, candidate).sqrt()


def residue(entry: Entry, i: nmod) -> nmod:
    prime = i.modulus()
    re = nmod(entry.re.numerator, prime) / entry.re.denominator
    return re + i * entry.im.numerator / entry.im.denominator if entry.im else re


def reduced(matrix: Matrix, i: nmod) -> nmod_mat:
    image = nmod_mat(matrix.n, matrix.n, i.modulus())
    for position, entry in matrix.entries.items():
        image[position] = residue(entry, i)
    return image
