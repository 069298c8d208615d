"""Limits on the size of a job, and the clock and progress reports of a running one."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from dataclasses import dataclass, field, fields
from typing import Any

from .errors import InputError
from .guard import give_way, out_of_time, outside
from .progress import Progress, StatusLine


def _limit(default: int, meaning: str) -> Any:
    return field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Sizes past which certeig refuses a job before it allocates for it.

    Parameters
    ----------
    max_n : int
        Bounds the size of the matrix.
    max_sparse_n : int
        Bounds the size of a matrix that stays sparse.
    max_digits : int
        Bounds the digits asked for, or written in one entry.
    max_exponent : int
        Bounds the size of an entry's decimal exponent.
    max_nesting : int
        Bounds the depth of nested brackets.
    max_bytes : int
        Bounds the size of a file after unpacking.
    max_memory : int
        Bounds the estimated working memory in bytes.
    max_steps : int
        Bounds the homotopy steps on one path.
    max_pieces : int
        Bounds the pieces of a family that are examined.

    Examples
    --------
    >>> import certeig
    >>> len(certeig.eig([[1, 2], [3, 4]], limits=certeig.Limits(max_memory=2**30)).pairs)
    2
    """

    max_n: int = _limit(5_000, "the size of the matrix")
    max_sparse_n: int = _limit(10_000_000, "the size of a matrix that stays sparse")
    max_digits: int = _limit(1_000_000, "the digits asked for, or written in one entry")
    max_exponent: int = _limit(100_000, "the size of an entry's decimal exponent")
    max_nesting: int = _limit(32, "the depth of nested brackets")
    max_bytes: int = _limit(2**31, "the size of a file after unpacking")
    max_memory: int = _limit(2**34, "the estimated working memory in bytes")
    max_steps: int = _limit(50_000_000, "the homotopy steps on one path")
    max_pieces: int = _limit(20_000, "the pieces of a family that are examined")

    def __post_init__(self) -> None:
        for limit in fields(self):
            value = getattr(self, limit.name)
            if not isinstance(value, int) or value < 1:
                raise InputError(f"the limit {limit.name} must be a positive integer, not {value!r}")

    def require(self, name: str, value: int, what: str) -> None:
        """Refuse `value`, described as `what`, if it exceeds the limit called `name`."""
        limit = getattr(self, name)
        if value > limit:
            shown = value if value < 10**30 else "huge"
            flag = "--" + name.replace("_", "-")
            raise InputError(
                f"{what} is {shown}, past the limit of {limit}; raise it with {flag} or Limits({name}=...)"
            )


DEFAULT_LIMITS = Limits()


def as_digits(digits: Any) -> int:
    if isinstance(digits, bool) or not hasattr(digits, "__index__") or digits < 1:
        raise InputError(f"digits must be a positive integer, not {digits!r}")
    return int(digits)


class Run:
    """What every long loop consults: the limits, the deadline and the progress callback."""

    def __init__(
        self,
        limits: Limits | None = None,
        time_limit: float | None = None,
        progress: Progress | bool | None = None,
    ) -> None:
        if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit > 0):
            raise InputError(f"time_limit must be a positive number of seconds, not {time_limit!r}")
        if not (limits is None or isinstance(limits, Limits)):
            raise InputError(f"limits must be a certeig.Limits, not {limits!r}")
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError(f"progress must be True or a function, not {progress!r}")
        self.limits = limits or DEFAULT_LIMITS
        self.progress = StatusLine() if progress is True else progress or None
        self._deadline = None if time_limit is None else time.monotonic() + time_limit
        self._stage = "starting"

    def within(self, limits: Limits) -> "Run":
        """The same deadline and progress, under other limits."""
        other = copy(self)
        other.limits = limits
        return other

    def seconds_left(self) -> float | None:
        return None if self._deadline is None else self._deadline - time.monotonic()

    def tick(self, stage: str, fraction: float | None = None) -> None:
        """Report progress, let other threads have a turn, and stop the job if its time is up."""
        if self.progress is None:
            give_way()
        else:
            with outside():
                self.progress(stage, fraction)
        self._stage = stage
        self.check_clock()

    def check_clock(self) -> None:
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise out_of_time(self._stage)

    @contextmanager
    def in_charge(self) -> Iterator[None]:
        """Let the deadline stop the arithmetic inside the block too."""
        token = _IN_CHARGE.set(self)
        try:
            yield
        finally:
            _IN_CHARGE.reset(token)


_IN_CHARGE: ContextVar[Run | None] = ContextVar("run", default=None)


def check_clock() -> None:
    """Stop a long operation if the job that it serves is out of time."""
    if run := _IN_CHARGE.get():
        run.check_clock()
