"""Chosen eigenvalues of a Hermitian pencil, and counts: from probes to cuts, and from cuts to groups."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction

import numpy as np

from ..arith.balls import ZERO, precision
from ..arith.bounds import BOUND_BITS
from ..arith.matrix import Matrix
from ..certify.regions import Interval
from ..checker.sparse.bounds import Order
from ..errors import NotCertified
from ..limits import Run
from .groups import Group, prove_groups
from .pencil import Cut, Pencil, Probe
from .search import FRACTIONS, SLICE, Search, no_cut

MOST_VECTORS = 200
"""A larger cluster is a crowd: it is enclosed by two cuts, and gets no vectors."""

_SYMBOL_BITS = 256  # Beyond those asked for.
_NEAR_ZERO = -FRACTIONS[0] * 2.0**-28  # Below the spectrum of a semidefinite matrix, by more than rounding.
_STEP_RATIO = 2.0**-6


def wanted_bits(digits: int) -> int:
    return math.ceil(digits * math.log2(10)) + 3


def enclosed(matrix: Matrix, digits: int) -> Matrix:
    return matrix.tightened(wanted_bits(digits) + _SYMBOL_BITS)


@contextmanager
def working(run: Run, digits: int) -> Iterator[None]:
    run.limits.require("max_digits", digits, "the number of digits")
    with precision(BOUND_BITS), run.in_charge(), np.errstate(all="ignore"):
        yield


def undecided(where: str) -> NotCertified:
    return NotCertified(
        "undecided",
        f"an eigenvalue is too near {where} for its side to be proved",
        "Move the point a little, or ask for more digits.",
    )


class Prover:
    """It gathers cuts and groups, in scaled units. Its arguments are in the input's units."""

    def __init__(self, A: Matrix, B: Matrix | None, digits: int, run: Run) -> None:
        self.pencil = Pencil(enclosed(A, digits), B and enclosed(B, digits), run)
        self.n, self.bits, self.search = A.n, wanted_bits(digits), Search(self.pencil)
        self.order, self.marks = Order(A.n), [ZERO]
        self.cuts: dict[float, Cut] = {}
        self.runs: list[list[Group]] = []
        """Each is one claim: consecutive groups, or a crowd."""

    @property
    def groups(self) -> list[Group]:
        return sorted((group for run in self.runs for group in run), key=lambda group: group.first)

    def _cut(self, probe: Probe) -> Cut:
        if probe.at not in self.cuts:
            if (cut := self.pencil.cut(probe.at)) is None:
                raise no_cut()
            self.cuts[probe.at] = cut
            self.order.add_cut(cut.below, cut.at, cut.radius)
        return self.cuts[probe.at]

    def _bytes_for(self, count: int) -> int:
        """A dozen arrays of doubles, and a few stacks of limbs."""
        return self.n * count * self.pencil.dtype.itemsize * (20 + self.bits // 5)

    def enclose(self, wanted: range) -> list[Group]:
        """The groups that hold the eigenvalues with these indices."""
        start, stop = max(wanted.start, 0), min(wanted.stop, self.n)
        for group in [*self.groups, Group(self.n, 0, ZERO, ZERO)]:
            if start < min(group.first, stop):
                self._enclose_new(range(start, min(group.first, stop)))
            start = max(start, group.first + group.count)
        return [g for g in self.groups if max(g.first, wanted.start) < min(g.first + g.count, wanted.stop)]

    def _enclose_new(self, wanted: range) -> None:
        search, slack, limits = self.search, min(len(wanted), SLICE) // 2 + 4, self.pencil.run.limits
        # Earlier runs end at clear probes, and `boundary` takes the nearest that there is.
        low, high = search.boundary(wanted.start, -1, slack), search.boundary(wanted.stop, 1, slack)
        slices = list(search.slices(low, high, wanted))
        sizes = [high.count - low.count for low, high in slices]
        kept = sum(size for size in sizes if size <= MOST_VECTORS)
        limits.require("max_memory", self._bytes_for(kept) // 4, "the memory for the eigenvectors in bytes")
        for (low, high), size in zip(slices, sizes, strict=True):
            if size <= SLICE:
                limits.require("max_memory", self._bytes_for(size), "the working memory in bytes")
            is_crowd = size > MOST_VECTORS or self._bytes_for(size) > limits.max_memory
            self._prove_slice(low, high, is_crowd)

    def _prove_slice(self, low: Probe, high: Probe, is_crowd: bool) -> None:
        if any(low.count < g.first + g.count and g.first < high.count for g in self.groups):
            raise no_cut()
        if not is_crowd:
            low, high = (self.search.clearest(probe, self.cuts) for probe in (low, high))
        for probe in (high, low):
            if (is_crowd or 0 < probe.count < self.n) and self._cut(probe).below != probe.count:
                raise no_cut()
        if is_crowd:
            floor, ceiling = self.order.floor(low.count), self.order.ceiling(high.count - 1)
            assert floor is not None and ceiling is not None
            self.runs.append(
                [Group(low.count, high.count - low.count, (floor + ceiling) / 2, (ceiling - floor) / 2)]
            )
            return
        pairs = self.search.pairs(low, high)
        self.runs.append(prove_groups(self.pencil, self.order, (low, high), pairs, self.bits, self.marks))
        for group in self.runs[-1]:
            self.order.add_range(group.first, group.count, group.low, group.high)

    def extreme(self, count: int, side: int) -> list[Group]:
        """The smallest (side −1) or the largest (side 1)."""
        shift = self.search.probes[::side][-1]
        if side * shift.at > -_NEAR_ZERO and (side * self.pencil.stiffness.diagonal().real <= 0).all():
            closer = self.search.probe(-side * _NEAR_ZERO)
            shift = closer if closer and closer.count == shift.count else shift
        self.search.seed(shift, count)
        return self.enclose(range(count) if side < 0 else range(self.n - count, self.n))

    def _as_double(self, point: Fraction) -> float:
        """A scaled point, moved to the edge of the spectrum if it is far outside."""
        return float(min(max(point, Fraction(self.search.probes[0].at)), Fraction(self.search.probes[-1].at)))

    def probe_near(self, point: Fraction) -> Probe:
        return self.search.near(self._as_double(point / self.pencil.unit))

    def nearest(self, count: int, point: Fraction) -> tuple[list[Group], Interval]:
        """With an interval round the point that holds them and no other. Ties are all included."""
        shift, z = self.probe_near(point), point / self.pencil.unit
        ends = self.search.seed(shift, count)
        attempts = [range(shift.count - width, shift.count + width) for width in (count, 2 * count + 8)]
        if len(ends) == 2 and count <= ends[1].count - ends[0].count <= 2 * count + 8:
            attempts.insert(0, range(ends[0].count, ends[1].count))
        for wanted in attempts:
            self.enclose(wanted)
            chosen: list[Group] = []
            reach = ZERO
            for group in sorted(self.groups, key=lambda group: abs(group.centre - z) - group.radius):
                if sum(g.count for g in chosen) >= count and abs(group.centre - z) - group.radius > reach:
                    break
                chosen.append(group)
                reach = max(reach, abs(group.centre - z) + group.radius)
            total = sum(group.count for group in chosen)
            if total >= count and self.order.inside(z - reach, z + reach, True) == (total, total):
                reach *= self.pencil.unit
                return sorted(chosen, key=lambda g: g.first), Interval(point - reach, point + reach, True)
        raise undecided("the same distance from the point as another")

    def between(self, interval: Interval) -> list[Group]:
        ends = [None if end is None else end / self.pencil.unit for end in (interval.low, interval.high)]
        self.marks += [end for end in ends if end is not None]
        first = 0 if interval.low is None else self._count_below(interval.low, False)
        stop = self.n if interval.high is None else self._count_below(interval.high, True)
        groups = self.enclose(range(first, stop))
        if sum(group.count for group in groups) != stop - first:
            raise undecided("an end of the interval")
        return groups

    def _count_below(self, point: Fraction, inclusive: bool) -> int:
        for _ in self.narrowing(point):
            least, most = self.order.below(point / self.pencil.unit, inclusive)
            if least == most:
                return least
        raise undecided("an end of the interval")

    def narrowing(self, point: Fraction) -> Iterator[None]:
        """Learn more and more of the count at a point. The caller stops as soon as it knows enough."""
        yield
        z = point / self.pencil.unit
        self.marks += [z] * (z not in self.marks)
        sides = self._flanks(self._as_double(z))
        # If none or all of the eigenvalues are below, one cut is enough.
        for probe in sorted(
            sides, key=lambda probe: probe.count if probe is sides[1] else self.n - probe.count
        ):
            self._cut(probe)
            yield
        if 0 < sides[1].count - sides[0].count <= MOST_VECTORS:
            self.enclose(range(sides[0].count, sides[1].count))
            yield

    def _flanks(self, at: float) -> Sequence[Probe]:
        """Probes on both sides of a point, whose cuts stay clear of it, with as few between as can be."""
        outer = self.search.probes[0], self.search.probes[-1]
        if at in (outer[0].at, outer[1].at):
            end = outer[at == outer[1].at]
            return end._replace(at=end.at - end.room / 2), end._replace(at=end.at + end.room / 2)
        here = self.search.probe(at)
        step = FRACTIONS[0] * (here.room if here and here.is_clear else 2.0**-8)
        best: Sequence[Probe] = outer
        while step > 2.0**-50:
            sides = [
                p for side in (-1, 1) if (p := self.search.probe(at + side * step)) and 1.5 * p.error < step
            ]
            if len(sides) == 2:
                best = sides
                if sides[0].count == sides[1].count:
                    break
            step *= _STEP_RATIO
        return best
