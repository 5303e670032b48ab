"""A plan, and the one function that costs it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, seen
from .limits import LARGEST_PLAN_COST
from .numbers import Floats, Ints, tidy
from .problem import Problem
from .routes import describe_route


class PlanFault(InputError):
    """A plan breaks a rule of its problem."""


@dataclass(frozen=True, eq=False, slots=True)
class Plan:
    """A costed plan: rows of the route table in rising order, and the units (all above 0) on each.

    The arrays have the narrowest type that holds them, because a front may keep thousands of plans.
    """

    routes: NDArray[Any]
    units: NDArray[Any]
    cost: float
    variable_cost: float
    route_charges: float
    origin_charges: float
    time: float

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Plan)
            and (self.cost, self.time) == (other.cost, other.time)
            and np.array_equal(self.routes, other.routes)
            and np.array_equal(self.units, other.units)
        )

    def __hash__(self) -> int:
        return hash((self.cost, self.time))


def cost_plan(problem: Problem, routes: Any, units: Any, total_flow: int | None) -> Plan:
    """Check and cost the plan that sends `units[k]` on the distinct `routes[k]`.

    `total_flow`, in units, is what it must ship; None accepts any total. Raises PlanFault.
    """
    table, counted = problem._table, problem._units
    routes, units = np.asarray(routes, np.int64), np.asarray(units, np.int64)
    order = np.flatnonzero(units)
    order = order[np.argsort(routes[order])]
    routes, units = routes[order], units[order]
    _refuse_bad_routes(problem, routes, units)
    sent = _place_totals(problem, "origin", table.origin[routes], units)
    _place_totals(problem, "destination", table.destination[routes], units)
    if total_flow is not None and (total := _dot(units, np.ones_like(units))) != total_flow:
        raise PlanFault(
            f"The plan ships {seen(total / counted.scale)} in all, "
            f"but the total flow is {seen(total_flow / counted.scale)}."
        )
    charges = table.route_charge[routes]
    loads = -(-units // counted.load[routes]) if charges.any() else units
    steps_passed = (sent[counted.step_origin] > counted.step_above).astype(np.int64)
    terms = ((table.unit_cost[routes], units), (charges, loads), (counted.step_charge, steps_passed))
    cost, variable, per_route, per_origin = _add_up(terms, counted.cost_scale, counted.scale)
    time = float(table.time[routes].max(initial=0.0))
    return Plan(_narrow(routes), _narrow(units), cost, variable, per_route, per_origin, time)


def refuse_huge_cost(cost: float) -> None:
    if abs(cost) >= LARGEST_PLAN_COST:
        raise InputError(
            f"A plan costs about {cost:.3g}, past the limit of {LARGEST_PLAN_COST:g} up to which "
            "costs are exact. State the costs in larger units, such as thousands."
        )


def _add_up(
    terms: tuple[tuple[Floats, Ints], ...], cost_scale: int | None, amount_scale: int
) -> tuple[float, ...]:
    """The total and its three parts: exact where the costs are decimals, and to 15 digits otherwise."""
    if cost_scale is None:
        variable, *charges = (math.fsum((prices * counts).tolist()) for prices, counts in terms)
        parts = (variable / amount_scale, *charges)
        return tuple(tidy(part) + 0.0 for part in (math.fsum(parts), *parts))
    sums = [_dot(np.rint(prices * cost_scale).astype(np.int64), counts) for prices, counts in terms]
    whole = (sums[0], sums[1] * amount_scale, sums[2] * amount_scale)
    return tuple(part / (cost_scale * amount_scale) for part in (sum(whole), *whole))


def _dot(left: Ints, right: Ints) -> int:
    if not len(left) or int(np.abs(left).max()) * int(right.max()) * len(left) < 2**63:
        return int(left @ right)
    return sum(a * b for a, b in zip(left.tolist(), right.tolist(), strict=True))


def _narrow(values: Ints) -> NDArray[Any]:
    largest = values.max(initial=0)
    narrowed = values.astype(np.min_scalar_type(largest) if largest < 2**32 else np.int64)
    narrowed.flags.writeable = False
    return narrowed


def _refuse_bad_routes(problem: Problem, routes: Ints, units: Ints) -> None:
    scale, capacity = problem._units.scale, problem._units.capacity[routes]
    if (routes[1:] == routes[:-1]).any():
        raise ValueError("a plan lists a route twice")
    if (faulty := (units < 0) | (units > capacity)).any():
        k = int(faulty.argmax())
        rule = "below 0" if units[k] < 0 else f"over its capacity of {seen(int(capacity[k]) / scale)}"
        route = describe_route(*problem._route_key(routes[k]))
        raise PlanFault(f"The plan sends {seen(int(units[k]) / scale)} on {route}, {rule}.")


def _place_totals(problem: Problem, kind: str, places: Any, units: Ints) -> Ints:
    counted = problem._units
    names, limits = (
        (problem.origins, counted.supply) if kind == "origin" else (problem.destinations, counted.demand)
    )
    # Floats add whole numbers exactly up to 2**53, which is past every limit.
    totals = np.bincount(places, units, len(names))
    if (over := totals > limits).any():
        k = int(over.argmax())
        verb, limit = ("sends", "supply") if kind == "origin" else ("receives", "demand")
        raise PlanFault(
            f"The {kind} {seen(names[k])} {verb} {seen(float(totals[k]) / counted.scale)}, "
            f"over its {limit} of {seen(int(limits[k]) / counted.scale)}."
        )
    return totals.astype(np.int64)
