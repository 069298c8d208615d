"""The verdicts of a `validation` claim: Theorems V7 to V10."""

from fractions import Fraction

import numpy as np
import pytest

from certeig.checker import validation_newton

from .cases import (
    assert_read_strictly,
    assert_roundings_are_safe,
    assert_told_apart,
    edge,
    greatest,
    spoilt,
    twins,
)
from .spectra import block, bordered, diagonal, disc, proved, spectrum
from .validations import Truth, validation
from .writing import TINY, Ball, column, edited, noise, point

MU, PAIR, NEWTON = "claims.0.discs.0.mu", "claims.1.pairs.0.", "witnesses.1.pairs.0.newton"
X, Z = np.eye(2) + noise(1, 1 / 8, 2), 1 + 0.5j


def truth(size, lengths=(1.5, 1)):
    V = X * lengths
    A = Ball(V @ np.diag([Z, -1]) @ np.linalg.inv(V), size)
    return Truth(
        proved(A, [block(Z, 1 / 16), block(-1, 1 / 16)], V, np.linalg.inv(V), operator={"grid": -40})
    )


ROUGH, FINE, LOPSIDED = truth(2.0**-9), truth(2.0**-16), truth(2.0**-16, (8, 1))


def given(known, value_error, vector_error, sizes=(), mu=None):
    z, w = Z + value_error * (0.6 + 0.8j), 0.75 * (X[:, :1] + vector_error * X[:, 1:])
    start = z + 2.0**-16 * (1 - 2j)
    evidence = (
        {"newton": {"start": point(start), "steps": known.newton_steps(start, w, sizes)}} if sizes else {}
    )
    draft = validation(known.base, z, w, evidence=evidence, certified=0)
    return edited(draft, {MU: mu}) if mu else draft


def is_certified(known):
    """V10."""

    def holds(draft):
        distances, mu = known.iterates(draft), draft["claims"][0]["discs"][0]["mu"]
        first, k, (value, angle) = np.hypot(*distances[0])[0], len(distances) - 1, distances[-1]
        contracts = all(np.hypot(*d)[1] <= 2 ** (1 - 2**i) * first for i, d in enumerate(distances[1:], 1))
        return contracts and 3 * max(
            mu * value[1], min(1 + mu, known.projector_norm(0)) * angle[1]
        ) <= 2 ** -(2**k)

    return holds


def largest_mu(sizes):
    draft = given(FINE, 1 / 16, 1 / 16, sizes)
    return greatest(draft, MU, 2 ** -(2 ** len(sizes)) / 3 / FINE.iterates(draft)[-1][0][1])


def first_eigenpair(A, newton=None):
    """The given pair is (0, e₁), and the discs say so of the matrix."""
    discs = [disc(0, 2.0**-100, kind="simple", mu=4), disc(1, 1 / 4)][: len(A)]
    base = spectrum(A, discs, [block(0), block(1)][: len(A)])
    return validation(base, 0, np.eye(len(A), 1), evidence=newton and {"newton": newton}, certified=0)


def exact_steps(count):
    """A given value off by 1/8, which one exact step corrects."""
    draft = edited(first_eigenpair(np.diag([0, 1])), {PAIR + "re": 1 / 8})
    steps = Truth(draft).newton_steps(1 / 8, column(1, 0), [0] * count, 1)
    return edited(draft, {NEWTON: {"start": point(1 / 8), "steps": steps}})


def g_of_1():
    """ZM = I and ‖Z‖ = 2. The operator errs by 3/16, and the start by 5/16."""
    base = diagonal(disc(0, TINY, kind="simple", mu=4), disc(1, TINY, 2))
    w = column(1, 0, 0)
    newton = {"start": point(0), "steps": Truth(base).newton_steps(0, w, [0], 1)}
    draft = validation(base, 5 / 16, w, evidence={"newton": newton}, certified=0)
    inverse = np.linalg.inv(bordered(np.diag([0, 1, 1]), w))
    return edited(draft, {"witnesses.1.operator.grid": -4, STEP + "inverse": inverse})


STEP, ONE_STEP = NEWTON + ".steps.0.", given(FINE, 1 / 16, 1 / 16, [0])
BOUNDS = {
    "mu, after two steps": largest_mu([2.0**-14] * 2),
    "the projector's norm": edge(lambda e: given(ROUGH, 0, e, mu=16), is_certified(ROUGH), 0, 1),
    "the first step halves": edge(lambda e: given(FINE, 1 / 64, 1 / 64, [e]), is_certified(FINE), 0, 1 / 32),
}
CASES = BOUNDS | {
    "the value": edge(lambda e: given(ROUGH, e, 0), is_certified(ROUGH), 0, 1),
    "1 + mu": edge(lambda e: given(LOPSIDED, 0, e), is_certified(LOPSIDED), 0, 1),
    "mu, after one step": largest_mu([2.0**-12]),
    "the second step": edge(lambda e: given(FINE, 1 / 32, 1 / 32, [0, e]), is_certified(FINE), 0, 1 / 32),
    "an inverse that is none": spoilt(ONE_STEP, {STEP + "inverse": np.zeros((3, 3))}),
    "g of 1": twins(ONE_STEP, g_of_1()),
    "a negative border": twins(
        ONE_STEP,
        edited(
            ONE_STEP,
            {
                NEWTON + ".steps": FINE.newton_steps(
                    Z + (0.6 + 0.8j) / 16, ONE_STEP["claims"][1]["vectors"], [0], -0.75
                )
            },
        ),
    ),
    "a border that is not dyadic": spoilt(ONE_STEP, {STEP + "border": Fraction(3, 4) + TINY / 3}),
    "a start that is not dyadic": spoilt(exact_steps(1), {NEWTON + ".start.re": Fraction(1, 8) + TINY / 3}),
    "an imaginary start that is not dyadic": spoilt(exact_steps(1), {NEWTON + ".start.im": TINY / 3}),
    "an iterate of zero": spoilt(ONE_STEP, {STEP + "solution": column(0, 0, 1)}),
    "a disc that is not simple": spoilt(first_eigenpair(np.diag([0, 1])), {PAIR + "certified": 1}),
    "a disc before the first": spoilt(first_eigenpair(np.diag([0, 1])), {PAIR + "certified": -2}),
    "a disc after the last": spoilt(first_eigenpair(np.diag([0, 1])), {PAIR + "certified": 2}),
    "steps for n = 1": twins(
        first_eigenpair([[0]]), first_eigenpair([[0]], {"start": point(0), "steps": []})
    ),
    "an operator too coarse for the norm": spoilt(
        first_eigenpair(np.diag([0, 1])), {"witnesses.1.operator.grid": 0}
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


@pytest.mark.parametrize("name", BOUNDS)
def test_roundings(name):
    assert_roundings_are_safe(BOUNDS[name], validation_newton)


def test_format():
    assert_read_strictly(exact_steps(1), NEWTON + ".steps")
