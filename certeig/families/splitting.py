"""A ball with a few wide entries, taken as a family in those entries (Lemma F7)."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ..arith.balls import ZERO
from ..arith.matrix import Entry, Matrix
from ..balls.signs import Count
from ..certify.family import Family, Terms
from ..certify.regions import Interval, Region
from ..errors import NotCertified
from ..limits import Run
from .counts import Counting
from .survey import Survey

MOST_ENTRIES = 3
_LARGEST = 60  # Each piece costs an eigenvalue problem, and the ball is spelt out entry by entry.
_WORK = 2 * 10**7  # Pieces times n³, and at most the limit: what we spend unasked.
_MOST_PIECES = 1000
_LEAST_SHARE = 0.5  # Of all the radii. If the widest few have less, splitting them gains little.
_NARROW = 2.0**-20  # Of the widest entry. A narrower one stays a radius.

Place = tuple[str, int, int, str]


def count_by_splitting(
    A: Matrix, B: Matrix | None, region: Region, hermitian: bool, run: Run
) -> Count | None:
    """None unless every member is proved to have the same count."""
    matrices = {"A": A} if B is None else {"A": A, "B": B}
    if (
        A.n > _LARGEST
        or hermitian != isinstance(region, Interval)
        or not (places := _widest(matrices, hermitian))
    ):
        return None
    most = min(run.limits.max_pieces, _MOST_PIECES, _WORK // A.n**3)
    survey = Survey(
        _as_family(matrices, places, hermitian), run.within(replace(run.limits, max_pieces=most)), None, 1
    )
    counting = Counting(survey, region, None, lambda _: True, patient=False)
    try:
        counting.run()
    except NotCertified as failure:
        if failure.reason == "time-limit":
            raise
    if counting.left or counting.wanted is None or (cover := counting.witness()) is None:
        return None
    entries = [dict(zip(("matrix", "row", "column", "part"), place, strict=True)) for place in places]
    return Count(counting.wanted, counting.wanted, {"split": {"entries": entries, "cover": cover()}})


def _widest(matrices: dict[str, Matrix], hermitian: bool) -> list[Place]:
    widths: dict[Place, float] = {}
    for name, matrix in matrices.items():
        if matrix.expansion is None or (hermitian and matrix.norm):
            continue
        scale = np.abs(matrix.expansion.high).max() or 1
        for part, radii in zip(("re", "im"), matrix.rough_radii(), strict=True):
            sizes = np.broadcast_to(radii, matrix.shape) / scale
            sizes = np.triu(sizes, part == "im") if hermitian else sizes
            widths |= {(name, i, j, part): sizes[i, j] for i, j in np.argwhere(sizes).tolist()}
    places = sorted(widths, key=widths.__getitem__, reverse=True)[:MOST_ENTRIES]
    if sum(map(widths.__getitem__, places)) < _LEAST_SHARE * sum(widths.values()):
        return []
    return [place for place in places if widths[place] > _NARROW * widths[places[0]]]


def _as_family(matrices: dict[str, Matrix], places: list[Place], hermitian: bool) -> Family:
    terms: dict[str, Terms] = {name: {} for name in matrices}
    entries: dict[str, Any] = {name: dict(matrix.box.entries) for name, matrix in matrices.items()}
    for axis, (name, i, j, part) in enumerate(places):
        own, field = entries[name], f"{part}_radius"
        radius = getattr(own[i, j], field)
        slope = {(i, j): Entry(radius) if part == "re" else Entry(ZERO, radius)}
        if hermitian:
            slope[j, i] = Entry(radius) if part == "re" else Entry(ZERO, -radius)
        for at in slope:
            own[at] = own.get(at, Entry(ZERO))._replace(**{field: ZERO})
        terms[name][tuple(int(k == axis) for k in range(len(places)))] = Matrix(matrices[name].n, slope)
    for name, matrix in matrices.items():
        terms[name][(0,) * len(places)] = Matrix(matrix.n, entries[name]).with_norm(matrix.norm)
    return Family("box", ((Fraction(-1), Fraction(1)),) * len(places), terms["A"], terms.get("B"))
