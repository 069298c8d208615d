"""Coq's checker accepts what certeig writes."""

import json
from fractions import Fraction

import numpy as np
import sympy

import certeig
from certeig.coq import project

from ..matrices import gaussian, jordan, laplacian, planted
from .harness import FIXTURES, needs_coq, verdicts

pytestmark = needs_coq

REAL = np.random.default_rng(1).standard_normal((4, 4))
SYMMETRIC = np.array([[2, 1, 0], [1, -3, 1], [0, 1, 4]])
DEFINITE = np.array([[4, 1, 0], [1, 3, 1], [0, 1, 5]])
SINGULAR = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
STABLE = [[-1, 5, 0], [-2, -1, 1], [0, 1, -3]]


def spectra():
    eig, ball = certeig.eig, certeig.ball
    defective = planted([(2, 3), (Fraction(1, 3), 2), (-1, 1)])[0]
    return {
        "empty": eig(np.zeros((0, 0))),
        "one entry": eig([[Fraction(1, 3)]]),
        "one zero": eig([[0]]),
        "zero": eig(np.zeros((3, 3))),
        "diagonal": eig(np.diag([1, 2, 3])),
        "real": eig(REAL),
        "complex": eig(gaussian(4)),
        "decimals": eig([["0.1", "0.25"], ["-1/3", "7"]]),
        "tiny": eig(REAL[:3, :3] * 1e-200),
        "huge": eig(REAL[:3, :3] * 1e200),
        "graded": eig([[1, 1e-20, 0], [1e-20, 1e-30, 1e-50], [0, 1e-50, 1e-60]]),
        "many digits": eig(STABLE, digits=100),
        "normwise": eig(REAL, accuracy="normwise"),
        "hermitian": eig([[1, 2j], [-2j, 3]]),
        "singular": eig(SINGULAR),
        "nilpotent": eig(jordan((0, 3), (1, 1))),
        "defective": eig(defective),
        "defective cluster": eig(defective, exact=False),
        "complex defective": eig([[1j, 1, 0], [0, 1j, 0], [1, 1, 2]]),
        "irrational multiple": eig(np.kron(np.eye(2), [[1, 1], [1, 0]])),
        "semisimple": eig(laplacian(2)),
        "close": eig([[1, 1], [1e-40, 1]]),
        "ball": eig(ball(REAL, 1e-8)),
        "complex ball": eig(ball(gaussian(3), 1e-6)),
        "defective ball": eig(ball(jordan((1, 3), (4, 1)), 1e-12)),
        "wide ball": eig(ball(SYMMETRIC, 0.1)),
        "norm ball": eig(ball(REAL, norm=1e-6)),
        "norm ball cluster": eig(ball(laplacian(2), norm=1e-3)),
        "symbolic": eig(sympy.Matrix([[sympy.pi, 1], [sympy.sqrt(2), 0]])),
        "pencil": eig(gaussian(3), B=gaussian(3, 1)),
        "definite pencil": eig(SYMMETRIC, B=DEFINITE),
        "negative pencil": eig([[1, 1j], [-1j, 2]], B=[[-2, 1j], [-1j, -3]]),
        "defective pencil": eig(DEFINITE @ jordan((2, 2), (0, 1)), B=DEFINITE),
        "ball pencil": eig(ball(SYMMETRIC, 1e-9, norm=1e-9), B=ball(DEFINITE, 1e-9, norm=1e-10)),
    }


def pairs():
    pair = certeig.eigenpair
    return {
        "real pair": pair(STABLE, near=-3),
        "complex pair": pair(gaussian(4), near=1),
        "exact pair": pair([[1, 0], [0, -1]], near=1),
        "zero pair": pair(SINGULAR, near=0),
        "ball pair": pair(certeig.ball(SYMMETRIC, 1e-4, norm=1e-4), near=4),
        "pencil pair": pair(SYMMETRIC, near=1, B=DEFINITE),
    }


def statements():
    stable, symmetric = certeig.eig(STABLE), certeig.eig(SYMMETRIC)
    questions = [
        (stable, "hurwitz_stable"),
        (stable, "schur_stable"),
        (stable, "count_in_disc", -3, 1),
        (stable, "count_in_half_plane", "upper"),
        (stable, "count_in_half_plane", "right", -2),
        (stable, "count_in_interval", None, 0),
        (stable, "spectral_radius"),
        (stable, "spectral_abscissa"),
        (stable, "gap", -3, 1),
        (symmetric, "inertia"),
        (symmetric, "positive_definite"),
        (certeig.eig(DEFINITE, B=DEFINITE + np.eye(3)), "positive_definite"),
        (certeig.eig([[1, 1], [1, 1]]), "inertia"),
        (certeig.eig(certeig.ball(STABLE, 1e-3)), "hurwitz_stable"),
    ]
    return {f"{k}: {question[1]}": certeig.prove(*question) for k, question in enumerate(questions)}


def documents(results):
    return {name: result.certificate.to_dict() for name, result in results.items()}


def assert_all_accepted(documents, folder, integers):
    assert verdicts(documents, folder, integers) == dict.fromkeys(documents, True)


def test_spectra(tmp_path):
    assert_all_accepted(documents(spectra()), tmp_path, project.Z)


def test_pairs_and_statements(tmp_path):
    assert_all_accepted(documents(pairs() | statements()), tmp_path, project.Z)


def test_stored_and_larger_certificates_on_big_integers(tmp_path):
    names = "certificate-ball certificate-pair certificate-pencil certificate-spectrum certificate-zero-pair"
    stored = {name: json.loads((FIXTURES / f"{name}-v1.json").read_text()) for name in names.split()}
    larger = {
        "gaussian": certeig.eig(gaussian(12)),
        "jordan": certeig.eig(planted([(1, 6), (3, 2), (3, 1)])[0]),
        "laplacian": certeig.eig(laplacian(4)),
        "thousand digits": certeig.eig(STABLE, digits=1000),
    }
    assert_all_accepted(stored | documents(larger), tmp_path, project.BIG_Z)
