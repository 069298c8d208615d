"""Text as people save and paste it: the right matrix, or a refusal that names the cause."""

import gzip
import io
import subprocess
import sys
from fractions import Fraction as F

import numpy as np
import pytest

from certeig.arith.matrix import Entry
from certeig.errors import InputError
from certeig.limits import Limits
from certeig.readers.inputs import as_entry, as_matrix, load, read_array

REAL = {(0, 0): Entry(1), (0, 1): Entry(F(-1, 2)), (1, 0): Entry(F(1, 10**20)), (1, 1): Entry(4)}
COMPLEX = {(0, 0): Entry(1, 2), (0, 1): Entry(0, F(-1, 2)), (1, 0): Entry(3), (1, 1): Entry(4)}
MM = "%%MatrixMarket matrix "


@pytest.mark.parametrize(
    "text",
    [
        "1 -0.5\n1e-20 4",
        "# a comment, with 3 numbers: 1 2\n1 -.5 # first\n% more\n1E-020 +4.\n",
        "1,-0.5,\r\n,,\r\n1e-20,4,\r\n",
        ",,\n,1,-0.5\n,1e-20,4\n",
        "1\t\t-0.5\r1e-20\t4\r",
        "1;-0,5\n1e-20;4",
        "1,0 -0,5\n1,0E-20 4,0",
        '"1","-0,5"\n"1e-20","4"',
        "\ufeff1\xa0\xa0−0.5\n1e−20\u202f4",
        "[[ 1.e+00 -5.e-01]\n [ 1.e-20  4.e+00]]",
        "[[ 1.e+00\n  -5.e-01]\n [ 1.e-20\n  4.e+00]]",
        "array([[1., -0.5],\n [1e-20, 4.]])",
        "A = np.array([[1., -0.5],\n [1e-20, 4.],], dtype=np.float64)",
        "[1 -0.5;1e-20 4]",
        "A = [1, ...\n -0.5 % first\n 1e-20 4;\n];",
        "1 -0.5; 1e-20 4",
        "{{1, -1/2}, {1.*^-20, 4.}}",
        "{{1.`20., -1/2}, {1*10^-20, 4.}}",
        "[   1 -1/2]\n[1e-20    4]",
        "Matrix([[1, -1/2], [1e-20, 4]])",
        "matrix(\n[['1.0', '-0.5'],\n ['1.0e-20', '4.0']])",
        "```text\n１ -0.5\n1e-20 \x1b[1m4\x1b[0m\n```",
        '// saved\n{"A": [[1, -0.5], [1e-20, 4]]}',
        "0.1D+01 -0.5D+00\n0.1D-19 0.4D+01",
        "1//1 -1//2\n1e-20 0x1p2",
        "| 1 | -0.5 |\n| 1 × 10^-20 | 4 |",
        '[["1", "-1/2"], [1e-20, 4]]',
        '{"matrix": [[1, -0.5], [1e-20, 4]]}',
        "# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 1 -0.5\n 1e-20 4\n",
        "# name: A\n# type: float matrix\n# ndims: 2\n 2 2\n 1\n 1e-20\n -0.5\n 4\n",
        MM + "array real general\n2 2\n1.\n1e-20\n\n% note\n-.5\n4\n",
        MM.upper() + "Coordinate Real General\n2 2 4\n2 2 4\n1 1 1\n1 2 -.5\n2 1 1D-20",
    ],
)
def test_real_spellings(read, text):
    assert read(text).entries == REAL
    assert read.notes == []


@pytest.mark.parametrize(
    "text",
    [
        ",0,1\n0,1.0,-0.5\n1,1e-20,4.0",
        "0,1\n1.0,-0.5\n1e-20,4.0",
        "       0    1\n0  1.0 -0.5\n1  1e-20  4.0",
        '"","V1","V2"\n"1",1,-0.5\n"2",1e-20,4',
        '"";"V1";"V2"\n"1";1;-0,5\n"2";1e-20;4',
        '"V1" "V2"\n"1" 1 -0.5\n"2" 1e-20 4',
        "      [,1] [,2]\n[1,]     1 -0.5\n[2,] 1e-20    4",
        "id,a,b\n1,1,-0.5\n2,1e-20,4",
        "node,h,i\nh,1,-0.5\ni,1e-20,4",
        "first row\t1\t-0.5\nsecond row\t1e-20\t4",
        "Matrix 1\n1 -0.5\n1e-20 4",
        "Stiffness, run 3; in N/m\n\n1,-0.5\n1e-20,4\nEnd of table",
        "Results,,\n,a,b\nx,1,-0.5\ny,1e-20,4",
        "a,b,remark\n1,-0.5,fine\n1e-20,4,checked",
        ",a,b\nx,1,-0.5\ny,1e-20,4\nTotal,1,3.5",
        "sep=;\n1;-0,5\n1e-20;4",
        "| a | b |\n|---|---|\n| 1 | -0.5 |\n| 1e-20 | 4 |",
        "2×2 Matrix{Float64}:\n 1.0 -0.5\n 1.0e-20 4.0",
        "A =\n\n   1.0e+03 *\n\n 0.001 -0.0005\n 1e-23 0.004",
        "A =\n Column 1\n 1\n 1e-20\n Column 2\n -0.5\n 4",
        "My matrix\n[[1, -0.5], [1e-20, 4]]",
        '{"n": 2, "name": "[[[", "A": [[1, -0.5], [1e-20, 4]]}',
        "Saved on Monday\n" + MM + "array real general\n2 2\n1\n1e-20\n-.5\n4",
    ],
)
def test_titles_and_labels_are_skipped_with_a_note(read, text):
    assert read(text).entries == REAL
    assert read.notes


@pytest.mark.parametrize(
    "text",
    [
        " (1.0e+00+2.0e+00j)  (-0.0e+00-5.0e-01j)\n (3.0e+00+0.0e+00j)  (4.0e+00+0.0e+00j)",
        " (1.0+2.0j)  (0.0+-0.5j)\n (3.0+0.0j)  (4.0+0.0j)",
        "[[ 1.+2.j  -0.-0.5j]\n [ 3. +0.j   4. +0.j ]]",
        "array([[1. +2.j, -0.-0.5j],\n [3.+0.j , 4.+0.j ]])",
        "1+2i,-0-0.5i\n3+0i,4+0i",
        "1+2i -0.5i\n3 4",
        "[1+2i -0.5i; 3 4]",
        "1.0 + 2.0i   0.0 - 0.5i\n3.0 + 0.0i   4.0 + 0.0i",
        "# name: C\n# type: complex matrix\n# rows: 2\n# columns: 2\n (1,2) (-0,-0.5)\n (3,0) (4,0)",
        "1.0 + 2.0im\t-0.0 - 0.5im\n3.0 + 0.0im\t4.0 + 0.0im",
        "ComplexF64[1.0 + 2.0im -0.0 - 0.5im; 3.0 + 0.0im 4.0 + 0.0im]",
        "1.+2.*I,0.-0.5*I\n3.,4.",
        "{{1 + 2 I, -1/2*I}, {3, 4}}",
        "Matrix([[1 + 2*I, -I/2], [3, 4]])",
        "[2*I + 1  -1/2*I]\n[      3       4]",
        "( 1.0 , 2.0 ) (0.0,-0.5)\n(3.0,0.0) (4.0,0.0)",
        "(1,2),(0,-0.5)\n(3,0),(4,0)",
        "1+2i;-0,5i\n3;4",
        '{"re": [[1, 0], [3, 4]], "im": [[2, -0.5], [0, 0]]}',
        '[[{"real": 1, "imag": 2}, "-0.5j"], [3, 4]]',
        '[["1+2j", {"re": 0, "im": -0.5}], [3, 4]]',
    ],
)
def test_complex_spellings(read, text):
    assert read(text).entries == COMPLEX


@pytest.mark.parametrize(
    "text",
    [
        "[1.41 +/- 4.3e-3] 0\n0 [+/- 1]",
        "1.41 ± 0.0043 0\n0 0 +/- 1",
        "1.41±0.0043,0\n0,0±1",
        "[[1.41 +/- 4.3e-3], 0]\n[0, [+/- 1]]",
        "[[[1.41 +/- 4.3e-3], 0], [0, [+/- 1]]]",
        "1,41 ± 0,0043;0\n0;0 ± 1".encode("cp1252"),
    ],
)
def test_balls(read, text):
    assert read(text).entries == {(0, 0): Entry(F(141, 100), 0, F(43, 10**4)), (1, 1): Entry(0, 0, 1)}


@pytest.mark.parametrize(
    ("text", "entry"),
    [
        ("0.4-119", Entry(F(4, 10**120))),
        ("0.4-119i", Entry(F(2, 5), -119)),
        ("-i", Entry(0, -1)),
        ("1/2 + (3*I)/4", Entry(F(1, 2), F(3, 4))),
        ("1//2 - 1//3*im", Entry(F(1, 2), F(-1, 3))),
        ("[1 +/- 2] - [3 +/- 4]j", Entry(1, -3, 2, 4)),
        ("-1 +/- 2", Entry(-1, 0, 2)),
        ("0e999999999999", Entry(0)),
        ("1" + "0" * 5000, Entry(10**5000)),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_literals(text, entry):
    assert as_entry(text) == entry


@pytest.mark.parametrize(
    "text",
    ["", ".", "1 2", "1+2", "i+i", "--1", "1e", "1/0", "1_0", "1,5", "1+2i ± 3", "1 ± -1", "nan", "٣", "(5)"],
)
def test_bad_literals(text):
    with pytest.raises(InputError):
        as_entry(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(read, encoding):
    data = "Größe\r\n1\xa0-0.5\r\n1e-20 4\r\n".encode(encoding)
    assert read(data).entries == read(gzip.compress(data)).entries == REAL


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("a b\nc d", "no row of numbers"),
        ("1 2\n3 nan", "line 2, entry 2: 'nan' is not finite"),
        ("inf inf\n1 2\n3 4", "square"),
        ("NA,NA\n1,2\n3,4", "missing value"),
        ("1,2\nNA,4", "line 2, entry 1.*missing"),
        ("#N/A,1\n1,2\n3,4", "missing"),
        ("1,2,3\n4,,6\n7,8,9", "line 2, entry 2.*empty"),
        ("1,2\n3,", "line 2, entry 2.*empty"),
        ("1\t2\t3\n4\t\t6\n7\t8\t9", "line 2, entry 2.*empty"),
        (",2,3\n4,5,6\n7,8,9", "line 1, entry 1.*empty"),
        ("x 2 3\n4 5 6\n7 8 9", "line 1, entry 1.*not a number"),
        ("[[1 ... 2]\n ...\n [3 ... 4]]", "abridged"),
        ("1 ... 2\n3 ... 4\n5 ... 6", "abridged"),
        ("1 *****\n2 3", "too wide"),
        ("1 2\n3", "ragged: line 2"),
        ("1,2\n3,4\n5,6", "square.*3×2"),
        ("0 1\n3 4\n5 6", "square.*3×2"),
        ("1,2", "square"),
        (",a,b\n0,1,2\n1,3,4\n2,5,6", "square.*3×2"),
        (",a,Total\nx,1,1\nTotal,1,1", "totals"),
        ("name,a,b\nx,about 1,2\ny,3,4", "line 2"),
        (",a,b\nx,1,1 2\ny,3,4", "line 2.*not a number"),
        ('{"n": 9, "entries": [[1,1,5],[2,2,6],[3,3,7]]}', "size"),
        ('{"n": 2}', "list of rows"),
        ("sqrt(2) pi\npi 1", "not a number"),
        ("1 50 %\n2 30 %", "not a number"),
        ("1,234;2\n3;4", "decimal"),
        ("1.234;2\n3;4", "decimal"),
        ("1,5;2.5\n3;4", "decimal mark"),
        ("(0,5);2,5\n3;4", "negative"),
        ('"(1,234)",2\n3,4', "decimal"),
        ("[1 2;3 4]'", "after the matrix"),
        ("array([[1,2],[3,4]]).T", "after the matrix"),
        ("2*[1 2;3 4]", "not a number"),
        ("A = 2 *\n[1 2;3 4]\n[5 6]", "block"),
        ("inv([[1,2],[3,4]])", "number"),
        ("[[1,2],[3,4]", "never closed"),
        ("[[1,2]] [[3,4]]", "more than one matrix"),
        ("[[1,2],[3,,4]]", "empty"),
        ("3×3 Matrix{Int64}:\n1 2\n3 4", "announces"),
        ("1 2\nand then\n3 4", "line 2"),
        ('{"A": [[1,2],[3,4]], "B": [[1,2],[3,5]]}', "variable"),
        ('{"A": [[1]], "A": [[2]]}', "twice"),
        ('{"A": [[1,NaN],[3,4]]}', "row 1, column 2.*finite"),
        ("__import__('os').getcwd()", "number"),
        (b"\x00\x01\x02\x03\x04", "neither text"),
        (gzip.compress(b"1 2\n3 4", mtime=0)[:-5], "cut short"),
        (MM + "coordinate real general\n2 2 2\n1 1 1", "2 entries, but 1"),
        (MM + "coordinate real general\n2 2 1\n1 1 1\n2 2 1", "1 entries, but 2"),
        (MM + "coordinate real general\n2 2 1\n0 1 1", "line 3.*index"),
        (MM + "coordinate real general\n2 2 1\n1 3 1", "line 3.*index"),
        (MM + "coordinate real general\n2 2 1\n1 1 1 2", "takes 3"),
        (MM + "coordinate real general\n2 2 2\n1 1 1\n1 1 2", "twice"),
        (MM + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1", "twice"),
        (MM + "coordinate real skew-symmetric\n2 2 1\n1 1 1", "diagonal"),
        (MM + "coordinate complex hermitian\n2 2 1\n1 1 1 1", "diagonal"),
        (MM + "coordinate integer general\n2 2 1\n1 1 1.5", "integer"),
        (MM + "array real general\n2 2\n1 2\n3 4", "takes 1"),
        (MM + "array real upper\n1 1\n1", "banner"),
        ("# " + MM + "coordinate real general\n2 2 2\n1 1 1\n2 2 nan", "finite"),
    ],
)
def test_refusals_name_the_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5", [[5]]),
        ("[]", np.zeros((0, 0))),
        ("0,1,2\n0,3,4\n1,5,6", [[0, 1, 2], [0, 3, 4], [1, 5, 6]]),
        ("Matrix A\n1 2 3\n2 5 6\n3 6 9", [[1, 2, 3], [2, 5, 6], [3, 6, 9]]),
        ("1,5\n2,5", [[1, 5], [2, 5]]),
        ("1 234\n5 678", [[1, 234], [5, 678]]),
        ("1.234,5;2\n3;4", [[1234.5, 2], [3, 4]]),
        ('"1,234.5",2\n3,4', [[1234.5, 2], [3, 4]]),
        ("1 234,5;2\n3;4", [[1234.5, 2], [3, 4]]),
        ("x 1 2,5\ny 3 4", [[1, 2.5], [3, 4]]),
        ("0 -i\ni 0", [[0, -1j], [1j, 0]]),
        ("i 0\n0 i", [[1j, 0], [0, 1j]]),
        ("2×2 Diagonal{Int64, Vector{Int64}}:\n 1  ⋅\n ⋅  2", [[1, 0], [0, 2]]),
        ("# name: D\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n1\n2", [[1, 0], [0, 2]]),
        (
            "# name: S\n# type: sparse matrix\n# nnz: 3\n# rows: 2\n# columns: 2\n1 1 5\n2 1 6\n2 2 7",
            [[5, 0], [6, 7]],
        ),
        ("%MatrixMarkt matrix coordinate real general\n2 2 2\n1 1 5\n2 2 7", [[5, 0], [0, 7]]),
        (MM + "coordinate pattern symmetric\n2 2 1\n1 2", [[0, 1], [1, 0]]),
        (MM + "coordinate real general\n0 0 0", np.zeros((0, 0))),
    ],
)
def test_look_alikes(read, text, expected):
    assert np.array_equal(read(text).doubles, expected)


def test_options_settle_what_is_open(read):
    assert read("1,234;2\n3;4", decimal=",")[0, 0].re == F(1234, 1000)
    assert read("1,234;2\n3;4", decimal=".")[0, 0].re == 1234
    assert read("1,5", decimal=",")[0, 0].re == F(3, 2)
    assert read("10,20\n1,-0.5\n1e-20,4", header=True).entries == REAL
    assert read(",10,20\n10,1,-0.5\n20,1e-20,4", header=True).entries == REAL
    assert read('{"A": [[1]], "B": [[2]]}', variable="B")[0, 0].re == 2
    with pytest.raises(InputError, match="square"):
        read("0,1\n1,0\n0,0", header=False)
    with pytest.raises(InputError, match="no named variables"):
        read("1", variable="A")


def test_float64_rounds_to_nearest(read):
    for text in ("0.1 9007199254740993\n1e-40 2", "1/10 9007199254740993\n1e-40 2"):
        assert read(text, float64=True).doubles.tolist() == [[0.1, 2.0**53], [1e-40, 2]]
    assert read("9007199254740993")[0, 0].re == 2**53 + 1
    with pytest.raises(InputError, match="too large"):
        read("1e400", float64=True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1\nnan\n-Inf", [[1], [np.nan], [np.nan]]),
        ("[1.  +2.j  3.5-11.j\n 4.  +0.j]", [[1 + 2j, 3.5 - 11j, 4]]),
        (" (nan+nanj)\n (1+2j)", [[np.nan], [1 + 2j]]),
        ("0,1\n1,0\n0,0", [[0, 1], [1, 0], [0, 0]]),
        ("1 -2i\n3 -4i", [[1, -2j], [3, -4j]]),
        ("1.0 + 2.0im\n3.0 - 1.0im", [[1 + 2j], [3 - 1j]]),
        ("1,5\n2,5\n3,5", [[1, 5], [2, 5], [3, 5]]),
        ("re,im\n1,2\n3,4\n5,6", [[1, 2], [3, 4], [5, 6]]),
        ("1.5, 2.5, 3.5", [[1.5, 2.5, 3.5]]),
        (",0\n0,1.5\n1,2.5", [[1.5], [2.5]]),
        (MM + "array real general\n2 1\n1\nnan", [[1], [np.nan]]),
    ],
)
def test_vectors_and_rectangles(read, text, expected):
    assert np.array_equal(read(text, read_array), expected, equal_nan=True)


@pytest.mark.parametrize(
    ("content", "limits", "name"),
    [
        ("1e999999999999999999999", {}, "max_exponent"),
        ("1e-" + "9" * 5000, {}, "max_exponent"),
        ("0x1p99999999999", {}, "max_exponent"),
        ("0." + "1" * 200, {"max_digits": 100}, "max_digits"),
        ("[" * 100_000, {}, "max_nesting"),
        ('{"A":' + "[" * 100_000, {}, "max_nesting"),
        (MM + "coordinate real general\n1000000000 1000000000 0", {}, "max_sparse_n"),
        ("1 2\n3 4", {"max_n": 1}, "max_n"),
        ("1 " * 100_000, {}, "max_n"),
        ("1\n" * 100_000, {}, "max_n"),
        ("1e99999 " * 1000, {"max_memory": 10**7}, "max_memory"),
        (gzip.compress(b" " * 10**7, mtime=0), {"max_bytes": 10**6}, "max_bytes"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_limits(read, content, limits, name):
    with pytest.raises(InputError, match=name):
        read(content, limits=Limits(**limits))


def test_standard_input_and_default_warning(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"A title\n1 -0.5\n1e-20 4")))
    with pytest.warns(UserWarning, match="standard input: skipped line 1"):
        assert as_matrix("-").entries == REAL


def test_unreadable_paths(tmp_path):
    for path in (tmp_path / "absent", tmp_path, "a\0b"):
        with pytest.raises(InputError, match="cannot read"):
            load(path)


def test_a_small_file_imports_no_heavy_library():
    code = "import sys; from certeig.readers.inputs import load; load('-'); print(*sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", code], input="1 .1\n2 3", capture_output=True, text=True, check=True
    )
    assert not {"scipy", "sympy", "mpmath"} & set(run.stdout.split())
