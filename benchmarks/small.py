"""Up to n = 100: against Arb at equal proved digits, and against mpmath."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import flint

import certeig

from .harness import Row, best_time, gaussian
from .peers import time_arb, time_mpmath, verify

# n, digits, and how many times faster than Arb we must be.
CASES = [(10, 15, 1), (100, 15, 30), (100, 100, 8), (30, 1000, 5)]


def run() -> Iterator[Row]:
    for n, digits, factor in CASES:
        A, repeats = gaussian(n), 200 if n == 10 else 7
        ours, spectrum = best_time(partial(certeig.eig, A, digits), repeats)
        arb, bits, values = time_arb(partial(flint.acb_mat, A.tolist()), digits, repeats // 2)
        verify(spectrum, digits, values)
        yield Row(f"n = {n}, {digits} digits", ours, arb, "Arb", 1 / factor, note=f"Arb at {bits} bits")
        if (n, digits) == (100, 15):
            yield from _checking(spectrum, arb)
    for n, digits in ((10, 15), (30, 100)):
        ours = best_time(partial(certeig.eig, gaussian(n), digits), 20)[0]
        yield Row(f"n = {n}, {digits} digits", ours, time_mpmath(gaussian(n), digits), "mpmath, no proof")
    yield _start_up()


def _checking(spectrum: certeig.Spectrum, arb: float) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        spectrum.certificate.save(path := Path(folder, "certificate.json"))
        for pure, floor in ((False, 1 / 4), (True, 1.0)):
            seconds, verdict = best_time(partial(certeig.check, path, pure=pure), 5)
            if not verdict:
                raise AssertionError(verdict.reason)
            yield Row(f"check{' --pure' * pure}, n = 100, 15 digits", seconds, arb, "Arb's solve", floor)


def _start_up() -> Row:
    def timed(*arguments: str) -> float:
        return best_time(
            partial(subprocess.run, [sys.executable, *arguments], capture_output=True, check=True), 9
        )[0]

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.txt").write_text("1 2\n3 4\n")
        ours = timed("-m", "certeig", "solve", str(Path(folder, "a.txt")))
    return Row(
        "certeig solve, 2×2 file", ours, timed("-c", "import numpy, flint"), "importing numpy, flint", 3
    )
