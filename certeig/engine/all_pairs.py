"""All eigenvalues: start, refine, split, prove, and raise the precision until that is enough."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..approx import lapack
from ..approx.candidate import Candidate
from ..approx.decomposition import Decomposition
from ..approx.inverse import NoConvergence
from ..approx.refine import refine
from ..approx.split import split
from ..arith.balls import ZERO, precision
from ..arith.bounds import BOUND_BITS
from ..arith.matrix import any_symbolic
from ..certify.discs import Crowded
from ..certify.exact import ExactAlgebra
from ..certify.operator import Operator
from ..certify.spectrum import SpectrumProof, empty_proof
from ..errors import NotCertified
from . import fast
from .attempt import Attempt, attempt
from .problem import Problem, keeping_progress
from .starting import Starts

_FIRST_DIGITS = 15
_LONG_JOB_DIGITS = 300
_PATIENCE = 2  # After this many crowded proofs, one with clusters is better than none.
_BREAKDOWNS = (NoConvergence, FloatingPointError, np.linalg.LinAlgError)


def prove_spectrum(
    problem: Problem, candidates: Sequence[Candidate] | None = None, *, hint: lapack.Eigen | None = None
) -> SpectrumProof:
    """Prove the whole spectrum. Given one candidate for each eigenpair, call no eigensolver.

    A `hint` is another solver's answer, which may spare a call of LAPACK. If the work is stopped, the
    exception has the best proof so far as its `partial`.
    """
    if problem.n == 0:
        return empty_proof(problem.A, problem.B)
    proved: list[SpectrumProof] = []
    with precision(BOUND_BITS), keeping_progress(proved):
        problem.run.tick("finding a start")
        guess = None
        if candidates is None and fast.applies(problem):
            assert problem.A.doubles is not None
            if hint is not None and (proof := fast.prove(problem, hint)) is not None:
                return proof
            guess = lapack.eigen(problem.A.doubles, problem.is_hermitian)
            if guess is not None and (proof := fast.prove(problem, guess)) is not None:
                return proof
        return _Search(problem, candidates, guess, proved).run()


def tighten(proof: SpectrumProof, blocks: list[int]) -> SpectrumProof | None:
    """The same basis with smaller bounds for these blocks, if that is cheaper than proving more digits."""
    return fast.tightened(proof, blocks)


class _Search:
    """The state that lasts from one precision to the next."""

    def __init__(
        self,
        problem: Problem,
        candidates: Sequence[Candidate] | None,
        guess: lapack.Eigen | None,
        proved: list[SpectrumProof],
    ) -> None:
        self.problem, self.candidates, self.proved = problem, candidates, proved
        self.starts = Starts(problem, candidates, guess)
        self.found: Decomposition | None = None
        self.failures = 0

    def run(self) -> SpectrumProof:
        problem = self.problem
        wanted = problem.useful_bits
        # A long job first proves a few digits, cheaply, to have something to show if it is stopped.
        if problem.digits > _LONG_JOB_DIGITS or problem.run.seconds_left() is not None:
            wanted = min(wanted, replace(problem, digits=_FIRST_DIGITS).wanted_bits)
        bits, last = wanted + 2 * problem.n.bit_length() + 24, None
        while True:  # Each round raises the precision, up to the ceiling.
            outcome, bits = self._round(bits, wanted)
            if outcome is None:
                following = 2.0 * bits
            else:
                last = outcome
                self.proved[:] = [outcome.proof]
                if outcome.missing <= 0 and not self._may_separate(outcome, bits):
                    return self.proved[0]
                known = 0 < outcome.missing < math.inf
                following = bits + outcome.missing + 16 if known else max(2 * bits, problem.useful_bits)
                if self._is_stuck_at_zero(outcome, bits):
                    return self.proved[0]
            if bits >= problem.ceiling_bits:
                return self._give_up(last, bits)
            bits = math.ceil(min(following, problem.ceiling_bits))

    def _round(self, bits: int, wanted: int) -> tuple[Attempt | None, int]:
        """Try for a proof. A first start may show at once that more bits are needed."""
        operator, first = self.problem.operator(bits), self.found is None
        try:
            if self.found is None or self.starts.is_final:
                self.found = self.starts.next(operator, bits)
            if first and (needed := _estimate(self.found, operator.scale, wanted)) > bits:
                return self._round(min(needed, max(bits, math.floor(self.problem.ceiling_bits))), wanted)
            if not self.starts.is_final:
                self.found = self._resolve(operator, self.found, bits)
        except _BREAKDOWNS:
            self.found = None
            self.starts.failed()
            return None, bits
        try:
            return attempt(self.problem, operator, self.found, bits, self.failures >= _PATIENCE), bits
        except (Crowded, *_BREAKDOWNS):
            self.failures += 1
            return None, bits

    def _resolve(self, operator: Operator, found: Decomposition, bits: int) -> Decomposition:
        """Refine to `bits`. On the way, split each block as soon as the precision tells its parts apart."""
        problem, scale = self.problem, operator.scale
        level = min(bits, max(128, 2 * (scale - max(found.residual, scale - bits))))
        while self._may_split(found):  # Each round adds a block or doubles the level.
            level = min(bits, max(level, found.loss(scale) + 60))
            found = refine(operator.C, scale, found, math.ceil(level), problem.run)
            finer = split(
                found, problem.is_hermitian, self._narrowest(operator, found), problem.noise, problem.run
            )
            if finer is None and level == bits:
                return found
            found, level = (found, 2 * level) if finer is None else (finer, level)
        return refine(operator.C, scale, found, bits, problem.run)

    def _narrowest(self, operator: Operator, found: Decomposition) -> np.ndarray:
        """Simple pairs need twice the bits of their gap. A cluster within the digits may stay one."""
        sizes = found.centres(operator.unit).log2_entries()[0]
        return np.minimum(
            sizes - self.problem.wanted_bits - 16, operator.scale - self.problem.search_bits / 2
        )

    def _may_split(self, found: Decomposition) -> bool:
        blocks, algebra = len(found.sizes), self.problem.algebra
        # Only on a small matrix is the exact count cheaper than trying.
        counted = algebra is not None and self.problem.n <= 200
        return blocks < self.problem.n and not (algebra and counted and algebra.distinct <= blocks)

    def _may_separate(self, outcome: Attempt, bits: int) -> bool:
        problem = self.problem
        if not outcome.undivided or 2 * bits > problem.search_bits:
            return False
        if problem.algebra is not None:
            return problem.algebra.distinct > len(outcome.proof.sizes)
        return not problem.is_exact and not any_symbolic(problem.A, problem.B)

    def _is_stuck_at_zero(self, outcome: Attempt, bits: int) -> bool:
        """A disc holds 0, and so it seems does the spectrum, but the proof of that is out of reach."""
        if (
            outcome.missing < math.inf
            or bits < 2 * self.problem.wanted_bits + 64
            or not self.problem.is_exact
        ):
            return False
        algebra = self.problem.algebra or ExactAlgebra(self.problem.A, self.problem.B)
        return any(
            0 < disc.radius >= abs(disc.re) + abs(disc.im) and algebra.likely_power((ZERO, ZERO), disc.count)
            for disc in outcome.proof.discs
        )

    def _give_up(self, last: Attempt | None, bits: int) -> SpectrumProof:
        if last is not None and (last.missing <= 0 or not self.problem.is_exact):
            return self.proved[0]
        raise NotCertified(
            "precision-limit" if last or self.candidates else "no-start",
            f"{bits} bits did not prove {self.problem.digits} digits of every eigenpair",
            "Insist with exact=True (--exact), raise the limits, or ask for fewer digits.",
        )


def _estimate(found: Decomposition, scale: int, wanted: int) -> int:
    """The bits that the proof will probably need."""
    loss = found.loss(scale)
    smallest = max(float(found.values.log2_entries().min()), scale - 40)
    value_loss = math.ceil(scale - smallest) + max(0, found.Y.ceiling())
    return max(wanted + max(loss, value_loss), 2 * loss + 24) + 2 * len(found.labels).bit_length() + 8
