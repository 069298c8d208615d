"""Matrices from public bug reports of other eigensolvers, each named after its report."""

import mpmath as mp
import numpy as np
import pytest
import sympy

import certeig
from tests import oracles
from tests.matrices import assert_spectrum

# name: (the type that the entries are rounded to, rows, multiplicities in order)
CASES = {
    "mpmath-418": (
        int,
        "1 1 1 1 1 1 1 1; 1 -1 1 -1 1 -1 1 -1; 1 1 -1 -1 1 1 -1 -1; 1 -1 -1 1 1 -1 -1 1; "
        "1 1 1 1 -1 -1 -1 -1; 1 -1 1 -1 -1 1 -1 1; 1 1 -1 -1 -1 -1 1 1; 1 -1 -1 1 -1 1 1 -1",
        [4, 4],
    ),
    "genericlinearalgebra-29": (
        np.float64,
        "0 1 0 0 0 0 0 0.001; 1 0 0 0 0 0 0 0; 0 0.001 0 1 0 0 0 0; "
        "0 0 1 0 0 0 0 0; 0 0 0 0.001 0 1 0 0; "
        "0 0 0 0 1 0 0 0; 0 0 0 0 0 0.001 0 1; 0 0 0 0 0 0 1 0",
        [1, 1, 1, 1, 1, 1, 1, 1],
    ),
    "genericlinearalgebra-63": (
        int,
        "1 2 1 1 1 1; 0 1 0 1 0 1; 1 1 2 0 1 0; 0 1 0 2 1 1; 1 1 1 0 2 0; 0 1 1 1 0 2",
        [1, 3, 1, 1],
    ),
    "mathjs-3036": (int, "2 0 0; -1 -1 9; 0 -1 5", [3]),
    "matlab-answers-788329": (np.float64, "-1 -1 9e-32; 1 0 0; 0 1 0", [1, 1, 1]),
    "numpy-8481": (
        np.float64,
        "7599.9393278410407 -7.198527976045102e-13; -7.198527976045102e-13 7599.9393278410489",
        [1, 1],
    ),
    "hipparchus-30": (
        np.float64,
        "23473.684554963584 4273.093076392109; 4273.093076392048 4462.13956661408",
        [1, 1],
    ),
    "staticarrays-1299": (np.float32, "2e30 1e30; 1e30 1e30", [1, 1]),
    "mpmath-712": (int, "0", [1]),
    "nalgebra-1291": (
        int,
        "0 0 0 0 0 0; 0 0 0 0 0 0; 0 0 0 0 0 0; 0 0 0 0 0 0; 0 0 0 0 0 0; 0 0 0 0 0 0",
        [6],
    ),
    "oscar-5557": (int, "0 2; 1 0", [1, 1]),
}


def exactly(array):
    return sympy.Matrix([[sympy.Rational(*float(x).as_integer_ratio()) for x in row] for row in array])


def true_values(matrix):
    return [value for value, count in oracles.eigenvalues(matrix) for _ in range(count)]


@pytest.mark.parametrize("name", CASES)
def test_solves_and_checks(name):
    kind, rows, multiplicities = CASES[name]
    A = np.array([[kind(word) for word in row.split()] for row in rows.split(";")])
    spectrum = certeig.eig(A)
    with mp.workdps(150):
        assert_spectrum(spectrum, true_values(exactly(A)))
    assert [disc.multiplicity for disc in spectrum.discs] == multiplicities
    assert all(disc.kind != "cluster" for disc in spectrum.discs)
    assert oracles.false_claims(spectrum.certificate.to_dict()) == []


def test_numpy_20280_is_refused():
    with pytest.raises(certeig.InputError, match="row 1, column 1"):
        certeig.eig(np.array([[np.nan, 0.1], [0.1, 1]]))


def test_sympy_10719_has_no_eigenvalues():
    assert certeig.eig([]).eigenvalues == []


def test_lapack_102_pencil():
    A, B = [[0, 0, 1], [0, 1, 0], [1, 0, 0]], [[2, 0, 0], [0, 0, 1], [0, 1, 0]]
    with mp.workdps(60):
        assert_spectrum(certeig.eig(A, B=B), [mp.root(0.5, 3, k) for k in range(3)])


def test_scipy_11577_singular_pencil_is_refused():
    A = [[12, 28, 76, 220], [16, 32, 80, 224], [24, 40, 88, 232], [40, 56, 104, 248]]
    B = [[2, 4, 10, 28], [3, 5, 11, 29], [5, 7, 13, 31], [9, 11, 17, 35]]
    with pytest.raises(certeig.InputError, match="the pencil is singular"):
        certeig.eig(A, B=B)
