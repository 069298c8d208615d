"""`eig_many`: the spectra of a batch of matrices, on any executor."""

from __future__ import annotations

import os
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial
from inspect import signature
from itertools import count, takewhile
from typing import Any

from .arith.matrix import Matrix
from .errors import InputError, NotCertified, naming
from .guard import guarded
from .homotopy.tasks import run_all
from .limits import Progress, Run
from .readers.inputs import as_matrix
from .results.spectrum import Spectrum
from .solve import eig

STAGE = "solving the batch"
GRACE_SECONDS = 2.0
"""Beyond a matrix's time limit, a worker has this long to load certeig and to send what it has proved."""


class PartialBatch(list[Spectrum]):
    """The spectra before the first matrix that was not finished.

    `finished` has every finished spectrum by its index, also those that workers reached out of order.
    `unfinished` has the `partial` of each matrix that was stopped after something was proved.
    """

    def __init__(self, outcomes: dict[int, Any]) -> None:
        self.finished = {k: outcome for k, outcome in outcomes.items() if isinstance(outcome, Spectrum)}
        partials = {k: getattr(outcome, "partial", None) for k, outcome in outcomes.items()}
        self.unfinished = {k: proved for k, proved in partials.items() if proved not in (None, [])}
        super().__init__(self.finished[k] for k in takewhile(self.finished.__contains__, count()))


def eig_many(
    matrices: Iterable[Any],
    *,
    executor: Executor | None = None,
    progress: Progress | bool | None = None,
    **options: Any,
) -> list[Spectrum]:
    """Solve many eigenproblems, each as `eig` does, on workers if you give them.

    Parameters
    ----------
    matrices : iterable
        Each in any form that `eig` takes.
    executor : concurrent.futures.Executor, optional
        Runs one matrix in each task.
    progress : bool or callable, optional
        As for `eig`.
    **options
        Those of `eig`, except `checkpoint`. A `time_limit` is for each matrix on its own.

    Returns
    -------
    list of Spectrum
        In the order of the matrices.

    Raises
    ------
    InputError
        If the input is malformed, ambiguous or past a limit.
    NotCertified
        At the first matrix that cannot be proved. Its `partial`, like that of a Ctrl-C, lists the spectra
        before that matrix, and `partial.finished` has every finished one by its index.

    Examples
    --------
    >>> import certeig
    >>> [len(s.pairs) for s in certeig.eig_many([[[1, 2], [3, 4]], [[5]]])]
    [2, 1]
    """
    signature(eig).bind(None, **options)  # A misspelt option is a TypeError here, and not on a worker.
    if options.get("checkpoint") is not None:
        raise InputError("a checkpoint belongs to one matrix, not to a batch")
    if isinstance(matrices, str | bytes | os.PathLike) or not isinstance(matrices, Iterable):
        raise InputError("eig_many takes a list of matrices; for one matrix call eig")
    seconds = Run(time_limit=options.get("time_limit")).seconds_left()
    run = Run(options.get("limits"), None, progress)
    # Files are read here, since a worker may not see them. Only the reading and `eig` are guarded, as
    # the user's iterable may itself wait for calls in other threads.
    if options.get("B") is not None:
        options["B"] = _read(options["B"], "B", run, time_limit=seconds)
    batch = [
        _read(source, f"matrix {k} of the batch", run, time_limit=seconds)
        for k, source in enumerate(matrices)
    ]
    calls = [partial(eig, matrix, **options) for matrix in batch]
    patience = None if seconds is None else seconds + GRACE_SECONDS
    outcomes: dict[int, Any] = {}
    try:
        run_all(calls, executor, outcomes, partial(run.tick, STAGE), patience)
    except (NotCertified, InputError, KeyboardInterrupt, MemoryError) as error:
        stop, proved = error, PartialBatch(outcomes)
        place = f"matrix {len(proved)} of the batch"
        if isinstance(error, NotCertified):
            stop = NotCertified(error.reason, f"{place}: {error.detail}", error.remedy)
        elif isinstance(error, InputError):
            stop = InputError(f"{place}: {error}")
        stop.partial = proved  # type: ignore[union-attr]
        raise stop from None
    return [outcomes[k] for k in range(len(batch))]


@guarded
def _read(source: Any, name: str, run: Run, *, time_limit: float | None) -> Matrix:
    """`time_limit` bounds the wait for a turn."""
    with naming(name):
        return as_matrix(source, limits=run.limits)
