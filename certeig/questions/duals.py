"""Left eigenvectors and spectral projectors, proved on first use from the whole spectrum."""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import accumulate
from typing import Literal

import numpy as np
from flint import acb, acb_mat

from ..approx.inverse import NoConvergence, improve_inverse
from ..arith.balls import dyadic, precision
from ..arith.bounds import BOUND_BITS, column_norms, frobenius, log2
from ..arith.dyadic import ALL, Dyadic
from ..certify.left import DualProof, prove_left, prove_projectors
from ..certify.ordered import on_grid
from ..certify.spectrum import Disc, SpectrumProof
from ..certify.vectors import unit_vector, widened
from ..errors import NotCertified, replacing_partial
from ..limits import Run
from ..solution import AnySolution

Kind = Literal["left", "projector"]

_MOST_ROUNDS = 6
_GUARD_BITS = 3  # Normalising a vector, and taking a square around a disc, each widen a ball.


class Duals:
    """Shared by a spectrum and its parts. A lone pair solves for the rest."""

    def __init__(self, solution: AnySolution) -> None:
        self._solution = solution
        self._bits = math.ceil(solution.problem.digits * math.log2(10)) + _GUARD_BITS
        self._proved: dict[Kind, DualProof] = {}

    def proved(self, kind: Kind, run: Run | None = None) -> DualProof:
        if kind not in self._proved:
            with replacing_partial(lambda _: None):  # The caller has the eigenvalues already.
                self._proved[kind] = self._search(kind, run)
        return self._proved[kind]

    def _search(self, kind: Kind, run: Run | None) -> DualProof:
        """The inverse is worse conditioned than the vectors, so they may need more digits."""
        given, best, missed, has_gained = self._solution, None, math.inf, False
        digits = given.problem.digits
        spectrum = given.proof if isinstance(given.proof, SpectrumProof) else given.again(digits, run).proof
        for round_number in range(_MOST_ROUNDS):
            if round_number:
                # Columns with digits to spare are not refined until those are used up.
                digits += 0 if has_gained else digits + 15
                digits += 0 if best is None else math.ceil(missed * math.log10(2)) + 2
                spectrum = given.again(digits, run).proof
            with precision(BOUND_BITS):
                proof = _attempt(kind, spectrum, math.ceil(digits * math.log2(10)) + 12)
                missing = math.inf if proof is None else _log2_error(proof) + self._bits
            has_gained = missing < missed - 1
            is_stuck = round_number > 0 and not spectrum.subject.is_exact and not has_gained
            if missing < missed:
                best, missed = proof, missing
            if missing <= 0 or is_stuck:
                break
        if best is None or (missed > 0 and spectrum.subject.is_exact):
            raise NotCertified(
                "vague-vectors",
                "the right eigenvectors are not known well enough to invert their matrix",
                "Give the matrix with smaller radii, or ask for more digits.",
            )
        return best

    def left_vector(self, disc: Disc) -> list[acb]:
        rows, radius = self._left_rows(disc)
        with precision(self._bits + 64):
            return unit_vector(rows.H, radius, disc.real and self.proved("left").spectrum.subject.is_real)

    def left_basis(self, disc: Disc) -> acb_mat:
        """Scaled by a power of two, to a Frobenius norm of about 1."""
        rows, radius = self._left_rows(disc)
        with precision(self._bits + 64):
            shift = -math.ceil(log2(frobenius(rows)))
            return widened(rows.H.shifted(shift), radius * dyadic(1, shift))

    def _left_rows(self, disc: Disc) -> tuple[Dyadic, Fraction]:
        proof = self.proved("left")
        indices, radii = _within(disc, proof)
        return proof.rows[indices, ALL], max(radii)

    def projector(self, disc: Disc) -> acb_mat:
        proof = self.proved("projector")
        indices, radii = _within(disc, proof)
        product = proof.spectrum.vectors()[ALL, proof.spectrum.columns[indices]] @ proof.rows[indices, ALL]
        with precision(self._bits + 64 + max(0, product.ceiling())):
            balls = widened(product, sum(radii, Fraction(0)))
        # T7(3): conjugation fixes a real matrix and a disc with a real centre, and so their projector.
        return acb_mat(balls.real) if proof.spectrum.subject.is_real and disc.im == 0 else balls


def _attempt(kind: Kind, spectrum: SpectrumProof, bits: int) -> DualProof | None:
    X, Y = spectrum.basis.X[ALL, spectrum.columns], spectrum.basis.Y[spectrum.columns, ALL]
    subject = spectrum.subject
    bits += max(0, Y.ceiling()) + 2 * subject.A.n.bit_length()
    try:
        if kind == "projector":
            return prove_projectors(spectrum, X, _inverse(X, Y, bits), bits)
        if subject.B is None or subject.pencil is None:
            return prove_left(spectrum, X, _inverse(X, Y, bits), None, bits)
        b, Z = on_grid(subject.B, subject.pencil.b_grid), subject.pencil.inverse
        bits += 2 * max(0, Z.ceiling() + b.scale)
        Y = _inverse(b.C @ X, Y @ _inverse(b.C, Z, bits), bits)
        return prove_left(spectrum, X, Y, b, bits)
    except NoConvergence:
        return None


def _inverse(M: Dyadic, rough: Dyadic, bits: int) -> Dyadic:
    return improve_inverse(M, rough, bits).rounded(-bits - M.ceiling() - M.shape[0].bit_length())


def _log2_error(proof: DualProof) -> float:
    """Absolute for a projector, whose norm is at least 1, and relative for a left vector."""
    errors = log2(np.array(proof.radii, object))
    if proof.kind == "left":
        errors = np.repeat(errors, [disc.count for disc in proof.spectrum.discs])
        errors -= log2(column_norms(proof.rows.T))
    return float(errors.max())


def _within(disc: Disc, proof: DualProof) -> tuple[np.ndarray, list[Fraction]]:
    """The rows, and their discs' radii, that go with the eigenvalues of a disc from another proof (T8)."""
    discs = proof.spectrum.discs
    met = [j for j, other in enumerate(discs) if _meet(disc, other)]
    if sum(discs[j].count for j in met) != disc.count:
        raise NotCertified(
            "not-isolated",
            "these eigenvalues could not be told from their neighbours in the whole spectrum",
            "Use eig, and take the left basis or the projector of the cluster.",
        )
    edges = [0, *accumulate(other.count for other in discs)]
    return np.concatenate([np.arange(edges[j], edges[j + 1]) for j in met]), [proof.radii[j] for j in met]


def _meet(one: Disc, other: Disc) -> bool:
    along, reach = abs(one.re - other.re), one.radius + other.radius
    return along <= reach and along**2 + (one.im - other.im) ** 2 <= reach**2
