"""The `track` claim: eigenvalues that stay simple along a family with one parameter (Theorem F8)."""

from collections.abc import Sequence
from fractions import Fraction

from .. import spectrum
from ..context import VerifiedDisc
from ..geometry import Disc
from ..node import Node
from ..regions import exactly
from ..rounding import counted, shown
from .context import FamilyContext
from .cover import leaves


def verify(family: FamilyContext, claim: Node, witness: Node) -> list[str]:
    claim.require(len(family.domain.ranges) == 1, "needs a family with one parameter")
    ((first, last),), is_partial = family.domain.ranges, "stop" in claim
    is_circle = family.domain.shape == "circle"
    claim.keys("type", "starts", "stop" if is_partial else "ends")
    witness.keys("grid", "pieces", "first", *["last"] * (not (is_partial or is_circle)))
    stop = claim["stop"].number() if is_partial else last
    claim.require(not is_partial or first < stop < last, "must stop inside the domain")

    at_first = _spectrum_at(family, first, witness["first"])
    starts = [place.integer(0, len(at_first) - 1) for place in claim["starts"].items()]
    claim["starts"].require(0 < len(starts) == len(set(starts)), "must name some discs, each once")

    followed: list[Disc] = [at_first[k] for k in starts]
    reached, steps = first, 0  # By F5 the leaves come in order, and reach `stop`.
    for leaf in leaves(family, witness, [((stop, last),)] * is_partial):
        leaf.node.require(leaf.box.ranges[0][0] == reached, "must begin where the piece before it ends")
        leaf.discs.charge_pairs(len(followed) * family.n)
        befores, afters = zip(*(disc.corners() for disc in leaf.discs.discs), strict=True)
        own = [_only_one_met(leaf.node, disc, befores) for disc in followed]
        leaf.node.require(all([k] in leaf.discs.groups for k in own), "does not keep a track apart (F8)")
        followed, reached, steps = [afters[k] for k in own], leaf.box.ranges[0][1], steps + 1

    pencil = " B is invertible there." * ("B" in family.terms)
    sentences = [
        f"The eigenvalues followed, {len(starts)} in all, stay simple, and so meet no other, "
        f"from t = {exactly(first)} to t = {exactly(stop)}. That took {counted(steps, 'piece')}.{pencil}"
    ]
    if is_partial:
        return sentences + [f"Track {i} starts in {_named(at_first[k])}." for i, k in enumerate(starts)]
    at_last = at_first if is_circle else _spectrum_at(family, last, witness["last"])
    family.meter.charge_fractions(len(followed) * len(at_last))
    ends = [_only_one_met(claim["ends"], disc, at_last) for disc in followed]
    claimed = [place.integer() for place in claim["ends"].items()]
    claim["ends"].require(claimed == ends, f"must be {ends}")
    for i, (j, k) in enumerate(zip(starts, ends, strict=True)):
        sentences.append(f"Track {i} goes from {_named(at_first[j])} to {_named(at_last[k])}.")
    if is_circle and set(starts) == set(ends):
        images = list(map(starts.index, ends))
        sentences.append(f"The path is a loop. Track i ends where track p[i] starts, for p = {images}.")
    return sentences


def _spectrum_at(family: FamilyContext, t: Fraction, proof: Node) -> list[VerifiedDisc]:
    member = family.member(family.domain.point(t), proof)
    proof.keys("claim", "witness")["claim"]["type"].choice("spectrum")
    spectrum.verify(member, proof["claim"], proof["witness"])
    return member.require_spectrum(proof).discs


def _only_one_met(place: Node, disc: Disc, cover: Sequence[Disc]) -> int:
    """The cover holds every eigenvalue, so this disc of it holds the one in `disc`."""
    met = [k for k, other in enumerate(cover) if disc.meets(other)]
    place.require(len(met) == 1, "does not join a track to one disc (F8)")
    return met[0]


def _named(disc: Disc) -> str:
    centre = f"{shown(disc.re, 10)} {'-' if disc.im < 0 else '+'} {shown(abs(disc.im), 10)}i"
    return f"the disc with centre about {centre} and radius about {shown(disc.radius)}"
