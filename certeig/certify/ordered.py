"""The k-th eigenvalue of every Hermitian member of a ball: Theorems T3 to T5 of proofs/statements.md."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from flint import arb, arb_mat

from ..arith import balls
from ..arith.bounds import BOUND_BITS, frobenius, up
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range
from ..errors import NotCertified
from .operator import Operator, Subject, defect, enclose_matrix
from .regions import Inclusion
from .spectrum import SpectrumProof

Bounds = tuple[Fraction, Fraction]

_POWER_STEPS = 30
_WEIGHT_UNIT = -140  # A step shrinks no weight more than eightfold, so this keeps 50 bits of each.
_RADIUS_BITS = 30


def on_grid(matrix: Matrix, grid: int) -> Operator:
    """The matrix with a rounding error above that of a checker that rounds it on this grid."""
    return enclose_matrix(matrix, exponent_range(matrix)[1] - grid)


def ordered_bounds(proof: SpectrumProof) -> list[Bounds]:
    """T3, for the members whose eigenvalues are all real. The discs are in the order of their centres."""
    return [(disc.re - disc.radius, disc.re + disc.radius) for disc in proof.discs for _ in range(disc.count)]


@dataclass(frozen=True)
class Spread:
    """T4: a bound on |x*Dx / x*Bx| for the Hermitian D within a matrix's radii, with its weights."""

    bound: Fraction
    weights: Dyadic
    grid: int


@dataclass(frozen=True)
class WeylProof:
    """The spectrum of a ball's midpoint, and how far the radii of A and of B can move it."""

    centre: SpectrumProof
    spreads: dict[str, Spread]

    def inclusions(self, general: SpectrumProof) -> list[Inclusion]:
        """T5, cut down to the discs that hold for all members."""
        shift, stretch = (self.spreads[name].bound if name in self.spreads else balls.ZERO for name in "AB")
        factors = 1 / (1 + stretch), 1 / (1 - stretch)
        cut = [
            (
                max(least, min((low - shift) * f for f in factors)),
                min(most, max((high + shift) * f for f in factors)),
            )
            for (low, high), (least, most) in zip(
                ordered_bounds(self.centre), ordered_bounds(general), strict=True
            )
        ]
        runs = [(*bounds, len(list(equal))) for bounds, equal in groupby(cut)]
        return [
            Inclusion((low + high) / 2, balls.ZERO, (high - low) / 2, k, True, k == 1)
            for low, high, k in runs
        ]


def prove_weyl(ball: Subject, centre: SpectrumProof) -> WeylProof:
    """`centre` is about the midpoint of the ball, and has a real spectrum."""
    with balls.precision(BOUND_BITS):
        L, gain = _congruence(centre.subject)
        spreads = {
            name: _spread(matrix, L, gain)
            for name, matrix in (("A", ball.A), ("B", ball.B))
            if matrix is not None and not matrix.is_exact
        }
    if "B" in spreads and not spreads["B"].bound < 1:
        raise not_definite()
    return WeylProof(centre, spreads)


def not_definite() -> NotCertified:
    return NotCertified(
        "not-definite",
        "B could not be proved definite, so the eigenvalues may not be real",
        "Give a positive or negative definite B, with smaller radii if it has any.",
    )


def _congruence(subject: Subject) -> tuple[arb_mat | None, arb]:
    """|L| and 1/(1 − η) of T4. Without a pencil L is the identity."""
    pencil = subject.pencil
    if pencil is None:
        return None, arb(1)
    assert subject.B is not None and pencil.congruence is not None
    b, L = on_grid(subject.B, pencil.b_grid), pencil.congruence
    size = frobenius(L)
    eta = up(defect(L.H if pencil.sign > 0 else -L.H, b.C @ L, -40) + size * size * b.rounding)
    if not eta < 1:
        raise not_definite()
    return arb_mat(*L.shape, [entry.abs_upper() for entry in L.to_acbs()]), up(1 / (1 - eta))


def _spread(matrix: Matrix, L: arb_mat | None, gain: arb) -> Spread:
    """Any positive weights give a bound. The power method moves them towards the best."""
    n = matrix.n
    radii = {place: size for place, e in matrix.entries.items() if (size := e.re_radius + e.im_radius)}
    R = arb_mat(n, n)
    for place, size in radii.items():
        R[place] = balls.to_arb(size)
    factors = [R] if L is None else [L, R, L.transpose()]
    weights, tried = [arb(1)] * n, []
    for _ in range(_POWER_STEPS):
        image = arb_mat(n, 1, weights)
        for factor in factors:
            image = factor * image
        ratios = [(y / p).upper() for y, p in zip(image.entries(), weights, strict=True)]
        tried.append((max(ratios), weights))  # Exact numbers, so that `max` is sound.
        if max(ratios) < min(ratios) * 1.001:
            break
        weights = [
            (p * (1 + 4 * ratio / tried[-1][0]) / 5).mid() for p, ratio in zip(weights, ratios, strict=True)
        ]
    bound, weights = min(tried, key=lambda attempt: attempt[0])
    return Spread(
        balls.upper(up(gain * bound)),
        Dyadic.from_midpoints(weights, (n, 1), _WEIGHT_UNIT),
        min(map(balls.log2_above, radii.values())) - _RADIUS_BITS,
    )
