"""Seeded problems that mix sizes, CO2, groups, shares and limits with names that a sheet could mistake."""

import itertools
import random

import freightfront as ff

NAMES = ["North", "north", "a, b", "a; b", "=1+1", "007", "7", "1.0", "Total", "-", "x", "NA", "none", "all"]
NAMES += [
    " a",
    "x\ny",
    "#N/A",
    "95%",
    "Group",
    "Size",
    "Site",
    "CO2",
    "Service level",
    "<=",
    "yes",
    "_x0041_",
]
NAMES += ["Limit", "At most", "Table", "2:30", "é", "Origin", "Depot", '"q"']


def random_study(seed):
    rng = random.Random(seed)
    names = NAMES if seed % 3 else [f"Name {letter}" for letter in "ABCDEFGH"]
    places = rng.sample(names, 7)
    origins, depots, destinations = places[: rng.randint(1, 3)], places[3 : rng.randint(3, 5)], places[5:]
    groups, modes = rng.sample(names, 2), [None, *rng.sample(names, rng.randint(0, 2))]
    share = rng.choice([0.2, 0.6, 1])

    def some(**terms):
        return {key: value for key, value in terms.items() if rng.random() < share}

    def sizes():
        return [
            {
                "capacity": rng.randint(20, 90) / 2,
                **some(name=name, charge=7, unit_cost=rng.choice([-1, 0.1])),
            }
            for name in rng.sample(names, rng.randint(1, 3))
        ]

    def site(name):
        return {"name": name, **some(sizes=sizes(), co2=rng.random(), group=rng.choice(groups))}

    tables = {
        "origins": [
            own | ({} if "sizes" in own and rng.random() < 0.7 else {"supply": 50})
            for own in map(site, origins)
        ],
        "depots": list(map(site, depots)),
        "destinations": [
            {"name": name, "demand": 10, **some(deliveries=rng.randint(1, 5), group=rng.choice(groups))}
            for name in destinations
        ],
        "routes": [
            {"origin": start, "destination": end, "mode": mode, "unit_cost": 1, "time": 2, "co2": 0.5}
            | {"route_charge": 3, "load_size": 4}
            | some(co2_per_load=12.5, deliveries=3, group=rng.choice(groups))
            for start, end, mode in itertools.product(origins + depots, depots + destinations, modes)
            if start != end
        ],
    }

    def selection():
        table = rng.choice([table for table, rows in tables.items() if rows])
        keys = ["origin", "destination", "mode", "group"] if table == "routes" else ["name", "group"]
        rows = rng.choices(tables[table], k=rng.randint(1, 3))
        where = {key: list(dict.fromkeys(row.get(key) for row in rows)) for key in keys if rng.random() < 0.4}
        return {"in": table, "where": where}, keys

    def limit(name):
        rows, keys = selection()
        of = rng.choice(["amount", "used", "co2", *["loads"] * (rows["in"] == "routes")])
        return (
            rows | {"of": of, "at_most": 9 + rng.random()} | some(name=name, per=rng.choice(keys), at_least=1)
        )

    limits = [limit(name) for name in rng.sample(names, rng.randint(0, 4))]
    named = [own["name"] for own in limits if "name" in own]
    changes = [
        selection()[0] | {"set": {"closed": True}},
        {"in": "routes", "multiply": {"co2": rng.choice([0.9, 1.01125, 1 / 3])}},
        {"in": "routes", "multiply": {"unit_cost": 1.1, "route_charge": 1.1}},
        {"in": "routes", "set": {"deliveries": 2, "co2_per_load": None}},
        {"in": "origins", "set": {"sizes": sizes()}},
        {"in": "settings", "set": {"service_level": rng.choice([None, 0.975]), **some(total_flow="max")}},
        {"in": "settings", "set": {"limits": [limit(names[0])] * rng.randint(0, 1)}},
        *({"in": "limits", "where": {"name": name}, "add": {"at_most": 0.1 + 0.2}} for name in named),
        *({"in": "limits", "where": {"name": named}, "set": {"at_least": None}} for _ in named[:1]),
    ]
    regrouping = [
        {"in": "settings", "set": {"limits": []}},
        selection()[0] | {"set": {"group": rng.choice([None, *names])}},
    ]
    cases = [regrouping, *([change] for change in changes)]
    return ff.Problem(
        **tables,
        **some(service_level=0.95, least_share=rng.choice([0, 1 / 3]), co2_price=0.08, most_co2=1234.5),
        limits=limits,
        labels=some(co2=rng.choice(["kg", "t CO2e", "5", "Group"]), amount="t"),
        scenarios=[{"name": f"Case {k}", "changes": own} for k, own in enumerate(cases)],
    )


def everything(problem):
    """Problems are equal whatever their scenarios and labels."""
    return problem, problem.limits, problem.scenarios, problem.labels
