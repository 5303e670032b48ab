"""Whether a plan exists, and how much one can ship, where a maximum flow cannot tell.

Both are asked of the problem without its costs and times, and answered by the same proofs as any other.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...model.instance import Instance, build_instance
from ...model.numbers import Floats
from ...model.plan import Plan, place_totals
from ...model.settings import Settings, TotalFlow
from ...model.terms import LIMIT_KEYS, TERMS, Table, Terms
from ..clock import Clock
from ..heuristics.construction import construct_first_plan
from ..heuristics.product_plan import find_product_plans
from ..network.building import build_network
from ..network.least_time import fastest_flow
from ..parameters import Seconds
from ..relaxations.linear_front import solve_linear_front
from ..scheduling.opening import open_context, prepare_kernels
from ..scheduling.scheduler import Scheduler
from ..scheduling.targets import open_targets
from ..statistics import Statistics

_COUNTED = ("time", "load_size", "deliveries", "co2", "co2_per_load", "group")  # by limits or the deadline
_KEPT = [term.key for term in TERMS if term.binds or term.sets == "upper" or term.key in _COUNTED]


class Answer(NamedTuple):
    plan: Plan | None
    is_proved: bool  # that the plan is the cheapest, or that there is none
    lower_bound: float = math.inf


def limiting_terms(instance: Instance) -> dict[Table, Terms]:
    """The terms that decide which plans exist."""
    tables = {
        table: terms.within_sizes(LIMIT_KEYS[table]).only(_KEPT) for table, terms in instance.terms.items()
    }
    if instance.may_go_short.any():
        tables["destinations"] = _with_penalties(
            tables["destinations"], np.where(instance.may_go_short, 0.0, np.nan)
        )
    return tables


def _with_penalties(served: Terms, penalties: Floats | float) -> Terms:
    """Each demand may go short at this cost for a unit, unless that is NaN."""
    if served.products:
        return served.with_product_terms(_with_penalties(served.products.terms, penalties))
    return served.with_column("shortage_cost", np.full(served.count, penalties))


def restated(
    instance: Instance, tables: Mapping[Table, Terms], settings: Settings, total_flow: TotalFlow
) -> Instance:
    """The same places and routes, counted in the same units, with other terms."""
    places = {table: replace(stated, terms=tables[table]) for table, stated in instance.places.items()}
    routes = replace(instance.routes, terms=tables["routes"])
    decimals = len(str(instance.scale)) - 1
    settings = replace(settings, total_flow=total_flow, co2_price=None)
    return replace(build_instance(places, routes, settings, decimals), labels=instance.labels)


def any_plan(
    instance: Instance,
    tables: Mapping[Table, Terms],
    settings: Settings,
    deadline: float | None,
    clock: Clock,
) -> Answer:
    """With these terms and settings in place of the instance's own. For "max", any total will do."""
    if instance.stated_flow == "max":
        return _cheapest(restated(instance, _with_shortage(tables, 0.0), settings, "free"), deadline, clock)
    return _cheapest(
        restated(instance, tables, settings, instance.shipped(instance.total_flow)), deadline, clock
    )


def largest_plan(instance: Instance, deadline: float | None, clock: Clock) -> Answer:
    """The cost of the answer's plan is the demand that it leaves unmet."""
    tables = _with_shortage(limiting_terms(instance), 1.0)
    return _cheapest(restated(instance, tables, instance.settings, "free"), deadline, clock)


def units_shipped(instance: Instance, plan: Plan) -> int:
    return sum(place_totals(instance, plan.routes, plan.units).sent.tolist())


def _with_shortage(tables: Mapping[Table, Terms], cost: float) -> dict[Table, Terms]:
    return {**tables, "destinations": _with_penalties(tables["destinations"], cost)}


def _cheapest(instance: Instance, deadline: float | None, clock: Clock) -> Answer:
    prepare_kernels(instance, clock)
    if (network := build_network(instance, deadline)) is None:
        return Answer(None, True)
    network = replace(
        network,
        times=np.zeros(1),
        threshold_end=network.threshold_end[-1:],
        on_time_end=network.on_time_end[-1:],
    )
    total = None if instance.total_flow is None else instance.total_flow // network.common_factor
    if (fastest := fastest_flow(network, total)) is None:
        return Answer(None, True)
    context = open_context(fastest, clock, Statistics(), 0)
    if open_targets(context, None, 0.0):
        flows = solve_linear_front(context, None)
    if open_targets(context, None, 0.0):
        construct_first_plan(context)
        with clock.watched(Seconds.linear_front_grace):
            find_product_plans(context, flows)
            Scheduler(context, None, 0.0).work()
    archive = context.archive
    return Answer(archive.best(0), not open_targets(context, None, 0.0), archive.bound(0))
