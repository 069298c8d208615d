"""A problem as one dyadic matrix with error bounds: the `operator` witness of a certificate.

Our error terms are at least twice the checker's, because it rounds the input for itself.
Callers set the Arb precision to BOUND_BITS.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb

from ..arith.balls import ZERO, to_arb, upper
from ..arith.bounds import frobenius, lengths, moduli, operator_norm, power_of_two, up
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range, radii_above, rounded_midpoint

_GRID_MARGIN = 4
_RADIUS_BITS = 40  # Radii are kept this much finer than midpoints, so that rounding them adds nothing.


@dataclass(frozen=True)
class PencilWitness:
    """What Lemma S9 needs: C ≈ B⁻¹A, Z ≈ B⁻¹ and, for a definite pencil, L with sign·L*BL ≈ I."""

    b_grid: int
    quotient: Dyadic
    inverse: Dyadic
    congruence: Dyadic | None = None
    sign: int = 1
    epsilon: Fraction = ZERO
    """What the `norm` of A and of B can add to B⁻¹A, in the 2-norm (S15)."""


@dataclass(frozen=True)
class Subject:
    """The matrices that a certificate is about, and how its checker is to round them."""

    A: Matrix
    B: Matrix | None
    grid: int
    pencil: PencilWitness | None = None

    @property
    def is_real(self) -> bool:
        return self.A.is_real and (self.B is None or self.B.is_real)

    @property
    def is_exact(self) -> bool:
        return self.A.is_exact and (self.B is None or self.B.is_exact)

    @property
    def epsilon(self) -> Fraction:
        return self.A.norm if self.pencil is None else self.pencil.epsilon

    @cached_property
    def least_norm(self) -> int:
        """The s of Lemma S14, if the midpoint of A is not zero."""
        if self.pencil is not None:
            return self.pencil.quotient.ceiling() - 3
        return exponent_range(self.A.midpoint())[1] - 2

    @property
    def has_real_spectrum(self) -> bool:
        """Lemma S6 (b) and (c)."""
        if self.pencil is not None:
            return self.pencil.congruence is not None
        return self.A.is_exact and self.A.is_hermitian


@dataclass(frozen=True)
class Operator:
    """Each member is C + D + E + F: |D| ≤ radii, ‖E‖_F ≤ rounding + spread and ‖F‖₂ ≤ subject.epsilon.

    More precision shrinks `rounding`; the others come from the input's own radii.
    Entries of C are below about 2^scale, and work with them is carried down to 2^unit.
    """

    subject: Subject
    C: Dyadic
    scale: int
    unit: int
    radii: Dyadic
    rounding: arb
    spread: arb

    def uncertainty(self) -> arb:
        """Bounds ‖member − C‖₂."""
        return up(self._box_uncertainty() + to_arb(self.subject.epsilon))

    def frobenius_uncertainty(self) -> arb:
        return up(self._box_uncertainty() + to_arb(self.subject.epsilon) * arb(self.subject.A.n).sqrt())

    def _box_uncertainty(self) -> arb:
        return frobenius(self.radii) + self.rounding + self.spread

    def norm(self) -> arb:
        """ν, which bounds the Frobenius norm of every member."""
        return up(frobenius(self.C) + self.frobenius_uncertainty())

    def radii_times(self, X: Dyadic) -> np.ndarray:
        """Bounds the column norms of radii·|X|."""
        if self.radii.is_zero():
            return np.zeros(X.shape[1])
        sizes, exponents = moduli(X)
        unit = self.unit - self.scale
        one_unit = Dyadic.identity(1).shifted(unit)
        return lengths(self.radii @ (Dyadic.from_floats(up(sizes), unit, exponents) + one_unit))


def enclose_matrix(A: Matrix, bits: int) -> Operator:
    scale = exponent_range(A)[1]
    unit = scale - bits
    radii = Dyadic.zeros(A.n, A.n) if A.box.is_exact else radii_above(A, unit - _RADIUS_BITS)
    subject = Subject(A, None, unit - _GRID_MARGIN)
    rounding = 2 * A.n * power_of_two(unit)
    return Operator(subject, rounded_midpoint(A, unit), scale, subject.grid, radii, rounding, arb(0))


def enclose_pencil(
    a: Operator, b: Operator, C: Dyadic, Z: Dyadic, bits: int, congruence: tuple[Dyadic, int] | None
) -> Operator | None:
    """Lemma S9 for the pencil (a, b). None if Z does not prove every B invertible."""
    n = a.subject.A.n
    z, c = frobenius(Z), frobenius(C)
    a_norm, b_norm = (to_arb(operator.subject.epsilon) for operator in (a, b))
    z_2, c_2 = (operator_norm(M) if a.subject.epsilon or b.subject.epsilon else arb(0) for M in (Z, C))
    g = up(defect(Z, b.C, -_RADIUS_BITS) + z * (frobenius(b.radii) + b.rounding) + z_2 * b_norm)
    if not g < 0.9:
        return None
    gain = up(z / (1 - g))
    unit = a.subject.grid
    residual = frobenius(a.C - b.C.matmul(C, unit)) + n * power_of_two(unit)
    rounding = up(gain * (residual + a.rounding + b.rounding * c))
    spread = up(gain * (frobenius(a.radii) + frobenius(b.radii) * c))
    epsilon = upper(up(z_2 * (a_norm + b_norm * c_2) / (1 - g)))
    L, sign = congruence if congruence and _is_definite(a, b, *congruence) else (None, 1)
    subject = Subject(a.subject.A, b.subject.A, unit, PencilWitness(b.subject.grid, C, Z, L, sign, epsilon))
    scale = Z.ceiling() + a.scale if C.is_zero() else C.ceiling()
    return Operator(subject, C, scale, scale - bits - _GRID_MARGIN, Dyadic.zeros(n, n), rounding, spread)


def _is_definite(a: Operator, b: Operator, L: Dyadic, sign: int) -> bool:
    if not (a.subject.has_real_spectrum and b.subject.has_real_spectrum):
        return False
    size = frobenius(L)
    return bool(defect(L.H if sign > 0 else -L.H, b.C @ L, -_RADIUS_BITS) + size * size * b.rounding < 0.5)


def defect(Y: Dyadic, X: Dyadic, unit: int) -> arb:
    """Bounds ‖I − YX‖_F, from a product taken to within 2^unit."""
    n = X.shape[1]
    return up(frobenius(Dyadic.identity(n) - Y.matmul(X, unit)) + n * power_of_two(unit))
