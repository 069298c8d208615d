"""Text that a reader skips may say what the numbers mean."""

import io
import json

import numpy as np
import pytest
import scipy.sparse

from certeig.errors import InputError
from certeig.readers.inputs import as_matrix, read_array

A = [[1, 2, 3], [4, 5, 6], [7, 8, 9.5]]
ORDER = [2, 0, 1]


def rows(labels, separator=",", order=ORDER):
    return "\n".join(separator.join([labels[k], *map(str, A[k])]) for k in order)


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\n" + rows("abc"),
        "a,b,c\n" + rows("abc"),
        ", a, b, c\n" + rows("abc", ", "),
        "a,b,c,\n7,8,9.5,c\n1,2,3,a\n4,5,6,b",
        "from,a,b,c\n" + rows("abc"),
        ",A,a,aa\n" + rows(["A", "a", "aa"]),
        ",0,1,2\n" + rows("012"),
        "node;10;5;-20\n" + rows(["10.0", "5.0", "-20.0"], ";"),
        "   10 5 20\n" + rows(["10", "5", "20"], " "),
        ",1.1,1.10,2\n" + rows(["1.1", "1.10", "2"]),
        ",2020-01,2020-02,2020-03\n" + rows(["2020-01", "2020-02", "2020-03"]),
        "Rome Oslo Bern\n" + rows(["Rome", "Oslo", "Bern"], " "),
        "to a b c\nfrom\n" + rows("abc", " "),
        "#ID\ta\tb\tc\n# saved today\n" + rows("abc", "\t"),
        rows("abc") + "\n,a,b,c",
        ",a,b,c\n" + rows("abc") + "\nTotal,12,15,18.5",
        "a,b,c,name\n7,8,9.5,c\n1,2,3,a\n4,5,6,b",
        "| |0|1|2|\n|---:|---:|---:|---:|\n|2|7|8|9.5|\n|0|1|2|3|\n|1|4|5|6|",
        json.dumps({"columns": list("abc"), "index": list("cab"), "data": [A[k] for k in ORDER]}),
    ],
)
def test_rows_are_put_in_the_order_of_the_columns(read, text):
    assert read(text).doubles.tolist() == A
    assert "order of the column labels" in read.notes[-1]


def test_a_data_frame_is_aligned():
    members = {"__module__": "pandas", "columns": list("abc"), "index": list("cab")}
    frame = type("DataFrame", (), members | {"to_numpy": lambda _, dtype: np.array(A, dtype)[ORDER]})()
    with pytest.warns(UserWarning, match="order"):
        assert as_matrix(frame).doubles.tolist() == A
    assert read_array(frame).tolist() == [A[k] for k in ORDER]


@pytest.mark.parametrize(
    "text",
    [
        ",10,20,30\n" + rows(["10", "20", "30"], order=range(3)),
        ",x,y,z\n" + rows("cab", order=range(3)),
        ",a,a,b\n" + rows("aab", order=range(3)),
        ",New.York,b,c\n" + rows(["New York", "B", "c"], order=range(3)),
        ",0,1,2\n" + rows("123", order=range(3)),
        "id,a,b,c\n" + rows(["17", "4", "9"], order=range(3)),
        "from,to,q\n1,2,3\n4,5,6\n7,8,9.5",
        "Factor 1,Factor 2,Factor 3\n1,2,3\n4,5,6\n7,8,9.5",
        "Rates ***\nA =\n1 2 3\n4 5 6\n7 8 9.5\n- measured 3 times",
        "5 x 5 grid\n1 2 3\n4 5 6\n7 8 9.5",
    ],
)
def test_labels_that_imply_no_other_order(read, text):
    assert read(text).doubles.tolist() == A
    assert read.notes and not any("order" in note for note in read.notes)


def test_numbers_in_the_corner_are_entries_unless_the_user_says_otherwise(read):
    text = "0,10,20\n20,3,4\n10,1,2"
    assert read(text).n == 3
    assert read(text, header=True).doubles.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("dense", [[[0, 4.5], [2, 0]], [[0, 1 + 2j, 0], [0, 0, 0], [-0.5j, 0, 0]], [[0.0]]])
@pytest.mark.parametrize("layout", ["csr", "coo", "lil", "bsr"])
def test_scipy_prints(read, dense, layout):
    text = str(scipy.sparse.coo_array(np.array(dense)).asformat(layout))
    if "shape" not in text:
        pytest.skip("this scipy prints no shape")
    assert read(text).doubles.tolist() == dense


SCIPY = (
    "<COOrdinate sparse array of dtype 'float64'\n"
    "\twith 2 stored elements and shape (2, 2)>\n  Coords\tValues\n"
)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",a,b,c\n" + rows("abx"), "different orders"),
        (",a,b,c\n" + rows("ABC"), "different orders"),
        (",a,a,c\n" + rows("aac"), "different orders"),
        (",X1,X2,X3\n" + rows("123"), "different orders"),
        (",a,b\nb,1,2\nx,3,4", "different orders"),
        (",a,Total\nx,1,1\ny,2,2", "totals"),
        (",10,20\n5,1,2\n7,3,4", "only if that row and the first column are labels"),
        ("1,,\n2,3,\n4,5,6", "every entry must be written out"),
        ("  (0, 1)\t4.5\n  (1, 0)\t2.0", "line 1.*position"),
        ("(0, 1)\t(1+2j)\n(1, 0)\t(2+0j)", "position"),
        ("S =\n   (2,1)        2\n   (1,2)     4.5 + 1.0i", "line 2.*position"),
        ("Compressed Column Sparse (rows = 2, cols = 2, nnz = 2)\n(2, 1) -> 2\n(1, 2) -> 4.5", "position"),
        ('"(0, 1)",4.5\n"(1, 0)",2', "position"),
        ("[[(0, 1), 4.5], [(1, 0), 2]]", "position"),
        (SCIPY + "(0, 1)\t1\n:\t:\n(1, 1)\t2", "line 5.*abridged"),
        (SCIPY + "(0, 1)\t1", "2 elements, but 1"),
        (SCIPY + "(0, 1)\t1\n(0, 1)\t2", "repeated"),
        (SCIPY + "(0, 1)\t1\n(0, 2)\t2", "out of range"),
        ("row,col,value\n1,1,5\n1,2,6\n3,3,7", "list"),
        ("# i j a\n1 1 5\n2 2 6\n3 3 7", "list"),
        ("source,target\n0,1\n1,2", "list"),
        ("re,im\n1,2\n3,4", "list"),
        ('{"rows": 9, "entries": [[1,1,5],[2,2,6],[3,3,7]]}', "size"),
        ('{"n": 2, "real": [[1,2],[3,4]], "imag": [[1,0],[0,1]]}', "one complex array"),
        ('{"0": {"0": 1}, "1": {"0": 2}}', "expected a square matrix"),
        *(
            (text.format(line), "may change the entries")
            for line in ("× 1e-3", "x 10^3", "/ 3", "Scale factor: 1000", "all divided by 7", "A = pi *")
            for text in ("{}\n1 2\n3 4", "1 2\n3 4\n{}")
        ),
        ("1 2\n3 4\n^-1", "may change"),
        ("times 3\n[[1, 2], [3, 4]]", "may change"),
        ("3x3 matrix\n1 2\n3 4", "announces"),
        ("np.array([[1.5, 2], [3, 4]], dtype=int)", "would change"),
        ("np.array([[1, 2], [3, 4]], dtype=bool)", "would change"),
    ],
)
def test_doubtful_text_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_no_advice_to_take_half_of_a_matrix(read):
    file = io.BytesIO()
    np.savez(file, A_re=np.eye(2), A_im=np.eye(2))
    with pytest.raises(InputError, match="one complex array"):
        read(file.getvalue())
    with pytest.raises(InputError, match="size"):
        read('{"n": 9, "A": [[1,1,5],[2,2,6],[3,3,7]], "B": [[1]]}', variable="A")


def test_look_alikes_are_still_read(read):
    assert read("(1,2) 3\n4 5", decimal=".").doubles.tolist() == [[1 + 2j, 3], [4, 5]]
    assert read("(1,2) (3,4)\n(5,6) (7,8)").doubles.tolist() == [[1 + 2j, 3 + 4j], [5 + 6j, 7 + 8j]]
    assert read("%%MatrixMarket matrix array real general\n% name: K\n% type: stiff\n1 1\n5")[0, 0].re == 5
