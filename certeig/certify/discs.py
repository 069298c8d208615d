"""Theorems S3 and S4 and Corollary S5 of proofs/spectrum.md, on arrays with one item for each block."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from ..arith.bounds import as_arbs, as_doubles, as_fractions, no_range_errors, up

# Margins beyond what the theorems ask. They leave room to round a centre for printing or sorting.
_SEPARATION = 2.5
_BASIN = 1 / 6


@dataclass(frozen=True)
class Evidence:
    """The hypotheses of S3, as upper bounds unless noted; all doubles or all exact Arb balls."""

    distance: np.ndarray
    """Lower bounds on |c_K − c_J|."""
    x: np.ndarray
    """Within a relative 2^−8 of the true norm."""
    b: np.ndarray
    r: np.ndarray
    rho: np.ndarray
    kappa: np.ndarray
    far_rho: np.ndarray
    far_b: np.ndarray
    """ρ and b from a second fit, for each block as a neighbour of others."""
    mean_offset: np.ndarray
    """|tr(Λ_J)/k_J − c_J|."""
    norm: np.ndarray
    """One item: ν."""


@dataclass(frozen=True)
class Bounds:
    """The conclusions, as doubles or Fractions."""

    reach: np.ndarray
    radius: np.ndarray
    """Holds all the block's eigenvalues."""
    mean_radius: np.ndarray
    """Holds their mean."""
    vector_radius: np.ndarray
    mu: np.ndarray
    basin: np.ndarray
    """Bounds μ·dist for the centre and the column of X. Like `mu`, it holds only where `simple` does."""
    nearest: np.ndarray
    """At most the distance to any other centre."""
    simple: np.ndarray
    """Whether S5 holds, if the block has width 1."""


class Crowded(Exception):
    """The hypotheses of S3 fail. `blocks` marks the blocks at fault."""

    def __init__(self, blocks: np.ndarray) -> None:
        self.blocks = blocks


def conclude(evidence: Evidence) -> Bounds:
    """Apply the theorems in doubles if their range allows, else in Arb."""
    try:
        with no_range_errors():
            return _conclude(_converted(evidence, object, as_doubles))
    except FloatingPointError:
        return _converted(_conclude(_converted(evidence, np.float64, as_arbs)), object, as_fractions)


def _converted(record: Any, dtype: type, convert: Any) -> Any:
    arrays = ((field.name, getattr(record, field.name)) for field in fields(record))
    return replace(record, **{name: convert(array) for name, array in arrays if array.dtype == dtype})


def _conclude(e: Evidence) -> Bounds:
    reach = up(e.rho + 2 * e.b * e.r)
    gap = e.distance.copy()
    np.fill_diagonal(gap, up(gap.max() + 64 * (reach.max() + e.far_rho.max())))
    nearest = gap.min(axis=0)
    _require((_SEPARATION * reach < nearest) & (_SEPARATION * e.far_rho < nearest))

    # The separation keeps γ above a fifth of the distance, so the subtraction loses little.
    gap -= e.far_rho[:, None]
    gap -= reach
    weight = 1 / gap
    np.fill_diagonal(weight, 0)
    q = up(((e.far_b * e.r)[:, None] * weight).sum(axis=0))
    _require(q < 0.5)
    m = ((e.far_b * e.x)[:, None] * weight).sum(axis=0)
    omega = e.r / (1 - q)
    drift = e.b * omega
    radius = up(e.rho + drift)
    vector_radius = up(e.kappa * omega * m)

    f = 1 + drift * weight.sum(axis=0)  # The sum of the weights is above 1/min γ.
    damped = f * q < 0.75
    inverse_sigma = up(f * m / (1 - np.where(damped, f * q, 0)))
    sine = up(vector_radius / (e.x * (1 - 2.0**-8)))
    basin = up(inverse_sigma * (radius + 1.05 * e.norm * sine))
    return Bounds(
        reach=reach,
        radius=radius,
        mean_radius=up(e.mean_offset + drift),
        vector_radius=vector_radius,
        mu=up(e.norm * inverse_sigma),
        basin=basin,
        nearest=nearest,
        simple=damped & (sine < 0.5) & (basin < _BASIN),
    )


def _require(holds: np.ndarray) -> None:
    if not holds.all():
        raise Crowded(~holds)
