"""Digits that count from the norm of the matrix."""

from fractions import Fraction
from itertools import combinations

import mpmath as mp
import numpy as np
import pytest
import sympy
from flint import arb

import certeig
from tests import oracles
from tests.matrices import gaussian, planted

MATRICES = {
    "hilbert": sympy.Matrix(7, 7, lambda i, j: sympy.Rational(1, i + j + 1)),
    "graded": sympy.diag(1, sympy.Rational(1, 10**20), sympy.Rational(1, 10**40)),
    "jordan": sympy.Matrix(planted([(1, 3), (0, 2)])[0]),
    "complex": sympy.Matrix([[1, 2, sympy.I], [3, 4, 5], [-sympy.I, 0, 1]]) * 10**30,
}


def normwise(A, digits=15, **options):
    return certeig.eig(A, digits, accuracy="normwise", **options)


@pytest.mark.parametrize("digits", [3, 10, 30])
@pytest.mark.parametrize("name", MATRICES)
def test_discs_are_small_disjoint_and_true(name, digits):
    A, spectrum = MATRICES[name], normwise(MATRICES[name], digits)
    assert spectrum.digits == digits and certeig.check(spectrum.certificate)
    norm, printed = np.linalg.norm(np.array(A, complex), 2), spectrum.to_dict()["eigenvalues"]
    circles = [[Fraction(disc[key]) for key in ("re", "im", "radius")] for disc in printed]
    assert all(radius <= 10.0**-digits * norm for *_, radius in circles)
    for (x, y, r), (u, v, s) in combinations(circles, 2):
        assert (x - u) ** 2 + (y - v) ** 2 > (r + s) ** 2
    with mp.workdps(200):
        for disc, circle in zip(printed, circles, strict=True):
            x, y, radius = map(oracles.to_mpmath, circle)
            inside = [k for z, k in oracles.eigenvalues(A) if abs(z - x - 1j * y) <= radius.real]
            assert sum(inside) == disc["multiplicity"]


def test_questions_go_deeper_than_the_clusters():
    spectrum = normwise(np.diag([1, 1e-40, -1e-50, 0]), 10)
    assert [disc.multiplicity for disc in spectrum.discs] == [3, 1]
    assert spectrum.inertia() == (2, 1, 1)


def test_exact_algebra_runs_only_on_request():
    kinds = [normwise(np.ones((3, 3)), exact=exact).discs[0].kind for exact in (None, True)]
    assert kinds == ["cluster", "multiple"]


def test_a_batch_passes_the_accuracy_on():
    graded, plain = certeig.eig_many([np.diag([1, 1e-40, 1e-50]), gaussian(3)], accuracy="normwise")
    assert (len(graded.discs), len(plain.pairs)) == (2, 3)


def test_a_moved_disc_takes_in_no_eigenvalue_of_its_neighbour():
    values = [2**49, 2, 8, *range(-7, -200, -7)]
    spectrum = normwise(np.diag(values), 10)
    for disc in spectrum.discs:
        assert sum(abs(value - disc.re) <= disc.radius for value in values) == disc.multiplicity
    assert certeig.check(spectrum.certificate)


@pytest.mark.parametrize("entry, norm", [(0, 0), (arb(0, 1e-30), 3e-30)])
def test_no_digits_are_claimed_of_a_norm_that_may_be_zero(entry, norm):
    (disc,) = normwise([[entry] * 2] * 2).discs
    assert disc.digits == 0 or disc.radius <= 10.0**-disc.digits * norm


def test_a_narrow_block_with_a_skew_basis_is_still_split():
    values = [Fraction(1, 10**power) for power in (7, 15, 22, 40, 60)]
    A, S = (
        sympy.diag(*values) + sympy.Matrix(np.eye(5, k=1, dtype=int)),
        sympy.Matrix(planted([(0, 5)], 2)[1]),
    )
    spectrum = normwise(S * A * S.inv(), limits=certeig.Limits(max_digits=100))
    assert spectrum.digits == 15 and certeig.check(spectrum.certificate)
    for disc in spectrum.discs:
        assert sum(abs(value - disc.re) <= disc.radius for value in values) == disc.multiplicity


@pytest.mark.parametrize("B", [None, [[3]]])
@pytest.mark.parametrize("entry", ["1", "0.999", "64/127", "127/64", "1e-400", "1.0001e30", 2.0**-1074, 0.75])
def test_the_estimate_of_the_norm_is_a_lower_bound(entry, B):
    subject = normwise([[entry]], B=B)._proof.subject
    largest = Fraction(entry) / (1 if B is None else 2 * B[0][0])
    assert largest / 16 <= Fraction(2) ** subject.least_norm <= largest
