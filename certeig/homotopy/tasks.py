"""Handing work to the user's executor, and leaving none of it behind."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from typing import Any, Self
from weakref import WeakSet

from ..errors import InputError, NotCertified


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
        future = self._executor.submit(function, *arguments)
        self._futures.add(future)
        return future

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        # In a thread, a task that is under way would go on changing the caller's precision.
        wait([future for future in list(self._futures) if not future.cancel()])
        if isinstance(error, BrokenExecutor | CancelledError) or type(error).__name__ == "KilledWorker":
            raise NotCertified(
                "worker-lost", "the workers died or went away", "Run again, or with fewer workers."
            ) from None
