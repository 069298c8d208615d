"""Tables for a terminal and for Jupyter, and the words that their summaries share."""

import html
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..arith.matrix import Matrix, any_symbolic
from ..certify.linearisation import Polynomial
from ..certify.operator import Subject
from ..guard import Guarded

MOST_ROWS = 40
"""What is shown of a table that was not asked for in full."""


class Table(NamedTuple):
    caption: str
    rows: list[list[str]]
    """The headings come first."""
    remarks: Sequence[str] = ()

    def text(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.rows, strict=True)]
        lines = ("  ".join(map(str.rjust, row, widths)).rstrip() for row in self.rows)
        return "\n".join([self.caption, *lines, *self.remarks])

    def html(self) -> str:
        lines = [
            "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"
            for row, tag in zip(self.rows, ["th"] + ["td"] * len(self.rows), strict=False)
        ]
        caption, *remarks = (f"<p>{html.escape(text)}</p>" for text in (self.caption, *self.remarks))
        return "".join([caption, "<table>", *lines, "</table>", *remarks])


class Tabulated(Guarded, ABC):
    """A result that shows itself as a table."""

    @abstractmethod
    def _table(self, most: int | None) -> Table: ...

    def table(self, most: int | None = None) -> str:
        """A summary, and up to `most` rows with proved digits only."""
        return self._table(most).text()

    def __repr__(self) -> str:
        return self.table(MOST_ROWS)

    def _repr_html_(self) -> str:
        return self._table(MOST_ROWS).html()


def abridged(
    row: Callable[[int], list[str]], count: int, width: int, most: int | None, notable: Sequence[int] = ()
) -> list[list[str]]:
    """Past `most` rows the middle is left out, and never made. Up to half may be `notable` rows from it."""
    if most is None or count <= most:
        return list(map(row, range(count)))
    kept = set(notable[: most // 2])
    from_the_ends = (k for pair in zip(range(count), reversed(range(count)), strict=True) for k in pair)
    while len(kept) < most:
        kept.add(next(from_the_ends))
    rows, dots = [], ["…"] + [""] * (width - 1)
    for before, k in pairwise([-1, *sorted(kept), count]):
        rows += [list(dots)] * (k > before + 1) + ([row(k)] if k < count else [])
    return rows


def informative(headings: Sequence[str], rows: list[list[str]], blank: str = "") -> list[list[str]]:
    """Headings and rows, without the columns that say nothing."""
    used = [column for column in range(len(headings)) if any(row[column] != blank for row in rows)]
    return [[row[column] for column in used] for row in (headings, *rows)] if rows else []


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def members(A: Matrix, B: Matrix | None = None, hermitian: bool = False) -> str:
    """The matrices that a statement is about."""
    noun = f"{'Hermitian ' * hermitian}{A.shape[0]}×{A.shape[1]} {'matrix' if B is None else 'pencil'}"
    return _each(noun, [A] if B is None else [A, B])


def polynomial_members(polynomial: Polynomial) -> str:
    return _each(named_polynomial(polynomial), polynomial.coefficients)


def _each(noun: str, matrices: Sequence[Matrix]) -> str:
    place = "an enclosure of the symbolic input" if any_symbolic(*matrices) else "the ball"
    return f"the {noun}" if all(matrix.is_exact for matrix in matrices) else f"every {noun} in {place}"


def named(subject: Subject) -> str:
    return f"{subject.A.n}×{subject.A.n} {'matrix' if subject.B is None else 'pencil'}"


def named_polynomial(polynomial: Polynomial) -> str:
    degree = f" of degree {polynomial.degree}" * (not polynomial.is_pencil)
    return f"{polynomial.n}×{polynomial.n} {polynomial.noun}{degree}"
