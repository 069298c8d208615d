"""From the discs of a shifted pencil, with eigenvalues θ, to those of λ = σ + 1/θ (Lemma R4)."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arith.balls import ZERO, dyadic, log2_above
from ..arith.decimals import floor_log10
from .spectrum import Disc, position, with_ties_made_exact

_TINY = 2**20  # A disc this much smaller than its imaginary part may double its radius to break a tie.
_GRID_BITS = 12  # A centre is rounded this far below its radius.
_MARGIN = 1 + Fraction(1, 256)  # Room for the checker's rounding, and for writing a disc in decimals.


class Finite(NamedTuple):
    discs: list[Disc]
    """Disjoint, and in order. Each has the `block` of the disc that it is the image of."""
    beyond: Fraction | None = None
    """The other eigenvalues have at least this modulus. None if they are infinite."""


def image(source: Disc, shift: Fraction) -> Disc:
    """Contains the image of a disc that does not hold 0. Its centre is dyadic, unless it is a point."""
    square = source.re**2 + source.im**2 - source.radius**2
    re, im, radius = shift + source.re / square, -source.im / square, source.radius / square
    if radius:
        step = dyadic(1, log2_above(radius) - _GRID_BITS)
        re, im, radius = round(re / step) * step, round(im / step) * step, math.ceil(radius / step + 1) * step
    return replace(source, re=re, im=im, radius=radius)


def finite_discs(sources: list[Disc], shift: Fraction) -> Finite | None:
    """None if the discs are too wide to tell any modulus below which the eigenvalues are known."""
    images = {d.block: image(d, shift) for d in sources if 4 * d.radius**2 < d.re**2 + d.im**2}
    while True:  # Each round gives up a disc.
        largest = max((_extent(source) for source in sources if source.block not in images), default=ZERO)
        if not largest:
            return _disjoint(list(images.values()), None)
        if (modulus := 1 / largest - abs(shift)) <= 0:
            return None
        step = Fraction(10) ** (floor_log10(modulus) - 1)
        beyond = math.floor(modulus / step) * step
        inside = {block: disc for block, disc in images.items() if _extent(disc) < beyond}
        if len(inside) == len(images):
            return _disjoint(list(images.values()), beyond)
        images = inside


def _extent(disc: Disc) -> Fraction:
    """Above the modulus of each of its points."""
    low, high = sorted((abs(disc.re), abs(disc.im)))
    return (high + low / 2 + disc.radius) * _MARGIN


def _disjoint(discs: list[Disc], beyond: Fraction | None) -> Finite | None:
    """Real parts that differ only by noise are made equal, as in S10, if there is room for that."""
    discs = sorted(discs, key=position)
    is_tiny = (beyond is None and disc.radius * _TINY < abs(disc.im) for disc in discs)
    freedom = [disc.radius if free else ZERO for disc, free in zip(discs, is_tiny, strict=True)]
    tied = sorted(with_ties_made_exact(discs, freedom), key=position)
    return next((Finite(option, beyond) for option in (tied, discs) if not any_overlap(option)), None)


def any_overlap(discs: list[Disc]) -> bool:
    """Whether two discs meet once they are widened by the margin."""
    largest = max((max(abs(disc.re), abs(disc.im), disc.radius) for disc in discs), default=ZERO)
    unit = dyadic(1, log2_above(largest or Fraction(1)))
    centres = np.array([complex(disc.re / unit, disc.im / unit) for disc in discs])
    # In this unit nothing overflows, and the last terms cover all rounding and underflow.
    reach = 2 * np.array([float(disc.radius / unit) for disc in discs]) + 2.0**-40 * abs(centres) + 2.0**-1000
    for j, disc in enumerate(discs):
        for k in np.flatnonzero(abs(centres[:j] - centres[j]) <= reach[:j] + reach[j]):
            other = discs[k]
            square = (disc.re - other.re) ** 2 + (disc.im - other.im) ** 2
            if square <= (_MARGIN * (disc.radius + other.radius)) ** 2:
                return True
    return False
