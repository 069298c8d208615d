"""Check a certeig certificate. Exit status: 0 accepted, 1 rejected, 2 no verdict, 130 interrupted."""

import argparse
import json
import sys
from contextlib import suppress
from dataclasses import asdict, fields

from .document import check
from .limits import Limits


def main(arguments: list[str] | None = None) -> int:
    """Python's own status after an exception is 1, which would say "rejected". So none may escape."""
    try:
        return _run(arguments)
    except KeyboardInterrupt:
        return _fail(130, "interrupted")
    except OSError as error:
        return _fail(2, f"cannot write the verdict: {error.strerror}")
    except Exception as error:
        return _fail(2, f"the checker failed: {error!a}")


def _fail(status: int, message: str) -> int:
    with suppress(OSError):
        print(message, file=sys.stderr)
    return status


def _run(arguments: list[str] | None) -> int:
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
        return _fail(2, f"cannot read {options.certificate!a}: {error.strerror}")
    print(json.dumps(asdict(verdict), indent=2) if options.json else verdict, flush=True)
    return 0 if verdict else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    finally:  # Otherwise Python would try a failed write again as it exits, and complain.
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(OSError):
                stream.close()
