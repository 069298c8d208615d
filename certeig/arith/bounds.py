"""Arrays of non-negative bounds: doubles where their range suffices, else Arb balls (proofs/kernels.md, K4).

One formula serves both kinds. With doubles it runs under `no_range_errors`, so every operation has
a relative error of at most 2^−53, and `up` and `down` cover up to 2^32 of them.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb

from . import balls
from .dyadic import Dyadic, scale_floats

BOUND_BITS = 64
"""The Arb precision at which bounds are computed."""

# Far above the rounding errors, so that the checker's own rounding also fits under our bounds.
_SLACK = 2.0**-12

_upper = np.frompyfunc(lambda x: arb(x).upper(), 1, 1)
_lower = np.frompyfunc(lambda x: arb(x).lower(), 1, 1)
_scaled = np.frompyfunc(lambda m, e: arb(m) * balls.exact_arb(1, e) if e else arb(m), 2, 1)


def no_range_errors() -> np.errstate:
    """Make overflow, underflow and invalid operations on doubles raise FloatingPointError."""
    return np.errstate(all="raise")


def up(values: Any) -> Any:
    """Exact numbers above the values of a formula that only adds, multiplies, divides and takes roots."""
    raised = values * (1 + _SLACK)
    return raised if np.asarray(raised).dtype != object else _upper(raised)


def down(values: Any) -> Any:
    lowered = values * (1 - _SLACK)
    return lowered if np.asarray(lowered).dtype != object else _lower(lowered)


def power_of_two(exponent: int) -> arb:
    return balls.exact_arb(1, exponent)


def as_arbs(mantissas: Any, exponents: np.ndarray | int = 0) -> np.ndarray:
    """Exact balls for mantissas·2^exponents."""
    return _scaled(np.atleast_1d(mantissas), exponents)


def as_doubles(values: Any) -> np.ndarray:
    """The nearest doubles to exact balls; FloatingPointError if that costs more than one rounding."""
    values = np.atleast_1d(values)
    if values.dtype != object:
        return values
    doubles = values.astype(np.float64)
    if not _is_normal(doubles, values):
        raise FloatingPointError("out of the range of doubles")
    return doubles


def _is_normal(doubles: np.ndarray, values: np.ndarray) -> bool:
    return np.array_equal((doubles > 1e-300) & (doubles < 1e300), values != 0)


def scaled(mantissas: np.ndarray, exponents: np.ndarray | int) -> np.ndarray:
    """Exactly mantissas·2^exponents, in doubles if they can hold it."""
    doubles = scale_floats(mantissas, exponents)
    return doubles if _is_normal(doubles, mantissas) else as_arbs(mantissas, exponents)


def times_power_of_two(values: np.ndarray, exponent: int) -> np.ndarray:
    if not exponent:
        return values
    return as_arbs(values, exponent) if values.dtype == object else scaled(values, exponent)


def bound(formula: Callable[..., np.ndarray], *bounds: Any) -> np.ndarray:
    """An upper bound on a formula that `up` covers, from arrays of either kind and single balls."""
    try:
        with no_range_errors():
            return up(formula(*map(as_doubles, bounds)))
    except FloatingPointError:
        return up(formula(*map(as_arbs, bounds)))


def concatenated(arrays: Sequence[np.ndarray]) -> np.ndarray:
    if any(array.dtype == object for array in arrays):
        arrays = [as_arbs(array) for array in arrays]
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def as_fractions(values: np.ndarray) -> np.ndarray:
    """Upper bounds as an array that pickles, and whose items `Fraction` takes exactly."""
    return np.array([balls.upper(arb(x)) for x in values], object) if values.dtype == object else values


def log2(values: Any) -> np.ndarray:
    """Estimates of log₂, for choosing a precision."""
    array = np.asarray(values)
    if array.dtype != object:
        with np.errstate(divide="ignore"):
            return np.log2(array)
    return np.array([_log2(x) for x in array.flat]).reshape(array.shape)


def _log2(value: Any) -> float:
    if value == 0:
        return -np.inf
    ball = balls.to_arb(value) if isinstance(value, Fraction) else arb(value)
    return float(ball.mid().log()) / np.log(2)


def moduli(matrix: Dyadic) -> tuple[np.ndarray, np.ndarray | int]:
    """(m, e) with the modulus of each entry m·2^e, to a relative 2^−45."""
    mantissas, exponents = matrix.to_scaled_floats()
    if not np.iscomplexobj(mantissas):
        return np.abs(mantissas), exponents
    return np.sqrt(mantissas.real**2 + mantissas.imag**2), exponents


def lengths(matrix: Dyadic, order: int = 2) -> np.ndarray:
    """Upper bounds on the 1-norms or 2-norms of the columns, in doubles if they can hold them."""
    norms, exponents = near_column_norms(matrix, order)
    return scaled(up(norms), exponents)


def column_norms(matrix: Dyadic, order: int = 2) -> np.ndarray:
    """The same as Arb balls."""
    return as_arbs(lengths(matrix, order))


def log_lengths(matrix: Dyadic) -> np.ndarray:
    """Estimates of log₂ of the norms of the columns."""
    norms, exponents = near_column_norms(matrix)
    return log2(norms) + exponents


def near_column_norms(matrix: Dyadic, order: int = 2) -> tuple[np.ndarray, np.ndarray | int]:
    """(m, e) with each norm m·2^e, to a relative 2^−30."""
    sizes, exponents = moduli(matrix)
    if np.ndim(exponents):
        leading = np.max(exponents, axis=0)
        sizes, exponents = scale_floats(sizes, exponents - leading), leading
    with np.errstate(under="ignore"):  # What underflows is below 2^−200 of the sum.
        norms = sizes.sum(axis=0) if order == 1 else np.sqrt((sizes * sizes).sum(axis=0))
    return norms, exponents


def hypot(norms: np.ndarray, starts: Any = (0,)) -> np.ndarray:
    """Frobenius norms of runs of columns, from the norms of the columns."""
    if len(starts) == len(norms):
        return norms
    return bound(lambda v: np.sqrt(np.add.reduceat(v * v, starts)), norms)


def frobenius(matrix: Dyadic) -> arb:
    return as_arbs(hypot(lengths(matrix)))[0]


def operator_norm(matrix: Dyadic) -> arb:
    """The lesser of the Frobenius norm and √(‖·‖₁‖·‖_∞), which both bound the 2-norm."""
    by_columns, by_rows = (as_arbs(lengths(M, order=1)).max() for M in (matrix, matrix.T))
    return min(frobenius(matrix), up((by_columns * by_rows).sqrt()))
