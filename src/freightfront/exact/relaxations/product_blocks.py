"""What several products add to the decomposition by destination."""

import numpy as np
from numpy.typing import NDArray

from ...kernels.blocks import AT_PLACE, ON_ROUTE, PLACE, ROUTE
from ...kernels.compiling import Records
from ...kernels.subnetwork import SINK
from ...model.numbers import Floats, Ints
from ..network.circulation import Network


def write_roles(network: Network, arcs: Ints, is_elsewhere: NDArray[np.bool_], records: Records) -> None:
    """`arcs` are in order of block, and each total is followed by its products."""
    is_total = network.are_totals(arcs)
    is_route = arcs >= network.first_route
    roles = np.where(is_route, np.where(is_total, ROUTE, ON_ROUTE), np.where(is_total, PLACE, AT_PLACE))
    records["role"] = roles * (is_route | ~is_elsewhere)
    latest_total = np.maximum.accumulate(np.arange(len(arcs)) * is_total)
    (parts,) = ((records["role"] == ON_ROUTE) | (records["role"] == AT_PLACE)).nonzero()
    records["site"][parts] = latest_total[parts]
    parts = parts[~is_elsewhere[parts]]
    nodes = np.where(is_route[parts], network.head[arcs[parts]], network.tail[arcs[parts]])
    # A destination's product nodes are numbered in a row.
    first_node = np.full(len(arcs) + 1, network.node_count)
    np.minimum.at(first_node, records["block"][parts], nodes)
    records["node"][parts] = SINK + 1 + nodes - first_node[records["block"][parts]]


def implied_nodes(network: Network) -> Ints:
    """Those whose balances follow from the others, once each route's total is the sum of its products:
    where totals arrive at depots, and the products' own source and sink."""
    if network.products is None:
        return np.zeros(0, np.int64)
    back = network.destination_arcs.stop
    return np.r_[network.destinations.stop : network.source, network.tail[back], network.head[back]]


def without_implied_nodes(network: Network, potential: Floats) -> Floats:
    """Potentials that are 0 at the `implied_nodes`, and price every pattern as these do."""
    if not potential[implied_nodes(network)].any():
        return potential
    back = network.destination_arcs.stop
    shifted = potential.copy()
    shifted[network.sink + 1 :] -= potential[network.head[back]]
    shifted[network.sink] += shifted[network.tail[back]]
    # What a total paid on arrival at a depot, each of its products pays instead.
    paid = np.zeros(len(potential))
    paid[: network.sender_count] = potential[network.tail[network.sender_arcs]]
    routes = np.arange(network.first_route, len(network.tail))
    routes = routes[~network.are_totals(routes)]
    of_products = np.zeros(len(potential))
    of_products[network.tail[routes]] = paid[network.total_tail[routes]]
    inbound = routes[network.total_head[routes] >= network.destinations.stop]
    of_products[network.head[inbound]] = potential[network.total_head[inbound]]
    shifted += of_products - paid
    shifted[implied_nodes(network)] = 0.0
    return shifted
