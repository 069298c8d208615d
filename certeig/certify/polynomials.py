"""The exact characteristic polynomial, and the polynomial of Theorem S7."""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from flint import fmpz, fmpz_mat, fmpz_poly, nmod, nmod_mat, nmod_poly

from ..arith.dyadic import Dyadic
from ..limits import Run

Gaussian = tuple[fmpz_poly, fmpz_poly]


class Radical(NamedTuple):
    coefficients: Dyadic
    """A row, constant first, for a p such that χ divides pχ′."""
    simple: int
    """Almost always the number of simple eigenvalues."""


def least_integers(multiple: Dyadic, factor: int) -> tuple[list[list[int]], int]:
    """The real and imaginary parts of multiple/factor, times their least common denominator; and that."""
    re, im, exponent = multiple.to_integers()
    parts = [[x << max(0, exponent) for x in part] for part in (re, im or [0] * len(re))]
    denominator = factor << max(0, -exponent)
    common = math.gcd(denominator, *parts[0], *parts[1])
    return [[x // common for x in part] for part in parts], denominator // common


def radical(re: fmpz_mat, im: fmpz_mat, bits: int, run: Run) -> Radical | None:
    """For the matrix re + i·im, whose χ has coefficients below 2^bits. None if a prime was unlucky."""
    lifted, modulus = [fmpz_poly()] * 6, 1
    for i in _roots_of_minus_one():  # χ, χ/g and χ′/g for g = gcd(χ, χ′), by Chinese remainders.
        run.tick("computing the characteristic polynomial", modulus.bit_length() / (bits + 1))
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
        if modulus.bit_length() > bits + 1:
            break
    chi, p, cofactor = zip(lifted[0::2], lifted[1::2], strict=True)  # Only χ is sure to be right.
    if _times(p, (chi[0].derivative(), chi[1].derivative())) != _times(chi, cofactor):
        return None
    length = max(part.length() for part in p)
    real, imaginary = ([int(part[k]) for k in range(length)] for part in p)
    simple = plus[1].degree() - plus[1].gcd(plus[0] // plus[1]).degree()
    return Radical(Dyadic.from_integers(real, imaginary, (1, length)), simple)


def _times(f: Gaussian, g: Gaussian) -> Gaussian:
    return f[0] * g[0] - f[1] * g[1], f[0] * g[1] + f[1] * g[0]


def _roots_of_minus_one() -> Iterator[nmod]:
    """√−1 modulo each prime 4k + 1 below 2^62 in turn."""
    return (nmod(-1, p).sqrt() for p in count(2**62 - 3, -4) if fmpz(p).is_prime())


def _factor_images(image: nmod_mat) -> list[nmod_poly]:
    chi = image.charpoly()
    common = chi.gcd(chi.derivative())
    return [chi, chi // common, chi.derivative() // common]
