"""The cheapest choice of larger options with which the origins, or the depots, have room for the flow.

That is a multiple-choice knapsack problem. At the `price` of capacity that solves its linear relaxation, each
origin has a favourite option. Dynamic programming then tries the others, beginning with the origins that are
nearest to changing their minds, and seldom needs to look at many (Pisinger, 1995).
"""

import numpy as np

from .compiling import inner, subroutine, unsigned
from .master import NONE
from .origin_state import WORK, OriginData, State
from .parameters import KNAPSACKS
from .tariffs import ROUNDOFF


@inner
def _width(state: State, option: int, need: float) -> float:
    return min(need, float(state.options[unsigned(option)]["upper"]))


@inner
def _cost(state: State, origin: int, option: int) -> float:
    best = state.options[unsigned(state.origins[unsigned(origin)]["best"])]
    return max(0.0, state.options[unsigned(option)]["value"] - best["value"])


@subroutine
def _choose_at(state: State, first: int, end: int, need: float, price: float) -> tuple[float, float]:
    """Let each origin choose its favourite option. Returns their width and their cost."""
    width = 0.0
    cost = 0.0
    for origin in range(first, end):
        sender = state.origins[unsigned(origin)]
        chosen = sender["best"]
        chosen_width = _width(state, chosen, need)
        chosen_cost = 0.0
        for option in range(sender["best"] + 1, sender["end_option"]):
            if not _cost(state, origin, option) - chosen_cost > price * (
                _width(state, option, need) - chosen_width
            ):
                chosen = option
                chosen_width = _width(state, option, need)
                chosen_cost = _cost(state, origin, option)
        sender["chosen"] = chosen
        width += chosen_width
        cost += chosen_cost
    state.totals[WORK] += 4 * (end - first)
    return width, cost


@inner
def _price_capacity(state: State, first: int, end: int, need: float, narrow: float) -> float:
    """By intersecting the lines of a choice that is too `narrow` and one that is wide enough. Infinite if
    there is none such."""
    narrow_cost = 0.0
    wide, wide_cost = _choose_at(state, first, end, need, np.inf)
    price = np.inf
    for _ in range(KNAPSACKS.prices * (wide >= need)):
        price = max(0.0, wide_cost - narrow_cost) / (wide - narrow)
        width, cost = _choose_at(state, first, end, need, price)
        if not narrow < width < wide:
            break
        if width < need:
            narrow = width
            narrow_cost = cost
        else:
            wide = width
            wide_cost = cost
    return price


@inner
def _rank_origins(state: State, first: int, end: int, need: float, price: float, most: float) -> None:
    """By the least loss for each unit of width that a change brings. One that loses `most` is no use."""
    for origin in range(first, end):
        sender = state.origins[unsigned(origin)]
        sender["rank"] = np.inf
        for option in range(sender["best"], sender["end_option"]):
            wider = _width(state, option, need) - _width(state, sender["chosen"], need)
            loss = _cost(state, origin, option) - _cost(state, origin, sender["chosen"]) - price * wider
            if wider and loss < most:
                sender["rank"] = min(sender["rank"], max(0.0, loss) / abs(wider))


@inner
def _take_next_origin(state: State, first: int, end: int) -> tuple[int, float]:
    """With its rank, which is infinite if none is left."""
    origin = first
    rank = np.inf
    for other in range(first, end):
        if state.origins[unsigned(other)]["rank"] < rank:
            origin = other
            rank = state.origins[unsigned(other)]["rank"]
    state.origins[origin]["rank"] = np.inf
    state.totals[WORK] += end - first
    return origin, rank


@inner
def _least_cost(cover: np.void, need: float, price: float, rank: float) -> float:
    """Of the covers that it can still become, if no origin that is left has a lower rank."""
    if cover["width"] >= need:
        return cover["cost"] - (cover["width"] - need) * max(0.0, price - rank)
    return cover["cost"] + (need - cover["width"]) * (price + rank)


@inner
def _merge(
    state: State, start: int, stop: int, count: int, origin: int, option: int, need: float, changes: int
) -> tuple[int, int, int]:
    """List the covers from `start` to `stop`, and the first `count` changed to this option. The widest comes
    first, and none is beaten by a wider one.

    Returns the new list's start and stop, and the number of changes. The stop is NONE if there is no room.
    """
    covers = state.covers
    favourite = state.origins[origin]["chosen"]
    wider = _width(state, option, need) - _width(state, favourite, need)
    dearer = _cost(state, origin, option) - _cost(state, origin, favourite)
    old = start
    new = 0
    to = KNAPSACKS.covers * (1 + (start == KNAPSACKS.covers))
    end = to
    cheapest = np.inf
    while old < stop or new < count:
        if end - to == KNAPSACKS.covers or changes == len(state.changes):
            return to, NONE, changes
        is_new = old == stop or (new < count and covers[new]["width"] + wider > covers[old]["width"])
        source = covers[unsigned(new if is_new else old)]
        new += is_new
        old += not is_new
        if source["cost"] + dearer * is_new < cheapest:
            cover = covers[unsigned(end)]
            cheapest = cover["cost"] = source["cost"] + dearer * is_new
            cover["width"] = source["width"] + wider * is_new
            cover["change"] = changes if is_new else source["change"]
            end += 1
            if is_new:
                change = state.changes[unsigned(changes)]
                change["origin"] = origin
                change["option"] = option
                change["earlier"] = source["change"]
                changes += 1
    state.totals[WORK] += 8 * (stop - start + count)
    return to, end, changes


@subroutine
def _search(state: State, first: int, end: int, need: float, price: float, enough: float) -> float:
    """Returns a bound on the least cost, or `enough` if that is less. The best cover found is `chosen`."""
    covers = state.covers
    covers[0]["width"], covers[0]["cost"] = _choose_at(state, first, end, need, price)
    covers[0]["change"] = NONE
    relaxed = _least_cost(covers[0], need, price, 0.0)
    _rank_origins(state, first, end, need, price, enough - relaxed)
    start = 0
    stop = 1
    best = enough
    best_change = NONE
    changes = 0
    bound = np.inf
    while True:
        for k in range(start, stop):
            if covers[k]["width"] >= need and covers[k]["cost"] < best:
                best = covers[k]["cost"]
                best_change = covers[k]["change"]
        origin, rank = _take_next_origin(state, first, end)
        count = 0
        bound = best
        for k in range(start, stop):
            least = _least_cost(covers[k], need, price, rank)
            if least < best:
                bound = min(bound, least)
                covers[count] = covers[k]
                count += 1
        if count == 0:
            break
        start = 0
        stop = count
        sender = state.origins[origin]
        for option in range(sender["best"], sender["end_option"]):
            wider = _width(state, option, need) - _width(state, sender["chosen"], need)
            loss = _cost(state, origin, option) - _cost(state, origin, sender["chosen"]) - price * wider
            if wider and relaxed + loss < best and stop != NONE:
                start, stop, changes = _merge(state, start, stop, count, origin, option, need, changes)
        if stop == NONE:
            break
    while best_change != NONE:
        change = state.changes[best_change]
        state.origins[change["origin"]]["chosen"] = change["option"]
        best_change = change["earlier"]
    return bound


@subroutine
def cover_stage(problem: OriginData, state: State, of_depots: bool, enough: float) -> float:
    """A bound on what the origins' cover costs, or the depots'. It need not be higher than `enough`."""
    first = problem.first_depot * of_depots
    end = len(state.origins) if of_depots else problem.first_depot
    # In floats, very large amounts may add up to a little less than they should.
    need = np.ceil((problem.depot_flow if of_depots else problem.least_flow) * (1 - 1e-12))
    width = 0.0
    for origin in range(first, end):
        width += _width(state, state.origins[origin]["best"], need)
    if width >= need:
        return 0.0
    price = _price_capacity(state, first, end, need, width)
    if price == np.inf:
        return np.inf
    error = 8 * (end - first + 4) * ROUNDOFF * price * need
    bound = _search(state, first, end, need, price, enough + 2 * error)
    return max(0.0, bound - error)


@inner
def cover_flow(problem: OriginData, state: State) -> float:
    return cover_stage(problem, state, False, np.inf) + cover_stage(problem, state, True, np.inf)
