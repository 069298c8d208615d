"""Round trips through other programs' writers, binary formats, and fuzzing."""

import gzip
import io
import json
import random
import struct
import sys
import zipfile
from fractions import Fraction

import flint
import numpy as np
import pytest
import scipy.io
import scipy.sparse
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from certeig.arith.matrix import Entry, Matrix
from certeig.errors import InputError
from certeig.limits import Limits
from certeig.readers.inputs import as_matrix, read_array


def read(data, reader=as_matrix, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        return reader("-", notify=lambda note: None, **options)


def saved(save, *args, **options):
    file = io.BytesIO()
    save(file, *args, **options)
    return file.getvalue()


def printed(show, array):
    with np.printoptions(floatmode="unique", linewidth=60):
        return show(array).encode()


def table(array, separator, cell=str):
    return "\n".join(separator.join(map(cell, row)) for row in array.tolist())


def labelled(array):
    rows = [f"{k},{row}" for k, row in enumerate(table(array, ",").split("\n"))]
    return "\n".join([",".join(["", *map(str, range(len(array)))]), *rows])


WRITERS = {
    "savetxt": lambda a: saved(np.savetxt, a, header="a header"),
    "csv": lambda a: saved(np.savetxt, a, delimiter=","),
    "print": lambda a: printed(str, a),
    "repr": lambda a: printed(repr, a),
    "list": lambda a: str(a.tolist()).encode(),
    "json": lambda a: json.dumps({"re": a.real.tolist(), "im": a.imag.tolist()}, indent=1).encode(),
    "labelled": lambda a: labelled(a).encode(),
    "matlab text": lambda a: f"[{table(a, ' ', lambda z: f'{z.real}{z.imag:+}i')}]".encode(),
    "julia": lambda a: table(a, "\t", lambda z: f"{z.real} + {z.imag}im").encode("utf-16"),
    "fortran": lambda a: table(a, " ", lambda z: f"({z.real:.17E},{z.imag:.17E})").replace("E", "D").encode(),
    "market": lambda a: saved(scipy.io.mmwrite, a),
    "sparse market": lambda a: gzip.compress(saved(scipy.io.mmwrite, scipy.sparse.coo_array(a)), mtime=0),
    "npy": lambda a: saved(np.save, a),
    "fortran npy": lambda a: saved(np.save, np.asfortranarray(a).astype(a.dtype.newbyteorder(">"))),
    "npz": lambda a: saved(np.savez, a),
    "packed npz": lambda a: saved(np.savez_compressed, a),
    "csr": lambda a: saved(scipy.sparse.save_npz, scipy.sparse.csr_array(a), compressed=False),
    "coo": lambda a: saved(scipy.sparse.save_npz, scipy.sparse.coo_array(a)),
    "dia": lambda a: saved(scipy.sparse.save_npz, scipy.sparse.dia_array(a)),
    "mat": lambda a: saved(scipy.io.savemat, {"A": a}),
    "mat 4": lambda a: saved(scipy.io.savemat, {"A": a}, format="4"),
    "packed mat": lambda a: saved(scipy.io.savemat, {"matrix": a}, do_compression=True),
    "sparse mat": lambda a: saved(scipy.io.savemat, {"A": scipy.sparse.csc_array(a)}),
}
SHAPES = st.integers(1, 4).map(lambda n: (n, n))
FLOATS = st.floats(-1e300, 1e300) | st.integers(-3, 3)
MATRICES = arrays(float, SHAPES, elements=FLOATS) | arrays(
    complex, SHAPES, elements=st.builds(complex, FLOATS, FLOATS)
)


@pytest.mark.parametrize("style", WRITERS)
@settings(max_examples=25)
@given(array=MATRICES)
def test_round_trip(style, array):
    assert np.array_equal(read(WRITERS[style](array), float64=True).doubles, array)


@given(arrays(object, SHAPES, elements=st.fractions()))
def test_rationals_round_trip_exactly(array):
    expected = {index: Entry(value) for index, value in np.ndenumerate(array) if value}
    balls = flint.fmpq_mat([[flint.fmpq(*x.as_integer_ratio()) for x in row] for row in array])
    for text in (table(array, " "), table(array, ";"), repr(sympy.Matrix(array)), str(balls)):
        assert read(text.encode()).entries == expected


def test_printed_balls_hold_the_originals():
    balls = flint.acb_mat(
        [[flint.acb(2, 3).sqrt(), -flint.arb.pi()], [flint.acb(-2).sqrt(), flint.arb(0, 1)]]
    )
    original, reread = as_matrix(balls), read(str(balls).encode())
    for index, inner in original.entries.items():
        outer = reread[index]
        assert abs(outer.re - inner.re) + inner.re_radius <= outer.re_radius < 2
        assert abs(outer.im - inner.im) + inner.im_radius <= outer.im_radius < 2


@pytest.mark.parametrize("container", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["symmetric", "skew-symmetric", "hermitian"])
def test_market_symmetries(container, symmetry):
    a = (np.arange(9) ** 2 + 1j * np.arange(9) ** 3).reshape(3, 3)
    a = a + {"symmetric": a.T, "skew-symmetric": -a.T, "hermitian": a.conj().T}[symmetry]
    assert np.array_equal(read(saved(scipy.io.mmwrite, container(a), symmetry=symmetry)).doubles, a)


@pytest.mark.parametrize("save", [scipy.io.savemat, lambda file, arrays: np.savez(file, **arrays)])
def test_choice_of_variable(save):
    big = np.array([[2**63 - 1, 0], [1, 2]])
    assert read(saved(save, {"n": 2, "b": np.ones(2), "A": big}))[0, 0] == Entry(Fraction(2**63 - 1))
    both = saved(save, {"A": big, "B": np.eye(2, dtype=np.float32)})
    assert read(both, read_array, variable="B").dtype == np.float32
    for options in ({}, {"variable": "C"}):
        with pytest.raises(InputError, match="'A', 'B'"):
            read(both, **options)


def announcing(shape):
    return saved(
        np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": shape}
    )


def zipped(file, name):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, announcing((10**8, 10**8)))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (saved(np.save, np.array([[Fraction(1)]])), "pickled"),
        (saved(np.savez, np.array([[Fraction(1)]])), "pickled"),
        (saved(np.save, np.eye(2)) * 2, "goes on"),
        (announcing((2, 2)), "cut short"),
        (announcing((10**8, 10**8)), "max_n"),
        (announcing((4000, 4000)), "max_bytes"),
        (saved(zipped, "A.npy"), "max_n"),
        (saved(zipped, "xl/workbook.xml"), "workbook is damaged"),
        (saved(zipped, "a.csv"), "unpack it"),
        (saved(zipped, "xl/workbook.bin"), "save it as .xlsx"),
        (saved(np.savez_compressed, np.zeros((400, 400))), "max_bytes"),
        (saved(scipy.io.savemat, {"A": np.zeros((400, 400))}, do_compression=True), "max_bytes"),
        (saved(scipy.io.savemat, {"A": "text"}), "not a numeric"),
        (saved(scipy.io.savemat, {"A": np.eye(2)})[:-3], "cut short"),
        (struct.pack("<5I", 0, 10**9, 10**9, 0, 2) + b"A\0", "cut short"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "HDF5 file is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_binary_refusals(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data, limits=Limits(max_bytes=10**6))


PIECES = [
    *(bytes([c]) for c in b"\n\t ,;[]{}()\"'+-*/.ei019#%|\0\xff"),
    b"+/-",
    b"nan",
    b"...",
    b"A",
    b"99999",
]


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        piece = rng.choice([rng.choice(PIECES), rng.choice(PIECES), rng.randbytes(1), b""])
        data[start : start + rng.choice([0, len(piece), len(piece), 1, 7])] = piece
    return bytes(data)


def reads_or_refuses(data):
    for reader, kind in ((as_matrix, Matrix), (read_array, np.ndarray)):
        try:
            assert isinstance(read(data, reader, limits=Limits(max_n=50)), kind)
        except InputError as error:
            assert "standard input" in str(error) or "row" in str(error) or "entry" in str(error)


@pytest.mark.parametrize("style", WRITERS)
def test_mutated_files(style):
    rng = random.Random(style)
    for array in (np.array([[1, -0.5], [1e-20, 4]]), np.array([[1 + 2j, -0.5j], [3, 4]])):
        data = WRITERS[style](array)
        for _ in range(60):
            reads_or_refuses(mutated(data, rng))


@settings(max_examples=300)
@given(st.binary() | st.lists(st.sampled_from(PIECES[:-7] + PIECES[-5:]), max_size=30).map(b"".join))
def test_random_bytes(data):
    reads_or_refuses(data)
