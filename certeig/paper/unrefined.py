"""A `pair` proof about an iterate of the paper's, with no further Newton step."""

from ..approx.candidate import Candidate
from ..approx.inverse import NoConvergence, rough_inverse, witness_inverse
from ..arith.balls import precision
from ..arith.bounds import BOUND_BITS
from ..arith.dyadic import Dyadic
from ..certify.pair import PairProof, bordered, prove_pair
from ..engine.problem import Problem
from ..solution import Route, Solution, unhurried


def prove_unrefined(problem: Problem, pair: Candidate, bits: int) -> Solution[PairProof] | None:
    """Theorem N2 at a pair with ‖w‖ near 1 that was computed with `bits` bits. None if its test fails."""
    with precision(BOUND_BITS):
        operator = problem.operator(bits)
        zeta = Dyadic.from_midpoints([pair.zeta], (1, 1), operator.scale - bits)
        w = Dyadic.from_midpoints(pair.w, (problem.n, 1), -bits)
        M = bordered(operator.C, zeta, w, operator.scale, bits)
        try:
            proof = prove_pair(operator, zeta, w, witness_inverse(M, rough_inverse(M, bits)))
        except NoConvergence:
            return None
    return None if proof is None else Solution(unhurried(problem), proof, [Route(pair.steps)])
