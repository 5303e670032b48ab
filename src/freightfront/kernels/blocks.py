"""One place's own problem: the cheapest amounts on its arcs that balance, at given prices.

A *block* is a place with its routes and its own arc, or one arc by itself. A *pattern* gives each of its
arcs an amount. Some cheapest pattern has at most one arc between the corners of its tariff, so a depth-first
search over corners finds it, with work that does not depend on the amounts' decimals.
"""

from typing import NamedTuple

import numpy as np

from .compiling import FLOAT, INT, INTS, Floats, Ints, Records, group, inner, records, subroutine, unsigned
from .master import NONE
from .tariffs import (
    TARIFFS,
    Tariffs,
    cost_at,
    has_pieces,
    next_corner,
    next_outer_corner,
    previous_corner,
    size_at,
)

_MOST_STEPS = 10_000  # of one search; past them it gives a bound, and the best pattern so far
_STEPS_BY_RATES = 10  # past these, a search is worth the closer and slower bound
_UNTRIED = -1

# `tail` and `head` are the constraints that price the arc's ends. `sign` is 1 for a route of the block's
# place, -1 for the place's own arc and 0 for an arc by itself. A block pays the price of a route's `link`
# once if it uses any route with that link; a site's own arc has its use there.
# An arc by itself that is used adds its `share` to the constraint `count`. Where a place has a single source,
# a pattern uses the routes of only one `source`; other arcs have 0 there.
# Routes whose every load of one size costs the same share a `load_class`, which is one bit; others have 0.
ARC = np.dtype(
    [
        *(("tail", "i4"), ("head", "i4"), ("sign", "i4"), ("link", "i4"), ("block", "i4"), ("site", "i4")),
        *(("load_class", "i8"), ("source", "i4"), ("count", "i4"), ("share", "f8")),
    ],
    True,
)
# An arc moves away from its `start`: a route up from its least amount, and the place's arc down from its
# most. No move costs less than `rate` per unit, and none shorter than `nearest` ends on a corner.
LIMITS = np.dtype(
    [
        *(("least", "i8"), ("most", "i8"), ("start", "i8"), ("room", "i8"), ("nearest", "i8")),
        *(("start_cost", "f8"), ("start_size", "f8"), ("rate", "f8"), ("amount", "i8"), ("committed", "i8")),
    ],
    True,
)
_ITEM = np.dtype(
    [
        *(("arc", "i8"), ("room", "i8"), ("nearest", "i8"), ("load_class", "i8"), ("source", "i8")),
        *(("rate", "f8"), ("price", "f8"), ("link_price", "f8")),
    ],
    True,
)
# What is left to do, and the choice last tried: `move` units of `item`, or 0 for leaving that item `free`
# to take the rest, up to `free_room`. The classes that are `taken` have an item that moves whole loads.
_FRAME = np.dtype(
    [
        *(("rest", "i8"), ("cost", "f8"), ("free", "i8"), ("free_room", "i8"), ("taken", "i8")),
        *(("item", "i8"), ("move", "i8"), ("source", "i8")),
    ],
    True,
)


class Blocks(NamedTuple):
    """The arcs in order of block."""

    arcs: Records
    tariffs: Tariffs
    unit: float  # an amount of 1 counts as this much in a constraint
    rebate: float  # how far below 0 a piece's intercept goes
    equations: int
    uses: int


class Search(NamedTuple):
    limits: Records  # per arc; `amount` is that of the pattern last found
    live: Ints  # the arcs that may carry something, by block
    first_live: Ints  # per block
    items: Records
    frames: Records
    link_marks: Ints  # per constraint
    work: Ints


BLOCKS = group(Blocks, records(ARC), TARIFFS, FLOAT, FLOAT, INT, INT)
SEARCH = group(Search, records(LIMITS), INTS, INTS, records(_ITEM), records(_FRAME), INTS, INTS)


def empty_search(blocks: Blocks, constraints: int) -> Search:
    sizes, arcs = np.bincount(blocks.arcs["block"]), len(blocks.arcs)
    limits = np.zeros(arcs, LIMITS)
    limits["room"] = -1
    return Search(
        limits,
        np.zeros(arcs, np.int64),
        np.zeros(len(sizes) + 1, np.int64),
        np.zeros(sizes.max() + 1, _ITEM),
        np.zeros(sizes.max() + 2, _FRAME),
        np.zeros(constraints, np.int64),
        np.zeros(1, np.int64),
    )


@subroutine
def _measure_arc(blocks: Blocks, search: Search, arc: int) -> None:
    own, tariffs, falls = search.limits[arc], blocks.tariffs, blocks.arcs[arc]["sign"] < 0
    least, most = own["least"], own["most"]
    start = own["start"] = most if falls else least
    own["room"], own["start_cost"] = most - least, cost_at(tariffs, arc, start)
    own["start_size"] = size_at(tariffs, arc, start)
    if falls:
        own["nearest"] = most - previous_corner(tariffs, arc, most, least)
    else:
        own["nearest"] = next_corner(tariffs, arc, least, most) - least
    amount, rate = least, np.inf
    while True:
        if amount != start:
            rate = min(rate, (cost_at(tariffs, arc, amount) - own["start_cost"]) / abs(amount - start))
        if amount >= most:
            break
        amount = next_outer_corner(tariffs, arc, amount, most)
    own["rate"] = rate
    search.work[0] += 100


@inner
def refresh_arc(blocks: Blocks, search: Search, arc: int) -> None:
    """Call it after an arc's limits may have changed. They are allowed amounts."""
    own = search.limits[arc]
    start = own["most"] if blocks.arcs[arc]["sign"] < 0 else own["least"]
    if start != own["start"] or own["most"] - own["least"] != own["room"]:
        _measure_arc(blocks, search, arc)


@inner
def unit_price(blocks: Blocks, price: Floats, arc: int) -> float:
    own = blocks.arcs[arc]
    return (price[unsigned(own["tail"])] - price[unsigned(own["head"])]) * blocks.unit


@inner
def _may_join(source: int, other: int) -> bool:
    return source == 0 or other == 0 or source == other


@inner
def _list_items(blocks: Blocks, search: Search, price: Floats, block: int) -> tuple[int, int, float, int]:
    """Sort the arcs that can move by their rate. Returns their number, how far they must move in all, the
    value of the pattern in which none moves, and its source."""
    first, end = search.first_live[block], search.first_live[block + 1]
    mark = search.link_marks[0] = search.link_marks[0] + 1  # so constraint 0, which is no link, is marked
    rest, value, count, source = 0, 0.0, 0, 0
    for k in range(first, end):
        arc = unsigned(search.live[k])
        own, link = search.limits[arc], blocks.arcs[arc]["link"]
        own["amount"] = own["start"]
        value += own["start_cost"]
        if own["start"]:
            rest -= blocks.arcs[arc]["sign"] * own["start"]
            value += unit_price(blocks, price, arc) * own["start"] + price[link] * (
                search.link_marks[link] != mark
            )
            search.link_marks[link] = mark
            value = value if _may_join(source, blocks.arcs[arc]["source"]) else np.inf
            source = max(source, blocks.arcs[arc]["source"])
    for k in range(first, end if rest > 0 else first):
        arc = unsigned(search.live[k])
        own, link = search.limits[arc], blocks.arcs[arc]["link"]
        if own["room"] and _may_join(source, blocks.arcs[arc]["source"]):
            # For the bounds of the search, a link's price is spread over all that must move.
            link_price = price[link] * (search.link_marks[link] != mark)
            own_price = blocks.arcs[arc]["sign"] * unit_price(blocks, price, arc) + link_price / rest
            place = count
            while place and search.items[place - 1]["rate"] > own["rate"] + own_price:
                search.items[place] = search.items[place - 1]
                place -= 1
            item = search.items[place]
            item["arc"], item["room"], item["rate"] = arc, own["room"], own["rate"] + own_price
            item["price"], item["link_price"], item["nearest"] = own_price, link_price, own["nearest"]
            item["load_class"], item["source"] = blocks.arcs[arc]["load_class"], blocks.arcs[arc]["source"]
            count += 1
    search.work[0] += 30 + (end - first) * 15 + count * count // 2
    return count, rest, value, source


@inner
def _load_of(blocks: Blocks, search: Search, item: int) -> int:
    return blocks.tariffs.arcs[unsigned(search.items[item]["arc"])]["load"]


@inner
def _load_price(blocks: Blocks, search: Search, item: int, total: int) -> float:
    """What each further load costs, apart from the link."""
    own = search.items[item]
    tariff = blocks.tariffs.arcs[unsigned(own["arc"])]
    return tariff["charge"] + tariff["load"] * (
        tariff["unit_cost"] + own["price"] - own["link_price"] / total
    )


@inner
def _limit_dearer_loads(blocks: Blocks, search: Search, count: int, total: int) -> None:
    """A whole load can go by another item of its class that has room for all and no link to pay. So an item
    whose loads are no cheaper than such an item's moves less than a load. Only items with room for all keep
    their class, for the search."""
    seen = 0
    for item in range(count):
        own = search.items[item]
        if own["room"] < total or own["link_price"] > 0 or not own["load_class"] & ~seen:
            continue
        seen, cheapest = seen | own["load_class"], _load_price(blocks, search, item, total)
        for later in range(item + 1, count):
            other = search.items[later]
            if (
                other["load_class"] == own["load_class"]
                and other["source"] == own["source"]
                and _load_price(blocks, search, later, total) >= cheapest
            ):
                other["room"] = min(other["room"], _load_of(blocks, search, later) - 1)
    for item in range(count):
        search.items[item]["load_class"] *= search.items[item]["room"] >= total


@inner
def _least_cost(search: Search, count: int, free: int, free_room: int, item: int, rest: int) -> float:
    """A bound on moving `rest` with the free item, and those from `item` on."""
    cost = 0.0
    if free != NONE:
        move = min(rest, free_room)
        cost, rest = move * search.items[free]["rate"], rest - move
    while rest > 0 and item < count:
        room = search.items[item]["room"]
        move = min(rest, room) * (free == NONE or search.items[item]["nearest"] <= room)
        cost, rest, item = cost + move * search.items[item]["rate"], rest - move, item + 1
    return np.inf if rest else cost


@inner
def _move_cost(blocks: Blocks, search: Search, item: int, move: int) -> float:
    arc = unsigned(search.items[item]["arc"])
    own = search.limits[arc]
    cost = cost_at(blocks.tariffs, arc, own["start"] + blocks.arcs[arc]["sign"] * move)
    return cost - own["start_cost"] + search.items[item]["price"] * move


@inner
def _corner_within(blocks: Blocks, search: Search, item: int, move: int) -> int:
    """The longest move up to this one that ends on a corner; 0 if there is none."""
    arc = unsigned(search.items[item]["arc"])
    own = search.limits[arc]
    if move < own["nearest"]:
        return 0
    if move >= own["room"]:
        return own["room"]
    if blocks.arcs[arc]["sign"] < 0:
        return own["most"] - next_corner(blocks.tariffs, arc, own["most"] - move - 1, own["most"])
    return previous_corner(blocks.tariffs, arc, own["least"] + move + 1, own["least"]) - own["least"]


@subroutine
def _least_rate(blocks: Blocks, search: Search, count: int, depth: int, most: int) -> tuple[float, int]:
    """The least cost per unit of a move up to `most` by the items that a frame has left, and that move."""
    frame, rate, chosen = search.frames[depth], np.inf, 0
    for item in range(frame["item"], count):
        own = search.items[item]
        if own["rate"] >= rate:
            break
        arc, end = unsigned(own["arc"]), min(most, own["room"]) * _may_join(frame["source"], own["source"])
        end = end if frame["free"] == NONE else _corner_within(blocks, search, item, end)
        start, move = search.limits[arc]["start"], 0
        if end and blocks.arcs[arc]["sign"] < 0:
            rate, chosen, move = own["rate"], min(end, own["nearest"]), end
        while move < end:
            move = next_outer_corner(blocks.tariffs, arc, start + move, start + end) - start
            own_rate = _move_cost(blocks, search, item, move) / move
            if own_rate < rate:
                rate, chosen = own_rate, move
            search.work[0] += 25
    return rate, chosen


@subroutine
def _can_pay(blocks: Blocks, search: Search, count: int, depth: int, spare: float) -> bool:
    """Whether a frame's rest might move for less than `spare`, when a rate counts only for amounts that reach
    it. That matters for rate cards, whose many corners are each too small to lift `_least_cost`."""
    frame = search.frames[depth]
    rest, free = frame["rest"], frame["free"]
    rate, least_left = _least_rate(blocks, search, count, depth, rest)
    if free == NONE:
        return rate * rest < spare
    arc, move = unsigned(search.items[free]["arc"]), 0
    if blocks.arcs[arc]["sign"] < 0:
        return True
    # The more the free item takes, the less it leaves, and at no better rate. Taking all has been tried.
    start = search.limits[arc]["start"]
    while rate < np.inf and move <= frame["free_room"]:
        end = min(rest - least_left, frame["free_room"])
        while True:
            if _move_cost(blocks, search, free, move) + rate * (rest - move) < spare:
                return True
            if move == end:
                break
            move = next_outer_corner(blocks.tariffs, arc, start + move, start + end) - start
        move = end + 1
        rate, least_left = _least_rate(blocks, search, count, depth, rest - move)
    return False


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
        if rest <= own["room"] and _may_join(frame["source"], own["source"]):
            frame["item"], frame["move"] = item, 0
            whole = frame["cost"] + _move_cost(blocks, search, item, rest)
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
                _may_join(frame["source"], search.items[item]["source"])
                and (free == NONE or search.items[item]["nearest"] <= min(rest, search.items[item]["room"]))
            ):
                item += 1
            if item == count or cost + _least_cost(search, count, free, free_room, item, rest) >= best:
                depth -= 1
                continue
            frame["item"] = item
            if (
                has_rates
                and steps > _STEPS_BY_RATES
                and not _can_pay(blocks, search, count, depth, best - cost)
            ):
                depth -= 1
                continue
            move = min(rest, _longest_move(search, depth, best))
        room, load_class = search.items[item]["room"], search.items[item]["load_class"]
        if taken & load_class:
            room = min(room, _load_of(blocks, search, item) - 1)
        move = _corner_within(blocks, search, item, min(move, room))
        if move and free == NONE:  # the later items are dearer, so shorter moves would do no better
            later = _least_cost(search, count, NONE, 0, item + 1, rest - move)
            move *= cost + move * search.items[item]["rate"] + later < best
        if move:
            cost, rest = cost + _move_cost(blocks, search, item, move), rest - move
            if load_class and move >= _load_of(blocks, search, item):
                taken |= load_class
                if free != NONE and search.items[free]["load_class"] == load_class:
                    free_room = min(free_room, _load_of(blocks, search, item) - 1)
        elif free == NONE and frame["move"]:
            free, free_room = item, room
        else:
            frame["item"], frame["move"] = item + 1, _UNTRIED
            continue
        frame["move"] = move
        if rest <= free_room:
            whole = cost + _move_cost(blocks, search, free, rest) if rest else cost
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
    return best, best if depth < 0 else min(best, _least_cost(search, count, NONE, 0, 0, total))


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
    count, rest, value, source = _list_items(blocks, search, price, block)
    if rest <= 0 or value == np.inf:
        value = min(known, value) if rest == 0 else known
        return value, value
    _limit_dearer_loads(blocks, search, count, rest)
    best, bound = _search_corners(blocks, search, count, rest, source, known - value)
    found = value + best if best < known - value else known
    return found, min(found, value + bound)
