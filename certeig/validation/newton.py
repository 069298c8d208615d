"""Newton's iterates from a given pair, each within a proved distance of a dyadic point (Theorem V7)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb

from ..approx.inverse import NoConvergence, improve_inverse, rough_inverse
from ..arith.balls import ZERO, dyadic, log2_above
from ..arith.bounds import frobenius, power_of_two, up
from ..arith.dyadic import ALL, Dyadic
from ..arith.matrix import Entry, Matrix
from ..certify.exact import Value, is_singular
from ..certify.operator import Operator, defect
from .given import cleared
from .intervals import separation

_INVERSE_BITS = 32


@dataclass(frozen=True)
class Point:
    """The true iterate has a value, and a multiple of its vector, within these errors."""

    value: Value
    vector: Dyadic
    value_error: arb
    vector_error: arb


@dataclass(frozen=True)
class StepWitness:
    """The witness of one step: t = 2^border, Z ≈ M⁻¹, and u ≈ the next vector above (ζ′ − ζ)/t."""

    border: int
    inverse: Dyadic
    solution: Dyadic


def starting_point(value: Value, vector: Dyadic, operator: Operator) -> Point:
    unit = dyadic(1, operator.unit)
    rounded = round(value[0] / unit) * unit, round(value[1] / unit) * unit
    return Point(rounded, vector, up(separation(value, rounded)), arb(0))


def newton_step(operator: Operator, point: Point, bits: int) -> tuple[Point, StepWitness]:
    """Raises NoConvergence if this precision does not prove that the next iterate exists."""
    w, n = point.vector, point.vector.shape[0]
    size = max([operator.scale, *(log2_above(part) for part in point.value if part)])
    border = size - w.ceiling()
    t, edge = power_of_two(border), w.shifted(border)
    integers, common = cleared([point.value], (1, 1))
    diagonal = integers.shifted(1 - common.bit_length())[ALL, np.zeros(n, int)].as_diagonal()
    head, last = slice(n), slice(n, None)
    pieces = [(head, head, operator.C - diagonal), (head, last, -edge), (last, head, edge.H)]
    M = Dyadic.assemble((n + 1, n + 1), pieces)
    right = Dyadic.assemble((n + 1, 1), [(last, ALL, edge.H @ w)])

    Z = improve_inverse(M, rough_inverse(M, bits), _INVERSE_BITS)
    Z = Z.rounded(-size - _INVERSE_BITS - 2 * n.bit_length())
    z, change = frobenius(Z), operator.uncertainty() + point.value_error + t * point.vector_error
    g = up(defect(Z, M, -_INVERSE_BITS - n.bit_length()) + z * change)
    if not g < 0.5:
        raise NoConvergence
    u, residual = _solve(M, Z, right, w.ceiling() - bits, bits)
    right_error = t * point.vector_error * (2 * frobenius(w) + point.vector_error)
    error = up(z / (1 - g) * (frobenius(residual) + change * frobenius(u) + right_error))
    ((re, im),) = u[last, ALL].shifted(border).to_fractions()
    value = point.value[0] + re, point.value[1] + im
    return Point(value, u[head, ALL], up(point.value_error + t * error), error), StepWitness(border, Z, u)


def _solve(M: Dyadic, Z: Dyadic, right: Dyadic, unit: int, bits: int) -> tuple[Dyadic, Dyadic]:
    """Iterative refinement: a solution to about 2^unit, and its exact residual."""
    u, residual = Dyadic.zeros(*right.shape), right
    kept = 2 * _INVERSE_BITS + max(0, Z.ceiling() + M.ceiling())  # The digits of a correction that count.
    for _ in range(bits // 8):
        correction = Z.matmul(residual, unit)
        if correction.log2_size() < unit + _INVERSE_BITS:
            break
        correction = correction.rounded(correction.ceiling() - kept)
        u, residual = u + correction, residual - M @ correction
    return u, residual


def has_no_iterate(A: Matrix, B: Matrix | None, value: Value, vector: Dyadic) -> bool:
    """Whether [[A − ζB, Bw], [w*, 0]] is singular, for exact matrices (Lemma V6)."""
    n, w = A.n, vector.to_fractions()
    other = B.entries if B else {(i, i): Entry(Fraction(1)) for i in range(n)}
    entries = dict(A.entries) | {(n, j): Entry(re, -im) for j, (re, im) in enumerate(w)}

    def subtract(position: tuple[int, int], x: Value, y: Entry) -> None:
        re, im, *_ = entries.get(position, Entry(ZERO))
        entries[position] = Entry(re - x[0] * y.re + x[1] * y.im, im - x[0] * y.im - x[1] * y.re)

    for (i, j), entry in other.items():
        subtract((i, j), value, entry)
        subtract((i, n), w[j], entry)
    return is_singular(Matrix(n + 1, entries))
