"""From a certificate to a Coq theorem, beside the time that Coq takes to load the library."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import certeig
from certeig.coq import project
from certeig.coq.building import build
from certeig.coq.translation import translate

from .harness import Row, best_time, gaussian

CASES = ((30, project.Z, 20), (100, project.BIG_Z, 100))
"""The size, the integers, and the most loads of the library that the export and the theorem may take."""


def prove(certificate: Path, folder: Path, integers: project.Integers) -> None:
    """What `certeig coq --run` does."""
    project.write_project(translate(certificate), folder, integers)
    outcome = build(folder)
    assert outcome.is_proved, outcome.text


def load_library(folder: Path, integers: project.Integers) -> None:
    (folder / "Load.v").write_text(f"From Certeig Require On{integers.name}.\n")
    subprocess.run(["coqc", "-q", "-noglob", "-Q", "library", "Certeig", "Load.v"], cwd=folder, check=True)


def run() -> Iterator[Row]:
    if shutil.which("coqc") is None:
        print("Coq is not installed, so its benchmarks are skipped.", file=sys.stderr)
        return
    with tempfile.TemporaryDirectory() as name:
        certificate, folder = Path(name, "certificate.json"), Path(name, "project")
        for n, integers, floor in CASES:
            certeig.eig(gaussian(n)).certificate.save(certificate)
            if not folder.exists():
                project.write_project(translate(certificate), folder, integers)
                # After `make coq`, these files spare the build that follows.
                shutil.copytree(project.LIBRARY, folder / "library", dirs_exist_ok=True)
            subprocess.run(["make", "-s", "-j2", f"On{integers.name}.vo"], cwd=folder / "library", check=True)
            loading = best_time(partial(load_library, folder, integers))[0]
            ours = best_time(partial(prove, certificate, folder, integers), 1)[0]
            yield Row(f"Coq theorem on {integers.name}, n = {n}", ours, loading, "loading the library", floor)
