"""The discs of a spectrum as rows of a table, and in LaTeX that needs no package."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import accumulate

from flint import acb

from ..arith import decimals
from ..arith.balls import enclosing_disc
from ..arith.matrix import any_symbolic
from ..certify.operator import Subject
from ..certify.spectrum import Disc
from ..limits import as_digits
from .table import Table, abridged, counted, informative, named

_HEADINGS = ("#", "real part", "imaginary part", "error ≤", "kind", "μ ≤", "steps")
_NEIGHBOURS = 3  # A centre gets the digits that tell it from this many discs on each side.
_COMMENT = (
    "% Proved by certeig. Each row accounts for as many eigenvalues as its count, all within its error of\n"
    "% its centre. The decimals are exact: the error covers the rounding of the centre."
)
_RULE = r"\hline\noalign{\smallskip}"  # The space keeps exponents off the rule.


def summary(subject: Subject, discs: Sequence[Disc], proved: int, asked: int, normwise: bool) -> str:
    what, kinds = named(subject), Counter(disc.kind for disc in discs)
    if not discs:
        return f"The {what} has no eigenvalues."
    counts = [f"{kinds[kind]} {kind}" for kind in ("simple", "multiple") if kinds[kind]]
    counts += [counted(kinds["cluster"], "cluster")] * ("cluster" in kinds)
    if not subject.is_exact:
        symbolic = any_symbolic(subject.A, subject.B)
        what += ", for every member of " + ("an enclosure of its symbols" if symbolic else "the ball")
    short = " of its norm" * normwise + f" ({asked} asked for)" * (proved < asked)
    return f"All eigenvalues of the {what}, proved to {proved} digits{short}: {', '.join(counts)}."


def disc_rows(
    discs: Sequence[Disc], digits: int, steps: Callable[[Disc], int], most: int | None
) -> list[list[str]]:
    ends = list(accumulate(disc.count for disc in discs))

    def row(index: int) -> list[str]:
        disc, others = discs[index], discs[max(0, index - _NEIGHBOURS) : index + _NEIGHBOURS + 1]
        gaps = [
            max(abs(other.re - disc.re), abs(other.im - disc.im)) for other in others if other is not disc
        ]
        shown = decimals.proved_digits(disc.re, disc.im, disc.radius, digits, min(gaps, default=None))
        simple, end = disc.kind == "simple", ends[index]
        return [
            str(end) if disc.count == 1 else f"{end - disc.count + 1}-{end}",
            shown.re,
            "" if disc.real else shown.im,
            shown.radius,
            disc.kind if simple else f"{disc.kind} ×{disc.count}",
            "" if disc.mu is None else decimals.above(disc.mu),
            str(steps(disc) or "") if simple else "",
        ]

    return informative(_HEADINGS, abridged(row, len(discs), len(_HEADINGS), most))


def vector_table(caption: str, vector: list[acb], digits: int) -> Table:
    rows = [
        [str(k), *decimals.to_places(*enclosing_disc(entry), digits)] for k, entry in enumerate(vector, 1)
    ]
    return Table(caption, [list(_HEADINGS[:4]), *rows])


def disc_json(ball: acb | None) -> dict[str, str] | None:
    """Decimal strings which, read exactly, give a disc that contains the ball."""
    return None if ball is None else decimals.in_full(*enclosing_disc(ball))._asdict()


def as_latex(discs: Sequence[Disc], digits: int) -> str:
    digits = as_digits(digits)
    real = all(disc.real for disc in discs)
    headings = [*(["eigenvalue"] if real else ["real part", "imaginary part"]), r"error $\le$", "count"]
    table = [headings, *(_latex_cells(disc, digits, real) for disc in discs)]
    head, *rows = (" & ".join(cells) + r" \\" for cells in table)
    opening = r"\begin{tabular}{" + "r" * len(headings) + "}"
    return "\n".join([_COMMENT, opening, _RULE, head, _RULE, *rows, r"\hline", r"\end{tabular}"])


def _latex_cells(disc: Disc, digits: int, real: bool) -> list[str]:
    re, im, error = map(_math, decimals.proved_digits(disc.re, disc.im, disc.radius, digits))
    return [re, *[im] * (not real), error, str(disc.count)]


def _math(decimal: str) -> str:
    mantissa, _, exponent = decimal.partition("e")
    return f"${mantissa} \\times 10^{{{exponent}}}$" if exponent else f"${mantissa}$"
