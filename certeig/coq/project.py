"""The folder that `certeig coq` writes: the library, the claim, the hints, the theorem and a Makefile."""

from pathlib import Path
from typing import NamedTuple

from ..atomic import write_atomically
from ..errors import InputError
from . import terms
from .translation import Translation

LIBRARY = Path(__file__).with_name("library")


class Integers(NamedTuple):
    """A type of integers for the checker in Coq."""

    name: str
    imports: str
    definition: str
    scope: str
    """What Coq takes a numeral for."""
    reader: str
    """The function from that to the type, if they differ."""


# A numeral of type Z is a term with a node for each bit. Coq reads a list of digits three times as fast.
Z = Integers(
    "Z", "From Coq Require Import ZArith.", "@Integers Z (fun m => m)", "dec_int_scope", "Z.of_num_int"
)
BIG_Z = Integers(
    "BigZ", f"{Z.imports}\nFrom Bignums Require Import BigZ.", "@Integers bigZ BigZ.to_Z", "bigZ_scope", ""
)

_MARK = "# Written by certeig coq."

_MAKEFILE = """\
{mark} `make` builds the library, checks the theorem, and prints its assumptions.
# Long integers are deep terms, so Coq gets all the stack that it may have.
STACK = ulimit -s "$$(ulimit -H -s)"
QUIET = -q -noglob -w -notation-overridden,-ambiguous-paths
# This folder has a name, since a bare `Require Claim` would prefer another project's Claim in COQPATH.
COQC = $(STACK); coqc $(QUIET) -exclude-dir library -Q . ThisProject -Q library Certeig

.PHONY: Result Claim Hints library
Result: Claim Hints
Claim Hints: library
Result Claim Hints:
\t$(COQC) $@.v
library:
\t$(MAKE) -C library On{name}.vo
"""

_CLAIM = """\
(** The matrix, and what is claimed about it. library/Definitions.v says what each word means. *)
{imports}
From mathcomp Require Import seq.
From Certeig Require Import Definitions.
Local Open Scope {scope}.

Definition T := {definition}.
{notations}
Definition matrix : problem T := {problem}.

Definition claims : seq (claim T) := {claims}.
"""

_HINTS = """\
(** What the checker needs in order to prove Claim.v. Nothing here is believed, so nobody need read it. *)
{imports}
From Certeig Require Import Checker.
Local Open Scope {scope}.
Delimit Scope Z_scope with binary.

Definition T := {definition}.
{notations}
Definition witnesses : seq (witness T) := {witnesses}.
"""

_RESULT = """\
From Certeig Require Definitions Checker On{name}.
Require ThisProject.Claim ThisProject.Hints.

(** Coq's kernel runs the checker when it reads the Qed. *)
Lemma accepted : @Checker.check On{name}.on_{name} Claim.matrix Claim.claims Hints.witnesses = true.
Proof. vm_cast_no_check (eq_refl true). Qed.

Theorem result : Definitions.certified Claim.matrix Claim.claims.
Proof. exact (Checker.check_sound accepted). Qed.

Check result.
Print Assumptions result.
"""


def sources(translation: Translation, integers: Integers) -> dict[str, str]:
    """The files that depend on the certificate, by name."""
    fields = integers._asdict() | {
        "mark": _MARK,
        "notations": terms.notations(integers.reader),
        "problem": translation.problem,
        "claims": terms.listed(translation.claims, indent=2),
        "witnesses": terms.listed(translation.witnesses, indent=2),
    }
    templates = {"Makefile": _MAKEFILE, "Claim.v": _CLAIM, "Hints.v": _HINTS, "Result.v": _RESULT}
    return {name: template.format(**fields) for name, template in templates.items()}


def write_project(translation: Translation, folder: Path, integers: Integers = Z) -> None:
    """The folder must be new, empty or an earlier project, which keeps its compiled library."""
    files = {name: text.encode() for name, text in sources(translation, integers).items()}
    for path in [LIBRARY / "Makefile", *sorted(LIBRARY.glob("*.v"))]:
        files[f"library/{path.name}"] = path.read_bytes()
    _make_room(folder)
    for name, data in files.items():
        if not _holds(folder / name, data):
            write_atomically(folder / name, data)


def _holds(path: Path, data: bytes) -> bool:
    try:
        return path.is_file() and path.read_bytes() == data
    except OSError:
        return False


def _make_room(folder: Path) -> None:
    makefile = folder / "Makefile"
    try:
        is_ours = makefile.is_file() and makefile.read_bytes().startswith(_MARK.encode())
        if folder.is_dir() and any(folder.iterdir()) and not is_ours:
            raise InputError(f"cannot write {folder}: it holds files that certeig coq did not write")
        (folder / "library").mkdir(parents=True, exist_ok=True)
        for name in ("Claim.vo", "Hints.vo", "Result.vo"):  # They would pass for the new claim and its proof.
            (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror}") from None
