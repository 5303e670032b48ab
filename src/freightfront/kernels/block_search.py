"""One place's subproblem: the cheapest amounts on its arcs that balance, at given duals.

    min sum over items k of cost[k](move[k])  subject to  sum of move[k] = total,  0 <= move[k] <= room[k]

Each cost is concave between its breakpoints, and a concave function is least at a vertex. So at most one
item, the *free* one, need lie between two breakpoints. A depth-first search finds such a pattern, with work
that does not depend on the amounts' decimals. Each *frame* of the search decides one item, cheapest first.
"""

import numpy as np

from .block_items import (
    breakpoint_within,
    can_pay,
    least_cost,
    limit_dearer_loads,
    list_items,
    load_of,
    may_join,
    move_cost,
)
from .blocks import Blocks, Pricer, unit_dual_cost
from .compiling import Floats, inner, subroutine, unsigned
from .local_sums import start_fits, take_room
from .master import NONE
from .parameters import PRICING
from .product_search import cheapest_product_pattern, has_products
from .subnetwork import Subnetwork
from .tariffs import cost_at, has_pieces, next_outer_breakpoint

_UNTRIED = -1


@inner
def _move_at(pricer: Pricer, depth: int, rest: int) -> int:
    move = pricer.frames[depth]["move"]
    return move if move else rest


@inner
def _unpaid_links(blocks: Blocks, pricer: Pricer, depth: int, rest: int, total: int) -> float:
    """What the links of the chosen items cost, beyond the part that was spread over their moves."""
    unpaid = 0.0
    for k in range(depth + 1):
        item, move = pricer.items[pricer.frames[k]["item"]], _move_at(pricer, k, rest)
        if item["link_dual"] > 0 and move:
            is_first = True
            for earlier in range(k):
                other = pricer.items[pricer.frames[earlier]["item"]]["arc"]
                is_first &= blocks.arcs[other]["link"] != blocks.arcs[item["arc"]]["link"] or not _move_at(
                    pricer, earlier, rest
                )
            unpaid += item["link_dual"] * (is_first - move / total)
    return unpaid


@subroutine
def _moves_fit(blocks: Blocks, pricer: Pricer, depth: int, rest: int) -> bool:
    """Whether the frames down to `depth` keep the local sums, if the free item moves `rest`."""
    fits = True
    for undoing in range(2):
        for k in range(depth + 1):
            arc = pricer.items[pricer.frames[k]["item"]]["arc"]
            start = pricer.limits[arc]["start"]
            moved = start + blocks.arcs[arc]["sign"] * _move_at(pricer, k, rest)
            if undoing:
                take_room(blocks, arc, moved, start)
            else:
                fits &= take_room(blocks, arc, start, moved)
    pricer.work[0] += 20 * depth + 20
    return fits


@inner
def _keep_pattern(blocks: Blocks, pricer: Pricer, count: int, depth: int, rest: int) -> None:
    for item in range(count):
        limits = pricer.limits[pricer.items[item]["arc"]]
        limits["amount"] = limits["start"]
    for k in range(depth + 1):
        arc = pricer.items[pricer.frames[k]["item"]]["arc"]
        pricer.limits[arc]["amount"] += blocks.arcs[arc]["sign"] * _move_at(pricer, k, rest)


@inner
def _keep_if_best(
    blocks: Blocks, pricer: Pricer, count: int, depth: int, rest: int, total: int, cost: float, best: float
) -> float:
    """The frames down to `depth` form a pattern, whose free item moves `rest`. Returns the new best cost."""
    if cost < best:
        cost += _unpaid_links(blocks, pricer, depth, rest, total)
        if cost < best and (not blocks.has_local_sums or _moves_fit(blocks, pricer, depth, rest)):
            _keep_pattern(blocks, pricer, count, depth, rest)
            return cost
    return best


@inner
def _longest_move(pricer: Pricer, depth: int, best: float) -> int:
    """The first move to try of the frame's item: a dearer item than the free one can only move so far."""
    frame = pricer.frames[depth]
    move = frame["rest"]
    if frame["free"] != NONE and frame["free_room"] >= move:
        free_rate = pricer.items[frame["free"]]["rate"]
        spare = best - frame["cost"] - free_rate * move
        loss = pricer.items[frame["item"]]["rate"] - free_rate
        if loss * move > spare:
            return int(spare / loss) + 1
    return move


@subroutine
def _finish_alone(blocks: Blocks, pricer: Pricer, count: int, depth: int, total: int, best: float) -> float:
    """Try each of a new frame's items for all of its rest, so that a good pattern is known early."""
    frame = pricer.frames[depth]
    first, rest = frame["item"], frame["rest"]
    for item in range(first, count):
        candidate = pricer.items[item]
        if frame["cost"] + candidate["rate"] * rest >= best:
            break
        if rest <= candidate["room"] and may_join(frame["source"], candidate["source"]):
            frame["item"], frame["move"] = item, 0
            cost = frame["cost"] + move_cost(blocks, pricer, item, rest)
            best = _keep_if_best(blocks, pricer, count, depth, rest, total, cost, best)
            pricer.work[0] += 20
    frame["item"], frame["move"] = first, _UNTRIED
    return best


@inner
def _next_usable_item(pricer: Pricer, count: int, depth: int) -> int:
    """The first, from the frame's item on, that may join its source and can move; `count` if none."""
    frame = pricer.frames[depth]
    for item in range(frame["item"], count):
        candidate = pricer.items[item]
        if may_join(frame["source"], candidate["source"]) and (
            frame["free"] == NONE or candidate["nearest"] <= min(frame["rest"], candidate["room"])
        ):
            return item
    return count


@inner
def _item_room(blocks: Blocks, pricer: Pricer, item: int, taken: int) -> int:
    """Of two items of one load class that are both used, the dearer can hand its whole loads to the other. So
    only one of a class moves whole loads."""
    room = pricer.items[item]["room"]
    return min(room, load_of(blocks, pricer, item) - 1) if taken & pricer.items[item]["load_class"] else room


@inner
def _can_beat(pricer: Pricer, count: int, item: int, move: int, rest: int, cost: float, best: float) -> bool:
    """Whether a move might, with no item free. If not, no shorter one can, since the later items are
    dearer."""
    later = least_cost(pricer, count, NONE, 0, item + 1, rest - move)
    return cost + move * pricer.items[item]["rate"] + later < best


@inner
def _take_load_class(
    blocks: Blocks, pricer: Pricer, item: int, move: int, free: int, free_room: int
) -> tuple[int, int]:
    """The class of which this move takes whole loads, or 0; and the room that it leaves to the free item."""
    load_class = pricer.items[item]["load_class"]
    if not load_class or move < load_of(blocks, pricer, item):
        return 0, free_room
    is_rival = free != NONE and pricer.items[free]["load_class"] == load_class
    return load_class, min(free_room, load_of(blocks, pricer, item) - 1) if is_rival else free_room


@inner
def _open_frame(
    pricer: Pricer, depth: int, item: int, rest: int, cost: float, free: int, free_room: int, taken: int
) -> None:
    frame = pricer.frames[depth]
    frame["item"], frame["move"] = item, _UNTRIED
    frame["rest"], frame["cost"] = rest, cost
    frame["free"], frame["free_room"] = free, free_room
    frame["taken"] = taken


@inner
def _search_breakpoints(
    blocks: Blocks, pricer: Pricer, count: int, total: int, source: int, best: float, enough: float
) -> tuple[float, float]:
    """The cost of the best way to move `total` that costs under `best`, or `best`; and a bound on it.
    It ends early at a way that costs under `enough`.

    A frame tries its item at each breakpoint from the farthest down, then as the free item, then not at all.
    """
    _open_frame(pricer, 0, 0, total, 0.0, NONE, 0, 0)
    pricer.frames[0]["source"] = source
    has_rates = False
    for item in range(count):
        has_rates |= has_pieces(blocks.tariffs, unsigned(pricer.items[item]["arc"]))
    depth = steps = 0
    while depth >= 0 and steps < PRICING.search_steps and best >= enough:
        steps += 1
        frame = pricer.frames[depth]
        item, longest = frame["item"], frame["move"] - 1
        rest, cost = frame["rest"], frame["cost"]
        free, free_room = frame["free"], frame["free_room"]
        taken = frame["taken"]
        if frame["move"] == _UNTRIED:
            item = frame["item"] = _next_usable_item(pricer, count, depth)
            is_hopeless = (
                item == count or cost + least_cost(pricer, count, free, free_room, item, rest) >= best
            )
            uses_rates = has_rates and steps > PRICING.steps_before_rates
            if is_hopeless or (uses_rates and not can_pay(blocks, pricer, count, depth, best - cost)):
                depth -= 1
                continue
            longest = min(rest, _longest_move(pricer, depth, best))
        room = _item_room(blocks, pricer, item, taken)
        move = breakpoint_within(blocks, pricer, item, min(longest, room))
        if move and (free != NONE or _can_beat(pricer, count, item, move, rest, cost, best)):
            frame["move"] = move
            cost += move_cost(blocks, pricer, item, move)
            rest -= move
            load_class, free_room = _take_load_class(blocks, pricer, item, move, free, free_room)
            taken |= load_class
        elif free == NONE and frame["move"]:
            frame["move"] = 0
            free, free_room = item, room
        else:
            frame["item"], frame["move"] = item + 1, _UNTRIED
            continue
        if rest <= free_room:
            whole = cost + move_cost(blocks, pricer, free, rest) if rest else cost
            best = _keep_if_best(blocks, pricer, count, depth, rest, total, whole, best)
        # A free item that moves nothing is also tried as no item at all.
        if rest and (not blocks.has_local_sums or _moves_fit(blocks, pricer, depth, 1)):
            depth += 1
            _open_frame(pricer, depth, item + 1, rest, cost, free, free_room, taken)
            pricer.frames[depth]["source"] = max(frame["source"], pricer.items[item]["source"])
            if free == NONE and has_rates:
                best = _finish_alone(blocks, pricer, count, depth, total, best)
    pricer.work[0] += 30 * steps
    return best, best if depth < 0 else min(best, least_cost(pricer, count, NONE, 0, 0, total))


@inner
def _best_amount(blocks: Blocks, pricer: Pricer, duals: Floats, arc: int) -> float:
    """For an arc by itself."""
    limits = pricer.limits[arc]
    use_dual = duals[blocks.arcs[arc]["link"]]
    amount = limits["lower"]
    best = np.inf
    while True:
        value = (
            cost_at(blocks.tariffs, arc, amount)
            + unit_dual_cost(blocks, pricer, duals, arc) * amount
            + use_dual * (amount > 0)
        )
        if value < best:
            best = value
            limits["amount"] = amount
        if amount >= limits["upper"]:
            return best
        # With a dual on being used, one unit is a breakpoint too.
        amount = (
            1
            if amount == 0 and use_dual < 0
            else next_outer_breakpoint(blocks.tariffs, arc, amount, limits["upper"])
        )


@subroutine
def _cheapest_of_one_product(
    blocks: Blocks, pricer: Pricer, duals: Floats, block: int, known: float, any_will_do: bool
) -> tuple[float, float]:
    first = pricer.first_live[block]
    if pricer.first_live[block + 1] == first + 1 and blocks.arcs[pricer.live[first]]["sign"] == 0:
        value = min(known, _best_amount(blocks, pricer, duals, pricer.live[first]))
        return value, value
    count, rest, value, source = list_items(blocks, pricer, duals, block)
    if blocks.has_local_sums and not start_fits(blocks, pricer, block):
        value = np.inf
    if rest <= 0 or value == np.inf:
        value = min(known, value) if rest == 0 else known
        return value, value
    limit_dearer_loads(blocks, pricer, count, rest)
    enough = known - value if any_will_do else -np.inf
    best, bound = _search_breakpoints(blocks, pricer, count, rest, source, known - value, enough)
    found = value + best if best < known - value else known
    return found, min(found, value + bound)


@inner
def cheapest_pattern(
    blocks: Blocks,
    pricer: Pricer,
    net: Subnetwork,
    duals: Floats,
    block: int,
    known: float,
    any_will_do: bool,
) -> tuple[float, float]:
    """The value of the block's best pattern if that is under `known`, or else `known`; and a bound on that.

    A pattern under `known` is left in the limits' `amount`. If `any_will_do`, it need not be the best.
    """
    if has_products(blocks, pricer, block):
        return cheapest_product_pattern(blocks, pricer, net, duals, block, known, any_will_do)
    return _cheapest_of_one_product(blocks, pricer, duals, block, known, any_will_do)
