"""From a decomposition at any precision to the hypotheses of Theorem S3."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from ..arith import bounds
from ..arith.balls import upper
from ..arith.bounds import block_norms, column_norms, log2, power_of_two, up
from ..arith.dyadic import ALL, Dyadic, scale_floats
from .discs import Crowded, Evidence
from .operator import Operator, defect
from .powers import Fit, fit_norm


@dataclass(frozen=True)
class Basis:
    """X, Y ≈ X⁻¹, a row of centres c_J, and the block diagonal of the N_J, which is zero for width 1."""

    X: Dyadic
    Y: Dyadic
    centres: Dyadic
    offsets: Dyadic


class Fitted(NamedTuple):
    """What the checker needs to repeat Lemma S2 for a wide block."""

    rho: Fraction
    far_rho: Fraction
    powers: int


@dataclass(frozen=True)
class Measured:
    evidence: Evidence
    fits: dict[int, Fitted]
    saturated: np.ndarray
    """Blocks whose residual comes from the input's radii, so that more precision cannot help."""


def starts_of(sizes: np.ndarray) -> np.ndarray:
    return np.cumsum(sizes) - sizes


def labels_of(sizes: np.ndarray) -> np.ndarray:
    """The block of each column."""
    return np.repeat(np.arange(len(sizes)), sizes)


def _residual(C: Dyadic, X: Dyadic, values: Dyadic, coupling: Dyadic, wide: np.ndarray, unit: int) -> Dyadic:
    """CX − X(diag(values) + coupling) to within 2^(unit + 2); the coupling lies in the rows `wide`."""
    R = C.matmul(X, unit) - X.times(values, unit)
    return R if coupling.is_zero() else R - X[ALL, wide].matmul(coupling[wide, ALL], unit)


def measure(operator: Operator, basis: Basis, sizes: np.ndarray, allowed: np.ndarray) -> Measured:
    """Bound all that S3 asks for. `allowed` holds, for each block, log₂ of a ρ that would be small enough."""
    starts, labels = starts_of(sizes), labels_of(sizes)
    if not basis.offsets.masked((labels[:, None] != labels) | (sizes[labels] == 1)).is_zero():
        raise Crowded(np.ones(len(sizes), bool))  # Λ is not block diagonal.
    n, unit = len(labels), operator.unit
    x = block_norms(column_norms(basis.X), starts)
    u = _inverse_rows(basis, starts)

    R = _residual(operator.C, basis.X, basis.centres[ALL, labels], basis.offsets, sizes[labels] > 1, unit)
    from_precision = block_norms(column_norms(R), starts) + n * power_of_two(unit + 2) + operator.rounding * x
    from_radii = block_norms(operator.radii_times(basis.X), starts) + operator.spread * x
    r = up(from_precision + from_radii)

    distance = _distances(basis.centres)
    rho, kappa, powers, far_rho, far_kappa = _fit_blocks(
        basis.offsets, sizes, unit, log2(u * r), allowed, distance
    )
    evidence = Evidence(
        distance=distance,
        x=x,
        b=up(kappa * u),
        r=r,
        rho=rho,
        kappa=kappa,
        far_rho=far_rho,
        far_b=up(far_kappa * u),
        mean_offset=up(column_norms(basis.offsets.diagonal().column_sums(starts)) / sizes.astype(object)),
        norm=np.array([operator.norm()]),
    )
    fits = {
        k: Fitted(upper(rho[k]), upper(far_rho[k]), powers[k]) for k in np.flatnonzero(sizes > 1).tolist()
    }
    return Measured(evidence, fits, 64 * from_precision < from_radii)


def _inverse_rows(basis: Basis, starts: np.ndarray) -> np.ndarray:
    """Lemma S1."""
    rows = column_norms(basis.Y.T)
    whole = block_norms(rows, starts[:1])[0]
    g = defect(basis.Y, basis.X, -max(0, int(log2(whole))) - len(rows).bit_length() - 10)
    if not g < 0.5:
        raise Crowded(np.ones(len(starts), bool))
    return up(block_norms(rows, starts) + g * whole / (1 - g))


def _fit_blocks(
    offsets: Dyadic,
    sizes: np.ndarray,
    unit: int,
    noise: np.ndarray,
    allowed: np.ndarray,
    distance: np.ndarray,
) -> np.ndarray:
    """A row for each field of `Fit`, and a column for each block."""
    starts, wide = starts_of(sizes), sizes > 1
    fits = np.array([Fit(arb(0), arb(1), 1, arb(0), arb(1))] * len(sizes), object)
    if wide.any():
        # One power is enough for most blocks, and needs no loop over them.
        first = block_norms(column_norms(offsets), starts) + 2 * sizes.astype(object) * power_of_two(unit)
        fits[wide, 0] = fits[wide, 3] = up(first[wide])
        rooms = np.where(np.eye(len(sizes), dtype=bool), np.inf, log2(distance)).min(axis=0) - 2
        if (rooms == -np.inf).any():
            raise Crowded(rooms == -np.inf)
        allowed = np.minimum(allowed, rooms - 2)
        for block in np.flatnonzero(wide & (log2(first) > np.maximum(allowed, noise - 2))):
            span = slice(starts[block], starts[block] + sizes[block])
            if not offsets[span, span].is_zero():
                fits[block] = fit_norm(offsets[span, span], unit, noise[block], allowed[block], rooms[block])
    return fits.T


def _distances(centres: Dyadic) -> np.ndarray:
    sizes, exponents = bounds.moduli(centres - centres.T)
    sizes = bounds.down(sizes)
    doubles = scale_floats(sizes, exponents)
    in_range = np.array_equal((doubles > 1e-300) & (doubles < 1e300), sizes != 0)
    return doubles if in_range else bounds.as_arbs(sizes, exponents)
