"""The formulas of proofs/sparse.md that take only a few numbers. The solver calls them too."""

from fractions import Fraction
from typing import NamedTuple

from ..rounding import hypot_up, sqrt_down, sqrt_up, up

End = Fraction | None
"""None stands for an infinite end."""


class Sizes(NamedTuple):
    """Bounds that hold for each Hermitian member of the scaled pencil (DAD, DBD)."""

    beta: Fraction
    """At most the least eigenvalue of DBD."""
    rho_a: Fraction
    """At least the distance of DAD from its rounded midpoint, in the 2-norm."""
    rho_b: Fraction
    frobenius_a: Fraction
    norm_b: Fraction
    largest_scale: Fraction
    scale_ratio: Fraction

    def cut_radius(self, at: Fraction, error: Fraction) -> Fraction:
        """Theorem L1, for a factor that misses the rounded A − at·B by `error`."""
        return up((error + self.rho_a + abs(at) * self.rho_b) / self.beta)

    def group(
        self, centre: Fraction, values: list[Fraction], residual: Fraction, gram: Fraction
    ) -> tuple[Fraction, Fraction] | None:
        """The r and η of Theorem L3, or None if the vectors are not proved independent."""
        square = up((1 + gram) / (self.beta - self.rho_b))
        if (g := up(gram + self.rho_b * square)) >= 1:
            return None
        eta = up(residual + (self.rho_a + max(map(abs, values)) * self.rho_b) * sqrt_up(square))
        spread = max(abs(value - centre) for value in values)
        return up((eta / sqrt_down(self.beta) + spread * sqrt_up(1 + g)) / sqrt_down(1 - g)), eta

    def vector_radius(self, eta: Fraction, gap: End) -> Fraction:
        """Theorem L4."""
        return Fraction(0) if gap is None else up(self.largest_scale * eta / (self.beta * gap))

    def condition(self, gap: End) -> tuple[Fraction, Fraction]:
        """The S and ν of Theorem L5."""
        skew = self.scale_ratio * sqrt_up(self.norm_b / self.beta)
        nu = up(self.scale_ratio * self.frobenius_a / self.beta)
        return Fraction(0) if gap is None else up(skew / gap), nu


def smale_excess(S: Fraction, nu: Fraction, radius: Fraction, tilt: Fraction) -> Fraction:
    """Corollary S5 applies if this is at most 1."""
    return max(2 * tilt, 5 * S * hypot_up(radius, Fraction(21, 20) * nu * tilt))


def newton_step(residual: Fraction, S: Fraction, nu: Fraction) -> Fraction:
    """The β of Theorem N2."""
    turn = up(nu * residual * S)
    return hypot_up(residual + turn, turn)


class Order:
    """What is known of the eigenvalues λ_0 ≤ … ≤ λ_(n−1) (Lemma L2)."""

    def __init__(self, n: int) -> None:
        self.n = n
        self.ceilings: list[tuple[int, Fraction]] = []
        """(q, x): the lowest q eigenvalues are at most x."""
        self.floors: list[tuple[int, Fraction]] = []
        """(q, x): all but the lowest q are at least x."""

    def add_cut(self, count: int, at: Fraction, radius: Fraction) -> None:
        self.ceilings.append((count, at + radius))
        self.floors.append((count, at - radius))

    def add_range(self, first: int, count: int, low: Fraction, high: Fraction) -> None:
        self.ceilings.append((first + count, high))
        self.floors.append((first, low))

    def ceiling(self, index: int) -> End:
        return min((x for count, x in self.ceilings if index < count), default=None)

    def floor(self, index: int) -> End:
        return max((x for count, x in self.floors if index >= count), default=None)

    def gap(self, first: int, count: int, low: Fraction, high: Fraction) -> End:
        """How far the eigenvalues before `first` are below `low`, and those after the count above `high`.

        It is not positive if that is unproved, and None if there are no other eigenvalues.
        """
        gaps = []
        if first > 0:
            below = self.ceiling(first - 1)
            gaps.append(Fraction(0) if below is None else low - below)
        if first + count < self.n:
            above = self.floor(first + count)
            gaps.append(Fraction(0) if above is None else above - high)
        return min(gaps, default=None)

    def below(self, point: Fraction, inclusive: bool) -> tuple[int, int]:
        """The least and the most eigenvalues that are below the point, or if `inclusive` not above it."""
        least = (count for count, x in self.ceilings if x < point or (inclusive and x == point))
        most = (count for count, x in self.floors if x > point or (not inclusive and x == point))
        return max(least, default=0), min(most, default=self.n)

    def inside(self, low: End, high: End, closed: bool) -> tuple[int, int]:
        """The least and the most eigenvalues in an interval."""
        before = (0, 0) if low is None else self.below(low, not closed)
        through = (self.n, self.n) if high is None else self.below(high, closed)
        return max(0, through[0] - before[1]), max(0, through[1] - before[0])
