"""Riccati equations at any precision, for the P of Theorem B4."""

from ..arith.dyadic import ALL, Dyadic
from .inverse import improve_inverse, rough_inverse

_ROUGH_BITS = 20


def inverse(M: Dyadic, bits: int) -> Dyadic:
    """It raises NoConvergence if the condition of M is above about 2^bits."""
    return improve_inverse(M, rough_inverse(M, bits), bits)


def _blocks(a: Dyadic, b: Dyadic, c: Dyadic, d: Dyadic) -> Dyadic:
    return Dyadic.beside([Dyadic.beside([a, b]).T, Dyadic.beside([c, d]).T]).T


def for_half_plane(M: Dyadic, a: Dyadic, b: Dyadic) -> Dyadic:
    """The Hamiltonian matrix of M*P + PM + PaP + b = 0, where a and b are columns of diagonal entries."""
    return _blocks(M, a.T.as_diagonal(), -b.T.as_diagonal(), -M.H)


def for_unit_circle(M: Dyadic, a: Dyadic, b: Dyadic, bits: int) -> Dyadic:
    """The same for Stein's equation, by a Cayley transform.

    It has the eigenvalue it when √(ab) is a singular value of M − (1 + it)/(1 − it), for scalars a and b.
    """
    one, a, b = Dyadic.identity(M.shape[0]), a.T.as_diagonal(), b.T.as_diagonal()
    total, difference = _blocks(M + one, -a, -b, one + M.H), _blocks(M - one, a, -b, one - M.H)
    return inverse(total, bits).matmul(difference, -bits, sure=False)


def solution(stable: Dyadic, bits: int) -> Dyadic:
    """Half of the P whose graph the n columns span."""
    n = stable.shape[1]
    top, bottom = stable[slice(n), ALL], stable[slice(n, None), ALL]
    P = bottom @ inverse(top, bits)
    return P.shifted(-1).rounded(P.ceiling() - bits)


def rough_right_inverse(M: Dyadic, bits: int) -> Dyadic:
    """A Y with MY near I."""
    return improve_inverse(M.H, rough_inverse(M.H, bits), _ROUGH_BITS).H
