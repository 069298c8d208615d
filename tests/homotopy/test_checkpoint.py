"""Checkpoints: resuming after a kill, and refusing what does not belong."""

import hashlib
import json
import shutil
import signal
import subprocess
import sys
from functools import reduce
from operator import getitem, setitem
from pathlib import Path

import pytest

import certeig
from certeig import InputError, Limits, NotCertified, track

FIXTURE = Path(__file__).parents[1] / "fixtures" / "checkpoint-v1.json"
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


def edit(path, change):
    """Change the walks of a checkpoint, and make its hash agree."""
    content = json.loads(path.read_text())
    change(content["walks"])
    text = json.dumps(content["walks"], separators=(",", ":"))
    path.write_text(json.dumps(content | {"sha256": hashlib.sha256(text.encode()).hexdigest()}))


def saved_walks(path, *chain, **options):
    track(*chain, checkpoint=path, **options)
    return json.loads(path.read_text())["walks"]


@pytest.mark.parametrize("near", [None, 1])
def test_an_edited_checkpoint_cannot_swap_the_matching(tmp_path, near):
    """The walk that passes 0 on one side is offered for the path that passes it on the other."""
    first, above, below = ([[0, 1], [z, 0]] for z in (1, "-4+1e-9j", "-4-1e-9j"))
    borrowed, saved = saved_walks(tmp_path / "other.json", first, above, near=near), tmp_path / "saved.json"
    saved_walks(saved, first, below, near=near)
    edit(saved, lambda walks: walks.update(borrowed))
    with pytest.raises(InputError, match="cannot be proved"):
        track(first, below, near=near, checkpoint=saved)


def test_an_edited_checkpoint_cannot_choose_another_eigenvalue(tmp_path):
    saved = tmp_path / "saved.json"
    saved_walks(saved, *CHAIN[2:], near=[1, -1])
    edit(saved, lambda walks: walks.update({"0.0": walks["0.1"], "0.1": walks["0.0"]}))
    with pytest.raises(InputError, match="cannot be proved"):
        track(*CHAIN[2:], near=[1, -1], checkpoint=saved)


def test_an_edited_checkpoint_cannot_start_after_a_collision(tmp_path):
    """Both eigenvalues are ±1 again at t = 1."""
    chain, saved = ([[1, 0], [0, -1]], [[-1, 0], [0, 1]]), tmp_path / "saved.json"
    with pytest.raises(NotCertified):
        track(*chain, checkpoint=saved)

    def node(t, values):
        swap = {"exponent": 0, "re": ["1 0", "0 1"]}
        return {"t": t, "values": {"exponent": -12, "re": [values]}, "vectors": swap, "inverse": swap}

    nodes = [node("fp-4", "-700 700"), node("1", "-800 800")]
    edit(saved, lambda walks: walks["0.0"].update(count=1, short=0, nodes=nodes))
    with pytest.raises(InputError, match="cannot be proved"):
        track(*chain, checkpoint=saved)


@pytest.mark.parametrize("wrong", [None, -1, 2**70, 0.5, "", "0", "1p99999999999", [], ["1"], {}])
def test_a_malformed_field_under_a_good_hash_is_refused(tmp_path, wrong):
    places = [("count",), ("short",), ("length",), ("nodes",), ("nodes", 1), ("nodes", 1, "t")]
    places += [("nodes", 2, part, key) for part in ("values", "inverse") for key in ("exponent", "re")]
    for *parents, key in places:
        saved = Path(shutil.copy(FIXTURE, tmp_path))
        edit(saved, lambda walks, p=parents, k=key: setitem(reduce(getitem, p, walks["0.0"]), k, wrong))
        with pytest.raises(InputError, match="checkpoint"):
            track(*CHAIN, checkpoint=saved)
