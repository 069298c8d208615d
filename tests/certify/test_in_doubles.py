"""A matrix as a sum of doubles (K4 and K8), and columns that are measured against it."""

from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from certeig.arith.matrix import Expansion
from certeig.certify.columns import Doubles
from certeig.certify.in_doubles import InDoubles

from .by_hand import TWO, column_norms, columns, dyadic, exact, fractions, norm, operator

HIGH, RADII = np.array([[0.5, -0.75], [0.125, 0.25]]), np.array([[1, 2], [0, 3]]) / 16


@pytest.mark.parametrize("factor", [8, -8, 8j])
@pytest.mark.parametrize(("low", "radii", "scale"), [(None, None, 3), (HIGH * 2.0**-60, RADII * 256, 6)])
def test_a_matrix_is_scaled_below_one(factor, low, radii, scale):
    high = np.array([[0.125, -0.75], [0.125, 0]]) * factor
    found = InDoubles.of_matrix(given := Expansion(high, low, radii))
    for part, whole in zip((found.high, found.low, found.radii), given, strict=True):
        assert part is None if whole is None else (part * 2**scale == whole).all()
    by_hand = 0 if low is None else TWO ** (-100 - scale) * norm(high)
    assert found.scale == scale and abs(found.rounding - by_hand) <= by_hand * 2**-40


@pytest.mark.parametrize("exponent", [0, 3000])
def test_the_quotient_of_a_pencil(exponent, roundings):
    """The entry 5/4 has the ceiling 0. The thirds do not fit in two doubles."""
    third = dyadic([[1, 2j], [0, 1]], -60).times(dyadic(1 / 3) + dyadic(1 / 3, -54), -200)
    C = dyadic([[1.25, 1], [1j, 0.5]]) + third
    given = operator(HIGH, rounding=2.0**-108, spread=2.0**-10, exponent=exponent)
    for check in roundings():
        found = InDoubles.of_pencil(replace(given, C=C.shifted(exponent)))
        size = TWO ** (exponent - found.scale)
        lost = exact(C.shifted(exponent - found.scale)) - exact(found.high) - exact(found.low)
        assert abs(found.high).max() < 1 and 0 < norm(lost) <= TWO**-46 * norm(found.low) < 2**-100
        check.above(found.rounding, TWO**-108 * size + TWO**-46 * norm(found.low))
        check.above(found.spread, TWO**-10 * size)


def test_an_error_that_underflows_is_not_lost():
    given = operator(HIGH)
    assert (
        InDoubles.of_pencil(replace(given, spread=operator(HIGH, spread=1, exponent=-3000).spread)).spread > 0
    )


@pytest.mark.parametrize("scale", [5, 3000])
def test_the_norm(scale, roundings):
    given = InDoubles(HIGH, HIGH / 64, RADII, scale, 1 / 32, 1 / 8)
    for check in roundings():
        check.above(given.norm(), (norm(HIGH) * 65 / 64 + norm(RADII) + Fraction(5, 32)) * TWO**scale)


X, Y, COUPLING = (
    np.array([[0.75, -0.5], [1, 0.5]]),
    np.array([[1.0, 2], [3, 4]]),
    np.array([[0, 0.5], [0, 0]]),
)


def measure(X=X, Y=Y, r=(1 / 64, 1 / 128), radii=RADII, scale=5, high=HIGH, paired=None):
    """`r` stands for K6's bounds on the residuals."""
    own = columns(np.eye(2), np.eye(2), [0, 0], [0, 0], np.zeros((2, 2)), paired)
    own = replace(own, X=Doubles((X / 2, X / 2)), Y=Doubles((Y,)), values=Doubles((HIGH[:1],)))
    slices = SimpleNamespace(corrected=lambda *_: (np.array(r), np.array(r)))
    return InDoubles(high, None, radii, scale, 1 / 32, 1 / 8).measure(slices, None, own, COUPLING, 60)


@pytest.mark.parametrize(("radii", "scale"), [(RADII, 5), (None, 3000)])
def test_measured_columns(radii, scale, roundings):
    x, size = column_norms(X), TWO**scale
    from_radii = x / 8 + (0 if radii is None else column_norms(radii @ abs(X)))
    for check in roundings():
        found = measure(radii=radii, scale=scale)
        check.above([found.x, found.y], [x, column_norms(Y.T)])
        check.above(found.from_precision, (fractions([1 / 64, 1 / 128]) + x / 32) * size)
        check.above(found.from_radii, from_radii * size)
    assert (found.coupling.to_floats(-scale) == COUPLING).all() and found.unit == scale - 60
    assert (found.values.to_floats(-scale) == HIGH[:1]).all()


@pytest.mark.parametrize(
    "change", [{"r": (0, np.nan)}, {"X": X * [1, 1e200]}, {"Y": Y * [[1], [1e200]]}, {"X": X * [1, 0.7]}]
)
def test_a_bound_that_is_not_finite_or_a_short_column_is_declined(change):
    with np.errstate(over="ignore"):
        assert measure(**change) is None


def test_only_a_real_matrix_has_conjugate_columns():
    assert measure(paired=[True, True]).paired.all()
    with pytest.raises(ValueError, match="real matrix"):
        measure(high=HIGH * 1j, paired=[True, True])
