"""The irreducible factors of a characteristic polynomial, with their roots. No bound rests on them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from flint import acb, acb_poly, fmpz_poly

from ..arith.balls import precision
from ..arith.dyadic import Dyadic

_GUARD_BITS = 64


@dataclass(frozen=True)
class Factor:
    """A monic polynomial f that is irreducible over ℚ, or for a complex matrix over ℚ(i).

    There `integers` is the norm of f(z + i·lift), whose roots below the real axis are those of f, moved.
    """

    integers: fmpz_poly
    lift: int = 0

    @property
    def degree(self) -> int:
        return self.integers.degree() // (2 if self.lift else 1)

    def roots(self, unit: int) -> list[Dyadic]:
        """To within about 2^unit."""
        with precision(max(self.integers.height_bits() - unit, 0) + _GUARD_BITS):
            return [Dyadic.from_midpoints([root], (1, 1), unit) for root in self._balls()]

    def coefficients(self) -> Dyadic:
        if not self.lift:
            return _row([(int(c), 0) for c in self.integers.coeffs()])
        with precision(self.degree * (self.lift.bit_length() + 1) + _GUARD_BITS):
            balls = acb_poly.from_roots(self._balls()).coeffs()
            nearest = [[(part.mid() + 0.5).floor().unique_fmpz() for part in (c.real, c.imag)] for c in balls]
        return _row([(int(re), int(im)) for re, im in nearest])

    def _balls(self) -> list[acb]:
        roots = [root for root, _ in self.integers.complex_roots()]
        return [root + acb(0, self.lift) for root in roots if not self.lift or root.imag < 0]


def irreducible_factors(radical: Dyadic, is_real: bool, spectral_radius: int) -> Iterator[Factor]:
    """Of a monic polynomial whose roots are simple. Over ℚ(i) that is Trager's method."""
    coefficients = [(int(re), int(im)) for re, im in radical.to_fractions()]
    lift = 0 if is_real else 2 * spectral_radius + 1
    re, im, z = fmpz_poly(), fmpz_poly(), fmpz_poly([0, 1])
    for a, b in reversed(coefficients):
        re, im = re * z - im * lift + a, im * z + re * lift + b
    return (Factor(factor, lift) for factor, _ in (re * re + im * im if lift else re).factor()[1])


def linear_factor(re: int, im: int) -> Factor:
    """z − (re + i·im)."""
    if not im:
        return Factor(fmpz_poly([-re, 1]))
    lift = 2 * (abs(re) + abs(im))
    return Factor(fmpz_poly([re * re + (im - lift) ** 2, -2 * re, 1]), lift)


def _row(coefficients: list[tuple[int, int]]) -> Dyadic:
    re, im = map(list, zip(*coefficients, strict=True))
    return Dyadic.from_integers(re, im, (1, len(re)))
