"""One eigenpair, at one pair's cost."""

import math
from fractions import Fraction

import numpy as np

from ..approx import lapack, start
from ..approx.candidate import Candidate
from ..approx.inverse import NoConvergence
from ..approx.pair import Pair, looks_real, made_real, refine_pair
from ..arith.balls import ZERO, log2_above, precision
from ..arith.bounds import BOUND_BITS
from ..arith.dyadic import Dyadic
from ..arith.matrix import any_symbolic
from ..certify.exact import Value
from ..certify.operator import Operator
from ..certify.pair import PairProof, prove_pair, prove_zero
from ..certify.spectrum import SpectrumProof
from ..errors import NotCertified
from .all_pairs import prove_spectrum
from .problem import BASIN_BITS, Problem, keeping_progress


def prove_nearest(problem: Problem, near: Value | None) -> PairProof | SpectrumProof:
    """The pair nearest to a point, or without one a simple pair of largest modulus.

    For a cluster or a ball only the whole spectrum can tell. That is then returned, and the caller chooses.
    """
    if problem.n > 1 and (problem.is_exact or any_symbolic(problem.A, problem.B)):
        with precision(BOUND_BITS):
            problem.run.tick("finding a start")
            pair = _lapack_pair(problem, problem.operator(53), near)
        if pair is not None and (proved := _certify(problem, pair, 0)) is not None:
            return proved
    return prove_spectrum(problem)


def prove_candidate(problem: Problem, candidate: Candidate) -> PairProof | SpectrumProof:
    """Prove the eigenpair that Newton's method reaches from the candidate. For n = 1 it is the spectrum."""
    if problem.n == 1:
        return prove_spectrum(problem, [candidate])
    bits = start.candidate_bits([candidate])
    with precision(BOUND_BITS):
        scale = problem.operator(53).scale
    pair = Pair(
        Dyadic.from_midpoints([candidate.zeta], (1, 1), scale - bits),
        start.unit_columns(candidate.w, 1, bits),
    )
    proved = _certify(problem, pair, bits)
    if proved is None:
        raise NotCertified(
            "not-isolated",
            "the pair could not be proved simple for every matrix that the input stands for",
            "Give the matrix with smaller radii, or use eig, which reports clusters.",
        )
    return proved


def _lapack_pair(problem: Problem, operator: Operator, near: Value | None) -> Pair | None:
    """None unless double precision tells the wanted eigenvalue from its neighbours."""
    M = operator.C.to_floats(-operator.scale)
    chosen = lapack.one_pair(M, problem.is_hermitian, None if near is None else _scaled(near, operator.scale))
    if chosen is None:
        return None
    value, vector = chosen
    return Pair(
        Dyadic.from_floats(np.array([[value]]), operator.scale - 60, operator.scale),
        Dyadic.from_floats(vector[:, None], -60),
    )


def _scaled(point: Value, scale: int) -> complex:
    """The point in units of 2^scale. From far away only its direction matters."""
    size = max([log2_above(part) - 30 for part in point if part] + [scale])
    return complex(*(float(part / Fraction(2) ** size) for part in point))


def _certify(problem: Problem, pair: Pair, known_bits: int) -> PairProof | None:
    """`known_bits` is 0 for a LAPACK start, which is given up at the first setback."""
    bits = max(problem.wanted_bits + 2 * problem.n.bit_length() + 40, known_bits)
    proved: list[PairProof] = []
    missed = math.inf
    with precision(BOUND_BITS), keeping_progress(proved):
        while True:  # Each round raises the precision, up to the ceiling.
            try:
                pair, proof = _attempt(problem, problem.operator(bits), pair, bits)
            except NoConvergence:
                proof = None
            missing = math.inf
            if proof is not None:
                proved[:] = [proof]
                missing = _missing_bits(problem, proof)
            stalled = missed - 8 < missing < math.inf  # The input's radii, not our rounding, set the error.
            if missing <= 0 or stalled:
                return proved[0]
            if missing == math.inf and not known_bits:
                return None
            if bits >= problem.ceiling_bits:
                return proved[0] if proved else None
            more = missing + 16 if missing < math.inf else bits
            bits, missed = math.ceil(min(bits + more, problem.ceiling_bits)), missing


def _attempt(problem: Problem, operator: Operator, pair: Pair, bits: int) -> tuple[Pair, PairProof | None]:
    subject = operator.subject
    pair = refine_pair(operator.C, operator.scale, pair, bits, problem.run)
    complex_parts = not pair.zeta.imag.is_zero() or (subject.is_real and pair.w.is_complex)
    if complex_parts and (subject.has_real_spectrum or (subject.is_real and looks_real(pair))):
        pair = refine_pair(
            operator.C, operator.scale, made_real(pair, subject.is_real, bits), bits, problem.run
        )
        pair = Pair(pair.zeta.real, pair.w, pair.Z)
    assert pair.Z is not None
    proof = prove_pair(operator, pair.zeta, pair.w, pair.Z)
    if proof is not None and proof.may_be_zero and problem.B is None and problem.algebra is not None:
        kernel = problem.algebra.kernel((ZERO, ZERO), 1)
        proof = (kernel and prove_zero(operator, pair.w, pair.Z, kernel)) or proof
    return pair, proof


def _missing_bits(problem: Problem, proof: PairProof) -> float:
    disc = proof.disc
    if proof.may_be_zero:
        return math.inf
    size = max(abs(disc.re), abs(disc.im))
    errors = [disc.vector_radius, disc.radius / size] if disc.radius else [disc.vector_radius]
    return max(log2_above(max(errors)) + problem.wanted_bits, log2_above(proof.basin) + BASIN_BITS)
