"""Another solver's few eigenpairs, set beside the proved ones (Lemma L9)."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arith.balls import ZERO
from ..arith.dyadic import scale_floats
from .groups import Group
from .hermitian import Prover
from .pencil import DOUBLES_ERROR, Pencil
from .scaled import SLACK, above

_MOST_SKIPPED = 32  # With twice the values given. More between two of them means that they are two requests.
_FAR = Fraction(2**200)  # A scaled value beyond this is as wrong as it can be.
_DEPENDENT = 0.01  # The sine below which a vector only repeats the earlier ones.


class Match(NamedTuple):
    """A given pair and the true eigenvalue that it stands for. The numbers are in the input's units."""

    place: int
    group: Group
    error: Fraction
    sine: Fraction | None
    backward_error: float
    is_doubled: bool


class Judgement(NamedTuple):
    matches: dict[int, Match]
    """For each usable pair."""
    missed: list[tuple[int, Group]]
    unexamined: int
    """The eigenvalues between values that are far apart."""
    groups: list[Group]


def _requests(prover: Prover, values: list[Fraction], most: int) -> list[tuple[list[Fraction], range]]:
    """Runs of the increasing values, each with about the indices that it spans."""
    first, stop = (prover.probe_near(value).count for value in (values[0], values[-1]))
    if stop - first <= most or len(values) == 1:
        return [(values, range(min(first, stop), max(first, stop)))]
    k = max(range(1, len(values)), key=lambda k: values[k] - values[k - 1])
    return _requests(prover, values[:k], most) + _requests(prover, values[k:], most)


def judge(
    prover: Prover, values: dict[int, tuple[Fraction, Fraction]], V: np.ndarray | None, tolerance: Fraction
) -> Judgement:
    pencil, count, unit = prover.pencil, len(values), prover.pencil.unit
    requests = (
        _requests(prover, sorted(re for re, _ in values.values()), 2 * count + _MOST_SKIPPED)
        if values
        else []
    )
    for _, span in requests:
        start = 0 if span.start <= count + 1 else span.start - 1
        prover.enclose(range(start, prover.n if prover.n - span.stop <= count + 1 else span.stop + 1))
    groups, sizes = prover.groups, pencil.sizes

    def scale(value: Fraction) -> Fraction:
        """A backward error of 1 moves an eigenvalue by up to this much."""
        return (pencil.A.norm * unit + abs(value) * sizes.norm_b) / sizes.beta

    matches: dict[int, Match] = {}
    taken = dict.fromkeys((group.first for group in groups), 0)
    repeats = [] if V is None else _dependent(pencil, V, list(values))
    for k, (re, im) in values.items():
        distances = [(abs(re - group.centre * unit), group) for group in groups]
        distances.sort(key=lambda pair: pair[0] - pair[1].radius * unit)
        reach = distances[0][0] + tolerance * scale(re)
        free = [pair for pair in distances if pair[0] <= reach and taken[pair[1].first] < pair[1].count]
        is_doubled = not free or k in repeats
        distance, group = distances[0] if is_doubled else free[0]
        place = group.first + min(taken[group.first], group.count - 1)
        taken[group.first] += not is_doubled
        error = distance + abs(im) + group.radius * unit
        backward = float(min(max(ZERO, error - 2 * group.radius * unit) / scale(re), Fraction(1)))
        sine = None
        if V is not None:
            sine = _sine(prover, group, V[:, k])
            backward = max(backward, _backward_error(pencil, re / unit, V[:, k]))
        matches[k] = Match(place, group, error, sine, backward, is_doubled)

    missed, unexamined, previous = [], 0, None
    for own, _ in requests:
        places = [match.place for k, match in matches.items() if own[0] <= values[k][0] <= own[-1]]
        low, high = own[0] + tolerance * scale(own[0]), own[-1] - tolerance * scale(own[-1])
        # Values that start within their own number of an end were meant to start at that end.
        from_bottom = min(places) <= min(count, prover.n - 1 - max(places))
        from_top = prover.n - 1 - max(places) <= min(count, min(places))
        for group in groups:
            if (from_bottom or group.low * unit > low) and (from_top or group.high * unit < high):
                missed += [(group.first + j, group) for j in range(taken[group.first], group.count)]
                taken[group.first] = group.count
        unexamined += 0 if previous is None else max(0, min(places) - previous - 1)
        previous = max(places)
    return Judgement(matches, missed, unexamined, groups)


def _scaled(pencil: Pencil, v: np.ndarray) -> np.ndarray:
    """The same direction for the scaled pencil, with a largest entry near 1."""
    exponents = np.frexp(np.abs(v))[1] - pencil.scales
    return scale_floats(v, -pencil.scales - exponents[v != 0].max())


def _dependent(pencil: Pencil, V: np.ndarray, columns: list[int]) -> list[int]:
    """The columns that lie nearly in the span of those before them.

    Angles are taken in B's inner product. In the usual one, true eigenvectors may be nearly parallel.
    """

    def length(x: np.ndarray) -> float:
        return float(np.sqrt(abs(np.vdot(x, pencil.mass @ x))))

    basis, repeats = V[:, :0], []
    for k in columns:
        x = _scaled(pencil, V[:, k])
        rest = x - basis @ (basis.conj().T @ (pencil.mass @ x))
        if length(rest) < _DEPENDENT * length(x):
            repeats.append(k)
        else:
            basis = np.column_stack([basis, rest / length(rest)])
    return repeats


def _backward_error(pencil: Pencil, value: Fraction, v: np.ndarray) -> float:
    """Of the scaled pencil, in floating point."""
    x, point = _scaled(pencil, v), float(max(-_FAR, min(value, _FAR)))
    size = float(pencil.A.norm) + abs(point) * float(pencil.sizes.norm_b)
    return float(np.linalg.norm(pencil.stiffness @ x - point * (pencil.mass @ x)) / np.linalg.norm(x) / size)


def _sine(prover: Prover, group: Group, v: np.ndarray) -> Fraction | None:
    """At least the sine of the angle between v and the group's invariant subspace."""
    if group.vectors is None:
        return None
    scales = prover.pencil.scales
    W = group.vectors.to_floats((scales - scales.max())[:, None])
    y = np.linalg.lstsq(W, v, rcond=None)[0]
    length, weight = Fraction(float(np.linalg.norm(v))), above(np.abs(y).sum())
    rounding = (Fraction(6 * (len(y) + 4), 2**53) + DOUBLES_ERROR) * (
        length + above(np.linalg.norm(W)) * weight
    )
    radius = group.vector_radius / prover.pencil.sizes.largest_scale
    return min(SLACK * (above(np.linalg.norm(v - W @ y)) + rounding + radius * weight) / length, Fraction(1))
