"""The helpers that every bound rests on (K4), and the distances between centres (K9)."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from certeig.arith import balls, bounds
from certeig.certify import distances
from certeig.certify.columns import Doubles

from .by_hand import TWO, column_norms, dyadic, exact, fractions, norm

SLACK = TWO**-12


def test_the_slack_on_doubles():
    for rounded, factor in ((bounds.up, 1 + SLACK), (bounds.down, 1 - SLACK)):
        assert (found := rounded(np.array([3.0]))).dtype == float and found[0] == 3 * factor


def test_the_slack_starts_from_the_end_of_a_ball_and_leaves_no_radius():
    high, low = bounds.up(arb(4, 1)), bounds.down(arb(4, 1))
    assert high.is_exact() and 5 * (1 + SLACK) <= balls.midpoint(high) < 5.01
    assert low.is_exact() and 2.99 < balls.midpoint(low) <= 3 * (1 - SLACK)


@pytest.mark.parametrize("exponent", [-3000, -1074, 3000])
def test_doubles_are_refused_out_of_their_range(exponent):
    with pytest.raises(FloatingPointError):
        bounds.as_doubles(bounds.as_arbs([1.0, 1.5], np.array([0, exponent])))


@pytest.mark.parametrize("exponent", [-3000, -1074, 0, 5, 3000])
@pytest.mark.parametrize("kind", [np.array, bounds.as_arbs])
def test_scaling_is_exact(exponent, kind):
    found = bounds.times_power_of_two(kind([0.0, 1.5]), exponent)
    assert list(map(Fraction, bounds.as_fractions(found))) == [0, 3 * TWO ** (exponent - 1)]
    assert (bounds.as_fractions(found).dtype == float) == (kind is np.array and abs(exponent) < 1000)


@pytest.mark.parametrize("exponent", [-3000, -600, 0, 600, 3000])
def test_a_formula_is_bounded_whatever_its_range(exponent, roundings):
    a, b = bounds.scaled(np.array([0.0, 3.0]), exponent), bounds.power_of_two(exponent)
    for check in roundings():
        check.above(found := bounds.bound(lambda a, b: a * b / 7, a, b), [0, 3 * TWO ** (2 * exponent) / 7])
        assert (found.dtype == float) == (exponent == 0)


def test_one_ball_among_doubles_makes_them_all_balls():
    joined = bounds.concatenated([np.array([0.5]), bounds.as_arbs(1.0, 3000)])
    assert [balls.midpoint(x) for x in joined] == [0.5, 2**3000]


@pytest.mark.parametrize("exponent", [-3000, 0, 3000])
@pytest.mark.parametrize("tiny", [0, 2.0**-900])
@pytest.mark.parametrize("entry", [-3, -3 + 5j])
def test_norms(exponent, tiny, entry, roundings):
    M = np.array([[entry, tiny, 0], [2, -tiny, 1], [tiny, 0, 7]])
    found, size = dyadic(M, exponent), TWO**exponent
    ones, twos, whole = abs(exact(M)).sum(axis=0) * size, column_norms(M) * size, norm(M) * size
    for check in roundings():
        check.above(bounds.column_norms(found, order=1), ones)
        check.above(bounds.lengths(found), twos)
        check.above(bounds.frobenius(found), whole)


def test_norms_of_runs(roundings):
    for check in roundings():
        check.above(bounds.hypot(np.array([3.0, 4, 1, 5, 12]), [0, 2, 3]), [5, 1, 13])
    assert bounds.hypot(np.array([3.0, 4]), [0, 1]).tolist() == [3, 4]


CENTRES = {
    "real": ([-3, 1, 8], [0, 0, 0]),
    "complex": ([3j, 4 + 1j, -8], [0, 0, 0]),
    "doubles overstate the gap": ([-(2.0**60), -(2.0**60), 1], [-129, -3, 0]),
    "doubles hide the gap": ([1j, 1j, 2], [2.0**-900, 0, 0]),
    "squares underflow": ([1.25 * 2.0**-537, 1.25j * 2.0**-537, 1], [0, 0, 0]),
    "equal": ([1, 1, 2], [0, 0, 0]),
}


@pytest.mark.parametrize("name", CENTRES)
@pytest.mark.parametrize("exponent", [-3000, 0, 7, 3000])
@pytest.mark.parametrize("is_dyadic", [False, True])
def test_distances_are_bounded_from_below(name, exponent, is_dyadic, roundings):
    high, low = (np.array([row]) * 1.0 for row in CENTRES[name])
    centres, z = Doubles((high, low), exponent), (exact(high) + exact(low))[0]
    found = distances.Distances(centres.exact() if is_dyadic else centres)
    true = abs(z[[2, 0], None] - z) * TWO ** (exponent - found.unit)
    true[0, 2] = true[1, 0] = 1
    for check in roundings():
        check.below(found.below(np.array([2, 0])), true)


def test_chunks_hold_each_block_once(monkeypatch):
    monkeypatch.setattr(distances, "_CHUNK", 10)
    found = distances.Distances(dyadic([1, 2, 3, 4, 5]))
    assert np.concatenate(list(found.chunks())).tolist() == [0, 1, 2, 3, 4]
    assert fractions(list(found.chunks(np.array([4, 1])))).tolist() == [4, 1]
