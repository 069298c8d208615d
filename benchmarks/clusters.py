"""Multiple eigenvalues: the two-dimensional Laplacian, where Arb gives no vectors."""

from collections.abc import Iterator
from functools import partial

import flint
import numpy as np

import certeig

from .harness import Row, allocated, best_time
from .peers import verify


def laplacian(rows: int, columns: int) -> np.ndarray:
    first, second = (2 * np.eye(m) - np.eye(m, k=1) - np.eye(m, k=-1) for m in (rows, columns))
    return np.kron(first, np.eye(columns)) + np.kron(np.eye(rows), second)


def run() -> Iterator[Row]:
    A = laplacian(20, 20)
    ours, spectrum = best_time(partial(certeig.eig, A))
    verify(spectrum, 15)
    with flint.ctx.workprec(53):
        arb, values = best_time(partial(flint.acb_mat(A.tolist()).eig, multiple=True, nonstop=True), 1)
    note = "Arb at 53 bits" + ("" if all(value.is_finite() for value in values) else ", where it fails")
    yield Row("Laplacian, n = 400", ours, arb, "Arb, multiple=True", 1, note=note)

    small, large = laplacian(10, 10), laplacian(32, 32)
    solve = partial(certeig.eig, exact=False)
    seconds, spectrum = best_time(partial(solve, large), 1)
    verify(spectrum, 15, np.linalg.eigvalsh(large))
    case, peer = "Laplacian without exact algebra, n = 1024", "certeig, n = 100"
    yield Row(f"{case}: time", seconds, best_time(partial(solve, small))[0], peer, 10.24**3)
    yield Row(
        f"{case}: allocation", *(allocated(partial(solve, M)) for M in (large, small)), peer, 10.24**2, "MB"
    )
