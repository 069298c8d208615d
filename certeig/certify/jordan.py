"""Jordan blocks and eigenvectors from exact generators: Lemmas J1 to J3 of proofs/pencils.md.

The matrix has Gaussian integer entries, and a polynomial is a row of coefficients, constant first.
Callers set the Arb precision to BOUND_BITS.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import arb

from ..arith.balls import to_acb, to_arb, upper
from ..arith.bounds import frobenius, up
from ..arith.dyadic import ALL, Dyadic
from .exact import Value, multiple_of


class Eigenspace(NamedTuple):
    """A basis of the eigenspace is within `radius` of `vectors`, in the Frobenius norm."""

    vectors: Dyadic
    radius: Fraction
    point: Dyadic
    combination: Dyadic
    pivots: list[int]


def horner(matrix: Dyadic, f: Dyadic, vectors: Dyadic) -> list[Dyadic]:
    """The partial sums of f(matrix)·vectors, of which that is the last."""
    terms: list[Dyadic] = []
    for k in reversed(range(f.shape[1])):
        multiple = multiple_of(vectors, f[ALL, [k]])
        terms.append(matrix @ terms[-1] + multiple if terms else multiple)
    return terms


def expansion(matrix: Dyadic, f: Dyadic, generators: dict[int, Dyadic]) -> list[Dyadic] | None:
    """J1: the coefficients of V(z), highest first. The generators are listed by the size of their blocks.

    None if one of them is not in the kernel of that power of f(matrix).
    """
    ends = []
    for size, vectors in generators.items():
        for _ in range(size - 1):
            vectors = horner(matrix, f, vectors)[-1]
        ends.append(vectors)
    *terms, rest = horner(matrix, f, Dyadic.beside(ends))
    return terms if rest.is_zero() else None


def evaluated(terms: list[Dyadic], point: Dyadic) -> Dyadic:
    value = terms[0]
    for term in terms[1:]:
        value = multiple_of(value, point) + term
    return value


def root_radius(f: Dyadic, point: Dyadic) -> arb:
    """J2: f has a root within this distance of the point. It is not finite at a critical point."""
    terms = horner(point, f, Dyadic.identity(1))
    value, slope = (abs(number.to_acbs()[0]) for number in (terms[-1], evaluated(terms[:-1], point)))
    return up((f.shape[1] - 1) * value / slope)


def is_within(point: Dyadic, radius: arb, centre: Value, reach: Fraction) -> bool:
    """Whether the disc round the point lies in that round the centre."""
    ((re, im),) = point.to_fractions()
    return bool(up(abs(to_acb(re - centre[0], im - centre[1])) + radius) < to_arb(reach))


def prove_eigenspace(
    terms: list[Dyadic], point: Dyadic, radius: arb, vectors: Dyadic, combination: Dyadic, pivots: list[int]
) -> Eigenspace | None:
    """J3, for a root within `radius` of the point. None unless the eigenvectors are proved independent."""
    modulus, size, slope = abs(point.to_acbs()[0]) + radius, arb(0), arb(0)
    for term in terms:
        size, slope = size * modulus + frobenius(term), slope * modulus + size
    error = frobenius(vectors - evaluated(terms, point) @ combination)
    error = up(error + radius * slope * frobenius(combination))
    if not frobenius(Dyadic.identity(len(pivots)) - vectors[pivots, ALL]) + error < 0.5:
        return None
    return Eigenspace(vectors, upper(error), point, combination, pivots)
