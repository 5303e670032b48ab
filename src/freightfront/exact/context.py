"""What every task of one solve works with."""

import time
from dataclasses import dataclass, field

import numpy as np

from ..kernels.compiling import Flags
from ..model.faults import PlanFault
from ..model.limits import LARGEST_PLAN_COST
from ..model.numbers import Ints
from ..model.plan import Plan
from ..model.result import StopReason
from .archive import Archive
from .linear_costs import LinearCosts
from .network import Network
from .recent import RecentCache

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
    stop: Flags = field(default_factory=lambda: np.zeros(1, np.uint8))
    stop_reason: StopReason | None = None

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def left(self) -> float | None:
        return None if self.limit is None else max(0.0, self.limit - self.elapsed())

    def past(self, share: float) -> bool:
        return self.limit is not None and self.elapsed() >= share * self.limit

    def halt(self, reason: StopReason | None) -> None:
        """The first call gives the reason; None means that nothing was left to do."""
        if not self.stopped:
            self.stop_reason, self.stop[0] = reason, 1

    @property
    def stopped(self) -> bool:
        return bool(self.stop[0])


@dataclass(frozen=True)
class Context:
    network: Network
    least_level: int  # below it the total flow cannot move
    fastest_flow: Ints  # on the arcs open at that level
    linear: LinearCosts
    archive: Archive
    clock: Clock
    seed: int = 0
    recent: RecentCache = field(default_factory=RecentCache)

    def goal(self, level: int) -> float:
        """What a plan must cost less than, to be wanted at this level."""
        return min(self.archive.least_cost(level), LARGEST_PLAN_COST)

    def would_keep(self, arcs: Ints, flow: Ints, cost: float) -> bool:
        """Whether a plan of about this cost is worth costing exactly."""
        level = int(self.network.level_end.searchsorted(arcs[flow > 0].max(), "right"))
        return cost - 1e-12 * abs(cost) < self.archive.least_cost(level)

    def offer(self, arcs: Ints, flow: Ints) -> Plan | None:
        """Cost a flow as a plan and offer it to the archive. None if it breaks a rule."""
        try:
            plan = self.network.plan(arcs, flow)
        except PlanFault:
            return None
        self.archive.offer(plan)
        return plan
