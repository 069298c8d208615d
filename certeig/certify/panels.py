"""Columns with bounds on their residuals, and the rows of the inverse (Lemmas S1 and S12)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arith.bounds import bound, hypot, lengths, log2, power_of_two
from ..arith.dyadic import ALL, Dyadic
from . import doubles
from .columns import Columns, Doubles, twinned
from .operator import Operator

_DEFECT_MARGIN = 10  # S1 multiplies the defect by ‖Y‖, so it is measured this many bits below 1/‖Y‖.


@dataclass(frozen=True, eq=False)
class Panel(Columns[Dyadic | Doubles]):
    """Columns of one precision, with upper bounds on the norms of each."""

    x: np.ndarray
    """Of the column, within a relative 2^−10."""
    y: np.ndarray
    """Of its row of Y."""
    from_precision: np.ndarray
    """Of its residual at the midpoint of the matrix."""
    from_radii: np.ndarray
    """Of what the radii can add to that."""
    unit: int
    """Rounding the matrix to multiples of 2^unit adds little to the residuals."""

    @classmethod
    def of(cls, columns: Columns, *bounds: np.ndarray, unit: int, is_real: bool) -> Panel:
        labels, paired = columns.labels[columns.wide], columns.paired
        if not columns.coupling.masked(labels[:, None] != labels).is_zero():
            raise ValueError("the coupling leaves its blocks")
        if paired.any() and not (is_real and set(columns.labels[paired]).isdisjoint(columns.labels[~paired])):
            raise ValueError("only whole blocks of a real matrix have conjugates")
        x, y, from_precision, from_radii = bounds
        named = {name: getattr(columns, name) for name in Columns.__dataclass_fields__}
        return cls(**named, x=x, y=y, from_precision=from_precision, from_radii=from_radii, unit=unit)

    @cached_property
    def off_diagonal(self) -> np.ndarray:
        """For each wide column, bounds the 1-norms of its column and its row of Λ off the diagonal."""
        N = self.coupling.masked(~np.eye(self.coupling.shape[0], dtype=bool))
        return bound(np.maximum, lengths(N, order=1), lengths(N.T, order=1))


def residual(C: Dyadic, columns: Columns[Dyadic], unit: int, sure: bool = True) -> Dyadic:
    """CX − XΛ, to within 3·2^unit in each entry."""
    X, wide = columns.X, columns.wide
    R = C.matmul(X, unit, sure) - X.times(columns.values, unit)
    if columns.coupling.is_zero():
        return R
    return R - Dyadic.assemble(X.shape, [(ALL, wide, X[ALL, wide].matmul(columns.coupling, unit, sure))])


def measure(operator: Operator, columns: Columns[Dyadic], Y: Dyadic | Doubles, unit: int) -> Panel:
    """Bound the columns' residuals, from products to within 2^unit. Y replaces their rows."""
    n, x = operator.C.shape[0], lengths(columns.X)
    from_precision = bound(
        lambda computed, step, rounding, x: computed + 3 * n**0.5 * step + rounding * x,
        lengths(residual(operator.C, columns, unit)),
        power_of_two(unit),
        operator.rounding,
        x,
    )
    from_radii = bound(lambda a, b, x: a + b * x, operator.radii_times(columns.X), operator.spread, x)
    y = lengths(Y.T) if isinstance(Y, Dyadic) else doubles.row_bounds(Y)
    shown: Columns = replace(columns, Y=Y)  # type: ignore[arg-type]
    return Panel.of(shown, x, y, from_precision, from_radii, unit=unit, is_real=operator.C.imag.is_zero())


def inverse_defect(panels: list[Panel]) -> np.ndarray:
    """Bounds ‖I − YX‖_F, for panels that hold all the columns."""
    paired, rows = np.concatenate([panel.paired for panel in panels]), [panel.Y for panel in panels]
    X: Any
    if all(isinstance(Y, Doubles) for Y in rows):
        X = _side_by_side([panel.X.to_floats() for panel in panels])
        Y: Any = _side_by_side([Y.to_floats().T for Y in rows]).T
        is_symmetric = not (paired.any() and X.imag[:, ~paired].any())
    else:
        X, Y = (
            Dyadic.beside([panel.X.exact() for panel in panels]),
            Dyadic.beside([Y.exact().T for Y in rows]).T,
        )
        is_symmetric = X.imag[ALL, ~paired].is_zero()
    X = twinned(X, paired)
    if not is_symmetric:  # S12: only if conjugation permutes the columns does a paired row stand for two.
        Y, paired = twinned(Y, paired, -2), np.zeros(X.shape[1], bool)
    if isinstance(X, np.ndarray):
        return doubles.inverse_defect(Y, X, paired)
    n = X.shape[0]
    unit = -max(0, int(max(log2(panel.y).max() for panel in panels))) - 2 * n.bit_length() - _DEFECT_MARGIN
    defects = lengths((Dyadic.identity(n)[slice(len(paired)), ALL] - Y.matmul(X, unit)).T)
    return bound(
        lambda computed, step: computed + n * step, hypot(twinned(defects, paired)), power_of_two(unit)
    )


def _side_by_side(arrays: list[np.ndarray]) -> np.ndarray:
    return arrays[0] if len(arrays) == 1 else np.hstack(arrays)
