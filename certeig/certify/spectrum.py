"""A finished proof about the whole spectrum: its discs, and its claim and witness."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ..arith.balls import ZERO
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from .blocks import Basis, Fitted, starts_of
from .discs import Bounds
from .doubles import Corrected
from .exact import Kernel, Value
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


class DoubleBasis(NamedTuple):
    """A basis whose blocks all have width 1, exactly: its columns are X + dX, and its rows Y.

    No part of X is above 1. Each column of X is longer than 1/2, and 2^16 times as long as that of dX.
    """

    X: np.ndarray
    dX: np.ndarray
    Y: np.ndarray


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
    origins: np.ndarray | None = None
    """If the engine was given candidates, the index of the one that each column of the basis came from."""

    @cached_property
    def basis(self) -> Basis:
        return self.source if isinstance(self.source, Basis) else self.source.basis()

    def vectors(self) -> Dyadic:
        return self.basis.X

    def doubles(self) -> DoubleBasis | None:
        """The basis in doubles, if it can be had so without rounding. That spares making `basis`."""
        source = self.source
        return None if isinstance(source, Basis) else DoubleBasis(source.X, source.dX, source.Y)

    @cached_property
    def radii(self) -> np.ndarray:
        """For each block, the radius from S8, else from S7, else from S3."""
        radii = np.where(
            self.facts.single(self.sizes) & (self.sizes > 1), self.bounds.mean_radius, self.bounds.radius
        )
        radii[list(self.facts.kernels)] = 0
        return radii

    @cached_property
    def block_discs(self) -> list[Disc]:
        """In the order of the blocks, and as small as they are proved: no centre is moved to break a tie."""
        single, centres = self.facts.single(self.sizes), self.source.centres.to_fractions()
        return [self._disc(block, centre, single[block]) for block, centre in enumerate(centres)]

    @cached_property
    def discs(self) -> list[Disc]:
        """Ordered by real, then imaginary part."""
        discs = sorted(self.block_discs, key=_position)
        return sorted(_with_ties_made_exact(discs, [self._freedom(disc) for disc in discs]), key=_position)

    @cached_property
    def columns(self) -> np.ndarray:
        """The columns of the basis in the order of the discs."""
        starts = starts_of(self.sizes)
        return np.array([starts[disc.block] + k for disc in self.discs for k in range(disc.count)], int)

    def _disc(self, block: int, centre: Value, single: bool) -> Disc:
        count, kernel = int(self.sizes[block]), self.facts.kernels.get(block)
        re, im = kernel.value if kernel else centre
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
