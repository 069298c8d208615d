"""Balls at n = 500, against floating point on the midpoint. Each time includes making the ball."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import certeig

from .harness import Row, best_time, gaussian

N, RADIUS = 500, 1e-12
FLOORS = {"eig": 4, "positive_definite": 20, "singular_values": 6, "inverse_norm": 10}


def run() -> Iterator[Row]:
    Z = gaussian(N)
    M, rng = Z.real * 2**0.5, np.random.default_rng(0)
    definite = M @ M.T / N + np.eye(N)
    definite = (definite + definite.T) / 2
    few = RADIUS * (rng.random((N, N)) < 1 / N)
    for name, mid, radius in (
        ("real", M, RADIUS * np.abs(M)),
        ("real, 500 uncertain entries", M, few),
        ("complex", Z, RADIUS * np.abs(Z)),
    ):
        yield _row("eig", name, certeig.eig, mid, radius, np.linalg.eig, "numpy eig")
    ask = partial(_ask, "positive_definite")
    yield _row(
        "positive_definite", "real", ask, definite, np.full((N, N), RADIUS), np.linalg.cholesky, "Cholesky"
    )
    yield _row(
        "singular_values", "real", certeig.singular_values, M, RADIUS * np.abs(M), np.linalg.svd, "numpy SVD"
    )
    ask = partial(_ask, "inverse_norm", 1)
    yield _row("inverse_norm", "real", ask, M, np.full((N, N), RADIUS), np.linalg.inv, "numpy inv")
    yield _row("inverse_norm", "radii of one ulp", ask, M, 2.0**-52 * np.abs(M), np.linalg.inv, "numpy inv")
    stable = M - 30 * np.eye(N)
    yield _row(
        "hurwitz_stable",
        "real",
        partial(_ask, "hurwitz_stable"),
        stable,
        RADIUS * np.abs(M),
        np.linalg.eig,
        "numpy eig",
    )


def _ask(*question_and_ball: Any) -> certeig.Theorem:
    return certeig.prove(question_and_ball[-1], *question_and_ball[:-1])


def _row(
    call: str, case: str, ours: Callable, mid: np.ndarray, radius: np.ndarray, peer: Callable, name: str
) -> Row:
    seconds, _ = best_time(lambda: ours(certeig.ball(mid, radius)), repeats=5, budget=4)
    return Row(
        f"{call}, ball n = {N}, {case}",
        seconds,
        best_time(lambda: peer(mid), 10, 2)[0],
        name,
        FLOORS.get(call),
    )
