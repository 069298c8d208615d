"""The `left` and `projector` claims: Theorems T6 and T7 of proofs/statements.md."""

import numpy as np
import pytest
from numpy.linalg import inv, norm

from certeig.checker import projector

from .cases import assert_read_strictly, assert_roundings_are_safe, assert_told_apart, least, spoilt, twins
from .spectra import defect, diagonal, disc, on_grid, rough
from .writing import edited, followed, noise


def distances(X, Y, errors):
    """T6."""
    g = defect(Y @ X)
    h = g * norm(Y) / (1 - g)
    f = np.sqrt(errors @ abs(Y @ Y.conj().T) @ errors) + h * sum(errors)
    return h + (norm(Y, axis=1) + h) * f / (1 - f)


def first_radius(kind, base):
    """T7 for the first disc, which has two columns."""
    X, witness = base["claims"][0]["vectors"], {}
    errors = np.array([d["vector_radius"] for d in base["claims"][0]["discs"] for _ in range(d["count"])])
    if "B" in base["matrix"]:
        b, witness = on_grid(base["matrix"]["B"], -9), {"b_grid": -9}
        X, errors = b.C @ X, b.nu * errors + b.error * norm(X, axis=0)
    Y = inv(X) + noise(1, 1 / 128, 4)
    delta = distances(X, Y, errors)
    terms = norm(X, axis=0) * delta + errors * (norm(Y, axis=1) + delta)
    draft = followed(base, {"type": kind, "rows": Y, "radii": [9, 9, 9]}, witness)
    return least(draft, "claims.1.radii.0", max(delta[:2]) if kind == "left" else sum(terms[:2]))


def scalar(kind, y, error, radius):
    """X = 1, so the only row that is dual to it is 1."""
    claim = {"type": kind, "rows": y * np.eye(1), "radii": [radius]}
    return followed(diagonal(disc(1, 1, vector_radius=error)), claim, {})


BOUNDS = {
    "left": first_radius("left", rough()),
    "left, of a pencil": first_radius("left", rough(pencil=True)),
    "projector": first_radius("projector", rough()),
}
CASES = BOUNDS | {
    "exact rows": twins(scalar("projector", 1, 0, 0), scalar("projector", 1, 0, -1)),
    "g above 1": twins(scalar("projector", 1, 0, 0), scalar("projector", 3, 0, 0)),
    "g of 1": twins(scalar("left", 1, 0, 0), scalar("left", 0, 0, 0)),
    "f above 1": twins(scalar("left", 1, 1 / 2, 1), scalar("left", 1, 2, 1)),
    "f of 1": twins(scalar("left", 1, 1 / 2, 1), scalar("left", 1, 1, 1)),
    "no spectrum": spoilt(scalar("left", 1, 0, 0), {"claims.0": ..., "witnesses.0": ...}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


@pytest.mark.parametrize("name", ["left, of a pencil", "projector"])
def test_roundings(name):
    assert_roundings_are_safe(BOUNDS[name], projector)


@pytest.mark.parametrize("kind", ["left", "projector"])
def test_format(kind):
    assert_read_strictly(scalar(kind, 1, 0, 0))


def test_format_for_a_pencil():
    good, _ = BOUNDS["left, of a pencil"]()
    assert_told_apart(lambda: (good, edited(good, {"witnesses.1.unknown": 0})))
