"""A finished proof about the whole spectrum: its discs, and its claim and witness."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from ..arith.balls import ZERO
from ..arith.dyadic import ALL, Dyadic
from ..arith.matrix import Matrix
from .blocks import Basis, Blocks, Fitted, starts_of
from .columns import Doubles, twinned
from .discs import Bounds
from .doubles import norms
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

    def within(self, centres: Dyadic | Doubles, reach: np.ndarray) -> ExactFacts:
        """Keep the kernels whose value lies in the disc of its block, as S8 requires."""
        kernels = {}
        for block, kernel in self.kernels.items():
            ((re, im),) = centres[ALL, [block]].exact().to_fractions()
            if (re - kernel.value[0]) ** 2 + (im - kernel.value[1]) ** 2 <= Fraction(reach[block]) ** 2:
                kernels[block] = kernel
        return replace(self, kernels=kernels)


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
    source: Basis | Blocks
    """The basis is put together only when it is needed. It has ‖I − YX‖ below 1/2."""
    fits: dict[int, Fitted] = field(default_factory=dict)
    """For each wide block."""
    facts: ExactFacts = field(default_factory=ExactFacts)
    origins: np.ndarray | None = None
    """If the engine was given candidates, the index of the one that each column of the basis came from."""

    @cached_property
    def basis(self) -> Basis:
        return self.source if isinstance(self.source, Basis) else self.source.basis()

    def __reduce__(self) -> tuple[Any, ...]:
        """The blocks may hold Arb's balls, which do not pickle."""
        fields = self.subject, self.sizes, self.bounds, self.basis, self.fits, self.facts, self.origins
        return SpectrumProof, fields, {"doubles": self.doubles}

    def vectors(self) -> Dyadic:
        return self.basis.X

    @cached_property
    def doubles(self) -> DoubleBasis | None:
        """The basis in doubles, if it can be had so without rounding. That spares making `basis`."""
        source = self.source
        if isinstance(source, Basis) or len(source.wide) or len(source.assembly.panels) > 1:
            return None
        (panel,) = source.assembly.panels
        if not (isinstance(panel.X, Doubles) and (source.order == np.arange(len(source.order))).all()):
            return None
        X, dX = twinned(panel.X, panel.paired).terms
        if not ((norms(X) > 0.5) & (norms(X) > 2**16 * norms(dX))).all():
            return None
        return DoubleBasis(X, dX, twinned(panel.Y.to_floats(), panel.paired, -2))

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
        single, centres = self.facts.single(self.sizes), self.source.centres.exact().to_fractions()
        return [self._disc(block, centre, single[block]) for block, centre in enumerate(centres)]

    @cached_property
    def discs(self) -> list[Disc]:
        """Ordered by real, then imaginary part."""
        discs = sorted(self.block_discs, key=position)
        return sorted(with_ties_made_exact(discs, [self._freedom(disc) for disc in discs]), key=position)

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

    @cached_property
    def _are_far_apart(self) -> bool:
        """Whether every reach is below 2/5 of the distance to any other centre. Normwise it need not be."""
        return bool((5 * self.bounds.reach < 2 * self.bounds.nearest).all())

    def _freedom(self, disc: Disc) -> Fraction:
        """How far the centre may move, with the radius grown to match, and every claim still hold (S10)."""
        block = disc.block
        roomy = self._are_far_apart and 32 * self.bounds.reach[block] < self.bounds.nearest[block]
        deep_in_basin = disc.kind != "simple" or self.bounds.basin[block] < 2.0**-10
        return disc.radius * 2 if roomy and deep_in_basin and self.subject.is_exact else disc.radius / 1024


def position(disc: Disc) -> tuple[Fraction, Fraction]:
    return disc.re, disc.im


def with_ties_made_exact(discs: list[Disc], freedom: list[Fraction]) -> list[Disc]:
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
    basis = Basis(empty, empty, Dyadic.zeros(1, 0), {})
    return SpectrumProof(subject, none, Bounds(*[none] * len(Bounds._fields)), basis)
