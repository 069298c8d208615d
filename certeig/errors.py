"""The errors that certeig raises on purpose."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


class CerteigError(Exception):
    """The base class of `InputError` and `NotCertified`.

    Examples
    --------
    >>> import certeig
    >>> issubclass(certeig.NotCertified, certeig.CerteigError)
    True
    """


class InputError(CerteigError, ValueError):
    """The input is malformed, ambiguous or past a limit. The message names the cause and the place.

    Examples
    --------
    >>> import certeig
    >>> try:
    ...     certeig.eig([[1, 2, 3], [4, 5, 6]])
    ... except certeig.InputError as error:
    ...     print("square" in str(error))
    True
    """


class NotCertified(CerteigError):
    """No proof was found. This says nothing about whether the claim is true.

    Attributes
    ----------
    reason : str
        A short name for programs to test, such as "time-limit" or "undecided".
    detail, remedy : str
        What happened, and what to try.
    partial : result or None
        What was proved so far.

    Examples
    --------
    >>> import certeig
    >>> try:
    ...     certeig.eigenpair([[1, 1], [0, 1]])
    ... except certeig.NotCertified as error:
    ...     print(error.reason, error.partial.clusters[0].multiplicity)
    multiple-eigenvalue 2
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
