"""What can move, and how soon, by the arcs' limits and the service level alone."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...kernels import simplex
from ...kernels.maxflow import max_flow
from ...kernels.tree import star
from ...model.numbers import Ints
from .circulation import TOTAL, Network
from .limits import with_total


class Fastest(NamedTuple):
    network: Network  # with its total flow settled
    threshold: int  # the lowest at which the total can move
    flow: Ints  # on the arcs open at that threshold


def most_flow(network: Network) -> Ints | None:
    """A flow on all arcs whose total is as large as can be; None if none keeps the commitments."""
    graph = network.graph(slice(None), network.lower)
    excess = network.imbalance(np.arange(len(network.lower)), network.lower)
    if excess.any():
        max_flow(graph, excess)
        if excess.any():
            return None
    ceiling = graph.capacity[TOTAL]
    room = graph.capacity[TOTAL] - graph.flow[TOTAL]
    excess[network.source], excess[network.sink] = room, -room
    graph.capacity[TOTAL] = graph.flow[TOTAL] = 0
    max_flow(graph, excess)
    graph.flow[TOTAL] = ceiling - excess[network.source]
    return graph.flow + network.lower


def fastest_flow(unsettled: Network, total: int | None) -> Fastest | None:
    """`total` is as for `with_total`. None if it cannot move."""
    if (network := with_total(unsettled, total)) is None:
        return None
    # Routes only come in as the threshold rises, so each trial goes on from the flow of the last that failed.
    last_committed = np.flatnonzero(network.lower).max(initial=0)
    low = int(network.threshold_end.searchsorted(last_committed, "right")) - 1
    flow = network.lower[: network.first_route]
    found = None
    while found is None or found.threshold > low + 1:
        if found is not None:
            threshold = (low + found.threshold) // 2
        elif low < network.top_threshold:
            threshold = min(
                network.top_threshold, max(low + 1, int(network.threshold_end.searchsorted(2 * len(flow))))
            )
        else:
            return None
        arcs = network.arcs_at(threshold)
        trial = np.append(flow, network.lower[len(flow) : len(arcs)])
        graph = network.graph(slice(len(arcs)), trial)
        excess = network.imbalance(arcs, trial)
        max_flow(graph, excess)
        trial = graph.flow + network.lower[: len(arcs)]
        if excess.any():
            low = threshold
            flow = trial
        else:
            found = Fastest(network, threshold, trial)
    return _least_late(found) if network.instance.settings.late_share else found


def _least_late(start: Fastest) -> Fastest | None:
    """By bisection, with a minimum-cost flow in which a late unit costs more than its share of the total
    earns. None if the deadline cannot be met."""
    network = start.network
    share = network.instance.settings.late_share
    if network.lower[TOTAL] == network.upper[TOTAL] > 0:
        earned, paid = 0, 1
    else:  # a share with too many digits is rounded up, so that no threshold is ruled out wrongly
        paid = min(share.denominator, simplex.largest_cost(network.node_count))
        earned = math.ceil(share * paid)
        share = Fraction(earned, paid)
    graph = network.graph(slice(None), start.flow)
    found = None
    low, high = -1, network.top_threshold + 1
    while high > low + 1:
        threshold = (low + high) // 2
        costs = np.zeros(len(network.tail), np.int64)
        late = network.route_arcs(network.on_time_end[threshold])
        costs[late] = paid
        costs[TOTAL] = -earned
        duals = simplex.star_duals(network.node_count)
        simplex.optimise(graph, costs, star(network.node_count), duals, len(costs), np.zeros(1, np.uint8))
        flow = graph.flow + network.lower
        if sum(flow[late].tolist()) <= share * int(flow[TOTAL]):
            high = threshold
            found = Fastest(network, threshold, flow)
        else:
            low = threshold
    return found
