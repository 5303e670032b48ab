"""Flows for several products, one at a time, which follow a given flow of totals wherever they can.

The work grows only in proportion to the products. But each takes the room that it finds, so this can fail
where capacities are tight, and it knows nothing of the side constraints.
"""

import numpy as np

from ...model.numbers import Floats, Ints
from ..context import Context
from ..network.circulation import TOTAL
from ..network.envelopes import Box, Envelopes
from ..network.linear_costs import WholeCosts
from ..network.product_totals import Parts
from ..parameters import Constructing, Overheads
from .min_cost_flow import amounts, feasible_graph, optimise


def follow_totals(context: Context, box: Box, guide: Ints) -> tuple[Ints | None, int]:
    """Amounts for the box's arcs that come near to the totals in `guide`, or None; and the work done."""
    network = context.network
    assert network.products is not None
    totals = np.flatnonzero(network.are_totals(box.arcs))
    parts = Parts.among(network, box.arcs)
    own = parts.own[parts.total > TOTAL]
    # A table has a row for each product, and a column for each of the totals' arcs.
    cells = network.products.product[box.arcs[own]], totals.searchsorted(parts.total[parts.total > TOTAL])
    shape = len(network.instance.products), len(totals)
    lower, upper = np.zeros((2, *shape), np.int64)
    for shared in (slice(TOTAL + 1), network.depot_arcs):  # a product may have no arc of its own there
        upper[:, shared] = box.upper[shared]
    lower[cells] = box.lower[own]
    upper[cells] = box.upper[own]
    lower[:, TOTAL] = lower[:, network.destination_arcs].sum(axis=1)
    rates = context.linear.costs.whole[box.arcs].astype(np.float64)
    own_rates = np.zeros(shape)
    own_rates[cells] = rates[own]
    penalty = 16 * np.abs(rates).max() + 1
    is_shared = box.upper[totals] < upper.sum(axis=0)
    flows = lower.copy()
    has_flow = np.zeros(len(flows), bool)  # until then, a product holds just the room that it must have
    used = flows.sum(axis=0)
    work = 100 * flows.size
    scarcest_first = np.argsort(np.count_nonzero(upper[:, network.origin_arcs], axis=1), kind="stable")
    for number in range(Constructing.product_passes):
        # At first a unit is worth shipping only along the guide, and then by any path.
        own_rates[:, TOTAL] = -penalty * (0.5 + 20 * number)
        if number:  # those that can go elsewhere make room for those that cannot
            own_rates += 2 * penalty * (used == box.upper[totals]) * is_shared
        for product in scarcest_first:
            used -= flows[product]
            room = Box(box.arcs[totals], lower[product], np.minimum(upper[product], box.upper[totals] - used))
            slopes = np.stack((own_rates[product], own_rates[product] + rates[totals] + penalty))
            flow, done = _cheapest_flow(context, room, guide[totals] - used, slopes)
            work += done
            if flow is not None:
                flows[product] = flow
                has_flow[product] = True
            used += flows[product]
        if has_flow.all() and used[TOTAL] >= box.lower[TOTAL]:
            found = np.zeros(len(box.arcs), np.int64)
            found[totals] = used
            found[parts.own] = used[TOTAL]  # for the arc that closes the products' circulation
            found[own] = flows[cells]
            return found, work
    return None, work


def _cheapest_flow(context: Context, box: Box, bend: Ints, slopes: Floats) -> tuple[Ints | None, int]:
    """Each arc has its slope in the first row up to its `bend`, and that in the second row past it."""
    network = context.network
    if (box.lower > box.upper).any():
        return None, 0
    bend = np.clip(bend, box.lower, box.upper)
    width = np.append(bend - box.lower, box.upper - bend)
    kept = np.append(0, 1 + np.flatnonzero(width[1:]))  # the anchor comes first
    hulls = Envelopes(box, np.zeros(1), kept % len(box.arcs), width[kept], slopes.ravel()[kept])
    if (graph := feasible_graph(network, hulls)) is None:
        return None, Overheads.box_solve
    _, work = optimise(context, graph, WholeCosts.under(hulls.slope, network.node_count, np.inf).whole)
    return amounts(hulls, graph), work + Overheads.box_solve
