"""What the bound by origin works on (see `origins`), and how a node's limits are loaded into it.

A depot is listed twice: after the origins for the routes that leave it, and after the destinations for those
that reach it.
"""

from typing import Annotated, NamedTuple

import numpy as np

from .compiling import Floats, Indices, Ints, IntTable, Records, inner, kernel
from .knapsack import ITEM
from .master import NONE
from .parameters import KNAPSACKS
from .tariffs import Tariffs, allowed_range, cost_at, line_at, linear_range, next_outer_breakpoint, size_at

# Past its lower bound a route can carry `width` more, at no less than `rate` per unit. If it has a `charge`,
# it costs just that and its `slope`; an infinite one means that it carries nothing more, or all.
ROUTE = np.dtype(
    [
        *(("rate", "f8"), ("width", "f8"), ("slope", "f8"), ("charge", "f8"), ("use", "f8")),
        *(("destination", "u4"), ("row", "u4")),
    ],
    True,
)
# `fixed` is what its routes' lower bounds cost and `sent` their sum. `first` and `end` part its items.
# A depot pays the dual of its `arrival` for each unit. That is its `price`, which must stay above its `floor`
# for the list of items to hold. Of the origins in one `count`, at most `spare` may be used.
ORIGIN = np.dtype(
    [
        *(("fixed", "f8"), ("sent", "i8"), ("first_route", "i8"), ("end_route", "i8"), ("has_charges", "?")),
        *(
            ("first", "i8"),
            ("end", "i8"),
            ("first_option", "i8"),
            ("end_option", "i8"),
            ("margin_limit", "f8"),
        ),
        *(("best", "i8"), ("chosen", "i8"), ("profitable", "i8"), ("critical", "f8"), ("horizon", "f8")),
        *(("arrival", "i8"), ("price", "f8"), ("floor", "f8"), ("count", "i8"), ("spare", "i8")),
        ("covering", "i8"),  # see `origins.fix_origins`
        ("rank", "f8"),  # scratch, for taking the origins in some order
    ],
    True,
)
# `relaxed` is its value where any route may be cut short for nothing, and `worth` that of one more unit then.
# Its routes are those with the bit `mark` or, without one, those before `end`. The one at `cut` is
# `cut_by` short.
OPTION = np.dtype(
    [
        *(("lower", "i8"), ("upper", "i8"), ("intercept", "f8"), ("slope", "f8"), ("use", "f8")),
        *(("value", "f8"), ("relaxed", "f8"), ("worth", "f8"), ("mark", "i8"), ("end", "i8")),
        *(("cut", "i8"), ("cut_by", "f8")),
    ],
    True,
)
# It costs `slope` for each unit past its `lower`, and has `received` its routes' lower bounds.
DESTINATION = np.dtype(
    [
        *(("lower", "f8"), ("upper", "f8"), ("slope", "f8")),
        *(("received", "i8"), ("reach", "i8"), ("is_closed", "?")),
    ],
    True,
)
# Some changes to the origins' options, with the `width` and the `cost` that result. See `origin_covers`.
COVER = np.dtype([("width", "f8"), ("cost", "f8"), ("change", "i8")], True)
CHANGE = np.dtype([("origin", "i4"), ("option", "i4"), ("earlier", "i8")], True)


class OriginData(NamedTuple):
    """The routes in order of origin."""

    origin: Indices
    destination: Indices
    route_tariffs: Tariffs
    origin_tariffs: Tariffs
    least_flow: float
    most_flow: float
    first_depot: int  # among the origins
    depot_flow: float  # the least that must pass through the depots
    counts: int
    fixed: float  # the destinations' cost at their lower bounds
    rebate: float  # how far below 0 a piece's intercept goes


class State(NamedTuple):
    routes: Annotated[Records, ROUTE]
    origins: Annotated[Records, ORIGIN]
    options: Annotated[Records, OPTION]
    destinations: Annotated[Records, DESTINATION]
    items: Annotated[Records, ITEM]
    covers: Annotated[Records, COVER]  # three lists
    changes: Annotated[Records, CHANGE]
    shortfalls: Floats  # per item: see `knapsack.pack`
    taken: Ints
    duals: Floats  # the best so far
    trial: Floats
    ceiling: Floats  # under these duals, no route that is not an item can pay
    direction: Floats  # an average of the shortfalls
    move: Floats
    shortfall: Floats
    order: Ints  # of the destinations that are no depots, by their last dual
    path: Ints  # scratch for `knapsack.pack`
    totals: Floats  # see below


# The totals: the size of the fixed costs, the last value without covering the flow, the work done, and the
# sum of the trials' weights in the routes' `use`.
SIZE, UNCOVERED, WORK, WEIGHTS = range(4)


def empty_state(problem: OriginData, origins: Records, destinations: Records) -> State:
    routes = len(problem.origin)
    places = len(destinations)
    tariffs = problem.origin_tariffs
    options = len(origins) + len(tariffs.pieces) + int(tariffs.arcs["is_counted"].sum())
    longest = 2 * int(np.bincount(problem.origin, minlength=1).max()) + 2
    tables = (
        np.zeros(routes, ROUTE),
        origins.copy(),
        np.zeros(options, OPTION),
        destinations.copy(),
    )
    duals, trial, ceiling, direction, move, shortfall = np.zeros((6, places))
    return State(
        *tables,
        np.zeros(routes, ITEM),
        np.zeros(3 * KNAPSACKS.covers, COVER),
        np.zeros(KNAPSACKS.changes, CHANGE),
        np.zeros(routes),
        np.zeros(routes, np.int64),
        duals,
        trial,
        ceiling,
        direction,
        move,
        shortfall,
        np.arange(places - (len(origins) - problem.first_depot)),
        np.zeros(longest, np.int64),
        np.zeros(4),
    )


def take_work(state: State) -> int:
    work = int(state.totals[WORK])
    state.totals[WORK] = 0
    return work


@inner
def _narrow_routes(problem: OriginData, state: State, limits: Ints) -> bool:
    """Narrow each route's limits to what its destination's other routes allow."""
    for place in range(len(state.destinations)):
        state.destinations[place]["received"] = state.destinations[place]["reach"] = 0
    for row in range(len(limits)):
        receiver = state.destinations[problem.destination[limits[row, 0]]]
        receiver["received"] += limits[row, 1]
        receiver["reach"] = min(2**61, receiver["reach"] + limits[row, 2])
    for row in range(len(limits)):
        receiver = state.destinations[problem.destination[limits[row, 0]]]
        lower = max(limits[row, 1], int(receiver["lower"]) - receiver["reach"] + limits[row, 2])
        upper = min(limits[row, 2], int(receiver["upper"]) - receiver["received"] + limits[row, 1])
        if lower > limits[row, 1] or upper < limits[row, 2]:
            limits[row, 1], limits[row, 2] = allowed_range(
                problem.route_tariffs, limits[row, 0], lower, upper
            )
            if limits[row, 1] > limits[row, 2]:
                return False
    return True


@inner
def _describe_route(tariffs: Tariffs, state: State, position: int, arc: int, lower: int, upper: int) -> None:
    route = state.routes[position]
    start = cost_at(tariffs, arc, lower)
    amount = lower
    rate = np.inf
    while amount < upper:
        amount = next_outer_breakpoint(tariffs, arc, amount, upper)
        rate = min(rate, (cost_at(tariffs, arc, amount) - start) / (amount - lower))
    route["use"] = 0.0
    route["charge"] = 0.0
    route["width"] = upper - lower
    route["slope"] = rate
    route["rate"] = rate
    intercept, slope = line_at(tariffs, arc, lower + 1)
    if (
        linear_range(tariffs, arc, lower + 1)[1] >= upper - (intercept == np.inf)
        and intercept + slope * lower > start
    ):
        route["slope"], route["charge"] = slope, intercept + slope * lower - start


@kernel
def load_routes(problem: OriginData, state: State, limits: IntTable) -> bool:
    """Take on the routes' limits, which are rows of (route, lower, upper) in order, and narrow them.

    Returns False if no plan can keep to them.
    """
    if not _narrow_routes(problem, state, limits):
        return False
    for place in range(len(state.destinations)):
        state.destinations[place]["received"] = 0
    row = count = 0
    state.totals[SIZE] = abs(problem.fixed)
    for origin in range(len(state.origins)):
        sender = state.origins[origin]
        sender["fixed"] = 0.0
        sender["sent"] = 0
        sender["first_route"] = count
        sender["has_charges"] = False
        while row < len(limits) and problem.origin[limits[row, 0]] == origin:
            arc = limits[row, 0]
            lower = limits[row, 1]
            upper = limits[row, 2]
            if lower:
                sender["fixed"] += cost_at(problem.route_tariffs, arc, lower)
                sender["sent"] += lower
                state.destinations[problem.destination[arc]]["received"] += lower
                state.totals[SIZE] += size_at(problem.route_tariffs, arc, lower)
            if lower < upper:
                _describe_route(problem.route_tariffs, state, count, arc, lower, upper)
                state.routes[count]["destination"], state.routes[count]["row"] = problem.destination[arc], row
                sender["has_charges"] |= state.routes[count]["charge"] > 0
                count += 1
            row += 1
        sender["end_route"] = count
    state.totals[WORK] += 60 * len(limits)
    return True


@inner
def list_options(problem: OriginData, state: State, limits: Ints) -> bool:
    count = 0
    for origin in range(len(state.origins)):
        sender = state.origins[origin]
        amount = max(limits[origin, 0], sender["sent"])
        sender["first_option"] = count
        sender["margin_limit"] = -np.inf
        while amount <= limits[origin, 1]:
            option = state.options[count]
            option["intercept"], option["slope"] = line_at(problem.origin_tariffs, origin, amount)
            option["lower"], option["use"] = amount, 0.0
            option["upper"] = min(limits[origin, 1], linear_range(problem.origin_tariffs, origin, amount)[1])
            if option["intercept"] < np.inf:
                sender["margin_limit"] = max(
                    sender["margin_limit"], -option["slope"] if option["upper"] > sender["sent"] else -np.inf
                )
                count += 1
            amount = option["upper"] + 1
        sender["end_option"] = count
        sender["critical"] = sender["margin_limit"] if sender["critical"] == -np.inf else sender["critical"]
        if count == sender["first_option"]:
            return False
        if sender["arrival"] != NONE:
            state.destinations[sender["arrival"]]["is_closed"] = limits[origin, 1] == 0
    return True
