"""The sheets that list every plan in full: its shipments, its depots and its unmet demand."""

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
from ..content.runs import Entries, find_runs
from ..content.schema import Table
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
    columns = [*tables.SHIPMENT, schema.CO2_COST, schema.LINE_TOTAL]
    columns = tables.applicable(
        [*columns, schema.DELIVERIES, schema.LOADS, schema.FILL, schema.CO2], instance
    )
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

    def unmet(places: NDArray[Any], units: NDArray[Any]) -> Table:
        demand = instance.destination_arcs.upper[places]
        table: Table = {
            schema.CUSTOMER: [problem.destinations[k] for k in places.tolist()],
            schema.DEMAND: (demand / instance.scale).tolist(),
            schema.UNMET: (units / instance.scale).tolist(),
        }
        if instance.may_go_short.any():
            rates = instance.penalties[places]
            table[schema.SHORTAGE_COST] = tables.tidied(rates * units / instance.scale)
        return table | {schema.DEMAND_MET: ((demand - units) / demand).tolist()}

    add("Shipments", _carried, lambda routes, units: tables.shipment_table(instance, routes, units, columns))
    if result.points and problem.depots:
        add("Depots", throughputs, passed_on)
    if any(point.unmet_demand for point in result.points):
        add("Unmet demand", shortfalls, unmet)


def _carried(point: Point) -> Entries:
    return point.shipments.plan.routes, point.shipments.plan.units


def _parts(
    result: Result, entries: Callable[[Point], Entries], describe: Describe, *, is_ranged: bool
) -> Iterator[Table]:
    if is_ranged:
        for number, runs in enumerate(find_runs(map(entries, reversed(result.points))), 1):
            table = {schema.TO_PLAN: (runs.lengths + number - 1).tolist(), **describe(runs.keys, runs.values)}
            yield tables.headed({schema.FROM_PLAN: number}, table)
        return
    nothing = np.zeros(0, np.int64)  # a front without plans still has its headings
    plans = map(entries, result.points) if result.points else [(nothing, nothing)]
    for number, listed in enumerate(plans, 1):
        yield tables.headed({schema.PLAN: number}, describe(*listed))
