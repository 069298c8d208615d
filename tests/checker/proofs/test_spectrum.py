"""The `spectrum` claim: Theorems S1 to S6."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from certeig.checker import blocks, check, operator_witness
from certeig.checker import spectrum as spectrum_module
from certeig.checker.context import Context
from certeig.checker.geometry import Disc

from .cases import (
    assert_read_strictly,
    assert_roundings_are_safe,
    assert_told_apart,
    edge,
    greatest,
    least,
    spoilt,
    twins,
)
from .spectra import block, bounds, diagonal, disc, power_norm, proved, rough, spectrum
from .writing import TINY, Ball, centre, edited, node, noise, spelt

ROUGH = rough()
ONE_FIT = edited(ROUGH, {"witnesses.0.blocks.0.far_rho": ...})
DISCS, BLOCKS = "claims.0.discs.", "witnesses.0.blocks."


def radius(draft, j):
    J = bounds(draft)[j]
    return least(draft, f"{DISCS}{j}.radius", abs(centre(draft["claims"][0]["discs"][j]) - J.c) + J.radius)


def basin(field):
    """S5."""
    J, claimed = bounds(ROUGH)[1], ROUGH["claims"][0]["discs"][1]
    room, slope = 1 / (25 * J.S**2), 1.05 * J.nu / J.x
    if field == "radius":
        return greatest(ROUGH, DISCS + "1.radius", np.sqrt(room - (slope * claimed["vector_radius"]) ** 2))
    return greatest(ROUGH, DISCS + "1.vector_radius", np.sqrt(room - claimed["radius"] ** 2) / slope)


def one_block(N, rho, powers=3):
    A = np.array(N) + noise(1, 1 / 64, 3)
    return proved(A, [block(0, 64, N, rho, powers)], np.eye(3), np.eye(3))


def last_power(N):
    """S2: ρ³ ≥ ‖N³‖."""
    draft = edited(one_block(N, 8), {DISCS + "0.radius": 64})
    return least(draft, BLOCKS + "0.rho", power_norm(N, 3) ** (1 / 3))


JORDAN = np.diag([3, 5], 1) + noise(2, 1 / 64, 3)
BOUNDS = {
    "radius of a wide block": radius(ROUGH, 0),
    "vectors of a wide block": least(ROUGH, DISCS + "0.vector_radius", bounds(ROUGH)[0].vector_radius),
    "mu": least(ROUGH, DISCS + "1.mu", bounds(ROUGH)[1].nu * bounds(ROUGH)[1].S),
    "basin, by the radius": basin("radius"),
    "kappa from the second power": radius(one_block(JORDAN, 2), 0),
    "last power": last_power(JORDAN),
}


def the_eigenvalue_of_1_is_2(radius):
    """With Y = 1/32 for X⁻¹ = 1, the residual 1 seems to be 1/32 unless S1 corrects it."""
    return spectrum([[1]], [disc(2, radius)], [block(2, 2)], Y=np.array([[1 / 32]]))


def crowded(coupling):
    """[[0, c], [c, 1]] taken for diagonal. For c = 4 the eigenvalues are near −3.5 and 4.5, and q > 1."""
    discs = [disc(z, 1 / 4, vector_radius=1) for z in (0, 1)]
    return spectrum([[0, coupling], [coupling, 1]], discs, [block(0, 1 / 4), block(1, 1 / 4)])


def ill_conditioned(**first):
    """For block 0: r = 1/64, γ = 3/4 and q = 9/10, so ω = 5/32, f = 29/24 and fq > 1."""
    discs = [disc(0, 3 / 16, vector_radius=1 / 4, **first), disc(1, 23 / 32, vector_radius=8)]
    return spectrum([[0, 27 / 40], [1 / 64, 1]], discs, [block(0, 1 / 4), block(1, 23 / 32)])


def pair_of_eigenvalues(A, z=3, **fields):
    return spectrum(A, [disc(z, 1 / 16, 2, **fields)], [block(3, 1, np.zeros((2, 2)))])


def not_real(A):
    return spoilt(pair_of_eigenvalues(A), {DISCS + "0.real": True})


def one_eigenvalue(A, z=3, **fields):
    return spectrum(A, [disc(z, 1 / 16, **fields)], [block(z)])


APART = diagonal(disc(1 + 1j, 2), disc(4 + 5j, 1))
SWAP = np.array([[0, 1], [1, 0]])
E = 2.0**-20
CASES = BOUNDS | {
    "radius of a simple block": radius(ROUGH, 1),
    "vector of a simple block": least(ROUGH, DISCS + "2.vector_radius", bounds(ROUGH)[2].vector_radius),
    "a neighbour with one fit": least(ONE_FIT, DISCS + "1.vector_radius", bounds(ONE_FIT)[1].vector_radius),
    "basin, by the vector": basin("vector_radius"),
    "reach": edge(
        lambda a: edited(ROUGH, {BLOCKS + "0.reach": a}),
        lambda d: bounds(d)[0].radius <= bounds(d)[0].a,
        1,
        0.25,
    ),
    "kappa from the first power": radius(one_block(JORDAN, 4), 0),
    "kappa of 1": radius(one_block(JORDAN, 6), 0),
    "last power of a small block": last_power(JORDAN / 1024),
    "last power, by the Frobenius norm": last_power(np.outer([4, 1, 1], [2, 1j, 1]) / 4),
    "the eigenvalue of [[1]] is 2 ± 1/16": twins(*map(the_eigenvalue_of_1_is_2, (17 / 16, 1 / 16))),
    "g above 1": spoilt(
        the_eigenvalue_of_1_is_2(2), {DISCS + "0.radius": 0, "witnesses.0.inverse": -np.eye(1)}
    ),
    "g of 1": spoilt(the_eigenvalue_of_1_is_2(2), {"witnesses.0.inverse": np.zeros((1, 1))}),
    "q above 1": twins(crowded(1 / 8), crowded(4)),
    "fq above 1": twins(ill_conditioned(), ill_conditioned(kind="simple", mu=1)),
    "a second fit that reaches a neighbour": spoilt(ROUGH, {BLOCKS + "0.far_rho": 3}),
    "a second fit that is too small": spoilt(ROUGH, {BLOCKS + "0.far_rho": 1 / 64}),
    "discs that touch": twins(*(edited(APART, {DISCS + "1.radius": r}) for r in (3 - TINY, 3))),
    "reaches that touch": twins(
        *(edited(APART, {BLOCKS + "0.reach": 2, BLOCKS + "1.reach": a}) for a in (3 - TINY, 3))
    ),
    "a missing eigenvalue": spoilt(APART, {DISCS + "1": ..., BLOCKS + "1": ...}),
    "an empty disc": twins(APART, spectrum([[1]], [disc(1, 1), disc(9, 1, 0)], [block(1), block(9)])),
    "±1 within a negative rho of 0": twins(
        *(spectrum(SWAP, [disc(0, abs(1 + rho), 2)], [block(0, 4, SWAP, rho, 2)]) for rho in (1.25, -1.25))
    ),
    "a real cluster of a rotation": not_real([[3, E], [-E, 3]]),
    "a real cluster of a complex symmetric matrix": not_real([[3, E * 1j], [E * 1j, 3]]),
    "a real cluster of a ball with a symmetric midpoint": not_real(Ball(3 * np.eye(2), E)),
    "a real cluster of a Hermitian matrix, off the axis": twins(
        *(pair_of_eigenvalues([[3, E * 1j], [-E * 1j, 3]], z, real=True) for z in (3, 3 + E * 1j))
    ),
    "a real eigenvalue of a complex ball": twins(
        one_eigenvalue(Ball([[3]], E), real=True), one_eigenvalue(Ball([[3]], 0, E), real=True)
    ),
    "a real eigenvalue of a complex matrix": spoilt(one_eigenvalue([[3 + E * 1j]]), {DISCS + "0.real": True}),
    "a cluster called multiple": spoilt(
        pair_of_eigenvalues([[3, E], [E, 3]]), {DISCS + "0.kind": "multiple"}
    ),
    "a cluster called simple": spoilt(
        pair_of_eigenvalues(3 * np.eye(2)), {DISCS + "0.kind": "simple", DISCS + "0.mu": 99}
    ),
    "a mu that is not checked": spoilt(APART, {DISCS + "0.mu": 0}),
    "for n = 1, any vector and mu = 0": twins(
        *(one_eigenvalue([[3]], kind="simple", vector_radius=9, mu=mu) for mu in (0, -TINY))
    ),
    "a centre that is not dyadic": spoilt(ROUGH, {BLOCKS + "1.re": 3 + TINY / 3}),
    "an imaginary part that is not dyadic": spoilt(ROUGH, {BLOCKS + "1.im": 1 + TINY / 3}),
    "no powers": spoilt(one_block(JORDAN, 8, 1), {BLOCKS + "0.powers": 0}),
    "more powers than columns": spoilt(one_block(JORDAN, 8), {BLOCKS + "0.powers": 4}),
    "a second fit of a simple block": spoilt(ROUGH, {BLOCKS + "1.far_rho": 1 / 64}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


@pytest.mark.parametrize("name", BOUNDS)
def test_roundings(name):
    assert_roundings_are_safe(BOUNDS[name], blocks, spectrum_module, operator_witness)


def test_format():
    assert_read_strictly(ONE_FIT)


def test_an_empty_matrix_has_a_spectrum():
    assert check(spelt(spectrum(np.zeros((0, 0)), [], [])))


def test_without_the_correction_of_s1_the_eigenvalue_of_1_is_2(monkeypatch):
    monkeypatch.setattr(spectrum_module, "inverse_defect", lambda *_: Fraction(0))
    assert check(spelt(the_eigenvalue_of_1_is_2(1 / 16)))


def test_s4_in_exact_numbers():
    """f = 1 + 2·(1/4)·4 = 3, so that S = 3·5/(1 − 3q)."""
    numbers = {"rho": 0, "kappa": 1, "far_rho": 0, "far_kappa": 1, "x": 1, "b": 2, "r": 1, "m": 5, "q": "1/4"}
    numbers = {name: Fraction(x) for name, x in (numbers | {"omega": "1/4", "inverse_gap": 4}).items()}
    simple = blocks.Block(span=slice(0, 1), reach=Disc(0, 0, 1), offset=None, **numbers)
    assert simple.inverse_sigma() == 60
    assert replace(simple, q=Fraction(1, 3)).inverse_sigma() is None
    assert replace(simple, q=Fraction(1, 3) - TINY).inverse_sigma() is None  # fq rounds up to 1.
    assert replace(simple, q=Fraction(1, 2)).inverse_sigma() is None
    assert replace(simple, offset=node(np.zeros((2, 2))).dyadic(2, 2)).inverse_sigma() is None


@pytest.mark.parametrize(
    "scale", [Fraction(1), Fraction(1, 2**300), Fraction(2**300)], ids=["1", "tiny", "huge"]
)
def test_what_rounding_takes_from_a_power_is_paid_for(scale):
    """The last bits of these entries are lost when a power is shortened."""
    long = scale * (1 + Fraction(1, 2**55))

    def wide(N, rho, powers):
        return block(0, 4 * scale, np.array(N, object), rho, powers)

    for powers in (1, 2, 3):
        A, discs = np.diag([long, 0, 0]), [disc(0, 4 * scale, 3)]
        good, bad = (spectrum(A, discs, [wide(A, rho, powers)]) for rho in (scale * (1 + Fraction(E)), scale))
        assert_told_apart(twins(good, bad))
    shape = blocks.read_shape(node(wide(np.diag([2 * scale, 2 * long], 1), scale, 3)), slice(0, 3))
    assert 4 * long / scale <= shape.kappa <= 4 + E


def test_the_last_power_may_equal_its_bound():
    assert_told_apart(
        twins(*(spectrum(SWAP, [disc(0, 2, 2)], [block(0, 2, SWAP, rho)]) for rho in (1, 1 - TINY)))
    )


def test_a_q_that_rounds_up_to_1_is_refused():
    for k in range(12):
        draft = edited(
            crowded(Fraction(3, 4) - Fraction(1, 2**65)), {BLOCKS + "0.reach": Fraction(2**64 - k, 2**66)}
        )
        assert not check(spelt(draft))


def test_the_tilt_of_a_subspace():
    """A unit vector X_J·a has ‖a‖ ≤ ‖U_J‖, and each of the k columns errs by the vector radius."""
    root, J = node(ROUGH), bounds(ROUGH)[0]
    context = Context(root["matrix"])
    spectrum_module.verify(context, root["claims"].items()[0], root["witnesses"].items()[0])
    tilt = 2**0.5 * ROUGH["claims"][0]["discs"][0]["vector_radius"] * J.b / J.kappa
    assert float(context.spectrum.discs[0].tilt) == pytest.approx(tilt)
