"""Why no plan exists, in the user's names."""

import numpy as np

from ..kernels.maxflow import max_flow
from ..kernels.tree import ENDLESS, Graph
from ..model.errors import Infeasible, listing, seen
from ..model.numbers import Ints
from .network import TOTAL, Network


def explain_shortfall(network: Network, flow: Ints, wanted: int, deadline: float | None) -> Infeasible:
    """`flow` moves the most that can move, which is less than the `wanted` units. A minimum cut says why."""
    instance, origins, factor = network.instance, network.origin_count, network.common_factor
    supplies, demands = network.most[network.origin_arcs], network.most[network.destination_arcs]
    supply, demand, most = sum(supplies.tolist()), sum(demands.tolist()), int(flow[TOTAL])

    def amount(count: int) -> str:
        return seen(count * factor / instance.scale)

    def cut_off(graph: Graph, start: int) -> tuple[Ints, Ints]:
        excess = np.zeros(network.node_count, np.int64)
        excess[start] = 1
        reached = max_flow(graph, excess)
        return np.flatnonzero(reached[:origins]), np.flatnonzero(reached[origins : network.source])

    within = "" if deadline is None else f" within the deadline of {seen(deadline)}"
    lines = [f"No plan ships {seen(wanted / instance.scale)}{within}: at most {amount(most)} can move."]
    graph = network.graph(slice(None), flow)
    graph.capacity[TOTAL] = graph.flow[TOTAL] = 0
    # A route that is limited only by its two places is not to blame.
    routes = slice(network.first_route, None)
    of_places = np.minimum(supplies[graph.tail[routes]], demands[graph.head[routes] - origins])
    graph.capacity[routes][network.most[routes] == of_places] = ENDLESS
    feeders, starved = cut_off(graph._replace(tail=graph.head, head=graph.tail), network.sink)
    starved_names = tuple(instance.destinations.names[k] for k in starved)
    if wanted > min(supply, demand) * factor:
        lines.append(f"Supply adds up to {amount(supply)} and demand to {amount(demand)}.")
    if most < min(supply, demand):
        want, get = demands[starved], flow[network.destination_arcs][starved]
        into_cut = np.isin(network.head, starved + origins) & (flow > 0) & ~np.isin(network.tail, feeders)
        causes = []
        if len(feeders):
            names = listing([instance.origins.names[k] for k in feeders])
            causes.append(f"{amount(sum(supplies[feeders].tolist()))}, the whole supply of {names}")
        if into_cut.any():
            causes.append(f"{amount(int(flow[into_cut].sum()))} on routes that are full")
        reason = (
            f"All that can reach there is {', and '.join(causes)}."
            if causes
            else "No route can bring anything there."
        )
        lines.append(
            f"{listing(starved_names)} cannot be served in full: the demand is {amount(sum(want.tolist()))}, "
            f"and {amount(int(get.sum()))} can arrive. {reason}"
        )
        if supply < demand:
            stuck = [instance.origins.names[k] for k in cut_off(graph, network.source)[0]]
            lines.append(f"The supply of {listing(stuck)} cannot all leave.")
    if most == min(supply, demand):
        remedy = (
            "add supply" if supply < demand else "add demand" if demand < supply else "add supply and demand"
        )
    else:
        remedy = "add routes or supply" if deadline is None else "allow a later deadline"
    less = f", or ask for a total flow of {amount(most)} or less (max gives the most)" if most else ""
    lines.append(f"To mend it, {remedy}{less}.")
    return Infeasible("\n".join(lines), most * factor / instance.scale, starved_names)
