"""The errors in a `validation` claim: Lemmas V1 to V4."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.linalg import norm

from certeig.checker import check, validation_angles
from certeig.checker import validation as validation_module

from .cases import (
    assert_read_strictly,
    assert_roundings_are_safe,
    assert_told_apart,
    at_least,
    at_most,
    greatest,
    least,
    spoilt,
    twins,
)
from .spectra import block, diagonal, disc, quotient, rough, spectrum
from .validations import ANY, Truth, around, validation
from .writing import TINY, Ball, column, edited, noise, point, spelt

PAIR, EVIDENCE = "claims.1.pairs.0.", "witnesses.1.pairs.0."
ROUGH = Truth(rough())
X = ROUGH.base["claims"][0]["vectors"]


def both_ends(name, draft, path, ends):
    return {
        f"{name}, from below": greatest(draft, f"{PAIR}{path}.0", ends[0]),
        f"{name}, from above": least(draft, f"{PAIR}{path}.1", ends[1]),
    }


def thirds(seed, denominator, radius):
    return Ball(
        [[Fraction(x) / denominator for x in row] for row in (np.eye(2) + noise(seed, 1 / 4, 2)).real], radius
    )


def residuals(name, A, B=None):
    """V2, with a denominator of its own in each of A, B and the parts of the value."""
    operator = quotient(A, B, grid=-20) if B else {"grid": -20}
    base = spectrum(A, [disc(0, 99, 2)], [block(0, 99, np.zeros((2, 2)))], B=B, operator=operator)
    re, im, w = Fraction(6, 7), Fraction(-9, 11), 3 * noise(3, 1, 2, 1)
    draft, z = validation(base, 0, w, re=re, im=im, backward_error=ANY), complex(re, im)
    a, b = A.mid.astype(float), B.mid.astype(float) if B else np.eye(2)
    spread_a, spread_b = (norm(M.re_radius.astype(float)) if M else 0 for M in (A, B))
    residual = around(norm(a @ w - z * b @ w) / norm(w), spread_a + abs(z) * spread_b)
    size = around(norm(a), spread_a) + (abs(z) * around(norm(b), spread_b) if B else 0)
    return both_ends(f"residual of {name}", draft, "residual", residual) | both_ends(
        f"backward error of {name}", draft, "backward_error", residual / size[::-1]
    )


def line():
    w = (2 + 1j) * X[:, 2:3] + noise(1, 1, 4, 1)
    draft = validation(ROUGH.base, 3, w, angles=[([1], {})])
    return both_ends("angle to a line", draft, "angles.0.angle", ROUGH.angle_to_line(1, w))


def subspace():
    basis, w = X[:, [3, 0, 1]], 2 * noise(2, 1, 4, 1)
    c = np.linalg.pinv(basis) @ w + noise(3, 1 / 128, 3, 1)
    draft = validation(ROUGH.base, 3, w, angles=[([2, 0], {"coefficients": c})])
    return both_ends("angle to a subspace", draft, "angles.0.angle", ROUGH.angle_to_subspace([2, 0], w, c))


def exact(z, w, eigenvalue, angles=(), disc=0, base=None):
    return validation(base or TWO, z, w, disc, angles, {"eigenvalue": point(eigenvalue)}, value_error=[0, 0])


def near(*values, z=0, high=99):
    """These exact eigenvalues, whose discs of S3 have the radius 1/4 or more."""
    n = len(values)
    kernels = [{"disc": j, "power": 1, "basis": np.eye(n, 1, -j), "pivots": [j]} for j in range(n)]
    blocks = [block(value + 1 / 4, 1) for value in values]
    base = spectrum(np.diag(values), [disc(v, 0, vector_radius=9) for v in values], blocks, kernels=kernels)
    return validation(base, z, value_error=[0, high])


def scalar(A, z):
    return validation(spectrum(A, [disc(0, 9)], [block(0, 9)]), z, column(1), backward_error=ANY)


TWO, FIRST = diagonal(disc(1 + 2j, 1 / 4), disc(5, 1 / 4)), column(1, 0)
EXACT = exact(1 + 2j, FIRST, 1 + 2j)
NO_ANGLE = {PAIR + "angles.0.angle": [0, 0]}
PLANE = {"coefficients": column(0, 0)}
THREE = diagonal(disc(1, 1 / 4), disc(3, 1 / 4), disc(5, 1 / 4))
SECOND_PAIR = validation(TWO, 5, column(0, 1), 1, index=1, residual=[0, 0])
TWO_PAIRS = edited(
    SECOND_PAIR,
    {
        "claims.1.vectors": np.eye(2),
        "claims.1.pairs": [EXACT["claims"][1]["pairs"][0], SECOND_PAIR["claims"][1]["pairs"][0]],
        "witnesses.1.pairs": [{"angles": [], "eigenvalue": point(1 + 2j)}, {"angles": []}],
    },
)
SCALAR_PENCIL = spectrum([[2]], [disc(2, 1)], [block(2)], B=[[1]], operator=quotient([[2]], [[1]]))
BOUNDS = both_ends("value", validation(ROUGH.base, 2.5 + 2j, disc=1), "value_error", ROUGH.gap(1, 2.5 + 2j))
BOUNDS |= residuals("a pencil", thirds(1, 3, 1 / 64), thirds(2, 5, 1 / 256)) | line() | subspace()
CASES = BOUNDS | residuals("a matrix", thirds(1, 3, 1 / 64))
CASES |= {
    "the nearest disc is another": greatest(
        validation(ROUGH.base, 1 + 1j, disc=2), PAIR + "value_error.0", ROUGH.gap(0, 1 + 1j)[0]
    ),
    **{
        f"the nearest eigenvalue is {step} away": at_most(
            near(40, 9 + 7j + step, z=9 + 7j), PAIR + "value_error.0", 5
        )
        for step in (5, -5, 5j, -5j, 3 + 4j)
    },
    "the nearest eigenvalue is just too near": twins(
        *(edited(near(40, 14), {PAIR + "re": z, PAIR + "value_error.0": 5}) for z in (9, 9 + TINY))
    ),
    "the residual of a second pair": spoilt(TWO_PAIRS, {"claims.1.pairs.1.re": 4}),
    "no backward error for a ball round the eigenvalue": twins(
        *(edited(scalar(Ball([[1]], r), 1), {PAIR + "backward_error": [0, 0]}) for r in (0, 1 / 4))
    ),
    "an exact eigenvalue, from above": at_least(near(3 + 4j), PAIR + "value_error.1", 5),
    "a value inside a disc": at_most(validation(ROUGH.base, 0.5 + 0.25j), PAIR + "value_error.0", 0),
    "a negative bound": spoilt(EXACT, {PAIR + "value_error.0": -1}),
    "an exact pair has an error": spoilt(EXACT, {PAIR + "value_error": [TINY, 1]}),
    "an exact vector with another value": twins(EXACT, exact(1.125 + 2j, FIRST, 1 + 2j)),
    "an exact pair in another disc": spoilt(EXACT, {PAIR + "disc": 1}),
    "an eigenvalue that is none": twins(EXACT, exact(1.125 + 2j, FIRST, 1.125 + 2j)),
    "an eigenvalue of the midpoint": spoilt(EXACT, {"matrix.A": Ball(np.diag([1 + 2j, 5]), TINY**2)}),
    "an eigenvalue of B's midpoint": spoilt(
        exact(2, column(1), 2, base=SCALAR_PENCIL), {"matrix.B": Ball([[1]], TINY)}
    ),
    "an exact vector at right angles": twins(
        *(
            edited(exact(1, column(1, 0, 0), 1, [angle], base=THREE), NO_ANGLE)
            for angle in (([0, 1], {}), ([1], {}))
        )
    ),
    "no angle to the whole space": twins(
        *(edited(validation(TWO, 1, column(1, 1), angles=[(j, {})]), NO_ANGLE) for j in ([0, 1], [0]))
    ),
    "one disc twice": twins(
        *(edited(validation(TWO, 1, column(1, 1), angles=[(j, {})]), NO_ANGLE) for j in ([1, 0], [0, 0]))
    ),
    "a plane taken for a line": twins(
        *(
            edited(validation(THREE, 1, column(0, 0, 1), angles=[(j, {})]), {PAIR + "angles.0.angle.0": 1})
            for j in ([1], [1, 2])
        )
    ),
    "an angle of 0": at_most(validation(TWO, 1, FIRST, angles=[([0], {})]), PAIR + "angles.0.angle.0", 0),
    "a right angle": least(
        validation(TWO, 1, FIRST, angles=[([1], {})]), PAIR + "angles.0.angle.1", np.pi / 2
    ),
    "an angle to no disc": twins(
        EXACT, validation(TWO, 1, FIRST, angles=[([], {"coefficients": np.zeros((0, 1))})])
    ),
    "an angle before the first disc": twins(EXACT, validation(TWO, 1, FIRST, angles=[([-1, 1], {})])),
    "an angle after the last disc": twins(EXACT, validation(TWO, 1, FIRST, angles=[([0, 2], {})])),
    "a value before the first disc": spoilt(validation(TWO, 1), {PAIR + "disc": -1}),
    "a value after the last disc": spoilt(validation(TWO, 1), {PAIR + "disc": 2}),
    "a backward error that may be infinite": twins(scalar(Ball([[1]], 1 / 2), 2), scalar(Ball([[1]], 1), 2)),
    "a backward error of 0/0": spoilt(scalar([[0]], 0), {PAIR + "backward_error.0": TINY}),
    "a zero vector": twins(EXACT, validation(TWO, 1, 0 * FIRST)),
    "a scale of 0": spoilt(EXACT, {PAIR + "scale": 0.0}),
    "a negative index": spoilt(EXACT, {PAIR + "index": -1}),
    "an index twice": spoilt(TWO_PAIRS, {"claims.1.pairs.1.index": 0}),
    "no pairs": spoilt(validation(TWO, 1), {"claims.1.pairs": [], "witnesses.1.pairs": []}),
    "vectors without a pair": spoilt(validation(TWO, 1), {"claims.1.vectors": FIRST}),
    "steps without a verdict": spoilt(EXACT, {EVIDENCE + "newton": {}}),
    "no spectrum": spoilt(EXACT, {"claims.0": ..., "witnesses.0": ...}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


@pytest.mark.parametrize("name", [name for name in BOUNDS if not name.startswith("residual")])
def test_roundings(name):
    assert_roundings_are_safe(BOUNDS[name], validation_module, validation_angles)


FORMATS = {
    "value": validation(TWO, 1),
    "exact": exact(1 + 2j, FIRST, 1 + 2j, [([0], {})]),
    "line": validation(TWO, 1, FIRST, angles=[([0], {})]),
    "subspace": validation(THREE, 1, column(1, 0, 0), angles=[([1, 2], PLANE)]),
}


@pytest.mark.parametrize("name", FORMATS)
def test_format(name):
    assert_read_strictly(FORMATS[name])


def test_a_value_alone_may_stand_among_pairs():
    alone = validation(TWO, 5, index=1)["claims"][1]["pairs"][0]
    assert check(
        spelt(
            edited(
                TWO_PAIRS, {"claims.1.pairs.1": alone, "witnesses.1.pairs.1": {}, "claims.1.vectors": FIRST}
            )
        )
    )


@pytest.mark.parametrize("sine", [Fraction(1, 2**21), Fraction(1, 3 * 2**30)])
def test_a_tiny_angle_exceeds_its_sine(sine):
    """x + x³/6 < arcsin x < x + x³."""
    angle = validation_angles.arcsine(validation_angles.Interval(sine, sine))
    assert (
        angle.low <= sine + sine**3 / 6 and sine + sine**3 / 5 <= angle.high <= sine + sine**3 + sine / 2**60
    )
