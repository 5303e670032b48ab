"""One exact solve: it runs on threads of its own, while the caller watches the clock and the front."""

import atexit
import contextlib
import logging
import threading
import time
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..kernels.loading import ensure_compiled
from ..model.limits import LARGEST_PLAN_COST
from ..model.plan import cost_plan, refuse_huge_cost
from ..model.problem import Problem, instance_of
from ..model.result import Bound, End, Point, Result, StopReason, make_point
from .archive import Archive
from .context import Clock, Context, Stopped
from .feasibility import fastest_flow
from .linear_costs import linear_costs
from .linear_front import first_bound, solve_linear_front
from .network import build_network
from .relaxation import reroute
from .scheduler import Scheduler
from .targets import claims, open_targets

_LINEAR_FRONT_GRACE = 2.0  # seconds past the limit in which the front may still get its cheap end
_STOP_GRACE = 0.5  # a thread that has not heeded a stop by then is left to end by itself

_threads: weakref.WeakSet[threading.Thread] = weakref.WeakSet()


@atexit.register
def _wait_for_threads() -> None:
    """A thread that is inside a kernel while the interpreter shuts down would crash it."""
    for thread in list(_threads):
        thread.join(60)


@dataclass(frozen=True)
class Settings:
    deadline: float | None = None
    only: End | None = None
    gap: float = 0.0
    threads: int = 1
    seed: int = 0


class Known(NamedTuple):
    """What is known before a solve. For `inherited_bounds`, see `Result`."""

    points: Sequence[Point]
    bounds: Sequence[Bound] = ()
    inherited_bounds: bool = False


Prior = Callable[[int], Known]  # it is given the total flow in units


class ExactRun:
    def __init__(self, problem: Problem, settings: Settings, clock: Clock, prior: Prior) -> None:
        self._problem, self._settings, self._clock, self._prior = problem, settings, clock, prior
        self._instance = instance_of(problem)
        self._context: Context | None = None
        self._grace = _LINEAR_FRONT_GRACE
        self._nothing_to_ship = self._waited = self._inherited_bounds = False
        self._error: BaseException | None = None
        self._done = threading.Event()

    def start(self) -> None:
        self._spawn(self._lead, afterwards=self._done.set)

    def wait(self, seconds: float) -> bool:
        """Whether the run is over, after waiting up to this long. Raises what the run raised."""
        clock = self._clock
        if not self._done.wait(min(seconds, clock.left() or seconds)):
            if clock.limit is not None and self._context and clock.elapsed() >= clock.limit + self._grace:
                clock.halt("time_limit")
            if not clock.stopped:
                return False
            self.stop(None)
        if self._error:
            raise self._error
        return True

    def stop(self, reason: StopReason | None) -> None:
        self._clock.halt(reason)
        if not self._waited:
            self._waited = True
            self._done.wait(_STOP_GRACE)

    @property
    def version(self) -> int:
        """Changes with each improvement; 0 before the first plan."""
        return self._context.archive.version if self._context else int(self._nothing_to_ship)

    def _spawn(
        self, task: Callable[[], None], afterwards: Callable[[], None] = lambda: None
    ) -> threading.Thread:
        def guarded() -> None:
            try:
                task()
            except BaseException as error:
                self._error = error
                self._clock.halt(None)
            finally:
                afterwards()

        thread = threading.Thread(target=guarded, name="freightfront-solver", daemon=True)
        thread.start()
        _threads.add(thread)
        return thread

    def _lead(self) -> None:
        settings, clock = self._settings, self._clock
        ensure_compiled()
        clock.started = time.monotonic()
        network, least_level, flow = fastest_flow(
            build_network(self._instance, settings.deadline), settings.deadline
        )
        known = self._prior(network.total_units)
        if not network.total_units:
            self._nothing_to_ship = True
            return
        context = Context(
            network, least_level, flow, linear_costs(network), Archive(network), clock, settings.seed
        )
        context.offer(np.arange(len(flow)), flow)
        first_bound(context)
        _adopt(context, known)
        self._context, self._inherited_bounds = context, known.inherited_bounds
        if open_targets(context, settings.only, 0.0):
            solve_linear_front(context, settings.only)
        self._grace = 0.0
        if clock.past(1.0):
            clock.halt("time_limit" if open_targets(context, settings.only, settings.gap) else "gap")
        scheduler = Scheduler(context, settings.only, settings.gap)
        others = [self._spawn(scheduler.work) for _ in range(settings.threads - 1)]
        scheduler.work()
        for thread in others:
            thread.join()

    def result(self, final: bool) -> Result:
        """The front as it stands, less the plans past the cost limit. Raises InputError if it is `final`
        and has no others."""
        problem, instance, context = self._problem, self._instance, self._context
        deadline, only, reason = self._settings.deadline, self._settings.only, self._clock.stop_reason
        if self._nothing_to_ship:
            point = make_point(instance, cost_plan(instance, [], [], 0), 0.0)
            return Result(problem, "optimal", "exact", 0.0, (point,), deadline, only, 0.0, (Bound(0.0, 0.0),))
        if context is None:
            stated = (instance.total_flow or 0) / instance.scale
            return Result(problem, "stopped", "exact", stated, (), deadline, only, stop_reason=reason)
        network, archive = context.network, context.archive
        with archive.lock:
            found, staircase = claims(context, only), archive.bounds()
            proved = not open_targets(context, only, 0.0)
            inherited = self._inherited_bounds and archive.rests_on_stored_bounds()
        shown = [claim for claim in found if claim.plan.cost < LARGEST_PLAN_COST]
        if final:
            refuse_huge_cost(found[0].plan.cost)
        if proved and len(shown) < len(found):
            proved, reason = False, "cost_limit"
        return Result(
            problem=problem,
            status="optimal" if proved else "stopped",
            method="exact",
            total_flow=network.total_units / instance.scale,
            points=tuple(
                make_point(instance, plan, plan.cost if network.precision.meets(bound, plan.cost) else bound)
                for plan, _, bound in shown
            ),
            deadline=deadline,
            only=only,
            least_time=float(network.times[context.least_level]),
            bounds=tuple(Bound(float(network.times[level]), cost) for level, cost in staircase),
            stop_reason=None if proved else reason,
            inherited_bounds=inherited,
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
    by_level = [(network.level_within(bound.time), bound.cost) for bound in known.bounds]
    if not context.archive.adopt([bound for bound in by_level if bound[0] >= context.least_level]):
        logging.getLogger("freightfront").warning(
            "A plan costs less than a stored bound: the bounds are dropped."
        )
