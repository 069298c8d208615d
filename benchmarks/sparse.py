"""The ten lowest eigenvalues of a finite-element pencil, against scipy's unproved shift-invert `eigsh`."""

import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

import certeig

from .harness import Row, best_time

PEER = "scipy's eigsh"
SOLVE_FLOOR, CERTIFICATE_FLOOR, GIGABYTES = 6, 100, 12


def pencil(side: int) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Bilinear elements on the unit square, with side² unknowns."""
    h = 1 / (side + 1)
    K, M = (
        sparse.diags_array(row, offsets=[-1, 0, 1], shape=(side, side))
        for row in ([-1 / h, 2 / h, -1 / h], [h / 6, 4 * h / 6, h / 6])
    )
    return sparse.csr_array(sparse.kron(K, M) + sparse.kron(M, K)), sparse.csr_array(sparse.kron(M, M))


def verify(lowest: certeig.Selection, side: int) -> None:
    """Against the closed form, which differs by the rounding of the entries."""
    halves = 2 * np.sin(np.pi * np.arange(1, 6) / (2 * side + 2)) ** 2
    line = 6 * (side + 1) ** 2 * halves / (3 - halves)
    values = [float(value.real) for value in lowest.eigenvalues]
    expected = np.sort(np.add.outer(line, line), axis=None)[:10]
    if lowest.digits < 15 or lowest.indices != list(range(10)) or not np.allclose(values, expected, 1e-8, 0):
        raise AssertionError("the ten lowest eigenvalues are not proved")


def certified(K: sparse.csr_array, M: sparse.csr_array) -> int:
    """Solve, write and check. Returns the size of the certificate."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "lowest.json")
        certeig.eigsh(K, 10, M).certificate.save(path)
        if not (verdict := certeig.check(path, K, B=M)):
            raise AssertionError(verdict.reason)
        return path.stat().st_size


def peak_memory(side: int) -> tuple[float, float]:
    """The gigabytes that this process has held by the end of a solve, and the seconds."""
    K, M = pencil(side)
    seconds, lowest = best_time(partial(certeig.eigsh, K, 10, M), 1)
    verify(lowest, side)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e9 if sys.platform == "darwin" else 1e6
    ), seconds


def run() -> Iterator[Row]:
    for side in (142, 448):
        K, M = pencil(side)
        ours, lowest = best_time(partial(certeig.eigsh, K, 10, M))
        verify(lowest, side)
        peer = best_time(partial(eigsh, K, 10, M, sigma=0))[0]
        yield Row(f"sparse pencil, k = 10, n = {side**2:,}", ours, peer, PEER, SOLVE_FLOOR)

    K, M = pencil(224)
    ours, size = best_time(partial(certified, K, M), 1)
    peer = best_time(partial(eigsh, K, 10, M, sigma=0))[0]
    case = f"the same, written and checked, n = {224**2:,}"
    yield Row(case, ours, peer, PEER, CERTIFICATE_FLOOR, note=f"{size / 1e6:.0f} MB")

    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        held, seconds = fresh.submit(peak_memory, 1000).result()
    yield Row(
        "sparse pencil, memory, n = 1,000,000",
        held,
        GIGABYTES,
        "the most allowed",
        1,
        "GB",
        f"{seconds:.0f} s",
    )
