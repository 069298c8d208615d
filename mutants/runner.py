"""A pytest plugin that runs the tests once to see what they cover, and then forks for each mutant."""

import gc
import mmap
import os
import resource
import signal
import sys
import time
import traceback
import warnings
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

import pytest

from .mutant import Mutant

_SPARE_SECONDS, _SLOWDOWN = 0.5, 5
"""A test may take this much CPU time, plus this multiple of its time under the line tracer."""
_SPARE_BYTES = 2**29
_TESTS_FOR_EQUIVALENTS = 25
"""An expected survivor meets only its likeliest killers. All its tests would double the time of a run."""
_SURVIVED, _KILLED, _BROKEN = 0, 10, 11
"""Exit codes of a forked process."""


class Kill(NamedTuple):
    test: str
    by_cap: bool
    """The test did not fail, but was stopped."""


class Runner:
    """`killers` holds the test that last killed each mutant. `report` hears each result as it comes."""

    def __init__(
        self,
        mutants: list[Mutant],
        excused: set[Mutant],
        killers: dict[str, str],
        report: Callable[[Mutant, Kill | None], None],
    ) -> None:
        self._mutants, self._excused, self._killers, self._report = mutants, excused, killers, report
        self._is_fork = False
        self._covering: dict[tuple[Path, int], set[pytest.Item]] = defaultdict(set)
        self._seconds: dict[pytest.Item, float] = {}
        self._kills: dict[object, set[str]] = defaultdict(set)
        self._position = memoryview(mmap.mmap(-1, 8)).cast("q")
        """Shared with the fork: the index of the test that it is running."""

    def run(self, tests: str) -> bool:
        """Whether the tests pass without a mutant. If they do not, no mutant is tried."""
        os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
        unwanted = ["logging", "warnings", "faulthandler", "unraisableexception", "threadexception"]
        options = ["-qq", "-s", "--assert=plain", *(f"-pno:{plugin}" for plugin in unwanted)]
        own_tests = "--ignore-glob=*/test_mutants.py"
        return pytest.main([tests, own_tests, *options], plugins=[self]) == pytest.ExitCode.OK

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> None:
        if self._is_fork and call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            os._exit(_KILLED)

    @pytest.hookimpl(tryfirst=True)
    def pytest_report_teststatus(self, report: pytest.TestReport) -> tuple[str, str, str] | None:
        return None if report.failed else ("", "", "")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        paths = {str(path.resolve()): path for path in {mutant.path for mutant in self._mutants}}
        for item in session.items:
            self._trace(item, paths)
        if session.items and not session.testsfailed:
            gc.freeze()  # Or a collection in a fork would copy every page.
            for mutant in self._mutants:
                self._report(mutant, self._try(mutant))
        return True

    def _trace(self, item: pytest.Item, paths: dict[str, Path]) -> None:
        seen: set[tuple[str, int]] = set()

        def on_line(frame: FrameType, *_: object) -> Any:
            seen.add((frame.f_code.co_filename, frame.f_lineno))
            return on_line

        start = time.process_time()
        sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename in paths else None)
        try:
            item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
        finally:
            sys.settrace(None)
        self._seconds[item] = time.process_time() - start
        for filename, line in seen:
            self._covering[paths[filename], line].add(item)

    def _try(self, mutant: Mutant) -> Kill | None:
        on_statement, in_function, in_file = kills = [
            self._kills[place] for place in (mutant.site.statement, mutant.definition, mutant.path)
        ]

        def rank(item: pytest.Item) -> tuple[bool, float, str]:
            """The last killer, and then by cost over a guess at the odds: near mutants share killers."""
            test = item.nodeid
            odds = 1 + 100 * (test in on_statement) + 10 * (test in in_function) + 3 * (test in in_file)
            return test != self._killers.get(mutant.name), self._seconds[item] / odds, test

        items = sorted(
            {item for line in mutant.lines for item in self._covering[mutant.path, line]}, key=rank
        )
        if mutant in self._excused:
            del items[_TESTS_FOR_EQUIVALENTS:]
        sys.stdout.flush()
        if (child := os.fork()) == 0:
            self._run_in_fork(mutant, items)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == _SURVIVED:
            return None
        if status not in (_KILLED, -signal.SIGPROF, -signal.SIGABRT):  # C libraries abort when out of memory.
            pytest.exit(f"could not try {mutant.name} (status {status})", pytest.ExitCode.INTERNAL_ERROR)
        killer = items[self._position[0]].nodeid
        for nearby in kills:
            nearby.add(killer)
        return Kill(killer, status != _KILLED)

    def _run_in_fork(self, mutant: Mutant, items: list[pytest.Item]) -> None:
        try:
            self._is_fork = True
            warnings.simplefilter("ignore")
            mutant.install()
            _cap_memory()
            for self._position[0], item in enumerate(items):
                signal.setitimer(signal.ITIMER_PROF, _SPARE_SECONDS + _SLOWDOWN * self._seconds[item])
                item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
            os._exit(_SURVIVED)
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(_BROKEN)


def _cap_memory() -> None:
    """On Linux, which says how much is in use."""
    if (status := Path("/proc/self/statm")).exists():
        cap = int(status.read_text().split()[0]) * mmap.PAGESIZE + _SPARE_BYTES
        hard = resource.getrlimit(resource.RLIMIT_AS)[1]
        resource.setrlimit(resource.RLIMIT_AS, (cap if hard < 0 else min(cap, hard), hard))
