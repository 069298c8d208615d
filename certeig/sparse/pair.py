"""One eigenpair of a sparse matrix that need not be Hermitian (Theorems L7 and N2)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs, splu

from ..arith.balls import ZERO, dyadic, log2_above
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from ..certificate.writing import Json, dyadic_matrix, number
from ..certify.exact import Value
from ..certify.spectrum import Disc
from ..checker.rounding import down, up
from ..checker.sparse.bounds import newton_step
from ..errors import NotCertified
from ..limits import Run
from .factors import Elimination, Factor, fill_reducing_order, for_superlu
from .groups import BITS_FOR_A_ZERO, GRID_BITS, STALLS
from .hermitian import enclosed, wanted_bits
from .pencil import DOUBLES_ERROR
from .scaled import SLACK, Residual, ScaledMatrix, above
from .search import FRACTIONS
from .writing import factor_witness, sparse_document

_OFFSET = FRACTIONS[0] * 2.0**-42  # From the eigenvalue, so that the shifted matrix is not exactly singular.
_INVERSE_STEPS = 6
_RESTARTS = 100
_SHIFTS = 5
_DENSE = 20  # ARPACK needs a larger matrix.


@dataclass(frozen=True)
class SparsePair:
    A: Matrix
    disc: Disc
    vector: Dyadic
    left: Dyadic
    norm: Fraction
    shift: Fraction
    factor: Factor
    grid: int
    power: int

    def document(self) -> Json:
        disc = self.disc
        claim: Json = {"type": "pair", "real": disc.real, "vector": dyadic_matrix(self.vector.T)}
        claim |= {key: number(getattr(disc, key)) for key in ("re", "im", "radius", "vector_radius", "mu")}
        witness = {
            "grid": self.grid + self.power,
            "norm": number(self.norm),
            "left": dyadic_matrix(self.left.T),
            "shift": number(self.shift),
            "factor": factor_witness(self.factor, self.power),
        }
        return sparse_document(self.A, None, [(claim, witness)])


def _past_the_method(detail: str) -> NotCertified:
    return NotCertified(
        "ill-conditioned",
        f"{detail}: the eigenvalue is multiple, or too ill-conditioned for a sparse proof in doubles",
        "Choose another eigenvalue, give smaller radii, or raise max_n so that the dense method is used.",
    )


def _doubled(M: sparse.csr_array) -> sparse.csr_array:
    """Its eigenvalues are twice the singular values of M, with both signs."""
    adjoint = M.conj().T
    return sparse.block_array([[M + adjoint, adjoint - M], [M - adjoint, -M - adjoint]], format="csr")


def _factored(A: sparse.csr_array, shift: complex) -> Any:
    for offset in (_OFFSET, 2**10 * _OFFSET):
        try:
            return splu(for_superlu(A - (shift + offset) * sparse.eye_array(A.shape[0])))
        except RuntimeError:
            continue
    raise _past_the_method("the shifted matrix cannot be factored")


def _rough_value(A: sparse.csr_array, near: complex | None, start: np.ndarray) -> complex:
    if A.shape[0] <= _DENSE:
        values = np.linalg.eigvals(A.toarray())
        return values[np.argmax(np.abs(values)) if near is None else np.argmin(np.abs(values - near))]
    try:
        if near is None:
            return eigs(A, 1, v0=start, maxiter=_RESTARTS, return_eigenvectors=False)[0]
        lu, dtype = _factored(A, near), np.result_type(A.dtype, near)
        # An overflow inside ARPACK would make LAPACK write to the standard output.
        inverse = LinearOperator(A.shape, lambda x: _moderate(lu.solve(x)), dtype=dtype)
        largest = eigs(inverse, 1, v0=start, maxiter=_RESTARTS, tol=1e-13, return_eigenvectors=False)[0]
        return near + _OFFSET + 1 / largest
    except ArpackError:
        raise NotCertified(
            "no-start", "the iteration found no eigenvalue", "Give a point that is nearer to one eigenvalue."
        ) from None


def _moderate(x: np.ndarray) -> np.ndarray:
    if not 0 < np.abs(x).max() < math.inf:
        raise _past_the_method("inverse iteration overflows")
    return x


def _unit(x: np.ndarray) -> np.ndarray:
    x = x / np.abs(_moderate(x)).max()
    return x / np.linalg.norm(x)


class _Newton:
    """A pair in scaled units, with a left vector and one factorisation near the eigenvalue."""

    def __init__(self, A: ScaledMatrix, near: complex | None) -> None:
        self.A, start = A, np.random.default_rng(0).standard_normal(A.n)
        value = complex(_rough_value(A.doubles, near, start))
        is_real = A.doubles.dtype.kind == "f" and abs(value.imag) <= 2**6 * _OFFSET
        self._lu = _factored(A.doubles, value.real if is_real else value)
        w = u = self._start = start.astype(float if is_real else complex)
        for _ in range(_INVERSE_STEPS):
            w, u = _unit(self._lu.solve(w)), _unit(self._lu.solve(u, "H"))
        self.w, self.left = (Dyadic.from_floats(x[:, None], -60) for x in (w, u))
        self.value = Dyadic.from_floats(np.array([[np.vdot(w, A.doubles @ w)]]), -80)

    def step(self, residual: Residual) -> None:
        w, u, r = self.w.to_floats()[:, 0], self.left.to_floats()[:, 0], residual.doubles[:, 0]
        change = np.vdot(u, r) / np.vdot(u, w)
        d = self._lu.solve(change * w - r)
        if not np.isfinite(d).all():
            raise _past_the_method("Newton's method fails")
        exponent = residual.exponent
        self.w += Dyadic.from_floats((d - w * np.vdot(w, d))[:, None], exponent - 60, exponent)
        self.value += Dyadic.from_floats(np.array([[change]]), exponent - 60, exponent)

    def rough_second_singular_value(self) -> float:
        w, u, x = self.w.to_floats()[:, 0], self.left.to_floats()[:, 0], self._start
        for _ in range(_INVERSE_STEPS):
            y = self._lu.solve(_unit(x - w * np.vdot(w, x)), "H")
            x = self._lu.solve(_unit(y - u * np.vdot(u, y)))
        return 1 / float(np.linalg.norm(x - w * np.vdot(w, x)))


def _second_singular_value(
    A: ScaledMatrix, value: complex, estimate: float, order: np.ndarray
) -> tuple[Fraction, Fraction, Factor]:
    """A lower bound for every member, less any number that rounds to `value`; with the shift and factor."""
    K = _doubled(A.doubles - value * sparse.eye_array(A.n, format="csr"))
    shift = 2 * FRACTIONS[0] * min(estimate, 2.0**20)
    for _ in range(_SHIFTS):
        found = Elimination.of(K - shift * sparse.eye_array(2 * A.n, format="csr"), order)
        if found and found.count <= A.n + 1 and found.expected_error < shift:
            factor, error = found.proved()
            error += DOUBLES_ERROR * (4 * A.norm + 8 * Fraction(abs(value)) + Fraction(shift))
            if 2 * error < shift:
                return ((Fraction(shift) - error) / 2 - 4 * A.rho) / SLACK, Fraction(shift), factor
        shift *= FRACTIONS[2]
    raise _past_the_method(f"A − λ has a second singular value of about {estimate:.0e} times A's entries")


def prove_pair(matrix: Matrix, near: Value | None, digits: int, run: Run) -> SparsePair:
    A, bits = ScaledMatrix(enclosed(matrix, digits), np.zeros(matrix.n, np.int64)), wanted_bits(digits)
    unit, pattern = dyadic(1, A.power), abs(A.doubles) + sparse.eye_array(A.n)
    order = fill_reducing_order(sparse.block_array([[pattern] * 2] * 2, format="csr"), run, True)
    run.tick("iterating")
    newton = _Newton(A, None if near is None else _as_double(near, unit, A.norm))
    for _ in range(STALLS):
        newton.step(Residual(A, None, newton.w, newton.value))
    run.tick("bounding a singular value")
    first = newton.value
    rough = first.to_floats()[0, 0]
    second, shift, factor = _second_singular_value(A, rough, newton.rough_second_singular_value(), order)

    u = newton.left.to_floats()[:, 0]
    rounding = Fraction(6 * (A.longest_line + 4), 2**53) + DOUBLES_ERROR
    left_error = above(np.linalg.norm(A.doubles.conj().T @ u - np.conj(rough) * u) / np.linalg.norm(u))
    left_error += rounding * (A.norm + Fraction(abs(rough))) + A.rho
    lowest = max(-2 * bits - BITS_FOR_A_ZERO, log2_above(A.floor) - 10 if A.floor else -math.inf)
    proof, least, stalls = None, math.inf, 0
    while stalls < STALLS:
        run.tick("refining")
        residual, w = Residual(A, None, newton.w, newton.value), newton.w.to_floats()[:, 0]
        length = Fraction(float(np.linalg.norm(w)))
        r = SLACK * residual.norm() / length + A.rho
        # The factor and the left vector were measured at the first value.
        moved = 4 * sum(map(abs, (newton.value - first).to_fractions()[0]), ZERO)
        cosine = Fraction(abs(np.vdot(u, w)) / np.linalg.norm(u)) / length / SLACK
        cosine -= Fraction(6 * (A.n + 3), 2**53) + DOUBLES_ERROR
        d = r + left_error + moved
        if min(cosine, second - moved - d) <= 0 or (sigma := cosine * (second - moved - d) - d) <= 0:
            raise _past_the_method(f"the left and right vectors have a cosine of {max(float(cosine), 0):.0e}")
        S, nu = up(SLACK / sigma), up(SLACK * A.frobenius)
        beta = SLACK * newton_step(r, S, nu)
        if 8 * beta * S <= 1:
            (re, im), reach = newton.value.to_fractions()[0], up(Fraction(111, 100) * beta)
            real, mu = matrix.is_real and not im, up(SLACK * Fraction(4, 3) * nu * S)
            vector_radius = up(SLACK * reach * length / down(nu))
            disc = Disc(re * unit, im * unit, reach * unit, 1, "simple", real, vector_radius, mu)
            proof = SparsePair(
                A.matrix, disc, newton.w, newton.left, nu * unit, shift * unit, factor, A.grid, A.power
            )
            if reach * 2**bits <= min(max(abs(re), abs(im)), nu / 5):
                break
        if (size := log2_above(residual.norm())) <= lowest:
            break
        stalls, least = stalls + (size > least - 2), min(size, least)
        A.refine(size - 60 - GRID_BITS)
        newton.step(residual)
    if proof is None:
        raise _past_the_method("the residual stays too large for Newton's basin")
    return proof


def _as_double(point: Value, unit: Fraction, norm: Fraction) -> complex:
    """A point far outside the spectrum is drawn in along its ray."""
    divisor = max(unit, max(map(abs, point)) / (2**10 * norm))
    re, im = (float(part / divisor) for part in point)
    return complex(re, im) if im else re
