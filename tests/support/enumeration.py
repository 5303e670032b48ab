"""Small random problems with every feature, and their fronts by trying every plan.

Shares no code with the product, and counts in exact fractions.
"""

import functools
import math
import random
from fractions import Fraction


@functools.lru_cache(10_000, typed=True)
def fraction(number):
    return Fraction(str(number))


def random_problem(seed, *, charges=True):
    """Keywords for Problem. Amounts are a few multiples of `unit`, which is returned too."""
    rng = random.Random(seed)
    unit = rng.choice([1, 1, 1, 1, 0.1, 0.25, 50])
    origins, destinations = rng.randint(1, 3), rng.randint(1, 4)
    features = {name for name in ("charge", "load", "steps") if charges and rng.random() < 0.6}
    features |= {name for name in ("capacity", "modes", "gaps", "negative") if rng.random() < 0.3}
    cost_unit = rng.choice([1, 1, Fraction(1, 100), Fraction(1, 7)])

    def amount(least, most):
        return float(rng.randint(least, most) * fraction(unit))

    def price(least, most):
        return float(rng.randint(least, most) * cost_unit)

    def route(i, j, mode):
        return {
            "origin": str(i + 1),
            "destination": str(j + 1),
            "mode": mode,
            "unit_cost": price(-4 if "negative" in features else 0, 9),
            "time": rng.randint(1, 7),
            "route_charge": price(0, 25) if "charge" in features else None,
            "load_size": amount(1, 3) if "load" in features and rng.random() < 0.7 else None,
            "route_capacity": amount(0, 4) if "capacity" in features and rng.random() < 0.4 else None,
        }

    problem = {
        "supply": [amount(0 if rng.random() < 0.1 else 2, 7) for _ in range(origins)],
        "demand": [amount(0 if rng.random() < 0.1 else 1, 5) for _ in range(destinations)],
        "routes": [
            route(i, j, mode)
            for i in range(origins)
            for j in range(destinations)
            for mode in (["road", "air"] if "modes" in features and rng.random() < 0.4 else [None])
            if "gaps" not in features or rng.random() < 0.75
        ],
    }
    if "steps" in features:
        problem["origin_steps"] = [
            [{"above": amount(0, 5 * k), "charge": price(0, 30)} for k in range(rng.randint(0, 3))]
            for _ in range(origins)
        ]
    flow = rng.choice([None, None, "max", amount(0, 6)])
    return problem | {"total_flow": flow}, unit


def enumerate_front(problem, unit, deadline=math.inf):
    """The total flow, and the front as (cost, time) pairs; no pairs if the problem is infeasible."""
    unit = fraction(unit)
    limits = [int(fraction(amount) / unit) for amount in (*problem["supply"], *problem["demand"])]
    origins = len(problem["supply"])
    # Route by route: for each state (what every place has handled, and the time), the least cost.
    states = {((0,) * len(limits), 0): Fraction(0)}
    for route in problem["routes"]:
        if route["time"] > deadline:
            continue
        i, j = int(route["origin"]) - 1, origins + int(route["destination"]) - 1
        costs = [_route_cost(route, units * unit) for units in range(min(limits[i], limits[j]) + 1)]
        for (handled, time), cost in list(states.items()):
            for units in range(1, min(limits[i] - handled[i], limits[j] - handled[j]) + 1):
                if costs[units] is not None:
                    after = tuple(total + units * (place in (i, j)) for place, total in enumerate(handled))
                    key = (after, max(time, route["time"]))
                    states[key] = min(states.get(key, math.inf), cost + costs[units])
    stated = problem["total_flow"]
    if stated == "max":
        total = max(sum(handled[:origins]) for handled, _ in states)
    else:
        total = (
            min(sum(limits[:origins]), sum(limits[origins:])) if stated is None else fraction(stated) / unit
        )
    pairs = sorted(
        (time, cost + _step_cost(problem, handled, unit))
        for (handled, time), cost in states.items()
        if sum(handled[:origins]) == total
    )
    front = []
    for time, cost in pairs:
        if not front or cost < front[0][0] - Fraction(1, 10**10):
            front.insert(0, (cost, time))
    return float(total * unit), [(float(cost), time) for cost, time in front]


def _route_cost(route, amount):
    if route["route_capacity"] is not None and amount > fraction(route["route_capacity"]):
        return None
    loads = math.ceil(amount / fraction(route["load_size"])) if route["load_size"] else 1
    return fraction(route["unit_cost"]) * amount + fraction(route["route_charge"] or 0) * loads


def _step_cost(problem, handled, unit):
    return sum(
        fraction(step["charge"])
        for steps, sent in zip(problem.get("origin_steps", []), handled, strict=False)
        for step in steps
        if sent * unit > fraction(step["above"])
    )


def least_cost_within(front, time):
    return min((cost for cost, own in front if own <= time), default=math.inf)
