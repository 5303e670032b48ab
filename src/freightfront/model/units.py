"""A problem's amounts and costs as whole numbers, so that thresholds and sums are exact."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from .errors import InputError, seen
from .limits import MOST_AMOUNT_DECIMALS, MOST_COST_DECIMALS, MOST_UNITS
from .numbers import Floats, Ints, decimals_needed, exact
from .routes import RouteTable
from .steps import Step

UNLIMITED = 2**62
RELATIVE_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Units:
    """Amounts counted in 1/`scale`. Origin steps are flat, in order of origin and then threshold."""

    scale: int
    supply: Ints
    demand: Ints
    total_flow: int | None  # None stands for "max"
    capacity: Ints  # UNLIMITED where there is none
    load: Ints  # UNLIMITED where the route's charge is paid once
    step_origin: Ints
    step_above: Ints
    step_charge: Floats
    cost_scale: int | None  # every cost and charge times this is whole; None where there is no such number
    cost_step: float  # every plan's cost is a multiple of this; 0 where there is no such number
    cancellation: float  # the float error of a cost near 0 that is a difference of large sums
    rounded: bool

    def meets(self, bound: float, cost: float) -> bool:
        """Whether no cheaper plan fits between a proved bound and a plan's cost."""
        return bound >= cost - self.slack(cost)

    def slack(self, cost: float) -> float:
        """How far under `cost` a bound may lie and still meet it."""
        if self.has_step_at(cost):
            return 0.5 * self.cost_step  # bounds are rounded up to the step; the rest absorbs float error
        return max(RELATIVE_TOLERANCE * abs(cost), self.cancellation)

    def has_step_at(self, cost: float) -> bool:
        return self.cost_step >= 1 or self.cost_step > 1e-12 * abs(cost)


def to_units(
    supply: Floats,
    demand: Floats,
    total_flow: float | str | None,
    table: RouteTable,
    origin_steps: Sequence[Sequence[Step]],
    least_decimals: int,
) -> Units:
    steps = np.array([(k, *step) for k, own in enumerate(origin_steps) for step in own]).reshape(-1, 3)
    amounts = {
        "supply": supply,
        "demand": demand,
        "route_capacity": table.route_capacity,
        "load_size": table.load_size,
        "an origin step's threshold": steps[:, 1],
    }
    stated = {key: values[~np.isnan(values)] for key, values in amounts.items()}
    stated["total_flow"] = np.array([total_flow] if isinstance(total_flow, float) else [])
    needed = decimals_needed(np.concatenate(list(stated.values())), MOST_AMOUNT_DECIMALS)
    decimals = MOST_AMOUNT_DECIMALS if needed is None else max(needed, least_decimals)
    scale = 10**decimals
    for key in ("supply", "demand"):
        if (largest := float(stated[key].max())) * scale > MOST_UNITS:
            raise InputError(
                f"{key} has {seen(largest)}, which takes over 15 digits when amounts have "
                f"{decimals} decimals. Round the amounts, or use larger units."
            )
    supply_units, demand_units = _count(supply, scale), _count(demand, scale)
    load = _count(table.load_size, scale)
    if len(stated["load_size"]) and not load.all():
        smallest = seen(float(stated["load_size"].min()))
        raise InputError(f"load_size has {smallest}, which is 0 to 6 decimals. Use smaller units.")
    cost_scale, cost_step = _cost_grid(table.unit_cost, np.append(table.route_charge, steps[:, 2]), scale)
    if isinstance(total_flow, float):
        flow: int | None = round(exact(total_flow) * scale)
    else:
        flow = None if total_flow else min(sum(supply_units.tolist()), sum(demand_units.tolist()))
    return Units(
        scale=scale,
        supply=supply_units,
        demand=demand_units,
        total_flow=flow,
        capacity=_count(table.route_capacity, scale),
        load=load,
        step_origin=steps[:, 0].astype(np.int64),
        step_above=_count(steps[:, 1], scale),
        step_charge=steps[:, 2].copy(),
        cost_scale=cost_scale,
        cost_step=cost_step,
        cancellation=1e-13
        * max(0.0, -float(table.unit_cost.min(initial=0)))
        * min(supply.sum(), demand.sum()),
        rounded=needed is None,
    )


def _count(amounts: Floats, scale: int) -> Ints:
    absent = np.isnan(amounts)
    if absent.all():
        return np.broadcast_to(np.int64(UNLIMITED), len(amounts))
    scaled = np.where(absent, UNLIMITED, np.minimum(amounts * scale, UNLIMITED))
    counted = np.rint(scaled).astype(np.int64)
    for k in np.flatnonzero(np.abs(scaled - counted) > 0.1).tolist():
        counted[k] = round(exact(amounts[k]) * scale)
    return counted


def _cost_grid(unit_costs: Floats, charges: Floats, amount_scale: int) -> tuple[int | None, float]:
    costs = np.append(unit_costs, charges[charges > 0])
    decimals = decimals_needed(costs, MOST_COST_DECIMALS)
    if decimals is None or np.abs(costs).max(initial=0) * 10**decimals > MOST_UNITS:
        return None, 0.0
    scale = 10**decimals
    whole = np.rint(costs * scale).astype(np.int64)
    per_unit, per_charge = _common_factor(whole[: len(unit_costs)]), _common_factor(whole[len(unit_costs) :])
    step = Fraction(math.gcd(per_unit, per_charge * amount_scale), scale * amount_scale)
    return scale, float(step) or 1.0


def _common_factor(values: Ints) -> int:
    return 1 if np.gcd.reduce(values[:64]) == 1 else int(np.gcd.reduce(values))
