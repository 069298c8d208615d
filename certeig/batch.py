"""`eig_many`: the spectra of a batch of matrices, on any executor."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterable
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from inspect import signature
from typing import Any

from .arith.matrix import Matrix
from .errors import InputError, NotCertified, naming
from .homotopy.arithmetic import ARB_LOCK
from .homotopy.tasks import Tasks
from .limits import Progress, Run
from .readers.inputs import as_matrix
from .results.spectrum import Spectrum
from .solve import eig

STAGE = "solving the batch"


def eig_many(
    matrices: Iterable[Any],
    *,
    executor: Executor | None = None,
    progress: Progress | bool | None = None,
    **options: Any,
) -> list[Spectrum]:
    """`eig(A, **options)` for each matrix, in order. A `time_limit` is for each matrix on its own.

    The first matrix that cannot be proved raises NotCertified, with the spectra before it as `partial`.

    >>> [len(s.pairs) for s in eig_many([[[1, 2], [3, 4]], [[5]]])]
    [2, 1]
    """
    signature(eig).bind(None, **options)  # A misspelt option is a TypeError here, and not on a worker.
    if options.get("checkpoint") is not None:
        raise InputError("a checkpoint belongs to one matrix, not to a batch")
    if isinstance(matrices, str | bytes | os.PathLike) or not isinstance(matrices, Iterable):
        raise InputError("eig_many takes a list of matrices; for one matrix call eig")
    run = Run(options.get("limits"), None, progress)
    # Files are read here, since a worker may not see them.
    if options.get("B") is not None:
        options["B"] = _read(options["B"], "B", run)
    batch = [_read(source, f"matrix {k} of the batch", run) for k, source in enumerate(matrices)]
    spectra: list[Spectrum] = []
    try:
        with closing(_solved(batch, options, executor)) as results:
            run.tick(STAGE, 0.0)
            for spectrum in results:
                spectra.append(spectrum)
                run.tick(STAGE, len(spectra) / len(batch))
    except NotCertified as error:
        detail = f"matrix {len(spectra)} of the batch: {error.detail}"
        raise NotCertified(error.reason, detail, error.remedy, spectra) from None
    except InputError as error:
        raise InputError(f"matrix {len(spectra)} of the batch: {error}") from None
    return spectra


def _read(source: Any, name: str, run: Run) -> Matrix:
    with naming(name):
        return as_matrix(source, limits=run.limits)


def _solved(
    batch: list[Matrix], options: dict[str, Any], executor: Executor | None
) -> Generator[Spectrum, None, None]:
    if executor is None:
        yield from map(partial(eig, **options), batch)
        return
    with Tasks(executor) as tasks:
        for future in [tasks.submit(_solve, matrix, options) for matrix in batch]:
            yield future.result()


def _solve(matrix: Matrix, options: dict[str, Any]) -> Spectrum:
    with ARB_LOCK:
        return eig(matrix, **options)
