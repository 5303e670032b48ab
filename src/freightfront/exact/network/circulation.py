"""One network serves every variant: source -> origins -> depots -> destinations -> sink, and back."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.compiling import Indices
from ...kernels.tariffs import Tariffs
from ...kernels.tree import Graph
from ...model.instance import Instance
from ...model.numbers import Floats, Ints, Numbers
from ...model.plan import Plan, carried_by, cost_plan, place_totals
from ...model.precision import Precision
from ...model.sums import OUTSIDE, Sums
from ...model.tariff import Arcs
from ...model.terms import SITES, ArcTable, OfProducts, Table, table_of
from .float_tariffs import Counted, Lines, Placed, all_or_none, float_tariffs, lines_at, load_classes

TOTAL = 1  # the arc from the sink to the source, which carries the total flow
ALL_PRODUCTS = -1  # in place of a product, for an arc that carries a total


class ProductArcs(NamedTuple):
    """Several products form a second circulation beside that of the totals, with a node for each place and
    product. The two meet in one rule: a route's total is the sum of its products.

    The products' arcs at places come after the destinations' arcs, and their nodes after the sink. The first
    of those arcs leads from the products' own sink to their source. Each route is followed by its products.
    """

    product: Ints  # for each arc of the network, or ALL_PRODUCTS
    total: Ints  # for each arc of the network: the one that carries its total, which may be itself
    node_count: int


@dataclass(frozen=True, eq=False)
class Network:
    """Arcs in this order: the anchor, the total, one for each origin, depot and destination, and the routes,
    fastest first. A plan is a circulation that keeps each arc between its `lower` and its `upper`.

    The places' nodes are in the order of their arcs. A depot has a second node, at which its routes arrive;
    those come next, and then the source and the sink.

    A *threshold* is a position in `times`; the arcs open at a threshold are the first
    `threshold_end[threshold]`, and the first `on_time_end[threshold]` are no slower than it. The two differ
    only under a service level, which leaves every route open.
    Flow is counted in multiples of `common_factor` units. It divides every limit and every breakpoint of a
    tariff, so some best plan ships such multiples.
    """

    instance: Instance
    common_factor: int
    tail: Indices
    head: Indices
    lower: Ints
    upper: Ints
    routes: Indices  # for each route's arc in turn, its row of the route table
    times: Floats
    threshold_end: Ints
    on_time_end: Ints
    deadline: float  # the longest time that a plan may take
    whole_routes: Ints  # the arcs that carry a single source's whole demand, or nothing
    products: ProductArcs | None

    @property
    def origin_count(self) -> int:
        return len(self.instance.origins)

    @property
    def depot_count(self) -> int:
        return len(self.instance.depots)

    @property
    def sender_count(self) -> int:
        return self.origin_count + self.depot_count

    @property
    def node_count(self) -> int:
        return self.sink + 1 + (self.products.node_count if self.products else 0)

    @property
    def destinations(self) -> slice:
        """Their nodes."""
        return slice(self.sender_count, self.source - self.depot_count)

    @property
    def source(self) -> int:
        return self.sender_count + len(self.instance.destinations) + self.depot_count

    @property
    def sink(self) -> int:
        return self.source + 1

    @cached_property
    def first_route(self) -> int:
        return len(self.tail) - len(self.routes)

    @property
    def origin_arcs(self) -> slice:
        return slice(TOTAL + 1, TOTAL + 1 + self.origin_count)

    @property
    def depot_arcs(self) -> slice:
        return slice(self.origin_arcs.stop, self.sender_arcs.stop)

    @property
    def sender_arcs(self) -> slice:
        return slice(TOTAL + 1, TOTAL + 1 + self.sender_count)

    @property
    def destination_arcs(self) -> slice:
        return slice(self.sender_arcs.stop, self.sender_arcs.stop + len(self.instance.destinations))

    def total_arcs(self, arcs: Ints) -> Ints:
        """For each of these arcs, the one that carries its total."""
        return self.products.total[arcs] if self.products else arcs

    def are_totals(self, arcs: Ints) -> NDArray[np.bool_]:
        return self.total_arcs(arcs) == arcs

    def are_deliveries(self, arcs: Ints) -> NDArray[np.bool_]:
        """For each of these arcs, whether it carries the total of a route into a destination."""
        return (arcs >= self.first_route) & (self.head[arcs] < self.destinations.stop)

    @cached_property
    def total_tail(self) -> Indices:
        """For each arc, where its total starts."""
        return self.tail[self.products.total] if self.products else self.tail

    @cached_property
    def total_head(self) -> Indices:
        return self.head[self.products.total] if self.products else self.head

    def with_products(self, routes: Ints) -> Ints:
        """These arcs of routes, and those of their products."""
        if self.products is None:
            return routes
        is_chosen = np.zeros(len(self.tail), bool)
        is_chosen[routes] = True
        return np.flatnonzero(is_chosen[self.products.total])

    def route_arcs(self, first: int = 0) -> Ints:
        """Those from `first` on that carry the routes' totals."""
        arcs = np.arange(max(first, self.first_route), len(self.tail))
        return arcs[self.are_totals(arcs)] if self.products else arcs

    def place_arcs(self, nodes: Ints | Indices) -> Ints:
        """The arc of the place that each of these nodes belongs to."""
        node = nodes.astype(np.int64)
        return (
            TOTAL + 1 + np.where(node < self.destinations.stop, node, node - self.source + self.sender_count)
        )

    @property
    def top_threshold(self) -> int:
        return len(self.times) - 1

    @property
    def total_units(self) -> int | None:
        """The total flow, in the instance's units; None if it is free."""
        return None if self.instance.has_free_flow else int(self.upper[TOTAL]) * self.common_factor

    @property
    def precision(self) -> Precision:
        return self.instance.precision

    @property
    def is_linear(self) -> bool:
        """Whether every cost is a unit cost."""
        return all(arcs.is_linear for arcs in self.instance.arcs.values())

    @cached_property
    def has_route_charges(self) -> bool:
        of_routes = (arcs for table, arcs in self.instance.arcs.items() if table_of(table) == "routes")
        return any(arcs.has_charges for arcs in of_routes) or bool(len(self.whole_routes))

    @cached_property
    def has_place_charges(self) -> bool:
        return any(arcs.has_charges for table, arcs in self.instance.arcs.items() if table_of(table) in SITES)

    @cached_property
    def split_tariffs(self) -> Tariffs:
        """As they would be if every destination could have several sources."""
        return float_tariffs(list(self._tables.values()), self.upper, self.common_factor, self._counted)

    @cached_property
    def tariffs(self) -> Tariffs:
        return all_or_none(self.split_tariffs, self.whole_routes, self.upper[self.whole_routes])

    @cached_property
    def has_gaps(self) -> NDArray[np.bool_]:
        """For each arc, whether its tariff forbids some amounts."""
        before = np.append(0, np.cumsum(np.isinf(self.tariffs.pieces["intercept"])))
        return before[self.tariffs.arcs["end_piece"]] > before[self.tariffs.arcs["first_piece"]]

    @cached_property
    def load_classes(self) -> Ints:
        return load_classes(self.tariffs.arcs)

    @cached_property
    def largest_rebate(self) -> float:
        """How far below 0 a piece's intercept goes. It cancels against charges, which adds to their error."""
        return -float(self.tariffs.pieces["intercept"].min(initial=0))

    @cached_property
    def _tables(self) -> dict[ArcTable, Placed]:
        instance = self.instance
        places: dict[Table, slice] = {
            "origins": self.origin_arcs,
            "depots": self.depot_arcs,
            "destinations": self.destination_arcs,
        }
        tables: dict[ArcTable, Placed] = {
            table: Placed(instance.arcs[table], span, np.arange(span.stop - span.start))
            for table, span in places.items()
        }
        if self.products is None:
            routes = Placed(instance.route_arcs, slice(self.first_route, len(self.tail)), self.routes)
            return tables | {"routes": routes}
        arcs = self.route_arcs()
        tables["routes"] = Placed(instance.route_arcs, arcs, self.routes[arcs - self.first_route])
        product, total, _ = self.products
        for table, span in (*places.items(), ("routes", slice(self.first_route, len(self.tail)))):
            (arcs,) = ((product != ALL_PRODUCTS) & (span.start <= total) & (total < span.stop)).nonzero()
            rows = total[arcs] - span.start
            rows = self.routes[rows].astype(np.int64) if table == "routes" else rows
            key = OfProducts(table)
            tables[key] = Placed(instance.arcs[key], arcs, rows * len(instance.products) + product[arcs])
        return tables

    def summed_arcs(self, sums: Sums) -> Iterator[tuple[Arcs, Ints, Ints, Ints]]:
        """For each table of a limit: its quantity, the arcs that count, their rows, and their sums."""
        for table, quantity in sums.quantity.items():
            placed = self._tables[table]
            rows = placed.rows.astype(np.int64)
            position = sums.sum_of(table, rows)
            (inside,) = (position != OUTSIDE).nonzero()
            yield quantity, placed.arcs_of(inside), rows[inside], position[inside]

    @cached_property
    def assigned_destinations(self) -> NDArray[np.bool_]:
        """For each destination, whether it has a single source or a limit counts the routes that it uses."""
        is_assigned = self.instance.has_single_source.copy()
        (counted,) = self._counted.has_use[self.first_route :].nonzero()
        is_assigned[self.head[self.first_route + counted] - self.sender_count] = True
        return is_assigned[: len(self.instance.destinations)]

    @cached_property
    def _counted(self) -> Counted:
        counted = Counted(*np.zeros((2, len(self.tail)), bool))
        for sums in self.instance.sums:
            for quantity, arcs, rows, _ in self.summed_arcs(sums):
                is_counted = counted.has_use if sums.limit.of == "used" else counted.has_loads
                is_counted[arcs[quantity.charge[rows] > 0]] = True
        return counted

    def threshold_within(self, time: float) -> int:
        """The highest threshold whose routes all take at most this time; -1 if there is none."""
        return int(self.times.searchsorted(time, "right")) - 1

    def threshold_of(self, arcs: Ints, flow: Ints) -> int:
        """The lowest threshold that this flow meets. `arcs` rise, and hold the total's."""
        flow = flow * self.are_totals(arcs) if self.products else flow
        used = flow > 0
        if share := self.instance.settings.late_share:
            used = flow[::-1].cumsum(dtype=np.float64)[::-1] > float(share) * flow[TOTAL] * (1 + 1e-14)
        return int(self.on_time_end.searchsorted(arcs[used].max(initial=0), "right"))

    def arcs_at(self, threshold: int) -> Ints:
        return np.arange(self.threshold_end[threshold])

    def graph(self, arcs: Ints | slice, flow: Ints) -> Graph:
        lower = self.lower[arcs]
        return Graph(self.tail[arcs], self.head[arcs], self.upper[arcs] - lower, flow - lower)

    def imbalance(self, arcs: Ints, flow: Ints) -> Ints:
        """What each node receives, less what it sends."""
        excess = np.zeros(self.node_count, np.int64)
        used = np.flatnonzero(flow)
        np.add.at(excess, self.head[arcs[used]], flow[used])
        np.subtract.at(excess, self.tail[arcs[used]], flow[used])
        return excess

    def typed_unit_costs(self) -> Floats:
        """Per arc, for a linear network, which needs no `tariffs`."""
        costs = np.zeros(len(self.tail))
        for arcs, positions, rows in self._tables.values():
            costs[positions] = arcs.unit_cost[rows]
        return costs

    def lines(self, arcs: Ints, amounts: Ints) -> Lines:
        return lines_at(self.tariffs, arcs, amounts)

    def exact_costs(self, arcs: Ints, amounts: Ints) -> Numbers:
        """In Python's whole numbers of 1 / `Units.cost_denominator`."""
        costs = np.zeros(len(arcs), object)
        for placed in self._tables.values():
            in_table, rows = placed.find(arcs)
            variable, fixed = placed.table.costs(rows, amounts[in_table] * self.common_factor, exactly=True)
            costs[in_table] = variable.astype(object) + fixed.astype(object)
        return costs

    def plan(self, arcs: Ints, flow: Ints) -> Plan:
        """Check and cost the plan with this flow on these arcs. Raises ViolationError."""
        used = np.flatnonzero((flow != 0) & (arcs >= self.first_route))
        if self.products is None:
            rows = self.routes[arcs[used] - self.first_route]
            return cost_plan(self.instance, rows, flow[used] * self.common_factor, self.total_units)
        used = used[~self.are_totals(arcs[used])]
        rows, position = np.unique(self.routes[arcs[used] - self.first_route], return_inverse=True)
        units = np.zeros((len(rows), len(self.instance.products)), np.int64)
        units[position, self.products.product[arcs[used]]] = flow[used] * self.common_factor
        return cost_plan(self.instance, rows, units, self.total_units)

    def flow_of(self, plan: Plan, factor: int | None = None) -> tuple[Ints, Ints]:
        """The plan's arcs, in rising order and with all before the first route, and their flow.

        `factor` is the common factor in the plan's own units. What it does not divide is rounded up.
        """
        arcs = self._arc_of_route[plan.routes]
        order = np.argsort(arcs)
        totals = place_totals(self.instance, plan.routes, plan.units)
        units = np.concatenate(([0, totals.sent.sum()], *totals[:3], plan.units[order].astype(np.int64)))
        arcs = np.append(np.arange(self.destination_arcs.stop), arcs[order])
        if self.products:
            arcs, units = self._product_flow(plan, arcs, units)
        return arcs, -(-units // (factor or self.common_factor))

    def _product_flow(self, plan: Plan, arcs: Ints, units: Ints) -> tuple[Ints, Ints]:
        """Each route that is used comes with the arcs of all its products."""
        flow = np.zeros(len(self.tail), np.int64)
        flow[arcs] = units
        flow[self.destination_arcs.stop] = flow[TOTAL]
        for table, (_, entries, carried) in carried_by(self.instance, plan).items():
            if isinstance(table, OfProducts):
                placed = self._tables[table]
                of_entries = np.zeros(len(placed.table), np.int64)
                of_entries[entries] = carried
                flow[placed.positions] = of_entries[placed.rows]
        every = np.arange(len(flow))
        (arcs,) = ((flow[self.total_arcs(every)] > 0) | (every < self.first_route)).nonzero()
        return arcs, flow[arcs]

    def spread(self, plan: Plan, arcs: Ints) -> Ints:
        """A plan's flow on these arcs, which rise and hold all that it uses."""
        used, carried = self.flow_of(plan)
        flow = np.zeros(len(arcs), np.int64)
        flow[arcs.searchsorted(used)] = carried
        return flow

    @cached_property
    def _arc_of_route(self) -> Ints:
        arc = np.zeros(len(self.instance.routes), np.int64)
        arcs = self.route_arcs()
        arc[self.routes[arcs - self.first_route]] = arcs
        return arc
