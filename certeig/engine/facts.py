"""Which witnesses of exact algebra are worth looking for."""

import math
from fractions import Fraction

import numpy as np

from ..arith.balls import ZERO
from ..arith.bounds import log2
from ..arith.dyadic import ALL, Dyadic
from ..certify.blocks import Blocks
from ..certify.exact import MOST_RADICAL_WORK, ExactAlgebra, Kernel, Value, count_distinct
from ..certify.spectrum import ExactFacts
from .part import Part
from .problem import Problem

_MOST_GUESSES = 4
_GUESS_DENOMINATOR = 1024
_MEAN_MARGIN = 4  # Bits by which the mean of a block may be farther from its eigenvalue than its bound.
_JORDAN_ALLOWANCE = (
    5  # Without the radical a Jordan block of k needs k times the digits, so it is worth more.
)
_JORDAN_WIDTH = 20  # A block whose coupling is within this many bits of the matrix is taken for one.


def exact_facts(problem: Problem, parts: list[Part], blocks: Blocks) -> ExactFacts:
    if problem.algebra is None and not problem.known:
        return ExactFacts()
    kernels: dict[int, Kernel] = {}
    noise, sizes = log2(blocks.u) + log2(blocks.r) + _MEAN_MARGIN, blocks.sizes

    def block_at(value: Value) -> int | None:
        """The mean of a block is well conditioned, even that of a Jordan block, so it finds the block."""
        distances = (
            _distances_to(value, blocks, math.floor(noise.min())) if any(value) else blocks.sizes_of_centres()
        )
        block = int(distances.argmin())
        return block if distances[block] <= noise[block] and block not in kernels else None

    def try_value(value: Value) -> None:
        if (block := block_at(value)) is not None and (kernel := _kernel(parts, blocks, block, value)):
            kernels[block] = kernel

    for value, multiplicity in problem.known:
        if (block := block_at(value)) is not None and sizes[block] <= multiplicity:
            kernels[block] = Kernel(value, 0, Dyadic.zeros(1, 1), [])
    if problem.algebra is None:
        return ExactFacts(kernels=kernels)
    for value in problem.exact_values:
        try_value(value)
    wide = [
        block
        for block in sorted(blocks.wide.tolist(), key=lambda block: -sizes[block])
        if block not in kernels
    ]
    radical = None
    if wide:
        jordan = blocks.widths()[wide].max() > max(part.matrix.scale for part in parts) - _JORDAN_WIDTH
        work = MOST_RADICAL_WORK * (_JORDAN_ALLOWANCE if jordan else 1)
        algebras = [part.problem.algebra for part in parts if part.problem.algebra is not None]
        if problem.algebra.may_afford_radical(work) and count_distinct(algebras) <= len(sizes):
            found = problem.algebra.radical(work)
            radical = found.coefficients if found and found.coefficients.shape[1] - 1 <= len(sizes) else None
    # Too large for the characteristic polynomial: the largest clusters may still be plain numbers.
    for block in wide[: _MOST_GUESSES * (radical is None)]:
        ((re, im),) = blocks.centres.exact()[ALL, [block]].to_fractions()
        try_value((_guess(re), _guess(im)))
    used = radical is not None or any(kernel.power for kernel in kernels.values())
    return ExactFacts(radical, kernels, problem.algebra.quotient if used and problem.B is not None else None)


def _guess(value: Fraction) -> Fraction:
    return Fraction(round(value * _GUESS_DENOMINATOR), _GUESS_DENOMINATOR)


def _distances_to(value: Value, blocks: Blocks, unit: int) -> np.ndarray:
    re, im = ([round(part / Fraction(2) ** unit)] for part in value)
    return (blocks.centres.exact() - Dyadic.from_integers(re, im, (1, 1), unit)).log2_entries()[0]


def _shares(parts: list[Part], blocks: Blocks, block: int) -> list[tuple[Part, int]]:
    """The parts that have columns in this block, and how many."""
    counts = np.bincount(blocks.assembly.piece[blocks.columns(block)], minlength=len(parts))
    return [(part, count) for part, count in zip(parts, counts.tolist(), strict=True) if count]


def _kernel(parts: list[Part], blocks: Blocks, block: int, value: Value) -> Kernel | None:
    found = []
    for part, count in _shares(parts, blocks, block):
        algebra = part.problem.algebra
        if algebra is None or (kernel := algebra.kernel(value, count)) is None:
            return None
        found.append((part.matrix.rows, kernel))
    return Kernel.of_blocks(blocks.assembly.n, found)


def seems_zero(parts: list[Part], blocks: Blocks, block: int) -> bool:
    """Whether all the block's eigenvalues are 0 modulo a prime."""
    return all(
        part.problem.is_exact
        and (part.problem.algebra or ExactAlgebra(part.problem.A, part.problem.B)).likely_power(
            (ZERO, ZERO), count
        )
        for part, count in _shares(parts, blocks, block)
    )
