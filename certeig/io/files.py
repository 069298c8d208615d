"""Files."""

import os
import sys
from pathlib import Path

from ..errors import InputError
from .market import BANNER, read_market
from .objects import from_object
from .reading import Grid, Reading


def read_file(path: str | os.PathLike[str], reading: Reading) -> Grid:
    try:
        text = sys.stdin.read() if path == "-" else Path(path).read_text()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if BANNER.match(text):
        return read_market(text, reading)
    rows = [line.partition("#")[0].replace(",", " ").split() for line in text.splitlines()]
    return from_object([row for row in rows if row], reading)
