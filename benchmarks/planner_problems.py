"""Seeded problems with planners' numbers: places on a map, skewed demands, prices in cents, hours in transit.

    python benchmarks/planner_problems.py trucks-15x300 101 > problem.json

The numbers are drawn in a fixed order. Changing that order changes the problems behind the published figures.
"""

import argparse
import json
import math
import random
import sys

TRUCK_TONNES = 24
WEIGHT_BREAKS = ((500, 0.8), (1000, 0.62), (2500, 0.48), (5000, 0.38))  # kilograms, share of the first rate


def _towns(draw):
    return [(draw.uniform(0, 1500), draw.uniform(0, 1100)) for _ in range(14)]


def _places(draw, count, towns):
    return [(x + draw.gauss(0, 70), y + draw.gauss(0, 70)) for x, y in draw.choices(towns, k=count)]


def _road_km(senders, receivers):
    return [[20 + 1.25 * math.dist(sender, receiver) for receiver in receivers] for sender in senders]


def _links(km, nearest):
    """(sender, receiver, km) for each receiver's nearest senders. With `nearest` None, for all of them."""
    for j in range(len(km[0])):
        column = [distances[j] for distances in km]
        for i in sorted(range(len(km)), key=column.__getitem__)[:nearest]:
            yield i, j, column[i]


def _plant_links(draw, origins, destinations, nearest):
    """The two ends of each route, as its keys, and its length."""
    towns = _towns(draw)
    km = _road_km(_places(draw, origins, towns), _places(draw, destinations, towns))
    return [
        ({"origin": str(i + 1), "destination": str(j + 1)}, length) for i, j, length in _links(km, nearest)
    ]


def _amounts(draw, origins, destinations, median, decimals, supply_factor):
    demand = [
        round(median * math.exp(draw.gauss(0, 0.9)) + median / 20, decimals) for _ in range(destinations)
    ]
    shares = [draw.uniform(0.5, 1.5) for _ in range(origins)]
    supply = [math.ceil(supply_factor * sum(demand) * share / sum(shares)) for share in shares]
    return {"supply": supply, "demand": demand}


def _quoted(draw, price, decimals):
    """Carriers' quotes differ by up to 15%."""
    return round(price * draw.uniform(0.85, 1.15), decimals)


def _driving_hours(km):
    """With a night's rest after each 600 km."""
    return int(km / 65) + 11 * int(km / 600) + 2


def _with_place_objects(problem):
    """The form in which places can state further terms."""
    origins = [{"name": f"P{i + 1}", "supply": supply} for i, supply in enumerate(problem["supply"])]
    for origin, steps in zip(origins, problem.get("origin_steps", ()), strict=False):
        origin["steps"] = steps
    return {
        "origins": origins,
        "destinations": _customers(problem["demand"]),
        "routes": [
            route | {"origin": "P" + route["origin"], "destination": "C" + route["destination"]}
            for route in problem["routes"]
        ],
    }


def _customers(demands):
    return [{"name": f"C{j + 1}", "demand": demand} for j, demand in enumerate(demands)]


def trucks(draw, origins, destinations, nearest=None):
    """Tonnes with two decimals, sent by full truck, by groupage or, on some long routes, by rail."""
    links = _plant_links(draw, origins, destinations, nearest)
    amounts = _amounts(draw, origins, destinations, median=60, decimals=2, supply_factor=1.2)
    routes = []
    for ends, km in links:
        hours = _driving_hours(km)
        truck = {"mode": "truck", "unit_cost": round(draw.uniform(1, 3), 2), "load_size": TRUCK_TONNES}
        routes.append(ends | truck | {"time": hours, "route_charge": _quoted(draw, 140 + 1.1 * km, 2)})
        groupage = {"mode": "groupage", "unit_cost": _quoted(draw, 14 + 0.085 * km, 2)}
        routes.append(ends | groupage | {"route_charge": 45, "time": hours + 24})
        if km > 350 and draw.random() < 0.3:
            rail = {"mode": "rail", "unit_cost": round(draw.uniform(5, 8), 2), "load_size": 58.5}
            routes.append(ends | rail | {"route_charge": round(350 + 1.4 * km, 2), "time": int(km / 35) + 30})
    return amounts | {"routes": routes}


def lanes(draw, origins, destinations, nearest=None):
    """Kilograms a year, and a charge for running each route."""
    links = _plant_links(draw, origins, destinations, nearest)
    amounts = _amounts(draw, origins, destinations, median=40_000, decimals=None, supply_factor=1.15)
    routes = [
        {
            **ends,
            "unit_cost": _quoted(draw, 0.02 + 0.00009 * km, 4),
            "route_charge": round(draw.uniform(600, 1400) + 2 * km),
            "time": int(km / 60) + draw.randint(1, 4),
        }
        for ends, km in links
    ]
    return amounts | {"routes": routes}


def plants(draw, origins, destinations, nearest=None):
    """A charge for opening each plant, and another for its second shift."""
    links = _plant_links(draw, origins, destinations, nearest)
    amounts = _amounts(draw, origins, destinations, median=2500, decimals=None, supply_factor=2.5)
    routes = [
        ends | {"unit_cost": round((6 + 0.045 * km) * draw.uniform(0.9, 1.1), 2), "time": int(km / 60) + 2}
        for ends, km in links
    ]
    steps = [
        [
            {"above": 0, "charge": round(900 * supply**0.5 * draw.uniform(0.8, 1.2) + 2 * supply, -2)},
            {"above": supply // 2, "charge": round(2.5 * supply * draw.uniform(0.8, 1.2), -2)},
        ]
        for supply in amounts["supply"]
    ]
    return amounts | {"routes": routes, "origin_steps": steps}


def everything(draw, origins, destinations, nearest=None):
    """Trucks, and a choice of plants."""
    problem = trucks(draw, origins, destinations, nearest)
    problem["supply"] = [math.ceil(supply * 1.8) for supply in problem["supply"]]
    problem["origin_steps"] = [
        [{"above": 0, "charge": round(12 * supply * draw.uniform(0.7, 1.3), -1)}]
        for supply in problem["supply"]
    ]
    return problem


def ratecards(draw, origins, destinations, nearest=None):
    """Kilograms, sent by the truck or on a rate card with a minimum charge. The plants differ in cost."""
    links = _plant_links(draw, origins, destinations, nearest)
    amounts = _amounts(draw, origins, destinations, median=4000, decimals=None, supply_factor=1.2)
    routes = []
    for ends, km in links:
        hours = _driving_hours(km)
        rate = (0.16 + 0.0004 * km) * draw.uniform(0.85, 1.15)
        groupage = {
            "mode": "groupage",
            "unit_cost": round(rate, 4),
            "price_breaks": [
                {"from": kg, "unit_cost": round(rate * share, 4)} for kg, share in WEIGHT_BREAKS
            ],
            "discount": "bumped",
            "minimum_charge": round(38 + 0.03 * km, 2),
            "time": hours + 24,
        }
        truck = {"mode": "truck", "unit_cost": 0, "load_size": 1000 * TRUCK_TONNES, "time": hours}
        routes += [ends | groupage, ends | truck | {"route_charge": _quoted(draw, 140 + 1.1 * km, 2)}]
    problem = _with_place_objects(amounts | {"routes": routes})
    for origin in problem["origins"]:
        origin["unit_cost"] = round(draw.uniform(0.9, 1.05), 3)
    return problem


def onesource(draw, origins, destinations, nearest=None):
    """A choice of plants, where each customer is served from one."""
    return _with_place_objects(plants(draw, origins, destinations, nearest)) | {"single_source": True}


def depots(draw, candidates, destinations, nearest=None):
    """Pallets go from three plants to the depots by the truck, and on to the customers by the pallet."""
    towns = _towns(draw)
    factories, hubs, shops = (_places(draw, count, towns) for count in (3, candidates, destinations))
    amounts = _amounts(draw, 3, destinations, median=40, decimals=None, supply_factor=1.25)
    capacities = [round(sum(amounts["demand"]) * draw.uniform(2, 4) / candidates) for _ in hubs]
    inbound = [
        {
            "origin": f"P{i + 1}",
            "destination": f"H{k + 1}",
            "unit_cost": 0,
            "load_size": 33,
            "route_charge": _quoted(draw, 165 + 1.4 * math.dist(factory, hub), 2),
        }
        for i, factory in enumerate(factories)
        for k, hub in enumerate(hubs)
    ]
    outbound = [
        {
            "origin": f"H{k + 1}",
            "destination": f"C{j + 1}",
            "time": int(km / 55) + 2,
            "unit_cost": round((9 + 0.11 * km) * draw.uniform(0.9, 1.1), 2),
        }
        for k, j, km in _links(_road_km(hubs, shops), nearest)
    ]
    return {
        "origins": [
            {"name": f"P{i + 1}", "supply": supply, "unit_cost": round(draw.uniform(200, 215), 2)}
            for i, supply in enumerate(amounts["supply"])
        ],
        "depots": [
            {
                "name": f"H{k + 1}",
                "capacity": capacity,
                "unit_cost": round(draw.uniform(3, 6), 2),
                "steps": [{"above": 0, "charge": round(450 * capacity**0.5 * draw.uniform(0.8, 1.2), -2)}],
            }
            for k, capacity in enumerate(capacities)
        ],
        "destinations": _customers(amounts["demand"]),
        "routes": inbound + outbound,
    }


def _warehouses(draw, *size):
    """As `depots`, less the production cost that every plan pays, which would flatter the gap."""
    problem = depots(draw, *size)
    for origin in problem["origins"]:
        origin["unit_cost"] = round(origin["unit_cost"] - 200, 2)
    return problem


def servicetrucks(draw, *size):
    return trucks(draw, *size) | {"service_level": 0.9}


def servicedepots(draw, *size):
    return _warehouses(draw, *size) | {"service_level": 0.95}


def carbon(draw, *size):
    """Electric trucks cost more and emit less. The cap is in kg."""
    problem = _with_place_objects(trucks(draw, *size))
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
    problem = _with_place_objects(trucks(draw, *size))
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
    problem = _warehouses(draw, *size)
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


def mixed_study(draw):
    """A mid-size problem with a random mixture of limits, shares, sizes, deliveries and CO2."""
    make = draw.choice([trucks, ratecards, plants, everything, _warehouses, carbon, fleet, sizes])
    problem = make(draw, draw.randint(4, 7), draw.randint(8, 30))
    problem = _with_place_objects(problem) if "supply" in problem else problem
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


def _restricted_trucks(seed):
    problem = trucks(random.Random(f"{seed}restricted"), 8, 120)
    return problem | {"total_flow": round(0.9 * sum(problem["demand"]), 2)}


def _tight_trucks(seed):
    problem = trucks(random.Random(f"{seed}tight"), 5, 90)
    factor = 1.02 * sum(problem["demand"]) / sum(problem["supply"])
    return problem | {"supply": [math.ceil(factor * supply) for supply in problem["supply"]]}


def _trucks_with_capacities(seed):
    problem = trucks(random.Random(f"{seed}capped"), 7, 80)
    draw = random.Random(seed)
    for route in problem["routes"]:
        if draw.random() < 0.5:
            route["route_capacity"] = round(draw.uniform(40, 160), 1)
    return problem


def _many_trucks(seed):
    return trucks(random.Random(f"{seed}large"), 15, 3000, 8)


# Origins or depots, destinations and, on the larger maps, how many of the nearest may serve a destination.
_SIZES = {
    trucks: [(3, 12), (6, 60), (15, 300, 8)],
    lanes: [(5, 25), (10, 100), (30, 1000, 15)],
    plants: [(10, 60), (40, 400), (100, 3000, 30)],
    everything: [(8, 50), (25, 500, 10)],
    ratecards: [(5, 40), (12, 400, 6)],
    onesource: [(10, 60), (30, 300, 15)],
    depots: [(8, 60), (30, 600, 12)],
}
_REGULAR = {f"{make.__name__}-{size[0]}x{size[1]}": (make, size) for make in _SIZES for size in _SIZES[make]}
# The studies come in any size, such as fleet-8x1200. These are the usual ones.
_STUDY_SIZES = {
    servicetrucks: (8, 120),
    servicedepots: (15, 200, 8),
    carbon: (8, 120),
    fleet: (8, 120),
    sizes: (20, 250),
}
STUDIES = [f"{make.__name__}-{size[0]}x{size[1]}" for make, size in _STUDY_SIZES.items()]
_VARIANTS = {
    "trucks-8x120-restricted": _restricted_trucks,
    "trucks-5x90-tight": _tight_trucks,
    "trucks-7x80-capacities": _trucks_with_capacities,
    "trucks-15x3000": _many_trucks,
}
FAMILIES = [make.__name__ for make in _SIZES]
NAMES = sorted([*_REGULAR, *_VARIANTS])


def planner_problem(name, seed):
    """The keywords of a `Problem`. The seed is a text."""
    if name in _VARIANTS:
        return _VARIANTS[name](seed)
    family, _, shape = name.partition("-")
    for make, (_, _, *nearest) in _STUDY_SIZES.items():
        if make.__name__ == family:
            return make(random.Random(seed + name), *map(int, shape.split("x")), *nearest)
    make, size = _REGULAR[name]
    return make(random.Random(seed + name), *size)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("name", choices=NAMES + STUDIES)
    parser.add_argument("seed")
    json.dump(planner_problem(**vars(parser.parse_args())), sys.stdout)
