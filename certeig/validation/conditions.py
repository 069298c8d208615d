"""Estimates of the condition number μ. Its proved bound can be too large by many orders."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ..arith.bounds import log2
from .truth import Truth

_POWER_STEPS = 4
_TRUSTED_BITS = 50


class Conditions:
    def __init__(self, truth: Truth) -> None:
        self._truth = truth

    @cached_property
    def log_floors(self) -> np.ndarray:
        """For each disc, log₂ of what μ is at least, roughly: the projector's norm, and ν over the gap."""
        truth = self._truth
        gaps = np.abs(truth.centres[:, None] - truth.centres)
        np.fill_diagonal(gaps, np.inf)
        crowding = np.linalg.norm(truth.matrix) / np.maximum(gaps.min(axis=0), 2.0**-60)
        return np.maximum(truth.log_conditions, log2(crowding))

    @cached_property
    def _schur(self) -> np.ndarray:
        from scipy.linalg import schur

        return np.asfortranarray(schur(self._truth.matrix, output="complex")[0])

    def estimate(self, j: int) -> float | None:
        """μ for a simple disc, in O(n²) from a Schur form. Past 10^15 it is no more than a floor."""
        from scipy.linalg.blas import ztrsv
        from scipy.linalg.lapack import ztrexc

        truth, n = self._truth, self._truth.n
        if (bound := truth.discs[j].mu) is None or n == 1:
            return None if bound is None else 0.0
        place = int(np.abs(self._schur.diagonal() - truth.centres[j]).argmin())
        moved = ztrexc(self._schur, np.zeros((1, n), complex), place + 1, 1, wantq=0)[0]
        rest = np.array(moved[1:, 1:], order="F")
        rest[np.diag_indices(n - 1)] -= moved[0, 0]
        x = np.exp(1j * np.arange(n - 1) ** 2)
        with np.errstate(all="ignore"):
            for _ in range(_POWER_STEPS):
                x = ztrsv(rest, ztrsv(rest, x / np.linalg.norm(x)), trans=2)
            found = np.log2(np.linalg.norm(truth.matrix) * np.sqrt(np.linalg.norm(x)))
        if not found < _TRUSTED_BITS:
            found = max(_TRUSTED_BITS, self.log_floors[j])
        return power(min(found, float(log2(bound))))


def power(exponent: float) -> float:
    return 2.0 ** float(exponent) if exponent < 1023 else math.inf
