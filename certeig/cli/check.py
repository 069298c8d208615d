"""Verify a certificate, and print what it proves."""

import argparse
import sys
from dataclasses import asdict, fields

from .. import checker
from ..errors import InputError
from ..verify import check, read_within
from . import common, families


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERT", help="a .json or .json.gz certificate, or - for stdin")
    parser.add_argument("--matrix", metavar="FILE", help="require the certificate to be about this matrix")
    common.add_pencil_arguments(parser)
    parser.add_argument(
        "--polynomial", nargs="+", metavar="FILE", help="require it to be about this matrix polynomial"
    )
    parser.add_argument("--pure", action="store_true", help="use Python's integers only, not FLINT's")
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    families.add_arguments(parser)
    common.add_reading_arguments(parser)
    common.add_size_limits(parser.add_argument_group("limits of the checker"), checker.Limits)


def run(args: argparse.Namespace) -> int:
    try:
        limits = checker.Limits(**{limit.name: getattr(args, limit.name) for limit in fields(checker.Limits)})
    except ValueError as error:
        raise InputError(str(error)) from None
    source = read_within(sys.stdin.buffer, limits) if args.certificate == "-" else args.certificate
    if not families.is_asked(args):
        matrix, B = (
            None if args.matrix is None else common.read_matrix(args.matrix, args, square=None),
            common.read_b(args),
        )
    elif args.matrix:
        matrix, B = families.read_family(args.matrix, args), None
    else:
        raise InputError("a family needs its constant term, as --matrix")
    polynomial = args.polynomial and common.read_polynomial(args.polynomial, args)
    verdict = check(source, matrix, B=B, polynomial=polynomial, pure=args.pure, limits=limits)
    if args.json:
        common.print_json(asdict(verdict))
    else:
        print(verdict)
    return 0 if verdict else 1
