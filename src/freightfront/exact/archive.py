"""What search and proof share: the best plans and the proved bounds, by threshold.

The least cost never rises with the threshold, so a plan serves every higher threshold and a bound every lower
one.
"""

import bisect
import math
import threading
from typing import NamedTuple

from ..model.plan import Plan
from ..model.precision import RELATIVE_TOLERANCE
from .network.circulation import Network
from .statistics import Statistics


class Staircase:
    """Bounds whose cost falls as their threshold rises."""

    def __init__(self) -> None:
        self.thresholds: list[int] = []
        self.costs: list[float] = []

    def at(self, threshold: int) -> float:
        k = bisect.bisect_left(self.thresholds, threshold)
        return self.costs[k] if k < len(self.costs) else -math.inf

    def add(self, threshold: int, cost: float) -> bool:
        if not cost > self.at(threshold):
            return False
        start = end = bisect.bisect_right(self.thresholds, threshold)
        while start and self.costs[start - 1] <= cost:
            start -= 1
        self.thresholds[start:end], self.costs[start:end] = [threshold], [cost]
        return True


class Entry(NamedTuple):
    plan: Plan
    threshold: int  # of its slowest route


class Archive:
    """Safe to use from several threads. `version` counts the changes."""

    def __init__(self, network: Network, statistics: Statistics) -> None:
        self._statistics = statistics
        self._network = network
        self._precision = network.precision
        self.lock = threading.RLock()
        self._thresholds: list[int] = []
        self._plans: list[Plan] = []
        self._proved = Staircase()
        self._stored = Staircase()  # from an earlier result: dropped if a plan ever undercuts one
        self.version = 0

    def entries(self) -> list[Entry]:
        """The plans that no other beats, cheapest first."""
        with self.lock:
            return list(map(Entry, reversed(self._plans), reversed(self._thresholds)))

    def best(self, threshold: int) -> Plan | None:
        with self.lock:
            after = bisect.bisect_right(self._thresholds, threshold)
            return self._plans[after - 1] if after else None

    def slower(self, threshold: int) -> Plan | None:
        """The fastest plan that is too slow for this threshold."""
        with self.lock:
            after = bisect.bisect_right(self._thresholds, threshold)
            return self._plans[after] if after < len(self._plans) else None

    def least_cost(self, threshold: int) -> float:
        """Of the plans found; infinite where there is none."""
        plan = self.best(threshold)
        return math.inf if plan is None else plan.cost

    def bound(self, threshold: int) -> float:
        with self.lock:
            return max(self._proved.at(threshold), self._stored.at(threshold))

    def last_threshold_from(self, cost: float) -> int:
        """The highest threshold whose bound is at least this cost; -1 if there is none."""
        with self.lock:
            steps = (
                zip(staircase.thresholds, staircase.costs, strict=True)
                for staircase in (self._proved, self._stored)
            )
            return max(
                (threshold for staircase in steps for threshold, bound in staircase if bound >= cost),
                default=-1,
            )

    def bounds(self) -> list[tuple[int, float]]:
        """The steps of the staircase of bounds, highest first. One that meets a plan is its cost."""
        merged = Staircase()
        with self.lock:
            for staircase in (self._proved, self._stored):
                for threshold, bound in zip(staircase.thresholds, staircase.costs, strict=True):
                    cost = self.least_cost(threshold)
                    merged.add(
                        threshold, cost if cost < math.inf and self._precision.meets(bound, cost) else bound
                    )
        return list(zip(reversed(merged.thresholds), reversed(merged.costs), strict=True))

    def proved_bounds(self) -> list[tuple[int, float]]:
        """Without those that were adopted."""
        with self.lock:
            return list(zip(self._proved.thresholds, self._proved.costs, strict=True))

    def rests_on_stored_bounds(self) -> bool:
        with self.lock:
            return any(
                self._proved.at(threshold) < self._stored.at(threshold)
                for threshold in self._stored.thresholds
            )

    def offer(self, plan: Plan) -> None:
        threshold = self._network.threshold_within(plan.time)
        with self.lock:
            if self.least_cost(threshold) <= plan.cost:
                return
            start = end = bisect.bisect_left(self._thresholds, threshold)
            while end < len(self._plans) and self._plans[end].cost >= plan.cost:
                end += 1
            self._thresholds[start:end], self._plans[start:end] = [threshold], [plan]
            if self._undercuts(plan.cost, self._stored.at(threshold)):
                self._stored = Staircase()
            if self._undercuts(plan.cost, self._proved.at(threshold)):
                self._proved = Staircase()
                raise RuntimeError("a plan costs less than a bound that was thought proved")
            self.version += 1
            self._statistics.add(plans=1)

    def prove(self, threshold: int, bound: float) -> None:
        """Record that no plan at this threshold or below costs less than `bound`."""
        bound = self._precision.round_up(bound)
        with self.lock:
            if self._undercuts(self.least_cost(threshold), bound):
                raise RuntimeError("a bound lies above the cost of a plan")
            if self._proved.add(threshold, bound):
                self.version += 1
                self._statistics.add(bounds=1)

    def adopt(self, bounds: list[tuple[int, float]]) -> bool:
        """Take over an earlier result's bounds: all of them, or none if a known plan undercuts one."""
        bounds = [(threshold, self._precision.round_up(bound)) for threshold, bound in bounds]
        with self.lock:
            if any(self._undercuts(self.least_cost(threshold), bound) for threshold, bound in bounds):
                return False
            self.version += sum(self._stored.add(threshold, bound) for threshold, bound in bounds)
        return True

    def _undercuts(self, cost: float, bound: float) -> bool:
        # Without a step, a stored bound that was lifted to meet one plan may lie a little over another.
        return cost < bound and (
            bool(self._precision.step) or bound - cost > 2 * RELATIVE_TOLERANCE * abs(cost)
        )
