"""The homotopy with long proved steps: from a start with known eigenpairs straight to the matrix."""

import os
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction

from ..approx.candidate import Candidate
from ..arith.balls import dyadic, exact_arb, log2_above, midpoint, precision, to_arb
from ..arith.matrix import Entry, Matrix
from ..certificate.writing import Json, input_matrix
from ..certify.spectrum import Disc
from ..errors import NotCertified
from ..limits import Run
from .arithmetic import DOUBLE_BITS
from .checkpoint import Checkpoint
from .legs import Leg, Walker
from .nodes import candidates_at, first_node
from .segment import Segment, finest_step, midpoint_matrix
from .starts import Start
from .vertices import locate
from .witness import IsolatingDisc, disc_json, discs_at, leg_witness

DETOUR_DEPTH = 32
"""On the way, steps below 2^−this are not worth taking: another start avoids the close encounter."""
ROUNDS = (8, 12, 18, 28, 42, 64)
"""The depths to which `arrivals` takes its paths in turn."""
NEAR_THE_END = 1 - Fraction(1, 2**16)
START_BITS = 1024
SCOUTING = "looking ahead"


@dataclass(frozen=True)
class Path:
    """A leg from `first`, which is the start matrix times `factor`."""

    first: Matrix
    factor: Fraction
    leg: Leg

    def candidates(self) -> list[Candidate]:
        walk = self.leg.walk
        return [replace(end, steps=walk.count) for end in candidates_at(self.leg.segment, walk.node)]

    def starts_at(self, pair: Disc) -> bool:
        """Whether the recorded path of one pair is proved to leave from this pair of the start (T5)."""
        ((re, im, radius),) = self._discs(0)
        return locate([pair], [(re / self.factor, im / self.factor, radius / self.factor)]) is not None

    def ends_at(self, pair: Disc) -> bool:
        return locate([pair], self._discs(1)) is not None

    def claim(self) -> tuple[Json, Json]:
        """The `path` claim of a recorded path, and its witness."""
        tracks = [list(map(disc_json, ends)) for ends in zip(self._discs(0), self._discs(1), strict=True)]
        claim = {"type": "path", "vertices": [input_matrix(self.first), "A"], "tracks": tracks}
        return claim, {"segments": [[leg_witness(self.leg.segment, self.leg.walk)]]}

    def _discs(self, t: int) -> list[IsolatingDisc]:
        return discs_at(self.leg.segment, self.leg.walk, Fraction(t))


def follow(
    A: Matrix,
    start: Start,
    *,
    run: Run,
    executor: Executor | None = None,
    only_path: bool = False,
    checkpoint: str | os.PathLike[str] | None = None,
    record: bool = False,
) -> list[Candidate]:
    """Follow the one pair of `start`, or all n in one walk, to A, as a `retry.Follower`.

    With `record` the path is proved for every member of A, and all the candidates share one `path`.
    """
    target = A if record else midpoint_matrix(A)
    question = ["solve", len(start.pairs) == A.n, record]
    saved = None if checkpoint is None else Checkpoint(checkpoint, [target], question)
    path = travel(target, start, Walker(run, executor, saved, record), only_path)
    return [replace(candidate, path=path if record else None) for candidate in path.candidates()]


def travel(A: Matrix, start: Start, walker: Walker, only_path: bool) -> Path:
    """The finished path. Unless it is the `only_path`, a close encounter on the way ends it."""
    path, finest = _begin(A, start, walker), finest_step(start.matrix, A)
    leg = path.leg
    walker.finish([leg], DETOUR_DEPTH)
    if leg.walk.obstacle == "narrow" and (only_path or leg.walk.node.t > NEAR_THE_END):
        walker.deepen(leg, finest)
    if not leg.walk.arrived:
        raise _stall(path, only_path)
    return path


def arrivals(A: Matrix, starts: Iterable[Start], run: Run) -> Iterator[tuple[Start, Candidate]]:
    """The starts of one pair whose paths reach the exact matrix A, and their ends, the easiest first.

    A path into a multiple eigenvalue never arrives, and grows ever more costly. So the paths go deeper in
    rounds, and a caller who has enough of them spares the later rounds.
    """
    walker = Walker(run, None, None, record=False, stage=SCOUTING)
    waiting: Iterable[tuple[Start, Path]] = ((start, _begin(A, start, walker)) for start in starts)
    for depth in ROUNDS:
        stalled = []
        for start, path in waiting:
            walker.deepen(path.leg, depth)
            if path.leg.walk.arrived:
                yield start, path.candidates()[0]
            else:
                stalled.append((start, path))
        waiting = stalled


def _begin(A: Matrix, start: Start, walker: Walker) -> Path:
    """The path at its first node. A power of two gives the start about the Frobenius norm of A."""
    shift = log2_above(_squared_norm(A) / _squared_norm(start.matrix)) // 2
    factor = dyadic(1, shift)
    first = Matrix(A.n, {at: Entry(*(part * factor for part in e)) for at, e in start.matrix.entries.items()})
    with precision(START_BITS):
        pairs = [Candidate(pair.zeta * exact_arb(1, shift), pair.w) for pair in start.pairs]
    segment = Segment(first, A)
    node = first_node(segment, pairs, START_BITS, walker.run)
    if node is None:
        raise NotCertified("stall", "the start's pairs are not simple eigenpairs", "Try another start.")
    name = segment.digest([midpoint(pairs[0].zeta.real), midpoint(pairs[0].zeta.imag)])
    return Path(first, factor, walker.leg(name, segment, node))


def _squared_norm(matrix: Matrix) -> Fraction:
    return sum((e.re**2 + e.im**2 for e in matrix.entries.values()), Fraction(0)) or Fraction(1)


def _stall(path: Path, only_path: bool) -> NotCertified:
    """The `only_path` is one that the user named, with no seed or other start to turn to."""
    t = path.leg.walk.node.t
    if path.leg.walk.obstacle == "wide":
        detail = "the radii of the entries are too wide to keep the eigenvalues apart along the path"
        otherwise = "use rule='paper'" if only_path else "ask for no path certificate"
        return NotCertified("stall", detail, f"Give smaller radii, or {otherwise}.")
    if t <= NEAR_THE_END:
        # The walk left from factor·A0. Its matrix at t is a multiple of that at `unscaled` from A0 itself.
        unscaled = t / (t + (1 - t) * path.factor)
        with precision(DOUBLE_BITS):
            place = to_arb(unscaled).str(6, radius=False)
        detail = f"two eigenvalues of (1 − t)·A0 + t·A meet, or nearly, at t = {place}"
        remedy = "Start from another A0, or go by way of a third matrix."
        return NotCertified("stall", detail, remedy if only_path else "Try another seed or start.")
    remedy = "Use eig with method='newton', which certifies multiple and clustered eigenvalues."
    return NotCertified("ill-conditioned", "the path ends at eigenvalues too close to part", remedy)
