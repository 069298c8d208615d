"""Left eigenvectors and spectral projectors: Theorems T6 and T7 of proofs/statements.md.

Callers set the Arb precision to BOUND_BITS. Rows and columns are in the order of the discs.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..arith import balls
from ..arith.bounds import as_arbs, as_fractions, column_norms, frobenius, moduli, up
from ..arith.dyadic import Dyadic
from .blocks import starts_of
from .operator import Operator, defect
from .spectrum import SpectrumProof


@dataclass(frozen=True)
class DualProof:
    """A `left` or a `projector` claim: rows near those of an inverse, and a radius for each disc."""

    kind: str
    spectrum: SpectrumProof
    rows: Dyadic
    radii: list[Fraction]
    b_grid: int | None = None


def prove_left(
    spectrum: SpectrumProof, X: Dyadic, Y: Dyadic, b: Operator | None, bits: int
) -> DualProof | None:
    """T7(1), for Y near the inverse of X, or with a pencil of b.C·X. None if the vectors are too vague."""
    errors = _vector_errors(spectrum)
    if b is not None:
        X, errors = b.C @ X, up(b.norm() * errors + b.uncertainty() * column_norms(X))
    distances = _row_errors(X, errors, Y, bits)
    if distances is None:
        return None
    radii = np.maximum.reduceat(as_fractions(distances), _starts(spectrum))
    return DualProof("left", spectrum, Y, list(radii), None if b is None else b.subject.grid)


def prove_projectors(spectrum: SpectrumProof, X: Dyadic, Y: Dyadic, bits: int) -> DualProof | None:
    """T7(2), for Y near the inverse of X."""
    errors = _vector_errors(spectrum)
    distances = _row_errors(X, errors, Y, bits)
    if distances is None:
        return None
    terms = column_norms(X) * distances + errors * (column_norms(Y.T) + distances)
    radii = as_fractions(up(np.add.reduceat(terms, _starts(spectrum))))
    return DualProof("projector", spectrum, Y, list(radii))


def _starts(spectrum: SpectrumProof) -> np.ndarray:
    return starts_of(np.array([disc.count for disc in spectrum.discs]))


def _vector_errors(spectrum: SpectrumProof) -> np.ndarray:
    return np.array([balls.to_arb(d.vector_radius) for d in spectrum.discs for _ in range(d.count)], object)


def _row_errors(X: Dyadic, errors: np.ndarray, Y: Dyadic, bits: int) -> np.ndarray | None:
    """T6: how far each row of Y is from that of V⁻¹, if the columns of V are within `errors` of X's."""
    g = defect(Y, X, -bits)
    if not g < 0.5:
        return None
    h = up(g * frobenius(Y) / (1 - g))
    rows = up(column_norms(Y.T) + h)
    sizes, exponents = moduli(Y @ Y.H)
    f = up(up(errors @ as_arbs(up(sizes), exponents) @ errors).sqrt() + h * errors.sum())
    return up(rows * up(f / (1 - f)) + h) if f < 0.9 else None
