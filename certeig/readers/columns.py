"""The aligned tables that R and pandas print, if they wrap into blocks or have spaces in their row names.

Each entry ends where its column's name ends, and the header is blank above the names of the rows.
"""

import re
from itertools import pairwise
from typing import NamedTuple

from .alignment import matching
from .cells import Row
from .labels import is_label
from .literals import is_gap, is_number
from .reading import Line


class _Block(NamedTuple):
    across: list[str]
    down: list[str]
    rows: list[list[str]]


def aligned_columns(lines: list[Line]) -> tuple[list[Line], list[Row]] | None:
    """The titles, and one table under its header. None if the lines are not such a print."""
    start = next((k for k, (_, line) in enumerate(lines) if line.startswith(" ")), len(lines))
    texts = [line.rstrip().removesuffix(" \\").rstrip() for _, line in lines[start:]]
    if len(texts) < 3 or any("\t" in text for text in texts):
        return None
    first_indent = _indent(texts[1])
    headers = [k for k, text in enumerate(texts) if _indent(text) > first_indent]
    height = headers[1] if len(headers) > 1 else len(texts)
    if height < 2 or len(texts) % height or headers != list(range(0, len(texts), height)):
        return None
    blocks: list[_Block] = []
    for k in headers:
        block = _block(texts[k], texts[k + 1 : k + height])
        if block is None or (blocks and block.down != blocks[0].down):
            return None
        blocks.append(block)
    across, down = [name for block in blocks for name in block.across], blocks[0].down
    later_words = [word for name in down for word in name.split()[1:]]
    if len(set(across)) < len(across) or not (later_words or len(blocks) > 1):
        return None
    # The 1 of "Site 1" could be an entry whose column has no name.
    if not (all(map(is_label, later_words)) or matching(across, down)):
        return None
    rows = [[name, *(cell for block in blocks for cell in block.rows[i])] for i, name in enumerate(down)]
    numbers = (number for number, _ in lines[start:])
    return lines[:start], list(map(Row, numbers, [["", *across], *rows]))


def _indent(text: str) -> int:
    return len(text) - len(text.lstrip())


def _word_ends(text: str) -> set[int]:
    return {word.end() for word in re.finditer(r"\S+", text)}


def _block(header: str, rows: list[str]) -> _Block | None:
    if any(len(row) != len(header) for row in rows):
        return None
    gutter = set(range(_indent(header)))
    for row in rows:
        gutter = {k for k in gutter if row[k] == " " and k > _indent(row)}
    if not gutter:
        return None
    cuts = [max(gutter), *sorted(_word_ends(header).intersection(*map(_word_ends, rows)))]
    across, *cells = ([text[a:b].strip() for a, b in pairwise(cuts)] for text in [header, *rows])
    if not all(cell and (is_number(cell) or is_gap(cell)) for row in cells for cell in row):
        return None
    return _Block(across, [row[: cuts[0]].strip() for row in rows], cells)
