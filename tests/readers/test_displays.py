"""Text as R, pandas, numpy, sympy and Fortran programs write it."""

import doctest
import io
import json
import random
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse
import sympy

from certeig import InputError, Limits, load
from certeig.readers import inputs

A = [[1, 2], [-3, 4.5]]
Z = [[1 + 2j, -0.5j], [3, 4 - 1j]]


def pmatrix(body, before="", after=""):
    return rf"{before}\begin{{pmatrix}}{body}\end{{pmatrix}}{after}"


def boeing(kind, pointers, indices, values, form="(4E8.1)"):
    sizes = f"{kind}{2:25}{2:14}{len(indices):14}{0:14}"
    return (
        f"Title\n{3:14}{1:14}{1:14}{1:14}\n{sizes}\n(3I1)  (4I1)  {form}\n{pointers}\n{indices}\n{values}\n"
    )


TABULAR = r"""\begin{table}
\caption{Rates} % a remark
\begin{tabular}{lrr}
\toprule
 & New York & b \\
\midrule
b & $-3$ & 4.500000 \\
New York & 1.000000 & 2.000000 \\
\bottomrule
\end{tabular}
\end{table}"""
RECORDS = [{"a": 1, "b": 2}, {"b": 4.5, "a": -3}]
READABLE = [
    (A, "structure(c(1, -3, 2, \n4.5), dim = c(2L, 2L))"),
    (A, 'A <-\nstructure(c(-3, 1, 4.5, 2), .Dim = c(2L, 2L), .Dimnames = list(c("b", "a,"), c("a,", "b")))'),
    (A, 'structure(list(`a b` = c(1L, -3L), c = c(2, 4.5)), class = "data.frame", row.names = c(NA, -2L))'),
    ([[1, 3], [2, 4]], "structure(1:4, dim = c(2L, 2L))"),
    (Z, "structure(c(1+2i, 3+0i, 0x0p+0 + -0x1p-1i, 4-1i), dim = c(2L, 2L))"),
    (A, "> A\n     [,1]\n[1,]    1\n[2,]   -3\n     [,2]\n[1,]  2.0\n[2,]  4.5"),
    (Z, "     [,1]\n[1,] 1+2i\n[2,] 3+0i\n       [,2]\n[1,] 0-0.5i\n[2,] 4-1.0i"),
    (A, "         New York Reno\nReno           -3  4.5\nNew York        1  2.0"),
    (A, "       Site 1 Site 2\nSite 1      1    2.0\nSite 2     -3    4.5"),
    (A, "   0  \\\n0  1   \n1 -3   \n\n     1  \n0  2.0  \n1  4.5  "),
    (A, "|   0 |   1 |\n|----:|----:|\n|   1 | 2   |\n|  -3 | 4.5 |"),
    (A, "| 10 | 20 |\n|--:|--:|\n| 1 | 2 |\n| -3 | 4.5 |"),
    (A, "+---+---+\n| a | b |\n+===+===+\n| 1 | 2 |\n+---+---+\n|-3 |4.5|\n+---+---+"),
    (A, json.dumps(RECORDS)),
    (A, "\n".join(map(json.dumps, RECORDS))),
    (A, '{"schema":{"primaryKey":["k"]},"data":[{"k":"b","a":-3,"b":4.5},{"k":"a","a":1,"b":2}]}'),
    ([[1, 2], [2, 4]], '{"0":{"0":1,"1":2},"1":{"0":2,"1":4}}'),
    (A, TABULAR),
    (A, pmatrix(r"2 & 4 \\[2pt] -6 & 0.9 \times 10^{1} \\", r"\[ A_1 = \frac12", r". \]")),
    (A, str([list(row) for row in np.array(A)])),
    (Z, str([list(row) for row in np.array(Z, "F")])),
    (Z, str(list(np.array(Z)))),
    (A, boeing("RUA", "135", "1212", " 0.1E+01-0.3D+01 0.2E 01 0.45+01")),
    ([[1, -3], [-3, 4.5]], boeing("rsa", "134", "122", "     1.0    -3.0     4.5")),
    ([[0, 3], [-3, 0]], boeing("IZA", "122", "2", "-3", "(9I2)")),
    ([[1, 2 - 3j], [2 + 3j, 0]], boeing("CHA", "133", "12", "1.0.2.3.", "(4F2.0)")),
    ([[1, 2 + 3j], [2 + 3j, 0]], boeing("CSA", "133", "12", "1.0.2.3.", "(4F2.0)")),
    ([[1, 1], [1, 0]], boeing("PSA", "133", "12", "", "")),
]


@pytest.mark.parametrize(("expected", "text"), READABLE, ids=range(len(READABLE)))
def test_reading(read, expected, text):
    assert read(text).doubles.tolist() == expected


def test_damaged_text_is_read_or_refused(read):
    rng = random.Random(0)
    for _, text in READABLE * 4:
        start = rng.randrange(len(text))
        with suppress(InputError):
            damaged = (
                text[:start] + rng.choice(["", *' \n,(){}"&=09']) + text[start + rng.choice([0, 1, 5, 999]) :]
            )
            assert read(damaged).n <= 3


@pytest.mark.parametrize("options", [{}, {"mode": "inline"}, {"mat_str": "array", "mode": "equation"}])
def test_sympy_latex(read, options):
    third, i = sympy.Rational(1, 3), sympy.I
    matrix = sympy.Matrix([[-third, 2 - 2 * i * third], [i / 4, sympy.Float("1.5e-20")]])
    exact = [["-1/3", "2-2i/3"], ["i/4", "1.5e-20"]]
    assert read(sympy.latex(matrix, **options)).entries == load(exact).entries


def test_scipy_harwell_boeing(read):
    array = scipy.sparse.random(12, 12, density=0.3, random_state=1, format="csc")
    array.data -= 0.5
    scipy.io.hb_write(file := io.StringIO(), array)
    assert np.array_equal(read(file.getvalue(), float64=True).doubles, array.toarray())


def test_right_hand_sides_are_skipped(read):
    lines = boeing("RUA", "123", "21", "     1.0     2.0").split("\n")
    text = "\n".join([lines[0], lines[1] + f"{1:14}", *lines[2:4], "F    1    0", *lines[4:-1], " 8.0 9.0"])
    assert read(text).doubles.tolist() == [[0, 2], [1, 0]] and "right-hand" in read.notes[0]


def test_orient_settles_an_object_of_objects(read):
    text = '{"a":{"b":-3,"a":1},"b":{"b":4.5,"a":2}}'
    assert read(text, orient="columns").doubles.tolist() == A
    assert read(text, orient="rows").doubles.tolist() == [[4.5, 2], [-3, 1]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"0":{"0":1,"1":3},"1":{"0":2,"1":4}}', "--orient columns"),
        ('[{"a":1,"b":2},{"a":3}]', "different keys"),
        (json.dumps([{"row": 1, "col": k, "value": 5} for k in range(3)]), "list"),
        ("0,1,2\n1,3,4", "--row-labels"),
        ("1/2*10^3", "multiply or divide"),
        ("structure(c(1, NA, 2, 4), dim = c(2L, 2L))", "missing"),
        ("structure(c(1, 2, 4), dim = c(2L, 2L))", "calls for 4"),
        ("structure(c(1, 3, 2, 4), dim = c(2L, 2L)) * 2", "after the R object"),
        ("structure(c(1, 3, 2, 4), dim = c(2L, 2L)", "cut short"),
        ('structure(c(1, 3, 2, 4), dim = c(2L, 2L), class = "integer64")', "may change"),
        ('structure(list(a = structure(1L, levels = "7", class = "factor")), class = "data.frame")', "plain"),
        ("structure(1:2000000000, dim = c(2L, 2L))", "max_n"),
        ('new("dgCMatrix", i = 0:1)', "writeMM"),
        ("   0  ...  \\\n0  1  ...\n1  3  ...\n   9\n0  2\n1  4", "abridged"),
        ("  a\nx 1\ny 3\n  b\ny 2\nx 4", "line"),
        ("  a\nx 1\ny 3\n  a\nx 2\ny 4", "line"),
        ("[[-np.complex128(1+2j)]]", "not a number"),
        ("[[np.int64(1.5)]]", "not a number"),
        (pmatrix("1", after="^{-1}"), "after the matrix"),
        (pmatrix("1", before=r"\frac{1}{\sqrt{2}}"), "before the matrix"),
        (pmatrix("1", before="-"), "before the matrix"),
        (pmatrix("1") * 2, "2 LaTeX matrices"),
        (pmatrix(r"0 & I \\ -I & 0"), "blocks"),
        (pmatrix(r"1 & \cdots \\ \vdots & 2"), "abridged"),
        (pmatrix(r"1 & \\ 3 & 2"), "ragged"),
        (pmatrix(r"a & b \\ c & 2"), "not a number"),
        (pmatrix(r"1\frac{1}{2}"), "not a number"),
        (pmatrix(r"\frac{1}{2}3"), "not a number"),
        (r"\begin{tabular}{r@{.}l}1 & 5 \\ 2 & 5\end{tabular}", "column types"),
        (TABULAR.replace("Rates", r"Rates ($\times 10^{-3}$)"), "may change"),
        (boeing("RSA", "135", "1212", " 1.0 2.0 2.0 4.0"), "twice"),
        (boeing("RUA", "122", "1", "      15"), "power of ten"),
        (boeing("RUA", "122", "1", "     1.5", "(1P,4E8.1)"), "power of ten"),
        (boeing("RUA", "122", "1", " 1.5E+12")[:-2], "fields of 8"),
        (boeing("RUA", "122", "3", "     1.5"), "index"),
        (boeing("RUA", "132", "1", "     1.5"), "pointers"),
        (boeing("RUA", "122", "1", "     1.5\n     2.5"), "goes on"),
        (boeing("RSE", "122", "1", "     1.5"), "finite elements"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as .xlsx"),
        (b"X\n\0\0\0\3", "dput"),
        (b"Octave-1-L\0", "-v7"),
        ("<table><tr><td>1</td></tr></table>", "HTML"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_range_counts_against_the_memory(read):
    with pytest.raises(InputError, match="max_memory"):
        read("structure(1:25000000, dim = c(5000L, 5000L))", limits=Limits(max_memory=10**6))


def test_load_takes_a_matrix_object():
    assert load([["0.1"]])[0, 0].re == Fraction(1, 10)
    entry = load([["0.1"]], float64=True, radius="1/8")[0, 0]
    assert (entry.re, entry.re_radius) == (Fraction(0.1), Fraction(1, 8))
    assert load(np.array(A), radius=np.array([[0, 1], [0, 0]]))[0, 1].re_radius == 1
    for option in ("variable", "radius_variable"):
        with pytest.raises(InputError, match="only a file"):
            load(np.eye(2), **{option: "R"})


def test_the_examples_in_the_docstrings():
    results = doctest.testmod(inputs)
    assert results.attempted and not results.failed
