"""`ball`, and radii from files."""

import json
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
import sympy

import certeig
from certeig import InputError, ball
from certeig.arith.matrix import Entry, Matrix
from certeig.cli.main import main

from .members import assert_checks, gaussian

MID, RADII = [[1, "0.1"], [0, 3]], [[0, "1/3"], [0.25, 0]]
ENTRIES = {
    (0, 0): Entry(1),
    (0, 1): Entry(Fraction(1, 10), 0, Fraction(1, 3)),
    (1, 0): Entry(0, 0, Fraction(1, 4)),
    (1, 1): Entry(3),
}


def test_nothing_is_rounded():
    assert ball(MID, RADII).entries == ENTRIES
    assert ball([[0.5, 0], [0, 1]], np.array([[0, 0.25], [0, 0]])).entries[0, 1] == Entry(0, 0, 0.25)
    assert ball([["1 +/- 0.5"]], [["0.25 +/- 0.25"]]).entries[0, 0] == Entry(1, 0, 1)
    assert ball(ball(MID, RADII, norm=1), norm=2).norm == 3


@pytest.mark.parametrize("radius", [0.5, np.full((1, 1), 0.5), [["0.5"]]])
def test_a_complex_type_gives_radii_to_both_parts(radius):
    assert ball(np.ones((1, 1), complex), radius).entries[0, 0] == Entry(1, 0, 0.5, 0.5)
    assert ball(np.ones((1, 1)), radius).entries[0, 0] == Entry(1, 0, 0.5, 0)


def test_sparse_radii_may_lie_off_the_pattern():
    mid, radii = scipy.sparse.eye_array(3), scipy.sparse.eye_array(3, k=1) / 4
    assert ball(mid, radii).entries == ball(mid.toarray(), radii.toarray()).entries


def test_arrays_cost_no_python_work_for_each_entry(monkeypatch):
    monkeypatch.delattr(Matrix, "entries")
    M = gaussian(0, 12)
    A = ball(M @ M.T, 1e-9 * np.abs(M + M.T), norm=1e-9)
    for result in certeig.eig(A), certeig.prove(A, "inertia"), certeig.singular_values(A):
        assert_checks(result, A)


def test_the_arrays_are_copied():
    mid, radii = np.eye(2), np.ones((2, 2))
    A = ball(mid, radii)
    mid[0, 0] = radii[0, 0] = 5
    assert A.entries[0, 0] == Entry(1, 0, 1)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((np.eye(2), -np.eye(2)), {}, "radius: row 1, column 1: a radius must not be negative"),
        ((MID, [[0, 0], ["-0.1", 0]]), {}, "row 2, column 1: a radius must not be negative"),
        ((MID, np.ones((3, 3))), {}, "shape 2×2, found an array of shape 3×3"),
        ((MID, [1, 2]), {}, "a vector of length 2"),
        ((MID, 1j * np.eye(2)), {}, "must be real"),
        ((MID, np.full((2, 2), np.nan)), {}, "not finite"),
        (([[sympy.pi]], [[1]]), {}, "symbolic"),
        ((MID,), {"norm": -1}, "norm must be real and not negative"),
        ((MID,), {"norm": "wide"}, "norm: "),
    ],
)
def test_bad_radii(arguments, options, message):
    with pytest.raises(InputError, match=message):
        ball(*arguments, **options)


def test_only_some_calls_take_a_rectangle():
    A = ball(np.ones((3, 2)), 0.1)
    assert len(certeig.singular_values(A).values) == 2
    for call in certeig.eig, lambda A: certeig.prove(A, "inverse_norm"), lambda A: certeig.track(A, A):
        with pytest.raises(InputError, match="square"):
            call(A)


def test_radii_in_files(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mid.txt").write_text("1 0.1\n0 3\n")
    (tmp_path / "radii.txt").write_text("0 1/3\n0.25 0\n")
    np.savez("both.npz", mid=np.eye(2), rad=np.full((2, 2), 0.125))
    assert certeig.load("mid.txt", radius="radii.txt").entries == ENTRIES
    assert certeig.load("mid.txt", radius="radii.txt", float64=True).entries[0, 1].re_radius == Fraction(1, 3)
    assert certeig.load("both.npz", variable="mid", radius_variable="rad").entries[1, 1] == Entry(1, 0, 0.125)

    options = ["--radius", "radii.txt", "--norm", "1/100"]
    assert main(["prove", "mid.txt", "inverse-norm", "inf", *options, "-o", "c.json", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["verdict"] == "proved"
    assert main(["check", "c.json", "--matrix", "mid.txt", *options]) == 0
    assert "2-norm <= 0.01" in capsys.readouterr().out
    assert main(["check", "c.json", "--matrix", "mid.txt", *options[:3], "1/99"]) == 1


def test_every_route_keeps_the_norm():
    M = gaussian(1, 4)
    A, wider = ball(M, norm=1e-9), ball(M, norm=1e-6)
    results = [
        certeig.eigenpair(A),
        certeig.validate(A, *np.linalg.eig(M)),
        certeig.track(A, M + 0.01),
        certeig.eig(A, method="homotopy", certify_path=True),
        certeig.prove(A, "projectors"),
    ]
    for result in results:
        assert_checks(result, A)
        assert not certeig.check(result.certificate, wider)
