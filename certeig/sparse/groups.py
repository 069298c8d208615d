"""The eigenvalues between two cuts, refined and proved in groups (Theorems L3 to L6)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from ..arith.balls import ZERO, dyadic, log2_above
from ..arith.dyadic import ALL, Dyadic, scale_floats
from ..checker.rounding import down, up
from ..checker.sparse.bounds import Order, smale_excess
from .kernels import Kernel, exact_kernel
from .pencil import Pencil, Probe
from .refining import corrected, inner_shift
from .scaled import SLACK, Residual, above
from .search import no_cut

GRID_BITS = 44  # The matrix is rounded so much finer than the residual that is aimed at.
_SPARE_BITS = 3
BITS_FOR_A_ZERO = 200  # Beyond twice those asked for. An eigenvalue that is smaller gets fewer digits.
STALLS = 3


@dataclass(frozen=True)
class Group:
    """Eigenvalues `first` to `first + count − 1`, in scaled units. A crowd has no vectors."""

    first: int
    count: int
    centre: Fraction
    radius: Fraction
    values: Sequence[Fraction] = ()
    vectors: Dyadic | None = None
    """Those of the scaled pencil."""
    eta: Fraction = ZERO
    vector_radius: Fraction = ZERO
    tilt: Fraction = ZERO
    """The vector radius over the least length of a vector."""
    mu: Fraction | None = None
    kernel: Kernel | None = None

    @property
    def low(self) -> Fraction:
        return self.centre - self.radius

    @property
    def high(self) -> Fraction:
        return self.centre + self.radius


class _Round:
    """What one residual proves. `lacking` estimates by how many bits the residual is too large."""

    def __init__(
        self, pencil: Pencil, order: Order, first: int, X: Dyadic, values: Dyadic, bits: int
    ) -> None:
        self.pencil, self.sizes, self.order, self.first, self.bits = pencil, pencil.sizes, order, first, bits
        self.X, self.V, self.values = X, X.to_floats(), [re for re, _ in values.to_fractions()]
        self.residual = Residual(pencil.A, pencil.B, X, values)
        self.lacking = 0

    def _group(self, start: int, end: int, centre: Fraction | None = None) -> Group | None:
        own, values = slice(start, end), self.values[start:end]
        V, BV = self.V[:, own], self.residual.image[:, own]
        rounding = (6 * (self.pencil.n + 3) * 2.0**-53 + 2.0**-44) * np.linalg.norm(V) * np.linalg.norm(BV)
        gram = np.linalg.norm(V.conj().T @ BV - np.eye(end - start)) + rounding
        centre = (min(values) + max(values)) / 2 if centre is None else centre
        bounds = self.sizes.group(centre, values, self.residual.norm(own), above(gram)) if gram < 1 else None
        if bounds is None:
            return None
        radius, eta = (up(SLACK * bound) for bound in bounds)
        return Group(self.first + start, end - start, centre, radius, values, self.X[ALL, own], eta)

    def groups(self) -> list[Group] | None:
        """Disjoint groups with their indices, or None. Values that agree to the digits asked share one."""
        groups: list[Group] = []
        for end in range(1, len(self.values) + 1):
            group = self._group(end - 1, end)
            while group and groups and self._belong_together(groups[-1], group):
                group = self._group(groups.pop().first - self.first, end)
            if group is None:
                return None
            groups.append(group)
        room = self.order.gap(self.first, len(self.values), groups[0].low, groups[-1].high)
        return groups if room is None or room > 0 else None

    def _belong_together(self, one: Group, other: Group) -> bool:
        width = max(other.values) - min(one.values)
        return one.high >= other.low or width < abs(one.centre) * dyadic(1, -self.bits - 1)

    def at_mark(self, group: Group, marks: Sequence[Fraction]) -> Group:
        """The same group with radius 0, if its eigenvalues are proved to equal one of the marks."""
        start = group.first - self.first
        for mark in (mark for mark in marks if group.low <= mark <= group.high and self.pencil.is_exact):
            kernel = exact_kernel(
                self.pencil, self.V[:, start : start + group.count], mark * self.pencil.unit
            )
            if kernel and (moved := self._group(start, start + group.count, mark)):
                return replace(moved, kernel=kernel)
        return group

    def finished(self, groups: list[Group], marks: Sequence[Fraction]) -> list[Group]:
        """With the radii of their vectors, and Smale's claim."""
        moved = [self.at_mark(group, marks) for group in groups]
        room = self.order.gap(self.first, len(self.values), moved[0].low, moved[-1].high)
        if (room is None or room > 0) and all(a.high < b.low for a, b in pairwise(moved)):
            groups = moved
        order = deepcopy(self.order)
        for group in groups:
            order.add_range(group.first, group.count, group.low, group.high)
        return [self._with_vectors(group, order, marks) for group in groups]

    def _with_vectors(self, group: Group, order: Order, marks: Sequence[Fraction]) -> Group:
        span, start, scales = (group.first, group.count), group.first - self.first, self.pencil.scales
        gap = order.gap(*span, min(group.values), max(group.values))
        vector_radius = up(SLACK * self.sizes.vector_radius(group.eta, gap))
        W = scale_floats(self.V[:, start : start + group.count], (scales - scales.max())[:, None])
        # If the scales differ wildly, W may underflow.
        least = max(Fraction(float(np.linalg.norm(W, axis=0).min())) - dyadic(1, -400), ZERO)
        length = max(least * self.sizes.largest_scale / SLACK, self._least_length(start, group.count))
        tilt, radius = up(vector_radius / down(length)), ZERO if group.kernel else group.radius
        shortfalls, mu = [5 * tilt * 2**self.bits], None
        if radius:
            is_marked = any(group.low <= mark <= group.high for mark in marks)
            shortfalls.append(Fraction(2**40) if is_marked else radius * 2**self.bits / abs(group.centre))
        if group.count == 1:
            S, nu = self.sizes.condition(order.gap(*span, group.low, group.high))
            shortfalls.append(excess := SLACK * smale_excess(S, nu, radius, tilt))
            mu = up(SLACK * S * nu) if excess <= 1 else None
        if max(shortfalls) > 1:
            self.lacking = max(self.lacking, log2_above(max(shortfalls)))
        return replace(group, radius=radius, vector_radius=vector_radius, tilt=tilt, mu=mu)

    def _least_length(self, start: int, count: int) -> Fraction:
        """From the smallest scale alone, which no underflow can spoil."""
        length = Fraction(float(np.linalg.norm(self.V[:, start : start + count], axis=0).min()))
        return length * self.sizes.largest_scale / self.sizes.scale_ratio / SLACK


def prove_groups(
    pencil: Pencil,
    order: Order,
    ends: tuple[Probe, Probe],
    pairs: tuple[np.ndarray, np.ndarray],
    bits: int,
    marks: Sequence[Fraction],
) -> list[Group]:
    """Refine the pairs until they have their bits and no radius covers a mark, or no more can be gained."""
    X, values = Dyadic.from_floats(pairs[1], -60), Dyadic.from_floats(pairs[0][None], -80)
    shift, best, least, stalls = None, None, math.inf, 0
    width = pencil.A.floor + (pencil.B.floor * Fraction(np.abs(pairs[0]).max()) if pencil.B else 0)
    lowest = max(-2 * bits - BITS_FOR_A_ZERO, log2_above(width) - 10 if width else -math.inf)
    while stalls < STALLS:
        pencil.run.tick("refining")
        this = _Round(pencil, order, ends[0].count, X, values, bits)
        size = log2_above(this.residual.norm())
        if groups := this.groups():
            best = this.finished(groups, marks)
            if not this.lacking:
                break
        if size <= lowest + _SPARE_BITS:
            break
        stalls, least = stalls + (size > least - 4), min(size, least)
        columns = len(this.values).bit_length() // 2
        goal = int(max(size - (this.lacking or 40) - _SPARE_BITS - columns, lowest - columns, size - 80))
        pencil.refine(goal - GRID_BITS)
        shift = inner_shift(pencil, pairs[0], *ends) if shift is None else shift
        X, values = corrected(pencil, shift, X, values, this.residual, goal)
        increasing = np.argsort(np.array([re for re, _ in values.to_fractions()], object), kind="stable")
        X, values = X[ALL, increasing], values[ALL, increasing]
    if best is None:
        raise no_cut()
    return best
