"""A followed family, and all that is read from it. It stands in for a chain of segments."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np
from flint import acb, arb

from ..arith import balls
from ..arith.balls import ZERO, precision, to_acb, to_arb
from ..arith.matrix import Matrix
from ..certificate.balls import spelt
from ..certificate.families import family_document
from ..certificate.writing import Json
from ..certify.family import Box, Family, Terms
from ..certify.regions import Inclusion
from ..engine.problem import Problem
from ..errors import InputError, NotCertified
from ..homotopy.joined import JoinedChain
from ..limits import Limits, Run
from ..solution import WholeSolution, solve_all
from .following import AnyDisc, Following, only_one_met
from .survey import Survey

SAMPLES = 240
_SHARP = 64  # Over an interval, a disc's radius is to be this many times less than the tracks' spread.


def spectrum_at(family: Family, point: Box, digits: int, run: Run) -> WholeSolution:
    with run.in_charge():
        A, B = family.member(point)
    return solve_all(Problem(A, B, digits, run))


def start(
    family: Family, near: list[tuple[Fraction, Fraction]] | None, digits: int, run: Run
) -> tuple[WholeSolution, list[int]]:
    """The spectrum at the first parameter, and the discs of it that are to be followed."""
    spectrum = spectrum_at(family, family.roots()[0].corners[0], digits, run)
    discs, everything = spectrum.discs, range(len(spectrum.discs))
    chosen = [
        min(everything, key=lambda k: (discs[k].re - x) ** 2 + (discs[k].im - y) ** 2) for x, y in near or ()
    ]
    if len(set(chosen)) < len(chosen):
        raise InputError("two points of near choose the same eigenvalue")
    for disc in (discs[k] for k in chosen or everything if discs[k].count > 1):
        reason = "multiple-eigenvalue" if disc.kind == "multiple" else "cluster"
        detail = f"the first matrix has {disc.count} eigenvalues in {spectrum.text(disc)}"
        raise NotCertified(reason, detail, "Choose simple eigenvalues with near (--near).")
    return spectrum, chosen or list(everything)


class Curve:
    """What has been proved, as far as it got. At end k, track i is in disc `places[k][i]` of `spectra[k]`."""

    def __init__(
        self, following: Following, first: WholeSolution, starts: list[int], digits: int, run: Run
    ) -> None:
        self.family = family = following.survey.family
        self._steps, self._digits, self._limits = following.steps, digits, run.limits
        self._cover = following.survey.witness([piece for piece, _ in self._steps], following.left)
        self._end, self._is_whole = self._steps[-1][0].box.ranges[0][1], not following.left
        self.spectra, self.places, self.steps = [first], [starts], len(self._steps)
        self.is_loop = self._is_whole and _is_closed(family)
        self.segments = len(family.roots()) if family.shape == "polygon" else 0
        self.first = family.ranges[0][0]
        self.reached = _angle(self._end, balls.lower) if family.shape == "circle" else self._end
        if self._is_whole:
            last = first if self.is_loop else spectrum_at(family, family.roots()[-1].corners[-1], digits, run)
            ends = [k for disc in following.discs if (k := only_one_met(disc, last.discs)) is not None]
            if len(set(ends)) < len(starts) or any(last.discs[k].count > 1 for k in ends):
                detail = (
                    "the eigenvalues at the end could not be enclosed tightly enough to join them to the path"
                )
                raise NotCertified(
                    "no-join", detail, "Give the entries with smaller radii, or ask for more digits."
                )
            self.spectra.append(last)
            self.places.append(ends)

    def document(self) -> Json:
        ending = {"ends": self.places[1]} if self._is_whole else {"stop": self._end}
        witness = self._cover | {"first": self.spectra[0].proof}
        if self._is_whole and self.family.shape != "circle":
            witness["last"] = self.spectra[1].proof
        return family_document(
            self.family, [spelt({"type": "track", "starts": self.places[0]} | ending)], [spelt(witness)]
        )

    def _discs(self, x: Fraction) -> tuple[Box, list[Inclusion], list[int]]:
        """At a coordinate: the point, the discs of all eigenvalues, and which of them the tracks have."""
        piece, own = next(step for step in self._steps if x <= step[0].box.ranges[0][1])
        assert piece.discs is not None
        ((low, high),) = piece.box.ranges
        s = (2 * x - low - high) / (high - low) if low < high else 0
        return piece.box.point((x,)), piece.discs.at((s,)), own

    def _coordinates(self, t: Fraction) -> tuple[Fraction, Fraction]:
        """Two that hold the coordinate of a parameter between them."""
        if self.family.shape != "circle" or not t:
            return t, t
        with precision(4 * self._digits + 2 * t.denominator.bit_length() + 64):
            quarters = to_arb(t) * 2 / arb.pi()
            chart = math.floor(balls.lower(quarters))
            x = chart + ((quarters - chart) * arb.pi() / 4).tan()
        return max(Fraction(chart), balls.lower(x)), min(balls.upper(x), self._end)

    def at(self, t: Fraction) -> list[acb]:
        """Balls for the tracks at t: to the digits asked for, or else as wide as the piece's discs."""
        low, high = self._coordinates(t)
        point, discs, own = self._discs(low)
        family = self.family if low == high else _widened(self.family, high - low)
        spectrum = spectrum_at(family, point, self._digits, Run(self._limits))
        places = [only_one_met(discs[k], spectrum.discs) for k in own]
        if None in places:
            return self.over(t, t)
        return [spectrum.value(spectrum.discs[place]) for place in places if place is not None]

    def over(self, first: Fraction, last: Fraction) -> list[acb]:
        """Balls that hold the tracks for every parameter from `first` to `last`."""
        low, high = self._coordinates(first)[0], self._coordinates(last)[1]
        _, discs, own = self._discs(low)
        return swept(self.family, [discs[k] for k in own], low, high, self._digits, self._limits)

    def samples(self) -> tuple[np.ndarray, np.ndarray, int]:
        """Parameters, and unproved values of the tracks there, for a picture."""
        even = {self.first + (self._end - self.first) * Fraction(j, SAMPLES) for j in range(SAMPLES + 1)}
        coordinates = sorted(even | {piece.box.ranges[0][1] for piece, _ in self._steps})
        model, values = Survey(self.family, Run(), None, 1).model, []
        for point, discs, own in map(self._discs, coordinates):
            centres = np.array([complex(discs[k].re, discs[k].im) for k in own])
            found = model.examine(point, False).values
            values.append(found[np.abs(found - centres[:, None]).argmin(axis=1)] if len(found) else centres)
        parameters = (
            [_angle(x, balls.midpoint) for x in coordinates] if self.family.shape == "circle" else coordinates
        )
        return np.array(parameters, float), np.array(values, complex), 0


def over_segments(chain: JoinedChain, low: Fraction, high: Fraction) -> list[acb]:
    """The same for a chain, whose own discs are about as wide as the gaps."""
    starts: list[AnyDisc] = [Inclusion(*balls.enclosing_disc(z), 1, False, True) for z in chain.at(low)]
    return swept(polygon(chain.matrices), starts, low, high, chain.digits, chain.limits)


def swept(
    family: Family, starts: list[AnyDisc], low: Fraction, high: Fraction, digits: int, limits: Limits
) -> list[acb]:
    """Balls for the eigenvalues that start in these discs at the coordinate `low`, as far as `high`."""
    spans = (
        (root.chart, max(low, root.ranges[0][0]), min(high, root.ranges[0][1])) for root in family.roots()
    )
    boxes = [Box(chart, ((a, b),)) for chart, a, b in spans if a < b or a == b == low == high]
    roots = boxes[:1] if low == high else boxes  # A point may lie in two charts.
    widest, hulls = None, []
    for _ in range(2):  # The first pass tells how wide a disc may be.
        following = Following(Survey(family, Run(limits), None, digits), starts, roots, widest)
        following.run()
        if following.obstacle is not None:
            break
        places = [
            [piece.discs.corners[k] for k in own] for piece, own in following.steps if piece.discs is not None
        ]
        tracks = [[disc for corners in own for disc in corners] for own in zip(*places, strict=True)]
        hulls = [_hull(own, 1) for own in tracks]
        widest = max(max(b - a, d - c) for a, b, c, d in (_hull(own, 0) for own in tracks)) / _SHARP
        widest = max(widest, max(abs(own[0].re) + abs(own[0].im) for own in tracks) / 10**12)
    if not hulls:
        raise NotCertified(
            "collision", "the tracks could not be followed over that interval", "Take a shorter one."
        )
    with precision(4 * digits + 64):
        return [to_acb((a + b) / 2, (c + d) / 2, (b - a) / 2, (d - c) / 2) for a, b, c, d in hulls]


def _hull(discs: list[Inclusion], share: int) -> tuple[Fraction, Fraction, Fraction, Fraction]:
    """The rectangle round the discs, or with a share of 0 round their centres."""
    res, ims = (
        [x + sign * share * disc.radius for disc, x in zip(discs, own, strict=True) for sign in (-1, 1)]
        for own in zip(*((d.re, d.im) for d in discs), strict=True)
    )
    return min(res), max(res), min(ims), max(ims)


def _widened(family: Family, step: Fraction) -> Family:
    """Its member at a point of the circle holds ours at all points within this step of the coordinate."""

    def wider(power: int, matrix: Matrix) -> Matrix:  # |dz/du| ≤ 2, and |z^k − w^k| ≤ |k||z − w|.
        size = sum((sum(map(abs, entry)) for entry in matrix.entries.values()), ZERO)
        return matrix.with_norm(matrix.norm + 2 * abs(power) * step * size)

    A, B = (
        {powers: wider(powers[0], M) for powers, M in terms.items()} if terms else None
        for terms in (family.A, family.B)
    )
    return replace(family, A=A or family.A, B=B)


def _angle(x: Fraction, end: Callable[[arb], Fraction]) -> Fraction:
    with precision(128):
        return max(ZERO, end(math.floor(x) * arb.pi() / 2 + 2 * to_arb(x % 1).atan()))


def _is_closed(family: Family) -> bool:
    if family.shape != "polygon":
        return family.shape == "circle"
    last = (len(family.roots()),)
    ends = [(terms[(0,)], terms[last]) for terms in family.named_terms.values()]
    return all(one.norm == other.norm and one.box.entries == other.box.entries for one, other in ends)


def polygon(matrices: list[Matrix], second: list[Matrix] | None = None, symbolic: bool = False) -> Family:
    def terms(own: list[Matrix]) -> Terms:
        return {(k,): matrix for k, matrix in enumerate(own)}

    ranges = ((ZERO, Fraction(len(matrices) - 1)),)
    return Family("polygon", ranges, terms(matrices), terms(second) if second else None, symbolic=symbolic)
