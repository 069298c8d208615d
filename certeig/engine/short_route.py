"""One Newton step from LAPACK's answer, and its residual, all in doubles. Most columns need no more."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..approx.frame import Frame
from ..arith.limbs import mixed_matmul, real_view
from ..certify import doubles
from ..certify.columns import Columns, Doubles, twinned
from ..certify.doubles import Residual, Slices, on_grid
from ..certify.in_doubles import InDoubles
from ..certify.panels import Panel
from .policy import BASIN_BITS, SHORT_ROUTE_BITS
from .problem import Problem

WORST_CONDITION = 24
"""log₂ of the largest ‖Y‖_F for which Lemma S1 gets by with Y in doubles."""

INVERSE_GRID = -54
"""Y in doubles is rounded to this, so that tiny entries do not lengthen a certificate."""

_CHUNK = 2**18  # Entries of X that are corrected together.
_LEAST_CHUNK = 256  # Columns, for BLAS to keep its pace.
_LARGEST_STEP = 2.0**-16  # A larger correction is left to the general route, since it would spoil Y.
_LARGEST_HERMITIAN_STEP = 2.0**-6  # There Y follows X at no cost.
_VECTOR_GRID, _VALUE_GRID = -60, -80  # Below LAPACK's errors. A number in the certificate stops there.
_SPARE_BITS = 20  # The correction is kept to this many bits more than the digits need, which costs nothing.
_MOST_BITS = 120  # Below what three slices resolve.


def step(matrix: InDoubles, start: Columns[Doubles], problem: Problem, real_spectrum: bool) -> Panel | None:
    """None if the start is too ill-conditioned for doubles, or out of the range of K6."""
    wide, guard = start.wide, problem.n.bit_length()
    rows = doubles.norms(start.Y.to_floats(), axis=1)
    if not doubles.length(rows) < 2.0**WORST_CONDITION:
        return None
    X, values = on_grid(start.X.to_floats(), _VECTOR_GRID), on_grid(start.values.to_floats(), _VALUE_GRID)
    X = X.astype(np.result_type(X, values, matrix.high), copy=False)
    values = np.where(real_spectrum & ~wide, values.real, values).astype(X.dtype)
    start = replace(start, X=Doubles((X,)), values=Doubles((values,)))

    wanted = min(problem.wanted_bits, SHORT_ROUTE_BITS)
    needed = wanted + guard if problem.policy.normwise else _needed_bits(matrix, start, rows, wanted)
    bits = min(max(needed + _SPARE_BITS // 2, wanted + guard + _SPARE_BITS) + guard, _MOST_BITS)
    slices = Slices(matrix.high, 0, 2 if needed <= _two_slice_bits(matrix) else 3, matrix.low)
    if (correction := _correction(slices, start, bits, problem)) is None:
        return None
    before, dX, moves, coupling = correction
    if np.iscomplexobj(X):
        is_real = (values[0].imag == 0) & ~X.imag.any(axis=0) & np.isrealobj(matrix.high)
        is_real &= ~start.paired & (start.folded | ~wide)
        dX.imag[:, is_real], coupling.imag[:, is_real[wide]] = 0, 0
        moves.imag[is_real | (real_spectrum & ~wide)] = 0
    # The certificate is smaller if Y has no more bits than the proof can use, but a further step wants all.
    grid = -max(_SPARE_BITS, 2 * math.ceil(math.log2(rows.max()))) - 2 * guard
    Y = (X + dX).conj().T if problem.is_hermitian else start.Y.to_floats()
    Y = on_grid(Y, grid if needed < SHORT_ROUTE_BITS - guard else INVERSE_GRID)
    corrected = replace(start, X=Doubles((X, dX)), Y=Doubles((Y,)), values=Doubles((values, moves[None])))
    return matrix.measure(slices, before, corrected, coupling, bits)


def _correction(
    slices: Slices, start: Columns[Doubles], bits: int, problem: Problem
) -> tuple[Residual, np.ndarray, np.ndarray, np.ndarray] | None:
    """The residual without the coupling, the changes of X and of the values, and the new coupling."""
    frame, X, values, wide = (
        Frame.of([start], 0),
        start.X.to_floats(),
        start.values.to_floats()[0],
        start.wide,
    )
    coupling, places = start.coupling.to_floats().astype(X.dtype), np.cumsum(wide) - 1
    pull = X[:, wide] @ coupling if coupling.any() else None
    largest = _LARGEST_HERMITIAN_STEP if problem.is_hermitian else _LARGEST_STEP
    before = Residual(np.empty_like(X), np.empty(len(values)))
    dX, moves, inside = np.empty_like(X), np.empty_like(values), np.zeros_like(coupling)
    for chunk in _chunks(start):
        problem.run.tick("refining in doubles", chunk.start / len(values))
        if (residual := slices.residual(np.ascontiguousarray(X[:, chunk]), values[chunk])) is None:
            return None
        R, own, own_wide = residual.R, np.arange(chunk.start, chunk.stop), wide[chunk]
        before.R[:, chunk], before.error[chunk] = residual
        if pull is not None:
            R[:, own_wide] -= pull[:, places[own[own_wide]]]
        E = mixed_matmul(frame.Y, R)
        moves[chunk] = E[own, np.arange(len(own))]
        inside[:, places[own[own_wide]]] = E[: len(wide)][wide][:, own_wide]
        gaps = values[chunk] - frame.values[:, None]
        gaps[start.full_labels[:, None] == start.full_labels[chunk]] = np.inf
        Z = frame.solve(E, 1 / gaps)
        if not max(real_view(Z).max(), -real_view(Z).min()) < largest:
            Z[~(np.abs(Z) < largest)] = 0
        dX[:, chunk] = on_grid(mixed_matmul(frame.X, Z), -bits)
    labels = start.labels[wide]
    inside *= (labels[:, None] == labels) & ~np.eye(len(labels), dtype=bool)
    return before, dX, on_grid(moves, -bits), on_grid(coupling + inside, -bits)


def _chunks(start: Columns[Doubles]) -> list[slice]:
    count, width = len(start.labels), max(_LEAST_CHUNK, _CHUNK // len(start.full_labels))
    width = math.ceil(count / math.ceil(count / width))
    return [slice(at, min(at + width, count)) for at in range(0, count, width)]


def _needed_bits(matrix: InDoubles, start: Columns[Doubles], rows: np.ndarray, wanted_bits: int) -> int:
    """About how far below 1 the residuals must be, for Theorem S3 to give the digits."""
    if start.wide.any():
        return _MOST_BITS
    z, rows, m = twinned(start.values.to_floats()[0], start.paired), twinned(rows, start.paired), 1.0
    for chunk in _chunks(start):
        gaps = np.abs(z.real[chunk, None] - z.real)
        if np.iscomplexobj(z):
            gaps = np.sqrt(gaps * gaps + np.square(z.imag[chunk, None] - z.imag))
        np.fill_diagonal(gaps[:, chunk], np.inf)
        m = max(m, ((1 / gaps) @ rows).max())
    smallest = (np.abs(z) / rows).min()
    digits, basin = wanted_bits + np.log2(max(m, 1 / smallest)), np.log2(m * m * doubles.length(matrix.high))
    return math.ceil(min(max(digits, BASIN_BITS + basin), _MOST_BITS))


def _two_slice_bits(matrix: InDoubles) -> float:
    """About the bits of K6's bound for two slices. A rest has entries of a third of its grid."""
    n, terms = len(matrix.high), doubles.longest_row(matrix.high)
    rest = math.sqrt(n * terms) / 2
    size = math.sqrt(n) * (doubles.length(matrix.high) + rest) / 2 + rest
    return 2 * doubles.slice_width(terms) - math.log2(doubles.gamma(terms) * size)
