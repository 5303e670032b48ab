"""One network serves every variant: source -> origins -> destinations -> sink."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..kernels.tree import ENDLESS, Arcs
from ..model.numbers import Floats, Ints, tidy
from ..model.plan import Plan, cost_plan
from ..model.problem import Problem


@dataclass(frozen=True, eq=False)
class Network:
    """Arcs in this order: the anchor, one per origin, one per destination, and the routes, fastest first.

    A *level* is a position in `times`; the arcs open at a level are the first `level_end[level]`.
    Flow is counted in *grains*, the common factor of all amounts: some best plan ships whole grains.
    """

    problem: Problem
    grain: int
    origin_count: int
    destination_count: int
    tail: Any
    head: Any
    capacity: Ints
    unit_cost: Floats  # per grain
    charge: Floats
    load: Ints  # ENDLESS where the charge is paid once at most
    steps: dict[int, tuple[Ints, Floats]]  # by arc: rising thresholds below its capacity, and their charges
    route: Any  # each arc's row of the route table
    times: Floats
    level_end: Ints

    @property
    def node_count(self) -> int:
        return self.origin_count + self.destination_count + 2

    @property
    def source(self) -> int:
        return self.node_count - 2

    @property
    def sink(self) -> int:
        return self.node_count - 1

    @property
    def first_route(self) -> int:
        return 1 + self.origin_count + self.destination_count

    @property
    def supply(self) -> Ints:
        return self.capacity[1 : 1 + self.origin_count]

    @property
    def demand(self) -> Ints:
        return self.capacity[1 + self.origin_count : self.first_route]

    @property
    def top_level(self) -> int:
        return len(self.times) - 1

    @cached_property
    def has_route_charges(self) -> bool:
        return bool(self.charge.any())

    @property
    def has_charges(self) -> bool:
        return self.has_route_charges or bool(self.steps)

    def level_within(self, time: float) -> int:
        """The highest level whose routes all take at most this time; -1 if there is none."""
        return int(self.times.searchsorted(time, "right")) - 1

    def arcs(self, chosen: Any, flow: Ints) -> Arcs:
        return Arcs(self.tail[chosen], self.head[chosen], self.capacity[chosen], flow)

    def plan(self, arcs: Ints, flow: Ints, total: int) -> Plan:
        """Check and cost the plan with this flow on these arcs."""
        used = np.flatnonzero((flow != 0) & (arcs >= self.first_route))
        return cost_plan(self.problem, self.route[arcs[used]], flow[used] * self.grain, total * self.grain)

    def flow_of(self, plan: Plan, grain: int | None = None) -> tuple[Ints, Ints]:
        """The plan's arcs, in rising order and with all before the first route, and their flow.

        `grain` is the grain in the plan's own units. Parts of a grain are rounded up.
        """
        arcs = self._arc_of_route[plan.routes]
        order = np.argsort(arcs)
        places = np.concatenate((self.tail[arcs], self.head[arcs]))
        handled = np.bincount(places, np.tile(plan.units, 2), self.node_count - 2).astype(np.int64)
        units = np.concatenate(([0], handled, plan.units[order].astype(np.int64)))
        return np.append(np.arange(self.first_route), arcs[order]), -(-units // (grain or self.grain))

    def spread(self, plan: Plan, arcs: Ints) -> Ints:
        """A plan's flow on these arcs, which rise and hold all that it uses."""
        used, carried = self.flow_of(plan)
        flow = np.zeros(len(arcs), np.int64)
        flow[arcs.searchsorted(used)] = carried
        return flow

    def paid_capacity(self, arcs: Ints, flow: Ints) -> Ints:
        """What each arc may carry without paying more charges than at this flow."""
        load = self.load[arcs]
        most = np.where(self.charge[arcs] > 0, -(-flow // load) * load, ENDLESS)
        for arc, (above, _) in self.steps.items():
            most[arc] = above[above >= flow[arc]].min(initial=ENDLESS)
        return np.minimum(most, self.capacity[arcs])

    @cached_property
    def _arc_of_route(self) -> Ints:
        arc = np.zeros(len(self.problem._table), np.int64)
        arc[self.route[self.first_route :]] = np.arange(self.first_route, len(self.route))
        return arc

    def round_up(self, bound: float) -> float:
        """Lift a proved bound to the next cost that a plan can have."""
        units = self.problem._units
        if not math.isfinite(bound) or not units.has_step_at(bound):
            return bound
        steps = bound / units.cost_step
        rounded = math.ceil(steps - min(0.25, 1e-14 * abs(steps))) * units.cost_step
        return tidy(rounded) + 0.0

    def cutoff(self, goal: float, error: float) -> float:
        """A bound at or above this, wrong by at most `error`, shows that no plan is cheaper than `goal`."""
        units = self.problem._units
        if units.has_step_at(goal):
            return self.round_up(goal) - 0.999 * units.cost_step + error
        return goal - 0.5 * units.slack(goal) + error


def build_network(problem: Problem, deadline: float | None) -> Network:
    table, units = problem._table, problem._units
    origin_count, destination_count = len(problem.origins), len(problem.destinations)
    routes = _routes_by_time(problem, deadline)
    origin, destination = table.origin[routes], table.destination[routes]
    capacity = np.minimum(units.supply[origin], units.demand[destination])
    if _stated(table.route_capacity):
        capacity = np.minimum(capacity, units.capacity[routes])
    first_route = 1 + origin_count + destination_count
    capacity = np.concatenate(([ENDLESS], units.supply, units.demand, capacity))

    def per_arc(values: Any, others: float) -> Any:
        column = np.full(first_route + len(routes), others, values.dtype)
        np.take(values, routes, out=column[first_route:], mode="clip")
        return column

    charge: Any = np.broadcast_to(0.0, len(capacity))
    load: Any = np.broadcast_to(np.int64(ENDLESS), len(capacity))
    if table.route_charge.any():
        charge, load = per_arc(table.route_charge, 0.0), per_arc(units.load, ENDLESS)
        load[(load >= capacity) | (charge == 0)] = ENDLESS
    steps = _steps_by_arc(problem)
    amounts = [capacity[1:first_route], np.array([min(units.total_flow or 0, ENDLESS)]), load[load < ENDLESS]]
    grain = 0
    for values in (*amounts, *(above for above, _ in steps.values()), capacity[first_route:]):
        grain = 1 if grain == 1 else math.gcd(grain, int(np.gcd.reduce(values)))
    if (grain := grain or 1) > 1:
        capacity[1:] //= grain
        load = np.where(load < ENDLESS, load // grain, ENDLESS)
        steps = {arc: (above // grain, charges) for arc, (above, charges) in steps.items()}
    origins, destinations = np.arange(origin_count), np.arange(origin_count, first_route - 1)
    source, sink, root = first_route - 1, first_route, first_route + 1
    tails = ([root], np.full(origin_count, source), destinations, origin)
    heads = ([root], origins, np.full(destination_count, sink), destination + origin_count)
    time = table.time[routes]
    last_of_level = np.flatnonzero(np.append(time[1:] != time[:-1], len(time) > 0))
    unit_cost = per_arc(table.unit_cost, 0.0)
    unit_cost *= grain / units.scale
    return Network(
        problem=problem,
        grain=grain,
        origin_count=origin_count,
        destination_count=destination_count,
        tail=np.concatenate(tails, dtype=np.uint32, casting="unsafe"),
        head=np.concatenate(heads, dtype=np.uint32, casting="unsafe"),
        capacity=capacity,
        unit_cost=unit_cost,
        charge=charge,
        load=load,
        steps=steps,
        route=np.concatenate((np.zeros(first_route), routes), dtype=np.uint32, casting="unsafe"),
        times=time[last_of_level],
        level_end=last_of_level + first_route + 1,
    )


def _stated(column: Floats) -> bool:
    return not np.isnan(column).all()


def _routes_by_time(problem: Problem, deadline: float | None) -> Ints:
    """The routes that can carry something within the deadline, fastest first."""
    table, units = problem._table, problem._units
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
    if units.supply.all() and units.demand.all() and units.capacity.all():
        return routes
    usable = (units.supply[table.origin] > 0) & (units.demand[table.destination] > 0) & (units.capacity > 0)
    return routes[usable[routes]]


def _steps_by_arc(problem: Problem) -> dict[int, tuple[Ints, Floats]]:
    units = problem._units
    payable = (units.step_above < units.supply[units.step_origin]) & (units.step_charge > 0)
    origin, above, charge = units.step_origin[payable], units.step_above[payable], units.step_charge[payable]
    origins, starts, counts = np.unique(origin, return_index=True, return_counts=True)
    steps: dict[int, tuple[Ints, Any]] = {}
    for owner, start, end in zip(origins.tolist(), starts, starts + counts, strict=True):
        thresholds, which = np.unique(above[start:end], return_inverse=True)
        steps[1 + owner] = (thresholds, np.bincount(which, charge[start:end]))
    return steps
