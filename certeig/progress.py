"""Showing the progress of long work."""

import sys
import time
from collections.abc import Callable
from contextlib import suppress

Progress = Callable[[str, float | None], None]
"""Called with the name of a stage and the fraction of it that is done, or None if that is unknown."""

_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.1
_BAR_WIDTH = 20


class StatusLine:
    """One line on standard error, if that is a terminal. Short work shows nothing.

    The cursor stays at the start of the line, and the line is erased when its owner is done with it.
    """

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._due = self._began + _QUIET_SECONDS
        self._shown = False

    def __call__(self, stage: str, fraction: float | None) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + _REDRAW_SECONDS
        if sys.stderr is not None and sys.stderr.isatty():
            share = min(1.0, max(0.0, fraction or 0.0))
            bar = (
                "" if fraction is None else f" [{'#' * round(share * _BAR_WIDTH):{_BAR_WIDTH}}] {share:4.0%}"
            )
            self._show(f"{now - self._began:4.0f} s  {stage}{bar}\r")

    def erase(self) -> None:
        if self._shown:
            self._show("")

    def _show(self, line: str) -> None:
        self._shown = bool(line)
        with suppress(OSError):  # A terminal that has gone away must not stop the work.
            print(f"\x1b[K{line}", end="", file=sys.stderr, flush=True)

    __del__ = erase
