"""Seeded problems of each kind, as keywords for `Problem`."""

import numpy as np


def _amounts(random, origins, destinations, largest_amount, spare):
    """Demands up to `largest_amount`, and supplies that add up to (1 + spare) times as much."""
    demand = random.integers(1, largest_amount + 1, destinations)
    weights = random.uniform(0.3, 1, origins)
    supply = 1 + random.multinomial(round(demand.sum() * (1 + spare)) - origins, weights / weights.sum())
    return {"supply": supply.tolist(), "demand": demand.tolist()}


def routes_problem(origins, destinations, seed, largest_amount=20, times=30, spare=0.0):
    """Route charges in 200..800, with unit costs that make up about a fifth of a plan's cost."""
    random, shape = np.random.default_rng(seed), (origins, destinations)
    return _amounts(random, origins, destinations, largest_amount, spare) | {
        "unit_cost": random.integers(1, 2 + 500 // largest_amount, shape).tolist(),
        "route_charge": random.integers(200, 801, shape).tolist(),
        "time": random.integers(1, times + 1, shape).tolist(),
    }


def _distances(random, origins, destinations):
    places = random.uniform(0, 50, (origins + destinations, 2))
    return np.linalg.norm(places[:origins, None] - places[None, origins:], axis=2)


def _steps(random, supply):
    return [
        [{"above": int(above), "charge": int(random.integers(300, 800))} for above in (0, *thresholds)]
        for thresholds in (random.integers(1, most + 1, random.integers(0, 4)) for most in supply)
    ]


def steps_problem(origins, destinations, seed):
    """Places in a plane, stepped origin charges, and a total flow of nine tenths of the demand."""
    random = np.random.default_rng(seed)
    amounts, distance = (
        _amounts(random, origins, destinations, 35, 1.5),
        _distances(random, origins, destinations),
    )
    return amounts | {
        "unit_cost": np.ceil(0.6 * distance).tolist(),
        "time": np.ceil(distance * random.uniform(0.7, 1.3, distance.shape)).tolist(),
        "origin_steps": _steps(random, amounts["supply"]),
        "total_flow": sum(amounts["demand"]) * 9 // 10,
    }


def trucks_problem(origins, destinations, seed):
    """Rail, road and air, charged per load, with stepped origin charges."""
    random = np.random.default_rng(seed)
    amounts, distance = (
        _amounts(random, origins, destinations, 60, 0.5),
        _distances(random, origins, destinations),
    )
    modes = {"rail": (0.1, 40, 1.2), "road": (0.3, 24, 0.5), "air": (1.5, 10, 0.12)}
    routes = [
        {
            "origin": str(i + 1),
            "destination": str(j + 1),
            "mode": mode,
            "unit_cost": int(1 + rate * length),
            "route_charge": int(random.integers(200, 300) + 5 * length),
            "load_size": load,
            "time": int(2 + pace * length),
        }
        for (i, j), length in np.ndenumerate(distance)
        for mode, (rate, load, pace) in modes.items()
        if mode == "road" or random.random() < 0.6
    ]
    return amounts | {"routes": routes, "origin_steps": _steps(random, amounts["supply"])}


def plain_problem(size, seed):
    """No charges; costs and times uniform in 1..1000."""
    random = np.random.default_rng(seed)
    return _amounts(random, size, size, 100, 0.0) | {
        "unit_cost": random.integers(1, 1001, (size, size)),
        "time": random.integers(1, 1001, (size, size)),
    }


def sparse_problem(places, routes_per_place, seed):
    """No charges, and a few routes from each origin."""
    random = np.random.default_rng(seed)
    routes = [
        {"origin": str(i + 1), "destination": str(j + 1), "unit_cost": cost, "time": time}
        for i in range(places)
        for j, cost, time in zip(
            random.choice(places, routes_per_place, replace=False).tolist(),
            *random.integers(1, 1001, (2, routes_per_place)).tolist(),
            strict=True,
        )
    ]
    amounts = _amounts(random, places, places, 100, 0.0)
    return amounts | {"routes": routes, "total_flow": sum(amounts["demand"]) * 9 // 10}
