"""The cheapest flow on the segments of some envelopes, by the network simplex."""

from typing import NamedTuple

import numpy as np

from ...kernels import simplex
from ...kernels.maxflow import max_flow
from ...kernels.tree import Graph, star
from ...model.numbers import Floats, Ints, Numbers
from ..clock import Stopped
from ..context import Context
from ..network.circulation import Network
from ..network.envelopes import Box, Envelopes, envelopes
from ..network.linear_costs import WholeCosts
from ..parameters import Overheads, Programs
from .whole_flows import solve_hulls


class LinearSolution(NamedTuple):
    """The cheapest flow in a box, with each tariff replaced by its envelope."""

    box: Box  # less what its rules rule out
    flow: Ints
    cost: float
    duals: Floats  # for each node, the cost of one more unit there; and last for the simplex's root
    multipliers: Floats  # for each limited sum, the cost of one more in it


def solve_box(
    context: Context, box: Box, surcharge: Floats | None = None
) -> tuple[LinearSolution | None, int]:
    """None if the box holds no flow, and the work done. `surcharge` is added to each arc's unit cost."""
    network = context.network
    narrowed = context.rules.narrowed(box)
    hulls = narrowed and envelopes(network, narrowed.without_closed_routes(network))
    if hulls is None or (graph := feasible_graph(network, hulls)) is None:
        return None, Overheads.box_solve + 100 * len(box.arcs)
    slope = hulls.slope if surcharge is None else hulls.slope + surcharge[hulls.box.arcs[hulls.owner]]
    costs = WholeCosts.under(slope, network.node_count, np.inf)
    potential, work = optimise(context, graph, costs.whole)
    cost = costs.value(slice(None), graph.flow, hulls.base)
    duals = (potential - potential[network.source]) * costs.worth
    flow = amounts(hulls, graph)
    work += Overheads.box_solve
    if context.rules.breaks_sums(hulls.box.arcs, flow):
        solution, program_work = _solve_with_sums(context, hulls.box, surcharge)
        return solution, work + program_work
    return LinearSolution(hulls.box, flow, cost, duals, np.zeros(len(context.rules.sums))), work


def _solve_with_sums(
    context: Context, box: Box, surcharge: Floats | None
) -> tuple[LinearSolution | None, int]:
    """Each amount is rounded up or down so that the nodes balance. The sums then hold only nearly."""
    network = context.network
    program, solution, cost = solve_hulls(context, box, surcharge)
    if solution.weights is None:
        return None, program.work
    beyond = program.beyond_lower()
    below = np.floor(beyond + Programs.tolerance).astype(np.int64)
    width = (beyond > below + Programs.tolerance).astype(np.int64)
    nearby = Envelopes(box._replace(lower=box.lower + below), beyond, np.arange(len(width)), width, beyond)
    if (graph := feasible_graph(network, nearby)) is None:
        return None, program.work
    duals = np.append(solution.potential - solution.potential[network.source], 0.0)
    multipliers = solution.multipliers[: len(context.rules.sums)]
    return LinearSolution(box, amounts(nearby, graph), cost, duals, multipliers), program.work


def feasible_graph(network: Network, hulls: Envelopes) -> Graph | None:
    """An arc for each segment, with some flow that balances every node; None if there is none."""
    box = hulls.box
    arcs = box.arcs[hulls.owner]
    graph = Graph(network.tail[arcs], network.head[arcs], hulls.width, np.zeros(len(arcs), np.int64))
    excess = network.imbalance(box.arcs, box.lower)
    max_flow(graph, excess)
    return None if excess.any() else graph


def amounts(hulls: Envelopes, graph: Graph) -> Ints:
    """The flow on the arcs of the box."""
    used = np.flatnonzero(graph.flow)
    flow = hulls.box.lower.copy()
    np.add.at(flow, hulls.owner[used], graph.flow[used])
    return flow


def optimise(context: Context, graph: Graph, costs: Ints) -> tuple[Ints, int]:
    """Make the graph's flow cheapest. Returns the potentials that show it, and the work done."""
    nodes = context.network.node_count
    duals = simplex.star_duals(nodes)
    work = simplex.optimise(graph, costs, star(nodes), duals, len(costs), context.clock.stop)
    if work < 0:
        raise Stopped
    return duals.potential, 2 * work + 50 * len(costs)


def optimise_exactly(context: Context, graph: Graph, costs: Numbers) -> int:
    """As `optimise`, for Python's whole numbers of any size. Returns the work done.

    Each round solves for the leading bits of the reduced costs. It ends only when their signs, in exact
    arithmetic, show that the flow is cheapest.
    """
    nodes = context.network.node_count
    work = 0
    limit = simplex.largest_cost(nodes)
    while True:
        wrong = ((costs < 0) & (graph.flow < graph.capacity)) | ((costs > 0) & (graph.flow > 0))
        if not wrong.any():
            return work
        # An arc whose reduced cost outweighs a whole cycle of wrong ones stays put, so it may be cut down.
        shift = (int(np.abs(costs[wrong]).max()) * (nodes + 1) // (limit // 2)).bit_length()
        potential, done = optimise(context, graph, np.clip(costs >> shift, -limit, limit).astype(np.int64))
        costs = costs + ((potential[graph.tail] - potential[graph.head]).astype(object) << shift)
        work += done + 600 * len(costs)
