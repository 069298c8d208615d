"""The `path` claim: eigenvalues that stay simple along a chain of segments, joined by T5."""

from collections.abc import Sequence
from fractions import Fraction

from . import spectrum
from .context import Context
from .geometry import Disc, overlapping_pair
from .limits import ENTRY, Meter
from .node import Node
from .path_leg import verify_leg
from .rounding import counted, shown


class _Vertex:
    """A matrix of the chain, and the discs of a verified `spectrum` claim about it, if there is one."""

    def __init__(self, context: Context, node: Node, proof: Node | None) -> None:
        if node.value == "A":
            self.context = context
        else:
            self.context = Context(Node({"A": node.value}, node.place, node.meter))
            node.require(self.context.n == context.n, f"must have size {context.n}")
        if proof is not None and proof.value is not None:
            proof.require(node.value != "A", "must be null for the vertex A")
            proof.keys("claim", "witness")["claim"]["type"].choice("spectrum")
            spectrum.verify(self.context, proof["claim"], proof["witness"])
        self.discs = self.context.spectrum.discs if self.context.spectrum else []

    def index_within(self, disc: Disc) -> int | None:
        """The first of the verified discs that `disc` contains."""
        meter = self.context.meter
        return next((k for k, known in enumerate(self.discs) if _contains(disc, known, meter)), None)

    def column_for(self, disc: Disc, columns: Sequence[Disc]) -> int | None:
        """T5: among discs with one eigenvalue each, one whose eigenvalue is the only one in `disc`."""
        occupied = self.index_within(disc) is not None
        self.context.meter.charge(4 * ENTRY * len(columns))
        for j, column in enumerate(columns):
            if column == disc or (occupied and _contains(column, disc, self.context.meter)):
                return j
        return None


def verify(context: Context, claim: Node, witness: Node) -> list[str]:
    claim.keys("type", "vertices", "tracks", optional=["stop"])
    witness.keys("segments", optional=["spectra"])
    claim.require(context.B is None and context.n >= 1, "needs a matrix that is not empty, and no pencil")
    places = claim["vertices"].items()
    claim["vertices"].require(len(places) >= 2, "must have two matrices or more")
    claim["vertices"].require(any(place.value == "A" for place in places), 'must include "A"')
    proofs = witness["spectra"].items(len(places)) if "spectra" in witness else [None] * len(places)
    vertices = [_Vertex(context, place, proof) for place, proof in zip(places, proofs, strict=True)]
    stop = claim["stop"].positive() if "stop" in claim else Fraction(1)
    claim.require("stop" not in claim or stop < 1, "its stop must be below 1")

    rows = [track.items(len(vertices) - (stop < 1)) for track in claim["tracks"].items()]
    claim["tracks"].require(1 <= len(rows) <= context.n, f"must have 1 to {context.n} tracks")
    tracks = [[_read_disc(place) for place in row] for row in rows]
    if pair := overlapping_pair([track[0] for track in tracks], context.meter):
        claim["tracks"].reject(f"tracks {pair[0]} and {pair[1]} start in discs that overlap")

    steps = 0
    for k, segment in enumerate(witness["segments"].items(len(vertices) - 1)):
        here, there = vertices[k : k + 2]
        goal = stop if there is vertices[-1] else 1
        legs = [verify_leg(leg, here.context.A, there.context.A) for leg in segment.items()]
        segment.require(all(leg.end >= goal for leg in legs), "has a leg that stops short")
        steps += sum(leg.steps for leg in legs)
        first, last = [d for leg in legs for d in leg.first], [d for leg in legs for d in leg.last]
        for row, track in zip(rows, tracks, strict=True):
            j = here.column_for(track[k], first)
            if j is None:
                row[k].reject("does not join the start of a leg (T5)")
            if goal == 1 and there.column_for(track[k + 1], [last[j]]) is None:
                row[k + 1].reject("does not join the end of the leg that its track took (T5)")
    return _describe(vertices, tracks, stop, steps)


def _read_disc(node: Node) -> Disc:
    node.keys("re", "im", "radius")
    return Disc(node["re"].number(), node["im"].number(), node["radius"].nonnegative())


def _contains(outer: Disc, inner: Disc, meter: Meter) -> bool:
    meter.charge_fractions(1, max(outer.bits, inner.bits))
    room = outer.radius - inner.radius
    return (
        abs(outer.re - inner.re) <= room
        and (outer.re - inner.re) ** 2 + (outer.im - inner.im) ** 2 <= room**2
    )


def _describe(vertices: list[_Vertex], tracks: list[list[Disc]], stop: Fraction, steps: int) -> list[str]:
    # Rounded down: a collision may lie just past the stop.
    reach = "" if stop == 1 else f", as far as t = 0.{int(stop * 10**15):015} of the last one"
    sentences = [
        f"The eigenvalues followed, {len(tracks)} in all, stay simple, and so meet no other, along "
        f"{counted(len(vertices) - 1, 'straight segment')}{reach}. That took {counted(steps, 'step')}. "
        "Each stated disc holds its track's eigenvalue alone."
    ]
    for k, vertex in enumerate(vertices):
        kind = "an exact matrix" if vertex.context.A.is_exact else "any member of a ball"
        sentences.append(f"Vertex {k} is {kind}, with SHA-256 {vertex.context.digest()}.")
    if stop < 1:
        return sentences
    first, last = vertices[0], vertices[-1]
    for i, track in enumerate(tracks):
        sentences.append(f"Track {i} goes from {_named(first, track[0])} to {_named(last, track[-1])}.")
    if (first.context.A.parts, first.context.A.norm) == (last.context.A.parts, last.context.A.norm):
        starts = {track[0]: i for i, track in enumerate(tracks)}
        images = [starts.get(track[-1]) for track in tracks]
        if None not in images:
            proviso = "" if first.context.A.is_exact else " if it ends on the member from which it starts"
            sentences.append(
                f"The path is a loop{proviso}. Then track i ends where track p[i] starts, for p = {images}."
            )
    return sentences


def _named(vertex: _Vertex, disc: Disc) -> str:
    k = vertex.index_within(disc)
    best = disc if k is None else vertex.discs[k]
    centre = f"{shown(best.re, 10)} {'-' if best.im < 0 else '+'} {shown(abs(best.im), 10)}i"
    number = "" if k is None else f" (disc {k} of that vertex's spectrum)"
    return f"the disc with centre about {centre} and radius about {shown(best.radius)}{number}"
