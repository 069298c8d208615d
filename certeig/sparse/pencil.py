"""A Hermitian pencil in scaled form, with B proved definite, and its cuts (Theorem L1).

Everything here is in scaled units: an eigenvalue of the input is `unit` times one of this pencil.
"""

from __future__ import annotations

import math
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, eigsh

from ..arith.balls import ZERO, dyadic
from ..arith.matrix import Matrix
from ..checker.sparse.bounds import Sizes
from ..errors import InputError, NotCertified
from ..limits import Run
from .factors import Elimination, Factor, fill_reducing_order, row_sums
from .scaled import SLACK, ScaledMatrix, above, binary_exponents, sorted_listing

DOUBLES_ERROR = Fraction(1, 2**44)
"""Relative to the sizes of its terms, the error of a short sum of matrices that are rounded to doubles."""

_ROOM = 4  # A cut is clear if no eigenvalue seems to be within so many of its radii.
_INVERSE_STEPS = 4
_SHIFTS_OF_B, _SHIFT_RATIO = 14, 8  # They reach down to where doubles can prove nothing.
_NEGLIGIBLE = 2.0**-12  # Times the shift. The factor of a mass matrix decays, and most of it is below this.


class Probe(NamedTuple):
    """What floating point says of a point: the count below it, a cut's radius, and the nearest eigenvalue."""

    at: float
    count: int  # type: ignore[assignment]
    error: float
    room: float

    @property
    def is_clear(self) -> bool:
        return self.room > _ROOM * self.error


class Cut(NamedTuple):
    at: Fraction
    radius: Fraction
    below: int
    factor: Factor


def _not_definite() -> NotCertified:
    return NotCertified(
        "not-definite",
        "B could not be proved definite: it is indefinite, singular, too ill-conditioned or too wide a ball",
        "Use eig, which takes any B, or exchange A and B if A is definite.",
    )


def _balance(B: Matrix) -> tuple[np.ndarray, int]:
    """Scales that bring the diagonal of B near 1, and its sign."""
    listing = sorted_listing(B)
    diagonal = listing.re and listing.re.take(np.flatnonzero(np.equal(*listing.indices())))
    if not diagonal or abs(int(diagonal.signs.sum(dtype=int))) != B.n:
        raise _not_definite()
    return -(binary_exponents(diagonal) // 2).astype(np.int64), int(diagonal.signs[0])


class Pencil:
    """The caller has checked that the midpoints are Hermitian."""

    def __init__(self, A: Matrix, B: Matrix | None, run: Run) -> None:
        if B is not None and B.n != A.n:
            raise InputError(f"A is {A.n}×{A.n} but B is {B.n}×{B.n}")
        self.n, self.run, self.random = A.n, run, np.random.default_rng(0)
        self.scales: np.ndarray
        self.scales, self.sign = (np.zeros(A.n, np.int64), 1) if B is None else _balance(B)
        self.A = ScaledMatrix(A, self.scales, self.sign)
        self.B = None if B is None else ScaledMatrix(B, self.scales, self.sign, power=0)
        self.unit = dyadic(1, self.A.power)
        self.is_exact = A.is_exact and (B is None or B.is_exact)
        self.stiffness = self.A.doubles
        self.mass = sparse.eye_array(A.n, format="csr") if self.B is None else self.B.doubles
        self.dtype = np.result_type(self.stiffness.dtype, self.mass.dtype)
        self._order = fill_reducing_order(abs(self.stiffness) + abs(self.mass), run, self.dtype.kind == "c")
        self._last: tuple[float, Elimination | None] | None = None
        self.definite: tuple[Fraction, Factor] | None
        """The shift and the factor that prove B definite."""
        self.beta, self.definite = (Fraction(1), None) if self.B is None else self._prove_definite(self.B)

    def _prove_definite(self, B: ScaledMatrix) -> tuple[Fraction, tuple[Fraction, Factor]]:
        self.run.tick("proving B definite")
        if np.abs(self.mass.data).max() > 4 or B.rho > 2:  # The diagonal is below 2.
            raise _not_definite()
        shift = float(self.mass.diagonal().real.min())
        if self.n > 20:
            with suppress(ArpackError):
                start = self.random.standard_normal(self.n)
                shift = eigsh(self.mass, 1, which="SA", v0=start, tol=0.1, maxiter=3)[0][0]
        shift = 0.75 * max(float(shift), 2.0**-10)
        for _ in range(_SHIFTS_OF_B):
            found = Elimination.of(self.mass - shift * sparse.eye_array(self.n, format="csr"), self._order)
            for negligible in (_NEGLIGIBLE * shift, 0.0) if found and not found.count else ():
                assert found is not None
                factor, error = found.proved(negligible)
                error += DOUBLES_ERROR * (B.norm + Fraction(shift))
                beta = (Fraction(shift) - error - B.rho) / SLACK
                if 4 * error < shift and beta > 2 * B.rho:
                    return beta, (Fraction(shift), factor)
            shift /= _SHIFT_RATIO
        raise _not_definite()

    @property
    def sizes(self) -> Sizes:
        rho_b, norm_b = (ZERO, Fraction(1)) if self.B is None else (self.B.rho, self.B.norm)
        largest, least = int(self.scales.max()), int(self.scales.min())
        return Sizes(
            self.beta,
            self.A.rho,
            rho_b,
            self.A.frobenius,
            norm_b,
            dyadic(1, largest),
            dyadic(1, largest - least),
        )

    def refine(self, grid: int) -> None:
        for matrix in filter(None, (self.A, self.B)):
            matrix.refine(grid)

    def _radius(self, at: float, error: Fraction) -> Fraction:
        sizes, point = self.sizes, Fraction(at)
        return SLACK * sizes.cut_radius(
            point, error + DOUBLES_ERROR * (self.A.norm + abs(point) * sizes.norm_b)
        )

    def outer_probes(self) -> tuple[Probe, Probe]:
        """Points on either side of the spectrum, by Gershgorin's theorem."""
        diagonal = self.stiffness.diagonal().real
        reach = row_sums(self.stiffness) - np.abs(diagonal)
        low, high = float((diagonal - reach).min()), float((diagonal + reach).max())
        if self.B is not None:
            sizes = float(self.beta), float(self.B.norm)
            low, high = min(low / size for size in sizes), max(high / size for size in sizes)

        def beyond(at: float, side: int, count: int) -> Probe:
            error = float(self._radius(at, ZERO))
            room = 2.0**-30 * max(abs(at), 1) + 16 * error
            return Probe(at + side * room, count, error, room)

        return beyond(low, -1, 0), beyond(high, 1, self.n)

    def eliminated(self, at: float) -> Elimination | None:
        """Only the last one is kept."""
        if self._last is None or self._last[0] != at:
            self._last = None
            self.run.tick("factoring")
            self._last = at, Elimination.of(self.stiffness - at * self.mass, self._order)
        return self._last[1]

    def probe(self, at: float) -> Probe | None:
        if (found := self.eliminated(at)) is None:
            return None
        x, growth = self.random.standard_normal(self.n).astype(self.dtype), 1.0
        for _ in range(_INVERSE_STEPS):
            x = found.solve(self.mass @ x)
            growth = math.sqrt(abs(np.vdot(x, self.mass @ x)))
            if not 0 < growth < math.inf:
                return None
            x /= growth
        return Probe(at, found.count, float(self._radius(at, above(found.expected_error))), 1 / growth)

    def cut(self, at: float) -> Cut | None:
        if (found := self.eliminated(at)) is None:
            return None
        self.run.tick("bounding the error of a factor")
        factor, error = found.proved()
        return Cut(Fraction(at), self._radius(at, error), found.count, factor)
