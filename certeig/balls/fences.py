"""All that is known of a ball's eigenvalues beyond Theorem S3: finer discs, and a rectangle round them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction

from ..arith.matrix import any_symbolic
from ..certify.operator import Subject
from ..certify.regions import SIDES, HalfPlane, Inclusion
from ..certify.spectrum import Disc, SpectrumProof
from ..engine.problem import Problem, working_on
from .finer import Refinement, Similarity, refine
from .separation import Separator, short_above
from .signs import Count

_LEAST_CUT = Fraction(1, 128)  # Of a disc's radius. A side that cuts off less is left out.


@dataclass(frozen=True)
class Sharpening:
    refinement: Refinement | None = None
    similarities: list[Similarity] = field(default_factory=list)
    fences: dict[HalfPlane, Count] = field(default_factory=dict)
    """Half-planes that each hold every eigenvalue of every member."""

    def rectangle(self, disc: Disc) -> list[list[Fraction]]:
        """The ends of the real and of the imaginary parts of a disc's eigenvalues."""
        height = 0 if disc.real else disc.radius
        ends = [[disc.re - disc.radius, disc.re + disc.radius], [disc.im - height, disc.im + height]]
        for fence in self.fences:
            own, k = ends[not fence.on_real_part], int(fence.sign > 0)
            own[k] = (max, min)[k](own[k], fence.at)
        return ends


def sharpen(problem: Problem, proof: SpectrumProof) -> Sharpening:
    subject = proof.subject
    has_width = any(M.norm or any(M.margin) for M in problem.matrices)
    if (
        subject.is_exact
        or not problem.n
        or (any_symbolic(subject.A, subject.B) and not has_width and _has_digits(problem, proof))
    ):
        return Sharpening()
    with working_on(problem, []):
        refinement, similarities = refine(problem, proof)
        if (proof.sizes == 1).all() and proof.bounds.simple.all():
            return Sharpening(refinement, similarities)
        discs = proof.discs if refinement is None else [part.disc for part in refinement.parts]
        return Sharpening(refinement, similarities, _fences(problem, subject, discs, similarities))


def _has_digits(problem: Problem, proof: SpectrumProof) -> bool:
    size = max(abs(disc.re) + abs(disc.im) for disc in proof.discs)
    return all(disc.radius * 10**problem.digits <= size for disc in proof.discs)


def edge(side: HalfPlane, disc: Disc | Inclusion) -> Fraction:
    """How far the disc reaches towards the outside of a half-plane on this side."""
    if side.on_real_part:
        return side.sign * disc.re + disc.radius
    return side.sign * disc.im + (0 if disc.real else disc.radius)


def _fences(
    problem: Problem, subject: Subject, discs: list[Disc], similarities: list[Similarity]
) -> dict[HalfPlane, Count]:
    """For each side, the nearer of Gershgorin's bound and Bendixson's, if it cuts a disc."""
    fences, separator = {}, Separator(replace(problem, A=subject.A, B=subject.B))
    for name in SIDES:
        side, best = HalfPlane(name, Fraction(0), closed=True), None
        useful = max(edge(side, disc) - _LEAST_CUT * disc.radius for disc in discs)
        for similarity in similarities:
            reach = max(edge(side, disc) for disc in similarity.discs())
            if (reach := short_above(reach, Fraction(similarity.radii.min()))) < useful:
                region = HalfPlane(name, side.sign * reach, closed=True)
                if count := similarity.count(region):
                    best, useful = (region, count), reach
        if best := separator.bendixson(name, side.sign * useful) or best:
            fences[best[0]] = best[1]
    return fences
