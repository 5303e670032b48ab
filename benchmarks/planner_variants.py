"""Variants of the generator's `trucks` family, which it does not write itself."""

import math
import random


def variants(make_planner, seed):
    """`make_planner` is the generator, as a module."""

    def trucks(name, *size):
        return make_planner.trucks(random.Random(f"{seed}{name}"), *size)

    restricted, tight, capped = trucks("restricted", 8, 120), trucks("tight", 5, 90), trucks("capped", 7, 80)
    restricted["total_flow"] = round(0.9 * sum(restricted["demand"]), 2)
    factor = 1.02 * sum(tight["demand"]) / sum(tight["supply"])
    tight["supply"] = [math.ceil(factor * supply) for supply in tight["supply"]]
    draw = random.Random(seed)
    for route in capped["routes"]:
        if draw.random() < 0.5:
            route["route_capacity"] = round(draw.uniform(40, 160), 1)
    return {
        "trucks-8x120-restricted": restricted,
        "trucks-5x90-tight": tight,
        "trucks-7x80-capacities": capped,
        "trucks-15x3000": trucks("large", 15, 3000, 8),
    }
