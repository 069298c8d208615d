"""The k-th eigenvalue of every Hermitian member of a ball: Theorems T3 to T5 of proofs/statements.md."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import groupby

import numpy as np
from flint import arb

from ..arith import balls
from ..arith.bounds import BOUND_BITS, frobenius, operator_norm, up
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range
from ..errors import NotCertified
from .forms import perron_weights, ratios_above
from .operator import Operator, Subject, defect, enclose_matrix
from .regions import Inclusion
from .sizes import Sizes
from .spectrum import SpectrumProof

Bounds = tuple[Fraction, Fraction]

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


def _congruence(subject: Subject) -> tuple[Dyadic | None, arb]:
    """L and 1/(1 − η) of T4. Without a pencil L is the identity."""
    pencil = subject.pencil
    if pencil is None:
        return None, arb(1)
    assert subject.B is not None and pencil.congruence is not None
    b, L = on_grid(subject.B, pencil.b_grid), pencil.congruence
    size = frobenius(L)
    eta = up(defect(L.H if pencil.sign > 0 else -L.H, b.C @ L, -40) + size * size * b.rounding)
    if not eta < 1:
        raise not_definite()
    return L, up(1 / (1 - eta))


def _spread(matrix: Matrix, L: Dyadic | None, gain: arb) -> Spread:
    radii = Sizes.of_radii(matrix, summed=True)
    if matrix.norm:
        radii = (radii + radii.T) * Sizes(np.ones(1), -1)
    factors = [radii] if L is None else [sizes := Sizes.of(L), radii, sizes.T]
    weights = perron_weights(lambda p: reduce(lambda y, M: M.values @ y, factors, p), matrix.n)
    image = reduce(lambda y, M: M @ y, factors, Sizes(weights, 0))
    from_norm = balls.to_arb(matrix.norm) * (operator_norm(L.H @ L) if L is not None and matrix.norm else 1)
    return Spread(
        balls.upper(up(gain * (balls.to_arb(ratios_above(image, weights).largest()) + from_norm))),
        Dyadic.exactly(weights[:, None]),
        exponent_range(matrix)[0] - _RADIUS_BITS,
    )
