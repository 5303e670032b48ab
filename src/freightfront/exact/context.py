"""What every task of one solve works with."""

import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..model.numbers import Ints
from ..model.plan import Plan
from .archive import Archive
from .network import Network

# Effort is counted in work, not read from the clock, so that a run on one thread repeats exactly.
# One unit of work is meant to take about a nanosecond.
SECOND = 10**9


class Stopped(Exception):
    """The stop flag cut a task short, so it has no answer."""


@dataclass
class Clock:
    """The time limit, and the flag that ends kernels and tasks."""

    limit: float | None
    started: float = field(default_factory=time.monotonic)
    stop: Any = field(default_factory=lambda: np.zeros(1, np.uint8))

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def left(self) -> float | None:
        return None if self.limit is None else max(0.0, self.limit - self.elapsed())

    def past(self, share: float) -> bool:
        return self.limit is not None and self.elapsed() >= share * self.limit

    @property
    def stopped(self) -> bool:
        return bool(self.stop[0])


@dataclass(frozen=True)
class Context:
    network: Network
    total: int  # the total flow, in grains
    least_level: int
    archive: Archive
    clock: Clock
    seed: int = 0

    def offer(self, arcs: Ints, flow: Ints) -> Plan:
        """Cost a flow as a plan and offer it to the archive."""
        plan = self.network.plan(arcs, flow, self.total)
        self.archive.offer(plan)
        return plan
