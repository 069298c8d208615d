"""Options that the commands share."""

from __future__ import annotations

import argparse
from dataclasses import fields
from itertools import cycle, islice
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..limits import Limits
from .output import print_json as print_json
from .output import say

if TYPE_CHECKING:
    from ..arith.matrix import Matrix

_ABOUT_A = ("radius", "radius_variable", "norm")
_ABOUT_THE_FILE = ("variable", "decimal", "header", "row_labels", "orient")


def add_output_arguments(parser: argparse.ArgumentParser, certificate: str = "", picture: str = "") -> Any:
    """`certificate` ends the help of -o, and `picture` says what --plot draws. Returns the group."""
    group = parser.add_argument_group("output")
    group.add_argument("-o", "--output", metavar="CERT", help=f"write the certificate{certificate}")
    group.add_argument("--json", action="store_true", help="print JSON instead of text")
    if picture:
        group.add_argument("--plot", metavar="IMG", help=f"draw {picture}, as .png, .svg or .pdf")
    return group


def add_digits_argument(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument("--digits", type=int, default=15, metavar="D", help=f"digits {meaning} (%(default)s)")


def add_reading_arguments(parser: argparse.ArgumentParser, float64: bool = True) -> None:
    group = parser.add_argument_group("reading files")
    if float64:
        group.add_argument("--float64", action="store_true", help="round each entry to the nearest double")
    group.add_argument("--radius", metavar="R", help="widen each entry by R: a number, or a file of radii")
    group.add_argument(
        "--radius-variable", metavar="NAME", help="the array of radii, in that file or the matrix's"
    )
    group.add_argument("--norm", metavar="EPS", help="admit every perturbation whose 2-norm is at most EPS")
    group.add_argument("--variable", metavar="NAME", help="the array, field or sheet to take from a file")
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether the first row holds labels"
    )
    group.add_argument("--row-labels", action="store_true", help="the first column holds labels")
    group.add_argument(
        "--orient", choices=("rows", "columns"), help="what an HDF5 dataset or a JSON object lists first"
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

    options = {name: getattr(args, name) for name in (*_ABOUT_A, *_ABOUT_THE_FILE)}
    options |= {
        "float64": getattr(args, "float64", False),
        "sparse": True,
    }  # Each call applies `max_n` itself.
    return as_matrix(path, limits=limits_from(args), notify=say, **(options | overrides))


def add_pencil_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--b", metavar="FILE", help="the matrix B of a pencil Ax = λBx")
    parser.add_argument("--b-variable", metavar="NAME", help="the array to take from that file")


def read_b(args: argparse.Namespace, **overrides: Any) -> Matrix | None:
    """The radii, `--norm` and `--variable` are about A alone."""
    options = dict.fromkeys(_ABOUT_A) | {"variable": args.b_variable} | overrides
    return None if args.b is None else read_matrix(args.b, args, **options)


def read_polynomial(paths: list[str], args: argparse.Namespace) -> list[Matrix]:
    """`--variable K,C,M` names an array for each coefficient, and then one file may hold them all."""
    names = [None] if args.variable is None else args.variable.split(",")
    if len(paths) != len(names) and min(len(paths), len(names)) > 1:
        raise InputError(f"--variable names {len(names)} arrays, but there are {len(paths)} files")
    count = max(len(paths), len(names))
    sources = zip(islice(cycle(paths), count), cycle(names))
    return [read_matrix(path, args, variable=name) for path, name in sources]
