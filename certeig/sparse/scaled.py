"""An input matrix, scaled by powers of two: as doubles, and as limbs for exact products (Lemma L0)."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arith import limbs
from ..arith.balls import ZERO, dyadic
from ..arith.dyadic import ALL, Dyadic, scale_floats
from ..arith.listing import Listing, Part
from ..arith.matrix import Matrix
from ..arith.rationals import Rationals
from ..limits import check_clock

FIRST_GRID = -120
"""The grid of a matrix whose largest entry is near 1, until more digits are needed."""
SLACK = 1 + Fraction(1, 2**12)
"""It covers the rounding in a sum of up to 2^32 sizes, and the checker's own."""
TINY = 2.0**-400
"""More than underflow can take from a norm or a row sum (K5)."""

_GRID_ALLOWANCE = 2**14  # The checker rounds differently. This covers that for groups of up to 10^6 vectors.
_ROW_PIECE, _LIMBS_BETWEEN_CARRIES = 200, 16  # Twice their product is within K2's 7,000 terms.


def sorted_listing(matrix: Matrix) -> Listing:
    listing = matrix.listing
    if (np.diff(listing.places) > 0).all():
        return listing
    order = np.argsort(listing.places)
    return Listing(listing.shape, listing.places[order], *(p and p.take(order) for p in listing.parts))


def binary_exponents(part: Rationals) -> np.ndarray:
    """About log₂ of each size; very low for a zero."""
    high, _, exponents = part.two_doubles()
    return np.where(high != 0, np.frexp(high)[1] + exponents, -(2**40))


def above(value: float | np.floating) -> Fraction:
    """A bound from a norm or a sum of sizes that was computed in doubles."""
    return Fraction(float(value) + TINY) * SLACK


class ScaledMatrix:
    """sign·2^−power·D·matrix·D, for D = diag(2^scales). By default the power brings the entries below 1."""

    def __init__(self, matrix: Matrix, scales: np.ndarray, sign: int = 1, power: int | None = None) -> None:
        self.matrix, self.n, self.sign = matrix, matrix.n, sign
        self.listing = sorted_listing(matrix)
        self._rows, self._columns = self.listing.indices()
        self._starts = np.searchsorted(self._rows, np.arange(self.n + 1))
        exponents = scales[self._rows] + scales[self._columns]
        dense = (self.n * sum(matrix.margin[2:]) + matrix.norm) * dyadic(1, 2 * int(scales.max()))
        if power is None:
            tops = [int((binary_exponents(part) + exponents).max()) for part in self.listing.parts if part]
            tops += [dense.numerator.bit_length() - dense.denominator.bit_length()] * bool(dense)
            power = max(tops, default=0)
            power += power % 2  # A factor is scaled by its root.
        self.power, self._exponents = power, exponents - power
        self._width = dense * dyadic(1, -power) + self._radius_norm()
        self.longest_line = int(self._line_sum(np.ones(len(self._rows))))
        self.grid = 0
        self.refine(FIRST_GRID)
        self.doubles = self._compressed(self._entries.to_floats()[0])
        """Within a relative 2^−46 of the rounded midpoint, entry by entry (K4)."""

    def _compressed(self, values: np.ndarray) -> sparse.csr_array:
        return sparse.csr_array((values, self._columns, self._starts), shape=(self.n, self.n))

    def _line_sum(self, sizes: np.ndarray) -> float:
        return max(np.bincount(axis, sizes, 1).max() for axis in (self._rows, self._columns))

    def _radius_norm(self) -> Fraction:
        """It is summed at its own scale, so that the allowance for underflow does not limit the digits."""
        if not (parts := [part for part in self.listing.parts[2:] if part]):
            return ZERO
        top = max(int((binary_exponents(part) + self._exponents).max()) for part in parts)
        radii = [part.two_doubles() for part in parts]
        sizes = [scale_floats(high, exponents + self._exponents - top) for high, _, exponents in radii]
        return above(self._line_sum(np.sum(sizes, axis=0))) * dyadic(1, top)

    def refine(self, grid: int) -> None:
        """Round the midpoint again, if this grid is finer."""
        if grid < self.grid:
            self.grid = grid // limbs.BITS * limbs.BITS
            self._entries = self._rounded(self.listing.re)
            if self.listing.im:
                imaginary = self._rounded(self.listing.im)
                self._entries += Dyadic(1j * imaginary.limbs, imaginary.low)

    def _rounded(self, part: Part) -> Dyadic:
        if part is None:
            return Dyadic.zeros(1, len(self._rows))
        if (doubles := part.as_doubles()) is not None:
            is_uniform = not np.ptp(self._exponents)
            exponents = int(self._exponents[0]) if is_uniform else self._exponents[None]
            row = Dyadic.from_floats(doubles[None], self.grid, exponents)
        else:
            row = part.rounded(self.grid - int(self._exponents.max())).scaled(self._exponents[None])
        return (row if self.sign > 0 else -row).rounded(self.grid)

    @property
    def rho(self) -> Fraction:
        """At least the 2-norm distance of each member from the rounded midpoint."""
        return self._width + dyadic(_GRID_ALLOWANCE * max(self.longest_line, 1), self.grid)

    @property
    def floor(self) -> Fraction:
        """The part of `rho` that no finer grid removes."""
        return self._width

    @cached_property
    def norm(self) -> Fraction:
        """At least the 2-norm of each member. It adds the parts' sizes, as the checker does."""
        return above(self._line_sum(part_sizes(self.doubles.data))) + self.rho

    @cached_property
    def frobenius(self) -> Fraction:
        """At least the Frobenius norm of each member."""
        return above(np.linalg.norm(self.doubles.data)) + above(self.n**0.5) * self.rho

    @cached_property
    def _pieces(self) -> tuple[np.ndarray, np.ndarray]:
        """Where the pieces of the rows start among the entries, and where each row's pieces start."""
        counts = np.maximum(-(-np.diff(self._starts) // _ROW_PIECE), 1)
        firsts = np.cumsum(counts) - counts
        offsets = _ROW_PIECE * (np.arange(counts.sum()) - firsts.repeat(counts))
        return np.append(self._starts[:-1].repeat(counts) + offsets, len(self._rows)), firsts

    def times(self, X: Dyadic) -> Dyadic:
        """The rounded midpoint times X, exactly (K2)."""
        (starts, firsts), entries = self._pieces, self._entries.limbs[:, 0]
        depth, height, width = len(X.limbs), len(starts) - 1, X.shape[1]
        side_by_side = np.ascontiguousarray(X.limbs.transpose(1, 0, 2)).reshape(self.n, -1)
        total = np.zeros(
            (len(entries) + depth + limbs.SPARE, height, width), np.result_type(entries, X.limbs)
        )
        for k, values in enumerate(entries):
            check_clock()
            product = sparse.csr_array((values, self._columns, starts), (height, self.n)) @ side_by_side
            total[k : k + depth] += product.reshape(height, depth, width).transpose(1, 0, 2)
            if (k + 1) % _LIMBS_BETWEEN_CARRIES == 0 or k + 1 == len(entries):
                limbs.carry_in_place(total)
        if height > self.n:
            total = limbs.carry(np.add.reduceat(total, firsts, axis=1))
        return Dyadic(total, self._entries.low + X.low)


def part_sizes(values: np.ndarray) -> np.ndarray:
    return np.abs(values.real) + np.abs(values.imag) if np.iscomplexobj(values) else np.abs(values)


class Residual:
    """AX − BX·diag(values) and BX for the rounded midpoints, found exactly and then kept as doubles."""

    _ENTRIES_AT_ONCE = 2**18

    def __init__(self, A: ScaledMatrix, B: ScaledMatrix | None, X: Dyadic, values: Dyadic) -> None:
        n, count = X.shape
        step, columns, images, exponents = max(1, self._ENTRIES_AT_ONCE // n), [], [], []
        for start in range(0, count, step):
            own = ALL, slice(start, start + step)
            image = X[own] if B is None else B.times(X[own])
            exact = A.times(X[own]) - image.times(values[own], A.grid - n.bit_length())
            exponent = A.grid if exact.is_zero() else exact.ceiling()
            exponents += [exponent] * exact.shape[1]
            columns.append(exact.to_floats(-exponent))
            images.append(image.to_floats())
        self.exponent = max(exponents)
        self.doubles = scale_floats(np.hstack(columns), np.array(exponents) - self.exponent)
        """The residual over 2^exponent."""
        self.image = np.hstack(images)
        self._rounding = dyadic(1, A.grid)  # Of the product with the values, in a column's length.

    def norm(self, columns: slice = ALL) -> Fraction:
        """At least the Frobenius norm of these columns."""
        block = self.doubles[:, columns]
        return above(np.linalg.norm(block)) * dyadic(1, self.exponent) + block.shape[1] * self._rounding
