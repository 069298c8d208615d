"""The `pair` claim for a sparse matrix, against L7 and N2 worked in dense doubles."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from numpy.linalg import norm

from certeig.checker import Limits, check
from certeig.checker.sparse import bounds
from certeig.checker.sparse import pair as pair_module

from .cases import (
    assert_read_strictly,
    assert_roundings_are_safe,
    assert_told_apart,
    least,
    spoilt,
    twins,
)
from .sparse import Sparse, document, factor, floored
from .writing import TINY, edited, spelt


class Pair:
    """A complex ball, with vectors and a factor that are coarse enough for every term to show."""

    MID = np.array([[1.1 + 0.5j, 0.7, 0], [0.2j, 3.3, 0.4], [0.1, 0, -2.2 + 1j]])

    def __init__(self, mid=MID, size=2.0**-14, offset=2.0**-13, shift=2.5, real=False):
        self.A = Sparse(mid, size * (mid != 0), 0, {} if real else {"norm": size})
        A, rho = self.A.rounded(-16)
        values, left, right = scipy.linalg.eig(mid, left=True)
        k = np.argmin(abs(values - 1))
        z = floored(values[k] + offset, -30)
        w, u = floored(1.5 * right[:, k], -14), floored((0.6 + 0.3j) * left[:, k], -8)
        M = A - z * np.eye(3)
        K = np.block([[M + M.conj().T, M.conj().T - M], [M - M.conj().T, -M - M.conj().T]])
        witness, self.count, error = factor(K - shift * np.eye(6), -8)
        r = norm(M @ w) / norm(w) + rho
        d = r + norm(M.conj().T @ u) / norm(u) + rho
        self.S = S = 1 / (abs(np.vdot(u, w)) / norm(u) / norm(w) * ((shift - error) / 2 - rho - d) - d)
        self.frobenius, nu = norm(A) + 3**0.5 * rho, 5
        self.beta = np.hypot(r + nu * r * S, nu * r * S)
        self.vector_radius, self.mu = 1.11 * self.beta * norm(w) / nu, 4 / 3 * nu * S
        claim = {"type": "pair", "re": z.real, "im": z.imag, "radius": 1.2 * self.beta, "real": real}
        claim |= {"vector": w[None], "vector_radius": 1, "mu": 1e3}
        witness = {"grid": -16, "norm": nu, "left": u[None], "shift": shift, "factor": witness}
        self.draft = document(self.A, None, (claim, witness))


ONE, REAL = Pair(), Pair(Pair.MID.real, real=True)
PAIR_BOUNDS = {
    "radius": least(ONE.draft, "claims.0.radius", 1.11 * ONE.beta),
    "vector": least(ONE.draft, "claims.0.vector_radius", ONE.vector_radius),
    "mu": least(ONE.draft, "claims.0.mu", ONE.mu),
    "norm": least(ONE.draft, "witnesses.0.norm", ONE.frobenius),
    "alone": twins(
        *(
            edited(ONE.draft, {"claims.0.radius": (0.75 / ONE.S - 1.11 * ONE.beta) * x})
            for x in (1 - 2.0**-24, 1 + 2.0**-24)
        )
    ),
}
SMALL = document(
    Sparse(np.diag([1, 4])),
    None,
    (
        {
            "type": "pair",
            "re": 1,
            "im": 0,
            "radius": 0.01,
            "real": True,
            "vector": np.eye(2)[:1],
            "vector_radius": 1,
            "mu": 99,
        },
        {
            "grid": -20,
            "norm": 5,
            "left": np.eye(2)[:1],
            "shift": 2.5,
            "factor": factor(np.diag([0, 6, 0, -6]) - 2.5 * np.eye(4), -8)[0],
        },
    ),
)
STEP = next(k for k in range(99) if 8 * (p := Pair(offset=2.0**-9 * 1.05**k)).beta * p.S > 1)
PAIR_CASES = {
    "basin": twins(*(Pair(offset=2.0**-9 * 1.05**k).draft for k in (STEP - 1, STEP))),
    "count": twins(ONE.draft, Pair(shift=5.5).draft),
    "sigma": twins(ONE.draft, edited(Pair(shift=2.0**-8).draft, {"claims.0.radius": 1})),
    "pencil": spoilt(ONE.draft, {"matrix.B": ONE.A.json()}),
    "size 1": twins(
        SMALL,
        edited(
            SMALL,
            {
                "matrix.A": Sparse([[1]]).json(),
                "claims.0.vector": np.ones((1, 1)),
                "witnesses.0.left": np.ones((1, 1)),
                "witnesses.0.factor": factor(-2.5 * np.eye(2), -8)[0],
            },
        ),
    ),
    "shift's thirds": spoilt(
        Pair(shift=2.0).draft, {"witnesses.0.shift": Fraction(4, 3), "claims.0.radius": 0.02}
    ),
    "zero": spoilt(ONE.draft, {"claims.0.vector": np.zeros((1, 3))}),
    "zero left": spoilt(ONE.draft, {"witnesses.0.left": np.zeros((1, 3))}),
    "complex centre": spoilt(REAL.draft, {"claims.0.im": TINY}),
    **{f"real with {key}": spoilt(REAL.draft, {f"matrix.A.{key}": TINY}) for key in ("norm", "im_margin")},
    **{
        f"real with {key}": spoilt(REAL.draft, {f"matrix.A.{key}": "1p-90 0 0 0 0 0"})
        for key in ("im", "im_radius")
    },
    **{
        f"dyadic {key}": spoilt(ONE.draft, {key: Fraction(x) + TINY / 3})
        for key, x in [
            ("claims.0.re", ONE.draft["claims"][0]["re"]),
            ("claims.0.im", ONE.draft["claims"][0]["im"]),
            ("witnesses.0.shift", 2.5),
        ]
    },
}


@pytest.mark.parametrize("name", PAIR_BOUNDS | PAIR_CASES)
def test_a_pair(name):
    assert_told_apart((PAIR_BOUNDS | PAIR_CASES)[name])
    if name in PAIR_BOUNDS:
        assert_roundings_are_safe(PAIR_BOUNDS[name], bounds, pair_module)


def test_a_pair_is_read_strictly():
    assert_read_strictly(ONE.draft)


def test_each_claim_pays_for_a_long_margin():
    draft = spelt(edited(SMALL, {"matrix.A.re_margin": Fraction(3**20_000, 5**14_000)}))
    many = draft | {key: draft[key] * 100 for key in ("claims", "witnesses")}
    limits = Limits(max_work=10**9)
    assert check(draft, limits=limits) and "--max-work" in check(many, limits=limits).reason
