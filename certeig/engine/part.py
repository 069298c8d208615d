"""The columns of one diagonal block of the problem, in panels that each have their own precision.

All sizes and errors are base-2 logarithms.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..approx import lapack, normalising
from ..approx.balancing import lifted_lengths
from ..approx.candidate import Candidate
from ..approx.decomposition import Decomposition, exactly, from_candidates, side_by_side, undivided, unfolded
from ..approx.frame import with_neighbours
from ..approx.inverse import WITNESS_MARGIN, NoConvergence, improve_inverse, witness_inverse
from ..approx.newton import DOUBLE_GAIN, TAME_CONDITION
from ..approx.presenting import presented
from ..arith.bounds import log2, log_lengths
from ..arith.dyadic import Dyadic
from ..certify.blocks import Piece
from ..certify.columns import Columns, Doubles, renumbered, twinned
from ..certify.doubles import on_grid
from ..certify.panels import Panel, inverse_defect, measure
from . import short_route
from .policy import SHORT_ROUTE_BITS, UNKNOWN_VALUE
from .refining import Refinement, together
from .short_route import INVERSE_GRID, WORST_CONDITION
from .submatrix import FIRST_BITS, Submatrix

# One step squares an error of 2^−52 over the gap, so closer eigenvalues are better split as a block.
_HERMITIAN_NOISE = 2.0**-34
_MANY_WIDE = 0.25  # With this share of the columns in wide blocks, substitution beats splitting them.
_MEASURING_BITS = 3  # A residual is measured this far below its estimate.
_INVERSE_MARGIN = 20  # Bits by which the error of Y in doubles is below its smallest row.


class Part:
    def __init__(self, matrix: Submatrix) -> None:
        self.matrix, self.problem = matrix, matrix.problem
        self.panels: list[Panel] = []
        self._condition = 0
        """The size of the rows of Y that this part's own are accurate enough to stand beside."""
        self._working: Decomposition | None = None
        """All the columns as Newton's method left them, if the panel is no good for going on."""
        self._norm: np.ndarray | None = None
        self._piece: Piece | None = None
        self._keeps_order, self._serial = False, 1

    def piece(self) -> Piece:
        if self._piece is None:
            norm = np.array([self.matrix.operator().norm()]) if self._norm is None else self._norm
            self._piece = Piece(self.matrix.rows, self.panels, inverse_defect(self.panels), norm)
        return self._piece

    def adopt(self, piece: Piece) -> None:
        self.panels, self._piece = piece.panels, piece

    def start(
        self, wanted_bits: int, candidates: Sequence[Candidate] | None, hint: lapack.Eigen | None
    ) -> None:
        """Find all the columns, and take them about as far as `wanted_bits` will need."""
        matrix, scale, self._keeps_order = self.matrix, self.matrix.scale, candidates is not None
        if candidates is not None:
            return self._refine(from_candidates(candidates, scale), np.inf, wanted_bits)
        first = None if matrix.caution else self._from_lapack(hint)
        is_crowded = first is not None and first.wide.mean() > _MANY_WIDE
        if first is not None and matrix.policy.normwise:
            is_crowded &= first.coupling.log2_size() > -wanted_bits
        if is_crowded and self._substitute(wanted_bits):
            return None
        in_doubles, is_real = matrix.in_doubles, matrix.has_real_spectrum
        if first and in_doubles and (panel := short_route.step(in_doubles, first, self.problem, is_real)):
            self.panels, self._norm = [self._numbered(panel)], in_doubles.norm()
            hurried = np.full(len(panel.labels), wanted_bits > SHORT_ROUTE_BITS)
            if not matrix.policy.normwise:
                hurried |= matrix.splittable(panel)
            return self.improve(twinned(np.where(hurried, panel.error, np.inf), panel.paired), wanted_bits)
        if hint is not None:
            raise NoConvergence
        if not (is_crowded or matrix.caution) and self._substitute(wanted_bits):
            return None
        is_balanced = not (self.problem.is_hermitian or matrix.caution) and matrix.balance()
        found = None if is_balanced or first is None else exactly(first, scale)
        if found is None and matrix.n > 1:
            found = normalising.decompose(self._task(wanted_bits), not (is_balanced or matrix.caution))
        unit = matrix.work_scale - FIRST_BITS
        self._refine(found or undivided(matrix.balanced(unit), unit), np.inf, wanted_bits)

    def _substitute(self, wanted_bits: int) -> bool:
        """Whether the matrix is triangular, and now solved."""
        found = self.matrix.by_substitution(wanted_bits)
        if found is not None:
            self._store(found[0], inverse_bits=found[1])
        return found is not None

    def _from_lapack(self, hint: lapack.Eigen | None) -> Columns[Doubles] | None:
        matrix, scale, hermitian = self.matrix, self.matrix.scale, self.problem.is_hermitian
        M = matrix.operator().C.to_floats(-scale) if matrix.in_doubles is None else matrix.in_doubles.high
        noise = 2.0 ** min(0, matrix.policy.noise - scale)
        if hermitian and not matrix.policy.normwise:
            noise = max(noise, _HERMITIAN_NOISE)
        known = hint and hint._replace(values=hint.values * 2.0**-scale)
        return lapack.block_diagonalise(M, hermitian, noise, known=known)

    def _task(self, wanted_bits: int) -> normalising.Task:
        matrix, policy, counted = self.matrix, self.matrix.policy, self.problem.algebra is not None
        # Without a count of the distinct eigenvalues, only the noise ends the search for a Jordan block's.
        depth = min(
            policy.ceiling_bits if counted else 2 * (wanted_bits + FIRST_BITS), policy.most_bits(matrix.n**2)
        )
        return normalising.Task(
            matrix=matrix.balanced,
            scale=matrix.work_scale,
            hermitian=self.problem.is_hermitian,
            noise=max(policy.noise, matrix.work_scale - depth / 2),
            narrowest=float(matrix.narrowest(matrix.work_scale - UNKNOWN_VALUE)),
            may_split=partial(matrix.may_split, 1),
            may_be_nilpotent=not counted,
            run=self.problem.run,
            caution=matrix.caution,
        )

    def improve(self, goals: np.ndarray, wanted_bits: int) -> None:
        """Refine the columns whose goals are finite, at least to those. They are in the proof's order."""
        if not np.isfinite(goals).any():
            return
        if self._working is not None:
            return self._refine(self._working, _on_stored_columns(goals, self._working), wanted_bits)
        condition = max(log2(panel.y).max() for panel in self.panels)
        chosen = with_neighbours(self.panels, np.isfinite(goals), self.matrix.scale, condition)
        ends, taken, left = np.cumsum([len(panel.full_labels) for panel in self.panels])[:-1], [], []
        for panel, own, mask in zip(self.panels, np.split(goals, ends), np.split(chosen, ends), strict=True):
            mask = mask[: len(panel.labels)]
            if mask.any():
                taken.append((exactly(panel.take(mask)), _on_stored_columns(own, panel)[mask]))
            if not mask.all():
                left.append(panel.take(~mask))
        self._refine(*together(taken), wanted_bits, left)

    def join(self, labels: np.ndarray) -> None:
        """Present the blocks that share a label as one, on an orthonormal basis."""
        self._store(
            self._working or side_by_side([unfolded(exactly(panel)) for panel in self.panels]), labels
        )

    def stand_beside(self, condition: int) -> None:
        """Make Y accurate enough for Lemma S1 when other parts have rows of this size."""
        if condition > max(WORST_CONDITION, self._condition):
            self._condition = condition
            if condition > max(log2(panel.y).max() for panel in self.panels) + 1:
                self._store(self._working or side_by_side(list(map(exactly, self.panels))))

    def _refine(
        self, found: Decomposition, goals: np.ndarray | float, wanted_bits: int, others: Sequence[Panel] = ()
    ) -> None:
        work = Refinement(self.matrix, found, goals, list(others), wanted_bits)
        can_divide = (
            not (self._keeps_order or self._condition or self._working) and self.matrix.shifts is None
        )
        work.run(partial(self._measured, is_whole=False) if can_divide else None)
        found = work.found
        if not (work.panels or (can_divide and found.serial.any() and work.newton.is_tame)):
            return self._store(found, inverse_bits=work.newton.inverse_bits)
        # Columns that only served the others as a basis keep their bounds.
        changed = ~np.isin(found.serial, np.concatenate([[], *(panel.serial for panel in self.panels)]))
        masks = [np.isin(panel.serial, found.serial) for panel in self.panels]
        kept = [panel.take(mask) for panel, mask in zip(self.panels, masks, strict=True) if mask.any()]
        fresh = [self._measured(found.take(changed), is_whole=False)] if changed.any() else []
        self.panels, self._piece = [*work.panels, *kept, *fresh], None

    def _store(self, found: Decomposition, labels: np.ndarray | None = None, inverse_bits: float = 0) -> None:
        """Keep all the columns as one panel."""
        panel = self._measured(found, True, labels, inverse_bits)
        is_plain = labels is None and self.matrix.shifts is None and not self._keeps_order
        if is_plain and isinstance(panel.Y, Doubles):
            is_plain = found.X.ceiling() + found.Y.ceiling() < TAME_CONDITION
        self.panels, self._piece = [panel], None
        self._working = None if is_plain and isinstance(panel.Y, Doubles) else found

    def _measured(
        self, found: Decomposition, is_whole: bool, labels: np.ndarray | None = None, inverse_bits: float = 0
    ) -> Panel:
        matrix, shifts, guard = self.matrix, self.matrix.shifts, self.matrix.n.bit_length()
        self.problem.run.tick("measuring residuals")
        sizes, rows = lifted_lengths(found.X, found.Y, shifts)
        condition = max(self._condition, math.ceil((sizes + rows).max() + guard / 2))
        # Y is improved before its rows are scaled apart, while Newton's method still doubles its bits.
        is_accurate = is_whole and (condition > WORST_CONDITION or shifts is not None)
        needed = condition + math.ceil(np.ptp(sizes)) + guard + WITNESS_MARGIN + 2
        if is_accurate and inverse_bits < needed:
            found = replace(
                found,
                Y=improve_inverse(found.X, found.Y, needed, found.paired, max(inverse_bits, DOUBLE_GAIN)),
            )
        if shifts is not None:
            found = replace(found, X=found.X.scaled(shifts[:, None]), Y=found.Y.scaled(-shifts))
        bits = math.ceil(matrix.scale - found.error.min() + np.ptp(sizes)) + _MEASURING_BITS
        operator = matrix.operator(bits)
        found, labels = (found, None) if labels is None else (unfolded(found), renumbered(labels))
        shown = presented(found, operator.C, matrix.scale, matrix.has_real_spectrum, labels)
        if shown.Y is not found.Y:
            size = math.ceil(log_lengths(shown.Y.T).max() + guard / 2)
            is_accurate &= (
                size <= condition + 1 and not shown.wide.any() and (found.folded or operator.C.is_complex)
            )
            condition = max(self._condition, size)
        Y: Dyadic | Doubles
        if is_whole and condition > WORST_CONDITION:
            Y = witness_inverse(shown.X, shown.Y, shown.paired, condition, is_accurate)
        else:
            inverse = improve_inverse(
                shown.X, shown.Y, min(DOUBLE_GAIN, condition + _INVERSE_MARGIN), shown.paired
            )
            Y = Doubles((on_grid(inverse.to_floats(), INVERSE_GRID),))
        return self._numbered(measure(operator, shown, Y, matrix.scale - bits))

    def _numbered(self, panel: Panel) -> Panel:
        first, self._serial = self._serial, self._serial + len(panel.labels)
        return replace(panel, serial=np.arange(first, self._serial))


def _on_stored_columns(goals: np.ndarray, columns: Columns) -> np.ndarray:
    """The lower of the goals for each column and its conjugate."""
    own = goals[: len(columns.paired)].copy()
    own[columns.paired] = np.minimum(own[columns.paired], goals[len(own) :])
    return own
