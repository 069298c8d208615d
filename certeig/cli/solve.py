"""Compute eigenpairs and prove them."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..polynomial import polyeig
from ..results.eigenpair import Eigenpair
from ..results.spectrum import Spectrum
from ..solve import eig, eigenpair
from . import common, output, selection, workers

Result = Spectrum | Eigenpair


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="a matrix, - for stdin, or several for a batch"
    )
    common.add_pencil_arguments(parser)
    parser.add_argument(
        "--polynomial", action="store_true", help="the files are A0 A1 ... of (A0 + λA1 + ...)x = 0"
    )
    common.add_digits_argument(parser, "to prove")
    parser.add_argument(
        "--accuracy",
        choices=("relative", "normwise"),
        default="relative",
        help="count the digits from each eigenvalue (relative), or more quickly from the matrix's norm",
    )
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--one", action="store_true", help="prove one eigenpair only")
    which.add_argument("--near", metavar="Z", help="prove only the eigenpair nearest to Z, such as 1+2j")
    which.add_argument("--singular-values", action="store_true", help="prove those, of a matrix of any shape")
    parser.add_argument(
        "--exact",
        action=argparse.BooleanOptionalAction,
        help="prove multiplicities and zeros whatever it costs, or never (default: when it is cheap)",
    )
    parser.add_argument("--method", choices=("auto", "newton", "homotopy"), default="auto")

    selection.add_arguments(parser)
    group = common.add_output_arguments(parser, "; for a batch, a folder", "the spectrum")
    group.add_argument(
        "--window", nargs=4, metavar=("LEFT", "RIGHT", "BOTTOM", "TOP"), help="the part of the plane to draw"
    )
    group.add_argument("--latex", action="store_true", help="print the table in LaTeX")
    group.add_argument("--vectors", action="store_true", help="print the eigenvectors too")
    group.add_argument(
        "--scaling", type=_scaling, metavar="sum|K", help="with --vectors, make the sum or entry K equal to 1"
    )

    homotopy = parser.add_argument_group("with --method homotopy")
    homotopy.add_argument("--rule", choices=("sharp", "paper"), default="sharp", help="the step rule (sharp)")
    homotopy.add_argument("--start", choices=("h", "lattice", "omega", "gaussian", "gue"))
    homotopy.add_argument("--seed", type=int, metavar="N", help="the seed of the start")
    homotopy.add_argument(
        "--trace", metavar="FILE", help="with --rule paper --one, save each step (.json, .csv)"
    )
    homotopy.add_argument("--certify-path", action="store_true", help="put the path in the certificate too")
    homotopy.add_argument("--checkpoint", metavar="FILE", help="save progress here, and resume from it")
    workers.add_arguments(parser)
    common.add_reading_arguments(parser)
    common.add_limit_arguments(parser)


def _scaling(text: str) -> int | str:
    """Entries count from 1 here, as they do in the table."""
    if text != "sum" and not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError("must be sum, or the number of an entry, counted from 1")
    return text if text == "sum" else int(text) - 1


def run(args: argparse.Namespace) -> int:
    if selection.is_asked(args):
        return selection.run(args)
    if args.singular_values:
        return _run_singular(args)
    is_batch = len(args.files) > 1 and not args.polynomial
    if args.scaling is not None and not args.vectors:
        raise InputError("--scaling needs --vectors")
    if args.trace and not (args.rule == "paper" and args.one):
        raise InputError("--trace needs --method homotopy --rule paper --one")
    if args.latex and (args.vectors or args.json or is_batch):
        raise InputError("--latex prints the eigenvalues of a single file, without --vectors or --json")
    if args.rule == "paper" and args.method != "homotopy":
        output.say("--rule applies to the homotopy only; add --method homotopy to use it")
    if is_batch:
        return _run_batch(args)
    output.require_writable([args.output, args.trace, args.checkpoint], [*args.files, args.b], args.plot)
    solve, n = _polynomial_call(args) if args.polynomial else _call(args)
    if isinstance(args.scaling, int) and args.scaling >= n:
        raise InputError(f"--scaling names entry {args.scaling + 1}, but the vectors have length {n}")
    with workers.executor_from(args) as executor:
        try:
            result = solve(executor)
        except output.STOPS as stop:
            if not (parts := _listed(getattr(stop, "partial", None))):
                raise
            saves = _files(parts, args.output, args)
            return output.deliver(
                args, saves, partial(_partial_json, parts, args), partial(_as_text, parts, args), stop
            )
        saves = _files([result], args.output, args)
        return output.deliver(
            args, saves, partial(_as_json, result, n, args), partial(_as_text, [result], args)
        )


def _call(args: argparse.Namespace) -> tuple[Callable[[Any], Result], int]:
    """The solve, as a function of the executor, and the size of the matrix."""
    A, options = common.read_matrix(args.files[0], args), _options(args)
    if args.one or args.near is not None:
        return lambda executor: eigenpair(A, args.near, executor=executor, **options), A.n
    return lambda executor: eig(A, accuracy=args.accuracy, executor=executor, **options), A.n


def _polynomial_call(args: argparse.Namespace) -> tuple[Callable[[Any], Result], int]:
    others = args.b, args.one, args.near, args.start, args.certify_path, args.checkpoint
    if any(others) or args.method == "homotopy" or args.accuracy == "normwise":
        raise InputError("--polynomial goes with none of --b, --one, --near, --accuracy and the homotopy")
    coefficients, options = (
        common.read_polynomial(args.files, args),
        common.job_options(args, "digits", "exact"),
    )
    return lambda _: polyeig(coefficients, progress=True, **options), coefficients[0].n


def _run_singular(args: argparse.Namespace) -> int:
    from ..singular import singular_values

    unused = (
        args.files[1:]
        or args.b
        or args.polynomial
        or args.plot
        or args.latex
        or args.vectors
        or args.method != "auto"
    )
    if unused or args.accuracy != "relative":
        raise InputError(
            "--singular-values takes one file, and no --b, --plot, --latex, --vectors, --method or --accuracy"
        )
    output.require_writable([args.output], args.files)
    A = common.read_matrix(args.files[0], args, square=False)
    result = singular_values(A, progress=True, **common.job_options(args, "digits", "exact"))
    return output.deliver(args, output.files_of(result, args.output), result.to_dict, result.table)


def _options(args: argparse.Namespace) -> dict[str, Any]:
    names = "digits", "method", "exact", "rule", "start", "seed", "certify_path", "checkpoint"
    more = {"B": common.read_b(args), "trace": bool(args.trace), "progress": True}
    return common.job_options(args, *names) | more


def _listed(proved: Result | list[Result] | None) -> list[Result]:
    """A stopped homotopy leaves a list of pairs, and any other route one result or none."""
    return proved if isinstance(proved, list) else [] if proved is None else [proved]


def _files(parts: list[Result], certificate: str | None, args: argparse.Namespace) -> list[output.Save]:
    result, *others = parts
    if others:
        if certificate:
            output.say(f"{certificate} is not written, since these pairs have no certificate in common")
        return []
    saves = output.files_of(result, certificate, args.plot, window=args.window)
    if args.trace and isinstance(result, Eigenpair) and result.trace is not None:
        saves.append(partial(result.trace.save, args.trace))
    return saves


def _as_json(result: Result, n: int, args: argparse.Namespace) -> dict[str, Any]:
    data = result.to_dict(vectors=args.vectors, scaling=args.scaling)
    return data if isinstance(result, Spectrum) else {"n": n, "digits": result.digits, "eigenvalues": [data]}


def _partial_json(parts: list[Result], args: argparse.Namespace) -> dict[str, Any]:
    return {"partial": [disc for part in parts for disc in _as_json(part, 0, args)["eigenvalues"]]}


def _as_text(results: list[Result], args: argparse.Namespace) -> str:
    def text(result: Result) -> str:
        parts = (result.discs if isinstance(result, Spectrum) else [result]) if args.vectors else []
        vectors = (table for part in parts for table in part._vector_tables(args.scaling))
        return result.to_latex() if args.latex else "\n\n".join([result._table(None).text(), *vectors])

    return "\n".join(map(text, results))


def _run_batch(args: argparse.Namespace) -> int:
    from ..batch import PartialBatch, eig_many

    if args.one or args.near or args.plot or args.checkpoint:
        raise InputError("--one, --near, --plot and --checkpoint take a single file")
    output.require_writable([_target(name, args) for name in args.files], [*args.files, args.b])
    matrices, options = [common.read_matrix(name, args) for name in args.files], _options(args)
    with workers.executor_from(args) as executor:
        try:
            spectra = eig_many(matrices, executor=executor, accuracy=args.accuracy, **options)
        except output.STOPS as stop:
            batch = getattr(stop, "partial", None)
            if not (isinstance(batch, PartialBatch) and (batch.finished or batch.unfinished)):
                raise
            left = (name for k, name in enumerate(args.files) if k not in batch.finished)
            output.say(f"not finished: {', '.join(left) or 'none'}")
            return _deliver_batch(batch.finished, batch.unfinished, args, stop)
        return _deliver_batch(dict(enumerate(spectra)), {}, args)


def _target(name: str, args: argparse.Namespace) -> str | None:
    return args.output and str(Path(args.output, Path(name).name + ".json.gz"))


def _deliver_batch(
    finished: dict[int, Spectrum],
    unfinished: dict[int, Any],
    args: argparse.Namespace,
    stop: BaseException | None = None,
) -> int:
    proved = [(k, args.files[k], _listed(part)) for k, part in sorted((finished | unfinished).items())]

    def line(k: int, parts: list[Result]) -> dict[str, Any]:
        return _as_json(finished[k], 0, args) if k in finished else _partial_json(parts, args)

    return output.deliver(
        args,
        [save for _, name, parts in proved for save in _files(parts, _target(name, args), args)],
        lambda: [{"file": name} | line(k, parts) for k, name, parts in proved],
        lambda: "\n".join(
            f"{output.printable(name)}: {_as_text(parts, args)}\n" for _, name, parts in proved
        ),
        stop,
    )
