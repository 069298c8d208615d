"""Regions of the plane, and the exact test of which side an enclosure is on (Lemma T1)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from ..arith.balls import ZERO
from ..arith.exact_text import complex_text, real_text

SIDES = ("left", "right", "lower", "upper")


@dataclass(frozen=True)
class Inclusion:
    """A closed disc, or if `real` its real diameter, that accounts for `count` eigenvalues."""

    re: Fraction
    im: Fraction
    radius: Fraction
    count: int
    real: bool
    single: bool
    """Whether its eigenvalues are proved equal."""

    @property
    def low(self) -> Fraction:
        return self.re - self.radius

    @property
    def high(self) -> Fraction:
        return self.re + self.radius

    def square_distance(self, re: Fraction, im: Fraction) -> Fraction:
        return (self.re - re) ** 2 + (self.im - im) ** 2


def _below(x: Fraction, y: Fraction, or_equal: bool) -> bool:
    return x <= y if or_equal else x < y


def _verdict(inside: bool, outside: bool) -> bool | None:
    return True if inside else False if outside else None


@dataclass(frozen=True)
class Circle:
    """The disc |z − (re + i·im)| ≤ radius, or < if it is not closed."""

    re: Fraction
    im: Fraction
    radius: Fraction
    closed: bool

    @property
    def marks(self) -> list[Fraction]:
        """Coordinates that an eigenvalue on the boundary is likely to have."""
        return [part + sign * self.radius for part in (self.re, self.im) for sign in (-1, 0, 1)]

    def holds(self, disc: Inclusion) -> bool | None:
        """True if it is wholly inside, False if wholly outside, and otherwise None."""
        if disc.real:
            along = abs(disc.re - self.re)
            far, near = (x**2 + self.im**2 for x in (along + disc.radius, max(ZERO, along - disc.radius)))
            limit = self.radius**2
            return _verdict(_below(far, limit, self.closed), not _below(near, limit, self.closed))
        square, room = disc.square_distance(self.re, self.im), self.radius - disc.radius
        return _verdict(
            room >= 0 and _below(square, room**2, self.closed),
            not _below(square, (self.radius + disc.radius) ** 2, self.closed),
        )

    def __str__(self) -> str:
        offset = f" − ({complex_text(self.re, self.im)})" if self.re or self.im else ""
        return f"the disc |z{offset}| {'≤' if self.closed else '<'} {real_text(self.radius)}"


@dataclass(frozen=True)
class HalfPlane:
    """The points on one side of the line Re z = at, or for "lower" and "upper" of Im z = at."""

    side: str
    at: Fraction
    closed: bool

    @property
    def marks(self) -> list[Fraction]:
        return [self.at]

    @property
    def on_real_part(self) -> bool:
        return self.side in ("left", "right")

    @property
    def sign(self) -> int:
        """The half-plane is sign·(that part of z) < sign·at."""
        return 1 if self.side in ("left", "lower") else -1

    def holds(self, disc: Inclusion) -> bool | None:
        if self.on_real_part:
            depth, spread = disc.re - self.at, disc.radius
        else:
            depth, spread = disc.im - self.at, ZERO if disc.real else disc.radius
        depth *= -self.sign
        return _verdict(_below(spread, depth, self.closed), not _below(-spread, depth, self.closed))

    def __str__(self) -> str:
        part = "Re" if self.on_real_part else "Im"
        relation = ("<≤" if self.sign > 0 else ">≥")[self.closed]
        return f"the half-plane {part} z {relation} {real_text(self.at)}"


@dataclass(frozen=True)
class Interval:
    """A part of the real axis. An end that is None is infinite."""

    low: Fraction | None
    high: Fraction | None
    closed: bool

    @property
    def marks(self) -> list[Fraction]:
        return [end for end in (self.low, self.high) if end is not None]

    def holds(self, disc: Inclusion) -> bool | None:
        ends = (("right", self.low), ("left", self.high))
        sides = [HalfPlane(side, end, self.closed).holds(disc) for side, end in ends if end is not None]
        return _verdict(disc.real and all(sides), False in sides or abs(disc.im) > disc.radius)

    def __str__(self) -> str:
        low = "(−∞" if self.low is None else "(["[self.closed] + real_text(self.low)
        high = "∞)" if self.high is None else real_text(self.high) + ")]"[self.closed]
        return f"the real interval {low}, {high}"


Region = Circle | HalfPlane | Interval
