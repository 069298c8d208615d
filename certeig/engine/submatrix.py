"""One diagonal block of the problem, in each form that the work needs. Sizes are base-2 logarithms."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ..approx.balancing import balancing_shifts
from ..approx.decomposition import Decomposition, log_conditions
from ..approx.grouping import MARGIN
from ..approx.split import HARMLESS_CONDITION, SPLIT_MARGIN, block_sizes, largest_in_block
from ..approx.triangular import Triangle, triangular_order
from ..arith.dyadic import Dyadic
from ..arith.rounding import exponent_range
from ..certify.columns import Columns
from ..certify.distances import Distances
from ..certify.exact import count_distinct
from ..certify.in_doubles import InDoubles
from ..certify.operator import Operator
from .problem import SYMBOL_GUARD, Problem

FIRST_BITS = 112
"""Of the matrix: all that the short route can use."""

_SPARE_BITS = 20  # Of the matrix, so that a slightly higher goal does not make it again.
_MOST_BALANCING_BITS = 4096


class Submatrix:
    """`problem` is the block, on the given rows of the whole, whose policy it follows."""

    def __init__(self, problem: Problem, rows: np.ndarray, whole: Problem, caution: int = 0) -> None:
        self.problem, self.rows, self.n, self._whole, self.policy = (
            problem,
            rows,
            problem.n,
            whole,
            whole.policy,
        )
        self.caution = caution
        """Bits by which errors are overstated, after a breakdown."""
        self.shifts: np.ndarray | None = None
        """Newton's method works on D⁻¹CD, with D = diag(2^shifts)."""
        self._operator: tuple[int, Operator] | None = None
        self._balanced: tuple[Dyadic, Dyadic] | None = None

    def operator(self, bits: int = FIRST_BITS) -> Operator:
        if self._operator is None or self._operator[0] < bits:
            self._operator = bits + _SPARE_BITS, self.problem.operator(bits + _SPARE_BITS)
        return self._operator[1]

    @cached_property
    def in_doubles(self) -> InDoubles | None:
        if self.problem.B is not None or self.problem.A.dyadic is not None:
            return InDoubles.of_pencil(self.operator())
        expansion = self.problem.A.tightened(FIRST_BITS + SYMBOL_GUARD).expansion
        return expansion and InDoubles.of_matrix(expansion)

    @cached_property
    def scale(self) -> int:
        """The size of the largest entry."""
        return self.operator().scale if self.in_doubles is None else self.in_doubles.scale

    @cached_property
    def work_scale(self) -> int:
        """The same after balancing."""
        return self.scale

    @property
    def has_real_spectrum(self) -> bool:
        if self.problem.B is not None:
            return self.operator().subject.has_real_spectrum
        return self.problem.is_exact and self.problem.is_hermitian

    def by_substitution(self, wanted_bits: int) -> tuple[Decomposition, int] | None:
        """For a triangular matrix without radii, whose eigenvalues are far enough apart to separate.

        Also returns about −log₂ of the size of I − YX.
        """
        A = self.problem.A
        if self.problem.B is not None or self.policy.noise > -math.inf or self.problem.is_hermitian:
            return None
        if (order := triangular_order(A.pattern)) is None:
            return None
        first = FIRST_BITS + min(int(np.ptp(exponent_range(A))), _MOST_BALANCING_BITS)
        T = self.operator(first).C[order, order]
        gaps = Distances(T.diagonal()).logarithms(np.arange(self.n))
        np.fill_diagonal(gaps, np.inf)
        if gaps.min() < self.scale - min(first - SPLIT_MARGIN, max(self.policy.search_bits / 2, FIRST_BITS)):
            return None
        triangle = Triangle(T)
        if (bits := triangle.bits(wanted_bits)) > self.policy.most_bits(self.n**2):
            return None
        self.problem.run.tick(f"substituting at {bits} bits")
        return triangle.decomposition(
            self.operator(bits).C[order, order], order, bits
        ), bits - triangle.sensitivity

    def balance(self) -> bool:
        """Balance the matrix if that helps, and if its radii leave room."""
        span = sum(high - low for low, high in map(exponent_range, self.problem.matrices))
        shifts = balancing_shifts(self.operator(FIRST_BITS + min(span, _MOST_BALANCING_BITS)).C)
        if shifts is None or np.ptp(shifts) > self.scale - self.policy.noise - FIRST_BITS:
            return False
        self.shifts = shifts
        self.work_scale = self.balanced(self.scale - FIRST_BITS - int(np.ptp(shifts))).ceiling()
        return True

    def balanced(self, unit: int) -> Dyadic:
        """The matrix that Newton's method works on, to within 2^unit."""
        if self.shifts is None:
            return self.operator(self.scale - unit).C
        C = self.operator(self.scale - unit + int(np.ptp(self.shifts))).C
        if self._balanced is None or self._balanced[0] is not C:
            self._balanced = C, C.scaled(self.shifts - self.shifts[:, None])
        return self._balanced[1].rounded(unit)

    def may_split(self, blocks: int) -> bool:
        """False if exact algebra finds no more distinct eigenvalues than that."""
        algebra = self.problem.algebra
        return algebra is None or count_distinct([algebra]) > blocks

    def narrowest(self, sizes: np.ndarray | float) -> np.ndarray:
        """The width below which a block of eigenvalues of this size may stay a cluster."""
        return self.policy.narrowest(sizes, self._whole_scale)

    @cached_property
    def _whole_scale(self) -> int:
        return self.scale if self.problem is self._whole else self.policy.scale

    def splittable(self, columns: Columns) -> np.ndarray:
        """Mark the wide blocks that are visibly wider than their errors, and too wide to stay clusters."""
        chosen = columns.wide.copy()
        if chosen.any():
            centres, widths = block_sizes(columns)
            errors = (
                largest_in_block(columns.error, columns.labels)[columns.wide] + SPLIT_MARGIN + self.caution
            )
            narrowest = self.narrowest(centres)
            if self.policy.normwise and not self.problem.is_hermitian and (widths <= narrowest).any():
                # The proof sees a block on an orthonormal basis, where it may be this much wider.
                conditions = largest_in_block(log_conditions(columns), columns.labels)[columns.wide]
                narrowest = narrowest - np.where(conditions > HARMLESS_CONDITION, conditions, 0)
            chosen[columns.wide] = widths > np.maximum(
                np.maximum(errors, self.policy.noise + MARGIN), narrowest
            )
        return chosen
