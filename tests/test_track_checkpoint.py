"""Checkpoints: resuming after a kill, and refusing what does not belong."""

import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import certeig
from certeig import InputError, Limits, NotCertified, track

FIXTURE = Path(__file__).parent / "fixtures" / "checkpoint-v1.json"
CHAIN = [[[0, 1], [z, 0]] for z in ("1+1e-30j", "-4+1e-30j", -1j, 1)]

KILLED_HALFWAY = f"""
import os, signal, sys, certeig
def kill(stage, fraction):
    if os.path.exists(sys.argv[1]):
        os.kill(os.getpid(), signal.SIGKILL)
certeig.track(*{CHAIN}, checkpoint=sys.argv[1], progress=kill)
"""


def steps_in(path):
    return sum(walk["count"] for walk in json.loads(path.read_text())["walks"].values())


@pytest.fixture(scope="module")
def whole():
    return track(*CHAIN)


def test_a_killed_run_resumes_with_the_same_certificate(tmp_path, whole):
    saved = tmp_path / "saved.json"
    assert (
        subprocess.run([sys.executable, "-c", KILLED_HALFWAY, saved], timeout=120).returncode
        == -signal.SIGKILL
    )
    assert 0 < steps_in(saved) < whole.steps
    assert track(*CHAIN, checkpoint=saved).certificate.to_dict() == whole.certificate.to_dict()
    assert steps_in(saved) == whole.steps


@pytest.mark.parametrize("near", [None, [1, -1]])
def test_a_run_in_instalments_does_not_start_again(tmp_path, near):
    saved, reached = tmp_path / "saved.json", []
    for max_steps in (5, 70, 1):  # The second stops in high precision, and the third could not get far alone.
        with pytest.raises(NotCertified):
            track(*CHAIN, near=near, checkpoint=saved, limits=Limits(max_steps=max_steps))
        reached.append(steps_in(saved))
    assert reached[0] == 5 < 70 <= reached[1] < reached[2]
    resumed = track(*CHAIN, near=near, checkpoint=saved)
    assert resumed.certificate.to_dict() == track(*CHAIN, near=near).certificate.to_dict()


def test_a_stored_checkpoint_of_version_1_resumes(tmp_path, whole):
    resumed = track(*CHAIN, checkpoint=shutil.copy(FIXTURE, tmp_path))
    assert resumed.matching == whole.matching
    assert certeig.check(resumed.certificate)


@pytest.mark.parametrize(("chain", "near"), [(CHAIN[:-1], None), (CHAIN[::-1], None), (CHAIN, 1)])
def test_a_checkpoint_of_another_problem_is_refused_and_left_alone(tmp_path, chain, near):
    saved = Path(shutil.copy(FIXTURE, tmp_path))
    with pytest.raises(InputError, match="another problem"):
        track(*chain, near=near, checkpoint=saved)
    assert saved.read_bytes() == FIXTURE.read_bytes()


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text.replace('"version":1', '"version":2'), "version"),
        (lambda text: text.replace('"count":2', '"count":3'), "damaged"),
        (lambda text: text[:-9], "damaged"),
        (lambda text: "[1]", "no checkpoint"),
        (lambda text: "", "no checkpoint"),
    ],
)
def test_a_damaged_checkpoint_is_refused(tmp_path, damage, message):
    saved = tmp_path / "saved.json"
    saved.write_text(damage(FIXTURE.read_text()))
    with pytest.raises(InputError, match=message):
        track(*CHAIN, checkpoint=saved)


def test_a_checkpoint_that_cannot_be_used(tmp_path):
    for path, message in ((tmp_path, "cannot read"), (tmp_path / "absent" / "saved.json", "cannot write")):
        with pytest.raises(InputError, match=message):
            track(*CHAIN, checkpoint=path)
