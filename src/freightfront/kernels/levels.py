"""A Lagrangian bound for origin steps, raised by the volume variant of subgradient ascent.

With a price on each destination's balance, every origin decides alone: for each of its *levels* (a most
that it may send, and the charges that this costs) it fills its most profitable routes first. That is
stronger than a linear relaxation with x <= min(supply, demand) * open for every route.
"""

from typing import Any, NamedTuple

import numpy as np

from .compiling import FLAGS, FLOAT, FLOATS, INDICES, INT, INTS, group, inner, kernel


class Market(NamedTuple):
    """Routes and levels in order of origin; an origin's levels rise."""

    route_start: Any
    destination: Any
    cost: Any
    capacity: Any
    level_start: Any
    level_most: Any
    level_charge: Any
    demand: Any


class Ascent(NamedTuple):
    price: Any  # the best so far
    trial: Any
    direction: Any
    shortfall: Any
    level_value: Any  # of each level at the prices last tried
    level_use: Any  # how often each level was chosen of late
    order: Any  # of each origin's routes, nearly sorted from one trial to the next
    destination_order: Any
    key: Any
    chosen: Any


MARKET = group(Market, INTS, INDICES, FLOATS, FLOATS, INTS, FLOATS, FLOATS, FLOATS)
ASCENT = group(Ascent, *[FLOATS] * 6, INDICES, INDICES, FLOATS, INTS)


def ascent(market: Market) -> Ascent:
    destinations, levels, routes = len(market.demand), len(market.level_most), len(market.cost)
    per_destination, per_level = np.zeros((4, destinations)), np.zeros((2, levels))
    orders = np.arange(routes, dtype=np.uint32), np.arange(destinations, dtype=np.uint32)
    key, chosen = np.zeros(max(routes, destinations)), np.zeros(len(market.route_start) - 1, np.int64)
    return Ascent(*per_destination, *per_level, *orders, key, chosen)  # type: ignore[call-arg]


@inner
def _insert(key: Any, order: Any, first: int, position: int, value: float, item: int) -> None:
    while position > first and key[position - 1] > value:
        key[position], order[position] = key[position - 1], order[position - 1]
        position -= 1
    key[position], order[position] = value, item


@inner
def _serve_destinations(market: Market, state: Ascent, total: float) -> float:
    """The total flow goes to the destinations with the lowest prices."""
    order, wanted = state.destination_order, 0.0
    for k in range(len(order)):
        wanted += market.demand[k]
    if wanted > total:
        for k in range(len(order)):
            _insert(state.key, order, 0, k, state.trial[order[k]], order[k])
    value = 0.0
    for k in range(len(order)):
        received = min(total, market.demand[order[k]])
        state.shortfall[order[k]] = received
        value, total = value + received * state.trial[order[k]], total - received
    return value


@inner
def _decide_origin(market: Market, state: Ascent, origin: int, lowest: int, highest: int) -> float:
    first = end = market.route_start[origin]
    if market.level_most[highest] > 0:
        for k in range(np.uint64(first), np.uint64(market.route_start[origin + 1])):
            route = state.order[k]
            margin = market.cost[route] - state.trial[market.destination[route]]
            if margin < 0:
                state.order[k] = state.order[end]
                _insert(state.key, state.order, first, end, margin, route)
                end += 1
    position, sent, earned, best = first, 0.0, 0.0, lowest
    for level in range(lowest, highest + 1):
        most = market.level_most[level]
        while position < end and sent + market.capacity[state.order[position]] <= most:
            sent += market.capacity[state.order[position]]
            earned += market.capacity[state.order[position]] * state.key[position]
            position += 1
        part = (most - sent) * state.key[position] if position < end else 0.0
        state.level_value[level] = market.level_charge[level] + earned + part
        best = level if state.level_value[level] < state.level_value[best] else best
    state.chosen[origin], left, position = best, market.level_most[best], first
    while left > 0 and position < end:
        route = state.order[position]
        state.shortfall[market.destination[route]] -= min(left, market.capacity[route])
        left, position = left - market.capacity[route], position + 1
    return state.level_value[best]


@inner
def _evaluate(market: Market, state: Ascent, lowest: Any, highest: Any, total: float) -> float:
    value = _serve_destinations(market, state, total)
    for origin in range(len(lowest)):
        value += _decide_origin(market, state, origin, lowest[origin], highest[origin])
    return value


@inner
def _blend(market: Market, state: Ascent, weight: float) -> float:
    """Average the last trial into the direction and the level use; return the direction's squared length."""
    length = 0.0
    for place in range(len(state.price)):
        state.direction[place] += weight * (state.shortfall[place] - state.direction[place])
        length += state.direction[place] ** 2 / market.demand[place]
    for level in range(len(state.level_use)):
        state.level_use[level] *= 1 - weight
    for origin in range(len(state.chosen)):
        state.level_use[state.chosen[origin]] += weight
    return length


@kernel(MARKET, ASCENT, INTS, INTS, FLOAT, FLOAT, INT, FLAGS)
def raise_prices(
    market: Market,
    state: Ascent,
    lowest: Any,
    highest: Any,
    total: float,
    cutoff: float,
    trials: int,
    stop: Any,
) -> tuple[float, int]:
    """Improve `state.price` for the plans whose origins keep between their `lowest` and `highest` levels.

    Returns the bound and the trials made; `state.level_value` belongs to the bound's prices.
    """
    best, pace, idle, trial, length, last = -np.inf, 0.3, 0, 0, 1.0, False
    while True:
        reach = 0.0 if trial == 0 or last else pace * (cutoff - best) / length
        for place in range(len(state.price)):
            state.trial[place] = state.price[place] + reach * state.direction[place] / market.demand[place]
        value = _evaluate(market, state, lowest, highest, total)
        if last or value >= cutoff:
            return value, trial
        length = _blend(market, state, max(0.08, 1 / (trial + 1)))
        if value > best:
            best, idle, pace = value, 0, min(2.0, pace * 1.2)
            for place in range(len(state.price)):
                state.price[place] = state.trial[place]
        else:
            idle += 1
            pace *= 0.7 if idle % 4 == 0 else 1.0
        trial += 1
        last = trial >= trials or length < 1e-12 or pace < 1e-4 or stop[0] != 0
