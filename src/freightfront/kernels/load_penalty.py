"""What whole loads add to the bound of a `subnetwork`'s flow, by Gomory's mixed-integer cut.

Suppose that the routes with loads of size L carry a *remainder* R beyond a multiple of L. The total is fixed,
so either other routes take R more, or they give up L - R, or that much room in loads is paid for and left
empty; or a mixture. Each route's move thus makes up a share of the remainder, and the shares add up to at
least 1. The least reduced cost for a whole share is therefore a bound on what the flow's cost must rise by.

Without it, a search would try every way of spreading a customer's loads among origins that nearly tie.
"""

from typing import NamedTuple

import numpy as np

from .blocks import ON_ROUTE, ROUTE
from .compiling import inner, subroutine
from .subnetwork import Subnetwork, envelope_cost, slope_down, slope_up
from .tariffs import COST_ERROR, Tariffs, cost_at, has_pieces, next_breakpoint

_MOST_LOADS = 8  # of another size that are looked at one by one


class _Move(NamedTuple):
    """One route's reduced cost at an amount x is its tariff + `slope` x - `level`, and then `up` for each
    unit above its flow and `down` for each below. Those two are the reduced costs of its products."""

    slope: float
    level: float
    up: float
    down: float
    load: int
    remainder: int


@inner
def _is_plain(tariffs: Tariffs, position: int) -> bool:
    tariff = tariffs.arcs[position]
    return not has_pieces(tariffs, position) and min(tariff["charge"], tariff["use_charge"]) >= 0


@inner
def _has_load(tariffs: Tariffs, arc: np.void, load: int) -> bool:
    position = arc["position"]
    return arc["role"] == ROUTE and tariffs.arcs[position]["load"] == load and _is_plain(tariffs, position)


@inner
def _for_whole_share(tariffs: Tariffs, arc: np.void, move: _Move, amount: int, share: float) -> float:
    if share <= 0 or not arc["start"] <= amount <= arc["end"]:
        return np.inf
    cost = cost_at(tariffs, arc["position"], amount) + move.slope * amount - move.level
    if amount != arc["flow"]:
        cost += abs(amount - arc["flow"]) * (move.up if amount > arc["flow"] else move.down)
    return cost / share


@inner
def _by_loads(tariffs: Tariffs, arc: np.void, move: _Move) -> float:
    """For a route with such loads. The least ratio lies at a limit, at the flow, or at an amount with the
    same remainder that is next to one of those."""
    least = np.inf
    for near in (arc["start"], arc["flow"], arc["end"]):
        left = near % move.load
        share = min(left / move.remainder, (move.load - left) / (move.load - move.remainder))
        below = near - left + move.remainder - move.load * (left < move.remainder)
        least = min(least, _for_whole_share(tariffs, arc, move, near, share))
        least = min(least, _for_whole_share(tariffs, arc, move, below, 1.0))
        least = min(least, _for_whole_share(tariffs, arc, move, below + move.load, 1.0))
    return least


@inner
def _by_breakpoints(tariffs: Tariffs, arc: np.void, move: _Move) -> float:
    """For any other route. Its cost is concave between its breakpoints."""
    lacking = move.load - move.remainder
    least = _for_whole_share(tariffs, arc, move, arc["flow"] + move.remainder, 1.0)
    least = min(least, _for_whole_share(tariffs, arc, move, arc["flow"] - lacking, 1.0))
    amount = arc["start"]
    while True:
        share = min(1.0, max((amount - arc["flow"]) / move.remainder, (arc["flow"] - amount) / lacking))
        least = min(least, _for_whole_share(tariffs, arc, move, amount, share))
        if amount >= arc["end"]:
            return least
        amount = next_breakpoint(tariffs, arc["position"], amount, arc["end"])


@inner
def _by_envelope(arc: np.void, move: _Move, difference: float) -> float:
    least = np.inf
    if arc["flow"] < arc["end"]:
        least = (slope_up(arc)[0] + difference + move.up) * move.remainder
    if arc["flow"] > arc["start"]:
        least = min(least, (move.down - slope_down(arc)[0] - difference) * (move.load - move.remainder))
    return least


@inner
def _product_rates(net: Subnetwork, route: int) -> tuple[float, float]:
    """The least reduced cost of a unit more on one of the route's products, and of a unit less."""
    up = down = np.inf
    k = route + 1
    while k < net.state[0]["arcs"] and net.arcs[k]["role"] == ON_ROUTE:
        arc = net.arcs[k]
        difference = net.nodes[arc["tail"]]["potential"] - net.nodes[arc["head"]]["potential"]
        if arc["flow"] < arc["end"]:
            up = min(up, slope_up(arc)[0] + difference)
        if arc["flow"] > arc["start"]:
            down = min(down, -slope_down(arc)[0] - difference)
        k += 1
    return max(0.0, up), max(0.0, down)


@subroutine
def load_penalty(tariffs: Tariffs, net: Subnetwork, chosen: int) -> float:
    """For the loads of the chosen arc. It is a little under rather than over, and 0 where none applies."""
    state = net.state[0]
    if net.arcs[chosen]["role"] != ROUTE or state["first_at_place"] == state["arcs"]:
        return 0.0
    load = tariffs.arcs[net.arcs[chosen]["position"]]["load"]
    total = net.arcs[state["first_at_place"]]
    if total["start"] < total["end"] or load >= total["end"]:
        return 0.0
    remainder = 0
    for k in range(state["first_at_place"]):
        remainder += net.arcs[k]["flow"] if _has_load(tariffs, net.arcs[k], load) else 0
    remainder %= load
    penalty = np.inf if remainder else 0.0
    for k in range(state["first_at_place"]):
        arc = net.arcs[k]
        if arc["role"] != ROUTE or penalty <= 0:
            continue
        tail, head = net.nodes[arc["tail"]]["potential"], net.nodes[arc["head"]]["potential"]
        error = 4 * COST_ERROR * (arc["size"] + (abs(tail) + abs(head)) * max(arc["end"], load))
        level = envelope_cost(arc) + (tail - head) * arc["flow"] + error
        up, down = _product_rates(net, k)
        move = _Move(arc["unit_cost"] + tail - head, level, up, down, load, remainder)
        if _has_load(tariffs, arc, load):
            penalty = min(penalty, _by_loads(tariffs, arc, move))
        elif (
            _is_plain(tariffs, arc["position"])
            and arc["end"] // _MOST_LOADS < tariffs.arcs[arc["position"]]["load"]
        ):
            penalty = min(penalty, _by_breakpoints(tariffs, arc, move))
        else:
            penalty = min(penalty, _by_envelope(arc, move, tail - head) - error)
        state["work"] += 120
    return max(0.0, penalty * (1 - 1e-9))
