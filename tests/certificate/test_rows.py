"""Rows spelt by numpy, against Python's own formatting of each entry."""

import gzip
import json
import pickle
import random

import numpy as np
import pytest

from certeig.arith.dyadic import Dyadic
from certeig.certificate.rows import double_rows
from certeig.certificate.writing import Certificate, dyadic_matrix, number


@pytest.mark.parametrize("density", [0, 0.1, 0.6, 1])
@pytest.mark.parametrize(("shape", "bits"), [((1, 1), 1), ((7, 3), 20), ((9, 9), 91), ((30, 20), 5000)])
def test_integers(shape, bits, density):
    rng = random.Random(bits)

    def entry():
        size = rng.randint(0, bits)
        value = rng.choice([rng.getrandbits(size), 2**size, 2**size - 1, 2**size + 1])
        return rng.choice([-1, 1]) * value * (rng.random() < density)

    re, im = ([entry() for _ in range(shape[0] * shape[1])] for _ in "ri")
    re[0] = 1
    exponent = rng.randint(-99, 99)
    expected = {"exponent": exponent}
    for key, part in (("re", re), ("im", im))[: 1 + any(im)]:
        expected[key] = [" ".join(f"{x:x}" for x in row) for row in np.array(part, object).reshape(shape)]
    assert dyadic_matrix(Dyadic.from_integers(re, im, shape, exponent)) == expected


@pytest.mark.parametrize(("shape", "rows"), [((0, 0), []), ((2, 0), ["", ""]), ((1, 2), ["0 0"])])
def test_zero_matrices(shape, rows):
    assert dyadic_matrix(Dyadic.zeros(*shape)) == {"exponent": 0, "re": rows}
    assert double_rows(np.zeros(shape)) == rows


@pytest.mark.parametrize("density", [0.1, 1])
def test_doubles(density):
    rng = np.random.default_rng(0)
    edges = [0.0, -0.0, 5e-324, -2.5e-310, 2.0**-1022, np.finfo(float).max]
    integers = [odd * 2.0**e for odd in (1, -3, 2**53 - 1) for e in range(-3, 20)]
    values = np.array([*edges, *integers, *np.ldexp(rng.normal(size=325), rng.integers(-1080, 1020, 325))])
    array = np.where(rng.random(400) < density, values, 0).reshape(20, 20).T
    assert double_rows(array) == [" ".join(map(number, row)) for row in array.tolist()]


@pytest.mark.parametrize(
    "row", ["0 " * 10**5, random.Random(0).randbytes(10**5).hex()], ids=["zeros", "digits"]
)
def test_saving_and_copying(row, tmp_path):
    certificate = pickle.loads(pickle.dumps(Certificate(lambda: {"rows": [row], "pivots": (1, 2)})))
    certificate.to_dict()["rows"].clear()
    certificate.save(tmp_path / "c.json.gz")
    data = (tmp_path / "c.json.gz").read_bytes()
    assert json.loads(gzip.decompress(data)) == certificate.to_dict() == {"rows": [row], "pivots": [1, 2]}
    assert len(data) <= len(gzip.compress(row.encode(), 1)) + 100
