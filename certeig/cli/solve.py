"""Compute eigenpairs and prove them."""

import argparse
import json
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from ..errors import InputError, NotCertified
from ..results.eigenpair import Eigenpair
from ..results.spectrum import Spectrum
from ..solve import eig, eigenpair
from . import common, workers


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="a matrix, - for stdin, or several for a batch"
    )
    common.add_pencil_arguments(parser)
    parser.add_argument("--digits", type=int, default=15, metavar="D", help="digits to prove (%(default)s)")
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--one", action="store_true", help="prove one eigenpair only")
    which.add_argument("--near", metavar="Z", help="prove only the eigenpair nearest to Z, such as 1+2j")
    parser.add_argument(
        "--exact",
        action=argparse.BooleanOptionalAction,
        help="prove multiplicities and zeros whatever it costs, or never (default: when it is cheap)",
    )
    parser.add_argument("--method", choices=("auto", "newton", "homotopy"), default="auto")

    output = parser.add_argument_group("output")
    output.add_argument("-o", "--output", metavar="CERT", help="write the certificate; for a batch, a folder")
    form = output.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON instead of a table")
    form.add_argument("--latex", action="store_true", help="print the table in LaTeX")
    output.add_argument("--vectors", action="store_true", help="print the eigenvectors too")
    output.add_argument("--plot", metavar="IMG", help="draw the spectrum, as .png, .svg or .pdf")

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
    if args.latex and (args.vectors or len(args.files) > 1):
        raise InputError("--latex prints the eigenvalues of a single file, without --vectors")
    if args.rule == "paper" and args.method != "homotopy":
        common.say("--rule applies to the homotopy only; add --method homotopy to use it")
    if len(args.files) > 1:
        return _run_batch(args)
    common.require_writable([args.output, args.trace, args.checkpoint], [*args.files, args.b], args.plot)
    A, options = common.read_matrix(args.files[0], args), _options(args)
    try:
        with workers.executor_from(args) as executor:
            result = _solve(A, args, options, executor)
    except (NotCertified, KeyboardInterrupt) as stop:
        _report_partial(stop, args)
        raise
    _save(result, args)
    if args.json:
        common.print_json(_as_json(result, A.n, args))
    else:
        print(_as_text(result, args))
    return 0


def _options(args: argparse.Namespace) -> dict[str, Any]:
    names = "digits", "method", "exact", "rule", "start", "seed", "certify_path", "checkpoint"
    return common.job_options(args, *names) | {"B": common.read_b(args), "trace": bool(args.trace)}


def _solve(A: Any, args: argparse.Namespace, options: dict[str, Any], executor: Executor | None) -> Any:
    if args.one or args.near is not None:
        return eigenpair(A, args.near, executor=executor, progress=True, **options)
    return eig(A, executor=executor, progress=True, **options)


def _save(result: Spectrum | Eigenpair, args: argparse.Namespace) -> None:
    common.save(result, args)
    if args.trace and isinstance(result, Eigenpair) and result.trace is not None:
        result.trace.save(args.trace)


def _as_json(result: Spectrum | Eigenpair, n: int, args: argparse.Namespace) -> dict[str, Any]:
    if isinstance(result, Spectrum):
        return result.to_dict(vectors=args.vectors)
    return {"n": n, "digits": result.digits, "eigenvalues": [result.to_dict(vectors=args.vectors)]}


def _as_text(result: Spectrum | Eigenpair, args: argparse.Namespace) -> str:
    if args.latex:
        return result.to_latex()
    parts = (result.discs if isinstance(result, Spectrum) else [result]) if args.vectors else []
    return "\n\n".join(
        [result._table(None).text(), *(text for part in parts for text in part._vector_tables())]
    )


def _report_partial(stop: BaseException, args: argparse.Namespace) -> None:
    partial = getattr(stop, "partial", None)
    results = partial if isinstance(partial, list) else [] if partial is None else [partial]
    if not results:
        return
    common.say("what follows is all that was proved")
    if len(results) == 1:
        _save(results[0], args)
    if args.json:
        proved = [entry for result in results for entry in _as_json(result, 0, args)["eigenvalues"]]
        common.print_partial(stop, proved, args)
    else:
        print(*(_as_text(result, args) for result in results), sep="\n")


def _run_batch(args: argparse.Namespace) -> int:
    from ..batch import eig_many

    if args.one or args.near or args.plot or args.checkpoint:
        raise InputError("--one, --near, --plot and --checkpoint take a single file")
    targets = [args.output and str(Path(args.output, Path(name).name + ".json.gz")) for name in args.files]
    common.require_writable(targets, [*args.files, args.b])
    matrices = [common.read_matrix(name, args) for name in args.files]
    with workers.executor_from(args) as executor:
        spectra = eig_many(matrices, executor=executor, **_options(args))
    for name, target, spectrum in zip(args.files, targets, spectra, strict=True):
        if target:
            spectrum.certificate.save(target)
        if args.json:
            print(json.dumps({"file": name} | _as_json(spectrum, spectrum.n, args)))
        else:
            print(f"{common.printable(name)}: {_as_text(spectrum, args)}\n")
    return 0
