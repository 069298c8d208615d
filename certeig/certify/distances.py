"""Lower bounds on the distances between the centres of blocks (proofs/kernels.md, K9)."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..arith import bounds
from ..arith.dyadic import ALL, Dyadic
from ..limits import check_clock
from .columns import Doubles

_CHUNK = 2**16  # Distances that stay in the cache together.
_PLAIN_EXPONENT = 100  # Lengths within this exponent need no unit of their own.
_CANCELLATION = 2.0**-30  # Doubles nearer than this, relative to their size, leave too few bits.
_UNDERFLOW = 2.0**-400


class Distances:
    """Between the entries of a row, in units of 2^unit."""

    def __init__(self, centres: Dyadic | Doubles) -> None:
        self._centres = centres
        exponent = centres.exponent if isinstance(centres, Doubles) else centres.ceiling()
        self.unit = exponent if abs(exponent) > _PLAIN_EXPONENT else 0
        self._doubles = centres.to_floats(-self.unit)[0]
        self.count = len(self._doubles)

    @cached_property
    def _exact(self) -> Dyadic:
        return self._centres.exact()

    def chunks(self, blocks: np.ndarray | None = None) -> Iterator[np.ndarray]:
        blocks, step = np.arange(self.count) if blocks is None else blocks, max(1, _CHUNK // self.count)
        for at in range(0, len(blocks), step):
            check_clock()
            yield blocks[at : at + step]

    def below(self, blocks: np.ndarray) -> np.ndarray:
        """Lower bounds, in a row for each of these blocks. A block's distance from itself is given as 1."""
        sizes, exponents = self._from(blocks)
        sizes = bounds.down(sizes)
        return sizes if exponents is None else bounds.scaled(sizes, exponents)

    def logarithms(self, blocks: np.ndarray) -> np.ndarray:
        """Estimates of log₂ in absolute terms, with +∞ for a block's distance from itself."""
        sizes, exponents = self._from(blocks)
        sizes[np.arange(len(blocks)), blocks] = np.inf
        return bounds.log2(sizes) + (self.unit if exponents is None else exponents + self.unit)

    def _from(self, blocks: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
        """Each distance to a relative 2^−14, as a double and perhaps an exponent."""
        z, own = self._doubles, (np.arange(len(blocks)), blocks)
        with np.errstate(under="ignore"):
            sizes = np.abs(z.real[blocks, None] - z.real)
            if np.iscomplexobj(z):
                sizes = np.sqrt(sizes * sizes + np.square(z.imag[blocks, None] - z.imag))
            sizes[own] = np.inf
            unclear = sizes <= (_CANCELLATION * np.abs(z[blocks]) + _UNDERFLOW)[:, None]
        sizes[own] = 1
        if not unclear.any():
            return sizes, None
        rows, columns = np.nonzero(unclear)
        close, shifts = bounds.moduli(self._exact[ALL, blocks[rows]] - self._exact[ALL, columns])
        exponents = np.zeros(sizes.shape, int)
        sizes[unclear], exponents[unclear] = close[0], np.ravel(shifts) - self.unit
        return sizes, exponents
