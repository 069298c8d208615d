"""What is mutated, and which tests must notice. Paths are relative to the root of the repository."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Target:
    sources: str
    """A folder of modules."""
    tests: str
    equivalents: str
    """The list of mutants that may survive."""
    not_proof: tuple[str, ...] = ()
    """Shell patterns for the names of modules, functions and attributes that only word or limit a check."""


_WORDING = "*describe* shown counted exactly nearness _scope _usual_name _named __str__ self.less self.text"
_WORK = """*charge* _announce* allocate foresee reserve hold note_length *limits.require rounding.length
    geometry.bits dyadic.__post_init__ dyadic.__del__ self._nonzero self._characters workspace limits.py"""
_FILES = "source.py __main__.py"

TARGETS = {
    "checker": Target(
        "certeig/checker",
        "tests/checker/proofs",
        "mutants/equivalent/checker.toml",
        tuple(f"{_WORDING} {_WORK} {_FILES}".split()),
    ),
}
