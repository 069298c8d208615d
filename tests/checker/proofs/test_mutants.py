"""The tool behind `make mutants`, on a project of one function."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from mutants.mutant import mutants_of
from mutants.targets import Target

SOURCE = """
from math import ceil

def verify(x, y, meter):
    bits = x.bit_length() + 64
    meter.charge(bits * 2)
    require(x > 0 and y >= 0, "must be " + str(x - 1) + " or more")
    while x > 100:
        x -= 100
    return ceil(x / 2) + y

def require(holds, why):
    if not holds:
        raise ValueError(why)
"""
TESTS = """
import types, pytest
from toy.bound import verify

METER = types.SimpleNamespace(charge=abs)

def test_bound():
    assert [verify(x, y, METER) for x, y in ((3, 5), (100, 0), (203, 0))] == [7, 50, 2]

def test_sign():
    with pytest.raises(ValueError):
        verify(0, 1, METER)
"""
RUN = """
import sys
from mutants.__main__ import main
from mutants.targets import Target
sys.exit(main(targets={"toy": Target("toy", "test_toy.py", "list.toml", ("charge",))}))
"""
SURVIVOR = "bound.verify: x > 0 and y >= 0 => x > 0"


@pytest.fixture
def project(tmp_path, monkeypatch):
    (tmp_path / "toy").mkdir()
    for name, text in (("toy/bound.py", SOURCE), ("test_toy.py", TESTS), ("list.toml", "")):
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(*arguments):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])}
    done = subprocess.run(
        [sys.executable, "-c", RUN, *arguments], capture_output=True, text=True, env=environment
    )
    return done.returncode, done.stdout


def test_wording_and_work_are_left_alone(project):
    changes = {mutant.change for mutant in mutants_of(Target("toy", "", "", ("charge",)))}
    assert {"require(x > 0 and y >= 0, ...) => pass", "ceil in ceil(x / 2) => floor", "x / 2 => x"} <= changes
    assert not [change for change in changes if "bit" in change or "x - 1 " in change]


def test_a_survivor_fails_the_run_until_it_is_listed_and_a_stale_entry_fails_it_too(project):
    status, printed = run()
    assert status == 1 and f"survived at line 7: {SURVIVOR}\n" in printed
    assert "(2 by a cap), 0 equivalent, 1 surviving" in printed
    assert run("--survivors", "--list") == (0, SURVIVOR + "\n")

    def listing(*names):
        (project / "list.toml").write_text(f'[[equivalent]]\nreason = "A test."\nmutants = {list(names)}\n')

    listing(SURVIVOR)
    assert run("--survivors")[0] == 0
    listing(SURVIVOR, "bound.verify: gone => pass", "bound.verify: x / 2 => x")
    status, printed = run()
    assert status == 1 and "1 equivalent, 0 surviving, 2 stale" in printed


def test_tests_that_fail_by_themselves_kill_nothing(project):
    (project / "test_toy.py").write_text(TESTS.replace("[7,", "[8,"))
    assert run()[0] == 2
