"""The options of `certeig solve` that choose a few eigenvalues of a Hermitian problem."""

import argparse
from functools import partial

from ..errors import InputError
from . import common, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "a few eigenvalues of a Hermitian matrix or pencil, which may be sparse"
    )
    group.add_argument("--k", type=int, metavar="K", help="prove the K smallest, or the K nearest to --near")
    group.add_argument("--which", choices=("smallest", "largest"), help="with --k, the end of the spectrum")
    group.add_argument("--between", nargs=2, metavar=("LOW", "HIGH"), help="prove all in this interval")


def is_asked(args: argparse.Namespace) -> bool:
    return args.k is not None or args.between is not None or args.which is not None


def run(args: argparse.Namespace) -> int:
    from ..selecting import eigsh

    if (args.k is None) == (args.between is None):
        raise InputError("give either --k or --between")
    others = args.files[1:], args.polynomial, args.singular_values, args.one, args.checkpoint, args.trace
    if any(others) or args.scaling is not None or args.method != "auto" or args.accuracy != "relative":
        raise InputError(
            "--k and --between take one file, and none of the options that choose another method"
        )
    if args.latex and (args.vectors or args.json):
        raise InputError("--latex prints the eigenvalues, without --vectors or --json")
    output.require_writable([args.output], [*args.files, args.b], args.plot)
    A, options = (
        common.read_matrix(args.files[0], args),
        common.job_options(args, "digits", "near", "between"),
    )
    result = eigsh(A, args.k, common.read_b(args), which=args.which or "smallest", progress=True, **options)

    def text() -> str:
        bases = result._solution.bases
        parts = [part for part in result.discs if args.vectors and bases[part._disc] is not None]
        vectors = (table for part in parts for table in part._vector_tables())
        return result.to_latex() if args.latex else "\n\n".join([result.table(), *vectors])

    saves = output.files_of(result, args.output, args.plot, window=args.window)
    return output.deliver(args, saves, partial(result.to_dict, vectors=args.vectors), text)
