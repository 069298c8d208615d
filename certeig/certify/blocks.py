"""From measured columns to the hypotheses of Theorem S3 (Lemmas S1 and S12)."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arith.balls import to_arb, upper
from ..arith.bounds import as_arbs, bound, concatenated, hypot, lengths, log2, operator_norm, power_of_two, up
from ..arith.dyadic import ALL, Dyadic
from .columns import Doubles, twinned
from .discs import Crowded, Evidence
from .distances import Distances
from .operator import Subject
from .panels import Panel
from .powers import Fit, fit_norm

_WEAK_COUPLING = 3  # An offset whose coupling is this many bits below its diagonal gains nothing from powers.
_ROOM = 2  # A block's ρ for its neighbours is this many bits below the distance to them.
_FIT_MARGIN = 12  # The powers of an offset are rounded this far below its own accuracy.
_SATURATION = 64  # Past this ratio to our own error, the radii leave nothing for more precision to gain.


KnownFits = dict[tuple, Fit]
"""The fits of earlier attempts, by the offset and by what was asked of them."""


class Piece(NamedTuple):
    """All the columns that belong to one diagonal block of a permuted matrix, on these rows."""

    rows: np.ndarray
    panels: list[Panel]
    defect: np.ndarray
    """Bounds ‖I − YX‖_F."""
    norm: np.ndarray
    """Bounds the Frobenius norm of every member."""


class Basis(NamedTuple):
    """X, Y ≈ X⁻¹, a row of centres c_J, and the offset N_J of each wide block."""

    X: Dyadic
    Y: Dyadic
    centres: Dyadic
    offsets: dict[int, Dyadic]


class Fitted(NamedTuple):
    """What the checker needs to repeat Lemma S2 for a wide block."""

    rho: Fraction
    far_rho: Fraction
    powers: int


def starts_of(sizes: np.ndarray) -> np.ndarray:
    return np.cumsum(sizes) - sizes


def means(row: Dyadic, sizes: np.ndarray, unit: int) -> Dyadic:
    """Near the mean of each run of entries, and equal to it for a run of one."""
    if len(sizes) == row.shape[1]:
        return row
    sums = row.column_sums(starts_of(sizes))
    bits = max(0, sums.ceiling() - unit) + 2
    shares = Dyadic.from_integers([(1 << bits) // int(k) for k in sizes], None, sums.shape, -bits)
    return sums.times(shares, unit).masked(sizes > 1) + sums.masked(sizes == 1)


class Assembly:
    """All n columns: those of each panel in turn, each panel's followed by their conjugates.

    `rounding` and `spread` bound the Frobenius distance from the checker's matrix C to the midpoint, and the
    part of its δ that comes from radii.
    """

    def __init__(
        self, subject: Subject, pieces: list[Piece], rounding: np.ndarray, spread: np.ndarray
    ) -> None:
        self.subject, self.pieces, self.rounding, self.spread = subject, pieces, rounding, spread
        self.panels = [panel for piece in pieces for panel in piece.panels]
        self.n = subject.A.n
        self.piece = np.repeat(np.arange(len(pieces)), [len(piece.rows) for piece in pieces])
        labels = [panel.full_labels for panel in self.panels]
        self._starts = starts_of(np.array([len(own) for own in labels]))
        firsts = starts_of(np.array([own.max() + 1 for own in labels]))
        self.labels = np.concatenate([own + first for own, first in zip(labels, firsts, strict=True)])
        if len(self.labels) != self.n:
            raise ValueError("some columns are missing")

    def gathered(self, name: str) -> np.ndarray:
        """A field of the panels, for every column."""
        return concatenated([twinned(getattr(panel, name), panel.paired) for panel in self.panels])

    @cached_property
    def diagonal(self) -> Dyadic | Doubles:
        rows = [twinned(panel.diagonal(), panel.paired) for panel in self.panels]
        return rows[0] if len(rows) == 1 else Dyadic.beside([row.exact() for row in rows])

    @cached_property
    def off_diagonal(self) -> np.ndarray:
        def padded(panel: Panel) -> np.ndarray:
            sums = concatenated([np.zeros(1), panel.off_diagonal])
            return twinned(sums[np.cumsum(panel.wide) * panel.wide], panel.paired)

        return concatenated([padded(panel) for panel in self.panels])

    def block(self, columns: np.ndarray) -> Dyadic:
        """Λ off its diagonal, on these columns. They are in increasing order and cut no block."""
        pieces, owners = [], np.searchsorted(self._starts, columns, "right") - 1
        for owner in np.unique(owners):
            panel, places = self.panels[owner], np.flatnonzero(owners == owner)
            wide, own = twinned(panel.wide, panel.paired), columns[places] - self._starts[owner]
            inside, places = (np.cumsum(wide) - 1)[own[wide[own]]], places[wide[own]]
            pieces.append((places[:, None], places, panel.full_coupling[inside, inside]))
        return Dyadic.assemble((len(columns),) * 2, pieces).masked(~np.eye(len(columns), dtype=bool))

    def factors(self, order: np.ndarray) -> tuple[Dyadic, Dyadic]:
        """X with its columns in this order, and Y."""
        places, columns, rows = np.argsort(order), [], []
        own_rows = (piece.rows for piece in self.pieces for _ in piece.panels)
        for panel, start, indices in zip(self.panels, self._starts, own_rows, strict=True):
            own = places[start : start + len(panel.full_labels)]
            columns.append((indices[:, None], own, twinned(panel.X.exact(), panel.paired)))
            rows.append((own[:, None], indices, twinned(panel.Y.exact(), panel.paired, -2)))
        return Dyadic.assemble((self.n,) * 2, columns), Dyadic.assemble((self.n,) * 2, rows)


class Blocks:
    """The blocks of the proof. `groups` gives the one that each of the assembly's own blocks belongs to."""

    def __init__(self, assembly: Assembly, groups: np.ndarray) -> None:
        self.assembly, self.labels = assembly, groups[assembly.labels]
        self.sizes = np.bincount(self.labels)
        self.order, self.starts = np.argsort(self.labels, kind="stable"), starts_of(self.sizes)
        self.wide = np.flatnonzero(self.sizes > 1)
        self.centres = centres = assembly.diagonal[ALL, self.order]
        if len(self.wide):
            self._unit = min(p.unit for p in assembly.panels if p.wide.any() or len(groups) > len(self.sizes))
            real = (self.sizes > 1) & assembly.subject.has_real_spectrum
            self.centres = means(centres.exact(), self.sizes, self._unit).real_where(real)
        self.distances = Distances(self.centres)

        self.x, y, from_precision, from_radii = (
            hypot(assembly.gathered(name)[self.order], self.starts)
            for name in ("x", "y", "from_precision", "from_radii")
        )
        x_for_norm, y_for_rows = self.x, y
        if epsilon := assembly.subject.epsilon:
            x_for_norm, y_for_rows = self._operator_norms(self.x, y)
        # S12: the checker's C is within `rounding` of the midpoint, and it adds as much again.
        self.from_precision = bound(lambda r, e, x: r + 3 * e * x, from_precision, assembly.rounding, self.x)
        self._from_radii = bound(lambda r, e, x: np.maximum(r, e * x), from_radii, assembly.spread, self.x)
        if epsilon:
            self._from_radii = bound(
                lambda r, e, x: r + e * x, self._from_radii, to_arb(epsilon).upper(), x_for_norm
            )
        self.r = bound(np.add, self.from_precision, self._from_radii)
        g = hypot(concatenated([piece.defect for piece in assembly.pieces]))
        if not g[0] < 0.5:
            raise Crowded(np.ones(len(self.sizes), bool))
        self.u = bound(lambda y, whole, g: y + g * whole / (1 - g), y_for_rows, hypot(y), g)  # S1

    def _operator_norms(self, x: np.ndarray, y: np.ndarray) -> list[np.ndarray]:
        """S15: bounds on ‖X_J‖₂ and ‖Y_J‖₂, where Frobenius norms would cost a block of k a factor k."""
        if not len(self.wide):
            return [x, y]
        norms, (X, Y) = [as_arbs(x), as_arbs(y)], self.assembly.factors(self.order)
        for block in self.wide:
            span = slice(self.starts[block], self.starts[block] + self.sizes[block])
            for bounds, columns in zip(norms, (X[ALL, span], Y[span, ALL].H), strict=True):
                bounds[block] = up(operator_norm(columns.H @ columns).sqrt())
        return norms

    @cached_property
    def saturated(self) -> np.ndarray:
        """Marks the blocks whose residual comes from the input's radii, so that precision cannot help."""
        return log2(self._from_radii) > log2(self.from_precision) + math.log2(_SATURATION)

    def sizes_of_centres(self) -> np.ndarray:
        """Estimates of log₂ of their moduli."""
        if isinstance(self.centres, Dyadic):
            return self.centres.log2_entries()[0]
        return log2(np.abs(sum(self.centres.terms)[0])) + self.centres.exponent  # type: ignore[index]

    def widths(self) -> np.ndarray:
        """Estimates of log₂ of the norm of each block's offset."""
        widths = np.full(len(self.sizes), -np.inf)
        if len(self.wide):
            widths[self.wide] = log2(self._offset_norms)
        return widths

    @cached_property
    def _offset_norms(self) -> np.ndarray:
        """For each wide block, the largest sum of a row or a column bounds the norm of its offset."""
        (columns, shifts), positive = self._shifts, power_of_two(self._unit)
        sums = bound(
            lambda a, b, c: a + b + c, lengths(shifts), self.assembly.off_diagonal[columns], positive
        )
        return np.maximum.reduceat(sums, starts_of(self.sizes[self.wide]))

    def columns(self, block: int) -> np.ndarray:
        return self.order[self.starts[block] : self.starts[block] + self.sizes[block]]

    @cached_property
    def _shifts(self) -> tuple[np.ndarray, Dyadic]:
        """The columns of the wide blocks, and their diagonal entries less their centres."""
        columns = self.order[self.sizes[self.labels[self.order]] > 1]
        centres = self.centres.exact()[ALL, self.labels[columns]]
        return columns, self.assembly.diagonal.exact()[ALL, columns] - centres

    def offset(self, block: int) -> Dyadic:
        """N_J."""
        columns, shifts = self._shifts
        diagonal = shifts[ALL, self.labels[columns] == block].as_diagonal()
        offset = self.assembly.block(self.columns(block)) + diagonal
        return offset.real if offset.imag.is_zero() else offset

    def basis(self) -> Basis:
        offsets = {block: self.offset(block) for block in self.wide.tolist()}
        return Basis(*self.assembly.factors(self.order), self.centres.exact(), offsets)

    def evidence(self, allowed: np.ndarray, known: KnownFits) -> tuple[Evidence, dict[int, Fitted]]:
        """`allowed` holds, for each block, log₂ of a ρ that would be small enough."""
        assembly = self.assembly
        # S12: the checker takes the norms of the midpoint and of the radii each over all the pieces.
        excess = 1 if assembly.subject.is_exact or len(assembly.pieces) == 1 else 1.5
        pieces = hypot(concatenated([piece.norm for piece in assembly.pieces]))
        norm = bound(
            lambda nu, e, spread, epsilon: excess * nu + 3 * e + spread + assembly.n**0.5 * epsilon,
            pieces,
            assembly.rounding,
            assembly.spread,
            to_arb(assembly.subject.epsilon).upper(),
        )
        zero, one = np.zeros(len(self.sizes)), np.ones(len(self.sizes))
        if not len(self.wide):
            return Evidence(self.x, self.u, self.r, zero, one, zero, self.u, zero, norm), {}

        def on_all(values: np.ndarray, default: float) -> np.ndarray:
            places = np.cumsum(self.sizes > 1) * (self.sizes > 1)
            return concatenated([np.full(1, default), values])[places]

        sizes, shifts = self.sizes[self.wide], self._shifts[1]
        mean_offset = bound(lambda trace: trace / sizes, lengths(shifts.column_sums(starts_of(sizes))))
        *constants, powers = self._fits(allowed, known)
        fits = {
            block: Fitted(upper(rho), upper(far_rho), count)
            for block, rho, far_rho, count in zip(self.wide.tolist(), *constants[::2], powers, strict=True)
        }
        rho, kappa, far_rho, far_kappa = map(on_all, constants, (0.0, 1.0, 0.0, 1.0))
        b, far_b = (bound(np.multiply, factor, self.u) for factor in (kappa, far_kappa))
        return Evidence(self.x, b, self.r, rho, kappa, far_rho, far_b, on_all(mean_offset, 0.0), norm), fits

    def _fits(self, allowed: np.ndarray, known: KnownFits) -> np.ndarray:
        """Lemma S2 for the wide blocks: rows of ρ, κ, both again for the neighbours, and the powers."""
        first = as_arbs(self._offset_norms)  # One power is enough for most blocks.
        starts, coupling = starts_of(self.sizes[self.wide]), self.assembly.off_diagonal[self._shifts[0]]
        one = as_arbs(np.ones(len(first)))
        fits = np.array([first, one, first, one, [1] * len(first)], object)

        noise, size = (log2(self.u) + log2(self.r))[self.wide], log2(first)
        coupled = np.maximum.reduceat(log2(coupling), starts) > np.maximum(size - _WEAK_COUPLING, noise - 2)
        for k in np.flatnonzero(coupled):
            block = self.wide[k]
            room = self.distances.logarithms(self.wide[[k]]).min() - _ROOM
            if room == -np.inf:
                raise Crowded(np.arange(len(self.sizes)) == block)
            if size[k] > (enough := min(allowed[block], room - 0.5)):
                N = self.offset(block)
                key = N.low, N.shape, N.limbs.tobytes(), *np.rint([enough, room, noise[k]]).tolist()
                if key not in known:
                    known[key] = fit_norm(N, self._unit - _FIT_MARGIN, noise[k], enough, room)
                fits[:, k] = known[key]
        return fits
