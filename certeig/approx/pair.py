"""Newton's method on one pair, with one approximate inverse for many steps."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..arith.dyadic import ALL, Dyadic
from ..certify.pair import bordered
from ..limits import Run, check_clock
from .grouping import MARGIN
from .inverse import NoConvergence, improve_inverse, rough_inverse, witness_inverse
from .presenting import real_phases

_ARNOLDI_SIZE = 300  # From here a few eigenvalues cost much less than all.
_ARNOLDI_VALUES, _ARNOLDI_RESTARTS = 6, 30
_LEAST_GAIN = 16  # Bits of a step, below which the inverse is improved.
_MOST_SETBACKS = 8


@dataclass(frozen=True)
class Pair:
    """(ζ, w), and Z near the inverse of their bordered matrix if one is known."""

    zeta: Dyadic
    w: Dyadic
    Z: Dyadic | None = None


def one_in_doubles(M: np.ndarray, hermitian: bool, near: complex | None) -> tuple[complex, np.ndarray] | None:
    """The eigenpair nearest to a point, or of largest modulus; None if it is not clear of its neighbours.

    Only eigenvalues are found, and inverse iteration gives the one vector.
    """
    n, rounding = len(M), 2.0**-52 * float(np.linalg.norm(M))
    try:
        values = _few_values(M, near) if n >= _ARNOLDI_SIZE and not hermitian else None
        if values is None:
            values = np.linalg.eigvalsh(M) if hermitian else np.linalg.eigvals(M)
        check_clock()
        costs = -np.abs(values) if near is None else np.abs(values - near)
        # Of a conjugate pair, take the one above the axis.
        best = int(np.lexsort((-values.imag, costs))[0])
        value = values[best] if values[best].imag else values[best].real
        inverse = np.linalg.inv(M - (value + rounding) * np.eye(n))
    except np.linalg.LinAlgError:
        return None
    # The inverse is nearly the right vector times the left one.
    row, column = np.unravel_index(np.abs(inverse).argmax(), inverse.shape)
    right, left = (v / np.linalg.norm(v) for v in (inverse[:, column], inverse[row]))
    error = 2.0**MARGIN * rounding / abs(left @ right)
    return (value, right) if error < np.abs(np.delete(values, best) - value).min() else None


def _few_values(M: np.ndarray, near: complex | None) -> np.ndarray | None:
    """Some eigenvalues near the point, or of large modulus, if Arnoldi's method finds them soon."""
    from scipy.linalg import get_blas_funcs, get_lapack_funcs
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

    # All in scipy's BLAS, as ARPACK is: its threads and numpy's would wait for each other.
    if (shift := near if near is None or near.imag else near.real) is None:
        times = partial(get_blas_funcs("gemv", (M,)), 1, np.asfortranarray(M))
        operator = LinearOperator(M.shape, times, dtype=M.dtype)
    else:
        shifted = M - shift * np.eye(len(M))
        factorise, solve = get_lapack_funcs(("getrf", "getrs"), (shifted,))
        factors, pivots, is_singular = factorise(shifted)
        if is_singular:
            return None
        operator = LinearOperator(M.shape, lambda x: solve(factors, pivots, x)[0], dtype=shifted.dtype)
    try:
        start = np.random.default_rng(0).standard_normal(len(M))
        found = eigs(
            operator, _ARNOLDI_VALUES, v0=start, maxiter=_ARNOLDI_RESTARTS, return_eigenvectors=False
        )
    except ArpackError:
        return None
    # A point too near an eigenvalue hides the others, and one too far tells none apart.
    sizes = np.abs(found)
    if not 1 + 2.0**-10 < sizes.max() / sizes.min() < 2.0**10:
        return None
    return found if shift is None else shift + 1 / found


def refine_pair(C: Dyadic, scale: int, pair: Pair, bits: int, run: Run) -> Pair:
    """Bring the residual down to about 2^(scale − bits)."""
    n = C.shape[0]
    zeta, w, unit = pair.zeta, pair.w, -bits - n.bit_length() - 4
    Z = pair.Z or rough_inverse(bordered(C, zeta, w, scale, bits), bits)
    before, setbacks = math.inf, 0
    while setbacks < _MOST_SETBACKS:  # Every other step gains bits.
        residual = C.matmul(w, scale + unit) - w.times(zeta, scale + unit)
        size = residual.log2_size() - scale
        if size <= -bits:
            needed = 2 * (max(0, Z.ceiling() + scale) + n.bit_length()) + 20
            return Pair(zeta, w, witness_inverse(bordered(C, zeta, w, scale, needed), Z))
        run.tick(f"refining to {bits} bits", max(0, -size) / bits)
        # A step costs n² and a better inverse n³: buy one when many steps are left, or they falter.
        gain = before - size
        setbacks += gain < _LEAST_GAIN
        if gain < _LEAST_GAIN or gain * (n + 8) < bits + size:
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
