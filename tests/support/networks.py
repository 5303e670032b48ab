"""Small random networks that mix every term, and their fronts by trying every plan.

Shares no code with the product, and counts in exact fractions.
"""

import math
import random
from fractions import Fraction

from support.enumeration import fraction

FEATURES = (
    *("depots", "onward", "modes", "breaks", "minimum_charge", "steps", "lots", "commitments", "closed"),
    *("charges", "capacities", "single_source", "deadlines", "shortage", "counts", "keep_open", "negative"),
)


def random_network(seed):
    """Keywords for Problem, and the step between two amounts that a plan can ship."""
    rng = random.Random(f"network {seed}")
    share = rng.choice([0.15, 0.3, 0.6])
    features = {name for name in FEATURES if rng.random() < share} | {FEATURES[seed % len(FEATURES)]}
    # With a stride of 2, all amounts have a common factor, and the best plan may still lie between two.
    grid, stride = rng.choice([(1, 1), (1, 1), (1, 2), (Fraction(1, 10), 1)])
    cost_unit = rng.choice([1, 1, Fraction(1, 100), Fraction(1, 7)])

    def has(name, chance):
        return name in features and rng.random() < chance

    def amount(least, most):
        return float(rng.randint(-(-least // stride), most // stride) * stride * grid)

    def price(least, most):
        return float(rng.randint(least, most) * cost_unit)

    def terms(limit, may_pay_back=True):
        rate = rng.randint(-3 if "negative" in features and may_pay_back else 0, 12)
        own = {"unit_cost": float(rate * cost_unit / grid)}
        if has("breaks", 0.6):
            own["discount"], own["price_breaks"] = rng.choice(["all_units", "bumped", "incremental"]), []
            for start in sorted({amount(1, 6) for _ in range(rng.randint(1, 3))}):
                rate = max(min(rate, 0), rate - rng.randint(-4 if own["discount"] == "incremental" else 0, 5))
                own["price_breaks"].append({"from": start, "unit_cost": float(rate * cost_unit / grid)})
        if has("minimum_charge", 0.5):
            own["minimum_charge"] = price(0, 30)
        if has("steps", 0.5) or has("keep_open", 0.3):
            own["steps"] = [
                {"above": amount(0, 4 * k), "charge": price(0, 25)} for k in range(rng.randint(1, 2))
            ]
        if has("lots", 0.4):
            own["minimum_lot"] = amount(2, 4)
        return own | rules(limit)

    def rules(limit):
        least = {"at_least": min(amount(1, 2), limit)} if has("commitments", 0.12) else {}
        return least | ({"closed": True} if has("closed", 0.15) else {})

    def site(name, key, limit):
        own = terms(math.inf if limit is None else limit)
        return {"name": name, key: limit, **own, "keep_open": has("keep_open", 0.3)}

    def destination(name, demand):
        return {
            "name": name,
            "demand": demand,
            "single_source": has("single_source", 0.7),
            "deadline": rng.randint(2, 5) if has("deadlines", 0.5) else None,
            "shortage_cost": float(rng.randint(0, 30) * cost_unit / grid) if has("shortage", 0.7) else None,
            **rules(demand),
        }

    def route(start, end, mode):
        capacity = amount(1, 4) if has("capacities", 0.3) else None
        return {
            "origin": start,
            "destination": end,
            "mode": mode,
            "time": None if end in hubs and rng.random() < 0.4 else rng.randint(0, 5),
            "route_charge": price(0, 20) if has("charges", 0.8) else None,
            "load_size": amount(1, 3) if has("charges", 0.5) else None,
            "route_capacity": capacity,
            **terms(capacity or math.inf, may_pay_back=not (start in hubs and end in hubs)),
        }

    hubs = ["H1", "H2"][: 2 if "onward" in features else rng.randint(1, 2) * ("depots" in features)]
    plants = ["P1", "P2", "P3"][: rng.randint(1, 3 - len(hubs) // 2) if hubs else rng.randint(2, 3)]
    customers = ["C1", "C2", "C3", "C4"][: rng.randint(1, 3 if hubs else 4)]
    problem = {
        "origins": [site(name, "supply", amount(2, 5 if hubs else 8)) for name in plants],
        "depots": [site(name, "capacity", amount(2, 6) if rng.random() < 0.7 else None) for name in hubs],
        "destinations": [destination(name, amount(1, 4)) for name in customers],
        "routes": [
            route(start, end, mode)
            for start in plants + hubs
            for end in customers + hubs
            if start != end and ("onward" in features or start in plants or end in customers)
            if rng.random() < (0.5 if hubs and start in plants and end in customers else 0.9)
            for mode in (["road", "air"] if has("modes", 0.4) else [None])
        ],
        "most_origins": rng.randint(1, 2) if has("counts", 0.8) else None,
        "most_depots": rng.randint(0, 1) if hubs and has("counts", 0.7) else None,
        "total_flow": rng.choice([None, None, None, "max", "free", amount(0, 6)]),
    }
    if all(own["time"] is None for own in problem["routes"]):
        return random_network(seed + 1_000_003)
    amounts = [
        own[key]
        for table, key in (("origins", "supply"), ("destinations", "demand"))
        for own in problem[table]
    ]
    return (
        (problem, grid)
        if grid == 1 or any(each % 1 for each in amounts)
        else random_network(seed + 1_000_003)
    )


def cost_of(terms, amount):
    """What a row costs at this amount, by the words of docs/modelling.md; None if that is not allowed."""
    limit = next((terms[key] for key in _LIMITS if terms.get(key) is not None), None)
    if terms.get("closed"):
        return None if amount else 0
    if amount < fraction(terms.get("at_least") or 0) or (limit is not None and amount > fraction(limit)):
        return None
    if 0 < amount < fraction(terms.get("minimum_lot") or 0):
        return None
    cost = fraction(terms.get("shortage_cost") or 0) * (fraction(terms.get("demand") or 0) - amount)
    for step in terms.get("steps", ()):
        is_paid = amount > fraction(step["above"]) or (terms.get("keep_open") and step["above"] == 0)
        cost += fraction(step["charge"]) * bool(is_paid)
    if amount:
        floor = -math.inf if terms.get("minimum_charge") is None else fraction(terms["minimum_charge"])
        loads = math.ceil(amount / fraction(terms["load_size"])) if terms.get("load_size") else 1
        cost += max(floor, _by_rates(terms, amount)) + loads * fraction(terms.get("route_charge") or 0)
    return cost


_LIMITS = ("supply", "capacity", "demand", "route_capacity")


def _by_rates(terms, amount):
    rate, so_far, start, offers = fraction(terms.get("unit_cost") or 0), 0, 0, []
    for entry in terms.get("price_breaks", ()):
        threshold, next_rate = fraction(entry["from"]), fraction(entry["unit_cost"])
        if threshold <= amount:
            rate, so_far, start = next_rate, so_far + rate * (threshold - start), threshold
        elif terms["discount"] == "bumped":
            offers.append(threshold * next_rate)
    return (
        so_far + rate * (amount - start)
        if terms.get("discount") == "incremental"
        else min([rate * amount, *offers])
    )


def enumerate_network(problem, grid, deadline=math.inf):
    """The total flow, and the front as (cost, time) pairs; no pairs if the problem is infeasible."""
    plants, hubs, customers = problem["origins"], problem["depots"], problem["destinations"]
    senders = plants + hubs
    supply, demand = (
        sum(int(fraction(own[key]) / grid) for own in table if not own.get("closed"))
        for table, key in ((plants, "supply"), (customers, "demand"))
    )
    flow = problem["total_flow"]
    if flow is None:
        flow = (
            "free"
            if any(own["shortage_cost"] is not None for own in customers)
            else min(supply, demand) * grid
        )

    def costs(terms, most=supply):
        return [cost_of(terms, units * grid) for units in range(most + 1)]

    sender_costs = [costs(own) for own in senders]
    limits = [
        max((units for units, cost in enumerate(own) if cost is not None), default=0) for own in sender_costs
    ]
    # Place by place: for each state (what each sender has sent and each depot received, and the time), the
    # least cost.
    states = {((0,) * len(senders), (), 0): 0}
    for place in customers + hubs:
        own = [0] * (limits[senders.index(place)] + 1) if place in hubs else costs(place, demand)
        if (
            flow == "free"
            and place in customers
            and place["shortage_cost"] is None
            and not place.get("closed")
        ):
            own = [
                cost if units * grid == fraction(place["demand"]) else None for units, cost in enumerate(own)
            ]
        room = max((units for units, cost in enumerate(own) if cost is not None), default=0)
        filling = {(*state, 0, None): cost for state, cost in states.items()}
        for route in (route for route in problem["routes"] if route["destination"] == place["name"]):
            sender = [each["name"] for each in senders].index(route["origin"])
            is_late = (route["time"] or 0) > min(deadline, place.get("deadline") or math.inf)
            options = costs(route, 0 if is_late else room)
            filling = _with_route(
                filling, options, route, sender, limits[sender], room, place.get("single_source")
            )
        states = {}
        for (sent, arrived, time, received, _), cost in filling.items():
            if own[received] is not None:
                _keep(
                    states,
                    (sent, (*arrived, received) if place in hubs else arrived, time),
                    cost + own[received],
                )
    plans = [
        (sum(sent[: len(plants)]) * grid, time, cost + sum(paid))
        for (sent, arrived, time), cost in states.items()
        if sent[len(plants) :] == arrived and _keeps_counts(problem, sent)
        if None not in (paid := [own[units] for own, units in zip(sender_costs, sent, strict=True)])
    ]
    flow = max((total for total, _, _ in plans), default=0) if flow == "max" else flow
    front = []
    for time, cost in sorted(
        (time, cost) for total, time, cost in plans if flow == "free" or total == fraction(flow)
    ):
        if not front or cost < front[0][0] - Fraction(1, 10**10):
            front.insert(0, (cost, time))
    return flow if flow == "free" else float(flow), [(float(cost), time) for cost, time in front]


def _keep(states, state, cost):
    if state not in states or cost < states[state]:
        states[state] = cost


def _with_route(states, options, route, sender, limit, room, is_single):
    following = {}
    for (sent, arrived, time, received, source), cost in states.items():
        most = 0 if source not in (None, sender) else min(limit - sent[sender], room - received)
        for units, own in enumerate(options[: most + 1]):
            if own is not None:
                after = (*sent[:sender], sent[sender] + units, *sent[sender + 1 :])
                slowest = max(time, route["time"] or 0) if units else time
                chosen = sender if units and is_single else source
                _keep(following, (after, arrived, slowest, received + units, chosen), cost + own)
    return following


def _keeps_counts(problem, sent):
    amounts = iter(sent)
    for table in ("origins", "depots"):
        running = sum(
            bool(next(amounts) or (own["keep_open"] and not own.get("closed"))) for own in problem[table]
        )
        if problem[f"most_{table}"] is not None and running > problem[f"most_{table}"]:
            return False
    return True
