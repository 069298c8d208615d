"""A finished proof about the whole spectrum: its discs, and its claim and witness."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np

from ..arith.balls import ZERO
from ..arith.dyadic import ALL, Dyadic
from ..arith.matrix import Matrix
from ..certificate.writing import Json, dyadic_matrix, input_matrix, number
from .blocks import Basis, Fitted, starts_of
from .discs import Bounds
from .doubles import Corrected
from .exact import Kernel
from .operator import PencilWitness, Subject

Kind = Literal["simple", "multiple", "cluster"]


@dataclass(frozen=True)
class Disc:
    """A closed disc that holds exactly `count` eigenvalues; see docs/certificate.md."""

    re: Fraction
    im: Fraction
    radius: Fraction
    count: int
    kind: Kind
    real: bool
    vector_radius: Fraction
    mu: Fraction | None
    block: int = 0
    """Its index in the arrays of the proof."""

    def claim(self) -> Json:
        exact = {"re": self.re, "im": self.im, "radius": self.radius, "vector_radius": self.vector_radius}
        if self.mu is not None:
            exact["mu"] = self.mu
        return {key: number(value) for key, value in exact.items()} | {"real": self.real}


@dataclass(frozen=True)
class ExactFacts:
    """Witnesses from exact algebra. The radical's degree is at most the number of blocks."""

    radical: Dyadic | None = None
    kernels: dict[int, Kernel] = field(default_factory=dict)
    quotient: Matrix | None = None

    def single(self, sizes: np.ndarray) -> np.ndarray:
        """Which blocks hold one distinct eigenvalue."""
        single = (sizes == 1) | (self.radical is not None)
        single[list(self.kernels)] = True
        return single


@dataclass(frozen=True)
class SpectrumProof:
    subject: Subject
    sizes: np.ndarray
    bounds: Bounds
    source: Basis | Corrected
    """The short route makes its basis only when it is needed. Either way ‖I − YX‖ is below 1/2."""
    fits: dict[int, Fitted] = field(default_factory=dict)
    """For each wide block."""
    facts: ExactFacts = field(default_factory=ExactFacts)

    @cached_property
    def basis(self) -> Basis:
        return self.source if isinstance(self.source, Basis) else self.source.basis()

    def vectors(self) -> Dyadic:
        return self.basis.X

    @cached_property
    def radii(self) -> np.ndarray:
        """For each block, the radius from S8, else from S7, else from S3."""
        radii = np.where(
            self.facts.single(self.sizes) & (self.sizes > 1), self.bounds.mean_radius, self.bounds.radius
        )
        radii[list(self.facts.kernels)] = 0
        return radii

    @cached_property
    def _centres(self) -> list[tuple[Fraction, Fraction]]:
        return self.source.centres.to_fractions()

    @cached_property
    def discs(self) -> list[Disc]:
        """Ordered by real, then imaginary part."""
        single = self.facts.single(self.sizes)
        discs = sorted((self._disc(block, single[block]) for block in range(len(self.sizes))), key=_position)
        return sorted(_with_ties_made_exact(discs, [self._freedom(disc) for disc in discs]), key=_position)

    @cached_property
    def columns(self) -> np.ndarray:
        """The columns of the basis in the order of the discs."""
        starts = starts_of(self.sizes)
        return np.array([starts[disc.block] + k for disc in self.discs for k in range(disc.count)], int)

    def _disc(self, block: int, single: bool) -> Disc:
        count, kernel = int(self.sizes[block]), self.facts.kernels.get(block)
        re, im = kernel.value if kernel else self._centres[block]
        simple = count == 1 and self.bounds.simple[block]
        real = im == 0 and (
            kernel is not None or self.subject.has_real_spectrum or (single and self.subject.is_real)
        )
        return Disc(
            re=re,
            im=im,
            radius=Fraction(self.radii[block]),
            count=count,
            kind="simple" if simple else "multiple" if single and count > 1 else "cluster",
            real=bool(real),
            vector_radius=Fraction(self.bounds.vector_radius[block]),
            mu=Fraction(self.bounds.mu[block]) if simple else None,
            block=block,
        )

    def _freedom(self, disc: Disc) -> Fraction:
        """How far the centre may move, with the radius grown to match, and every claim still hold (S10)."""
        block = disc.block
        roomy = 32 * self.bounds.reach[block] < self.bounds.nearest[block]
        deep_in_basin = disc.kind != "simple" or self.bounds.basin[block] < 2.0**-10
        return disc.radius * 2 if roomy and deep_in_basin and self.subject.is_exact else disc.radius / 1024

    def claim(self) -> Json:
        return {
            "type": "spectrum",
            "discs": [{"kind": disc.kind, "count": disc.count} | disc.claim() for disc in self.discs],
            "vectors": dyadic_matrix(self.basis.X[ALL, self.columns]),
        }

    def witness(self) -> Json:
        starts, facts = starts_of(self.sizes), self.facts
        witness: Json = {
            "operator": self.subject.witness(),
            "inverse": dyadic_matrix(self.basis.Y[self.columns, ALL]),
            "blocks": [self._block_witness(disc.block, starts[disc.block]) for disc in self.discs],
        }
        if facts.radical is not None:
            witness["radical"] = dyadic_matrix(facts.radical)
        if facts.kernels:
            witness["kernels"] = [
                {
                    "disc": index,
                    "power": kernel.power,
                    "basis": dyadic_matrix(kernel.basis),
                    "pivots": kernel.pivots,
                }
                for index, disc in enumerate(self.discs)
                if (kernel := facts.kernels.get(disc.block))
            ]
        if facts.quotient is not None and (facts.radical is not None or facts.kernels):
            witness["exact_quotient"] = input_matrix(facts.quotient)
        return witness

    def _block_witness(self, block: int, start: int) -> Json:
        re, im = self._centres[block]
        witness: Json = {"re": number(re), "im": number(im), "reach": number(self.bounds.reach[block])}
        if self.sizes[block] > 1:
            span = slice(start, start + self.sizes[block])
            witness["offset"] = dyadic_matrix(self.basis.offsets[span, span])
            rho, far_rho, powers = self.fits[block]
            witness |= {"rho": number(rho), "powers": powers}
            if far_rho != rho:
                witness["far_rho"] = number(far_rho)
        return witness


def _position(disc: Disc) -> tuple[Fraction, Fraction]:
    return disc.re, disc.im


def _with_ties_made_exact(discs: list[Disc], freedom: list[Fraction]) -> list[Disc]:
    """Give one real part to discs that differ there only by noise, which must not decide their order."""
    moved, first = [], 0
    for end in range(1, len(discs) + 1):
        if end < len(discs) and discs[end].re - discs[end - 1].re <= freedom[end] + freedom[end - 1]:
            continue
        tightest = min(range(first, end), key=freedom.__getitem__)
        shared = ZERO if abs(discs[tightest].re) <= freedom[tightest] else discs[tightest].re
        for disc, room in zip(discs[first:end], freedom[first:end], strict=True):
            shift = abs(disc.re - shared)
            moved.append(replace(disc, re=shared, radius=disc.radius + shift) if 0 < shift <= room else disc)
        first = end
    return moved


def empty_proof(A: Matrix, B: Matrix | None) -> SpectrumProof:
    """The 0×0 matrix has no eigenvalues, and there is nothing to bound."""
    none, empty = np.zeros(0, int), Dyadic.zeros(0, 0)
    subject = Subject(A, B, 0, None if B is None else PencilWitness(0, empty, empty))
    basis = Basis(empty, empty, Dyadic.zeros(1, 0), empty)
    return SpectrumProof(subject, none, Bounds(*[none] * len(fields(Bounds))), basis)
