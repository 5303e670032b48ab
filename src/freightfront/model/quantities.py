"""What limits add up: a row's amount, its loads, whether it is used, and its CO2.

Each grows with the amount as a simple tariff does, so much for a unit and so much for a started load. So each
is held as `Arcs`, whose costs are that quantity.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .numbers import Floats, Ints, products
from .products import Names, product_position
from .sum_limits import Limit, Quantity
from .tariff import Arcs, free_arcs
from .terms import ArcTable, Terms
from .units import Units, cost_decimals

CO2_KEYS = ("co2", "co2_per_load")


def states_co2(tables: Mapping[ArcTable, Terms]) -> bool:
    return any(key in terms for terms in tables.values() for key in CO2_KEYS)


def quantity_units(of: Quantity, tables: Mapping[ArcTable, Terms], scale: int) -> Units:
    if of != "co2":
        return Units(scale, 0)
    stated = [terms.column(key, 0.0) for terms in tables.values() for key in CO2_KEYS if key in terms]
    return Units(scale, cost_decimals(np.concatenate([[], *stated])))


def quantity_arcs(of: Quantity, terms: Terms, load: Ints, deliveries: Floats, units: Units) -> Arcs:
    """`terms` are those in effect. A site that is kept open is used in every plan, so it adds nothing
    here."""
    arcs = free_arcs(terms.count, units)
    if of == "amount":
        return replace(arcs, unit_cost=np.broadcast_to(1.0, terms.count))
    if of == "used":
        return replace(arcs, charge=np.where(terms.states("keep_open"), 0.0, 1.0))
    if of == "loads":
        return replace(arcs, charge=deliveries, load=load)
    per_unit, per_load = (terms.column(key, 0.0) for key in CO2_KEYS)
    return replace(arcs, unit_cost=per_unit, charge=per_load, load=load)


def weighted_arcs(limit: Limit, names: Names, rows: int, scale: int) -> Arcs:
    """For each entry of a table with this many rows, its amount times the limit's weight for its product."""
    weights = np.zeros(len(names))
    for name, weight in limit.weights or ():
        weights[product_position(name, names, f"{limit.title}, under weights,")] = weight
    arcs = free_arcs(rows * len(names), Units(scale, cost_decimals(weights)))
    return replace(arcs, unit_cost=np.tile(weights, rows))


def co2_costs(terms: Terms, price: float) -> tuple[Floats, Floats]:
    """What each row pays for the CO2 of a unit, and of a load."""
    per_unit, per_load = (
        products(terms.column(key, 0.0), price) if key in terms else terms.column(key, 0.0)
        for key in CO2_KEYS
    )
    return per_unit, per_load
