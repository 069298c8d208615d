"""Some columns of an approximate block diagonalisation C ≈ X Λ Y."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property, reduce
from operator import add
from typing import Any, Generic, Self, TypeVar

import numpy as np

from ..arith.dyadic import ALL, Dyadic, scale_floats


@dataclass(frozen=True)
class Doubles:
    """The exact sum of some arrays of doubles, times 2^exponent. It stands in for a Dyadic."""

    terms: tuple[np.ndarray, ...]
    exponent: int = 0

    def __getitem__(self, index: tuple[Any, Any]) -> Doubles:
        return Doubles(tuple(term[index[0]][:, index[1]] for term in self.terms), self.exponent)

    def to_floats(self, shift: int = 0) -> np.ndarray:
        total = reduce(add, self.terms)
        return scale_floats(total, self.exponent + shift) if self.exponent + shift else total

    def exact(self) -> Dyadic:
        return reduce(add, (Dyadic.exactly(term, self.exponent) for term in self.terms))


Exact = TypeVar("Exact", bound=Dyadic | Doubles, covariant=True)
Twinned = TypeVar("Twinned", bound=np.ndarray | Dyadic | Doubles)

NO_COUPLING = Dyadic.zeros(0, 0)


def twinned(array: Twinned, paired: np.ndarray, axis: int = -1) -> Twinned:
    """The array, followed along the axis (−1 or −2) by the conjugates of the marked columns or rows."""
    whole: Any = array
    if not paired.any():
        return array
    if isinstance(array, Dyadic):
        whole = Dyadic(twinned(array.limbs, paired, axis), array.low)
    elif isinstance(array, Doubles):
        whole = Doubles(tuple(twinned(term, paired, axis) for term in array.terms), array.exponent)
    else:
        twins = whole.compress(paired, axis)
        whole = np.concatenate([whole, twins.conj() if np.iscomplexobj(twins) else twins], axis)
    return whole


def renumbered(labels: np.ndarray) -> np.ndarray:
    """The same classes, numbered from 0 without a gap."""
    return np.cumsum(np.bincount(labels) > 0)[labels] - 1


def members_of(labels: np.ndarray) -> list[np.ndarray]:
    """The indices in each class."""
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


@dataclass(frozen=True, eq=False)
class Columns(Generic[Exact]):
    """Columns of X with their rows of Y. Λ is diag(values) plus the coupling, which lies inside the blocks.

    Every field that is a numpy array has one item for each column.
    """

    X: Exact
    Y: Exact
    values: Exact
    coupling: Dyadic
    """It has a row and a column for each column of a wide block."""
    labels: np.ndarray
    """The block of each column."""
    paired: np.ndarray
    """For a real matrix: whether the conjugate, which is not stored, is a column too. Alike in a block."""
    error: np.ndarray
    """An estimate of log₂ of the largest entry of Y(CX − XΛ). No proof uses it."""
    serial: np.ndarray
    """Tells the engine which columns it has measured before; 0 for one that has changed since."""
    folded: bool
    """Whether every column is real or paired."""

    @cached_property
    def wide(self) -> np.ndarray:
        """Marks the columns of the blocks that have several."""
        return np.bincount(self.labels)[self.labels] > 1

    @cached_property
    def full_labels(self) -> np.ndarray:
        """The labels, followed by those of the conjugates."""
        return renumbered(np.concatenate([self.labels, self.labels[self.paired] + len(self.labels)]))

    @cached_property
    def full_coupling(self) -> Dyadic:
        """The coupling, followed by that of the conjugates."""
        paired, count = self.paired[self.wide], self.coupling.shape[0]
        own, twins = slice(count), slice(count, None)
        pieces = [(own, own, self.coupling), (twins, twins, self.coupling[paired, paired].H.T)]
        return Dyadic.assemble((count + paired.sum(),) * 2, pieces) if paired.any() else self.coupling

    def diagonal(self) -> Dyadic | Doubles:
        """That of Λ, as a row."""
        if self.coupling.is_zero():
            return self.values
        inside = [(ALL, self.wide, self.coupling.diagonal())]
        return self.values.exact() + Dyadic.assemble((1, len(self.labels)), inside)

    def take(self, chosen: np.ndarray) -> Self:
        """The columns under a mask that cuts no block."""
        if chosen.all():
            return self
        if np.isin(self.labels[chosen], self.labels[~chosen]).any():
            raise ValueError("the mask cuts a block")
        arrays = ((field.name, getattr(self, field.name)) for field in fields(self))
        kept: dict[str, Any] = {name: a[chosen] for name, a in arrays if isinstance(a, np.ndarray)}
        kept |= {"X": self.X[ALL, chosen], "Y": self.Y[chosen, ALL], "values": self.values[ALL, chosen]}
        kept |= {"coupling": self.coupling[chosen[self.wide], chosen[self.wide]]}
        kept["labels"] = renumbered(kept["labels"])
        return replace(self, **kept)
