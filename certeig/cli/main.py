"""Certified eigenpairs, with certificates that a small independent checker verifies."""

import argparse
import codecs
import io
import json
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module

from ..errors import InputError, NotCertified
from ..version import __version__
from .common import say

COMMANDS = ("solve", "check", "prove", "validate", "track")

_EXIT_STATUS = "Exit status: 0 proved; 1 not proved, rejected or refuted; 2 bad input or usage."
_IN_ASCII = dict(
    zip("×≤≥≈±−→…μλκ", ("x", "<=", ">=", "~", "+/-", "-", "->", "...", "mu", "lambda", "kappa"), strict=True)
)
_NEGATIVE_NUMBER = re.compile(r"-(\.?\d.*|[ij]|inf)")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    codecs.register_error("certeig", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="certeig")
    # argparse takes -1+2j for a flag, but not with a space before it.
    args = _parser(words).parse_args([f" {w}" if _NEGATIVE_NUMBER.fullmatch(w) else w for w in words])
    try:
        status = args.run(args)
        sys.stdout.flush()
        return status
    except InputError as error:
        return _fail(args, 2, "bad-input", f"error: {error}")
    except NotCertified as error:
        return _fail(args, 1, error.reason, f"not proved: {error}")
    except KeyboardInterrupt:
        return _fail(args, 1, "interrupted", "interrupted")
    except MemoryError:
        return _fail(args, 1, "memory", "not proved: out of memory. Ask for fewer digits or one pair.")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes again at exit.
        return 1


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """For terminals without these symbols."""
    assert isinstance(error, UnicodeEncodeError)
    symbol = error.object[error.start]
    return _IN_ASCII.get(symbol, ascii(symbol)[1:-1]), error.start + 1


def _parser(words: list[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="certeig", description=__doc__, epilog=_EXIT_STATUS)
    parser.add_argument("--version", action="version", version=f"certeig {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    # Only the chosen command is imported, which keeps a small job quick.
    for name in words[:1] if words and words[0] in COMMANDS else COMMANDS:
        module = import_module(f".{name}", __package__)
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, epilog=_EXIT_STATUS, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _fail(args: argparse.Namespace, status: int, reason: str, message: str) -> int:
    """A command that has printed its own JSON says so by setting `args.json` to False."""
    say(message)
    if getattr(args, "json", False):
        print(json.dumps({"error": {"reason": reason, "message": message}}))
    return status
