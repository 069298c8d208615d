"""The largest norm of the resolvent on a circle (Theorem B9).

A level-set search (Boyd and Balakrishnan) finds the point where z − A is nearest to singular. One Stein form
then proves that it is not much nearer anywhere on the circle, however sharp the peak is.
"""

from __future__ import annotations

import math
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..approx import riccati
from ..approx.inverse import NoConvergence
from ..arith.balls import ZERO, dyadic, log2_above
from ..arith.dyadic import ALL, Dyadic
from ..arith.matrix import DyadicMatrix, Matrix
from ..arith.rationals import floor
from ..arith.rounding import exponent_range, rounded_midpoint
from ..certify.enclosed import Exactly
from ..certify.forms import boundary_form, majorant_sizes
from ..certify.regions import Circle
from ..certify.resolvent import image_above, level_majorant
from ..certify.sizes import Sizes
from ..engine.all_pairs import prove_spectrum
from ..engine.problem import Problem
from ..errors import NotCertified, replacing_partial
from ..limits import Run
from .norms import NormProof
from .positivity import BREAKDOWNS, whole_basis
from .separation import DOUBLE_BITS
from .singular import singular_weights, wanted_bits

_PROVED, _SOLVED = Fraction(3, 4), Fraction(7, 8)
"""Shares of the least singular value: the one that is proved, and the one in Riccati's equation."""

_LEAST_ROOM = Fraction(1, 1024)  # Of the ball's 2-norm. The slack of our bounds would use up any less.
_MOST_ROUNDS = 16  # The search converges quadratically, so most rounds serve to raise the precision.
_MOST_SAMPLES = 8  # Points in one round. Each costs an inversion.
_DEPTH_IN_DOUBLES = 18  # Bits of the least singular value below the norm. The form needs twice as many.
_SPARE_BITS = 60
_LEAST_DEPTH = 400  # We look for a peak this many bits high, and four more for each bit that is asked for.
_BITS_PER_DEPTH = 8  # The form needs three, and doubling may overshoot.
_POWER_STEPS = 12


class _Point(NamedTuple):
    """z = centre + radius·(1 + it)/(1 − it), and a vector that z − A shrinks by about `size`."""

    size: Fraction
    re: Fraction
    im: Fraction
    vector: Dyadic


class Resolvent:
    def __init__(self, A: Matrix, circle: Circle, digits: int, run: Run) -> None:
        self._deepest = _LEAST_DEPTH + 4 * wanted_bits(digits)
        self._A = A = A.tightened(self._deepest + _SPARE_BITS)
        self._circle, self._run = circle, run
        sizes = [log2_above(x) for x in (circle.re, circle.im, circle.radius) if x]
        self._scale = max(exponent_range(A)[1], *sizes) + A.n.bit_length() // 2
        self._most_bits = _BITS_PER_DEPTH * (self._deepest + self._scale - log2_above(circle.radius))
        radii = Sizes.of_radii(A)
        self._weights = singular_weights(radii)
        self._spread = max(column.largest() for column in majorant_sizes(radii, A.norm, *self._weights))

    def prove(self) -> NormProof:
        best, extra = min(map(self._point, self._first_samples()), key=_size), 0
        for _ in range(_MOST_ROUNDS):
            room = best.size - self._spread
            if room <= _LEAST_ROOM * self._spread:
                raise _undecided("a member of the ball may have an eigenvalue on the circle")
            depth = self._scale - log2_above(room)
            bits = DOUBLE_BITS if depth < _DEPTH_IN_DOUBLES and not extra else 3 * depth + _SPARE_BITS + extra
            if bits > self._most_bits:
                break
            self._run.tick(f"bounding the resolvent at {bits} bits")
            values, stable = self._hamiltonian(self._spread + _SOLVED * room, bits)
            if stable is not None and (proof := self._proof(best, _PROVED * room, stable, bits)):
                return proof
            better = min(map(self._point, _between_crossings(values, bits)), key=_size, default=best)
            if better.size - self._spread < (1 + _SOLVED) / 2 * room:
                best = better
            else:
                extra = max(2 * extra, _SPARE_BITS)
        raise _undecided("the resolvent could not be bounded")

    def _first_samples(self) -> list[Fraction | None]:
        """Both ends of the real diameter, and the points beside the eigenvalues that are nearest."""
        samples: list[Fraction | None] = [ZERO, None]
        with suppress(*BREAKDOWNS):
            values = np.linalg.eigvals(self._on_unit_circle(DOUBLE_BITS).to_floats())
            nearest = values[np.argsort(np.abs(np.abs(values) - 1))[: _MOST_SAMPLES // 2]]
            samples += [Fraction(t) for t in np.tan(np.angle(nearest) / 2).tolist()]
        return samples

    def _shifted(self, re: Fraction, im: Fraction, bits: int) -> Dyadic:
        unit = self._scale - bits
        shift = Dyadic.from_integers([floor(-re, unit)], [floor(-im, unit)], (1, 1), unit)
        return Exactly(rounded_midpoint(self._A, unit)).plus_diagonal(Exactly(shift)).value

    def _over_radius(self, M: Dyadic, bits: int) -> Dyadic:
        unit = -log2_above(self._circle.radius) - bits
        factor = Dyadic.from_integers([floor(1 / self._circle.radius, unit)], None, (1, 1), unit)
        return M.times(factor, M.ceiling() + unit)

    def _on_unit_circle(self, bits: int) -> Dyadic:
        return self._over_radius(self._shifted(self._circle.re, self._circle.im, bits + 8), bits + 8)

    def _point(self, t: Fraction | None) -> _Point:
        """None stands for t = ∞."""
        circle, bits = self._circle, DOUBLE_BITS + _SPARE_BITS // 2
        cosine, sine = (Fraction(-1), ZERO) if t is None else ((1 - t * t) / (1 + t * t), 2 * t / (1 + t * t))
        re, im = circle.re + circle.radius * cosine, circle.im + circle.radius * sine
        while bits < 2 * self._deepest:
            self._run.tick("searching the circle")
            with suppress(NoConvergence):
                M = self._shifted(re, im, bits)
                Y = riccati.rough_right_inverse(M, bits)
                if Y.ceiling() + self._scale < min(bits - _SPARE_BITS // 2, self._deepest):
                    x, size = _most_stretched(Y, M)
                    return _Point(size, re, im, x)
            bits *= 2
        raise _undecided("an eigenvalue lies on the circle, or extremely near to it")

    def _hamiltonian(
        self, level: Fraction, bits: int
    ) -> tuple[list[tuple[Fraction, Fraction]], Dyadic | None]:
        """Its eigenvalues, and its stable subspace if that has half the dimension."""
        n, unit = self._A.n, log2_above(level) - DOUBLE_BITS
        column = self._over_radius(
            Dyadic.from_integers([floor(level, unit)] * n, None, (n, 1), unit), DOUBLE_BITS
        )
        try:
            H = riccati.for_unit_circle(self._on_unit_circle(bits), column, column, bits)
            values, vectors = self._eigenpairs(H, bits)
        except (NoConvergence, *BREAKDOWNS):
            return [], None
        stable = np.array([re < 0 for re, _ in values])
        return values, vectors[ALL, stable] if stable.sum() == n else None

    def _eigenpairs(self, H: Dyadic, bits: int) -> tuple[list[tuple[Fraction, Fraction]], Dyadic]:
        if bits == DOUBLE_BITS:
            values, X = np.linalg.eig(H.to_floats())
            return [(Fraction(z.real), Fraction(z.imag)) for z in values], Dyadic.from_floats(X, -2 * bits)
        digits = math.ceil(bits * math.log10(2))
        with replacing_partial(lambda _: None):
            proof = prove_spectrum(
                Problem(DyadicMatrix(H), None, digits, self._run, False, accuracy="normwise")
            )
        return [(disc.re, disc.im) for disc in proof.block_discs for _ in range(disc.count)], proof.vectors()

    def _proof(self, point: _Point, least: Fraction, stable: Dyadic, bits: int) -> NormProof | None:
        A, high = self._A, Sizes.number(1 / least).largest()
        grid = min(self._scale - 2 * bits, exponent_range(A)[0] - _SPARE_BITS)
        majorant = level_majorant(A, grid, high, *self._weights)
        try:
            half = self._over_radius(riccati.solution(stable, bits), bits)
        except NoConvergence:
            return None

        def form(kind: Any) -> Any:
            return boundary_form(
                kind.midpoint(A, grid), kind.of(half) + kind.of(half).H, majorant, self._circle
            )

        if (basis := whole_basis(form, 0 if bits == DOUBLE_BITS else bits)) is None:
            return None
        witness = {"re": point.re, "im": point.im, "vector": point.vector}
        witness["lyapunov"] = {"grid": grid, "majorant": majorant, "half": half, "basis": basis}
        return NormProof(A, 1 / image_above(A, grid, point.re, point.im, point.vector), high, witness)


def _size(point: _Point) -> Fraction:
    return point.size


def _most_stretched(Y: Dyadic, M: Dyadic) -> tuple[Dyadic, Fraction]:
    """An x = Yy that is long beside y, for Y near M⁻¹, and about ‖Mx‖/‖x‖."""
    rough, y = Y.to_floats(-Y.ceiling()), np.random.default_rng(0).standard_normal(Y.shape[0])
    for _ in range(_POWER_STEPS):
        y = rough.conj().T @ (rough @ y)
        y = y / np.linalg.norm(y)
    x = (Y @ Dyadic.from_floats(y[:, None], -DOUBLE_BITS)).shifted(-Y.ceiling())
    image, length = (Sizes.of(column.T).norms().largest() for column in (M @ x, x))
    return x, image / length


def _between_crossings(values: list[tuple[Fraction, Fraction]], bits: int) -> list[Fraction]:
    """An eigenvalue it marks a point where a singular value crosses the level. It is lower between two."""
    ranked = sorted(values, key=lambda z: abs(z[0]) / (1 + z[1] ** 2))
    on_axis = [z for z in ranked if abs(z[0]) <= (1 + z[1] ** 2) * dyadic(1, -bits // 2)]
    crossings = sorted(im for _, im in on_axis or ranked[:4])
    middles = [(a + b) / 2 for a, b in pairwise(crossings)]
    return middles[:: 2 * (len(middles) // (2 * _MOST_SAMPLES)) + 1]


def _undecided(detail: str) -> NotCertified:
    return NotCertified("undecided", detail, "Move the circle, or narrow the ball if there is one.")
