"""The tables of a plan's shipments and of its loads."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.instance import Instance
from ...model.numbers import sums
from ...model.plan import Narrow
from ...model.result import Point
from ...model.terms import OfProducts
from ..text import number
from . import schema
from .costs import RowCosts, row_costs
from .emissions import co2_of
from .loads import Loads, delivery_counts, has_deliveries, route_loads
from .schema import Column, Table
from .sharing import Handled, on_routes
from .tables import applicable, tidied

ROUTE = (schema.ORIGIN, schema.DESTINATION, schema.MODE)
SHIPMENT_FIGURES = (
    schema.AMOUNT,
    schema.ROUTE_TIME,
    schema.UNIT_COST,
    schema.VARIABLE_COST,
    schema.ROUTE_CHARGES,
)

_PRODUCTS = OfProducts("routes")


def line_columns(instance: Instance) -> list[Column]:
    """What tells one shipment from another."""
    return [*ROUTE, *applicable([schema.PRODUCT], instance)]


def shipment_columns(instance: Instance) -> list[Column]:
    """Those of a CSV file or a data frame."""
    extras = applicable([schema.DELIVERIES, schema.CO2, schema.CO2_COST], instance)
    return [*line_columns(instance), *SHIPMENT_FIGURES, *extras]


def shipments_of(point: Point, columns: Sequence[Column]) -> Table:
    return shipment_table(on_routes(point), columns)


def shipment_table(carried: Handled, columns: Sequence[Column]) -> Table:
    """What each shipment adds to the cost. The costs of places belong to no shipment, so are not here.

    A route's loads hold all its products, so only its first shipment has them.
    """
    instance = carried.instance
    routes = carried.line_rows
    costs = RowCosts(*carried.by_line(row_costs))
    amounts = carried.line_units / instance.scale
    rates = instance.tariffs["routes"].unit_cost[routes]
    if instance.products:
        rates = sums(
            rates, instance.tariffs[_PRODUCTS].unit_cost[carried.entries], instance.units.cost_decimals
        )
    averaged = has_rate_card(carried)
    rates[averaged] = tidied(costs.variable[averaged] / amounts[averaged])
    loads = _loads_by_line(carried) if schema.LOADS in columns else []
    names: Table = dict(zip(ROUTE, instance.route_names(routes), strict=True))
    cells: dict[Column, Callable[[], Sequence[Any]]] = {
        schema.PRODUCT: lambda: carried.product_names,
        schema.AMOUNT: amounts.tolist,
        schema.ROUTE_TIME: instance.routes.time[routes].tolist,
        schema.UNIT_COST: rates.tolist,
        schema.VARIABLE_COST: lambda: tidied(costs.variable),
        schema.ROUTE_CHARGES: lambda: tidied(costs.charges),
        schema.LINE_TOTAL: lambda: tidied(costs.total),
        schema.CO2: lambda: tidied(carried.by_line(co2_of)),
        schema.CO2_COST: lambda: tidied(costs.co2),
        schema.DELIVERIES: lambda: delivery_counts(instance, routes),
        schema.LOADS: lambda: [each and each.number for each in loads],
        schema.FILL: lambda: [each and each.fill for each in loads],
    }
    return {column: names[column] if column in names else cells[column]() for column in columns}


def has_rate_card(carried: Handled) -> NDArray[np.bool_]:
    """For each shipment, whether its unit cost is an average."""
    instance = carried.instance
    averaged: NDArray[np.bool_] = instance.routes.terms.has_rate_card[carried.line_rows]
    if instance.products:
        averaged |= instance.effective[_PRODUCTS].has_rate_card[carried.entries]
    return averaged


def _loads_by_line(carried: Handled) -> list[Loads | None]:
    loads = route_loads(carried.instance, carried.rows, carried.totals)
    pairs = itertools.pairwise([-1, *carried.lines[0].tolist()])
    return [None if position == before else loads[position] for before, position in pairs]


def loaded_routes(point: Point) -> tuple[Narrow, Narrow]:
    """The routes whose goods go by the load, and the units that each ships."""
    plan = point.shipments.plan
    is_loaded = ~np.isnan(point.shipments.instance.routes.terms.column("load_size")[plan.routes])
    return plan.routes[is_loaded], plan.shipped[is_loaded]


def load_table(carried: Handled) -> Table:
    """A row for each of these routes, which go by the load."""
    instance = carried.instance
    loads = [*filter(None, route_loads(instance, carried.rows, carried.totals))]
    table: Table = dict(zip(ROUTE, instance.route_names(carried.rows), strict=True))
    table[schema.AMOUNT] = (carried.totals / instance.scale).tolist()
    if has_deliveries(instance):
        table[schema.DELIVERIES] = delivery_counts(instance, carried.rows)
    table |= {schema.LOADS: [each.number for each in loads], schema.FILL: [each.fill for each in loads]}
    if instance.products:
        table[schema.MIX] = [_mix(instance, units) for units in carried.units.tolist()]
    return table


def _mix(instance: Instance, units: Sequence[int]) -> str:
    """Such as "Cement: 20; Mortar: 4"."""
    carried = zip(instance.products, units, strict=True)
    return "; ".join(f"{product}: {number(each / instance.scale)}" for product, each in carried if each)
