"""The options that spread a command over local processes or a Dask cluster."""

import argparse
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from ..errors import InputError

MAX_JOBS = 1024
CONNECT_SECONDS = 10
THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="run independent paths in N processes"
    )
    group.add_argument("--scheduler", metavar="ADDRESS", help="run them on the Dask cluster at ADDRESS")


@contextmanager
def executor_from(args: argparse.Namespace) -> Iterator[Executor | None]:
    """The executor that the options ask for, or None to work in this process."""
    if not 1 <= args.jobs <= MAX_JOBS:
        raise InputError(f"--jobs must be from 1 to {MAX_JOBS}, not {args.jobs}")
    if args.scheduler is not None:
        with _cluster(args.scheduler) as executor:
            yield executor
    elif args.jobs > 1:
        with local_processes(args.jobs) as executor:
            yield executor
    else:
        yield None


@contextmanager
def local_processes(jobs: int) -> Iterator[Executor]:
    """Fresh processes with one BLAS thread each, which end when this one does."""
    # A BLAS reads these once, as it loads, and the pool starts its processes only when work comes.
    saved = {name: os.environ.get(name) for name in THREAD_VARIABLES}
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), initializer=_serve_parent)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
        for name, value in saved.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value


def _serve_parent() -> None:
    """Stop quietly at Ctrl-C, and do not outlive a parent that is killed."""

    def exit_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=exit_with_parent, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    if not address.strip():  # Dask would start a cluster of its own, or use one from its configuration.
        raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'certeig[dask]'") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
