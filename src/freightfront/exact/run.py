"""One exact solve: it runs on threads of its own, while the caller watches the clock and the front."""

import contextlib
import logging
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from ..model.limits import LARGEST_PLAN_COST
from ..model.plan import Plan, refuse_huge_cost
from ..model.problem import Problem, instance_of
from ..model.result import Bound, Point, Result, StopReason, make_point
from .clock import Clock, Stopped
from .context import Context
from .feasibility.conflicts import explain_infeasible
from .feasibility.total_flow import Settled, settle
from .heuristics.construction import construct_first_plan
from .heuristics.product_plan import find_product_plans
from .parameters import Seconds
from .relaxations.envelope_bound import reroute
from .relaxations.linear_front import solve_linear_front
from .scheduling.opening import open_context
from .scheduling.scheduler import Scheduler
from .scheduling.targets import claims, open_targets
from .settings import Settings
from .sharing import SharedFront
from .statistics import Statistics
from .threads import Threads


class Known(NamedTuple):
    """What is known before a solve. For `inherited_bounds`, see `Result`."""

    points: Sequence[Point]
    bounds: Sequence[Bound] = ()
    inherited_bounds: bool = False
    least_time: float | None = None


class Prior(Protocol):
    def plans(self) -> list[Plan]:
        """Those known to keep every rule, whatever they ship in all."""

    def known(self, total_flow: int | None) -> Known:
        """`total_flow` is in units, or None if it is free."""


class Workers(Protocol):
    """Other processes, which take the place of this one's threads."""

    grace: float  # the seconds that they may take to hand in what they have

    def improve(self, front: SharedFront) -> None:
        """Until its clock is halted, or they can do no more."""


class ExactRun:
    def __init__(
        self, problem: Problem, settings: Settings, clock: Clock, prior: Prior, workers: Workers | None = None
    ) -> None:
        self._workers = workers
        self._problem = problem
        self._settings = settings
        self._clock = clock
        self._prior = prior
        self._instance = instance_of(problem)
        self._context: Context | None = None
        self._grace = Seconds.linear_front_grace
        self._waited = self._inherited_bounds = False
        self._settled: Settled | None = None
        self._threads = Threads(clock)
        self.statistics = Statistics()

    def start(self) -> None:
        self._threads.start(self._lead)

    def wait(self, seconds: float) -> bool:
        """Whether the run is over, after waiting up to this long. Raises what the run raised."""
        clock = self._clock
        if not self._threads.done.wait(min(seconds, clock.left() or seconds)):
            lacks_plan = self._grace and self._instance.products and not self.version
            grace = Seconds.product_plan_grace if lacks_plan else self._grace
            if clock.limit is not None and self._context and clock.elapsed() >= clock.limit + grace:
                clock.halt("time_limit")
            if not clock.stopped:
                return False
            self.stop(None)
        if self._threads.error:
            raise self._threads.error
        return True

    def stop(self, reason: StopReason | None) -> None:
        self._clock.halt(reason)
        if not self._waited:
            self._waited = True
            self._threads.done.wait(Seconds.stop_grace + (self._workers.grace if self._workers else 0))

    @property
    def version(self) -> int:
        """Changes with each improvement; 0 before the first plan."""
        context = self._context
        return (
            context.archive.version if context and context.archive.best(context.network.top_threshold) else 0
        )

    def _lead(self) -> None:
        settings = self._settings
        clock = self._clock
        self._settled = settled = settle(self._instance, settings.deadline, clock, self._prior.plans)
        if settled is None:
            clock.halt("time_limit")
            return
        known = self._prior.known(settled.fastest.network.total_units)
        context = open_context(settled.fastest, clock, self.statistics, settings.seed)
        if settled.plan:
            context.offer(*context.network.flow_of(settled.plan))
        self.statistics.begin("earlier plans")
        _adopt(context, known)
        self._context = context
        self._inherited_bounds = known.inherited_bounds
        if open_targets(context, settings.only, 0.0):
            construct_first_plan(context)
            flows = solve_linear_front(context, settings.only)
            if open_targets(context, settings.only, 0.0):
                find_product_plans(context, flows)
        self._grace = 0.0
        if clock.past(1.0):
            clock.halt("time_limit" if open_targets(context, settings.only, settings.gap) else "gap")
        if self._workers and not clock.stopped:
            self._workers.improve(SharedFront(context, settings))
        self._threads.share(Scheduler(context, settings.only, settings.gap).work)

    def result(self, final: bool) -> Result:
        """The front as it stands, less the plans past the cost limit. If it is `final`, raises
        InputError where it has no others, and Infeasible where there is proved to be none."""
        problem = self._problem
        instance = self._instance
        context = self._context
        deadline = self._settings.deadline
        only = self._settings.only
        reason = self._clock.stop_reason
        if context is None or self._settled is None:
            stated = instance.shipped(instance.total_flow)
            return Result(problem, "stopped", "exact", stated, (), deadline, only, stop_reason=reason)
        network = context.network
        archive = context.archive
        with archive.lock:
            found = claims(context, only)
            staircase = archive.bounds()
            first = context.first_possible_threshold()
            proved = bool(found) and not open_targets(context, only, 0.0)
            inherited = self._inherited_bounds and archive.rests_on_stored_bounds()
            least_time = float(network.times[first]) if archive.best(first) else None
        if final and first > network.top_threshold:
            raise explain_infeasible(instance, deadline)
        shown = [claim for claim in found if claim.plan.cost < LARGEST_PLAN_COST]
        if final and found:
            refuse_huge_cost(found[0].plan.cost)
        if proved and len(shown) < len(found):
            proved = False
            reason = "cost_limit"
        if proved and self._settled.flow_bound is not None:
            proved = False
            reason = "total_flow"
        return Result(
            problem=problem,
            status="optimal" if proved else "stopped",
            method="exact",
            total_flow=instance.shipped(network.total_units),
            points=tuple(
                make_point(instance, plan, plan.cost if network.precision.meets(bound, plan.cost) else bound)
                for plan, _, bound in shown
            ),
            deadline=deadline,
            only=only,
            least_time=least_time,
            bounds=tuple(
                Bound(float(network.times[threshold]), cost)
                for threshold, cost in staircase
                if threshold >= first
            ),
            stop_reason=None if proved else reason,
            inherited_bounds=inherited,
            flow_bound=self._settled.flow_bound,
            statistics=self.statistics.by_method(),
        )


def _adopt(context: Context, known: Known) -> None:
    network = context.network
    for point in known.points:
        finer = point.shipments.instance.scale // network.instance.scale
        arcs, flow = network.flow_of(point.shipments.plan, network.common_factor * finer)
        # A plan with finer amounts than the network counts gives way to one that is no dearer and no slower.
        if context.offer(arcs, flow) is None:
            with contextlib.suppress(Stopped):
                reroute(context, arcs, flow)
    by_threshold = [(network.threshold_within(bound.time), bound.cost) for bound in known.bounds]
    if known.least_time is not None and context.archive.best(context.least_threshold) is None:
        by_threshold.append((int(network.times.searchsorted(known.least_time)) - 1, context.ceiling))
    if not context.archive.adopt([bound for bound in by_threshold if bound[0] >= context.least_threshold]):
        logging.getLogger("freightfront").warning(
            "A plan costs less than a stored bound: the bounds are dropped."
        )
