"""The equation of a Newton step: ZΛ′ − ΛZ = E outside the blocks, where Λ′ is Λ on the moving columns."""

import math
from copy import copy
from typing import NamedTuple, Self

import numpy as np

from ..arith.dyadic import ALL, Dyadic, scale_floats
from ..certify.columns import Columns, twinned
from .inverse import NoConvergence
from .products import DOUBLE_BITS, product

_SPARE_TERMS = 60  # Of the series in the coupling, beyond those that a nilpotent one needs.
_SERIES_MARGIN = 4  # Bits below what a step gains, at which the series stops.
_MOST_TERMS = 200  # In doubles, where a term gains at least a fraction of a bit.
_MOST_PASSES = 6  # Each gains as many bits as the correction is small: seven at least.
_TINY = 2.0**-400


class Correction(NamedTuple):
    Z: Dyadic
    E: Dyadic
    """Inside the blocks, the change of Λ."""
    unsolved: np.ndarray | float
    """log₂ of what is left of each column's equation."""
    is_second_order: bool = False
    """Whether the product of Z with the moving columns' errors is taken into account."""


def series(
    E: np.ndarray, inverse_gaps: np.ndarray, wide: np.ndarray, rows: np.ndarray, columns: np.ndarray | None
) -> np.ndarray:
    """Z in doubles, where `inverse_gaps` is not zero. `rows` couples the wide rows, `columns` all."""
    Z = term = E * inverse_gaps
    strength = max(np.abs(N).max(initial=0) for N in (rows, np.zeros(0) if columns is None else columns))
    if not strength or strength * np.abs(inverse_gaps).max() < 2.0**-DOUBLE_BITS:
        return Z
    enough = 2.0**-DOUBLE_BITS * np.abs(Z).max(axis=0)
    for _ in range(_MOST_TERMS):
        pull = np.zeros_like(term) if columns is None else -(term @ columns)
        pull = pull.astype(np.result_type(pull, rows), copy=False)
        pull[wide] += rows @ term[wide]
        term = pull * inverse_gaps
        Z = Z + term
        if not (
            np.abs(term).max(axis=0) * np.minimum(1, strength * len(E) * np.abs(inverse_gaps).max()) > enough
        ).any():
            break
    return Z


def coupling_of(columns: Columns, scale: int) -> np.ndarray | None:
    """In doubles and in units of 2^scale, with a row and a column for each column."""
    if columns.coupling.is_zero():
        return None
    block = columns.coupling.to_floats(-scale)
    whole = np.zeros((len(columns.labels),) * 2, block.dtype)
    whole[np.ix_(columns.wide, columns.wide)] = block
    return whole


def in_doubles(
    found: Columns[Dyadic],
    own: Columns[Dyadic],
    moving: np.ndarray,
    E: np.ndarray,
    size: int,
    scale: int,
    unit: int,
) -> Correction:
    """For E in units of 2^size. Doubles are cheap enough to iterate on the quadratic terms too."""
    count, columns = len(found.labels), np.flatnonzero(moving)
    outside = found.full_labels[:, None] != own_labels(found, moving)
    mantissas, exponents = differences(twinned(found.values, found.paired), columns, outside)
    inverse_gaps = np.divide(1, mantissas, out=np.zeros_like(mantissas), where=outside)
    inverse_gaps = scale_floats(inverse_gaps, scale - exponents)
    coupling = (
        twinned(found.wide, found.paired),
        found.full_coupling.to_floats(-scale),
        coupling_of(own, scale),
    )

    # The errors of the conjugate columns are the conjugates, with the rows exchanged alike.
    mirror = np.arange(len(E))
    mirror[np.flatnonzero(found.paired)], mirror[count:] = mirror[count:].copy(), np.flatnonzero(found.paired)
    errors = np.hstack([E, E[:, own.paired][mirror].conj()]) if own.paired.any() else E
    rows, weight, F = twinned(moving, found.paired), 2.0 ** max(size - scale, -1100), E
    enough = np.maximum(2.0**-DOUBLE_BITS * np.abs(E).max(axis=0), 2.0 ** (unit - size))
    for _ in range(_MOST_PASSES):
        Z = series(F, inverse_gaps, *coupling)
        change = weight * np.abs(Z).max(axis=0) * np.abs(E).max()
        if not (change > enough).any():
            break
        inside, Z = (F * ~outside)[columns], weight * Z
        shift = Z @ inside if own.wide.any() else Z * inside.diagonal()
        F, before = E + errors @ Z[rows] - shift, F
        Z = series(F, inverse_gaps, *coupling)
        change = np.abs(F - before).max(axis=0) * np.minimum(1, 4 * weight * np.abs(Z).max())
        if not (change > enough).any():
            break
    fine = unit - scale
    return Correction(
        Dyadic.from_floats(Z, fine, size - scale),
        Dyadic.from_floats(F * ~outside, unit, size),
        np.log2(change) + size,
        True,
    )


def own_labels(found: Columns, moving: np.ndarray) -> np.ndarray:
    return found.full_labels[: len(moving)][moving]


def exactly_enough(
    found: Columns[Dyadic],
    own: Columns[Dyadic],
    moving: np.ndarray,
    E: Dyadic,
    scale: int,
    unit: int,
    bits: int,
    growth: int,
) -> Correction:
    """To about 2^unit, dividing to `bits` bits. The coupling's series grows by 2^growth before it ends."""
    N, wide = found.full_coupling, twinned(found.wide, found.paired)
    inner = unit - 2 * growth - 4 * (not N.is_zero())  # The series amplifies its own rounding too.
    outside = found.full_labels[:, None] != own_labels(found, moving)
    divide = Division(twinned(found.values, found.paired), np.flatnonzero(moving), outside, bits + 2 * growth)
    Z, left = divide(E, inner - scale), np.full(E.shape[1], -np.inf)
    enough = np.maximum(
        unit + 2, E.log2_entries().max(axis=0) - bits - _SERIES_MARGIN
    )  # Each column gains only `bits`.
    most_terms = 2 * int(np.bincount(found.labels).max()) + _SPARE_TERMS + bits
    # Further terms lie only in the wide columns, and in the wide rows of the others.
    for rows, columns in ((np.ones_like(wide), own.wide), (wide, ~own.wide)):
        if N.is_zero() or not columns.any():
            continue
        term, part, pulled = Z[rows, columns], divide.part(rows, columns), wide[rows]
        total = Dyadic.zeros(*term.shape)
        for _ in range(most_terms):
            pull = Dyadic.assemble(term.shape, [(pulled, ALL, product(N, term[pulled, ALL], inner))])
            if columns is own.wide:
                pull -= product(term, own.coupling, inner)
            left[columns] = pull.log2_entries().max(axis=0)
            if (left <= enough)[columns].all():
                break
            term = part(pull, inner - scale)
            total += term
            if term.log2_size() > scale - inner:
                raise NoConvergence
        Z += Dyadic.assemble(Z.shape, [(np.flatnonzero(rows)[:, None], np.flatnonzero(columns), total)])
    return Correction(Z, E, left)


def differences(
    values: Dyadic, columns: np.ndarray, wanted: np.ndarray
) -> tuple[np.ndarray, np.ndarray | int]:
    """values[columns[j]] − values[k] as doubles and exponents: from two doubles each, or exactly if close."""
    size = values.ceiling()
    high = values.to_floats(-size)
    low = (values - Dyadic.exactly(high, size)).to_floats(-size)
    gaps = (high[:, columns] - high.T) + (low[:, columns] - low.T)
    close = wanted & (np.abs(gaps) <= 2.0**-DOUBLE_BITS * np.abs(high.T) + _TINY)
    if not close.any():
        return gaps, size
    (rows, others), exponents = np.nonzero(close), np.full(gaps.shape, size)
    mantissas, shifts = (values[ALL, columns[others]] - values[ALL, rows]).to_scaled_floats()
    if not mantissas.all():
        raise NoConvergence
    gaps[close], exponents[close] = mantissas[0], np.ravel(shifts)
    return gaps, exponents


class Division:
    """Divides entry (k, j) by values[columns[j]] − values[k], to about `bits` bits, or zeroes it."""

    def __init__(self, values: Dyadic, columns: np.ndarray, outside: np.ndarray, bits: int) -> None:
        mantissas, exponents = differences(values, columns, outside)
        self._rough = np.divide(1, mantissas, out=np.zeros_like(mantissas), where=outside), -exponents
        self._fine = None
        if (known := DOUBLE_BITS) < bits and outside.any():
            closest = (np.log2(np.abs(mantissas)) + exponents)[outside].min()
            values = values.rounded(math.floor(closest) - bits - 8)
            gaps = values[ALL, columns] - values.T
            floor = -gaps.ceiling() - 4
            fine = Dyadic.from_floats(self._rough[0], floor - known, -exponents)
            ones, rungs = Dyadic(outside[None].astype(float), 0), [bits]
            while rungs[-1] > 2 * known - 4:
                rungs.append(rungs[-1] // 2 + 2)
            for rung in reversed(rungs):  # Newton's method for each reciprocal.
                fine += fine.times(ones - gaps.times(fine, -rung), floor - rung)
            self._fine = fine

    def part(self, rows: np.ndarray, columns: np.ndarray) -> Self:
        """The same for the entries under two masks."""
        part, (mantissas, exponents) = copy(self), self._rough
        chosen = np.ix_(rows, columns)
        part._rough = mantissas[chosen], exponents[chosen] if isinstance(exponents, np.ndarray) else exponents
        part._fine = self._fine and self._fine[rows, columns]
        return part

    def __call__(self, E: Dyadic, unit: int) -> Dyadic:
        if self._fine is not None:
            return self._fine.times(E, unit)
        mantissas, exponents = E.to_scaled_floats()
        return Dyadic.from_floats(mantissas * self._rough[0], unit, exponents + self._rough[1])
