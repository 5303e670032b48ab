"""Random problems in which only the sites have charges, and their fronts by enumerating the sites' steps."""

import functools
import itertools
import math
import random

import highspy
import pytest
from support.network_trials import assert_honest_if_cut_short, assert_proved, assert_proved_by

import freightfront as ff
from freightfront.exact import parameters


def _site(draw, name, key, capacity, products):
    row = {"name": name, "unit_cost": draw.randint(0, 3), "steps": []}
    if draw.random() < 0.9:
        row["steps"].append({"above": 0, "charge": draw.randint(0, 30) * 10})
    if products:
        return row | {"products": {each: {key: draw.randint(capacity // 2, capacity)} for each in products}}
    if draw.random() < 0.2:
        row["steps"].append({"above": capacity // 2, "charge": draw.randint(1, 90)})
    return row | {key: capacity}


def random_sites(seed):
    """One stage or two, with tight capacities. Some have counts, shortages, direct routes or products."""
    draw = random.Random(f"sites {seed}")
    products = ["A", "B"] * (seed % 5 == 4)
    destinations = [{"name": f"C{k}"} for k in range(draw.randint(3, 7))]
    demand = 0
    for row in destinations:
        amounts = [draw.randint(1, 20) for _ in products or "A"]
        demand += max(amounts)
        wanted = {each: {"demand": amount} for each, amount in zip(products, amounts, strict=False)}
        row |= {"products": wanted} if products else {"demand": amounts[0]}
    counts = (draw.randint(2, 3), draw.randint(2, 4)) if draw.random() < 0.75 else (draw.randint(3, 6), 0)
    origins, depots = (
        [
            _site(draw, f"{letter}{k}", key, 2 + int(demand * draw.uniform(1.2, 3) / count), products)
            for k in range(count)
        ]
        for letter, key, count in zip("PH", ("supply", "capacity"), counts, strict=True)
    )
    direct = draw.choice([0, 0, 0.2]) if depots else 0.9
    links = [(origins, depots, 0.9), (depots, destinations, 0.9), (origins, destinations, direct)]
    routes = [
        {
            "origin": tail["name"],
            "destination": head["name"],
            "unit_cost": draw.randint(0, 12),
            "time": draw.randint(1, 3),
        }
        for tails, heads, share in links
        for tail, head in itertools.product(tails, heads)
        if draw.random() < share
    ]
    problem = {"origins": origins, "depots": depots, "destinations": destinations, "routes": routes}
    if products:
        return problem | {"products": products, "total_flow": "free"}
    for key, sites in (("most_origins", origins), ("most_depots", depots)):
        if sites and draw.random() < 0.3:
            problem[key] = draw.randint(max(1, len(sites) // 2), len(sites))
    for row in destinations if draw.random() < 0.2 else ():
        row["shortage_cost"] = draw.randint(10, 60)
    return problem | {"total_flow": draw.choice(["free", demand, 1 + demand * 3 // 4])}


def _least_flow_cost(problem, threshold, limits):
    """By a linear program for each product. Its matrix is that of a network, so its amounts are whole."""
    cost = 0
    for product in problem.get("products") or [None]:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        out, into = ({row["name"]: [] for table in _TABLES for row in problem[table]} for _ in range(2))
        for route in problem["routes"]:
            if route["time"] <= threshold:
                amount = highs.addVariable(obj=route["unit_cost"])
                out[route["origin"]].append(amount)
                into[route["destination"]].append(amount)
        served = []
        for table, key in _TABLES.items():
            for row in problem[table]:
                most = min(
                    limits.get(row["name"], math.inf), (row["products"][product] if product else row)[key]
                )
                must = (
                    table == "destinations" and problem["total_flow"] == "free" and "shortage_cost" not in row
                )
                amount = highs.addVariable(
                    most * must, most, row.get("unit_cost", -row.get("shortage_cost", 0))
                )
                cost += most * row.get("shortage_cost", 0)
                served += [amount] * (table == "destinations")
                for amounts in [out[row["name"]]] * (table != "destinations") + [into[row["name"]]] * (
                    table != "origins"
                ):
                    highs.addConstr(sum(amounts, -amount) == 0)
        if problem["total_flow"] != "free":
            highs.addConstr(sum(served) == problem["total_flow"])
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return math.inf
        cost += round(highs.getObjectiveValue())
    return cost


_TABLES = {"origins": "supply", "depots": "capacity", "destinations": "demand"}


def _choices(row):
    """A site's limit and its charge, for each number of steps that it pays."""
    ends = [step["above"] for step in row["steps"]] + [math.inf]
    charges = itertools.accumulate((step["charge"] for step in row["steps"]), initial=0)
    return dict.fromkeys([(0, 0), *zip(ends, charges, strict=True)])


def _least_cost(problem, threshold):
    sites = problem["origins"] + problem["depots"]
    relaxed = _least_flow_cost(problem, threshold, {})
    least = math.inf
    for choice in sorted(itertools.product(*map(_choices, sites)), key=lambda each: sum(c for _, c in each)):
        charges = sum(charge for _, charge in choice)
        if charges + relaxed >= least:
            break
        limits = {row["name"]: limit for row, (limit, _) in zip(sites, choice, strict=True)}
        if all(
            sum(limits[row["name"]] > 0 for row in problem[table]) <= problem.get(f"most_{table}", math.inf)
            for table in ("origins", "depots")
        ):
            least = min(least, charges + _least_flow_cost(problem, threshold, limits))
    return least


@functools.lru_cache(200)
def enumerated_sites(seed):
    """The problem, its total flow, and its true front, which is empty if there is no plan."""
    keywords = random_sites(seed)
    front = []
    for threshold in (0, 1, 2, 3):
        if (cost := _least_cost(keywords, threshold)) < (front[0][0] if front else math.inf):
            front.insert(0, (cost, threshold))
    return ff.Problem(**keywords), keywords["total_flow"], front


def site_trial(seed):
    if not enumerated_sites(seed)[0].products:
        assert_proved_by("by origin", seed, enumerated_sites)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parameters.Scheduling, "origin_head_start", 0)  # so that sites are swapped too
        assert_proved(
            seed, enumerated_sites, only=(None, "cheapest", "fastest")[seed % 3], threads=1 + seed % 2
        )
    assert_honest_if_cut_short(seed, enumerated_sites, gap=0.05)
