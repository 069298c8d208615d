"""`check`: the independent checker, with our readers for the matrix and FLINT's integer product."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import islice, repeat
from typing import IO, Any

from . import checker
from .errors import InputError
from .floating_point import default_mode
from .guard import guarded
from .limits import Limits

Rows = list[list[int]]

_CHUNK = 2**20
_THREADED_SIZE = 300  # Below this FLINT's product is a small part of a check.
_MOST_THREADS = 8  # With more, the conversions take nearly all the time.
_SYMBOL_BITS = (2**9, 2**13, 2**17)


def check(
    certificate: Any,
    matrix: Any = None,
    *,
    B: Any = None,
    polynomial: Any = None,
    pure: bool = False,
    limits: Limits | checker.Limits | None = None,
) -> checker.Verdict:
    """Verify a certificate in integer arithmetic, without trusting the solver that wrote it.

    A certificate holds its own matrix. Give yours too, to be sure that the claims are about it.

    Parameters
    ----------
    certificate : Certificate, path, bytes or dict
        The certificate, its file, the file's bytes, or its parsed JSON.
    matrix : matrix or Family, optional
        The certificate must cover this.
    B : matrix, optional
        With `matrix`, the certificate must cover this pencil.
    polynomial : list of matrices, optional
        The certificate must cover these coefficients, as `polyeig` takes them.
    pure : bool
        Use Python's integers only. Otherwise FLINT multiplies the integer matrices, which is faster.
    limits : Limits or certeig.checker.Limits, optional
        Past these, the certificate is rejected.

    Returns
    -------
    certeig.checker.Verdict
        True or false. It has the `reason` for a rejection, or else the sentences that are `proved`.

    Raises
    ------
    InputError
        If a file cannot be read. A damaged certificate is no error: it is rejected.

    Examples
    --------
    >>> import certeig
    >>> certificate = certeig.eig([[1, 2], [3, 4]]).certificate
    >>> bool(certeig.check(certificate, [[1, 2], [3, 4]])), bool(certeig.check(certificate, [[1, 2], [3, 5]]))
    (True, False)
    """
    if B is not None and matrix is None:
        raise InputError("B needs the matrix A as well")
    if polynomial is not None and matrix is not None:
        raise InputError("give either a matrix or a polynomial")
    source = certificate.to_dict() if hasattr(certificate, "to_dict") else certificate
    if not isinstance(source, str | os.PathLike | bytes | dict):
        raise InputError(f"expected a certificate or a path, found a value of type {type(source).__name__}")
    reading = None
    if isinstance(limits, Limits):
        shared = ("max_n", "max_sparse_n", "max_bytes", "max_nesting", "max_memory")
        reading, limits = limits, checker.Limits(**{name: getattr(limits, name) for name in shared})
    if not isinstance(limits, checker.Limits | None):
        raise InputError(f"limits must be a certeig.Limits or a certeig.checker.Limits, not {limits!r}")
    options: dict[str, Any] = {"limits": limits or checker.Limits()}
    if not pure:
        products = _FlintProducts()
        options |= {"multiply": products.multiply, "multiply_complex": products.multiply_complex}
    kinds: list[Iterable[dict[str, Any] | None]] = [[None]]
    if hasattr(matrix, "named_terms"):
        kinds = [[_family_expectation(matrix, B)]]
    elif matrix is not None:
        kinds = list(_expectations(matrix, B, reading, options["limits"].max_n))
    elif polynomial is not None:
        kinds = [_polynomial_expectations(polynomial, reading)]
    try:
        if len(kinds) > 1 and isinstance(source, str | os.PathLike) and not os.path.isfile(source):
            with open(source, "rb") as pipe:  # It can be read only once.
                source = read_within(pipe, options["limits"])
        for expectations in kinds:
            for expect in expectations:
                with nullcontext() if pure else default_mode():  # FLINT may multiply integers in doubles.
                    verdict = checker.check(source, expect=expect, **options)
                if not verdict.reason.startswith("matrix."):
                    break
            if "another kind" not in verdict.reason:
                break
    except OSError as error:
        raise InputError(f"cannot read {source!s}: {error.strerror}") from None
    return verdict


def read_within(stream: IO[bytes], limits: checker.Limits) -> bytes:
    """Just enough to pass a limit. One large read would allocate all that it might need."""
    chunks = iter(lambda: stream.read(_CHUNK), b"")
    return b"".join(islice(chunks, min(limits.max_bytes, limits.max_memory // 4) // _CHUNK + 1))


def _expectations(A: Any, B: Any, limits: Limits | None, max_n: int) -> list[Iterator[dict[str, Any]]]:
    """The matrix in each spelling that a certificate may have, the likeliest first.

    Symbols are enclosed ever tighter, to fit the certificate's radii.
    """
    from .certificate.writing import input_matrix
    from .readers.inputs import as_matrix, is_sparse

    sources = {name: source for name, source in (("A", A), ("B", B)) if source is not None}
    given = {
        name: as_matrix(source, square=None, sparse=True, limits=limits) for name, source in sources.items()
    }
    symbolic = any(matrix.symbols for matrix in given.values())

    def vouched() -> dict[str, bool]:
        return {"hermitian": all(_has_mirrored_symbols(given[name], own) for name, own in sources.items())}

    @guarded
    def spelled(bits: int) -> dict[str, Any]:
        section = {name: input_matrix(matrix.tightened(bits)) for name, matrix in given.items()}
        kind = {"kind": "rectangular"} if "rows" in section["A"] else {}
        return section | kind | {"symbolic": symbolic} | vouched()

    def spelled_sparse(bits: int) -> dict[str, Any]:
        from .sparse.writing import sparse_section

        return guarded(lambda: sparse_section(*(M.tightened(bits) for M in given.values())) | vouched())()

    bits, first = _SYMBOL_BITS if symbolic else [0], given["A"]
    dense: list[Iterator[dict[str, Any]]] = [map(spelled, bits)]
    if B is not None:  # It may be singular.
        dense.append(section | {"kind": "pencil"} for section in map(spelled, bits))
    if any(M.shape != (M.n, M.n) or not M.n for M in given.values()):
        return dense
    sparse = map(spelled_sparse, bits)
    if any(M.n > max_n and M.array is None for M in given.values()):
        return [sparse]
    return [sparse, *dense] if is_sparse(first) else [*dense, sparse]


def _family_expectation(family: Any, B: Any) -> dict[str, Any]:
    from .certificate.families import family_section

    if B is not None:
        raise InputError("a family has its B already")
    return family_section(family)


def _polynomial_expectations(coefficients: Any, limits: Limits | None) -> Iterator[dict[str, Any]]:
    from .reductions.reading import as_polynomial
    from .reductions.writing import polynomial_section

    given = as_polynomial(coefficients, limits)

    @guarded
    def spelled(bits: int) -> dict[str, Any]:
        return polynomial_section(given.tightened(bits))

    return map(spelled, _SYMBOL_BITS if any(matrix.symbols for matrix in given.coefficients) else [0])


def _has_mirrored_symbols(matrix: Any, source: Any) -> bool:
    """Whether each symbol is written as the conjugate of its mirror image. The checker compares the rest."""
    return all(
        matrix.symbols.get((j, i)) == symbol and not (matrix.box[i, j].im or matrix.box[i, j].im_radius)
        for (i, j), symbol in matrix.symbols.items()
    ) or (getattr(source, "is_Matrix", False) and source.adjoint() == source)


class _FlintProducts:
    """Converting a matrix costs about as much as a product, so as few as possible are converted."""

    def __init__(self) -> None:
        self._last: list[tuple[Rows, Any]] = []

    def _converted(self, *factors: Rows) -> list[Any]:
        """A factor of the last product is often one of the next, as X is of YX and CX."""
        from flint import fmpz_mat

        self._last = [pair for pair in self._last if any(pair[0] is rows for rows in factors)]
        known = {id(rows): matrix for rows, matrix in self._last}
        self._last = [(rows, known[id(rows)] if id(rows) in known else fmpz_mat(rows)) for rows in factors]
        return [matrix for _, matrix in self._last]

    def multiply(self, a: Rows, b: Rows) -> Rows:
        left, right = self._converted(a, b)
        with _on_all_cores(left, right):
            return _rows(left * right)

    def multiply_complex(self, a: list[Rows], b: list[Rows]) -> list[Rows]:
        p, q, r, s = self._converted(*a, *b)
        with _on_all_cores(p, r):
            both = (p + q) * r
            return [_rows(both - q * (r + s)), _rows(both + p * (s - r))]


@contextmanager
def _on_all_cores(left: Any, right: Any) -> Iterator[None]:
    """For a large product. The threads start here, in the default floating-point mode, and end with it."""
    from flint import ctx

    if ctx.threads > 1 or min(left.nrows(), right.nrows(), right.ncols()) < _THREADED_SIZE:
        yield
        return
    try:
        ctx.threads = min(os.cpu_count() or 1, _MOST_THREADS)
        yield
    finally:
        ctx.threads = 1


def _rows(matrix: Any) -> Rows:
    columns = range(matrix.ncols())
    return [list(map(int, map(matrix.__getitem__, zip(repeat(i), columns)))) for i in range(matrix.nrows())]
