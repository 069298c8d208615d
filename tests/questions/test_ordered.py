"""Ordered enclosures, inertia and definiteness of Hermitian matrices, pencils and balls."""

from fractions import Fraction as F

import flint
import mpmath as mp
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import certeig
from certeig import InputError, NotCertified, Spectrum, eig, prove
from certeig.checker import Limits, check
from certeig.engine.problem import Problem
from certeig.readers.inputs import as_matrix
from certeig.solution import solve_all
from tests.checker.test_by_hand import changed, number
from tests.statement_oracles import (
    assert_corruptions_are_rejected_or_true,
    ball,
    false_claims,
    fixture,
    holds,
)

TINY = sympy.Rational(1, 10**30000)


def chain(n):
    """Its eigenvalues are 2 − 2cos(kπ/(n + 1))."""
    return (2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1)).tolist()


def reflected(*values):
    v = sympy.Matrix([1, sympy.I, 2, 1 + sympy.I][: len(values)])
    Q = sympy.eye(len(values)) - 2 * v * v.H / (v.H * v)[0].expand()
    return (Q * sympy.diag(*values) * Q).expand()


def test_the_order_holds_through_multiple_and_close_eigenvalues():
    close = 1 + sympy.Rational(1, 10**40)
    s = eig(reflected(close, 1, 0, 1), digits=50)
    with mp.workdps(150):
        assert all(map(holds, s.ordered_eigenvalues(), [0, 1, 1, 1 + mp.mpf(10) ** -40]))
    assert all(isinstance(x, flint.arb) and x.rad() < 1e-50 for x in s.ordered_eigenvalues())
    assert s.inertia() == (3, 0, 1) and s.is_positive_definite() is False


@pytest.mark.parametrize("sign", [-1, 1])
def test_the_sign_of_a_tiny_eigenvalue(sign):
    assert eig(reflected(sympy.Rational(sign, 10**60), 1, 2)).is_positive_definite() is (sign > 0)
    root = sympy.sqrt(2)
    assert eig([[1, root], [root, 2 + F(sign, 10**60)]]).inertia().negative == (sign < 0)


def test_a_wide_ball_keeps_its_order_where_the_discs_merge():
    n, radius = 12, 2.0**-8
    s = eig(ball(chain(n), radius))
    assert len(s.discs) < n
    with mp.workdps(40):
        for k, enclosure in enumerate(s.ordered_eigenvalues(), 1):
            assert holds(enclosure, 2 - 2 * mp.cospi(mp.mpf(k) / (n + 1)))
            assert enclosure.rad() < 1.03 * n * radius
    assert s.is_positive_definite() and s.inertia() == (n, 0, 0)
    assert certeig.check(prove(s, "count_in_interval", 0, 2, hermitian=True).certificate)


def test_the_worst_member_is_reached_and_held():
    """The member with every entry at its top has the eigenvalue n·radius."""
    top = eig(ball([[0] * 5] * 5, 0.25)).ordered_eigenvalues()[-1]
    assert top.contains(1.25) and top < 1.3


def test_the_discs_help_where_radii_are_uneven():
    A = [[flint.arb(1, 0.125), 0], [0, flint.arb(2.0**-30, 2.0**-40)]]
    assert eig(A).ordered_eigenvalues()[0].rad() < 2.0**-38
    assert certeig.check(prove(A, "positive_definite").certificate)


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from([2.0**-3, 2.0**-6, 2.0**-30]), st.sampled_from([0, 1, -1]))
def test_corners_of_complex_balls_and_pencils_stay_inside(seed, radius, b_sign):
    rng = np.random.default_rng(seed)

    def hermitian_ball(shift, spread):
        M = rng.integers(-1, 2, (3, 3, 2)) @ [1, 1j]
        M = M + M.conj().T + shift * np.eye(3)
        widths = spread * rng.integers(0, 2, (3, 3))
        rows = zip(M.tolist(), widths.tolist(), strict=True)
        return [
            [flint.acb(flint.arb(z.real, r), flint.arb(z.imag, r)) for z, r in zip(*row, strict=True)]
            for row in rows
        ]

    B = hermitian_ball(9 * b_sign, radius) if b_sign else None
    certificate = prove(hermitian_ball(0, radius), "ordered_eigenvalues", B=B).certificate.to_dict()
    assert check(certificate), check(certificate).reason
    assert false_claims(certificate, corners=3) == []


def test_a_definite_pencil():
    L = sympy.Matrix([[1, 0, 0], [2, "1/1000", 0], [sympy.I, 1, 3]])
    A, B = (L * sympy.diag(3, -2, 0) * L.H).expand(), (L * L.H).expand()
    assert all(x.contains(k) for x, k in zip(eig(A, B=B).ordered_eigenvalues(), [-2, 0, 3], strict=True))
    assert prove(A, "inertia", B=-B).value == (1, 1, 1)


def test_what_is_not_hermitian_or_not_definite_is_declined():
    with pytest.raises(InputError, match="midpoint of A"):
        eig(ball([[1, 2], [3, 4]], 0.01)).inertia()
    with pytest.raises(InputError, match="B is not"):
        prove(chain(2), "inertia", B=[[1, 1], [0, 1]])
    for A in (chain(2), ball(chain(2), 0.01)):
        with pytest.raises(NotCertified, match="not-definite"):
            prove(A, "ordered_eigenvalues", B=[[1, 0], [0, -1]])
    with pytest.raises(NotCertified, match="undecided"):
        prove(ball(chain(2), 0.5), "positive_definite")


@pytest.mark.parametrize("lower", [sympy.pi * sympy.exp(TINY), sympy.pi + sympy.I * (sympy.cos(TINY) - 1)])
def test_symbols_that_only_look_hermitian_are_refused(lower):
    A = sympy.Matrix([[1, sympy.pi], [lower, 1]])
    with pytest.raises(InputError, match="row 1, column 2"):
        eig(A).ordered_eigenvalues()
    assert "every Hermitian 2×2 matrix in an enclosure" in str(prove(A, "inertia", hermitian=True))


def test_symmetric_symbols_are_hermitian():
    assert eig(sympy.Matrix([[sympy.sqrt(2), sympy.pi], [sympy.pi, 1]])).inertia() == (1, 1, 0)


@pytest.mark.parametrize(
    "make",
    [
        lambda: prove([[1, "1j"], ["-1j", 1]], "inertia").certificate.to_dict(),
        lambda: prove(ball(chain(2), 0.375), "inertia").certificate.to_dict(),
        lambda: fixture("ordered"),
    ],
)
def test_corrupted_fields_are_rejected_or_true(make):
    assert_corruptions_are_rejected_or_true(make())


def wide(name="ordered_eigenvalues", shift=0, **edits):
    A = ball((np.array(chain(2)) + shift * np.eye(2)).tolist(), 0.375)
    return changed(prove(Spectrum(solve_all(Problem(as_matrix(A)))), name).certificate.to_dict(), **edits)


def intervals(*ends):
    return [{"low": number(low), "high": number(high)} for low, high in ends]


def spiral_called_hermitian():
    """The Weyl witness is sound in every way, but for its midpoint, which is not Hermitian."""
    A = [[3, 1], [-1, 3]]
    certificate, centre = (eig(M).certificate.to_dict() for M in (ball(A, 2.0**-10), A))
    model = wide("inertia")
    nested = {"claim": centre["claims"][0], "witness": centre["witnesses"][0]}
    certificate["claims"].append(model["claims"][1])
    certificate["witnesses"].append(model["witnesses"][1] | {"midpoint": nested})
    return certificate


def listed_backwards():
    """A true spectrum claim may list its discs in any order, which is not that of the eigenvalues."""
    certificate = prove(chain(2), "ordered_eigenvalues").certificate.to_dict()
    (claim, statement), witness = certificate["claims"], certificate["witnesses"][0]
    for items in (claim["discs"], witness["blocks"], witness["inverse"]["re"], statement["value"]):
        items.reverse()
    claim["vectors"]["re"] = [" ".join(row.split()[::-1]) for row in claim["vectors"]["re"]]
    return certificate


FORGERIES = {
    "a midpoint that is not Hermitian": spiral_called_hermitian,
    "the order of the list": listed_backwards,
    "an unknown sign left uncounted": lambda: wide(
        shift=-1, claims__1__name="inertia", claims__1__value={"positive": 1, "negative": 0, "zero": 0}
    ),
    "no stretch from B": lambda: changed(
        prove([[1]], "ordered_eigenvalues", B=ball([[1]], 0.25)).certificate.to_dict(),
        claims__1__value=intervals((0.99, 1.01)),
    ),
    "the midpoint's intervals for the ball": lambda: wide(
        claims__1__value=intervals((0.99, 1.01), (2.99, 3.01)), witnesses__1__A__bound="0"
    ),
    "no witness": lambda: wide(witnesses__1={}),
    "a zero weight": lambda: wide(witnesses__1__A__weights={"exponent": 0, "re": ["1", "0"]}),
    "a negative weight": lambda: wide(
        witnesses__1__A__weights={"exponent": 0, "re": ["1", "-1"]}, witnesses__1__A__bound="0"
    ),
    "another midpoint": lambda: wide(witnesses__1__midpoint=wide(shift=0.01)["witnesses"][1]["midpoint"]),
    "the wrong order": lambda: wide(claims__1__value=intervals((2, 4), (0, 2))),
    "all members": lambda: wide("positive_definite", claims__1__members="all", witnesses__1={}),
    "B that may be singular": lambda: changed(fixture("ordered"), witnesses__1__B__bound="2"),
    "the radii of B left out": lambda: changed(fixture("ordered"), witnesses__1__B=None),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_forgeries_are_rejected(name):
    assert check(FORGERIES[name]()).reason.startswith(("claims[1]", "witnesses[1]"))


def test_long_bounds_are_paid_for_before_they_are_divided():
    B = ball(np.eye(8).tolist(), 1e-6)
    certificate = prove(eig(ball(chain(8), 1e-6), B=B), "inertia").certificate.to_dict()
    for name, base in (("A", 5), ("B", 7)):
        certificate["witnesses"][1][name]["bound"] = f"{base**20000:x}/{2 * base**20000 + 1:x}"
    reason = check(certificate, limits=Limits(max_work=10**9)).reason
    assert "--max-work" in reason


def test_a_claim_for_hermitian_members_does_not_cover_another_member():
    theorem = prove(ball(np.eye(2).tolist(), 0.125), "count_in_interval", None, None, hermitian=True)
    assert theorem.value == 2 and certeig.check(theorem.certificate, [[1, "1/9"], ["1/9", 1]])
    assert "not Hermitian" in certeig.check(theorem.certificate, [[1, "1/9"], ["-1/9", 1]]).reason  # 1 ± i/9
