"""Validating all of numpy's eigenpairs, against the time that numpy takes to find them."""

from collections.abc import Iterator

import numpy as np

import certeig

from .harness import Row, best_time, gaussian

N = 500


def run() -> Iterator[Row]:
    real = gaussian(N).real.copy()
    yield _row("complex", gaussian(N), "eig", floor=4)
    yield _row("real", real, "eig", floor=4)
    yield _row("real symmetric", real + real.T, "eigh", floor=None)


def _row(field: str, A: np.ndarray, routine: str, floor: float | None) -> Row:
    peer, (w, V) = best_time(lambda: getattr(np.linalg, routine)(A))
    seconds, pairs = best_time(lambda: certeig.validate(A, w, V).pairs)
    for pair in pairs:
        balls = pair.value_error, pair.angle, pair.backward_error
        sharp = all(ball is not None and ball < 1e-10 and 200 * ball.rad() <= ball.mid() for ball in balls)
        if not (sharp and pair.verdict == "certified" and pair.sound and not pair.doubled):
            raise AssertionError(f"numpy's answer was not confirmed: {pair}")
    return Row(f"validate all pairs, {field}, n = {N}", seconds, peer, f"numpy.linalg.{routine}", floor=floor)
