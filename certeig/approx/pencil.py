"""Approximate witnesses for a pencil."""

import numpy as np

from ..arith.dyadic import Dyadic

_SHIFT = 2.0**-40


def congruence(B: Dyadic, rounds: int) -> tuple[Dyadic, int] | None:
    """(L, s) with s·L*BL near I, or None if B looks indefinite. A round gains about 30 bits."""
    n = B.shape[0]
    sign = 1 if B.diagonal().to_fractions()[0][0] > 0 else -1
    L = Dyadic.identity(n).shifted(-B.ceiling() // 2)
    for _ in range(rounds):
        M = sign * (L.H @ (B @ L)).to_floats()
        if np.linalg.norm(M - np.eye(n)) < 2.0**-6:
            return L, sign
        try:
            factor = np.linalg.cholesky(M + _SHIFT * np.linalg.norm(M) * np.eye(n))
        except np.linalg.LinAlgError:
            return None
        L = L.matmul(Dyadic.from_floats(np.linalg.inv(factor).conj().T, -60), -B.ceiling() // 2 - 40)
    return None
