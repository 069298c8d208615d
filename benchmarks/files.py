"""Reading dense text, and a folder of Matrix Market files at 15 digits."""

import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

import certeig

from .harness import Row, best_time, gaussian
from .peers import time_arb, verify

LARGEST_FOR_ARB = 150
READ_N = 1000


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
    for path in sorted(folder.glob("*.mtx"), key=lambda path: (certeig.load(path).n, path.name)):
        matrix = certeig.load(path)
        ours, spectrum = best_time(partial(certeig.eig, matrix))
        checked = best_time(partial(verify, spectrum, 15), 1)[0]
        note = f"{len(spectrum.pairs)} simple; certificate built and checked in {checked:.2g} s"
        doubles = certeig.load(path, float64=True).doubles
        peer, name = best_time(partial(np.linalg.eig, doubles))[0], "numpy, no proof"
        if matrix.n <= LARGEST_FOR_ARB and not spectrum.clusters:
            with suppress(ValueError):
                (peer, _, values), name = time_arb(matrix.to_acb_mat, 15, 1), "Arb"
                verify(spectrum, 15, values)
        yield Row(f"{path.stem}, n = {matrix.n}", ours, peer, name, note=note)
