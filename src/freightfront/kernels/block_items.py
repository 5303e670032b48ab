"""A block's *items*, which are its arcs that can move, and bounds on what moving them costs."""

import numpy as np

from .blocks import Blocks, Pricer, unit_dual_cost
from .compiling import Floats, inner, subroutine, unsigned
from .master import NONE
from .tariffs import cost_at, next_breakpoint, next_outer_breakpoint, previous_breakpoint


@inner
def may_join(source: int, other: int) -> bool:
    return source == 0 or other == 0 or source == other


@inner
def list_items(blocks: Blocks, pricer: Pricer, duals: Floats, block: int) -> tuple[int, int, float, int]:
    """Sort the arcs that can move by their rate. Returns their number, how far they must move in all, the
    value of the pattern in which none moves, and its source."""
    first, end = pricer.first_live[block], pricer.first_live[block + 1]
    mark = pricer.link_marks[0] = pricer.link_marks[0] + 1  # so constraint 0, which is no link, is marked
    rest = 0
    value = 0.0
    count = 0
    source = 0
    for k in range(first, end):
        arc = unsigned(pricer.live[k])
        limits = pricer.limits[arc]
        link = blocks.arcs[arc]["link"]
        limits["amount"] = limits["start"]
        value += limits["start_cost"]
        if limits["start"]:
            rest -= blocks.arcs[arc]["sign"] * limits["start"]
            value += unit_dual_cost(blocks, pricer, duals, arc) * limits["start"] + duals[link] * (
                pricer.link_marks[link] != mark
            )
            pricer.link_marks[link] = mark
            value = value if may_join(source, blocks.arcs[arc]["source"]) else np.inf
            source = max(source, blocks.arcs[arc]["source"])
    for k in range(first, end if rest > 0 else first):
        arc = unsigned(pricer.live[k])
        limits = pricer.limits[arc]
        link = blocks.arcs[arc]["link"]
        if limits["room"] and may_join(source, blocks.arcs[arc]["source"]):
            # For the bounds of the search, a link's dual is spread over all that must move.
            link_dual = duals[link] * (pricer.link_marks[link] != mark)
            dual_cost = (
                blocks.arcs[arc]["sign"] * unit_dual_cost(blocks, pricer, duals, arc) + link_dual / rest
            )
            place = count
            while place and pricer.items[place - 1]["rate"] > limits["rate"] + dual_cost:
                pricer.items[place] = pricer.items[place - 1]
                place -= 1
            item = pricer.items[place]
            item["arc"] = arc
            item["room"] = limits["room"]
            item["rate"] = limits["rate"] + dual_cost
            item["dual_cost"] = dual_cost
            item["link_dual"] = link_dual
            item["nearest"] = limits["nearest"]
            item["load_class"], item["source"] = blocks.arcs[arc]["load_class"], blocks.arcs[arc]["source"]
            count += 1
    pricer.work[0] += 30 + (end - first) * 15 + count * count // 2
    return count, rest, value, source


@inner
def load_of(blocks: Blocks, pricer: Pricer, item: int) -> int:
    return blocks.tariffs.arcs[unsigned(pricer.items[item]["arc"])]["load"]


@inner
def _load_cost(blocks: Blocks, pricer: Pricer, item: int, total: int) -> float:
    """What each further load costs, apart from the link."""
    candidate = pricer.items[item]
    tariff = blocks.tariffs.arcs[unsigned(candidate["arc"])]
    return tariff["charge"] + tariff["load"] * (
        tariff["unit_cost"] + candidate["dual_cost"] - candidate["link_dual"] / total
    )


@inner
def limit_dearer_loads(blocks: Blocks, pricer: Pricer, count: int, total: int) -> None:
    """A whole load can go by another item of its class that has room for all and no link to pay. So an item
    whose loads are no cheaper than such an item's moves less than a load. Only items with room for all keep
    their class, for the search."""
    seen = 0
    for item in range(count):
        candidate = pricer.items[item]
        if candidate["room"] < total or candidate["link_dual"] > 0 or not candidate["load_class"] & ~seen:
            continue
        seen = seen | candidate["load_class"]
        cheapest = _load_cost(blocks, pricer, item, total)
        for later in range(item + 1, count):
            other = pricer.items[later]
            if (
                other["load_class"] == candidate["load_class"]
                and other["source"] == candidate["source"]
                and _load_cost(blocks, pricer, later, total) >= cheapest
            ):
                other["room"] = min(other["room"], load_of(blocks, pricer, later) - 1)
    for item in range(count):
        pricer.items[item]["load_class"] *= pricer.items[item]["room"] >= total


@inner
def least_cost(pricer: Pricer, count: int, free: int, free_room: int, item: int, rest: int) -> float:
    """A bound on moving `rest` with the free item, and those from `item` on."""
    cost = 0.0
    if free != NONE:
        move = min(rest, free_room)
        cost = move * pricer.items[free]["rate"]
        rest -= move
    while rest > 0 and item < count:
        room = pricer.items[item]["room"]
        move = min(rest, room) * (free == NONE or pricer.items[item]["nearest"] <= room)
        cost += move * pricer.items[item]["rate"]
        rest -= move
        item += 1
    return np.inf if rest else cost


@inner
def move_cost(blocks: Blocks, pricer: Pricer, item: int, move: int) -> float:
    arc = unsigned(pricer.items[item]["arc"])
    limits = pricer.limits[arc]
    cost = cost_at(blocks.tariffs, arc, limits["start"] + blocks.arcs[arc]["sign"] * move)
    return cost - limits["start_cost"] + pricer.items[item]["dual_cost"] * move


@inner
def breakpoint_within(blocks: Blocks, pricer: Pricer, item: int, move: int) -> int:
    """The longest move up to this one that ends on a breakpoint; 0 if there is none."""
    arc = unsigned(pricer.items[item]["arc"])
    limits = pricer.limits[arc]
    if move < limits["nearest"]:
        return 0
    if move >= limits["room"]:
        return limits["room"]
    if blocks.arcs[arc]["sign"] < 0:
        return limits["upper"] - next_breakpoint(
            blocks.tariffs, arc, limits["upper"] - move - 1, limits["upper"]
        )
    return (
        previous_breakpoint(blocks.tariffs, arc, limits["lower"] + move + 1, limits["lower"])
        - limits["lower"]
    )


@subroutine
def _least_rate(blocks: Blocks, pricer: Pricer, count: int, depth: int, upper: int) -> tuple[float, int]:
    """The least cost per unit of a move up to `upper` by the items that a frame has left, and that move."""
    frame = pricer.frames[depth]
    rate = np.inf
    chosen = 0
    for item in range(frame["item"], count):
        candidate = pricer.items[item]
        if candidate["rate"] >= rate:
            break
        arc = unsigned(candidate["arc"])
        end = min(upper, candidate["room"]) * may_join(frame["source"], candidate["source"])
        end = end if frame["free"] == NONE else breakpoint_within(blocks, pricer, item, end)
        start = pricer.limits[arc]["start"]
        move = 0
        if end and blocks.arcs[arc]["sign"] < 0:
            rate = candidate["rate"]
            chosen = min(end, candidate["nearest"])
            move = end
        while move < end:
            move = next_outer_breakpoint(blocks.tariffs, arc, start + move, start + end) - start
            move_rate = move_cost(blocks, pricer, item, move) / move
            if move_rate < rate:
                rate = move_rate
                chosen = move
            pricer.work[0] += 25
    return rate, chosen


@subroutine
def can_pay(blocks: Blocks, pricer: Pricer, count: int, depth: int, spare: float) -> bool:
    """Whether a frame's rest might move for less than `spare`, when a rate counts only for amounts that reach
    it. That matters for rate cards, whose many breakpoints are each too small to lift `least_cost`."""
    frame = pricer.frames[depth]
    rest, free = frame["rest"], frame["free"]
    rate, least_left = _least_rate(blocks, pricer, count, depth, rest)
    if free == NONE:
        return rate * rest < spare
    arc = unsigned(pricer.items[free]["arc"])
    move = 0
    if blocks.arcs[arc]["sign"] < 0:
        return True
    # The more the free item takes, the less it leaves, and at no better rate. Taking all has been tried.
    start = pricer.limits[arc]["start"]
    while rate < np.inf and move <= frame["free_room"]:
        end = min(rest - least_left, frame["free_room"])
        while True:
            if move_cost(blocks, pricer, free, move) + rate * (rest - move) < spare:
                return True
            if move == end:
                break
            move = next_outer_breakpoint(blocks.tariffs, arc, start + move, start + end) - start
        move = end + 1
        rate, least_left = _least_rate(blocks, pricer, count, depth, rest - move)
    return False
