"""The companion pencil, the images of discs, and the eigenvectors of Jordan blocks."""

from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb

from certeig.arith.matrix import Entry, Matrix
from certeig.arith.modular import prime
from certeig.certify import jordan
from certeig.certify.exact import ExactAlgebra, multiple_of, seems_singular
from certeig.certify.images import any_overlap, finite_discs, image
from certeig.certify.linearisation import Polynomial, companion, lowest_powers, orders_from, shifted
from certeig.certify.polynomials import least_integers
from certeig.certify.spectrum import Disc

from .by_hand import ball, dyadic, exact, matrix, norm


def table(M, field):
    return np.array([[M.box[i, j][field] for j in range(M.n)] for i in range(M.n)])


@pytest.mark.parametrize("shift", [None, F(0), F(-3, 4)])
@pytest.mark.parametrize("wide", [0, 1])
def test_the_reduced_pencil_of_a_cubic(shift, wide):
    """With γ = 4 and w = 1/8. Exact doubles take a path of their own."""
    arrays = (np.arange(16).reshape(4, 2, 2) - 5) * (1 - 2j)
    balls = [
        matrix([[ball(z, wide * abs(z.real), wide * abs(z.imag)) for z in row] for row in A]) for A in arrays
    ]
    polynomial = Polynomial(tuple(M.with_norm(F(wide * (k + 1))) for k, M in enumerate(balls)))
    (A0, A1, A2, A3), zero, identity = arrays, np.zeros((2, 2)), np.eye(2)
    L = np.block([[zero, identity / 2, zero], [zero, zero, identity / 2], [A0, 4 * A1, 16 * A2]])
    R = np.block([[identity / 8, zero, zero], [zero, identity / 8, zero], [zero, zero, -16 * A3]])
    last = wide * (np.arange(6)[:, None] >= 4)
    left, right = (
        [M.real, M.imag, last * abs(M.real), last * abs(M.imag), wide * norm]
        for M, norm in ((L, 57), (R, 64))
    )
    if shift is not None:
        factors = [-float(shift)] * 2 + [abs(float(shift))] * 3
        left, right = right, [a + f * b for a, f, b in zip(left, factors, right, strict=True)]
    for found, (*fields, size) in zip(
        shifted(companion(polynomial, 2, -3), shift), (left, right), strict=True
    ):
        assert all((table(found, k) == field).all() for k, field in enumerate(fields)) and found.norm == size


def test_a_pencil_keeps_its_signs_and_loses_its_symbols():
    entry = Entry(F(3), F(0), F(1, 8))
    A, B = matrix([[2]]), Matrix(1, {(0, 0): entry}, {(0, 0): lambda bits: Entry(F(3), F(0), F(1, 2**bits))})
    left, right = companion(Polynomial((A, B), is_pencil=True), 0, 0)
    assert left is A and right[0, 0] == entry and not right.symbols
    assert companion(Polynomial((A, A)), 0, 0)[1][0, 0].re == -2
    assert companion(Polynomial((A, B)).tightened(9), 0, 0)[1][0, 0].re_radius == F(1, 512)
    assert Polynomial((A, A)).is_exact and not Polynomial((A, B)).is_exact
    assert [Polynomial((A, A), flag).noun for flag in (True, False)] == ["pencil", "matrix polynomial"]
    assert companion(Polynomial((matrix([]),) * 3), 0, 0)[0].n == 0


def test_orders():
    powers = lowest_powers(
        tuple(map(matrix, ([[1, 0], [0, 0]], [[1, 0], [ball(0, 1), 0]], [[0, 0], [1, 1]])))
    )
    assert powers.tolist() == [[0, np.inf], [1, 2]]
    orders = orders_from(powers, np.array([-1, 2]))
    assert orders == ([1, 0], [-1, 2]) and orders.multiplicity == 2
    assert orders_from(powers, np.array([-3, -3])).multiplicity == 3 + 4 - 6


def test_a_single_term_is_still_scaled_and_placed():
    A = matrix([[2]])
    assert shifted((A, A), F(-1))[1][0, 0].re == 4
    assert companion(Polynomial((A, A, A)), 0, 0)[1].n == 2


def test_exact_multiples():
    x, y = 1 + 2.0**-50, 3 + 2.0**-45
    assert multiple_of(dyadic(x), dyadic(y)).to_fractions() == [(F(x) * F(y), 0)]
    assert least_integers(dyadic([1.5, 4.5]), 9) == ([[1, 3], [0, 0]], 6)


def test_guesses_modulo_primes():
    assert seems_singular(matrix([[1, 2], [2, 4]])) and not seems_singular(matrix([[prime(0)]]))
    assert ExactAlgebra(matrix([[1, 1], [0, 1]])).seems_defective()
    assert not ExactAlgebra(matrix([[1, 0], [0, 1]])).seems_defective()
    assert ExactAlgebra(matrix([[1]]), matrix([[0]])).seems_defective()  # No prime has an opinion.


def disc(z, radius, block=0):
    return Disc(F(z.real), F(z.imag), F(radius), 1, "cluster", False, F(0), None, block)


@pytest.mark.parametrize("z", [3 + 4j, -7 + 1j, 2 - 5j, -1 - 9j, 11 + 3j, 4 + 13j])
def test_an_image_holds_the_exact_one(z):
    found, square = image(disc(z, 1.25), F(2)), F(z.real**2 + z.imag**2 - 1.25**2)
    room = found.radius - F(5, 4) / square
    assert (found.re - 2 - F(z.real) / square) ** 2 + (found.im + F(z.imag) / square) ** 2 <= room**2
    assert 0 < room < found.radius / 256 and found.re.denominator.bit_count() == 1
    assert image(disc(3, 0), F(1)) == disc(F(4, 3), 0)


def test_the_rest_are_infinite_or_beyond_a_modulus():
    near = disc(4, 2**-10)
    assert finite_discs([near, disc(0, 0, 1)], F(-2)) == ([image(near, F(-2))], None)
    # |θ| ≤ 5/64 + 3/64 gives |λ| ≥ 8 − 2, of which a bound on the modulus without a root loses a little.
    sources = [near, disc((3 + 4j) / 64, 3 / 64, 1), disc(0, 0, 2)]
    assert finite_discs(sources, F(-2)) == ([image(near, F(-2))], F(55, 10))
    assert finite_discs(sources, F(8)) is None
    assert finite_discs([disc((-3 - 4j) / 64, 3 / 64)], F(-2)).beyond == F(55, 10)
    assert finite_discs([disc(0, F(256, 257))], F(1)) is None
    assert finite_discs([disc(0, 1)], F(0)).beyond == F(99, 100)
    assert [len(finite_discs([disc(3 + 4j, r)], F(0)).discs) for r in (2.49, 2.5)] == [1, 0]


def test_a_disc_that_is_not_inside_the_modulus_joins_the_rest():
    vague, near = disc(0.25, 0.25), disc(8, 0, 2)
    assert finite_discs([vague, disc(-0.125, 0, 1), near], F(0)) == ([image(near, F(0))], F(19, 10))


@pytest.mark.parametrize("scale", [1, F(2) ** 3000, F(2) ** -3000])
def test_overlaps_are_found_at_any_scale(scale):
    def pair(radius, offset=0):
        discs = [disc(0, 1), disc(3 + 4j, radius), disc(-100j, 1)]
        return [Disc((d.re + offset) * scale, d.im * scale, d.radius * scale, *[None] * 5) for d in discs]

    edge = F(5 * 256, 257) - 1
    for offset in (0, 2**70 + 2**17 - 2, 2**2000):
        assert any_overlap(pair(edge, offset)) and not any_overlap(pair(edge - F(1, 2**30), offset))
    assert any_overlap([disc(7j, 5), disc(12j, 0)]) and not any_overlap([disc(1j, 1), disc(3.5j, 1)])
    assert any_overlap([disc(0, 1), disc(0, 2**3000)]) and not any_overlap([disc(0, 0), disc(-1j, 0)])
    assert not any_overlap([]) and any_overlap([disc(0, 0)] * 2)


def test_images_that_touch_are_declined_and_ties_are_made_exact():
    assert finite_discs([disc(4, 1), disc(6.001, 1, 1)], F(0)) is None
    sources = [disc(2.0**-42 + 1j, 2.0**-40), disc(-(2.0**-42) - 1j, 2.0**-40, 1)]
    assert [(found.re, found.block) for found in finite_discs(sources, F(0)).discs] == [(0, 0), (0, 1)]
    assert all(found.re for found in finite_discs([*sources, disc(0, 2.0**-9, 2)], F(0)).discs)


M = np.array([[3 + 1j, 1, 0], [0, 3 + 1j, 0], [0, 0, 3 + 1j]])
COEFFICIENTS = np.poly([3 + 1j, 1 - 2j, -4])
POLYNOMIAL = dyadic(COEFFICIENTS[::-1])
GENERATORS = {2: np.array([[1], [2j], [1]]), 1: np.array([[3], [0], [1 + 1j]])}
POINT = 3 + 1j + 2.0**-8 * (1 + 2j)


def at(coefficients):
    return sum(c * np.linalg.matrix_power(M, k) for k, c in enumerate(coefficients[::-1]))


def terms_by_hand():
    ends = np.hstack([at(COEFFICIENTS) @ GENERATORS[2], GENERATORS[1]])
    return [at(COEFFICIENTS[:k]) @ ends for k in (1, 2, 3)]


def test_the_expansion_needs_generators():
    terms = jordan.expansion(dyadic(M), POLYNOMIAL, {size: dyadic(U) for size, U in GENERATORS.items()})
    assert all((exact(found) == exact(G)).all() for found, G in zip(terms, terms_by_hand(), strict=True))
    assert jordan.expansion(dyadic(M), POLYNOMIAL, {1: dyadic(GENERATORS[2])}) is None


def test_a_root_is_near(roundings):
    value, slope = (norm([np.polyval(f, POINT)]) for f in (COEFFICIENTS, np.polyder(COEFFICIENTS)))
    for check in roundings():
        check.above(jordan.root_radius(POLYNOMIAL, dyadic(POINT)), 3 * value / slope)
        assert not jordan.is_within(dyadic(4 + 6j), arb(1), (F(1), F(2)), F(6))
        assert jordan.is_within(dyadic(4 + 6j), arb(1), (F(1), F(2)), F(61, 10))


def test_the_radius_of_an_eigenspace(roundings):
    G2, G1, G0 = terms = terms_by_hand()
    V, epsilon = (G2 * POINT + G1) * POINT + G0, F(1, 2**9)
    C = np.round(np.linalg.inv(V[[0, 2]]) * 2**16) / 2**16
    E = np.array([[1, 0], [1 / 64, 0], [0, 1]])
    slope = 2 * (norm([POINT]) + epsilon) * norm(G2) + norm(G1)
    by_hand = norm(exact(E) - exact(V) @ exact(C)) + epsilon * slope * norm(C)

    def prove(stretch, radius=float(epsilon)):
        vectors, combination = dyadic(stretch * E), dyadic(stretch * C)
        return jordan.prove_eigenspace(
            list(map(dyadic, terms)), dyadic(POINT), arb(radius), vectors, combination, [0, 2]
        )

    for check in roundings():
        check.above(prove(1).radius, by_hand)
    assert prove(0) is None and prove(1, 1) is None


def test_overlaps_that_rounding_would_hide():
    """The centres round to neighbouring doubles, or to neighbouring subnormal ones."""
    tiny = F(1, 2**200)
    for middle in (-(1 + F(1, 2**53)), F(1, 2**1073)):
        close = [disc(middle + side * middle * tiny, abs(middle) * tiny) for side in (-1, 1)]
        assert any_overlap([*close, disc(2j, 0)])
