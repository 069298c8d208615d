"""Diagonal blocks that are solved apart, and conjugate pairs that are solved once (Lemma S12)."""

from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import scipy.linalg
import sympy
from flint import acb, acb_mat, arb

import certeig
from certeig.engine import all_pairs
from tests import oracles
from tests.matrices import assert_spectrum, planted

TURN = sympy.Matrix([[1, -2], [3, 1]])  # Its eigenvalues are 1 ± i√6.
JORDAN = sympy.Matrix(planted([(Fraction(1, 3), 2)], 1)[0])
TINY = sympy.Rational(1, 10**40)

# name: (blocks, multiplicities in increasing order)
BLOCKS = {
    "shared": ([TURN, TURN.T], [2, 2]),
    "nearly shared": ([TURN, TURN + TINY * sympy.eye(2)], [1] * 4),
    "scales": ([TURN * TINY**9, TURN / TINY], [1] * 4),
    "conditions": ([TURN, sympy.Matrix([[2, 10**20], [0, 3]])], [1] * 4),
    "real and complex": ([TURN, TURN * sympy.I], [1] * 4),
    "jordan": ([JORDAN, JORDAN.T, sympy.zeros(2)], [2, 4]),
}


def shuffled(*blocks):
    A = sympy.diag(*blocks)
    order = np.random.default_rng(0).permutation(A.rows).tolist()
    return A[order, order]


def true_values(A):
    return [value for value, count in oracles.eigenvalues(A) for _ in range(count)]


def parts_of(spectrum):
    return len(spectrum._proof.source.assembly.pieces)


@pytest.fixture
def small_parts(monkeypatch):
    monkeypatch.setattr(all_pairs, "_LEAST_PART", 2)


@pytest.mark.parametrize("name", BLOCKS)
def test_blocks_are_solved_apart(name, small_parts):
    blocks, multiplicities = BLOCKS[name]
    spectrum = certeig.eig(shuffled(*blocks))
    assert parts_of(spectrum) == len(blocks)
    assert sorted(disc.multiplicity for disc in spectrum.discs) == multiplicities
    assert all(disc.kind != "cluster" for disc in spectrum.discs)
    with mp.workdps(450):
        assert_spectrum(spectrum, [value for block in blocks for value in true_values(block)])


def test_a_symbol_in_one_block(small_parts):
    spectrum = certeig.eig(shuffled(TURN, TURN * sympy.pi), 30)
    assert parts_of(spectrum) == 2
    with mp.workdps(100):
        assert_spectrum(spectrum, [z * factor for z in true_values(TURN) for factor in (1, mp.pi)], 30)


def test_a_ball_in_one_block(small_parts):
    spectrum = certeig.eig([[1, 0, arb(-2, 1e-9), 0], [0, 1, 0, 3], [3, 0, 1, 0], [0, -2, 0, 1]])
    assert parts_of(spectrum) == 2 and [disc.multiplicity for disc in spectrum.discs] == [2, 2]
    assert certeig.check(spectrum.certificate)
    assert oracles.false_claims(spectrum.certificate.to_dict()) == []


def test_large_blocks_are_found_unasked():
    shift = np.roll(np.eye(97), 1, axis=0)
    spectrum = certeig.eig(scipy.linalg.block_diag(shift, 2j * shift))
    assert parts_of(spectrum) == 2
    roots = np.exp(2j * np.pi * np.arange(97) / 97)
    gaps = np.abs(np.concatenate([roots, 2j * roots])[:, None] - spectrum.to_numpy()[0])
    assert gaps.min(axis=1).max() < 1e-14 and certeig.check(spectrum.certificate)


@pytest.mark.parametrize("digits", [15, 50])
@pytest.mark.parametrize("coupling, gap, sizes", [(0, 0, [2, 2]), (1, 0, [2, 2]), (1, TINY, [1] * 4)])
def test_conjugate_clusters(coupling, gap, sizes, digits):
    A, S = sympy.diag(TURN, TURN + gap * sympy.eye(2)), sympy.Matrix(planted([(0, 4)], 2)[1])
    A[:2, 2:] = coupling * sympy.eye(2)
    spectrum = certeig.eig(S * A * S.inv(), digits)
    assert [disc.multiplicity for disc in spectrum.discs] == sizes
    assert not any(disc.is_real or disc.kind == "cluster" for disc in spectrum.discs)
    with mp.workdps(250):
        assert_spectrum(spectrum, true_values(A), digits)


def test_a_complex_ball_with_a_real_midpoint():
    spectrum = certeig.eig(acb_mat([[acb(0, arb(0, 1e-60)), -1], [1, 0]]), 40)
    with mp.workdps(100):
        assert_spectrum(spectrum, [1j, -1j], 40)


@pytest.mark.parametrize("largest, exact", [(sympy.sqrt(2), None), (1, False)])
def test_without_a_count_clusters_are_searched_as_deep_as_the_smallest_eigenvalue(largest, exact):
    small = sympy.Rational(1, 10**20)
    spectrum = certeig.eig(sympy.diag(largest, small, small * (1 + small), small**5), exact=exact)
    assert len(spectrum.pairs) == 4


def test_left_vectors_outlast_the_spare_digits_of_a_part(small_parts):
    above, below = -3 * 2**64, -sympy.Rational(3, 2**64)
    blocks = [sympy.Matrix([[a, above], [below, b]]) / 10**320 for a, b in ((-8, 3), (3, -8))]
    spectrum = certeig.eig(sympy.diag(*blocks), 26)
    assert spectrum.left_eigenvectors.nrows() == 4


def test_a_mask_may_not_cut_a_block():
    (panel,) = certeig.eig(np.eye(2))._proof.source.assembly.panels
    with pytest.raises(ValueError, match="cuts a block"):
        panel.take(np.array([True, False]))
