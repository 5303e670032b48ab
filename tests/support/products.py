"""A small problem with several products, and a plan for it."""

import copy

BUILDERS = {
    "products": ["Cement", "Mortar", "Lime"],
    "origins": [
        {
            "name": "Linz",
            "supply": 100,
            "unit_cost": 1,
            "products": {"Cement": {"supply": 80, "unit_cost": 41}, "Mortar": {"unit_cost": 55}},
        },
        {"name": "Wels", "products": {"Cement": {"supply": 30}, "Lime": {"supply": 9, "unit_cost": 20}}},
    ],
    "depots": [{"name": "Hub", "unit_cost": 2}],
    "destinations": [
        {"name": "Graz", "products": {"Cement": {"demand": 20}, "Mortar": {"demand": 7}}},
        {"name": "Wien", "products": {"Cement": {"demand": 10}, "Lime": {"demand": 4}}},
    ],
    "routes": [
        {
            "origin": "Linz",
            "destination": "Graz",
            "time": 3,
            "unit_cost": 4,
            "route_charge": 300,
            "load_size": 24,
            "products": {"Mortar": {"unit_cost": 2}},
        },
        {"origin": "Wels", "destination": "Hub", "time": 1, "unit_cost": 3},
        {"origin": "Hub", "destination": "Wien", "time": 2, "products": {"Lime": {"unit_cost": 5}}},
        {"origin": "Hub", "destination": "Graz", "time": 9, "unit_cost": 6},
    ],
}
TODAY = [
    dict(zip(("origin", "destination", "product", "amount"), line, strict=True))
    for line in (
        ("Linz", "Graz", "Cement", 20),
        ("Linz", "Graz", "Mortar", 7),
        ("Wels", "Hub", "Cement", 10),
        ("Wels", "Hub", "Lime", 4),
        ("Hub", "Wien", "Cement", 10),
        ("Hub", "Wien", "Lime", 4),
    )
]
PRODUCTION = 27 * 1 + 20 * 41 + 7 * 55 + 4 * 20
HANDLING = 14 * 2
FREIGHT = 27 * 4 + 7 * 2 + 14 * 3 + 4 * 5
TODAYS_COST = PRODUCTION + HANDLING + FREIGHT + 2 * 300


def builders(table=None, row=0, product=None, **terms):
    """A copy, in which one row states these terms too: for the product, or else as its own."""
    given = copy.deepcopy(BUILDERS)
    if table:
        stated = given[table][row]
        (stated.setdefault("products", {}).setdefault(product, {}) if product else stated).update(terms)
    return given
