"""One eigenpair, at one pair's cost."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..approx.candidate import Candidate
from ..approx.decomposition import candidate_bits, unit_column
from ..approx.inverse import NoConvergence
from ..approx.pair import Pair, looks_real, made_real, one_in_doubles, refine_pair
from ..arith.balls import ZERO, log2_above, precision
from ..arith.bounds import BOUND_BITS
from ..arith.dyadic import ALL, Dyadic
from ..arith.limbs import BITS
from ..arith.matrix import any_symbolic
from ..certify.exact import Value
from ..certify.operator import Operator
from ..certify.pair import PairProof, prove_pair, prove_zero
from ..certify.spectrum import Disc, SpectrumProof
from ..errors import NotCertified
from .all_pairs import prove_spectrum
from .policy import BASIN_BITS
from .problem import Problem, working_on

_SURVEY_DIGITS = (15, 60)
_SPARE_BITS = 40  # For the condition of the pair, which is not known before the first attempt.
_LEAST_PROGRESS = 8  # If more bits gain less than this, the input's radii set the error.


def prove_nearest(problem: Problem, near: Value | None) -> PairProof | SpectrumProof:
    """The pair nearest to a point, or without one a simple pair of largest modulus.

    For a multiple eigenvalue or a ball only the whole spectrum can tell. That is then returned, and the
    caller chooses.
    """
    if problem.n > 1 and (problem.is_exact or any_symbolic(problem.A, problem.B)):
        for pair, bits in _starts(problem, near):
            if (proved := _certify(problem, pair, bits)) is not None:
                return proved
    return prove_spectrum(problem)


def _starts(problem: Problem, near: Value | None) -> Iterator[tuple[Pair, int]]:
    """From doubles, and then from spectra in which eigenvalues that are very close stay together."""
    with working_on(problem, []):
        problem.run.tick("finding a start")
        pair = _lapack_pair(problem, problem.operator(53), near)
    if pair is not None:
        yield pair, 0
    for digits in _SURVEY_DIGITS:
        try:
            proof = prove_spectrum(replace(problem, digits=digits, exact=False, accuracy="normwise"))
        except (NotCertified, KeyboardInterrupt) as stop:
            stop.partial = None  # type: ignore[union-attr]  # It has other digits than were asked for.
            raise
        disc = min(proof.discs, key=lambda disc: cost(disc, near))
        if disc.count == 1:
            w = proof.vectors()[ALL, [proof.sizes[: disc.block].sum()]]
            yield Pair(proof.basis.centres[ALL, [disc.block]], w), -BITS * w.low
            return


def cost(disc: Disc, near: Value | None) -> Fraction:
    """Least for the disc that is nearest to the point, or without one largest."""
    if near is None:
        return -(disc.re**2 + disc.im**2)
    return (disc.re - near[0]) ** 2 + (disc.im - near[1]) ** 2


def prove_candidate(problem: Problem, candidate: Candidate) -> PairProof | SpectrumProof:
    """Prove the eigenpair that Newton's method reaches from the candidate. For n = 1 it is the spectrum."""
    if problem.n == 1:
        return prove_spectrum(problem, [candidate])
    bits = candidate_bits([candidate])
    with precision(BOUND_BITS):
        scale = problem.operator(53).scale
    pair = Pair(
        Dyadic.from_midpoints([candidate.zeta], (1, 1), scale - bits),
        unit_column(candidate, bits),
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
    chosen = one_in_doubles(M, problem.is_hermitian, None if near is None else _scaled(near, operator.scale))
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
    bits = max(problem.wanted_bits + 2 * problem.n.bit_length() + _SPARE_BITS, known_bits)
    proved: list[PairProof] = []
    missed = math.inf
    with working_on(problem, proved):
        while True:  # Each round raises the precision, up to the ceiling.
            try:
                pair, proof = _attempt(problem, problem.operator(bits), pair, bits)
            except NoConvergence:
                proof = None
            missing = math.inf
            if proof is not None:
                proved[:] = [proof]
                missing = _missing_bits(problem, proof)
            stalled = missed - _LEAST_PROGRESS < missing < math.inf
            if missing <= 0 or stalled:
                return proved[0]
            if missing == math.inf and not known_bits:
                return None
            if bits >= problem.policy.ceiling_bits:
                return proved[0] if proved else None
            more = missing + 2 * _LEAST_PROGRESS if missing < math.inf else bits
            bits, missed = math.ceil(min(bits + more, problem.policy.ceiling_bits)), missing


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
