"""Counts in a half-plane or a disc, from a Lyapunov form that holds for every member (Theorem B4)."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ..approx import riccati
from ..approx.forms import lyapunov_solution
from ..approx.inverse import NoConvergence
from ..arith.balls import ZERO, dyadic, log2_above, upper
from ..arith.decimals import floor_log10
from ..arith.dyadic import Dyadic
from ..arith.rounding import exponent_range
from ..certify.doubles import FLOOR, on_grid
from ..certify.enclosed import InFloats, Numbers
from ..certify.forms import Majorant, as_majorant, boundary_form, majorant_sizes, rounding_error
from ..certify.regions import Circle, HalfPlane
from ..certify.sizes import Sizes
from ..engine.problem import Problem
from ..engine.submatrix import FIRST_BITS
from .positivity import BREAKDOWNS, bases_of_both_signs, dimension, whole_basis
from .signs import GRID_MARGIN, Count, symmetric_weights

Boundary = HalfPlane | Circle

DOUBLE_BITS = 53
_LEAST_MAJORANT = 70  # Bits below the matrix. A smaller one gains nothing, and lengthens a witness.
_EDGE_DIGITS = 3
_RICCATI_MARGIN = 2.0**-10  # The equation is solved for a ball this much wider, so that the form is positive.
_BENDIXSON_MARGINS = (2.0**-40, 2.0**-24, 2.0**-12)  # Of the spread of the Hermitian part's eigenvalues.


def short_above(x: Fraction, width: Fraction) -> Fraction:
    """A decimal above x, by a small part of the width."""
    step = Fraction(10) ** (floor_log10(width) - _EDGE_DIGITS)
    return step * (x // step + 1)


class Separator:
    """The matrix, or for a pencil B⁻¹A, as a ball with one majorant for every region."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self.n = problem, problem.n
        self._stand_in: dict[str, Any]
        if problem.B is None:
            least, self._scale = exponent_range(problem.A)
            self._stand_in = {"grid": least - GRID_MARGIN}
            self._radii = Sizes.of_radii(problem.A)
            self._epsilon = problem.A.norm + rounding_error(problem.A, least - GRID_MARGIN)
        else:
            operator = problem.operator(FIRST_BITS)
            self._quotient, self._scale = operator.C, operator.scale
            self._stand_in = {"operator": operator.subject}
            self._radii = Sizes.above(np.zeros((self.n, self.n)))
            self._epsilon = upper(operator.uncertainty())

    def _midpoint(self, kind: Any) -> Any:
        if self._problem.B is None:
            return kind.midpoint(self._problem.A, self._stand_in["grid"])
        return kind.of(self._quotient)

    @cached_property
    def rough(self) -> np.ndarray:
        """The midpoint in doubles."""
        return self._midpoint(InFloats).mid

    @cached_property
    def _majorant(self) -> Majorant:
        p, least = symmetric_weights(self._radii.values), dyadic(1, self._scale - _LEAST_MAJORANT)
        return as_majorant(*majorant_sizes(self._radii, self._epsilon + least, p, p), p, p)

    def by_lyapunov(self, region: Boundary) -> Count | None:
        """From Lyapunov's or Stein's equation for the midpoint. That suits a narrow ball."""
        return self._count(region, self._lyapunov)

    def by_riccati(self, region: Boundary) -> Count | None:
        """From the best form for the majorant. That costs the eigenvectors of a matrix of twice the size."""
        return self._count(region, self._riccati)

    def by_numerical_range(self, region: Boundary) -> Count | None:
        """From P = I or P = −I: all eigenvalues are on the side where the trace is."""
        return self._count(region, self._identity)

    def _identity(self, region: Boundary) -> Numbers:
        if isinstance(region, Circle):
            return np.eye(self.n) * (0.5 / float(region.radius))
        return np.eye(self.n) * (0.5 if self._turned(region).trace().real < 0 else -0.5)

    def bendixson(self, side: str, useful: Fraction) -> tuple[HalfPlane, Count] | None:
        """A half-plane that holds the numerical range of every member, if its edge is inside `useful`."""
        with suppress(*BREAKDOWNS):
            through_zero = HalfPlane(side, ZERO, closed=True)
            M, sign = self._turned(through_zero), through_zero.sign
            spread = (self._majorant.left + self._majorant.right).to_floats()[:, 0] + FLOOR
            values = np.linalg.eigvalsh(M + M.conj().T + np.diag(spread)) / 2
            size, width = np.abs(values).max(), spread.max()
            if not np.isfinite(size + width):
                return None
            for margin in _BENDIXSON_MARGINS:
                edge = short_above(
                    Fraction(values[-1] + self.n * margin * size + width / 1024), Fraction(width)
                )
                if edge >= sign * useful:
                    break
                region = HalfPlane(side, sign * edge, closed=True)
                count = self.by_numerical_range(region)
                if count and count.least == self.n:
                    return region, count
        return None

    def _count(self, region: Boundary, find_half: Callable[[Boundary], Numbers | None]) -> Count | None:
        self._problem.run.tick("looking for a Lyapunov form")
        with suppress(NoConvergence, ZeroDivisionError, *BREAKDOWNS):
            if (half := find_half(region)) is None:
                return None

            def P(kind: Any) -> Any:
                return kind.of(half) + kind.of(half).H

            basis = whole_basis(
                lambda kind: boundary_form(self._midpoint(kind), P(kind), self._majorant, region)
            )
            if basis is not None:
                inside, outside = bases_of_both_signs(P, lambda kind: -P(kind))
                witness = {
                    "majorant": self._majorant,
                    "half": half,
                    "basis": basis,
                    "inside": inside,
                    "outside": outside,
                }
                return Count(
                    dimension(inside), self.n - dimension(outside), {"lyapunov": self._stand_in | witness}
                )
        return None

    def _turned(self, region: Boundary) -> np.ndarray:
        """The midpoint, moved so that the region is the left half-plane or the unit disc."""
        C, one = self.rough, np.eye(self.n)
        if isinstance(region, HalfPlane):
            return region.sign * ((C if region.on_real_part else -1j * C) - float(region.at) * one)
        centre = complex(region.re, region.im) if region.im else float(region.re)
        return (C - centre * one) * (1 / float(region.radius))

    def _lyapunov(self, region: Boundary) -> Numbers | None:
        M, one = self._turned(region), np.eye(self.n)
        P = lyapunov_solution(M if isinstance(region, HalfPlane) else np.linalg.solve(M + one, M - one))
        if P is None:
            return None
        lower = on_grid(np.tril(P) - np.diag(P.diagonal() / 2), -DOUBLE_BITS)
        return lower if isinstance(region, HalfPlane) else lower * 2.0 ** -log2_above(region.radius)

    def _riccati(self, region: Boundary) -> Numbers | None:
        M, unit = self._turned(region), 1.0 if isinstance(region, HalfPlane) else float(region.radius)
        a, b = (column.to_floats() / unit for column in self._majorant[:2])
        a, b = (Dyadic.exactly(column + _RICCATI_MARGIN * column.max()) for column in (a, b))
        exact = Dyadic.from_floats(M, math.frexp(np.abs(M).max())[1] - 2 * DOUBLE_BITS)
        if isinstance(region, HalfPlane):
            hamiltonian = riccati.for_half_plane(exact, a, b)
        else:
            hamiltonian = riccati.for_unit_circle(exact, a, b, DOUBLE_BITS)
        values, vectors = np.linalg.eig(hamiltonian.to_floats())
        if np.count_nonzero(values.real < 0) != self.n:
            return None
        half = riccati.solution(
            Dyadic.from_floats(vectors[:, values.real < 0], -2 * DOUBLE_BITS), DOUBLE_BITS
        )
        half = (half if np.iscomplexobj(M) else half.real).to_floats() / unit
        return on_grid(half, math.frexp(np.abs(half).max())[1] - DOUBLE_BITS)
