"""Proving the spectrum, and proving it again more sharply."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ..approx.lapack import Eigen
from ..certify.doubles import norms
from ..certify.exact import Value
from ..engine.all_pairs import prove_spectrum, tighten
from ..engine.problem import Problem
from ..errors import CerteigError
from ..solution import solve_all, solve_with
from .given import DOUBLE_BITS, Given
from .truth import Truth

_MOST_DIGITS = 2500
_REFINING_WORK = 7 * 10**10  # n³ times digits²: what is spent on sharper enclosures.
_ALWAYS_AFFORDED = 60


def first_truth(problem: Problem, given: Given) -> Truth:
    return Truth(problem, solve_with(partial(prove_spectrum, hint=_as_start(given, problem)), problem).proof)


def _as_start(given: Given, problem: Problem) -> Eigen | None:
    """A full answer in doubles spares the engine a call of LAPACK. Like any start, it is not trusted."""
    if given.vectors is None or given.value_doubles is None or given.bits != DOUBLE_BITS:
        return None
    if problem.A.doubles is None or problem.B is not None:
        return None
    if not 0 < len(given.values) == len(given.pairs) == problem.n:
        return None
    X = given.vectors.rounded / norms(given.vectors.rounded)
    kind = np.result_type(X, given.value_doubles, problem.A.doubles)
    X, values = X.astype(kind, copy=False), given.value_doubles.astype(kind)
    return None if problem.is_hermitian and values.imag.any() else Eigen(values, X)


def tightened(truth: Truth, discs: list[int]) -> Truth | None:
    """Smaller bounds for these discs, if the engine has them cheaply."""
    proof = tighten(truth.problem, truth.proof, discs)
    return None if proof is None else Truth(truth.problem, proof)


def refined(truth: Truth, exact_values: list[Value]) -> Truth | None:
    """Twice the digits, with these values tried as exact eigenvalues. None if that is out of reach."""
    problem = truth.problem
    can_improve = all(M.is_exact or M.symbols for M in problem.matrices)
    afforded = min(_MOST_DIGITS, math.sqrt(_REFINING_WORK / truth.n**3)) if can_improve else 0
    if 2 * problem.digits <= max(_ALWAYS_AFFORDED, afforded):
        with suppress(CerteigError):
            known = tuple(dict.fromkeys([*problem.exact_values, *exact_values]))
            finer = replace(problem, digits=2 * problem.digits, exact_values=known)
            return Truth(finer, solve_all(finer).proof)
    return None
