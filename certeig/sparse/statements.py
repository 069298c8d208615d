"""Counts in an interval, the inertia and definiteness, from cuts."""

from __future__ import annotations

from ..arith.balls import ZERO
from ..certify.regions import Interval
from .hermitian import Prover, undecided


def count_bounds(prover: Prover, interval: Interval, only_whether_all: bool = False) -> tuple[int, int]:
    """The least and the most eigenvalues in the interval: equal, or enough to say whether all are in it."""
    ends = [None if end is None else end / prover.pencil.unit for end in (interval.low, interval.high)]
    points = dict.fromkeys(end for end in (interval.low, interval.high) if end is not None)

    def bounds() -> tuple[int, int] | None:
        least, most = prover.order.inside(ends[0], ends[1], interval.closed)
        return (least, most) if least == most or (only_whether_all and most < prover.n) else None

    for point in points:
        for _ in prover.narrowing(point):
            sides = (prover.order.below(point / prover.pencil.unit, side) for side in (False, True))
            if bounds() or all(least == most for least, most in sides):
                break
    if found := bounds():
        return found
    raise undecided("0" if list(points) == [ZERO] else "an end of the interval")


def inertia(prover: Prover) -> list[int]:
    """The numbers of positive, negative and zero eigenvalues."""
    signs = Interval(ZERO, None, False), Interval(None, ZERO, False), Interval(ZERO, ZERO, True)
    return [count_bounds(prover, interval)[0] for interval in signs]
