"""A problem with its proof: the record that the routes pass on, and that results are views of."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from flint import acb, acb_mat

from .approx.candidate import Candidate
from .arith import decimals
from .arith.balls import ZERO, dyadic, log2_above, precision, to_acb
from .arith.dyadic import ALL, Dyadic
from .balls.fences import Sharpening, sharpen
from .certify.pair import PairProof
from .certify.spectrum import Disc, SpectrumProof
from .certify.vectors import unit_vector, widened
from .engine.all_pairs import prove_spectrum
from .engine.problem import Problem
from .errors import replacing_partial
from .limits import Run

Proof = TypeVar("Proof", bound=SpectrumProof | PairProof, covariant=True)


class Route(NamedTuple):
    """How a homotopy reached a pair."""

    steps: int = 0
    trace: Any = None
    path: Any = None


@dataclass(frozen=True)
class Solution(Generic[Proof]):
    """It pickles: the problem keeps its limits, but not its deadline or its progress function."""

    problem: Problem
    proof: Proof
    routes: Sequence[Route] = ()
    """One for each candidate that the proof started from."""
    sharpening: Sharpening = field(default_factory=Sharpening, kw_only=True)
    """For a ball: finer discs than the proof's own, and a rectangle round them."""

    def again(self, digits: int, run: Run | None = None, **changes: Any) -> WholeSolution:
        """The whole spectrum, to these digits of each eigenvalue and by the deadline of `run`."""
        changes["accuracy"] = "relative"
        return solve_all(replace(self.problem, digits=digits, run=run or self.problem.run, **changes))

    def sharpened(self: WholeSolution, run: Run | None = None) -> WholeSolution:
        """For a ball, with finer discs. Paths and validations rest on the proof's own, and do without."""
        with replacing_partial(lambda _: self):
            return replace(
                self, sharpening=sharpen(replace(self.problem, run=run or self.problem.run), self.proof)
            )

    @property
    def discs_may_nearly_touch(self) -> bool:
        """Then their decimals need more digits, to stay disjoint (S10)."""
        return self.problem.policy.normwise or self.sharpening.refinement is not None

    @cached_property
    def discs(self) -> list[Disc]:
        if refinement := self.sharpening.refinement:
            return [part.disc for part in refinement.parts]
        return [self.proof.disc] if isinstance(self.proof, PairProof) else self.proof.discs

    def columns(self, disc: Disc) -> Dyadic:
        """Within the disc's `vector_radius` of a basis of its invariant subspace."""
        if isinstance(self.proof, PairProof):
            return self.proof.vector
        if (refinement := self.sharpening.refinement) and disc in refinement.vectors:
            return refinement.vectors[disc]
        start = self.proof.sizes[: disc.block].sum()
        return self.proof.vectors()[ALL, slice(start, start + disc.count)]

    def route(self, disc: Disc) -> Route:
        if isinstance(self.proof, PairProof) or self.proof.origins is None or not self.routes:
            return self.routes[0] if self.routes else Route()
        return self.routes[self.proof.origins[self.proof.sizes[: disc.block].sum()]]

    def candidate(self, disc: Disc) -> Candidate:
        """The exact centre and vector of a disc that holds one eigenvalue."""
        return Candidate(to_acb(disc.re, disc.im), self.columns(disc).to_acbs())

    def value(self, disc: Disc) -> acb:
        """The square round the disc, cut to the rectangle that holds all the eigenvalues."""
        (left, right), (lower, upper) = self.sharpening.rectangle(disc)
        with precision(self._bits(disc)):
            return to_acb((left + right) / 2, (lower + upper) / 2, (right - left) / 2, (upper - lower) / 2)

    def basis(self, disc: Disc) -> acb_mat:
        with precision(self._bits(disc)):
            return widened(self.columns(disc), disc.vector_radius)

    def unit_vector(self, disc: Disc) -> list[acb]:
        column = self.columns(disc)
        real = self.proof.subject.is_real and disc.real and column.imag.is_zero()
        with precision(self._bits(disc)):
            return unit_vector(column, disc.vector_radius, real)

    def digits(self, disc: Disc) -> int:
        """Those proved for the eigenvalue and its vectors, up to those asked for."""
        size, asked = _least_modulus(disc), self.problem.digits
        vector_error = 5 * disc.vector_radius  # Normalising widens a vector's ball (S11).
        if self.problem.policy.normwise:
            size, vector_error = self._least_norm, ZERO
        if disc.radius and size <= 0:
            return 0
        # The balls are squares around the discs.
        error = max(vector_error, 3 * disc.radius / (2 * size) if disc.radius else ZERO)
        return max(0, min(asked, decimals.floor_log10(1 / error))) if error else asked

    @cached_property
    def _least_norm(self) -> Fraction:
        """Lemma S14."""
        is_known = self.problem.B is None or self.sharpening.refinement is None
        return max(dyadic(1, self.proof.subject.least_norm) * is_known, *map(_least_modulus, self.discs))

    def text(self, disc: Disc) -> str:
        shown = decimals.proved_digits(disc.re, disc.im, disc.radius, self.problem.digits)
        return shown.centre + ("" if shown.radius == "0" else f" ± {shown.radius}")

    def _bits(self, disc: Disc) -> int:
        radius = disc.vector_radius
        return 64 + max(4 * self.problem.digits, -log2_above(radius) if radius else 0)


def _least_modulus(disc: Disc) -> Fraction:
    re, im = abs(disc.re), abs(disc.im)
    return max(re, im, (re + im) * Fraction(7, 10)) - disc.radius


WholeSolution = Solution[SpectrumProof]
AnySolution = Solution[SpectrumProof | PairProof]


def solve_with(
    prove: Callable[[Problem], Proof], problem: Problem, candidates: Sequence[Candidate] = ()
) -> Solution[Proof]:
    """Call an engine. If it is stopped, what it has proved goes on as a Solution too."""
    kept, routes = unhurried(problem), [Route(pair.steps, pair.trace, pair.path) for pair in candidates]
    with replacing_partial(lambda proof: None if proof is None else Solution(kept, proof, routes)):
        return Solution(kept, prove(problem), routes)


def solve_all(problem: Problem, candidates: Sequence[Candidate] | None = None) -> WholeSolution:
    return solve_with(lambda job: prove_spectrum(job, candidates), problem, candidates or ())


def unhurried(problem: Problem) -> Problem:
    return replace(problem, run=Run(problem.run.limits))
