"""The regions of a `statement` claim, and which side of one an enclosure is on (Lemma T1)."""

from dataclasses import dataclass
from decimal import Context, Decimal, Inexact
from fractions import Fraction

from .geometry import Disc
from .node import Node
from .rounding import length

_MOST_DECIMAL_BITS = 10_000


@dataclass(frozen=True)
class Piece(Disc):
    """A closed disc that accounts for `count` eigenvalues. If `real`, it is only the disc's real diameter."""

    count: int
    real: bool


def exactly(x: Fraction) -> str:
    """x as a decimal or a fraction, without rounding. Very long numbers are in hexadecimal."""
    bits = length(x)
    if max(x.numerator.bit_length(), x.denominator.bit_length()) > _MOST_DECIMAL_BITS:
        return f"{x.numerator:#x}/{x.denominator:#x}"
    context = Context(prec=bits, Emin=-bits, Emax=bits, traps=[Inexact])
    numerator, denominator = Decimal(x.numerator), Decimal(x.denominator)
    try:
        value = context.normalize(context.divide(numerator, denominator))
    except Inexact:
        return f"{numerator}/{denominator}"
    return f"{value:f}" if -7 < value.adjusted() < 21 else f"{value:e}"


def read_range(node: Node) -> tuple[Fraction, Fraction]:
    return node.keys("low", "high")["low"].number(), node["high"].number()


class Region:
    """`closed` says whether the boundary belongs to it. `text` gives its parameters exactly."""

    text: str

    def __init__(self, node: Node) -> None:
        self.closed = node["closed"].boolean()
        self.less = "<=" if self.closed else "<"

    def within(self, x: Fraction, limit: Fraction) -> bool:
        return x <= limit if self.closed else x < limit

    def contains(self, piece: Piece) -> bool:
        raise NotImplementedError

    def misses(self, piece: Piece) -> bool:
        raise NotImplementedError


class DiscRegion(Region):
    def __init__(self, node: Node) -> None:
        super().__init__(node.keys("shape", "re", "im", "radius", "closed"))
        self.re, self.im, self.radius = node["re"].number(), node["im"].number(), node["radius"].nonnegative()
        centre = exactly(self.re) + (f" + ({exactly(self.im)})i" if self.im else "")
        distance = f"|z - ({centre})|" if self.re or self.im else "|z|"
        self.text = f"the disc {distance} {self.less} {exactly(self.radius)}"

    def _square(self, re: Fraction, im: Fraction) -> Fraction:
        return (re - self.re) ** 2 + (im - self.im) ** 2

    def contains(self, piece: Piece) -> bool:
        if piece.real:
            ends = piece.re - piece.radius, piece.re + piece.radius
            return all(self.within(self._square(end, piece.im), self.radius**2) for end in ends)
        room = self.radius - piece.radius
        return room >= 0 and self.within(self._square(piece.re, piece.im), room**2)

    def misses(self, piece: Piece) -> bool:
        if piece.real:
            nearest = max(piece.re - piece.radius, min(self.re, piece.re + piece.radius))
            return not self.within(self._square(nearest, piece.im), self.radius**2)
        return not self.within(self._square(piece.re, piece.im), (self.radius + piece.radius) ** 2)


class HalfPlane(Region):
    def __init__(self, node: Node) -> None:
        super().__init__(node.keys("shape", "side", "at", "closed"))
        side, self.at = node["side"].choice("left", "right", "lower", "upper"), node["at"].number()
        self.on_real_part, self.sign = side in ("left", "right"), 1 if side in ("left", "lower") else -1
        relation = self.less if self.sign > 0 else self.less.replace("<", ">")
        self.text = f"the half-plane {'Re' if self.on_real_part else 'Im'} z {relation} {exactly(self.at)}"

    def _extent(self, piece: Piece) -> tuple[Fraction, Fraction]:
        """The least and the greatest of sign·(the coordinate) on the piece."""
        middle = self.sign * (piece.re if self.on_real_part else piece.im)
        half = piece.radius if self.on_real_part or not piece.real else 0
        return middle - half, middle + half

    def contains(self, piece: Piece) -> bool:
        return self.within(self._extent(piece)[1], self.sign * self.at)

    def misses(self, piece: Piece) -> bool:
        return not self.within(self._extent(piece)[0], self.sign * self.at)


class Interval(Region):
    def __init__(self, node: Node) -> None:
        super().__init__(node.keys("shape", "closed", optional=["low", "high"]))
        self.low, self.high = (node[key].number() if key in node else None for key in ("low", "high"))
        left = "" if self.low is None else f"{exactly(self.low)} {self.less} "
        right = "" if self.high is None else f" {self.less} {exactly(self.high)}"
        self.text = f"the real interval {left}z{right}" if left or right else "the real axis"

    def _between(self, for_low: Fraction, for_high: Fraction) -> bool:
        above_low = self.low is None or self.within(self.low, for_low)
        return above_low and (self.high is None or self.within(for_high, self.high))

    def contains(self, piece: Piece) -> bool:
        return piece.real and self._between(piece.re - piece.radius, piece.re + piece.radius)

    def misses(self, piece: Piece) -> bool:
        off_axis = abs(piece.im) > piece.radius
        return off_axis or not self._between(piece.re + piece.radius, piece.re - piece.radius)


_SHAPES = {"disc": DiscRegion, "half_plane": HalfPlane, "interval": Interval}


def read_region(node: Node) -> Region:
    return _SHAPES[node["shape"].choice(*_SHAPES)](node)
