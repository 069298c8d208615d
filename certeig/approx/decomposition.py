"""An approximate block diagonalisation C ≈ X Λ Y, and changes of its blocks."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arith.dyadic import ALL, Dyadic
from ..certify.blocks import Basis, labels_of, starts_of
from .inverse import NoConvergence, improve_inverse, rough_inverse, witness_inverse
from .products import product

_SHIFT = 2.0**-24  # One round of orthonormalisation removes this much ill-conditioning.


@dataclass(frozen=True)
class Decomposition:
    """Λ is diag(values) + coupling, and the coupling lies inside consecutive blocks of the given sizes."""

    X: Dyadic
    Y: Dyadic
    values: Dyadic
    coupling: Dyadic
    sizes: np.ndarray
    residual: float
    """An estimate of log₂ of the largest entry of CX − XΛ."""
    origins: np.ndarray
    """For each column, the column of the start that it came from."""
    inverse_bits: float = 0
    """An estimate of −log₂ of the size of I − YX."""

    @classmethod
    def of(cls, X: Dyadic, Y: Dyadic, blocks: Dyadic, sizes: np.ndarray, residual: float) -> Decomposition:
        n = X.shape[0]
        coupling = blocks.masked(~np.eye(n, dtype=bool))
        return cls(X, Y, blocks.diagonal(), coupling, sizes, residual, np.arange(n))

    @cached_property
    def labels(self) -> np.ndarray:
        return labels_of(self.sizes)

    @cached_property
    def wide(self) -> np.ndarray:
        """Marks the columns of the blocks that have several."""
        return self.sizes[self.labels] > 1

    @cached_property
    def gaps(self) -> Dyadic:
        """The differences between diagonal entries of Λ: that of the column less that of the row."""
        return self.values - self.values.T

    @cached_property
    def inside(self) -> np.ndarray:
        """Marks the entries of the diagonal blocks."""
        return self.labels[:, None] == self.labels

    @cached_property
    def spans(self) -> list[slice]:
        return [
            slice(start, start + size) for start, size in zip(starts_of(self.sizes), self.sizes, strict=True)
        ]

    @cached_property
    def log_gaps(self) -> np.ndarray:
        return self.gaps.log2_entries()

    @cached_property
    def log_nearest(self) -> np.ndarray:
        """For each block, log₂ of the distance to the nearest diagonal entry outside it."""
        return np.minimum.reduceat(
            np.where(self.inside, np.inf, self.log_gaps).min(axis=0), starts_of(self.sizes)
        )

    @cached_property
    def log_rows(self) -> np.ndarray:
        """For each block, log₂ of the norm of its rows of Y, the condition of its mean eigenvalue."""
        squares = np.logaddexp2.reduce(2 * self.Y.log2_entries(), axis=1)
        return np.logaddexp2.reduceat(squares, starts_of(self.sizes)) / 2

    def loss(self, scale: int) -> int:
        """About the bits by which the vectors are less accurate than the residual."""
        closest = min(float(self.log_nearest.min()), scale)
        if closest == -math.inf:
            raise NoConvergence
        return max(0, self.Y.ceiling()) + math.ceil(scale - closest)

    def centres(self, unit: int) -> Dyadic:
        """The mean of each block's diagonal."""
        if len(self.sizes) == len(self.labels):
            return self.values
        sums = self.values.column_sums(starts_of(self.sizes))
        bits = max(0, sums.ceiling() - unit) + 2
        shares = Dyadic.from_integers([(1 << bits) // int(k) for k in self.sizes], None, sums.shape, -bits)
        return sums.times(shares, unit)

    def log_centre_gaps(self, unit: int) -> np.ndarray:
        """log₂ of the distances between centres, with +∞ on the diagonal."""
        centres = self.centres(unit)
        gaps = (centres - centres.T).log2_entries() if self.wide.any() else self.log_gaps.copy()
        np.fill_diagonal(gaps, np.inf)
        return gaps

    def offsets(self, centres: Dyadic) -> Dyadic:
        """Λ less each block's centre. A block of width 1 takes the centre for its entry."""
        if not self.wide.any():
            return self.coupling
        return self.coupling + (self.values - centres[ALL, self.labels]).masked(self.wide).as_diagonal()

    def basis(self, unit: int, real: np.ndarray) -> Basis:
        """What the proof takes, with the centres under the mask `real` put on the real axis."""
        centres = self.centres(unit).real_where(real)
        return Basis(
            self.X, witness_inverse(self.X, self.Y, self.inverse_bits), centres, self.offsets(centres)
        )

    def projected(self, C: Dyadic, bits: int) -> Decomposition:
        """Recompute Λ after a change of basis inside the blocks."""
        guard = max(0, self.Y.ceiling()) + len(self.labels).bit_length()
        unit = C.ceiling() - bits - guard
        Y = improve_inverse(self.X, self.Y, bits + guard)
        blocks = product(Y, product(C, self.X, unit - guard), unit).masked(self.inside)
        projected = Decomposition.of(self.X, Y, blocks, self.sizes, self.residual)
        return replace(projected, origins=self.origins, inverse_bits=bits)

    def merged(self, groups: np.ndarray, C: Dyadic, bits: int) -> Decomposition:
        """Join the blocks that have one number in `groups`, on orthonormal bases."""
        order = np.argsort(groups[self.labels], kind="stable")
        joined = replace(self, sizes=np.bincount(groups[self.labels]), origins=self.origins[order])
        return replace(joined, X=self.X[ALL, order])._orthonormalised(np.bincount(groups) > 1, C, bits)

    def tidied(self, C: Dyadic, bits: int) -> Decomposition:
        """Restore unit columns and well conditioned bases, which long Newton steps can spoil."""
        X = self.X.to_floats()
        spoilt = np.bincount(self.labels, ~(np.abs(np.linalg.norm(X, axis=0) - 1) < 0.04)) > 0
        for block in np.flatnonzero(~spoilt & (self.sizes > 1)):
            spoilt[block] = np.linalg.svd(X[:, self.spans[block]], compute_uv=False)[-1] < 2.0**-14
        return self._orthonormalised(spoilt, C, bits) if spoilt.any() else self

    def _orthonormalised(self, blocks: np.ndarray, C: Dyadic, bits: int) -> Decomposition:
        pieces = [
            (ALL, span, _orthonormal(self.X[ALL, span], bits) if chosen else self.X[ALL, span])
            for span, chosen in zip(self.spans, blocks, strict=True)
        ]
        return replace(self, X=Dyadic.assemble(self.X.shape, pieces)).inverted(C, bits)

    def inverted(self, C: Dyadic, bits: int) -> Decomposition:
        """Find Y and Λ from X alone."""
        return replace(self, Y=rough_inverse(self.X, bits)).projected(C, bits)


def _orthonormal(V: Dyadic, bits: int) -> Dyadic:
    """The same nested column spaces, by shifted QR in doubles applied exactly, again and again."""
    k = V.shape[1]
    V = V.shifted(-V.ceiling())
    for _ in range(bits // 16 + 4):
        doubles = V.to_floats()
        if np.abs(doubles.conj().T @ doubles - np.eye(k)).max() < 2.0**-30:
            return V
        triangle = np.linalg.qr(np.vstack([doubles, _SHIFT * np.eye(k)]), mode="r")
        V = V.matmul(Dyadic.from_floats(np.linalg.inv(triangle), -60), -bits - 40)
    raise NoConvergence
