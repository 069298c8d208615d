"""The short route for a matrix of doubles with well separated eigenvalues: one Newton step, all on BLAS."""

import math
from dataclasses import replace

import numpy as np

from ..approx.lapack import Eigen
from ..arith.bounds import column_norms, power_of_two, up
from ..arith.dyadic import ALL, Dyadic
from ..arith.limbs import real_view
from ..certify import doubles
from ..certify.discs import Crowded, conclude
from ..certify.operator import Subject
from ..certify.spectrum import SpectrumProof
from .problem import BASIN_BITS, Problem

_MOST_BITS = 80
_MOST_TIGHTENED = 32
_FINER_GRID = 16


def applies(problem: Problem) -> bool:
    A, plain = problem.A.doubles, problem.B is None and not any(map(any, problem.exact_values))
    return plain and A is not None and problem.wanted_bits <= _MOST_BITS and _scale(A) is not None


def _scale(A: np.ndarray) -> int | None:
    scale = math.frexp(np.abs(real_view(A)).max())[1]
    return scale if abs(scale) <= doubles.LARGEST_SCALE else None


def prove(problem: Problem, found: Eigen) -> SpectrumProof | None:
    """None if one step does not prove every pair to the digits asked for."""
    A, n = problem.A.doubles, problem.n
    assert A is not None
    scale = _scale(A)
    if scale is None or found.inverse is None:
        return None
    # The certificate is smaller if no number in it has more bits than the proof can use.
    bits = problem.wanted_bits + 2 * n.bit_length() + 20
    with np.errstate(all="ignore"):  # A NaN or an overflow fails the comparisons that follow.
        X, values = doubles.on_grid(found.vectors, -60), doubles.on_grid(found.values, scale - 80)
        residual = doubles.accurate_residual(A, scale, X, values, 2 if _spare_bits(problem) >= 2 else 3)
        if residual is None:
            return None
        dX, dvalues = _newton_correction(residual, found.inverse, problem)
        Y = doubles.on_grid(found.inverse, -20 - 2 * n.bit_length())
        dX, dvalues = doubles.on_grid(dX, -bits), doubles.on_grid(dvalues, scale - bits)
        corrected = doubles.Corrected(X, dX, values, dvalues, Y)
        try:
            evidence = doubles.measure(residual, corrected, scale - bits)
            bounds = conclude(evidence)
        except Crowded:
            return None
    goal = 2.0**-problem.wanted_bits
    reached = (
        (bounds.radius <= goal * np.abs(values))
        & (bounds.vector_radius <= goal)
        & (bounds.basin < 2.0**-BASIN_BITS)
    )
    if not (reached & bounds.simple).all():
        return None
    ones = np.ones(n, int)
    return SpectrumProof(Subject(problem.A, None, scale - bits), ones, bounds, corrected)


def tightened(proof: SpectrumProof, blocks: list[int]) -> SpectrumProof | None:
    """This route's proof again, with exact residuals in place of K6's bounds for a few blocks."""
    basis, A, grid = proof.source, proof.subject.A.doubles, proof.subject.grid - _FINER_GRID
    if not isinstance(basis, doubles.Corrected) or not 0 < len(blocks) <= _MOST_TIGHTENED:
        return None
    assert A is not None
    scale = _scale(A)
    assert scale is not None
    X = Dyadic.exactly(basis.X[:, blocks]) + Dyadic.exactly(basis.dX[:, blocks])
    R = Dyadic.exactly(A) @ X - X @ basis.centres[ALL, blocks].as_diagonal()
    rounding = 2 * len(A) * power_of_two(grid)  # The checker rounds A to the grid.
    exact = up(column_norms(R) + rounding * column_norms(X)).astype(float)
    with np.errstate(under="ignore"):
        residual = doubles.accurate_residual(A, scale, basis.X, basis.values)
        assert residual is not None  # `prove` found it before.
        evidence = doubles.measure(residual, basis, grid)
    evidence.r[blocks] = np.minimum(evidence.r[blocks], up(exact))
    return replace(proof, subject=replace(proof.subject, grid=grid), bounds=conclude(evidence))


def _spare_bits(problem: Problem) -> float:
    """What two slices leave over, as measured on Gaussian matrices."""
    return 53 + 2 * doubles.slice_width(problem.n) - 3.7 * math.log2(problem.n) - problem.wanted_bits


def _newton_correction(
    residual: doubles.Residual, Y: np.ndarray, problem: Problem
) -> tuple[np.ndarray, np.ndarray]:
    values = residual.values
    E = Y @ residual.R
    dvalues = E.diagonal().copy()
    gaps = values - values[:, None]
    np.fill_diagonal(gaps, 1)
    E /= gaps
    np.fill_diagonal(E, 0)
    dX = residual.X @ E
    if not np.iscomplexobj(values):
        return dX, dvalues.real.copy()
    if problem.A.is_real:
        real = values.imag == 0
        dX.imag[:, real], dvalues.imag[real] = 0, 0
    return dX, dvalues
