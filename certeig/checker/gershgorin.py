"""A bound on each entry of a ball after a similarity (Lemma B5), and the discs that it isolates (B6)."""

from fractions import Fraction
from math import isqrt

from .context import Context
from .dyadic import Dyadic
from .forms import entries, rounded_ball
from .geometry import Disc
from .matrix import InputMatrix
from .node import Node
from .regions import Piece
from .rounding import BITS, ceil_on_grid, floor_on_grid, magnitude, scaled, shown, up

_SLACK = 5
"""Rounding two centres, their distance and a radius moves |d − c| − r by fewer steps of the grid."""


class Similarity:
    """X⁻¹AX, or X⁻¹B⁻¹AX, is diag(centres) + F with |F| ≤ G entry by entry, for every member."""

    def __init__(self, context: Context, node: Node, X: Dyadic) -> None:
        n, self.meter = context.n, node.meter
        W, self.centres = node["inverse"].dyadic(n, n), node["centres"].dyadic(n, 1)
        self._lengths, self._sizes, self._X = row_norms(X.transpose()), W.moduli_up(), X
        self._rows = row_norms(W)
        AX, from_A = self._image(context.A, node["grid"].exponent())
        BX, from_B = (X, None) if context.B is None else self._image(context.B, node["b_grid"].exponent())

        H = (W @ (AX - BX.times_columns(self.centres))).moduli_up() + from_A
        K = (W @ BX).plus_diagonal(-1).moduli_up()
        if from_B:
            H, K = H + from_B.times_columns(self.centres.moduli_up()), K + from_B
        self.G = entry_bounds(node["inverse"], H, K)
        self._sums = self.G.row_sums()

    def _image(self, matrix: InputMatrix, grid: int) -> tuple[Dyadic, Dyadic]:
        """CX for the rounded midpoint C, and a bound on |W(member − C)X|."""
        C, radii, epsilon = rounded_ball(matrix, grid)
        spread = self._rows.times(epsilon) @ self._lengths.transpose()
        if radii:
            spread += self._sizes @ (radii @ self._X.moduli_up())
        return C @ self._X, spread

    def discs(self) -> list[Piece]:
        """Gershgorin's. They may overlap, so only a union of them that is clear of the rest has its count."""
        return [Piece(*self.centres.entry(i, 0), r, 1, False) for i, r in enumerate(entries(self._sums))]

    def isolate(self, place: Node, disc: Disc, span: slice, shift: int) -> Fraction:
        """B6 with τ = 2^−shift: the disc holds these columns' eigenvalues. Returns a vector radius."""
        grid = self.G.exponent - shift  # The lengths give each integer of G over a hundred bits.
        centres = self.centres.on_grid(grid)
        bits = max(self.G.bits + shift, self.centres.bits, centres.bits, disc.bits + abs(grid))
        self.meter.charge_division(4 * self.G.height * bits, bits)
        x, y, radius = (floor_on_grid(part, grid) for part in (disc.re, disc.im, disc.radius))
        total, inside = 0, range(self.G.height)[span]
        rows = zip(
            centres.re, centres.imaginary_rows(), self.G.re, self._sums.re, self._lengths.re, strict=True
        )
        for k, ((re,), (im,), row, (whole,), (length,)) in enumerate(rows):
            beyond, own = isqrt((re - x) ** 2 + (im - y) ** 2) - radius, sum(row[span])
            load = (own << shift) + whole - own
            if k in inside:
                place.require(beyond + _SLACK + load <= 0, f"is too small for column {k} (B6)")
            else:
                gap = beyond - _SLACK
                place.require(load << shift < gap, f"is too near to column {k} (B6)")
                total += length * ((load << shift + BITS) // gap + 1)
        return up(scaled(total, self._lengths.exponent - shift - BITS))


def entry_bounds(place: Node, H: Dyadic, K: Dyadic) -> Dyadic:
    """The G of B5."""
    defects = K.row_sums()
    kappa = max(entries(defects))
    place.require(kappa < 1, f"is not an approximate inverse: κ is {shown(kappa)} (B5)")
    largest = Dyadic([list(map(max, zip(*H.re, strict=True)))], None, H.exponent, H.width, H.meter)
    return H + defects.times(up(1 / (1 - kappa))) @ largest


def similarity_keys(context: Context) -> list[str]:
    return ["inverse", "centres", "grid", *["b_grid"] * (context.B is not None)]


def row_norms(matrix: Dyadic) -> Dyadic:
    """A column of upper bounds."""
    norms = [matrix.rows(slice(k, k + 1)).frobenius_up() for k in range(matrix.height)]
    sizes = [magnitude(norm) for norm in norms]
    grid = min(sizes) - BITS
    matrix.meter.allocate(len(norms), max(sizes) - grid)
    return Dyadic([[ceil_on_grid(norm, grid)] for norm in norms], None, grid, 1, matrix.meter)
