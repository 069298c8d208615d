"""Handing work to the user's executor, and leaving none of it behind."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from typing import Any, Self
from weakref import WeakSet

from ..errors import InputError, NotCertified
from ..guard import outside

POLL_SECONDS = 0.2
"""While workers are awaited, progress and the time limit are attended to this often."""


class Tasks:
    """A context in which to submit. On leaving, tasks that have not begun are cancelled."""

    def __init__(self, executor: Executor) -> None:
        if not hasattr(executor, "submit"):
            raise InputError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
        if hasattr(executor, "get_executor"):  # The futures of a Dask client itself are of another kind.
            executor = executor.get_executor(pure=False)
        self._executor = executor
        self._futures: WeakSet[Future[Any]] = WeakSet()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        with outside():
            future = self._executor.submit(function, *arguments)
            self._futures.add(future)
        return future

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        # In a thread, a task that is under way would go on changing the caller's precision.
        if running := [future for future in list(self._futures) if not (future.cancel() or future.done())]:
            with outside():
                wait(running)
        if isinstance(error, BrokenExecutor | CancelledError) or type(error).__name__ == "KilledWorker":
            raise NotCertified(
                "worker-lost", "the workers died or went away", "Run again, or with fewer workers."
            ) from None


def run_all(
    calls: Sequence[Callable[[], Any]],
    executor: Executor | None,
    outcomes: dict[int, Any],
    report: Callable[[float], None],
    patience: float | None = None,
) -> None:
    """Make the calls, here or on an executor, and raise the first error in their order.

    However this ends, `outcomes[k]` has what call k returned or raised, if it got that far. `report` is
    given the share that is done. `patience` is how many seconds the workers may show no sign of life.
    """
    report(0.0)
    if executor is None:
        for k, call in enumerate(calls):
            try:
                outcomes[k] = call()
            except BaseException as error:
                outcomes[k] = error
                raise
            report((k + 1) / len(calls))
        return
    futures: list[Future[Any]] = []
    try:
        with outside(), Tasks(executor) as tasks:
            futures.extend(map(tasks.submit, calls))
            for k, future in enumerate(futures):
                finished, heard = 0, time.monotonic()
                while not wait([future], POLL_SECONDS).done and not future.cancelled():
                    report(k / len(calls))
                    # A call that no worker starts cannot watch the time limit itself.
                    before, finished = finished, sum(other.done() for other in futures[k:])
                    if future.running() or finished > before:
                        heard = time.monotonic()
                    elif patience is not None and time.monotonic() > heard + patience:
                        remedy = "See that the cluster has a free worker, or allow more time."
                        raise NotCertified("time-limit", "no worker answered in time", remedy)
                future.result()
                report((k + 1) / len(calls))
    finally:
        for k, future in enumerate(futures):
            if future.done() and not future.cancelled():
                outcomes[k] = future.exception() or future.result()
