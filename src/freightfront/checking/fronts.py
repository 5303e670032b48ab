"""Checks a front: each plan, and whether the status and the bounds agree with the plans."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..front import Point
from ..model.errors import InputError, seen
from ..model.instance import Shipped
from ..model.numbers import tidy
from ..model.precision import Precision
from ..model.problem import Problem, instance_of, with_flow, with_service_level
from ..model.result import StoredResult, fingerprint, make_point
from ..model.settings import TotalFlow
from ..model.shipments import RouteFinder
from ..model.violations import ViolationError
from ..report.text import flow_text, number, share_text
from .plans import Check, figure_violations, is_above, is_other_flow, required_flow, stated_flow

Numbered = list[tuple[int, Point]]


def check_front(
    problem: Problem,
    stored: StoredResult,
    flow: TotalFlow,
    deadline: float | None,
    service_level: float | None,
) -> Check:
    """The last three are what the user requires, beyond what the result claims."""
    problem = with_service_level(problem, stored.service_level)
    posed = with_flow(problem, flow)
    found = _check_claims(posed if problem.total_flow == "max" else problem, stored)
    violations = list(found.faults)
    if flow is not None:
        required = required_flow(posed, stored.deadline if deadline is None else deadline)
        if required is not None and is_other_flow(posed, stored.total_flow, required):
            stated = flow_phrase(stored.total_flow)
            violations.append(f"The result is for a {stated}, not {flow_text(required)}.")
    if service_level not in (None, problem.service_level):
        violations.append(
            f"The result is for {level_phrase(problem.service_level)}, but {level_phrase(service_level)} "
            "is required."
        )
    for k, point in enumerate(stored.points, 1):
        if deadline is not None and point.time is not None and point.time > deadline:
            violations.append(
                f"Plan {k} takes time {number(point.time)}, past the deadline of {number(deadline)}."
            )
    return replace(found, faults=tuple(violations))


def flow_phrase(flow: Shipped) -> str:
    return "free total flow" if flow == "free" else f"total flow of {number(flow)}"


def level_phrase(level: float | None) -> str:
    return "no service level" if level is None else f"a service level of {share_text(level)}"


def _check_claims(problem: Problem, stored: StoredResult) -> Check:
    """Every claim is taken to be about the flow, service level and deadline that the result states."""
    try:
        same_flow = stated_flow(problem) == stored.total_flow
        posed = problem if same_flow else with_flow(problem, stored.total_flow)
    except InputError as error:
        return Check((), (str(error),))
    instance = instance_of(posed)
    finder = RouteFinder(instance)
    violations = []
    points: Numbered = []
    for k, claimed in enumerate(stored.points, 1):
        try:
            plan = finder.plan(claimed.shipments, instance.total_flow)
        except ViolationError as error:
            violations.append(f"Plan {k}: {error}")
            continue
        point = Point(**vars(make_point(instance, plan, claimed.lower_bound)))
        points.append((k, point))
        violations += [f"Plan {k}: {text}" for text in figure_violations(claimed, point, stored.deadline)]
    violations += _order_violations(points)
    violations += _status_violations(instance.precision, stored, points)
    violations += _bound_violations(instance.precision, stored, points)
    doubts = []
    if stored.status == "infeasible":
        from ..exact.feasibility.total_flow import can_ship

        claim = f"The total flow {flow_text(stored.total_flow)} is called infeasible"
        if (is_feasible := can_ship(instance, stored.deadline)) is None:
            doubts.append(f"{claim}. A short search neither found a plan nor ruled one out.")
        elif is_feasible:
            violations.append(f"{claim}, but it has a plan.")
    if (larger := _larger_flow(problem, stored)) is not None:
        said = (
            f"The total flow is set to max, and {seen(larger)} can move, "
            f"but the result ships {seen(stored.total_flow)}."
        )
        if stored.status == "stopped" and tidy(larger) <= tidy(stored.flow_bound or 0):
            doubts.append(f"{said} The result does say that a larger total may be possible.")
        else:
            violations.append(said)
    violations += _identity_violations(problem, stored)
    return Check(tuple(point for _, point in points), tuple(violations), tuple(doubts))


def _order_violations(points: Numbered) -> Iterator[str]:
    for (j, before), (k, point) in itertools.pairwise(points):
        if not (before.cost < point.cost and before.time > point.time):
            yield (
                f"Plan {k} must be more expensive and faster than plan {j}: one of them is dominated, or "
                "they are out of order."
            )


def _status_violations(precision: Precision, stored: StoredResult, points: Numbered) -> Iterator[str]:
    count = len(stored.points)
    if stored.status != "stopped" and (stored.status == "infeasible") == bool(count):
        yield f"The status is {stored.status}, but there are {count or 'no'} plans."
    if stored.only and count > 1:
        yield f"Only the {stored.only} plan was asked for, but there are {count} plans."
    if stored.status != "optimal" or not points:
        return
    for k, point in points:
        if not _meets(precision, point.lower_bound, point.cost):
            bound = "missing" if point.lower_bound is None else seen(point.lower_bound)
            yield f"Plan {k} is called optimal at {seen(point.cost)}, but its lower bound is {bound}."
    k, last = points[-1]
    least = last.time if stored.least_time is None else stored.least_time
    if stored.only != "cheapest" and k == count and tidy(least) < tidy(last.time):
        yield f"The status is optimal, but the plans end at time {seen(last.time)}, not at {seen(least)}."


def _meets(precision: Precision, bound: float | None, cost: float) -> bool:
    """Another program's bound may be a hair above a cost without having passed it."""
    return bound is not None and precision.meets(bound - 1e-6 * precision.step, cost)


def _bound_violations(precision: Precision, stored: StoredResult, points: Numbered) -> Iterator[str]:
    # The best bound at a time is the highest one stated for it or for any later time.
    times, costs = np.array(sorted(stored.bounds)).reshape(-1, 2).T
    times = np.array([tidy(time) for time in times.tolist()])
    best = np.maximum.accumulate(costs[::-1])[::-1]
    for k, point in points:
        if stored.least_time is not None and tidy(point.time) < tidy(stored.least_time):
            yield f"Plan {k} is faster than least_time, {seen(stored.least_time)}."
        first = int(np.searchsorted(times, tidy(point.time)))
        if first < len(times) and is_above(precision, best[first], point.cost):
            yield f"Plan {k} costs {seen(point.cost)}, less than a bound of {seen(float(best[first]))}."
        if point.lower_bound is None:
            continue
        if is_above(precision, point.lower_bound, point.cost):
            yield f"Plan {k} costs {seen(point.cost)}, below its lower bound of {seen(point.lower_bound)}."
        last = int(np.searchsorted(times, _claimed_below(stored, k))) - 1
        if last >= first and is_above(
            precision, point.lower_bound, proved := best[np.searchsorted(times, times[last])]
        ):
            yield (
                f"Plan {k} has the lower bound {seen(point.lower_bound)}, but the bounds give only "
                f"{seen(float(proved))} at time {seen(float(times[last]))}. A plan may be missing before it."
            )


def _claimed_below(stored: StoredResult, k: int) -> float:
    """The lower bound of point k (from 1) is about the plans that are faster than this."""
    if stored.only == "fastest":
        return math.nextafter(tidy(stored.points[k - 1].time or 0), math.inf)
    if k > 1:
        return tidy(stored.points[k - 2].time or 0)
    return math.inf if stored.deadline is None else math.nextafter(tidy(stored.deadline), math.inf)


def _larger_flow(problem: Problem, stored: StoredResult) -> float | None:
    """A total that can be shipped, if it is above that of a result for "max"."""
    if stored.total_flow == "free" or not stored.points or not _claims_most(problem, stored):
        return None
    posed = with_flow(problem, "max")
    most = required_flow(posed, stored.deadline)
    return most if most != "free" and is_other_flow(posed, stored.total_flow, most) else None


def _claims_most(problem: Problem, stored: StoredResult) -> bool:
    if stored.fingerprint is None:
        return problem.total_flow == "max"
    return stored.fingerprint == fingerprint(with_flow(problem, "max"), stored.deadline)


def _identity_violations(problem: Problem, stored: StoredResult) -> Iterator[str]:
    proves = stored.bounds or stored.status in ("optimal", "infeasible")
    if stored.fingerprint is None or not proves:
        return
    for flow in (None, stored.total_flow, "max"):
        if fingerprint(with_flow(problem, flow), stored.deadline) == stored.fingerprint:
            return
    yield (
        "The fingerprint differs: the bounds and the status were found for another problem, flow or "
        "deadline, and say nothing about this one. Resume the result with `solve` to bring them up to date."
    )
