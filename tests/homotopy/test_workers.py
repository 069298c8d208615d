"""Threads, local processes and a Dask cluster on loopback all give the same certified results."""

import argparse
import os
import signal
import socket
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import numpy as np
import pytest
import sympy

import certeig
from certeig import InputError, NotCertified, eig_many, track
from certeig.cli import workers
from certeig.homotopy.sharp import follow
from certeig.homotopy.starts import lattice_start
from certeig.limits import Run
from certeig.readers.inputs import as_matrix

LOOP = [[[0, 1], [z, 0]] for z in ("1+1e-15j", "-4+1e-15j", "-2-1e-15j", "3-1e-15j", "1+1e-15j")]
BATCH = [np.random.default_rng(n).standard_normal((n, n)) for n in (5, 2, 4, 3)]


def executor_for(*words):
    parser = argparse.ArgumentParser()
    workers.add_arguments(parser)
    return workers.executor_from(parser.parse_args(words))


def certificates(results):
    return [result.certificate.to_dict() for result in results]


@pytest.fixture(scope="module")
def alone():
    return track(*LOOP).certificate.to_dict()


@pytest.fixture(scope="module", params=["threads", "processes"])
def executor(request):
    with ThreadPoolExecutor(3) if request.param == "threads" else executor_for("--jobs", "2") as pool:
        yield pool


def test_the_segments_of_a_chain(executor, alone):
    assert track(*LOOP, executor=executor).certificate.to_dict() == alone


def test_chosen_eigenvalues(executor):
    results = [track(*LOOP[:2], near=[1, -1], executor=where) for where in (executor, None)]
    assert certificates(results[:1]) == certificates(results[1:])


def test_a_collision_in_the_middle_of_a_chain(executor):
    chain, partials = [[[0, 1], [z, 0]] for z in (1j, 1, -2, -1j, 1)], []
    for where in (executor, None):
        with pytest.raises(NotCertified, match="collision") as stop:
            track(*chain, executor=where)
        partials.append(stop.value.partial)
    assert certificates(partials[:1]) == certificates(partials[1:])


def test_the_walk_of_a_solve(executor):
    A, start = as_matrix(BATCH[0]), lattice_start(5, 0.75 + 1j)
    assert follow(A, start, run=Run(), executor=executor) == follow(A, start, run=Run())


@pytest.mark.parametrize("options", [{"digits": 40}, {"method": "homotopy", "certify_path": True}])
def test_a_batch_comes_back_in_order(executor, options):
    expected = certificates(certeig.eig(A, **options) for A in BATCH)
    assert certificates(eig_many(BATCH, executor=executor, **options)) == expected
    assert certificates(eig_many(iter(BATCH), **options)) == expected


def test_a_batch_with_symbols(executor):
    (spectrum,) = eig_many([sympy.Matrix([[sympy.sqrt(2), 1], [0, sympy.pi]])], executor=executor, digits=50)
    assert spectrum.digits == 50
    assert certeig.check(spectrum.certificate)


def test_a_batch_names_the_matrix_that_fails(executor):
    with pytest.raises(NotCertified, match="matrix 2 of the batch") as stop:
        eig_many([*BATCH[:2], np.eye(2), BATCH[2]], executor=executor, method="homotopy")
    assert [spectrum.n for spectrum in stop.value.partial] == [5, 2]
    with pytest.raises(InputError, match="matrix 1 of the batch"):
        eig_many([BATCH[0], [[1, 2]]], executor=executor)


def test_bad_batches():
    assert eig_many([]) == []
    for matrices, options in (("A.txt", {}), (3, {}), (BATCH, {"checkpoint": "saved.json"})):
        with pytest.raises(InputError):
            eig_many(matrices, **options)
    with pytest.raises(TypeError):
        eig_many(BATCH, digit=3)


def test_local_workers_have_one_blas_thread_and_the_death_of_one_is_reported(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "7")
    with executor_for("--jobs", "2") as pool:
        assert pool.submit(os.getenv, "OPENBLAS_NUM_THREADS").result() == "1"
        pool.submit(os._exit, 1).exception()
        with pytest.raises(NotCertified, match="worker-lost"):
            track(*LOOP, executor=pool)
    assert os.environ["OPENBLAS_NUM_THREADS"] == "7"


def test_one_job_needs_no_executor():
    with executor_for() as pool:
        assert pool is None


def test_a_scheduler_that_does_not_answer(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match="cannot reach"), executor_for("--scheduler", address):
            pass
    with pytest.raises(InputError, match="needs an address"), executor_for("--scheduler", " "):
        pass


def test_a_dask_cluster_that_loses_a_worker(alone, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "local_directory": str(tmp_path)}
    # Even without a dashboard the scheduler serves HTTP, by default on a fixed port.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, dashboard_address=None, scheduler_kwargs=scheduler, **options
    ) as cluster:
        nannies = {nanny.worker_address: nanny for nanny in cluster.workers.values()}
        killed = []

        def kill_a_busy_worker(stage, fraction):
            busy = [
                address for address, worker in list(cluster.scheduler.workers.items()) if worker.processing
            ]
            if busy and not killed:
                killed.append(nannies[busy[0]].pid)
                os.kill(killed[0], signal.SIGKILL)

        with executor_for("--scheduler", cluster.scheduler_address) as pool:
            result = track(*LOOP, executor=pool, progress=kill_a_busy_worker)
            spectra = eig_many(BATCH, executor=pool)
    assert killed
    assert result.certificate.to_dict() == alone
    assert certeig.check(result.certificate)
    assert certificates(spectra) == certificates(eig_many(BATCH))


@pytest.mark.parametrize("rule", ["sharp", "paper"])
def test_the_time_limit_holds_while_no_worker_is_free(rule):
    """Dask queues a task for as long as its cluster has no worker."""

    class Unstarted(Future):
        def result(self, timeout=None):
            assert timeout is not None, "this would wait for ever"
            return super().result(timeout)

    class Idle(Executor):
        def submit(self, *_):
            return Unstarted()

    with pytest.raises(NotCertified, match="time-limit"):
        certeig.eig([[1, 2], [3, 4]], method="homotopy", rule=rule, executor=Idle(), time_limit=0.3)
