"""Approximate inverses at any precision."""

import math

import numpy as np

from ..arith.dyadic import ALL, Dyadic
from ..arith.limbs import mixed_matmul
from ..certify.columns import twinned
from .products import DOUBLE_BITS, product

WITNESS_MARGIN = 8
"""Bits by which the error of a witness inverse is below its smallest row."""

_DOUBLE_CONDITION = 2.0**42
_ROUND_BITS = 32  # The least that a round of `rough_inverse` takes off the condition.
_MOST_STEPS, _DOUBLE_STEPS = 64, 4


class NoConvergence(Exception):
    """An iteration did not reach its goal at this precision."""


def rough_inverse(M: Dyadic, bits: int) -> Dyadic:
    """A start for `improve_inverse`, if the condition of M is below about 2^bits.

    However ill-conditioned YM is, its inverse in doubles takes about 45 bits off that condition (Rump).
    """
    n, size = M.shape[0], M.ceiling()
    Y, P = Dyadic.identity(n).shifted(-size), M.to_floats(-size)
    for attempt in range(bits // _ROUND_BITS + 2):
        if attempt:  # Noise keeps an exact structure from hiding the small singular values.
            P = P + 2.0**-52 * np.abs(P).max() * np.random.default_rng(attempt).standard_normal(P.shape)
        try:
            inverse = np.linalg.inv(P)
        except np.linalg.LinAlgError:
            continue
        condition = np.abs(inverse).max() * np.abs(P).max() * n
        if attempt or condition < _DOUBLE_CONDITION:
            factor = Dyadic.from_floats(inverse, -70)
            Y = factor.matmul(Y, -size - 60) if attempt else factor.shifted(-size)
            if condition < _DOUBLE_CONDITION:
                return Y
            P = product(Y, M, -60).to_floats()
    raise NoConvergence


def improve_inverse(
    M: Dyadic, Y: Dyadic, bits: int, paired: np.ndarray | None = None, known_bits: float = 40
) -> Dyadic:
    """Newton–Schulz steps until I − YM is about 2^−bits. M may be tall, and have conjugates (`paired`)."""
    paired = np.zeros(M.shape[1], bool) if paired is None else paired
    if paired.any() and M.imag[ALL, ~paired].is_zero():
        return _in_real_form(M, Y, bits, paired, known_bits)
    M = twinned(M, paired)
    if bits + max(0, M.ceiling() + Y.ceiling()) <= DOUBLE_BITS and (found := _in_doubles(M, Y, bits, paired)):
        return found
    guard = M.shape[0].bit_length() // 2 + 2
    identity, before = Dyadic.identity(M.shape[1])[slice(len(paired)), ALL], math.inf
    for step in range(_MOST_STEPS):
        level = bits
        while known_bits > 8 and level > 2 * known_bits + 8:  # A step only doubles the bits.
            level = level // 2 + 4
        G = identity - product(Y, M, -level - guard)
        error = max(G.log2_size() + guard - 2, -level)
        if error <= 3 - bits:
            return Y
        if error >= before and step > 3:
            break
        Y += product(G, twinned(Y, paired, -2), -level - guard - M.ceiling() - 2)
        before, known_bits = error, min(-2 * error, level)
        if known_bits >= bits:
            return Y
    raise NoConvergence


def _in_real_form(M: Dyadic, Y: Dyadic, bits: int, paired: np.ndarray, known_bits: float) -> Dyadic:
    """The same on the real and imaginary parts of the paired columns, for a quarter to half of the work."""
    count, halves = len(paired), paired[:, None].astype(int)
    columns = Dyadic.beside([M.real, M.imag[ALL, paired]])
    rows = Dyadic.beside([Y.real.scaled(halves).T, -Y.imag[paired, ALL].shifted(1).T]).T
    found = improve_inverse(columns, rows, bits + 1, None, known_bits)
    if found is rows:
        return Y
    imaginary = Dyadic.assemble(Y.shape, [(paired, ALL, found[slice(count, None), ALL])])
    return (found[slice(count), ALL] + Dyadic(imaginary.limbs * -1j, imaginary.low)).scaled(-halves)


def _in_doubles(M: Dyadic, Y: Dyadic, bits: int, paired: np.ndarray) -> Dyadic | None:
    size = M.ceiling()
    columns, rows = M.rounded(size - 60).to_floats(-size), Y.to_floats(size)
    for step in range(_DOUBLE_STEPS):
        G = np.eye(len(rows), columns.shape[1]) - mixed_matmul(rows, columns)
        error = np.linalg.norm(G, axis=1).max()
        if error <= 2.0**-bits and not step:
            return Y
        rows = rows + mixed_matmul(G, twinned(rows, paired, -2))
        if error**2 <= 2.0**-bits:
            return Dyadic.from_floats(rows, -size - 60, -size)
    return None


def witness_inverse(
    M: Dyadic, Y: Dyadic, paired: np.ndarray | None = None, condition: int = 0, is_accurate: bool = False
) -> Dyadic:
    """An inverse with just the digits that Lemma S1 needs: its error is small beside its smallest row.

    `condition` is log₂ of the size of other rows, beside which these will stand.
    """
    guard = M.shape[0].bit_length()
    bits = max(condition, Y.ceiling() + M.ceiling()) + guard + WITNESS_MARGIN
    return (Y if is_accurate else improve_inverse(M, Y, bits, paired, bits)).rounded(
        -bits - M.ceiling() - guard
    )
