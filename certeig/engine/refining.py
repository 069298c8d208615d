"""Newton's steps and splits on some columns of a part, until each is as accurate as it will need to be.

All sizes and errors are base-2 logarithms.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..approx import normalising
from ..approx.decomposition import Decomposition, exactly, side_by_side
from ..approx.frame import Frame, with_neighbours
from ..approx.newton import DOUBLE_GAIN, Newton
from ..approx.split import HARMLESS_CONDITION, SPLIT_MARGIN, largest_in_block, noise_guard, split
from ..arith.dyadic import Dyadic
from ..certify.columns import twinned
from ..certify.panels import Panel
from .policy import BASIN_BITS, UNKNOWN_VALUE
from .submatrix import Submatrix

_LADDER_STEPS = 5  # Doubling the precision of all columns costs about as much as this many steps in doubles.
_STEP_OVERHEAD = 30  # The fixed cost of a step, in columns.
_USUAL_GAIN = DOUBLE_GAIN - 10  # Of a step that holds some columns in doubles.
_RETRY_GROWTH = 1.4  # A block that did not split is tried again when its bits have grown by this factor.
_SUM_OVER_LARGEST = 2.5  # Bits by which S3's sum over the gaps usually exceeds its largest term.
_LEVEL_ERRORS = 8  # Errors within this many bits count as equal.

Store = Callable[[Decomposition], Panel]


class Refinement:
    """`found` holds the columns at work, each with a goal for its error, and `panels` all the others."""

    def __init__(
        self,
        matrix: Submatrix,
        found: Decomposition,
        goals: np.ndarray | float,
        panels: list[Panel],
        wanted_bits: int,
    ) -> None:
        self.matrix, self.found, self.panels, self._wanted_bits = matrix, found, panels, wanted_bits
        self._goals = np.full(len(found.labels), goals)
        self._tried = np.full(len(found.labels), np.inf)
        """The error at which each block last failed to split."""
        self._newton: Newton | None = None

    @property
    def newton(self) -> Newton:
        if self._newton is None:
            matrix = self.matrix
            rest = Frame.of(self.panels, matrix.work_scale) if self.panels else None
            self._newton = Newton(
                self.found, rest, matrix.work_scale, matrix.problem.is_hermitian, matrix.shifts
            )
        return self._newton

    def run(self, store: Store | None) -> None:
        """With `store`, columns that are done may be made a panel, so that the others go on alone."""
        is_done = False
        while True:  # Each round adds a block, moves columns once, or lowers an error.
            if self._split(1 if is_done else _RETRY_GROWTH):
                is_done = False
            elif is_done:
                return
            else:
                target = self._target()
                if self.panels and not self._can_leave_the_rest(target):
                    self._take_all()
                elif not (self.found.error > target).any():
                    is_done = True
                elif store is None or not self._set_aside(target, store):
                    self._step(target)

    def _split(self, growth: float) -> bool:
        """Try the blocks whose bits have grown by this factor. Returns whether anything has changed."""
        found, scale = self.found, self.matrix.work_scale
        chosen = self.matrix.splittable(found) & (scale - found.error > growth * (scale - self._tried) + 1)
        finer = split(found, chosen, scale, self._divide) if chosen.any() else None
        if finer is None:
            self._tried[chosen] = found.error[chosen]
            return False
        # An ill-conditioned basis magnifies the errors of all columns, which must catch up first.
        level = found.error[chosen].max()
        if finer.condition > HARMLESS_CONDITION and (
            self.panels or found.error.max() > level + _LEVEL_ERRORS
        ):
            self._take_all()
            while (self.found.error > level).any():
                self._step(np.minimum(self.found.error, level))
            return True
        self._tried[chosen] = found.error[chosen]
        self._goals, self._tried = (
            np.append(old, np.inf)[finer.origins] for old in (self._goals, self._tried)
        )
        self.found, self._newton = finer.found, None
        if finer.condition > HARMLESS_CONDITION:  # That was what the goals were for, and steps now cost more.
            self._goals[:] = np.inf
        return True

    def _divide(self, found: Decomposition, columns: np.ndarray, block: Dyadic) -> Decomposition | None:
        matrix, problem = self.matrix, self.matrix.problem
        blocks = sum(part.full_labels.max() + 1 for part in (found, *self.panels))
        coupling = block.masked(~np.eye(len(columns), dtype=bool)).log2_size()
        if coupling > matrix.work_scale - SPLIT_MARGIN and not matrix.may_split(blocks):
            return None
        noise = max(found.error[columns].max() + noise_guard(len(columns)), matrix.policy.noise)
        problem.run.tick("separating close eigenvalues")
        task = normalising.Task(
            matrix=lambda unit: block,
            scale=math.floor(noise) + normalising.FIRST_BITS,
            hermitian=problem.is_hermitian,
            noise=noise,
            narrowest=-math.inf,
            may_split=lambda: matrix.may_split(blocks),
            may_be_nilpotent=True,
            run=problem.run,
            caution=matrix.caution,
        )
        return normalising.decompose(task)

    def _step(self, target: np.ndarray) -> None:
        newton, pending = self.newton, self.found.error > target
        bits = newton.bits(target)
        self.matrix.problem.run.tick(
            f"refining to {bits} bits", max(0, newton.scale - self.found.error.max()) / bits
        )
        is_few = 4 * pending.sum() < len(pending) and self._is_cheap(target)
        newton.step(self.matrix.balanced(newton.scale - bits), target, bool(self.panels) or is_few)
        self.found = newton.found

    def _is_cheap(self, target: np.ndarray) -> bool:
        """Whether steps that gain only what doubles do cost less than doubling steps on all columns."""
        steps = np.ceil(np.maximum(self.found.error - target, 0) / _USUAL_GAIN)
        return steps.sum() + _STEP_OVERHEAD * steps.max() <= _LADDER_STEPS * (self.matrix.n + _STEP_OVERHEAD)

    def _can_leave_the_rest(self, target: np.ndarray) -> bool:
        is_most = 2 * len(self.found.full_labels) > self.matrix.n
        is_slowed = self.newton.geometry.outer_gain < _USUAL_GAIN
        return self.newton.is_tame and self._is_cheap(target) and not (is_most and is_slowed)

    def _take_all(self) -> None:
        others = [(exactly(panel), np.full(len(panel.labels), np.inf)) for panel in self.panels]
        self.found, self._goals = together([(self.found, self._goals), *others])
        self.panels, self._tried, self._newton = [], np.full(len(self._goals), np.inf), None

    def _set_aside(self, target: np.ndarray, store: Store) -> bool:
        """Store most columns if they are done, rather than carry them with a few that have far to go."""
        found, newton, busy = self.found, self.newton, self.found.error > target
        is_few = (
            2 * _STEP_OVERHEAD <= len(busy) >= 3 * busy.sum() and (found.error - target).max() > DOUBLE_GAIN
        )
        if not is_few or newton.geometry.growth or not (newton.is_tame and self._is_cheap(target)):
            return False
        busy |= self.matrix.splittable(found) & (found.error < self._tried - 1)
        busy = with_neighbours([found], twinned(busy, found.paired), newton.scale, newton.geometry.rows)[
            : len(busy)
        ]
        if 2 * busy.sum() >= len(busy):
            return False
        self.panels = [*self.panels, store(found.take(~busy))]
        self.found, self._goals, self._tried, self._newton = (
            found.take(busy),
            self._goals[busy],
            self._tried[busy],
            None,
        )
        return True

    def _target(self) -> np.ndarray:
        """The errors at which Theorem S3 will probably give the digits, or the goals if they are lower."""
        found, geometry, policy = self.found, self.newton.geometry, self.matrix.policy
        scale, wanted, log_root_n = self.matrix.scale, self._wanted_bits, math.log2(self.matrix.n) / 2
        m, conditions = np.maximum(geometry.sensitivity, -scale) + _SUM_OVER_LARGEST, geometry.conditions
        if policy.normwise:
            residual = np.minimum(scale - wanted - conditions, -m - 2 * log_root_n)
        else:
            sizes = found.values.log2_entries()[0]
            is_known = sizes > found.error + _LEVEL_ERRORS
            sizes = np.where(is_known, sizes, np.maximum(sizes, self.matrix.work_scale - UNKNOWN_VALUE))
            basin = np.where(found.wide, np.inf, -BASIN_BITS - 2 * m - scale - log_root_n)
            residual = np.minimum(np.minimum(-m, sizes - conditions) - wanted, basin)
        # A residual is X·E for a column scaled to unit length, and a wide block's basis is made orthonormal.
        growth = (
            geometry.columns.max()
            - geometry.columns
            + log_root_n
            + 2
            + np.maximum(conditions, 0) * found.wide
        )
        target = np.minimum(np.maximum(residual, policy.noise) - growth, geometry.nearest - DOUBLE_GAIN // 2)
        lowest = scale - min(policy.ceiling_bits, policy.most_bits(self.matrix.n * len(target)))
        return -largest_in_block(-np.maximum(np.minimum(target, self._goals), lowest), found.labels)


def together(parts: Sequence[tuple[Decomposition, np.ndarray]]) -> tuple[Decomposition, np.ndarray]:
    """Decompositions side by side, with their goals."""
    found = side_by_side([part for part, _ in parts])
    return found, np.concatenate(
        [goals if found.folded else twinned(goals, part.paired) for part, goals in parts]
    )
