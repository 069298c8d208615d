"""`family`: read a matrix or a pencil that depends on parameters."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from .arith.balls import ZERO
from .arith.matrix import Matrix
from .certify.family import Family, Powers, Ranges, Shape, Terms
from .errors import InputError, naming
from .guard import guarded
from .limits import DEFAULT_LIMITS, Limits
from .readers.inputs import as_entry, as_matrix
from .readers.scalars import library

MOST_PARAMETERS, MOST_DEGREE = 3, 64
SYMBOL_BITS = 256
"""Symbolic entries are enclosed once, far below all that a piece resolves."""


@guarded
def family(A: Any, domain: Any, *, B: Any = None, limits: Limits | None = None) -> Family:
    """Make a matrix A(t), or a pencil A(t)x = λB(t)x, that is a polynomial in its parameters.

    Pass it to `prove`, for a statement about every parameter, or to `track`.

    Parameters
    ----------
    A : list, dict or sympy.Matrix
        A list [A0, A1, A2] means A0 + t·A1 + t²·A2. A dict maps powers to coefficients: {2: A2} for one
        parameter, {(1, 2): C} for the term x·y²·C, and on a circle {-1: H} for H/z. Each coefficient is any
        matrix that `eig` takes, or a `ball`. A sympy matrix has polynomial entries in the parameters.
    domain : tuple, list, dict or "circle"
        A range (low, high) of real numbers; a list of up to three ranges; "circle" for every complex z with
        |z| = 1; or for a sympy matrix, a dict from each symbol to its range, or from one to "circle".
        The ends are read exactly, so "4.3" is a decimal and 4.3 is a double.
    B : list, dict, sympy.Matrix or matrix, optional
        The second matrix of a pencil, in the same form as A, or constant. It must be invertible throughout.
    limits : Limits, optional
        The sizes past which the input is refused.

    Returns
    -------
    Family
        An opaque value.

    Raises
    ------
    InputError
        If an entry is not a polynomial, the sizes differ, or a range is empty or not rational.

    Examples
    --------
    >>> import certeig
    >>> F = certeig.family([[[0, 1], [-1, 0]], [[0, 0], [0, -1]]], ("1/10", 3))
    >>> certeig.prove(F, "hurwitz_stable").value
    True
    """
    limits = limits or DEFAULT_LIMITS
    symbols = list(domain) if isinstance(domain, Mapping) else None
    with naming("domain"):
        shape, ranges = _read_domain(list(domain.values()) if isinstance(domain, Mapping) else domain)
    read = {}
    for name, source in ({"A": A} if B is None else {"A": A, "B": B}).items():
        with naming(name):
            read[name] = _read_terms(source, shape, len(ranges), symbols, limits)
    sizes = {matrix.n for terms in read.values() for matrix in terms.values()}
    if len(sizes) > 1 or 0 in sizes:
        raise InputError(f"the coefficients must have one size, which is not 0; found {sorted(sizes)}")
    symbolic = any(matrix.symbols for terms in read.values() for matrix in terms.values())
    fixed = {
        name: {powers: without_symbols(M) for powers, M in terms.items()} for name, terms in read.items()
    }
    usual = ("z",) if shape == "circle" else ("t",) if len(ranges) == 1 else ("t1", "t2", "t3")[: len(ranges)]
    return Family(shape, ranges, fixed["A"], fixed.get("B"), tuple(map(str, symbols or usual)), symbolic)


def without_symbols(matrix: Matrix) -> Matrix:
    if not matrix.symbols:
        return matrix
    return Matrix(matrix.n, matrix.tightened(SYMBOL_BITS).box.entries).with_norm(matrix.norm)


def _is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _read_domain(domain: Any) -> tuple[Shape, Ranges]:
    if _is_sequence(domain) and len(domain) == 1 and isinstance(domain[0], str):
        domain = domain[0]
    if isinstance(domain, str) and domain == "circle":
        return "circle", ((ZERO, Fraction(4)),)
    if not _is_sequence(domain) or not len(domain):
        raise InputError(f"expected a range (low, high), a list of ranges or 'circle', not {domain!r}")
    given = domain if _is_sequence(domain[0]) else [domain]
    if len(given) > MOST_PARAMETERS:
        raise InputError(f"a family has at most {MOST_PARAMETERS} parameters, not {len(given)}")
    return "box", tuple(map(_read_range, given))


def _read_range(ends: Any) -> tuple[Fraction, Fraction]:
    if not _is_sequence(ends) or len(ends) != 2:
        raise InputError(f"a range is a pair (low, high), not {ends!r}")
    low, high = map(as_entry, ends)
    if any(low[1:]) or any(high[1:]):
        raise InputError("the ends of a range must be real and rational")
    if low.re > high.re:
        raise InputError("the lower end of a range is above its upper end")
    return low.re, high.re


def _read_terms(source: Any, shape: Shape, axes: int, symbols: Sequence[Any] | None, limits: Limits) -> Terms:
    if "sympy" in library(source) and getattr(source, "free_symbols", None):
        if symbols is None:
            raise InputError("a sympy matrix needs a domain such as {x: (0, 1)}, which names its symbols")
        source = _expanded(source, symbols)
    elif is_list_of_matrices(source):
        if axes > 1:
            raise InputError(
                "with several parameters, give a dict from powers such as (1, 0) to coefficients"
            )
        source = dict(enumerate(source))
    elif not isinstance(source, Mapping):
        source = {(0,) * axes: source}
    terms: Terms = {}
    for key, coefficient in source.items():
        powers = _read_powers(key, shape, axes)
        if powers in terms:
            raise InputError(f"the power {key!r} is given twice")
        with naming(f"the coefficient of the power {key!r}"):
            terms[powers] = as_matrix(coefficient, limits=limits)
    if not terms:
        raise InputError("there are no coefficients")
    return terms


def is_list_of_matrices(source: Any) -> bool:
    return _is_sequence(source) and len(source) > 0 and _is_matrix(source[0])


def _is_matrix(item: Any) -> bool:
    """As against a row of one."""
    if isinstance(item, str):
        return os.path.isfile(item)
    if _is_sequence(item):
        return bool(len(item)) and _is_sequence(item[0])
    return (
        isinstance(item, os.PathLike)
        or len(getattr(item, "shape", ())) == 2
        or hasattr(item, "nrows")
        or hasattr(item, "rows")
    )


def _read_powers(key: Any, shape: Shape, axes: int) -> Powers:
    powers = key if isinstance(key, tuple) else (key,)
    least = -MOST_DEGREE if shape == "circle" else 0
    if len(powers) != axes or not all(
        isinstance(k, Integral) and least <= int(k) <= MOST_DEGREE for k in powers
    ):
        what = "an integer" if axes == 1 else f"{axes} integers"
        raise InputError(f"a power must be {what} from {least} to {MOST_DEGREE}, not {key!r}")
    return tuple(map(int, powers))


def _expanded(source: Any, symbols: Sequence[Any]) -> dict[Powers, Any]:
    import sympy

    if not getattr(source, "is_Matrix", False) or not all(isinstance(x, sympy.Symbol) for x in symbols):
        raise InputError("expected a sympy matrix, and sympy symbols as the keys of the domain")
    if unknown := source.free_symbols - set(symbols):
        raise InputError(f"the domain has no range for {', '.join(sorted(map(str, unknown)))}")
    terms: dict[Powers, Any] = {}
    for (i, j), entry in source.todok().items():
        # A float is taken as the binary number that it is, before any arithmetic can round it.
        exact = entry.xreplace({x: sympy.Rational(x) for x in entry.atoms(sympy.Float)})
        for term in sympy.Add.make_args(sympy.expand(exact)):
            factor, powers = term, []
            for symbol in symbols:
                factor, power = factor.as_coeff_exponent(symbol)
                powers.append(power)
            if factor.free_symbols or not all(power.is_Integer for power in powers):
                raise InputError(f"row {i + 1}, column {j + 1}: {term} is not a polynomial in the parameters")
            terms.setdefault(tuple(map(int, powers)), sympy.zeros(*source.shape))[i, j] += factor
    return terms
