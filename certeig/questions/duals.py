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
from ..errors import InputError, NotCertified, replacing_partial
from ..limits import Run
from ..reductions.jordan import JordanStructure
from ..reductions.polynomial import Reduced
from ..solution import AnySolution

Kind = Literal["left", "projector"]

_MOST_ROUNDS = 6
_GUARD_BITS = 3  # Normalising a vector, and taking a square around a disc, each widen a ball.


class Duals:
    """Shared by a spectrum and its parts. A lone pair solves for the rest."""

    def __init__(self, solution: AnySolution) -> None:
        self.solution, self.jordan = solution, JordanStructure(solution)
        self._reduced = solution if isinstance(solution, Reduced) else None
        self._entries = slice(-self._reduced.polynomial.n, None) if self._reduced else ALL
        """R6: the part of a left vector that belongs to the input."""
        self._sharper: dict[int, Duals] = {}
        self._bits = math.ceil(solution.problem.digits * math.log2(10)) + _GUARD_BITS
        self._proved: dict[Kind, DualProof] = {}

    def sharper(self, extra_digits: int) -> Duals:
        """Those of the whole spectrum with more digits."""
        if extra_digits and extra_digits not in self._sharper:
            with replacing_partial(lambda _: None):
                again = self.solution.again(self.solution.problem.digits + extra_digits)
            self._sharper[extra_digits] = Duals(again)
        return self._sharper.get(extra_digits, self)

    def proved(self, kind: Kind, run: Run | None = None) -> DualProof:
        """After a reduction, the proof is about the reduced pencil."""
        if kind == "projector" and self._reduced and not self._reduced.polynomial.is_pencil:
            raise InputError("a matrix polynomial has no spectral projectors")
        if kind not in self._proved:
            with replacing_partial(lambda _: None):  # The caller has the eigenvalues already.
                self._proved[kind] = self._search(kind, run)
        return self._proved[kind]

    def _search(self, kind: Kind, run: Run | None) -> DualProof:
        """The inverse is worse conditioned than the vectors, so they may need more digits."""
        given = self._reduced.inner if self._reduced else self.solution
        best, missed, has_gained = None, math.inf, False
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
                missing = math.inf if proof is None else self._log2_error(proof) + self._bits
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

    def _log2_error(self, proof: DualProof) -> float:
        """Absolute for a projector, whose norm is at least 1, and relative for a left vector."""
        errors, discs = log2(np.array(proof.radii, object)), proof.spectrum.discs
        if proof.kind == "left":
            lengths = log2(column_norms(proof.rows[ALL, self._entries].T))
            starts = [0, *accumulate(disc.count for disc in discs[:-1])]
            # Some vectors of a polynomial's Jordan chain may be 0.
            errors -= (np.maximum if self._reduced else np.minimum).reduceat(lengths, starts)
        if self._reduced and self._reduced.infinite:
            errors = errors[[disc.re**2 + disc.im**2 > disc.radius**2 for disc in discs]]
        return float(errors.max(initial=-np.inf))

    def left_vector(self, disc: Disc) -> list[acb]:
        rows, radius = self.left_rows(disc)
        with precision(self._bits + 64):
            return unit_vector(rows.H, radius, disc.real and self.proved("left").spectrum.subject.is_real)

    def left_basis(self, disc: Disc) -> acb_mat:
        """Scaled by a power of two, to a Frobenius norm of about 1."""
        rows, radius = self.left_rows(disc)
        with precision(self._bits + 64):
            shift = -math.ceil(log2(frobenius(rows)))
            return widened(rows.H.shifted(shift), radius * dyadic(1, shift))

    def left_rows(self, disc: Disc) -> tuple[Dyadic, Fraction]:
        proof = self.proved("left")
        indices, radii = _within(self._source(disc), proof)
        return proof.rows[indices, self._entries], max(radii)

    def dual_column(self, disc: Disc) -> tuple[Dyadic, Fraction]:
        """For a simple eigenvalue, the right vector that its left row is dual to (T7), and a radius."""
        proof = self.proved("left")
        indices, spectrum = _within(self._source(disc), proof)[0], proof.spectrum
        radius = [other.vector_radius for other in spectrum.discs for _ in range(other.count)][indices[0]]
        rows = self._reduced.rows(disc) if self._reduced else ALL
        return spectrum.vectors()[ALL, spectrum.columns[indices]][rows, ALL], radius

    def _source(self, disc: Disc) -> Disc:
        return self._reduced.sources[disc.block] if self._reduced else disc

    def projector(self, disc: Disc) -> acb_mat:
        proof = self.proved("projector")
        disc = self._source(disc)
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


def _within(disc: Disc, proof: DualProof) -> tuple[np.ndarray, list[Fraction]]:
    """The rows, and their discs' radii, that go with the eigenvalues of a disc from another proof (T8)."""
    discs = proof.spectrum.discs
    met = [j for j, other in enumerate(discs) if meet(disc, other)]
    if sum(discs[j].count for j in met) != disc.count:
        raise NotCertified(
            "not-isolated",
            "these eigenvalues could not be told from their neighbours in the whole spectrum",
            "Use eig, and take the left basis or the projector of the cluster.",
        )
    edges = [0, *accumulate(other.count for other in discs)]
    return np.concatenate([np.arange(edges[j], edges[j + 1]) for j in met]), [proof.radii[j] for j in met]


def meet(one: Disc, other: Disc) -> bool:
    along, reach = abs(one.re - other.re), one.radius + other.radius
    return along <= reach and along**2 + (one.im - other.im) ** 2 <= reach**2
