"""Which first decomposition to try, and which next if that one fails."""

from collections.abc import Sequence

from ..approx import lapack, start
from ..approx.candidate import Candidate
from ..approx.decomposition import Decomposition
from ..approx.polynomial import PolynomialStart
from ..certify.operator import Operator
from .problem import Problem

_MOST_BALANCING_BITS = 4096
_WIDE_BLOCK, _LARGE = 12, 128
# Up to these, the characteristic polynomial is cheaper than Arb's QR algorithm on a wide block.
_POLYNOMIAL_BITS, _POLYNOMIAL_WORK = 12_000, 15 * 10**9


class Starts:
    """`guess` is LAPACK's answer for the matrix, if that is known already."""

    def __init__(
        self, problem: Problem, candidates: Sequence[Candidate] | None, guess: lapack.Eigen | None
    ) -> None:
        self._problem, self._candidates, self._guess = problem, candidates, guess
        self._polynomials: PolynomialStart | None = None
        self._doubles_failed = False

    @property
    def is_final(self) -> bool:
        """Whether a start has all the bits asked of it, so that starting again replaces refining."""
        return self._polynomials is not None

    def failed(self) -> None:
        """A final start only lacked precision. Any other gives way to Arb's."""
        self._doubles_failed = not self.is_final

    def next(self, operator: Operator, bits: int) -> Decomposition:
        problem = self._problem
        if self._candidates is not None:
            return start.from_candidates(self._candidates, operator.scale)
        if self._doubles_failed:
            problem.run.tick(f"finding a start at {bits} bits")
            return start.from_arb(operator.C, max(operator.scale - bits, problem.noise))
        if self._polynomials is None:
            found = self._from_doubles(operator, bits)
            self._polynomials = self._polynomials_if_better(found)
            if self._polynomials is None:
                return found
        return self._polynomials.at(operator.C, bits)

    def _from_doubles(self, operator: Operator, bits: int) -> Decomposition:
        problem = self._problem
        found = start.from_lapack(operator.C, problem.is_hermitian, problem.noise, self._guess)
        if found.sizes.max() == 1 or problem.is_hermitian:
            return found
        C = problem.operator(bits + min(problem.span, _MOST_BALANCING_BITS)).C
        return start.from_triangular(C) or start.from_balanced(C) or found

    def _polynomials_if_better(self, found: Decomposition) -> PolynomialStart | None:
        """A wide block that is strongly coupled would take Arb's QR algorithm, or a long Sylvester series."""
        if found.sizes.max() < _WIDE_BLOCK or self._problem.is_hermitian:
            return None
        algebra = self._problem.algebra
        coupled = found.coupling.log2_size() > found.values.log2_size() - 20
        if algebra is None or not coupled or algebra.distinct == 1:
            return None
        if algebra.distinct == len(found.sizes) and self._problem.n > _LARGE:
            return None  # Nothing is left to split, and refining is then the cheaper way.
        polynomials = algebra.polynomials(_POLYNOMIAL_WORK)
        if polynomials is None or polynomials.bits > _POLYNOMIAL_BITS:
            return None
        return PolynomialStart(polynomials, self._problem.run)
