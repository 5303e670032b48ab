"""Generators of problems with planners' numbers: places on a map, skewed demands, prices in cents.

The numbers are drawn in a fixed order. Changing that order changes the problems behind the published figures.
"""

import math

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


def with_place_objects(problem):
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
    problem = with_place_objects(amounts | {"routes": routes})
    for origin in problem["origins"]:
        origin["unit_cost"] = round(draw.uniform(0.9, 1.05), 3)
    return problem


def onesource(draw, origins, destinations, nearest=None):
    """A choice of plants, where each customer is served from one."""
    return with_place_objects(plants(draw, origins, destinations, nearest)) | {"single_source": True}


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
