"""A folder of Matrix Market files, at 15 digits."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

import certeig

from .harness import Row, best_time
from .peers import time_arb, verify

LARGEST_FOR_ARB = 150


def run(folder: Path) -> Iterator[Row]:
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
