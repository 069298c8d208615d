"""Follow eigenvalues from one matrix to another, and prove which becomes which."""

import argparse

from ..errors import NotCertified
from ..results.track import PartialTrack
from ..tracking import track
from . import common, workers


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", metavar="FILE0", help="the matrix at t = 0")
    parser.add_argument("later", nargs="+", metavar="FILE", help="the matrices at t = 1, 2, …")
    parser.add_argument("--loop", action="store_true", help="return to FILE0 at the end")
    parser.add_argument(
        "--near",
        action="append",
        metavar="Z",
        help="follow only the eigenvalue that starts nearest to Z; repeatable",
    )
    parser.add_argument(
        "--digits", type=int, default=15, metavar="D", help="digits at each end (%(default)s)"
    )
    parser.add_argument(
        "--max-depth", type=int, metavar="BITS", help="let steps shrink to 2^-BITS before giving up"
    )
    parser.add_argument("--checkpoint", metavar="FILE", help="save progress here, and resume from it")

    output = parser.add_argument_group("output")
    output.add_argument(
        "-o", "--output", metavar="CERT", help="write the certificate, also of a part of the path"
    )
    output.add_argument("--json", action="store_true", help="print JSON instead of a table")
    output.add_argument("--plot", metavar="IMG", help="draw the trajectories, as .png, .svg or .pdf")
    workers.add_arguments(parser)
    common.add_reading_arguments(parser)
    common.add_limit_arguments(parser)


def run(args: argparse.Namespace) -> int:
    files = [args.first, *args.later]
    common.require_writable([args.output, args.checkpoint], files, args.plot)
    read = {name: common.read_matrix(name, args) for name in dict.fromkeys(files)}
    matrices = [read[name] for name in files + [args.first] * args.loop]
    options = common.job_options(args, "near", "digits", "max_depth", "checkpoint")
    try:
        with workers.executor_from(args) as executor:
            result = track(*matrices, executor=executor, progress=True, **options)
    except (NotCertified, KeyboardInterrupt) as stop:
        if isinstance(partial := getattr(stop, "partial", None), PartialTrack):
            common.save(partial, args)
            if args.json:
                common.print_partial(stop, partial.to_dict(), args)
            else:
                print(partial.table())
        raise
    common.save(result, args)
    if args.json:
        common.print_json(result.to_dict())
    else:
        print(result.table())
    return 0
