"""A statement for every parameter, against an unproved scan of 1,000 of them."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import certeig
from examples import bicycle

from .harness import Row, best_time

SAMPLES, TIME_FLOOR, MOST_PIECES = 1000, 20, 200
PEER = f"numpy at {SAMPLES:,} parameters"


def scan(coefficients: list[np.ndarray], low: float, high: float) -> bool:
    """One stacked call, which is the fastest scan that numpy offers."""
    t = np.linspace(low, high, SAMPLES)[:, None, None]
    return bool(np.linalg.eigvals(sum(t**k * own for k, own in enumerate(coefficients))).real.max() < 0)


def stable(family: Any) -> Any:
    return certeig.prove(family, "hurwitz_stable")


def row(case: str, family: Any, coefficients: list[np.ndarray], floor: float | None) -> tuple[Row, int]:
    ours, theorem = best_time(partial(stable, family), 10, 3)
    peer, is_stable = best_time(partial(scan, coefficients, *map(float, family.ranges[0])), 10, 3)
    if not (theorem and is_stable and certeig.check(theorem.certificate, family)):
        raise AssertionError("stability is not proved")
    return Row(case, ours, peer, PEER, floor, note=f"{theorem.pieces} pieces"), theorem.pieces


def run() -> Iterator[Row]:
    divided = [np.linalg.solve(bicycle.B.astype(float), own.astype(float)) for own in bicycle.A]
    timed, pieces = row("bicycle, stable on [4.3, 6]", bicycle.bicycle("4.3", 6), divided, TIME_FLOOR)
    yield timed
    yield Row("the same, in pieces", pieces, MOST_PIECES, "the most allowed", 1, "pieces")

    n = 40
    first, second = np.random.default_rng(0).standard_normal((2, n, n)) / np.sqrt(n)
    grcar = sum(np.eye(n, k=k) for k in range(4)) - np.eye(n, k=-1)
    for name, terms in (
        ("Gaussian", [first - 1.5 * np.eye(n), second / 2]),
        ("Grcar", [grcar - 3 * np.eye(n), second / 4]),
    ):
        yield row(f"stable family, {name}, n = {n}", certeig.family(terms, (-1, 1)), terms, None)[0]
