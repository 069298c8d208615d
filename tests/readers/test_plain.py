"""The array readers give just what the general ones give."""

import io
import random
from fractions import Fraction as F

import numpy as np
import pytest

from certeig.arith.matrix import Entry
from certeig.errors import InputError
from certeig.limits import Limits
from certeig.readers import files, literals, market, plain
from certeig.readers.inputs import as_matrix, read_array

ODD = [
    *("0", "-0", "+.5", "5.", "-5.e1", "1D-3", "007", "1e+05", "0e999", "1e-999", "1e1000", "1.50"),
    *("9" * 19, str(2**64 + 1), str(2**53 + 1), "0" * 23 + "1", "0.0000" + "9" * 19, "0.0000" + "9" * 20),
]
DAMAGE = [*"0123456789+-.eE ,\t\n\r#;/x", "", " ,", ", ", "\n\n", "\r\n", "nan", "\0", "é"]


def number(rng):
    if rng.random() < 0.1:
        return rng.choice(ODD) if rng.random() < 0.4 else "0"
    return rng.choice(["%.4f", "%.17g", "%.18e", "%d"]) % (rng.gauss(0, 1) * 10.0 ** rng.randint(-6, 6))


def table(rng):
    n, separator = rng.choice([5, 6]), rng.choice([" ", "  ", "\t", ",", ", "])
    lines = [separator.join(number(rng) for _ in range(n)) for _ in range(n)]
    head = rng.choice([[], [], ["# a b"], ["#N/A"], ["# name: A", "# type: scalar"]])
    return rng.choice(["\n", "\r\n"]).join(head + lines + [""] * rng.randrange(3))


def market_file(rng):
    field = rng.choice(["real", "complex", "integer", "pattern"])
    symmetry = rng.choice(["general", "symmetric", "skew-symmetric", "hermitian"])
    if rng.random() < 0.7:
        places = [f"{rng.randint(1, 5)} {rng.randint(1, 5)} " for _ in range(3)]
        head = f"coordinate {field} {symmetry}\n% note\n5 5 3\n"
    else:
        places = [""] * {"general": 9, "skew-symmetric": 3}.get(symmetry, 6)
        head = f"array {field} {symmetry}\n3 3\n"
    value = (lambda: str(rng.randint(-3, 3))) if field == "integer" else lambda: number(rng)
    count = {"complex": 2, "pattern": 0}.get(field, 1)
    body = "\n".join(place + " ".join(value() for _ in range(count)) for place in places)
    return f"%%MatrixMarket matrix {head}{body}"


def outcome(read, text, **options):
    try:
        result = read(text, **options)
    except InputError as error:
        return str(error)
    if isinstance(result, np.ndarray):
        return result.dtype, result.tolist() if result.dtype == object else (result + 0).tobytes(), read.notes
    return result.n, result.entries, result.doubles is None, result.is_hermitian, read.notes


@pytest.mark.parametrize("write", [table, market_file])
def test_both_readers_agree(read, monkeypatch, write, count=400):
    rng, accepted = random.Random(1), []
    monkeypatch.setattr(plain, "_BATCH", 150)

    def watched(*arguments, real=plain.plain_lines):
        accepted.append(result := real(*arguments))
        return result

    for _ in range(count):
        text = write(rng)
        for _ in range(rng.choice([0, 1, 1, 2])):
            at = rng.randrange(len(text) // 2, len(text) + 1)
            text = text[:at] + rng.choice(DAMAGE) + text[at + rng.randrange(2) :]
        options = rng.choice(
            [{}, {}, {"float64": True}, {"reader": read_array}, {"decimal": rng.choice(".,")}]
        )
        outcomes = []
        for reader in (watched, lambda *_: None):
            for module in (files, market, plain):
                monkeypatch.setattr(module, "plain_lines", reader)
            outcomes.append(outcome(read, text, **options))
        assert outcomes[0] == outcomes[1], (text, options)
    assert sum(result is not None for result in accepted) > count / 10


@pytest.mark.parametrize(("style", "separator"), [("%.4f", ","), ("%.17g", "\t"), ("%.18e", " ")])
def test_numpy_text_needs_no_object_for_each_entry(read, monkeypatch, style, separator):
    array, file = np.random.default_rng(0).standard_normal((90, 90)), io.BytesIO()
    np.savetxt(file, array, style, separator, header="saved")
    monkeypatch.delattr(literals, "parse_literal")
    matrix = read(file.getvalue(), radius=F(1, 7))
    assert matrix.expansion and not matrix.is_hermitian and "entries" not in vars(matrix)
    assert matrix.entries == {at: Entry(F(style % x), 0, F(1, 7)) for at, x in np.ndenumerate(array)}
    rounded = read(file.getvalue(), float64=True).doubles
    assert rounded.ravel().tolist() == [float(style % x) for x in array.flat]


def test_ties_and_extremes_round_as_python_rounds_them():
    words = ["9007199254740993", "9007199254740995", "4503599627370496.5", "1e23", "2.4703282292062328e-324"]
    words += ["1.7976931348623158e308", "1e-999", "0", "0.1"]
    rounded = as_matrix(np.reshape(words, (3, 3)), float64=True).doubles
    assert rounded.ravel().tolist() == list(map(float, words))


def test_objects_that_go_into_arrays():
    for array in (np.array([[-(2**63), 0], [2**63 - 1, -1]]), np.array([[2**64 - 1]], np.uint64)):
        assert as_matrix(array).entries == {at: Entry(int(x)) for at, x in np.ndenumerate(array) if x}
    hilbert = as_matrix([[F(1, i + j + 1) for j in range(3)] for i in range(3)])
    assert "entries" not in vars(hilbert) and hilbert[2, 1] == Entry(F(1, 4))
    for rows in ([["1 2", ""], ["3", "4"]], [["1\n2", ""], ["3", "4"]]):
        with pytest.raises(InputError, match="row 1, column 1"):
            as_matrix(rows)
    for rows in ([["12345"]], [[F(12345, 7)]]):
        with pytest.raises(InputError, match="max_digits"):
            as_matrix(rows, limits=Limits(max_digits=3))
