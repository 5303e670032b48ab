"""The limits that follow once a network's total flow is settled."""

from dataclasses import replace

import numpy as np

from ...kernels.tree import ENDLESS
from ...model.numbers import Ints
from .circulation import TOTAL, Network
from .envelopes import Box, envelopes
from .product_totals import narrow_totals


def with_total(network: Network, total: int | None) -> Network | None:
    """`total` counts in the network's multiples, and is None if it is free. Each arc's limits become allowed
    amounts. None if some arc is left without any."""
    lower, upper = network.lower.copy(), network.upper.copy()
    if total is not None:
        lower[TOTAL], upper[TOTAL] = total, min(total, upper[TOTAL])
    _keep_within_total(network, upper)
    for places in (network.origin_arcs, network.destination_arcs):
        spare = min(sum(upper[places].tolist()) - int(lower[TOTAL]), ENDLESS)
        lower[places] = np.maximum(lower[places], upper[places] - spare)
    if network.products:
        narrow_totals(network, Box(np.arange(len(upper)), lower, upper))
    whole_routes = _limit_single_sources(network, lower, upper)
    if (lower > upper).any():
        return None
    network = replace(network, lower=lower, upper=upper, whole_routes=whole_routes)
    if len(whole_routes) or any(arcs.has_gaps for arcs in network.instance.arcs.values()):
        if (hulls := envelopes(network, Box.of(network, np.arange(len(upper))))) is None:
            return None
        lower[:], upper[:] = hulls.box.lower, hulls.box.upper
    return network


def _keep_within_total(network: Network, upper: Ints) -> None:
    onward = np.zeros(0, np.int64)
    if network.depot_count:
        from_depots = (network.origin_count <= network.tail) & (network.tail < network.sender_count)
        onward = np.flatnonzero(from_depots & (network.head >= network.destinations.stop))
    # Goods that go round between depots can pass one several times.
    exempt = np.r_[0, onward, network.depot_arcs] if len(onward) else np.array([0])
    if network.products:
        exempt = np.flatnonzero(np.isin(network.products.total, exempt))
    kept = upper[exempt]
    np.minimum(upper, upper[TOTAL], out=upper)
    upper[exempt] = kept


def _limit_single_sources(network: Network, lower: Ints, upper: Ints) -> Ints:
    """Close the routes of each place that cannot bring a single source's lower bound. Returns the routes
    that must bring exactly that amount, if they bring any."""
    if not network.instance.has_single_source.any():
        return network.whole_routes
    routes = network.route_arcs()
    routes = routes[network.instance.has_single_source[network.head[routes] - network.sender_count]]
    tail, head = network.tail[routes], network.head[routes]
    _, pair, modes = np.unique(
        tail.astype(np.int64) * network.node_count + head, return_inverse=True, return_counts=True
    )
    # Floats add exactly up to 2**53, which is past every demand.
    reach = np.minimum(np.bincount(pair, upper[routes])[pair], upper[network.place_arcs(tail)])
    needed, wanted = lower[network.place_arcs(head)], upper[network.place_arcs(head)]
    upper[routes[reach < needed]] = 0
    return routes[(modes[pair] == 1) & (needed == wanted) & (upper[routes] > 1)]
