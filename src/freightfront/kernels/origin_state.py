"""What the bound by origin works on (see `origins`), and how a node's limits are loaded into it."""

from typing import NamedTuple

import numpy as np

from .compiling import (
    FLOAT,
    FLOATS,
    INDICES,
    INT_TABLE,
    INTS,
    Floats,
    Indices,
    Ints,
    Records,
    group,
    inner,
    kernel,
    records,
)
from .knapsacks import ITEM, UPGRADE
from .tariffs import (
    TARIFFS,
    Tariffs,
    allowed_range,
    cost_at,
    line_at,
    linear_range,
    next_outer_corner,
    size_at,
)

# Past its least amount a route can carry `width` more, at no less than `rate` per unit. If it has a `charge`,
# it costs just that and its `slope`; an infinite one means that it carries nothing more, or all.
ROUTE = np.dtype(
    [
        *(("rate", "f8"), ("width", "f8"), ("slope", "f8"), ("charge", "f8"), ("use", "f8")),
        *(("destination", "u4"), ("row", "u4")),
    ],
    True,
)
# `fixed` is what its routes' least amounts cost and `sent` their sum. `first` and `end` part its items.
ORIGIN = np.dtype(
    [
        *(("fixed", "f8"), ("sent", "i8"), ("first_route", "i8"), ("end_route", "i8"), ("has_charges", "?")),
        *(("first", "i8"), ("end", "i8"), ("first_option", "i8"), ("end_option", "i8"), ("threshold", "f8")),
        *(("best", "i8"), ("chosen", "i8"), ("profitable", "i8"), ("critical", "f8"), ("horizon", "f8")),
    ],
    True,
)
# `relaxed` is its value where any route may be cut short for nothing, and `worth` that of one more unit then.
# Its routes are those with the bit `mark` or, without one, those before `end`. The one at `cut` is
# `cut_by` short.
OPTION = np.dtype(
    [
        *(("least", "i8"), ("most", "i8"), ("intercept", "f8"), ("slope", "f8"), ("use", "f8")),
        *(("value", "f8"), ("relaxed", "f8"), ("worth", "f8"), ("mark", "i8"), ("end", "i8")),
        *(("cut", "i8"), ("cut_by", "f8")),
    ],
    True,
)
# It costs `slope` for each unit past its `least`, and has `received` its routes' least amounts.
DESTINATION = np.dtype(
    [("least", "f8"), ("most", "f8"), ("slope", "f8"), ("received", "i8"), ("reach", "i8")], True
)


class Problem(NamedTuple):
    """The routes in order of origin."""

    origin: Indices
    destination: Indices
    route_tariffs: Tariffs
    origin_tariffs: Tariffs
    least_flow: float
    most_flow: float
    fixed: float  # the destinations' cost at their least amounts
    rebate: float  # how far below 0 a piece's intercept goes


class State(NamedTuple):
    routes: Records
    origins: Records
    options: Records
    destinations: Records
    items: Records
    upgrades: Records
    shortfalls: Floats  # per item: see `knapsacks.pack`
    taken: Ints
    price: Floats  # the best so far
    trial: Floats
    ceiling: Floats  # under these prices, no route that is not an item can pay
    direction: Floats
    shortfall: Floats
    order: Ints  # of the destinations, by their last price
    scratch: Ints  # three rows
    totals: Floats  # see below


# The totals: the size of the fixed costs, the last value without covering the flow, the work done, and the
# sum of the trials' weights in the routes' `use`.
SIZE, UNCOVERED, WORK, WEIGHTS = range(4)

PROBLEM = group(Problem, INDICES, INDICES, TARIFFS, TARIFFS, FLOAT, FLOAT, FLOAT, FLOAT)
STATE = group(
    State,
    *map(records, (ROUTE, ORIGIN, OPTION, DESTINATION, ITEM, UPGRADE)),
    FLOATS,
    INTS,
    *[FLOATS] * 5,
    INTS,
    INT_TABLE,
    FLOATS,
)


def empty_state(problem: Problem, destinations: Records) -> State:
    routes, origins, places = len(problem.origin), len(problem.origin_tariffs.arcs), len(destinations)
    options = origins + len(problem.origin_tariffs.pieces)
    longest = 2 * max(options, int(np.bincount(problem.origin, minlength=1).max())) + 2
    tables = (
        np.zeros(routes, ROUTE),
        np.zeros(origins, ORIGIN),
        np.zeros(options, OPTION),
        destinations.copy(),
    )
    price, trial, ceiling, direction, shortfall = np.zeros((5, places))
    return State(
        *tables,
        np.zeros(routes, ITEM),
        np.zeros(options, UPGRADE),
        np.zeros(routes),
        np.zeros(routes, np.int64),
        price,
        trial,
        ceiling,
        direction,
        shortfall,
        np.arange(places),
        np.zeros((3, longest), np.int64),
        np.zeros(4),
    )


def take_work(state: State) -> int:
    work, state.totals[WORK] = int(state.totals[WORK]), 0
    return work


@inner
def _narrow_routes(problem: Problem, state: State, limits: Ints) -> bool:
    """Narrow each route's limits to what its destination's other routes allow."""
    for place in range(len(state.destinations)):
        state.destinations[place]["received"] = state.destinations[place]["reach"] = 0
    for row in range(len(limits)):
        own = state.destinations[problem.destination[limits[row, 0]]]
        own["received"], own["reach"] = (
            own["received"] + limits[row, 1],
            min(2**61, own["reach"] + limits[row, 2]),
        )
    for row in range(len(limits)):
        own = state.destinations[problem.destination[limits[row, 0]]]
        least = max(limits[row, 1], int(own["least"]) - own["reach"] + limits[row, 2])
        most = min(limits[row, 2], int(own["most"]) - own["received"] + limits[row, 1])
        if least > limits[row, 1] or most < limits[row, 2]:
            limits[row, 1], limits[row, 2] = allowed_range(problem.route_tariffs, limits[row, 0], least, most)
            if limits[row, 1] > limits[row, 2]:
                return False
    return True


@inner
def _describe_route(tariffs: Tariffs, state: State, position: int, arc: int, least: int, most: int) -> None:
    own, start = state.routes[position], cost_at(tariffs, arc, least)
    amount, rate = least, np.inf
    while amount < most:
        amount = next_outer_corner(tariffs, arc, amount, most)
        rate = min(rate, (cost_at(tariffs, arc, amount) - start) / (amount - least))
    own["rate"], own["slope"], own["width"], own["charge"], own["use"] = rate, rate, most - least, 0.0, 0.0
    intercept, slope = line_at(tariffs, arc, least + 1)
    if (
        linear_range(tariffs, arc, least + 1)[1] >= most - (intercept == np.inf)
        and intercept + slope * least > start
    ):
        own["slope"], own["charge"] = slope, intercept + slope * least - start


@kernel(PROBLEM, STATE, INT_TABLE)
def load_routes(problem: Problem, state: State, limits: Ints) -> bool:
    """Take on the routes' limits, which are rows of (route, least, most) in order, and narrow them.

    Returns False if no plan can keep to them.
    """
    if not _narrow_routes(problem, state, limits):
        return False
    for place in range(len(state.destinations)):
        state.destinations[place]["received"] = 0
    row = count = 0
    state.totals[SIZE] = abs(problem.fixed)
    for origin in range(len(state.origins)):
        own = state.origins[origin]
        own["fixed"], own["sent"], own["first_route"], own["has_charges"] = 0.0, 0, count, False
        while row < len(limits) and problem.origin[limits[row, 0]] == origin:
            arc, least, most = limits[row, 0], limits[row, 1], limits[row, 2]
            if least:
                own["fixed"], own["sent"] = (
                    own["fixed"] + cost_at(problem.route_tariffs, arc, least),
                    own["sent"] + least,
                )
                state.destinations[problem.destination[arc]]["received"] += least
                state.totals[SIZE] += size_at(problem.route_tariffs, arc, least)
            if least < most:
                _describe_route(problem.route_tariffs, state, count, arc, least, most)
                state.routes[count]["destination"], state.routes[count]["row"] = problem.destination[arc], row
                own["has_charges"] |= state.routes[count]["charge"] > 0
                count += 1
            row += 1
        own["end_route"] = count
    state.totals[WORK] += 60 * len(limits)
    return True


@inner
def list_options(problem: Problem, state: State, limits: Ints) -> bool:
    count = 0
    for origin in range(len(state.origins)):
        own = state.origins[origin]
        amount, own["first_option"], own["threshold"] = max(limits[origin, 0], own["sent"]), count, -np.inf
        while amount <= limits[origin, 1]:
            option = state.options[count]
            option["intercept"], option["slope"] = line_at(problem.origin_tariffs, origin, amount)
            option["least"], option["use"] = amount, 0.0
            option["most"] = min(limits[origin, 1], linear_range(problem.origin_tariffs, origin, amount)[1])
            if option["intercept"] < np.inf:
                own["threshold"] = max(
                    own["threshold"], -option["slope"] if option["most"] > own["sent"] else -np.inf
                )
                count += 1
            amount = option["most"] + 1
        own["end_option"] = count
        own["critical"] = own["threshold"] if own["critical"] == -np.inf else own["critical"]
        if count == own["first_option"]:
            return False
    return True
