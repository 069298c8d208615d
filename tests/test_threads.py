"""Calls from several threads take turns at Arb's precision, and none waits for ever."""

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction

import flint
import pytest

import certeig
from certeig.arith.balls import precision
from certeig.guard import guarded
from certeig.limits import Run

A = [[1, 2, 0], [3, 4, 1], ["1/3", 0, 7]]
B = [[2, 1, 0], [0, 3, 0], [1, 0, 5]]
PATIENCE = 60
"""Seconds after which a wait is taken for a deadlock."""

needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals")


def in_thread(function, *arguments, **options):
    """A daemon, so that a deadlock fails the test and does not hang the run."""
    future = Future()

    def work():
        try:
            future.set_result(function(*arguments, **options))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return future


@contextmanager
def long_call(*, ticks):
    """Another thread is in a call, at 777 bits, until the block ends. Without ticks it never gives way."""
    begun, ended = threading.Event(), threading.Event()

    @guarded
    def work():
        with precision(777):
            begun.set()
            while not ended.wait(0.001):
                if ticks:
                    Run().tick("working")
                assert flint.ctx.prec == 777

    future = in_thread(work)
    assert begun.wait(PATIENCE)
    try:
        yield
    finally:
        ended.set()
        future.result(PATIENCE)


def solved(digits):
    s = certeig.eig(A, digits, B=B)
    balls = [s.eigenvalues, s.eigenvectors, s.left_eigenvectors, s.spectral_radius()]
    return s.digits, certeig.to_rationals(balls), s.certificate.to_dict()


def test_threads_at_different_digits_get_what_one_thread_does():
    expected = {digits: solved(digits) for digits in (5, 200)}
    widths = [high - low for row in expected[200][1][1] for entry in row for low, high in entry]
    assert expected[200][0] == 200 and max(widths) <= Fraction(2, 10**200)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        futures = [in_thread(lambda d: all(solved(d) == expected[d] for _ in range(8)), d) for d in expected]
        assert all(future.result(PATIENCE) for future in futures)
    finally:
        sys.setswitchinterval(interval)


def test_a_short_call_passes_a_long_one():
    expected = solved(30)
    with long_call(ticks=True):
        assert in_thread(solved, 30).result(PATIENCE) == expected


def test_a_callback_may_wait_for_a_call_in_another_thread():
    expected, stages = certeig.eig(A, 30, B=B).to_dict(), []

    def progress(stage, fraction):
        stages.append(stage)
        assert in_thread(certeig.eig, A, 30, B=B).result(PATIENCE).to_dict() == expected

    assert certeig.eig(A, 60, B=B, progress=progress).digits == 60 and stages


def test_a_batch_may_wait_for_its_matrices(tmp_path):
    (tmp_path / "a.csv").write_text("x,y\n1,0\n0,2\n")

    def notify(note):
        assert in_thread(certeig.eig, [[1]]).result(PATIENCE).n == 1

    matrices = (in_thread(certeig.load, tmp_path / "a.csv", notify=notify).result(PATIENCE) for _ in range(2))
    assert [round(s.pairs[1].re) for s in certeig.eig_many(matrices)] == [2, 2]


def test_a_pool_of_threads_serves_a_call():
    with ThreadPoolExecutor(2) as pool:
        found = in_thread(certeig.track, A, B, near=[0], executor=pool).result(PATIENCE)
        batch = in_thread(certeig.eig_many, [A, B], digits=40, executor=pool).result(PATIENCE)
    assert found.to_dict() == certeig.track(A, B, near=[0]).to_dict()
    assert [s.to_dict() for s in batch] == [certeig.eig(M, 40).to_dict() for M in (A, B)]


@pytest.mark.parametrize(("call", "source"), [(certeig.eig, A), (certeig.eig_many, [A])])
def test_a_call_that_waits_obeys_its_time_limit(call, source):
    with long_call(ticks=False):
        error = in_thread(call, source, time_limit=0.05).exception(PATIENCE)
    assert error.reason == "time-limit" and "another thread" in error.detail


def test_a_call_that_gave_way_obeys_its_time_limit_and_leaves_the_precision_alone():
    other, begun = long_call(ticks=False), []

    def progress(stage, fraction):
        if not begun and stage.startswith("refining"):
            begun.append(other.__enter__())

    certeig.eig(A, 100)  # The imports are then not in the time.
    try:
        error = in_thread(certeig.eig, A, 100, progress=progress, time_limit=1).exception(PATIENCE)
        assert error.reason == "time-limit" and flint.ctx.prec == 777
    finally:
        other.__exit__(None, None, None)


@needs_posix
def test_a_call_that_waits_obeys_ctrl_c():
    with long_call(ticks=False), pytest.raises(KeyboardInterrupt):
        threading.Timer(0.05, signal.pthread_kill, (threading.main_thread().ident, signal.SIGINT)).start()
        certeig.eig(A)
    assert in_thread(certeig.eig, A).result(PATIENCE).digits == 15


@needs_posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_the_child_of_a_fork_does_not_wait_for_its_parents_threads():
    bits, expected = flint.ctx.prec, solved(30)
    context = multiprocessing.get_context("fork")
    child = context.Process(target=lambda: os._exit((flint.ctx.prec, solved(30)) != (bits, expected)))
    with long_call(ticks=False):
        child.start()
    child.join(PATIENCE)
    child.kill()
    assert child.exitcode == 0
