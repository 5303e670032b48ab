"""Plans for single sources: the linear relaxation, rounded and then annealed as an assignment problem."""

import math

import numpy as np

from ...kernels import assignment as kernel
from ...kernels.compiling import Records
from ...kernels.randomness import random_state
from ...model.numbers import Floats, Ints
from ...model.plan import Plan
from ..context import Context
from ..network.circulation import Network
from ..network.envelopes import Box
from ..parameters import Assigning, Overheads
from .assignment_options import Options, is_onward, list_items, list_options, shipments, with_product_costs
from .assignment_sums import sum_accounts
from .envelope_bound import on_lines, reroute
from .min_cost_flow import LinearSolution, solve_box


def has_assignments(network: Network) -> bool:
    """With several products, annealing moves only whole demands, whose mixture it knows."""
    if network.products is None:
        return bool(network.assigned_destinations.any())
    served = network.destination_arcs
    is_whole = network.assigned_destinations & (network.lower[served] == network.upper[served])
    return bool((is_whole | (network.upper[served] == 0)).all() and network.upper[served].any())


def senders_as_in(context: Context, box: Box, flow: Ints) -> Box:
    """The box with each origin and depot kept to the line of its tariff that it has in the flow."""
    senders = context.network.sender_arcs
    _, lower, upper = box.copy()
    on_line, _ = on_lines(context, Box(box.arcs[senders], lower[senders], upper[senders]), flow[senders])
    lower[senders] = on_line.lower
    upper[senders] = on_line.upper * context.rules.favoured(on_line.arcs, flow[senders])
    return Box(box.arcs, lower, upper)


def assign_in(context: Context, box: Box, goal: float, moves: int, seed: int) -> int:
    """Offer a plan from the box, unless it surely has none under the goal. Returns the work done."""
    solution, work = solve_box(context, box)
    if solution is None or solution.cost >= goal:
        return work
    flow, annealing_work = assign(context, solution, moves, seed)
    return work + annealing_work + (0 if flow is None else offer_assigned(context, solution.box, flow)[1])


def assign(context: Context, solution: LinearSolution, moves: int, seed: int) -> tuple[Ints | None, int]:
    """The solution's flow with each item sent from one place, if the senders' limits can be kept, and the
    work done. The flows into the depots are not yet adjusted."""
    network = context.network
    box, flow, _, duals, _ = solution
    receiver, size, route = list_items(network, box, flow)
    options = list_options(network, box, receiver, size, route, every_way=bool(context.rules.general_sums))
    if network.products:
        options = with_product_costs(network, box, options, size, duals)
    work = Overheads.assignment + 300 * len(options.item)
    if not len(size) or len(np.unique(options.item)) < len(size):
        return None, work
    # One unit more from a sender costs its slope and, at a depot, the cost of bringing it there.
    senders = box.arcs[network.sender_arcs]
    rate = network.lines(senders, box.upper[network.sender_arcs]).slope + duals[network.tail[senders]]
    work += 35 * moves * len(size)
    if (chosen := _anneal(context, solution, options, size, route, rate, moves, seed)) is None:
        return None, work
    flow = flow * (is_onward(network, box) | (box.arcs < network.first_route))
    np.add.at(flow, chosen.first, chosen.part)
    np.add.at(flow, chosen.second, size - chosen.part)
    return flow, work


def _anneal(
    context: Context,
    solution: LinearSolution,
    options: Options,
    size: Ints,
    route: Ints,
    rate: Floats,
    moves: int,
    seed: int,
) -> Options | None:
    """An option for each item, if some choice is found that keeps the senders' limits and the sums."""
    network = context.network
    box, _, _, duals, multipliers = solution
    sums = context.rules.sums
    sender = network.tail[box.arcs[options.first]]
    reduced_cost = options.cost + duals[sender] * size[options.item]
    for position, amount in shipments(options, size):
        reduced_cost += sums.priced(multipliers, box.arcs[position], amount)
    # Where costs tie, an item starts at its present sender, and its other options are drawn by lot.
    is_elsewhere = sender != network.tail[box.arcs[route]][options.item]
    lot = is_elsewhere * (1 + np.random.default_rng(seed).random(len(sender)))
    order = np.lexsort((lot, reduced_cost, options.item))
    best = options.item[order].searchsorted(options.item[order])
    is_kept = np.arange(len(order)) - best < Assigning.options_per_item * (
        1 + bool(context.rules.general_sums)
    )
    regret = (reduced_cost[order] - reduced_cost[order][best])[is_kept]
    options = options.of(order[is_kept])
    sender = sender[order[is_kept]]
    records = np.zeros(len(regret), kernel.OPTION)
    records["amount"] = size[options.item]
    records["sender"] = sender
    records["item"] = options.item
    records["cost"] = options.cost + rate[sender] * records["amount"]
    chosen = options.item.searchsorted(np.arange(len(size)))
    runners_up = regret[np.intersect1d(chosen + 1, np.setdiff1d(np.arange(len(regret)), chosen))]
    runners_up = runners_up[runners_up > 1e-9 * np.abs(reduced_cost).max()]
    temperature = float(np.quantile(runners_up, Assigning.heat)) if len(runners_up) else 1.0
    by_sender = np.argsort(sender, kind="stable")
    tries = 1 + (Assigning.extra_tries * np.exp(-regret / (3 * temperature))).astype(int)
    candidates = np.repeat(by_sender, tries[by_sender]).astype(np.uint32)
    senders = np.zeros(network.sender_count, kernel.ACCOUNT)
    senders["load"] = np.bincount(sender[chosen], size, len(senders))
    senders["lower"], senders["upper"] = box.lower[network.sender_arcs], box.upper[network.sender_arcs]
    senders["lower"][network.total_tail[box.arcs[is_onward(network, box)]]] = 0  # depots may take their share
    tried = np.bincount(sender[candidates], minlength=len(senders))
    senders["first"], senders["end"] = np.cumsum(tried) - tried, np.cumsum(tried)
    senders["first_penalty"] = np.abs(duals[: len(senders)] - rate).max() + 3 * temperature / size.mean()
    _price_empty_room(network, solution, senders)
    terms, of_sums = sum_accounts(context, solution, options, size, records, chosen, temperature)
    accounts = np.concatenate((senders, of_sums), dtype=kernel.ACCOUNT)
    start = chosen.astype(np.uint32)
    state = kernel.Assignment(records, terms, accounts, candidates, start, start.copy(), random_state(seed))
    found = kernel.anneal(state, moves * len(size), temperature, temperature / Assigning.cooling)
    return None if found == math.inf else options.of(state.best.astype(np.int64))


def _price_empty_room(network: Network, solution: LinearSolution, senders: Records) -> None:
    """Of the routes that supply a depot, the one whose room is cheapest takes the last load."""
    box = solution.box
    arcs = box.arcs[is_onward(network, box) & network.are_totals(box.arcs) & (solution.flow > 0)]
    tariffs = network.tariffs.arcs[arcs]
    room_cost = tariffs["charge"] / tariffs["load"] * (tariffs["load"] < network.upper[arcs])
    dearest_first = np.argsort(-room_cost, kind="stable")
    depots = network.place_arcs(network.head[arcs[dearest_first]]) - network.sender_arcs.start
    senders["load_size"][depots] = tariffs["load"][dearest_first]
    senders["room_cost"][depots] = room_cost[dearest_first]


def offer_assigned(context: Context, box: Box, assigned: Ints) -> tuple[Plan | None, int]:
    """Offer a plan with the deliveries that `assign` chose. Returns that and the work done."""
    network = context.network
    flow = assigned.copy()
    if not network.depot_count and (plan := context.offer(box.arcs, flow)):
        return plan, 0
    # The depots' supplies, and any commitments, must follow.
    flow[network.sender_arcs] = box.upper[network.sender_arcs]
    is_kept = (flow > 0) | is_onward(network, box) | (box.arcs < network.first_route)
    is_kept |= network.lower[box.arcs] > 0
    return reroute(context, box.arcs[is_kept], flow[is_kept], widen=True)
