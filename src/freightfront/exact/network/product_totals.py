"""The rule that ties products together: each total is the sum of its products."""

from typing import NamedTuple

import numpy as np

from ...kernels.compiling import Indices
from ...kernels.tree import ENDLESS
from ...model.numbers import Ints
from .circulation import Network
from .envelopes import Box


class Parts(NamedTuple):
    """The positions of the products' arcs among some rising arcs, and for each that of its total."""

    own: Ints
    total: Ints

    @classmethod
    def among(cls, network: Network, arcs: Ints) -> "Parts":
        """An arc whose total is not among them has the anchor's position for that."""
        totals = network.total_arcs(arcs)
        (own,) = (totals != arcs).nonzero()
        total = arcs.searchsorted(totals[own])
        return cls(own, total * (arcs[total] == totals[own]))

    def added_up(self, amounts: Ints) -> Ints:
        """For each arc, what its products come to."""
        sums = np.zeros(len(amounts), np.int64)
        np.add.at(sums, self.total, amounts[self.own])
        return sums


def breaks_totals(network: Network, arcs: Ints, flow: Ints) -> bool:
    """Whether some route's products differ from its total. Those of the places then follow from the nodes'
    balances."""
    if network.products is None:
        return False
    sums = Parts.among(network, arcs).added_up(flow)
    return bool(sums[0]) or bool(
        ((sums != flow) & (arcs >= network.first_route) & network.are_totals(arcs)).any()
    )


def narrow_totals(network: Network, box: Box) -> None:
    """Narrow each total to what its products allow, and they to it. The limits cross if nothing is left."""
    if network.products is None:
        return
    arcs, lower, upper = box
    own, total = parts = Parts.among(network, arcs)
    upper[own] = np.minimum(upper[own], upper[total] * (total > 0))
    least, most = parts.added_up(lower), parts.added_up(upper)
    has_parts = (arcs >= network.first_route) & network.are_totals(arcs)
    has_parts[total] = total > 0
    np.maximum(lower, least * has_parts, out=lower)
    np.minimum(upper, np.where(has_parts, most, ENDLESS), out=upper)
    raised = np.maximum(lower[own], upper[own] - (most - lower)[total])
    upper[own] = np.minimum(upper[own], lower[own] + (upper - least)[total])
    lower[own] = raised


def narrow_balances(network: Network, box: Box) -> None:
    """Narrow each arc to what the others at its two nodes allow, and then the totals."""
    arcs, lower, upper = box.arcs[1:], box.lower[1:], box.upper[1:]  # less the anchor
    tail, head = network.tail[arcs], network.head[arcs]

    def at_nodes(ends: Indices, amounts: Ints) -> Ints:
        # Floats add exactly up to 2**53. A node that handles more narrows nothing.
        sums = np.bincount(ends, amounts, network.node_count)
        return np.where(sums < 2**53, sums, ENDLESS // 4).astype(np.int64)

    most_in, most_out = at_nodes(head, upper), at_nodes(tail, upper)
    is_exact = np.maximum(most_in, most_out) < 2**53
    spare_in = np.where(is_exact, most_in - at_nodes(tail, lower), ENDLESS)
    spare_out = np.where(is_exact, most_out - at_nodes(head, lower), ENDLESS)
    raised = np.maximum(lower, upper - np.minimum(spare_in[head], spare_out[tail]))
    np.minimum(upper, lower + np.minimum(spare_out[head], spare_in[tail]), out=upper)
    lower[:] = raised
    narrow_totals(network, box)
