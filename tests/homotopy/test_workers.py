"""Threads, local processes and a Dask cluster on loopback all give the same certified results."""

import argparse
import os
import pickle
import signal
import socket
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import numpy as np
import pytest
import sympy

import certeig
from certeig import InputError, NotCertified, batch, eig_many, paper, track
from certeig.cli import workers
from certeig.cli.main import main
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


def loopback_cluster(size, folder):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "local_directory": str(folder)}
    # Even without a dashboard the scheduler serves HTTP, by default on a fixed port.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return distributed.LocalCluster(
        n_workers=size, threads_per_worker=1, dashboard_address=None, scheduler_kwargs=scheduler, **options
    )


class Skipping(Executor):
    """Runs each task at once, but for those at the given places, which no worker ever takes."""

    def __init__(self, *skipped):
        self.skipped, self.futures = skipped, []

    def submit(self, function, *arguments):
        self.futures.append(future := Future())
        if len(self.futures) - 1 not in self.skipped:
            future.set_result(function(*arguments))
        return future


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
    with loopback_cluster(2, tmp_path) as cluster:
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


def test_a_cluster_with_no_workers_obeys_the_time_limit(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(batch, "GRACE_SECONDS", 0)
    A, file = [[1, 2], [3, 4]], tmp_path / "a.txt"
    file.write_text("1 2\n3 4")
    calls = [
        lambda **options: eig_many([A, A], **options),
        lambda **options: certeig.eig(A, method="homotopy", **options),
        lambda **options: certeig.eigenpair(A, 0, method="homotopy", **options),
        lambda **options: paper.all_eigenpairs(A, **options),
        lambda **options: track(*LOOP, **options),
    ]
    with loopback_cluster(0, tmp_path) as cluster:
        with executor_for("--scheduler", cluster.scheduler_address) as pool:
            for call in calls:
                with pytest.raises(NotCertified, match="time-limit"):
                    call(executor=pool, time_limit=0.3)
        options = ["--scheduler", cluster.scheduler_address, "--time-limit", "0.1"]
        assert main(["solve", str(file), str(file), *options]) == 1
    assert "no worker answered in time" in capsys.readouterr().err


def press_ctrl_c_after(reports):
    calls = iter(range(reports))

    def progress(stage, fraction):
        if next(calls, None) is None:
            raise KeyboardInterrupt

    return progress


def test_ctrl_c_leaves_the_finished_spectra_of_a_batch():
    with pytest.raises(KeyboardInterrupt) as stop:
        eig_many(BATCH, progress=press_ctrl_c_after(2))
    assert certificates(stop.value.partial) == certificates(map(certeig.eig, BATCH[:2]))


@pytest.mark.parametrize("stop", [NotCertified, KeyboardInterrupt])
def test_a_stopped_batch_keeps_what_was_finished_out_of_order(stop, monkeypatch):
    monkeypatch.setattr(batch, "GRACE_SECONDS", -60)
    options = {"time_limit": 60} if stop is NotCertified else {"progress": press_ctrl_c_after(2)}
    with pytest.raises(stop) as caught:
        eig_many(BATCH, executor=(pool := Skipping(1)), **options)
    partial = pickle.loads(pickle.dumps(caught.value.partial))
    assert [spectrum.n for spectrum in partial] == [5] and pool.futures[1].cancelled()
    assert {k: spectrum.n for k, spectrum in partial.finished.items()} == {0: 5, 2: 4, 3: 3}


def test_a_batch_keeps_what_was_proved_of_the_matrix_that_fails(executor):
    with pytest.raises(NotCertified, match="multiple-eigenvalue") as stop:
        eig_many([BATCH[1], np.diag([0, 0, 1])], executor=executor, method="homotopy")
    (pair,) = stop.value.partial.unfinished[1]
    assert pair.value.contains(1) and list(stop.value.partial.finished) == [0]
    with pytest.raises(InputError, match="matrix 1 of the batch") as stop:
        eig_many([BATCH[1], BATCH[0]], executor=executor, B=np.eye(2))
    assert [spectrum.n for spectrum in stop.value.partial] == [2]


def test_ctrl_c_leaves_the_papers_paths_that_arrived_out_of_order():
    pool = Skipping(0)

    def press_while_waiting(stage, fraction):
        if pool.futures:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        paper.all_eigenpairs([[2, 1], [1, 2]], executor=pool, progress=press_while_waiting)
    (pair,) = stop.value.partial
    assert (pair.value.contains(1) or pair.value.contains(3)) and certeig.check(pair.certificate)
