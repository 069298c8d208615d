"""The table of a result, for a terminal and for Jupyter."""

import html
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..arith import decimals
from .eigenpair import Eigenpair, Enclosure

_HEADINGS = ("#", "real part", "imaginary part", "error ≤", "kind", "μ ≤", "steps")
_NEIGHBOURS = 3


def cells(parts: Sequence[Enclosure], digits: int, most: int | None = None) -> list[list[str]]:
    """Headings and rows, without the columns that say nothing. Past `most` rows the middle is left out."""
    rows, position = [list(_HEADINGS)], 1
    for index, part in enumerate(parts):
        if most is None or len(parts) <= most or not most // 2 <= index < len(parts) - most // 2:
            rows.append(_row(part, position, digits, _gap(parts, index)))
        elif index == most // 2:
            rows.append(["…"] + [""] * (len(_HEADINGS) - 1))
        position += part.multiplicity
    used = [column for column in range(len(_HEADINGS)) if any(row[column] for row in rows[1:])]
    return [[row[column] for column in used] for row in rows] if parts else []


def _gap(parts: Sequence[Enclosure], index: int) -> Fraction | None:
    part, others = parts[index], parts[max(0, index - _NEIGHBOURS) : index + _NEIGHBOURS + 1]
    gaps = [max(abs(other.re - part.re), abs(other.im - part.im)) for other in others if other is not part]
    return min(gaps, default=None)


def _row(part: Enclosure, position: int, digits: int, gap: Fraction | None) -> list[str]:
    shown = decimals.proved_digits(part.re, part.im, part.radius, digits, gap)
    count = part.multiplicity
    pair = part if isinstance(part, Eigenpair) else None
    return [
        str(position) if count == 1 else f"{position}-{position + count - 1}",
        shown.re,
        "" if part.is_real else shown.im,
        shown.radius,
        part.kind if pair else f"{part.kind} ×{count}",
        "" if part._disc.mu is None else decimals.above(part._disc.mu),
        str(pair.steps) if pair and pair.steps else "",
    ]


def vector_tables(parts: Sequence[Enclosure], digits: int) -> Iterator[str]:
    for part in parts:
        for index, column in enumerate(part._vector_discs(), 1):
            shown = [decimals.to_places(*entry, digits) for entry in column]
            what = "Unit eigenvector" if isinstance(part, Eigenpair) else f"Basis vector {index}"
            rows = [list(_HEADINGS[:4])] + [[str(row), *entry] for row, entry in enumerate(shown, 1)]
            yield f"{what} for {part}\n{as_text(rows)}"


def as_text(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)


def as_html(rows: list[list[str]], caption: str) -> str:
    lines = [
        "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for row, tag in zip(rows, ["th"] + ["td"] * len(rows), strict=False)
    ]
    return f"<p>{html.escape(caption)}</p><table>{''.join(lines)}</table>"
