"""`check`: the independent checker, with our readers for the matrix and FLINT's integer product."""

import os
from typing import Any

from . import checker
from .errors import InputError
from .limits import Limits

Rows = list[list[int]]


def check(
    certificate: Any,
    matrix: Any = None,
    *,
    B: Any = None,
    pure: bool = False,
    limits: Limits | checker.Limits | None = None,
) -> checker.Verdict:
    """Verify a certificate: a Certificate, a path, a file's bytes or parsed JSON.

    The verdict is true or false, with `.reason` and `.proved`. With `matrix`, and `B` for a pencil, the
    certificate must be about that matrix. `pure` keeps FLINT out of the check.
    """
    expect = None if matrix is None else _expected(matrix, B, limits if isinstance(limits, Limits) else None)
    if B is not None and matrix is None:
        raise InputError("B needs the matrix A as well")
    source = certificate.to_dict() if hasattr(certificate, "to_dict") else certificate
    if not isinstance(source, str | os.PathLike | bytes | dict):
        raise InputError(f"expected a certificate or a path, found a value of type {type(source).__name__}")
    if not isinstance(limits, checker.Limits):
        shared = ("max_n", "max_bytes", "max_nesting") if limits else ()
        limits = checker.Limits(**{name: getattr(limits, name) for name in shared})
    try:
        return checker.check(source, limits=limits, multiply=None if pure else _flint_product, expect=expect)
    except OSError as error:
        raise InputError(f"cannot read {source!s}: {error.strerror}") from None


def _expected(A: Any, B: Any, limits: Limits | None) -> dict[str, Any]:
    from .io.certificate import input_matrix
    from .io.inputs import as_matrix

    given = {
        name: as_matrix(source, limits=limits) for name, source in (("A", A), ("B", B)) if source is not None
    }
    return {name: input_matrix(matrix) for name, matrix in given.items()}


def _flint_product(a: Rows, b: Rows) -> Rows:
    from flint import fmpz_mat

    return [list(map(int, row)) for row in (fmpz_mat(a) * fmpz_mat(b)).tolist()]
