"""Several products for the small random problems. Shares no code with the product."""

import copy
from fractions import Fraction

from support.enumeration import fraction

_LIMITS = {"origins": "supply", "depots": "capacity", "destinations": "demand", "routes": "route_capacity"}
_FEATURES = ("limit", "breaks", "minimum_charge", "steps", "lots", "commitments", "closed", "shortage")


def product_terms(problem, table, row):
    """The terms of each product in turn, by the words of docs/modelling.md."""
    if "products" not in problem:
        return [{key: row.get(key) for key in ("demand", "shortage_cost", "closed")}]
    listed = row.get("products")
    is_exclusive = table == "destinations" or (table == "origins" and listed is not None)
    found = [dict((listed or {}).get(name, {"closed": is_exclusive})) for name in problem["products"]]
    for own in found:
        own["closed"] = own.get("closed") or row.get("closed")
        if own.get("shortage_cost") is None:
            own["shortage_cost"] = row.get("shortage_cost")
    return found


def add_products(problem, grid, rng, with_co2):
    """Split each demand among two or three products, and give those terms of their own."""
    names = problem["products"] = ["A", "B", "C"][: rng.choice([2, 2, 3])]
    features = {name for name in _FEATURES if rng.random() < 0.3}
    hubs = [row["name"] for row in problem["depots"]]

    def has(name, chance):
        return name in features and rng.random() < chance

    def amount(least, most):
        return float(rng.randint(least, most) * grid)

    def rate(least, most):
        return float(rng.randint(least, most) / grid)

    def priced(table, least_rate):
        own = {"unit_cost": rate(least_rate, 9)}
        if has("limit", 0.4) or (table == "origins" and rng.random() < 0.5):
            own[_LIMITS[table]] = amount(1, 4)
        if has("breaks", 0.3):
            own["price_breaks"] = [{"from": amount(2, 3), "unit_cost": min(own["unit_cost"], rate(0, 4))}]
            own["discount"] = rng.choice(["all_units", "bumped", "incremental"])
        if has("minimum_charge", 0.3):
            own["minimum_charge"] = rng.randint(0, 20)
        if has("steps", 0.4):
            own["steps"] = [{"above": amount(0, 1), "charge": rng.randint(1, 20)}]
        if has("lots", 0.3):
            own["minimum_lot"] = amount(2, 3)
        if with_co2 and rng.random() < 0.5:
            own["co2"] = float(Fraction(rng.randint(0, 200), 100) / grid)
        return (
            own
            | ({"at_least": amount(1, 1)} if has("commitments", 0.05) else {})
            | {"closed": has("closed", 0.2)}
        )

    for row in problem["destinations"]:
        wanted = rng.choices(names, k=int(fraction(row.pop("demand")) / grid))
        row["products"] = {name: {"demand": float(wanted.count(name) * grid)} for name in sorted(set(wanted))}
        for own in row["products"].values():
            own["shortage_cost"] = rate(0, 30) if has("shortage", 0.5) else None
            own["at_least"] = amount(1, 1) if has("commitments", 0.1) else None
    for position, row in enumerate(problem["origins"]):
        if rng.random() < 0.8:
            made = [name for name in names if position == 0 or rng.random() < 0.7]
            row["products"] = {name: priced("origins", -2) for name in made}
    for table in ("depots", "routes"):
        for row in problem[table]:
            least_rate = 0 if row.get("origin") in hubs or table == "depots" else -1
            row["products"] = {name: priced(table, least_rate) for name in names if rng.random() < 0.4}


def split_into_products(problem, rng):
    """The same problem with each demand divided among products that differ in nothing."""
    problem = copy.deepcopy(problem)
    names = problem["products"] = ["A", "B", "C"]
    for row in problem["destinations"]:
        demand = fraction(row.pop("demand"))
        cuts = sorted(Fraction(rng.randint(0, int(demand))) for _ in names[1:])
        parts = [end - start for start, end in zip([0, *cuts], [*cuts, demand], strict=True)]
        row["products"] = {name: {"demand": float(part)} for name, part in zip(names, parts, strict=True)}
    return problem
