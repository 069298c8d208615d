"""The options that make the matrix file the constant term of a family."""

from __future__ import annotations

import argparse
from typing import Any

from ..errors import InputError
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("families", "the matrix, and --b, are then the constant terms")
    group.add_argument(
        "--range", nargs=2, action="append", metavar=("LOW", "HIGH"), help="of a parameter; once for each"
    )
    group.add_argument("--circle", action="store_true", help="the parameter is every z with |z| = 1")
    for flag, name in (("--term", "A"), ("--b-term", "B")):
        meaning = f"a coefficient of {name}: POWER is 2 for t², -1 for 1/z, or 1,2 for xy²; repeatable"
        group.add_argument(
            flag, nargs=2, action="append", default=[], metavar=("POWER", "FILE"), help=meaning
        )


def files(args: argparse.Namespace) -> list[str]:
    return [name for _, name in (*args.term, *args.b_term)]


def is_asked(args: argparse.Namespace) -> bool:
    return bool(args.range or args.circle or files(args))


def read_family(path: str, args: argparse.Namespace) -> Any:
    """`--radius` and `--norm` widen the constant term of A."""
    from ..parametric import family

    if bool(args.range) == args.circle:
        raise InputError("a family needs either --range or --circle")
    origin = (0,) * len(args.range or [None])

    def terms(constant: Any, given: list[list[str]]) -> dict[tuple[int, ...], Any]:
        found = {} if constant is None else {origin: constant}
        for text, name in given:
            try:
                powers = tuple(map(int, text.split(",")))
            except ValueError:
                raise InputError(
                    f"a power is an integer, or several with commas between, not {text!r}"
                ) from None
            if powers in found:
                raise InputError(f"the power {text.strip()} is given twice")
            found[powers] = common.read_matrix(name, args, radius=None, radius_variable=None, norm=None)
        return found

    A, B = terms(common.read_matrix(path, args), args.term), terms(common.read_b(args), args.b_term)
    return family(A, args.range or "circle", B=B or None, limits=common.limits_from(args))
