"""One attempt at a proof of the whole spectrum, and what it says of the precision that each column needs.

All sizes and errors are base-2 logarithms.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..approx.grouping import joined, nearest
from ..approx.split import SPLIT_MARGIN
from ..arith.bounds import log2, scaled
from ..arith.matrix import any_symbolic
from ..certify.blocks import Assembly, Blocks, KnownFits
from ..certify.discs import SEPARATION, Crowded, conclude
from ..certify.exact import count_distinct
from ..certify.operator import Subject
from ..certify.spectrum import SpectrumProof
from .facts import exact_facts, seems_zero
from .part import Part
from .policy import BASIN_BITS, FEEDBACK_BITS
from .problem import SYMBOL_GUARD, Problem

PATIENCE = 5
"""After this many crowded attempts, a proof with clusters is better than none."""

_GRID_MARGIN = 4  # The checker rounds the matrix this much finer than the finest panel needs.
_SAME_EIGENVALUE = 6  # Blocks of different parts this near, in bits above their errors, form one block.
_CLEARANCE = 1.06  # Normwise, a crowded block takes in all that is within this many of its widths.
_FREE_WIDTH = 2  # This many bits below the tolerance, it takes in twice as much, to need fewer rounds.
_NORMWISE_SPARE = 2.35  # Bits: sorting may triple a radius, and a ball is a square round the disc.
_ORTHOGONAL = 1  # Columns whose condition is below this serve a joined block as they are.
_FIRST_RELIEF = 16  # The bits that crowded blocks gain at first. Later their bits are doubled.
_MOST_MARGIN = 24  # Estimates that were far off may be off again, and a further proof costs more than a step.
_NOT_SIMPLE = 8  # The bits that a column gains if its basin is unknown.
_SEARCH_STRIDE = 250  # The least bits that a cluster gains between proofs, while it may yet come apart.
_DEPTH_SLACK = 32  # Fewer bits are not worth another proof.
_ZERO_DEPTH = 64  # Bits past twice the digits, at which a disc round 0 is taken to hold an exact zero.


@dataclass(frozen=True)
class Attempt:
    proof: SpectrumProof | None
    goals: np.ndarray
    """For each column, the error to bring it down to; +∞ if it needs nothing."""
    has_digits: bool = False
    """Whether the goals serve only to separate clusters."""


def assemble(problem: Problem, parts: list[Part]) -> Assembly:
    pieces = [part.piece() for part in parts]
    if problem.B is not None:
        operator = parts[0].matrix.operator()
        return Assembly(operator.subject, pieces, np.array([operator.rounding]), np.array([operator.spread]))
    grid = (
        min(panel.unit for piece in pieces for panel in piece.panels) - problem.n.bit_length() - _GRID_MARGIN
    )
    A = problem.A.tightened(max(part.matrix.scale for part in parts) - grid + SYMBOL_GUARD)
    return Assembly(Subject(A, None, grid), pieces, scaled(np.array([float(problem.n)]), grid), np.zeros(1))


def attempt(problem: Problem, parts: list[Part], failures: int, known: KnownFits) -> Attempt:
    """Crowded blocks are joined if precision cannot part them, or need not; else they get goals."""
    assembly, scale = assemble(problem, parts), max(part.matrix.scale for part in parts)
    groups, normwise = np.arange(assembly.labels.max() + 1), problem.policy.normwise
    while True:  # Each round joins blocks.
        problem.run.tick("proving")
        blocks = coarser = None
        try:
            blocks = Blocks(assembly, groups)
            if len(parts) == 1 or (coarser := _coarser(blocks, blocks.sizes > 1)) is None:
                facts, sizes = exact_facts(problem, parts, blocks), blocks.sizes_of_centres()
                tolerance = (
                    np.full_like(sizes, _tolerance(problem, blocks))
                    if normwise
                    else sizes - problem.wanted_bits
                )
                allowed = np.where(facts.single(blocks.sizes), scale, tolerance - 1)
                evidence, fits = blocks.evidence(allowed, known)
                bounds = conclude(evidence, blocks.distances, 1 if normwise else SEPARATION)
                break
        except Crowded as crowded:
            if blocks is not None:
                close = _tolerance(problem, blocks) + 1 if normwise else -math.inf
                coarser = _coarser(blocks, crowded.blocks, blocks.saturated | (failures >= PATIENCE), close)
            if coarser is None:
                errors, wanting = assembly.gathered("error"), crowded.blocks[groups[assembly.labels]]
                relief = np.maximum(_FIRST_RELIEF, (scale - errors) * min(1, failures / 2))
                return Attempt(None, np.where(wanting | (failures > 1), errors - relief, np.inf))
        groups = coarser[groups]
        if _rebased(parts, assembly, groups):
            assembly = assemble(problem, parts)
            groups = np.arange(assembly.labels.max() + 1)

    facts = facts.within(blocks.centres, bounds.reach)
    proof = SpectrumProof(assembly.subject, blocks.sizes, bounds, blocks, fits, facts, blocks.order)
    missing = _missing_bits(problem, proof, sizes, tolerance)
    if not (missing > 0).any() and facts.single(blocks.sizes).all():
        return Attempt(proof, np.full(problem.n, np.inf), True)
    return _with_goals(problem, parts, blocks, proof, np.where(blocks.saturated, -np.inf, missing))


def _with_goals(
    problem: Problem, parts: list[Part], blocks: Blocks, proof: SpectrumProof, missing: np.ndarray
) -> Attempt:
    scale = max(part.matrix.scale for part in parts)
    bits = scale - np.maximum.reduceat(blocks.assembly.gathered("error")[blocks.order], blocks.starts)
    holds_zero = (missing == np.inf) & (blocks.sizes_of_centres() <= log2(proof.radii))
    for block in np.flatnonzero(holds_zero & (bits > 2 * problem.wanted_bits + _ZERO_DEPTH)).tolist():
        if seems_zero(parts, blocks, block):  # The proof of that is out of reach, or we would have it.
            missing[block] = -np.inf
    margin = FEEDBACK_BITS + np.clip(missing / 2, 0, _MOST_MARGIN)
    wanted = np.where(missing < np.inf, bits + missing + margin, 2 * bits)
    wanted[missing <= 0] = -np.inf

    limit = problem.policy.search_bits / 2 + SPLIT_MARGIN
    single = proof.facts.single(blocks.sizes)
    undivided = ~single & ~blocks.saturated & (bits < limit)
    if undivided.any() and _may_separate(problem, parts, len(blocks.sizes)):
        deeper = np.minimum(bits + np.maximum(bits, _SEARCH_STRIDE), limit + FEEDBACK_BITS)
        wanted[undivided] = np.maximum(wanted, deeper)[undivided]
    elif undivided.any() and problem.algebra is None and not problem.policy.normwise:
        # With no count to go by, look as deep as any other block had to.
        depth = min(bits[single].max(initial=0), limit)
        wanted[undivided & (bits < depth - _DEPTH_SLACK) & (wanted < depth)] = depth
    return Attempt(proof, (scale - wanted)[blocks.labels], not (missing > 0).any())


def _tolerance(problem: Problem, blocks: Blocks) -> float:
    """The radius that gives the digits of the 2-norm, which no entry or eigenvalue exceeds."""
    norm = max(blocks.assembly.subject.least_norm, blocks.sizes_of_centres().max())
    return norm - problem.digits * math.log2(10) - _NORMWISE_SPARE


def _may_separate(problem: Problem, parts: list[Part], blocks: int) -> bool:
    algebras = [part.problem.algebra for part in parts if part.problem.algebra is not None]
    if algebras:
        return count_distinct(algebras) > blocks
    return not (problem.is_exact or problem.policy.normwise or any_symbolic(problem.A, problem.B))


def _coarser(
    blocks: Blocks, crowded: np.ndarray, stuck: np.ndarray | None = None, close: float = -math.inf
) -> np.ndarray | None:
    """The group of each block once crowded ones are joined; None if none is.

    They are joined with equal blocks of other parts, or else with their nearest, if `stuck` or that `close`.
    """
    pieces = blocks.assembly.piece[blocks.order[blocks.starts]]
    errors = log2(blocks.u) + log2(blocks.from_precision) + _SAME_EIGENVALUE
    widths, links = blocks.widths() + math.log2(SEPARATION if close == -math.inf else _CLEARANCE), []
    widths = np.maximum(widths, np.minimum(widths + 1, close - _FREE_WIDTH))
    for rows in blocks.distances.chunks(np.flatnonzero(crowded)):
        gaps = blocks.distances.logarithms(rows)
        join = (pieces[rows, None] != pieces) & (gaps < np.maximum(errors[rows, None], errors))
        if stuck is not None:
            chosen = (stuck[rows] | (gaps.min(axis=1) < close)) & ~join.any(axis=1)
            join[chosen] = nearest(gaps[chosen]) | (gaps[chosen] < widths[rows[chosen], None])
        first, second = np.nonzero(join)
        links.append(np.array([rows[first], second]))
    pairs = np.hstack([np.zeros((2, 0), int), *links])
    return joined(np.arange(len(crowded)), *pairs) if pairs.size else None


def _rebased(parts: list[Part], assembly: Assembly, groups: np.ndarray) -> bool:
    """Give a new basis to the joined blocks whose columns are far from orthogonal, if there are any."""
    labels, changed = groups[assembly.labels], False
    skew = log2(assembly.gathered("x")) + log2(assembly.gathered("y")) > _ORTHOGONAL
    for index, part in enumerate(parts):
        own = assembly.piece == index
        joined_blocks = np.bincount(groups[np.unique(assembly.labels[own])]) > 1
        if (skew[own] & joined_blocks[labels[own]]).any():
            part.join(labels[own])
            changed = True
    return changed


def _missing_bits(
    problem: Problem, proof: SpectrumProof, sizes: np.ndarray, tolerance: np.ndarray
) -> np.ndarray:
    """The bits by which each block misses the digits; infinite if its disc may hold 0, and that counts."""
    bounds, radii = proof.bounds, log2(proof.radii)
    value = np.where(problem.policy.normwise | (radii < sizes - 1), radii - tolerance, np.inf)
    value[radii == -np.inf] = -np.inf
    single = proof.facts.single(proof.sizes)
    for block, fit in proof.fits.items():
        value[block] *= 1 if single[block] else fit.powers
    if problem.policy.normwise:
        return value
    basin = np.where(
        proof.sizes == 1, log2(bounds.basin) + BASIN_BITS + _NOT_SIMPLE * ~bounds.simple, -np.inf
    )
    return np.maximum.reduce([value, log2(bounds.vector_radius) + problem.wanted_bits, basin])
