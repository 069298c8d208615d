"""Reading dense text, and a folder of Matrix Market files at 15 digits."""

import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import scipy.io

import certeig

from .harness import Row, best_time, gaussian
from .peers import kinds, lapack_for, time_arb, verify

LARGEST_FOR_ARB = 150
LARGEST_CHECKED = 1000
READ_N = 1000

# The most that reading and solving these public matrices may take, over LAPACK's solve.
FLOORS = {"arc130": 1300, "young1c": 3.4, "olm1000": 17, "bcsstk13": 14, "zenios": 1}


def run(folder: Path | None = None) -> Iterator[Row]:
    return _reading() if folder is None else _solving(folder)


def _reading() -> Iterator[Row]:
    A = gaussian(READ_N).real
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix.txt")
        for style, delimiter, radius in (("%.4f", ",", "1e-9"), ("%.17g", "\t", None), ("%.18e", " ", None)):
            np.savetxt(path, A, style, delimiter)
            peer, doubles = best_time(partial(np.loadtxt, path, delimiter=delimiter))
            ours, matrix = best_time(partial(certeig.load, path, radius=radius))
            if not np.array_equal(certeig.load(path, float64=True).doubles, doubles) or matrix.n != READ_N:
                raise AssertionError(f"certeig and numpy read {style} differently")
            case = f"reading n = {READ_N}, {style}" + ", with a radius" * bool(radius)
            yield Row(case, ours, peer, "numpy.loadtxt", 5)


def _solving(folder: Path) -> Iterator[Row]:
    for n, path in sorted((scipy.io.mminfo(path)[0], path) for path in folder.glob("*.mtx")):
        if n > certeig.Limits().max_n:
            continue
        ours, spectrum = best_time(partial(certeig.eig, path), 3, 5)
        note = kinds(spectrum)
        if n <= LARGEST_CHECKED:
            note += f"; certificate in {best_time(partial(verify, spectrum, 15), 1)[0]:.2g} s"
        lapack, name = lapack_for(certeig.load(path, float64=True).doubles)
        peer = best_time(lapack, 5, 3)[0]
        if n <= LARGEST_FOR_ARB and not spectrum.clusters:
            with suppress(ValueError):
                (peer, _, values), name = time_arb(certeig.load(path).to_acb_mat, 15, 1), "Arb"
                verify(spectrum, 15, values)
        yield Row(f"{path.stem}, n = {n}", ours, peer, name, FLOORS.get(path.stem), note=note)
