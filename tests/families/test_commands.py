import json

import pytest

from certeig.cli.main import main

OSCILLATOR = ["--term", "1", "a1.txt", "--range"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tables = {"a0": "0 1\n-1 0", "a1": "0 0\n0 -1", "up": "0 1\n0 0", "down": "0 0\n1 0"}
    for name, text in tables.items():
        (tmp_path / f"{name}.txt").write_text(text)


def test_prove_and_check(capsys):
    assert main(["prove", "a0.txt", "hurwitz-stable", *OSCILLATOR, "0.1", "3", "-o", "c.json"]) == 0
    assert "every t in [0.1, 3]" in capsys.readouterr().out
    assert main(["check", "c.json", "--matrix", "a0.txt", *OSCILLATOR, "0.1", "3"]) == 0
    assert main(["check", "c.json", "--matrix", "a0.txt", *OSCILLATOR, "0", "3"]) == 1
    assert main(["check", "c.json", "--matrix", "a0.txt"]) == 1


def test_a_refutation_names_its_parameter(capsys):
    assert main(["prove", "a0.txt", "hurwitz-stable", *OSCILLATOR, "-1/2", "3", "--json"]) == 1
    printed = json.loads(capsys.readouterr().out)
    assert printed["value"] is False and -0.5 <= float(printed["counterexamples"][0][0]) <= 0


def test_track_round_a_circle(capsys):
    assert main(["track", "up.txt", "--term", "-1", "down.txt", "--circle", "--json", "-o", "c.json"]) == 0
    assert json.loads(capsys.readouterr().out)["permutation"] == [1, 0]
    assert main(["check", "c.json", "--pure"]) == 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--term", "1", "a1.txt"], "--range or --circle"),
        (["--term", "x", "a1.txt", "--circle"], "a power is an integer"),
        (["--term", "0", "a1.txt", "--circle"], "given twice"),
        (["--term", "1", "lost.txt", "--circle"], "lost.txt"),
        (["--range", "1", "0"], "above its upper end"),
    ],
)
def test_bad_options_are_named(options, words, capsys):
    assert main(["prove", "a0.txt", "hurwitz-stable", *options]) == 2
    assert words in capsys.readouterr().err
