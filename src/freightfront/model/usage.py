"""What a plan comes to besides money: unmet demand, CO2, the sizes of its sites, and its use of limits."""

from typing import NamedTuple

import numpy as np

from .instance import Instance
from .numbers import Ints, tidy
from .plan import Plan, carried_by, place_totals
from .sizes import NO_SIZE, size_choices
from .sum_limits import Quantity
from .sums import OUTSIDE, Sums
from .tariff import Carried
from .terms import SITES, ArcTable, Table, table_of

_CO2_PARTS: dict[Table, str] = {"origins": "production", "depots": "handling", "routes": "freight"}
_NEARLY_ALL = 0.001  # of a bound on an amount or on CO2, which whole loads seldom fill exactly


class LimitUse(NamedTuple):
    """What one limited sum comes to in a plan. `value` is that of the limit's `per`."""

    name: str
    value: str | None
    of: Quantity
    use: float
    at_least: float | None
    at_most: float | None
    binds: bool


class SizeTaken(NamedTuple):
    name: str | None
    capacity: float


def unmet_units(instance: Instance, plan: Plan) -> Ints:
    """A row for each destination, and a column for each product. Too much of one makes up for no other."""
    received = place_totals(instance, plan.routes, plan.shipped).received
    lacking = np.maximum(instance.arcs[instance.demand_table].upper - received.ravel(), 0)
    return lacking.reshape(len(instance.destinations), -1)


def emissions(instance: Instance, plan: Plan) -> dict[str, float]:
    """The CO2 of production, handling and freight, and their "total"."""
    carried = carried_by(instance, plan)
    quantity = instance.quantity("co2")
    wholes = dict.fromkeys(_CO2_PARTS.values(), 0)
    for table, arcs in quantity.items():
        if table_of(table) in _CO2_PARTS:
            emitted = arcs.costs(*carried[table][1:], exactly=True)
            wholes[_CO2_PARTS[table_of(table)]] += sum(int(each.sum()) for each in emitted)
    wholes["total"] = sum(wholes.values())
    return {part: tidy(whole / quantity["routes"].units.cost_denominator) for part, whole in wholes.items()}


def sizes_taken(instance: Instance, plan: Plan) -> dict[str, SizeTaken]:
    """By name, for each site that has sizes and is used or kept open."""
    carried = carried_by(instance, plan)
    return {
        name: size
        for table in SITES
        for name, size in zip(
            instance.places[table].names, sizes_for(instance, table, *carried[table][1:]), strict=True
        )
        if size
    }


def sizes_for(instance: Instance, table: Table, rows: Ints, units: Ints) -> list[SizeTaken | None]:
    """The size, if any, that each of these sites takes for its amount."""
    terms = instance.effective[table]
    if "sizes" not in terms:
        return [None] * len(rows)
    sizes = terms.entries("sizes")
    taken = size_choices(sizes, terms.states("keep_open"), instance.units).taken(rows, units)
    return [None if k == NO_SIZE else SizeTaken(sizes.name[k], float(sizes.amount[k])) for k in taken]


def limit_uses(instance: Instance, plan: Plan) -> tuple[LimitUse, ...]:
    """One for each sum. A limit binds if the plan is at a bound, or too near to it for one more unit or load
    on any row that it uses."""
    carried = carried_by(instance, plan)
    uses = []
    for sums in instance.sums:
        limit = sums.limit
        name = limit.name or limit.setting or limit.source.capitalize()
        share = _NEARLY_ALL if limit.of in ("amount", "co2") else 0.0
        bounds = [bound for bound in (limit.at_least or None, limit.at_most) if bound is not None]
        steps = _least_steps(sums, carried)
        for value, total, step in zip(sums.values, sums.totals(carried), steps, strict=True):
            use = sums.figure(total)
            rooms = [(tidy(abs(bound - use)), bound) for bound in bounds]
            binds = any(room < step * (1 - 1e-9) or room <= share * bound for room, bound in rooms)
            uses.append(LimitUse(name, value, limit.of, use, limit.at_least, limit.at_most, binds))
    return tuple(uses)


def _least_steps(sums: Sums, carried: dict[ArcTable, Carried]) -> list[float]:
    """For each sum, the least by which a row that the plan uses can change it; 0 if there is none."""
    least = np.full(len(sums), np.inf)
    for table, quantity in sums.quantity.items():
        _, rows, units = carried[table]
        position = sums.sum_of(table, rows)
        for steps in (quantity.unit_cost[rows] / sums.units.scale, quantity.charge[rows]):
            counts = (position != OUTSIDE) & (units > 0) & (steps > 0)
            np.minimum.at(least, position[counts], steps[counts])
    return np.where(np.isinf(least), 0.0, least).tolist()
