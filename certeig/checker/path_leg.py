"""One leg of a `path` claim: a chain of steps along a segment, by T2 to T4."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

from .dyadic import Dyadic
from .geometry import Disc
from .limits import multiplication_cost
from .matrix import InputMatrix
from .node import Node
from .pair import bordered
from .rounding import ceil_on_grid, length, scaled

QUARTER = Fraction(1, 4)


@dataclass(frozen=True)
class Leg:
    """Disc j at t = 0 holds one eigenvalue. It stays simple up to t = `end`, where last disc j holds it."""

    first: list[Disc]
    last: list[Disc]
    end: Fraction
    steps: int


class _Segment:
    """Each member of 2^−scale·((1 − t)·first + t·last) is within `spread` of `C`, entry by entry."""

    def __init__(self, first: InputMatrix, last: InputMatrix, scale: int, grid: int) -> None:
        self.n = n = first.n
        self._ends = []
        for matrix in (first, last):
            matrix.meter.charge_fractions(1, length(matrix.norm))
            radii, units = matrix.radii(grid + scale), 1 + ceil_on_grid(matrix.norm, grid + scale)
            rounding = Dyadic([[units] * n] * n, None, grid + scale, n, first.meter)
            parts = matrix.rounded(grid + scale), radii + rounding if radii else rounding
            self._ends.append([replace(part, exponent=part.exponent - scale) for part in parts])

    def at(self, t: Fraction) -> list[Dyadic]:
        """C and the spread."""
        return [first.times(1 - t) + last.times(t) for first, last in zip(*self._ends, strict=True)]


class _Station:
    """A node, with the bounds at it that T2 uses."""

    def __init__(self, node: Node, segment: _Segment, all_pairs: bool) -> None:
        node.keys("t", "values", "vectors", "inverse")
        n = segment.n
        count, size = (n, n) if all_pairs else (1, n + 1)
        self.t = node["t"].dyadic_number()
        node["t"].require(0 <= self.t <= 1, "must be from 0 to 1")
        self.values, self.X = node["values"].dyadic(1, count), node["vectors"].dyadic(n, count)
        self.Y = node["inverse"].dyadic(size, size)
        self.C, self.spread = segment.at(self.t)
        if all_pairs:
            self.frame = self.X
        else:
            re, im = self.values.entry(0, 0)
            self.frame = bordered(self.C.plus_diagonal(-re, -im), self.X)
        self.U = self.Y.columns(slice(n))
        self.U_size, self.X_size = self.U.moduli_up(), self.X.moduli_up()
        self.residual = _residual(self.C, self.X, self.values).moduli_up()
        self.defect = (self.Y @ self.frame).plus_diagonal(-1).moduli_up()

    def discs(self, radii: Dyadic, scale: int) -> list[Disc]:
        unit, bits = (
            scaled(1, scale),
            abs(scale) + max(r.bits + abs(r.exponent) for r in (self.values, radii)),
        )
        radii.meter.charge_fractions(radii.width, bits)
        radii.meter.hold(radii.width * bits)
        triples = ((*self.values.entry(0, j), radii.entry(0, j)[0]) for j in range(radii.width))
        return [Disc(re * unit, im * unit, radius * unit) for re, im, radius in triples]


def verify_leg(leg: Node, first: InputMatrix, last: InputMatrix) -> Leg:
    leg.keys("rule", "scale", "grid", "nodes", "steps")
    all_pairs, scale = leg["rule"].choice("all", "one") == "all", leg["scale"].exponent()
    segment = _Segment(first, last, scale, leg["grid"].exponent())
    steps = leg["steps"].items()
    leg["steps"].require(bool(steps), "must not be empty")
    nodes = leg["nodes"].items(len(steps) + 1)
    start = here = _Station(nodes[0], segment, all_pairs)
    nodes[0]["t"].require(start.t == 0, "must be 0")
    radii = []
    for step, node in zip(steps, nodes[1:], strict=True):
        there = _Station(node, segment, all_pairs)
        node["t"].require(there.t > here.t, "must increase")
        radii.append(_verify_step(step, here, there, all_pairs))
        here = there  # Both steps at a node have its values as their centres, which joins them (T5).
    return Leg(start.discs(radii[0], scale), here.discs(radii[-1], scale), here.t, len(steps))


def _verify_step(step: Node, a: _Station, b: _Station, all_pairs: bool) -> Dyadic:
    """Each disc round the chord from a to b holds one eigenvalue. Returns the radii."""
    step.keys("radii", "weights")
    radii, p = _positive_row(step["radii"], a.values.width), _positive_row(step["weights"], a.Y.height)

    # T2: G bounds |I − Y·frame| and E bounds |UR| along the whole step.
    G = _larger(a.defect, b.defect) + ((b.Y - a.Y) @ (b.frame - a.frame)).moduli_up().times(QUARTER)
    bend = _residual(b.C - a.C, b.X - a.X, b.values - a.values)
    pU, spread = p @ _larger(a.U_size, b.U_size), _larger(a.spread, b.spread)
    pE = (
        pU @ _larger(a.residual, b.residual)
        + pU @ spread @ _larger(a.X_size, b.X_size)
        + p @ _larger((a.U @ bend).moduli_up(), (b.U @ bend).moduli_up()).times(QUARTER)
    )

    # The row pW, apart from pG.
    loads = [load / radius for load, radius in zip(_entries(pE), _entries(radii), strict=True)]
    if all_pairs:
        step["radii"].require(_stay_apart(a.values, b.values, radii), "the discs may meet on the way (T3)")
    else:
        loads = _entries(pU.times(_entries(radii)[0]) + pU @ spread) + loads
    fits = all(load < room for load, room in zip(loads, _entries(p - p @ G), strict=True))
    step.require(fits, f"is too long for its nodes, radii and weights ({'T3' if all_pairs else 'T4'})")
    return radii


def _stay_apart(before: Dyadic, after: Dyadic, radii: Dyadic) -> bool:
    """For each two discs, the three coefficients of the squared distance exceed the squared sum of radii."""
    grid = min(row.exponent for row in (before, after, radii))
    rows = [row.on_grid(grid) for row in (before, after, radii)]
    bits = max(row.bits for row in rows)
    radii.meter.charge(4 * radii.width**2 * multiplication_cost(bits, bits))
    x0, y0, x1, y1, r, _ = (part[0] for row in rows for part in (row.re, row.imaginary_rows()))
    for i, j in combinations(range(radii.width), 2):
        a, b, c, d = x0[i] - x0[j], y0[i] - y0[j], x1[i] - x1[j], y1[i] - y1[j]
        if min(a * a + b * b, a * c + b * d, c * c + d * d) <= (r[i] + r[j]) ** 2:
            return False
    return True


def _residual(C: Dyadic, X: Dyadic, values: Dyadic) -> Dyadic:
    """CX − X·diag(values)."""
    return C @ X - X.times_columns(values.transpose())


def _larger(a: Dyadic, b: Dyadic) -> Dyadic:
    """The entrywise maximum of two real matrices."""
    grid = min(a.exponent, b.exponent)
    a, b = a.on_grid(grid), b.on_grid(grid)
    return replace(a, re=[list(map(max, x, y)) for x, y in zip(a.re, b.re, strict=True)])


def _positive_row(node: Node, width: int) -> Dyadic:
    row = node.dyadic(1, width)
    node.require(row.im is None and min(row.re[0]) > 0, "must be real and positive")
    return row


def _entries(row: Dyadic) -> list[Fraction]:
    """The entries of a real row. The charge covers a few operations on each fraction."""
    size = row.bits + abs(row.exponent)
    row.meter.charge_fractions(row.width, size)
    row.meter.reserve(row.width * size)
    return [scaled(x, row.exponent) for x in row.re[0]]
