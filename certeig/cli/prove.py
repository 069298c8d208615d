"""Prove a statement about the spectrum, such as stability or a count."""

import argparse
from inspect import Parameter, signature
from typing import Any

from ..errors import InputError
from ..proving import prove
from ..questions.catalogue import STATEMENTS
from ..questions.norms import NORMS
from ..results.theorem import Theorem
from . import common, families, output, workers

_POSES: dict[str, Any] = STATEMENTS | NORMS
_COUNTS = {"count_in_disc": 1, "count_in_half_plane": 1, "count_in_interval": 1, "inertia": 3}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.description = "\n".join([f"{__doc__}\n\nstatements:", *map(_usage, _POSES)])
    parser.add_argument("file", metavar="FILE", help="a matrix, or - for stdin")
    names = [name.replace("_", "-") for name in _POSES]
    parser.add_argument("statement", metavar="STATEMENT", choices=names, help="one of those above")
    parser.add_argument("arguments", metavar="ARG", nargs="*", help="its arguments, read exactly")
    parser.add_argument(
        "--equals", type=int, nargs="+", metavar="N", help="the count or inertia claimed; another refutes it"
    )
    boundary = parser.add_mutually_exclusive_group()
    for flag, closed, meaning in (("--closed", True, "count"), ("--open", False, "leave out")):
        boundary.add_argument(
            flag, dest="closed", action="store_const", const=closed, help=f"{meaning} the region's boundary"
        )
    parser.add_argument("--hermitian", action="store_true", help="only for the Hermitian members of a ball")
    parser.add_argument(
        "--weights", metavar="FILE", help="for a norm: a vector x has the norm of diag(weights) x"
    )
    common.add_pencil_arguments(parser)
    parser.add_argument(
        "--digits",
        type=int,
        metavar="D",
        help="digits to start from (15), or of each end of a family's range (6)",
    )
    parser.add_argument(
        "--exact", action="store_const", const=True, help="place exact eigenvalues whatever it costs"
    )
    common.add_output_arguments(parser, ", of a refutation too")
    families.add_arguments(parser)
    workers.add_arguments(parser)
    common.add_reading_arguments(parser)
    common.add_limit_arguments(parser)


def _usage(name: str) -> str:
    pose = _POSES[name]
    words = [
        parameter.name.upper() if parameter.default is Parameter.empty else f"[{parameter.name.upper()}]"
        for parameter in signature(pose).parameters.values()
        if parameter.kind is not Parameter.KEYWORD_ONLY
    ]
    return f"  {' '.join([name.replace('_', '-'), *words])}\n      {pose.__doc__}"


def run(args: argparse.Namespace) -> int:
    name = args.statement.replace("-", "_")
    if args.equals is not None and len(args.equals) != _COUNTS.get(name):
        raise InputError("--equals takes one number for a count, or three for the inertia")
    output.require_writable([args.output], [args.file, args.b, args.weights, *families.files(args)])
    options = common.job_options(args, "digits", "closed", "hermitian", "weights", "exact")
    if families.is_asked(args):
        A, B = families.read_family(args.file, args), None
    else:
        A, B = (
            common.read_matrix(args.file, args, square=None if name == "norm" else True),
            common.read_b(args),
        )
    with workers.executor_from(args) as executor:
        try:
            theorem = prove(A, name, *args.arguments, B=B, executor=executor, progress=True, **options)
        except output.STOPS as stop:
            if not isinstance(part := getattr(stop, "partial", None), Theorem):
                raise
            saves = output.files_of(part, args.output)
            return output.deliver(args, saves, lambda: {"partial": part.to_dict()}, lambda: str(part), stop)
    holds = bool(theorem) if args.equals is None else theorem.value in (args.equals[0], tuple(args.equals))
    verdict = "proved" if holds else "refuted"
    status = output.deliver(
        args,
        output.files_of(theorem, args.output),
        lambda: {"verdict": verdict} | theorem.to_dict(),
        lambda: f"{verdict.capitalize()}. {theorem.to_dict()['statement']}",
    )
    return status or int(not holds)
