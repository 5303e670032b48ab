"""A workbook to fill in: a guide, and an example to type over."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import IO, Any

from ...model.problem import Problem
from ...model.routes import MATRIX_KEYS
from ...model.terms import SETTINGS, TERMS, Term
from ...readers.keywords import build_problem
from . import problem

_GUIDE = (
    "A Freightfront workbook",
    "Type your own figures over the examples, save, and run: freightfront solve THIS.xlsx -o report.html",
    "Only Supply, Demand and the Unit cost of Routes are needed. Any other cell or sheet may stay empty.",
    "Origins, Depots and Destinations have one line for each place. A depot passes on what it gets.",
    "Routes has one line for each route that exists. It may start or end at a depot.",
    "    Two routes between the same places need different modes. Use one unit for all times.",
    "Steps and price breaks have sheets of their own, with one line for each step or break.",
    "Sizes has one line for each size that an origin or a depot may have. Such an origin needs no Supply.",
    "Limits has one line for each limit on a sum, such as a fleet, a carrier's volume or a count of sites.",
    "    Limit is its name, and Table says which rows are summed. Of is Amount, Loads, Used or CO2.",
    "    Name, Origin, Destination, Mode and Group narrow the rows. Put semicolons between several names.",
    "    With Per, the limit holds for each name, origin, destination, mode or group in turn.",
    "    For twelve trucks at each origin, write Routes under Table, Origin under Per, Loads under Of,",
    "    and 12 under At most.",
    "Scenarios has one line for each change. Lines with the same name form one scenario.",
    "    Name selects places. Origin, Destination and Mode select routes, and Group selects either.",
    "    An empty cell selects all.",
    "    'What' is the column to change. Put +10%, -5% or +20 under 'Change by', or a value under 'Set to'.",
    "    'What' may also be a setting, or At least or At most with the name of a limit under Name.",
    "    The three sample scenarios use the sample places. Change or delete them when you enter yours.",
    "    To see what each scenario costs, run: freightfront compare THIS.xlsx -o comparison.html",
)
_PRODUCTS_GUIDE = (
    "Products lists the products. All are counted in one unit, such as tonnes or pallets.",
    "    Origins, Depots and Routes hold for all products together, which share trucks and sites.",
    "    The sheets 'by product' have a line for each product of a place or route. Its costs come on top.",
    "    Supply by product says what each origin makes. An origin that has no line there makes all products.",
    "    A product needs a Supply of its own only if its origin has none.",
    "    Demand by product says what each destination wants. Destinations therefore has no column Demand.",
    "    Depots and routes carry every product, unless a line by product says yes under Closed.",
    "    Every route needs a Unit cost under Routes. Write 0 there if only its products have rates.",
    "    For one product's steps or price breaks, copy a sheet such as Route price breaks, add the column",
    "    Product, and end its name in 'by product'. Origin steps by product is an example.",
    "    In Limits, Weights gives a factor for each product that counts, as in Cement: 0.5; Mortar: 2.",
    "    In Scenarios, Product selects a product's figures, as in the further sample, Mortar demand +10%.",
)
_UNITS = (
    "    Amount unit, Time unit, Currency and CO2 unit name the units that reports show.",
    "    A share may be typed as a percentage. A heading may give a unit, as 'CO2 (kg per t)' does.",
)
_HEADINGS = {term.key: term.label for term in TERMS}
_KEYS = ("origin", "destination", "mode", *MATRIX_KEYS)
_ROUTES = (
    ("North", "Lyon", "road", 6.5, 19, 120, 33, None),
    ("North", "Lyon", "air", 19.5, 5, 360, 20, 60),
    ("North", "Graz", "road", 4, 14, 150, 33, None),
    ("North", "Bari", "rail", 5, 30, 200, None, 70),
    ("North", "Bari", "air", 22, 6, 400, 20, None),
    ("South", "Lyon", "road", 3, 9, 80, 33, None),
    ("South", "Graz", "road", 2.5, 8, 60, 33, None),
    ("South", "Bari", "road", 5, 12, 100, 33, None),
    ("North", "Hub", "rail", 1, 10, 100, None, None),
    ("Hub", "Lyon", "road", 2, 4, 60, 33, None),
)
_RATE_CARD = {
    "origin": "Hub",
    "destination": "Bari",
    "mode": "road",
    "unit_cost": 6,
    "time": 7,
    "minimum_charge": 90,
    "price_breaks": [{"from": 30, "unit_cost": 5}, {"from": 60, "unit_cost": 4.2}],
}

_SCENARIOS = {
    "Close South": {"in": "origins", "where": {"name": "South"}, "set": {"closed": True}},
    "Demand +10%": {"in": "destinations", "multiply": {"demand": 1.1}},
    "Rail +8%": {"in": "routes", "where": {"mode": "rail"}, "multiply": {"unit_cost": 1.08}},
}
_MADE: dict[str, dict[str, Any]] = {
    "North": {
        "Cement": {"unit_cost": 41},
        "Mortar": {"supply": 70, "unit_cost": 55, "steps": [{"above": 0, "charge": 60}]},
    },
    "South": {"Cement": {"unit_cost": 43}},
}
_WANTED = {"Lyon": {"Cement": 50, "Mortar": 20}, "Graz": {"Cement": 60}, "Bari": {"Cement": 55, "Mortar": 25}}
_PRODUCT_SCENARIOS = {
    "Mortar demand +10%": {"in": "destinations", "where": {"product": "Mortar"}, "multiply": {"demand": 1.1}}
}
_MACHINE_HOURS = {
    "name": "Machine hours",
    "in": "origins",
    "per": "name",
    "weights": {"Cement": 0.5, "Mortar": 2},
    "at_most": 160,
}


def _explained(terms: Iterable[Term]) -> Iterator[str]:
    """The manual's descriptions, with headings in place of keys."""
    for term in terms:
        text = re.sub(r"`(\w+)`", lambda key: _HEADINGS.get(key[1], key[1]), term.description)
        yield from textwrap.wrap(
            f"{term.label} – {text}", 110, initial_indent=" " * 4, subsequent_indent=" " * 8
        )


def write(file: IO[bytes], *, has_products: bool = False) -> None:
    guide = [*_GUIDE, *_PRODUCTS_GUIDE * has_products]
    guide += ["The columns of places and routes mean the following.", *_explained(TERMS)]
    guide += ["The settings may all stay empty.", *_explained(SETTINGS), *_UNITS]
    problem.write(example_with_products() if has_products else example(), file, guide=guide)


def example() -> Problem:
    return build_problem(_keywords(_SCENARIOS))


def example_with_products() -> Problem:
    """The same network, on which only North makes mortar."""
    keywords = _keywords(_SCENARIOS | _PRODUCT_SCENARIOS)
    supply = keywords.pop("supply")
    del keywords["demand"]
    keywords["products"] = list(_MADE["North"])
    keywords["origins"] = [{"name": name, "supply": supply[name], "products": _MADE[name]} for name in supply]
    keywords["destinations"] = [
        {"name": name, "products": {product: {"demand": amount} for product, amount in wanted.items()}}
        for name, wanted in _WANTED.items()
    ]
    keywords["depots"][0]["products"] = {"Mortar": {"unit_cost": 0.2}}
    keywords["routes"][3]["products"] = {"Mortar": {"closed": True}}
    keywords["limits"] = [_MACHINE_HOURS]
    return build_problem(keywords)


def _keywords(scenarios: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "supply": {"North": 160, "South": 110},
        "demand": {"Lyon": 70, "Graz": 60, "Bari": 80},
        "depots": [{"name": "Hub", "capacity": 100, "unit_cost": 0.5, "steps": [{"above": 0, "charge": 80}]}],
        "routes": [*(dict(zip(_KEYS, route, strict=True)) for route in _ROUTES), _RATE_CARD],
        "origin_steps": {
            "North": [{"above": 0, "charge": 300}, {"above": 120, "charge": 150}],
            "South": [{"above": 0, "charge": 450}],
        },
        "scenarios": [{"name": name, "changes": [change]} for name, change in scenarios.items()],
    }
