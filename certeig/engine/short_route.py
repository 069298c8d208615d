"""One Newton step from LAPACK's answer, and its residual, all in doubles. Most columns need no more."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..approx.frame import Frame
from ..arith.bounds import times_power_of_two, up
from ..arith.dyadic import Dyadic, scale_floats
from ..arith.limbs import mixed_matmul, real_view
from ..arith.matrix import Expansion
from ..certify import doubles
from ..certify.columns import Columns, Doubles, twinned
from ..certify.doubles import Residual, Slices, on_grid
from ..certify.operator import Operator
from ..certify.panels import Panel
from ..limits import Run
from .policy import BASIN_BITS, SHORT_ROUTE_BITS

WORST_CONDITION = 24
"""log₂ of the largest ‖Y‖_F for which Lemma S1 gets by with Y in doubles."""

INVERSE_GRID = -54
"""Y in doubles is rounded to this, so that tiny entries do not lengthen a certificate."""

_CHUNK = 2**18  # Entries of X that are corrected together.
_LEAST_CHUNK = 256  # Columns, for BLAS to keep its pace.
_LARGEST_STEP = 2.0**-12  # A larger correction is left to the general route, since it would spoil Y.
_VECTOR_GRID, _VALUE_GRID = -60, -80  # Below LAPACK's errors. A number in the certificate stops there.
_SPARE_BITS = 20  # The correction is kept to this many bits more than the digits need, which costs nothing.
_MOST_BITS = 120  # Below what three slices resolve.


@dataclass(frozen=True)
class InDoubles:
    """Each member is 2^scale·(high + low + D + E), with |D| ≤ radii and ‖E‖_F ≤ rounding + spread."""

    high: np.ndarray
    low: np.ndarray | None
    radii: np.ndarray | None
    scale: int
    rounding: float
    spread: float = 0.0

    @classmethod
    def of_matrix(cls, expansion: Expansion) -> InDoubles:
        """K8. What the scaling loses to underflow is far below the floor of the norms."""
        arrays = [real_view(M) for M in (expansion.high, expansion.radius) if M is not None]
        scale = math.frexp(max(max(M.max(), -M.min()) for M in arrays))[1]
        high, low, radii = (None if M is None else scale_floats(M, -scale) for M in expansion)
        assert high is not None
        return cls(high, low, radii, scale, 0.0 if low is None else 2.0**-100 * doubles.length(high))

    @classmethod
    def of_pencil(cls, operator: Operator) -> InDoubles:
        """K4, twice."""
        scale = operator.scale + 2
        high = on_grid(operator.C.to_floats(-scale), _VALUE_GRID)
        low = (operator.C - Dyadic.exactly(high, scale)).to_floats(-scale).astype(high.dtype)
        rounding, spread = (
            float(up(times_power_of_two(np.array([size]), -scale))[0]) + doubles.FLOOR
            for size in (operator.rounding, operator.spread)
        )
        return cls(high, low, None, scale, rounding + 2.0**-46 * doubles.length(low), spread)

    def norm(self) -> np.ndarray:
        """ν."""
        parts = sum(doubles.length(M) for M in (self.high, self.low, self.radii) if M is not None)
        return times_power_of_two(up(np.array([parts + self.rounding + self.spread])), self.scale)


def step(
    matrix: InDoubles, start: Columns[Doubles], wanted_bits: int, real_spectrum: bool, run: Run
) -> Panel | None:
    """None if the start is too ill-conditioned for doubles, or out of the range of K6."""
    n, wide, paired = len(matrix.high), start.wide, start.paired
    X, values = on_grid(start.X.to_floats(), _VECTOR_GRID), on_grid(start.values.to_floats()[0], _VALUE_GRID)
    X = X.astype(np.result_type(X, values, matrix.high), copy=False)
    values = np.where(real_spectrum & ~wide, values.real, values)
    values, rows = values.astype(X.dtype), doubles.norms(start.Y.to_floats(), axis=1)
    if not doubles.length(rows) < 2.0**WORST_CONDITION:
        return None
    frame = Frame.of([replace(start, X=Doubles((X,)), values=Doubles((values[None],)))], 0)
    step_columns = max(_LEAST_CHUNK, _CHUNK // n)
    chunks = [slice(at, min(at + step_columns, len(values))) for at in range(0, len(values), step_columns)]
    norm = doubles.length(matrix.high)
    needed = _needed_bits(frame, start, rows, chunks, norm, wanted_bits)
    slices = Slices(
        matrix.high,
        0,
        2 if needed <= _two_slice_bits(doubles.longest_row(matrix.high), n, norm) and not wide.any() else 3,
        matrix.low,
    )
    bits = max(needed + _SPARE_BITS // 2, wanted_bits + n.bit_length() + _SPARE_BITS) + n.bit_length()
    bits = _MOST_BITS if wide.any() else min(bits, _MOST_BITS)

    coupling = start.coupling.to_floats().astype(X.dtype)
    coupled, places = coupling.any(axis=0) | coupling.any(axis=1), np.cumsum(wide) - 1
    pull = X[:, wide] @ coupling if coupled.any() else None
    before = Residual(np.empty_like(X), np.empty(len(values)))
    dX, moves, inside = np.empty_like(X), np.empty_like(values), np.zeros_like(coupling)
    for chunk in chunks:
        run.tick("refining in doubles", chunk.start / len(values))
        residual = slices.residual(np.ascontiguousarray(X[:, chunk]), values[chunk])
        if residual is None:
            return None
        R, before.error[chunk] = residual
        before.R[:, chunk], own, own_wide = R, np.arange(len(values))[chunk], wide[chunk]
        if pull is not None:
            R[:, own_wide] -= pull[:, places[own[own_wide]]]
        E = mixed_matmul(frame.Y, R)
        moves[chunk] = E[own, np.arange(len(own))]
        inside[:, places[own[own_wide]]] = E[np.ix_(np.flatnonzero(wide), own_wide)]
        Z = frame.solve(E, _inverse_gaps(frame, start, chunk))
        Z[~(np.abs(real_view(Z)).reshape(*Z.shape, -1).max(axis=2) < _LARGEST_STEP)] = 0
        dX[:, chunk] = on_grid(mixed_matmul(frame.X, Z), -bits)
    del frame, pull

    labels = start.labels[wide]
    inside *= (labels[:, None] == labels) & ~np.eye(len(labels), dtype=bool)
    coupling, moves = on_grid(coupling + inside, -bits), on_grid(moves, -bits)
    if np.iscomplexobj(X):
        real = (
            ~paired
            & (start.folded | ~wide)
            & ~(values.imag != 0)
            & ~X.imag.any(axis=0)
            & np.isrealobj(matrix.high)
        )
        dX.imag[:, real], coupling.imag[:, real[wide]] = 0, 0
        moves.imag[real | (real_spectrum & ~wide)] = 0
    return _measured(
        matrix, slices, before, start, Doubles((X, dX)), Doubles((values[None], moves[None])), coupling, bits
    )


def _measured(
    matrix: InDoubles,
    slices: Slices,
    before: Residual,
    start: Columns[Doubles],
    X: Doubles,
    values: Doubles,
    coupling: np.ndarray,
    bits: int,
) -> Panel | None:
    n, scale = len(matrix.high), matrix.scale
    r, estimate = slices.corrected(before, X, values, start.wide, coupling)
    rounded = X.to_floats()
    x = up(doubles.norms(rounded))
    from_radii = matrix.spread * x
    if matrix.radii is not None:
        from_radii += doubles.from_radii(matrix.radii, rounded)
    rows = doubles.norms(start.Y.to_floats(), axis=1)
    # The certificate is smaller if Y has no more bits than the proof can use, but a further step wants all.
    grid = -max(20, 2 * math.ceil(math.log2(rows.max()))) - 2 * n.bit_length()
    Y = Doubles(
        (on_grid(start.Y.to_floats(), grid if bits <= SHORT_ROUTE_BITS + _SPARE_BITS // 2 else INVERSE_GRID),)
    )
    if not (np.isfinite(r).all() and (x > 0.5).all()):
        return None
    error = np.log2((estimate + matrix.rounding / n) * rows.max() * min(1, 3 / math.sqrt(n))) + scale
    values = replace(values, exponent=scale)
    exact_coupling = Dyadic.exactly(coupling, scale) if len(coupling) else start.coupling
    columns = replace(start, X=X, Y=Y, values=values, coupling=exact_coupling, error=error)
    r, from_radii = (times_power_of_two(up(size), scale) for size in (r + matrix.rounding * x, from_radii))
    is_real = np.isrealobj(matrix.high)
    return Panel.of(columns, x, doubles.row_bounds(Y), r, from_radii, unit=scale - bits, is_real=is_real)


def _inverse_gaps(frame: Frame, start: Columns[Doubles], chunk: slice) -> np.ndarray:
    gaps = frame.values[chunk] - frame.values[:, None]
    gaps[start.full_labels[:, None] == start.labels[chunk]] = np.inf
    return 1 / gaps


def _needed_bits(
    frame: Frame,
    start: Columns[Doubles],
    rows: np.ndarray,
    chunks: list[slice],
    norm: float,
    wanted_bits: int,
) -> int:
    """About how far below 1 the residuals must be."""
    all_rows = twinned(rows, start.paired)
    m = max((all_rows @ np.abs(_inverse_gaps(frame, start, chunk))).max() for chunk in chunks) + 1
    smallest = (np.abs(frame.values) / all_rows).min() + 2.0**-_MOST_BITS
    return math.ceil(
        max(wanted_bits + math.log2(max(m, 1 / smallest)), BASIN_BITS + math.log2(m * m * norm + 1))
    )


def _two_slice_bits(terms: int, n: int, norm: float) -> float:
    """About the bits of K6's bound for two slices. A rest has entries of a third of its grid."""
    rest = math.sqrt(n * terms) / 2
    return 2 * doubles.slice_width(terms) - math.log2(
        doubles.gamma(terms) * (math.sqrt(n) * (norm + rest) / 2 + rest)
    )
