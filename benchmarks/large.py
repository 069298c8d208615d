"""n = 1000 and 2000 against numpy: time, memory and the certificate."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import certeig

from .harness import Row, allocated, best_time, gaussian
from .peers import kinds, verify

N = 1000


def run() -> Iterator[Row]:
    A = gaussian(N)
    numpy, (values, _) = best_time(partial(np.linalg.eig, A))
    ours, spectrum = best_time(partial(certeig.eig, A), budget=15)
    verify(spectrum, 15, values)
    yield Row(f"n = {N}, 15 digits", ours, numpy, "numpy, no proof", 2.5)
    yield _certificate(spectrum, numpy)

    seconds, spectrum = best_time(partial(certeig.eig, A.real))
    verify(spectrum, 15, np.linalg.eigvals(A.real))
    yield Row(f"n = {N}, real", seconds, ours, "certeig, complex", 1)
    yield Row(
        f"n = {N}, one pair", best_time(partial(certeig.eigenpair, A, 0), 2)[0], ours, "certeig, all pairs"
    )

    for name, H in (("Hermitian", A + A.conj().T), ("real symmetric", A.real + A.real.T)):
        numpy, (values, _) = best_time(partial(np.linalg.eigh, H), 5)
        seconds, spectrum = best_time(partial(certeig.eig, H), 5)
        verify(spectrum, 15, values)
        yield Row(f"n = {N}, {name}", seconds, numpy, "numpy's eigh", 6)

    yield from _normwise()

    small = best_time(partial(certeig.eig, gaussian(N // 10)), 9)[0]
    yield Row(f"time, n = {N} against {N // 10}", ours, small, f"certeig, n = {N // 10}", 1000)
    peaks = [allocated(partial(certeig.eig, gaussian(n))) for n in (N, N // 10)]
    yield Row(f"allocation, n = {N} against {N // 10}", *peaks, f"certeig, n = {N // 10}", 100, "MB")
    for n, allowed in ((N, 1500), (2 * N, 6000)):
        yield Row(f"peak memory, n = {n}", _resident(n), allowed, "the allowance", 1, "MB")


def _normwise() -> Iterator[Row]:
    Q, steps = np.linalg.qr(gaussian(N).real)[0], np.arange(N)
    spectra = {
        "well separated": np.cos(np.pi * (steps + 0.5) / N),
        "geometric down to 1e-20": np.logspace(0, -20, N),
        "three multiple eigenvalues": steps % 3,
        "gaps of 3e-14": 1 + 3e-14 * steps,
    }
    for name, values in spectra.items():
        H = (Q * values) @ Q.T
        H = (H + H.T) / 2
        numpy, (values, _) = best_time(partial(np.linalg.eigh, H), 5)
        seconds, spectrum = best_time(partial(certeig.eig, H, 10, accuracy="normwise"), 5)
        verify(spectrum, 10, values)
        yield Row(
            f"n = {N}, normwise, 10 digits, {name}", seconds, numpy, "numpy's eigh", 8, note=kinds(spectrum)
        )


def _certificate(spectrum: certeig.Spectrum, numpy: float) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate.json.gz")
        written = best_time(partial(spectrum.certificate.save, path), 1)[0]
        checked, verdict = best_time(partial(certeig.check, path), 1)
        note = (
            f"{written:.0f} s to write, {checked:.0f} s to check, {path.stat().st_size / 1e6:.0f} MB packed"
        )
    if not verdict:
        raise AssertionError(verdict.reason)
    return Row(f"n = {N}, certificate", written + checked, numpy, "numpy's solve", 10, note=note)


def _resident(n: int) -> float:
    """The peak resident size of a fresh process that solves one matrix. Linux only."""
    code = (
        "import certeig, benchmarks.harness as h\n"
        f"assert certeig.eig(h.gaussian({n})).digits == 15\n"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    return (
        int(subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout) * 1024 / 1e6
    )
