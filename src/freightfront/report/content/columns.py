"""Points, plans and routes as named columns: what the files and the data frames all list."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...model.instance import Instance
from ...model.numbers import Floats, Ints, tidy
from ...model.plan import Narrow, place_totals
from ...model.problem import Problem, instance_of
from ...model.result import Point, Result

Columns = dict[str, list[Any]]


def point_columns(result: Result) -> Columns:
    points = result.points
    plans = [point.shipments.plan for point in points]
    return {
        "cost": [point.cost for point in points],
        "time": [point.time for point in points],
        "lower_bound": [point.lower_bound for point in points],
        "gap": [point.gap for point in points],
        "variable_cost": [point.variable_cost for point in points],
        "fixed_cost": [point.fixed_cost for point in points],
        "route_charges": [plan.parts.route_charges for plan in plans],
        "origin_charges": [plan.parts.origin_charges for plan in plans],
        "routes_used": [len(plan.routes) for plan in plans],
    }


def shipment_columns(instance: Instance, routes: Narrow, units: Narrow) -> Columns:
    """What each shipment adds to the cost. Origin charges belong to no shipment, so they are not here."""
    table = instance.routes
    variable, fixed = instance.route_arcs.costs(
        routes.astype(np.int64), units.astype(np.int64), exactly=False
    )
    return {
        "origin": [instance.origins.names[k] for k in table.origin[routes].tolist()],
        "destination": [instance.destinations.names[k] for k in table.destination[routes].tolist()],
        "mode": [table.modes[k] for k in table.mode[routes].tolist()],
        "amount": (units / instance.scale).tolist(),
        "route_time": table.time[routes].tolist(),
        "unit_cost": instance.route_arcs.unit_cost[routes].tolist(),
        "variable_cost": _tidied(variable),
        "route_charges": _tidied(fixed),
    }


def plan_columns(point: Point) -> Columns:
    plan = point.shipments.plan
    return shipment_columns(point.shipments.instance, plan.routes, plan.units)


def shortfalls(point: Point) -> tuple[Ints, Ints]:
    """The destinations that are not served in full, in rising order, and the units that each lacks."""
    instance, plan = point.shipments.instance, point.shipments.plan
    left = instance.destination_arcs.most - place_totals(instance, plan.routes, plan.units).received
    short = np.flatnonzero(left)
    return short, left[short]


def mode_names(problem: Problem) -> list[str]:
    return [mode for mode in instance_of(problem).routes.modes if mode]


def all_names(problem: Problem) -> Sequence[str]:
    return [*problem.origins, *problem.destinations, *mode_names(problem)]


def _tidied(values: Floats) -> list[float]:
    return [value + 0.0 if value.is_integer() else tidy(value) for value in values.tolist()]
