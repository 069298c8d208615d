"""Damaged files, limits, and the checker as a program on its own."""

import ast
import gzip
import json
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from certeig import checker
from certeig.checker import Limits, check
from certeig.checker.__main__ import main
from tests import oracles
from tests.checker.test_by_hand import (
    GOOD,
    ball,
    changed,
    dyadic,
    first_disc,
    jordan,
    multiple,
    one_pair,
    pencil,
    triangular,
    witness,
)

FOLDER = Path(checker.__file__).parent
TEXT = json.dumps(triangular()).encode()


@pytest.mark.parametrize("data", [TEXT, gzip.compress(TEXT), b"\xef\xbb\xbf" + TEXT + b"\r\n"])
def test_bytes_and_paths_are_read(data, tmp_path):
    path = tmp_path / "certificate"
    path.write_bytes(data)
    assert check(data) == check(path) == check(str(path)) == check(triangular())
    assert check(data)


@pytest.mark.parametrize("data", [TEXT, gzip.compress(TEXT)], ids=["plain", "gzip"])
def test_every_truncation_is_rejected(data):
    assert not any(check(data[:length]) for length in range(len(data)))


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"[]", "certificate: must be an object"),
        (b"\xff\xfe{}", "certificate: byte 0 is not UTF-8"),
        (TEXT + TEXT, "certificate: the JSON is malformed"),
        (gzip.compress(TEXT) + b"more", "certificate: the gzip data is damaged"),
        (b"[" * 100_000, "certificate: the JSON nesting is too deep"),
        (TEXT.replace(b'"n": 2', b'"n": 3, "n": 2'), "matrix.A: repeats a key"),
        *(
            (TEXT.replace(b'"n": 2', b'"n": ' + n), "matrix.A.n: must be an")
            for n in (b"2.0", b"NaN", b"9" * 9999)
        ),
        (changed(triangular(), version=2), "version: must be 1"),
        (changed(triangular(), version=True), "version: must be an integer"),
        (changed(triangular(), format="other"), "format: must be"),
        (changed(triangular(), claims=[], witnesses=[]), "claims: must not be empty"),
        (changed(triangular(), witnesses=[]), "witnesses: must have length 1"),
        (changed(triangular(), claims__0__type="spectra"), "claims[0].type: must be"),
        (changed(triangular(), matrix__A__re=["1 2", "3"]), "matrix.A.re[1]: must have 2 entries"),
        (changed(triangular(), matrix__A__re=["1 2", "0  3"]), "matrix.A.re[1]: must be a string"),
        (changed(ball(), matrix__A__re_radius=["0 0", "0 -1p-99"]), "matrix.A.re_radius[1]: has a negative"),
        (first_disc(triangular(), note="x"), "claims[0].discs[0]: has the unknown key 'note'"),
        (first_disc(triangular(), mu=None), "claims[0].discs[0]: lacks the key 'mu'"),
        (first_disc(jordan(), mu="1"), "claims[0].discs[0]: has a mu"),
        (witness(triangular(), blocks__0__re="1/3"), "witnesses[0].blocks[0].re: must be dyadic"),
        (witness(triangular(), operator__sign=1), "witnesses[0].operator: has the unknown key"),
        (witness(pencil(), operator__sign=None), "witnesses[0].operator: lacks the key 'sign'"),
        (witness(pencil(), exact_quotient=None), "witnesses[0]: lacks the key 'exact_quotient'"),
        (witness(one_pair(), border="0"), "witnesses[0].border: must be positive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_malformed_certificates_are_rejected_with_their_place(data, reason):
    assert check(data).reason.startswith(reason)


@pytest.mark.parametrize(
    "word", ["", "A", "0x1", "+1", "1_0", "1\n", "\t1", "١", "1/0", "1/-2", "1p", "1p+1", "1pa", "1.0"]
)
def test_only_the_documented_spelling_is_read(word):
    assert check(first_disc(triangular(), re=word)).reason.startswith("claims[0].discs[0].re: must be")
    assert check(changed(triangular(), matrix__A__re__0=f"{word} 2")).reason.startswith(
        "matrix.A.re[0]: must"
    )
    assert check(witness(triangular(), inverse__re__1=f"0 {word}")).reason.startswith(
        "witnesses[0].inverse.re[1]"
    )


def test_reasons_do_not_echo_control_characters():
    reason = check(triangular() | {"\x1b[2J\nAccepted.\u202e" * 99: 1}).reason
    assert reason.isascii() and reason.isprintable() and 0 < len(reason) < 200


@pytest.mark.parametrize(
    ("source", "limits", "flag"),
    [
        (triangular(), Limits(max_n=1), "--max-n"),
        (changed(triangular(), matrix__A__n=10**9), Limits(), "--max-n"),
        (TEXT, Limits(max_bytes=100), "--max-bytes"),
        (gzip.compress(TEXT + b" " * 10**7), Limits(max_bytes=10**6), "--max-bytes"),
        (TEXT, Limits(max_values=10), "--max-values"),
        (b"[" * 40 + b"]" * 40, Limits(), "--max-nesting"),
        (first_disc(triangular(), mu="f" * (2**20 + 1)), Limits(), "--max-number-length"),
        (
            witness(triangular(), inverse__re__1="0 " + "0" * 99 + "1"),
            Limits(max_number_length=99),
            "--max-number",
        ),
        (first_disc(triangular(), mu="1p999999999999"), Limits(), "--max-exponent"),
        (changed(triangular(), matrix__A__re__1="1p-999999999999 3"), Limits(), "--max-exponent"),
        (witness(triangular(), operator__grid=-(10**12)), Limits(), "--max-exponent"),
        (witness(triangular(), inverse__exponent=10**12), Limits(), "--max-exponent"),
        (
            witness(triangular(), operator__grid=-(10**6)),
            Limits(max_matrix_bytes=10**5),
            "--max-matrix-bytes",
        ),
        (
            witness(triangular(), inverse__exponent=10**6),
            Limits(max_matrix_bytes=10**5),
            "--max-matrix-bytes",
        ),
        (multiple(), Limits(max_work=100), "--max-work"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits_are_enforced_and_named(source, limits, flag):
    assert flag in check(source, limits=limits).reason


def test_costly_exact_algebra_is_refused_before_it_starts():
    products = []

    def multiply(a, b):
        products.append(1)
        return checker.product.multiply(a, b)

    certificate = changed(multiple(), matrix__A__re__1="1p-2000000 1p1 0")
    certificate = witness(certificate, radical=dyadic([[1]]))
    verdict = check(certificate, limits=Limits(max_work=10**8), multiply=multiply)
    assert verdict.reason.startswith("witnesses[0].radical: ") and "--max-work" in verdict.reason
    assert len(products) == 4  # The offset's square, YX, CX and XN; no power of A.


def test_a_list_that_holds_itself_is_refused():
    loop = []
    loop += [loop, loop]
    assert "--max-nesting" in check(triangular() | {"claims": loop}).reason


@pytest.mark.parametrize("make", GOOD[:-1])
def test_fuzzed_bytes_are_rejected_or_true(make):
    rng, original = random.Random(make.__name__), json.dumps(make(), separators=(",", ":")).encode()
    pieces = [
        b"",
        *(bytes([c]) for c in b'0123456789afp/- ",:[]{}\\\0\xff'),
        b"p-3000",
        b"p3000",
        b"null",
        b"1e9",
    ]
    rejected = 0
    for _ in range(400):
        data = bytearray(original)
        for _ in range(rng.choice([1, 1, 2, 4])):
            start = rng.randrange(len(data))
            data[start : start + rng.choice([0, 1, 1, 5])] = rng.choice(pieces)
        if check(bytes(data)):
            assert oracles.false_claims(json.loads(data)) == [], data
        else:
            rejected += 1
    assert rejected > 300


def test_the_command_reports_by_its_exit_status(tmp_path, capsys):
    good, cut = tmp_path / "good.json", tmp_path / "cut.json"
    good.write_bytes(TEXT)
    cut.write_bytes(TEXT[:50])
    assert main([str(good), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["sha256"] == check(TEXT).sha256
    assert main([str(cut)]) == main([str(good), "--max-n", "1"]) == 1
    assert main([str(tmp_path / "absent.json")]) == main([str(tmp_path)]) == 2
    for arguments in ([], [str(good), "--max-n", "0"]):
        with pytest.raises(SystemExit, match="2"):
            main(arguments)


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt, 130), (ZeroDivisionError, 2)])
def test_an_exception_is_no_verdict(error, status, monkeypatch, capsys):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(checker.__main__, "check", fail)
    assert main(["any.json"]) == status
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_output_that_fails_and_names_that_cannot_be_read(tmp_path):
    def run(name, **streams):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": {"PYTHONIOENCODING": "ascii"}}
        return subprocess.run(
            [sys.executable, "-S", "-m", "checker", name], cwd=tmp_path, timeout=60, **options | streams
        )

    shutil.copytree(FOLDER, tmp_path / "checker")
    (tmp_path / "good.json").write_bytes(TEXT)
    (tmp_path / "λ").symlink_to("λ")
    reader, writer = os.pipe()
    os.close(reader)
    with open("/dev/full", "wb") as full, open(writer, "wb") as closed:
        for done in (run("good.json", stdout=full), run("good.json", stdout=closed), run("λ")):
            assert (done.returncode, done.stderr[:7], done.stderr.count(b"\n")) == (2, b"cannot ", 1)
        assert run("good.json", stdout=full, stderr=full).returncode == 2


def test_an_overlong_integer_is_not_null():
    path = json.loads((Path(__file__).parents[1] / "fixtures" / "path-v1.json").read_text())
    assert check(path) and path["witnesses"][1]["spectra"][0] is None
    assert "spectra[0]" in check(json.dumps(changed(path, witnesses__1__spectra__0=10**30)).encode()).reason


def test_the_folder_runs_alone(tmp_path):
    shutil.copytree(FOLDER, tmp_path / "checker")
    (tmp_path / "good.json.gz").write_bytes(gzip.compress(json.dumps(pencil()).encode()))
    (tmp_path / "bad.json").write_text(json.dumps(first_disc(triangular(), mu="1")))
    for name, status, start in (("good.json.gz", 0, "Accepted."), ("bad.json", 1, "Rejected. claims[0]")):
        # No site packages, no environment, and no assert statements.
        command = [sys.executable, "-S", "-E", "-O", "-m", "checker", name]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
        assert (done.returncode, done.stdout[: len(start)], done.stderr) == (status, start, "")


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.py")), ids=lambda path: path.name)
def test_the_source_has_no_outside_imports_floats_or_asserts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        assert not isinstance(node, ast.Assert)
        assert not (isinstance(node, ast.Constant) and isinstance(node.value, float | complex))
        assert not (isinstance(node, ast.Name) and node.id in ("float", "complex", "eval", "exec"))
        if isinstance(node, ast.Import):
            assert {alias.name.partition(".")[0] for alias in node.names} <= sys.stdlib_module_names
        if isinstance(node, ast.ImportFrom) and node.level != 1:
            assert node.level == 0 and node.module.partition(".")[0] in sys.stdlib_module_names
