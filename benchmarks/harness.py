"""Timing and rows shared by the benchmarks."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

T = TypeVar("T")


@dataclass(frozen=True)
class Row:
    """One comparison. Its ratio is ours / peer, so lower is better, and `floor` is the most allowed."""

    case: str
    ours: float
    peer: float
    peer_name: str
    floor: float | None = None
    unit: str = "s"
    note: str = ""

    @property
    def ratio(self) -> float:
        return self.ours / self.peer

    @property
    def missed(self) -> bool:
        return self.floor is not None and self.ratio > self.floor


def best_time(call: Callable[[], T], repeats: int = 3, budget: float = 10.0) -> tuple[float, T]:
    """The least wall time of up to `repeats` calls, fewer once `budget` seconds are spent, and a result."""
    times: list[float] = []
    while not times or (len(times) < repeats and sum(times) < budget):
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def allocated(call: Callable[[], object]) -> float:
    """The most megabytes that Python and numpy hold at once during a call."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def gaussian(n: int, seed: int = 0) -> np.ndarray:
    """A matrix of independent standard complex Gaussians."""
    rng = np.random.default_rng([n, seed])
    return (rng.standard_normal((n, n)) + 1j * rng.standard_normal((n, n))) / np.sqrt(2)
