"""The cheapest flow for each choice of the sites' steps, found from that of the last choice.

It suits a network in which only the sites have charges. A site is at *step* 0 if it pays the least that it
can. Its arc has a segment for each step, and those past its step cost more than any path. So a change of
steps only changes costs, and the simplex goes on from where it was.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels import simplex
from ...kernels.tree import Graph, Tree, star
from ...model.numbers import Floats, Ints
from ...model.plan import Plan
from ..clock import Stopped
from ..context import Context
from ..network.circulation import TOTAL, Network
from ..network.envelopes import Box
from ..network.linear_costs import WholeCosts
from ..network.product_totals import Parts
from ..parameters import Overheads, Swapping


class Steps(NamedTuple):
    """A row for each sender, with its last step repeated to the end."""

    capacity: Ints
    charge: Floats


def list_steps(network: Network) -> Steps:
    """Any steps past `Swapping.most_steps` count as part of the last."""
    arcs = np.arange(network.first_route)[network.sender_arcs]
    upper = network.upper[arcs]
    amounts = network.lower[arcs]
    columns = []
    for left in reversed(range(Swapping.most_steps)):
        lines = network.lines(arcs, amounts if left else upper)
        columns.append((np.minimum(lines.last, upper), lines.intercept))
        amounts = np.minimum(lines.last, upper - 1) + 1
    return Steps(*map(np.column_stack, zip(*columns, strict=True)))


def products_move_freely(network: Network) -> bool:
    """Whether the products' own limits keep those of the totals, and each site with a charge pays just one
    for being used. The products' circulation is then a plan by itself."""
    parts = Parts.among(network, np.arange(len(network.tail)))
    is_loose = (parts.added_up(network.upper) <= network.upper) & (
        parts.added_up(network.lower) >= network.lower
    )
    capacity, _ = list_steps(network)
    has_own_arcs = np.isin(np.arange(network.first_route)[network.sender_arcs], parts.total)
    is_plain = (capacity[:, 0] == capacity[:, -1]) | (
        (capacity[:, 0] == 0) & (capacity[:, 1] == capacity[:, -1])
    )
    own = network.lines(parts.own, network.upper[parts.own])
    return bool(
        is_loose[network.sender_arcs].all()
        and is_loose[network.first_route :].all()
        and (has_own_arcs & is_plain).all()
        and (own.first <= network.lower[parts.own]).all()
    )


class SiteFlow(NamedTuple):
    """The graph holds the `listed` segments: those of the places, and the routes of the sites with routes."""

    steps: Ints  # for each sender, the highest that it may use
    has_routes: NDArray[np.bool_]
    listed: Ints
    graph: Graph
    tree: Tree
    duals: simplex.Duals
    cost: float = np.inf  # less a constant
    used_steps: Ints = np.zeros(0, np.int64)


class SiteFlows:
    """One threshold's arcs as segments. The first is the anchor; the sites' come next, and the routes last,
    in order of sender. With several products, only their arcs take part."""

    def __init__(self, context: Context, threshold: int) -> None:
        self._context = context
        network = context.network
        self.steps = list_steps(network)
        self._box = box = Box.at(network, threshold)
        totals = network.total_arcs(box.arcs)
        slope = network.lines(box.arcs, box.upper).slope
        moves = (totals != box.arcs) if network.products else box.arcs > 0
        slope = slope + slope[totals] if network.products else slope
        is_site = moves & (totals > TOTAL) & (totals < network.sender_arcs.stop)
        is_route = moves & (box.arcs >= network.first_route)
        self.sites = np.flatnonzero(is_site)
        routes = np.flatnonzero(is_route)
        routes = routes[np.argsort(network.total_tail[routes], kind="stable")]
        others = np.flatnonzero(moves & ~is_site & ~is_route)
        count = self.steps.capacity.shape[1]
        self.arc = np.concatenate(([0], self.sites.repeat(count), others, routes))
        self.site_segments = slice(1, 1 + count * len(self.sites))
        self.routes = slice(len(self.arc) - len(routes), len(self.arc))
        self.sender_of_site = totals[self.sites] - TOTAL - 1
        self.sender_of_route = network.total_tail[routes].astype(np.int64)
        self._first_route = self.routes.start + self.sender_of_route.searchsorted(
            np.arange(network.sender_count + 1)
        )
        self.tail, self.head = network.tail[self.arc], network.head[self.arc]
        # For each site's arc and step
        self.room = np.minimum(self.steps.capacity[self.sender_of_site], box.upper[self.sites, None])
        self.width = (box.upper - box.lower)[self.arc]
        self.width[self.site_segments] = np.diff(self.room, prepend=box.lower[self.sites, None]).ravel()
        self._capacity = self.width + self._is_implied(np.flatnonzero(moves & ~is_route))
        self.slope = slope[self.arc]
        costs = WholeCosts.under(self.slope, network.node_count * 4 * network.node_count, np.inf)
        self._whole, self.worth = costs
        self._barrier = simplex.largest_cost(network.node_count) // 2

    def _is_implied(self, places: Ints) -> NDArray[np.bool_]:
        """The routes whose limit follows from their ends'. With a little more room, they are never full, so
        the potentials are the places' true prices."""
        network = self._context.network
        most = np.full(network.node_count + 1, np.iinfo(np.int64).max)
        for ends in (network.tail, network.head):
            np.minimum.at(most, ends[places], self._box.upper[places])
        is_implied = self._box.upper[self.arc] >= np.minimum(most[self.tail], most[self.head])
        is_implied[: self.routes.start] = False
        return is_implied

    def of_plan(self, plan: Plan) -> tuple[SiteFlow, int]:
        """The cheapest flow with the plan's steps, and the work done."""
        flow = self._flow_of(plan)
        beyond = (flow - self._box.lower)[self.arc]
        filled = np.minimum(self.room, flow[self.sites, None])
        beyond[self.site_segments] = np.diff(filled, prepend=self._box.lower[self.sites, None]).ravel()
        return self._started(self._steps_for(flow[self.sites]), beyond)

    def steps_of(self, plan: Plan) -> Ints:
        """It may be too slow for this threshold."""
        return self._steps_for(self._flow_of(plan)[self.sites])

    def _flow_of(self, plan: Plan) -> Ints:
        network = self._context.network
        arcs, amounts = network.flow_of(plan)
        flow = np.zeros(len(network.tail), np.int64)
        flow[arcs] = amounts
        return flow[self._box.arcs]

    def tidied(self, flow: SiteFlow) -> tuple[SiteFlow, int]:
        """With no step that it does not use, and without the routes of many unused sites."""
        if np.count_nonzero(flow.has_routes & ~self.are_open(flow.used_steps)) > Swapping.idle_sites:
            return self._started(flow.used_steps, self.amounts(flow))
        return (flow, 0) if (flow.steps == flow.used_steps).all() else self.changed(flow, flow.used_steps)

    def are_open(self, steps: Ints) -> NDArray[np.bool_]:
        return self.steps.capacity[np.arange(len(steps)), steps] > 0

    def amounts(self, flow: SiteFlow) -> Ints:
        """On each segment."""
        amounts = np.zeros(len(self.arc), np.int64)
        amounts[flow.listed] = flow.graph.flow
        return amounts

    def offer(self, flow: SiteFlow) -> Plan | None:
        amounts = self._box.lower.copy()
        np.add.at(amounts, self.arc[flow.listed], flow.graph.flow)
        return self._context.offer(self._box.arcs, amounts)

    def changed(self, flow: SiteFlow, steps: Ints) -> tuple[SiteFlow, int]:
        """The cheapest flow with other steps, and the work done. It uses more only where it must."""
        is_new = self.are_open(steps) & ~flow.has_routes
        added = self._routes_of(is_new)
        listed = np.append(flow.listed, added)
        graph = self._graph(listed, np.append(flow.graph.flow, np.zeros(len(added), np.int64)))
        tree = Tree._make(each.copy() for each in flow.tree)
        duals = simplex.Duals._make(each.copy() for each in flow.duals)
        return self._optimised(SiteFlow(steps, flow.has_routes | is_new, listed, graph, tree, duals))

    def _graph(self, listed: Ints, flow: Ints) -> Graph:
        return Graph(self.tail[listed], self.head[listed], self._capacity[listed], flow)

    def _routes_of(self, is_chosen: NDArray[np.bool_]) -> Ints:
        spans = (np.arange(*self._first_route[sender : sender + 2]) for sender in np.flatnonzero(is_chosen))
        return np.concatenate((np.zeros(0, np.int64), *spans))

    def _started(self, steps: Ints, amounts: Ints) -> tuple[SiteFlow, int]:
        nodes = self._context.network.node_count
        is_open = self.are_open(steps)
        listed = np.append(np.arange(self.routes.start), self._routes_of(is_open))
        graph = self._graph(listed, amounts[listed])
        return self._optimised(
            SiteFlow(steps, is_open, listed, graph, star(nodes), simplex.star_duals(nodes))
        )

    def _optimised(self, flow: SiteFlow) -> tuple[SiteFlow, int]:
        graph = flow.graph
        costs = self._whole[flow.listed]
        is_barred = np.arange(self.room.shape[1]) > flow.steps[self.sender_of_site, None]
        costs[self.site_segments] += self._barrier * is_barred.ravel()
        simplex.reprice(costs, flow.tree, flow.duals)
        work = simplex.optimise(graph, costs, flow.tree, flow.duals, len(costs), self._context.clock.stop)
        if work < 0:
            raise Stopped
        sent = (
            graph.flow[self.site_segments].reshape(self.room.shape).sum(axis=1) + self._box.lower[self.sites]
        )
        used = self._steps_for(sent)
        carrying = np.flatnonzero(graph.flow)
        cost = self.slope[flow.listed[carrying]] @ graph.flow[carrying]
        cost += self.steps.charge[np.arange(len(used)), used].sum()
        return flow._replace(cost=float(cost), used_steps=used), work + 5 * len(costs) + Overheads.site_flow

    def _steps_for(self, sent: Ints) -> Ints:
        """The least, given what each site's arc carries."""
        steps = np.zeros(len(self.steps.capacity), np.int64)
        np.maximum.at(steps, self.sender_of_site, (self.room < sent[:, None]).sum(axis=1))
        return steps
