"""One network serves every variant: source -> origins -> destinations -> sink, and back to the source."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..kernels import tariffs as kernel
from ..kernels.compiling import Indices
from ..kernels.tariffs import Tariffs
from ..kernels.tree import ENDLESS, Graph
from ..model.instance import Instance
from ..model.numbers import Floats, Ints, Numbers, tidy
from ..model.plan import Plan, cost_plan, place_totals
from ..model.precision import Precision
from ..model.tariff import Arcs
from .float_tariffs import corner_amounts, float_tariffs

TOTAL = 1  # the arc from the sink to the source, which carries the total flow


class Lines(NamedTuple):
    """For each of some amounts: it costs intercept + slope * amount, as do all from `first` to `last`."""

    intercept: Floats
    slope: Floats
    first: Ints
    last: Ints


@dataclass(frozen=True, eq=False)
class Network:
    """Arcs in this order: the anchor, the total, one per origin, one per destination, and the routes, fastest
    first. A plan is a circulation that keeps each arc between its `least` and its `most`.

    A *level* is a position in `times`; the arcs open at a level are the first `level_end[level]`.
    Flow is counted in multiples of `common_factor` units. It divides every limit and every corner of a
    tariff, so some best plan ships such multiples.
    """

    instance: Instance
    common_factor: int
    tail: Indices
    head: Indices
    least: Ints
    most: Ints
    routes: Indices  # for each route's arc in turn, its row of the route table
    times: Floats
    level_end: Ints

    @property
    def origin_count(self) -> int:
        return len(self.instance.origins)

    @property
    def node_count(self) -> int:
        """Origins, destinations, the source and the sink."""
        return self.first_route

    @property
    def source(self) -> int:
        return self.node_count - 2

    @property
    def sink(self) -> int:
        return self.node_count - 1

    @cached_property
    def first_route(self) -> int:
        return len(self.tail) - len(self.routes)

    @property
    def origin_arcs(self) -> slice:
        return slice(TOTAL + 1, TOTAL + 1 + self.origin_count)

    @property
    def destination_arcs(self) -> slice:
        return slice(TOTAL + 1 + self.origin_count, self.first_route)

    @property
    def top_level(self) -> int:
        return len(self.times) - 1

    @property
    def total_units(self) -> int:
        """The total flow, in the instance's units."""
        return int(self.most[TOTAL]) * self.common_factor

    @property
    def precision(self) -> Precision:
        return self.instance.precision

    @property
    def is_linear(self) -> bool:
        return not (self.has_route_charges or self.has_place_charges)

    @cached_property
    def has_route_charges(self) -> bool:
        return not self.instance.route_arcs.is_linear

    @cached_property
    def has_place_charges(self) -> bool:
        return not (self.instance.origin_arcs.is_linear and self.instance.destination_arcs.is_linear)

    @cached_property
    def tariffs(self) -> Tariffs:
        return float_tariffs(self._tables, self.most, self.common_factor)

    @cached_property
    def largest_rebate(self) -> float:
        """How far below 0 a piece's intercept goes. It cancels against charges, which adds to their error."""
        return -float(self.tariffs.pieces["intercept"].min(initial=0))

    @property
    def _tables(self) -> list[tuple[Arcs, slice, Ints | Indices]]:
        """Each table's arcs, where they stand in the network, and their rows."""
        instance = self.instance
        return [
            (instance.origin_arcs, self.origin_arcs, np.arange(len(instance.origins))),
            (instance.destination_arcs, self.destination_arcs, np.arange(len(instance.destinations))),
            (instance.route_arcs, slice(self.first_route, len(self.tail)), self.routes),
        ]

    def level_within(self, time: float) -> int:
        """The highest level whose routes all take at most this time; -1 if there is none."""
        return int(self.times.searchsorted(time, "right")) - 1

    def arcs_at(self, level: int) -> Ints:
        return np.arange(self.level_end[level])

    def graph(self, arcs: Ints | slice, flow: Ints) -> Graph:
        least = self.least[arcs]
        return Graph(self.tail[arcs], self.head[arcs], self.most[arcs] - least, flow - least)

    def with_total(self, total: int) -> "Network":
        """The network once the total flow is settled, with the limits that follow from it."""
        least, most = self.least.copy(), np.minimum(self.most, total)
        least[TOTAL], most[0] = total, ENDLESS
        for places in (self.origin_arcs, self.destination_arcs):
            spare = min(sum(most[places].tolist()) - total, ENDLESS)
            least[places] = np.maximum(least[places], most[places] - spare)
        return replace(self, least=least, most=most)

    def typed_unit_costs(self) -> Floats:
        """Per arc, for a linear network, which needs no `tariffs`."""
        costs = np.zeros(len(self.tail))
        for arcs, positions, rows in self._tables:
            np.take(arcs.unit_cost, rows, out=costs[positions], mode="clip")
        return costs

    def lines(self, arcs: Ints, amounts: Ints) -> Lines:
        count = len(arcs)
        lines = Lines(np.empty(count), np.empty(count), np.empty(count, np.int64), np.empty(count, np.int64))
        kernel.describe(self.tariffs, arcs, amounts, *lines)
        return lines

    def exact_costs(self, arcs: Ints, amounts: Ints) -> Numbers:
        """In Python's whole numbers of 1 / `Units.cost_denominator`."""
        costs = np.zeros(len(arcs), object)
        for table, positions, rows in self._tables:
            own = (positions.start <= arcs) & (arcs < positions.stop)
            rows = rows[arcs[own] - positions.start].astype(np.int64)
            variable, fixed = table.costs(rows, amounts[own] * self.common_factor, exactly=True)
            costs[own] = variable.astype(object) + fixed.astype(object)
        return costs

    def plan(self, arcs: Ints, flow: Ints) -> Plan:
        """Check and cost the plan with this flow on these arcs. Raises PlanFault."""
        used = np.flatnonzero((flow != 0) & (arcs >= self.first_route))
        rows = self.routes[arcs[used] - self.first_route]
        return cost_plan(self.instance, rows, flow[used] * self.common_factor, self.total_units)

    def flow_of(self, plan: Plan, factor: int | None = None) -> tuple[Ints, Ints]:
        """The plan's arcs, in rising order and with all before the first route, and their flow.

        `factor` is the common factor in the plan's own units. What it does not divide is rounded up.
        """
        arcs = self._arc_of_route[plan.routes]
        order = np.argsort(arcs)
        sent, _, received, _ = place_totals(self.instance, plan.routes, plan.units)
        units = np.concatenate(([0, sent.sum()], sent, received, plan.units[order].astype(np.int64)))
        return np.append(np.arange(self.first_route), arcs[order]), -(
            -units // (factor or self.common_factor)
        )

    def spread(self, plan: Plan, arcs: Ints) -> Ints:
        """A plan's flow on these arcs, which rise and hold all that it uses."""
        used, carried = self.flow_of(plan)
        flow = np.zeros(len(arcs), np.int64)
        flow[arcs.searchsorted(used)] = carried
        return flow

    @cached_property
    def _arc_of_route(self) -> Ints:
        arc = np.zeros(len(self.instance.routes), np.int64)
        arc[self.routes] = np.arange(self.first_route, len(self.tail))
        return arc


def build_network(instance: Instance, deadline: float | None) -> Network:
    """The total flow is still open: see `Network.with_total`."""
    table, places = instance.routes, (instance.origin_arcs, instance.destination_arcs)
    supply, demand = (arcs.most for arcs in places)
    routes = _routes_by_time(instance, deadline)
    origin, destination = table.origin[routes], table.destination[routes]
    room = np.minimum(np.minimum(supply[origin], demand[destination]), instance.route_arcs.most[routes])
    ceiling = min(sum(supply.tolist()), sum(demand.tolist()), ENDLESS)
    most = np.concatenate(([ENDLESS, ceiling], supply, demand, room))
    first_route = len(most) - len(routes)
    least = np.zeros(len(most), np.int64)
    least[TOTAL + 1 : first_route] = np.concatenate([arcs.least for arcs in places])
    if len(instance.route_arcs.committed):
        least[first_route:] = instance.route_arcs.least[routes]
    corners = [corner_amounts(arcs, np.arange(len(arcs)), arcs.most) for arcs in places]
    stated = np.array([min(instance.total_flow or 0, ENDLESS)])
    factor = _common_factor(
        most[TOTAL + 1 :], stated, *corners, corner_amounts(instance.route_arcs, routes, room), least
    )
    if factor > 1:
        least, most[TOTAL:] = least // factor, most[TOTAL:] // factor
    origins, destinations = np.arange(len(supply)), np.arange(len(supply), first_route - 2)
    source, sink, root = first_route - 2, first_route - 1, first_route
    tails = ([root, sink], np.full(len(supply), source), destinations, origin)
    heads = ([root, source], origins, np.full(len(demand), sink), destination + len(supply))
    time = table.time[routes]
    last_of_level = np.flatnonzero(np.append(time[1:] != time[:-1], len(time) > 0))
    return Network(
        instance=instance,
        common_factor=factor,
        tail=np.concatenate(tails, dtype=np.uint32, casting="unsafe"),
        head=np.concatenate(heads, dtype=np.uint32, casting="unsafe"),
        least=least,
        most=most,
        routes=routes.astype(np.uint32),
        times=time[last_of_level],
        level_end=last_of_level + first_route + 1,
    )


def _common_factor(*amounts: Ints) -> int:
    factor = 0
    for values in amounts:
        for part in (values[:64], values):  # a sample usually settles it
            factor = 1 if factor == 1 else math.gcd(factor, int(np.gcd.reduce(part)))
    return factor or 1


def _routes_by_time(instance: Instance, deadline: float | None) -> Ints:
    """The routes that can carry something within the deadline, fastest first."""
    table = instance.routes
    small = table.time.astype(np.uint16) if table.time.max(initial=0) < 2**16 else None
    # NumPy sorts 16-bit keys by radix, several times sooner.
    keys = small if small is not None and np.array_equal(small, table.time) else table.time
    routes = np.argsort(keys, kind="stable")
    if deadline is not None:
        time = table.time[routes]
        end = int(time.searchsorted(deadline * (1 + 2e-14), "right"))
        while end and tidy(time[end - 1]) > tidy(deadline):
            end = int(time.searchsorted(time[end - 1]))
        routes = routes[:end]
    supply, demand, room = instance.origin_arcs.most, instance.destination_arcs.most, instance.route_arcs.most
    if supply.all() and demand.all() and room.all():
        return routes
    usable = (supply[table.origin] > 0) & (demand[table.destination] > 0) & (room > 0)
    return routes[usable[routes]]
