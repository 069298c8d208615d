"""Proving the spectrum, and proving it again more sharply."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..approx.lapack import Eigen
from ..arith.bounds import column_norms, power_of_two, up
from ..arith.dyadic import ALL, Dyadic
from ..certify import doubles
from ..certify.discs import conclude
from ..certify.doubles import norms
from ..certify.exact import Value
from ..engine import fast
from ..engine.all_pairs import certify_spectrum
from ..engine.problem import Problem
from ..errors import CerteigError
from .given import DOUBLE_BITS, Given
from .truth import Truth

_MOST_DIGITS = 2500
_REFINING_WORK = 7 * 10**10  # n³ times digits²: what is spent on sharper enclosures.
_ALWAYS_AFFORDED = 60
_MOST_TIGHTENED = 32
_FINER_GRID = 16


def first_truth(problem: Problem, given: Given) -> Truth:
    proof = None
    if problem.n and fast.applies(problem) and (start := _as_start(given, problem)):
        proof = fast.prove(problem, start)
    return Truth(problem, proof or certify_spectrum(problem)._proof)


def _as_start(given: Given, problem: Problem) -> Eigen | None:
    """A full answer in doubles spares the engine a call of LAPACK. Like any start, it is not trusted."""
    if given.vectors is None or given.value_doubles is None or given.bits != DOUBLE_BITS:
        return None
    if not len(given.values) == len(given.pairs) == problem.n:
        return None
    assert problem.A.doubles is not None
    X = given.vectors.rounded / norms(given.vectors.rounded)
    kind = np.result_type(X, given.value_doubles, problem.A.doubles)
    X, values = X.astype(kind, copy=False), given.value_doubles.astype(kind)
    if problem.is_hermitian:
        return None if values.imag.any() else Eigen(values.real.copy(), X, np.ascontiguousarray(X.conj().T))
    try:
        return Eigen(values, X, np.linalg.inv(X))
    except np.linalg.LinAlgError:
        return None


def tightened(truth: Truth, discs: list[int]) -> Truth | None:
    """The short route's proof again, with exact residuals in place of K6's bounds for a few discs."""
    basis, A, grid = truth.doubles, truth.A.doubles, truth.proof.subject.grid - _FINER_GRID
    if basis is None or A is None or not 0 < len(discs) <= _MOST_TIGHTENED:
        return None
    X = Dyadic.exactly(basis.X[:, discs]) + Dyadic.exactly(basis.dX[:, discs])
    R = Dyadic.exactly(A) @ X - X @ basis.centres[ALL, discs].as_diagonal()
    rounding = 2 * truth.n * power_of_two(grid)  # The checker rounds A to the grid.
    exact = up(column_norms(R) + rounding * column_norms(X)).astype(float)
    with np.errstate(under="ignore"):
        residual = doubles.accurate_residual(A, truth.scale, basis.X, basis.values)
        assert residual is not None  # The short route found it before.
        evidence = doubles.measure(residual, basis, grid)
    evidence.r[discs] = np.minimum(evidence.r[discs], up(exact))
    subject = replace(truth.proof.subject, grid=grid)
    return Truth(truth.problem, replace(truth.proof, subject=subject, bounds=conclude(evidence)))


def refined(truth: Truth, exact_values: list[Value]) -> Truth | None:
    """Twice the digits, with these values tried as exact eigenvalues. None if that is out of reach."""
    problem = truth.problem
    can_improve = all(M.is_exact or M.symbols for M in problem.matrices)
    afforded = min(_MOST_DIGITS, math.sqrt(_REFINING_WORK / truth.n**3)) if can_improve else 0
    if 2 * problem.digits <= max(_ALWAYS_AFFORDED, afforded):
        with suppress(CerteigError):
            known = tuple(dict.fromkeys([*problem.exact_values, *exact_values]))
            finer = replace(problem, digits=2 * problem.digits, exact_values=known)
            return Truth(finer, certify_spectrum(finer)._proof)
    return None
