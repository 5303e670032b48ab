"""Seeded problems that mix every term of a product with names that a sheet could mistake."""

import itertools
import random

import freightfront as ff

from .written_studies import NAMES

PRODUCT_NAMES = [*NAMES, "Product", "Products", "total", "A: 2", "Closed", "Demand", "n/a", "1001"]


def random_products(seed):
    rng = random.Random(seed)
    names = PRODUCT_NAMES if seed % 3 else [f"Name {tag}" for tag in "ABCD1234"]
    places = rng.sample(names, 7)
    origins, depots, destinations = places[: rng.randint(1, 3)], places[3 : rng.randint(3, 5)], places[5:]
    products, modes = rng.sample(names, rng.randint(1, 4)), [None, *rng.sample(names, rng.randint(0, 2))]
    share = rng.choice([0.1, 0.3, 0.7])

    def some(**terms):
        return {key: value for key, value in terms.items() if rng.random() < share}

    def priced(**others):
        breaks = [{"from": rng.choice([0, 1, 2.5]), "unit_cost": 0}, {"from": 8, "unit_cost": 0}]
        steps = [{"above": rng.choice([0, 4]), "charge": rng.choice([0, 7.125])} for _ in range(2)]
        return some(
            unit_cost=rng.choice([0, 0.1 + 0.2, 5]),
            price_breaks=breaks[: rng.randint(1, 2)],
            discount=rng.choice(["all_units", "bumped", "incremental"]),
            minimum_charge=rng.choice([0, 9]),
            steps=steps[: rng.randint(1, 2)],
            minimum_lot=2,
            at_least=1,
            closed=rng.random() < 0.3,
            co2=rng.random(),
            **others,
        )

    def chosen():
        return rng.sample(products, rng.randint(0, len(products)))

    def origin(name, made):
        own = some(supply=50, sizes=[{"capacity": 40}], group="Own") | priced()
        is_bounded = "supply" in own or "sizes" in own or own.get("closed")
        by_product = {each: priced(supply=20) | ({} if is_bounded else {"supply": 12.5}) for each in made}
        return {"name": name, **own, "products": None if is_bounded and rng.random() < 0.2 else by_product}

    def destination(name, wanted):
        by_product = {
            each: {"demand": rng.choice([3, 7.5]), **some(at_least=1, shortage_cost=0)} for each in wanted
        }
        return {
            "name": name,
            **some(shortage_cost=90, single_source=True, deadline=9),
            "products": by_product,
        }

    def carried(limit):
        return {"products": {each: priced(**{limit: 30}) for each in chosen()}, **priced(**{limit: 60})}

    def limit(name):
        weights = {each: rng.choice([0, 1, 0.125, 1 / 3, 1e-7, 1250]) for each in chosen() or products}
        table = rng.choice(["origins", "destinations", "routes"])
        return {"in": table, "weights": weights, "at_most": 160, **some(name=name)}

    changes = [
        {"in": "destinations", "multiply": {"demand": 1.1}},
        {"in": "destinations", "where": {"product": products}, "multiply": {"demand": 1.1}},
        {"in": "routes", "where": {"product": chosen() or products[0]}, "add": {"unit_cost": 2}},
        {"in": "routes", "where": {"product": [None, products[0]]}, "set": {"co2": 2}},
        {"in": "origins", "where": {"name": origins[0], "product": products[-1]}, "set": {"closed": True}},
    ]
    return ff.Problem(
        products=products,
        origins=[origin(name, products if name == origins[0] else chosen()) for name in origins],
        depots=[{"name": name, **carried("capacity")} for name in depots],
        destinations=[destination(destinations[0], products), destination(destinations[1], chosen())][
            :: rng.choice([1, -1])
        ],
        routes=[
            {"origin": start, "destination": end, "mode": mode, "time": 2, **carried("route_capacity")}
            for start, end, mode in itertools.product(origins + depots, depots + destinations, modes)
            if start != end
        ],
        limits=[limit(name) for name in rng.sample(names, rng.randint(0, 3))],
        scenarios=[{"name": f"Case {k}", "changes": [change]} for k, change in enumerate(changes)],
    )
