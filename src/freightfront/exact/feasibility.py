"""What can move, and how soon: questions for a maximum flow."""

from typing import NamedTuple

import numpy as np

from ..kernels.maxflow import max_flow
from ..kernels.tree import ENDLESS, Arcs
from ..model.errors import Infeasible, InputError, listing, seen
from ..model.limits import MOST_TOTAL_UNITS
from ..model.numbers import Ints
from .network import Network


class Fastest(NamedTuple):
    total: int  # the total flow, in grains
    level: int  # the lowest at which it can move
    flow: Ints  # on the arcs open at that level


def fastest_flow(network: Network, deadline: float | None) -> Fastest:
    """Settle the total flow and find the least time for it. Raises Infeasible."""
    stated = network.problem._units.total_flow
    ceiling = min(sum(network.supply.tolist()), sum(network.demand.tolist()))
    wanted = ceiling * network.grain if stated is None else stated
    if min(wanted, ceiling * network.grain) >= MOST_TOTAL_UNITS:
        raise InputError(
            "The total flow takes over 18 digits, counting the decimals of the amounts. "
            "Round the amounts, or use larger units."
        )
    empty = np.zeros(network.first_route, np.int64)
    if wanted > ceiling * network.grain:
        raise _explain(network, wanted, deadline)
    total = (
        wanted // network.grain
        if stated is not None
        else _fill(network, network.top_level, empty, ceiling)[0]
    )
    if total == 0:
        return Fastest(0, -1, empty)
    # Routes only come in as the level rises, so each trial goes on from the flow of the last that failed.
    low, sent, flow, found = -1, 0, empty, None
    while found is None or found.level > low + 1:
        if found is None:
            if low == network.top_level:
                raise _explain(network, wanted, deadline)
            level = min(network.top_level, max(low + 1, int(network.level_end.searchsorted(2 * len(flow)))))
        else:
            level = (low + found.level) // 2
        added, trial = _fill(network, level, flow, total - sent)
        if sent + added == total:
            found = Fastest(total, level, trial)
        else:
            low, sent, flow = level, sent + added, trial
    return found


def _fill(network: Network, level: int, flow: Ints, wanted: int) -> tuple[int, Ints]:
    end = network.level_end[level] if level >= 0 else network.first_route
    arcs = network.arcs(slice(end), np.pad(flow, (0, end - len(flow))))
    return max_flow(arcs, network.node_count, network.source, network.sink, wanted)[0], arcs.flow


def _explain(network: Network, wanted: int, deadline: float | None) -> Infeasible:
    problem, origins = network.problem, network.origin_count
    scale = problem._units.scale
    supply, demand = sum(network.supply.tolist()), sum(network.demand.tolist())
    most, flow = _fill(network, network.top_level, np.zeros(0, np.int64), min(supply, demand))

    def amount(grains: int) -> str:
        return seen(grains * network.grain / scale)

    def cut_off(arcs: Arcs, start: int, end: int) -> tuple[Ints, Ints]:
        reached = max_flow(arcs, network.node_count, start, end, 1)[1]
        return np.flatnonzero(reached[:origins]), np.flatnonzero(reached[origins : network.source])

    within = "" if deadline is None else f" within the deadline of {seen(deadline)}"
    lines = [f"No plan ships {seen(wanted / scale)}{within}: at most {amount(most)} can move."]
    arcs = network.arcs(np.arange(len(flow)), flow)
    # A route that is limited only by its two places is not to blame.
    routes = slice(network.first_route, None)
    of_places = np.minimum(arcs.capacity[1 + arcs.tail[routes]], arcs.capacity[1 + arcs.head[routes]])
    arcs.capacity[routes][arcs.capacity[routes] == of_places] = ENDLESS
    feeders, starved = cut_off(arcs._replace(tail=arcs.head, head=arcs.tail), network.sink, network.source)
    starved_names = tuple(problem.destinations[k] for k in starved)
    if wanted > min(supply, demand) * network.grain:
        lines.append(f"Supply adds up to {amount(supply)} and demand to {amount(demand)}.")
    if most < min(supply, demand):
        want, get = network.demand[starved], flow[1 + origins + starved]
        into_cut = np.isin(network.head, starved + origins) & (flow > 0) & ~np.isin(network.tail, feeders)
        causes = []
        if len(feeders):
            names = listing([problem.origins[k] for k in feeders])
            causes.append(f"{amount(sum(network.supply[feeders].tolist()))}, the whole supply of {names}")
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
            stuck = cut_off(arcs, network.source, network.sink)[0]
            lines.append(f"The supply of {listing([problem.origins[k] for k in stuck])} cannot all leave.")
    if most == min(supply, demand):
        remedy = (
            "add supply" if supply < demand else "add demand" if demand < supply else "add supply and demand"
        )
    else:
        remedy = "add routes or supply" if deadline is None else "allow a later deadline"
    less = f", or ask for a total flow of {amount(most)} or less (max gives the most)" if most else ""
    lines.append(f"To mend it, {remedy}{less}.")
    return Infeasible("\n".join(lines), most * network.grain / scale, starved_names)
