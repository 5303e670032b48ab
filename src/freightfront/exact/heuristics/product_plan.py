"""The first plan of a problem with several products, which no flow gives; and duals for all later solves."""

import math

from ...kernels import groups
from ...kernels.pseudocosts import new_pseudocosts
from ..context import Context
from ..network.envelopes import Box
from ..parameters import Constructing
from ..relaxations.assignment import has_assignments
from ..relaxations.envelope_bound import reroute
from ..relaxations.linear_front import linear_potentials
from ..relaxations.min_cost_flow import solve_box
from ..trees.route_tree import RouteTree


def find_product_plan(context: Context) -> None:
    """One attempt with every route open. It succeeds, unless rules make any plan hard to find."""
    network = context.network
    if network.products is None or context.clock.is_abandoned():
        return
    context.statistics.begin("construction")
    box = Box.at(network, network.top_threshold)
    is_small = len(box.arcs) <= Constructing.arcs_for_program
    context.statistics.add(work=_round_program(context, box) if is_small else _round_master(context, box))


def _round_program(context: Context, box: Box) -> int:
    """This needs no kernel that takes long to compile."""
    solution, work = solve_box(context, box)
    if solution is None:
        return work
    context.multipliers.keep_potential(context.network.top_threshold, solution.duals)
    if context.offer(solution.box.arcs, solution.flow) is None:
        work += reroute(context, solution.box.arcs, solution.flow)[1]
    return work


def _round_master(context: Context, box: Box) -> int:
    network = context.network
    top = network.top_threshold
    context.clock.wait_for((groups.BY_DESTINATION, *[groups.ASSIGNMENT] * has_assignments(network)))
    pseudocosts = new_pseudocosts(len(network.tail) + 1)
    root = RouteTree(context, top, box, linear_potentials(context, top), pseudocosts, math.inf, is_root=True)
    return root.visit(context.ceiling, greedy=True).work
