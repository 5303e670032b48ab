"""One network serves every variant: source -> origins -> depots -> destinations -> sink, and back."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...kernels.compiling import Indices
from ...kernels.tariffs import Tariffs
from ...kernels.tree import Graph
from ...model.instance import Instance
from ...model.numbers import Floats, Ints, Numbers
from ...model.plan import Plan, cost_plan, place_totals
from ...model.precision import Precision
from ...model.sums import OUTSIDE, Sums
from ...model.tariff import Arcs
from ...model.terms import ArcTable
from .float_tariffs import Counted, Lines, all_or_none, float_tariffs, lines_at, load_classes

TOTAL = 1  # the arc from the sink to the source, which carries the total flow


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
        return self.first_route + self.depot_count

    @property
    def destinations(self) -> slice:
        """Their nodes."""
        return slice(self.sender_count, self.source - self.depot_count)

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
    def depot_arcs(self) -> slice:
        return slice(self.origin_arcs.stop, self.sender_arcs.stop)

    @property
    def sender_arcs(self) -> slice:
        return slice(TOTAL + 1, TOTAL + 1 + self.sender_count)

    @property
    def destination_arcs(self) -> slice:
        return slice(self.sender_arcs.stop, self.first_route)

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
        return self.instance.route_arcs.has_charges or bool(len(self.whole_routes))

    @cached_property
    def has_place_charges(self) -> bool:
        return self.instance.origin_arcs.has_charges or self.instance.depot_arcs.has_charges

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
    def _tables(self) -> dict[ArcTable, tuple[Arcs, slice, Ints | Indices]]:
        """Each table's arcs, where they stand in the network, and their rows."""
        instance = self.instance
        return {
            "origins": (instance.origin_arcs, self.origin_arcs, np.arange(len(instance.origins))),
            "depots": (instance.depot_arcs, self.depot_arcs, np.arange(len(instance.depots))),
            "destinations": (
                instance.destination_arcs,
                self.destination_arcs,
                np.arange(len(instance.destinations)),
            ),
            "routes": (instance.route_arcs, slice(self.first_route, len(self.tail)), self.routes),
        }

    def summed_arcs(self, sums: Sums) -> Iterator[tuple[Arcs, Ints, Ints, Ints]]:
        """For each table of a limit: its quantity, the arcs that count, their rows, and their sums."""
        for table, quantity in sums.quantity.items():
            _, positions, rows = self._tables[table]
            position = sums.sum_of(table, rows.astype(np.int64))
            (inside,) = (position != OUTSIDE).nonzero()
            yield quantity, positions.start + inside, rows[inside].astype(np.int64), position[inside]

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
            np.take(arcs.unit_cost, rows, out=costs[positions], mode="clip")
        return costs

    def lines(self, arcs: Ints, amounts: Ints) -> Lines:
        return lines_at(self.tariffs, arcs, amounts)

    def exact_costs(self, arcs: Ints, amounts: Ints) -> Numbers:
        """In Python's whole numbers of 1 / `Units.cost_denominator`."""
        costs = np.zeros(len(arcs), object)
        for table, positions, rows in self._tables.values():
            in_table = (positions.start <= arcs) & (arcs < positions.stop)
            rows = rows[arcs[in_table] - positions.start].astype(np.int64)
            variable, fixed = table.costs(rows, amounts[in_table] * self.common_factor, exactly=True)
            costs[in_table] = variable.astype(object) + fixed.astype(object)
        return costs

    def plan(self, arcs: Ints, flow: Ints) -> Plan:
        """Check and cost the plan with this flow on these arcs. Raises ViolationError."""
        used = np.flatnonzero((flow != 0) & (arcs >= self.first_route))
        rows = self.routes[arcs[used] - self.first_route]
        return cost_plan(self.instance, rows, flow[used] * self.common_factor, self.total_units)

    def flow_of(self, plan: Plan, factor: int | None = None) -> tuple[Ints, Ints]:
        """The plan's arcs, in rising order and with all before the first route, and their flow.

        `factor` is the common factor in the plan's own units. What it does not divide is rounded up.
        """
        arcs = self._arc_of_route[plan.routes]
        order = np.argsort(arcs)
        totals = place_totals(self.instance, plan.routes, plan.units)
        units = np.concatenate(([0, totals.sent.sum()], *totals[:3], plan.units[order].astype(np.int64)))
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
