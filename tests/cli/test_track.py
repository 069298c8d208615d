"""The command `certeig track`."""

import json
from fractions import Fraction

import pytest

from certeig.cli.main import main


def run(line):
    return main(line.split())


@pytest.fixture(autouse=True)
def corners(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, z in {"east": "1", "north": "1j", "west": "-1", "south": "-1j"}.items():
        (tmp_path / name).write_text(f"0 1\n{z} 0\n")


def test_a_loop_with_its_certificate_and_picture(capsys, tmp_path):
    assert run("track east north west south --loop -o loop.json.gz --plot loop.png") == 0
    assert "permutes them: 1 → 2, 2 → 1" in capsys.readouterr().out
    assert (tmp_path / "loop.png").read_bytes().startswith(b"\x89PNG")
    assert run("check loop.json.gz --matrix east") == 0
    assert "p = [1, 0]" in capsys.readouterr().out


def test_json_for_a_chosen_eigenvalue(capsys):
    assert run("track east north west --near -1 --digits 30 --json") == 0
    printed = json.loads(capsys.readouterr().out)
    (followed,) = printed["tracks"]
    assert (printed["segments"], printed["permutation"], followed["matching"]) == (2, None, [0, 0])
    assert abs(Fraction(followed["end"]["im"]) + 1) <= Fraction(followed["end"]["radius"]) < 1e-30


def test_a_collision_exits_1_with_the_part_that_was_proved(capsys):
    assert run("track east west --json -o part.json --plot part.svg") == 1
    printed = json.loads(capsys.readouterr().out)
    assert (printed["error"]["reason"], printed["partial"]["involved"]) == ("collision", [0, 1])
    assert 0.4999999 < Fraction(printed["partial"]["parameter"]) < 0.5
    assert run("check part.json") == 0
    assert "as far as t = 0.4999999" in capsys.readouterr().out


@pytest.mark.parametrize(
    "words", ["east absent", "east north -o east", "east north --plot x.txt", "east north --jobs 0"]
)
def test_bad_usage_exits_2(words, capsys):
    assert run(f"track {words}") == 2
    assert "error" in capsys.readouterr().err
