"""What is mutated, and which tests must notice. Paths are relative to the root of the repository."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Target:
    sources: str
    """Modules, and folders of modules, with spaces between them."""
    tests: str
    equivalents: str
    """The list of mutants that may survive."""
    not_proof: tuple[str, ...] = ()
    """Shell patterns for the modules, functions and attributes that only word, limit or steer a proof.

    `module.function:name` is a variable of one function. A comparison that reads one of them only steers.
    """


_WORDING = "*describe* shown counted exactly nearness scope _usual_name _named __str__ self.less self.text"
_WORK = """*charge* _announce* allocate foresee reserve hold note_length *limits.require rounding.length
    geometry.bits dyadic.__post_init__ dyadic.__del__ self._nonzero self._characters workspace limits.py"""
_FILES = "source.py __main__.py"

# These steer the solver: whatever they give, the proof that follows either holds or declines.
_ESTIMATES = """log2 _log2 log_lengths logarithms saturated sizes_of_centres widths may_be_zero marks
    blocks._fits:coupled blocks._fits:room blocks._fits:noise blocks._fits:size
    powers._rounded_power_norms:*_floor in_doubles.measure:error"""
_CHOICES = """blocks.means:bits blocks.means:shares self._unit distances.chunks:step pair.prove_pair:bits
    panels.inverse_defect:unit operator.enclose_pencil:scale powers._power_norms powers._two_to
    powers.fit_norm:least powers.fit_norm:choices powers.fit_norm:powers powers.fit_norm:best
    powers._rounded_power_norms:step_unit discs._sums:far _LARGE_CORRECTION"""
_GUESSES = "likely_power _is_no_root polynomials.radical:simple"
_COSTS = "tick check_clock *MOST_* most_work _RECOUNTED_SIZE may_afford_radical exact._bits"

TARGETS = {
    "checker": Target(
        "certeig/checker",
        "tests/checker/proofs",
        "mutants/equivalent/checker.toml",
        tuple(f"{_WORDING} {_WORK} {_FILES}".split()),
    ),
    "certify": Target(
        "certeig/certify certeig/arith/bounds.py",
        "tests/certify",
        "mutants/equivalent/certify.toml",
        tuple(f"__str__ __repr__ {_ESTIMATES} {_CHOICES} {_GUESSES} {_COSTS}".split()),
    ),
}
