"""Turn a certificate into a theorem that the proof assistant Coq checks."""

import argparse
from dataclasses import fields
from pathlib import Path

from .. import checker
from ..coq import project
from ..coq.building import build
from ..coq.translation import translate
from ..errors import InputError
from . import common
from .output import printable, say

_BIG_Z = "The theorem rests on Coq's primitive integers and their axioms. Without --bigz it rests on none."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERT", help="a .json or .json.gz certificate")
    parser.add_argument("-o", "--output", metavar="FOLDER", required=True, help="where to write the project")
    parser.add_argument("--run", action="store_true", dest="build", help="build it, and print the theorem")
    parser.add_argument(
        "--bigz", action="store_true", help="check far faster, trusting Coq's primitive integers"
    )
    common.add_size_limits(parser.add_argument_group("limits on reading the certificate"), checker.Limits)


def run(args: argparse.Namespace) -> int:
    try:
        limits = checker.Limits(**{limit.name: getattr(args, limit.name) for limit in fields(checker.Limits)})
    except ValueError as error:
        raise InputError(str(error)) from None
    translation, folder = translate(args.certificate, limits), Path(args.output)
    if translation.covered:
        project.write_project(translation, folder, project.BIG_Z if args.bigz else project.Z)
        stated = ", ".join(f"claims[{index}] ({kind})" for index, kind in translation.covered.items())
        print(printable(f"Wrote {folder}. Its Claim.v states the matrix and {stated}."))
    for part in translation.not_covered:
        print(f"Not covered: {part}")
    if not translation.covered:
        say("not proved: Coq covers no claim of this certificate, so nothing was written")
        return 1
    if not args.build:
        print("Nothing is proved until `make` succeeds in that folder.")
        return 0
    print("Running Coq. The first run in a folder also builds the library.", flush=True)
    outcome = build(folder)
    print(outcome.text)
    if outcome.is_proved:
        print("Coq accepts the theorem." + f" {_BIG_Z}" * args.bigz)
    return 0 if outcome.is_proved else 1
