"""What a small relative change of the matrix or pencil can do to its eigenpairs.

These are judgements in floating point, drawn from the proved spectrum. No bound rests on them.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from flint import arb

from ..arith.bounds import BOUND_BITS, log2
from ..arith.dyadic import scale_floats
from ..certify.exact import Value
from ..certify.operator import enclose_matrix
from .intervals import log2_estimate, separation, whole_length
from .truth import Truth

SVD_NOISE = 2.0**-50
_ROOM_BITS = 4  # The first-order reach is trusted to this many bits.
_POWER_STEPS = 4
_TRUSTED_BITS = 50


class Sensitivity:
    """A change is measured as the backward error is: for a pencil, in A and B and not in B⁻¹A."""

    def __init__(self, truth: Truth) -> None:
        self.truth = truth

    @cached_property
    def _pencil(self) -> tuple[np.ndarray, np.ndarray, int, int]:
        """A and B in doubles, and the powers of two that they were divided by."""
        assert self.truth.B is not None
        a, b = (enclose_matrix(matrix, BOUND_BITS) for matrix in (self.truth.A, self.truth.B))
        return a.C.to_floats(-a.scale), b.C.to_floats(-b.scale), a.scale, b.scale

    @cached_property
    def _log_norms(self) -> tuple[float, float]:
        A, B, a_scale, b_scale = self._pencil
        return float(log2(np.linalg.norm(A))) + a_scale, float(log2(np.linalg.norm(B))) + b_scale

    def _log_size(self, value: Value) -> float:
        """log₂ of the denominator of the backward error."""
        if self.truth.B is None:
            return log2_estimate(self.truth.norm)
        return np.logaddexp2(self._log_norms[0], self._log_norms[1] + log2_estimate(separation(value)))

    def log_least_reach(self, value: Value, change: arb) -> float:
        """log₂ of a distance by which the change can move any eigenvalue to this value."""
        log_b = 0 if self.truth.B is None else self._log_norms[1]
        return log2_estimate(change) + self._log_size(value) - log_b

    @cached_property
    def _log_rates(self) -> np.ndarray:
        """How fast each disc's mean moves with the change."""
        truth, pencil = self.truth, self.truth.proof.subject.pencil
        if pencil is None:
            return truth.log_conditions + log2_estimate(truth.norm)
        sizes = [self._log_size(truth.centre(j)) for j in range(len(truth.discs))]
        return truth.log_products(truth.proof.basis.Y @ pencil.inverse) + sizes

    @cached_property
    def _log_offsets(self) -> dict[int, float]:
        """For each disc with several eigenvalues, how far the matrix is from a scalar on its subspace."""
        offsets = self.truth.proof.basis.offsets if len(self.truth.discs) < self.truth.n else {}
        return {j: log2_estimate(whole_length(offset)) for j, offset in offsets.items()}

    def log_reach(self, change: arb) -> np.ndarray:
        """For each disc, log₂ of about how far the change can move its eigenvalues."""
        reach = log2_estimate(change) + self._log_rates
        for j, log_offset in self._log_offsets.items():  # A Jordan block of size k takes the k-th root.
            count = self.truth.discs[j].count
            reach[j] = max(reach[j], (reach[j] + (count - 1) * log_offset) / count)
        return reach

    def can_reach(self, value: Value, distance: arb, change: arb) -> bool:
        """Whether the change can make an eigenvalue of a value at this distance from the spectrum."""
        truth = self.truth
        if not distance > 0 or log2_estimate(distance) <= self.log_least_reach(value, change):
            return True
        point, reach = truth.scaled([value])[0], self.log_reach(change) + _ROOM_BITS
        rough = np.abs(truth.centres - point) - SVD_NOISE * abs(point)
        gaps = np.fmax(np.log2(rough) + truth.scale, log2_estimate(distance))
        return bool((gaps <= reach).any()) and self.is_nearly_eigenvalue(point, change)

    def is_nearly_eigenvalue(self, point: complex, change: arb) -> bool:
        """Whether the change can make a scaled point an eigenvalue, as far as doubles can tell."""
        truth = self.truth
        truth.problem.run.tick("grouping eigenvalues")
        if truth.B is None:
            shifted, size = truth.matrix - point * np.eye(truth.n), np.linalg.norm(truth.matrix)
        else:
            A, B, a_scale, b_scale = self._pencil
            B = B * scale_floats(np.array([point]), truth.scale + b_scale - a_scale)
            shifted, size = A - B, np.linalg.norm(A) + np.linalg.norm(B)
        if not np.isfinite(shifted).all():
            return False
        return bool(np.linalg.svd(shifted, compute_uv=False)[-1] <= max(float(change), SVD_NOISE) * size)

    @cached_property
    def log_mu_floors(self) -> np.ndarray:
        """For each disc, log₂ of what μ is at least, roughly: the projector's norm, and ν over the gap."""
        truth = self.truth
        gaps = np.abs(truth.centres[:, None] - truth.centres)
        np.fill_diagonal(gaps, np.inf)
        crowding = np.linalg.norm(truth.matrix) / np.maximum(gaps.min(axis=0), 2.0**-60)
        return np.maximum(truth.log_conditions, log2(crowding))

    @cached_property
    def _schur(self) -> np.ndarray:
        from scipy.linalg import schur

        return np.asfortranarray(schur(self.truth.matrix, output="complex")[0])

    def estimate_mu(self, j: int) -> float | None:
        """μ for a simple disc, in O(n²) from a Schur form. Past 10^15 it is no more than a floor.

        The proved bound on μ can be too large by many orders.
        """
        from scipy.linalg.blas import ztrsv
        from scipy.linalg.lapack import ztrexc

        truth, n = self.truth, self.truth.n
        if (bound := truth.discs[j].mu) is None or n == 1:
            return None if bound is None else 0.0
        place = int(np.abs(self._schur.diagonal() - truth.centres[j]).argmin())
        moved = ztrexc(self._schur, np.zeros((1, n), complex), place + 1, 1, wantq=0)[0]
        rest = np.array(moved[1:, 1:], order="F")
        rest[np.diag_indices(n - 1)] -= moved[0, 0]
        x = np.exp(1j * np.arange(n - 1) ** 2)
        for _ in range(_POWER_STEPS):
            x = ztrsv(rest, ztrsv(rest, x / np.linalg.norm(x)), trans=2)
        log_mu = np.log2(np.linalg.norm(truth.matrix) * np.sqrt(np.linalg.norm(x)))
        if not log_mu < _TRUSTED_BITS:
            log_mu = max(_TRUSTED_BITS, self.log_mu_floors[j])
        return power(min(log_mu, float(log2(bound))))


def power(exponent: float) -> float:
    return 2.0 ** float(exponent) if exponent < 1023 else math.inf
