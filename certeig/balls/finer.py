"""Finer discs for a ball than Theorem S3 gives, from a bound on each entry after a similarity (B5 and B6).

S3 multiplies norms, which suits radii that are alike. With few uncertain entries, or a badly scaled matrix or
pencil, the entries tell much more.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..arith.balls import ZERO, dyadic
from ..arith.bounds import log2
from ..arith.dyadic import ALL, Dyadic
from ..certify.enclosed import Exactly, InFloats, exactly
from ..certify.gershgorin import Entries, Frame, Isolated, Similar, lies_within, measure, meet, meeting
from ..certify.regions import Inclusion, Region
from ..certify.spectrum import Disc, SpectrumProof
from ..engine.problem import Problem
from ..engine.short_route import WORST_CONDITION
from ..limits import check_clock
from .frames import first_order_widths, frame_of_midpoint, frames, scalings, widths
from .positivity import BREAKDOWNS
from .signs import Count

TIGHT = 1.4
"""A simple disc within this factor of its first-order width is left as it is."""

_LEAST_GAIN = Fraction(49, 50)  # A disc that shrinks by less is not worth a longer certificate.
_NEARLY = 1.05  # Times a first-order width. With the √2 of a complex entry, it is below 1.5.
_FAIR_CONDITION = 2.0**16
_LARGEST_TO_SOLVE_AGAIN = 100  # That solve and its products are at high precision.
_VISIBLE_DEFECT = 2.0**-30  # A larger one may come from rounding the products to doubles.


@dataclass(frozen=True)
class Similarity:
    """A frame whose columns are multiplied by 2^shifts, and the radii of Gershgorin's discs in it."""

    frame: Frame
    shifts: np.ndarray
    radii: np.ndarray
    is_pencil: bool

    @cached_property
    def X(self) -> Dyadic:
        return exactly(self.frame.X).scaled(self.shifts)

    @property
    def centres(self) -> Dyadic:
        return self.frame.centres

    def witness(self, order: np.ndarray) -> dict[str, Any]:
        W = exactly(self.frame.W).scaled(-self.shifts[:, None])
        grids = dict.fromkeys(["grid", "b_grid"][: 1 + self.is_pencil], self.frame.grid)
        return {"inverse": W[order, ALL], "centres": self.centres[ALL, order].T, **grids}

    def discs(self) -> list[Inclusion]:
        pairs = zip(self.centres.to_fractions(), self.radii.tolist(), strict=True)
        return [Inclusion(re, im, Fraction(radius), 1, False, False) for (re, im), radius in pairs]

    def count(self, region: Region) -> Count | None:
        """B5, if no disc is on the boundary."""
        sides = [region.holds(disc) for disc in self.discs()]
        if None in sides:
            return None
        witness = {"vectors": self.X} | self.witness(np.arange(len(sides)))
        return Count(sides.count(True), sides.count(True), {"gershgorin": witness})


class Part(NamedTuple):
    """A disc of the refinement. It is the spectrum's own disc `origin` unless it is `isolated`."""

    disc: Disc
    columns: np.ndarray
    origin: int
    isolated: Isolated | None = None


@dataclass(frozen=True)
class Refinement:
    parts: list[Part]
    """In the order of their centres."""
    similarity: Similarity
    vectors: dict[Disc, Dyadic]
    """For the discs that were split off a cluster. The others keep the spectrum's vectors."""

    def section(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """The claim and its witness, with the keys of the format."""
        order = np.concatenate([part.columns for part in self.parts])
        discs, proofs = [], []
        for disc, _, origin, isolated in self.parts:
            discs.append({key: getattr(disc, key) for key in ("re", "im", "radius", "count", "real")})
            proofs.append({"kept": origin} if isolated is None else {"shift": isolated.shift})
            if isolated is not None:
                discs[-1]["vector_radius"] = Fraction(isolated.vector_radius)
        claim = {"type": "refinement", "discs": discs, "vectors": self.similarity.X[ALL, order]}
        return claim, {"discs": proofs} | self.similarity.witness(order)


def refine(problem: Problem, proof: SpectrumProof) -> tuple[Refinement | None, list[Similarity]]:
    """The best refinement, if one gains anything, and every similarity that was tried."""
    search = _Search(problem, proof)
    with suppress(*BREAKDOWNS):
        if not _is_tight(proof):
            search.run()
    return None if search.best is None else _refinement(proof, search.parts, search.best), search.tried


def _is_tight(proof: SpectrumProof) -> bool:
    is_simple = (proof.sizes == 1).all()
    return bool(is_simple and (log2(proof.radii) <= np.log2(TIGHT * first_order_widths(proof))).all())


class _Search:
    """`parts` are the best discs so far, and `best` is the similarity that proves them."""

    def __init__(self, problem: Problem, proof: SpectrumProof) -> None:
        self._problem, self._proof = problem, proof
        self.best: Similarity | None = None
        self.parts: list[Part] = []
        self.tried: list[Similarity] = []

    def run(self) -> None:
        self.parts = self._kept = _kept(self._proof)
        may_solve_again = self._problem.n <= _LARGEST_TO_SOLVE_AGAIN
        for frame in frames(self._proof):
            entries = self._measured(frame)
            may_solve_again = may_solve_again and not self._is_accurate(frame, entries)
            if self._settles(frame, entries):
                break
        if may_solve_again and not all(self._has_digits(part.disc) for part in self.parts):
            subject, fresh = self._proof.subject, frame_of_midpoint(self._problem, self._proof)
            if fresh is not None:
                self._settles(fresh, measure(Exactly, subject.A, subject.B, fresh))

    def _measured(self, frame: Frame) -> Entries:
        self._problem.run.tick("bounding the entries after the similarity")
        A, B = self._proof.subject.A, self._proof.subject.B
        entries = measure(InFloats, A, B, frame)
        is_rough = isinstance(frame.W, Dyadic) and entries.K.max() > _VISIBLE_DEFECT
        if is_rough and self._proof.basis.Y.ceiling() > WORST_CONDITION:
            return measure(Exactly, A, B, frame)
        return entries

    def _settles(self, frame: Frame, entries: Entries) -> bool:
        """Try each scaling of the frame, until one leaves every disc as small as G's diagonal allows."""
        lengths = InFloats.of(frame.X).sizes().T.norms().in_units(0)
        for shifts in scalings(entries):
            if (G := entries.bound(shifts)) is None:
                continue
            similar = Similar(frame.centres, G, lengths * 2.0**shifts)
            self.tried.append(Similarity(frame, shifts, similar.sums, self._problem.B is not None))
            parts = _parts(self._kept, similar, self._proof.subject.is_real)
            if _merit(parts) > _merit(self.parts):
                self.parts, self.best = parts, self.tried[-1]
            least = _NEARLY * G.diagonal()
            if len(parts) == len(G) and all(part.disc.radius < least[part.columns[0]] for part in parts):
                return True
        return False

    def _is_accurate(self, frame: Frame, entries: Entries) -> bool:
        """Whether the radii, and not the frame's own errors, keep the discs as wide as they are."""
        X, W, centres = (np.abs(InFloats.of(M).mid) for M in (frame.X, frame.W, frame.centres))
        G = entries.bound(np.zeros(len(X), int))
        # With a bad condition, the small entries of X and W may be noise, and so may the widths.
        if G is None or X.max() * W.max() > _FAIR_CONDITION * np.einsum("ji,ij->j", W, X).min():
            return False
        return bool((G.diagonal() < _NEARLY * widths(self._proof.subject, X, W, centres[0])).all())

    def _has_digits(self, disc: Disc) -> bool:
        return disc.radius * 10**self._problem.digits <= abs(disc.re) + abs(disc.im)


def _kept(proof: SpectrumProof) -> list[Part]:
    ends = np.cumsum(proof.sizes)
    return [Part(d, np.arange(ends[d.block] - d.count, ends[d.block]), j) for j, d in enumerate(proof.discs)]


def _merit(parts: list[Part]) -> tuple[int, float]:
    """More discs come first, and then smaller ones. Their radii may be 0, or beyond the range of doubles."""
    radii = [(part.disc.count, part.disc.radius) for part in parts if part.disc.radius]
    return len(parts), math.fsum(k * (math.log2(r.denominator) - math.log2(r.numerator)) for k, r in radii)


def _parts(kept: list[Part], similar: Similar, is_real: bool) -> list[Part]:
    """Each disc of the spectrum is replaced by finer ones where that keeps all the discs apart."""
    shrunk = _shrunk([part for part in kept if part.disc.count == 1], similar)
    found = [
        [shrunk[part.origin]] if part.origin in shrunk else _divided(part, similar, is_real) for part in kept
    ]
    if all(len(group) == 1 for group in found):  # Each lies in the disc that it replaces.
        return [part for (part,) in found]
    while True:  # Each round gives up the new discs of some blocks.
        parts = [part for group in found for part in group]
        pairs = meeting([part.disc for part in parts])
        clashes = {parts[k].origin for pair in pairs for k in pair if parts[k].isolated}
        if not clashes:
            return parts
        found = [[kept[j]] if j in clashes else group for j, group in enumerate(found)]


def _shrunk(singles: list[Part], similar: Similar) -> dict[int, Part]:
    """A disc moves to its column's centre, unless it has Smale's claim, which is about its own."""
    if not singles:
        return {}
    columns, shrunk = np.concatenate([part.columns for part in singles]), {}
    discs = [
        part.disc
        if part.disc.kind != "cluster"
        else replace(part.disc, re=re, im=ZERO if part.disc.real else im)
        for part, (re, im) in zip(singles, similar.centres[ALL, columns].to_fractions(), strict=True)
    ]
    for part, disc, found in zip(singles, discs, similar.isolate_each(columns, discs), strict=True):
        if found is not None and _gains(disc := replace(disc, radius=Fraction(found.radius)), part.disc):
            part = part._replace(disc=disc, isolated=found)
        shrunk[part.origin] = part
    return shrunk


def _gains(new: Disc, old: Disc) -> bool:
    is_concentric = new.re == old.re and new.im == old.im
    return new.radius < _LEAST_GAIN * old.radius and (is_concentric or lies_within(new, old))


def _divided(whole: Part, similar: Similar, is_real: bool) -> list[Part]:
    """The columns of a cluster, in as many groups as B6 isolates; or the cluster, if that gains nothing."""
    old, labels = whole.disc, np.full(len(similar.sums), -1)
    labels[whole.columns] = whole.columns  # A group is named after one of its columns.
    waiting, parts = whole.columns.tolist(), dict[int, Part]()
    while waiting:  # Each round isolates a group, or joins it to others.
        check_clock()
        label = waiting.pop()
        group = np.flatnonzero(labels == label)
        re, im = _middle(similar, group)
        distances = similar.distances(re, im)
        if (found := similar.isolate(group, distances)) is not None:
            real = is_real and len(group) == 1 and im == 0
            disc = Disc(re, im, Fraction(found.radius), len(group), "cluster", real, ZERO, None, old.block)
            partners = [other for other, part in parts.items() if meet(part.disc, disc)]
            if not partners:
                parts[label] = Part(disc, group, whole.origin, found)
                continue
        else:
            partners = labels[_in_the_way(similar, group, distances)].tolist()
            if not partners or -1 in partners:
                return [whole]
        labels[np.isin(labels, partners)] = label
        waiting = [other for other in waiting if labels[other] != label] + [label]
        parts = {other: part for other, part in parts.items() if labels[other] != label}
    first, *others = parts.values()
    return [first, *others] if others or _gains(first.disc, old) else [whole]


def _middle(similar: Similar, group: np.ndarray) -> tuple[Fraction, Fraction]:
    """The centre of the rectangle round the group's discs."""
    anchor = similar.centres[ALL, group[:1]]
    ((x, y),), radii = anchor.to_fractions(), similar.sums[group]
    points = InFloats.of(similar.centres[ALL, group] - anchor).mid[0]
    re, im = (((part + radii).max() + (part - radii).min()) / 2 for part in (points.real, points.imag))
    return x + Fraction(re), y + Fraction(im)


def _in_the_way(similar: Similar, group: np.ndarray, distances: np.ndarray) -> np.ndarray:
    """The other columns whose Gershgorin discs reach the group's, or else the nearest of them."""
    others = np.setdiff1d(np.arange(len(distances)), group)
    clearance, reach = (distances - similar.sums)[others], (distances + similar.sums)[group].max()
    return others[clearance <= max(clearance.min(initial=np.inf), reach)]


def _refinement(proof: SpectrumProof, parts: list[Part], similarity: Similarity) -> Refinement:
    """A disc that lies in the spectrum's own, with the same count, has its eigenvalues and so its vectors."""
    finished, vectors = [], {}
    for part in sorted(parts, key=lambda part: (part.disc.re, part.disc.im)):
        disc, old = part.disc, proof.discs[part.origin]
        if part.isolated and disc.count < old.count:
            columns = similarity.X[ALL, part.columns]
            size = columns.ceiling()
            disc = replace(disc, vector_radius=Fraction(part.isolated.vector_radius) * dyadic(1, -size))
            vectors[disc] = columns.shifted(-size)
        elif disc.count > 1:
            disc = replace(disc, vector_radius=old.vector_radius)
        finished.append(part._replace(disc=disc))
    return Refinement(finished, similarity, vectors)
