"""Exports contain what they were made from."""

import math
import re
from fractions import Fraction as F

import flint
import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certeig import InputError, eig, eigenpair, prove, to_midrad, to_mpmath, to_rationals
from certeig.cli.main import main

exponents = st.one_of(st.integers(-250, 50), st.integers(-1400, -1000), st.integers(800, 1100))
parts = st.tuples(st.integers(-(2**200), 2**200), exponents, st.integers(0, 1000), exponents)


def make(mantissa, exponent, size, scale):
    """A ball, and exact numbers that it certainly holds."""
    middle, radius = mantissa * F(2) ** exponent, size * F(2) ** scale
    return flint.arb(flint.arb((mantissa, exponent)), flint.arb((size, scale))), (
        middle - radius,
        middle + radius,
    )


def exact(raw):
    return F(*mp.libmp.to_rational(raw))


@given(parts, parts)
def test_every_form_contains_the_ball(real, imaginary):
    (x, xs), (y, ys) = make(*real), make(*imaginary)
    z = flint.acb(x, y)
    for (low, high), (least, most) in zip(to_rationals(z), (xs, ys), strict=True):
        assert low <= least <= most <= high and high - low <= (most - least) * F(1001, 1000)
    assert tuple(tuple(map(exact, ends)) for ends in to_mpmath(z)._mpci_) == to_rationals(z)
    assert tuple(map(exact, to_mpmath(x)._mpi_)) == to_rationals(x)
    (middle,), (radius,) = to_midrad([z])
    assert np.isfinite(middle)
    squares = [(a - F(middle.real)) ** 2 + (b - F(middle.imag)) ** 2 for a in xs for b in ys]
    if radius == math.inf:
        assert max(squares) > 10**616
    else:
        assert max(squares) <= F(radius) ** 2 <= 2 * max(squares) + F(1, 10**640)


def test_mpmath_s_precision_plays_no_part():
    s = eig([[0, 1], [2, 0]], digits=100)
    with mp.workprec(5), flint.ctx.workprec(5):
        low, high = map(exact, to_mpmath(s)[1].real._mpi_)
    assert low**2 < 2 < high**2 and high - low < F(1, 10**99) and mp.iv.prec == 53


def test_shapes_and_types():
    s = eig([[1, 2], [3, 4]])
    assert [(a.shape, a.dtype) for a in to_midrad(s.eigenvectors)] == [((2, 2), float)] * 2
    assert to_midrad(eig([[0, 1], [-1, 0]]))[0].dtype == complex
    assert to_midrad(eig(np.zeros((0, 0))))[1].shape == (0,)
    assert to_rationals(s.pairs[0])[1] == (0, 0)
    assert mp.iv.matrix(to_mpmath(s.pairs[0].projector)).rows == 2
    low, high = to_rationals(prove([[0, 2], [-2, 0]], "spectral_radius"))
    assert low <= 2 <= high


def test_overflow_and_underflow():
    midpoints, radii = to_midrad(eig([["1e-400", 0], [0, "1e400"]]))
    assert (midpoints[0], radii[0] > 0, radii[1]) == (0, True, math.inf)


@pytest.mark.parametrize("source", [flint.arb("nan"), "1", 1.5, [[None]], [flint.arb(1), [flint.arb(1)]]])
def test_other_things_are_refused(source):
    with pytest.raises(InputError):
        to_midrad(source)


def table_rows(text):
    body = [line for line in text.splitlines() if "&" in line][1:]
    plain = (re.sub(r" \\times 10\^\{(-?\d+)\}", r"e\1", row).replace("$", "") for row in body)
    return [[F(cell) for cell in row.removesuffix(r"\\").split("&")] for row in plain]


@pytest.mark.parametrize("digits", [2, 15, 40])
def test_the_latex_table_read_exactly_holds_the_eigenvalues(digits):
    A = [["1/3", 0, 0, 0], [1, "1/3", 0, 0], [0, 0, "1e-30", "22/7"], [0, 0, "-22/7", "1e-30"]]
    text = eig(A, digits=40).to_latex(digits=digits)
    true = [(F(1, 10**30), F(-22, 7), 1), (F(1, 10**30), F(22, 7), 1), (F(1, 3), 0, 2)]
    for (x, y, error, count), (a, b, multiplicity) in zip(table_rows(text), true, strict=True):
        assert (x - a) ** 2 + (y - b) ** 2 <= error**2 <= F(100, 100**digits) and count == multiplicity
    assert text.isascii() and text.count("{") == text.count("}") and text.count("$") % 2 == 0


def test_latex_from_a_pair_and_from_the_command(tmp_path, capsys):
    (tmp_path / "a.txt").write_text("1 2\n3 4")
    assert main(["solve", str(tmp_path / "a.txt"), "--latex", "--one"]) == 0
    assert capsys.readouterr().out == eigenpair([[1, 2], [3, 4]]).to_latex() + "\n"
    assert main(["solve", str(tmp_path / "a.txt"), "--latex", "--vectors"]) == 2
    with pytest.raises(InputError):
        eig([[1]]).to_latex(digits=0)


@pytest.mark.parametrize("export", [to_rationals, to_mpmath, to_midrad])
@pytest.mark.parametrize("exponent", [10**30, -(10**13)])
def test_an_astronomical_exponent_is_refused(export, exponent):
    size = flint.arb((1, exponent))
    for source in (size, flint.acb(1, flint.arb(0, size))):
        with pytest.raises(InputError, match="exponent"):
            export(source)
