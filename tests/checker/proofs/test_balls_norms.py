"""The `singular_values` and `norm` claims: B7 and B8 of proofs/balls.md."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.linalg import eigh, inv, norm

from certeig.checker import norms, singular

from .balls import found, majorant, moduli, nested, rough_ball, star
from .cases import (
    assert_read_strictly,
    assert_roundings_are_safe,
    assert_told_apart,
    at_least,
    at_most,
    edge,
    greatest,
    least,
    spoilt,
    twins,
)
from .spectra import block, disc, on_grid, spectrum
from .writing import TINY, Ball, column, document, edited, noise

VALUE, WITNESS, ANY = "claims.0.value.", "witnesses.0.", {"low": 0, "high": 99}
RADIUS, WEIGHTS = 2.0**-8, [Fraction(4, 3), Fraction(5, 7)]


def about(claim, witness, A):
    draft = document(claim, witness, A)
    return edited(draft, {"matrix.kind": "rectangular"}) if len(set(A.mid.shape)) > 1 else draft


def singular_values(A, weights=None):
    """B7: the witness, and the two ends for each singular value."""
    (m, n), w = A.mid.shape, np.array(weights or 1, float)
    u, v = column(1.25, 1.5, 1.125)[:m], column(0.75, 0.625, 0.875)[:n]
    M = u * A.mid.astype(complex) * v.T
    gram = star(M) @ M if n <= m else M @ star(M)
    squares, X = eigh(gram)
    discs = [disc(z, RADIUS, vector_radius=1) for z in squares]
    witness = {
        "left": u,
        "right": v,
        "gram": nested(spectrum(gram, discs, list(map(block, squares)), X, star(X))),
    }
    e = float(A.norm) * u.max() * v.max()
    if moduli(A).any():
        witness |= {"grid": -20, "majorant": majorant(u * moduli(A) * v.T, 0)}
        e += np.sqrt(witness["majorant"]["left"].max() * witness["majorant"]["right"].max())
    rows, columns = w / u[:, 0], 1 / (w * v[:, 0])
    lows = rows.min() * columns.min() * (np.sqrt(squares[::-1] - RADIUS) - e)
    return witness, lows, rows.max() * columns.max() * (np.sqrt(squares[::-1] + RADIUS) + e)


def both_ends(name, draft, path, low, high):
    return {
        f"{name}, from below": greatest(draft, path + "low", low),
        f"{name}, from above": least(draft, path + "high", high),
    }


def values(name, A, k):
    witness, lows, highs = singular_values(A)
    draft = about({"type": "singular_values", "values": [ANY] * len(lows)}, witness, A)
    return both_ends(name, draft, f"claims.0.values.{k}.", lows[k], highs[k])


def norm_claim(A, of, p, witness, weights=None):
    claim = {"type": "norm", "of": of, "p": p, "value": ANY} | ({"weights": weights} if weights else {})
    return about(claim, witness, A)


def two_norm(name, A, of, weights=None):
    witness, lows, highs = singular_values(A, weights)
    ends = (lows[0], highs[0]) if of == "matrix" else (1 / highs[-1], 1 / lows[-1])
    return both_ends(name, norm_claim(A, of, "2", witness, weights), VALUE, *ends)


def row_sums(A, of, p, weights=None, sums=(3, 2)):
    """B8: the claim, its two ends, and |Z|v + e."""
    witness, C, radii = {"grid": -14, "sum_grid": -16}, on_grid(A, -14).C, moduli(A) + 2.0**-14
    C, radii = (C.T, radii.T) if p == "1" else (C, radii)
    v, divisors, stretch = np.ones((C.shape[1], 1)), 1, 1
    if weights:
        v = divisors = witness["scales"] = column(1.25, 0.75) if p == "1" else column(0.75, 1.25)
        ratios = v[:, 0] * np.array(weights, float) ** (-1 if p == "1" else 1)
        stretch = ratios.max() / ratios.min()
    if of == "matrix":
        sizes = np.floor(abs(C) * 2**16) / 2**16
        below, above, errors = sizes @ v, (sizes + 2.0**-16) @ v, radii @ v + float(A.norm) * norm(v)
    else:
        Z, y, S = inv(C) + noise(3, 1 / 64, 2), column(*sums), 3
        witness |= {"inverse": Z, "sums": y} | (
            {"two_norm": S, "singular": singular_values(A)[0]} if A.norm else {}
        )
        below = above = abs(Z) @ v
        errors = (abs(np.eye(2) - Z @ C) + abs(Z) @ radii) @ y
        errors += float(A.norm) * S * norm(Z, axis=1, keepdims=True) * norm(v)
    ends = np.max((below - errors) / divisors) / stretch, np.max((above + errors) / divisors) * stretch
    return norm_claim(A, of, p, witness, weights), ends, above + errors


def by_rows(name, *arguments):
    draft, ends, _ = row_sums(*arguments)
    return both_ends(name, draft, VALUE, *ends)


def scalar(x, centre, radius, **witness):
    """The singular value of a number, whose square is in this disc."""
    gram = spectrum([[x * x]], [disc(centre, radius)], [block(x * x)], **witness)
    return {"left": column(1), "right": column(1), "gram": nested(gram)}


def two(of, witness=None, A=None):
    """The singular value 2 is known to be from 1 to 3."""
    return norm_claim(A or Ball([[2]]), of, "2", witness or scalar(2, 5, 4))


def covered(left, right):
    bounds = {
        "left": column(left),
        "right": column(right),
        "left_weights": column(1),
        "right_weights": column(1),
    }
    return two("matrix", scalar(2, 5, 4) | {"grid": -2, "majorant": bounds}, Ball([[2]], 1 / 4))


def half(y):
    """The inverse of 2 ± 1, with G = 1/2."""
    witness = {"grid": 0, "sum_grid": 0, "inverse": column(1 / 2), "sums": column(y)}
    return norm_claim(Ball([[2]]), "inverse", "inf", witness)


MIDPOINT = np.array([[3, 1], [-1j, 1.5]]) + noise(1, 1 / 4, 2)
SQUARE, TALL = rough_ball(MIDPOINT, 1 / 64), rough_ball(np.vstack([MIDPOINT, noise(2, 1, 1, 2)]), 1 / 64)
WIDE, THIRDS = rough_ball(TALL.mid.T.copy(), 1 / 64), Ball([[Fraction(7, 3), 1], [Fraction(1, 5), 1]])
BOX = Ball(MIDPOINT, SQUARE.re_radius)
INVERSE = row_sums(SQUARE, "inverse", "1", WEIGHTS)[0]
PLAIN = norm_claim(Ball([[1, -2], [0, 1]]), "matrix", "inf", {"grid": -4, "sum_grid": 0})
KERNEL = {"disc": 0, "power": 1, "basis": np.eye(1), "pivots": [0]}
ZERO = two("matrix", scalar(0, 0, 0, kernels=[KERNEL]), Ball([[0]]))
VALUES = about({"type": "singular_values", "values": [ANY]}, scalar(2, 5, 4), Ball([[2]]))
EMPTY = np.zeros((0, 0))
BOUNDS = values("a tall matrix", TALL, 1) | by_rows(
    "the 1-norm of an inverse", SQUARE, "inverse", "1", WEIGHTS
)
CASES = {
    **BOUNDS,
    **values("a wide matrix", WIDE, 0),
    **values("a matrix of fractions", THIRDS, 0),
    **two_norm("the 2-norm", SQUARE, "matrix", WEIGHTS),
    **two_norm("the 2-norm of an inverse", SQUARE, "inverse", WEIGHTS[::-1]),
    **by_rows("the 1-norm of a tall matrix", TALL, "matrix", "1"),
    **by_rows("the ∞-norm", SQUARE, "matrix", "inf", WEIGHTS),
    **by_rows("the ∞-norm of an inverse", BOX, "inverse", "inf"),
    "the sums of an inverse": edge(
        lambda y: row_sums(BOX, "inverse", "inf", None, (3, y))[0],
        lambda d: (
            row_sums(BOX, "inverse", "inf", None, found(d, WITNESS + "sums")[:, 0])[2]
            < found(d, WITNESS + "sums")
        ).all(),
        2,
        0.125,
    ),
    "sums that only equal their bound": twins(half(1 + TINY), half(1)),
    "the 2-norm in a 1-norm": least(INVERSE, WITNESS + "two_norm", 1 / singular_values(SQUARE)[1][-1]),
    "the 2-norm of the inverse of a number": at_least(
        edited(half(9), {"matrix.A": Ball([[2]], norm=1 / 8), WITNESS + "singular": scalar(2, 5, 4)}),
        WITNESS + "two_norm",
        Fraction(8, 7),
    ),
    "a negative 2-norm": spoilt(INVERSE, {WITNESS + "two_norm": -3}),
    "a 2-norm that is not needed": spoilt(half(2), {WITNESS + "two_norm": 3}),
    "a witness for an inverse that is not claimed": spoilt(PLAIN, {WITNESS + "sums": column(1, 1)}),
    "scales without weights": spoilt(PLAIN, {WITNESS + "scales": column(1, 1)}),
    "an exact lower end": at_most(PLAIN, VALUE + "low", Fraction(23, 8)),
    "an exact upper end": at_least(PLAIN, VALUE + "high", Fraction(25, 8)),
    "a norm that may be 0": at_most(edited(PLAIN, {WITNESS + "grid": 4}), VALUE + "low", 0),
    "an exact singular value, from below": at_most(two("matrix"), VALUE + "low", 1),
    "an exact singular value, from above": at_least(two("matrix"), VALUE + "high", 3),
    "a square that may be negative": at_most(two("matrix", scalar(2, 4, 5)), VALUE + "low", 0),
    "the norm of 0": at_least(ZERO, VALUE + "high", 0),
    "a negative lower end for an inverse": twins(
        *(edited(two("inverse"), {VALUE + "low": x}) for x in (-1, 1))
    ),
    "an upper end of 0 for an inverse": spoilt(two("inverse"), {VALUE + "high": 0}),
    "a negative upper end for an inverse": spoilt(two("inverse"), {VALUE + "high": -1}),
    "a left bound that is too small": twins(covered(1 / 4, 1 / 4), covered(1 / 8, 1 / 4)),
    "a right bound that is too small": twins(covered(1 / 4, 1 / 4), covered(1 / 4, 1 / 8)),
    "a majorant with no radii": spoilt(covered(1, 1), {"matrix.A": Ball([[2]])}),
    "a false claim about the Gram matrix": twins(two("matrix"), two("matrix", scalar(2, 9, 4))),
    "a negative weight": twins(*(edited(two("matrix"), {"claims.0.weights": [w]}) for w in (3, -3))),
    "the inverse of a tall matrix": spoilt(
        norm_claim(TALL, "matrix", "2", singular_values(TALL)[0]), {"claims.0.of": "inverse"}
    ),
    "weights for a tall matrix": spoilt(
        norm_claim(TALL, "matrix", "2", singular_values(TALL)[0]), {"claims.0.weights": WEIGHTS}
    ),
    "an unknown p": spoilt(PLAIN, {"claims.0.p": "3"}),
    "an unknown subject": spoilt(PLAIN, {"claims.0.of": "adjoint"}),
    "the norm of a pencil": spoilt(PLAIN, {"matrix.B": Ball(np.eye(2))}),
    "the singular values of a pencil": spoilt(VALUES, {"matrix.B": Ball([[1]])}),
    "the norm of no matrix": spoilt(PLAIN, {"matrix.A": Ball(EMPTY)}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


@pytest.mark.parametrize("name", BOUNDS)
def test_roundings(name):
    assert_roundings_are_safe(BOUNDS[name], singular, norms)


@pytest.mark.parametrize(
    "draft", [VALUES, edited(two("matrix"), {"claims.0.weights": [1]}), PLAIN], ids=["values", "2", "inf"]
)
def test_format(draft):
    assert_read_strictly(draft)
