"""A quadratic problem and a pencil with a singular B, against the unproved QZ algorithm."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import scipy.linalg

import certeig

from .harness import Row, best_time
from .peers import verify

FLOOR = 5


def run() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    K, C, M = rng.standard_normal((3, 200, 200))
    zero, identity = np.zeros_like(K), np.eye(len(K))
    companion = np.block([[zero, identity], [-K, -C]]), np.block([[identity, zero], [zero, M]])
    ours, spectrum = best_time(partial(certeig.polyeig, [K, C, M]))
    qz, (values, _) = best_time(partial(scipy.linalg.eig, *companion))
    verify(spectrum, 15, values)
    yield Row("quadratic, n = 200", ours, qz, "scipy's QZ", FLOOR)

    A, B = rng.standard_normal((2, 400, 400))
    B[:40] = 0
    ours, spectrum = best_time(partial(certeig.eig, A, B=B))
    qz, (values, _) = best_time(partial(scipy.linalg.eig, A, B))
    verify(spectrum, 15, values[np.argsort(abs(values))[:360]])
    if (spectrum.infinite, spectrum.beyond) != (40, np.inf):
        raise AssertionError("the infinite eigenvalues are not proved")
    yield Row("pencil with 40 zero rows in B, n = 400", ours, qz, "scipy's QZ", FLOOR)
