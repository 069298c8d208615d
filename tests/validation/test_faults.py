"""Inputs on which `validate` once blamed a sound solver, passed a broken one or misstated an error."""

import pickle
from fractions import Fraction

import flint
import numpy as np
import pytest
import scipy.linalg
import sympy

import certeig
from certeig.cli.main import main
from certeig.errors import NotCertified
from certeig.limits import Run
from certeig.validation import findings, smale
from tests.checker.test_validation import MATRIX
from tests.validation.test_validate import frank, gaussian


@pytest.mark.parametrize("with_vectors", [True, False])
def test_values_scattered_by_a_jordan_block_are_not_doubles_of_its_neighbour(with_vectors):
    J = scipy.linalg.block_diag(np.eye(10, k=1), 1 / 32)
    S = np.eye(11) + np.eye(11, k=-1)
    A = S @ J @ np.round(np.linalg.inv(S))
    w, V = np.linalg.eig(A)
    assert (abs(w - 1 / 32) < abs(w)).sum() > 1
    report = certeig.validate(A, w, V if with_vectors else None)
    assert "the solver is not at fault" in report.summary
    assert not report.doubled and not report.missed


def test_a_cluster_does_not_swallow_an_eigenvalue_beyond_its_edge():
    A = frank(16)
    pairs = certeig.validate(A, np.linalg.eigvals(A), tolerance=2.0**-52).pairs
    *_, inner, last = sorted({float(p.eigenvalue.real) for p in pairs if p.cluster_size > 1})
    least = np.linalg.svd(A - (inner + last) / 2 * np.eye(16))[1][-1]
    assert least <= 2.0**-50 * np.linalg.norm(A)


def test_a_pencils_values_are_judged_by_its_own_backward_error_and_not_its_quotients():
    Q = np.linalg.qr(gaussian(4))[0]
    A, B = gaussian(4, 1), Q @ np.diag([1, 1, 1, 1e-10]) @ Q.T
    w = scipy.linalg.eigvals(A, B)
    assert "the solver is not at fault" in certeig.validate(A, w, B=B).summary
    assert certeig.validate(A, [min(w, key=abs) + 1e-6], B=B).pairs[0].diagnosis == "unstable"


def test_a_double_eigenvalue_does_not_excuse_an_error_that_doubles_cannot_see():
    A = np.diag([1, 1, 3])
    assert not certeig.validate(A, [1 + Fraction(1, 2**60), 1, 3], bits=200)
    assert certeig.validate(A, [1 + Fraction(1, 2**199), 1, 3], bits=200)


def test_random_numbers_do_not_pass_as_an_answer_of_few_bits():
    report = certeig.validate(gaussian(13), gaussian(13, 1)[0], gaussian(13, 2), bits=8)
    assert {pair.diagnosis for pair in report.pairs} == {"unstable"}


@pytest.mark.parametrize("sign", [1, -1])
def test_the_nearer_of_two_almost_tied_eigenvalues_is_named(sign):
    (pair,) = certeig.validate([[1, 1e-40], [1e-40, 1]], [1 + sign * 1e-9], [1, sign]).pairs
    assert pair.angle.is_zero()


def test_ulps_at_zero_do_not_depend_on_a_discs_centre():
    wrong, right = certeig.validate([[flint.arb(1, 0.25)]], [0]), certeig.validate([[0]], [0])
    assert [report.to_dict()["pairs"][0]["ulps"] for report in (wrong, right)] == [["inf", "inf"], ["0", "0"]]


def test_the_time_limit_is_heard_between_newton_steps(monkeypatch):
    steps, step = [], smale.newton_step

    def tick(*_):
        if steps:
            raise NotCertified("time-limit", "", "")

    monkeypatch.setattr(smale, "newton_step", lambda *given: steps.append(1) or step(*given))
    monkeypatch.setattr(Run, "tick", tick)
    (pair,) = certeig.validate(MATRIX, [5.3], [0, 0.25, 0.5, 1], time_limit=60).pairs
    assert (len(steps), pair.verdict) == (1, "undecided")


def test_one_tiny_error_needs_no_second_solve(monkeypatch):
    rest, coupling = gaussian(80) + gaussian(80).T, 2.0**-33
    A = scipy.linalg.block_diag(1, rest)
    A[0, 1] = A[1, 0] = coupling
    w, V = np.linalg.eigh(A)
    at = abs(w - 1).argmin()
    w[at] = 1
    monkeypatch.setattr(findings, "refined", lambda *_: None)
    report = certeig.validate(A, w, V)
    error = report.pairs[at].value_error
    assert error.contains(coupling**2 * abs(np.linalg.inv(rest - np.eye(80))[0, 0]))
    assert 200 * error.rad() <= error.mid()
    assert certeig.check(report.certificate, A)
    monkeypatch.setattr(findings, "tightened", lambda *_: None)
    assert certeig.validate(A, w, V).pairs[at].value_error.rad() > error.mid() / 200


def test_a_matrix_that_underflows_in_single_precision_is_not_blamed_on_the_solver(tmp_path, capsys):
    (tmp_path / "A.txt").write_text("1e-60 2e-60\n3e-60 4e-60\n")
    assert main(["validate", str(tmp_path / "A.txt"), "--solver", "scipy", "--bits", "24"]) == 2
    assert "range of float32" in capsys.readouterr().err


def test_a_caller_who_traps_underflow_gets_a_report():
    A = gaussian(4)
    w, V = np.linalg.eig(A)
    V[0, 0] = 5e-324
    with np.errstate(all="raise"):
        assert "at fault in 1" in repr(certeig.validate(A, w, V))


@pytest.mark.parametrize("corner", [1.5, sympy.sqrt(2), flint.arb(1.5, 1e-9)], ids=str)
def test_a_report_pickles(corner):
    arguments = [[corner, 1], [0, 3]], [1.2, np.nan], [[1, 1], [0.3, 1]]
    report = certeig.validate(*arguments, progress=lambda *_: None, time_limit=60)
    copy = pickle.loads(pickle.dumps(report))
    assert copy.to_dict() == report.to_dict()
    assert copy.certificate.to_dict() == report.certificate.to_dict()
