"""The errors that certeig raises on purpose."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


class CerteigError(Exception):
    """Base class of certeig's errors."""


class InputError(CerteigError, ValueError):
    """The input is malformed, ambiguous or past a limit. The message names the cause and the place."""


class NotCertified(CerteigError):
    """No proof was found.

    `reason` is a short name for programs to test, such as "time-limit". `remedy` says what to try.
    `partial` holds what was proved so far, or None.
    """

    def __init__(self, reason: str, detail: str, remedy: str, partial: Any = None) -> None:
        super().__init__(reason, detail, remedy)
        self.reason = reason
        self.detail = detail
        self.remedy = remedy
        self.partial = partial

    def __str__(self) -> str:
        return f"{self.detail} ({self.reason}). {self.remedy}"


@contextmanager
def replacing_partial(convert: Callable[[Any], Any]) -> Iterator[None]:
    """Convert the `partial` of a NotCertified or a Ctrl-C that passes through. It may be None."""
    try:
        yield
    except (NotCertified, KeyboardInterrupt) as stop:
        stop.partial = convert(getattr(stop, "partial", None))  # type: ignore[union-attr]
        raise


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Say where an InputError that passes through arose."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
