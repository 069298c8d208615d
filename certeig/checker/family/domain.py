"""The parameters of a family, and the scalar polynomial that multiplies each coefficient on a piece (F1)."""

from fractions import Fraction
from typing import NamedTuple

from ..limits import CALL
from ..node import Node
from ..regions import exactly, read_range
from ..rounding import length

Powers = tuple[int, ...]
_Complex = tuple[Fraction, Fraction]
Scalar = dict[Powers, _Complex]
"""A complex polynomial in the piece's own coordinates s, each of which runs from −1 to 1."""
Ranges = tuple[tuple[Fraction, Fraction], ...]

MOST_PARAMETERS, MOST_POWER = 3, 10_000
_ZERO, _ONE = Fraction(0), Fraction(1)


class Box(NamedTuple):
    """A piece of the domain. A circle and a polygon have several charts: chart k runs from k to k + 1."""

    chart: int
    ranges: Ranges

    def halves(self, axis: int) -> list["Box"]:
        low, high = self.ranges[axis]
        ends = (low, (low + high) / 2), ((low + high) / 2, high)
        return [Box(self.chart, (*self.ranges[:axis], half, *self.ranges[axis + 1 :])) for half in ends]

    def lies_in(self, ranges: Ranges) -> bool:
        return all(a <= low and high <= b for (low, high), (a, b) in zip(self.ranges, ranges, strict=True))


class Domain:
    def __init__(self, node: Node) -> None:
        self.shape, self.meter = node["shape"].choice("box", "circle", "polygon"), node.meter
        node.keys("shape", *{"box": ["ranges"], "circle": [], "polygon": ["segments"]}[self.shape])
        self.charts = 1
        if self.shape == "box":
            self.ranges = read_ranges(node["ranges"])
            node["ranges"].require(1 <= len(self.ranges) <= MOST_PARAMETERS, "must have 1 to 3 ranges")
        else:
            self.charts = 4 if self.shape == "circle" else node["segments"].integer(1, MOST_POWER)
            self.ranges = ((_ZERO, Fraction(self.charts)),)

    def read_powers(self, node: Node) -> Powers:
        most = self.charts if self.shape == "polygon" else MOST_POWER
        least = -most if self.shape == "circle" else 0
        return tuple(place.integer(least, most) for place in node.items(len(self.ranges)))

    def roots(self) -> list[Box]:
        """They cover the domain, in order."""
        if self.shape == "box":
            return [Box(0, self.ranges)]
        self.meter.charge(CALL * self.charts)
        return [Box(k, ((Fraction(k), Fraction(k + 1)),)) for k in range(self.charts)]

    def point(self, *parameter: Fraction) -> Box:
        """The end of a chart gives the same matrix as the start of the next, even past the last chart."""
        chart = 0 if self.shape == "box" else int(parameter[0])
        return Box(chart, tuple((t, t) for t in parameter))

    def read_point(self, node: Node) -> Box:
        point = self.point(*(place.number() for place in node.items(len(self.ranges))))
        node.require(point.lies_in(self.ranges), "is outside the domain")
        return point

    def weight(self, box: Box, powers: Powers, degree: int) -> Scalar:
        """For a circle it includes the factor (1 + u²)^degree, which A and B share."""
        origin = (0,) * len(box.ranges)
        weight: Scalar = {origin: (_ONE, _ZERO)}
        for axis, constant, slope, count in self._factors(box, powers, degree):
            step = tuple(int(k == axis) for k in range(len(origin)))
            for _ in range(count):
                weight = self._product(weight, {origin: constant, step: slope})
        return weight

    def _factors(self, box: Box, powers: Powers, degree: int) -> list[tuple[int, _Complex, _Complex, int]]:
        """Each is an axis, the constant and the slope of a linear factor, and how often it occurs."""
        lines = [((low + high) / 2 - box.chart, (high - low) / 2) for low, high in box.ranges]
        if self.shape == "box":
            return [(j, (t, _ZERO), (h, _ZERO), powers[j]) for j, (t, h) in enumerate(lines)]
        ((t, h),), (k,) = lines, powers
        if self.shape == "polygon":
            t, h = {0: (1 - t, -h), 1: (t, h)}.get(k - box.chart, (_ZERO, _ZERO))
            return [(0, (t, _ZERO), (h, _ZERO), 1)]
        turn = 0, (_ZERO, _ONE), (_ZERO, _ZERO), box.chart * k % 4
        return [turn, (0, (_ONE, t), (_ZERO, h), degree + k), (0, (_ONE, -t), (_ZERO, -h), degree - k)]

    def _product(self, one: Scalar, other: Scalar) -> Scalar:
        bits = sum(max(length(x) + length(y) for x, y in factor.values()) for factor in (one, other))
        self.meter.charge_fractions(4 * len(one), bits)
        self.meter.reserve(len(one) * (bits + 1000))
        result: Scalar = {}
        for first, (a, b) in one.items():
            for second, (c, d) in other.items():
                powers = tuple(i + j for i, j in zip(first, second, strict=True))
                if c or d or not any(second):
                    re, im = result.get(powers, (_ZERO, _ZERO))
                    result[powers] = re + a * c - b * d, im + a * d + b * c
        return result

    def text(self, ranges: Ranges) -> str:
        """Some of the parameters, in words."""
        names = ["t"] if len(ranges) == 1 else ["t1", "t2", "t3"]
        return ", ".join(
            f"{name} = {exactly(low)}" if low == high else f"{exactly(low)} <= {name} <= {exactly(high)}"
            for name, (low, high) in zip(names, ranges, strict=False)
        )


def read_ranges(node: Node, count: int | None = None) -> Ranges:
    ranges = tuple(map(read_range, node.items(count)))
    node.require(all(low <= high for low, high in ranges), "has a range whose ends are out of order")
    return ranges
