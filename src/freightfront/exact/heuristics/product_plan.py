"""The first plans of a problem with several products, which the linear relaxation does not give."""

import math
from collections.abc import Sequence

import numpy as np

from ...kernels import groups
from ...kernels.pseudocosts import new_pseudocosts
from ...model.numbers import Floats
from ..context import Context
from ..network.envelopes import Box
from ..parameters import Assigning, Constructing
from ..relaxations.assignment import assign, has_assignments
from ..relaxations.decomposition import fits_master
from ..relaxations.envelope_bound import reroute
from ..relaxations.linear_front import LinearFlow
from ..relaxations.min_cost_flow import LinearSolution, solve_box
from ..relaxations.product_flows import follow_totals
from ..trees.route_tree import RouteTree


def find_product_plans(context: Context, flows: Sequence[LinearFlow]) -> None:
    """A quick attempt from each of these flows. If none succeeds, a thorough one follows, with every route
    open. That fails only where rules make any plan hard to find."""
    network = context.network
    if network.products is None or context.clock.is_abandoned():
        return
    context.statistics.begin("construction")
    box = Box.at(network, network.top_threshold)
    if len(box.arcs) <= Constructing.arcs_for_program:
        context.statistics.add(work=_round_program(context, box))
        return
    for flow in {each.threshold: each for each in reversed(flows)}.values():  # the two ends may be one
        context.statistics.add(work=_round_flow(context, flow))
    if context.archive.best(network.top_threshold) is None and fits_master(network, context.rules):
        context.statistics.add(work=_round_master(context, box, flows[-1].potential))


def _round_flow(context: Context, linear: LinearFlow) -> int:
    network = context.network
    box = Box.at(network, linear.threshold)
    guide = np.zeros(len(box.arcs), np.int64)
    guide[box.arcs.searchsorted(linear.arcs)] = linear.flow
    work = 0
    if has_assignments(network):
        context.clock.wait_for((groups.ASSIGNMENT,))
        solution = LinearSolution(box, guide, 0.0, linear.potential, np.zeros(len(context.rules.sums)))
        assigned, work = assign(context, solution, Assigning.quick_moves, context.seed)
        if assigned is None:
            return work
        guide = assigned
        is_delivery = network.are_deliveries(box.arcs)
        box.upper[is_delivery] = guide[is_delivery]
    flow, flow_work = follow_totals(context, box, guide)
    if flow is not None:
        context.offer(box.arcs, flow)
    return work + flow_work


def _round_program(context: Context, box: Box) -> int:
    """This needs no kernel that takes long to compile."""
    solution, work = solve_box(context, box)
    if solution is None:
        return work
    context.multipliers.keep_potential(context.network.top_threshold, solution.duals)
    if context.offer(solution.box.arcs, solution.flow) is None:
        work += reroute(context, solution.box.arcs, solution.flow)[1]
    return work


def _round_master(context: Context, box: Box, potential: Floats) -> int:
    network = context.network
    top = network.top_threshold
    context.clock.wait_for((groups.BY_DESTINATION, groups.PRODUCTS))
    pseudocosts = new_pseudocosts(len(network.tail) + 1)
    root = RouteTree(context, top, box, potential, pseudocosts, math.inf, is_root=True)
    return root.visit(context.ceiling, greedy=True).work
