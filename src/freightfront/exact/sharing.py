"""One front in several processes. Each works on a range of thresholds, and they pass on what they find."""

from collections.abc import Callable
from typing import NamedTuple

from ..model.instance import Instance
from ..model.plan import Plan
from ..model.result import MethodStatistics
from .clock import Clock
from .context import Context
from .feasibility.total_flow import settle
from .scheduling.opening import open_context
from .scheduling.scheduler import Scheduler
from .scheduling.targets import Target, open_targets
from .settings import Settings
from .statistics import Statistics
from .threads import Threads

_POLL = 0.02  # seconds
_OF_OTHERS = "other workers"  # the method to which their findings are credited


class Findings(NamedTuple):
    plans: list[Plan]
    bounds: list[tuple[int, float]]  # each with its threshold
    statistics: tuple[MethodStatistics, ...] = ()  # since the last findings


def _offer(context: Context, plans: list[Plan]) -> None:
    """Each is costed again from its shipments."""
    network = context.network
    for plan in plans:
        if plan.cost < context.archive.least_cost(network.threshold_within(plan.time)):
            context.offer(*network.flow_of(plan))


class SharedFront:
    """The whole front, in the process that hands out its ranges."""

    def __init__(self, context: Context, settings: Settings) -> None:
        self._context = context
        self._settings = settings
        self.clock = context.clock
        self.thresholds = range(context.network.top_threshold + 1)
        self.total_flow = context.network.instance.shipped(context.network.total_units)

    @property
    def version(self) -> int:
        return self._context.archive.version

    def targets(self) -> list[Target]:
        return open_targets(self._context, self._settings.only, self._settings.gap)

    def findings(self) -> Findings:
        archive = self._context.archive
        with archive.lock:
            return Findings([entry.plan for entry in archive.entries()], archive.bounds())

    def take(self, findings: Findings) -> None:
        context = self._context
        for method, nodes, work, plans, bounds in findings.statistics:
            context.statistics.begin(method)
            context.statistics.add(nodes=nodes, work=work, plans=plans, bounds=bounds)
        context.statistics.begin("workers")
        _offer(context, findings.plans)
        for threshold, bound in findings.bounds:
            context.archive.prove(threshold, bound)


class RangeRun:
    """A worker's solve. It goes on between two rounds, so no tree is lost, until it is stopped or its range
    is proved."""

    def __init__(self, instance: Instance, settings: Settings, threads: int) -> None:
        self.clock = Clock(None, threads)
        settled = settle(instance, settings.deadline, self.clock)
        assert settled is not None  # the total flow is stated
        self._context = open_context(settled.fastest, self.clock, Statistics(), settings.seed)
        self._scheduler = Scheduler(self._context, settings.only, settings.gap)
        self._threads = Threads(self.clock)
        self._has_begun = False

    def work(
        self, known: Findings, thresholds: range, seconds: float, should_stop: Callable[[], bool]
    ) -> tuple[Findings, bool]:
        """Returns the plans that are known after this time, with the bounds that were proved here; and
        whether the run is over."""
        context = self._context
        context.statistics.begin(_OF_OTHERS)
        _offer(context, known.plans)
        context.archive.adopt(known.bounds)
        self._scheduler.keep_to(thresholds)
        if not self._has_begun:
            self._has_begun = True
            self._threads.start(lambda: self._threads.share(self._scheduler.work))
        for _ in range(round(seconds / _POLL)):
            if self._threads.done.wait(_POLL) or should_stop():
                break
        is_over = self._threads.done.is_set()
        if self._threads.error:
            raise self._threads.error
        statistics = tuple(row for row in context.statistics.take() if row.method != _OF_OTHERS)
        with context.archive.lock:
            plans = [entry.plan for entry in context.archive.entries()]
            return Findings(plans, context.archive.proved_bounds(), statistics), is_over
