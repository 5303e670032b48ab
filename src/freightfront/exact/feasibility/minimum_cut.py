"""Why the total flow cannot move, in the user's names: by a minimum cut."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.maxflow import max_flow
from ...kernels.tree import ENDLESS, Graph
from ...model.errors import Infeasible, listing, seen
from ...model.instance import Instance
from ...model.numbers import Ints
from ..network.circulation import TOTAL, Network
from ..network.least_time import most_flow


class Shortfall(NamedTuple):
    """Why less can move than is wanted."""

    most: int  # that can move, in units
    reasons: list[str]
    remedy: str
    destinations: tuple[str, ...] = ()  # that cannot all be served in full


def explain_shortfall(
    instance: Instance, shortfall: Shortfall, deadline: float | None, rules: list[str], *, is_free: bool
) -> Infeasible:
    """`rules` are the sentences for those that are to blame. If the flow `is_free`, the instance has only the
    demand that may not go short."""
    wanted, most = (seen(units / instance.scale) for units in (instance.total_flow or 0, shortfall.most))
    within = "" if deadline is None else f" within the deadline of {seen(deadline)}"
    total = f"the {wanted} that may not go short" if is_free else wanted
    lines = [f"No plan ships {total}{within}: at most {most} can move.", *shortfall.reasons]
    remedy = shortfall.remedy
    less = f", or ask for a total flow of {most} or less (max gives the most)" if shortfall.most else ""
    if rules:
        lines += [f"{'These rules stand' if len(rules) > 1 else 'This rule stands'} in the way:", *rules]
        remedy = f"ease {'one of them' if len(rules) > 1 else 'the rule'}"
    lines.append(f"To make it feasible, {remedy}{', or give a shortage_cost' if is_free else less}.")
    return Infeasible("\n".join(lines), shortfall.most / instance.scale, shortfall.destinations)


def find_shortfall(network: Network, wanted: int, deadline: float | None) -> Shortfall | None:
    """None if the network, which has no commitments, can move the units that are `wanted`."""
    flow = most_flow(network)
    if flow is None or int(flow[TOTAL]) * network.common_factor >= wanted:
        return None
    supply = sum(network.upper[network.origin_arcs].tolist())
    demand = sum(network.upper[network.destination_arcs].tolist())
    most = int(flow[TOTAL])
    cut = _Cut(network, flow)
    reasons = []
    if wanted > min(supply, demand) * network.common_factor:
        reasons.append(f"Supply adds up to {cut.amount(supply)} and demand to {cut.amount(demand)}.")
    remedy = "add supply" if supply < demand else "add demand" if demand < supply else "add supply and demand"
    if most < min(supply, demand):
        reasons.append(cut.starved_sentence())
        reasons += [cut.stuck_sentence()] if supply < demand else []
        remedy = "add routes or supply" if deadline is None else "allow a later deadline"
    return Shortfall(most * network.common_factor, reasons, remedy, cut.starved_names)


class _Cut:
    """What holds back a maximum flow."""

    def __init__(self, network: Network, flow: Ints) -> None:
        self._network = network
        self._flow = flow
        self._graph = graph = network.graph(slice(None), flow)
        graph.capacity[TOTAL] = graph.flow[TOTAL] = 0
        # A route that is limited only by its two places is not to blame.
        routes = slice(network.first_route, None)
        of_places = np.minimum(*(network.upper[network.place_arcs(ends[routes])] for ends in graph[:2]))
        graph.capacity[routes][network.upper[routes] == of_places] = ENDLESS
        is_beyond = self._reached(graph._replace(tail=graph.head, head=graph.tail), network.sink)
        self._is_cut = is_beyond[network.head] & ~is_beyond[network.tail] & (flow > 0)
        self._starved = np.flatnonzero(is_beyond[network.destinations])
        self.starved_names = tuple(network.instance.destinations.names[k] for k in self._starved)

    def amount(self, count: int) -> str:
        return seen(count * self._network.common_factor / self._network.instance.scale)

    def _reached(self, graph: Graph, start: int) -> NDArray[np.bool_]:
        excess = np.zeros(self._network.node_count, np.int64)
        excess[start] = 1
        return np.append(max_flow(graph, excess), False)

    def starved_sentence(self) -> str:
        network = self._network
        instance = network.instance
        causes = []
        for places, arcs, limit in (
            (instance.origins, network.origin_arcs, "supply"),
            (instance.depots, network.depot_arcs, "capacity"),
        ):
            if len(full := np.flatnonzero(self._is_cut[arcs])):
                names = listing([places.names[k] for k in full])
                causes.append(
                    f"{self.amount(sum(self._flow[arcs][full].tolist()))}, the whole {limit} of {names}"
                )
        if on_routes := sum((self._flow * self._is_cut)[network.first_route :].tolist()):
            causes.append(f"{self.amount(on_routes)} on routes that are full")
        reason = (
            f"Deliveries there are limited to {', and '.join(causes)}."
            if causes
            else "No route can bring anything there."
        )
        wanted, received = (
            self.amount(sum(amounts[network.destination_arcs][self._starved].tolist()))
            for amounts in (network.upper, self._flow)
        )
        return (
            f"{listing(self.starved_names)} cannot be served in full: the demand is {wanted}, and {received} "
            f"can arrive. {reason}"
        )

    def stuck_sentence(self) -> str:
        network = self._network
        is_stuck = self._reached(self._graph, network.source)[: network.origin_count]
        stuck = [network.instance.origins.names[k] for k in np.flatnonzero(is_stuck)]
        return f"The supply of {listing(stuck)} cannot all leave."
