"""One place's own problem: the cheapest amounts on its arcs that balance, at given prices.

Some cheapest pattern has at most one arc between the corners of its tariff, so a depth-first search over
corners finds it, with work that does not depend on the amounts' decimals.
"""

import numpy as np

from .block_items import (
    can_pay,
    corner_within,
    least_cost,
    limit_dearer_loads,
    list_items,
    load_of,
    may_join,
    move_cost,
)
from .blocks import Blocks, Search, unit_price
from .compiling import Floats, inner, subroutine, unsigned
from .master import NONE
from .tariffs import cost_at, has_pieces, next_outer_corner

_MOST_STEPS = 10_000  # of one search; past them it gives a bound, and the best pattern so far
_STEPS_BY_RATES = 10  # past these, a search is worth the closer and slower bound
_UNTRIED = -1


@inner
def _move_at(search: Search, depth: int, rest: int) -> int:
    move = search.frames[depth]["move"]
    return move if move else rest


@inner
def _unpaid_links(blocks: Blocks, search: Search, depth: int, rest: int, total: int) -> float:
    """What the links of the chosen items cost, beyond the part that was spread over their moves."""
    unpaid = 0.0
    for k in range(depth + 1):
        item, move = search.items[search.frames[k]["item"]], _move_at(search, k, rest)
        if item["link_price"] > 0 and move:
            is_first = True
            for earlier in range(k):
                other = search.items[search.frames[earlier]["item"]]["arc"]
                is_first &= blocks.arcs[other]["link"] != blocks.arcs[item["arc"]]["link"] or not _move_at(
                    search, earlier, rest
                )
            unpaid += item["link_price"] * (is_first - move / total)
    return unpaid


@inner
def _keep_pattern(blocks: Blocks, search: Search, count: int, depth: int, rest: int) -> None:
    for item in range(count):
        own = search.limits[search.items[item]["arc"]]
        own["amount"] = own["start"]
    for k in range(depth + 1):
        arc = search.items[search.frames[k]["item"]]["arc"]
        search.limits[arc]["amount"] += blocks.arcs[arc]["sign"] * _move_at(search, k, rest)


@inner
def _longest_move(search: Search, depth: int, best: float) -> int:
    """The first move to try of the frame's item: a dearer item than the free one can only move so far."""
    frame = search.frames[depth]
    move = frame["rest"]
    if frame["free"] != NONE and frame["free_room"] >= move:
        free_rate = search.items[frame["free"]]["rate"]
        spare, loss = best - frame["cost"] - free_rate * move, search.items[frame["item"]]["rate"] - free_rate
        if loss * move > spare:
            return int(spare / loss) + 1
    return move


@inner
def _push(
    search: Search, depth: int, rest: int, cost: float, free: int, free_room: int, taken: int, item: int
) -> None:
    frame = search.frames[depth]
    frame["rest"], frame["cost"], frame["free"], frame["free_room"] = rest, cost, free, free_room
    frame["taken"], frame["item"], frame["move"] = taken, item, _UNTRIED


@subroutine
def _finish_alone(blocks: Blocks, search: Search, count: int, depth: int, total: int, best: float) -> float:
    """Try each of a new frame's items for all of its rest, so that a good pattern is known early."""
    frame = search.frames[depth]
    first, rest = frame["item"], frame["rest"]
    for item in range(first, count):
        own = search.items[item]
        if frame["cost"] + own["rate"] * rest >= best:
            break
        if rest <= own["room"] and may_join(frame["source"], own["source"]):
            frame["item"], frame["move"] = item, 0
            whole = frame["cost"] + move_cost(blocks, search, item, rest)
            whole += _unpaid_links(blocks, search, depth, rest, total) if whole < best else 0.0
            if whole < best:
                best = whole
                _keep_pattern(blocks, search, count, depth, rest)
            search.work[0] += 20
    frame["item"], frame["move"] = first, _UNTRIED
    return best


@inner
def _search_corners(
    blocks: Blocks, search: Search, count: int, total: int, source: int, best: float
) -> tuple[float, float]:
    """The cost of the best way to move `total` that costs under `best`, or `best`; and a bound on it.

    Of two items of one class that are both used, the dearer can hand its whole loads to the other. So only
    one of a class moves whole loads.
    """
    depth = steps = 0
    _push(search, 0, total, 0.0, NONE, 0, 0, 0)
    search.frames[0]["source"], has_rates = source, False
    for item in range(count):
        has_rates |= has_pieces(blocks.tariffs, unsigned(search.items[item]["arc"]))
    while depth >= 0 and steps < _MOST_STEPS:
        frame = search.frames[depth]
        rest, cost, free, item = frame["rest"], frame["cost"], frame["free"], frame["item"]
        free_room, taken, move = frame["free_room"], frame["taken"], frame["move"] - 1
        steps += 1
        if frame["move"] == _UNTRIED:
            while item < count and not (
                may_join(frame["source"], search.items[item]["source"])
                and (free == NONE or search.items[item]["nearest"] <= min(rest, search.items[item]["room"]))
            ):
                item += 1
            if item == count or cost + least_cost(search, count, free, free_room, item, rest) >= best:
                depth -= 1
                continue
            frame["item"] = item
            if (
                has_rates
                and steps > _STEPS_BY_RATES
                and not can_pay(blocks, search, count, depth, best - cost)
            ):
                depth -= 1
                continue
            move = min(rest, _longest_move(search, depth, best))
        room, load_class = search.items[item]["room"], search.items[item]["load_class"]
        if taken & load_class:
            room = min(room, load_of(blocks, search, item) - 1)
        move = corner_within(blocks, search, item, min(move, room))
        if move and free == NONE:  # the later items are dearer, so shorter moves would do no better
            later = least_cost(search, count, NONE, 0, item + 1, rest - move)
            move *= cost + move * search.items[item]["rate"] + later < best
        if move:
            cost, rest = cost + move_cost(blocks, search, item, move), rest - move
            if load_class and move >= load_of(blocks, search, item):
                taken |= load_class
                if free != NONE and search.items[free]["load_class"] == load_class:
                    free_room = min(free_room, load_of(blocks, search, item) - 1)
        elif free == NONE and frame["move"]:
            free, free_room = item, room
        else:
            frame["item"], frame["move"] = item + 1, _UNTRIED
            continue
        frame["move"] = move
        if rest <= free_room:
            whole = cost + move_cost(blocks, search, free, rest) if rest else cost
            whole += _unpaid_links(blocks, search, depth, rest, total) if whole < best else 0.0
            if whole < best:
                best = whole
                _keep_pattern(blocks, search, count, depth, rest)
        if rest:
            depth += 1
            _push(search, depth, rest, cost, free, free_room, taken, item + 1)
            search.frames[depth]["source"] = max(frame["source"], search.items[item]["source"])
            if free == NONE and has_rates:
                best = _finish_alone(blocks, search, count, depth, total, best)
    search.work[0] += 30 * steps
    return best, best if depth < 0 else min(best, least_cost(search, count, NONE, 0, 0, total))


@inner
def _best_amount(blocks: Blocks, search: Search, price: Floats, arc: int) -> float:
    """For an arc by itself."""
    own, rows = search.limits[arc], blocks.arcs[arc]
    use_price = price[rows["link"]] + rows["share"] * price[rows["count"]]
    amount, best = own["least"], np.inf
    while True:
        value = (
            cost_at(blocks.tariffs, arc, amount)
            + unit_price(blocks, price, arc) * amount
            + use_price * (amount > 0)
        )
        if value < best:
            best, own["amount"] = value, amount
        if amount >= own["most"]:
            return best
        # With a price on being used, one unit is a corner too.
        amount = (
            1
            if amount == 0 and use_price < 0
            else next_outer_corner(blocks.tariffs, arc, amount, own["most"])
        )


@subroutine
def cheapest_pattern(
    blocks: Blocks, search: Search, price: Floats, block: int, known: float
) -> tuple[float, float]:
    """The value of the block's best pattern if that is under `known`, or else `known`; and a bound on that.

    A pattern under `known` is left in the limits' `amount`.
    """
    first = search.first_live[block]
    if search.first_live[block + 1] == first + 1 and blocks.arcs[search.live[first]]["sign"] == 0:
        value = min(known, _best_amount(blocks, search, price, search.live[first]))
        return value, value
    count, rest, value, source = list_items(blocks, search, price, block)
    if rest <= 0 or value == np.inf:
        value = min(known, value) if rest == 0 else known
        return value, value
    limit_dearer_loads(blocks, search, count, rest)
    best, bound = _search_corners(blocks, search, count, rest, source, known - value)
    found = value + best if best < known - value else known
    return found, min(found, value + bound)
