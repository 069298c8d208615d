"""Approximate inverses at any precision."""

import math

import numpy as np
from flint import acb_mat

from ..arith.balls import precision
from ..arith.dyadic import Dyadic
from .products import product

_DOUBLE_CONDITION = 2.0**42


class NoConvergence(Exception):
    """An iteration did not reach its goal at this precision."""


def rough_inverse(M: Dyadic, bits: int) -> Dyadic:
    """A start for `improve_inverse`: from LAPACK if M is tame, else from Arb at `bits` bits."""
    n, size = M.shape[0], M.ceiling()
    try:
        inverse = np.linalg.inv(M.to_floats(-size))
        if np.abs(inverse).max() * n < _DOUBLE_CONDITION:
            return Dyadic.from_floats(inverse, -size - 60, -size)
    except np.linalg.LinAlgError:
        pass
    with precision(bits):
        identity = Dyadic.identity(n).to_acb_mat()
        try:
            solved = acb_mat.solve(M.to_acb_mat(), identity, algorithm="approx")
        except ZeroDivisionError:
            raise NoConvergence from None
    if not all(entry.is_finite() for entry in solved.entries()):
        raise NoConvergence
    return Dyadic.from_midpoints(solved.entries(), (n, n), -size - bits)


def improve_inverse(M: Dyadic, Y: Dyadic, bits: int) -> Dyadic:
    """Newton–Schulz steps until I − YM is about 2^−bits."""
    n = M.shape[0]
    unit = -bits - n.bit_length() // 2 - 2
    identity, before = Dyadic.identity(n), math.inf
    for step in range(64):
        G = identity - product(Y, M, unit)
        error = G.log2_size() + n.bit_length() / 2
        if error <= -bits + 3:
            return Y
        if error >= before and step > 3:
            break
        Y = Y + product(G, Y, unit - M.ceiling() - 2)
        if 2 * error <= -bits:
            return Y
        before = error
    raise NoConvergence


def witness_inverse(M: Dyadic, Y: Dyadic, known_bits: float = 0) -> Dyadic:
    """An inverse with just the digits that Lemma S1 needs: its error is small beside its smallest row."""
    guard = M.shape[0].bit_length()
    bits = max(0, Y.ceiling() + M.ceiling()) + guard + 8
    return (Y if known_bits > bits + 4 else improve_inverse(M, Y, bits)).rounded(-bits - M.ceiling() - guard)
