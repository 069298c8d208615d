"""From columns to the hypotheses of S3 (Lemmas S1 and S12)."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy.linalg import block_diag

from certeig.arith.dyadic import Dyadic
from certeig.certify import panels
from certeig.certify.blocks import Assembly, Blocks, Piece
from certeig.certify.columns import Doubles, members_of
from certeig.certify.discs import Crowded
from certeig.certify.operator import Subject
from certeig.certify.panels import Panel
from tests.matrices import gaussian

from .by_hand import (
    TWO,
    UNIT,
    ball,
    column_norms,
    columns,
    defect,
    dyadic,
    exact,
    fractions,
    matrix,
    norm,
    operator,
    panel,
    root,
)


def integers(rows, width, seed):
    return np.round(2 * gaussian(max(rows, width), seed))[:rows, :width]


@pytest.mark.parametrize("exponent", [0, 3000])
@pytest.mark.parametrize("labels", [[0, 1, 0], [0, 1, 2]])
def test_measured_columns(exponent, labels, roundings):
    C, X, Y, radii = (
        integers(3, 3, 0),
        integers(3, 3, 1).real,
        integers(3, 3, 2),
        np.arange(9).reshape(3, 3) / 8,
    )
    values, coupling = [1, 2j, -3], np.array([[1, 2], [-1j, 0]]) if labels[2] == 0 else None
    Lambda, size, x = np.diag(values), TWO**exponent, column_norms(X)
    Lambda[::2, ::2] += 0 if coupling is None else coupling
    given = operator(C, radii, 1 / 8, 1 / 4, unit=-20, exponent=exponent)
    own = columns(X, 0 * Y, values, labels, coupling, exponent=exponent)
    from_precision = column_norms(C @ X - X @ Lambda) + 3 * root(Fraction(3)) * TWO**-10 + x / 8
    from_radii = column_norms(radii @ (abs(X) + 2.0**-20)) + x / 4
    for check in roundings():
        found = panels.measure(given, own, Doubles((Y,)) if exponent else dyadic(Y), exponent - 10)
        check.above([found.x, found.y], [x, column_norms(Y.T)])
        check.above([found.from_precision, found.from_radii], [from_precision * size, from_radii * size])


def test_rows_beyond_the_range_of_doubles(roundings):
    own = columns(np.eye(1), np.eye(1), [1], [0])
    for check in roundings():
        check.above(panels.measure(operator(np.eye(1)), own, dyadic(3, 3000), -10).y, 3 * TWO**3000)


def test_a_panel_refuses_what_s12_does_not_cover():
    X, zeros = np.eye(4), [np.zeros(4)] * 4
    good = columns(X, X, [1, 1, 2, 2], [0, 0, 1, 1], np.diag([1, 0, 1], 1), [True, True, False, False])
    assert Panel.of(good, *zeros, unit=0, is_real=True).full_labels.tolist() == [0, 0, 1, 1, 2, 2]
    for bad, is_real in (
        (replace(good, coupling=dyadic(np.diag([1, 1, 1], 1))), True),
        (replace(good, paired=np.array([True, False, False, False])), True),
        (good, False),
    ):
        with pytest.raises(ValueError):
            Panel.of(bad, *zeros, unit=0, is_real=is_real)


def test_some_of_the_columns():
    X, N = integers(5, 5, 0), block_diag([[0, 1], [2, 0]], [[0, 3], [4, 0]])
    found = columns(X, X, range(5), [0, 0, 1, 2, 2], N).take(np.arange(5) > 1)
    assert found.labels.tolist() == [0, 1, 1] and (found.coupling.to_floats() == N[2:, 2:]).all()
    assert (found.X.to_floats() == X[:, 2:]).all() and (found.Y.to_floats() == X[2:]).all()
    with pytest.raises(ValueError, match="cuts"):
        found.take(np.array([True, True, False]))
    assert [part.tolist() for part in members_of(np.array([1, 0, 1, 2]))] == [[1], [0, 2], [3]]


@pytest.mark.parametrize("kinds", ["dyadic dyadic", "doubles doubles", "doubles dyadic"])
@pytest.mark.parametrize(("first", "second"), [(1, 1j), (1j, 1j), (1j, 1)])
@pytest.mark.parametrize("is_paired", [True, False])
def test_the_defect_is_that_of_all_the_rows(kinds, first, second, is_paired, roundings, spy):
    """Conjugation permutes the columns only if the first is real."""
    column = np.array([1 + second, 2, 3 * second])
    X = np.array([[3, first, 0.5], column, column.conj()], complex).T
    Y = np.array([[0.25, 1j, 0], [1, 2j, 0.5], [1, -2j, 0.5]])
    parts = []
    for kind, own in zip(kinds.split(), ([0], [1] if is_paired else [1, 2]), strict=True):
        paired = [is_paired and k > 0 for k in own]
        part = panel(columns(X[:, own], Y[own], own, range(len(own)), None, paired))
        parts.append(replace(part, Y=Doubles((Y[own],))) if kind == "doubles" else part)
    calls, true = spy(Dyadic, "matmul"), defect(Y, X)
    for check in roundings():
        found = panels.inverse_defect(parts)
        check.above(found, true + (3 * TWO ** calls[-1][2] if calls else 0))


def test_one_panel_in_doubles_does_not_put_the_others_in_doubles():
    first, second = (panel(columns(np.eye(2)[:, [k]], np.eye(2)[k], [k], [0])) for k in (0, 1))
    second = replace(second, X=second.X.shifted(3000), Y=second.Y.shifted(-3000))
    assert panels.inverse_defect([replace(first, Y=Doubles((np.eye(1, 2),))), second]) < 2**-10


def test_a_sum_of_doubles_is_scaled():
    for exponent, shift in ((0, 3), (3, 3), (3, -1)):
        assert Doubles((np.ones((1, 1)),) * 2, exponent).to_floats(shift) == 2 * 2 ** (exponent + shift)


# Two pieces. The first has two panels, and conjugates. Of their seven blocks the proof joins two.
ROWS = np.array([0, 1, 3, 4, 5, 7, 8, 9, 10]), np.array([2, 6])
PAIRED = [False, False, False, True, True], [True], [False, False]
VALUES = [64.25 + 0.5j, 0, 1, 128 + 64j, 129 + 64j], [300 + 100j], [64, 64.5]
LABELS = [0, 1, 1, 2, 2], [0], [0, 0]
REAL, PAIR, LAST = (
    np.array([[0.5, 2], [0.25, 0]]),
    np.array([[0, 1j], [3, 0.5j]]),
    np.array([[0, 0.5], [1, 0]]),
)
COUPLINGS = block_diag(REAL, PAIR), None, LAST
GROUPS, BLOCKS = np.array([2, 1, 3, 4, 0, 5, 2]), [[7], [1, 2], [0, 9, 10], [3, 4], [5, 6], [8]]
STORED, CONJUGATED = [0, 1, 2, 3, 4, 3, 4, 5, 5, 6, 7], np.isin(range(11), [5, 6, 8])
HEIGHTS = 9, 9, 2
XS, YS = (
    [integers(n, len(own), seed + n) for n, own in zip(HEIGHTS, LABELS, strict=True)] for seed in (0, 1)
)
GENERAL, HERMITIAN, BALL = np.eye(11, k=1).tolist(), np.eye(11).tolist(), [[ball(0, 1)] * 11] * 11
E, SPREAD = TWO**-14, TWO**-8


def with_conjugates(stored):
    whole = np.hstack(stored)[..., STORED]
    return np.where(CONJUGATED, whole.conj(), whole)


LAMBDA = np.diag(with_conjugates(VALUES)) + block_diag(0, REAL, PAIR, PAIR.conj(), 0, 0, LAST)


def assembly(rows=GENERAL, exponent=0, defects=(3 / 64, 4 / 64)):
    fields = zip(XS, [Y.T for Y in YS], VALUES, LABELS, COUPLINGS, PAIRED, strict=True)
    parts = [panel(columns(*own), exponent) for own in fields]
    pieces = [
        Piece(own, some, np.array([g]), np.array([nu]))
        for own, some, g, nu in zip(ROWS, (parts[:2], parts[2:]), defects, (5.0, 12.0), strict=True)
    ]
    return Assembly(Subject(matrix(rows), None, 0), pieces, np.array([float(E)]), np.array([float(SPREAD)]))


@pytest.mark.parametrize("rows", [GENERAL, HERMITIAN], ids=["general", "Hermitian"])
def test_the_basis_is_that_of_the_panels(rows):
    basis, order = Blocks(assembly(rows), GROUPS).basis(), np.concatenate(BLOCKS)
    for found, stored in ((basis.X, XS), (basis.Y.T, YS)):
        embedded = [np.eye(11)[:, ROWS[piece]] @ M for piece, M in zip((0, 0, 1), stored, strict=True)]
        assert (found.to_floats() == with_conjugates(embedded)[:, order]).all()
    for block, (own, centre) in enumerate(zip(BLOCKS, basis.centres.to_floats()[0], strict=True)):
        offset = basis.offsets[block].to_floats() if len(own) > 1 else 0
        assert (centre * np.eye(len(own)) + offset == LAMBDA[np.ix_(own, own)]).all()
        mean = LAMBDA[own, own].mean()
        assert abs(centre - (mean.real if rows is HERMITIAN and len(own) > 1 else mean)) < 2**-16


@pytest.mark.parametrize(("rows", "exponent"), [(GENERAL, 0), (BALL, 2000)], ids=["doubles", "arb"])
def test_the_evidence(rows, exponent, roundings):
    def joined(name):
        each = np.hstack([getattr(part, name) for part in assembly().panels])[STORED]
        return np.array([norm(each[own]) for own in BLOCKS])

    x, y, g, size = joined("x"), joined("y"), Fraction(5, 64), TWO**exponent
    u = y + g * norm(exact(y)) / (1 - g)
    r = joined("from_precision") + 3 * E * x + np.maximum(joined("from_radii"), SPREAD * x)
    rho, mean_offset = [], []
    for own, centre in zip(BLOCKS, Blocks(assembly(), GROUPS).centres.to_floats()[0], strict=True):
        N = LAMBDA[np.ix_(own, own)] - centre * np.eye(len(own))
        moduli = abs(exact(N))
        rho.append(max(*moduli.sum(axis=0), *moduli.sum(axis=1)) + TWO**UNIT * (len(own) > 1))
        mean_offset.append(norm([N.trace()]) / len(own))
    for check in roundings():
        found, fits = Blocks(assembly(rows, exponent), GROUPS).evidence(np.full(6, np.inf), {})
        check.above([found.x, found.r], [x * size, r * size])
        check.above([found.b, found.far_b], [u / size, u / size])
        check.above([found.rho, found.far_rho, found.kappa], [rho, rho, [1] * 6])
        check.above([fit[:2] for fit in fits.values()], np.repeat(rho[1:5], 2))
        check.above(found.mean_offset, mean_offset)
        check.above(found.norm, 13 * (Fraction(3, 2) if rows is BALL else 1) + 3 * E + SPREAD)


def test_a_defect_of_one_proves_no_basis():
    with pytest.raises(Crowded):
        Blocks(assembly(defects=(0.75, 0.75)), GROUPS)


def one_panel(values, labels, coupling=None, rows=None):
    n = len(labels)
    part = panel(columns(np.eye(n), np.eye(n), values, labels, coupling))
    part = replace(part, from_precision=np.full(n, 2.0**-60), from_radii=np.zeros(n), unit=-80)
    piece = Piece(np.arange(n), [part], np.zeros(1), np.full(1, 7.0))
    subject = Subject(matrix(rows or [[ball(0, 1)] * n] * n), None, 0)
    return Blocks(Assembly(subject, [piece], np.zeros(1), np.zeros(1)), np.arange(max(labels) + 1))


def test_blocks_of_width_one(roundings):
    for check in roundings():
        found, fits = one_panel([1, 2], [0, 1]).evidence(np.zeros(2), {})
        check.above([found.b, found.far_b, found.kappa], [[2.875, 2.75], [2.875, 2.75], [1, 1]])
        check.above(found.norm, 7)
        assert not fits and not np.any([found.rho, found.far_rho, found.mean_offset])


def test_the_sums_off_the_diagonal(roundings):
    """Row 0 has the sum 3, column 2 has 6, and the last block has no coupling."""
    for check in roundings():
        blocks = one_panel([0, 0, 0, 1], [0, 0, 0, 1], np.array([[9, 1, 2], [0, 9, -4], [0, 0, 9]]))
        check.above(blocks.assembly.off_diagonal, [3, 4, 6, 0])


def test_no_column_may_be_missing():
    with pytest.raises(ValueError, match="missing"):
        one_panel([1, 2], [0, 1], rows=GENERAL)


def test_jordan_blocks_get_fits_of_their_own(roundings):
    """N = [[0, t], [0, 0]] has ‖N‖ = t and N² = 0, so κ = t/ρ."""
    coupling, y = block_diag([[0, 3], [0, 0]], [[0, 5], [0, 0]]), [norm([2.875, 2.75]), norm([2.625, 2.5])]
    for check in roundings():
        found, fits = one_panel([0, 0, 4, 4], [0, 0, 1, 1], coupling).evidence(np.full(2, -10.0), {})
        rho, far_rho = fractions(found.rho), fractions(found.far_rho)
        assert max(rho) <= 2**-10 < min(far_rho)
        assert [tuple(fit) for fit in fits.values()] == [(rho[k], far_rho[k], 2) for k in (0, 1)]
        check.above(
            [found.kappa, found.b, found.far_b], [[3, 5] / rho, [3, 5] / rho * y, [3, 5] / far_rho * y]
        )


def test_a_jordan_block_on_its_neighbour_is_crowded():
    with pytest.raises(Crowded):
        one_panel([0, 0, 0], [0, 0, 1], np.array([[0, 3], [0, 0]])).evidence(np.zeros(2), {})
