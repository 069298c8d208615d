"""The finite eigenvalues of a pencil or a matrix polynomial, through a pencil with an invertible B."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import islice
from typing import Any

from flint import acb

from ..approx.candidate import Candidate
from ..arith.balls import ZERO, dyadic, to_arb
from ..arith.dyadic import ALL, Dyadic
from ..arith.matrix import any_symbolic
from ..certify.exact import Value
from ..certify.images import Finite, finite_discs
from ..certify.linearisation import Orders, Pencil, Polynomial, Reduction, companion, shifted
from ..certify.spectrum import Disc, SpectrumProof
from ..engine.problem import Problem
from ..errors import NotCertified, replacing_partial
from ..limits import Run
from ..solution import Solution, WholeSolution, solve_all
from .choices import forced_orders, is_invertible, scaling, shifts

ORIGIN: Value = (ZERO, ZERO)

_MOST_SHIFTS = 3  # If a ball is too wide for these, it is for the rest.
_SPARE_DIGITS, _SHIFTED_SPARE_DIGITS = 1, 4  # With σ ≠ 0, λ loses the digits of |σ/λ| too.
_MOST_ROUNDS = 16  # Each may double the digits.
_SYMBOL_BITS_PER_DIGIT, _LEAST_SYMBOL_BITS = 27, 512  # As the engine allows: enough for a Jordan block of 8.


@dataclass(frozen=True)
class Job:
    """What is asked about a polynomial. The fields mean what those of a Problem do."""

    polynomial: Polynomial
    digits: int
    run: Run
    exact: bool | None = None
    exact_values: tuple[Value, ...] = (ORIGIN,)

    @classmethod
    def of_pencil(cls, problem: Problem) -> Job:
        polynomial = Polynomial(tuple(problem.matrices), is_pencil=True)
        return cls(polynomial, problem.digits, problem.run, problem.exact, problem.exact_values)


@dataclass(frozen=True)
class Plan:
    """A job with its reduction, and the zero and the infinite eigenvalues that its zero entries force."""

    job: Job
    reduction: Reduction
    zero: Orders | None
    infinity: Orders | None

    def source(self, value: Value | None) -> Value | None:
        """R2: the eigenvalue of the reduced pencil that goes with one of the input. None is infinity."""
        if (shift := self.reduction.shift) is None:
            return value
        if value is None:
            return ORIGIN
        re, im = value[0] - shift, value[1]
        return (re / square, -im / square) if (square := re**2 + im**2) else None

    def problem(self, pencil: Pencil, digits: int) -> Problem:
        """The reduced problem, from the companion pencil."""
        job = self.job
        values = tuple(filter(None, map(self.source, (None, *job.exact_values))))
        forced = (self.source(ORIGIN), self.zero), (self.source(None), self.infinity)
        known = tuple((value, orders.multiplicity) for value, orders in forced if value and orders)
        with job.run.in_charge():
            A, B = shifted(pencil, self.reduction.shift)
        return Problem(A, B, digits, job.run, job.exact, values, known=known)

    def solution(self, reduced: WholeSolution) -> Reduced | None:
        """None if the reduced discs are too wide to say anything."""
        proof, shift, job = reduced.proof, self.reduction.shift, self.job
        problem = replace(reduced.problem, digits=job.digits)
        finite: Finite | None = Finite(proof.discs)
        if shift is not None:
            finite = finite_discs([self._printable(disc, reduced) for disc in proof.discs], shift)
        if finite is None:
            return None
        plan = replace(self, job=replace(job, run=Run(job.run.limits)))
        return Reduced(problem, proof, plan=plan, finite=finite)

    def _printable(self, disc: Disc, reduced: WholeSolution) -> Disc:
        """A point gets a tiny radius, as its image need not be dyadic, unless it was asked for or is ∞."""
        if disc.radius or (disc.re, disc.im) in reduced.problem.exact_values:
            return disc
        needed = max(abs(disc.re), abs(disc.im)) * dyadic(1, -reduced.problem.wanted_bits)
        return replace(disc, radius=min(needed, Fraction(reduced.proof.bounds.mean_radius[disc.block])))


@dataclass(frozen=True, kw_only=True)
class Reduced(Solution[SpectrumProof]):
    """Its `problem` and `proof` are those of the reduced pencil. Its discs and columns are the input's."""

    plan: Plan
    finite: Finite

    @property
    def polynomial(self) -> Polynomial:
        return self.plan.job.polynomial

    @property
    def inner(self) -> WholeSolution:
        """The reduced pencil, as a problem in its own right."""
        return Solution(self.problem, self.proof)

    @property
    def infinite(self) -> int:
        return self.problem.n - sum(disc.count for disc in self.discs)

    def again(self, digits: int, run: Run | None = None, **changes: Any) -> Reduced:
        job = self.plan.job
        changes["exact_values"] = tuple(dict.fromkeys([*job.exact_values, *changes.get("exact_values", ())]))
        return solve_polynomial(replace(job, digits=digits, run=run or self.problem.run, **changes))

    def with_proof(self, proof: SpectrumProof) -> Reduced:
        """For a sharper proof about the same reduced pencil."""
        if (solution := self.plan.solution(Solution(self.problem, proof))) is None:
            raise _too_wide(self.polynomial)
        return solution

    def sharpened(self, run: Run | None = None) -> Reduced:
        """The `finite` claim rests on the proof's own discs."""
        return self

    @property
    def discs_may_nearly_touch(self) -> bool:
        return True

    @cached_property
    def discs(self) -> list[Disc]:
        return [replace(disc, vector_radius=disc.vector_radius * 2**self._lift) for disc in self.finite.discs]

    @property
    def _lift(self) -> int:
        """A part may hold only 1/√degree of a unit vector. It is scaled by 2^this, to a length above 1."""
        return self.polynomial.degree.bit_length() // 2 + (self.polynomial.degree > 1)

    @cached_property
    def sources(self) -> dict[int, Disc]:
        """The discs of the reduced pencil, by their block."""
        return {disc.block: disc for disc in self.proof.discs}

    def part(self, disc: Disc) -> int:
        """R1: the longest of the multiples of x that make up the companion pencil's eigenvector."""
        square, scale = disc.re**2 + disc.im**2, dyadic(1, self.plan.reduction.scale)
        return self.polynomial.degree - 1 if square > max(scale, disc.radius) ** 2 else 0

    def rows(self, disc: Disc) -> slice:
        start = self.part(disc) * self.polynomial.n
        return slice(start, start + self.polynomial.n)

    def columns(self, disc: Disc) -> Dyadic:
        return self.inner.columns(disc)[self.rows(disc), ALL].shifted(self._lift)

    def candidate(self, disc: Disc) -> Candidate:
        """Smale's claim is about the reduced pencil."""
        return self.inner.candidate(self.sources[disc.block])

    def pairing(self, disc: Disc) -> acb:
        """R6: yBx, or yP′(λ)x, for the parts of two eigenvectors that are dual in the reduced pencil."""
        value, (scale, _, shift) = self.value(disc), self.plan.reduction
        product = (value * to_arb(dyadic(1, -scale))) ** self.part(disc) * (2 * self.polynomial.is_pencil - 1)
        return product if shift is None else product / (value - to_arb(shift))


def solve_any(problem: Problem) -> WholeSolution:
    """The whole spectrum, through a reduction if B cannot be proved invertible."""
    try:
        return solve_all(problem)
    except NotCertified as failure:
        if failure.reason != "singular-b":
            raise
    return solve_polynomial(Job.of_pencil(problem))


def solve_polynomial(job: Job, avoided: frozenset[Value] = frozenset()) -> Reduced:
    """The shift is none of the `avoided` points."""
    polynomial = job.polynomial
    job.run.limits.require("max_n", polynomial.n * polynomial.degree, "the number of eigenvalues")
    job.run.limits.require("max_digits", job.digits, "the number of digits")
    if any_symbolic(*polynomial.coefficients):
        polynomial = polynomial.tightened(_SYMBOL_BITS_PER_DIGIT * job.digits + _LEAST_SYMBOL_BITS)
        job = replace(job, polynomial=polynomial)
    orders = [forced_orders(polynomial, at_infinity) for at_infinity in (False, True)]
    scale, weight = scaling(polynomial)
    with job.run.in_charge():
        pencil = companion(polynomial, scale, weight)
    usable = (shift for shift in shifts(polynomial, pencil, job.run) if (shift, ZERO) not in avoided)
    for shift in islice(usable, _MOST_SHIFTS):
        try:
            if solution := _to_digits(Plan(job, Reduction(scale, weight, shift), *orders), pencil):
                return solution
        except NotCertified as failure:
            if failure.reason != "singular-b":
                raise
    raise _too_wide(polynomial)


def _too_wide(polynomial: Polynomial) -> NotCertified:
    return NotCertified(
        "singular-b",
        f"the {polynomial.noun} may be singular, or its radii are too large to place any eigenvalue",
        "Give it with smaller radii, or with exact entries.",
    )


def _to_digits(plan: Plan, pencil: Pencil) -> Reduced | None:
    """Solve the reduced pencil to as many digits as it takes for those that were asked of λ."""
    job, best = plan.job, None
    digits = job.digits + (_SHIFTED_SPARE_DIGITS if plan.reduction.shift else _SPARE_DIGITS)
    problem = plan.problem(pencil, job.digits)
    for _ in range(_MOST_ROUNDS):
        digits = min(digits, job.run.limits.max_digits)
        with replacing_partial(partial(_proved_so_far, plan, best)):
            reduced = solve_all(replace(problem, digits=digits))
        best = plan.solution(reduced)
        if best is None or not (missing := _missing_digits(best, reduced, pencil)):
            return best
        if digits == job.run.limits.max_digits:
            break
        digits += missing + _SPARE_DIGITS
    raise NotCertified(
        "precision-limit",
        f"the precision allowed did not prove {job.digits} digits of every eigenvalue",
        "Raise the limits, or ask for fewer digits.",
        best,
    )


def _proved_so_far(plan: Plan, before: Reduced | None, reduced: WholeSolution | None) -> Reduced | None:
    return before or (None if reduced is None else plan.solution(reduced))


def _missing_digits(solution: Reduced, reduced: WholeSolution, pencil: Pencil) -> int:
    """Over the discs that can gain any. A disc that seems to hold an exact zero cannot."""
    missing, asked = [0], solution.problem.digits
    for disc in solution.discs:
        proved = solution.digits(disc)
        if proved == asked or reduced.digits(solution.sources[disc.block]) < reduced.problem.digits:
            continue
        if disc.re**2 + disc.im**2 > disc.radius**2:
            missing.append(asked - proved)
        elif is_invertible(pencil, ZERO, 0) and solution.polynomial.is_exact:
            missing.append(reduced.problem.digits)
    return max(missing)
