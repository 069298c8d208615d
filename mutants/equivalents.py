"""The list of mutants that weaken no proof, and that no test is expected to notice."""

import ast
import tomllib
from pathlib import Path
from typing import Any

from .mutant import Mutant, spelt


class Equivalents:
    """Each entry has a `reason`, and lists `mutants` by name or `choices` as `function: expression`.

    A choice is an expression such as a working precision, for which the proof holds whatever its value.
    """

    def __init__(self, path: str, mutants: list[Mutant]) -> None:
        """`checker.toml` is read with every `checker-*.toml` beside it."""
        first = Path(path)
        files = [first, *sorted(first.parent.glob(f"{first.stem}-*.toml"))]
        entries = [entry for file in files for entry in _entries(file)]
        names = [name for entry in entries for name in entry.get("mutants", [])]
        choices = [choice for entry in entries for choice in entry.get("choices", [])]
        by_name = {mutant.name: mutant for mutant in mutants}
        by_choice = {choice: _inside(choice, mutants) for choice in choices}

        self.listed = {by_name[name] for name in names if name in by_name}
        self.free = {mutant for found in by_choice.values() for mutant in found}
        self.stale = [name for name in names if name not in by_name]
        self.stale += [choice for choice, found in by_choice.items() if not found]


def _entries(file: Path) -> list[dict[str, Any]]:
    entries = tomllib.loads(file.read_text(encoding="utf-8")).get("equivalent", [])
    for number, entry in enumerate(entries, 1):
        if not entry.get("reason") or entry.keys() - {"reason", "mutants", "choices"}:
            raise ValueError(f"{file}: entry {number} must have a reason, and mutants or choices")
    return entries


def _inside(choice: str, mutants: list[Mutant]) -> list[Mutant]:
    function, _, text = choice.partition(": ")
    own = [mutant for mutant in mutants if mutant.function == function]
    expressions = [node for m in own[:1] for node in ast.walk(m.definition) if isinstance(node, ast.expr)]
    nodes = {inner for node in expressions if spelt(node) == text for inner in ast.walk(node)}
    return [mutant for mutant in own if mutant.site.node in nodes]
