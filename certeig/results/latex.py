"""A table of discs for a paper. It needs no LaTeX package."""

from __future__ import annotations

from collections.abc import Sequence
from operator import index
from typing import TYPE_CHECKING

from ..errors import InputError
from ..io import decimals

if TYPE_CHECKING:
    from .eigenpair import Enclosure

_COMMENT = (
    "% Proved by certeig. Each row accounts for as many eigenvalues as its count, all within its error of\n"
    "% its centre. The decimals are exact: the error covers the rounding of the centre."
)
_HEADINGS = ("real part", "imaginary part", r"error $\le$", "count")


def as_latex(parts: Sequence[Enclosure], digits: int) -> str:
    if isinstance(digits, bool) or not hasattr(digits, "__index__") or digits < 1:
        raise InputError(f"digits must be a positive integer, not {digits!r}")
    columns = [0, 2, 3] if all(part.is_real for part in parts) else [0, 1, 2, 3]

    def line(cells: Sequence[str]) -> str:
        return " & ".join(cells[column] for column in columns) + r" \\"

    rows = [line(_cells(part, index(digits))) for part in parts]
    opening = r"\begin{tabular}{" + "r" * len(columns) + "}"
    return "\n".join(
        [_COMMENT, opening, r"\hline", line(_HEADINGS), r"\hline", *rows, r"\hline", r"\end{tabular}"]
    )


def _cells(part: Enclosure, digits: int) -> list[str]:
    shown = decimals.proved_digits(part.re, part.im, part.radius, digits)
    return [*map(_math, shown), str(part.multiplicity)]


def _math(decimal: str) -> str:
    mantissa, _, exponent = decimal.partition("e")
    return f"${mantissa} \\times 10^{{{exponent}}}$" if exponent else f"${mantissa}$"
