"""Options and output that the commands share."""

from __future__ import annotations

import argparse
import json
import os
import sys
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..limits import Limits
from ..report.figures import image_format

if TYPE_CHECKING:
    from ..arith.matrix import Matrix


def say(message: str) -> None:
    """A message on standard error. Control characters from a file or its name do not reach the terminal."""
    clear = "\x1b[K" if sys.stderr.isatty() else ""
    print(f"{clear}certeig: {printable(message)}", file=sys.stderr)


def printable(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=1))


def print_partial(stop: BaseException, partial: Any, args: argparse.Namespace) -> None:
    """The JSON of a stopped job. `main` then prints none of its own."""
    error = {"reason": getattr(stop, "reason", "interrupted"), "message": str(stop) or "interrupted"}
    print_json({"error": error, "partial": partial})
    args.json = False


def save(result: Any, args: argparse.Namespace) -> None:
    """Write the certificate and the picture, if they were asked for."""
    if args.output:
        result.certificate.save(args.output)
    if getattr(args, "plot", None):
        result.plot(args.plot)


def add_reading_arguments(parser: argparse.ArgumentParser, float64: bool = True) -> None:
    group = parser.add_argument_group("reading files")
    if float64:
        group.add_argument("--float64", action="store_true", help="round each entry to the nearest double")
    group.add_argument("--radius", metavar="R", help="widen each entry of the matrix to a ball of radius R")
    group.add_argument("--variable", metavar="NAME", help="the array to take from a file that has several")
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether the first row holds labels"
    )


def add_limit_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("limits")
    group.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="stop, with what is proved by then"
    )
    add_size_limits(group, Limits)


def add_size_limits(group: Any, limits: type) -> None:
    """A flag for each field of a dataclass of limits."""
    for limit in fields(limits):
        flag = "--" + limit.name.replace("_", "-")
        meaning = limit.metadata["meaning"]
        group.add_argument(
            flag, type=int, default=limit.default, metavar="N", help=f"{meaning} (%(default)s)"
        )


def job_options(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """These options as keywords, with those of `add_limit_arguments`."""
    return {name: getattr(args, name) for name in (*names, "time_limit")} | {"limits": limits_from(args)}


def limits_from(args: argparse.Namespace) -> Limits:
    return Limits(**{name: getattr(args, name) for name in vars(Limits()) if hasattr(args, name)})


def read_matrix(path: str, args: argparse.Namespace, **overrides: Any) -> Matrix:
    """Read a file with the options of `add_reading_arguments`."""
    from ..readers.inputs import as_matrix

    options = {name: getattr(args, name) for name in ("radius", "variable", "decimal", "header")}
    options["float64"] = getattr(args, "float64", False)
    return as_matrix(path, limits=limits_from(args), notify=say, **(options | overrides))


def add_pencil_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--b", metavar="FILE", help="the matrix B of a pencil Ax = λBx")
    parser.add_argument("--b-variable", metavar="NAME", help="the array to take from that file")


def read_b(args: argparse.Namespace, **overrides: Any) -> Matrix | None:
    """`--radius` and `--variable` are about A alone."""
    options = {"radius": None, "variable": args.b_variable} | overrides
    return None if args.b is None else read_matrix(args.b, args, **options)


def require_writable(
    outputs: Iterable[str | None], inputs: Iterable[str | None], plot: str | None = None
) -> None:
    """Refuse, before the work is done, an output that cannot be written or would replace an input."""
    taken = {os.path.realpath(name) for name in inputs if name}
    for name in filter(None, (*outputs, plot)):
        path = Path(os.path.realpath(name))
        if str(path) in taken:
            raise InputError(f"cannot write {name}: this command already uses that file")
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(
                f"cannot write {name}: {'it is a folder' if path.is_dir() else 'no such folder'}"
            )
        taken.add(str(path))
    if plot:
        image_format(plot)
