"""How much precision and memory a job gets. Nothing here bears on soundness.

A size or an error is a base-2 logarithm, and `bits` count down from the largest entry of the matrix.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arith.limbs import BITS
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range, least_column_radius
from ..limits import Limits

BASIN_BITS = 14
"""We aim at μ·dist below 2^−14, so that μ at the returned pair is below our bound too."""

SHORT_ROUTE_BITS = 90
"""The most that one step in doubles can prove."""

FEEDBACK_BITS = 6
"""Added to what a proof says is missing, so that the next one is not short by a hair."""

UNKNOWN_VALUE = 40
"""An eigenvalue that is still lost in its error is taken to be this many bits below the matrix."""

_SHORT_ROUTE_BYTES = 200  # For each entry: the input, its slices, X, Y and the corrections, all complex.
_BYTES_PER_LIMB, _SPARE_LIMBS = 12 * 16, 4  # A step holds about a dozen complex matrices.
_NOISE_MARGIN = 14  # The midpoint of a ball is resolved this far below its radii.
_SEARCH_WORK = 5 * 10**10  # n³ times limbs²: what we spend unasked on telling close from equal.
_SEARCH_BITS = 2**16
_NEGLIGIBLE_WIDTH = 16  # Bits below the digits, at which a cluster's width no longer matters to them.
_CEILING_FACTOR, _CEILING_SPARE = 8, 64  # A Jordan block of 8 in a ball or a symbol can still get its digits.
_BITS_PER_ALLOWED_DIGIT, _LEAST_ALLOWED_BITS = 16, 4096  # `max_digits` bounds the working precision too.


@dataclass(frozen=True)
class Policy:
    matrices: list[Matrix]
    wanted_bits: int
    normwise: bool
    insist: bool
    limits: Limits

    @property
    def _n(self) -> int:
        return self.matrices[0].n

    @cached_property
    def scale(self) -> int:
        """The size of the largest entry of A."""
        return exponent_range(self.matrices[0])[1]

    @property
    def least_memory(self) -> int:
        """An estimate, in bytes, for a well conditioned matrix."""
        if self.wanted_bits <= SHORT_ROUTE_BITS and len(self.matrices) == 1:
            return _SHORT_ROUTE_BYTES * self._n**2
        return _BYTES_PER_LIMB // 2 * self._n**2 * (self.wanted_bits // BITS + _SPARE_LIMBS)

    def most_bits(self, entries: int) -> float:
        """The highest precision that the limits allow for work on this many entries of X."""
        limbs = self.limits.max_memory / (_BYTES_PER_LIMB // 2 * entries) - _SPARE_LIMBS
        return min(_BITS_PER_ALLOWED_DIGIT * self.limits.max_digits + _LEAST_ALLOWED_BITS, BITS * limbs)

    @cached_property
    def search_bits(self) -> float:
        """The highest precision that is tried only to separate a cluster: twice the bits of its width."""
        if self.insist:
            return self.most_bits(self._n**2)
        return min(_SEARCH_BITS, BITS * math.sqrt(_SEARCH_WORK / self._n**3))

    @cached_property
    def ceiling_bits(self) -> float:
        """The highest precision that is tried at all."""
        span = sum(high - low for low, high in map(exponent_range, self.matrices))
        natural: float = _CEILING_FACTOR * (self.wanted_bits + span + _CEILING_SPARE)
        if all(matrix.is_exact for matrix in self.matrices):
            # Each eigenvalue of a chain can add the span to the condition of the eigenvectors.
            natural = max(natural, self.search_bits, 2 * self._n * (span + _CEILING_SPARE))
        return min(natural, self.most_bits(self._n))

    @cached_property
    def noise(self) -> float:
        """A size far below what the radii let any vector's residual reach; −∞ if there is none."""
        A = self.matrices[0]
        if len(self.matrices) > 1 or A.is_exact or A.symbols:
            return -math.inf
        return least_column_radius(A) - _NOISE_MARGIN

    def narrowest(self, sizes: np.ndarray | float, scale: int) -> np.ndarray:
        """The width below which a block of eigenvalues of this size may stay a cluster."""
        if self.normwise and not self.insist:
            return np.full_like(sizes, scale - self.wanted_bits - 6, float)
        return np.minimum(
            np.asarray(sizes) - self.wanted_bits - _NEGLIGIBLE_WIDTH, scale - self.search_bits / 2
        )
