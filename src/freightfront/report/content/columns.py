"""Points, plans and routes as named columns: what the files and the data frames all list."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.numbers import Floats, tidy
from ...model.problem import Problem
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
        "route_charges": [plan.route_charges for plan in plans],
        "origin_charges": [plan.origin_charges for plan in plans],
        "routes_used": [len(plan.routes) for plan in plans],
    }


def shipment_columns(problem: Problem, routes: NDArray[Any], units: NDArray[Any]) -> Columns:
    """What each shipment adds to the cost. Origin charges belong to no shipment, so they are not here."""
    table, counted = problem._table, problem._units
    amounts = units / counted.scale
    loads = -(-units.astype(np.int64) // counted.load[routes])
    return {
        "origin": [problem.origins[k] for k in table.origin[routes].tolist()],
        "destination": [problem.destinations[k] for k in table.destination[routes].tolist()],
        "mode": [table.modes[k] for k in table.mode[routes].tolist()],
        "amount": amounts.tolist(),
        "route_time": table.time[routes].tolist(),
        "unit_cost": table.unit_cost[routes].tolist(),
        "variable_cost": _tidied(amounts * table.unit_cost[routes]),
        "route_charges": _tidied(loads * table.route_charge[routes]),
    }


def plan_columns(point: Point) -> Columns:
    plan = point.shipments.plan
    return shipment_columns(point.shipments.problem, plan.routes, plan.units)


def shortfalls(point: Point) -> tuple[NDArray[Any], NDArray[Any]]:
    """The destinations that are not served in full, in rising order, and the units that each lacks."""
    problem, plan = point.shipments.problem, point.shipments.plan
    demand = problem._units.demand
    left = demand - np.bincount(problem._table.destination[plan.routes], plan.units, len(demand))
    short = np.flatnonzero(left)
    return short, left[short]


def all_names(problem: Problem) -> Sequence[str]:
    return [*problem.origins, *problem.destinations, *filter(None, problem._table.modes)]


def _tidied(values: Floats) -> list[float]:
    return [value + 0.0 if value.is_integer() else tidy(value) for value in values.tolist()]


def route_columns(problem: Problem) -> dict[str, Floats]:
    """The route fields that this problem uses."""
    table = problem._table
    used = {
        "unit_cost": True,
        "time": table.has_times,
        "route_charge": table.route_charge.any(),
        "load_size": not np.isnan(table.load_size).all(),
        "route_capacity": not np.isnan(table.route_capacity).all(),
    }
    return {key: getattr(table, key) for key, wanted in used.items() if wanted}
