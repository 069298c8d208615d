"""Saving and printing results, so that no failure of one loses the other."""

import argparse
import codecs
import io
import json
import os
import stat
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from ..atomic import existing_mode
from ..errors import InputError, NotCertified
from ..report.figures import image_format

STOPS = (InputError, NotCertified, KeyboardInterrupt, MemoryError)
"""What ends a command with a message. Each may carry a `partial`."""

_IN_ASCII = dict(
    zip("×≤≥≈±−→…μλκ", ("x", "<=", ">=", "~", "+/-", "-", "->", "...", "mu", "lambda", "kappa"), strict=True)
)

Save = Callable[[], object]


class Failure(NamedTuple):
    status: int
    reason: str
    message: str

    def to_dict(self) -> dict[str, Any]:
        return {"error": {"reason": self.reason, "message": self.message}}


def announce(stop: BaseException) -> Failure:
    """Say on standard error why the command failed."""
    if isinstance(stop, InputError):
        failure = Failure(2, "bad-input", f"error: {stop}")
    elif isinstance(stop, NotCertified):
        failure = Failure(1, stop.reason, f"not proved: {stop}")
    elif isinstance(stop, MemoryError):
        failure = Failure(1, "memory", "not proved: out of memory. Ask for fewer digits or one pair.")
    else:
        failure = Failure(1, "interrupted", "interrupted")
    say(failure.message)
    return failure


def deliver(
    args: argparse.Namespace,
    saves: list[Save],
    as_json: Callable[[], Any],
    as_text: Callable[[], str],
    stop: BaseException | None = None,
) -> int:
    """Save and then print all that can be, and return the exit status. `stop` is what cut the work short.

    `as_json` gives one document, or a list with one for each line.
    """
    failures = [] if stop is None else [announce(stop)]
    if stop is not None:
        say("what follows is all that was proved")
    for save in saves:
        try:
            try:
                save()
            except KeyboardInterrupt:
                say("saving what was proved; press Ctrl-C again to give up")
                save()
        except (InputError, MemoryError) as error:
            failures.append(announce(error))
    error_key = failures[0].to_dict() if failures else {}
    if not args.json:
        print(as_text())
    elif isinstance(data := as_json(), list):
        print(*map(json.dumps, filter(None, [*data, error_key])), sep="\n")
    else:
        print_json(error_key | data)
    return max((failure.status for failure in failures), default=0)


def files_of(result: Any, certificate: str | None, plot: str | None = None, **look: Any) -> list[Save]:
    """What writes the certificate and the picture, if they were asked for."""
    saves: list[Save] = [partial(result.certificate.save, certificate)] if certificate else []
    return [*saves, partial(result.plot, plot, **look)] if plot else saves


def require_writable(
    outputs: Iterable[str | None], inputs: Iterable[str | None], plot: str | None = None
) -> None:
    """Refuse, before the work is done, an output that cannot be written or would replace an input."""
    taken = {os.path.realpath(name) for name in inputs if name}
    for name in filter(None, (*outputs, plot)):
        mode, path = existing_mode(name), os.path.realpath(name)
        if path in taken:
            raise InputError(f"cannot write {name}: this command already uses that file")
        if mode is not None and stat.S_ISDIR(mode):
            raise InputError(f"cannot write {name}: it is a folder")
        if not Path(path).parent.is_dir():
            raise InputError(f"cannot write {name}: no such folder")
        taken.add(path)
    if plot:
        image_format(plot)


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=1))


def say(message: str) -> None:
    """A message on standard error, if that can be written."""
    clear = "\x1b[K" if sys.stderr.isatty() else ""
    with suppress(OSError):
        print(f"{clear}certeig: {printable(message)}", file=sys.stderr)


def printable(text: str) -> str:
    """Control characters from a file or its name must not reach the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def prepare_streams() -> None:
    """Stand in for a stream that is closed, and spell out the symbols that a terminal lacks."""
    codecs.register_error("certeig", _spell_out)
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="certeig")


def discard_unwritable(stream: TextIO) -> None:
    """Python flushes the stream again at exit, and would report a second failure itself."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    symbol = error.object[error.start]
    return _IN_ASCII.get(symbol, ascii(symbol)[1:-1]), error.start + 1
