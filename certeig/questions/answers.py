"""What can be asked of a spectrum, and how far a list of enclosures answers it (Theorem T2)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from ..arith import balls
from ..arith.balls import ZERO
from ..arith.decimals import floor_log10
from ..arith.exact_text import real_text
from ..certify.regions import Circle, Inclusion, Interval, Region
from ..errors import NotCertified

POSITIVE = Interval(ZERO, None, closed=False)
_SIGNS = POSITIVE, Interval(None, ZERO, closed=False), Interval(ZERO, ZERO, closed=True)


class Inertia(NamedTuple):
    """How many eigenvalues have each sign."""

    positive: int
    negative: int
    zero: int


class Range(NamedTuple):
    low: Fraction
    high: Fraction

    def __str__(self) -> str:
        return f"[{real_text(self.low)}, {real_text(self.high)}]"


@dataclass(frozen=True)
class Answer:
    """A `statement` claim, in exact terms and in words. The value is None while it is undecided."""

    name: str
    value: Any
    words: str = ""
    region: Region | None = None
    blockers: Sequence[Inclusion] = field(default=(), repr=False)
    """The enclosures that must shrink before the answer is decided, or has its digits."""
    counts: dict[str, Any] = field(default_factory=dict, repr=False)
    """The witnesses that count eigenvalues in a region, where the answer does not rest on the discs."""


def count(region: Region, discs: list[Inclusion], digits: int) -> Answer:
    sides = [region.holds(disc) for disc in discs]
    if blockers := [disc for disc, side in zip(discs, sides, strict=True) if side is None]:
        return Answer("count", None, f"it may or may not lie in {region}", region, blockers)
    return count_answer(region, sum(disc.count for disc, side in zip(discs, sides, strict=True) if side))


def count_answer(region: Region, inside: int) -> Answer:
    subject = "1 eigenvalue lies" if inside == 1 else f"{inside} eigenvalues lie"
    return Answer("count", inside, f"exactly {subject} in {region}, counting multiplicity", region)


def all_in(region: Region, discs: list[Inclusion], digits: int) -> Answer:
    """One eigenvalue outside refutes the statement, whatever becomes of the others."""
    if any(region.holds(disc) is False for disc in discs):
        return all_in_answer(region, False)
    if (counted := count(region, discs, digits)).value is None:
        return counted
    return all_in_answer(region, True)


def all_in_answer(region: Region, holds: bool) -> Answer:
    words = "every eigenvalue lies in" if holds else "an eigenvalue lies outside"
    return Answer("all_in", holds, f"{words} {region}", region)


def inertia(discs: list[Inclusion], digits: int) -> Answer:
    counts = [count(region, discs, digits) for region in _SIGNS]
    if counts[2].value is None:
        return Answer("inertia", None, "its sign is unknown", None, counts[2].blockers)
    return inertia_answer(*(counted.value for counted in counts))


def inertia_answer(*counts: int) -> Answer:
    value = Inertia(*counts)
    return Answer(
        "inertia", value, "the eigenvalues number {} positive, {} negative and {} zero".format(*value)
    )


def ordered(discs: list[Inclusion], digits: int) -> Answer:
    ranges = [Range(disc.low, disc.high) for disc in discs]
    rounded = [outward(bounds, digits) for bounds in ranges]
    value = [bounds for bounds, disc in zip(rounded, discs, strict=True) for _ in range(disc.count)]
    lines = "".join(f"\n  λ{k} in {bounds}" for k, bounds in enumerate(value, 1))
    wide = [disc for disc, bounds in zip(discs, rounded, strict=True) if not _has_digits(bounds, digits)]
    return Answer("ordered", value, f"the eigenvalues are real, and in increasing order{lines}", None, wide)


def spectral_abscissa(discs: list[Inclusion], digits: int) -> Answer:
    return _largest("spectral_abscissa", discs, [Range(disc.low, disc.high) for disc in discs], digits)


def spectral_radius(discs: list[Inclusion], digits: int) -> Answer:
    origin = Inclusion(ZERO, ZERO, ZERO, 0, real=True, single=True)
    return _largest("spectral_radius", discs, [_distance(origin, disc, digits) for disc in discs], digits)


def _largest(name: str, discs: list[Inclusion], ranges: list[Range], digits: int) -> Answer:
    value = outward(Range(*map(max, zip(*ranges, strict=True))), digits)
    rivals = [disc for disc, bounds in zip(discs, ranges, strict=True) if bounds.high >= value.low]
    return replace(range_answer(name, value), blockers=() if _has_digits(value, digits) else rivals)


def range_answer(name: str, value: Range) -> Answer:
    return Answer(name, value, f"the {name.replace('_', ' ')} lies in {value}")


def gap_near(near: tuple[Fraction, Fraction], discs: list[Inclusion], digits: int) -> Answer:
    """The statement names the chosen eigenvalue by a disc around it, so the choice needs no proof."""
    own = min(discs, key=lambda disc: disc.square_distance(*near))
    others = [disc for disc in discs if disc is not own]
    clear = min((_distance(own, other, digits).low for other in others), default=None)
    if not own.single or clear == 0:
        words = "it is not told apart from another; give a radius to take them together"
        return Answer("gap", None, words, None, [own])
    if clear is None:
        raise _no_gap()
    step = Fraction(10) ** floor_log10(clear / 8)
    re, im, radius = (round(x / step) * step for x in (own.re, own.im, own.radius + clear / 2))
    return gap_around(Circle(re, im, radius, closed=True), discs, digits)


def gap_around(region: Region, discs: list[Inclusion], digits: int) -> Answer:
    if (counted := count(region, discs, digits)).value is None:
        return counted
    inside, outside = ([disc for disc in discs if region.holds(disc) is side] for side in (True, False))
    ranges = {pair: _distance(*pair, digits) for pair in product(inside, outside)}
    if not ranges:
        raise _no_gap()
    value = outward(Range(*map(min, zip(*ranges.values(), strict=True))), digits)
    subject = "one eigenvalue" if counted.value == 1 else f"{counted.value} eigenvalues"
    words = f"the distance from the {subject} in {region} to the nearest other lies in {value}"
    rivals = {disc: None for pair, bounds in ranges.items() if bounds.low <= value.high for disc in pair}
    return Answer("gap", value, words, region, () if _has_digits(value, digits) else list(rivals))


def _no_gap() -> NotCertified:
    return NotCertified(
        "undecided",
        "all eigenvalues are on one side of the gap",
        "A gap needs some eigenvalues to be chosen, and others to be left.",
    )


def _distance(one: Inclusion, other: Inclusion, digits: int) -> Range:
    """Bounds the distance between any point of one disc and any point of the other."""
    with balls.precision(4 * digits + 64):
        between = balls.to_arb(one.square_distance(other.re, other.im)).sqrt()
    spread = one.radius + other.radius
    return Range(max(ZERO, balls.lower(between) - spread), balls.upper(between) + spread)


def outward(bounds: Range, digits: int) -> Range:
    """Short decimals around the range: it grows by a fiftieth of its width or a few digits past the last."""
    low, high = bounds
    if low == high:
        return bounds
    size = min(abs(low), abs(high)) if low * high > 0 else ZERO
    step = Fraction(10) ** floor_log10(max((high - low) / 100, size / 10 ** (digits + 2)))
    return Range(math.floor(low / step) * step, math.ceil(high / step) * step)


def _has_digits(bounds: Range, digits: int) -> bool:
    return (bounds.high - bounds.low) * 10**digits <= min(abs(bounds.low), abs(bounds.high))
