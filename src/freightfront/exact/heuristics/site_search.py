"""Tabu search that opens, closes and swaps sites, where nothing else has a charge."""

import math
from functools import cached_property

import numpy as np

from ..context import Context
from ..parameters import Overheads, Swapping
from ..relaxations.site_flows import SiteFlow, SiteFlows
from .runs import Heuristic, Run
from .site_moves import SiteMoves


class SiteSearch(Heuristic):
    """A run starts from the best plan, or from the sites of the plan that is just too slow. It takes the
    first move that gains, or else the one that loses least, and never tries the same steps twice."""

    def __init__(self, context: Context, threshold: int) -> None:
        super().__init__(context, threshold)
        self._tried: set[int] = set()  # hashes of the steps

    def has_room(self, workers: int) -> bool:
        return self._context.archive.best(self._threshold) is not None

    @cached_property
    def _tools(self) -> tuple[SiteFlows, SiteMoves]:
        flows = SiteFlows(self._context, self._threshold)
        return flows, SiteMoves(self._context, flows)

    def _run(self, number: int, random: np.random.Generator) -> Run:
        archive = self._context.archive
        flows, moves = self._tools
        plan = archive.best(self._threshold)
        assert plan is not None  # see `has_room`
        flow, work = flows.of_plan(plan)
        yield work + 100 * len(flows.arc)
        if number % 2 == 0 and (slower := archive.slower(self._threshold)):
            flow, work = flows.changed(flow, flows.steps_of(slower))
            yield work
        least = math.inf
        setbacks = 0
        while setbacks < Swapping.patience:
            setbacks += 1
            if flow.cost < least:
                least = flow.cost
                setbacks = 0
                if flows.offer(flow) is None:
                    # The slower plan may need more sites than a count allows. Any other cause will recur.
                    self.finished |= bool((flow.used_steps <= flow.steps).all())
                    break
            flow, work = flows.tidied(flow)
            candidates = [
                each for each in moves.candidates(flow, random) if hash(each.tobytes()) not in self._tried
            ]
            yield work + Overheads.site_moves + 40 * len(flows.arc)
            best: SiteFlow | None = None
            for steps in candidates[: Swapping.trials]:
                self._tried.add(hash(steps.tobytes()))
                changed, work = flows.changed(flow, steps)
                yield work
                is_other = (changed.used_steps != flow.steps).any() and (changed.used_steps <= steps).all()
                if is_other and (best is None or changed.cost < best.cost):
                    best = changed
                if best and best.cost < flow.cost:
                    break
            flow = best or flow
        if len(self._tried) > Swapping.steps_remembered:
            self._tried.clear()
        return archive.best(self._threshold)
