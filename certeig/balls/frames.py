"""Candidates for the similarity of Lemma B5. Any would be sound, and an accurate one gives tight discs."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ..approx import riccati
from ..approx.inverse import NoConvergence
from ..arith.balls import dyadic
from ..arith.bounds import as_doubles, log2
from ..arith.dyadic import ALL, Dyadic
from ..arith.rounding import exponent_range, rounded_midpoint
from ..certify.blocks import Blocks
from ..certify.columns import Doubles
from ..certify.gershgorin import Entries, Frame
from ..certify.operator import Subject
from ..certify.sizes import Sizes
from ..certify.spectrum import SpectrumProof
from ..engine.all_pairs import prove_spectrum
from ..engine.problem import Problem
from ..errors import InputError, NotCertified, replacing_partial

_RESIDUAL_BITS = 40  # Residuals are measured this far below the least radius.
_JORDAN_CONDITION = 1e5  # Past this a block's eigenvectors are also tried with noise of the size of the ball.
_DOUBLE_NOISE = 2.0**-45
_TURN_UNIT = -70  # Below the error of an eigenvector in doubles.
_BALANCING_SWEEPS, _MOST_BALANCING_BITS = 12, 60
_VISIBLE_RESIDUAL = 2.0**-6  # Of a first-order width.
_MOST_SPAN = 500  # Bits between the entries. B5 is worked in doubles, and gains nothing past this.


def widths(subject: Subject, X: np.ndarray, W: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Estimates of |w|ᵀ(Δ_A + |λ|Δ_B)|x| + ε‖w‖‖x‖, for each row of W and column of X."""
    total, X, W = np.zeros(len(X)), np.abs(X), np.abs(W)
    for matrix, factor in (subject.A, 1.0), (subject.B, np.abs(values)):
        if matrix is not None:
            from_radii = np.einsum("ji,ij->j", W, Sizes.of_radii(matrix).in_units(0) @ X)
            from_norm = float(matrix.norm) * np.linalg.norm(W, axis=1) * np.linalg.norm(X, axis=0)
            total += factor * (from_radii + from_norm)
    return total


def first_order_widths(proof: SpectrumProof) -> np.ndarray:
    """For a proof whose blocks all have width 1. A complex entry counts as the disc inside its square."""
    subject, basis = proof.subject, proof.doubles
    X, W = (basis.X, basis.Y) if basis else (proof.basis.X.to_floats(), proof.basis.Y.to_floats())
    if subject.pencil is not None:
        W = W @ subject.pencil.inverse.to_floats()
    is_real = all(matrix.box.is_real for matrix in (subject.A, subject.B) if matrix is not None)
    return widths(subject, X, W, proof.source.centres.to_floats()[0]) / (1 if is_real else math.sqrt(2))


def frames(proof: SpectrumProof) -> Iterator[Frame]:
    """From the ball's own proof."""
    subject, source = proof.subject, proof.source
    if subject.B is None and (doubles := proof.doubles) and isinstance(source, Blocks):
        # The short route's own bounds on the residuals spare a long product, if they are small enough.
        sizes = as_doubles(source.from_precision)
        if (sizes * np.linalg.norm(doubles.Y, axis=1) < _VISIBLE_RESIDUAL * first_order_widths(proof)).all():
            yield Frame(
                Doubles((doubles.X, doubles.dX)), doubles.Y, source.centres.exact(), subject.grid, sizes
            )
            return
    least = math.floor(log2(proof.radii).min()) - _RESIDUAL_BITS - 2 * subject.A.n.bit_length()
    for X, W, centres in _bases(proof):
        if subject.B is None or subject.pencil is None:
            yield Frame(X, W, centres, least - max(0, W.ceiling()))
        else:
            Z = subject.pencil.inverse
            W = W.matmul(Z, Z.ceiling() + 2 * _TURN_UNIT)
            grid = least - W.ceiling() - max(0, centres.ceiling())
            yield Frame(X, W, centres, min(grid, exponent_range(subject.B)[0] - _RESIDUAL_BITS))


def frame_of_midpoint(problem: Problem, proof: SpectrumProof) -> Frame | None:
    """From a fresh solve of the midpoint, with each column in the place of the disc that holds it.

    The ball's own solve stops once its residuals are below the *norm* of the radii. For a badly scaled
    matrix, that leaves errors far above the first-order widths.
    """
    A, B = proof.subject.A.midpoint(), proof.subject.B and proof.subject.B.midpoint()
    ranges = [exponent_range(matrix) for matrix in (A, B) if matrix is not None]
    span = min(sum(most - least for least, most in ranges), _MOST_SPAN)
    bits = math.ceil(problem.digits * math.log2(10)) + span + _RESIDUAL_BITS
    try:
        with replacing_partial(lambda _: None):
            centre = prove_spectrum(Problem(A, B, math.ceil(bits * math.log10(2)), problem.run, None))
        X, _, centres = next(_bases(centre))
        grid = min(least for least, _ in ranges) - bits - span
        W = riccati.inverse(X if B is None else rounded_midpoint(B, grid) @ X, bits)
    except (InputError, NoConvergence):
        return None
    except NotCertified as failure:
        if failure.reason == "time-limit":
            raise
        return None
    blocks = [
        min(proof.discs, key=lambda disc: (disc.re - re) ** 2 + (disc.im - im) ** 2 > disc.radius**2).block
        for re, im in centres.to_fractions()
    ]
    order = np.argsort(blocks, kind="stable")
    return Frame(X[ALL, order], W[order, ALL], centres[ALL, order], grid)


def _bases(proof: SpectrumProof) -> Iterator[tuple[Dyadic, Dyadic, Dyadic]]:
    """X, Y and the centres, with each cluster diagonalised. Near a Jordan block, noise helps."""
    X, Y, centres, offsets = proof.basis
    blocks = np.repeat(np.arange(len(proof.sizes)), proof.sizes)
    centres, narrow = centres[ALL, blocks], proof.sizes[blocks] == 1
    for noisy in (False, True):
        columns, rows = [(ALL, narrow, X[ALL, narrow])], [(narrow, ALL, Y[narrow, ALL])]
        moves, worst = [], 0.0
        for block, offset in offsets.items():
            own, size = blocks == block, offset.ceiling()
            N = offset.to_floats(-size)
            if noisy:
                drift = float(Fraction(proof.bounds.mean_radius[block]) * dyadic(1, -size))
                N = N + max(drift / len(N), _DOUBLE_NOISE) * np.random.default_rng(0).uniform(-1, 1, N.shape)
            values, V = (
                np.linalg.eigh(N) if np.allclose(N, N.conj().T, 0, _DOUBLE_NOISE) else np.linalg.eig(N)
            )
            worst = max(worst, condition := np.linalg.cond(V))
            if not condition < 1 / _DOUBLE_NOISE:
                values, V = N.diagonal(), np.eye(len(N))
            turn, back = (Dyadic.from_floats(M, _TURN_UNIT) for M in (V, np.linalg.inv(V)))
            columns.append((ALL, own, X[ALL, own].matmul(turn, 2 * _TURN_UNIT + size * (size < 0))))
            rows.append((own, ALL, back.matmul(Y[own, ALL], _TURN_UNIT - max(0, Y.ceiling()))))
            moves.append((ALL, own, Dyadic.from_floats(values[None], size + _TURN_UNIT, size)))
        yield (
            Dyadic.assemble(X.shape, columns),
            Dyadic.assemble(X.shape, rows),
            centres + Dyadic.assemble(centres.shape, moves),
        )
        if worst < _JORDAN_CONDITION:
            return


def scalings(entries: Entries) -> Iterator[np.ndarray]:
    """Exponents for the columns: none, and those that balance the rows and columns of H (Osborne)."""
    H = entries.H * (1 - np.eye(len(entries.H)))
    shifts = np.zeros(len(H))
    yield shifts.astype(int)
    for _ in range(_BALANCING_SWEEPS):
        p = 2.0**shifts
        ratios = np.nan_to_num(np.log2((H @ p / p) / (p * ((1 / p) @ H))))
        shifts = np.clip(shifts + ratios / 4, -_MOST_BALANCING_BITS, _MOST_BALANCING_BITS)
    if np.ptp(shifts) > 1:
        yield np.rint(shifts - shifts.max()).astype(int)
