"""What can move, and how soon: questions for a maximum flow."""

import logging
from typing import NamedTuple

import numpy as np

from ..kernels.loading import ensure_compiled
from ..kernels.maxflow import max_flow
from ..model.errors import InputError, seen
from ..model.instance import Instance
from ..model.limits import MOST_TOTAL_UNITS
from ..model.numbers import Ints
from ..model.problem import Problem, instance_of, with_flow
from .infeasibility import explain_shortfall
from .min_cost_flow import imbalance
from .network import TOTAL, Network, build_network


class Fastest(NamedTuple):
    network: Network  # with its total flow settled
    level: int  # the lowest at which the total can move; -1 if it is 0
    flow: Ints  # on the arcs open at that level


def settled_flow(instance: Instance, deadline: float | None) -> float:
    """The total flow as a number. Raises Infeasible."""
    ensure_compiled()
    return fastest_flow(build_network(instance, deadline), deadline).network.total_units / instance.scale


def with_settled_flow(problem: Problem, deadline: float | None) -> Problem:
    """The problem with a total flow that is a number and can be shipped. Raises Infeasible."""
    instance = instance_of(problem)
    flow = settled_flow(instance, deadline)
    return problem if instance.total_flow == instance.units.count(flow) else with_flow(problem, flow)


def fastest_flow(network: Network, deadline: float | None) -> Fastest:
    """Settle the total flow and find the least time for it. Raises Infeasible."""
    instance, factor = network.instance, network.common_factor
    ceiling = min(
        sum(network.most[places].tolist()) for places in (network.origin_arcs, network.destination_arcs)
    )
    wanted = ceiling * factor if instance.total_flow is None else instance.total_flow
    if min(wanted, ceiling * factor) >= MOST_TOTAL_UNITS:
        raise InputError(
            "The total flow takes over 18 digits, counting the decimals of the amounts. "
            "Round the amounts, or use larger units."
        )
    stated = instance.total_flow is not None and wanted <= ceiling * factor
    if stated and (found := _least_level(network.with_total(wanted // factor))):
        return found
    flow = most_flow(network)
    most = int(flow[TOTAL]) * factor
    if instance.total_flow is not None:
        # Rounding moved each limit by under a unit, so it explains that much for each limit that is reached.
        reached = ((flow == network.most) & (flow > 0)).sum()
        if not (instance.rounding_notices and most and 0 < wanted - most <= reached):
            raise explain_shortfall(network, flow, wanted, deadline)
        logging.getLogger("freightfront").warning(
            "With the amounts rounded to 6 decimals, %s can move, not %s. The plans ship that.",
            seen(most / instance.scale),
            seen(wanted / instance.scale),
        )
    found = _least_level(network.with_total(most // factor))
    assert found is not None
    return found


def most_flow(network: Network) -> Ints:
    """A flow on all arcs whose total is as large as can be."""
    graph = network.graph(slice(None), network.least)
    excess = np.zeros(network.node_count, np.int64)
    ceiling = graph.capacity[TOTAL]
    excess[network.source], excess[network.sink], graph.capacity[TOTAL] = ceiling, -ceiling, 0
    max_flow(graph, excess)
    graph.flow[TOTAL] = ceiling - excess[network.source]
    return graph.flow + network.least


def _least_level(network: Network) -> Fastest | None:
    # Routes only come in as the level rises, so each trial goes on from the flow of the last that failed.
    low, flow, found = -1, network.least[: network.first_route], None
    if not network.most[TOTAL]:
        return Fastest(network, -1, flow)
    while found is None or found.level > low + 1:
        if found is not None:
            level = (low + found.level) // 2
        elif low < network.top_level:
            level = min(network.top_level, max(low + 1, int(network.level_end.searchsorted(2 * len(flow)))))
        else:
            return None
        arcs = network.arcs_at(level)
        trial = np.append(flow, network.least[len(flow) : len(arcs)])
        graph, excess = network.graph(slice(len(arcs)), trial), imbalance(network, arcs, trial)
        max_flow(graph, excess)
        trial = graph.flow + network.least[: len(arcs)]
        if excess.any():
            low, flow = level, trial
        else:
            found = Fastest(network, level, trial)
    return found
