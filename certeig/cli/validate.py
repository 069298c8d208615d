"""Prove how wrong another solver's eigenpairs are."""

import argparse

import numpy as np

from ..errors import InputError
from ..limits import Limits
from ..readers.inputs import read_array
from ..report.table import MOST_ROWS
from ..validation.call import validate, vector_limits
from ..validation.given import DOUBLE_BITS
from ..validation.solvers import SOLVERS, run_solver
from . import common, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Exit status: 0 if every pair is sound and none is missed or doubled; 1 if not; 2 bad input or usage."
    )
    parser.add_argument("file", metavar="FILE", help="the matrix, which is read as doubles")
    common.add_pencil_arguments(parser)
    parser.add_argument("--exact-text", action="store_true", help="read the matrices exactly: 0.1 is 1/10")

    answer = parser.add_argument_group("the answer to validate")
    source = answer.add_mutually_exclusive_group(required=True)
    source.add_argument("--values", metavar="FILE", help="the eigenvalues, as a list or a diagonal matrix")
    source.add_argument("--solver", choices=SOLVERS, help="run this solver and validate its answer")
    answer.add_argument("--vectors", metavar="FILE", help="the eigenvectors, one in each column")
    for name in ("values", "vectors"):
        answer.add_argument(f"--{name}-variable", metavar="NAME", help=f"the array to take for the {name}")
    answer.add_argument(
        "--bits",
        type=int,
        metavar="N",
        help="the solver's significand: 24 for float32; above 53, values and vectors are read exactly",
    )
    answer.add_argument("--tolerance", metavar="T", help="the backward error allowed (about 10n ulps)")
    answer.add_argument("--complete", action="store_true", help="fail if fewer than n pairs are given")

    group = common.add_output_arguments(parser, picture="error against condition")
    group.add_argument("--all-rows", action="store_true", help=f"print more than the worst {MOST_ROWS} pairs")
    common.add_reading_arguments(parser, float64=False)
    common.add_limit_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.solver and args.vectors:
        raise InputError("--vectors goes with --values, not with --solver")
    if args.bits is not None and args.bits < 2:
        raise InputError("--bits must be at least 2")
    output.require_writable([args.output], [args.file, args.b, args.values, args.vectors], args.plot)
    limits, as_doubles = common.limits_from(args), not args.exact_text
    limits.require("max_digits", (args.bits or 0) * 3 // 10, "the number of digits in --bits")
    A, B = common.read_matrix(args.file, args, float64=as_doubles), common.read_b(args, float64=as_doubles)
    if args.solver:
        limits.require("max_n", A.n, "the order of the matrix")
        bits = args.bits or DOUBLE_BITS
        w, V = run_solver(args.solver, A, B, bits)
    else:
        w, V = (_read_answer(name, args, vector_limits(limits, A.n)) for name in ("values", "vectors"))
        bits = args.bits
    report = validate(A, w, V, B=B, bits=bits, progress=True, **common.job_options(args, "tolerance"))
    meaning = "exactly as written" if args.exact_text else "rounded to doubles"
    rows = None if args.all_rows else MOST_ROWS
    status = output.deliver(
        args,
        output.files_of(report, args.output, args.plot),
        lambda: report.to_dict() | {"matrix": meaning},
        lambda: f"{report.table(rows)}\nThe matrix is that of the file, {meaning}.",
    )
    incomplete = args.complete and len(report.pairs) < report.n
    if incomplete:
        output.say(f"only {len(report.pairs)} of {report.n} eigenvalues were given")
    return status or int(incomplete or not report.ok)


def _read_answer(name: str, args: argparse.Namespace, limits: Limits) -> np.ndarray | None:
    if (path := getattr(args, name)) is None:
        return None
    options = {"variable": getattr(args, f"{name}_variable"), "decimal": args.decimal, "notify": output.say}
    options |= {"orient": args.orient, "row_labels": args.row_labels}
    return read_array(path, float64=(args.bits or 0) <= DOUBLE_BITS, limits=limits, **options)
