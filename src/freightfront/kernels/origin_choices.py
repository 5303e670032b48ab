"""What the origins and destinations choose at given duals, and the value of that: see `origins`."""

import numpy as np

from .compiling import inner, subroutine, unsigned
from .knapsack import pack
from .master import NONE
from .origin_counts import keep_count
from .origin_covers import cover_flow
from .origin_state import SIZE, UNCOVERED, WORK, OriginData, State
from .parameters import KNAPSACKS
from .tariffs import COST_ERROR, ROUNDOFF

_MOST_MARKS = 62  # options of one origin that can be solved as knapsacks


@subroutine
def _list_items(state: State, headroom: float) -> None:
    """List the routes that could be chosen if each trial dual moved by the headroom.

    An origin's `horizon` is the least margin that an unlisted route can then have.
    """
    for place in range(len(state.trial)):
        state.ceiling[place] = (
            -np.inf if state.destinations[place]["is_closed"] else state.trial[place] + headroom
        )
    count = unsigned(0)
    for origin in range(len(state.origins)):
        sender = state.origins[origin]
        sender["first"], sender["horizon"] = count, sender["margin_limit"]
        if not sender["has_charges"]:
            sender["horizon"] = min(sender["margin_limit"], sender["critical"] + headroom)
        sender["floor"] = sender["price"] - headroom * (sender["arrival"] != NONE)
        dearest = sender["horizon"] - sender["floor"]
        for k in range(
            unsigned(sender["first_route"]),
            unsigned(sender["end_route"] * (sender["margin_limit"] > -np.inf)),
        ):
            route = state.routes[k]
            if route["rate"] - state.ceiling[route["destination"]] < dearest:
                item = state.items[count]
                item["width"] = route["width"]
                item["destination"] = route["destination"]
                item["route"] = k
                item["rate"] = route["rate"]
                count += unsigned(1)
        sender["end"] = count
        state.totals[WORK] += (
            4 * (sender["end_route"] - sender["first_route"]) * (sender["margin_limit"] > -np.inf)
        )
    state.totals[WORK] += 20 * count


@inner
def _sort_items(state: State, origin: int) -> bool:
    """Put the profitable items first, by margin: without charges, only as many as fill the origin. They are
    nearly in order from the last trial. Returns False if an unlisted route might belong among them."""
    sender = state.origins[origin]
    items = state.items
    one = unsigned(1)
    first = end = unsigned(sender["first"])
    room = (
        np.inf
        if sender["has_charges"]
        else float(state.options[sender["end_option"] - 1]["upper"] - sender["sent"])
    )
    margin_limit = sender["margin_limit"]
    price = sender["price"]
    for k in range(first, unsigned(sender["end"])):
        margin = items[k]["rate"] + price - state.trial[items[k]["destination"]]
        if margin < margin_limit:
            rate = items[k]["rate"]
            width = items[k]["width"]
            route = items[k]["route"]
            destination = items[k]["destination"]
            items[k] = items[end]
            place = end
            while place > first and items[place - one]["margin"] > margin:
                items[place] = items[place - one]
                place -= one
            item = items[place]
            item["rate"] = rate
            item["width"] = width
            item["route"] = route
            item["destination"] = destination
            item["margin"] = margin
            end += one
            room -= width
            while room + items[end - one]["width"] <= 0:
                room += items[end - one]["width"]
                end -= one
            margin_limit = items[end - one]["margin"] if room <= 0 else margin_limit
    sender["profitable"], sender["critical"] = end, margin_limit
    return margin_limit <= sender["horizon"]


@inner
def _relax_option(state: State, origin: int, k: int) -> None:
    sender = state.origins[origin]
    option = state.options[k]
    room = float(option["upper"] - sender["sent"])
    slope = option["slope"]
    item = sender["first"]
    value = option["intercept"] + slope * sender["sent"]
    worth = 0.0
    while item < sender["profitable"] and room > 0 and state.items[unsigned(item)]["margin"] + slope < 0:
        worth = -state.items[unsigned(item)]["margin"] - slope
        width = state.items[unsigned(item)]["width"]
        value -= worth * min(width, room)
        room -= width
        item += 1
    option["value"] = option["relaxed"] = value
    option["worth"] = worth * (room <= 0)
    option["mark"] = 0
    option["end"] = item
    option["cut"], option["cut_by"] = item - 1, max(0.0, -room)


@inner
def _pack_option(state: State, origin: int, k: int) -> None:
    sender = state.origins[origin]
    option = state.options[k]
    end = state.origins[origin]["first"]
    if not option["cut_by"] or not state.routes[state.items[option["cut"]]["route"]]["charge"]:
        return
    while end < sender["profitable"] and state.items[end]["margin"] + option["slope"] < 0:
        item = state.items[end]
        route = state.routes[item["route"]]
        earned = state.trial[item["destination"]] - sender["price"]
        state.shortfalls[end] = earned - route["slope"] if route["charge"] < np.inf else np.inf
        end += 1
    mark = 1 << (k - sender["first_option"])
    room = float(option["upper"] - sender["sent"])
    cost, cut, cut_by, steps = pack(
        state.items,
        state.shortfalls,
        state.taken,
        sender["first"],
        end,
        room,
        option["slope"],
        mark,
        state.path,
    )
    state.totals[WORK] += 30 * steps + 5 * (end - sender["first"])
    if cost == cost:
        option["value"] = option["intercept"] + option["slope"] * sender["sent"] + cost
        option["mark"] = mark
        option["end"] = end
        option["cut"] = cut
        option["cut_by"] = cut_by


@inner
def _decide_origin(state: State, origin: int) -> float:
    sender = state.origins[origin]
    best = sender["first_option"]
    for k in range(sender["first_option"], sender["end_option"]):
        _relax_option(state, origin, k)
        if sender["has_charges"] and k - sender["first_option"] < _MOST_MARKS:
            _pack_option(state, origin, k)
        best = k if state.options[k]["value"] < state.options[best]["value"] else best
    sender["best"] = sender["chosen"] = best
    return sender["fixed"] + sender["price"] * sender["sent"] + state.options[best]["value"]


@inner
def _serve_destinations(problem: OriginData, state: State) -> float:
    """Each destination takes its least; the rest of the total flow goes to those where it is cheapest."""
    value = problem.fixed
    taken = 0.0
    spare = 0.0
    for place in range(len(state.order), len(state.trial)):  # a depot's need is known once it has decided
        state.shortfall[place] = -state.destinations[place]["received"]
        value += state.trial[place] * state.shortfall[place]
    for place in range(len(state.order)):
        receiver = state.destinations[place]
        state.shortfall[place] = receiver["lower"] - receiver["received"]
        value += state.trial[place] * state.shortfall[place]
        taken += receiver["lower"]
        spare = spare + receiver["upper"] - receiver["lower"]
    if spare:
        for k in range(len(state.order)):
            place = state.order[k]
            position = k
            cost = state.trial[place] + state.destinations[place]["slope"]
            while (
                position
                and state.trial[state.order[position - 1]]
                + state.destinations[state.order[position - 1]]["slope"]
                > cost
            ):
                state.order[position] = state.order[position - 1]
                position -= 1
            state.order[position] = place
        for k in range(len(state.order)):
            place = state.order[k]
            receiver = state.destinations[place]
            cost = state.trial[place] + receiver["slope"]
            more = max(
                0.0,
                min(
                    receiver["upper"] - receiver["lower"],
                    (problem.most_flow if cost < 0 else problem.least_flow) - taken,
                ),
            )
            value += cost * more
            taken += more
            state.shortfall[place] += more
    return value


@inner
def _send(state: State, origin: int, weight: float) -> None:
    """Take the chosen option's shipments off the shortfalls, and count them towards the averages of use."""
    sender = state.origins[origin]
    option = state.options[sender["chosen"]]
    option["use"] += weight
    sent = sender["sent"] - option["cut_by"]
    for k in range(unsigned(sender["first"]), unsigned(option["end"])):
        item = state.items[k]
        if option["mark"] == 0 or state.taken[k] & option["mark"]:
            state.shortfall[item["destination"]] -= item["width"]
            sent += item["width"]
            if sender["has_charges"]:
                state.routes[item["route"]]["use"] += weight
    if option["cut_by"]:
        state.shortfall[state.items[option["cut"]]["destination"]] += option["cut_by"]
    if sender["arrival"] != NONE:
        state.shortfall[sender["arrival"]] += sent


@subroutine
def evaluate(problem: OriginData, state: State, covering: bool, weight: float, headroom: float) -> float:
    is_listed = True
    for place in range(len(state.trial)):
        is_listed &= state.trial[place] <= state.ceiling[place] or state.destinations[place]["is_closed"]
    for depot in range(problem.first_depot, len(state.origins)):
        sender = state.origins[depot]
        sender["price"] = state.trial[sender["arrival"]]
        is_listed &= sender["price"] >= sender["floor"]
    for attempt in range(KNAPSACKS.listings):
        # The headroom is lost in rounding, so every profitable route is listed.
        if attempt == KNAPSACKS.listings - 1:
            for origin in range(len(state.origins)):
                state.origins[origin]["critical"] = state.origins[origin]["margin_limit"]
        if not is_listed:
            _list_items(state, headroom)
        is_listed = True
        for origin in range(len(state.origins)):
            is_listed &= _sort_items(state, origin)
        if is_listed:
            break
    value = _serve_destinations(problem, state)
    for origin in range(len(state.origins)):
        value += _decide_origin(state, origin)
    for count in range(problem.counts):
        value += keep_count(state, count)
    state.totals[UNCOVERED] = value
    value += cover_flow(problem, state) if covering else 0.0
    for origin in range(len(state.origins)):
        _send(state, origin, weight)
    state.totals[WORK] += 3 * state.origins[-1]["end"] + 70 * len(state.origins) + 4 * len(state.trial)
    return value


@inner
def rounding_error(problem: OriginData, state: State) -> float:
    """The most by which the last value, or a comparison behind it, can be too high.

    Only profitable routes enter it, so a route's cost is no larger in size than its duals, its origin's slope
    and its margin together. A knapsack's running cost also errs by a roundoff for each step of its search.
    """
    size = state.totals[SIZE]
    steps = len(state.trial) + len(state.origins) + len(state.path) + 4 * KNAPSACKS.steps
    for place in range(len(state.trial)):
        receiver = state.destinations[place]
        size += (abs(state.trial[place]) + abs(receiver["slope"])) * receiver["upper"]
    for origin in range(len(state.origins)):
        sender = state.origins[origin]
        largest = 0.0
        for k in range(sender["first_option"], sender["end_option"]):
            option = state.options[k]
            largest = max(largest, abs(option["intercept"]) + abs(option["slope"]) * option["upper"])
        size += largest
        for k in range(sender["first"], sender["profitable"]):
            item = state.items[k]
            duals = abs(state.trial[item["destination"]]) + abs(sender["price"])
            size += (abs(item["margin"]) + duals) * item["width"] + 2 * problem.rebate
    return 2 * (COST_ERROR + steps * ROUNDOFF) * size
