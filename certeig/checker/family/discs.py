"""Gershgorin's discs, with centres that move linearly over a piece (Theorem F2 and Lemma F3)."""

from fractions import Fraction
from functools import cached_property
from itertools import combinations
from operator import matmul
from typing import NamedTuple

from ..dyadic import Dyadic
from ..forms import entries
from ..gershgorin import entry_bounds, row_norms
from ..limits import multiplication_cost
from ..node import Node
from ..regions import DiscRegion, Interval, Piece, Region
from .taylor import Expansion, Polynomial, difference, moduli_up, product

Number = Fraction | int


class Moving(NamedTuple):
    """The closed disc whose centre is points[0] + Σ s_j·points[j], for every s with |s_j| ≤ 1."""

    points: list[tuple[Number, Number]]
    radius: Number

    def corners(self) -> list[Piece]:
        """The disc at each corner of the piece. For one parameter, the lower end comes first."""
        centres = self.points[:1]
        for u, v in self.points[1:]:
            centres = [(x + s * u, y + s * v) for x, y in centres for s in (-1, 1)]
        return [Piece(Fraction(x), Fraction(y), Fraction(self.radius), 1, False) for x, y in centres]

    def minus(self, other: "Moving") -> "Moving":
        """Holds the difference of any two points, at each s."""
        pairs = zip(self.points, other.points, strict=True)
        return Moving([(a - c, b - d) for (a, b), (c, d) in pairs], self.radius + other.radius)

    def is_beyond(self, distance: Number, re: Number = 0, im: Number = 0) -> bool:
        """F3: whether it stays farther from a point than this distance, which is not negative."""
        (x, y), *slopes = self.points
        x, y = x - re, y - im
        square = x * x + y * y
        along = square - sum(max(z, -z) for z in (x * u + y * v for u, v in slopes))
        return max(along, 0) ** 2 > (distance + self.radius) ** 2 * square

    def is_within(self, distance: Number) -> bool:
        """Whether it stays so near to 0."""
        room = distance - self.radius
        return room >= 0 and all(corner.re**2 + corner.im**2 <= room**2 for corner in self.corners())

    def side(self, region: Region) -> bool | None:
        """True if it stays inside, False if outside. For an interval, only its real points count."""
        corners = self.corners()
        if isinstance(region, Interval):
            low, high = min(c.re for c in corners) - self.radius, max(c.re for c in corners) + self.radius
            if {low, high} & {region.low, region.high}:  # So that no eigenvalue is at an end.
                return None
            corners = [Piece((low + high) / 2, Fraction(0), (high - low) / 2, 1, True)]
        if all(map(region.contains, corners)):
            return True
        if isinstance(region, DiscRegion):
            return False if self.is_beyond(region.radius, region.re, region.im) else None
        return False if all(map(region.misses, corners)) else None


class Discs:
    """They hold all the eigenvalues on a piece, and B is invertible there."""

    def __init__(self, node: Node, A: Expansion, B: Expansion, n: int, axes: int) -> None:
        node.keys("vectors", "inverse", "centres")
        monomials = [tuple(int(j == k) for j in range(axes)) for k in range(-1, axes)]

        def affine(key: str, width: int) -> Polynomial:
            places = node[key].items(len(monomials))
            return {powers: place.dyadic(n, width) for powers, place in zip(monomials, places, strict=True)}

        X, W, centres = affine("vectors", n), affine("inverse", n), affine("centres", 1)
        BX, one = product(B.polynomial, X, matmul), {monomials[0]: Dyadic.identity(n, node.meter)}
        residual = difference(product(A.polynomial, X, matmul), product(BX, centres, Dyadic.times_columns))
        from_A, from_B = (_from_ball(ball, W, X) for ball in (A, B))
        H = moduli_up(product(W, residual, matmul)) + from_A + from_B.times_columns(moduli_up(centres))
        K = moduli_up(difference(product(W, BX, matmul), one)) + from_B
        radii = entry_bounds(node["inverse"], H, K).row_sums()

        self._meter, self._unit = node.meter, min(column.exponent for column in (radii, *centres.values()))
        *self._columns, self._radii = (column.on_grid(self._unit) for column in (*centres.values(), radii))
        self._bits = max(column.bits for column in (*self._columns, self._radii))
        node.meter.charge_fractions(8 * n << axes)
        node.meter.charge_fractions(8 * n << axes, 4 * (self._bits + abs(self._unit)))
        self.discs = [
            Moving([column.entry(i, 0) for column in self._columns], r) for i, r in enumerate(entries(radii))
        ]

    @cached_property
    def groups(self) -> list[list[int]]:
        """The discs of a group stay clear of all others, so it holds as many eigenvalues as it has discs."""
        n, parts = len(self.discs), [(column.re, column.imaginary_rows()) for column in self._columns]
        self._meter.charge(8 * n * n * (multiplication_cost(2 * self._bits, 2 * self._bits) + 200))
        whole = [Moving([(re[i][0], im[i][0]) for re, im in parts], self._radii.re[i][0]) for i in range(n)]
        labels = list(range(n))
        for i, j in combinations(range(n), 2):
            if labels[i] != labels[j] and not whole[i].minus(whole[j]).is_beyond(0):
                old, new = labels[j], labels[i]
                labels = [new if label == old else label for label in labels]
        return [[i for i in range(n) if labels[i] == label] for label in set(labels)]

    def charge_pairs(self, count: int) -> None:
        self._meter.charge_fractions(32 * count)
        self._meter.charge_fractions(32 * count, 4 * (self._bits + abs(self._unit)))


def _from_ball(ball: Expansion, W: Polynomial, X: Polynomial) -> Dyadic:
    """Bounds |W(D + E)X| over the piece."""
    left, right = moduli_up(W), moduli_up(X)
    spread = row_norms(left).times(ball.epsilon) @ row_norms(right.transpose()).transpose()
    return spread + left @ (ball.radii @ right) if ball.radii else spread
