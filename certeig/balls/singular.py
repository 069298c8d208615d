"""Singular values, from the eigenvalues of the midpoint's Gram matrix and Weyl's inequality (Theorem B7)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ..arith.balls import log2_above
from ..arith.bounds import log2
from ..arith.dyadic import Dyadic
from ..arith.matrix import DyadicMatrix, Matrix
from ..arith.rationals import floor
from ..arith.rounding import exponent_range
from ..certify.forms import perron_weights
from ..certify.singular import Scales, Spread, cleared_midpoint, root_bounds, spread_of, weighted_midpoint
from ..certify.sizes import Sizes
from ..certify.spectrum import SpectrumProof
from ..engine.all_pairs import prove_spectrum
from ..engine.problem import SYMBOL_GUARD, Problem
from ..errors import replacing_partial
from ..limits import Run

_SPARE_DIGITS = 5  # For the small singular values of a ball, which lose digits when they are squared.
_RADIUS_BITS = 40  # The checker rounds the radii this far below the least of them.
_ROUNDS = 3  # Each doubles the digits.
_SMALL_SHARE = 4  # The midpoint's own error is to be this many bits below what the radii add.


@dataclass(frozen=True)
class SingularProof:
    matrix: Matrix
    """With its symbols as they were enclosed."""
    gram: SpectrumProof
    spread: Spread
    scales: Scales
    bits: int

    @cached_property
    def bounds(self) -> list[tuple[Fraction, Fraction]]:
        """The largest value comes first."""
        return root_bounds(self.gram, self.spread.size, self.scales.factors, self.bits)

    @property
    def witness(self) -> dict[str, Any]:
        return {
            "left": self.scales.left,
            "right": self.scales.right,
            "gram": self.gram,
            **self.spread.witness,
        }


def wanted_bits(digits: int) -> int:
    return math.ceil(digits * math.log2(10)) + 8


def spanned_bits(values: Sequence[Fraction]) -> int:
    return log2_above(max(values) / min(values))


def rounded_column(values: Sequence[Fraction], bits: int) -> Dyadic:
    """Positive numbers, each to so many bits."""
    unit = min(map(log2_above, values)) - bits - 2
    return Dyadic.from_integers([floor(x, unit) for x in values], None, (len(values), 1), unit)


def prove_singular(
    A: Matrix,
    digits: int,
    run: Run,
    weights: list[Fraction] | None = None,
    exact: bool | None = None,
    only: int | None = None,
) -> SingularProof:
    """Those of WAW⁻¹, with W = diag(weights). If `only` is 0 or −1, no other value needs the digits."""
    bits = wanted_bits(digits)
    for k in range(1 if A.is_exact else _ROUNDS):
        matrix = A.tightened((bits + SYMBOL_GUARD) << k)
        M, scales = _scaled(matrix, weights, bits)
        spread = spread_of(matrix, scales, exponent_range(matrix)[0] - _RADIUS_BITS, singular_weights)
        gram_digits = digits + 1
        if not A.is_exact:
            resolved = max(0, math.ceil((M.ceiling() - log2_above(spread.size)) * math.log10(2)))
            gram_digits = (min(resolved, digits << k) + _SPARE_DIGITS) * (2 if k else 1)
        gram = DyadicMatrix(M.H @ M if M.shape[1] <= M.shape[0] else M @ M.H, is_hermitian=True)
        is_relative = A.is_exact and only != 0
        problem = Problem(
            gram, None, gram_digits, run, exact, accuracy="relative" if is_relative else "normwise"
        )
        with replacing_partial(lambda _: None):  # What a stopped engine has is about the Gram matrix.
            proof = SingularProof(matrix, prove_spectrum(problem), spread, scales, bits)
        if A.is_exact or _is_enough(proof, digits, only):
            break
    return proof


def _is_enough(proof: SingularProof, digits: int, only: int | None) -> bool:
    """Whether each value has its digits, or is about as narrow as the radii allow. An estimate."""
    centres = proof.gram.source.centres.exact().log2_entries()[0]
    order = np.argsort(-centres)[slice(None) if only is None else [only]]
    radii = log2(proof.gram.radii)[order]
    roots = np.maximum(centres[order], radii) / 2
    errors, spread = radii - np.nan_to_num(roots), float(log2(proof.spread.size))
    wanted = roots - wanted_bits(digits)
    if proof.matrix.symbols and not (proof.matrix.norm or any(proof.matrix.margin)):
        return bool((np.maximum(errors, spread) <= wanted).all())
    return bool((errors <= np.maximum(wanted, spread - _SMALL_SHARE)).all())


def _scaled(matrix: Matrix, weights: list[Fraction] | None, bits: int) -> tuple[Dyadic, Scales]:
    if weights is None:
        return cleared_midpoint(matrix)
    u, v = rounded_column(weights, bits), rounded_column([1 / w for w in weights], bits)
    return weighted_midpoint(matrix, weights, u, v)


def singular_weights(radii: Sizes) -> tuple[np.ndarray, np.ndarray]:
    """Near the first singular vectors of the radii."""
    R, height = radii.values, len(radii.values)
    weights = perron_weights(lambda p: np.concatenate([R @ p[height:], p[:height] @ R]), sum(R.shape))
    return weights[:height], weights[height:]
