"""The bound by origin: with a dual on each destination's balance, every origin decides alone.

For each of its *options* (a piece of its tariff) an origin fills its most profitable routes first. Where
routes have charges, that is a knapsack problem. The options must also add up to enough capacity for the
total flow (Görtz and Klose, 2012). The duals rise by the volume algorithm (Barahona and Anbil, 2000).
"""

from typing import NamedTuple

import numpy as np

from .compiling import Flags, Floats, IntTable, inner, kernel, subroutine
from .origin_choices import evaluate, rounding_error
from .origin_covers import cover_stage
from .origin_state import UNCOVERED, WEIGHTS, OriginData, State, list_options


class Volume(NamedTuple):
    """Settings of the volume algorithm. Its step is `pace` times the distance to the cutoff."""

    trials: int
    pace: float
    least_share: float  # of a trial's subgradient in the direction
    growth: float  # of the pace after a gain
    patience: int  # trials without a gain, after which the pace falls
    slowing: float
    review: int  # trials between two tests of whether the cutoff is in reach
    reviews_left: int  # in which it must be
    common: float  # how much further the duals move together than each does by itself; see `_steer`


@inner
def _steer(problem: OriginData, state: State, share: float, common: float) -> float:
    """Turn the direction towards the last shortfalls, and work out the duals' move. Returns its length.

    Under a cover, the bound is nearly flat when the duals of a whole stage rise together, and steep across
    that ridge. So the sum of the shortfalls gets a longer step of its own.
    """
    of_destinations = 0.0
    of_all = 0.0
    for place in range(len(state.duals)):
        state.direction[place] += share * (state.shortfall[place] - state.direction[place])
        of_destinations += state.direction[place] * (place < len(state.order))
        of_all += state.direction[place] * (len(state.order) < len(state.duals))
    weight = common / max(1.0, problem.most_flow)
    length = 0.0
    for place in range(len(state.duals)):
        together = weight * (of_all + of_destinations * (place < len(state.order)))
        state.move[place] = state.direction[place] / max(1.0, state.destinations[place]["upper"]) + together
        length += state.direction[place] * state.move[place]
    return length


@kernel
def improve_duals(
    problem: OriginData,
    state: State,
    limits: IntTable,
    cutoff: float,
    headroom: float,
    volume: Volume,
    covering: bool,
    stop: Flags,
) -> tuple[float, float]:
    """Improve `state.duals` for the routes loaded, and the origins' limits, which are rows of (lower, upper).
    Unless it is `covering`, only the last trial pays for covering the flow.

    Returns the bound, and the same without the cost of covering the flow. The options' values belong to them.
    """
    if not list_options(problem, state, limits):
        return np.inf, np.inf
    for place in range(len(state.duals)):
        state.ceiling[place] = -np.inf
    pace = volume.pace
    best = -np.inf
    idle = 0
    length = 1.0
    weight = 1.0
    weights = 0.0
    earlier = -np.inf
    for trial in range(volume.trials + 1):
        is_last = trial == volume.trials or length < 1e-12 or pace < 1e-4 or stop[0] != 0
        if trial % volume.review == 0 and trial:  # will it reach the cutoff in time?
            is_last |= (best - earlier) * volume.reviews_left < cutoff - best
            earlier = best
        reach = (
            0.0
            if trial == 0 or is_last
            else pace * min(cutoff - best, 0.01 * max(abs(best), abs(cutoff))) / length
        )
        for place in range(len(state.duals)):
            state.trial[place] = state.duals[place] + reach * state.move[place]
        share = max(volume.least_share, 1 / (trial + 1))
        weight = 0.0 if is_last else weights * share / (1 - share) if trial else 1.0
        value = evaluate(problem, state, is_last or covering, weight, headroom)
        weights += weight
        if is_last or (
            value >= cutoff and (value == np.inf or value - rounding_error(problem, state) >= cutoff)
        ):
            break
        length = _steer(problem, state, share, volume.common)
        if value > best:
            best = value
            idle = 0
            pace = min(2.0, pace * volume.growth)
            for place in range(len(state.duals)):
                state.duals[place] = state.trial[place]
        else:
            idle += 1
            pace *= volume.slowing if idle % volume.patience == 0 else 1.0
    for k in range(state.origins[-1]["end_option"]):
        state.options[k]["use"] /= max(weights, 1e-300)
    state.totals[WEIGHTS] = weights
    error = rounding_error(problem, state)
    return (value - error, state.totals[UNCOVERED] - error) if error < np.inf else (-np.inf, -np.inf)


@subroutine
def _loses(problem: OriginData, state: State, origin: int, option: int, gap: float) -> bool:
    """Whether the bound without its stage's cover rises by the gap, if the origin must take this option."""
    sender = state.origins[origin]
    if option == sender["covering"]:
        return False
    best, end = sender["best"], sender["end_option"]
    gap -= state.options[option]["value"] - state.options[best]["value"]
    sender["best"], sender["end_option"] = option, option + 1
    loses = gap <= 0 or cover_stage(problem, state, origin >= problem.first_depot, gap) >= gap
    sender["best"], sender["end_option"] = best, end
    return loses


@kernel
def fix_origins(problem: OriginData, state: State, gap: float, limits: IntTable) -> None:
    """Narrow the origins' limits past the end options that alone would lift the uncovered bound by `gap`.
    Each origin's option in the cheapest cover is left in `covering`."""
    gap_of_origins = gap - cover_stage(problem, state, True, np.inf)
    gap_of_depots = gap - cover_stage(problem, state, False, np.inf)
    for origin in range(len(state.origins)):
        state.origins[origin]["covering"] = state.origins[origin]["chosen"]
    for origin in range(len(state.origins)):
        gap = gap_of_origins if origin < problem.first_depot else gap_of_depots
        first, last = state.origins[origin]["first_option"], state.origins[origin]["end_option"] - 1
        while first < last and _loses(problem, state, origin, first, gap):
            first += 1
        while first < last and _loses(problem, state, origin, last, gap):
            last -= 1
        limits[origin, 0], limits[origin, 1] = state.options[first]["lower"], state.options[last]["upper"]


@kernel
def fix_routes(state: State, gap: float, limits: IntTable, use: Floats) -> None:
    """Likewise for the routes with charges, whose limits were loaded. Fills in how often each row was used,
    where that is still open."""
    for origin in range(len(state.origins)):
        sender = state.origins[origin]
        limit = state.options[sender["best"]]["value"] + gap
        for k in range(sender["first_route"], sender["end_route"]):
            route = state.routes[k]
            used = np.inf
            unused = np.inf
            dual = state.trial[route["destination"]] - sender["price"]
            row = route["row"]
            for option in range(sender["first_option"], sender["end_option"] * (route["charge"] > 0)):
                each = state.options[option]
                loss = (route["rate"] - dual + each["slope"] + each["worth"]) * route["width"]
                if each["upper"] > sender["sent"]:
                    used = min(used, each["relaxed"] + min(loss, route["charge"]) + max(0.0, -loss))
                    unused = min(unused, each["relaxed"] + max(0.0, -loss))
                else:  # it has no room for the route, so it gains nothing by it
                    unused = min(unused, each["relaxed"])
            if route["charge"] > 0:
                if used >= limit:
                    limits[row, 2] = limits[row, 1]
                elif unused >= limit:
                    limits[row, 1] = limits[row, 1] + 1 if route["charge"] < np.inf else limits[row, 2]
                else:
                    use[row] = route["use"] / state.totals[WEIGHTS]
            route["use"] = 0.0
