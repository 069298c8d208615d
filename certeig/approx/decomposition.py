"""Making and combining the columns of a block diagonalisation, at any precision."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arith.bounds import log_lengths
from ..arith.dyadic import ALL, Dyadic
from ..certify.blocks import means, starts_of
from ..certify.columns import NO_COUPLING, Columns, Doubles, twinned
from .candidate import Candidate
from .inverse import NoConvergence, rough_inverse

Decomposition = Columns[Dyadic]

_DOUBLE_UNIT = -60  # Below the rounding error of a double of size 1.


def exactly(columns: Columns, scale: int = 0) -> Decomposition:
    """Doubles become dyadic matrices, and Λ is multiplied by 2^scale."""

    def dyadic(M: Dyadic | Doubles) -> Dyadic:
        is_rough = isinstance(M, Doubles) and len(M.terms) == 1
        return Dyadic.from_floats(M.to_floats(), _DOUBLE_UNIT) if is_rough else M.exact()

    values, coupling = columns.values.exact().shifted(scale), columns.coupling.shifted(scale)
    fields = columns.labels, columns.paired, columns.error + scale, columns.serial, columns.folded
    return Columns(dyadic(columns.X), dyadic(columns.Y), values, coupling, *fields)


def undivided(C: Dyadic, error: float) -> Decomposition:
    """One block, which is always right."""
    n = C.shape[0]
    centre = means(C.diagonal(), np.array([n]), math.floor(error))[ALL, np.zeros(n, int)]
    coupling = C - centre.as_diagonal() if n > 1 else NO_COUPLING
    identity, zeros, errors = Dyadic.identity(n), np.zeros(n, int), np.full(n, float(error))
    return Columns(identity, identity, centre, coupling, zeros, zeros > 0, errors, zeros, not C.is_complex)


def unfolded(found: Decomposition) -> Decomposition:
    """With the conjugates as columns of their own."""
    paired, zeros = found.paired, np.zeros_like(found.full_labels)
    X, Y, values = twinned(found.X, paired), twinned(found.Y, paired, -2), twinned(found.values, paired)
    error = twinned(found.error, paired)
    return Columns(X, Y, values, found.full_coupling, found.full_labels, zeros > 0, error, zeros, False)


def side_by_side(parts: Sequence[Decomposition]) -> Decomposition:
    if len(parts) == 1:
        return parts[0]
    folded = all(part.folded for part in parts)
    parts = parts if folded else list(map(unfolded, parts))
    firsts = starts_of(np.array([part.labels.max() + 1 for part in parts]))
    return Columns(
        Dyadic.beside([part.X for part in parts]),
        Dyadic.beside([part.Y.T for part in parts]).T,
        Dyadic.beside([part.values for part in parts]),
        Dyadic.beside([part.coupling for part in parts], diagonally=True),
        np.concatenate([part.labels + first for part, first in zip(parts, firsts, strict=True)]),
        np.concatenate([part.paired for part in parts]),
        np.concatenate([part.error for part in parts]),
        np.concatenate([part.serial for part in parts]),
        folded,
    )


def without_noise(found: Decomposition, hermitian: bool = False) -> Decomposition:
    """Drop the imaginary parts that only rounding can have made."""
    real = ~found.paired & found.folded
    values = found.values.real_where(real | hermitian)
    if not real.any():
        return replace(found, values=values)
    X, Y = found.X.real_where(real), found.Y.real if real.all() else found.Y
    return replace(found, X=X, Y=Y, values=values, coupling=found.coupling.real_where(real[found.wide]))


def log_conditions(found: Decomposition) -> np.ndarray:
    """log₂ of the norm of each column times that of its row."""
    return log_lengths(found.X) + log_lengths(found.Y.T)


def from_candidates(candidates: Sequence[Candidate], scale: int) -> Decomposition:
    n, bits = len(candidates), candidate_bits(candidates)
    X = Dyadic.beside([unit_column(pair, bits) for pair in candidates])
    values = Dyadic.from_midpoints([pair.zeta for pair in candidates], (1, n), scale - bits)
    error, none = np.full(n, scale - bits / 2), np.zeros(n, bool)
    return Columns(
        X, rough_inverse(X, bits), values, NO_COUPLING, np.arange(n), none, error, np.zeros(n, int), False
    )


def candidate_bits(candidates: Sequence[Candidate]) -> int:
    """A precision that keeps all the digits of these pairs."""
    return 100 + max(entry.mid().bits() for pair in candidates for entry in (pair.zeta, *pair.w))


def unit_column(pair: Candidate, bits: int) -> Dyadic:
    """The candidate's vector, scaled to about unit length."""
    sizes = [entry.mid().abs_upper() for entry in pair.w]
    if not (all(size.is_finite() for size in sizes) and max(sizes) > 0):
        raise NoConvergence
    mantissa, exponent = map(int, max(sizes).man_exp())
    top = exponent + mantissa.bit_length()
    w = Dyadic.from_midpoints(pair.w, (len(sizes), 1), top - bits).shifted(-top)
    return w.times(Dyadic.from_floats(2.0 ** -log_lengths(w)[None], _DOUBLE_UNIT), -bits)
