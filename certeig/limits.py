"""Limits on the size of a job, and the clock and progress reports of a running one."""

import time
from dataclasses import dataclass, fields

from .errors import InputError, NotCertified
from .progress import Progress, StatusLine


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Sizes past which certeig refuses a job before it allocates for it."""

    max_n: int = 5_000
    max_digits: int = 1_000_000
    max_exponent: int = 100_000
    """Largest decimal exponent of an entry, in absolute value."""
    max_nesting: int = 32
    max_bytes: int = 2**31
    """Largest input after unpacking."""
    max_memory: int = 2**34
    """Largest estimated working memory, in bytes."""
    max_steps: int = 50_000_000
    """Most homotopy steps on one path."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if not isinstance(value, int) or value < 1:
                raise InputError(f"the limit {field.name} must be a positive integer, not {value!r}")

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
        self.limits = limits or DEFAULT_LIMITS
        self.progress = StatusLine() if progress is True else progress or None
        self._deadline = None if time_limit is None else time.monotonic() + time_limit

    def seconds_left(self) -> float | None:
        return None if self._deadline is None else self._deadline - time.monotonic()

    def tick(self, stage: str, fraction: float | None = None) -> None:
        """Report progress, and stop the job if its time is up."""
        if self.progress is not None:
            self.progress(stage, fraction)
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise NotCertified("time-limit", f"time ran out at the stage '{stage}'", "Allow more time.")
