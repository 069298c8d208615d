"""Singular values, norms and resolvents, against mpmath and planted values."""

import json
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy

import certeig
from certeig import InputError, NotCertified, ball, prove
from certeig.cli.main import main

from . import members
from .members import MP, assert_checks, exact, gaussian, holds, random_ball

HILBERT = [[Fraction(1, i + j + 1) for j in range(12)] for i in range(12)]
WEIGHTS = [1, "1/3", 40]


def has_digits(value, digits):
    low, high = certeig.to_rationals(value)
    return (high - low) * 10**digits <= 2 * low


@pytest.mark.parametrize(
    "A",
    [
        gaussian(0, 5),
        gaussian(1, 6, 2, True),
        gaussian(2, 1, 4),
        np.diag([1e200, 1e-200]) @ gaussian(3, 2, 3),
        np.array([[3.0]]),
    ],
)
@pytest.mark.parametrize("digits", [5, 35])
def test_singular_values_to_any_digits(A, digits):
    found = pickle.loads(pickle.dumps(certeig.singular_values(A, digits)))
    assert_checks(found, A)
    with MP.workdps(900):
        truths = members.singular_values(exact(A))
    assert found.digits == digits and len(found.values) == min(A.shape)
    assert all(holds(v, t) and has_digits(v, digits) for v, t in zip(found.values, truths, strict=True))


def test_tiny_zero_repeated_and_symbolic_singular_values():
    values = certeig.singular_values(HILBERT).values
    assert holds(values[-1], members.singular_values(MP.hilbert(12))[-1]) and has_digits(values[-1], 15)
    A = np.outer([1, 2, 2, 0], [3, 4, 0]).tolist()
    found = certeig.singular_values(A)
    assert_checks(found, A)
    assert found.values[0].contains(15) and found.values[1].is_zero() and found.values[2].is_zero()
    assert all(value.is_zero() for value in certeig.singular_values(np.zeros((2, 3))).values)
    turn = [[1, sympy.sqrt(2)], [-sympy.sqrt(2), 1], [0, 0]]
    found = certeig.singular_values(turn, 30)
    assert assert_checks(found, turn) and found.digits == 30
    assert all(holds(value, MP.sqrt(3)) for value in found.values)


@pytest.mark.parametrize("seed", range(10))
def test_singular_values_at_the_vertices(seed):
    A = random_ball(seed, 3, (1e-11, 0.1)[seed % 2], width=2 + seed % 3)
    found = certeig.singular_values(A.given)
    assert_checks(found, A.given)
    spread = np.linalg.norm(A.radii, 2) * (1.42 if np.iscomplexobj(A.mid) else 1) + A.norm
    assert all(float(value.rad()) < 1.2 * spread for value in found.values)
    for member in A.members():
        assert all(map(holds, found.values, members.singular_values(member)))


def weighted(A, weights):
    W = MP.diag([members.number(w) for w in weights or [1] * A.rows])
    return W * A * W**-1 if weights else A


@pytest.mark.parametrize("p", [1, 2, "inf"])
@pytest.mark.parametrize("weights", [None, WEIGHTS])
@pytest.mark.parametrize("is_complex", [False, True])
def test_norms_to_any_digits(p, weights, is_complex):
    A = gaussian(4, 3, 3, is_complex)
    for name, M in (("norm", exact(A)), ("inverse_norm", exact(A) ** -1)):
        theorem = prove(A, name, p, weights=weights, digits=35)
        assert_checks(theorem, A)
        assert holds(theorem.value, members.norm(weighted(M, weights), p)) and has_digits(theorem.value, 35)


@pytest.mark.parametrize("p", [1, 2, np.inf])
def test_rectangles_and_ill_conditioned_matrices(p):
    A = gaussian(5, 2, 4)
    theorem = prove(A, "norm", p)
    assert holds(theorem.value, members.norm(exact(A), p)) and assert_checks(theorem, A)
    theorem = prove(HILBERT, "inverse_norm", p)
    assert holds(theorem.value, members.norm(MP.hilbert(12) ** -1, p)) and has_digits(theorem.value, 15)
    assert_checks(theorem, HILBERT)
    theorem = prove([["1e-3000", 0], [0, "2e-3000"]], "inverse_norm", p)
    assert holds(theorem.value, MP.mpf(10) ** 3000) and has_digits(theorem.value, 15)


@pytest.mark.parametrize("seed", range(12))
def test_norms_at_the_vertices(seed):
    A, p = random_ball(seed, 3, (1e-16, 1e-9, 1e-4)[seed // 4]), (1, 2, "inf")[seed % 3]
    weights = WEIGHTS if seed % 2 and p != 2 else None
    for name, power in (("norm", 1), ("inverse_norm", -1)):
        theorem = prove(A.given, name, p, weights=weights)
        assert_checks(theorem, A.given)
        assert all(holds(theorem.value, members.norm(weighted(M**power, weights), p)) for M in A.members())


def test_the_inverse_of_a_graded_ball_and_of_a_norm_ball():
    A = (np.eye(3) + 0.25) * [1, 1e-8, 1e-16]
    low, high = certeig.to_rationals(prove(ball(A, 1e-3 * A), "inverse_norm", "inf"))
    assert high < 1.01 * low
    # A rank-one perturbation of I gives a row sum of 1 + √n·ε or more.
    A = ball(np.eye(100), norm=0.5)
    theorem = prove(A, "inverse_norm", "inf")
    assert 6 < certeig.to_rationals(theorem)[1] < 11.5 and assert_checks(theorem, A)
    assert 2 <= certeig.to_rationals(prove(A, "inverse_norm", 2))[1] < 2.1


@pytest.mark.parametrize("p", [1, 2, "inf"])
def test_singular_input(p):
    for A in ball([[1, 2], [2, 4.1]], 0.1), ball([[1, 2], [2, 4]], 1e-20), ball(np.eye(2), norm=1):
        with pytest.raises(NotCertified, match="may hold a singular matrix") as failure:
            prove(A, "inverse_norm", p)
        assert failure.value.reason == "undecided"
    with pytest.raises(InputError, match="singular"):
        prove([[1, 2], [2, 4]], "inverse_norm", p)


def assert_resolvent(A, centre, radius, truth):
    theorem = prove(A, "resolvent_norm", centre, radius)
    assert_checks(theorem, A)
    low, high = map(members.number, certeig.to_rationals(theorem))
    assert low <= truth <= high < 1.5 * truth


def test_resolvents_in_closed_form():
    """For a normal matrix it is one over the distance, and for a shift it is constant on the circle."""
    assert_resolvent(np.diag([0.25, 2j, -3]), 0, 1, MP.mpf(4) / 3)
    z = Fraction(3, 5) * (1 + Fraction(1, 10**30)), Fraction(4, 5) * (1 + Fraction(1, 10**30))
    assert_resolvent([[z[0], -z[1]], [z[1], z[0]]], 0, 1, MP.mpf(10) ** 30)
    shift = np.eye(12, k=1)
    assert_resolvent(
        shift + 2j * np.eye(12), 2j, "1/7", members.norm((MP.eye(12) / 7 - exact(shift)) ** -1, 2)
    )


@pytest.mark.parametrize("seed", range(6))
def test_resolvents_against_a_scan(seed):
    A = random_ball(seed, 4, 1e-8)
    points = (0.25 + np.exp(2j * np.pi * np.arange(4000) / 4000))[:, None, None] * np.eye(4)
    theorem = prove(A.given, "resolvent_norm", 0.25, 1)
    assert_checks(theorem, A.given)
    low, high = certeig.to_rationals(theorem)
    for member in A.members(2):
        peak = 1 / np.linalg.svd(points - np.array(member.tolist(), complex), compute_uv=False).min()
        assert low < 1.001 * peak < high < 2 * peak


def test_an_eigenvalue_on_the_circle():
    for A in [[0, 1], [-1, 0]], [[0, 1], [-1, "1/2"]], ball([[0.9]], 0.2):
        with pytest.raises(NotCertified, match="on the circle"):
            prove(A, "resolvent_norm", 0, 1)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("norm", 3), {}, "1, 2 or 'inf'"),
        (("norm", True), {}, "1, 2 or 'inf'"),
        (("norm", 1), {"weights": [1]}, "weights: expected 2 numbers"),
        (("norm", 1), {"weights": [1, 0]}, "entry 2 must be a positive"),
        (("norm", 1), {"weights": [1, np.nan]}, "finite"),
        (("norm", 1), {"B": np.eye(2)}, "no B"),
        (("norm", 1), {"hermitian": True}, "hermitian"),
        (("inertia",), {"weights": [1, 1]}, "weights"),
        (("resolvent_norm", 0, 0), {}, "positive"),
    ],
)
def test_bad_arguments(arguments, options, message):
    with pytest.raises(InputError, match=message):
        prove(np.eye(2), *arguments, **options)


def test_the_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in (("tall", "3 0\n4 0\n0 2\n"), ("square", "1 2\n0 4\n"), ("weights", "1\n2\n")):
        (tmp_path / name).write_text(text)
    assert main(["solve", "tall", "--singular-values", "--json", "-o", "c.json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert [round(float(item["value"]), 14) for item in printed["singular_values"]] == [5, 2]
    assert main(["check", "c.json", "--matrix", "tall"]) == 0 and "3 x 2" in capsys.readouterr().out
    assert main(["check", "c.json", "--matrix", "square"]) == 1
    for words, truth in (
        ("tall norm 1", 7),
        ("square norm inf --weights weights", 4),
        ("square inverse-norm 1", 1),
        ("square resolvent-norm 0 100", 1 / 95.6),
    ):
        capsys.readouterr()
        assert main(["prove", *words.split(), "--json"]) == 0
        value = json.loads(capsys.readouterr().out)["value"]
        assert Fraction(value["low"]) <= truth <= Fraction(value["high"]) < 2 * truth
