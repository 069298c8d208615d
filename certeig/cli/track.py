"""Follow eigenvalues from one matrix to another, and prove which becomes which."""

import argparse

from ..errors import InputError
from ..results.track import PartialTrack
from ..tracking import track
from . import common, families, output, workers


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", metavar="FILE0", help="the matrix at t = 0")
    parser.add_argument("later", nargs="*", metavar="FILE", help="the matrices at t = 1, 2, …")
    common.add_pencil_arguments(parser)
    parser.add_argument("--loop", action="store_true", help="return to FILE0 at the end")
    parser.add_argument(
        "--near",
        action="append",
        metavar="Z",
        help="follow only the eigenvalue that starts nearest to Z; repeatable",
    )
    common.add_digits_argument(parser, "at each end")
    parser.add_argument(
        "--max-depth", type=int, metavar="BITS", help="let steps shrink to 2^-BITS before giving up"
    )
    parser.add_argument("--checkpoint", metavar="FILE", help="save progress here, and resume from it")
    common.add_output_arguments(parser, ", also of a part of the path", "the trajectories")
    families.add_arguments(parser)
    workers.add_arguments(parser)
    common.add_reading_arguments(parser)
    common.add_limit_arguments(parser)


def run(args: argparse.Namespace) -> int:
    files = [args.first, *args.later]
    output.require_writable(
        [args.output, args.checkpoint], [*files, args.b, *families.files(args)], args.plot
    )
    options = common.job_options(args, "near", "digits", "max_depth", "checkpoint")
    if families.is_asked(args) != (not args.later) or (args.loop and not args.later):
        raise InputError("give either two matrices or more, or one with the terms and the range of a family")
    if args.later:
        read = {name: common.read_matrix(name, args) for name in dict.fromkeys(files)}
        matrices, options["B"] = (
            [read[name] for name in files + [args.first] * args.loop],
            common.read_b(args),
        )
    else:
        matrices = [families.read_family(args.first, args)]
    with workers.executor_from(args) as executor:
        try:
            result = track(*matrices, executor=executor, progress=True, **options)
        except output.STOPS as stop:
            if not isinstance(part := getattr(stop, "partial", None), PartialTrack):
                raise
            saves = output.files_of(part, args.output, args.plot)
            return output.deliver(args, saves, lambda: {"partial": part.to_dict()}, part.table, stop)
        saves = output.files_of(result, args.output, args.plot)
        return output.deliver(args, saves, result.to_dict, result.table)
