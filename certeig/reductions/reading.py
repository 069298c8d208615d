"""The coefficients of a matrix polynomial, from whatever the user has."""

import os
from collections.abc import Iterable, Mapping, Set
from numbers import Number
from typing import Any

from flint import acb, arb, fmpq, fmpz

from ..arith.matrix import Matrix
from ..certify.linearisation import Polynomial
from ..errors import InputError, naming
from ..limits import Limits
from ..readers.inputs import as_matrix


def as_polynomial(coefficients: Any, limits: Limits | None) -> Polynomial:
    if isinstance(coefficients, str | bytes | os.PathLike | Mapping | Set) or not isinstance(
        coefficients, Iterable
    ):
        raise InputError("expected a list of the coefficients [A0, A1, …], with the constant term first")
    matrices = [_coefficient(source, k, limits) for k, source in enumerate(coefficients)]
    if len(matrices) < 2:
        raise InputError(f"a matrix polynomial needs two coefficients or more, not {len(matrices)}")
    for k, matrix in enumerate(matrices):
        if matrix.n != (n := matrices[0].n):
            raise InputError(f"coefficient 0 is {n}×{n} but coefficient {k} is {matrix.n}×{matrix.n}")
    return Polynomial(tuple(matrices))


def _coefficient(source: Any, power: int, limits: Limits | None) -> Matrix:
    is_number = isinstance(source, Number | arb | acb | fmpz | fmpq) or getattr(source, "is_number", False)
    with naming(f"coefficient {power}"):
        return as_matrix([[source]] if is_number else source, limits=limits)
