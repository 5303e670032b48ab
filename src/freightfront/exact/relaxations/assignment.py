"""Plans for single sources: the linear relaxation, rounded and then annealed as an assignment problem.

An *item* is all that one of the network's `assigned_destinations` receives, or one shipment to any other.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels import assignment as kernel
from ...kernels.compiling import Records
from ...kernels.randomness import random_state
from ...model.numbers import Floats, Ints
from ...model.plan import Plan
from ..context import Context
from ..network.circulation import Network
from ..network.envelopes import Box
from ..parameters import Assigning, Overheads
from .envelope_bound import on_lines, reroute
from .min_cost_flow import LinearSolution, solve_box


class _Options(NamedTuple):
    """An item goes as `part` on the route at the position `first`, and the rest at `second`."""

    item: Ints
    first: Ints
    second: Ints
    part: Ints
    cost: Floats

    def of(self, rows: Ints) -> "_Options":
        return _Options._make(column[rows] for column in self)


def has_assignments(network: Network) -> bool:
    return bool(network.assigned_destinations.any())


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
    receiver, size, route = _list_items(network, box, flow)
    options = _list_options(network, box, receiver, size, route, every_way=bool(context.rules.general_sums))
    work = Overheads.assignment + 300 * len(options.item)
    if not len(size) or len(np.unique(options.item)) < len(size):
        return None, work
    # One unit more from a sender costs its slope and, at a depot, the cost of bringing it there.
    senders = box.arcs[network.sender_arcs]
    rate = network.lines(senders, box.upper[network.sender_arcs]).slope + duals[network.tail[senders]]
    work += 35 * moves * len(size)
    if (chosen := _anneal(context, solution, options, size, route, rate, moves, seed)) is None:
        return None, work
    flow = flow * (_is_onward(network, box) | (box.arcs < network.first_route))
    np.add.at(flow, chosen.first, chosen.part)
    np.add.at(flow, chosen.second, size - chosen.part)
    return flow, work


def _list_items(network: Network, box: Box, flow: Ints) -> tuple[Ints, Ints, Ints]:
    """In order of destination: each item's node, its amount, and the position of its largest shipment."""
    head = network.head[box.arcs].astype(np.int64)
    used = np.flatnonzero((flow > 0) & (box.arcs >= network.first_route) & (head < network.destinations.stop))
    used = used[np.lexsort((-flow[used], head[used]))]
    is_single = network.assigned_destinations[head[used] - network.sender_count]
    starts = np.flatnonzero(~is_single | (np.diff(head[used], prepend=-1) > 0))
    return head[used[starts]], np.add.reduceat(flow[used], starts) if len(used) else used, used[starts]


def _list_options(
    network: Network, box: Box, receiver: Ints, size: Ints, route: Ints, *, every_way: bool
) -> _Options:
    """Each route that can take the item, alone or with the rest on another mode after its full loads. Unless
    `every_way` is wanted, only each sender's cheapest."""
    tail, head = network.tail[box.arcs], network.head[box.arcs]
    routes = network.first_route + np.lexsort((tail[network.first_route :], head[network.first_route :]))
    start, end = (head[routes].searchsorted(receiver, side) for side in ("left", "right"))
    item = np.repeat(np.arange(len(size)), end - start)
    first = routes[np.arange(len(item)) + np.repeat(end - np.cumsum(end - start), end - start)]
    stays = (box.lower[route[item]] == 0) | (tail[first] == tail[route[item]])
    item = item[stays]
    first = first[stays]
    load = network.tariffs.arcs["load"][box.arcs[first]]
    room = np.minimum(size[item], box.upper[first])
    part = np.where(load <= room, room // load * load, room)
    ways = [(item, first, first, size[item])]
    for offset in range(1, min(Assigning.modes, len(item))):
        for shift in (offset, -offset):
            other = np.roll(first, shift)
            fits = (np.roll(item, shift) == item) & (tail[other] == tail[first]) & (part < size[item])
            ways.append((item[fits], first[fits], other[fits], part[fits]))
    item, first, second, part = map(np.concatenate, zip(*ways, strict=True))
    cost = np.zeros(len(item))
    for position, amount in ((first, part), (second, size[item] - part)):
        lines = network.lines(box.arcs[position], amount)
        cost += np.where(amount <= box.upper[position], lines.intercept + lines.slope * amount, np.inf)
    order = np.lexsort((cost, tail[first], item))
    is_best = (np.diff(item[order], prepend=-1) > 0) | (np.diff(tail[first][order], prepend=0) != 0)
    return _Options(item, first, second, part, cost).of(
        order[(is_best | every_way) & np.isfinite(cost[order])]
    )


def _anneal(
    context: Context,
    solution: LinearSolution,
    options: _Options,
    size: Ints,
    route: Ints,
    rate: Floats,
    moves: int,
    seed: int,
) -> _Options | None:
    """An option for each item, if some choice is found that keeps the senders' limits and the sums."""
    network = context.network
    box, _, _, duals, multipliers = solution
    sums = context.rules.sums
    sender = network.tail[box.arcs[options.first]]
    reduced_cost = options.cost + duals[sender] * size[options.item]
    for position, amount in _shipments(options, size):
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
    senders["lower"][network.tail[box.arcs[_is_onward(network, box)]]] = 0  # depots may take their share
    tried = np.bincount(sender[candidates], minlength=len(senders))
    senders["first"], senders["end"] = np.cumsum(tried) - tried, np.cumsum(tried)
    senders["first_penalty"] = np.abs(duals[: len(senders)] - rate).max() + 3 * temperature / size.mean()
    terms, of_sums = _sum_accounts(context, solution, options, size, records, chosen, temperature)
    accounts = np.concatenate((senders, of_sums), dtype=kernel.ACCOUNT)
    start = chosen.astype(np.uint32)
    state = kernel.Assignment(records, terms, accounts, candidates, start, start.copy(), random_state(seed))
    found = kernel.anneal(state, moves * len(size), temperature, temperature / Assigning.cooling)
    return None if found == math.inf else options.of(state.best.astype(np.int64))


def _shipments(options: _Options, size: Ints) -> list[tuple[Ints, Ints]]:
    """The positions of the options' first routes with their amounts, and then those of the second."""
    return [(options.first, options.part), (options.second, size[options.item] - options.part)]


def _sum_accounts(
    context: Context,
    solution: LinearSolution,
    options: _Options,
    size: Ints,
    records: Records,
    chosen: Ints,
    temperature: float,
) -> tuple[Records, Records]:
    """The options' terms, whose positions go into their records, and an account for each sum that has any.
    The arcs that an option does not decide add what they do in the solution."""
    network = context.network
    sums = context.rules.sums
    if not context.rules.general_sums:
        return np.zeros(0, kernel.TERM), np.zeros(0, kernel.ACCOUNT)
    box, flow = solution.box, solution.flow
    listed = []
    for position, amount in _shipments(options, size):
        option, terms = sums.of_arcs(box.arcs[position])
        listed.append((option, terms.row, terms.added(amount[option])))
    option, terms = sums.of_arcs(network.place_arcs(records["sender"]))
    listed.append((option, terms.row, terms.per_unit * size[options.item[option]]))
    option, row, added = (np.concatenate(column) for column in zip(*listed, strict=True))
    order = np.argsort(option, kind="stable")
    order = order[added[order] != 0]
    option, added = option[order], added[order].astype(float)
    rows, account = np.unique(row[order], return_inverse=True)
    starts = option.searchsorted(np.arange(len(records) + 1))
    records["first_term"], records["end_term"] = starts[:-1], starts[1:]
    of_options = np.zeros(len(option), kernel.TERM)
    of_options["account"], of_options["amount"] = network.sender_count + account, added
    delivered = flow * ((box.arcs >= network.first_route) & ~_is_onward(network, box))
    position, terms = sums.of_arcs(network.place_arcs(network.tail[box.arcs[delivered > 0]]))
    of_senders = sums.add_up(terms.row, terms.per_unit * delivered[delivered > 0][position])
    others = sums.totals(box.arcs, flow - delivered) - of_senders
    accounts = np.zeros(len(rows), kernel.ACCOUNT)
    accounts["load"] = np.bincount(account, added * np.isin(option, chosen), len(rows))
    accounts["lower"] = np.where(sums.has_floor, sums.least - others, -np.inf)[rows]
    accounts["upper"] = (sums.most - others)[rows]
    typical = np.bincount(account, added, len(rows)) / np.bincount(account, minlength=len(rows))
    accounts["first_penalty"] = np.abs(solution.multipliers[rows]) + 3 * temperature / typical
    return of_options, accounts


def _is_onward(network: Network, box: Box) -> NDArray[np.bool_]:
    """For each arc, whether it is a route to a depot."""
    return (box.arcs >= network.first_route) & (network.head[box.arcs] >= network.destinations.stop)


def offer_assigned(context: Context, box: Box, assigned: Ints) -> tuple[Plan | None, int]:
    """Offer a plan with the deliveries that `assign` chose. Returns that and the work done."""
    network = context.network
    flow = assigned.copy()
    if not network.depot_count and (plan := context.offer(box.arcs, flow)):
        return plan, 0
    # The depots' supplies, and any commitments, must follow.
    flow[network.sender_arcs] = box.upper[network.sender_arcs]
    is_kept = (flow > 0) | _is_onward(network, box) | (box.arcs < network.first_route)
    is_kept |= network.lower[box.arcs] > 0
    return reroute(context, box.arcs[is_kept], flow[is_kept], widen=True)
