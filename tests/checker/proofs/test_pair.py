"""The `pair` claim: Theorems N2 and N3."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.linalg import inv, norm

from certeig.checker import pair as pair_module

from .cases import (
    assert_read_strictly,
    assert_roundings_are_safe,
    assert_told_apart,
    edge,
    greatest,
    least,
    spoilt,
    twins,
)
from .spectra import FINE, bordered, defect, operator
from .writing import TINY, Ball, centre, column, document, edited, noise, point


def bounds(draft):
    claim, witness = draft["claims"][0], draft["witnesses"][0]
    problem, w, Z, nu = (
        operator(draft["matrix"], witness["operator"]),
        claim["vector"],
        witness["inverse"],
        witness["norm"],
    )
    shifted = problem.C - centre(claim) * np.eye(len(w))
    g = defect(Z @ bordered(shifted, witness["border"] * w)) + problem.error * norm(Z)
    S = norm(Z[:-1, :-1]) + g * norm(Z) / (1 - g)
    r = norm(shifted @ w) / norm(w) + problem.error
    beta = np.hypot(r + nu * r * S, nu * r * S)
    claims = {"radius": 1.11 * beta, "vector_radius": 1.11 * beta * norm(w) / nu, "mu": 4 / 3 * nu * S}
    return SimpleNamespace(nu=problem.nu, S=S, beta=beta, claims=claims)


def pair(A, z, w, nu=8, t=1, size=0, grid=FINE):
    """Each claim has a quarter to spare. The inverse has errors of this size."""
    Z = inv(bordered(np.array(getattr(A, "mid", A), complex) - z * np.eye(len(w)), t * w))
    witness = {"operator": {"grid": grid}, "norm": nu, "border": t, "inverse": Z + noise(1, size, len(Z))}
    draft = document({"type": "pair", "real": False, "vector": w} | point(z), witness, A)
    return edited(draft, {f"claims.0.{key}": 1.25 * bound for key, bound in bounds(draft).claims.items()})


def rough(nu=8):
    X = np.eye(3) + noise(2, 1 / 4, 3)
    A = Ball(X @ np.diag([1 + 2j, -1, 3]) @ inv(X), 2.0**-13, 2.0**-14)
    return pair(A, 1 + 2j + 2.0**-11, 3 * X[:, :1] + noise(3, 2.0**-10, 3, 1), nu, 1 / 2, 1 / 64, -13)


ROUGH, FIRST = rough(), column(1, 0)
N2 = bounds(ROUGH)
BOUNDS = {key: least(ROUGH, "claims.0." + key, bound) for key, bound in N2.claims.items()}
PLAIN = pair(np.diag([0, 1]), 0, FIRST)
NULL = edited(PLAIN, {"claims.0.radius": 0, "witnesses.0.kernel": FIRST})
NEARLY_NULL = edited(pair(np.diag([2.0**-20, 1]), 0, FIRST), {"claims.0.radius": 0})
REAL = {"claims.0.real": True}
COMPLEX = pair(np.diag([0, 1j]), 0, FIRST)
FOUR = pair(np.diag([0, 1, 1]), 0, column(1, 0, 0))  # ‖Z‖ = 2, and ZM = I.
CASES = BOUNDS | {
    "norm": least(ROUGH, "witnesses.0.norm", N2.nu),
    "room to the next eigenvalue": greatest(ROUGH, "claims.0.radius", 3 / (4 * N2.S) - 1.11 * N2.beta),
    "8βS ≤ 1": edge(rough, lambda draft: 8 * bounds(draft).beta * bounds(draft).S <= 1, 8, 1000),
    "a double eigenvalue": spoilt(
        edited(PLAIN, {"claims.0.radius": 1 / 4}),
        {"matrix.A": Ball(np.zeros((2, 2))), "witnesses.0.inverse": np.diag([0, 1.0, 0])},
    ),
    "g of 1": spoilt(
        FOUR, {"matrix.A": Ball(np.diag([0, 1, 1]), np.diag([5 / 16, 0, 0])), "witnesses.0.operator.grid": -4}
    ),
    "a complex vector of a real matrix": spoilt(
        pair(np.diag([0, 1]), 0, (1 + 1j) * FIRST), {"claims.0.mu": 1}
    ),
    "n of 1": twins(PLAIN, pair([[1]], 1, column(1))),
    "a negative border": twins(PLAIN, pair(np.diag([0, 1]), 0, FIRST, t=-1)),
    "a border that is not dyadic": spoilt(ROUGH, {"witnesses.0.border": Fraction(1, 2) + TINY / 3}),
    "a centre that is not dyadic": spoilt(ROUGH, {"claims.0.re": 1 + TINY / 3}),
    "an imaginary part that is not dyadic": spoilt(ROUGH, {"claims.0.im": 2 + TINY / 3}),
    "i is real": twins(edited(PLAIN, REAL), edited(pair([[0, -1], [1, 0]], 1j, column(1j, 1)), REAL)),
    "a real eigenvalue of a complex matrix": twins(
        edited(COMPLEX, REAL | {"claims.0.radius": 0, "witnesses.0.kernel": FIRST}),
        edited(pair(np.diag([2.0**-20 * 1j, 1]), 0, FIRST), REAL),
    ),
    "a real eigenvalue of a real matrix": spoilt(
        edited(pair([[0, 1], [0, 1]], 0, FIRST), REAL), {"claims.0.radius": 0}
    ),
    "a kernel that is none": twins(NULL, edited(NEARLY_NULL, {"witnesses.0.kernel": FIRST})),
    "a kernel that is zero": twins(NULL, edited(NEARLY_NULL, {"witnesses.0.kernel": 0 * FIRST})),
    "a kernel, and a negative radius": spoilt(NULL, {"claims.0.radius": -TINY}),
    "a kernel, and another centre": spoilt(
        edited(NULL, {"claims.0.vector_radius": 1}), {"claims.0.re": TINY}
    ),
    "a kernel, and an imaginary centre": spoilt(
        edited(NULL, {"claims.0.vector_radius": 1}), {"claims.0.im": TINY}
    ),
    "a kernel, and a complex centre": spoilt(
        edited(NULL, {"claims.0.vector_radius": 1}), {"claims.0.re": TINY, "claims.0.im": TINY}
    ),
    "the kernel of a midpoint": spoilt(
        edited(NULL, {"claims.0.vector_radius": 1}), {"matrix.A": Ball(np.diag([0, 1]), TINY)}
    ),
    "a kernel of a pencil": spoilt(
        edited(NULL, {"claims.0.vector_radius": 1}),
        {
            "matrix.B": Ball(np.eye(2)),
            "witnesses.0.operator": {
                "grid": FINE,
                "b_grid": FINE,
                "quotient": np.diag([0, 1]),
                "inverse": np.eye(2),
            },
        },
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


@pytest.mark.parametrize("name", ["radius", "vector_radius", "mu"])
def test_roundings(name):
    assert_roundings_are_safe(BOUNDS[name], pair_module)


def test_format():
    assert_read_strictly(NULL)
