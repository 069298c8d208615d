"""A table of discs for a paper. It needs no LaTeX package."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..arith import decimals
from ..limits import as_digits

if TYPE_CHECKING:
    from .eigenpair import Enclosure

_COMMENT = (
    "% Proved by certeig. Each row accounts for as many eigenvalues as its count, all within its error of\n"
    "% its centre. The decimals are exact: the error covers the rounding of the centre."
)
_RULE = r"\hline\noalign{\smallskip}"  # The space keeps exponents off the rule.


def as_latex(parts: Sequence[Enclosure], digits: int) -> str:
    digits = as_digits(digits)
    real = all(part.is_real for part in parts)
    headings = [*(["eigenvalue"] if real else ["real part", "imaginary part"]), r"error $\le$", "count"]
    table = [headings, *(_cells(part, digits, real) for part in parts)]
    head, *rows = (" & ".join(cells) + r" \\" for cells in table)
    opening = r"\begin{tabular}{" + "r" * len(headings) + "}"
    return "\n".join([_COMMENT, opening, _RULE, head, _RULE, *rows, r"\hline", r"\end{tabular}"])


def _cells(part: Enclosure, digits: int, real: bool) -> list[str]:
    re, im, error = map(_math, decimals.proved_digits(part.re, part.im, part.radius, digits))
    return [re, *[im] * (not real), error, str(part.multiplicity)]


def _math(decimal: str) -> str:
    mantissa, _, exponent = decimal.partition("e")
    return f"${mantissa} \\times 10^{{{exponent}}}$" if exponent else f"${mantissa}$"
