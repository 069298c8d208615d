"""Matrices of the kinds that people bring, against LAPACK, and the hardest at n = 100 against Arb."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import flint
import numpy as np
import scipy.linalg

import certeig

from .harness import Row, best_time
from .peers import kinds, lapack_for, time_arb, verify

N = 400


def _random() -> np.random.Generator:
    return np.random.default_rng(1)


def normal(n: int = N) -> np.ndarray:
    return _random().standard_normal((n, n))


def tridiagonal(below: float, diagonal: Any, above: float, n: int = N) -> np.ndarray:
    return below * np.eye(n, k=-1) + diagonal * np.eye(n) + above * np.eye(n, k=1)


def chebyshev() -> np.ndarray:
    """The second derivative at Chebyshev points, with Dirichlet conditions."""
    x, weights = (
        np.cos(np.pi * np.arange(N + 2) / (N + 1)),
        np.r_[2, np.ones(N), 2] * (-1.0) ** np.arange(N + 2),
    )
    D = np.outer(weights, 1 / weights) / (x[:, None] - x + np.eye(N + 2))
    D -= np.diag(D.sum(axis=1))
    return (D @ D)[1:-1, 1:-1]


def heisenberg(sites: int = 9) -> np.ndarray:
    """A ring of spins one half."""
    H, states = np.zeros((2**sites,) * 2), np.arange(2**sites)
    for site in range(sites):
        bond = 1 << site | 1 << (site + 1) % sites
        opposed = np.isin(states & bond, (0, bond), invert=True)
        H[states, states] += 0.25 - 0.5 * opposed
        H[states ^ bond, states] += 0.5 * opposed
    return H


def graph_laplacian() -> np.ndarray:
    edges = np.triu(_random().random((N, N)) < 4 / N, 1).astype(float)
    return np.diag((edges + edges.T).sum(axis=1)) - edges - edges.T


def covariance() -> np.ndarray:
    samples = _random().standard_normal((N, N // 4))
    return samples @ samples.T


def skin_effect(n: int = N) -> np.ndarray:
    return tridiagonal(0.5, _random().random(n), 1.5, n)


def grcar(n: int = N) -> np.ndarray:
    return sum(np.eye(n, k=k) for k in range(4)) - np.eye(n, k=-1)


def frank(n: int = 200) -> np.ndarray:
    i, j = np.indices((n, n))
    return np.where(j >= i - 1, n - np.maximum(i, j), 0.0)


def rotated_shift(n: int = 120) -> np.ndarray:
    Q = np.linalg.qr(normal(n))[0]
    return Q @ np.eye(n, k=1) @ Q.T


# The matrix, and the most that certeig's time may be over LAPACK's.
CASES: dict[str, tuple[Callable[[], np.ndarray], float]] = {
    "real Gaussian": (normal, 2.5),
    "four decimals": (normal, 4),
    "ball of radius 1e-14": (normal, 4),
    "pencil": (normal, 3),
    "Chebyshev": (chebyshev, 5),
    "Fourier": (partial(scipy.linalg.dft, N, "sqrtn"), 12),
    "diagonal": (lambda: np.diag(_random().random(3000)), 0.2),
    "graph Laplacian": (graph_laplacian, 15),
    "Heisenberg ring": (heisenberg, 15),
    "covariance of low rank": (covariance, 35),
    "Hilbert": (partial(scipy.linalg.hilbert, N), 80),
    "Wilkinson": (lambda: tridiagonal(1, abs(np.arange(N) - (N - 1) / 2), 1), 300),
    "sparse digraph": (lambda: (_random().random((N, N)) < 2 / N).astype(float), 100),
    "convection": (partial(tridiagonal, -1.25, 2, -0.75), 60),
    "skin effect": (skin_effect, 150),
    "Grcar": (grcar, 200),
    "Frank": (frank, 2500),
    "rotated shift": (rotated_shift, 100),
}

# At n = 100, and how many times faster than Arb we must be.
AGAINST_ARB: dict[str, tuple[Callable[[int], np.ndarray], float]] = {
    "Grcar": (grcar, 5),
    "Frank": (frank, 5),
    "skin effect": (skin_effect, 5),
    "Hilbert": (scipy.linalg.hilbert, 5),
    "triangular": (lambda n: np.triu(normal(n)), 1),
}


def run() -> Iterator[Row]:
    yield from map(_against_lapack, CASES)
    for name, (make, factor) in AGAINST_ARB.items():
        A = make(100)
        ours, spectrum = best_time(partial(certeig.eig, A), 5, 3)
        arb, bits, values = time_arb(partial(flint.acb_mat, A.tolist()), 15, 3 if factor == 1 else 1)
        verify(spectrum, 15, values)
        yield Row(f"{name}, n = 100", ours, arb, "Arb", 1 / factor, note=f"Arb at {bits} bits")


def _against_lapack(name: str) -> Row:
    make, floor = CASES[name]
    A: Any = make()
    (lapack, peer_name), n, B = lapack_for(A), len(A), None
    if name == "pencil":
        B = np.random.default_rng(2).standard_normal((n, n))
        lapack, peer_name = partial(scipy.linalg.eig, A, B), "scipy's eig"
    elif name in ("four decimals", "ball of radius 1e-14"):  # Reading is timed elsewhere.
        with tempfile.TemporaryDirectory() as folder:
            np.savetxt(path := Path(folder, "A.txt"), A, "%.17g" if "ball" in name else "%.4f")
            A = certeig.load(path, radius="1e-14" if "ball" in name else None)
    peer = best_time(lapack, 7, 2)[0]
    ours, spectrum = best_time(partial(certeig.eig, A, B=B), 3, 3)
    checked = best_time(partial(verify, spectrum, spectrum.digits if "ball" in name else 15), 1)[0]
    return Row(
        f"{name}, n = {n}",
        ours,
        peer,
        peer_name,
        floor,
        note=f"{kinds(spectrum)}; certificate in {checked:.2g} s",
    )
