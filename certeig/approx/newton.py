"""One step of Newton's method on the columns of a decomposition.

Errors are measured in the decomposition's own coordinates, as E = Y(CX − XΛ), so that a matrix far from
normal costs precision but no steps. All sizes are base-2 logarithms.
"""

import math
from dataclasses import replace

import numpy as np

from ..arith.bounds import log_lengths
from ..arith.dyadic import ALL, Dyadic
from ..arith.limbs import mixed_matmul
from ..certify.columns import twinned
from ..certify.distances import Distances
from ..certify.panels import residual
from . import sylvester
from .balancing import lifted_lengths
from .decomposition import Decomposition, without_noise
from .frame import Frame
from .grouping import series_growth
from .inverse import NoConvergence, improve_inverse
from .products import DOUBLE_BITS, columnwise_product, product

DOUBLE_GAIN = DOUBLE_BITS - 4
"""The bits that a step gains with its correction in doubles."""

TAME_CONDITION = 16
"""Up to here a step on some columns can hold the others in doubles."""

_LEAST_OUTER_GAIN = 14
_TOLERATED_LOSS = 5  # Bits of a step's gain that are given up to stay in doubles.
_DOUBLE_RANGE = 400  # Bits between columns that doubles span without underflow.
_STRAGGLERS = 8  # One column in this many may be left for a further step, which for a few is cheap.
_MOST_SETBACKS = 3
_LEAST_SEPARATION = 30  # Rounding stays this far below the closest gap.
_WILDEST_STEP = 20  # A correction larger than this is no longer Newton's method at work.


class Geometry:
    """The sizes that steer a step. They change only when blocks split, or in the first steps."""

    def __init__(
        self, found: Decomposition, rest: Frame | None, scale: int, shifts: np.ndarray | None
    ) -> None:
        columns, rows = lifted_lengths(found.X, found.Y, None)
        self.rows, self.spread = math.ceil(rows.max()), max(0, columns.max() + rows.max())
        """The size of Y, and about the condition of X."""
        self.columns, rows = (columns, rows) if shifts is None else lifted_lengths(found.X, found.Y, shifts)
        self.conditions = self.columns + rows
        """Of each column, once the balancing is undone."""
        count = len(found.labels)
        gaps = Distances(twinned(found.values, found.paired)).logarithms(np.arange(count))
        gaps[found.full_labels[:count, None] == found.full_labels] = np.inf
        if gaps.min() == -np.inf:
            raise NoConvergence
        outer = np.full((count, 1), np.inf)
        if rest is not None:
            outer = np.log2(np.abs(found.values.to_floats(-scale).T - rest.values)) + scale
        growth = _growth(found, np.minimum(gaps.min(axis=1), outer.min(axis=1)))
        self.growth = math.ceil(growth.max())
        """Of the series in the coupling. The gaps below are lessened by it."""
        gaps -= growth[:, None] + twinned(growth, found.paired)
        self.nearest = np.minimum(gaps.min(axis=1), scale)
        self.sensitivity = (twinned(self.conditions, found.paired) - gaps).max(axis=1)
        """Of each column's subspace to its residual: the largest condition over gap."""
        self.outer_gain = math.inf
        if rest is not None:
            if rest.wide.any():
                outer[:, rest.wide] -= series_growth(rest.coupling, outer[:, rest.wide].min() - scale)
            outer = (np.log2(np.linalg.norm(rest.Y, axis=1)) - outer).max(axis=1) + growth
            self.sensitivity = np.maximum(self.sensitivity, outer)
            self.outer_gain = min(DOUBLE_GAIN, DOUBLE_BITS + 2 - outer.max() - scale)


def _growth(found: Decomposition, nearest: np.ndarray) -> np.ndarray:
    growth, wide = np.zeros(len(nearest)), np.flatnonzero(found.wide)
    strong = log_lengths(found.coupling) + math.log2(len(wide) + 1) / 2 + 1 > nearest[wide]
    for label in np.unique(found.labels[wide[strong]]):
        inside = found.labels[wide] == label
        N, members = found.coupling[inside, inside], wide[inside]
        size = series_growth(N.to_floats(-N.ceiling()), nearest[members].min() - N.ceiling())
        growth[members] = min(size, DOUBLE_BITS)
    return growth


class Newton:
    """Keeps what one step can pass to the next. The columns in `rest` stay as they are, in doubles.

    `shifts` are those by which the matrix was balanced.
    """

    def __init__(
        self, found: Decomposition, rest: Frame | None, scale: int, hermitian: bool, shifts: np.ndarray | None
    ) -> None:
        self.found, self.rest, self.scale, self.hermitian, self.shifts = found, rest, scale, hermitian, shifts
        self.geometry = Geometry(found, rest, scale, shifts)
        self.guard = found.X.shape[0].bit_length() // 2 + 2
        self.inverse_bits = 0.0
        """About −log₂ of the size of I − YX."""
        self._measured, self._setbacks = np.full(len(found.labels), np.inf), 0

    @property
    def is_tame(self) -> bool:
        """Whether doubles are enough for the other columns."""
        geometry = self.geometry
        return geometry.conditions.max() < TAME_CONDITION and geometry.outer_gain >= _LEAST_OUTER_GAIN

    def bits(self, target: np.ndarray) -> int:
        """How precisely the matrix must be known, to reach these errors."""
        lowest = min(target.min(), self.geometry.nearest.min() - _LEAST_SEPARATION)
        return math.ceil(self.scale - lowest + self.geometry.spread) + 2 * self.guard

    def step(self, C: Dyadic, target: np.ndarray, linear: bool) -> None:
        """Move the blocks whose errors are above their targets. If `linear`, the correction is in doubles."""
        found, geometry, guard = self.found, self.geometry, self.guard
        moving = (np.bincount(found.labels, found.error > target) > 0)[found.labels]
        own, target, nearest = found.take(moving), target[moving], geometry.nearest[moving]
        missing = np.sort(own.error - target)[len(target) - 1 - len(target) // _STRAGGLERS]
        gain = _gain(
            (nearest - own.error).min(), max(missing, min(DOUBLE_GAIN, (own.error - target).max())), linear
        )
        if gain > DOUBLE_BITS and gain < DOUBLE_GAIN * self._series_cost(gain):
            gain = DOUBLE_GAIN
        lowest = min(np.maximum(own.error - gain, target).min(), nearest.min() - _LEAST_SEPARATION)
        unit, Y = math.floor(lowest) - guard, found.Y
        if self.inverse_bits < gain:
            Y = improve_inverse(found.X, Y, gain + 1, found.paired, max(self.inverse_bits, DOUBLE_GAIN))
            self.inverse_bits = gain + 1

        R = residual(C, own, unit - geometry.rows, sure=False)
        measured, correction = self._correction(own, moving, twinned(Y, found.paired, -2), R, unit, gain)
        sizes = correction.Z.log2_entries()
        if sizes.max() > _WILDEST_STEP:
            raise NoConvergence
        # What Newton's method leaves is the product of the correction with the errors that it corrects.
        error = found.error.copy()
        error[moving] = -np.inf if correction.is_second_order else measured
        mixed = np.maximum(twinned(error, found.paired)[:, None], error[moving]) + sizes
        left = np.maximum(mixed.max(axis=0) + guard - 2, np.maximum(correction.unsolved, unit + 2))
        left = np.maximum(left, measured - max(gain, min(self.inverse_bits, DOUBLE_BITS)))
        dX, error[moving] = self._change(own, correction.Z, R, sizes.max(axis=0), measured, left, unit)

        self._setbacks = 0 if (measured < self._measured[moving] - 2).any() else self._setbacks + 1
        self._measured[moving] = np.minimum(self._measured[moving], measured)
        if self._setbacks >= _MOST_SETBACKS:
            if (measured > nearest - DOUBLE_GAIN // 2).any():
                raise NoConvergence
            error[moving] = target  # Only rounding is left. If that matters, the proof will ask for more.
        self.inverse_bits = min(self.inverse_bits, -sizes.max() - guard + 2)
        self.found = self._moved(
            replace(found, Y=Y, error=error, serial=found.serial * ~moving), moving, dX, correction.E
        )
        if (
            sizes.max() > -2 * guard or self.shifts is not None
        ):  # Undoing the balancing brings out tiny entries.
            self.geometry = Geometry(self.found, self.rest, self.scale, self.shifts)

    def _series_cost(self, gain: int) -> float:
        """That of the series in the coupling at this precision, in steps that stay in doubles."""
        found, geometry = self.found, self.geometry
        is_uneven = max(geometry.spread, np.ptp(found.error)) > 2 * DOUBLE_BITS
        if is_uneven or geometry.growth > DOUBLE_BITS - DOUBLE_GAIN or found.coupling.is_zero():
            return 0
        per_term = max(1, geometry.nearest[found.wide].min() - found.coupling.log2_size())
        return min(2 * np.bincount(found.labels).max(), gain / per_term) * found.wide.mean() / 2

    def _correction(
        self, own: Decomposition, moving: np.ndarray, Y: Dyadic, R: Dyadic, unit: int, gain: int
    ) -> tuple[np.ndarray, sylvester.Correction]:
        """The error of each column, and its correction."""
        geometry = self.geometry
        size = unit if R.is_zero() else R.ceiling() + geometry.rows
        in_range = max(size - unit, self.scale - geometry.nearest.min()) < _DOUBLE_RANGE
        if in_range and gain + geometry.growth <= DOUBLE_BITS:
            if gain + geometry.spread <= DOUBLE_BITS + _TOLERATED_LOSS:
                E = mixed_matmul(Y.to_floats(-geometry.rows), R.to_floats(geometry.rows - size))
            else:
                exact = product(Y, R, unit)
                E = exact.to_floats(-(size := max(unit, exact.ceiling()) if not exact.is_zero() else unit))
            measured = np.maximum(np.log2(np.abs(E).max(axis=0)) + size, unit)
            return measured, sylvester.in_doubles(self.found, own, moving, E, size, self.scale, unit)
        exact = product(Y, R, unit)
        correction = sylvester.exactly_enough(
            self.found, own, moving, exact, self.scale, unit, gain, geometry.growth
        )
        return np.maximum(exact.log2_entries().max(axis=0), unit), correction

    def _change(
        self,
        own: Decomposition,
        Z: Dyadic,
        R: Dyadic,
        sizes: np.ndarray,
        measured: np.ndarray,
        left: np.ndarray,
        unit: int,
    ) -> tuple[Dyadic, np.ndarray]:
        """XZ with the correction along the other columns, and the errors `left` with what rounding adds."""
        geometry, X = self.geometry, twinned(self.found.X, self.found.paired)
        # A column whose correction is not much above its error gets nearly all the gain from doubles.
        rounding = sizes + self.scale + geometry.spread - DOUBLE_BITS - 2
        plain = rounding < np.minimum(left + _TOLERATED_LOSS, measured - _LEAST_SEPARATION)
        plain &= Z.ceiling() - unit < _DOUBLE_RANGE
        fine = unit - self.scale - geometry.rows
        pieces = [
            (ALL, chosen, multiply(X, Z[ALL, chosen], fine))
            for chosen, multiply in ((plain, columnwise_product), (~plain, product))
            if chosen.any()
        ]
        dX = pieces[0][2] if len(pieces) == 1 else Dyadic.assemble(own.X.shape, pieces)
        left = np.where(plain, np.maximum(left, rounding), left)
        if (rest := self.rest) is None:
            return dX, left
        inverse_gaps = 1 / (own.values.to_floats(-self.scale) - rest.values[:, None])
        E = mixed_matmul(rest.Y, R.to_floats(-R.ceiling()))
        outer = mixed_matmul(rest.X, rest.solve(E, inverse_gaps, sylvester.coupling_of(own, self.scale)))
        dX += Dyadic.from_floats(outer, fine, R.ceiling() - self.scale)
        return dX, np.maximum(
            left, np.maximum(measured, log_lengths(R) - self.guard + 3) - geometry.outer_gain - 2
        )

    def _moved(self, found: Decomposition, moving: np.ndarray, dX: Dyadic, E: Dyadic) -> Decomposition:
        def padded(M: Dyadic, columns: np.ndarray) -> Dyadic:
            return M if columns.all() else Dyadic.assemble((M.shape[0], len(columns)), [(ALL, columns, M)])

        indices, wide, coupling = np.flatnonzero(moving), found.wide, found.coupling
        values = found.values + padded(
            Dyadic(E.limbs[:, None, indices, np.arange(len(indices))], E.low), moving
        )
        if (wide & moving).any():
            rows = np.flatnonzero(wide)
            inside = (found.labels[rows, None] == found.labels[wide & moving]) & (
                rows[:, None] != np.flatnonzero(wide & moving)
            )
            coupling += padded(E[rows, wide[moving]].masked(inside), moving[wide])
        moved = replace(found, X=found.X + padded(dX, moving), values=values, coupling=coupling)
        return without_noise(moved, self.hermitian)


def _gain(separation: float, missing: float, linear: bool) -> int:
    """The bits to gain: as many as the correction is small, on a ladder that halves from the goal."""
    separation = max(0, separation)
    goal = separation + missing
    while goal > max(2 * separation, separation + DOUBLE_GAIN) + 8 and not linear:
        goal = goal / 2 + 4
    return math.ceil(
        min(missing, DOUBLE_GAIN) if linear or goal < separation + DOUBLE_GAIN else goal - separation
    )
