"""Python objects and symbolic entries keep their exact values."""

import pickle
from decimal import Decimal
from fractions import Fraction as F

import flint
import mpmath
import numpy as np
import pytest
import scipy.sparse
import sympy
from sympy import I, Rational, cos, exp, pi, sin, sqrt

from certeig.arith.matrix import Entry
from certeig.errors import InputError
from certeig.limits import Limits
from certeig.readers.inputs import as_entry, as_matrix, read_array

ROWS = [[1, 2], [0, 4]]


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    "build",
    [
        *(list, tuple, np.matrix, np.ma.array, mpmath.matrix, mpmath.iv.matrix, mpmath.fp.matrix, as_matrix),
        *(sympy.Matrix, sympy.SparseMatrix, sympy.ImmutableMatrix, sympy.Array),
        *(flint.fmpz_mat, flint.fmpq_mat, flint.arb_mat, flint.acb_mat),
        *(
            getattr(scipy.sparse, layout + "_array")
            for layout in ("csr", "csc", "coo", "dia", "lil", "dok", "bsr")
        ),
        *(lambda rows, t=t: np.array(rows).astype(t) for t in [*"bBhiIlLefdgFDGOUS", ">f8"]),
        lambda rows: list(np.array(rows)),
    ],
)
def test_containers_take_the_fast_route(build):
    doubles = as_matrix(build(ROWS)).doubles
    assert doubles.dtype == np.float64
    assert doubles.tolist() == ROWS


@pytest.mark.parametrize(
    ("value", "entry"),
    [
        (True, Entry(1)),
        (np.True_, Entry(1)),
        (0.1, Entry(F(3602879701896397, 2**55))),
        (np.float32(0.1), Entry(F(13421773, 2**27))),
        (5e-324, Entry(F(1, 2**1074))),
        (2**53 + 1, Entry(2**53 + 1)),
        (np.uint64(2**64 - 1), Entry(2**64 - 1)),
        (np.int64(-(2**63) + 1), Entry(-(2**63) + 1)),
        (1 + np.finfo(np.longdouble).eps, Entry(1 + F(1, 2 ** np.finfo(np.longdouble).nmant))),
        (Decimal("1e-400"), Entry(F(1, 10**400))),
        ("1/3+2j", Entry(F(1, 3), 2)),
        (flint.fmpq(1, 3), Entry(F(1, 3))),
        (flint.arb((2**200 + 1, -3)), Entry(F(2**200 + 1, 8))),
        (flint.acb(1, flint.arb((2**200 + 1, 0))), Entry(1, 2**200 + 1)),
        (mpmath.mpf(2) ** -2000, Entry(F(1, 2**2000))),
        (mpmath.mpc(1, -2), Entry(1, -2)),
        (mpmath.iv.mpf([1, 2]), Entry(F(3, 2), 0, F(1, 2))),
        (mpmath.iv.mpc([1, 3], [-4, 0]), Entry(2, -2, 1, 2)),
        (sympy.Float(0.1), Entry(F(3602879701896397, 2**55))),
        (Rational(1, 3) + I / (1 + 2 * I), Entry(F(11, 15), F(1, 5))),
    ],
)
def test_scalars_are_exact(value, entry):
    assert as_entry(value) == entry
    assert as_matrix([[value, 0.5], [1, 0]])[0, 0] == entry
    assert as_matrix(np.array([[value]]))[0, 0] == entry


def test_precision_of_the_libraries_does_not_matter():
    with mpmath.workprec(300):
        z = mpmath.mpc(2**200 + 1, 2**200 + 3)
        matrix = mpmath.matrix([[z]])
    assert as_matrix(matrix)[0, 0] == Entry(2**200 + 1, 2**200 + 3)
    assert as_entry(sympy.Float(2**200 + 1, 100)) == Entry(2**200 + 1)
    ball = flint.arb(1, 0.1)
    mantissa, exponent = map(int, ball.rad().man_exp())
    assert as_matrix(flint.arb_mat([[ball]]))[0, 0] == Entry(1, 0, mantissa * F(2) ** exponent)


def test_sparse_duplicates_are_summed_exactly():
    def summed(data):
        return as_matrix(scipy.sparse.coo_array((data, ([0, 0], [0, 0])), shape=(1, 1)))[0, 0].re

    assert summed([1.0, 2.0**-80]) == 1 + F(1, 2**80)
    assert summed(np.array([100, 100], dtype=np.int8)) == 200


def test_small_sizes_and_copying():
    assert as_matrix([]).n == as_matrix(np.zeros((0, 0))).n == as_matrix(sympy.Matrix([])).n == 0
    array = np.ones((1, 1))
    matrix = as_matrix(array)
    array[0, 0] = 2
    assert matrix[0, 0] == Entry(1)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ([[1, 2], [3]], "row 2 has 1"),
        ([[1, 2], "34"], "row 2"),
        ([1, 2], "square"),
        ([[]], "square"),
        (np.zeros((2, 2, 2)), "square"),
        (None, "NoneType"),
        ([[1, None], [2, 3]], "row 1, column 2"),
        ([[[1]]], "list"),
        ([[1, 2], [float("nan"), 3]], "row 2, column 1.*finite"),
        *(
            ([[x]], "finite")
            for x in (Decimal("NaN"), mpmath.inf, mpmath.nan, flint.arb(0, np.inf), sympy.oo)
        ),
        (np.ma.array(ROWS, mask=[[0, 1], [0, 0]]), "row 1, column 2.*masked"),
        (list(np.ma.array(ROWS, mask=[[0, 1], [0, 0]])), "row 1, column 2"),
        (np.zeros((1, 1), dtype="m8[s]"), "numbers"),
        (flint.nmod_mat([[1]], 7), "nmod_mat"),
        ([[mpmath.pi]], "no fixed value"),
        ([[sympy.Symbol("x") + 1]], "symbol x"),
        ([[sympy.Function("sin")(1)]], "cannot enclose"),
        ([[sympy.asin(2)]], "row 1, column 1: cannot enclose"),
        ([[exp(exp(exp(exp(10))))]], "cannot enclose"),
        ([[exp(-(10**12))]], "max_exponent"),
        ([[Decimal("1e999999999")]], "max_exponent"),
        ([[mpmath.mpf((1, 10**15))]], "max_exponent"),
        ([[flint.arb((1, -(10**15)))]], "max_exponent"),
        (scipy.sparse.coo_array((10**9, 10**9)), "max_n"),
        (np.broadcast_to(1.0, (10**6, 10**6)), "max_n"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(source, cause):
    with pytest.raises(InputError, match=cause):
        as_matrix(source)


def test_float64():
    tie, above = 1 + F(1, 2**53), 1 + F(1, 2**53) + F(1, 2**200)
    rounded = as_matrix([[tie, above], ["1e-400", sqrt(2)]], float64=True)
    assert rounded.doubles.tolist() == [[1, 1 + 2**-52], [0, 2**0.5]]
    with pytest.raises(InputError, match="ball"):
        as_matrix([["1 +/- 1"]], float64=True)


def test_radius():
    tenth = F(1, 10)
    assert as_matrix(ROWS, radius="0.1")[1, 0] == Entry(0, 0, tenth, 0)
    assert as_matrix([[1j, 0], [0, "1 +/- 1"]], radius=tenth)[1, 1] == Entry(1, 0, 1 + tenth, tenth)
    assert as_matrix(ROWS, radius=0).doubles is not None
    symbolic = pickle.loads(pickle.dumps(as_matrix([[pi]], radius=tenth)))
    assert tenth < symbolic.tightened(500)[0, 0].re_radius < tenth + F(1, 2**490)
    for bad in (-1, 1j, "nan", "wide"):
        with pytest.raises(InputError, match="radius"):
            as_matrix(ROWS, radius=bad)


def test_read_array():
    single = read_array(np.array([1, np.nan], dtype=np.float32))
    assert single.dtype == np.float32
    assert np.isnan(single[1])
    assert read_array(["0.1", "nan", 0]).tolist() == [Entry(F(1, 10)), None, Entry(0)]
    assert read_array(mpmath.matrix([[1, 2, 3]])).tolist() == [[1, 2, 3]]


UNARY = "exp log sin cos tan cot sec csc sinh cosh tanh coth erf erfc gamma zeta"
CONSTANTS = [
    *(getattr(sympy, name)(x) for name in UNARY.split() for x in (Rational(2, 7), -sqrt(2) + I / 3)),
    *(f(Rational(2, 7)) for f in (sympy.asin, sympy.acos, sympy.atan, sympy.asinh, sympy.atanh)),
    *(f(pi - I * sqrt(2), evaluate=False) for f in (sympy.Abs, sympy.re, sympy.im, sympy.conjugate)),
    *(sympy.acosh(3), sympy.atan2(-1, -pi, evaluate=False), sympy.log(1 - pi), sqrt(1 - pi), (1 - pi) ** -3),
    sympy.E + sympy.EulerGamma * sympy.Catalan - sympy.GoldenRatio,
    *(Rational(-2) ** Rational(1, 3), pi**I, exp(-I * pi * 9 / 7), exp(Rational(1, 10**200)) - 1),
]


@pytest.mark.parametrize("expression", CONSTANTS, ids=str)
def test_symbolic_entries_are_enclosed_tightly(expression):
    entry = pickle.loads(pickle.dumps(as_matrix([[expression]]))).tightened(300)[0, 0]
    with mpmath.workprec(2000):
        true = mpmath.mpc(sympy.lambdify([], expression, "mpmath")())
        re, im, re_radius, im_radius = (mpmath.mpf(x.numerator) / x.denominator for x in entry)
        slack = abs(true) * mpmath.mpf(2) ** -1200
        assert abs(true.real - re) <= re_radius + slack
        assert abs(true.imag - im) <= im_radius + slack
        assert max(re_radius, im_radius) <= abs(true) * mpmath.mpf(2) ** -299


def test_symbolic_structure_is_kept():
    assert as_matrix([[sqrt(2), cos(pi / 7)], [(1 - pi) ** 3, 2 ** Rational(1, 3)]]).is_real
    for z in (exp(I * pi / 7), sqrt(2) + I * pi, exp(I) / sqrt(3)):
        assert as_matrix([[pi, z], [z.conjugate(), 1]]).tightened(200).is_hermitian
    entry = as_entry(Rational(1, 3) + I * sqrt(2))
    assert (entry.re, entry.re_radius) == (F(1, 3), 0)


def test_a_hidden_zero_gives_a_tiny_ball():
    entry = as_entry(sin(1) ** 2 + cos(1) ** 2 - 1)
    assert abs(entry.re) <= entry.re_radius < F(1, 2**1000)


def test_depth_of_an_expression_is_limited():
    with pytest.raises(InputError, match="max_nesting"):
        as_matrix([[sin(sin(sin(1)))]], limits=Limits(max_nesting=2))
