"""The homotopy with long proved steps: from a start with known eigenpairs straight to the matrix."""

import os
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from ..approx.candidate import Candidate
from ..arith.balls import dyadic, exact_arb, log2_above, midpoint, precision
from ..arith.matrix import Entry, Matrix
from ..certify.exact import distinct_eigenvalues
from ..errors import NotCertified
from ..io.certificate import Json, input_matrix
from ..limits import Run
from .checkpoint import Checkpoint
from .legs import Leg, Walker
from .nodes import candidates_at, first_node
from .retry import midpoint_matrix
from .segment import Segment, finest_step
from .starts import Start
from .walk import Walk
from .witness import centres, disc_json, discs_at, leg_witness

DETOUR_STEP = 32
"""On the way, steps below 2^−this are not worth taking: another start avoids the close encounter."""
MULTIPLE_STEP = 64
"""The same near a matrix with a multiple eigenvalue, for a path that may yet end on a simple one."""
NEAR_THE_END = 1 - Fraction(1, 2**16)
START_BITS = 1024


class Mark(NamedTuple):
    """One node of a trace: the parameter, the approximate eigenvalue there, and the bits that it took."""

    t: Fraction
    re: Fraction
    im: Fraction
    bits: int


@dataclass(frozen=True)
class RecordedPath:
    """The proved path from a start matrix to the matrix of a certificate."""

    start: Matrix
    legs: list[Leg]

    def claim(self) -> tuple[Json, Json]:
        """The `path` claim and its witness, for all the pairs that were followed together."""
        tracks = [
            [disc_json(disc) for disc in ends]
            for leg in self.legs
            for ends in zip(*(discs_at(leg.segment, leg.walk, Fraction(t)) for t in (0, 1)), strict=True)
        ]
        claim = {"type": "path", "vertices": [input_matrix(self.start), "A"], "tracks": tracks}
        return claim, {"segments": [[leg_witness(leg.segment, leg.walk) for leg in self.legs]]}


def follow(
    A: Matrix,
    start: Start,
    *,
    run: Run,
    trace: bool = False,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    record: bool = False,
) -> list[Candidate]:
    """Follow the pairs of `start` to A, all n in one walk or else each on its own, as a `retry.Follower`.

    With `record` the path is proved for every member of A, and all the candidates share one `path`.
    """
    target = A if record else midpoint_matrix(A)
    start = _scaled_to(target, start)
    segment = Segment(start.matrix, target)
    together = len(start.pairs) == A.n
    saved = (
        None if checkpoint is None else Checkpoint(checkpoint, [target], ["solve", together, record or trace])
    )
    walker = Walker(run, executor, saved, record or trace)
    legs = [
        _leg(walker, segment, group) for group in ([start.pairs] if together else [[p] for p in start.pairs])
    ]

    walker.finish(legs, DETOUR_STEP)
    at_the_end = [leg for leg in legs if leg.walk.obstacle == "narrow" and leg.walk.node.t > NEAR_THE_END]
    multiple = bool(at_the_end) and (distinct_eigenvalues(midpoint_matrix(A)) or A.n) < A.n
    if at_the_end and not (multiple and together):
        for leg in at_the_end:
            leg.walk = replace(leg.walk, obstacle=None)
        walker.finish(at_the_end, MULTIPLE_STEP if multiple else finest_step(target))

    arrived = [leg for leg in legs if leg.walk.arrived]
    path = RecordedPath(start.matrix, arrived) if record else None
    candidates = [
        replace(candidate, steps=leg.walk.count, trace=_trace(leg, column) if trace else None, path=path)
        for leg in arrived
        for column, candidate in enumerate(candidates_at(segment, leg.walk.node))
    ]
    for leg in legs:
        if not leg.walk.arrived:
            raise _stall(leg.walk, multiple, candidates)
    return candidates


def _scaled_to(A: Matrix, start: Start) -> Start:
    """The start times a power of two that gives it about the Frobenius norm of A."""

    def squared_norm(matrix: Matrix) -> Fraction:
        return sum((e.re**2 + e.im**2 for e in matrix.entries.values()), Fraction(0)) or Fraction(1)

    shift = log2_above(squared_norm(A) / squared_norm(start.matrix)) // 2
    entries = {at: Entry(*(part * dyadic(1, shift) for part in e)) for at, e in start.matrix.entries.items()}
    with precision(START_BITS):
        pairs = [Candidate(pair.zeta * exact_arb(1, shift), pair.w) for pair in start.pairs]
    return Start(Matrix(A.n, entries), pairs)


def _leg(walker: Walker, segment: Segment, pairs: list[Candidate]) -> Leg:
    node = first_node(segment, pairs, START_BITS, walker.run)
    if node is None:
        raise NotCertified("stall", "the start's pairs are not simple eigenpairs", "Try another start.", [])
    name = segment.digest([midpoint(part) for part in (pairs[0].zeta.real, pairs[0].zeta.imag)])
    return walker.leg(name, segment, Walk(node))


def _trace(leg: Leg, column: int) -> list[Mark]:
    values = (centres(leg.segment, node)[:, column] for node in leg.walk.nodes)
    return [Mark(node.t, re, im, node.bits) for node, (re, im) in zip(leg.walk.nodes, values, strict=True)]


def _stall(walk: Walk, multiple: bool, arrived: list[Candidate]) -> NotCertified:
    if walk.obstacle == "wide":
        detail = "the radii of the entries are too wide to keep the eigenvalues apart along the path"
        return NotCertified("stall", detail, "Give smaller radii, or ask for no path certificate.", arrived)
    if walk.node.t <= NEAR_THE_END:
        detail = f"two eigenvalues meet, or nearly, at t = {float(walk.node.t):.6g}"
        return NotCertified("stall", detail, "Try another seed or start.", arrived)
    remedy = "Use method='newton', which certifies multiple and clustered eigenvalues."
    if multiple:
        return NotCertified(
            "stall", "the path runs into a multiple eigenvalue of the matrix", remedy, arrived
        )
    return NotCertified("ill-conditioned", "the path ends at eigenvalues too close to part", remedy, arrived)
