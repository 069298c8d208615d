"""The checker's arithmetic against fractions, sympy and mpmath, at ordinary and extreme scales."""

import math
import random
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from certeig.checker import polynomial, product, rounding
from certeig.checker.blocks import read_shape
from certeig.checker.geometry import Disc, Gaps, overlapping_pair
from certeig.checker.limits import Limits, Meter, Rejected
from certeig.checker.matrix import InputMatrix
from certeig.checker.node import Node
from tests import oracles
from tests.checker.test_by_hand import dyadic, matrix

SLACK = 1 + Fraction(1, 2**25)
seeds = st.integers(0, 2**32).map(random.Random)
fractions = st.builds(lambda x, e: x * Fraction(2) ** e, st.fractions(), st.integers(-3000, 3000))


def node(value):
    return Node(value, "test", Meter(Limits()))


def integers(rng, height, width, bits):
    extremes = [0, 2**bits - 1, 1 - 2**bits]
    return [
        [rng.choice([*extremes, rng.randint(-(2**bits), 2**bits)]) for _ in range(width)]
        for _ in range(height)
    ]


def random_dyadic(rng, height, width, bits=None, exponent=None):
    """The checker's matrix, and sympy's."""
    bits = bits or rng.choice([1, 60, 300])
    parts = [integers(rng, height, width, bits) for _ in range(rng.choice([1, 2]))]
    spelt = dyadic(*parts, exponent=rng.randint(-200, 200) if exponent is None else exponent)
    return node(spelt).dyadic(height, width), oracles.read_matrix(spelt)


def value(M):
    return oracles.read_matrix(dyadic(M.re, M.im, M.exponent))


def squared_norm(exact):
    return Fraction(sum(part**2 for entry in exact for part in entry.as_real_imag()))


@given(fractions, fractions)
def test_rounding_is_directed_and_tight(x, y):
    assert rounding.down(x) <= x <= rounding.up(x)
    assert rounding.up(x) - rounding.down(x) <= abs(x) / 2**60
    for low, square, high in (
        (rounding.sqrt_down(abs(x)), abs(x), rounding.sqrt_up(abs(x))),
        (rounding.hypot_down(x, y), x * x + y * y, rounding.hypot_up(x, y)),
    ):
        assert low**2 <= square <= high**2 <= low**2 * SLACK


@pytest.mark.parametrize(
    ("x", "text"), [(0, "0"), (100, "100"), (Fraction(-1, 3), "-0.333"), (Fraction(2, 10**9999), "2e-9999")]
)
def test_numbers_are_shown_at_any_scale(x, text):
    assert rounding.shown(Fraction(x)) == text


@pytest.mark.parametrize("bits", [(1, 1), (7, 6), (8, 8), (53, 100), (256, 3000), (3000, 5), (900, 900)])
@pytest.mark.parametrize("shape", [(1, 1, 1), (4, 1, 4), (5, 7, 4), (6, 8, 1)])
def test_the_integer_product_is_exact(bits, shape):
    rng, (m, k, n) = random.Random(1), shape
    largest = [[2 ** bits[0] - 1] * k] * m, [[(-1) ** j * (2 ** bits[1] - 1) for j in range(n)]] * k
    for a, b in (largest, (integers(rng, m, k, bits[0]), integers(rng, k, n, bits[1]))):
        assert product.multiply(a, b) == (sympy.Matrix(a) * sympy.Matrix(b)).tolist()


@given(seeds)
def test_dyadic_operations_are_exact(rng):
    (A, a), (B, b), (C, c) = random_dyadic(rng, 3, 3), random_dyadic(rng, 3, 2), random_dyadic(rng, 3, 2)
    re, im = Fraction(rng.randint(-9, 9), 8), Fraction(rng.randint(-1, 1), 2**70)
    z = re + sympy.I * im
    for found, expected in (
        (A @ B, a * b),
        (B + C, b + c),
        (B - C, b - c),
        (B.times(re, im), b * z),
        (A.plus_diagonal(re, im), a + z * sympy.eye(3)),
        (B.adjoint(), b.H),
        (A.rows(slice(2)).columns(slice(1, 3)).trimmed(), a[:2, 1:]),
    ):
        assert (value(found) - expected).expand().is_zero_matrix


@pytest.mark.parametrize("seed", range(12))
def test_products_with_zero_blocks_are_exact(seed):
    rng = np.random.default_rng(seed)
    groups = [rng.integers(0, 1 + seed, size) for size in (35, 40, 9)]

    def factor(rows, columns, is_complex):
        keep = (rows[:, None] == columns) & (
            rng.random((2, len(rows), len(columns))) < rng.choice([0.05, 0.5])
        )
        re, im = rng.integers(-99, 99, keep.shape) * keep
        return re + 1j * im * is_complex

    a, b = factor(*groups[:2], seed % 2), factor(*groups[1:], seed % 3 > 0)
    A, B = (
        node(dyadic(*(p.astype(int).tolist() for p in (m.real, m.imag)))).dyadic(*m.shape) for m in (a, b)
    )
    found = A @ B
    assert (np.array(found.re) + 1j * np.array(found.imaginary_rows()) == a @ b).all()


@given(seeds)
def test_norms_are_bounds_and_tight(rng):
    A, a = random_dyadic(rng, 3, 2)
    assert A.frobenius_down() ** 2 <= squared_norm(a) <= A.frobenius_up() ** 2 <= squared_norm(a) * SLACK
    for bound, entry in zip(value(A.moduli_up()), a, strict=True):
        assert squared_norm([entry]) <= bound**2 <= squared_norm([entry]) * SLACK
    with mp.workdps(60):
        M = oracles.mpmath_matrix(a)
        formula = min(mp.mnorm(M, "f"), mp.sqrt(mp.mnorm(M, 1) * mp.mnorm(M, "inf")))
        assert_tight(A.operator_norm_up(), formula)


def assert_tight(bound, formula):
    assert formula * (1 - 1000 * mp.eps) <= oracles.to_mpmath(bound).real <= formula * (1 + mp.mpf(2) ** -25)


@given(st.lists(fractions, min_size=3, max_size=3), st.integers(-3000, 3000))
def test_input_is_rounded_as_documented(numbers, grid):
    x, y, radius = numbers[0], numbers[1], abs(numbers[2])
    unit = Fraction(2) ** grid
    rows = [[x, 0], [unit / 2, -unit / 2]]
    A = InputMatrix(node(matrix(rows, im=[[y, y], [0, 0]], im_radius=[[radius, unit], [0, 0]])))
    nearest = [unit * math.floor(z / unit + Fraction(1, 2)) for z in (x, y)]
    assert [A.rounded(grid).entry(i, j) for i, j in ((0, 0), (1, 0), (1, 1))] == [
        tuple(nearest),
        (unit, 0),
        (0, 0),
    ]
    assert radius <= A.radii(grid).entry(0, 0)[0] < radius + unit
    cleared, d = A.cleared()
    assert d == math.lcm(x.denominator, y.denominator, (unit / 2).denominator)
    assert cleared.entry(0, 0) == (d * x, d * y)


@given(seeds, st.integers(1, 7))
def test_the_characteristic_polynomial_and_its_radical(rng, n):
    A, a = random_dyadic(rng, n, n, bits=rng.choice([1, 40]), exponent=0)
    z = sympy.Symbol("z")
    chi = sympy.Poly(a.charpoly(z).as_expr().expand(), z, domain=sympy.ZZ_I)

    def pairs(p):
        return [tuple(map(int, c.as_real_imag())) for c in reversed(p.all_coeffs())]

    assert polynomial.characteristic(A) == pairs(chi)
    assert polynomial.divides_product_with_derivative(pairs(chi**2), pairs(chi * (z + 3)), A.meter)
    assert not polynomial.divides_product_with_derivative(pairs(chi**2), pairs(chi + 1), A.meter)


@pytest.mark.parametrize("scale", [1, Fraction(1, 10**400), 10**400], ids=["1", "tiny", "huge"])
def test_touching_discs_overlap_and_nearer_than_any_grid_do_not(scale):
    def discs(radius):
        return [Disc(*(Fraction(x) * scale for x in d)) for d in ((9, 9, 0), (0, 0, 2), (3, 4, radius))]

    assert overlapping_pair(discs(3), Meter(Limits())) == (1, 2)
    assert overlapping_pair(discs(3 - Fraction(1, 10**200)), Meter(Limits())) is None


@given(seeds)
def test_sums_over_gaps_are_tight_at_every_scale(rng):
    scale, near = Fraction(10) ** rng.choice([0, 400, -400]), Fraction(1, 10**100)
    points = [(0, 0), (near, near), (1, 0), (1, near), (rng.randint(2, 10**50), Fraction(1, 3))]
    reaches = [Disc(x * scale, y * scale, scale * near / rng.choice([3, 10**900])) for x, y in points]
    rhos = [disc.radius * rng.choice([0, Fraction(1, 2)]) for disc in reaches]
    weights = [Fraction(10) ** rng.choice([0, 3, -10000, 400]) for _ in points]
    gaps = Gaps(reaches, rhos, [weights], Meter(Limits()))
    with mp.workdps(200):
        centres = [oracles.to_mpmath(disc.re + sympy.I * disc.im) for disc in reaches]
        for j, own in enumerate(reaches):
            others = [k for k in range(len(points)) if k != j]
            gamma = {
                k: abs(centres[k] - centres[j]) - oracles.to_mpmath(rhos[k] + own.radius).real for k in others
            }
            total, inverse_gap = gaps.sums(j)
            assert_tight(total, sum(oracles.to_mpmath(weights[k]).real / gamma[k] for k in others))
            assert_tight(inverse_gap, 1 / min(gamma.values()))


@pytest.mark.parametrize("exponent", [-400, -3000, 3000])
@pytest.mark.parametrize("k", [2, 6])
def test_the_fitted_norm_of_a_nearly_nilpotent_block_is_tight(exponent, k):
    rng = random.Random(k)
    noise = integers(rng, k, k, 100)
    rows = [[noise[i][j] + (rng.getrandbits(400) if j > i else 0) for j in range(k)] for i in range(k)]
    spelt = dyadic(rows, integers(rng, k, k, 100), exponent)

    def shape(rho):
        fields = {"re": "0", "im": "0", "reach": "1", "offset": spelt, "powers": k}
        return read_shape(node(fields | {"rho": f"{rho.man:x}p{rho.exp}"}), slice(0, k))

    with mp.workdps(300):
        N = oracles.mpmath_matrix(oracles.read_matrix(spelt))
        powers = [N**p for p in range(k + 1)]
        norms = [min(mp.mnorm(M, "f"), mp.sqrt(mp.mnorm(M, 1) * mp.mnorm(M, "inf"))) for M in powers]
        rho = mp.root(norms[k] * (1 + mp.mpf(2) ** -25), k)
        assert_tight(shape(rho).kappa, max(norms[p] / rho**p for p in range(k)))
        with pytest.raises(Rejected, match="rho"):
            shape(mp.root(norms[k] * (1 - mp.mpf(2) ** -200), k))
