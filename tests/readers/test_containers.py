"""Files with named arrays: .mat, Octave's text, HDF5 and Excel."""

import datetime
import io
import sys
import zipfile

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

from certeig import InputError, Limits
from certeig.cli.main import main
from certeig.readers.inputs import read_array

A = np.array([[1, 2, 0], [0, 0.1, -6], [7, 0, 0]])
Z = A + 1j * A[::-1]
BOTH = pytest.mark.parametrize("array", [A, Z], ids=["real", "complex"])


def mat(variables, **options):
    file = io.BytesIO()
    scipy.io.savemat(file, variables, **options)
    return file.getvalue()


@BOTH
@pytest.mark.parametrize("container", [np.array, scipy.sparse.csc_array])
@pytest.mark.parametrize("packed", [False, True])
def test_a_field_of_a_struct(read, array, container, packed):
    data = mat({"S": {"name": "beam", "none": [], "inner": {"K": container(array)}}}, do_compression=packed)
    for variable in (None, "S.inner.K", "K"):
        assert np.array_equal(read(data, variable=variable).doubles, array)


def test_choice_among_fields(read):
    assert np.array_equal(read(mat({"S": {"K": Z}, "A": A})).doubles, A)
    with pytest.raises(InputError, match=r"'S.K', 'S.M'.*--variable"):
        read(mat({"S": {"K": Z, "M": A}}))
    with pytest.raises(InputError, match="no variable 'K'"):
        read(mat({"S": {"K": Z}, "T": {"K": A}}), variable="K")


def test_other_variables_do_not_block_the_matrix(read):
    long = np.zeros(10**5)
    others = {"cell": np.full((2, 2), "x", object), "text": ["ab", "cd"], "long": long, "S": {"long": long}}
    data = mat(others | {"A": A}, do_compression=True)
    assert np.array_equal(read(data, limits=Limits(max_bytes=10**4)).doubles, A)


@BOTH
def test_sparse_version_4(read, array):
    data = mat({"note": "text", "A": scipy.sparse.coo_array(array)}, format="4")
    assert np.array_equal(read(data).doubles, array)
    with pytest.raises(InputError, match="max_sparse_n"):
        read(mat({"A": scipy.sparse.coo_array(([1.0], ([0], [0])), shape=(10**8, 10**8))}, format="4"))


def octave_record(name, kind, *lines):
    return "\n".join([f"# name: {name}", f"# type: {kind}", *lines, ""])


def test_octave_text_with_nested_variables(read):
    def square(name, corner):
        return octave_record(name, "matrix", "# rows: 2", "# columns: 2", f" {corner} 2", " 3 4")

    handle = octave_record("f", "function handle", "@<anonymous>", "@(x) x * A", "# length: 1") + square(
        "A", 9
    )
    cell = octave_record("c", "cell", "# rows: 1", "# columns: 2")
    cell += square("<cell-element>", 5) + square("<cell-element>", 6)
    struct = (
        octave_record("s", "scalar struct", "# ndims: 2", " 1 1", "# length: 2") + handle + square("K", 7)
    )
    text = handle + cell + struct + square("A", 1)
    for variable, corner in ((None, 1), ("A", 1), ("c{2}", 6), ("s.K", 7), ("K", 7)):
        assert read(text, variable=variable).doubles.tolist() == [[corner, 2], [3, 4]]
    with pytest.raises(InputError, match="function handle"):
        read(handle)


def hdf5(fill, matlab=False):
    file = io.BytesIO()
    with h5py.File(file, "w", userblock_size=512 * matlab) as root:
        fill(root)
    header = b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" if matlab else b""
    return header + file.getvalue()[len(header) :]


def in_parts(array):
    return array if np.isrealobj(array) else np.rec.fromarrays([array.real, array.imag], names="real,imag")


@BOTH
def test_a_plain_dataset(read, array):
    data = hdf5(lambda root: root.update({"run/A": array, "title": "text", "run/loop": root}))
    assert np.array_equal(read(data).doubles, array) and "--orient columns" in read.notes[-1]
    assert np.array_equal(read(data, orient="rows", variable="/run/A").doubles, array) and not read.notes
    assert np.array_equal(read(data, orient="columns").doubles, array.T)


@BOTH
def test_matlab_7_3(read, array):
    def fill(root):
        columns = scipy.sparse.csc_array(array)
        root.update(
            {"S/full": in_parts(array.T), "S/wide": in_parts(array[:2].T), "text": np.eye(3, dtype="u2")}
        )
        root.update({"K/jc": columns.indptr, "K/ir": columns.indices, "K/data": in_parts(columns.data)})
        root.update({"zero/jc": np.zeros(4, "u8"), "#refs#/a": np.eye(3)})
        for name in ("S/full", "S/wide", "K", "zero"):
            root[name].attrs["MATLAB_class"] = np.bytes_("double")
        root["K"].attrs["MATLAB_sparse"] = root["zero"].attrs["MATLAB_sparse"] = np.uint64(3)
        root["S"].attrs["MATLAB_class"], root["text"].attrs["MATLAB_class"] = "struct", "char"

    data = hdf5(fill, matlab=True)
    for variable, expected in (("S.full", array), ("K", array), ("zero", 0 * A)):
        assert np.array_equal(read(data, variable=variable).doubles, expected)
    assert np.array_equal(read(data, read_array, variable="S.wide"), array[:2])
    assert np.array_equal(read(data, variable="K", orient="columns").doubles, array)
    assert "ignored orient" in read.notes[-1]
    with pytest.raises(InputError, match="not a numeric"):
        read(data, variable="text")


@BOTH
def test_octave_hdf5(read, array):
    def fill(root):
        columns = scipy.sparse.csc_array(array)
        root.update({"A/type": np.bytes_("matrix"), "A/value": in_parts(array.T)})
        root["K/type"] = np.bytes_("sparse matrix")
        parts = {"cidx": columns.indptr, "ridx": columns.indices, "data": in_parts(columns.data)}
        root.create_group("K/value").update({k: v[:, None] for k, v in parts.items()} | {"nr": 3, "nc": 3})
        root["A"].attrs["OCTAVE_NEW_FORMAT"] = root["K"].attrs["OCTAVE_NEW_FORMAT"] = 1

    for variable in "AK":
        assert np.array_equal(read(hdf5(fill), variable=variable).doubles, array)


@pytest.mark.parametrize(
    ("fill", "cause"),
    [
        (lambda root: root.create_dataset("A", (10**6, 10**6), "f8", chunks=(9, 9)), "max_n"),
        (
            lambda root: root.create_dataset("A", (2, 2), "f8", chunks=(999, 999), maxshape=(None,) * 2),
            "max_bytes",
        ),
        (lambda root: root.create_dataset("A", (2, 2), "f8"), "never written"),
        (
            lambda root: root.create_dataset("A", (2, 2), "f8", external=[("absent.bin", 0, 32)]),
            "other files",
        ),
        (lambda root: root.update(A=h5py.ExternalLink("absent.h5", "A")), "link"),
        (lambda root: root.create_dataset("A", data=A).attrs.create("scale_factor", 0.5), "may change"),
        (lambda root: root.create_dataset("A", data=A).attrs.create("_FillValue", 7), "may change"),
        (lambda root: root.create_group("frame").attrs.create("pandas_type", "frame"), "read_hdf"),
        (lambda root: root.update(A=A, B=A), "--variable"),
        (lambda root: root.update(real=A, imag=A), "one complex array"),
    ],
)
def test_hdf5_refusals(read, fill, cause):
    with pytest.raises(InputError, match=cause):
        read(hdf5(fill), limits=Limits(max_bytes=10**6))


def workbook(*sheets, replacing=()):
    book, file, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
    book.save(file)
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(edited, "w") as new:
        for name in old.namelist():
            text = old.read(name).decode().replace("<v></v>", "<v/>").replace("<v />", "<v/>")
            for before, after in replacing:
                text = text.replace(before, after)
            new.writestr(name, text)
    return edited.getvalue()


RECALCULATED = ('fullCalcOnLoad="1"', "")


def test_sheets(read):
    labelled = [["Rates"], [], [None, "a", "b"], ["b", 0.1, "1+2i"], ["a", 1.125, -2]]
    assert read(workbook(labelled)).doubles.tolist() == [[1.125, -2], [0.1, 1 + 2j]]
    assert read(workbook([[1.125, "1,5"], [3, 4]]), decimal=",").doubles.tolist() == [[1.125, 1.5], [3, 4]]
    assert np.array_equal(read(workbook(labelled, A.tolist()), variable="S2").doubles, A)
    assert np.array_equal(read(workbook(A.tolist(), replacing=[("A1:C3", "A1:B2")])).doubles, A)


def test_a_formula_gives_its_saved_result(read):
    data = workbook([[1, 2], [3, "=A1+3"]], replacing=[RECALCULATED, ("<v/>", "<v>4</v>")])
    assert read(data).doubles.tolist() == [[1, 2], [3, 4]] and "B2" in read.notes[0]


@pytest.mark.parametrize(
    ("sheets", "replacing", "cause"),
    [
        ([[[1, 2], [3, 4]], [[5]]], [], "'S1', 'S2'.*--variable"),
        ([[[1, datetime.date(2020, 1, 3)], [3, 4]]], [], "line 1, entry 2.*date"),
        ([[[1, 2], [3]]], [], "empty"),
        ([[[1, "#DIV/0!"], [3, 4]]], [], "missing"),
        ([[[1, "1,125"], [3, 4]]], [], "not a number"),
        ([[[1, 2], [3, "=A1+3"]]], [("<v/>", "<v>0</v>")], "formula in B2"),
        ([[[1, "=A1"], ["=A1", "=A1"]]], [RECALCULATED], "formula in row 1, column 2"),
        ([[[1, 2]]], [('r="B1"', 'r="XFD1"')], "max_n"),
        ([[["from", "to", "weight"], [1, 1, 5], [2, 2, 6], [3, 1, 7]]], [], "list"),
        ([], [], "empty"),
    ],
)
def test_workbook_refusals(read, sheets, replacing, cause):
    with pytest.raises(InputError, match=cause):
        read(workbook(*sheets, replacing=replacing))


def test_a_missing_library_is_named_with_its_extra(read, monkeypatch):
    for name, data in (("h5py", hdf5(lambda root: root.update(A=A))), ("openpyxl", workbook([[1]]))):
        monkeypatch.setitem(sys.modules, name, None)
        with pytest.raises(InputError, match=rf"pip install {name}.*\[files\]"):
            read(data)


@pytest.mark.parametrize(
    ("text", "flags"),
    [("7,2,1\n9,0,3", ["--row-labels"]), ('{"a":{"a":2,"b":0},"b":{"a":1,"b":3}}', ["--orient", "columns"])],
)
def test_the_flag_that_a_refusal_names_settles_it(tmp_path, capsys, text, flags):
    (path := tmp_path / "a").write_text(text)
    assert main(["solve", str(path)]) == 2 and flags[0] in capsys.readouterr().err
    assert main(["solve", str(path), *flags]) == 0
