import json

import numpy as np
import pytest
import scipy.io

import certeig
from certeig.cli.main import main


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "A.txt").write_text("2 0.1 0\n0.1 3 1\n0 1 5\n")
    (tmp_path / "B.txt").write_text("2 0 0\n0 1 0.5\n0 0.5 1\n")
    w, V = np.linalg.eig(np.loadtxt("A.txt"))
    for name, array in {"w": w, "V": V, "rows": V.T, "w1": w[:1], "V1": V[:, :1]}.items():
        np.savetxt(f"{name}.txt", array)
    scipy.io.savemat("s.mat", {"A": np.loadtxt("A.txt"), "D": np.diag(w), "V": V})
    np.save("single.npy", w.real.astype(np.float32))


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        ("A.txt --values w.txt --vectors V.txt", 0, "3 certified"),
        ("A.txt --values w.txt", 0, "rounded to doubles"),
        ("A.txt --values w.txt --exact-text", 0, "exactly as written"),
        ("A.txt --values single.npy", 0, "Sound"),
        ("A.txt --values single.npy --bits 53", 1, "at fault in 3"),
        ("A.txt --values single.npy --bits 53 --tolerance 1e-6", 0, "Sound"),
        ("A.txt --values w.txt --vectors rows.txt", 1, "look transposed"),
        ("A.txt --values w1.txt --vectors V1.txt", 0, "Not given"),
        ("A.txt --values w1.txt --vectors V1.txt --complete", 1, "only 1 of 3"),
        (
            "s.mat --variable A --values s.mat --values-variable D --vectors s.mat --vectors-variable V",
            0,
            "Sound",
        ),
        ("A.txt --solver numpy", 0, "3 certified"),
        ("A.txt --solver numpy-eigh", 0, "3 certified"),
        ("A.txt --solver scipy --bits 24", 0, "3 certified"),
        ("A.txt --solver scipy --b B.txt", 0, "pencil; 3 certified"),
        ("A.txt --solver scipy-eigh --b B.txt", 0, "pencil; 3 certified"),
        ("A.txt --solver mpmath --bits 100 --exact-text", 0, "e-3"),
        ("A.txt --solver numpy --b B.txt", 2, "use scipy"),
        ("A.txt --solver numpy --bits 100", 2, "24 or 53"),
        ("V.txt --solver numpy-eigh", 2, "Hermitian"),
        ("A.txt --solver scipy-eigh --b A.txt --vectors V.txt", 2, "goes with --values"),
        ("A.txt --values w.txt --vectors V1.txt", 2, "shape"),
        ("A.txt --values absent.txt", 2, "absent.txt"),
        ("A.txt --values w.txt -o w.txt", 2, "already uses"),
    ],
)
def test_status_and_message(words, status, text, capsys):
    assert main(["validate", *words.split()]) == status
    assert text in "".join(capsys.readouterr())


def test_a_solver_that_gives_up_is_reported(tmp_path, capsys):
    (tmp_path / "B.txt").write_text("1 0 0\n0 -1 0\n0 0 1\n")
    assert main(["validate", "A.txt", "--b", "B.txt", "--solver", "scipy-eigh"]) == 1
    assert "gave no answer" in capsys.readouterr().err


def test_nan_in_a_file_is_a_finding(tmp_path, capsys):
    (tmp_path / "w.txt").write_text("nan\n2\n")
    assert main(["validate", "A.txt", "--values", "w.txt", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["pairs"][0]["diagnosis"] == "invalid"


def test_json_certificate_and_plot(tmp_path, capsys):
    assert main(["validate", "A.txt", "--solver", "numpy", "--json", "-o", "c.json", "--plot", "p.svg"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert [pair["verdict"] for pair in report["pairs"]] == ["certified"] * 3
    assert certeig.check("c.json", np.loadtxt("A.txt"))
    assert not certeig.check("c.json", "A.txt")
    assert "<svg" in (tmp_path / "p.svg").read_text()
