"""Certified eigenpairs, with certificates that a small independent checker verifies."""

import argparse
import json
import re
import sys
from collections.abc import Sequence
from importlib import import_module

from ..floating_point import default_mode
from ..version import __version__
from . import output

COMMANDS = ("solve", "check", "coq", "prove", "validate", "track")

_EXIT_STATUS = "Exit status: 0 proved; 1 not proved, rejected or refuted; 2 bad input or usage."
_NEGATIVE_NUMBER = re.compile(r"-(\.?\d.*|[ij]|inf)")


def main(arguments: Sequence[str] | None = None) -> int:
    output.prepare_streams()
    try:
        try:
            return _run(list(sys.argv[1:] if arguments is None else arguments))
        finally:
            sys.stdout.flush()
    except (BrokenPipeError, KeyboardInterrupt):
        return 1
    except OSError as error:
        output.say(f"error: {error.filename or 'standard input or output'}: {error.strerror or error}")
        return 2
    finally:
        output.discard_unwritable(sys.stdout)
        output.discard_unwritable(sys.stderr)


def _run(words: list[str]) -> int:
    args = argparse.Namespace()
    try:
        # argparse takes -1+2j for a flag, but not with a space before it.
        _parser(words).parse_args([f" {w}" if _NEGATIVE_NUMBER.fullmatch(w) else w for w in words], args)
        with default_mode():
            return args.run(args)
    except output.STOPS as stop:
        failure = output.announce(stop)
        if getattr(args, "json", False):
            print(json.dumps(failure.to_dict()))
        return failure.status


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
