"""A plan, and the one function that costs it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError, seen
from .instance import Instance
from .limits import LARGEST_PLAN_COST
from .numbers import Ints, tidy
from .routes import describe_route
from .tariff import Arcs

Narrow = NDArray[np.integer]

_MOST_CANCELLATION = 16  # past this, costs of opposite signs leave a float sum too few good digits


class PlanFault(InputError):
    """A plan breaks a rule of its problem."""


@dataclass(frozen=True, eq=False, slots=True)
class Plan:
    """A costed plan: rows of the route table in rising order, and the units (all above 0) on each.

    The arrays have the narrowest type that holds them, because a front may keep thousands of plans.
    """

    routes: Narrow
    units: Narrow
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


Carried = tuple[Arcs, Ints, Ints]  # a table's arcs, some of them, and the units on those


def cost_plan(instance: Instance, routes: ArrayLike, units: ArrayLike, total_flow: int | None) -> Plan:
    """Check and cost the plan that sends `units[k]` on the distinct `routes[k]`.

    `total_flow`, in units, is what it must ship; None accepts any total. Raises PlanFault.
    """
    rows, amounts = np.asarray(routes, np.int64), np.asarray(units, np.int64)
    order = np.flatnonzero(amounts)
    order = order[np.argsort(rows[order])]
    rows, amounts = rows[order], amounts[order]
    if (rows[1:] == rows[:-1]).any():
        raise ValueError("a plan lists a route twice")
    sent, received = place_totals(instance, rows, amounts)
    on_routes = (instance.route_arcs, rows, amounts)
    at_origins = (instance.origin_arcs, np.arange(len(sent)), sent)
    at_destinations = (instance.destination_arcs, np.arange(len(received)), received)
    _refuse_faults(instance, on_routes, at_origins, at_destinations)
    if total_flow is not None and (total := _sum(sent)) != total_flow:
        raise PlanFault(
            f"The plan ships {seen(total / instance.scale)} in all, "
            f"but the total flow is {seen(total_flow / instance.scale)}."
        )
    parts = _add_up(instance, (on_routes, at_origins, at_destinations))
    return Plan(_narrow(rows), _narrow(amounts), *parts, float(instance.routes.time[rows].max(initial=0.0)))


def place_totals(instance: Instance, routes: Narrow, units: Narrow) -> tuple[Ints, Ints]:
    """The units that each origin sends, and that each destination receives."""

    def totals(places: Narrow, count: int) -> Ints:
        # Floats add whole numbers exactly up to 2**53, which is past every place's limit.
        return np.minimum(np.bincount(places[routes], units, count), 2.0**62).astype(np.int64)

    table = instance.routes
    return totals(table.origin, len(instance.origins)), totals(table.destination, len(instance.destinations))


def refuse_huge_cost(cost: float) -> None:
    if abs(cost) >= LARGEST_PLAN_COST:
        raise InputError(
            f"A plan costs about {cost:.3g}, past the limit of {LARGEST_PLAN_COST:g} up to which "
            "costs are exact. State the costs in larger units, such as thousands."
        )


def _add_up(instance: Instance, tables: Sequence[Carried]) -> tuple[float, float, float, float]:
    """The total, the variable cost, the routes' charges and the places': exact where the costs have a step
    or cancel out, and to 15 digits otherwise."""
    nothing = np.zeros(0), np.zeros(0)
    exactly = bool(instance.precision.step)
    if not exactly:
        costs = [nothing if arcs.is_free else arcs.costs(*own, exactly=False) for arcs, *own in tables]
        variable, fixed = ([math.fsum(part.tolist()) for part in parts] for parts in zip(*costs, strict=True))
        size = sum(float(np.abs(part).sum()) for parts in costs for part in parts)
        if size <= _MOST_CANCELLATION * abs(total := math.fsum(variable + fixed)):
            return _tidy(total), _tidy(math.fsum(variable)), _tidy(fixed[0]), _tidy(math.fsum(fixed[1:]))
    costs = [nothing if arcs.is_free else arcs.costs(*own, exactly=True) for arcs, *own in tables]
    per_unit, charges = ([int(part.sum()) for part in parts] for parts in zip(*costs, strict=True))

    def as_float(whole: int) -> float:
        value = whole / instance.units.cost_denominator
        return value if exactly else _tidy(value)

    return (
        as_float(sum(per_unit + charges)),
        as_float(sum(per_unit)),
        as_float(charges[0]),
        as_float(sum(charges[1:])),
    )


def _tidy(cost: float) -> float:
    return tidy(cost) + 0.0


def _sum(units: Ints) -> int:
    return int(units.sum()) if int(units.max(initial=0)) * len(units) < 2**63 else sum(units.tolist())


def _narrow(values: Ints) -> Narrow:
    largest = values.max(initial=0)
    narrowed = values.astype(np.min_scalar_type(largest) if largest < 2**32 else np.int64)
    narrowed.flags.writeable = False
    return narrowed


def _refuse_faults(
    instance: Instance, on_routes: Carried, at_origins: Carried, at_destinations: Carried
) -> None:
    def route(row: int, amount: str) -> str:
        return f"The plan sends {amount} on {describe_route(*instance.route_key(row))}"

    def origin(row: int, amount: str) -> str:
        return f"The origin {seen(instance.origins.names[row])} sends {amount}"

    def destination(row: int, amount: str) -> str:
        return f"The destination {seen(instance.destinations.names[row])} receives {amount}"

    _refuse_outside_limits(on_routes, route, "capacity")
    _refuse_outside_limits(at_origins, origin, "supply")
    _refuse_outside_limits(at_destinations, destination, "demand")


def _refuse_outside_limits(carried: Carried, describe: Callable[[int, str], str], limit: str) -> None:
    arcs, rows, units = carried
    if len(arcs.committed) and len(idle := np.setdiff1d(arcs.committed, rows, assume_unique=True)):
        rows, units = np.append(rows, idle), np.append(units, np.zeros_like(idle))

    def shown(count: int) -> str:
        return seen(int(count) / arcs.units.scale)

    least, most = arcs.least[rows], arcs.most[rows]
    for k in np.flatnonzero((units < least) | (units > most))[:1].tolist() or arcs.forbidden(rows, units):
        if units[k] > most[k]:
            rule = f"over its {limit} of {shown(most[k])}"
        elif units[k] < least[k]:
            rule = f"below {shown(least[k])}"
        else:
            rule = "which its terms do not allow"
        raise PlanFault(f"{describe(int(rows[k]), shown(units[k]))}, {rule}.")
