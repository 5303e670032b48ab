"""What is known before a solve: a starting plan, or an earlier result."""

import logging
import os
from collections.abc import Mapping, Sequence
from typing import Any

from ..front import Front
from ..model.errors import InputError, seen
from ..model.numbers import exact, tidy
from ..model.plan import PlanFault
from ..model.problem import Problem
from ..model.result import Bound, Point, Result, StoredResult, fingerprint, make_point, price_shipments
from ..model.shipments import RouteFinder, Shipment, Shipments
from ..readers.results import parse_plan, parse_result, read_plan, read_result

_log = logging.getLogger("freightfront")


def as_start(given: Any) -> tuple[Shipment, ...] | None:
    if given is None:
        return None
    if isinstance(given, str | os.PathLike):
        return read_plan(given)
    if isinstance(given, Result):
        raise InputError("start is a whole front. Give one of its points, or pass the front as resume.")
    listed = given.shipments if isinstance(given, Point) else given
    try:
        return parse_plan(listed if isinstance(listed, Mapping) else {"shipments": listed})
    except InputError as error:
        raise InputError(f"start: {error}") from None


def as_earlier(given: Any) -> Result | StoredResult | None:
    if given is None or isinstance(given, Result | StoredResult):
        return given
    if isinstance(given, str | os.PathLike):
        return read_result(given)
    if isinstance(given, dict):
        return parse_result(given)
    raise InputError(f"resume is {seen(given)}. Give a Front, or the path of a result file.")


class Prior:
    """Called by the exact method once the total flow is settled; gives it re-costed plans, and bounds."""

    def __init__(
        self,
        problem: Problem,
        deadline: float | None,
        start: Sequence[Shipment] | None,
        earlier: Result | StoredResult | None,
    ) -> None:
        self._problem, self._deadline, self._start, self._earlier = problem, deadline, start, earlier
        self.start: Point | None = None

    def __call__(self, total_flow: int) -> tuple[list[Point], Sequence[Bound]]:
        points, bounds = self._resumed(self._earlier, total_flow) if self._earlier else ([], ())
        if self._start is not None:
            try:
                self.start = price_shipments(self._problem, self._start, total_flow)
            except PlanFault as fault:
                raise InputError(f"The starting plan is not feasible. {fault}") from None
            if self._in_time(self.start):
                points.append(self.start)
            else:
                _log.warning("The starting plan misses the deadline, so it serves only for comparison.")
        return points, bounds

    def _in_time(self, point: Point) -> bool:
        return self._deadline is None or tidy(point.time) <= tidy(self._deadline)

    def _resumed(
        self, earlier: Result | StoredResult, total_flow: int
    ) -> tuple[list[Point], Sequence[Bound]]:
        problem, finder, points = self._problem, RouteFinder(self._problem), []
        unaltered = True
        for stored in earlier.points:
            shipments = stored.shipments
            try:
                own = isinstance(shipments, Shipments) and shipments.problem is problem
                plan = shipments.plan if own else finder.plan(shipments, total_flow)  # type: ignore[union-attr]
            except PlanFault:
                continue
            unaltered &= plan.cost == stored.cost
            if self._in_time(point := make_point(problem, plan)):
                points.append(point)
        kept = f"Kept {len(points)} of its {len(earlier.points)} plans, re-costed."
        if earlier.fingerprint != fingerprint(problem, self._deadline):
            _log.warning(
                "The result to resume has another fingerprint: the problem, total flow or deadline differs. "
                "Its bounds are dropped. %s",
                kept,
            )
        elif not unaltered or len(points) < len(earlier.points):
            _log.warning("The result to resume was altered, so its bounds are dropped. %s", kept)
        else:
            _log.info("Resuming from the stored plans and bounds.")
            return points, earlier.bounds
        return points, ()


def restore(problem: Problem, stored: StoredResult, deadline: float | None) -> Front | None:
    """A stored result as a re-costed front, without solving. None unless it is this problem's, unaltered."""
    if stored.fingerprint != fingerprint(problem, deadline):
        return None
    finder, units = RouteFinder(problem), problem._units
    total_flow = (
        round(exact(stored.total_flow) * units.scale) if units.total_flow is None else units.total_flow
    )
    points = []
    for point in stored.points:
        try:
            plan = finder.plan(point.shipments, total_flow)
        except PlanFault:
            return None
        proved = point.lower_bound is not None and units.meets(point.lower_bound, plan.cost)
        if (plan.cost, plan.time) != (point.cost, point.time) or (stored.status == "optimal" and not proved):
            return None
        points.append(make_point(problem, plan, point.lower_bound))
    claims: dict[str, Any] = {key: getattr(stored, key) for key in ("status", "only", "least_time", "bounds")}
    return Front(
        problem,
        method=stored.method,
        total_flow=stored.total_flow,
        points=tuple(points),  # type: ignore[arg-type]
        deadline=deadline,
        **claims,
    )
