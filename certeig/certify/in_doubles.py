"""A matrix as a sum of doubles, and the residuals of columns that are sums of doubles too."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arith.bounds import times_power_of_two, up
from ..arith.dyadic import Dyadic, scale_floats
from ..arith.limbs import real_view
from ..arith.matrix import Expansion
from . import doubles
from .columns import Columns, Doubles
from .doubles import Residual, Slices
from .operator import Operator
from .panels import Panel

_HIGH_GRID = -80  # Keeps `high` short where an entry is tiny.


@dataclass(frozen=True)
class InDoubles:
    """Each member is 2^scale·(high + low + D + E), with |D| ≤ radii and ‖E‖_F ≤ rounding + spread.

    The parts of `high` are below 1.
    """

    high: np.ndarray
    low: np.ndarray | None
    radii: np.ndarray | None
    scale: int
    rounding: float
    spread: float = 0.0

    @classmethod
    def of_matrix(cls, expansion: Expansion) -> InDoubles:
        """K8. What the scaling loses to underflow is far below the floor of the norms."""
        arrays = [real_view(M) for M in (expansion.high, expansion.radius) if M is not None]
        scale = math.frexp(max(max(M.max(), -M.min()) for M in arrays))[1]
        high, low, radii = (None if M is None else scale_floats(M, -scale) for M in expansion)
        assert high is not None
        return cls(high, low, radii, scale, 0.0 if low is None else 2.0**-100 * doubles.length(high))

    @classmethod
    def of_pencil(cls, operator: Operator) -> InDoubles:
        """K4 bounds the error of `low`."""
        scale = operator.scale + 2
        high = doubles.on_grid(operator.C.to_floats(-scale), _HIGH_GRID)
        low = (operator.C - Dyadic.exactly(high, scale)).to_floats(-scale).astype(high.dtype)
        rounding, spread = (
            float(up(times_power_of_two(np.array([size]), -scale))[0]) + doubles.FLOOR
            for size in (operator.rounding, operator.spread)
        )
        return cls(high, low, None, scale, rounding + 2.0**-46 * doubles.length(low), spread)

    def norm(self) -> np.ndarray:
        """ν."""
        parts = sum(doubles.length(M) for M in (self.high, self.low, self.radii) if M is not None)
        return times_power_of_two(up(np.array([parts + self.rounding + self.spread])), self.scale)

    def measure(
        self, slices: Slices, before: Residual, columns: Columns[Doubles], coupling: np.ndarray, bits: int
    ) -> Panel | None:
        """None if a bound is not finite, or if a column is so short that the floor of its norm counts.

        `before` is the residual of the first terms of X and of the values. Λ is in units of 2^scale.
        """
        r, estimate = slices.corrected(before, columns.X, columns.values, columns.wide, coupling)
        X, y = columns.X.to_floats(), doubles.row_bounds(columns.Y)
        x, n, scale = up(doubles.norms(X)), len(X), self.scale
        from_radii = self.spread * x + (0 if self.radii is None else doubles.from_radii(self.radii, X))
        if not (np.isfinite(r + x + y).all() and (x > 0.5).all()):
            return None
        error = np.log2((estimate + self.rounding / n) * y.max() * min(1, 3 / math.sqrt(n))) + scale
        exact = Dyadic.exactly(coupling, scale) if len(coupling) else columns.coupling
        scaled = replace(columns, values=replace(columns.values, exponent=scale), coupling=exact, error=error)
        r, from_radii = (times_power_of_two(up(size), scale) for size in (r + self.rounding * x, from_radii))
        return Panel.of(scaled, x, y, r, from_radii, unit=scale - bits, is_real=np.isrealobj(self.high))
