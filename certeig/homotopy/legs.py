"""Running independent walks to their ends, here or on an executor, with progress and checkpoints."""

from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

from ..errors import NotCertified
from ..guard import outside
from ..limits import Run
from .checkpoint import Checkpoint
from .nodes import Node
from .segment import Segment
from .tasks import POLL_SECONDS, Tasks
from .walk import Walk, stretch

STAGE = "following the path"
LOCAL_SECONDS, REMOTE_SECONDS = 0.2, 1.0
"""The length of a stretch. Progress, the time limit and checkpoints are attended to between stretches."""


@dataclass
class Leg:
    """A walk along a segment. `name` finds it in a checkpoint."""

    name: str
    segment: Segment
    walk: Walk

    @property
    def is_open(self) -> bool:
        return not self.walk.arrived and self.walk.obstacle is None


Stretches = Generator[tuple[Leg, Walk], None, None]


@dataclass(frozen=True)
class Walker:
    run: Run
    executor: Executor | None
    checkpoint: Checkpoint | None
    record: bool
    stage: str = STAGE

    def leg(self, name: str, segment: Segment, first: Node) -> Leg:
        """A leg from the node `first`, taken as far as the checkpoint has it."""
        walk = self.checkpoint and self.checkpoint.resume(name, segment, first, self.record, self.run)
        return Leg(name, segment, walk or Walk(first))

    def deepen(self, leg: Leg, finest: int) -> None:
        """Take a leg past the narrow place that stopped it, if steps down to 2^−finest can."""
        leg.walk = replace(leg.walk, obstacle=None)
        self.finish([leg], finest)

    def finish(self, legs: list[Leg], finest: int, *, chained: bool = False) -> None:
        """Advance each leg until it arrives or meets an obstacle, which in a chain also ends the later ones.

        The legs keep what they have reached if this raises.
        """
        self._report(legs)
        stretches = self._here if self.executor is None else self._elsewhere
        try:
            with closing(stretches(legs, finest, chained)) as results:
                for leg, walked in results:
                    leg.walk = replace(walked, history=leg.walk.history + walked.history)
                    if self.checkpoint:
                        self.checkpoint.update(leg.name, leg.walk)
                    self._require_room(leg)
                    self._report(legs)
        finally:
            if self.checkpoint:
                self.checkpoint.flush()

    def _here(self, legs: list[Leg], finest: int, chained: bool) -> Stretches:
        while waiting := _waiting(legs, chained):
            yield waiting[0], stretch(*self._arguments(waiting[0], finest, LOCAL_SECONDS))

    def _elsewhere(self, legs: list[Leg], finest: int, chained: bool) -> Stretches:
        assert self.executor is not None
        running: dict[Future[Walk], Leg] = {}
        with Tasks(self.executor) as tasks:
            while waiting := _waiting(legs, chained):
                busy = {leg.name for leg in running.values()}
                for leg in waiting:
                    if leg.name not in busy:
                        running[tasks.submit(stretch, *self._arguments(leg, finest, REMOTE_SECONDS))] = leg
                with outside():
                    finished = wait(running, POLL_SECONDS, FIRST_COMPLETED).done
                for future in finished:
                    yield running.pop(future), future.result()
                self._report(legs)

    def _arguments(self, leg: Leg, finest: int, seconds: float) -> tuple[Any, ...]:
        return (
            leg.segment,
            replace(leg.walk, history=[]),
            finest,
            self.record,
            seconds,
            self.run.limits.max_steps,
        )

    def _report(self, legs: list[Leg]) -> None:
        self.run.tick(self.stage, sum(float(leg.walk.node.t) for leg in legs) / len(legs))

    def _require_room(self, leg: Leg) -> None:
        walk, limits = leg.walk, self.run.limits
        if leg.is_open and walk.count >= limits.max_steps:
            raise NotCertified(
                "step-limit", f"the path takes more than {walk.count} steps", "Raise max_steps."
            )
        if len(walk.history) * walk.node.size() > limits.max_memory:
            raise NotCertified("memory-limit", "the record of the path is too large", "Raise max_memory.")


def _waiting(legs: list[Leg], chained: bool) -> list[Leg]:
    blocked = (k for k, leg in enumerate(legs) if chained and leg.walk.obstacle is not None)
    return [leg for leg in legs[: next(blocked, len(legs))] if leg.is_open]
