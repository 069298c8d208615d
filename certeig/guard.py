"""What every public call passes through: the default floating-point mode, and a turn at Arb.

Arb's precision is one variable for the process, so calls from several threads queue for it. A call gives
way between its steps, and whenever it runs the user's code or waits for workers.
"""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, wraps
from inspect import isfunction
from math import inf
from time import monotonic
from typing import Any, ClassVar, ParamSpec, TypeVar

from .errors import NotCertified
from .floating_point import default_mode, require_default

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

__tracebackhide__ = True  # pytest then points at the caller of certeig.testing.

_FIRST_BITS = 53
_LONGEST_TURN = 0.05
"""A turn lasts as long as the wait for it did, up to this many seconds, and then to the end of a step."""
_LONGEST_SLEEP = 0.1  # On Windows, Ctrl-C does not interrupt a wait.
_CHANGED = "since some code changed the mode in the middle of the call"


class _Call:
    """An outermost public call. The first in the queue has the turn."""

    queue: ClassVar[list["_Call"]] = []
    lock = threading.RLock()  # Taken directly, since Ctrl-C can interrupt the `with` of a Condition.
    moved = threading.Condition(lock)
    users_bits: int | None = None
    """The precision to put back, while a call has the turn."""

    def __init__(self, arb: Any, seconds: float) -> None:
        self.arb, self.bits, self.has_turn = arb, _FIRST_BITS, False
        self.deadline, self.turn_ends = monotonic() + seconds, 0.0

    def resume(self, *, wait: bool = True) -> None:
        if self.has_turn:
            return
        began = monotonic()
        try:
            with self.lock:
                self.queue.append(self)
                while self.queue[0] is not self:
                    if not wait or (left := self.deadline - monotonic()) <= 0:
                        raise out_of_time("waiting for another thread's call")
                    self.moved.wait(min(left, _LONGEST_SLEEP))
            _Call.users_bits, self.arb.prec, self.has_turn = self.arb.prec, self.bits, True
        except BaseException:
            self.pause()
            raise
        now = monotonic()
        self.turn_ends = now + min(now - began, _LONGEST_TURN)

    def pause(self) -> None:
        with self.lock:
            if self.has_turn:
                self.has_turn, self.bits = False, self.arb.prec
                self.arb.prec, _Call.users_bits = _Call.users_bits, None
            if self in self.queue:
                self.queue.remove(self)
            if self.queue:
                self.moved.notify_all()


class _Thread(threading.local):
    call: _Call | None = None


_thread = _Thread()


def is_in_call() -> bool:
    return _thread.call is not None


def guarded(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a function independent of its caller's arithmetic. Waiting counts against its `time_limit`."""

    @wraps(function)
    def guarded_function(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        if call := _thread.call:
            call.resume()
            return function(*arguments, **options)
        limit = options.get("time_limit")
        seconds = limit if isinstance(limit, int | float) and limit > 0 else inf
        with default_mode():
            import flint  # Not at the top: checking a certificate needs neither.
            import numpy

            call = _Call(flint.ctx, seconds)
            try:
                _thread.call = call
                call.resume()
                if seconds < inf:
                    options["time_limit"] = max(call.deadline - monotonic(), 1e-9)
                with numpy.errstate(all="ignore"):  # A proof that needs numpy's reports turns them on.
                    return function(*arguments, **options)
            finally:
                _thread.call = None
                try:
                    call.pause()
                except BaseException:  # A Ctrl-C just here must not keep the turn for ever.
                    call.pause()
                    raise
                require_default(_CHANGED)

    return guarded_function


class Guarded:
    """A subclass has its public methods and attributes guarded, and those that display it."""

    def __init_subclass__(cls) -> None:
        for name, member in list(vars(cls).items()):
            if name.startswith("_") and name not in ("__str__", "__repr__", "_repr_html_", "__getstate__"):
                continue
            if isinstance(member, cached_property):
                member.func = guarded(member.func)
            elif isinstance(member, property) and member.fget:
                setattr(cls, name, member.getter(guarded(member.fget)))
            elif isinstance(member, classmethod):
                setattr(cls, name, classmethod(guarded(member.__func__)))
            elif isfunction(member):
                setattr(cls, name, guarded(member))


@contextmanager
def outside() -> Iterator[None]:
    """For the user's code and for waiting: the block has no turn, and its changes of mode are undone."""
    if (call := _thread.call) is None:
        yield
        return
    import numpy

    require_default(_CHANGED)
    try:
        _thread.call = None
        call.pause()
        with default_mode(), numpy.errstate():
            yield
    except BaseException:
        _thread.call, call.deadline = call, inf
        with suppress(NotCertified):  # Stopping must not wait. What is saved on the way out will.
            call.resume(wait=False)
        raise
    _thread.call = call
    call.resume()


def give_way() -> None:
    """Let the calls that wait have a turn first."""
    if len(_Call.queue) > 1 and (call := _thread.call) and monotonic() > call.turn_ends:
        call.pause()
        call.resume()


def out_of_time(stage: str) -> NotCertified:
    """The error to raise. From now on the call may wait for turns, so as to save what it has proved."""
    if call := _thread.call:
        call.deadline = inf
    return NotCertified("time-limit", f"time ran out at the stage '{stage}'", "Allow more time.")


def exchange_precision(arb: Any, bits: int, *, wait: bool) -> int:
    """Set this call's precision and return the old. One that was stopped while waiting has no turn."""
    if (call := _thread.call) and not call.has_turn:
        if not wait:
            old, call.bits = call.bits, bits
            return old
        call.resume()
    old, arb.prec = arb.prec, bits
    return old


def _forget_other_threads() -> None:
    """They do not exist in the child of a fork."""
    if _Call.queue and _Call.queue[0] is not _thread.call and _Call.users_bits:
        _Call.queue[0].arb.prec = _Call.users_bits
    _Call.queue = [call for call in _Call.queue if call is _thread.call]
    _Call.lock = threading.RLock()
    _Call.moved = threading.Condition(_Call.lock)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_other_threads)
