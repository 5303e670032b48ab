"""What search and proof share: the best plans and the proved bounds, by level.

The least cost never rises with the level, so a plan serves every higher level and a bound every lower one.
"""

import bisect
import math
import threading
from typing import NamedTuple

from ..model.plan import Plan
from .network import Network


class Staircase:
    """Bounds whose cost falls as their level rises."""

    def __init__(self) -> None:
        self.levels: list[int] = []
        self.costs: list[float] = []

    def at(self, level: int) -> float:
        k = bisect.bisect_left(self.levels, level)
        return self.costs[k] if k < len(self.costs) else -math.inf

    def add(self, level: int, cost: float) -> bool:
        if not cost > self.at(level):
            return False
        start = end = bisect.bisect_right(self.levels, level)
        while start and self.costs[start - 1] <= cost:
            start -= 1
        self.levels[start:end], self.costs[start:end] = [level], [cost]
        return True


class Entry(NamedTuple):
    plan: Plan
    level: int  # of its slowest route


class Archive:
    """Safe to use from several threads. `version` counts the changes."""

    def __init__(self, network: Network) -> None:
        self._network, self._units = network, network.problem._units
        self.lock = threading.RLock()
        self._levels: list[int] = []
        self._plans: list[Plan] = []
        self._own = Staircase()
        self._reported = Staircase()  # by HiGHS or a stored result: dropped if a plan ever undercuts one
        self.refutations = 0
        self.version = 0

    def entries(self) -> list[Entry]:
        """The plans that no other beats, cheapest first."""
        with self.lock:
            return list(map(Entry, reversed(self._plans), reversed(self._levels)))

    def best(self, level: int) -> Plan:
        with self.lock:
            return self._plans[max(0, bisect.bisect_right(self._levels, level) - 1)]

    def bound(self, level: int) -> float:
        with self.lock:
            return max(self._own.at(level), self._reported.at(level))

    def bounds(self) -> list[tuple[int, float]]:
        """The corners of the staircase of bounds, highest level first."""
        merged = Staircase()
        with self.lock:
            for staircase in (self._own, self._reported):
                for level, cost in zip(staircase.levels, staircase.costs, strict=True):
                    merged.add(level, min(cost, self.best(level).cost))
        return list(zip(reversed(merged.levels), reversed(merged.costs), strict=True))

    def offer(self, plan: Plan) -> None:
        level = self._network.level_within(plan.time)
        # Where costs have no step, a difference in the last digits is no trade-off.
        noise = (
            0.0
            if self._units.has_step_at(plan.cost)
            else max(1e-13 * abs(plan.cost), self._units.cancellation)
        )
        with self.lock:
            after = bisect.bisect_right(self._levels, level)
            if after and self._plans[after - 1].cost <= plan.cost + noise:
                return
            start = end = bisect.bisect_left(self._levels, level)
            while end < len(self._plans) and self._plans[end].cost >= plan.cost - noise:
                end += 1
            self._levels[start:end], self._plans[start:end] = [level], [plan]
            if self.undercuts(plan, self._reported.at(level)):
                self._reported = Staircase()
                self.refutations += 1
            if self.undercuts(plan, self._own.at(level)):
                self._own = Staircase()
                raise RuntimeError("a plan costs less than a bound that was thought proved")
            self.version += 1

    def prove(self, level: int, bound: float, *, reported: bool = False) -> None:
        """Record that no plan at this level or below costs less than `bound`."""
        bound = self._network.round_up(bound)
        with self.lock:
            best = self.best(level)
            if self.undercuts(best, bound):
                if not reported:
                    raise RuntimeError("a bound lies above the cost of a plan")
                self.refutations += 1
                return
            if self._units.meets(bound, best.cost):
                bound = best.cost
            if (self._reported if reported else self._own).add(level, bound):
                self.version += 1

    def undercuts(self, plan: Plan, bound: float) -> bool:
        # Without a step, a bound that was lifted to meet one plan may lie a little over another.
        leeway = 1 if self._units.has_step_at(plan.cost) else 3
        return plan.cost < bound - leeway * self._units.slack(plan.cost)
