"""A problem as a balanced tableau.

Every number is an exact fraction, kept as a whole numerator: amounts over `amount_scale`, unit costs over
`price_scale`, and money (charges and the cost of a plan) over the product of the two.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ..model.errors import InputError
from ..model.numbers import Floats, exact, tidy
from ..model.plan import Plan, cost_plan
from ..model.problem import Problem
from ..model.routes import describe_route
from .steps import Cell

MOST_ROUTES = 4_000_000  # about a gigabyte of cells

Amounts = Mapping[Cell, int]


@dataclass(frozen=True)
class Tableau:
    """Rows are the origins and columns the destinations, each followed by a dummy where one is needed."""

    problem: Problem
    flow: int
    supply: list[int]
    demand: list[int]
    open: dict[Cell, int]  # the unit cost of each open cell, in row order
    routes: dict[Cell, int]  # for each real cell that was open at first, its row in the route table
    unit_costs: list[int]  # by route, as are the next two
    times: list[float]
    charges: list[int]
    steps: dict[int, list[tuple[int, int]]]  # (threshold, charge), for the rows that have any
    amount_scale: int
    price_scale: int

    def time(self, cell: Cell) -> float:
        return self.times[self.routes[cell]] if cell in self.routes else 0.0

    def step_charges(self, row: int, sent: int) -> int:
        return sum(charge for above, charge in self.steps.get(row, ()) if sent > above)

    def faster_than(self, time: float) -> "Tableau":
        """This tableau with every route of that time or more closed. `time` is above 0."""
        return replace(self, open={cell: cost for cell, cost in self.open.items() if self.time(cell) < time})

    def plan(self, amounts: Amounts) -> Plan:
        real = [cell for cell in amounts if cell in self.routes]
        return cost_plan(self.problem, [self.routes[c] for c in real], [amounts[c] for c in real], self.flow)

    def plan_time(self, amounts: Amounts) -> float:
        return max((self.time(cell) for cell, amount in amounts.items() if amount), default=0.0)

    def amount(self, count: int) -> Fraction:
        return Fraction(count, self.amount_scale)

    def price(self, count: int) -> Fraction:
        return Fraction(count, self.price_scale)

    def money(self, count: int) -> Fraction:
        return Fraction(count, self.price_scale * self.amount_scale)


def balance(problem: Problem, deadline: float | None) -> Tableau:
    """The tableau of a problem whose total flow is a number within its supply and its demand."""
    refuse_other_features(problem)
    table, units = problem._table, problem._units
    assert units.total_flow is not None
    supply, demand = units.supply.tolist(), units.demand.tolist()
    kept, unmet = sum(supply) - units.total_flow, sum(demand) - units.total_flow
    price_scale = units.cost_scale or _common_denominator(problem)

    def whole(values: Floats, factor: int = 1) -> list[int]:
        distinct, where = np.unique(values, return_inverse=True)
        if units.cost_scale is None:
            counts = [int(exact(value) * price_scale) for value in distinct.tolist()]
        else:
            counts = np.rint(distinct * price_scale).astype(np.int64).tolist()
        return (np.array(counts, dtype=object) * factor)[where].tolist()

    routes, unit_costs = _route_cells(problem, deadline), whole(table.unit_cost)
    dummy_column = [(row, len(demand)) for row in range(len(supply))] if kept else []
    dummy_row = [(len(supply), column) for column in range(len(demand))] if unmet else []
    cells = sorted([*routes, *dummy_column, *dummy_row])
    steps: dict[int, list[tuple[int, int]]] = {}
    step_charges = whole(units.step_charge, units.scale)
    for row, *step in zip(units.step_origin.tolist(), units.step_above.tolist(), step_charges, strict=True):
        steps.setdefault(row, []).append((step[0], step[1]))
    return Tableau(
        problem=problem,
        flow=units.total_flow,
        supply=supply + [unmet] * bool(unmet),
        demand=demand + [kept] * bool(kept),
        open={cell: unit_costs[routes[cell]] if cell in routes else 0 for cell in cells},
        routes=routes,
        unit_costs=unit_costs,
        times=table.time.tolist(),
        charges=whole(table.route_charge, units.scale),
        steps=steps,
        amount_scale=units.scale,
        price_scale=price_scale,
    )


def _route_cells(problem: Problem, deadline: float | None) -> dict[Cell, int]:
    table = problem._table
    order = np.lexsort((table.destination, table.origin))
    if deadline is not None:
        near = np.unique(table.time[np.isclose(table.time, deadline, rtol=1e-13, atol=0)]).tolist()
        latest = max([deadline, *(time for time in near if tidy(time) == tidy(deadline))])
        order = order[table.time[order] <= latest]
    cells = zip(table.origin[order].tolist(), table.destination[order].tolist(), strict=True)
    return dict(zip(cells, order.tolist(), strict=True))


def _common_denominator(problem: Problem) -> int:
    table = problem._table
    values = np.unique(np.concatenate([table.unit_cost, table.route_charge, problem._units.step_charge]))
    return math.lcm(*{exact(value).denominator for value in values.tolist()})


def refuse_other_features(problem: Problem) -> None:
    """Raise InputError where the problem has something that a tableau has no place for."""
    table = problem._table
    remedy = "Use `solve` with the exact method (--method exact, the default), which handles"
    if len(table) > MOST_ROUTES:
        raise InputError(
            f"The hand methods take up to {MOST_ROUTES:,} routes, and this problem has {len(table):,}. "
            f"{remedy} more."
        )
    pairs = table.origin.astype(np.int64) * len(problem.destinations) + table.destination
    repeated = np.ones(len(table), bool)
    repeated[np.unique(pairs, return_index=True)[1]] = False
    features = (
        ("modes", "is a second route between the same places", repeated),
        ("loads", "has a load_size", ~np.isnan(table.load_size)),
        ("capacities", "has a route_capacity", ~np.isnan(table.route_capacity)),
    )
    for feature, fault, routes in features:
        if routes.any():
            route = describe_route(*problem._route_key(int(routes.argmax())))
            raise InputError(f"A tableau has no place for {feature}, and {route} {fault}. {remedy} them.")
