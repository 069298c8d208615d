"""K11, F1, F2 and F4: polynomials of matrices in doubles, and the radii of moving discs."""

from fractions import Fraction
from functools import reduce

import numpy as np
import pytest

from certeig.certify.enclosed import InFloats
from certeig.certify.family import Family
from certeig.certify.taylor import (
    Coefficients,
    Expansion,
    Frame,
    Polynomial,
    Slopes,
    Transformed,
    disc_radii,
    enclosing_norm,
    transformed,
)

from .by_hand import TWO, ball, column_norms, dyadic, exact, matrix, norm, root
from .test_enclosed import FLOOR, THIRD, M, N, R, S, gamma, rationals
from .test_families import box, on_box, on_circle, ranges

EYE, NOTHING = np.eye(2), np.zeros((2, 2))
P, Q = {(0,): M, (1,): N, (2,): R}, {(0,): S, (1,): M.T}


def polynomial(terms, error=0.0):
    return Polynomial(tuple(terms), np.array(list(terms.values())), error)


# By hand, a polynomial is a dict. Its numbers are so short that doubles multiply them exactly.
def plus(*parts):
    return {powers: sum(part.get(powers, 0) for part in parts) for powers in set().union(*parts)}


def minus(terms):
    return {powers: -term for powers, term in terms.items()}


def times(*factors):
    def product(one, other):
        return plus(*({tuple(np.add(p, q).tolist()): one[p] @ other[q]} for p in one for q in other))

    return reduce(product, factors)


def size(terms):
    return sum(abs(exact(term)) for term in terms.values())


def assert_terms(found, terms):
    assert found.monomials == tuple(sorted(terms))
    assert all((found.term(powers) == term).all() for powers, term in terms.items())


def test_the_moduli_of_a_polynomial(roundings):
    assert (polynomial(P).term((3,)) == NOTHING).all() and polynomial(P).term((3,)).shape == (2, 2)
    for check in roundings():
        check.above(polynomial(P, S).moduli(), size(P) + rationals(S))
        check.above(polynomial({(0,): NOTHING}).moduli(), [2 * FLOOR] * 4)
        terms = [InFloats(M, R), InFloats(N), InFloats(R, S)]
        check.above(Polynomial.of(tuple(P), terms).error, R + S)


@pytest.mark.parametrize("bad", [2.0**250, np.nan])
def test_a_polynomial_stays_in_the_range_of_k5(bad):
    assert polynomial({(0,): EYE * 2.0**249}).moduli().max() < 2.0**250
    with pytest.raises(FloatingPointError):
        polynomial({(0,): np.diag([1, bad])})


@pytest.mark.parametrize("scale", [0, 1])
def test_k11_for_a_product_and_a_sum(scale, roundings):
    e, f = rationals(R * scale), rationals(S * scale)
    p, q = size(P), size(Q)
    for check in roundings():
        one, other = polynomial(P, R * scale), polynomial(Q, S * scale)
        assert_terms(one @ other, times(P, Q))
        check.above((one @ other).error, p @ (gamma(2 + 2 + 4) * q + f) + e @ (q + f))
        check.above((other @ one).error, q @ (gamma(2 + 2 + 4) * p + e) + f @ (p + e))
        total = one.combined([one], [other])
        assert_terms(total, plus(P, P, minus(Q)))
        check.above(total.error, 2 * e + f + gamma(3) * (2 * p + q))


def test_an_expansion(roundings):
    """On t = 3 + 2s, the weights 1 and t² have the sizes 1 and 25, and three monomials."""
    thirds = [[ball(THIRD, 1), 2], [-1, ball(5 * THIRD, 3, 4)]]
    terms = {(0,): matrix(M.tolist()).with_norm(THIRD), (2,): matrix(thirds).with_norm(THIRD / 8)}
    C, grid = np.array([[THIRD, 2], [-1, 5 * THIRD]]), -9
    rounding = (gamma(2) + TWO**-52) * (abs(exact(M)) + 25 * abs(C)) + 25 * TWO**-45 * abs(C)
    epsilon = THIRD + 25 * THIRD / 8 + 6 * TWO**grid * (26 * 2 + 3 * (norm(M) + norm(exact(C))))
    for check in roundings():
        found = Coefficients(on_box(terms), terms, grid).on(box((1, 5)))
        assert np.allclose(found.polynomial.terms, np.array([M + 9 * C, 12 * C, 4 * C], complex), 1e-15, 0)
        check.above(found.polynomial.error, rounding)
        check.above(found.radii.diagonal(), [25, 125])
        check.above(found.epsilon, epsilon)


def test_an_expansion_pays_for_underflow(roundings):
    zero, wide = {(1,): matrix([[0]])}, {(1,): matrix([[ball(3, 2.0**100)]])}
    for check in roundings():
        found = Coefficients(on_box(zero), zero, -2000).on(box((-5, -1)))
        check.above(
            [found.polynomial.error.item(), found.radii.item(), found.epsilon], [6 * FLOOR, FLOOR, FLOOR]
        )
        found = Coefficients(on_box(wide), wide, -2000).on(box((0, 0)))
        check.above([found.polynomial.error.item(), found.radii.item()], [7 * FLOOR, TWO**100 * FLOOR])


@pytest.mark.parametrize(("entry", "t"), [(0, 2**250), (2.0**249, 0)])
def test_the_factors_of_an_expansion_stay_in_the_range_of_k5(entry, t):
    terms = {(0,): matrix([[0, 0], [0, 0]]), (1,): matrix([[entry] * 2] * 2)}
    with pytest.raises(FloatingPointError):
        Coefficients(on_box(terms), terms, -9).on(box((t, t)))


def test_without_b_the_identity_stands_in():
    A = matrix(R.tolist())
    polygon = Family("polygon", ranges((0, 2)), {(k,): A for k in range(3)})
    found = Coefficients(polygon, None, -9).on(box((1.25, 2), chart=1))
    assert_terms(found.polynomial, {(0,): EYE, (1,): NOTHING})
    found = Coefficients(on_box({(0, 1): A}, axes=2), None, -9).on(box((0, 1), (1, 2)))
    assert_terms(found.polynomial, {(0, 0): EYE})
    assert np.isrealobj(found.polynomial.terms)


def test_complex_weights():
    """(1 + u²)z = (1 + iu)², with u = (1 + s)/2."""
    terms = {(1,): matrix(R.tolist())}
    found = Coefficients(on_circle(terms), terms, -9).on(box((0, 1)))
    assert_terms(found.polynomial, {(0,): (0.75 + 1j) * R, (1,): (1j - 0.5) * R, (2,): -R / 4})


def test_an_exact_expansion_has_its_weights_on_the_grid():
    """With u = (1 + s)/3, (1 + iu)² is 8/9 + 2i/3 + (2i/3 − 2/9)s − s²/9, and 1 + u² is (10 + 2s + s²)/9."""
    terms = {(1,): matrix(M.tolist()), (0,): matrix(N.tolist())}
    found = Coefficients(on_circle(terms), terms, -4).exactly_on(box((0, "2/3")))
    for term, (a, b) in zip(found, [(14 + 10j, 17), (-4 + 10j, 3), (-2, 1)], strict=True):
        assert (exact(term) == exact((a * M + b * N) / 16)).all()


@pytest.mark.parametrize("is_exact", [False, True])
def test_the_change_of_frame(is_exact, roundings):
    A, B = (Expansion(polynomial(own), NOTHING, 0.0) for own in (P, Q))
    centres = np.array([[2 + 1j, -3]])
    terms = [list(map(dyadic, own.values())) for own in (P, Q)] if is_exact else None
    for check in roundings():
        frame = Frame(M, N, centres)
        found = transformed(A, B, Frame(*map(dyadic, frame)) if is_exact else frame, terms)
        assert_terms(found.A, plus(times({(0,): N}, P, {(0,): M}), {(0,): -centres * EYE}))
        assert_terms(found.B, plus(times({(0,): N}, Q, {(0,): M}), {(0,): -EYE}))
        assert (found.centres.mid == centres).all()
        check.above([found.right, found.left], [abs(exact(M)), abs(exact(N))])


@pytest.mark.parametrize("radius", [None, np.array([[1, 3]]) / 64])
def test_f2(radius, roundings):
    """The centres have a radius if they were rounded to doubles."""
    origin, first, second = (0, 0), (1, 0), (0, 1)
    a, b = {origin: M / 64, first: N / 8}, {origin: N / 2048, second: M / 1024}
    centres, moves = np.array([[2 + 1j, -3]]), np.array([[1, -2j], [3, 1]]) / 4
    turns, backs = np.array([M, S]) / 256, np.array([R, N]) / 512
    X, W = ({origin: EYE, first: own[0], second: own[1]} for own in (turns, backs))
    values = {origin: centres * EYE, first: moves[0] * EYE, second: moves[1] * EYE}
    A, B = plus(a, {origin: centres * EYE}), plus(b, {origin: EYE})
    residual = times(W, plus(times(A, X), minus(times(B, X, values))))
    r = rationals(np.zeros((1, 2)) if radius is None else radius)
    conversion = size(W) @ ((r + r.T) * abs(exact(turns)).sum(axis=0) + size(times(b, X)) * r)

    left, right = size(W) @ rationals(R), rationals(S) @ size(X)
    lengths = np.outer(column_norms(exact(left.T)), column_norms(exact(right)))
    from_A = left @ rationals(S / 16) @ right + lengths / 32
    from_B = left @ rationals(R / 64) @ right + lengths / 128
    from_balls = from_A + from_B * (size(values).diagonal() + r)
    H = size(residual) + conversion + from_balls
    defects = (size(plus(times(W, B, X), {origin: -EYE})) + from_B).sum(axis=1)
    G = H + np.outer(defects, H.max(axis=0)) / (1 - defects.max())

    balls, slopes = (
        (Expansion(None, S / 16, 1 / 32), Expansion(None, R / 64, 1 / 128)),
        Slopes(turns, backs, moves),
    )
    for check in roundings():
        small = Transformed(polynomial(a), polynomial(b), InFloats(centres, radius), S, R)
        found = disc_radii(*balls, small, slopes)
        check.above(found.whole, G.sum(axis=1))
        check.above(found.from_balls, from_balls.sum(axis=1))
        check.above(found.from_rounding, (abs(exact(residual[origin])) + conversion).sum(axis=1))
    assert disc_radii(balls[0], Expansion(None, R, 0.0), small, slopes) is None


@pytest.mark.parametrize(("left", "radius", "right"), [(0, 2**400, 1), (1, 2**400, 0), (2**400, 0, 1)])
def test_f2_pays_for_underflow(left, radius, right, roundings):
    zero = np.zeros((1, 1))
    A, B = Expansion(None, zero + float(radius), 0.0), Expansion(None, zero, 0.0)
    nothing, slopes = polynomial({(0,): zero}), Slopes(zero[None], zero[None], zero)
    small = Transformed(nothing, nothing, InFloats(zero), zero + float(right), zero + float(left))
    for check in roundings():
        check.above(disc_radii(A, B, small, slopes).whole, TWO**400 * FLOOR)


def test_f4(roundings):
    """Each term takes the less of its Frobenius norm and √(‖·‖₁‖·‖∞)."""
    diagonal, column = np.array([[-4, 1], [2, 5]]), np.array([[3, 0.5], [4j, 1]])
    assert norm(diagonal) ** 2 > 6 * 7 and norm(column) ** 2 < 7 * 5
    by_hand = root(Fraction(6 * 7)) + norm(column) + 3 + 3 * norm(R) + 2 * Fraction(1, 8)
    for check in roundings():
        own = Expansion(polynomial({(0,): M + diagonal, (1,): column}, R), 3 * EYE, 1 / 8)
        check.above(enclosing_norm(own, M), by_hand)
        # The difference has the error 3·FLOOR. A length adds one more.
        zero = np.zeros((1, 1))
        own = Expansion(polynomial({(0,): zero}), zero, 0.0)
        check.above(enclosing_norm(own, zero), (1 + 2 * 4) * FLOOR)
        check.above(enclosing_norm(own, zero + float(FLOOR)), (2 + 2 * 4) * FLOOR)
