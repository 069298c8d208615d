"""Definiteness, inertia and counts in an interval for the Hermitian members, by factoring (Theorem B3)."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..arith.balls import ZERO
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range
from ..certify.forms import (
    Majorant,
    as_majorant,
    count_between,
    majorant_sizes,
    perron_weights,
    rounding_error,
    shifted_form,
)
from ..certify.regions import Interval
from ..certify.sizes import Sizes
from .positivity import BREAKDOWNS, bases_of_both_signs, dimension, whole_basis

GRID_MARGIN = 100
"""The checker rounds the matrix this many bits below its least entry, so that it sees what we see."""


class Count(NamedTuple):
    """A region holds from `least` to `most` eigenvalues. The witness has the keys of the format."""

    least: int
    most: int
    witness: dict[str, Any]


def count_by_signs(A: Matrix, B: Matrix | None, interval: Interval) -> Count | None:
    """The midpoints are Hermitian. None if B is not proved definite, or doubles do not suffice."""
    with suppress(*BREAKDOWNS):
        return _count(A, B, interval)
    return None


def _count(A: Matrix, B: Matrix | None, interval: Interval) -> Count | None:
    n, matrices = A.n, [A] if B is None else [A, B]
    grids = [exponent_range(matrix)[0] - GRID_MARGIN for matrix in matrices]
    majorants = list(map(_majorant, matrices, grids))
    witness: dict[str, Any] = {
        name: {"grid": grid, "majorant": majorant}
        for name, grid, majorant in zip("AB", grids, majorants, strict=False)
    }

    def form(at: Fraction, sign: int, kind: Any) -> Any:
        second = None if B is None else kind.midpoint(B, grids[1])
        return shifted_form(kind.midpoint(A, grids[0]), second, majorants, at, sign)

    sign = 1
    if B is not None:
        assert B.expansion is not None
        sign = 1 if B.expansion.high[0, 0].real > 0 else -1
        basis = whole_basis(
            lambda kind: shifted_form(kind.midpoint(B, grids[1]), None, majorants[1:], ZERO, sign)
        )
        if basis is None:
            return None
        witness |= {"sign": sign, "definite": basis}

    sides = {"low": (n, 0), "high": (0, n)}
    for key, at in (("low", interval.low), ("high", interval.high)):
        if at is not None:
            above, below = bases_of_both_signs(partial(form, at, sign), partial(form, at, -sign))
            sides[key], witness[key] = (dimension(above), dimension(below)), {"above": above, "below": below}
    return Count(*count_between(n, sides["low"], sides["high"]), {"signs": witness})


def _majorant(matrix: Matrix, grid: int) -> Majorant:
    """Weighted by the diagonal, so that a graded matrix loses nothing."""
    if matrix.expansion is None:
        raise FloatingPointError("out of the range of doubles")
    radii, diagonal = Sizes.of_radii(matrix), matrix.expansion.high.diagonal().real
    is_definite = (diagonal > 0).all() or (diagonal < 0).all()
    scales = np.sqrt(np.abs(diagonal).min() / np.abs(diagonal)) if is_definite else np.ones(matrix.n)
    if not scales.min() > 2.0**-200:
        raise FloatingPointError("out of the range of doubles")
    p = scales * symmetric_weights(radii.values, scales)
    return as_majorant(*majorant_sizes(radii, matrix.norm + rounding_error(matrix, grid), p, p), p, p)


def symmetric_weights(radii: np.ndarray, scales: np.ndarray | float = 1.0) -> np.ndarray:
    """The Perron vector of the symmetric part of the radii, scaled on both sides."""
    return perron_weights(lambda p: scales * (radii @ (scales * p) + (scales * p) @ radii), len(radii))
