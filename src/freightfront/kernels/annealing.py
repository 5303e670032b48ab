"""Simulated annealing over the pivots of the spanning tree, for every kind of charge.

A move sends flow round the cycle that one arc closes. It goes as far as the cycle allows, or stops where
some arc meets a threshold (a full load, an origin's step); that arc then rests there, outside the tree.
"""

from typing import Any, NamedTuple

import numba
import numpy as np

from .compiling import FLOAT, FLOATS, INDICES, INT, INTS, as_node, group, inner, kernel, signed
from .tree import ARCS, TREE, Arcs, Tree, exchange, find_block, room, send_up


class Prices(NamedTuple):
    """An arc costs unit * flow, plus `charge` per started `load`, plus the steps that its flow has passed."""

    unit: Any
    charge: Any
    load: Any
    step_start: Any
    step_above: Any
    step_charge: Any


class Walker(NamedTuple):
    """One run's state besides its tree."""

    link: Any  # per node and direction (down, up): the fields below, for the arc to its parent
    stairs: Any  # scratch: the cycle's arcs that have thresholds, as (arc, sign, node below, on target side)
    best_flow: Any
    costs: Any  # now, and at `best_flow`; both relative to the start
    random: Any


# A link prices an arc with a single charge in four numbers, so that most moves are judged in one short walk.
_ROOM, _SLOPE, _OPENING, _CLOSING = range(4)

PRICES = group(Prices, FLOATS, FLOATS, INTS, INTS, INTS, FLOATS)
WALKER = group(Walker, numba.float64[:, :, ::1], numba.int64[:, ::1], INTS, FLOATS, numba.uint64[::1])


def walker(flow: Any, node_count: int, seed: int) -> Walker:
    link, stairs = np.zeros((node_count + 1, 2, 4)), np.zeros((node_count + 2, 4), np.int64)
    return Walker(link, stairs, flow.copy(), np.zeros(2), np.array([seed], np.uint64))


@inner
def _draw(state: Any) -> int:
    """32 random bits (SplitMix64)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return signed(bits >> np.uint64(32))


@inner
def _too_dear(change: float, heat: float, random: Any) -> bool:
    return change > 0 and (change > 12 * heat or change > -heat * np.log((_draw(random) + 1) * 2.0**-32))


@inner
def _has_stairs(arcs: Arcs, prices: Prices, arc: int) -> bool:
    return prices.load[arc] < arcs.capacity[arc] or prices.step_start[arc] < prices.step_start[arc + 1]


@inner
def _charges(prices: Prices, arc: int, flow: int) -> float:
    paid = prices.charge[arc] * np.ceil(flow / prices.load[arc])
    for step in range(prices.step_start[arc], prices.step_start[arc + 1]):
        paid += prices.step_charge[step] * (flow > prices.step_above[step])
    return paid


@inner
def _to_threshold(arcs: Arcs, prices: Prices, arc: int, sign: int) -> int:
    """How far the flow can go until it next lies on a threshold."""
    flow, load = arcs.flow[arc], prices.load[arc]
    distance = load - flow % load if sign > 0 else (flow + load - 1) % load + 1
    for step in range(prices.step_start[arc], prices.step_start[arc + 1]):
        ahead = sign * (prices.step_above[step] - flow)
        distance = ahead if 0 < ahead < distance else distance
    return distance


@inner
def _relink(arcs: Arcs, prices: Prices, tree: Tree, link: Any, node: int, apex: int) -> None:
    while node != apex:
        arc, along = tree.arc[node], tree.upward[node]
        flow, against = arcs.flow[arc], 1 - along
        charge = 0.0 if _has_stairs(arcs, prices, arc) else prices.charge[arc]
        link[node, along, _ROOM], link[node, against, _ROOM] = arcs.capacity[arc] - flow, flow
        link[node, along, _SLOPE], link[node, against, _SLOPE] = prices.unit[arc], -prices.unit[arc]
        link[node, along, _OPENING], link[node, against, _OPENING] = charge * (flow == 0), 0.0
        link[node, along, _CLOSING], link[node, against, _CLOSING] = 0.0, charge
        node = tree.parent[node]


@inner
def _survey(tree: Tree, link: Any, source: int, target: int, most: float, closing: float) -> Any:
    """Along the cycle's tree arcs: the most that can move, the cost per unit, the charges that any move
    brings, those that a full move saves, and the charge of one arc that blocks it."""
    slope, opening, blocking = 0.0, 0.0, 0.0
    while source != target:
        up = tree.size[target] <= tree.size[source]
        node, side = (target if up else source), np.uint64(up)
        here, saved = link[node, side, _ROOM], link[node, side, _CLOSING]
        closing = (closing if here >= most else 0.0) + (saved if here <= most else 0.0)
        blocking = saved if here <= most else blocking
        most = min(most, here)
        slope += link[node, side, _SLOPE]
        opening += link[node, side, _OPENING]
        parent = tree.parent[node]
        source, target = (source if up else parent), (parent if up else target)
    return most, slope, opening, closing, blocking


@inner
def _list_stairs(
    arcs: Arcs, prices: Prices, tree: Tree, stairs: Any, count: int, source: int, target: int
) -> int:
    while source != target:
        up = tree.size[target] <= tree.size[source]
        node = target if up else source
        stairs[count, 0], stairs[count, 1] = tree.arc[node], 1 if (tree.upward[node] != 0) == up else -1
        stairs[count, 2], stairs[count, 3] = node, up
        count += _has_stairs(arcs, prices, tree.arc[node])
        source, target = (source, tree.parent[node]) if up else (tree.parent[node], target)
    return count


@inner
def _weigh_stairs(arcs: Arcs, prices: Prices, state: Walker, count: int, most: int) -> tuple[int, int, float]:
    """Choose how far to go. Returns the amount, the stair that stops it (-1 for none), and the change in
    the stairs' charges."""
    stairs, amount, stopper = state.stairs, most, -1
    chosen = (_draw(state.random) * 2 * count) >> 32
    if chosen < count:
        distance = _to_threshold(arcs, prices, stairs[chosen, 0], stairs[chosen, 1])
        if distance < most:
            amount, stopper = distance, chosen
    change = 0.0
    for k in range(count):
        arc = stairs[k, 0]
        flow = arcs.flow[arc]
        change += _charges(prices, arc, flow + stairs[k, 1] * amount) - _charges(prices, arc, flow)
    return amount, stopper, change


@inner
def _apply(
    arcs: Arcs, prices: Prices, tree: Tree, state: Walker, arc: int, forward: bool, amount: int, stopper: int
) -> None:
    source, target = (arcs.tail[arc], arcs.head[arc]) if forward else (arcs.head[arc], arcs.tail[arc])
    apex, _, cut, on_target_side = find_block(arcs, tree, source, target, room(arcs, arc, forward))
    if stopper >= 0:
        cut, on_target_side = state.stairs[stopper, 2], state.stairs[stopper, 3] != 0
    arcs.flow[arc] += amount if forward else -amount
    send_up(arcs, tree, target, apex, amount)
    send_up(arcs, tree, source, apex, -amount)
    first, second = source, target
    if cut >= 0:
        inside, outside = (target, source) if on_target_side else (source, target)
        first, second = as_node(cut), tree.parent[cut]  # every node of the cycle is now above one of them
        exchange(arcs, tree, arc, inside, outside, cut, apex)
    for side in range(2):
        _relink(arcs, prices, tree, state.link, second if side else first, apex)


@kernel(ARCS, PRICES, TREE, WALKER, INDICES, INT, FLOAT, FLOAT, numba.boolean)
def anneal(
    arcs: Arcs,
    prices: Prices,
    tree: Tree,
    state: Walker,
    candidates: Any,
    moves: int,
    heat: float,
    final_heat: float,
    any_stairs: bool,
) -> None:
    """Try `moves` moves on arcs drawn from `candidates`, cooling evenly."""
    cooling, unsaved = (final_heat - heat) / moves, False
    for node in range(len(tree.parent) - 1):
        _relink(arcs, prices, tree, state.link, as_node(node), tree.parent[node])
    for _ in range(moves):
        heat += cooling
        bits = _draw(state.random)
        arc = candidates[(bits * len(candidates)) >> 32]
        tail, head, flow = arcs.tail[arc], arcs.head[arc], arcs.flow[arc]
        if tree.arc[tail] == arc or tree.arc[head] == arc:
            continue
        forward = flow == 0 or (flow < arcs.capacity[arc] and (bits & 1) == 1)
        source, target = (tail, head) if forward else (head, tail)
        own_stairs = any_stairs and _has_stairs(arcs, prices, arc)
        charge = 0.0 if own_stairs else prices.charge[arc]
        most, slope, opening, closing, blocking = _survey(
            tree, state.link, source, target, float(room(arcs, arc, forward)), charge * (not forward)
        )
        amount, stopper, change = int(most), -1, 0.0
        if amount:
            if any_stairs:
                state.stairs[0, 0], state.stairs[0, 1], state.stairs[0, 2] = arc, 1 if forward else -1, -1
                count = _list_stairs(arcs, prices, tree, state.stairs, int(own_stairs), source, target)
                amount, stopper, change = _weigh_stairs(arcs, prices, state, count, amount)
            slope += prices.unit[arc] if forward else -prices.unit[arc]
            change += slope * amount + opening + charge * (flow == 0) - closing * (stopper < 0)
            if _too_dear(change, heat, state.random):
                continue
        elif closing > 0 and (bits & 6 or _too_dear(charge - blocking, heat, state.random)):
            # Swapping one empty route for another costs nothing, and would crowd out all other moves.
            # One in four is tried, and judged as if the routes were paid for, so cheap ones join the tree.
            continue
        if unsaved and change > 0:  # the best plan is copied only when the walk is about to leave it
            _save(arcs, state)
            unsaved = False
        _apply(arcs, prices, tree, state, arc, forward, amount, stopper)
        state.costs[0] += change
        unsaved |= state.costs[0] < state.costs[1]
    if unsaved:
        _save(arcs, state)


@inner
def _save(arcs: Arcs, state: Walker) -> None:
    state.costs[1] = state.costs[0]
    for arc in range(len(arcs.flow)):
        state.best_flow[arc] = arcs.flow[arc]
