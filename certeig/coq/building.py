"""Running Coq on a project."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError

PACKAGES = "coq libcoq-mathcomp-algebra-tactics libcoq-mathcomp-field libcoq-bignums make"

_MAKE_SETTINGS = ("MAKE", "GNUMAKE", "MFLAGS")
_MOST_JOBS = 4  # The library's files depend on each other, so more would idle.
_MISSING_LIBRARY = re.compile(
    r"Cannot find a physical path|Unable to locate library|Cannot load \S+: no physical"
)
_REJECTION = re.compile(r'File "\./Result\.v".*is expected to have type\s+"\(?Checker\.check', re.S)
_LAST_CHARACTERS = 2000


class Outcome(NamedTuple):
    is_proved: bool
    text: str
    """What Coq printed of the theorem and its assumptions, or why there is none."""


def _not_installed(what: str) -> InputError:
    return InputError(
        f"{what} is not installed. The proofs need Coq 8.16, MathComp 1.15, Algebra Tactics and Bignums. "
        f"On Debian 12: apt-get install --no-install-recommends {PACKAGES}"
    )


def build(folder: Path) -> Outcome:
    """Run `make` in a project. Raises InputError if Coq or one of its libraries is missing."""
    for program in ("coqc", "coqdep", "make"):
        if shutil.which(program) is None:
            raise _not_installed(program)
    # A make that runs us would pass its own flags down, such as one to ignore errors.
    environment = {name: value for name, value in os.environ.items() if not name.startswith(_MAKE_SETTINGS)}
    command = ["make", "-s", "-f", "Makefile", f"-j{min(os.cpu_count() or 1, _MOST_JOBS)}"]
    run = subprocess.run(
        command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, errors="replace"
    )
    if run.returncode == 0 and (folder / "Result.vo").is_file():
        return Outcome(True, run.stdout.strip())
    if _MISSING_LIBRARY.search(run.stderr):
        raise _not_installed("A library of Coq")
    if _REJECTION.search(run.stderr):
        return Outcome(False, "Coq rejects the certificate: its checker does not accept the claims.")
    return Outcome(False, f"Coq stopped before a verdict:\n{run.stderr[-_LAST_CHARACTERS:].strip()}")
