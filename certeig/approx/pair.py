"""Newton's method on one pair, with one approximate inverse for many steps."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arith.dyadic import ALL, Dyadic
from ..certify.pair import bordered
from ..limits import Run
from .inverse import NoConvergence, improve_inverse, rough_inverse, witness_inverse
from .real import real_phases


@dataclass(frozen=True)
class Pair:
    """(ζ, w), and Z near the inverse of their bordered matrix if one is known."""

    zeta: Dyadic
    w: Dyadic
    Z: Dyadic | None = None


def refine_pair(C: Dyadic, scale: int, pair: Pair, bits: int, run: Run) -> Pair:
    """Bring the residual down to about 2^(scale − bits)."""
    n = C.shape[0]
    zeta, w, unit = pair.zeta, pair.w, -bits - n.bit_length() - 4
    Z = pair.Z or rough_inverse(bordered(C, zeta, w, scale, bits), bits)
    before, setbacks = math.inf, 0
    while setbacks < 8:  # Every other step gains at least 16 bits.
        residual = C.matmul(w, scale + unit) - w.times(zeta, scale + unit)
        size = residual.log2_size() - scale
        if size <= -bits:
            needed = 2 * (max(0, Z.ceiling() + scale) + n.bit_length()) + 20
            return Pair(zeta, w, witness_inverse(bordered(C, zeta, w, scale, needed), Z))
        run.tick(f"refining to {bits} bits", max(0, -size) / bits)
        # A step costs n² and a better inverse n³: buy one when many steps are left, or they falter.
        gain = before - size
        setbacks += gain < 16
        if gain < 16 or gain * (n + 8) < bits + size:
            Z = improve_inverse(
                bordered(C, zeta, w, scale, 2 * bits), Z, math.ceil(min(max(-size, 50), bits + size + 50))
            )
        step = Z[ALL, slice(n)].matmul(residual, unit)
        if step.log2_size() > 0:
            break
        w, zeta, before = w - step[slice(n), ALL], zeta - step[slice(n, None), ALL].shifted(scale), size
    raise NoConvergence


def looks_real(pair: Pair) -> bool:
    """Whether ζ is nearer its mirror image than any other eigenvalue can be."""
    assert pair.Z is not None
    return pair.zeta.imag.log2_size() + pair.Z.log2_size() + pair.w.shape[0].bit_length() < -4


def made_real(pair: Pair, vector_too: bool, bits: int) -> Pair:
    if not vector_too:
        return replace(pair, zeta=pair.zeta.real)
    phase = Dyadic.from_floats(np.atleast_2d(real_phases(pair.w.to_floats())), -60)
    return Pair(pair.zeta.real, pair.w.times(phase, -bits - 20).real)
