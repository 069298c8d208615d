"""`certeig solve` and `certeig check`."""

import gzip
import io
import json
import subprocess
import sys
from fractions import Fraction
from itertools import combinations

import mpmath as mp
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certeig.arith import decimals
from certeig.cli.main import main
from tests.matrices import to_mp


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_text("1 2\n3 4\n")
    (tmp_path / "b.txt").write_text("2 0\n0 2\n")

    def call(command):
        status = main(command.split())
        return status, *capsys.readouterr()

    return call


def test_solve_then_check(run, tmp_path):
    status, out, err = run("solve a.txt -o a.json.gz")
    assert (status, err) == (0, "") and "-0.372281323269014 " in out and "imaginary" not in out
    assert json.loads(gzip.decompress((tmp_path / "a.json.gz").read_bytes()))["version"] == 1
    for options in ("", "--pure", "--matrix a.txt"):
        status, out, _ = run(f"check a.json.gz {options}")
        assert status == 0 and out.startswith("Accepted")
    status, out, _ = run("check a.json.gz --matrix b.txt --json")
    assert status == 1 and "row 1, column 1" in json.loads(out)["reason"]


def test_a_truncated_certificate_is_rejected(run, tmp_path):
    run("solve a.txt -o a.json")
    (tmp_path / "a.json").write_bytes((tmp_path / "a.json").read_bytes()[:-30])
    assert run("check a.json")[0] == 1


@pytest.mark.parametrize("options", ["", "--digits 60", "--b b.txt", "--method homotopy", "--radius 1e-6"])
def test_json_discs_are_disjoint_and_hold_the_eigenvalues(run, options):
    status, out, _ = run(f"solve a.txt --json {options}")
    discs = json.loads(out)["eigenvalues"]
    assert (
        status == 0 and [(d["im"], d["multiplicity"], d["kind"]) for d in discs] == [("0", 1, "simple")] * 2
    )
    with mp.workdps(150):
        for disc, sign in zip(discs, (-1, 1), strict=True):
            value = (5 + sign * mp.sqrt(33)) / (4 if "--b" in options else 2)
            assert abs(to_mp(Fraction(disc["re"])) - value) <= to_mp(Fraction(disc["radius"])) < 1e-4


def test_close_eigenvalues_are_printed_apart(run, tmp_path):
    (tmp_path / "c.txt").write_text("1 1e-30\n1e-30 1\n")
    assert "1.0000000000000000000000000000010" in run("solve c.txt")[1]
    for a, b in combinations(json.loads(run("solve c.txt --json")[1])["eigenvalues"], 2):
        assert abs(Fraction(a["re"]) - Fraction(b["re"])) > Fraction(a["radius"]) + Fraction(b["radius"])


def test_one_pair_with_its_vector(run):
    status, out, _ = run("solve a.txt --near -1+2j --vectors --json")
    (pair,) = json.loads(out)["eigenvalues"]
    assert (
        status == 0
        and pair["re"].startswith("-0.37228")
        and pair["vectors"][0][0]["re"].startswith("0.82456")
    )
    assert "0.909376709132124" in run("solve a.txt --one --vectors")[1]


def test_no_simple_pair_is_status_1_with_what_was_proved(run):
    status, out, err = run("solve b.txt --one --json")
    report = json.loads(out)
    assert status == 1 and report["error"]["reason"] == "multiple-eigenvalue" and "not proved" in err
    assert report["partial"][0]["multiplicity"] == 2


def test_a_rule_that_is_not_used_is_mentioned(run):
    status, _, err = run("solve a.txt --rule paper")
    assert status == 0 and "--method homotopy" in err


def test_standard_input_and_float64(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"0.1\n")))
    assert "0.10000000000000000555" in run("solve - --float64 --digits 20")[1]


def test_a_batch_writes_a_certificate_for_each_file(run, tmp_path):
    (tmp_path / "out").mkdir()
    status, out, _ = run("solve a.txt b.txt -o out --json")
    assert status == 0 and [json.loads(line)["file"] for line in out.splitlines()] == ["a.txt", "b.txt"]
    assert run("check out/b.txt.json.gz --matrix b.txt")[0] == 0


def test_plots_traces_and_path_certificates_are_written(run, tmp_path):
    assert run("solve b.txt --plot s.png")[0] == 0 and (tmp_path / "s.png").read_bytes().startswith(
        b"\x89PNG"
    )
    assert (
        run("solve a.txt --method homotopy --rule paper --one --start omega --seed 3 --trace t.csv")[0] == 0
    )
    assert len((tmp_path / "t.csv").read_text().splitlines()) > 100
    assert run("solve a.txt --method homotopy --certify-path -o p.json")[0] == run("check p.json")[0] == 0
    assert [claim["type"] for claim in json.loads((tmp_path / "p.json").read_text())["claims"]] == [
        "spectrum",
        "path",
    ]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve missing.txt", "missing.txt"),
        ("solve a.txt --digits 0", "digits"),
        ("solve a.txt --max-n 1", "--max-n"),
        ("solve a.txt -o a.txt", "already uses"),
        ("solve a.txt -o no/folder.json", "no such folder"),
        ("solve a.txt --plot s.doc", ".png"),
        ("solve a.txt --near nothing", "nothing"),
        ("solve a.txt --trace t.csv", "--trace"),
        ("solve a.txt --latex --vectors", "--latex"),
        ("check missing.json", "missing.json"),
        ("check a.txt --max-n 0", "max_n"),
    ],
)
def test_bad_input_is_status_2_with_its_cause(run, tmp_path, command, cause):
    status, out, err = run(command)
    assert (status, out) == (2, "") and cause in err
    assert (tmp_path / "a.txt").read_text() == "1 2\n3 4\n"


def test_a_small_job_imports_no_heavy_library(run):
    heavy = {"scipy", "sympy", "mpmath", "matplotlib"}
    code = "import sys, certeig.cli.main as m; m.main(['solve', 'a.txt']); "
    code += f"assert not {heavy} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=False).returncode == 0


def test_an_ascii_terminal_gets_words_for_symbols(run, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    done = subprocess.run(
        [sys.executable, "-m", "certeig", "solve", "a.txt"], capture_output=True, check=True
    )
    assert b"2x2 matrix" in done.stdout and b"mu <=" in done.stdout


def test_python_m_prints_the_version():
    done = subprocess.run(
        [sys.executable, "-m", "certeig", "--version"], capture_output=True, text=True, check=True
    )
    assert done.stdout.startswith("certeig 0.")


scaled = st.builds(lambda x, k: x * Fraction(10) ** k, st.fractions(-99, 99), st.integers(-30, 30))


@given(scaled, scaled, scaled.map(abs).filter(bool), st.integers(1, 30))
def test_decimal_discs_contain_the_exact_ones(re, im, radius, digits):
    full, short = decimals.in_full(re, im, radius), decimals.proved_digits(re, im, radius, digits)
    for x, y, r in (map(Fraction, full), map(Fraction, short)):
        assert r >= radius and (x - re) ** 2 + (y - im) ** 2 <= (r - radius) ** 2
    assert Fraction(full.radius) < radius * Fraction(117, 100)
