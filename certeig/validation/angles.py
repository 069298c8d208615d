"""The angle from a given vector to a true eigenvector or invariant subspace."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from flint import acb_mat, arb

from ..arith.balls import precision
from ..arith.dyadic import ALL, Dyadic
from ..certify.doubles import norms, on_grid
from ..report.validation import is_sharp
from .given import Vectors
from .intervals import arcsine, around, lengths, log2_estimate
from .truth import Truth

Discs = tuple[int, ...]


class Angle(NamedTuple):
    """The angle to the invariant subspace of the eigenvalues in these discs."""

    discs: Discs
    size: arb
    coefficients: Dyadic | None = None
    """Those of a nearby point of the subspace, unless that is a line or the angle is exactly 0."""


def enclose_angles(truth: Truth, vectors: Vectors, targets: dict[int, Discs]) -> dict[int, Angle]:
    """For each vector named in `targets`, the angle to the subspace of its discs."""
    angles = _to_lines_in_doubles(truth, vectors, targets)
    rest: dict[Discs, list[int]] = defaultdict(list)
    for index, discs in targets.items():
        if index not in angles:
            rest[discs].append(index)
    for discs, indices in rest.items():
        if len(discs) == len(truth.discs):
            angles |= dict.fromkeys(indices, Angle(discs, arb(0)))
        else:
            truth.problem.run.tick("measuring angles", len(angles) / len(targets))
            angles |= zip(indices, _to_subspace(truth, discs, vectors.columns(indices)), strict=True)
    return angles


def _to_lines_in_doubles(truth: Truth, vectors: Vectors, targets: dict[int, Discs]) -> dict[int, Angle]:
    lines = {index: discs[0] for index, discs in targets.items() if len(discs) == 1}
    if not (truth.doubles and vectors.are_doubles and lines and truth.n > 1):
        return {}
    columns = list(lines.values())
    X, dX = truth.doubles.X.take(columns, axis=1), truth.doubles.dX.take(columns, axis=1)
    sines, errors = sines_in_doubles(X, dX, vectors.rounded.take(list(lines), axis=1))
    errors += truth.proof.bounds.vector_radius[columns].astype(float) / norms(X) * (1 + 2.0**-12)
    balls = map(around, sines.tolist(), errors.tolist())
    return {i: Angle((j,), arcsine(s)) for (i, j), s in zip(lines.items(), balls, strict=True) if is_sharp(s)}


def sines_in_doubles(X: np.ndarray, dX: np.ndarray, W: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Lemma V5: the sines of the angles between the columns of X + dX and of W, and their errors."""
    conjugate = W.conj()
    squares = np.einsum("ij,ij->j", conjugate, W).real
    first = np.einsum("ij,ij->j", conjugate, X) / squares
    first = on_grid(first * (np.abs(first) < 4), -25)
    head = on_grid(W, -24)
    tail = (W - head) * first
    D = X - head * first  # The product is exact.
    moved = norms(D) + norms(tail) + norms(dX)
    D = D - tail + dX
    D -= W * (np.einsum("ij,ij->j", conjugate, D) / squares)
    length = norms(X + dX)
    return norms(D) / length, (8 * (len(X) + 8) * 2.0**-53 * moved + 2.0**-490) / length


def _to_subspace(truth: Truth, discs: Discs, W: Dyadic) -> list[Angle]:
    """Lemma V4, for each column of W."""
    X = truth.columns(discs)
    width, count = X.shape[1], W.shape[1]
    inverse_norm = 1 / lengths(X)[0] if width == 1 else truth.inverse_norm
    tilt = inverse_norm * truth.drift(discs)
    adjoint = X.H
    bits = truth.bits + 4 * max(0, int(log2_estimate(inverse_norm)))
    with precision(bits):
        gram, products = (adjoint @ X).to_acb_mat(), (adjoint @ W).to_acb_mat()
        solved = acb_mat.solve(gram, products, algorithm="approx")
    coefficients = Dyadic.from_midpoints(solved.entries(), (width, count), -bits)
    D = W - X @ coefficients
    columns = enumerate(zip(lengths(D), lengths(adjoint @ D), lengths(W), strict=True))
    return [
        Angle(
            discs,
            arcsine(around(distance / length, tilt + inverse_norm * inside / length)),
            coefficients[ALL, [at]] if width > 1 else None,
        )
        for at, (distance, inside, length) in columns
    ]
