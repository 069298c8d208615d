"""One attempt at a proof of the whole spectrum, and what it says of the precision needed."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..approx.decomposition import Decomposition
from ..approx.grouping import join_nearest
from ..approx.real import on_real_axis, with_real_bases
from ..arith.bounds import log2
from ..arith.dyadic import Dyadic
from ..certify.blocks import Basis, measure
from ..certify.discs import Crowded, conclude
from ..certify.exact import Kernel, Value
from ..certify.operator import Operator
from ..certify.spectrum import ExactFacts, SpectrumProof
from .problem import BASIN_BITS, Problem

_MOST_GUESSES = 4


@dataclass(frozen=True)
class Attempt:
    proof: SpectrumProof
    missing: float
    """The bits by which the worst block misses the digits; infinite if its disc may hold 0."""
    undivided: bool
    """Whether more precision may split a cluster."""


def attempt(problem: Problem, operator: Operator, found: Decomposition, bits: int, join: bool) -> Attempt:
    """Raises Crowded, unless the input's radii are at fault or `join` is set: then blocks are joined."""
    found = found.tidied(operator.C, bits)
    while True:  # Each round joins blocks.
        problem.run.tick("proving")
        real = np.full(len(found.sizes), operator.subject.has_real_spectrum)
        turned = found
        if operator.subject.is_real:
            real |= on_real_axis(found, operator.unit)
            turned = with_real_bases(found, operator.C, real, bits)
        basis = turned.basis(operator.unit, real)
        facts = _exact_facts(problem, found, basis)
        sizes = basis.centres.log2_entries()[0]
        allowed = np.where(facts.single(found.sizes), operator.scale, sizes - problem.wanted_bits - 1)
        saturated = np.zeros(len(found.sizes), bool)
        try:
            measured = measure(operator, basis, found.sizes, allowed)
            saturated = measured.saturated
            bounds = conclude(measured.evidence)
            break
        except Crowded as crowded:
            if len(found.sizes) == 1 or not (join or (crowded.blocks & saturated).any()):
                raise
            groups = join_nearest(
                found.log_centre_gaps(operator.unit), np.arange(len(found.sizes)), crowded.blocks
            )
            found = found.merged(groups, operator.C, bits)

    facts = _confirmed(facts, basis, bounds.reach)
    proof = SpectrumProof(operator.subject, found.sizes, bounds, basis, measured.fits, facts, found.origins)
    missing = _missing_bits(problem, proof, sizes)
    improvable = ~saturated
    clusters = ~facts.single(found.sizes) & improvable
    return Attempt(proof, missing[improvable].max(initial=-math.inf), bool(clusters.any()))


def _missing_bits(problem: Problem, proof: SpectrumProof, sizes: np.ndarray) -> np.ndarray:
    bounds, radii = proof.bounds, log2(proof.radii)
    with np.errstate(invalid="ignore"):
        value = np.where(radii < sizes - 1, radii - sizes + problem.wanted_bits, np.inf)
    value[radii == -np.inf] = -np.inf
    single = proof.facts.single(proof.sizes)
    for block, fit in proof.fits.items():
        value[block] *= 1 if single[block] else fit.powers
    basin = np.where(proof.sizes == 1, log2(bounds.basin) + BASIN_BITS, -np.inf)
    basin[(proof.sizes == 1) & ~bounds.simple] += 8
    return np.maximum.reduce([value, log2(bounds.vector_radius) + problem.wanted_bits, basin])


def _exact_facts(problem: Problem, found: Decomposition, basis: Basis) -> ExactFacts:
    algebra = problem.algebra
    if algebra is None:
        return ExactFacts()
    kernels: dict[int, Kernel] = {}
    noise = found.residual + found.log_rows + len(found.labels).bit_length() + 8

    def try_value(value: Value) -> None:
        """The mean of a block is well conditioned, even that of a Jordan block, so it finds the block."""
        distances = _distances_to(value, basis.centres, math.floor(noise.min()))
        block = int(distances.argmin())
        if distances[block] <= noise[block] and (kernel := algebra.kernel(value, int(found.sizes[block]))):
            kernels[block] = kernel

    for value in problem.exact_values:
        try_value(value)
    wide = [
        int(block) for block in np.argsort(-found.sizes) if found.sizes[block] > 1 and block not in kernels
    ]
    radical = algebra.radical if wide and algebra.distinct <= len(found.sizes) else None
    if radical is not None and radical.shape[1] - 1 > len(found.sizes):
        radical = None
    if radical is None:
        # Too large for the characteristic polynomial: the widest clusters may still be plain numbers.
        for block in wide[:_MOST_GUESSES]:
            ((re, im),) = basis.centres[slice(1), [block]].to_fractions()
            try_value((Fraction(round(re * 1024), 1024), Fraction(round(im * 1024), 1024)))
    used = radical is not None or kernels
    return ExactFacts(radical, kernels, algebra.quotient if used and problem.B is not None else None)


def _distances_to(value: Value, centres: Dyadic, unit: int) -> np.ndarray:
    re, im = ([round(part / Fraction(2) ** unit)] for part in value)
    return (centres - Dyadic.from_integers(re, im, (1, 1), unit)).log2_entries()[0]


def _confirmed(facts: ExactFacts, basis: Basis, reach: np.ndarray) -> ExactFacts:
    """Keep the kernels whose value lies in the disc of its block, as S8 requires."""
    kernels = {}
    for block, kernel in facts.kernels.items():
        ((re, im),) = basis.centres[slice(1), [block]].to_fractions()
        if (re - kernel.value[0]) ** 2 + (im - kernel.value[1]) ** 2 <= Fraction(reach[block]) ** 2:
            kernels[block] = kernel
    return ExactFacts(facts.radical, kernels, facts.quotient)
