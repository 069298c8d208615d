"""The discs of a spectrum as rows of a table, and in LaTeX that needs no package."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate

from flint import acb

from ..arith import decimals
from ..arith.balls import enclosing_disc
from ..arith.exact_text import real_text
from ..arith.matrix import Matrix, any_symbolic
from ..certify.images import Finite
from ..certify.linearisation import Polynomial
from ..certify.operator import Subject
from ..certify.regions import HalfPlane
from ..certify.spectrum import Disc
from ..limits import as_digits
from .table import Table, abridged, counted, informative, named, named_polynomial

_HEADINGS = ("#", "real part", "imaginary part", "error ≤", "kind", "μ ≤", "steps")
_LONGEST_SHIFT = 10  # Bits.
_NEIGHBOURS = 3  # A centre gets the digits that tell it from this many discs on each side.
_WIDE = 40  # Within so many radii of the next disc, or of 0, proved digits would not show where a disc is.
_COMMENT = (
    "% Proved by certeig. Each row accounts for as many eigenvalues as its count, all within its error of\n"
    "% its centre. The decimals are exact: the error covers the rounding of the centre."
)
_RULE = r"\hline\noalign{\smallskip}"  # The space keeps exponents off the rule.


def proved_to(reached: Sequence[tuple[Disc, int]], asked: int, normwise: bool = False) -> str:
    """The digits of some discs, in words. One that holds 0 has none, and is not to hide those of the rest."""
    others = [digits for disc, digits in reached if digits or disc.re**2 + disc.im**2 > disc.radius**2]
    digits = min(others, default=0 if reached else asked)
    text = (
        f"proved to {digits} digits" + " of its norm" * normwise + f" ({asked} asked for)" * (digits < asked)
    )
    return text + ", except in the disc round 0" * (0 < len(others) < len(reached))


def summary(subject: Subject, discs: Sequence[Disc], proved: str) -> str:
    if not discs:
        return f"The {named(subject)} has no eigenvalues."
    what = named(subject) + _members(subject.A, subject.B)
    return f"All eigenvalues of the {what}, {proved}: {_kinds(discs)}."


def finite_summary(polynomial: Polynomial, finite: Finite, proved: str) -> str:
    what = named_polynomial(polynomial) + _members(*polynomial.coefficients)
    count = polynomial.n * polynomial.degree - sum(disc.count for disc in finite.discs)
    rest = f"{count} infinite"
    if finite.beyond is not None:
        rest = f"{count} infinite or of modulus at least {real_text(finite.beyond)}"
    if not finite.discs:
        return f"All eigenvalues of the {what}: {rest}."
    return f"All eigenvalues of the {what}, {proved}: {_kinds(finite.discs)}{f', {rest}' * bool(count)}."


def _members(*matrices: Matrix | None) -> str:
    if all(matrix is None or matrix.is_exact for matrix in matrices):
        return ""
    return ", for every member of " + (
        "an enclosure of its symbols" if any_symbolic(*matrices) else "the ball"
    )


def _kinds(discs: Sequence[Disc]) -> str:
    kinds = Counter(disc.kind for disc in discs)
    counts = [f"{kinds[kind]} {kind}" for kind in ("simple", "multiple") if kinds[kind]]
    return ", ".join(counts + [counted(kinds["cluster"], "cluster")] * ("cluster" in kinds))


def smale_remark(is_pencil: bool, shift: Fraction | None) -> str:
    A, B = "AB" if is_pencil else "LR"
    matrix = f"{B}⁻¹{A}" if shift is None else f"({A} − σ{B})⁻¹{B}, with σ = {_shift_text(shift)}"
    return f"μ is that of the matrix {matrix}" + ("." if is_pencil else ", for the companion pencil (L, R).")


def _shift_text(shift: Fraction) -> str:
    """It is dyadic, and mostly a power of two, whose decimals may be many."""
    top, bottom = abs(shift).as_integer_ratio()
    if top.bit_count() != 1 or abs(power := top.bit_length() - bottom.bit_length()) <= _LONGEST_SHIFT:
        return real_text(shift)
    return f"{'-' * (shift < 0)}2^{power}"


def jordan_words(sizes: Sequence[int]) -> str:
    listed = ", ".join(map(str, sizes))
    return f"{counted(len(sizes), 'Jordan block')}, of size{'s' * (len(sizes) > 1)} {listed}"


def defect_remarks(discs: Sequence[Disc], sizes: Mapping[int, Sequence[int]], most: int | None) -> list[str]:
    """`sizes` has those of the Jordan blocks of each defective eigenvalue, by its disc's block."""
    remarks = [
        f"Eigenvalue {end - disc.count + 1}-{end} is defective: it has {jordan_words(sizes[disc.block])}."
        for disc, end in zip(discs, accumulate(disc.count for disc in discs), strict=True)
        if disc.block in sizes
    ]
    left_out = 0 if most is None else len(remarks) - most
    return remarks[:most] + [f"So are {left_out} more."] * (left_out > 0)


def bounds_remarks(fences: Sequence[HalfPlane]) -> list[str]:
    """The sides of a rectangle that cuts the discs."""
    sides = [str(fence).removeprefix("the half-plane ").replace(" z ", " λ ") for fence in fences]
    return [f"Every eigenvalue also has {', '.join(sides)}."] if sides else []


def disc_rows(
    discs: Sequence[Disc], digits: int, steps: Callable[[Disc], int], most: int | None
) -> list[list[str]]:
    ends = list(accumulate(disc.count for disc in discs))
    clusters = [index for index, disc in enumerate(discs) if disc.kind != "simple"]

    def row(index: int) -> list[str]:
        disc, others = discs[index], discs[max(0, index - _NEIGHBOURS) : index + _NEIGHBOURS + 1]
        gaps = [
            max(abs(other.re - disc.re), abs(other.im - disc.im)) for other in others if other is not disc
        ]
        shown = decimals.proved_digits(disc.re, disc.im, disc.radius, digits, min(gaps, default=None))
        if _WIDE * disc.radius > min(gaps, default=max(abs(disc.re), abs(disc.im))) > 0:
            shown = decimals.in_full(disc.re, disc.im, disc.radius)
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

    return informative(_HEADINGS, abridged(row, len(discs), len(_HEADINGS), most, clusters))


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
