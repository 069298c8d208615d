"""The certified spectra at the corners of a chain, and their joins with its legs (Theorem T5)."""

import math
from collections.abc import Callable, Sequence

from ..arith.matrix import Matrix
from ..certify.spectrum import Disc
from ..engine.problem import Problem
from ..limits import Run
from ..solution import WholeSolution, solve_all
from .witness import IsolatingDisc


class Vertex:
    """A matrix and its spectrum, which is sharpened past `digits` if a join needs that."""

    def __init__(self, matrix: Matrix, digits: int, finest: int) -> None:
        self.matrix = matrix
        self._digits, self._most_digits = digits, digits + math.ceil(finest * math.log10(2))
        self._spectrum: WholeSolution | None = None

    def spectrum(self, run: Run, until: Callable[[WholeSolution], bool] = lambda _: True) -> WholeSolution:
        """The spectrum, sharpened until it passes the test or more digits are of no use."""
        if self._spectrum is None:
            self._spectrum = solve_all(Problem(self.matrix, None, self._digits, run))
        while not until(self._spectrum) and self._may_sharpen(self._spectrum):
            digits = 2 * self._digits
            self._spectrum, self._digits = solve_all(Problem(self.matrix, None, digits, run)), digits
        return self._spectrum

    def _may_sharpen(self, spectrum: WholeSolution) -> bool:
        return min(map(spectrum.digits, spectrum.discs)) == self._digits < self._most_digits

    def spectrum_within(self, discs: Sequence[IsolatingDisc], run: Run) -> WholeSolution:
        """The spectrum, if possible with one of its discs inside each of these."""
        return self.spectrum(run, until=lambda spectrum: locate(spectrum.discs, discs) is not None)


def locate(parts: Sequence[Disc], discs: Sequence[IsolatingDisc]) -> list[int] | None:
    """For each isolating disc, the index of the enclosure that lies in it; None if one has none."""
    indices = []
    for re, im, radius in discs:
        for index, part in enumerate(parts):
            room = radius - part.radius
            if abs(part.re - re) <= room and (part.re - re) ** 2 + (part.im - im) ** 2 <= room**2:
                indices.append(index)
                break
        else:
            return None
    return indices
