"""The exact characteristic polynomial, and the polynomial of Theorem S7."""

from dataclasses import dataclass

from flint import fmpz_poly, nmod, nmod_mat, nmod_poly

from ..arith.integers import IntegerMatrix, roots_of_minus_one
from ..limits import Run

Gaussian = tuple[fmpz_poly, fmpz_poly]


@dataclass(frozen=True)
class Polynomials:
    """The characteristic polynomial χ of an integer matrix, with radical·χ′ = χ·cofactor."""

    matrix: IntegerMatrix
    chi: Gaussian
    radical: Gaussian
    cofactor: Gaussian
    bits: int


def _times(f: Gaussian, g: Gaussian) -> Gaussian:
    return f[0] * g[0] - f[1] * g[1], f[0] * g[1] + f[1] * g[0]


def characteristic(matrix: IntegerMatrix, bits: int, run: Run) -> Polynomials | None:
    """`bits` bounds the coefficients, with their sign. None if a prime was unlucky."""
    chi, radical, cofactor = _lift(matrix, bits, run)
    if _times(radical, (chi[0].derivative(), chi[1].derivative())) != _times(chi, cofactor):
        return None
    return Polynomials(matrix, chi, radical, cofactor, bits)


def _lift(matrix: IntegerMatrix, bits: int, run: Run) -> list[Gaussian]:
    """χ, χ/g and χ′/g for g = gcd(χ, χ′), by Chinese remainders. Only χ is sure to be right."""
    re, im = matrix.part(0), matrix.part(1)
    lifted, modulus = [fmpz_poly()] * 6, 1
    for i in roots_of_minus_one():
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
