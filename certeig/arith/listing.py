"""An exact array as the list of its nonzero entries, in numpy arrays."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import repeat

import numpy as np

from .balls import ZERO
from .rationals import Rationals

Part = Rationals | None
"""None stands for zeros."""


@dataclass(frozen=True, eq=False)
class Listing:
    """The fields of each nonzero entry, and its place counted row by row."""

    shape: tuple[int, ...]
    places: np.ndarray
    re: Part
    im: Part = None
    re_radius: Part = None
    im_radius: Part = None

    @classmethod
    def of(cls, shape: tuple[int, ...], places: np.ndarray, *parts: Part) -> Listing:
        """Leave out the zeros among entries at distinct places."""
        nonzero = np.zeros(len(places), bool)
        for part in filter(None, parts):
            nonzero |= part.signs != 0
        if nonzero.all():
            return cls(shape, places, *parts)
        return cls(shape, places[nonzero], *(part and part.take(nonzero) for part in parts))

    @classmethod
    def from_entries(
        cls, shape: tuple[int, ...], entries: Mapping[tuple[int, int], Sequence[Fraction]]
    ) -> Listing:
        places = np.array([i * shape[1] + j for i, j in entries], np.int64)
        parts = [Rationals.from_fractions(part) for part in zip(*entries.values(), strict=True)]
        return cls.of(shape, places, *(parts or [None]))

    @classmethod
    def from_doubles(cls, array: np.ndarray) -> Listing:
        places = np.flatnonzero(array)
        values = array.ravel()[places]
        return cls(array.shape, places, *map(Rationals.from_doubles, (values.real, values.imag)))

    @property
    def parts(self) -> tuple[Part, Part, Part, Part]:
        return self.re, self.im, self.re_radius, self.im_radius

    @property
    def is_exact(self) -> bool:
        return self.re_radius is None and self.im_radius is None

    def indices(self) -> tuple[np.ndarray, np.ndarray]:
        return np.divmod(self.places, self.shape[1])

    def items(self) -> Iterator[tuple[tuple[int, int], tuple[Fraction, ...]]]:
        rows, columns = (axis.tolist() for axis in self.indices())
        fields = zip(*(part.fractions() if part else repeat(ZERO) for part in self.parts), strict=False)
        return zip(zip(rows, columns, strict=True), fields, strict=False)

    def dense(self, re: np.ndarray | float, im: np.ndarray | None = None) -> np.ndarray:
        """The array with these numbers in the listed places, and zeros elsewhere."""
        array = np.zeros(self.shape, np.result_type(re) if im is None else complex)
        flat = array.reshape(-1)
        flat.real[self.places] = re
        if im is not None:
            flat.imag[self.places] = im
        return array

    def as_doubles(self) -> np.ndarray | None:
        """The same array in floating point, or None if that would change an entry."""
        if not self.is_exact or (re := self.re.as_doubles() if self.re else 0.0) is None:
            return None
        im = self.im.as_doubles() if self.im else None
        return None if self.im and im is None else self.dense(re, im)

    def is_hermitian(self) -> bool:
        rows, columns = self.indices()
        images = columns * self.shape[0] + rows
        mirror = np.empty(len(images), np.intp)
        mirror[np.argsort(images, kind="stable")] = np.argsort(self.places, kind="stable")
        return np.array_equal(self.places[mirror], images) and all(
            part.is_symmetric(mirror, sign)
            for part, sign in zip(self.parts, (1, -1, 1, 1), strict=True)
            if part
        )

    def take(self, rows: np.ndarray, columns: np.ndarray) -> Listing:
        slots = self._slots[np.ix_(rows, columns)]
        places = np.flatnonzero(slots)
        chosen = slots.ravel()[places] - 1
        return Listing(slots.shape, places, *(part and part.take(chosen) for part in self.parts))

    @cached_property
    def _slots(self) -> np.ndarray:
        """Where each entry is in the list, counted from 1, or 0 if it is not there."""
        count = len(self.places)
        return self.dense(np.arange(1, count + 1, dtype=np.min_scalar_type(-count - 1)))
