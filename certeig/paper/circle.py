"""The arc of great circle between two exact matrices."""

from fractions import Fraction

from flint import acb_mat, arb

from ..arith.matrix import Entry, Matrix
from .derivative import require
from .norms import inner, norm, unit


class Arc:
    """B_s for 0 ≤ s ≤ α, from A₀/‖A₀‖_F to A/‖A‖_F, enclosed at the current precision."""

    def __init__(self, A0: Matrix, A: Matrix) -> None:
        start, end = A0.to_acb_mat(), A.to_acb_mat()
        self.start_norm, self.end_norm = norm(start), norm(end)
        self.start, self.end = unit(start), unit(end)
        cosine = inner(self.end, self.start).real
        normal = self.end - self.start * cosine
        sine = norm(normal)
        require(sine > 0)
        self.alpha = arb.atan2(sine, cosine)
        self._normal = normal * (1 / sine)

    def point(self, s: arb) -> acb_mat:
        sine, cosine = s.sin_cos()
        return self.start * cosine + self._normal * sine

    def tangent(self, s: arb) -> acb_mat:
        sine, cosine = s.sin_cos()
        return self._normal * cosine - self.start * sine


def real_ratio(A: Matrix, A0: Matrix) -> Fraction | None:
    """The real c with A = c·A₀, if there is one. Then no great circle joins the two. A₀ is not zero."""
    if not A.entries:
        return Fraction(0)
    position, pivot = next(iter(A0.entries.items()))
    ratio = A[position].re / pivot.re if pivot.re else A[position].im / pivot.im
    scaled = {place: Entry(ratio * entry.re, ratio * entry.im) for place, entry in A0.entries.items()}
    return ratio if scaled == A.entries else None
