"""A block's *items*, which are its arcs that can move, and bounds on what moving them costs."""

import numpy as np

from .blocks import Blocks, Search, unit_price
from .compiling import Floats, inner, subroutine, unsigned
from .master import NONE
from .tariffs import cost_at, next_corner, next_outer_corner, previous_corner


@inner
def may_join(source: int, other: int) -> bool:
    return source == 0 or other == 0 or source == other


@inner
def list_items(blocks: Blocks, search: Search, price: Floats, block: int) -> tuple[int, int, float, int]:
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
            value = value if may_join(source, blocks.arcs[arc]["source"]) else np.inf
            source = max(source, blocks.arcs[arc]["source"])
    for k in range(first, end if rest > 0 else first):
        arc = unsigned(search.live[k])
        own, link = search.limits[arc], blocks.arcs[arc]["link"]
        if own["room"] and may_join(source, blocks.arcs[arc]["source"]):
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
def load_of(blocks: Blocks, search: Search, item: int) -> int:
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
def limit_dearer_loads(blocks: Blocks, search: Search, count: int, total: int) -> None:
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
                other["room"] = min(other["room"], load_of(blocks, search, later) - 1)
    for item in range(count):
        search.items[item]["load_class"] *= search.items[item]["room"] >= total


@inner
def least_cost(search: Search, count: int, free: int, free_room: int, item: int, rest: int) -> float:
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
def move_cost(blocks: Blocks, search: Search, item: int, move: int) -> float:
    arc = unsigned(search.items[item]["arc"])
    own = search.limits[arc]
    cost = cost_at(blocks.tariffs, arc, own["start"] + blocks.arcs[arc]["sign"] * move)
    return cost - own["start_cost"] + search.items[item]["price"] * move


@inner
def corner_within(blocks: Blocks, search: Search, item: int, move: int) -> int:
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
        arc, end = unsigned(own["arc"]), min(most, own["room"]) * may_join(frame["source"], own["source"])
        end = end if frame["free"] == NONE else corner_within(blocks, search, item, end)
        start, move = search.limits[arc]["start"], 0
        if end and blocks.arcs[arc]["sign"] < 0:
            rate, chosen, move = own["rate"], min(end, own["nearest"]), end
        while move < end:
            move = next_outer_corner(blocks.tariffs, arc, start + move, start + end) - start
            own_rate = move_cost(blocks, search, item, move) / move
            if own_rate < rate:
                rate, chosen = own_rate, move
            search.work[0] += 25
    return rate, chosen


@subroutine
def can_pay(blocks: Blocks, search: Search, count: int, depth: int, spare: float) -> bool:
    """Whether a frame's rest might move for less than `spare`, when a rate counts only for amounts that reach
    it. That matters for rate cards, whose many corners are each too small to lift `least_cost`."""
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
            if move_cost(blocks, search, free, move) + rate * (rest - move) < spare:
                return True
            if move == end:
                break
            move = next_outer_corner(blocks.tariffs, arc, start + move, start + end) - start
        move = end + 1
        rate, least_left = _least_rate(blocks, search, count, depth, rest - move)
    return False
