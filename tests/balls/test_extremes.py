"""Balls at the edges: beyond the range of doubles, nearly singular, and very badly scaled."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import certeig
from certeig import NotCertified, ball, prove

from .members import MP, Ball, assert_checks, exact, gaussian, holds, number
from .test_discs import assert_holds_for
from .test_norms import has_digits


def rounds(A, *statement, **options):
    """The theorem or the refusal, and how many precisions were tried."""
    stages = []
    try:
        found = prove(A, *statement, progress=lambda stage, _: stages.append(stage), **options)
    except NotCertified as failure:
        found = failure
    return found, sum("bits" in stage for stage in stages)


@pytest.mark.parametrize("size", ["1e-400", "1e307", "1e400"])
@pytest.mark.parametrize("mid", [np.zeros((2, 2)), [["1e-400", 1], [0, 3]]])
def test_radii_that_no_double_holds(mid, size):
    for A in ball(mid, size), ball(mid, norm=size):
        spectrum = certeig.eig(A)
        assert_checks(spectrum, A)
        assert sum(disc.multiplicity for disc in spectrum.discs) == 2
        assert all(disc.radius >= Fraction(size) for disc in spectrum.discs)


def test_zero_over_an_uncertain_b():
    A, B = np.zeros((3, 3)), ball(np.eye(3), 0.01)
    spectrum = certeig.eig(A, B=B)
    assert_checks(spectrum, A, B)
    assert [disc.multiplicity for disc in spectrum.discs] == [3] and spectrum.discs[0].value.contains(0)


@pytest.mark.parametrize("seed", range(4))
def test_signs_that_doubles_barely_resolve(seed):
    """The basis of one sign has fewer columns than rows, and only exact products can prove it."""
    Q = np.linalg.qr(gaussian(seed, 4))[0]
    A = Q * [1, 1e-14, -1, -1e-14] @ Q.T
    theorem = prove(A + A.T, "inertia")
    assert theorem.value == (2, 2, 0) and assert_checks(theorem, A + A.T) == ["statement"]


@pytest.mark.parametrize(
    ("kind", "span", "size"), [("similar", 8, 1e-13), ("similar", 16, 1e-7), ("rows", 16, 1e-13)]
)
def test_discs_are_tight_however_bad_the_scaling(kind, span, size):
    scales = np.logspace(0, span, 5)
    mid = gaussian(7, 5) * scales[:, None] / (scales if kind == "similar" else 1)
    A = Ball(mid, size * np.abs(mid))
    spectrum = certeig.eig(A.given)
    assert_checks(spectrum, A.given)
    values, X = MP.eig(exact(mid))
    widths = (X**-1).apply(abs) * exact(A.radii) * X.apply(abs)
    assert len(spectrum.discs) == 5
    for disc in spectrum.discs:
        j = min(range(5), key=lambda j: abs(values[j] - MP.mpc(number(disc.re), number(disc.im))))
        assert widths[j, j] < number(disc.radius) < 1.5 * widths[j, j]
    for member in A.members(1):
        assert_holds_for(spectrum, member)


def test_weights_that_shrink_the_largest_entry():
    A = [[0, "1/3"], [0, 0]]
    theorem = prove(A, "norm", 1, weights=[1, 10**60])
    assert_checks(theorem, A)
    assert holds(theorem.value, MP.mpf(10) ** -60 / 3) and has_digits(theorem.value, 15)


def test_precision_is_not_raised_in_vain():
    theorem, count = rounds(ball([[sympy.sqrt(2), 1], [2, 5]], 1e-3), "inverse_norm", 1)
    assert holds(theorem.value, 7 / (5 * MP.sqrt(2) - 2)) and count == 0
    theorem, count = rounds([[1, 0], ["1/3", 1]], "inverse_norm", 1, weights=["1e400", 1])
    assert holds(theorem.value, 1) and count <= 2
    failure, count = rounds([[sympy.pi, 0], [0, 0]], "inverse_norm", 1)
    assert failure.reason == "undecided" and count == 1


@pytest.mark.parametrize("norm", ["0.998", "0.999", "0.9994", "0.9995", "0.99999"])
def test_a_ball_that_nearly_reaches_the_circle(norm):
    found, count = rounds(ball([[2, 0], [0, 3]], norm=norm), "resolvent_norm", 0, 1)
    truth = 1 / (1 - Fraction(norm))
    assert count <= 1
    if truth > 500:
        assert found.reason == "undecided"
    else:
        assert truth < certeig.to_rationals(found)[1] < 2 * truth
