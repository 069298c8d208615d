"""Other libraries' eigensolvers, for `certeig validate --solver`."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range
from ..errors import InputError, NotCertified
from ..guard import guarded
from ..readers.inputs import as_matrix
from .given import DOUBLE_BITS


def _lapack(library: str, routine: str, A: Matrix, B: Matrix | None, bits: int) -> tuple[Any, Any]:
    if bits not in (24, DOUBLE_BITS):
        raise InputError(f"{library} works with 24 or {DOUBLE_BITS} bits, not {bits}")
    if B is not None and library == "numpy":
        raise InputError("numpy does not solve pencils; use scipy")
    arrays = [_floats(matrix, bits) for matrix in (A, B) if matrix is not None]
    return tuple(getattr(import_module(f"{library}.linalg"), routine)(*arrays))


def _floats(matrix: Matrix, bits: int) -> np.ndarray:
    doubles = as_matrix(matrix, float64=True).doubles
    assert doubles is not None
    kind = np.finfo(np.float64 if bits == DOUBLE_BITS else np.float32)
    # Below the normal numbers a solver loses digits through no fault of its own.
    if not kind.minexp < exponent_range(matrix)[1] <= kind.maxexp:
        raise InputError(f"the matrix is outside the range of {kind.dtype}; scale it, or use mpmath")
    return doubles if bits == DOUBLE_BITS else doubles.astype(np.float32 if matrix.is_real else np.complex64)


def _mpmath(A: Matrix, B: Matrix | None, bits: int) -> tuple[Any, Any]:
    import mpmath

    if B is not None:
        raise InputError("mpmath does not solve pencils; use scipy")
    with mpmath.workprec(bits):
        matrix = mpmath.matrix(A.n)
        for position, entry in A.tightened(bits).entries.items():
            re, im = (mpmath.fdiv(part.numerator, part.denominator) for part in entry[:2])
            matrix[position] = mpmath.mpc(re, im) if im else re
        values, *_, vectors = mpmath.eig(matrix)  # For n = 1 it also returns left vectors.
    return values, vectors


SOLVERS: dict[str, Callable[[Matrix, Matrix | None, int], tuple[Any, Any]]] = {
    "numpy": partial(_lapack, "numpy", "eig"),
    "numpy-eigh": partial(_lapack, "numpy", "eigh"),
    "scipy": partial(_lapack, "scipy", "eig"),
    "scipy-eigh": partial(_lapack, "scipy", "eigh"),
    "mpmath": _mpmath,
}


@guarded
def run_solver(name: str, A: Matrix, B: Matrix | None, bits: int) -> tuple[Any, Any]:
    """The solver's values and vectors, for the matrices rounded to its precision."""
    if B is not None and B.n != A.n:
        raise InputError(f"A is {A.n}×{A.n} but B is {B.n}×{B.n}")
    if name.endswith("eigh") and not all(matrix.is_hermitian for matrix in (A, B) if matrix is not None):
        raise InputError(f"{name} needs Hermitian input")
    if A.n == 0:
        return np.zeros(0), np.zeros((0, 0))
    try:
        return SOLVERS[name](A, B, bits)
    except InputError:
        raise
    except (ValueError, RuntimeError, ZeroDivisionError) as error:
        raise NotCertified(
            "solver-failed", f"{name} gave no answer: {error}", "Try another solver."
        ) from None
