"""A family of matrices, its pieces, and each coefficient's weight on a piece (proofs/families.md, F1)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import product
from typing import Literal, NamedTuple

from ..arith.balls import ZERO
from ..arith.matrix import Entry, Matrix
from ..limits import check_clock

Powers = tuple[int, ...]
Terms = dict[Powers, Matrix]
Number = tuple[Fraction, Fraction]
Ranges = tuple[tuple[Fraction, Fraction], ...]
Shape = Literal["box", "circle", "polygon"]

_REMEMBERED = 64  # The terms of a family share their powers.
_ONE = Fraction(1)
_QUARTER_TURNS = (1, 0), (0, 1), (-1, 0), (0, -1)


class Box(NamedTuple):
    """A piece of the domain. A circle and a polygon have several charts: chart k runs from k to k + 1."""

    chart: int
    ranges: Ranges
    path: tuple[tuple[int, int], ...] = ()
    """For each halving that made it, the axis and the half."""

    def halves(self, axis: int) -> list[Box]:
        low, high = self.ranges[axis]
        ends = (low, (low + high) / 2), ((low + high) / 2, high)
        return [
            Box(self.chart, (*self.ranges[:axis], half, *self.ranges[axis + 1 :]), (*self.path, (axis, side)))
            for side, half in enumerate(ends)
        ]

    def depth(self, axis: int) -> int:
        return sum(own == axis for own, _ in self.path)

    def point(self, coordinates: tuple[Fraction, ...]) -> Box:
        return Box(self.chart, tuple((x, x) for x in coordinates))

    @property
    def centre(self) -> Box:
        return self.point(tuple((low + high) / 2 for low, high in self.ranges))

    @property
    def simplest(self) -> Box:
        """A point with short fractions. An eigenvalue that only touches a boundary often does so there."""

        def simplest(low: Fraction, high: Fraction) -> Fraction:
            guesses = (((low + high) / 2).limit_denominator(16**k) for k in range(32))
            return next((guess for guess in guesses if low <= guess <= high), low)

        return self.point(tuple(simplest(*ends) for ends in self.ranges))

    @property
    def corners(self) -> list[Box]:
        return list(map(self.point, product(*self.ranges)))


@dataclass(frozen=True, eq=False, repr=False)
class Family:
    """A matrix or a pencil that depends on parameters. `certeig.family` makes one."""

    shape: Shape
    ranges: Ranges
    A: Terms
    B: Terms | None = None
    names: tuple[str, ...] = ("t",)
    symbolic: bool = False
    """Whether some coefficients are enclosures of symbols."""

    def __repr__(self) -> str:
        members = "matrices" if self.B is None else "pencils"
        return f"<Family of {self.n}×{self.n} {members} on a {self.shape}>"

    @property
    def n(self) -> int:
        return next(iter(self.A.values())).n

    @property
    def named_terms(self) -> dict[str, Terms]:
        return {"A": self.A} if self.B is None else {"A": self.A, "B": self.B}

    @cached_property
    def matrices(self) -> list[Matrix]:
        return [matrix for terms in self.named_terms.values() for matrix in terms.values()]

    @property
    def is_exact(self) -> bool:
        return all(matrix.is_exact for matrix in self.matrices)

    @cached_property
    def is_hermitian(self) -> bool:
        """Whether the midpoints make a Hermitian matrix at every parameter."""
        return all(
            (mirror := terms.get((-powers[0],) if self.shape == "circle" else powers)) is not None
            and _adjoint(matrix.midpoint()) == mirror.midpoint().entries
            for terms in self.named_terms.values()
            for powers, matrix in terms.items()
        )

    @cached_property
    def _degree(self) -> int:
        return max(abs(powers[0]) for terms in self.named_terms.values() for powers in terms)

    def roots(self) -> list[Box]:
        if self.shape == "box":
            return [Box(0, self.ranges)]
        return [Box(k, ((Fraction(k), Fraction(k + 1)),)) for k in range(int(self.ranges[0][1]))]

    def weight(self, box: Box, powers: Powers) -> dict[Powers, Number]:
        """A polynomial in the piece's coordinates s ∈ [−1, 1]. On a circle it includes (1 + t²)^degree."""
        lines = [((low + high) / 2 - box.chart, (high - low) / 2) for low, high in box.ranges]
        if self.shape == "box":
            factors = [_binomials(t, h, k) for (t, h), k in zip(lines, powers, strict=True)]
            chosen = product(*map(enumerate, factors))
            return {
                tuple(j for j, _ in own): (math.prod((x for _, x in own), start=_ONE), ZERO) for own in chosen
            }
        ((t, h),), (k,) = lines, powers
        if self.shape == "polygon":
            t, h = {0: (1 - t, -h), 1: (t, h)}.get(k - box.chart, (ZERO, ZERO))
            return {(0,): (t, ZERO), (1,): (h, ZERO)}
        signs = [1] * (self._degree + k) + [-1] * (self._degree - k)
        return _circle_weight(_QUARTER_TURNS[box.chart * k % 4], signs, t, h)

    def member(self, point: Box) -> tuple[Matrix, Matrix | None]:
        """A and B at a point: exact, or balls that hold them for all the coefficients."""
        return self._sum(self.A, point), None if self.B is None else self._sum(self.B, point)

    def _sum(self, terms: Terms, point: Box) -> Matrix:
        origin, total, norm = (0,) * len(point.ranges), dict[tuple[int, int], Entry](), ZERO
        common = self.weight(point, origin)[origin][0] if self.shape == "circle" else 1
        for powers, matrix in terms.items():
            x, y = (part / common for part in self.weight(point, powers)[origin])
            norm += matrix.norm * (1 if self.shape == "circle" else abs(x))
            for at, (re, im, a, b) in matrix.box.entries.items() if x or y else ():
                check_clock()
                new = x * re - y * im, y * re + x * im, abs(x) * a + abs(y) * b, abs(y) * a + abs(x) * b
                total[at] = Entry(*(p + q for p, q in zip(total.get(at, Entry(ZERO)), new, strict=True)))
        return Matrix(self.n, total).with_norm(norm)


@lru_cache(_REMEMBERED)
def _binomials(t: Fraction, h: Fraction, power: int) -> list[Fraction]:
    """The coefficients of (t + hs)^power."""
    return [math.comb(power, j) * t ** (power - j) * h**j for j in range(power + 1)]


def _circle_weight(
    first: tuple[int, int], signs: list[int], t: Fraction, h: Fraction
) -> dict[Powers, Number]:
    """The product of `first` and each 1 ± i(t + hs). Integers over one denominator are much the quickest."""
    one = math.lcm(t.denominator, h.denominator)
    row, middle, slope = [first], int(t * one), int(h * one)
    for sign in signs:
        pairs = zip([*row, (0, 0)], [(0, 0), *row], strict=True)
        row = [
            (one * a - sign * (middle * b + slope * d), one * b + sign * (middle * a + slope * c))
            for (a, b), (c, d) in pairs
        ]
    common = one ** len(signs)
    return {(j,): (Fraction(re, common), Fraction(im, common)) for j, (re, im) in enumerate(row)}


def _adjoint(matrix: Matrix) -> dict[tuple[int, int], Entry]:
    return {(j, i): Entry(entry.re, -entry.im) for (i, j), entry in matrix.entries.items()}
