"""The exact witnesses: Theorems S7 and S8, also through the quotient of a pencil."""

from fractions import Fraction

import numpy as np
import pytest

from certeig.checker import blocks

from .cases import assert_read_strictly, assert_roundings_are_safe, assert_told_apart, least, spoilt, twins
from .spectra import block, bounds, disc, quotient, spectrum
from .writing import TINY, Ball, column, edited, row

DISC, KERNEL = "claims.0.discs.0.", "witnesses.0.kernels.0."


def jordan(z=2, corner=0, **witness):
    """A Jordan block at z, which the corner splits into z ± √corner, and the eigenvalue 5."""
    A = [[z, 1, 0], [corner, z, 0], [0, 0, 5]]
    wide = block(complex(z) + (1 + 2j) / 256, 1, [[-1 / 512, 1], [0, -1j / 64]], 1 / 4, 2)
    discs = [disc(z, 1 / 2, 2, kind="multiple", vector_radius=1), disc(5, 1 / 2, vector_radius=1)]
    return spectrum(A, discs, [wide, block(5, 1 / 2)], **witness)


def kernel(basis, pivots, power=1, index=0):
    return {"disc": index, "power": power, "basis": np.array(basis), "pivots": pivots}


def exactly(z, corner=0):
    return edited(jordan(z, corner, kernels=[kernel(np.eye(3, 2), [0, 1], 2)]), {DISC + "radius": 0})


def pencil(draft, B=((Fraction(1, 3), 1, 0), (0, 2, 0), (0, 0, 1))):
    """The same claim about (BQ, B), where Q was the matrix."""
    Q, B = draft["matrix"]["A"], Ball(B)
    A = Ball(B.mid @ Q.mid)
    witness = {"witnesses.0.operator": quotient(A, B), "witnesses.0.exact_quotient": Q}
    return edited(draft, {"matrix": {"A": A, "B": B}} | witness)


def mean(draft):
    """S3(3)."""
    J = bounds(draft)[0]
    return least(draft, DISC + "radius", abs(J.c + np.trace(J.N) / 2 - (2 + 1j)) + J.b * J.omega)


def points(*kernels, values=(0, 1)):
    """diag(0, 1), with discs of radius 0 at these values."""
    return spectrum(
        np.diag([0, 1]), [disc(z, 0) for z in values], [block(0), block(1)], kernels=list(kernels)
    )


def real_pair(**witness):
    """The eigenvalues are 1 and i."""
    return spectrum(
        np.diag([1, 1j]), [disc(1, 0.5, real=True), disc(1j, 0.5)], [block(1), block(1j)], **witness
    )


RADICAL = jordan(radical=row(10, -7, 1))
COMPLEX = jordan(2 + 1j, radical=row(10 + 5j, -7 - 1j, 1))
SPLIT = jordan(corner=Fraction(1, 2**20))  # 2²⁰·A has the eigenvalues 2²¹ ± 2¹⁰ and 5·2²⁰.
ALL_ROOTS = np.array([np.poly(np.array([2**21 - 2**10, 2**21 + 2**10, 5 * 2**20], object))[::-1]])
PENCIL = pencil(exactly(Fraction(7, 5)))
FIRST, SECOND = kernel(column(1, 0), [0]), kernel(column(0, 1), [1], index=1)
NEARLY_DOUBLE = edited(exactly(2), {"matrix.A": Ball([[2, 1, 0], [0, 2 + TINY, 0], [0, 0, 5]])})
CASES = {
    "the disc round the mean": mean(COMPLEX),
    "the mean of one eigenvalue": least(
        spectrum([[3]], [disc(3, 1)], [block(3.25 + 0.25j, 1)], radical=row(-3, 1)), DISC + "radius", 0.5**0.5
    ),
    "the mean of a later block": least(
        spectrum(
            np.diag([0, 3, 3]),
            [disc(0, 1), disc(3, 1, 2, vector_radius=1)],
            [block(0), block(3, 1, np.eye(2) / 8, 1 / 8)],
            radical=row(0, -3, 1),
        ),
        "claims.0.discs.1.radius",
        1 / 8 + 2 / 8,
    ),
    "half an eigenvalue": twins(
        *(spectrum([[1]], [disc(z, 0)], [block(1, 1)], kernels=[kernel([[1]], [0])]) for z in (1, 1 / 2))
    ),
    "a split block with the old radical": twins(RADICAL, jordan(corner=TINY, radical=row(10, -7, 1))),
    "a split block with the radical 0": twins(RADICAL, edited(SPLIT, {"witnesses.0.radical": row(0)})),
    "a split block with all its roots": twins(RADICAL, edited(SPLIT, {"witnesses.0.radical": ALL_ROOTS})),
    "a ball round a multiple eigenvalue": spoilt(
        RADICAL, {"matrix.A": Ball(RADICAL["matrix"]["A"].mid, TINY)}
    ),
    "a real multiple eigenvalue of a complex matrix": twins(
        edited(RADICAL, {DISC + "real": True}),
        edited(
            jordan(2 + 2**-20 * 1j, radical=row(10 * 2**40 + 5j * 2**20, -7 * 2**20 - 1j, 1)),
            {DISC + "im": 0, DISC + "real": True},
        ),
    ),
    "one eigenvalue called multiple": spoilt(RADICAL, {"claims.0.discs.1.kind": "multiple"}),
    "a split block with the old kernel": twins(exactly(2), exactly(2, TINY)),
    "a rational eigenvalue, moved": spoilt(exactly(Fraction(7, 3)), {DISC + "re": Fraction(7, 3) + TINY}),
    "a complex eigenvalue, moved": spoilt(exactly(2.5 + 0.25j), {DISC + "im": Fraction(1, 4) + TINY / 3}),
    "a real part with a new denominator": spoilt(exactly(2), {DISC + "re": 2 + TINY / 3}),
    "a power too low": spoilt(exactly(2), {KERNEL + "power": 1}),
    "a power too high": spoilt(exactly(2), {KERNEL + "power": 3}),
    "a kernel of rank 1": twins(
        exactly(2),
        edited(
            NEARLY_DOUBLE, {KERNEL + "basis": np.array([[1, 1], [0, 0], [0, 0]]), KERNEL + "pivots": [0, 0]}
        ),
    ),
    "a kernel with one pivot": twins(
        exactly(2),
        edited(NEARLY_DOUBLE, {KERNEL + "basis": np.array([[1, 0], [0, 0], [0, 0]]), KERNEL + "pivots": [0]}),
    ),
    "a pivot before the first row": spoilt(exactly(2), {KERNEL + "pivots": [-3, 1]}),
    "a pivot after the last row": spoilt(points(FIRST, SECOND), {KERNEL + "pivots": [2]}),
    "a kernel before the first disc": spoilt(
        edited(points(FIRST, SECOND), {"claims.0.discs.1.radius": 0.5}), {"witnesses.0.kernels.1.disc": -1}
    ),
    "a kernel after the last disc": spoilt(points(FIRST, SECOND), {KERNEL + "disc": 2}),
    "each eigenvalue with the other's vector": twins(
        points(FIRST, SECOND), points(FIRST | {"disc": 1}, SECOND | {"disc": 0}, values=(1, 0))
    ),
    "a real eigenvalue of a complex matrix": twins(real_pair(kernels=[FIRST]), real_pair()),
    "a quotient that is wrong": spoilt(PENCIL, {"matrix.A": Ball(PENCIL["matrix"]["A"].mid + TINY)}),
    "a quotient with radii": spoilt(
        PENCIL, {"witnesses.0.exact_quotient": Ball(PENCIL["witnesses"][0]["exact_quotient"].mid, TINY)}
    ),
    "a ball round B": spoilt(PENCIL, {"matrix.B": Ball(PENCIL["matrix"]["B"].mid, TINY)}),
    "a quotient without B": spoilt(RADICAL, {"witnesses.0.exact_quotient": RADICAL["matrix"]["A"]}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


def test_roundings():
    assert_roundings_are_safe(CASES["the disc round the mean"], blocks)


def test_format():
    assert_read_strictly(PENCIL, "witnesses.0.kernels")
