"""Following eigenvalues along a chain of straight segments that the user gave."""

from fractions import Fraction

from ..approx.candidate import Candidate
from ..arith.matrix import Matrix
from ..certify.spectrum import Disc
from ..errors import InputError, NotCertified
from ..solution import WholeSolution
from .collision import collides
from .legs import Leg, Walker
from .nodes import candidates_at, first_node
from .segment import Segment
from .vertices import Vertex
from .witness import discs_at

PROBE_DEPTH = 30
"""When steps fall below 2^−this, look ahead for a true collision before going on."""

Point = tuple[Fraction, Fraction]


class Chain:
    """The walks along a chain. `legs[k]` follow the segment from vertex k to vertex k + 1."""

    def __init__(self, matrices: list[Matrix], digits: int, finest: int, walker: Walker) -> None:
        self.vertices: list[Vertex] = []
        for matrix in matrices:  # A matrix that recurs has one spectrum, so that a loop closes on its start.
            same = (vertex for vertex in self.vertices if vertex.matrix.entries == matrix.entries)
            self.vertices.append(next(same, None) or Vertex(matrix, digits, finest))
        self.legs: list[list[Leg]] = []
        self._finest, self._walker = finest, walker

    def follow(self, points: list[Point] | None, probe: bool) -> None:
        """Go as far as the chain allows. With `probe`, stop early at what looks like a true collision."""
        if points is None:
            self._follow_all(probe)
        else:
            self._follow_chosen(points, probe)

    def reached(self) -> Fraction:
        """The parameter up to which every leg is proved; vertex k is at k."""
        for k, legs in enumerate(self.legs):
            if (t := min(leg.walk.node.t for leg in legs)) < 1:
                return k + t
        return Fraction(len(self.legs))

    def obstacle(self) -> str:
        """What stopped the chain short. A vertex that cannot be started from counts as wide."""
        stopped = (
            (k + leg.walk.node.t, leg.walk.obstacle) for k, legs in enumerate(self.legs) for leg in legs
        )
        return next((obstacle for t, obstacle in stopped if obstacle and t == self.reached()), "wide")

    def _follow_all(self, probe: bool) -> None:
        """Follow every eigenvalue. The segments are independent, since each starts from its own spectrum."""
        for k, vertex in enumerate(self.vertices[:-1]):
            spectrum = vertex.spectrum(self._walker.run, until=_is_resolved)
            if k and any(part.count > 1 for part in spectrum.discs):
                break  # The segment before will say where the trouble begins.
            self._add_segment([[_candidate(spectrum, part) for part in spectrum.discs]])
        else:
            self.vertices[-1].spectrum(self._walker.run)
        self._finish(range(len(self.legs)), probe, chained=True)

    def _follow_chosen(self, points: list[Point], probe: bool) -> None:
        """Follow the eigenvalue that starts nearest to each point. The eigenvalues are independent."""
        run = self._walker.run
        spectrum = self.vertices[0].spectrum(run, until=lambda s: _is_resolved(s, _nearest(s, points)))
        chosen = _nearest(spectrum, points)
        groups = [[_candidate(spectrum, part)] for part in chosen]
        if repeated := [part for k, part in enumerate(chosen) if part in chosen[:k]]:
            raise InputError(f"two points of near choose the same eigenvalue, {spectrum.text(repeated[0])}")
        for k, vertex in enumerate(self.vertices[1:]):
            self._add_segment(groups)
            self._finish(range(k, k + 1), probe, chained=False)
            if not all(leg.walk.arrived for leg in self.legs[k]):
                return
            vertex.spectrum(run)
            groups = [candidates_at(leg.segment, leg.walk.node) for leg in self.legs[k]]

    def _add_segment(self, groups: list[list[Candidate]]) -> None:
        k, legs = len(self.legs), []
        segment = Segment(self.vertices[k].matrix, self.vertices[k + 1].matrix)
        for number, group in enumerate(groups):
            node = first_node(segment, group, 4 * segment.n * max(self._finest, 64), self._walker.run)
            if node is None:
                detail = f"the eigenvalues of matrix {k} are too close together to start from"
                raise NotCertified("collision", detail, "Raise max_depth (--max-depth).")
            legs.append(self._walker.leg(f"{k}.{number}", segment, node))
        self.legs.append(legs)

    def _finish(self, segments: range, probe: bool, chained: bool) -> None:
        """Walk to the probing depth. Then take each narrow place that is not a collision at full depth."""
        placed = [(k, leg) for k in segments for leg in self.legs[k]]
        legs = [leg for _, leg in placed]
        self._walker.finish(legs, PROBE_DEPTH if probe else self._finest, chained=chained)
        for k, leg in placed if probe else []:
            if leg.walk.obstacle == "narrow" and not self._collides(k, leg):
                self._walker.deepen(leg, self._finest)
                self._walker.finish(legs, PROBE_DEPTH, chained=chained)
            if chained and not leg.walk.arrived:
                return

    def _collides(self, k: int, leg: Leg) -> bool:
        if not leg.walk.count:
            return False
        t, ends = leg.walk.node.t, self.vertices[k : k + 2]
        tightest = min(discs_at(leg.segment, leg.walk, t), key=lambda disc: disc[2])
        return collides(
            ends[0].matrix, ends[1].matrix, t, tightest, PROBE_DEPTH, self._finest, self._walker.run
        )


def _nearest(spectrum: WholeSolution, points: list[Point]) -> list[Disc]:
    return [min(spectrum.discs, key=lambda part: (part.re - x) ** 2 + (part.im - y) ** 2) for x, y in points]


def _is_resolved(spectrum: WholeSolution, parts: list[Disc] | None = None) -> bool:
    return all(part.count == 1 or part.kind == "multiple" for part in parts or spectrum.discs)


def _candidate(spectrum: WholeSolution, part: Disc) -> Candidate:
    if part.count == 1:  # Simple, though perhaps with no proved Newton basin.
        return spectrum.candidate(part)
    if part.kind == "multiple":
        reason, fault = "multiple-eigenvalue", f"the multiple eigenvalue {spectrum.text(part)}"
    else:
        reason, fault = (
            "cluster",
            f"{part.count} eigenvalues in {spectrum.text(part)} that cannot be told apart",
        )
    raise NotCertified(
        reason, f"the first matrix has {fault}", "Choose simple eigenvalues with near (--near)."
    )
