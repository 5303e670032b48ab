"""One exact solve: it runs on threads of its own, while the caller watches the clock and the front."""

import atexit
import contextlib
import logging
import threading
import time
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..kernels.loading import ensure_compiled
from ..model.plan import cost_plan, refuse_huge_cost
from ..model.problem import Problem
from ..model.result import Bound, End, Point, Result, make_point
from .archive import Archive
from .context import Clock, Context, Stopped
from .feasibility import fastest_flow
from .network import build_network
from .opening import first_bound, open_front
from .restriction import settle
from .scheduler import Scheduler
from .targets import claims, open_targets

_OPENING_GRACE = 2.0  # seconds past the limit in which the front may still get its cheap end
_STOP_GRACE = 0.5  # HiGHS does not always heed a stop soon; it is then left to end by itself

_threads: weakref.WeakSet[threading.Thread] = weakref.WeakSet()


@atexit.register
def _wait_for_threads() -> None:
    """A thread that is inside HiGHS while the interpreter shuts down would crash it."""
    for thread in list(_threads):
        thread.join(60)


@dataclass(frozen=True)
class Settings:
    deadline: float | None = None
    only: End | None = None
    gap: float = 0.0
    threads: int = 1
    seed: int = 0


# Given the total flow in units: the plans and the bounds that are known beforehand.
Prior = Callable[[int], tuple[Sequence[Point], Sequence[Bound]]]


def settled_flow(problem: Problem, deadline: float | None) -> float:
    """The total flow as a number. Raises Infeasible."""
    ensure_compiled()
    network = build_network(problem, deadline)
    return fastest_flow(network, deadline).total * network.grain / problem._units.scale


class ExactRun:
    def __init__(self, problem: Problem, settings: Settings, clock: Clock, prior: Prior) -> None:
        self._problem, self._settings, self._clock, self._prior = problem, settings, clock, prior
        self._context: Context | None = None
        self._opening = True
        self._nothing_to_ship = self._waited = False
        self._error: BaseException | None = None
        self._done = threading.Event()

    def start(self) -> None:
        self._spawn(self._lead, afterwards=self._done.set)

    def wait(self, seconds: float) -> bool:
        """Whether the run is over, after waiting up to this long. Raises what the run raised."""
        clock = self._clock
        if not self._done.wait(min(seconds, clock.left() or seconds)):
            grace = _OPENING_GRACE if self._opening else 0.0
            if clock.limit is not None and self._context and clock.elapsed() >= clock.limit + grace:
                clock.stop[0] = 1
            if not clock.stopped:
                return False
            self.stop()
        if self._error:
            raise self._error
        return True

    def stop(self) -> None:
        self._clock.stop[0] = 1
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
                self._error, self._clock.stop[0] = error, 1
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
        network = build_network(self._problem, settings.deadline)
        total, least_level, flow = fastest_flow(network, settings.deadline)
        points, bounds = self._prior(total * network.grain)
        if total == 0:
            self._nothing_to_ship = True
            return
        context = Context(network, total, least_level, Archive(network), clock, settings.seed)
        context.offer(np.arange(len(flow)), flow)
        first_bound(context)
        for point in points:
            _adopt_plan(context, point)
        _adopt_bounds(context, bounds)
        self._context = context
        if open_targets(context, settings.only, 0.0):
            open_front(context, flow, settings.only)
        refuse_huge_cost(max(0.0, claims(context, settings.only)[-1].bound))
        self._opening = False
        if clock.past(1.0):
            return
        scheduler = Scheduler(context, settings.only, settings.gap)
        others = [self._spawn(scheduler.work) for _ in range(settings.threads - 1)]
        scheduler.work()
        for thread in others:
            thread.join()

    def result(self) -> Result:
        """The front as it stands."""
        problem, context = self._problem, self._context
        deadline, only = self._settings.deadline, self._settings.only
        if self._nothing_to_ship:
            point = make_point(problem, cost_plan(problem, [], [], 0), 0.0)
            return Result(problem, "optimal", "exact", 0.0, (point,), deadline, only, 0.0, (Bound(0.0, 0.0),))
        if context is None:
            stated = (problem._units.total_flow or 0) / problem._units.scale
            return Result(problem, "stopped", "exact", stated, (), deadline, only)
        network, units = context.network, problem._units
        with context.archive.lock:
            found, staircase = claims(context, only), context.archive.bounds()
            proved = not open_targets(context, only, 0.0)
        return Result(
            problem=problem,
            status="optimal" if proved else "stopped",
            method="exact",
            total_flow=context.total * network.grain / units.scale,
            points=tuple(
                make_point(problem, plan, plan.cost if units.meets(bound, plan.cost) else bound)
                for plan, _, bound in found
            ),
            deadline=deadline,
            only=only,
            least_time=float(network.times[context.least_level]),
            bounds=tuple(Bound(float(network.times[level]), cost) for level, cost in staircase),
        )


def _adopt_plan(context: Context, point: Point) -> None:
    """A plan that splits grains is replaced by one that does not, and is no dearer and no slower."""
    network, plan = context.network, point.shipments.plan
    finer = point.shipments.problem._units.scale // network.problem._units.scale
    arcs, flow = network.flow_of(plan, network.grain * finer)
    if flow[network.first_route :].sum() == context.total:
        context.offer(arcs, flow)
    else:
        with contextlib.suppress(Stopped):
            settle(context, arcs, network.paid_capacity(arcs, flow))


def _adopt_bounds(context: Context, bounds: Sequence[Bound]) -> None:
    """Take over stored bounds: all of them, or none if a known plan undercuts one."""
    network, archive = context.network, context.archive
    by_level = [(network.level_within(bound.time), bound.cost) for bound in bounds]
    usable = [(level, cost) for level, cost in by_level if level >= context.least_level]
    if any(archive.undercuts(archive.best(level), network.round_up(cost)) for level, cost in usable):
        logging.getLogger("freightfront").warning(
            "A plan costs less than a stored bound: the bounds are dropped."
        )
        return
    for level, cost in usable:
        archive.prove(level, cost, reported=True)
