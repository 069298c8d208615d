"""Running the checker in Coq from the tests."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from certeig.coq import project
from certeig.coq.translation import translate

FIXTURES = Path(__file__).parent.parent / "fixtures"

needs_coq = pytest.mark.skipif(
    not os.environ.get("CERTEIG_COQ"), reason="these tests run Coq, and only `make coq` runs them"
)


def lend_built_library(folder):
    """Spare a project the building of the library, which `make coq` has done."""
    for path in [*project.LIBRARY.glob("*.v"), *project.LIBRARY.glob("*.vo")]:
        shutil.copy2(path, folder / "library")


def coq(source, folder):
    """What Coq prints for a file that uses the built library."""
    (folder / "Test.v").write_text(source)
    command = ["coqc", "-q", "-noglob", "-Q", project.LIBRARY, "Certeig", "Test.v"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=170)
    assert run.returncode == 0, run.stderr[-3000:]
    return run.stdout


def verdicts(documents, folder, integers=project.Z):
    """Whether Coq's checker accepts each certificate of a dictionary.

    One file holds them all, since loading the library takes longer than a small check.
    """
    imports, modules = {f"From Certeig Require On{integers.name}.": None}, []
    for index, document in enumerate(documents.values()):
        translation = translate(document)
        assert translation.covered, translation.not_covered
        sources, body = project.sources(translation, integers), []
        for line in (sources["Claim.v"] + sources["Hints.v"]).splitlines():
            if line.startswith("From "):
                imports[line] = None
            elif not (line.startswith(("Local Notation", "Definition T ")) and line in body):
                body.append(line)
        check = f"Eval vm_compute in @check On{integers.name}.on_{integers.name} matrix claims witnesses."
        modules += [f"Module Certificate{index}.", *body, check, f"End Certificate{index}."]
    answers = re.findall(r"= (true|false)\s+: bool", coq("\n".join([*imports, *modules]), folder))
    return {name: answer == "true" for name, answer in zip(documents, answers, strict=True)}
