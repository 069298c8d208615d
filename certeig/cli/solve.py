"""Compute eigenpairs and prove them."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..results.eigenpair import Eigenpair
from ..results.spectrum import Spectrum
from ..solve import eig, eigenpair
from . import common, output, workers

Result = Spectrum | Eigenpair


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="a matrix, - for stdin, or several for a batch"
    )
    common.add_pencil_arguments(parser)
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
    parser.add_argument(
        "--exact",
        action=argparse.BooleanOptionalAction,
        help="prove multiplicities and zeros whatever it costs, or never (default: when it is cheap)",
    )
    parser.add_argument("--method", choices=("auto", "newton", "homotopy"), default="auto")

    group = common.add_output_arguments(parser, "; for a batch, a folder", "the spectrum")
    group.add_argument("--latex", action="store_true", help="print the table in LaTeX")
    group.add_argument("--vectors", action="store_true", help="print the eigenvectors too")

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


def run(args: argparse.Namespace) -> int:
    if args.trace and not (args.rule == "paper" and args.one):
        raise InputError("--trace needs --method homotopy --rule paper --one")
    if args.latex and (args.vectors or args.json or len(args.files) > 1):
        raise InputError("--latex prints the eigenvalues of a single file, without --vectors or --json")
    if args.rule == "paper" and args.method != "homotopy":
        output.say("--rule applies to the homotopy only; add --method homotopy to use it")
    if len(args.files) > 1:
        return _run_batch(args)
    output.require_writable([args.output, args.trace, args.checkpoint], [*args.files, args.b], args.plot)
    A, options = common.read_matrix(args.files[0], args), _options(args)
    solve = (
        partial(eigenpair, near=args.near)
        if args.one or args.near is not None
        else partial(eig, accuracy=args.accuracy)
    )
    with workers.executor_from(args) as executor:
        try:
            result = solve(A, executor=executor, **options)
        except output.STOPS as stop:
            if not (parts := _listed(getattr(stop, "partial", None))):
                raise
            saves = _files(parts, args.output, args)
            return output.deliver(
                args, saves, partial(_partial_json, parts, args), partial(_as_text, parts, args), stop
            )
        saves = _files([result], args.output, args)
        return output.deliver(
            args, saves, partial(_as_json, result, A.n, args), partial(_as_text, [result], args)
        )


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
    saves = output.files_of(result, certificate, args.plot)
    if args.trace and isinstance(result, Eigenpair) and result.trace is not None:
        saves.append(partial(result.trace.save, args.trace))
    return saves


def _as_json(result: Result, n: int, args: argparse.Namespace) -> dict[str, Any]:
    if isinstance(result, Spectrum):
        return result.to_dict(vectors=args.vectors)
    return {"n": n, "digits": result.digits, "eigenvalues": [result.to_dict(vectors=args.vectors)]}


def _partial_json(parts: list[Result], args: argparse.Namespace) -> dict[str, Any]:
    return {"partial": [disc for part in parts for disc in _as_json(part, 0, args)["eigenvalues"]]}


def _as_text(results: list[Result], args: argparse.Namespace) -> str:
    def text(result: Result) -> str:
        parts = (result.discs if isinstance(result, Spectrum) else [result]) if args.vectors else []
        vectors = (table for part in parts for table in part._vector_tables())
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
        return finished[k].to_dict(vectors=args.vectors) if k in finished else _partial_json(parts, args)

    return output.deliver(
        args,
        [save for _, name, parts in proved for save in _files(parts, _target(name, args), args)],
        lambda: [{"file": name} | line(k, parts) for k, name, parts in proved],
        lambda: "\n".join(
            f"{output.printable(name)}: {_as_text(parts, args)}\n" for _, name, parts in proved
        ),
        stop,
    )
