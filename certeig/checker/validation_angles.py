"""Two-sided bounds on distances and angles to the true eigenpairs (Lemmas V1 and V4)."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from .context import Spectrum
from .dyadic import Dyadic
from .geometry import Disc
from .node import Node
from .rounding import down, hypot_down, shown, sqrt_down, sqrt_up, up

ZERO, ONE = Fraction(0), Fraction(1)

Value = tuple[Fraction, Fraction]


class Interval(NamedTuple):
    """Bounds on a number that is not negative."""

    low: Fraction
    high: Fraction

    def widened(self, error: Fraction) -> "Interval":
        return Interval(max(ZERO, self.low - error), self.high + error)

    def over(self, divisor: "Interval") -> "Interval":
        """The divisor's lower bound must be positive."""
        return Interval(down(self.low / divisor.high), up(self.high / divisor.low))


def read_interval(node: Node) -> Interval:
    return Interval(*(end.nonnegative() for end in node.items(2)))


def require_within(node: Node, proved: Interval, lemma: str) -> Interval:
    """The interval at `node`, which must contain the one that the lemma gives."""
    claimed = read_interval(node)
    if not claimed.low <= proved.low <= proved.high <= claimed.high:
        node.reject(f"does not contain what {lemma} gives: {shown(proved.low, 9)} to {shown(proved.high, 9)}")
    return claimed


def length(matrix: Dyadic) -> Interval:
    return Interval(matrix.frobenius_down(), matrix.frobenius_up())


def holds(disc: Disc, value: Value) -> bool:
    return disc.meets(Disc(*value, ZERO))


def gap(spectrum: Spectrum, j: int, value: Value) -> Interval:
    """The distance to any eigenvalue of disc j, which lies both in that disc and in the disc of S3."""
    discs = spectrum.discs[j], spectrum.blocks[j].eigenvalue_disc()
    low = max(hypot_down(disc.re - value[0], disc.im - value[1]) - disc.radius for disc in discs)
    return Interval(max(ZERO, low), min(disc.farthest_from(*value) for disc in discs))


def sine_to_line(spectrum: Spectrum, j: int, w: Dyadic) -> Interval:
    """The sine of the angle from w to the eigenvector of a disc of count 1."""
    x = spectrum.X.columns(spectrum.blocks[j].span)
    row = x.adjoint()
    re, im = (row @ w).entry(0, 0)
    square = 1 - (re**2 + im**2) / ((row @ x).entry(0, 0)[0] * (w.adjoint() @ w).entry(0, 0)[0])
    tilt = up(spectrum.discs[j].vector_radius / x.frobenius_down())
    return Interval(sqrt_down(square), sqrt_up(square)).widened(tilt)


def sine_to_subspace(spectrum: Spectrum, discs: list[int], w: Dyadic, coefficients: Node) -> Interval:
    """The sine of the angle from w to the invariant subspace of distinct discs."""
    blocks = [spectrum.X.columns(spectrum.blocks[j].span) for j in discs]
    c, rest, start = coefficients.dyadic(sum(block.width for block in blocks), 1), w, 0
    for block in blocks:
        rest -= block @ c.rows(slice(start, start + block.width))
        start += block.width
    inside = sqrt_up(sum(((block.adjoint() @ rest).frobenius_up() ** 2 for block in blocks), ZERO))
    u = inverse_norm(spectrum)
    return length(rest).widened(u * inside).over(length(w)).widened(up(u * drift(spectrum, discs)))


def inverse_norm(spectrum: Spectrum) -> Fraction:
    """S1: an upper bound on ‖X⁻¹‖."""
    return up(spectrum.Y.frobenius_up() / (1 - spectrum.g))


def drift(spectrum: Spectrum, discs: Iterable[int]) -> Fraction:
    """Bounds the Frobenius distance from these discs' columns to bases of their subspaces."""
    chosen = [spectrum.discs[j] for j in discs]
    return sqrt_up(sum((disc.count * up(disc.vector_radius) ** 2 for disc in chosen), ZERO))


def arcsine(sine: Interval) -> Interval:
    """Halve the angle until it is tiny; it then lies between its sine and its tangent."""
    low, high, factor = down(min(sine.low, ONE)), up(min(sine.high, ONE)), 1
    while high > Fraction(1, 2**20):
        low = down(low / sqrt_up(2 + 2 * sqrt_up(1 - low**2)))
        high = up(high / sqrt_down(2 + 2 * sqrt_down(1 - high**2)))
        factor *= 2
    return Interval(factor * low, up(factor * high / sqrt_down(1 - high**2)))
