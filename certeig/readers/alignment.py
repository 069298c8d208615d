"""Matching the labels of rows with those of columns. Rows in another order have other eigenvalues."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Decimal
from typing import TypeVar

from .reading import Ambiguous, Reading, quote

T = TypeVar("T")


def is_index(labels: list[str]) -> bool:
    """Whether the labels only count, from 0 or from 1."""
    return labels[:1] in (["0"], ["1"]) and labels == [str(int(labels[0]) + k) for k in range(len(labels))]


def matching(across: list[str], down: list[str]) -> list[int] | None:
    """The row that has each column's label, if both have the same distinct labels."""
    return _permutation(across, down, str) or _permutation(across, down, _value)


def find_labels(candidates: Iterable[list[str]], down: list[str]) -> list[str] | None:
    """The first list of names that has most of the rows' labels."""
    known = set(map(_letters, down))
    alike = (names for names in candidates if 2 * len(known & set(map(_letters, names))) > len(down))
    return next(alike, None)


def aligned(rows: Sequence[T], across: list[str], down: list[str], reading: Reading) -> list[T]:
    """The rows in the order of the columns. Labels that are unrelated say nothing about the order."""
    if not (reading.square and len(across) == len(down) == len(rows)) or across == down:
        return list(rows)
    if order := matching(across, down):
        if order != sorted(order):
            reading.notify(f"put the rows in the order of the column labels: {quote(' '.join(across))}")
        return [rows[k] for k in order]
    numbered = _permutation(across, down, lambda label: re.sub(r"\D", "", label)) or []
    pairs = list(zip(map(_letters, across), map(_letters, down), strict=True))
    shared = set() if is_index(across) or is_index(down) else {a for a, _ in pairs} & {d for _, d in pairs}
    if numbered != sorted(numbered) or any(a != d and (a in shared or d in shared) for a, d in pairs):
        raise Ambiguous(
            f"the rows {quote(' '.join(down))} and the columns {quote(' '.join(across))} seem to be in "
            "different orders; give each row the same label as its column, and use no label twice"
        )
    return list(rows)


def _permutation(across: list[str], down: list[str], key: Callable[[str], Hashable]) -> list[int] | None:
    rows = {key(label): k for k, label in enumerate(down)}
    if len(rows) == len(down) == len(across) and rows.keys() == set(map(key, across)):
        return [rows[key(label)] for label in across]
    return None


def _value(label: str) -> Hashable:
    return Decimal(label) if re.fullmatch(r"[-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d{1,3})?", label) else label


def _letters(label: str) -> Hashable:
    """A label less what programs change in it: R writes New York as New.York."""
    value = _value(label)
    return re.sub(r"[\s._-]", "", label.casefold()) if isinstance(value, str) else value
