"""Generators of network studies: planners' problems with limits on sums, or with several products."""

import math

from planner_families import TRUCK_TONNES, depots, everything, plants, ratecards, trucks, with_place_objects


def warehouses(draw, *size):
    """As `depots`, less the production cost that every plan pays, which would flatter the gap."""
    problem = depots(draw, *size)
    for origin in problem["origins"]:
        origin["unit_cost"] = round(origin["unit_cost"] - 200, 2)
    return problem


def servicetrucks(draw, *size):
    return trucks(draw, *size) | {"service_level": 0.9}


def servicedepots(draw, *size):
    return warehouses(draw, *size) | {"service_level": 0.95}


def carbon(draw, *size):
    """Electric trucks cost more and emit less. The cap is in kg."""
    problem = with_place_objects(trucks(draw, *size))
    km_to = {destination["name"]: {} for destination in problem["destinations"]}
    for route in list(problem["routes"]):
        km_from = km_to[route["destination"]]
        if route["mode"] == "truck":
            km = km_from[route["origin"]] = route["route_charge"] / 1.1 - 100
            route["co2_per_load"] = round(0.9 * km, 1)
            charge = round(route["route_charge"] * draw.uniform(1.1, 1.4), 2)
            electric = {"mode": "electric", "route_charge": charge, "co2_per_load": round(0.2 * km, 1)}
            problem["routes"].append(route | electric)
        else:
            route["co2"] = round(
                km_from[route["origin"]] * (0.07 if route["mode"] == "groupage" else 0.015), 2
            )
    cap = sum(
        0.2 * math.ceil(destination["demand"] / TRUCK_TONNES) * sum(km.values()) / len(km)
        for destination, km in zip(problem["destinations"], km_to.values(), strict=True)
    )
    return problem | {"most_co2": round(cap, -2)}


def fleet(draw, *size):
    """Each plant has too few trucks, and the railway too few wagons."""
    problem = with_place_objects(trucks(draw, *size))
    fleets = {
        f"Trucks at {origin['name']}": (
            {"origin": origin["name"], "mode": "truck"},
            round(origin["supply"] / TRUCK_TONNES * draw.uniform(0.5, 0.8)),
        )
        for origin in problem["origins"]
    }
    fleets["Wagons"] = {"mode": "rail"}, len(problem["destinations"]) // 20
    limits = [
        {"name": name, "in": "routes", "where": where, "of": "loads", "at_most": most}
        for name, (where, most) in fleets.items()
    ]
    return problem | {"limits": limits}


def sizes(draw, *size):
    """Each depot comes in three sizes, a region has one or two depots, and each customer has one source."""
    problem = warehouses(draw, *size)
    total = sum(destination["demand"] for destination in problem["destinations"])
    for k, depot in enumerate(problem["depots"]):
        land = draw.uniform(0.8, 1.2)
        choices = [
            {
                "name": name,
                "capacity": round(total * share),
                "charge": round(450 * (total * share) ** 0.5 * land, -2),
                "unit_cost": round(depot["unit_cost"] * handling, 2),
            }
            for name, share, handling in (("small", 0.08, 1.2), ("medium", 0.18, 1), ("large", 0.35, 0.75))
        ]
        problem["depots"][k] = {"name": depot["name"], "group": f"Region {k % 4 + 1}", "sizes": choices}
    regions = {"name": "Regions", "in": "depots", "per": "group", "of": "used", "at_least": 1, "at_most": 2}
    return problem | {"single_source": True, "limits": [regions]}


def with_products(draw, problem, count, decimals):
    """A customer buys some of the products, and a plant makes most. All share the trucks and the sites."""
    names = [f"F{k + 1}" for k in range(count)]
    wanted = dict.fromkeys(names, 0)
    for destination in problem["destinations"]:
        shares = {name: draw.uniform(0.2, 1) / (k + 2) for k, name in enumerate(names) if draw.random() < 0.7}
        shares = shares or {names[0]: 1}
        demand = destination.pop("demand") / sum(shares.values())
        amounts = {name: round(demand * share, decimals) or 1 for name, share in shares.items()}
        destination["products"] = {name: {"demand": amount} for name, amount in amounts.items()}
        for name, amount in amounts.items():
            wanted[name] += amount
    for k, name in enumerate(names):
        makers = [origin for i, origin in enumerate(problem["origins"]) if (i + k) % 3 or k < count // 2]
        for origin in makers:
            share = origin["supply"] / sum(maker["supply"] for maker in makers)
            origin.setdefault("products", {})[name] = {
                "supply": math.ceil(1.5 * wanted[name] * share),
                "unit_cost": round(draw.uniform(0, 12), 2),
            }
    return problem | {"products": names, "total_flow": round(sum(wanted.values()), decimals)}


def producttrucks(draw, origins, destinations, nearest=None, products=None):
    problem = with_place_objects(trucks(draw, origins, destinations, nearest))
    return with_products(draw, problem, products or (3 if destinations < 100 else 5), decimals=2)


def productdepots(draw, candidates, destinations, nearest=None, products=None):
    problem = warehouses(draw, candidates, destinations, nearest)
    count = products or (4 if destinations < 400 else 8)
    # In whole amounts, a least demand of 1 for each of very many products would exceed the supply.
    return with_products(draw, problem, count, decimals=None if count <= 8 else 2)


def productsource(draw, *size):
    """Each customer gets all its products from one depot."""
    return productdepots(draw, *size) | {"single_source": True}


def mixed_study(draw):
    """A mid-size problem with a random mixture of limits, shares, sizes, deliveries and CO2."""
    make = draw.choice([trucks, ratecards, plants, everything, warehouses, carbon, fleet, sizes])
    problem = make(draw, draw.randint(4, 7), draw.randint(8, 30))
    problem = with_place_objects(problem) if "supply" in problem else problem
    demand = sum(destination["demand"] for destination in problem["destinations"])
    count = len(problem["destinations"])
    for route in problem["routes"]:
        route["group"] = draw.choice("ABC")
        if make is not carbon:
            route["co2"] = round(draw.uniform(1, 9), 2)
    for destination in problem["destinations"] if draw.random() < 0.25 else ():
        destination["deliveries"] = draw.randint(1, 4)
    limits = [
        {"in": "routes", "where": {"group": "A"}, "at_least": round(demand * draw.uniform(0.3, 0.5), 1)},
        {"in": "routes", "per": "group", "at_most": round(demand * draw.uniform(0.4, 0.9))},
        {"in": "routes", "where": {"group": "B"}, "of": "loads", "at_least": count, "at_most": 3 * count},
        {"in": "routes", "per": "destination", "of": "used", "at_most": 2},
        {"in": "routes", "per": "origin", "of": "used", "at_most": count // 2},
        {
            "in": "routes",
            "where": {"group": "C"},
            "of": "co2",
            "at_most": round(demand * draw.uniform(0.5, 2)),
        },
        {"in": "origins", "of": "used", "at_least": 3},
    ]
    problem["limits"] = problem.get("limits", []) + draw.sample(limits, draw.randint(0, 2))
    settings = [
        {"service_level": draw.choice([0.8, 0.9, 0.95])},
        {"service_level": draw.choice([0.7, 1])},
        {"co2_price": draw.choice([0.08, 1.5])},
        {"total_flow": round(0.8 * demand), "least_share": draw.choice([0.3, 0.6])},
        {"single_source": True},
    ]
    for setting in draw.sample(settings, draw.randint(1, 2)):
        problem |= setting
    return problem


def mixed_product_study(draw):
    """As `mixed_study`, with products that may have set-up costs, handling costs and hours on a machine."""
    problem = mixed_study(draw)
    demand = sum(destination["demand"] for destination in problem["destinations"])
    is_restricted = "total_flow" in problem
    decimals = None if all(isinstance(row["demand"], int) for row in problem["destinations"]) else 2
    problem = with_products(draw, problem, draw.randint(2, 4), decimals)
    if is_restricted:
        problem["total_flow"] = round(0.8 * demand)
    for origin in problem["origins"] if draw.random() < 0.4 else ():
        for own in origin["products"].values():
            own["steps"] = [{"above": 0, "charge": draw.randint(100, 3000)}]
    for row in problem.get("depots", []) + problem["routes"] if draw.random() < 0.4 else ():
        if draw.random() < 0.3:
            own = {"closed": True} if draw.random() < 0.2 else {"unit_cost": round(draw.uniform(0, 5), 2)}
            row["products"] = {draw.choice(problem["products"]): own}
    if draw.random() < 0.3:
        weights = {name: round(draw.uniform(0.5, 1.5), 2) for name in problem["products"]}
        hours = {"in": "origins", "per": "name", "weights": weights, "at_most": round(0.45 * demand)}
        problem["limits"].append(hours)
    return problem
