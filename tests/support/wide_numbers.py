"""Small problems with numbers of every size, and their fronts by trying every corner plan.

Shares no code with the product, and counts in whole numbers. Some best plan is a corner plan: once the steps
passed and the routes that rest on a full load or a capacity are chosen, the cost is concave, and the other
routes in use form a forest. Every such forest arises by emptying one row or column of the tableau at a time.
"""

import functools
import itertools
import math
import random
from fractions import Fraction

import freightfront as ff

COST_LIMIT = 10**15


def fraction(number):
    return Fraction(f"{number:.15g}")


def wide_problem(seed):
    """Keywords for Problem."""
    rng = random.Random(seed)
    origins, destinations = rng.choices(
        [(1, 2), (2, 2), (2, 3), (3, 2), (2, 4), (3, 3), (3, 4), (4, 4)], [4, 16, 24, 16, 16, 20, 3.5, 0.5]
    )[0]
    size, decimals = 10 ** rng.choice([1, 2, 4, 6, 7, 8, 9, 9]), rng.choice([0, 0, 0, 2, 6])
    round_to = rng.choice([1, 1, 1, size // 10])

    def amount(share=1.0):
        if rng.random() < 0.08:
            return rng.choice([0, 1, 2, 10.0**-decimals])
        value = rng.uniform(0.1, 1) * size * share
        return round(value / round_to) * round_to if round_to > 1 else round(value, decimals)

    def prices():
        scale, digits = (
            10.0 ** rng.choice([-6, -2, 0, 0, 1, 2, 3, 6, 9]),
            rng.choice([0, 0, 2, 2, 4, 9, 12, 20]),
        )
        return lambda: round(rng.uniform(0, 1) * max(scale, 30 * 10.0**-digits), digits)

    unit_price, charge = prices(), prices()
    style = rng.choice(["varied", "varied", "flat", "flat", "zero", "negative", "opposed"])
    flat, stand_ins, charged = unit_price(), rng.random() < 0.3, rng.random() < 0.85

    def unit_cost():
        if stand_ins and rng.random() < 0.25:
            return rng.choice([1e6, 1e9, 1e9, 1e12, 1e15, -1e9])
        varied = unit_price()
        costs = {"varied": varied, "flat": flat, "zero": 0, "negative": varied * rng.choice([1, 1, -1])}
        return costs.get(style, flat * rng.choice([1, -1]))

    routes = [
        {"origin": str(i + 1), "destination": str(j + 1), "unit_cost": unit_cost(), "time": rng.randint(1, 4)}
        | ({"route_charge": charge()} if charged else {})
        for i in range(origins)
        for j in range(destinations)
        if rng.random() < 0.93
    ]
    small = origins * destinations <= 9
    for route in rng.sample(routes, min(len(routes), rng.choice([0, 0, 1, 2]) * small)):
        route[rng.choice(["load_size", "route_capacity"])] = max(amount(0.7), size // 5)
    problem = {
        "supply": [amount(1.3 * destinations / origins) for _ in range(origins)],
        "demand": [amount() for _ in range(destinations)],
        "routes": routes,
    }
    if small and rng.random() < 0.25:
        problem["origin_steps"] = [
            [{"above": rng.choice([0, amount(0.6)]), "charge": charge()} for _ in range(rng.randint(0, 1))]
            for _ in range(origins)
        ]
    if small and rng.random() < 0.2:
        problem["total_flow"] = amount(rng.choice([1e-6, 0.3, 1]))
    return problem


def corner_front(problem):
    """The front as exact (cost, time) pairs, cheapest first; empty if the problem is infeasible."""
    steps = problem.get("origin_steps") or [[]] * len(problem["supply"])
    costs = [route.get(key, 0) for route in problem["routes"] for key in ("unit_cost", "route_charge")]
    costs += [step["charge"] for own in steps for step in own]
    per_money, per_amount = math.lcm(*(fraction(cost).denominator for cost in costs)), 10**6

    def units(amount):
        return int(fraction(amount) * per_amount)

    def money(charge):
        return int(fraction(charge) * per_money) * per_amount

    supply, demand = ([units(amount) for amount in problem[key]] for key in ("supply", "demand"))
    total = units(problem["total_flow"]) if "total_flow" in problem else min(sum(supply), sum(demand))
    routes, rests = {}, []
    for route in problem["routes"]:
        i, j = int(route["origin"]) - 1, int(route["destination"]) - 1
        most = min(supply[i], demand[j], units(route.get("route_capacity", 10**15)))
        load = units(route.get("load_size", 10**15))
        unit_cost, charge = money(route["unit_cost"]) // per_amount, money(route.get("route_charge", 0))
        routes[i, j] = (unit_cost, charge, load, most, route["time"])
        corners = [*range(load, most + 1, load), *[most] * ("route_capacity" in route and most > 0)]
        rests.append([None, *((i, j, amount) for amount in corners)])
    ceilings = [
        [
            (most, sum(money(step["charge"]) for step in own if most > units(step["above"])))
            for most in {held, *(min(held, units(step["above"])) for step in own)}
        ]
        for held, own in zip(supply, steps, strict=True)
    ]
    found = []
    for resting in itertools.product(*rests):
        resting = [rest for rest in resting if rest]
        complete = _forests(
            {cell: own for cell, own in routes.items() if cell not in {r[:2] for r in resting}}
        )
        for chosen in itertools.product(*ceilings):
            rows, columns, left = [most for most, _ in chosen], list(demand), total
            cost, time = sum(paid for _, paid in chosen), 0
            for i, j, amount in resting:
                rows[i], columns[j], left = rows[i] - amount, columns[j] - amount, left - amount
                cost, time = cost + _route_cost(routes[i, j], amount), max(time, routes[i, j][-1])
            rows, columns = (*rows, sum(columns) - left), (*columns, sum(rows) - left)  # with the dummies
            if min(*rows, *columns, left) >= 0:
                found += [(cost + rest, max(time, slowest)) for rest, slowest in complete(rows, columns)]
    return [(Fraction(cost, per_money * per_amount), time) for cost, time in _unbeaten(found)]


def _route_cost(route, amount):
    unit_cost, charge, load, _, _ = route
    return unit_cost * amount + charge * -(-amount // load)


def _forests(routes):
    @functools.cache
    def complete(rows, columns):
        if not any(rows):
            return [(0, 0)]
        found = []
        for (i, held), (j, wanted) in itertools.product(enumerate(rows), enumerate(columns)):
            amount, dummies = min(held, wanted), (i == len(rows) - 1) + (j == len(columns) - 1)
            if amount and (dummies == 1 or ((i, j) in routes and amount <= routes[i, j][3])):
                cost, time = (0, 0) if dummies else (_route_cost(routes[i, j], amount), routes[i, j][-1])
                rest = complete(
                    (*rows[:i], held - amount, *rows[i + 1 :]),
                    (*columns[:j], wanted - amount, *columns[j + 1 :]),
                )
                found += [(cost + more, max(time, slowest)) for more, slowest in rest]
        return _unbeaten(found)

    return complete


def _unbeaten(pairs):
    front = []
    for cost, time in sorted(pairs):
        if not front or time < front[-1][1]:
            front.append((cost, time))
    return front


def fault_in(keywords, truth, **options):
    """What is wrong with the product's answer, or None. An unproved front is a fault too."""
    try:
        problem = ff.Problem(**keywords)
    except ff.InputError as error:
        return None if "over 15 digits" in str(error) else f"refused: {error}"
    only = options.get("only")
    # Costs that are the same float are the same cost.
    truth = _unbeaten([(float(cost), time) for cost, time in truth])
    wanted = truth[-1:] if only == "fastest" else truth
    try:
        front = ff.solve(problem, **options)
    except ff.Infeasible:
        return "called infeasible" if truth else None
    except ff.InputError as error:
        return None if wanted and abs(wanted[0][0]) >= COST_LIMIT * (1 - 1e-9) else f"refused: {error}"
    steps = [step["charge"] for own in keywords.get("origin_steps", ()) for step in own]
    costs = [route.get(key, 0) for route in keywords["routes"] for key in ("unit_cost", "route_charge")]
    tolerance = 0 if all((fraction(cost) * 10**9).denominator == 1 for cost in costs + steps) else 1e-9

    def above(cost, time):
        least = min((own for own, takes in truth if takes <= time), default=math.inf)
        return cost > least + tolerance * abs(least)

    found = [(point.cost, point.time) for point in front.points]
    if any(above(cost, time) for time, cost in front.bounds):
        return f"a bound of {front.bounds} is above {truth}"
    if not truth or front.least_time != truth[-1][1]:
        return f"the least time is not that of {truth}"
    if any(
        not any(abs(cost - own) <= tolerance * abs(own) and time >= takes for own, takes in truth)
        for cost, time in found
    ):
        return f"{found} is not on {truth}"
    affordable = [pair for pair in (wanted[:1] if only else wanted) if pair[0] < COST_LIMIT]
    for cost, time in affordable:
        if not any(own <= cost + tolerance * abs(cost) and takes <= time for own, takes in found):
            return f"{found} misses a point of {truth}"
    complete = only or len(affordable) == len(wanted)
    if (front.status, front.stop_reason) != (("optimal", None) if complete else ("stopped", "cost_limit")):
        return f"{front.status}: {front.stop_reason}"
    return None


def trial(seed):
    """One problem, with options that vary with the seed. Returns what is wrong, or None."""
    rng, keywords = random.Random(-seed), wide_problem(seed)
    options = {"seed": rng.randrange(1000), "threads": rng.choice([1, 1, 1, 2]), "time_limit": 60}
    return fault_in(
        keywords, corner_front(keywords), only=rng.choice([None] * 6 + ["cheapest", "fastest"]), **options
    )
