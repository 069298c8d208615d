"""Finer discs for a ball than Theorem S3 gives, from a bound on each entry after a similarity (B5 and B6).

S3 multiplies norms, which suits radii that are alike. With few uncertain entries, or a badly scaled matrix or
pencil, the entries tell much more.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..arith.balls import ZERO, dyadic
from ..arith.bounds import as_doubles, log2
from ..arith.dyadic import ALL, Dyadic
from ..arith.rounding import exponent_range
from ..certify.blocks import Blocks
from ..certify.columns import Doubles
from ..certify.enclosed import Exactly, InFloats, exactly
from ..certify.gershgorin import Entries, Frame, Isolated, Similar, lies_within, measure, meet, meeting
from ..certify.regions import Inclusion, Region
from ..certify.sizes import Sizes
from ..certify.spectrum import Disc, SpectrumProof
from ..engine.short_route import WORST_CONDITION
from ..limits import Run, check_clock
from .positivity import BREAKDOWNS
from .signs import Count

TIGHT = 1.4
"""A simple disc within this factor of its first-order width is left as it is."""

_LEAST_GAIN = 0.98  # A disc that shrinks by less is not worth a longer certificate.
_RESIDUAL_BITS = 40  # Residuals are measured this far below the least radius.
_JORDAN_CONDITION = 1e5  # Past this a block's eigenvectors are also tried with noise of the size of the ball.
_DOUBLE_NOISE = 2.0**-45
_TURN_UNIT = -70  # Below the error of an eigenvector in doubles.
_BALANCING_SWEEPS, _MOST_BALANCING_BITS = 12, 60
_VISIBLE_RESIDUAL = 2.0**-6  # Of a first-order width.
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


def refine(proof: SpectrumProof, run: Run) -> tuple[Refinement | None, list[Similarity]]:
    """The best refinement, if one gains anything, and every similarity that was tried."""
    best, tried = None, []
    with suppress(*BREAKDOWNS):
        for similarity, similar in () if _is_tight(proof) else _similarities(proof, run):
            tried.append(similarity)
            parts = _parts(proof, similar)
            if _merit(parts) > _merit(best[0] if best else _kept(proof)):
                best = parts, similarity
            if all(part.isolated and _is_first_order(part, similar) for part in parts):
                break
    return best and _refinement(proof, *best), tried


def _is_tight(proof: SpectrumProof) -> bool:
    is_simple = (proof.sizes == 1).all()
    return bool(is_simple and (log2(proof.radii) <= np.log2(TIGHT * _first_order_widths(proof))).all())


def _first_order_widths(proof: SpectrumProof) -> np.ndarray:
    """Estimates, for a proof whose blocks all have width 1."""
    subject, basis = proof.subject, proof.doubles
    X, W = (basis.X, basis.Y) if basis else (proof.basis.X.to_floats(), proof.basis.Y.to_floats())
    terms = [(subject.A, 1.0)]
    if subject.B is not None and subject.pencil is not None:
        W = W @ subject.pencil.inverse.to_floats()
        terms.append((subject.B, np.abs(proof.source.centres.to_floats()[0])))
    widths, X, W = np.zeros(len(X)), np.abs(X), np.abs(W)
    for matrix, factor in terms:
        # A square holds the disc whose radius is its half-side.
        radii = Sizes.of_radii(matrix).in_units(0) / (1 if matrix.box.is_real else math.sqrt(2))
        from_norm = float(matrix.norm) * np.linalg.norm(W, axis=1) * np.linalg.norm(X, axis=0)
        widths += factor * (np.einsum("ji,ij->j", W, radii @ X) + from_norm)
    return widths


def _is_first_order(part: Part, similar: Similar) -> bool:
    return len(part.columns) == 1 and part.disc.radius < 1.05 * similar.G[part.columns[0], part.columns[0]]


def _similarities(proof: SpectrumProof, run: Run) -> Iterator[tuple[Similarity, Similar]]:
    subject = proof.subject
    for frame in _frames(proof):
        run.tick("bounding the entries after the similarity")
        entries = measure(InFloats, subject.A, subject.B, frame)
        if (
            isinstance(frame.W, Dyadic)
            and entries.K.max() > _VISIBLE_DEFECT
            and proof.basis.Y.ceiling() > WORST_CONDITION
        ):
            entries = measure(Exactly, subject.A, subject.B, frame)
        lengths = InFloats.of(frame.X).sizes().T.norms().in_units(0)
        for shifts in _scalings(entries):
            if (G := entries.bound(shifts)) is not None:
                similar = Similar(frame.centres, G, lengths * 2.0**shifts)
                yield Similarity(frame, shifts, similar.sums, subject.B is not None), similar


def _frames(proof: SpectrumProof) -> Iterator[Frame]:
    subject, source = proof.subject, proof.source
    if subject.B is None and (doubles := proof.doubles) and isinstance(source, Blocks):
        # The short route's own bounds on the residuals spare a long product, if they are small enough.
        sizes = as_doubles(source.from_precision)
        if (sizes * np.linalg.norm(doubles.Y, axis=1) < _VISIBLE_RESIDUAL * _first_order_widths(proof)).all():
            yield Frame(
                Doubles((doubles.X, doubles.dX)), doubles.Y, source.centres.exact(), subject.grid, sizes
            )
            return
    least = math.floor(log2(proof.radii).min()) - _RESIDUAL_BITS - 2 * subject.A.n.bit_length()
    for X, W, centres in _bases(proof):
        if subject.B is None or subject.pencil is None:
            yield Frame(X, W, centres, least - max(0, W.ceiling()))
        else:
            Z = subject.pencil.inverse
            W = W.matmul(Z, Z.ceiling() + 2 * _TURN_UNIT)
            grid = least - W.ceiling() - max(0, centres.ceiling())
            yield Frame(X, W, centres, min(grid, exponent_range(subject.B)[0] - _RESIDUAL_BITS))


def _bases(proof: SpectrumProof) -> Iterator[tuple[Dyadic, Dyadic, Dyadic]]:
    """X, Y and the centres, with each cluster diagonalised. Near a Jordan block, noise helps."""
    X, Y, centres, offsets = proof.basis
    blocks = np.repeat(np.arange(len(proof.sizes)), proof.sizes)
    centres, narrow = centres[ALL, blocks], proof.sizes[blocks] == 1
    for noisy in (False, True):
        columns, rows = [(ALL, narrow, X[ALL, narrow])], [(narrow, ALL, Y[narrow, ALL])]
        moves, worst = [], 0.0
        for block, offset in offsets.items():
            own, size = blocks == block, offset.ceiling()
            N = offset.to_floats(-size)
            if noisy:
                drift = float(Fraction(proof.bounds.mean_radius[block]) * dyadic(1, -size))
                N = N + max(drift / len(N), _DOUBLE_NOISE) * np.random.default_rng(0).uniform(-1, 1, N.shape)
            values, V = (
                np.linalg.eigh(N) if np.allclose(N, N.conj().T, 0, _DOUBLE_NOISE) else np.linalg.eig(N)
            )
            worst = max(worst, condition := np.linalg.cond(V))
            if not condition < 1 / _DOUBLE_NOISE:
                values, V = N.diagonal(), np.eye(len(N))
            turn, back = (Dyadic.from_floats(M, _TURN_UNIT) for M in (V, np.linalg.inv(V)))
            columns.append((ALL, own, X[ALL, own].matmul(turn, 2 * _TURN_UNIT + size * (size < 0))))
            rows.append((own, ALL, back.matmul(Y[own, ALL], _TURN_UNIT - max(0, Y.ceiling()))))
            moves.append((ALL, own, Dyadic.from_floats(values[None], size + _TURN_UNIT, size)))
        yield (
            Dyadic.assemble(X.shape, columns),
            Dyadic.assemble(X.shape, rows),
            centres + Dyadic.assemble(centres.shape, moves),
        )
        if worst < _JORDAN_CONDITION:
            return


def _scalings(entries: Entries) -> Iterator[np.ndarray]:
    """Exponents for the columns: none, and those that balance the rows and columns of H (Osborne)."""
    H = entries.H * (1 - np.eye(len(entries.H)))
    shifts = np.zeros(len(H))
    yield shifts.astype(int)
    for _ in range(_BALANCING_SWEEPS):
        p = 2.0**shifts
        ratios = np.nan_to_num(np.log2((H @ p / p) / (p * ((1 / p) @ H))))
        shifts = np.clip(shifts + ratios / 4, -_MOST_BALANCING_BITS, _MOST_BALANCING_BITS)
    if np.ptp(shifts) > 1:
        yield np.rint(shifts - shifts.max()).astype(int)


def _kept(proof: SpectrumProof) -> list[Part]:
    ends = np.cumsum(proof.sizes)
    return [Part(d, np.arange(ends[d.block] - d.count, ends[d.block]), j) for j, d in enumerate(proof.discs)]


def _merit(parts: list[Part]) -> tuple[int, float]:
    """More discs come first, and then smaller ones. Their radii may be 0, or beyond the range of doubles."""
    radii = [(part.disc.count, part.disc.radius) for part in parts if part.disc.radius]
    return len(parts), math.fsum(k * (math.log2(r.denominator) - math.log2(r.numerator)) for k, r in radii)


def _parts(proof: SpectrumProof, similar: Similar) -> list[Part]:
    """Each disc of the spectrum is replaced by finer ones where that keeps all the discs apart."""
    kept = _kept(proof)
    shrunk = _shrunk([part for part in kept if part.disc.count == 1], similar)
    found = [
        [shrunk[part.origin]] if part.origin in shrunk else _divided(part, similar, proof.subject.is_real)
        for part in kept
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
    """Each disc keeps its centre, which Smale's claim is about."""
    if not singles:
        return {}
    columns, shrunk = np.concatenate([part.columns for part in singles]), {}
    for part, found in zip(
        singles, similar.isolate_each(columns, [part.disc for part in singles]), strict=True
    ):
        if found is not None and found.radius / _LEAST_GAIN < part.disc.radius:
            part = part._replace(disc=replace(part.disc, radius=Fraction(found.radius)), isolated=found)
        shrunk[part.origin] = part
    return shrunk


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
    gains = others or lies_within(first.disc, replace(old, radius=Fraction(_LEAST_GAIN) * old.radius))
    return [first, *others] if gains else [whole]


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
