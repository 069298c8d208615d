"""Check a certeig certificate. Exit status: 0 accepted, 1 rejected, 2 unreadable file or bad usage."""

import argparse
import json
import sys
from dataclasses import asdict, fields

from .document import check
from .limits import Limits


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m checker", description=__doc__)
    parser.add_argument("certificate", metavar="CERT", help="a .json or .json.gz certificate")
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    for limit in fields(Limits):
        flag, meaning = "--" + limit.name.replace("_", "-"), limit.metadata["meaning"]
        parser.add_argument(
            flag, type=int, default=limit.default, metavar="N", help=f"limit on {meaning} (%(default)s)"
        )
    options = parser.parse_args(arguments)
    try:
        limits = Limits(**{limit.name: getattr(options, limit.name) for limit in fields(Limits)})
    except ValueError as error:
        parser.error(str(error))
    try:
        verdict = check(options.certificate, limits=limits)
    except OSError as error:
        print(f"cannot read {options.certificate!a}: {error.strerror}", file=sys.stderr)
        return 2
    print(json.dumps(asdict(verdict), indent=2) if options.json else verdict)
    return 0 if verdict else 1


if __name__ == "__main__":
    sys.exit(main())
