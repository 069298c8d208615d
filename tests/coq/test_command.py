"""`certeig coq --run`, from a checkout and from a wheel, and what the library's theorems assume."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from certeig.cli.main import main
from certeig.coq.project import LIBRARY

from .harness import FIXTURES, coq, lend_built_library, needs_coq

pytestmark = needs_coq

ROOT = Path(__file__).parent.parent.parent
DEFECTIVE = FIXTURES / "certificate-spectrum-v1.json"
NO_AXIOM = "Closed under the global context"


@pytest.fixture
def run(tmp_path, capsys):
    folder = tmp_path / "project"
    assert main(["coq", str(DEFECTIVE), "-o", str(folder)]) == 0
    lend_built_library(folder)

    def run(certificate, *flags):
        capsys.readouterr()
        return main(["coq", str(certificate), "-o", str(folder), "--run", *flags]), capsys.readouterr().out

    return run


def forgery(folder):
    document = json.loads(DEFECTIVE.read_text())
    document["matrix"]["A"]["re"][0] = "3 1 0"
    (folder / "forged.json").write_text(json.dumps(document))
    return folder / "forged.json"


def test_a_theorem_and_then_a_forgery_in_the_same_folder(run, tmp_path):
    status, printed = run(DEFECTIVE)
    assert status == 0 and "certified Claim.matrix Claim.claims" in printed and NO_AXIOM in printed

    status, printed = run(forgery(tmp_path))
    assert status == 1 and "Coq rejects the certificate" in printed and NO_AXIOM not in printed
    assert not (tmp_path / "project/Result.vo").exists()


def test_another_project_in_coqpath_lends_no_theorem(run, tmp_path, monkeypatch):
    assert run(DEFECTIVE)[0] == 0
    shutil.copytree(tmp_path / "project", tmp_path / "earlier")
    shutil.copytree(tmp_path / "project", tmp_path / "earlier/ThisProject")
    monkeypatch.setenv("COQPATH", str(tmp_path / "earlier"))
    status, printed = run(forgery(tmp_path))
    assert status == 1 and "Coq rejects the certificate" in printed


def test_big_integers_assume_only_the_primitive_ones(run):
    status, printed = run(FIXTURES / "certificate-pencil-v1.json", "--bigz")
    assert status == 0 and "rests on Coq's primitive integers" in printed
    listed = printed.partition("Axioms:\n")[2].partition("Coq accepts")[0].splitlines()
    names = [line.split()[0] for line in listed if not line.startswith(" ")]
    assert names and all(name.startswith(("PrimInt63.", "Uint63.")) for name in names)


def test_the_corollaries_assume_nothing(tmp_path):
    names = [
        line.split()[1]
        for line in (LIBRARY / "Corollaries.v").read_text(encoding="utf-8").splitlines()
        if line.startswith(("Theorem ", "Corollary "))
    ]
    together = f"Definition all_of_them := ({', '.join(f'@{name}' for name in names)})."
    source = f"From Certeig Require Import Corollaries.\n{together}\nPrint Assumptions all_of_them."
    assert len(names) >= 10 and coq(source, tmp_path).strip() == NO_AXIOM


def test_a_wheel_writes_the_same_project(tmp_path):
    source, installed = tmp_path / "source", tmp_path / "installed"
    for name in ("certeig", "proofs"):
        shutil.copytree(
            ROOT / name, source / name, symlinks=True, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, source], check=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
    assert not list(installed.rglob("*.vo"))

    command = [sys.executable, "-m", "certeig", "coq", DEFECTIVE, "-o", tmp_path / "from wheel"]
    subprocess.run(command, cwd=installed, env=os.environ | {"PYTHONPATH": str(installed)}, check=True)
    assert main(["coq", str(DEFECTIVE), "-o", str(tmp_path / "from checkout")]) == 0
    ours, theirs = (
        {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        for folder in (tmp_path / "from checkout", tmp_path / "from wheel")
    )
    assert ours == theirs and Path("library/Definitions.v") in theirs
