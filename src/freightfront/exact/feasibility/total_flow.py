"""Settling the total flow, and whether it can be shipped."""

import logging
import math
from collections.abc import Callable
from typing import NamedTuple

from ...model.errors import InputError, seen
from ...model.instance import Instance, Shipped
from ...model.limits import MOST_TOTAL_UNITS
from ...model.plan import Plan
from ...model.problem import Problem, instance_of, with_flow
from ..clock import Clock
from ..network.building import build_network
from ..network.circulation import TOTAL, Network
from ..network.least_time import Fastest, fastest_flow, most_flow
from ..network.rules import needs_search
from ..parameters import Seconds
from ..scheduling.opening import prepare_kernels
from .conflicts import explain_infeasible
from .existence import any_plan, largest_plan, limiting_terms, units_shipped

_log = logging.getLogger("freightfront")


class Settled(NamedTuple):
    """Where the flow is "max" and takes a search, `plan` ships it. For `flow_bound`, see `Result`."""

    fastest: Fastest
    plan: Plan | None = None
    flow_bound: float | None = None


def can_ship(instance: Instance, deadline: float | None) -> bool | None:
    """None if a few seconds do not tell."""
    tables = limiting_terms(instance)
    answer = any_plan(instance, tables, instance.settings, deadline, Clock(Seconds.outside_a_solve))
    return True if answer.plan else False if answer.is_proved else None


def settled_flow(instance: Instance, deadline: float | None) -> Shipped:
    """The total flow as a result states it. Raises Infeasible, where the arcs' limits are enough to tell."""
    settled = settle(instance, deadline, Clock(2 * Seconds.outside_a_solve))
    return instance.shipped(settled and settled.fastest.network.total_units)


def with_settled_flow(problem: Problem, deadline: float | None) -> Problem:
    """The problem with a total flow that is no longer "max", and can move. Raises Infeasible."""
    instance = instance_of(problem)
    flow = settled_flow(instance, deadline)
    is_same = flow == "free" or instance.total_flow == instance.units.count(float(flow))
    return problem if is_same else with_flow(problem, flow)


def settle(
    instance: Instance, deadline: float | None, clock: Clock, known_plans: Callable[[], list[Plan]] = list
) -> Settled | None:
    """None if the flow is "max", and the time ran out before a plan was found that ships anything.
    No less is shipped then than by the `known_plans`. Raises Infeasible."""
    prepare_kernels(instance, clock)
    if (network := build_network(instance, deadline)) is None:
        raise explain_infeasible(instance, deadline)
    factor = network.common_factor
    stated = instance.total_flow
    ceiling = int(network.upper[TOTAL]) * factor
    if min(ceiling if stated is None else stated, ceiling + factor) >= MOST_TOTAL_UNITS - factor:
        raise InputError(
            "The total flow takes over 18 digits, counting the decimals of the amounts. "
            "Round the amounts, or use larger units."
        )
    has_service_rule = bool(instance.settings.late_share) and deadline is not None
    if instance.stated_flow == "max" and (needs_search(instance) or has_service_rule):
        return _settle_by_search(network, deadline, clock, known_plans())
    found = None
    if instance.has_free_flow or (stated is not None and stated <= ceiling):
        found = fastest_flow(network, None if stated is None else stated // factor)
    if not (found or instance.has_free_flow) and (most := _most_instead(network)) is not None:
        found = fastest_flow(network, most)
    if found is None:
        raise explain_infeasible(instance, deadline)
    return Settled(found)


def _most_instead(network: Network) -> int | None:
    """The most that can move, if that is asked for, or if only rounding keeps it from the total flow."""
    wanted = network.instance.total_flow
    instance = network.instance
    if (wanted is not None and not instance.rounding_notices) or (flow := most_flow(network)) is None:
        return None
    if wanted is not None:
        # Rounding moved each limit by under a unit, so it explains that much for each limit that is reached.
        most = int(flow[TOTAL]) * network.common_factor
        reached = ((flow == network.upper) & (flow > 0)).sum()
        if not (most and 0 < wanted - most <= reached):
            return None
        _log.warning(
            "With the amounts rounded to 6 decimals, %s can move, not %s. The plans ship the smaller amount.",
            seen(most / instance.scale),
            seen(wanted / instance.scale),
        )
    return int(flow[TOTAL])


def _settle_by_search(
    network: Network, deadline: float | None, clock: Clock, known_plans: list[Plan]
) -> Settled | None:
    instance = network.instance
    left = clock.left()
    seconds = None if left is None else max(Seconds.least_for_max, left / 2)
    largest = largest_plan(instance, deadline, clock.part(seconds))
    if largest.plan is None and largest.is_proved:
        raise explain_infeasible(instance, deadline)
    plans = [plan for plan in known_plans if not (plan.units % network.common_factor).any()]
    if largest.plan:
        plans.append(largest.plan)
    if not plans:
        return None
    plan = max(plans, key=lambda plan: units_shipped(instance, plan))
    total = units_shipped(instance, plan)
    unmet = math.ceil(max(0.0, largest.lower_bound) * instance.scale * (1 - 1e-14))
    flow_bound = sum(instance.destination_arcs.upper.tolist()) - unmet
    is_proved = largest.is_proved or total >= flow_bound
    if not (total or is_proved):
        return None
    if not is_proved:
        _log.warning(
            "The largest total flow found is %s. A larger one is not ruled out.", seen(total / instance.scale)
        )
    fastest = fastest_flow(network, total // network.common_factor)
    assert fastest is not None  # the plan is such a flow
    return Settled(fastest, plan, None if is_proved else flow_bound / instance.scale)
