"""Arb and mpmath as peers, and the check of our answers against them."""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial

import flint
import mpmath
import numpy as np

import certeig

from .harness import best_time

MakeBalls = Callable[[], flint.acb_mat]


def arb_digits(values: list, vectors: flint.acb_mat) -> float:
    """The digits that Arb has proved, in our sense: relative for values, and for unit vectors absolute."""
    errors = [value.rad() / abs(value.mid()) for value in values]
    for column in vectors.transpose().tolist():
        length = sum(abs(entry.mid()) * abs(entry.mid()) for entry in column).sqrt()
        errors.append(max(entry.rad().upper() for entry in column) / length)
    worst = max(error.upper() for error in errors)
    return -float(worst.log()) / math.log(10) if worst.is_finite() else -math.inf


def time_arb(make: MakeBalls, digits: int, repeats: int = 3) -> tuple[float, int, list]:
    """Seconds, bits and eigenvalues of `acb_mat.eig(right=True)` at the least precision that has the digits.

    The bits that Arb loses barely depend on the precision, so one run predicts it to within two.
    """
    bits, calibrated = math.ceil(digits * math.log2(10)) + 10, False
    for _ in range(12):
        with flint.ctx.workprec(bits):
            A = make()
            try:
                seconds, (values, vectors) = best_time(
                    lambda A=A: A.eig(right=True), repeats if calibrated else 1
                )
            except ValueError:
                bits *= 2
                continue
            missing = math.ceil((digits - arb_digits(values, vectors)) * math.log2(10))
        if calibrated and missing <= 0:
            return seconds, bits, values
        bits, calibrated = bits + missing + calibrated, True
    raise ValueError("Arb did not reach the digits")


def time_mpmath(A: np.ndarray, digits: int) -> float:
    """mpmath proves nothing, and gets no guard digits."""
    with mpmath.workdps(digits):
        return best_time(lambda: mpmath.eig(mpmath.matrix(A.tolist())), 1)[0]


def kinds(spectrum: certeig.Spectrum) -> str:
    counts = Counter(disc.kind for disc in spectrum.discs)
    return ", ".join(f"{counts[kind]} {kind}" for kind in ("simple", "multiple", "cluster") if counts[kind])


def lapack_for(A: np.ndarray) -> tuple[Callable[[], object], str]:
    """The unproved solve that a user would otherwise call, and its name."""
    solve = np.linalg.eigh if (A.conj().T == A).all() else np.linalg.eig
    return partial(solve, A), f"numpy's {solve.__name__}"


def verify(spectrum: certeig.Spectrum, digits: int, peer_values: list | np.ndarray | None = None) -> None:
    """Raise unless the digits are reached, and the checker or else the peer's values agree."""
    if spectrum.digits != digits:
        raise AssertionError(f"only {spectrum.digits} digits")
    if isinstance(peer_values, np.ndarray):
        ours = np.array([complex(value) for value in spectrum.eigenvalues])
        if np.abs(ours[:, None] - peer_values).min(axis=0).max() > 1e-9 * np.abs(ours).max():
            raise AssertionError("numpy disagrees")
        return
    if peer_values and not all(any(map(value.overlaps, peer_values)) for value in spectrum.eigenvalues):
        raise AssertionError("Arb disagrees")
    if not (verdict := certeig.check(spectrum.certificate)):
        raise AssertionError(verdict.reason)
