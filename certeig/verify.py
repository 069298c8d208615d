"""`check`: the independent checker, with our readers for the matrix and FLINT's integer product."""

import os
from collections.abc import Iterator
from typing import Any

from . import checker
from .errors import InputError
from .limits import Limits

Rows = list[list[int]]

_SYMBOL_BITS = (2**9, 2**13, 2**17)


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
    if B is not None and matrix is None:
        raise InputError("B needs the matrix A as well")
    source = certificate.to_dict() if hasattr(certificate, "to_dict") else certificate
    if not isinstance(source, str | os.PathLike | bytes | dict):
        raise InputError(f"expected a certificate or a path, found a value of type {type(source).__name__}")
    reading = None
    if isinstance(limits, Limits):
        reading, limits = (
            limits,
            checker.Limits(max_n=limits.max_n, max_bytes=limits.max_bytes, max_nesting=limits.max_nesting),
        )
    if not isinstance(limits, checker.Limits | None):
        raise InputError(f"limits must be a certeig.Limits or a certeig.checker.Limits, not {limits!r}")
    options: dict[str, Any] = {
        "limits": limits or checker.Limits(),
        "multiply": None if pure else _flint_product,
    }
    for expect in [None] if matrix is None else _expectations(matrix, B, reading):
        try:
            verdict = checker.check(source, expect=expect, **options)
        except OSError as error:
            raise InputError(f"cannot read {source!s}: {error.strerror}") from None
        if not verdict.reason.startswith("matrix."):
            break
    return verdict


def _expectations(A: Any, B: Any, limits: Limits | None) -> Iterator[dict[str, Any]]:
    """The matrix in the certificate's spelling. Symbols are enclosed ever tighter, to fit its radii."""
    from .certificate.writing import input_matrix
    from .readers.inputs import as_matrix

    given = {
        name: as_matrix(source, limits=limits) for name, source in (("A", A), ("B", B)) if source is not None
    }
    for bits in _SYMBOL_BITS:
        yield {name: input_matrix(matrix.tightened(bits)) for name, matrix in given.items()}
        if not any(matrix.symbols for matrix in given.values()):
            return


def _flint_product(a: Rows, b: Rows) -> Rows:
    from flint import fmpz_mat

    return [list(map(int, row)) for row in (fmpz_mat(a) * fmpz_mat(b)).tolist()]
