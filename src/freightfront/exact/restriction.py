"""The cheapest flow once some charges are counted as paid and some capacities are cut."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels import simplex
from ..kernels.maxflow import max_flow
from ..kernels.tree import star
from ..model.numbers import Ints
from ..model.plan import Plan
from .context import Context, Stopped
from .linear import linear_costs


class Relaxed(NamedTuple):
    plan: Plan
    charged: Ints  # the part of each arc's flow past what is free
    value: float  # a lower bound, without the charges counted as paid
    exact: bool  # the flow is certainly cheapest, and none of it is charged
    work: int

    def bound(self, paid: float) -> float:
        return self.value + float(paid) * (1 - 1e-14)

    def closes(self, context: Context, paid: float, aim: float) -> bool:
        """Whether no plan that pays these charges beats both the aim and the plan found."""
        return self.exact or self.bound(paid) >= context.network.cutoff(min(aim, self.plan.cost), 0.0)


def solve_relaxed(context: Context, arcs: Ints, free: Ints, most: Ints, aim: float) -> Relaxed | None:
    """Each arc carries up to `free` at its unit cost, and from there to `most` with its charge spread per
    unit. The plan is offered to the archive. None if the total cannot move."""
    network = context.network
    free = np.minimum(free, most)
    is_free = free > 0
    is_free[0] = True  # the anchor keeps its place
    flat, sloped = np.flatnonzero(is_free), np.flatnonzero(most > free)
    span = (most - free)[sloped]
    pieces = arcs[np.append(flat, sloped)]
    slope = network.charge[arcs[sloped]] / np.minimum(network.load[arcs[sloped]], span)
    rebate = context.total * max(0.0, -float(network.unit_cost[pieces].min()))
    costs = linear_costs(network, pieces, np.append(np.zeros(len(flat)), slope), most=2 * (abs(aim) + rebate))
    graph = network.arcs(pieces, np.zeros(len(pieces), np.int64))._replace(
        capacity=np.append(free[flat], span)
    )
    if max_flow(graph, network.node_count, network.source, network.sink, context.total)[0] < context.total:
        return None
    tree, duals = star(network.node_count), simplex.star_duals(network.node_count)
    work = simplex.optimise(graph, costs.whole, tree, duals, len(pieces), context.clock.stop)
    if work < 0:
        raise Stopped
    flow, charged = np.zeros((2, len(arcs)), np.int64)
    flow[flat], charged[sloped] = graph.flow[: len(flat)], graph.flow[len(flat) :]
    value, exact = costs.value(slice(None), graph.flow), costs.exact and not charged.any()
    return Relaxed(
        context.offer(arcs, flow + charged), charged, value, exact, 2 * work + 50 * len(arcs) + 400_000
    )


def settle(context: Context, arcs: Ints, most: Ints) -> None:
    """Offer the plan of least variable cost within these capacities."""
    solve_relaxed(context, arcs, most, most, math.inf)
