"""Newton's method for all the eigenpairs between two cuts, with exact residuals and one factorisation."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise

import numpy as np

from ..arith.balls import dyadic, log2_above
from ..arith.dyadic import ALL, Dyadic
from .pencil import Pencil, Probe
from .scaled import Residual
from .search import FRACTIONS, no_cut

_CLOSE = 2**20  # Values within so many residuals of each other are parted by a rotation.
_MOST_STEPS = 200
_GAIN_BITS = 44  # About the most that a correction in doubles can gain.
_SHIFTS = 3


def inner_shift(pencil: Pencil, values: np.ndarray, low: Probe, high: Probe) -> float:
    """A point between the cuts, near the middle of the values, with a stable factorisation."""
    reach = values[-1] - values[0] + min(low.room, high.room)
    ends = np.array([max(low.at, values[0] - reach), *values, min(high.at, values[-1] + reach)])
    points = ends[:-1] + FRACTIONS[0] * np.diff(ends)
    merits = np.diff(ends) / (np.abs(points - (values[0] + values[-1]) / 2) + reach / 8)
    for at in points[np.argsort(-merits)[:_SHIFTS]].tolist():
        if (probe := pencil.probe(at)) and probe.room > 16 * probe.error:
            return at
    return max(low, high, key=lambda probe: probe.room / probe.error).at


def corrected(
    pencil: Pencil, shift: float, X: Dyadic, values: Dyadic, residual: Residual, goal: int
) -> tuple[Dyadic, Dyadic]:
    """One step towards a residual of 2^goal."""
    V, R, exponent = X.to_floats(), residual.doubles, residual.exponent
    goal = max(goal, exponent - 2 * _GAIN_BITS)
    unit = goal - pencil.n.bit_length() // 2 - 4
    exact = [re for re, _ in values.to_fractions()]
    W = V.conj().T @ R
    tolerance = 2.0 ** max(goal - exponent, -_GAIN_BITS)
    D = _outside(pencil, shift, V, residual.image, residual.image @ W - R, values.to_floats()[0], tolerance)

    scale = dyadic(1, exponent)
    close = _CLOSE * Fraction(float(np.abs(W).max())) * scale
    starts = [0, *(k for k in range(1, len(exact)) if exact[k] - exact[k - 1] > close), len(exact)]
    run_of = np.searchsorted(starts, np.arange(len(exact)), "right")
    # The step along the other vectors is far longer than the residual if the gaps are small.
    least = min((exact[k] - exact[k - 1] for k in starts[1:-1]), default=Fraction(1))
    weights = [
        [float(least / (mine - other)) if run_of[i] != run_of[j] else 0.0 for j, mine in enumerate(exact)]
        for i, other in enumerate(exact)
    ]
    top = log2_above(least)
    along = Dyadic.from_floats(W * np.array(weights) * float(dyadic(1, top) / least), unit, exponent - top)
    if along.log2_size() - _GAIN_BITS < unit:
        D, correction = D + V @ along.to_floats(-exponent), Dyadic.zeros(*X.shape)
    else:
        correction = X.matmul(along, unit)
    X = X + correction + Dyadic.from_floats(D, unit, exponent)

    columns, moved = [], []
    for start, end in pairwise(starts):
        run = slice(start, end)
        block, offsets = X[ALL, run], [value - exact[start] for value in exact[run]]
        size = log2_above(max(offsets[-1], scale))
        T = W[run, run] * float(scale / dyadic(1, size)) + np.diag(
            [float(x / dyadic(1, size)) for x in offsets]
        )
        steps, Q = np.linalg.eigh((T + T.conj().T) / 2)
        columns.append(block if end - start == 1 else block.matmul(Dyadic.from_floats(Q, -60), unit))
        moved.append(values[ALL, start : start + 1] + Dyadic.from_floats(steps[None], unit, size))
    return Dyadic.beside(columns).rounded(unit), Dyadic.beside(moved)


def _outside(
    pencil: Pencil,
    shift: float,
    V: np.ndarray,
    BV: np.ndarray,
    right: np.ndarray,
    values: np.ndarray,
    tolerance: float,
) -> np.ndarray:
    """Solve (A − λB)d = right for each value λ, with d B-orthogonal to V.

    There I − (λ − shift)(A − shift·B)⁻¹B is positive definite in B's inner product, because no other
    eigenvalue lies between λ and the shift. So conjugate gradients apply.
    """
    if V.shape[1] == pencil.n:
        return np.zeros_like(right)
    if (elimination := pencil.eliminated(shift)) is None:
        raise no_cut()

    def solve(Y: np.ndarray) -> np.ndarray:
        Z = elimination.solve(Y)
        return Z - V @ (BV.conj().T @ Z)

    def dots(Y: np.ndarray, Z: np.ndarray) -> np.ndarray:
        return np.einsum("ij,ij->j", Y.conj(), Z).real

    offsets, live = values - shift, np.arange(len(values))
    z = solve(right)
    solution, d, p = np.zeros_like(z), np.zeros_like(z), z
    squares = dots(z, pencil.mass @ z)
    for step in range(_MOST_STEPS, -1, -1):
        going = (np.abs(offsets[live]) * np.sqrt(np.abs(squares)) > tolerance) & (step > 0)
        if not going.all():
            # Adding z leaves a residual of only (λ − shift)·Bz.
            solution[:, live[~going]] = d[:, ~going] + z[:, ~going]
            live, d, z, p, squares = live[going], d[:, going], z[:, going], p[:, going], squares[going]
        if not len(live):
            break
        Bp = pencil.mass @ p
        image = p - solve(Bp) * offsets[live]
        length = squares / dots(Bp, image)
        d, z = d + p * length, z - image * length
        previous, squares = squares, dots(z, pencil.mass @ z)
        p = z + p * (squares / previous)
    return np.nan_to_num(solution, posinf=0, neginf=0)
