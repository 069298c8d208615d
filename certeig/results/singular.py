"""The result of `singular_values`."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from flint import arb

from ..arith import decimals
from ..arith.balls import ZERO, precision, to_arb
from ..balls.singular import SingularProof
from ..certificate.balls import spelt
from ..certificate.writing import Certificate, Json, document
from ..questions.answers import Range
from ..report.table import Table, Tabulated, abridged, members


class SingularValues(Tabulated):
    """The min(m, n) singular values of an m×n matrix, from the largest down, each in an interval.

    For a ball, the k-th interval holds the k-th singular value of every member. The intervals may overlap.

    Attributes
    ----------
    values : list of flint.arb
        The intervals. A value that is proved to be zero is exactly 0.
    digits : int
        The digits proved for every value: those asked for, unless the input forbids.
    certificate : Certificate
        For `certeig.check`.

    Examples
    --------
    >>> import certeig
    >>> largest, least = certeig.singular_values([[3, 4], [0, 0]]).values
    >>> largest.contains(5), least.is_zero()
    (True, True)
    """

    def __init__(self, proof: SingularProof, digits: int) -> None:
        self._proof, self._asked, self.certificate = proof, digits, Certificate(partial(_document, proof))

    @cached_property
    def _discs(self) -> list[tuple[Fraction, Fraction]]:
        return [((low + high) / 2, (high - low) / 2) for low, high in self._proof.bounds]

    @cached_property
    def values(self) -> list[arb]:
        with precision(4 * self._asked + 64):
            return [to_arb(centre, radius) for centre, radius in self._discs]

    @cached_property
    def digits(self) -> int:
        ratios = [(centre - radius) / radius for centre, radius in self._discs if radius]
        worst = min(ratios, default=Fraction(10**self._asked))
        return min(self._asked, decimals.floor_log10(worst)) if worst >= 1 else 0

    def to_dict(self) -> Json:
        """What `certeig solve --singular-values --json` prints. The decimals are exact."""
        shown = (decimals.in_full(centre, ZERO, radius) for centre, radius in self._discs)
        values = [{"value": disc.re, "radius": disc.radius} for disc in shown]
        return {"shape": list(self._proof.matrix.shape), "digits": self.digits, "singular_values": values}

    def _table(self, most: int | None) -> Table:
        def row(k: int) -> list[str]:
            shown = decimals.proved_digits(self._discs[k][0], ZERO, self._discs[k][1], self._asked)
            return [str(k + 1), shown.re, shown.radius]

        short = f" ({self._asked} asked for)" * (self.digits < self._asked)
        caption = (
            f"The singular values of {members(self._proof.matrix)}, proved to {self.digits} digits{short}."
        )
        return Table(caption, [["#", "singular value", "error ≤"], *abridged(row, len(self._discs), 3, most)])

    def __reduce__(self) -> tuple[Any, ...]:
        """Arb's balls do not pickle."""
        return SingularValues, (self._proof, self._asked)


def _document(proof: SingularProof) -> Json:
    claim = {"type": "singular_values", "values": [Range(*bounds) for bounds in proof.bounds]}
    return document(proof.matrix, None, [spelt(claim)], [spelt(proof.witness)])
