"""What a ball's `norm` adds to each bound (Lemma S15, and T4)."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from certeig.arith.balls import to_arb
from certeig.arith.bounds import operator_norm
from certeig.certify.blocks import Assembly, Blocks
from certeig.certify.operator import Operator, Subject, enclose_pencil
from certeig.certify.ordered import prove_weyl

from . import test_blocks as blocks
from . import test_ordered as ordered
from .by_hand import TWO, ball, defect, dyadic, exact, matrix, norm, root, rough_inverse
from .test_operator import RADII, A, B

THIRD = Fraction(1, 3)


def two_norm(M):
    """The lesser of Frobenius's norm and √(‖M‖₁‖M‖_∞)."""
    moduli = abs(exact(M))
    return min(norm(M), root(moduli.sum(axis=0).max() * moduli.sum(axis=1).max()))


def operator(C, epsilon, radii=0 * RADII):
    subject = Subject(matrix(C.tolist()).with_norm(epsilon), None, -10)
    return Operator(subject, dyadic(C), 0, -19, dyadic(radii), to_arb(Fraction(0)), to_arb(Fraction(0)))


def test_the_two_norm_from_the_sums_of_rows_and_columns(roundings):
    for check in roundings():
        check.above(operator_norm(dyadic([[3, 1j, -1], [0, 3, 0], [0, 0, 3]])), root(Fraction(4 * 5)))


def test_the_uncertainty_of_a_matrix(roundings):
    given = operator(A, THIRD, RADII)
    for check in roundings():
        check.above(given.uncertainty(), norm(RADII) + THIRD)
        check.above(given.frobenius_uncertainty(), norm(RADII) + THIRD * root(TWO))
        check.above(given.norm(), norm(A) + norm(RADII) + THIRD * root(TWO))


@pytest.mark.parametrize(("a", "b"), [(THIRD, THIRD / 2), (THIRD, 0), (0, THIRD)])
def test_the_norm_of_a_quotient(a, b, roundings):
    Z = rough_inverse(B)
    C, g = Z @ A, defect(Z, B) + 2 * TWO**-40 + two_norm(Z) * b
    for check in roundings():
        found = enclose_pencil(
            operator(A, Fraction(a)), operator(B, Fraction(b)), dyadic(C), dyadic(Z), 50, None
        )
        check.above(found.subject.epsilon, two_norm(Z) * (a + b * two_norm(C)) / (1 - g))


def test_blocks_pay_for_their_two_norms(roundings):
    plain = blocks.assembly(blocks.BALL)
    subject = Subject(plain.subject.A.with_norm(THIRD), None, 0)
    with_norm = Assembly(subject, plain.pieces, plain.rounding, plain.spread)

    def joined(name):
        each = np.hstack([getattr(part, name) for part in plain.panels])[blocks.STORED]
        return np.array([norm(each[own]) for own in blocks.BLOCKS])

    def two_norms(stored, narrow):
        whole = [np.eye(11)[:, blocks.ROWS[k]] @ M for k, M in zip((0, 0, 1), stored, strict=True)]
        parts = [blocks.with_conjugates(whole)[:, own] for own in blocks.BLOCKS]
        pairs = zip(parts, narrow, strict=True)
        return np.array([root(two_norm(M.conj().T @ M)) if M.shape[1] > 1 else size for M, size in pairs])

    x, y, g = joined("x"), joined("y"), Fraction(5, 64)
    r = joined("from_precision") + 3 * blocks.E * x + np.maximum(joined("from_radii"), blocks.SPREAD * x)
    for check in roundings():
        found, _ = Blocks(with_norm, blocks.GROUPS).evidence(np.full(6, np.inf), {})
        check.above(found.r, r + THIRD * two_norms(blocks.XS, x))
        check.above(found.b, two_norms(blocks.YS, y) + g * norm(exact(y)) / (1 - g))
        check.above(found.norm, Fraction(39, 2) + 3 * blocks.E + blocks.SPREAD + root(Fraction(11)) * THIRD)


def test_the_spread_of_a_norm(roundings):
    """The Hermitian part of a change within these radii has the radius 2 off the diagonal."""
    lopsided = matrix([[0, ball(0, 1, 2)], [ball(0, 1), 0]])
    centre = SimpleNamespace(subject=Subject(lopsided.midpoint(), None, 0))
    for check in roundings():
        found = prove_weyl(Subject(lopsided.with_norm(THIRD), None, 0), centre)
        check.above(found.spreads["A"].bound, 2 + THIRD)
        found = prove_weyl(Subject(lopsided.midpoint().with_norm(THIRD), None, 0), ordered.pencil_centre(1))
        gram = ordered.L.conj().T @ ordered.L
        check.above(found.spreads["A"].bound, THIRD * two_norm(gram) / (1 - ordered.ETA))
