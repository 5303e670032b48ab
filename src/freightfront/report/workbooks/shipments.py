"""The sheets that list every plan in full: its shipments, its loads, its depots and its unmet demand."""

import logging
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.result import Point, Result
from ...model.usage import sizes_for
from ..content import schema, tables
from ..content.amounts import count_shipments, depot_capacities, shortfalls, throughputs
from ..content.claims import Claims
from ..content.loads import has_loads
from ..content.runs import Entries, find_runs
from ..content.schema import Table
from ..content.sharing import Handled
from ..content.shipments import SHIPMENT_FIGURES, line_columns, load_table, loaded_routes, shipment_table
from ..content.sites import size_name
from .lists import add_list

MOST_PLAIN_ROWS = 200_000  # beyond this, a list of every plan in full is slow to write and to open

Describe = Callable[[NDArray[Any], NDArray[Any]], Table]


def layout_notice(result: Result) -> list[str]:
    unmet = sum(len(shortfalls(point)[0]) for point in result.points)
    if len(result.points) < 2 or max(count_shipments(result), unmet) <= MOST_PLAIN_ROWS:
        return []
    return [
        "There are too many plans to list one by one, so each row of the workbook's lists holds for a "
        "range of plans. For plan 7, filter 'From plan' to at most 7 and 'To plan' to at least 7."
    ]


def add_shipments(book: Any, claims: Claims) -> None:
    result = claims.result
    problem = result.problem
    instance = claims.instance
    if notices := layout_notice(result):
        logging.getLogger("freightfront").warning(notices[0])
    loads = () if instance.products else (schema.LOADS, schema.FILL)  # products share them
    columns = [*line_columns(instance), *SHIPMENT_FIGURES, schema.CO2_COST, schema.LINE_TOTAL]
    columns = tables.applicable([*columns, schema.DELIVERIES, *loads, schema.CO2], instance)
    capacities = depot_capacities(instance)

    def add(name: str, entries: Callable[[Point], Entries], describe: Describe) -> None:
        add_list(book, claims.figures, name, _parts(result, entries, describe, is_ranged=bool(notices)))

    def passed_on(depots: NDArray[Any], units: NDArray[Any]) -> Table:
        sizes = sizes_for(instance, "depots", depots, units)
        table: Table = {schema.DEPOT: [problem.depots[k] for k in depots.tolist()]}
        if "sizes" in instance.depots.terms:
            table[schema.SIZE] = [size_name(size, instance) for size in sizes]
        taken = zip(depots.tolist(), sizes, strict=True)
        table[schema.CAPACITY] = [size.capacity if size else capacities[k] for k, size in taken]
        return table | {schema.THROUGHPUT: (units / instance.scale).tolist()}

    def shipped(routes: NDArray[Any], units: NDArray[Any]) -> Table:
        return shipment_table(Handled(instance, "routes", routes, units), columns)

    def loaded(routes: NDArray[Any], units: NDArray[Any]) -> Table:
        table = load_table(Handled(instance, "routes", routes, units))
        return {column: table[column] for column in tables.applicable(table, instance)}

    def unmet(rows: NDArray[Any], units: NDArray[Any]) -> Table:
        demand = instance.arcs[instance.demand_table].upper[rows]
        places, products = np.divmod(rows, len(instance.products) or 1)
        table: Table = {schema.CUSTOMER: [problem.destinations[k] for k in places.tolist()]}
        if instance.products:
            table[schema.PRODUCT] = [instance.products[k] for k in products.tolist()]
        table |= {
            schema.DEMAND: (demand / instance.scale).tolist(),
            schema.UNMET: (units / instance.scale).tolist(),
        }
        if instance.may_go_short.any():
            rates = instance.penalties[rows]
            table[schema.SHORTAGE_COST] = tables.tidied(rates * units / instance.scale)
        return table | {schema.DEMAND_MET: ((demand - units) / demand).tolist()}

    add("Shipments", _carried, shipped)
    if instance.products and has_loads(instance):
        add("Loads", loaded_routes, loaded)
    if result.points and problem.depots:
        add("Depots", throughputs, passed_on)
    if any(point.unmet_demand for point in result.points):
        add("Unmet demand", shortfalls, unmet)


def _carried(point: Point) -> Entries:
    return point.shipments.plan.routes, point.shipments.plan.shipped


def _parts(
    result: Result, entries: Callable[[Point], Entries], describe: Describe, *, is_ranged: bool
) -> Iterator[Table]:
    if is_ranged:
        for number, runs in enumerate(find_runs(map(entries, reversed(result.points))), 1):
            table = describe(runs.keys, runs.values)
            lengths = runs.lengths
            if runs.values.ndim > 1 and schema.PRODUCT in table:  # a route has a row for each product
                lengths = lengths.repeat(np.count_nonzero(runs.values, axis=1))
            table = {schema.TO_PLAN: (lengths + number - 1).tolist(), **table}
            yield tables.headed({schema.FROM_PLAN: number}, table)
        return
    nothing = np.zeros(0, np.int64)  # a front without plans still has its headings
    plans = map(entries, result.points) if result.points else [(nothing, nothing)]
    for number, listed in enumerate(plans, 1):
        yield tables.headed({schema.PLAN: number}, describe(*listed))
