"""No command loses a result, or shows a traceback, because a stream or a file cannot be written."""

import errno
import io
import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import certeig
from certeig import batch, progress
from certeig.certificate.writing import Certificate
from certeig.cli.main import COMMANDS, main
from certeig.limits import Run

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full and symbolic links")

WRITERS = [
    "solve a.txt",
    "prove a.txt count-in-disc 0 1",
    "validate a.txt --solver numpy",
    "track a.txt b.txt",
]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "a.txt": "1 2\n3 4",
        "b.txt": "1 2\n3 5",
        "c.txt": "7",
        "double.txt": "2 0\n0 2",
    }.items():
        Path(name).write_text(text)
    Path("out").mkdir()
    Path("loop").symlink_to("loop")
    Path("loop.png").symlink_to("loop.png")


def run(command):
    try:
        return main(command.split())
    except SystemExit as stop:
        return stop.code


def unwritable(kind):
    """Line by line, so that the first `print` fails."""
    if kind == "full":
        return open("/dev/full", "w", buffering=1)
    reader, writer = os.pipe()
    os.close(reader)
    return open(writer, "w", buffering=1)


@pytest.mark.parametrize(("kind", "status"), [("full", 2), ("pipe", 1)])
@pytest.mark.parametrize("form", ["", "--json"])
@pytest.mark.parametrize("command", WRITERS)
def test_the_certificate_is_saved_when_printing_fails(command, form, kind, status, capsys, monkeypatch):
    for line in (f"{command} -o saved.json {form}", f"check saved.json {form}"):
        with unwritable(kind) as stream, monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            assert run(line) == status
        assert ("No space left" in capsys.readouterr().err) == (kind == "full")
    assert certeig.check("saved.json")


@pytest.mark.parametrize("kind", ["full", "pipe"])
@pytest.mark.parametrize(
    ("command", "saved"),
    [
        ("solve a.txt b.txt -o out", "out/b.txt.json.gz"),
        ("solve double.txt --one --json -o partial.json", "partial.json"),
        ("solve a.txt --rule paper -o noted.json", "noted.json"),
    ],
)
def test_certificates_are_saved_when_both_streams_fail(command, saved, kind, monkeypatch):
    with unwritable(kind) as out, unwritable(kind) as err, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "stderr", err)
        assert run(command) in (1, 2)
    assert certeig.check(saved)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("solve a.txt >/dev/full", 2, "certeig: error: standard input or output: No space left on device\n"),
        ("solve missing.txt --json >/dev/full 2>/dev/full", 2, ""),
        ("solve a.txt --rule paper <&- >&- 2>&-", 0, ""),
    ],
)
def test_the_process_ends_quietly(words, status, message, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    command = ["sh", "-c", f'"$0" -m certeig {words}', sys.executable]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (status, message)


@pytest.mark.parametrize("command", WRITERS)
def test_the_result_is_printed_when_saving_fails(command, capsys):
    assert run(f"{command} --json") == 0
    whole = json.loads(capsys.readouterr().out)
    assert run(f"{command} --json -o /dev/full") == 2
    printed = json.loads(capsys.readouterr().out)
    assert "/dev/full: No space left" in printed.pop("error")["message"] and printed == whole


def test_a_disk_that_fills_leaves_the_old_file_and_no_draft(monkeypatch, capsys):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    Path("out/old.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    assert run("solve a.txt -o out/old.json") == 2 and "5.3722813232690" in capsys.readouterr().out
    assert [file.read_text() for file in Path("out").iterdir()] == ["old"]


def test_one_certificate_of_a_batch_fails_alone():
    Path("out/a.txt.json.gz").symlink_to("/dev/full")
    assert run("solve a.txt b.txt -o out") == 2 and certeig.check("out/b.txt.json.gz")


@pytest.mark.parametrize(
    "command",
    [
        *(f"{command} -o loop" for command in WRITERS),
        *(command.replace("a.txt", "loop") for command in WRITERS),
        "check loop",
        "solve a.txt -o loop/inside.json",
        "solve a.txt b.txt -o loop",
        "solve a.txt --plot loop.png",
        "track a.txt b.txt --checkpoint loop",
    ],
)
def test_a_loop_of_links_is_bad_input(command, capsys):
    assert run(command) == 2
    out, err = capsys.readouterr()
    assert not out and "loop" in err


def test_names_that_python_cannot_write_are_bad_input():
    certificate = certeig.eig([[1]]).certificate
    for name in ("loop", "x" * 300, "nul\0"):
        with pytest.raises(certeig.InputError, match="cannot write"):
            certificate.save(name)
    assert run(f"solve a.txt -o {'x' * 300}") == 2
    assert run(f"solve a.txt -o {'x' * 250}") == 0


@pytest.mark.parametrize("mode", [0o600, 0o666, 0o444])
@pytest.mark.parametrize("name", ["old.json", "link.json"])
def test_an_existing_file_keeps_its_mode(name, mode):
    Path("old.json").touch()
    Path("old.json").chmod(mode)
    Path("link.json").symlink_to("old.json")
    assert run(f"solve a.txt -o {name}") == 0 and certeig.check("old.json")
    assert stat.S_IMODE(Path("old.json").stat().st_mode) == mode and Path("link.json").is_symlink()


def test_a_new_file_has_the_usual_mode():
    assert run("solve a.txt -o new.json") == 0
    assert Path("new.json").stat().st_mode == Path("a.txt").stat().st_mode


def test_a_cp1252_terminal(monkeypatch):
    commands = [line for command in WRITERS for line in (f"{command} -o c.json", "check c.json")]
    for command in (*commands, *(f"{name} --help" for name in COMMANDS), "solve λ.txt"):
        terminal = io.TextIOWrapper(io.BytesIO(), "cp1252")
        monkeypatch.setattr(sys, "stdout", terminal)
        monkeypatch.setattr(sys, "stderr", terminal)
        assert run(command) == (2 if "λ" in command else 0) and terminal.buffer.getvalue()
    assert b"lambda.txt" in terminal.buffer.getvalue()


def test_progress_outlives_its_terminal(monkeypatch):
    class Gone(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            raise OSError(errno.EIO, os.strerror(errno.EIO))

    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    for stream in (Gone(), None):
        monkeypatch.setattr(sys, "stderr", stream)
        assert certeig.eig([[7]], progress=True).eigenvalues[0].contains(7)


@pytest.mark.parametrize("reason", ["time-limit", "interrupted"])
def test_a_stopped_batch_saves_and_prints_what_it_has(reason, monkeypatch, capsys):
    def stop_at_b(A, **options):
        if A[1, 1].re != 5:
            return certeig.eig(A, **options)
        stop = KeyboardInterrupt()
        if reason == "time-limit":
            with pytest.raises(certeig.NotCertified) as caught:
                Run(time_limit=1e-12).tick("refining")
            stop = caught.value
        stop.partial = certeig.eig(A, 5)
        raise stop

    monkeypatch.setattr(batch, "eig", stop_at_b)
    assert run("solve a.txt b.txt c.txt -o out --json") == 1
    out, err = capsys.readouterr()
    first, second, last = map(json.loads, out.splitlines())
    assert (first["file"], first["digits"], second["file"], len(second["partial"])) == (
        "a.txt",
        15,
        "b.txt",
        2,
    )
    assert last["error"]["reason"] == reason and "not finished: b.txt, c.txt" in err
    assert sorted(os.listdir("out")) == ["a.txt.json.gz", "b.txt.json.gz"]
    assert all(certeig.check(f"out/{name}.json.gz", name) for name in ("a.txt", "b.txt"))
    assert run("solve a.txt b.txt c.txt") == 1 and "5.3722813232690" in capsys.readouterr().out


def test_one_ctrl_c_does_not_stop_the_saving(monkeypatch):
    save, presses = Certificate.save, [KeyboardInterrupt()]

    def interrupted(certificate, path):
        if presses:
            raise presses.pop()
        save(certificate, path)

    monkeypatch.setattr(Certificate, "save", interrupted)
    assert run("solve a.txt b.txt -o out") == 0 and len(os.listdir("out")) == 2
