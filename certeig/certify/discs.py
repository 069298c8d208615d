"""Theorems S3 and S4 and Corollary S5 of proofs/spectrum.md, on arrays with one item for each block."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arith.bounds import as_arbs, as_doubles, as_fractions, no_range_errors, times_power_of_two, up
from .distances import Distances

# Margins beyond what the theorems ask. They leave room to round a centre for printing or sorting (S10).
SEPARATION = 2.5
"""The distance to the nearest other centre, in reaches, that keeps the squares round the discs apart."""
_LEAST_GAP = 2.0**-7  # Of the distance between two centres.
_BASIN = 1 / 6


class Evidence(NamedTuple):
    """The hypotheses of S3, as upper bounds: doubles or exact Arb balls."""

    x: np.ndarray
    """The norm of the block's columns, within a relative 2^−8."""
    b: np.ndarray
    """κ times the norm of its rows of X⁻¹."""
    r: np.ndarray
    """The norm of its residual."""
    rho: np.ndarray
    kappa: np.ndarray
    """The constants of the norm that S2 fits to its offset Λ_J − c_J."""
    far_rho: np.ndarray
    far_b: np.ndarray
    """ρ and b from a second fit, for each block as a neighbour of others."""
    mean_offset: np.ndarray
    """|tr(Λ_J)/k_J − c_J|."""
    norm: np.ndarray
    """One item: ν, the Frobenius norm of the matrix."""


class Bounds(NamedTuple):
    """The conclusions, as doubles or Fractions."""

    reach: np.ndarray
    radius: np.ndarray
    """Holds all the block's eigenvalues."""
    mean_radius: np.ndarray
    """Holds their mean."""
    nearest: np.ndarray
    """At most the distance to any other centre."""
    vector_radius: np.ndarray
    mu: np.ndarray
    basin: np.ndarray
    """Bounds μ·dist for the centre and the column of X. Like `mu`, it holds only where `simple` does."""
    simple: np.ndarray
    """Whether S5 holds, if the block has width 1."""


_LENGTHS = ("r", "rho", "far_rho", "mean_offset", "norm", "reach", "radius", "mean_radius", "nearest")


class Crowded(Exception):
    """The hypotheses of S3 fail. `blocks` marks the blocks at fault."""

    def __init__(self, blocks: np.ndarray) -> None:
        self.blocks = blocks


def conclude(evidence: Evidence, distances: Distances, separation: float = SEPARATION) -> Bounds:
    """Apply the theorems in doubles if their range allows, else in Arb."""

    def rescaled(record: Evidence | Bounds, exponent: int) -> list[np.ndarray]:
        named = zip(record._fields, record, strict=True)
        return [times_power_of_two(array, exponent * (name in _LENGTHS)) for name, array in named]

    arrays = rescaled(evidence, -distances.unit)
    try:
        with no_range_errors():
            found = _conclude(Evidence(*map(as_doubles, arrays)), distances, separation, as_doubles)
    except FloatingPointError:
        found = _conclude(Evidence(*map(as_arbs, arrays)), distances, separation, as_arbs)
    return Bounds(*map(as_fractions, rescaled(found, distances.unit)))


def _conclude(e: Evidence, distances: Distances, separation: float, convert: Callable) -> Bounds:
    reach = up(e.rho + 2 * e.b * e.r)
    nearest, q, m, inverse_gap = _sums(e, reach, distances, convert)
    _require((separation * reach < nearest) & (separation * e.far_rho < nearest))
    q = up(q)
    _require(q < 0.5)
    omega = e.r / (1 - q)
    drift = e.b * omega
    radius = up(e.rho + drift)
    vector_radius = up(e.kappa * omega * m)

    f = 1 + drift * inverse_gap
    damped = f * q < 0.75
    inverse_sigma = up(f * m / (1 - np.where(damped, f * q, 0)))
    sine = up(vector_radius / (e.x * (1 - 2.0**-8)))
    basin = up(inverse_sigma * (radius + 1.05 * e.norm * sine))
    return Bounds(
        reach=reach,
        radius=radius,
        mean_radius=up(e.mean_offset + drift),
        nearest=nearest,
        vector_radius=vector_radius,
        mu=up(e.norm * inverse_sigma),
        basin=basin,
        simple=damped & (sine < 0.5) & (basin < _BASIN),
    )


def _sums(e: Evidence, reach: np.ndarray, distances: Distances, convert: Callable) -> np.ndarray:
    """For each block the nearest distance, q, m and the sum of the 1/γ.

    γ takes the other block's reach where its ρ would do, so that it also proves the discs disjoint.
    """
    width, pull, size = np.maximum(reach, e.far_rho), e.far_b * e.r, e.far_b * e.x
    far = up(64 * width.max() + 2.0**200)  # Above every distance, in their unit.
    sums, crowded = np.empty((4, len(reach)), reach.dtype), np.zeros(len(reach), bool)
    for blocks in distances.chunks():
        own, distance = (np.arange(len(blocks)), blocks), convert(distances.below(blocks))
        distance[own] = far
        gap = distance - width
        gap -= reach[blocks, None]
        if not (apart := gap > _LEAST_GAP * distance).all():
            rows, others = np.nonzero(~apart)  # Of two discs that meet, the wider is at fault.
            crowded[np.where(width[blocks[rows]] < width[others], others, blocks[rows])] = True
            continue
        weight = 1 / gap
        weight[own] *= 0
        q, m = (weight * pull).sum(axis=1), (weight * size).sum(axis=1)
        sums[:, blocks] = distance.min(axis=1), q, m, weight.sum(axis=1)
    _require(~crowded)
    return sums


def _require(holds: np.ndarray) -> None:
    if not holds.all():
        raise Crowded(~holds)
